"""The data steps `stack`, `expand`, `impute`, `density` and `regression`."""

from collections.abc import Callable, Iterable

from transpile.core.diagnostics import error
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import TRUE, Column, Expr
from transpile.ir.schema import added_columns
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

_METHODS = ("linear", "log", "exp", "pow", "poly", "loess")
_HIGHEST_ORDER = 10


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

    def extent(self) -> tuple[Expr, Expr] | None:
        if (given := self.options.get("extent")) is None:
            return None
        low, high = map(self.number, values.elements(given, "`extent`", self.scope, 2)[0])
        return low, high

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
    fields = {"keys": given.keys, "value": given.subject, "start": start, "end": end}
    piles = v.Piles.from_fields({**fields, "mode": mode}) if mode != "zero" else None
    return scope.rows.then(piles or t.Stack.from_fields(fields)), [*scope.columns, start, end]


def _expand(step: s.Call, scope: Scope) -> StepResult:
    if len(step.arguments) != 1 or (name := step.arguments[0].name) is None:
        raise error("arguments", f"write this step as `{STEPS['expand'][0]}`", step.span)
    count = typed(step.arguments[0].value, "number", "`expand`", scope)
    if mentions(count, Reduce, RowNumber, pending.Neighbour):
        raise error("arguments", "`derive` this count first", step.arguments[0].span)
    rows, count = pending.resolve(scope.rows, count)
    return rows.then(t.Expand(count=count, name=name)), [*scope.columns, name]


def _impute(step: s.Call, scope: Scope) -> StepResult:
    given = _Arguments(step, scope, ("along", "also"), needed="along")
    along, keys = given.column(given.options["along"]), given.keys
    also: tuple[Expr, ...] = ()
    if extra := given.options.get("also"):
        listed, inner = values.elements(extra, "`also`", scope)
        also = tuple(values.constant(place, along.type, "`also`", inner) for place in listed)
    carried = tuple(c for c in map(scope.rows.column, scope.columns) if c not in (*keys, along))
    grid = v.Complete(keys=keys, along=along, also=also, value=given.subject, carried=carried)
    return scope.rows.then(grid), list(scope.columns)


def _density(step: s.Call, scope: Scope) -> StepResult:
    given = _Arguments(step, scope, ("bandwidth", "extent", "steps", "counts", "value", "density"))
    options = given.options
    counts = "counts" in options and values.constant(options["counts"], "bool", "`counts`", scope)
    curve = v.Density(
        keys=given.keys,
        value=given.subject,
        extent=given.extent(),
        bandwidth=given.number(options["bandwidth"]) if "bandwidth" in options else None,
        steps=given.number(options["steps"]) if "steps" in options else None,
        counts=counts == TRUE,
        place=given.name("value"),
        density=given.name("density"),
    )
    return scope.rows.then(curve), [*given.key_names, curve.place, curve.density]


def _regression(step: s.Call, scope: Scope) -> StepResult:
    given = _Arguments(step, scope, ("on", "method", "extent", "order", "bandwidth"), needed="on")
    y, x = given.subject, given.column(given.options["on"], "ordered")
    method, extent = given.word("method", _METHODS), given.extent()
    fields = {"keys": given.keys, "x": x, "y": y, "method": method, "extent": extent}
    fit, options = v.Regression.from_fields(fields), given.options
    fits = {"order": method == "poly", "bandwidth": method == "loess", "extent": method != "loess"}
    if stray := next((name for name in options if not fits.get(name, True)), None):
        raise error("arguments", f"the method `{method}` has no `{stray}`", options[stray].span)
    if order := options.get("order"):
        if (number := values.number(order, "`order`", scope)) not in range(_HIGHEST_ORDER + 1):
            message = f"`order` is a whole number from 0 to the limit of {_HIGHEST_ORDER}"
            raise error("arguments", message, order.span)
        fit = fit.replace(order=int(number))
    if share := options.get("bandwidth"):
        if not 0 < (number := values.number(share, "`bandwidth`", scope)) <= 1:
            raise error("arguments", "`bandwidth` is a share of the rows, up to 1", share.span)
        fit = fit.replace(bandwidth=number)
    return scope.rows.then(fit), [*given.key_names, *added_columns(fit)]


STATISTICAL_STEPS: dict[str, Callable[[s.Call, Scope], StepResult]] = {
    "stack": _stack,
    "expand": _expand,
    "impute": _impute,
    "density": _density,
    "regression": _regression,
}
