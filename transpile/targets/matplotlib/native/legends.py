"""Legends and colour bars."""

from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.expr import NO_PAINT, Const, Expr
from transpile.targets.matplotlib.native import labels, ticks
from transpile.targets.matplotlib.native.contexts import Colorbar, Legend, Loop
from transpile.targets.matplotlib.native.outputs import OPACITIES, Outputs
from transpile.targets.matplotlib.native.program import FONT_SIZE, POINTS, given, in_points, number
from transpile.targets.matplotlib.native.shapes import Shapes, of_rows
from transpile.targets.python import quote
from transpile.targets.python.code import Code, invoke, listed

_FOLLOWERS = ("opacity", "dash", "stroke_width")
_DOTS = {"circle", "symbol", "polygon", "text"}
_KEYWORDS = {"shape": "marker", "dash": "linestyle", "opacity": "alpha"}
_NARROW = 420
_ROW = 1.5
"""The height of an entry, in ems."""
_BESIDE = (("upper", 1), ("lower", 0), ("center", 0.5))


@dataclass(frozen=True)
class Key:
    """The scales that one legend explains, by their role."""

    scales: dict[str, v.ScaleDef]
    narrow: bool = False

    @property
    def lead(self) -> v.ScaleDef:
        return (
            self.scales.get("shape") or self.scales.get("color") or next(iter(self.scales.values()))
        )

    @property
    def guide(self) -> v.LegendDef:
        return self.lead.legend or v.LegendDef()

    @property
    def is_ramp(self) -> bool:
        return not self.lead.discrete and set(self.scales) - {"opacity"} == {"color"}

    @property
    def position(self) -> str:
        return self.guide.position or ("top" if self.narrow and not self.is_ramp else "right")


def keys_of(view: v.View) -> list[Key]:
    """Encodings of one column share a legend."""
    scales = [scale for scale in view.scales if scale.legend]
    silenced = {scale.field for scale in scales if labels.guide_of(scale).hidden}
    shared: dict[object, dict[str, v.ScaleDef]] = {}
    for scale in scales:
        guide, channel = labels.guide_of(scale), scale.channel
        role = "color" if channel in v.COLORS else "opacity" if channel in OPACITIES else channel
        if guide.hidden or (
            role in _FOLLOWERS and not guide.customised and scale.field in silenced
        ):
            continue
        alone = scale.type == "threshold" or (guide.customised and role not in ("color", "shape"))
        shared.setdefault((scale.field, scale.discrete, alone and role), {}).setdefault(role, scale)
    return [Key(scales, view.page.size[0] < _NARROW) for scales in shared.values()]


