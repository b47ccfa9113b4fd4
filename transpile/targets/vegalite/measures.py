"""Measures as the operations of an aggregate or a window."""

from collections.abc import Callable, Sequence
from functools import partial

from transpile.ir import tables as t
from transpile.ir.base import MISSING_TEXT
from transpile.ir.expr import Expr
from transpile.targets.vegalite.pipeline import Pipeline
from transpile.targets.vegalite.syntax import Json, literal, quote

_QUARTILES = {0.0: "min", 0.25: "q1", 0.5: "median", 0.75: "q3", 1.0: "max"}


class Reduction:
    """Gathers `operations`; once they have run, `finish` makes the measures of their results.

    `peeks` are the fields that are read from whole rows, which some operations give.
    """

    def __init__(self, rows: Pipeline, measures: Sequence[t.Measure], windowed: bool) -> None:
        self.rows, self.windowed = rows, windowed
        self.operations: list[Json] = []
        self.peeks: set[str] = set()
        self.results = [(measure, self._plan(measure)) for measure in measures]
        self._risky = {m.name for m in measures if m.value and rows.may_be_missing(m.value)}

    def finish(self) -> None:
        for measure, result in self.results:
            always = measure.reducer in ("count", "sum", "distinct")
            never = measure.reducer in ("stdev", "previous") or measure.name in self._risky
            self.rows.bind(measure.name, result(), always or not never)

    def operation(self, op: str, field: str | None, stem: str) -> str:
        for known in self.operations:
            if (known["op"], known.get("field")) == (op, field):
                return str(known["as"])
        name = self.rows.fresh(stem)
        # Vega-Lite merges sibling aggregates, so one name must mean one thing in all of them.
        while not self.windowed and not self.rows.program.claim(name, (op, field)):
            name = self.rows.fresh(stem)
        self.operations.append({"op": op, **({"field": field} if field else {}), "as": name})
        return name

    def _plan(self, measure: t.Measure) -> Callable[[], str]:
        rows, name, value = self.rows, measure.name, measure.value
        if value is None:
            return partial(str, self.operation("count", None, name))
        field, risky = rows.field(value, f"{name}_part"), rows.may_be_missing(value)
        reducer = _QUARTILES.get(measure.p or 0.0) if measure.reducer == "quantile" else None
        match reducer or measure.reducer:
            case "quantile":
                return self._quantile(field, measure.p or 0.0, name)
            case "first" | "last":
                return self._end(field, value, measure)
            case "previous":
                before = self.operation("lag", field, name)
                blank = {"text": quote(MISSING_TEXT), "bool": "false"}.get(value.type, "NaN")
                code = f"isValid(datum.{before}) ? datum.{before} : {blank}"
                return partial(rows.assign, before, code)
            case "sum" if risky:
                total = self.operation(
                    "sum", field, f"total_{name}" if name in rows.taken else name
                )
                return partial(rows.assign, total, f"datum.{total} || 0")
            case "distinct" if risky:
                kinds = self.operation("distinct", field, "kinds")
                valid, size = self.operation("valid", field, "valid"), self.operation(
                    "count", None, "size"
                )
                return partial(
                    rows.calculate, name, f"datum.{kinds} - (datum.{valid} < datum.{size})"
                )
            case "stdev" if self.windowed:
                # Taking rows out of a window leaves rounding errors where there is no spread.
                ops = ("stdev", "valid", "min", "max")
                spread, valid, low, high = (f"datum.{self.operation(o, field, o)}" for o in ops)
                code = f"{valid} < 2 ? NaN : {low} < {high} && {spread} || 0"
                return partial(rows.calculate, name, code)
            case op:
                return partial(str, self.operation(op, field, name))

    def _end(self, field: str, value: Expr, measure: t.Measure) -> Callable[[], str]:
        rows, which = self.rows, measure.reducer
        if self.windowed and not rows.may_be_missing(value):
            return partial(str, self.operation(f"{which}_value", field, f"{which}_{field}"))
        place = rows.position()
        if rows.may_be_missing(value):
            code = f"isValid(datum.{field}) ? datum.{place} : null"
            place = rows.calculate(f"{field}_row", code)
        row = self.operation("argmin" if which == "first" else "argmax", place, f"{which}_row")
        self.peeks.add(field)
        return partial(rows.calculate, measure.name, f"datum.{row} && datum.{row}.{field}")

    def _quantile(self, field: str, p: float, name: str) -> Callable[[], str]:
        """Missing values sort first. A window's list of rows goes on growing, hence its size."""
        rows = self.rows
        members = self.operation("values", field, "members")
        valid, size = self.operation("valid", field, "valid"), self.operation("count", None, "size")

        def finish() -> str:
            code = f"sort(pluck(slice(datum.{members}, 0, datum.{size}), '{field}'))"
            values = rows.calculate("sorted_values", code)
            code = f"datum.{size} - datum.{valid} + (datum.{valid} - 1) * {literal(p)}"
            place = f"datum.{rows.calculate('place', code)}"
            pair = f"slice(datum.{values}, floor({place}), floor({place}) + 2)"
            return rows.calculate(name, f"datum.{valid} ? lerp({pair}, {place} % 1) : NaN")

        return finish
