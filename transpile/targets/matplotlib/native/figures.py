"""Facets, grids and dual axes."""

import math
import string
from dataclasses import replace

from transpile.ir import view as v
from transpile.ir.expr import Expr
from transpile.ir.walk import mentions
from transpile.targets import native as n
from transpile.targets.matplotlib.native import contexts as c
from transpile.targets.matplotlib.native import labels, polar
from transpile.targets.matplotlib.native.arranging import arrange
from transpile.targets.matplotlib.native.domains import Domains, noun
from transpile.targets.matplotlib.native.legends import Legends
from transpile.targets.matplotlib.native.outputs import Outputs
from transpile.targets.matplotlib.native.panels import PanelWriter
from transpile.targets.matplotlib.native.positions import Place
from transpile.targets.matplotlib.native.program import FONT_SIZE, Program, given, number
from transpile.targets.matplotlib.native.reader import rows_of_cell
from transpile.targets.matplotlib.native.shapes import Shapes, Within, firsts, of_rows, summary
from transpile.targets.matplotlib.native.sizing import figure_size
from transpile.targets.matplotlib.native.ticks import widest
from transpile.targets.python import quote
from transpile.targets.python.code import Code, invoke, listed

_TITLE_SIZE = 1.2 * FONT_SIZE


class FigureWriter:
    """Tidies and arranges all layers when it is made, as scales span several plots."""

    def __init__(self, program: Program) -> None:
        self.program, self.local = program, program.local
        self._layers: dict[int, list[Shapes]] = {}
        self._within: dict[int, Within] = {}
        self._plots: list[n.Plot] = []
        self._gather(program.plan.figure, Within())
        self.domains = Domains(program, [s for own in self._layers.values() for s in own])
        self.outputs = Outputs(self.domains)
        for scale in program.view.scales:
            if scale.discrete and self.domains.uses(scale):
                self.domains.categories(scale)
        for plot in self._plots:
            layers = self._layers[id(plot)]
            pie = polar.is_pie(program, plot, layers)
            for shapes in layers:
                arrange(self.domains, shapes, piled=not pie or shapes.layer.mark.kind == "text")
        program.size = figure_size(self.domains)
        self.legends = Legends(self.outputs)
        self.clear: dict[str, float] = {}
        self.foot_is_free = not (
            program.view.caption or any(key.position == "bottom" for key in self.legends.keys)
        )

    def _gather(self, figure: n.Figure, within: Within) -> None:
        self._within[id(figure)] = within
        match figure:
            case n.Plot():
                self._plots.append(figure)
                self._layers[id(figure)] = [Shapes(self.program, m, within) for m in figure.marks]
            case n.Facets():
                inner = within.narrowed(figure.source, self.program)
                for split in figure.splits:
                    keys = (*inner.keys, split.by)
                    tests = () if split.where is None else ((firsts(split.where, keys), keys),)
                    inner = Within(keys, inner.table, (*inner.filters, *tests))
                self._gather(figure.cell, inner)
            case n.Overlay():
                for plot in figure.plots:
                    self._gather(plot, within)
            case n.Grid():
                for cell in figure.cells:
                    self._gather(cell.figure, within)

    def write(self, figure: n.Figure, place: Place) -> c.Figure:
        match figure:
            case n.Plot():
                return self._plot(figure, place)
            case n.Overlay():
                return self._overlay(figure, place)
            case n.Facets():
                return self._facets(figure, place)
        return self._grid(figure, place)

    def _plot(self, plot: n.Plot, place: Place, *, twin: bool = False) -> c.Panel:
        writer = PanelWriter(self.legends, plot, self._layers[id(plot)], place)
        panel = writer.panel(twin=twin)
        self.clear |= {side: depth for side, depth in writer.clear.items() if depth}
        if plot.title is None:
            return panel
        text, style = self._title(plot, plot.title, place), self.program.font(plot.panel.title_font)
        if place.cell or place.parent:
            style.setdefault("size", '"medium"')
        return replace(panel, guides=[c.Heading("title", place.ax, text, style)])

    def _title(self, plot: n.Plot, title: Expr, place: Place) -> str:
        program, within = self.program, self._within[id(plot)]
        size, room = plot.panel.title_font.size or FONT_SIZE, place.size[0] - 20
        title = labels.as_text(title, title)
        if not of_rows(title):
            return program.fitted(title, room, size)
        value = firsts(title, list(place.cell))
        layers = self._layers[id(plot)]
        if value == title and not mentions(value, v.Reduce):
            code = program.frames.single(title, "", place.cell)
        else:
            shapes = Shapes(program, summary(plot.source, value), within)
            cells = shapes.code(value, rows_of_cell(shapes, place.cell), dict(place.cell))
            code = Code(f'next(iter({cells}), "")')
        words, seen = program.text(title, code), (
            list(map(str, set(self.domains.sample(layers[0], title))))
            if layers and layers[0].within.table == plot.source.table
            else []
        )
        if (width := widest(seen, size)) > room:
            letters = max(4, int(max(map(len, seen)) * room / width))
            words = f"textwrap.fill({words}, {letters}, break_long_words=False)"
        return words

    def _overlay(self, overlay: n.Overlay, place: Place) -> c.Panel:
        first, *others = overlay.plots
        if any(plot.polar for plot in overlay.plots):
            raise n.NotNative("polar frames on top of each other", first.panel.span)
        place = replace(place, size=(place.size[0] - 50, place.size[1]))
        panel, twins = self._plot(first, place), []
        for plot in others:
            name = self.program.frames.names.fresh("twin")
            axis = next((axis for axis in "xy" if self._alike(first, plot, axis)), None)
            twin = self._plot(plot, replace(place, ax=name), twin=axis == "x")
            if axis:
                # It shares that axis, with its categories, ticks and limits.
                own = [a for a in twin.axes if a.name != axis]
                if next(a for a in panel.axes if a.name == axis).hidden:
                    panel = replace(
                        panel,
                        axes=[
                            replace(b, ax=panel.ax) if a.name == axis else a
                            for a, b in zip(panel.axes, twin.axes, strict=True)
                        ],
                    )
                scales = [s for s in twin.scales if s.axis != axis or s.kind == "categories"]
                properties = {k: text for k, text in twin.properties.items() if k != f"{axis}label"}
                own = [replace(a, side=a.side or self._side(plot, a.name)) for a in own]
                twin = replace(twin, axes=own, scales=scales, properties=properties)
            made_by = f"twin{axis}()" if axis else 'inset_axes((0, 0, 1, 1), facecolor="none")'
            twins.append(replace(twin, made_by=made_by))
        return replace(panel, twins=twins)

    def _scale(self, plot: n.Plot, channel: str) -> v.ScaleDef | None:
        return next(
            (s for s in map(self.program.view.scale, plot.panel.scales) if s.channel == channel),
            None,
        )

    def _side(self, plot: n.Plot, channel: str) -> str | None:
        """A twin's x axis is at the top, unless it is told otherwise."""
        scale = self._scale(plot, channel)
        return (
            "bottom"
            if channel == "x" and scale and scale.axis and scale.axis.side == "bottom"
            else None
        )

    def _alike(self, first: n.Plot, second: n.Plot, channel: str) -> bool:
        a, b = self._scale(first, channel), self._scale(second, channel)
        if not (a and b) or a.discrete != b.discrete:
            return False
        if a.discrete:
            sources = [
                (s.sort, s.domain, {(u.within, f) for u, f in self.domains.uses(s)}) for s in (a, b)
            ]
            same = self.domains.categories(a) == self.domains.categories(b)
            return same or sources[0] == sources[1]
        return bool(a.share and a.share == b.share) or (a.field, a.type, a.domain) == (
            b.field,
            b.type,
            b.domain,
        )

    def _cells(self, facets: n.Facets, split: n.Split, place: Place) -> tuple[str, int, list[str]]:
        """The variable of its values, about how many they are, and what narrows them here."""
        within, inner = self._within[id(facets)], self._within[id(facets.cell)]
        rows = Within(within.keys, inner.table, inner.filters)
        source = n.Source(inner.table)
        plain = not inner.filters and not within.keys
        known = (
            s
            for s in self.domains.layers
            if s.within.table == inner.table and split.by in s.columns and not s.within.filters
        )
        shapes = (next(known, None) if plain else None) or Shapes(
            self.program, summary(source, split.by), replace(rows, keys=(*rows.keys, split.by))
        )
        index = self.domains.ordered([(shapes, split.by)], split.sort)
        count = len(set(self.domains.sample(shapes, split.by))) or 1
        if not within.keys:
            return index, count, []
        outer = {key: place.cell[key] for key in within.keys}
        shown = shapes.code(split.by, rows_of_cell(shapes, outer))
        own = self.local(("own", index), f"own_{index}")
        return (
            own,
            count,
            [f"{own} = {index}[{index}.isin({shown})]"],
        )

    def _facets(self, facets: n.Facets, place: Place) -> c.Facets:
        splits = sorted(facets.splits, key=lambda split: split.layout != "column")
        indexes, counts, narrowing = zip(
            *(self._cells(facets, s, place) for s in splits), strict=True
        )
        setup, spare = [line for lines in narrowing for line in lines], None
        lengths = [f"len({index}) or 1" for index in indexes]
        if len(splits) == 2:
            shape, (rows, columns) = lengths, counts
        elif splits[0].layout == "grid":
            wanted, name = splits[0].columns, self.local.columns
            columns = (
                int(self.program.estimate(wanted, 2)) if wanted else math.ceil(counts[0] ** 0.5)
            )
            rows, spare = math.ceil(counts[0] / max(columns, 1)), lengths[0]
            code = (
                self.program.code(wanted).text if wanted else f"math.ceil(math.sqrt({lengths[0]}))"
            )
            down = self.local.grid_rows
            setup.append(f"{name} = {code if code.isdigit() or not wanted else f'int({code})'}")
            setup.append(f"{down} = math.ceil(len({indexes[0]}) / {name}) or 1")
            shape = [down, name]
        else:
            upright = splits[0].layout == "column"
            shape, (rows, columns) = (
                ([lengths[0], "1"], (counts[0], 1))
                if upright
                else (["1", lengths[0]], (1, counts[0]))
            )
        keys = [
            self.local(("key", split.by), noun(split.by), f"{noun(split.by)}_key")
            for split in splits
        ]
        single = isinstance(facets.cell, n.Plot | n.Overlay)
        target = "ax" if single else self.program.frames.names.fresh("subfigure")
        scales = {axis: self._scale(next(n.plots_in(facets.cell)), axis) for axis in "xy"}
        if next(n.plots_in(facets.cell)).polar:
            scales = {"x": None, "y": self._scale(next(n.plots_in(facets.cell)), "radius")}
        shared = {axis: bool(scale and not scale.free) for axis, scale in scales.items()}
        nested = place.joined or bool(place.cell)
        inner = Place(
            target,
            target,
            (place.size[0] / max(columns, 1), place.size[1] / max(rows, 1) - _TITLE_SIZE),
            {
                **place.cell,
                **{split.by: Code(key) for split, key in zip(splits, keys, strict=True)},
            },
            nested or not single,
            (1 / max(columns, 1) if shared["y"] else 1, 1 / max(rows, 1) if shared["x"] else 1),
        )
        cell, options, finish = self.write(facets.cell, inner), dict[str, str | None](), list[str]()
        name = self.program.frames.names.fresh("axs" if single else "subfigures")
        if isinstance(cell, c.Panel):
            joined = {scale.axis for scale in cell.scales if scale.kind == "shared"}
            options = given(
                {
                    f"share{axis}": "True" if shared[axis] and axis not in joined else None
                    for axis in "xy"
                }
            ) | dict(cell.subplot)
            cell, finish = self._labelled_once(cell, place, name, rows, columns)
        over = indexes[0] if len(splits) == 1 else invoke("product", *indexes)
        loop = c.Loop(
            f"{target}, {keys[0] if len(keys) == 1 else '(' + ', '.join(keys) + ')'}",
            f"zip({name}.flat, {over})",
        )
        return c.Facets(
            place.parent, name, ", ".join(shape), options, setup, loop, cell, spare, finish
        )

    def _labelled_once(
        self, cell: c.Panel, place: Place, axes: str, rows: int, columns: int
    ) -> tuple[c.Panel, list[str]]:
        """The titles of the axes go to the whole figure, or else to its edge."""
        finish = []
        for axis in cell.axes:
            plot_title = self.program.whole_titles.get(axis.title or "", axis.title)
            if not axis.title or axis.side:
                continue
            style = "".join(
                f", {name}={value}" for name, value in axis.title_style.items() if name != "loc"
            )
            alone = columns == 1 if axis.name == "x" else rows == 1
            if alone or (axis.name == "x" and not self.foot_is_free):
                edge = "[-1, 0]" if axis.name == "x" else "[0, 0]"
                finish.append(f"{axes}{edge}.set_{axis.name}label({axis.title}{style})")
            else:
                size = "" if "size" in axis.title_style else ', size="medium"'
                finish.append(f"{place.parent}.sup{axis.name}label({plot_title}{style}{size})")
            properties = {
                k: text for k, text in cell.properties.items() if k != f"{axis.name}label"
            }
            cell = replace(
                cell,
                properties=properties,
                axes=[replace(a, title=None) if a.name == axis.name else a for a in cell.axes],
            )
        return cell, finish

    def _grid(self, grid: n.Grid, place: Place) -> c.Mosaic:
        plain = (
            all(isinstance(cell.figure, n.Plot | n.Overlay) for cell in grid.cells)
            and len(grid.cells) <= 26
        )
        names = [["."] * len(grid.widths) for _ in grid.heights]
        cells, polars = [], []
        for letter, cell in zip(string.ascii_uppercase * len(grid.cells), grid.cells, strict=False):
            shares = sum(grid.widths[i] for i in cell.columns), sum(
                grid.heights[i] for i in cell.rows
            )
            target = "ax" if plain else self.program.frames.names.fresh("subfigure")
            size = place.size[0] * shares[0], place.size[1] * shares[1]
            drawn = self.write(
                cell.figure, replace(place, ax="ax", parent=target, size=size, joined=place.joined)
            )
            for row in cell.rows:
                for column in cell.columns:
                    names[row][column] = letter
            if isinstance(drawn, c.Panel) and drawn.subplot:
                polars.append(f'{quote(letter)}: {drawn.subplot["subplot_kw"]}')
            where = ", ".join(
                str(r.start) if len(r) == 1 else f"{r.start}:{r.stop}"
                for r in (cell.rows, cell.columns)
            )
            cells.append((target, quote(letter) if plain else where, drawn))
        options = {
            f"{side}_ratios": (
                listed(number(share, 2) for share in shares)
                if max(shares) - min(shares) > 0.01
                else None
            )
            for side, shares in (("width", grid.widths), ("height", grid.heights))
        }
        options["per_subplot_kw"] = f"{{{', '.join(polars)}}}" if polars and plain else None
        mosaic = quote(";".join(map("".join, names))) if plain else None
        name = self.program.frames.names.fresh("axs" if plain else "places")
        return c.Mosaic(
            place.parent, name, mosaic, f"{len(grid.heights)}, {len(grid.widths)}", options, cells
        )
