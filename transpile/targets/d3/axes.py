"""Cartesian axes, drawn by d3-axis."""

from dataclasses import replace

from transpile.ir import marks as m
from transpile.ir.build import call, difference, lift, number_of
from transpile.ir.expr import ONE, TRUE, ZERO, Call, Column, Expr, Member
from transpile.ir.look import LABEL_OFFSET, ON_WHITE
from transpile.ir.nodes import TICK_SLACK, Axis, Frame, Pen, Transform
from transpile.ir.scales import Scale
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import IS_FINITE, Translator
from transpile.targets.d3.guides import options, unusual
from transpile.targets.d3.marks import draw_mark
from transpile.targets.d3.module import Module
from transpile.targets.d3.places import Attributes, Place, new_group, per_copy, with_attributes
from transpile.targets.d3.shapes import font_family
from transpile.targets.d3.syntax import D3, Js, Name
from transpile.targets.guides import USUAL_SHIFT

_VALUE = Name("value")
_SHIFT_BELOW = 9
_BASELINES: dict[str, m.Baseline] = {"top": "bottom", "bottom": "top"}


class AxisWriter:
    def __init__(self, module: Module, axis: Axis, frame: Frame, place: Place) -> None:
        self.module, self.axis, self.place = module, axis, place
        self.scale = module.find(axis.scale, Scale)
        self.translate = Translator(module, place.table)
        self.horizontal = axis.side in ("top", "bottom")
        self.length, self.depth = self._oriented(frame.width, frame.height)

    def write(self) -> None:
        axis = self.axis
        if axis.has_ticks:
            self.module.body.append(self._ticks())
        if axis.line and not self._line_is_the_domain():
            (x, y), (x2, y2) = self._point(ZERO, 0), self._point(self.length, 0)
            line = m.Rule(name=axis.name, paint=m.drawn_with(axis.line), x=x, y=y, x2=x2, y2=y2)
            draw_mark(self.module, line, self.place)
        if axis.title is not None:
            draw_mark(self.module, self._title(axis.title), self.place)

    def _oriented(self, along: Expr, across: Expr) -> tuple[Expr, Expr]:
        return (along, across) if self.horizontal else (across, along)

    def _point(self, along: Expr, outwards: Expr | float) -> tuple[Expr, Expr]:
        near = self.axis.side in ("top", "left")
        return self._oriented(along, lift(-outwards) if near else self.depth + outwards)

    def _line_is_the_domain(self) -> bool:
        """d3-axis draws a line along the scale's range, which is not always the frame's side."""
        ends = self.scale.range[0], self.scale.range[-1]
        spans = any(a == ZERO and difference(b, self.length) == ZERO for a, b in (ends, ends[::-1]))
        return spans and len(self.scale.range) == 2 and self.axis.has_ticks

    def _ticks(self) -> Js:
        axis, translate = self.axis, self.translate
        x, y = self._point(ZERO, 0)
        calls = [[self.module.helper("drawAxis"), self._generator(), *options(self._style())]]
        if axis.grid:
            reach = self.depth if axis.side in ("top", "left") else -self.depth
            end = js.lift("y2" if self.horizontal else "x2")
            grid = [end, translate.pixels(reach), *options(self._grid_style(axis.grid))]
            calls.append([self.module.helper("drawGrid"), *grid])
        tags = "axis", "x-axis" if self.horizontal else "y-axis"
        group = new_group(self.place.selection, tags, Transform(x=x, y=y), translate)
        drawn = per_copy(
            group, calls, lambda g: self._fitted(with_attributes(g, self._inherited()))
        )
        if axis.labelled == TRUE:
            return drawn
        bare = drawn.call("filter", js.callback(translate(call("not", axis.labelled))))
        return bare.call("selectAll", ".tick").call("remove")

    def _fitted(self, group: Js) -> Js:
        """Turns the labels and breaks their lines."""
        axis, helper = self.axis, self.module.helper
        if axis.angle != ZERO:
            out = LABEL_OFFSET * (1 if axis.side == "bottom" else -1)
            shift = self.translate(m.baseline_shift("middle", lift(axis.label_style.size)))
            usual = (out, shift) == (LABEL_OFFSET, js.lift(USUAL_SHIFT))
            place = [] if usual else [js.lift(out), shift]
            return group.call("call", helper("turnLabels"), self.translate(axis.angle), *place)
        if not m.may_break(axis.label):
            return group
        rise = m.RISES[_BASELINES.get(axis.side, "middle")]
        return group.call("call", helper("breakLabels"), rise)

    def _on_the_axis(self, scale: Js) -> Js:
        place = scale(_VALUE)
        if self.scale.discrete:
            return js.Arrow("value", IS_FINITE(place))
        after = js.Binary(">", place, js.lift(-TICK_SLACK))
        before = js.Binary("<", place, self.translate(self.length + TICK_SLACK))
        return js.Arrow("value", js.Binary("&&", after, before))

    def _generator(self) -> Js:
        axis, translate = self.axis, self.translate
        scale = translate.scale(axis.scale)
        code = D3.call(f"axis{axis.side.capitalize()}", scale)
        if fit := self._usual_fit():
            return self._named(self.module.helper("fitAxis", "fit_label")(code, translate(fit)))
        if axis.values is not None:
            values = translate(axis.values)
            code = code.call("tickValues", values.call("filter", self._on_the_axis(scale)))
        elif self.scale.discrete and axis.every != ONE:
            code = code.call(
                "tickValues", self.module.helper("everyNth")(scale, translate(axis.every))
            )
        elif not self.scale.discrete and axis.count:
            code = code.call("ticks", translate(axis.count))
        own = self.module.axis_labels.get(axis.name, {})
        label = replace(translate, bound={"value": _VALUE}, shorthands=own)(axis.label)
        if label == _VALUE:
            return self._named(code)
        format = self.module.as_format(label, _VALUE) or js.Arrow("value", label)
        return self._named(code.call("tickFormat", format))

    def _usual_fit(self) -> Expr | None:
        """The plan by which categories are wrapped and thinned, if no more is done to them."""
        match self.axis.label, self.axis.every, self.axis.values:
            case Call(function="fit_label", args=(Column(), fit)), Member(name="every") as n, None:
                return fit if n.value == fit else None
        return None

    def _named(self, generator: Js) -> Js:
        name = self.axis.name
        return generator if js.mentions(generator) else self.module.local(generator, name)

    def _inherited(self) -> Attributes:
        """Set last, as d3-axis gives the group a font of its own."""
        pen, fonts = self.axis.line or self.axis.tick, self.axis.label_style.fonts
        attributes = {"stroke-width": js.lift(pen.width)} if pen and pen.width != 1 else {}
        return attributes | ({"font-family": js.lift(font_family(fonts))} if fonts else {})

    def _style(self) -> Attributes:
        axis, font, usual = self.axis, self.axis.label_style, ON_WHITE.axis_label
        shift = number_of(m.baseline_shift(_BASELINES.get(axis.side, "middle"), lift(font.size)))
        line = axis.line if self._line_is_the_domain() else None
        style = {"fill": self.translate(font.fill), "size": js.lift(font.size)}
        style |= {"dy": js.lift(shift), **({"weight": js.lift("bold")} if font.bold else {})}
        for name, pen in (("tick", axis.tick), ("line", line)):
            style[name] = self.translate(pen.color) if pen else js.lift(None)
        defaults = dict.fromkeys(("tick", "line"), self.translate(ON_WHITE.line.color))
        defaults |= {"fill": self.translate(usual.fill), "size": js.lift(usual.size)}
        return unusual(
            style,
            defaults | {"dy": js.lift(_SHIFT_BELOW if axis.side == "bottom" else USUAL_SHIFT)},
        )

    def _grid_style(self, grid: Pen) -> Attributes:
        def described(pen: Pen) -> Attributes:
            stroke = self.translate(pen.color)
            return {"stroke": stroke, "width": js.lift(pen.width), "dash": js.lift(pen.dash)}

        return unusual(described(grid), described(ON_WHITE.grid))

    def _title(self, text: Expr) -> m.Text:
        axis, font = self.axis, self.axis.title_style
        x, y = self._point(self.length / 2, axis.title_offset)
        turned = Transform(rotate=lift(-90 if axis.side == "left" else 90))
        if not self.horizontal:
            x, y = (-y, x) if axis.side == "left" else (y, -x)
        return m.Text(
            name=axis.name,
            transform=Transform() if self.horizontal else turned,
            paint=m.Paint(fill=font.fill),
            x=x,
            y=y,
            text=text,
            font_size=lift(font.size),
            bold=font.bold,
            fonts=font.fonts,
            baseline="alphabetic",
        )
