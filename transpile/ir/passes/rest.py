"""A chart at rest: with nothing chosen or zoomed, for the targets that cannot answer a pointer."""

from transpile.core.diagnostics import Report
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.base import Model
from transpile.ir.expr import FALSE, ONE, TRUE, Call, Expr
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import C, retidied
from transpile.ir.selections import Selection
from transpile.ir.walk import descendants, rewrite

_UNSET: dict[str, object] = {"picks": (), "brushes": (), "choices": (), "zoom": None}
NOT_INTERACTIVE = "not-interactive"


def selections_of(chart: Chart | v.View) -> list[Selection]:
    return [d for d in chart.definitions if isinstance(d, Selection)]


def tests_selection(value: object) -> bool:
    return any(type(part) is Call and part.function == "selected" for part in descendants(value))


def at_rest(chart: C) -> C:
    return retidied(rewrite(chart, _rested)) if selections_of(chart) else chart


def resting(value: Expr) -> Expr:
    return rewrite(value, _rested)


def at_rest_with_warnings(chart: C, report: Report, target: str, remedy: str) -> C:
    """For a target that runs in a browser, where a reader would expect an answer."""
    for selection in selections_of(chart):
        what = "`zoom`" if selection.on == "zoom" else f"`select {selection.option}`"
        report.warn(NOT_INTERACTIVE, f"{target} leaves out {what}; {remedy}", selection.span)
    return at_rest(chart)


def _rested(part: Model) -> Model:
    match part:
        case Call(function="selected"):
            return TRUE
        case Call(function="chosen"):
            return FALSE
        case Call(function="zoomed", args=(_, domain)):
            return domain
        case v.Reduce(reducer="max") if part.value == ONE:  # Whether any row is selected.
            return ONE
        case Expr():
            return part
        case t.Table():
            return part.replace(steps=tuple(s for s in part.steps if s != t.Filter(test=TRUE)))
        case v.Block() if part.where == TRUE:
            part = part.replace(where=None)
    unset = {name: value for name, value in _UNSET.items() if vars(part).get(name)}
    return part.replace(**unset) if unset else part
