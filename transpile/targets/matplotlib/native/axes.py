"""The scale, the limits and the guide of each axis of an Axes."""

from collections.abc import Sequence

from transpile.ir import view as v
from transpile.ir.build import items
from transpile.ir.expr import ZERO
from transpile.targets.matplotlib.native import labels, ticks
from transpile.targets.matplotlib.native.contexts import Axis, Scale
from transpile.targets.matplotlib.native.domains import Domains
from transpile.targets.matplotlib.native.outputs import dash_style, exponent
from transpile.targets.matplotlib.native.positions import Position
from transpile.targets.matplotlib.native.program import FONT_SIZE, POINTS, given, number
from transpile.targets.matplotlib.native.shapes import Shapes
from transpile.targets.python.code import Code

_WORDS = ("text", "note")
_USUAL_SIDES = {"x": "bottom", "y": "left"}


class AxisWriter:
    """`layers` are those of `ax`. After `guide`, `depth` has the pixels that labels take."""

    def __init__(
        self, domains: Domains, ax: str, position: Position, layers: Sequence[Shapes]
    ) -> None:
        self.domains, self.program, self.ax, self.position = domains, domains.program, ax, position
        self.scale, self.name = position.scale, position.axis
        self.layers = [shapes for shapes in layers if shapes.scale(position.channel)]
        self.depth = 1.3 * FONT_SIZE

    def _made(self, kind: str, domain: str = "", range: str = "", **options: str | None) -> Scale:
        return Scale(kind, self.ax, self.name, domain=domain, range=range, options=options)

    @property
    def has_line(self) -> bool:
        axis = self.scale and self.scale.axis
        return bool(axis and not axis.hidden and axis.line is not False)

    def _kinds(self) -> set[str]:
        return {shapes.layer.mark.kind for shapes in self.layers}

    def before(self) -> list[Scale]:
        scale, position = self.scale, self.position
        if scale is None or position.channel == "angle":
            return []
        if scale.discrete:
            return [self._made("categories", position.categories)] if position.named else []
        if scale.type == "time":
            plain = all(
                s.layer.mark.kind in ("line", "area", "circle", "symbol") and not s.layer.mark.curve
                for s in self.layers
            )
            return [] if plain else [self._made("time")]
        if scale.type == "log":
            return [self._made("log", nonpositive=None if scale.from_zero else '"mask"')]
        if scale.type in ("sqrt", "pow") and exponent(scale) != 1:
            return [self._made("power", exponent=number(exponent(scale), 9))]
        return [self._made("symlog")] if scale.type == "symlog" else []

    def after(self) -> list[Scale]:
        scale, position = self.scale, self.position
        if position.channel == "angle":
            return []
        if scale is None:
            return [self._made("limits", "0, 1")]
        if scale.range:
            self.program.lacks(f"the `range` of `{scale.channel}`", scale.span)
        if scale.discrete:
            return self._of_categories(scale)
        made, domain = [], self.domains.given(scale)
        if not (domain and all(domain)):
            made += self._covering(scale)
        if domain:
            ends = [
                self.program.option(end, scale).text if end else "None"
                for end in (domain[0], domain[-1])
            ]
            made.append(self._made("limits", ", ".join(ends)))
        return made + [self._made("inverted")] * scale.reverse

    def _of_categories(self, scale: v.ScaleDef) -> list[Scale]:
        backwards = (self.position.channel == "y") != scale.reverse
        sized = any("width" in shapes.layer or "height" in shapes.layer for shapes in self.layers)
        fills = "rect" in self._kinds() and not (sized or scale.domain or scale.free)
        if fills and self._kinds() <= {"rect", "text"} and self.position.count < 20:
            return [self._made("inverted")] * backwards
        ends = ["-0.5", f"max(len({self.position.categories}), 1) - 0.5"]
        return [self._made("limits", ", ".join(ends[::-1] if backwards else ends))]

    def _covering(self, scale: v.ScaleDef) -> list[Scale]:
        """What autoscaling would miss."""
        made, channel = [], self.position.channel
        texts = [shapes for shapes in self.layers if shapes.layer.mark.kind in _WORDS]
        drawn = [
            s.field(c) for s in self.layers if s not in texts for c in (channel, f"{channel}2")
        ]
        for shapes in texts:
            if (
                (field := shapes.field(channel))
                and field not in drawn
                and not (
                    drawn
                    and isinstance(field, v.Reduce)
                    and field.value in drawn
                    and field.reducer != "sum"
                )
            ):
                values = shapes.code(field)
                code = values.text if values.vector else f"[{values}]"
                made.append(
                    self._made(
                        "include", f"mdates.date2num({code})" if field.type == "date" else code
                    )
                )
        rises = any(
            s.layer.rises == channel and s.layer.mark.kind not in _WORDS for s in self.layers
        )
        zero = scale.from_zero if scale.zero is None else scale.zero
        if zero and not rises and scale.type not in ("log", "time"):
            made.append(self._made("include", "[0]"))
        if margin := self._margin(scale, texts):
            made.append(self._made("margins", range=margin))
        if rises and (scale.type == "log" or scale.zero is False):
            ends = self.domains.values(scale)
            floor = f"min({ends}.dropna(), default=0)"
            if scale.type == "log":
                least = f"min({ends}.loc[lambda value: value > 0], default=1)"
                floor = f"10 ** np.floor(np.log10({least}) - 0.2)"
            made.append(self._made("limits", f"{floor}, None"))
        return made

    def _margin(self, scale: v.ScaleDef, texts: Sequence[Shapes]) -> str | None:
        """Room for labels beyond the marks."""
        if scale.extend:
            return number(max(scale.extend))
        if scale.stack == "normalize" or (
            scale.nice is False and self._kinds() <= {"area", "line"}
        ):
            return "0"
        reach = max((self._reach(shapes) for shapes in texts), default=0.0)
        for shapes in self.layers:
            if shapes.layer.mark.kind not in _WORDS and (radius := shapes.field("r")):
                reach = max(reach, 16 if shapes.scale("r") else self.program.estimate(radius))
        share = min(
            reach / max(self.position.pixels - reach * (1 if scale.from_zero else 2), 1),
            1.5 if scale.from_zero else 0.4,
        )
        return number(share + 0.01, 2) if share > 0.05 else None

    def _reach(self, shapes: Shapes) -> float:
        layer, estimate = shapes.layer, self.program.estimate
        size = estimate(shapes.field("font_size") or ZERO) or FONT_SIZE
        if layer.stack or self.position.channel == "radius":
            return 0.0
        offset = abs(estimate(shapes.field(f"d{self.name}") or ZERO))
        if layer.mark.kind == "note":
            usual = 0 if "dx" in layer or "dy" in layer else 30
            return (offset + usual + 1.5 * size) * (self.name == "y")
        if not shapes.scale(v.OTHER_AXIS[self.name]):
            return 0.0
        if self.name == "y":
            return offset + size * (1 if layer.mark.baseline in ("top", "bottom") else 0.7)
        if self.overhangs(shapes):
            return 0.0
        field = shapes.field("text")
        assert field
        words = self.domains.sample(shapes, labels.as_text(field, field))[:200]
        width = ticks.widest([str(word)[:30] for word in words], size)
        return offset + 8 + width * (1 if layer.mark.align in ("left", "right") else 0.5)

    def overhangs(self, shapes: Shapes) -> bool:
        """Labels at the ends of lines stand beside the Axes, where the layout makes room."""
        at_ends = shapes.layer.mark.kind == "text" and shapes.layer.mark.align == "left"
        return at_ends and self.name == "x" and bool(self._kinds() & {"line", "area"})

    def guide(self, room_across: float, *, twin: bool = False) -> Axis:
        scale, position, program = self.scale, self.position, self.program
        axis = scale.axis if scale else None
        usual = "right" if twin and self.name == "y" else _USUAL_SIDES[self.name]
        polar = position.channel not in ("x", "y")
        if (
            scale is None
            or axis is None
            or axis.hidden
            or (position.channel == "angle" and scale.stack)
        ):
            self.depth = 0
            return Axis(self.ax, self.name, usual, hidden=True)
        if scale.discrete:
            fields, self.depth = ticks.of_categories(self.domains, position, room_across)
        elif position.channel == "angle":
            fields = self._of_angles(scale)
        else:
            fields = ticks.of_quantities(self.domains, position)
        font, pen, side = program.font(axis.label_font), axis.line_pen, axis.side or usual
        bare = axis.tick_marks is False or (axis.line is False and not axis.tick_marks)
        line = {
            "color": program.code(pen.color).text if pen.color else None,
            "linewidth": number(pen.width * POINTS, 1) if pen.width else None,
        }
        tick_style = {
            "labelsize": font.pop("size", None),
            "labelcolor": font.pop("color", None),
            "length": "0" if bare else None,
            "color": None if bare else line["color"],
        }
        title_style = program.font(axis.title_font)
        if axis.title_at == "end":
            title_style["loc"] = '"right"' if self.name == "x" else '"top"'
        title = labels.title_of(program, scale)
        fields |= {
            "tick_style": given({**fields.get("tick_style", {}), **given(tick_style)}),
            "label_style": {**fields.get("label_style", {}), **font},
            "spine_style": {} if polar or axis.line is False else given(line),
        }
        lined = (
            axis.grid is None
            and axis.grid_pen != v.PenDef()
            and not scale.discrete
            and (self.name == "y" or scale.from_zero)
        )
        grid = True if lined else axis.grid
        room = position.pixels * (1.15 if self.name == "y" else 1.05)
        return Axis(
            self.ax,
            self.name,
            side,
            side=side if side != usual and not polar else None,
            grid=grid,
            grid_style=self._grid_style(axis.grid_pen) if grid else {},
            title=(
                program.fitted(title, room, axis.title_font.size or FONT_SIZE)
                if title and not polar
                else None
            ),
            title_style=title_style,
            **fields,
        )

    def _of_angles(self, scale: v.ScaleDef) -> ticks.Fields:
        """matplotlib's ticks would be degrees."""
        values, key, position = (
            self.program.local.tick_values,
            Code(self.program.local.key),
            self.position,
        )
        steps = f"MaxNLocator(8).tick_values({position.ends})"
        setup = [f"{values} = {steps}[:-1]"]
        names = f"[{labels.words(self.program, scale, key)} for {key} in {values}]"
        return {"setup": setup, "ticks": position.place(Code(values)).text, "labels": names}

    def _grid_style(self, pen: v.PenDef) -> dict[str, str | None]:
        width = pen.width or 1
        return given(
            {
                "color": self.program.code(pen.color).text if pen.color else None,
                "linewidth": number(pen.width * POINTS, 1) if pen.width else None,
                "linestyle": dash_style(Code(""), items(pen.dash), width) if pen.dash else None,
            }
        )
