"""The scales of x, y, colour and radius as Plot's own. Others stay D3's."""

from transpile.ir import marks as m
from transpile.ir.base import Model
from transpile.ir.build import difference
from transpile.ir.expr import Scaled
from transpile.ir.nodes import Chart
from transpile.ir.scales import Scale
from transpile.ir.walk import references, rewrite
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module
from transpile.targets.d3.scales import Scales, gives_text
from transpile.targets.d3.syntax import Js
from transpile.targets.plot.plan import Plan

PLOT = js.Name("Plot")


def on_the_page(chart: Chart, plan: Plan) -> Chart:
    """Plot's position scales give pixels of the page, where the IR's give those of the frame."""
    shifts = {name: plan.side(axis)[0] for axis in "xy" if (name := plan.scale_on(axis))}

    def change(part: Model) -> Model:
        if isinstance(part, Scale) and part.name in shifts:
            return part.replace(range=tuple(shifts[part.name] + stop for stop in part.range))
        if isinstance(part, Scaled) and part.scale in shifts:
            return difference(part, shifts[part.scale])
        return part

    return _in_order(rewrite(chart, change, lambda part: isinstance(part, m.Position)))


def _in_order(chart: Chart) -> Chart:
    """Moves each definition ahead of the first that needs it."""
    waiting = {definition.name: definition for definition in chart.definitions}
    ordered = []

    def place(name: str) -> None:
        if definition := waiting.pop(name, None):
            for needed in references(definition):
                place(needed)
            ordered.append(definition)

    for name in list(waiting):
        place(name)
    return chart.replace(definitions=tuple(ordered))


class PlotScales(Scales):
    """`roles` maps Plot's name for a scale to the chart's."""

    def __init__(self, module: Module, plan: Plan) -> None:
        super().__init__(module)
        self.roles = {axis: name for axis in "xy" if (name := plan.scale_on(axis))}
        for mark in (placed.mark for placed in plan.marks if placed.framed):
            uses = [("color", mark.paint.fill), ("color", mark.paint.stroke)]
            uses += [("r", mark.r)] if isinstance(mark, m.Circle) else []
            for role, value in uses:
                if isinstance(value, Scaled) and self._can_be(role, value.scale):
                    self.roles.setdefault(role, value.scale)
        module.plot_scales = set(self.roles.values())

    def _can_be(self, role: str, name: str) -> bool:
        scale = self.module.find(name, Scale)
        continuous = not (scale.discrete or scale.kind == "threshold")
        return not scale.copies and scale.kind != "log" and (continuous or role == "color")

    def _scale(self, scale: Scale, domain: Js, translate: Translator) -> Js:
        role = next((role for role, name in self.roles.items() if name == scale.name), None)
        if role is None:
            return super()._scale(scale, domain, translate)
        options: dict[str, js.Like] = {"type": _type_of(scale), "domain": domain}
        if role in ("x", "y"):
            options["range"] = [translate.pixels(stop) for stop in scale.range]
        else:
            options["range"] = self._range(scale, translate)
        if options["type"] == "pow":
            options["exponent"] = scale.exponent
        if scale.kind == "band":
            options |= {**_padding(scale), "round": False}
        elif scale.nice and scale.kind in ("linear", "pow", "symlog"):
            options["nice"] = translate(scale.nice)
        if gives_text(scale) and scale.kind not in ("ordinal", "threshold"):
            options["clamp"] = True
        if scale.unknown:
            options["unknown"] = translate(scale.unknown)
        return PLOT.call("scale", js.record({role: js.record(options)}))


def _type_of(scale: Scale) -> str:
    if scale.kind == "band" and scale.padding_inner >= 1:
        return "point"
    if scale.kind == "pow" and scale.exponent == 0.5:
        return "sqrt"
    return "utc" if scale.kind == "time" else scale.kind


def _padding(scale: Scale) -> dict[str, float]:
    inner, outer = scale.padding_inner, scale.padding_outer
    if inner >= 1 or inner == outer:
        return {"padding": outer}
    return {"paddingInner": inner, "paddingOuter": outer}
