"""The data steps `stack`, `expand`, `impute`, `density` and `regression`."""

import math
from collections.abc import Callable, Iterable

from transpile.core.diagnostics import error
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, items, lift, present, when
from transpile.ir.expr import Column, Expr
from transpile.ir.view import Reduce, RowNumber
from transpile.ir.walk import mentions
from transpile.lower import pending
from transpile.lower.program import Keys, Rows
from transpile.lower.resolve import values
from transpile.lower.resolve.expressions import typed
from transpile.lower.resolve.scope import Scope
from transpile.lower.windows import overall
from transpile.spec import tree as s
from transpile.spec.functions import STEPS

StepResult = tuple[Rows, list[str]]

_METHODS = ("linear", "log", "exp", "pow")
_CURVE_POINTS = 50


class _Arguments:
    """A column, then the columns to group by, then options."""

    def __init__(self, step: s.Call, scope: Scope, known: Iterable[str], needed: str = "") -> None:
        self.scope = scope
        self.options = {a.name: a.value for a in step.arguments if a.name is not None}
        given = [a.value for a in step.arguments if a.name is None]
        if not given or self.options.keys() - set(known) or (needed and needed not in self.options):
            raise error("arguments", f"write this step as `{STEPS[step.function][0]}`", step.span)
        self.subject = self.column(given[0], "number")
        self.keys: Keys = tuple(dict.fromkeys(self.column(expr) for expr in given[1:]))
        self.key_names = [key.name for key in self.keys]

    def column(self, expr: s.Expr, kind: str = "any") -> Column:
        value = typed(expr, kind, "this step", self.scope)
        if not isinstance(value, Column):
            raise error("arguments", "this must be a column; `derive` it first", expr.span)
        return value

    def name(self, option: str) -> str:
        given = self.options.get(option)
        return values.text(given, f"`{option}`", self.scope) if given else option

    def number(self, expr: s.Expr) -> Expr:
        return overall(self.scope.rows, typed(expr, "number", "this option", self.scope))

    def word(self, option: str, words: tuple[str, ...]) -> str:
        given = self.options.get(option)
        return values.word(given, words, f"`{option}`", self.scope) if given else words[0]


def _stack(step: s.Call, scope: Scope) -> StepResult:
    given = _Arguments(step, scope, ("start", "end", "mode"))
    mode, start, end = (
        given.word("mode", ("zero", "normalize", "center")),
        given.name("start"),
        given.name("end"),
    )
    rows, value, keys = scope.rows, given.subject, given.keys
    if mode != "zero":
        size = call("abs", value) if mode == "normalize" else value
        rows, total = rows.window(keys, t.Measure(name="total", reducer="sum", value=size))
    if mode == "normalize":
        rows, value = rows.derive(
            "share", when(call("gt", total, 0), call("ratio", value, total), value)
        )
    rows = rows.then(t.Stack(keys=keys, value=value, start=start, end=end))
    for name in (start, end) if mode == "center" else ():
        rows = rows.then(t.Derive(name=name, value=rows.column(name) - total / 2))
    return rows, [*scope.columns, start, end]


def _expand(step: s.Call, scope: Scope) -> StepResult:
    if len(step.arguments) != 1 or (name := step.arguments[0].name) is None:
        raise error("arguments", f"write this step as `{STEPS['expand'][0]}`", step.span)
    count = typed(step.arguments[0].value, "number", "`expand`", scope)
    if mentions(count, Reduce, RowNumber, pending.Neighbour):
        raise error("arguments", "`derive` this count first", step.arguments[0].span)
    rows, count = pending.resolve(scope.rows, count)
    return rows.then(t.Expand(count=count, name=name)), [*scope.columns, name]


def _impute(step: s.Call, scope: Scope) -> StepResult:
    """Every group gets a row at every place that any group has."""
    given = _Arguments(step, scope, ("along", "also"), needed="along")
    along, program, keys = given.column(given.options["along"]), scope.program, given.keys
    sources = [scope.rows]
    if extra := given.options.get("also"):
        listed, inner = values.elements(extra, "`also`", scope)
        places = [values.constant(place, along.type, "`also`", inner) for place in listed]
        rows, number = program.single.expand(lift(len(places)), "number")
        place = call("pick", items(places), number, kind=along.type)
        sources += [rows.then(t.Derive(name=along.name, value=place))] if places else []
    all_places = program.union("places", sources, (along,)).aggregate((along,), [])[0]
    all_places, slot = all_places.sort(along).named("places").enumerate((), "slot")
    count = program.summary(all_places, t.Measure(name="place_count", reducer="count"))
    grid, wanted = scope.rows.aggregate(keys, [])[0].expand(count, "slot")
    grid = grid.then(
        t.Join(table=all_places.name, on=((wanted, slot),), take=((along.name, along),))
    )
    identity = (*keys, along)
    take = tuple(
        (name, scope.rows.column(name))
        for name in scope.columns
        if scope.rows.column(name) not in identity
    )
    on = tuple((key, key) for key in identity)
    return grid.then(t.Join(table=scope.rows.name, on=on, take=take)), list(scope.columns)


