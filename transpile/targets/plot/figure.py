"""The call of Plot.plot."""

from itertools import groupby

from transpile.ir import marks as m
from transpile.ir.build import difference
from transpile.ir.expr import NO_PAINT, Call, Expr, Var
from transpile.ir.nodes import Axis
from transpile.ir.tables import Param, Value
from transpile.ir.walk import substitute
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module
from transpile.targets.d3.root import usual_text_style
from transpile.targets.d3.shapes import font_family
from transpile.targets.d3.syntax import Js
from transpile.targets.plot.axes import AxisWriter
from transpile.targets.plot.facets import Facets
from transpile.targets.plot.marks import MarkWriter
from transpile.targets.plot.plan import PlacedMark, Plan
from transpile.targets.plot.scales import PLOT


def write_figure(module: Module, plan: Plan, roles: dict[str, str]) -> Js:
    chart, translate, facets = module.chart, Translator(module), Facets(module, plan)
    options = _dimensions(module, plan)
    options |= {role: module.name_of(name) for role, name in roles.items()}
    options |= {**facets.scales(), "axis": None, "label": None}
    style: dict[str, js.Like] = {"fontFamily": font_family(chart.fonts)}
    module.text_style = usual_text_style(module)
    if size := module.text_style.get("font-size"):
        style["fontSize"] = js.template(size, "px")
    if colour := module.text_style.get("fill"):
        style["color"] = colour
    if chart.background != NO_PAINT:
        style["background"] = translate(chart.background)
    options |= {"style": js.record(style), "ariaLabel": chart.title or "Chart"}
    if chart.alt is not None:
        options["ariaDescription"] = translate(chart.alt)
    first = next((i for i, placed in enumerate(plan.marks) if placed.framed), 0)
    marks = [
        *_marks(module, plan, roles, plan.marks[:first]),
        *_axes(module, plan),
        *_marks(module, plan, roles, plan.marks[first:]),
    ]
    options["marks"] = module.helper("exactly")(module.declare(js.lift(marks), "marks"))
    return PLOT.call("plot", js.record(options))


def _dimensions(module: Module, plan: Plan) -> dict[str, js.Like]:
    params = {d.option: d.name for d in module.chart.definitions if isinstance(d, Param)}
    translate, options = Translator(module), dict[str, js.Like]()
    margins: dict[str, js.Like] = {}
    for axis, size, sides in (("y", "height", "Top Bottom"), ("x", "width", "Left Right")):
        (start, end), (before, after) = plan.side(axis), sides.split()
        whole = Var(name=params[size])
        options = {size: translate(whole), **options}
        margins[f"margin{before}"] = translate.pixels(start)
        # Among facets, the ranges of fx and fy say where the frames end.
        rest = start if axis in plan.cells else difference(whole, _spelt_out(module, end))
        margins[f"margin{after}"] = translate.pixels(rest)
    return options | margins


def _spelt_out(module: Module, length: Expr) -> Expr:
    """With named sums and differences replaced by their terms, so that these can cancel."""
    values = {Var(name=d.name): d.value for d in module.chart.definitions if isinstance(d, Value)}
    sums: dict[Expr, Expr] = {
        name: value
        for name, value in values.items()
        if isinstance(value, Call) and value.function in ("add", "sub")
    }
    return substitute(length, sums)


def _axes(module: Module, plan: Plan) -> list[Js]:
    axes = (child for child in plan.frame.children if isinstance(child, Axis))
    writers = [AxisWriter(module, plan, axis) for axis in axes]
    return [*(g for w in writers for g in w.grid()), *(mark for w in writers for mark in w.marks())]


def _marks(module: Module, plan: Plan, roles: dict[str, str], some: list[PlacedMark]) -> list[Js]:
    # A line through the one row of its copy paints nothing.
    drawn = (
        placed for placed in some if placed.mark.table or not isinstance(placed.mark, m.Series)
    )
    facets = Facets(module, plan)
    calls = [MarkWriter(module, plan, facets, roles, placed).write() for placed in drawn]
    marks: list[Js] = []
    for scaled, run in groupby(calls, lambda found: found.scaled):
        codes = [found.code for found in run]
        marks += codes if scaled else [module.helper("inPixels")(*codes)]
    return marks
