"""The function being written: its statements, and the View's expressions as JavaScript."""

from __future__ import annotations

from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import lift, text_of
from transpile.ir.expr import Call, Column, Expr, Rank, Var
from transpile.ir.nodes import Chart
from transpile.ir.walk import mentions
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module, cell_key
from transpile.targets.d3.syntax import ROW, Js, Name
from transpile.targets.d3.tables import measure_code
from transpile.targets.native import NotNative, Plan

PLOT, GROUP = Name("Plot"), Name("rows")
OF_ROWS = (Column, v.Reduce, v.RowNumber)


@dataclass(frozen=True)
class Reader(Translator):
    """Aggregates are of `rows`. A Var that is no definition, and a Rank's domain, are variables."""

    rows: Js = GROUP
    span: Span = Span()

    def __call__(self, expr: Expr) -> Js:
        match expr:
            case v.Reduce():
                measure = t.Measure(name="", reducer=expr.reducer, value=expr.value, p=expr.p)
                return measure_code(measure, self.rows, replace(self, row=ROW))
            case v.Bin() | v.BinEnd():
                raise NotNative("a `bin` in this place", self.span)
            case v.GroupKey():
                return self(expr.value)
            case v.RowNumber():
                return Name("i")
            case v.CopyIndex() | v.CopyCount() | v.Whole():
                what = "a percentage" if expr == v.WHOLE else "`index()` or `copies()`"
                raise NotNative(f"{what} in this place", self.span)
            case Var() if expr.name not in self.module.definitions:
                return Name(expr.name)
            case Rank() if expr.value.type == "date":
                return (
                    Name(expr.domain)
                    .call("map", Name("Number"))
                    .call("indexOf", js.Unary("+", self(expr.value)))
                )
            case Rank():
                return Name(expr.domain).call("indexOf", self(expr.value))
            case Call(function="random"):  # Any numbers will do that differ from row to row.
                words = (arg for arg in expr.args if not mentions(arg, v.CopyIndex))
                return self.module.helper("random")(*map(self, words))
            case Call(function="binned", args=(Var() as bins, _)):
                value = self(bins).call("value", self.row)
                return self.module.helper("floorTo")(value, self(bins).dot("interval"))
            case Call(function="make_date", args=(year, month, day)):
                parts = [self(year), _less_one(self(month)), self(day)]
                return js.new("Date", Name("Date").call("UTC", *parts))
            case Call(function="joined"):
                return js.lift(list(map(self, expr.args))).call("join")
            case Call(function="floor_to"):
                return self.module.helper("floorTo")(*map(self, expr.args))
        return super().__call__(expr)

    def is_present(self, expr: Expr) -> bool:
        if isinstance(expr, v.Reduce):
            return expr.reducer in ("count", "sum", "distinct")
        return not mentions(expr, v.Reduce, v.GroupKey) and super().is_present(expr)


def _less_one(month: Js) -> Js:
    match month:
        case js.Binary("+", counted, js.Literal(1)):
            return counted
        case js.Literal(float(number)):
            return js.lift(number - 1)
    return month.op("-", 1)


class Code:
    def __init__(self, plan: Plan, definitions: tuple[t.Definition, ...]) -> None:
        self.plan, self.view = plan, plan.view
        title = self.view.title and text_of(self.view.title.text) or ""
        chart = Chart(
            title=title,
            fonts=(),
            background=lift("none"),
            locale=self.view.page.locale,
            definitions=definitions,
            children=(),
        )
        self.module = Module(chart)
        for word in ("figure", "unknown", "name"):
            self.module.fresh(word)
        self.span = self.view.root.span
        """Of the block being written."""

    def read(self, expr: Expr, rows: Js | None = None) -> Js:
        """About the row `d`; or else about all of `rows`, where a column is its first value."""
        if rows is None:
            return Reader(self.module, span=self.span)(expr)
        return Reader(self.module, row=rows.at(0), rows=rows, span=self.span)(expr)

    def accessor(self, expr: Expr) -> Js:
        if mentions(expr, v.RowNumber):
            return js.Arrow("d, i", self.read(expr))
        return js.callback(self.read(expr))

    def channel(self, expr: Expr) -> Js:
        """As Plot takes it: a column's name, a number, a date or a function."""
        while isinstance(expr, v.DatePart) or type(expr) is v.GroupKey:
            expr = expr.value
        if isinstance(expr, Column):
            return js.lift(cell_key(expr.name))
        constant = expr.type in ("number", "date") and not mentions(expr, *OF_ROWS)
        return self.read(expr) if constant else self.accessor(expr)

    def variable(self, value: Js, *names: str, like: Expr | None = None) -> Expr:
        """Declares a value, once, for use in expressions."""
        name = self.module.local(value, *names).text
        return Var(name=name, type=like.type if like else "number")

    def helper(self, name: str) -> Js:
        return self.module.helper(name)
