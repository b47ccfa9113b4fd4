"""The whole chart: one plot, or several as the marks of another, with headings and legends."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from transpile.core import colors
from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, text_of
from transpile.ir.expr import ZERO, Expr, Var
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.printer import one_line
from transpile.targets.native import Facets, Figure, Grid, Overlay, Plot
from transpile.targets.plot.native import guides, parts
from transpile.targets.plot.native.code import Code
from transpile.targets.plot.native.domains import Domains
from transpile.targets.plot.native.facets import Cells, cells_of
from transpile.targets.plot.native.margins import short_format
from transpile.targets.plot.native.paint import css_fonts
from transpile.targets.plot.native.plots import Box, PlotWriter
from transpile.targets.plot.native.rows import Levels, name_for
from transpile.targets.plot.native.scales import (
    RADII,
    Settings,
    channel_scale,
    is_alike,
    key_of,
    own_scale,
)

_HEADINGS = {"title": "h2", "subtitle": "h3", "caption": "figcaption"}
_AXIS_MARGINS = {"marginTop": 30, "marginRight": 40, "marginBottom": 30, "marginLeft": 40}
_TRACKS = {
    ("marginTop", "marginBottom"): ("top", "height"),
    ("marginLeft", "marginRight"): ("left", "width"),
}


@dataclass(frozen=True)
class _Repeated:
    each: parts.Each
    inner: Sequence[_Part]


_Part = PlotWriter | _Repeated


def _writers(found: Sequence[_Part]) -> Iterator[PlotWriter]:
    for part in found:
        yield from [part] if isinstance(part, PlotWriter) else _writers(part.inner)


class FigureWriter:
    def __init__(self, code: Code) -> None:
        self.code, self.view, self.domains = code, code.view, Domains(code, [])
        params = {param.option: param for param in code.plan.params}
        self.size = [Var(name=params[name].name) for name in v.SIZE_OPTIONS]
        defaults = (code.module.find(params[name].name, t.Param).default for name in v.SIZE_OPTIONS)
        width, height = map(code.plan.evaluator.value, defaults)
        page = Box(ZERO, ZERO, self.size[0], self.size[1], (width, height))
        self.parts = self._parts(code.plan.figure, page, (), {})
        self.plots = list(_writers(self.parts))
        self.is_single = len(self.plots) == 1 and isinstance(self.parts[0], PlotWriter)
        self.common: dict[str, parts.Scale] = {}
        self.variables: dict[v.ScaleDef, str] = {}

    def _parts(
        self, figure: Figure, box: Box, levels: Levels, tests: Mapping[Expr, Expr]
    ) -> list[_Part]:
        match figure:
            case Plot():
                return [PlotWriter(self.domains, figure, box, levels, tests)]
            case Overlay():
                return [PlotWriter(self.domains, p, box, levels, tests) for p in figure.plots]
            case Grid():
                boxes = (_cell_box(box, figure, cell.columns, cell.rows) for cell in figure.cells)
                placed = zip(figure.cells, boxes, strict=True)
                return [
                    p for cell, own in placed for p in self._parts(cell.figure, own, levels, tests)
                ]
        return self._facets(figure, box, levels, tests)

    def _facets(
        self, facets: Facets, box: Box, levels: Levels, tests: Mapping[Expr, Expr]
    ) -> list[_Part]:
        splits: list[Cells] = []
        for split in facets.splits:
            splits.append(cells_of(self.domains, facets, split, levels))
        # The filters of the facets' rows come once.
        first, *others = (cells.level for cells in splits)
        inner = (
            *levels,
            first,
            *(replace(o, source=type(o.source)(o.source.table)) for o in others),
        )
        splits = [
            replace(c, level=level) for c, level in zip(splits, inner[len(levels) :], strict=True)
        ]
        if isinstance(plot := facets.cell, Plot) and not self._has_free_scales(plot):
            return [PlotWriter(self.domains, plot, box, inner, tests, tuple(splits))]
        loops, tests = [], dict(tests)
        for cells in splits:
            by, module = cells.level.by, self.code.module
            value, index = module.fresh(name_for(by), f"{name_for(by)} key"), module.fresh("place")
            tests[by] = call("eq", by, Var(name=value.text, type=by.type))
            loops.append(parts.Each(cells.level.values.text, f"{value.text}, {index.text}"))
            column, row = cells.place(Var(name=index.text))
            width, height = call("ratio", box.width, cells.columns), call(
                "ratio", box.height, cells.rows
            )
            size = box.size[0] / cells.shape[0], box.size[1] / cells.shape[1]
            left, top = (
                ZERO if n == ZERO else n * side for n, side in ((column, width), (row, height))
            )
            box = Box(box.left + left, box.top + top, width, height, size)
        repeated = self._parts(facets.cell, box, inner, tests)
        for each in reversed(loops):
            repeated = [_Repeated(each, repeated)]
        return repeated

    def _has_free_scales(self, plot: Plot) -> bool:
        names = {e.scale for marks in plot.marks for e in marks.layer.encodings if e.scale}
        return any(s.free and s.channel in v.POSITIONS for s in map(self.view.scale, names))

    def write(self) -> parts.Figure:
        for plot in self.plots:
            plot.prepare()
        self.code.span = self.view.root.span
        self.legends = self._legends()
        written = self._written(self.parts)
        options = parts.Options.of(
            dict(zip(v.SIZE_OPTIONS, map(self.code.read, self.size), strict=True))
        )
        extra = list(self._extra_legends())
        for key, scale in self.legends.items():
            options |= {} if self.is_single else {key: self.variables[scale]}
        styles = self._styles()
        if alt := self.view.alt:
            options["ariaDescription"] = one_line(self._text(alt))
        if "" in styles:
            options["style"] = js.quote("font-family: inherit") if self.view.page.fonts else ""
        headings = {
            name: self._text(h.text) for name in _HEADINGS if (h := getattr(self.view, name))
        }
        if extra and not (headings or self.legends):
            options["figure"] = "true"
        only = written[0] if self.is_single and isinstance(written[0], parts.Plot) else None
        if not only:
            self.code.helper("subplots")
        return parts.Figure(
            headings=parts.Options.of(headings),
            options=parts.Options({name: code for name, code in options.items() if code}),
            plot=only,
            subplots=() if only else written,
            common=self.common,
            swatch_title=self._swatch_title(),
            legends=tuple(extra),
            styles={selector: parts.Options.of(style) for selector, style in styles.items()},
        )

    def _text(self, text: Expr) -> js.Js:
        table = self.view.root.table
        return self.code.read(text, self.code.module.name_of(table) if table else None)

    def _written(self, found: Sequence[_Part]) -> tuple[parts.Plot | parts.Cells, ...]:
        writers = [part for part in found if isinstance(part, PlotWriter)]
        plots = {writer: self._plot(writer, writers) for writer in writers}
        written: list[parts.Plot | parts.Cells] = []
        for part in found:
            if isinstance(part, _Repeated):
                written.append(parts.Cells(part.each, self._written(part.inner)))
                continue
            box = {} if self.is_single else vars(part.box)
            place = {n: self.code.read(e) for n, e in box.items() if n != "size" and e != ZERO}
            options = parts.Options.of({**place, **_lined_up(part, writers)}) | plots[part].options
            written.append(replace(plots[part], options=parts.Options(options)))
        return tuple(written)

    def _plot(self, writer: PlotWriter, siblings: list[PlotWriter]) -> parts.Plot:
        writer.is_overlaid = sum(other.box == writer.box for other in siblings) > 1
        roles = writer.roles.items()
        return writer.write({k: self._other(k, s) for k, s in roles if k not in ("x", "y")})

    def _other(self, key: str, scale: v.ScaleDef) -> parts.Scale | str:
        """Several plots share one object."""
        if name := next((n for s, n in self.variables.items() if is_alike(s, scale)), None):
            return self.variables.setdefault(scale, name)
        options = channel_scale(self.domains, scale)
        if scale.free:
            self.code.plan.gap(
                f"native Plot gives all cells one `{scale.channel}` scale", scale.span
            )
        if key == "r" and not self.is_single:  # Plot would fit the radii to each plot.
            options.setdefault("range", RADII)
        if not self.is_single and "domain" not in options:
            options["share"] = scale.share or scale.name
        shown = self.legends.get(key) == scale
        guide = self._legend_options(scale) if shown else {}
        written = parts.Scale(key, parts.Options.of(options), parts.Options.of(guide), shown)
        if self.is_single:
            return written
        name = self.variables[scale] = self.code.module.fresh(key).text
        self.common[name] = written
        return name

    def _legends(self) -> dict[str, v.ScaleDef]:
        """Those that Plot draws. One of symbols shows the colours of the same column."""
        found: dict[str, v.ScaleDef] = {}
        for key, scale in (role for plot in self.plots for role in plot.roles.items()):
            if key != "r" and guides.has_legend(scale):
                found.setdefault(key, scale)
        color = found.get("color")
        if color and "opacity" in found and found["opacity"].field == color.field:
            del found["opacity"]
        if color and "symbol" in found and found["symbol"].field == color.field:
            del found["color" if self.is_single else "symbol"]
        return found

    def _extra_legends(self) -> Iterator[parts.Legend]:
        used = dict.fromkeys(scale for plot in self.plots for scale in plot.scales)
        fields = [(scale.field, False) for scale in self.legends.values()]
        for scale in used:
            key, guide = key_of(scale), scale.legend
            if not guide or guide.hidden or (scale.field, key == "r") in fields:
                continue
            fields.append((scale.field, key == "r"))
            is_role = any(scale in plot.roles.values() for plot in self.plots)
            if key == "color":
                own = self.variables.get(scale) or self._made(scale)
                options = parts.Options.of(self._legend_options(scale))
                yield parts.Legend(key, (own,), options)
            elif key == "r":
                self.code.helper("sizeLegend")
                arguments = [guides.title_of(self.domains, scale, guide) or js.lift("")]
                if text := guides.tick_text(self.code, scale, guide):
                    arguments.append(guides.tick_format(self.code, text, as_function=True))
                elif short := short_format(self.domains, scale):
                    arguments.append(short)
                radii = 'figure.scale("r")' if self.is_single else ""
                if not is_role:
                    radii = self._made(scale)
                radii = radii or f"Plot.scale({{ r: {self.variables[scale]} }})"
                yield parts.Legend(key, (radii, *map(one_line, arguments)))
            else:
                self.code.plan.gap(
                    f"native Plot has no legend for this `{scale.channel}`", scale.span
                )

    def _legend_options(self, scale: v.ScaleDef) -> Settings:
        options = guides.legend_options(self.domains, scale)
        if "tickFormat" not in options and (short := short_format(self.domains, scale)):
            options["tickFormat"] = short
        return options

    def _made(self, scale: v.ScaleDef) -> str:
        return one_line(own_scale(self.domains, scale)).removesuffix(".apply")

    def _swatch_title(self) -> str:
        """Plot's swatches have none, so one is added only if the spec gives it."""
        for scale in self.legends.values():
            if scale.discrete and scale.legend and scale.legend.title:
                title = guides.title_of(self.domains, scale, scale.legend)
                if title:
                    self.code.helper("titleSwatches")
                    return one_line(title)
        return ""

    def _styles(self) -> dict[str, Settings]:
        page, whole = self.view.page, Settings()
        if page.background and text_of(page.background) not in ("none", "white"):
            whole["background"] = background = self.code.read(page.background)
            if (known := text_of(page.background)) is None:
                whole["color"] = js.Conditional(
                    self.code.helper("isDark")(background), js.lift("white"), js.lift("")
                )
            elif colors.is_dark(known):
                whole["color"] = "white"
        whole |= {"fontFamily": css_fonts(page.fonts)} if page.fonts else {}
        styles = {"": whole}
        for name, selector in _HEADINGS.items():
            if heading := getattr(self.view, name):
                styles[selector] = guides.css_of(self.code, heading.font)
                styles[selector] |= {"textAlign": heading.align} if heading.align else {}
                broken = "\n" in (text_of(heading.text) or "")
                styles[selector] |= {"whiteSpace": "pre-line"} if broken else {}
        return {selector: style for selector, style in styles.items() if style}


