"""Axes as Plot's grid, axis and frame marks."""

from dataclasses import replace

from transpile.ir import marks as m
from transpile.ir.build import lift, number_of
from transpile.ir.expr import ONE, TRUE, ZERO, Expr
from transpile.ir.nodes import LABEL_PADDING, TICK_SIZE, TICK_SLACK, Axis, Pen, TextStyle
from transpile.ir.scales import Scale
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module
from transpile.targets.d3.shapes import font_family
from transpile.targets.d3.syntax import Js
from transpile.targets.plot.marks import beyond_the_root, in_lines
from transpile.targets.plot.plan import Plan
from transpile.targets.plot.scales import PLOT

_VALUE = js.Name("value")
_BASELINES: dict[str, m.Baseline] = {"top": "bottom", "bottom": "top"}
_PLOT_BASELINES = {"top": 0.0, "bottom": 0.71, "left": 0.32, "right": 0.32}
"""By the side of an axis, how far Plot lowers its labels, in ems."""


class AxisWriter:
    def __init__(self, module: Module, plan: Plan, axis: Axis) -> None:
        self.module, self.plan, self.axis = module, plan, axis
        self.scale, self.translate = module.find(axis.scale, Scale), Translator(module)
        self.letter = "X" if axis.side in ("top", "bottom") else "Y"
        self.outwards = -1 if axis.side in ("top", "left") else 1

    def grid(self) -> list[Js]:
        if not self.axis.grid or not self.axis.has_ticks:
            return []
        options = {**self._ticks(), **self._pen(self.axis.grid), "strokeOpacity": 1}
        return [PLOT.call(f"grid{self.letter}", js.record(options))]

    def marks(self) -> list[Js]:
        axis, marks = self.axis, []
        if axis.line:
            line = {"anchor": axis.side, **self._pen(axis.line), "strokeLinecap": "butt"}
            marks.append(PLOT.call("frame", js.record(line)))
        if axis.has_ticks:
            marks.append(PLOT.call(f"axis{self.letter}", js.record(self._options())))
        return marks + ([self._title(axis.title)] if axis.title else [])

    def _ticks(self) -> dict[str, js.Like]:
        axis, translate = self.axis, self.translate
        if axis.values is not None:
            values = translate(axis.values)
            place = translate.scale(axis.scale).call("apply", _VALUE)
            start, end = self.plan.side(self.letter.lower())
            after = place.op(">", translate.pixels(start - TICK_SLACK))
            inside = after.op("&&", place.op("<", translate.pixels(end + TICK_SLACK)))
            listed = values.call("filter", js.Arrow("value", inside))
            return {"ticks": self.module.local(listed, f"{self.letter.lower()}_tick_values")}
        if not self.scale.discrete:
            return {"ticks": translate(axis.count)} if axis.count else {"ticks": 10}
        if axis.every == ONE:
            return {}
        kept = js.Name("i").op("%", translate(axis.every)).op("===", 0)
        domain = translate.property_of(axis.scale, "domain")
        return {"ticks": domain.call("filter", js.Arrow("value, i", kept))}

    def _options(self) -> dict[str, js.Like]:
        axis, font = self.axis, self.axis.label_style
        options: dict[str, js.Like] = {"anchor": axis.side} if axis.side in ("top", "right") else {}
        if self.plan.cells and axis.labelled == TRUE:
            options["facetAnchor"] = None
        # On a log scale Plot would blank some of the labels that `tickFormat` gives.
        options |= {
            **self._ticks(),
            "text" if self.scale.kind == "log" else "tickFormat": self._format(),
        }
        shift = number_of(m.baseline_shift(_BASELINES.get(axis.side, "middle"), lift(font.size)))
        drop = round((shift or 0) - _PLOT_BASELINES[axis.side] * font.size, 2)
        options["tickSize"] = TICK_SIZE
        if self.letter == "X":
            options["tickPadding"] = round(LABEL_PADDING + self.outwards * drop, 2)
        else:
            options |= {"tickPadding": LABEL_PADDING, "dy": drop}
        options |= self._pen(axis.tick) if axis.tick else {"stroke": "none"}
        return options | self._font(font) | self._fitting(drop)

    def _fitting(self, drop: float) -> dict[str, js.Like]:
        """Turns the labels and breaks their lines."""
        axis = self.axis
        if axis.angle == ZERO:
            return in_lines(self.module, axis.label, m.RISES[_BASELINES.get(axis.side, "middle")])
        shift = self.translate(m.baseline_shift("middle", lift(axis.label_style.size)))
        turned = self.module.helper("turned")
        return {"render": turned(self.translate(axis.angle), axis.side, drop, shift)}

    def _pen(self, pen: Pen) -> dict[str, js.Like]:
        options: dict[str, js.Like] = {"stroke": self.translate(pen.color)}
        options |= {"strokeWidth": pen.width} if pen.width != 1 else {}
        return options | ({"strokeDasharray": js.lift(list(pen.dash))} if pen.dash else {})

    def _font(self, font: TextStyle) -> dict[str, js.Like]:
        options: dict[str, js.Like] = {"fill": self.translate(font.fill), "fontSize": font.size}
        options |= {"fontWeight": "bold"} if font.bold else {}
        options |= {"fontFamily": font_family(font.fonts)} if font.fonts else {}
        return beyond_the_root(self.module, options)

    def _format(self) -> Js:
        label = replace(self.translate, bound={"value": _VALUE})(self.axis.label)
        if format := self.module.as_format(label, _VALUE):
            return format
        name = f"{self.letter.lower()}_label"
        return self.module.local(js.Arrow("value", label), name, f"{name}_of")

    def _title(self, text: Expr) -> Js:
        axis, font = self.axis, self.axis.title_style
        options: dict[str, js.Like] = {"frameAnchor": axis.side}
        options["dy" if self.letter == "X" else "dx"] = self.translate(
            self.outwards * axis.title_offset
        )
        if self.letter == "Y":
            options |= {"rotate": self.outwards * 90, "textAnchor": "middle"}
        options |= {"lineAnchor": "bottom", **self._font(font)}
        options |= in_lines(self.module, text, m.RISES["alphabetic"])
        return PLOT.call("text", [self.translate(text)], js.record(options))