def _density(step: s.Call, scope: Scope) -> StepResult:
    """A Gaussian kernel estimate. The usual bandwidth is the normal reference rule's."""
    given = _Arguments(step, scope, ("bandwidth", "extent", "steps", "counts", "value", "density"))
    x, keys, options = given.subject, given.keys, given.options
    rows = scope.rows.then(t.Filter(test=present(x)))
    low, high = (
        scope.program.summary(
            rows, t.Measure.model_validate({"name": f"density_{end}", "reducer": end, "value": x})
        )
        for end in ("min", "max")
    )
    ends: list[Expr] = [low, high]
    if "extent" in options:
        ends = [
            given.number(end) for end in values.elements(options["extent"], "`extent`", scope, 2)[0]
        ]
    if "bandwidth" in options:
        width = given.number(options["bandwidth"])
    else:
        rows, width = _usual_bandwidth(rows, keys, x)
    steps = given.number(options["steps"]) if "steps" in options else lift(_CURVE_POINTS)
    rows, number = rows.expand(steps + 1, "step")
    place = ends[0] + (ends[1] - ends[0]) * number / steps
    kernel = call("exp", -0.5 * call("pow", (place - x) / width, 2)) / (
        math.sqrt(2 * math.pi) * width
    )
    counts = "counts" in options and values.constant(
        options["counts"], "bool", "`counts`", scope
    ) == lift(True)
    value, density = given.name("value"), given.name("density")
    measure = t.Measure(name=density, reducer="sum" if counts else "mean", value=kernel)
    rows = rows.then(t.Aggregate(keys=(*keys, number), measures=(measure,)))
    return rows.then(t.Derive(name=value, value=place)), [*given.key_names, value, density]


def _usual_bandwidth(rows: Rows, keys: Keys, x: Column) -> tuple[Rows, Expr]:
    rows, count = rows.window(keys, t.Measure(name="count", reducer="count"))
    rows, spread = rows.window(keys, t.Measure(name="spread", reducer="stdev", value=x))
    rows, q1 = rows.window(keys, t.Measure(name="q1", reducer="quantile", value=x, p=0.25))
    rows, q3 = rows.window(keys, t.Measure(name="q3", reducer="quantile", value=x, p=0.75))
    robust = when(call("gt", q3, q1), call("min", spread, (q3 - q1) / 1.34), spread)
    return rows.derive(
        "bandwidth", 1.06 * when(call("gt", spread, 0), robust, 1) * call("pow", count, -0.2)
    )


def _regression(step: s.Call, scope: Scope) -> StepResult:
    """Least squares, on logarithms where the method calls for them."""
    given = _Arguments(step, scope, ("on", "method", "extent"), needed="on")
    y, x, keys = given.subject, given.column(given.options["on"], "ordered"), given.keys
    method = given.word("method", _METHODS)

    def across(place: Expr) -> Expr:
        return call("log", place) if method in ("log", "pow") else place

    plain = call("millis", x) if x.type == "date" else x
    u, v = across(plain), call("log", y) if method in ("exp", "pow") else y
    rows = scope.rows.then(t.Filter(test=all_of([present(u), present(v)])))
    rows, mean_u = rows.window(keys, t.Measure(name="mean_x", reducer="mean", value=u))
    rows, mean_v = rows.window(keys, t.Measure(name="mean_y", reducer="mean", value=v))
    du, dv = u - mean_u, v - mean_v
    sums = {"sxx": du * du, "sxy": du * dv, "syy": dv * dv}
    measures = [t.Measure(name=name, reducer="sum", value=value) for name, value in sums.items()]
    measures += [
        t.Measure(name="low", reducer="min", value=plain),
        t.Measure(name="high", reducer="max", value=plain),
    ]
    rows, (sxx, sxy, syy, *seen) = rows.aggregate((*keys, mean_u, mean_v), measures)
    ends: list[Expr] = list(seen)
    if extent := given.options.get("extent"):
        ends = [given.number(end) for end in values.elements(extent, "`extent`", scope, 2)[0]]
    steps = 1 if method == "linear" else _CURVE_POINTS
    rows, number = rows.expand(lift(steps + 1), "step")
    rows, place = rows.derive("place", ends[0] + (ends[1] - ends[0]) * number / steps)
    fitted = mean_v + sxy / sxx * (across(place) - mean_u)
    results = {
        "r2": sxy * sxy / (sxx * syy),
        y.name: call("exp", fitted) if method in ("exp", "pow") else fitted,
        x.name: call("from_millis", place) if x.type == "date" else place,
    }
    for name, value in results.items():
        rows = rows.then(t.Derive(name=name, value=value))
    return rows, [*given.key_names, *results]


STATISTICAL_STEPS: dict[str, Callable[[s.Call, Scope], StepResult]] = {
    "stack": _stack,
    "expand": _expand,
    "impute": _impute,
    "density": _density,
    "regression": _regression,
}