def _cell_box(box: Box, grid: Grid, columns: range, rows: range) -> Box:
    def share(length: Expr, shares: Sequence[float]) -> Expr:
        return length * round(sum(shares), 3) if shares else ZERO

    across, down = grid.widths[columns.start : columns.stop], grid.heights[rows.start : rows.stop]
    return Box(
        box.left + share(box.width, grid.widths[: columns.start]),
        box.top + share(box.height, grid.heights[: rows.start]),
        share(box.width, across),
        share(box.height, down),
        (box.size[0] * sum(across), box.size[1] * sum(down)),
    )


def _lined_up(plot: PlotWriter, siblings: list[PlotWriter]) -> Settings:
    """Plots in a row get one top and bottom margin if their own differ; a column's likewise."""
    margins = dict(plot.margins.options)
    for names, sides in _TRACKS.items():
        track = [p for p in siblings if all(vars(p.box)[s] == vars(plot.box)[s] for s in sides)]
        for name in names:
            given = [p.margins.options[name] for p in track if name in p.margins.options]
            if given:
                distinct = list(dict.fromkeys(map(js.lift, given)))
                margins[name] = js.MATH.call("max", *distinct) if distinct[1:] else distinct[0]
                if all(isinstance(size, int) for size in given):
                    margins[name] = max(size for size in given if isinstance(size, int))
            elif len({frozenset(p.sides) for p in track}) > 1:
                is_taken = any(name.removeprefix("margin").lower() in p.sides for p in track)
                margins[name] = _AXIS_MARGINS[name] if is_taken else 20
    return margins