class Legends:
    """`labelled` has the encoding by which each layer names its artists, if any."""

    def __init__(self, outputs: Outputs) -> None:
        self.outputs, self.domains, self.program = outputs, outputs.domains, outputs.program
        self.keys = keys_of(self.program.view)
        self.labelled: dict[Shapes, v.Encoding] = {}
        self.height = {"top": 0.0, "bottom": 0.0}
        leads = [key.lead for key in self.keys]
        for scale in (
            *leads,
            *(s for s in self.program.view.scales if s.channel in v.COLORS and s not in leads),
        ):
            if scale.discrete:
                self._label(scale)

    def _label(self, scale: v.ScaleDef) -> None:
        fields: list[Expr] = []
        for shapes in self.domains.layers:
            encoding = next((e for e in shapes.layer.encodings if e.scale == scale.name), None)
            if (
                not encoding
                or shapes in self.labelled
                or shapes.layer.mark.kind in ("text", "note")
            ):
                continue
            repeats = of_rows(encoding.field) and any(map(of_rows, fields))
            if not (repeats or encoding.field in fields):
                self.labelled[shapes] = encoding
                fields.append(encoding.field)

    def _texts(self, key: Key) -> list[str]:
        seen = self.domains.seen(key.lead)
        return (
            labels.written(self.program, key.lead, seen[:200])
            if key.lead.discrete
            else ["10,000"] * 4
        )

    def width(self, whole: float) -> float:
        """Of those at the sides. Labels that would take too much of the `whole` are to wrap."""
        widths = [0.0]
        for key in self.keys:
            size, texts = ticks.font_size(key.lead), self._texts(key)
            width, most = ticks.widest(texts, size), whole * (
                0.3 if key.position in ("left", "right") else 0.7
            )
            if width > most:
                self.program.wrapped[key.lead.name] = max(
                    8, int(max(map(len, texts)) * most / width)
                )
            if key.position in ("left", "right"):
                widths.append(90 if key.is_ramp else min(width, most) + 4.5 * size)
        return max(widths)

    def _finds_its_own(self, key: Key) -> bool:
        """Whether the labelled artists are just the entries, in their order."""
        lead, uses = key.lead, self.domains.uses(key.lead)
        if not lead.discrete or lead.domain or key.guide.swatch or key.guide.swatch_color:
            return False
        if {e.scale for e in self.labelled.values()} != {lead.name}:
            return False
        names = {scale.name for scale in key.scales.values()}
        for shapes in self.labelled:
            layer = shapes.layer
            styles = [
                e
                for e in layer.encodings
                if e.channel.strip("2")
                not in (*v.POSITIONS, "dodge", "order", "stack_order", "width", "height")
            ]
            if (
                any(e.scale not in names and of_rows(e.field) for e in styles)
                or layer.mark.kind == "rule"
                or len(layer.series) > 1
            ):
                return False
            if layer.series and layer.series[0] != self.labelled[shapes].field:
                return False
            if layer.mark.kind in ("rect", "arc") and not shapes.grouped:
                return False
        if all(isinstance(field, Const) for _, field in uses):
            kinds = {shapes.layer.mark.kind for shapes in self.labelled}
            return (
                len(kinds) == 1
                and not lead.sort
                and len({f for _, f in uses}) == len(self.labelled)
            )
        first = next(iter(self.labelled))
        alike = all((s.within.table, f) == (first.within.table, lead.field) for s, f in uses)
        return alike and (len(uses) == 1 or not first.within.filters)

    def draw(
        self,
        parent: str,
        axes: str | None,
        size: tuple[float, float],
        clear: dict[str, float],
        twins: bool,
    ) -> list[Legend | Colorbar]:
        """On an Axes, or a figure that has `axes`. `clear` has the depth of each side's axis."""
        made: list[Legend | Colorbar] = []
        listing = [key for key in self.keys if not key.is_ramp]
        for key in self.keys:
            if key.is_ramp:
                made.append(self._colorbar(key, parent, axes))
                continue
            alike = [other for other in listing if other.position == key.position]
            style = self._placed(
                key, alike.index(key), len(alike), size, clear, on_figure=axes is not None
            )
            legend = self._legend(key, parent, style, own=axes is None and not twins)
            kept = axes is None and key is not listing[-1]
            made.append(replace(legend, kept=kept, named=kept or bool(legend.title_color)))
        return made

    def _placed(
        self,
        key: Key,
        place: int,
        count: int,
        size: tuple[float, float],
        clear: dict[str, float],
        *,
        on_figure: bool,
    ) -> dict[str, str | None]:
        side, em, texts = key.position, ticks.font_size(key.lead), self._texts(key)
        if "_" in side:
            return {"loc": quote(side.replace("top_", "upper ").replace("bottom_", "lower "))}
        pad = number(0.5 + clear.get(side, 0) / em, 1) if clear.get(side) else None
        if side in ("left", "right"):
            level, y = _BESIDE[place % 3]
            columns = -(-len(texts) * _ROW * em * count // (size[1] * 0.95))
            style = {"ncols": number(min(columns, 3)) if columns > 1 else None}
            if columns > 2:
                style["fontsize"] = '"x-small"'
            if on_figure:
                return {
                    "loc": quote(f"outside {side} {'center' if count == 1 else level}"),
                    **style,
                }
            loc = quote(f"{level} {'left' if side == 'right' else 'right'}")
            aside = clear.get(side, 0) / size[0]
            anchor = f"({number(1 + aside if side == 'right' else -aside, 2)}, {y})"
            return {"loc": loc, "bbox_to_anchor": anchor, **style}
        each = min(ticks.widest(texts, em), 0.7 * size[0]) + 4.8 * em
        tight = each * len(texts) * count > size[0]
        each = 0.83 * (each - 2.4 * em) if tight else each
        columns = max(1, min(len(texts), int(size[0] / count / each)))
        rows = -(-len(texts) // columns) + (labels.title_of(self.program, key.lead) is not None)
        self.height[side] = max(self.height[side], (rows * _ROW + 0.8) * em)
        level, x = (
            ("center", 0.5)
            if count == 1
            else (("left", 0), ("right", 1), ("center", 0.5))[place % 3]
        )
        style = {"ncols": number(columns), "frameon": "False"}
        if tight:
            style |= {
                "fontsize": '"small"',
                "handlelength": "1",
                "handletextpad": "0.4",
                "columnspacing": "1",
            }
        if on_figure:
            return {
                "loc": quote(f"outside {'upper' if side == 'top' else 'lower'} {level}"),
                **style,
            }
        loc = quote(f"{'lower' if side == 'top' else 'upper'} {level}")
        return {
            "loc": loc,
            "bbox_to_anchor": f"({x}, {int(side == 'top')})",
            "borderaxespad": pad or "0",
            **style,
        }

    def _legend(self, key: Key, parent: str, style: dict[str, str | None], *, own: bool) -> Legend:
        program, lead = self.program, key.lead
        title = labels.title_of(program, lead)
        font, heading = program.font(key.guide.label_font), program.font(key.guide.title_font)
        style["labelcolor"], color = font.pop("color", None), heading.pop("color", None)
        for short, full, values in (
            ("fontsize", "prop", font),
            ("title_fontsize", "title_fontproperties", heading if title else {}),
        ):
            if set(values) == {"size"}:
                style[short] = values["size"]
            elif values:
                style[full] = invoke("dict", **values)
        room, size = 0.3 * program.size[0], key.guide.title_font.size or FONT_SIZE
        words = program.fitted(title, room, size) if title else None
        legend = Legend(parent, words, style, title_color=color if title else None)
        return legend if own and self._finds_its_own(key) else self._with_handles(key, legend)

    def _with_handles(self, key: Key, legend: Legend) -> Legend:
        program, lead, value = self.program, key.lead, Code(self.program.local.key)
        setup, names, label = list[str](), value.text, labels.words(program, lead, value)
        if lead.discrete:
            over = self.domains.categories(lead)
        elif lead.type == "threshold":
            cuts = [program.option(cut, lead) for cut in lead.domain or () if cut]
            words = [labels.words(program, lead, cut) for cut in cuts]
            texts = [f'"< " + {words[0]}', *(f'"≥ " + {word}' for word in words)]
            label = program.local.label
            names, over = f"{value}, {label}", f"zip({listed(['-np.inf', *cuts])}, {listed(texts)})"
        else:
            ends, over = self.outputs.extent(lead), program.local.samples
            low, high, count = program.local.low, program.local.high, key.guide.tick_count or 5
            setup = [
                f"{low}, {high} = {ends}",
                f"{over} = MaxNLocator({count}, steps=[1, 2, 5, 10]).tick_values({low}, {high})",
            ]
            above = ">" if "r" in key.scales else ">="
            setup.append(f"{over} = {over}[({over} {above} {low}) & ({over} <= {high})]")
            if lead.field.type == "date":
                over = f"pd.to_datetime(mdates.num2date({over}))"
        handle, style = self._swatch(
            key, {role: self.outputs.apply(s, value) for role, s in key.scales.items()}
        )
        spaced = {"labelspacing": "1.2", "borderpad": "0.8"} if "r" in key.scales else {}
        return replace(
            legend,
            style={**legend.style, **spaced},
            handle=handle,
            handle_style=given({**style, "label": label}),
            loop=Loop(names, over),
            setup=setup,
        )

    def _swatch(self, key: Key, outputs: dict[str, Code]) -> tuple[str, dict[str, str | None]]:
        layers = [shapes for scale in key.scales.values() for shapes, _ in self.domains.uses(scale)]
        kinds, swatch = {shapes.layer.mark.kind for shapes in layers}, key.guide.swatch
        hollow = swatch == "ring" or (not swatch and layers[0].field("fill") == NO_PAINT)
        color = outputs.get("color") or self._own_color(key, layers[0])
        style: dict[str, str | None] = {"color": color.text}
        style |= {_KEYWORDS[role]: code.text for role, code in outputs.items() if role in _KEYWORDS}
        if "stroke_width" in outputs:
            style["linewidth"] = in_points(outputs["stroke_width"]).text
        if "r" in outputs:
            style["markersize"] = in_points(outputs["r"], 2 * POINTS).text
        if (
            swatch in ("circle", "ring")
            or {"shape", "r"} & set(outputs)
            or (not swatch and kinds <= _DOTS)
        ):
            dots = {"marker": '"o"', "linestyle": '""', "fillstyle": '"none"' if hollow else None}
            return "line_handle", {**dots, **style}
        if swatch == "line" or (
            not swatch
            and (kinds <= {"line", "rule", "text"} or {"dash", "stroke_width"} & set(outputs))
        ):
            return "line_handle", style
        return "patch_handle", {**style, "fill": "False" if hollow else None}

    def _own_color(self, key: Key, shapes: Shapes) -> Code:
        paints = (key.guide.swatch_color, shapes.field("fill"), shapes.field("stroke"))
        fixed = (p for p in paints if p and p != NO_PAINT and not of_rows(p))
        encoded = shapes.scale("fill") or shapes.scale("stroke")
        own = key.guide.swatch_color if encoded else next(fixed, None)
        return self.program.code(own) if own else Code('"grey"' if encoded else '"C0"')

    def _colorbar(self, key: Key, parent: str, axes: str | None) -> Colorbar:
        program, lead, guide = self.program, key.lead, key.guide
        shades, title, label = (
            self.outputs.of(lead),
            labels.title_of(program, lead),
            labels.own_label(lead),
        )
        if label is None and (
            lead.field.type == "date"
            or program.frames.locale.for_numbers()
            or max(map(abs, self.domains.seen(lead)), default=0) >= 1e4
            and lead.type != "log"
        ):
            label = labels.label_of(lead)
        writer = ticks.formatter(program, lead, label) if label else None
        side = key.position.rpartition("_")[2]
        style = {
            "location": None if side == "right" else quote(side),
            "format": (
                f"FuncFormatter({writer})" if writer and writer.startswith("lambda") else writer
            ),
            "ticks": f"MaxNLocator({guide.tick_count})" if guide.tick_count else None,
            "shrink": "0.6" if side in ("top", "bottom") else None,
        }
        font, heading = program.font(guide.label_font), program.font(guide.title_font)
        tick_style = given({"labelsize": font.get("size"), "labelcolor": font.get("color")})
        room = 0.8 * program.size[side in ("left", "right")]
        words = program.fitted(title, room, FONT_SIZE) if title else None
        figure = axes.removesuffix(".axes") if axes else f"{parent}.figure"
        cmap = shades.options["cmap"] or ""
        return Colorbar(
            figure,
            axes or parent,
            shades.name,
            cmap,
            words,
            style,
            tick_style,
            heading,
            bool(tick_style or heading),
        )
