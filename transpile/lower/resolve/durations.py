"""Which numbers are durations. That follows from the columns that they are computed from."""

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call
from transpile.ir.expr import Call, Column, Expr, Var
from transpile.ir.schema import added_columns
from transpile.lower.pending import Neighbour
from transpile.lower.resolve.scope import Scope
from transpile.lower.text_forms import to_text

_KEEPING = ("add", "sub", "neg", "abs", "mod", "min", "max", "floor", "ceil", "round", "coalesce")


def as_words(value: Expr, scope: Scope) -> Expr:
    return to_text(spelled(value, scope))


def spelled(value: Expr, scope: Scope) -> Expr:
    """A duration as text, and anything else as it is."""
    return call("format_duration", value) if is_duration(value, scope) else value


def is_duration(value: Expr, scope: Scope) -> bool:
    return _Tracer(scope).holds(value, scope.rows.name)


class _Tracer:
    def __init__(self, scope: Scope) -> None:
        self.definitions, self.known = scope.program.definitions, scope.context.durations
        self.given = scope.durations

    def holds(self, value: Expr | t.Measure | None, table: str) -> bool:
        if value is None or value.type != "number":
            return False
        if self.given is not None and isinstance(value, Column):
            return value.name in self.given
        if self.given is not None:
            return self._holds(value, table)
        if (value, table) not in self.known:
            self.known[value, table] = self._holds(value, table)
        return self.known[value, table]

    def _holds(self, value: Expr | t.Measure, table: str) -> bool:
        match value:
            case Column():
                return self._column(value, table)
            case v.Reduce() | t.Measure():
                return value.reducer not in ("count", "distinct") and self.holds(value.value, table)
            case v.GroupKey() | Neighbour():
                return self.holds(value.value, table)
            case Var() if isinstance(summary := self.definitions[value.name], t.Summary):
                return self.holds(summary.measure, summary.table)
            case Call(function="mul" | "div" | "ratio", args=(a, b)):
                first, second = self.holds(a, table), self.holds(b, table)
                return first != second and (first or value.function == "mul")
            case Call() if value.function in (*_KEEPING, "if"):
                return any(self.holds(arg, table) for arg in value.args)
        return isinstance(value, v.Duration)

    def _column(self, column: Column, name: str) -> bool:
        """While a spec is resolved, a table has one step at most."""
        while isinstance(table := self.definitions[name], t.Table):
            if not isinstance(source := table.source, t.From):
                fields = source.fields if isinstance(source, t.Input) else ()
                return any(field.duration and field.name == column.name for field in fields)
            name = source.table
            for step in (step for step in table.steps if column.name in added_columns(step)):
                match step:
                    case t.Derive() | t.Stack() | v.Bins() | v.Piles():
                        return self.holds(step.value, name)
                    case v.Density():
                        return column.name == step.place and self.holds(step.value, name)
                    case v.Regression() | v.Complete():
                        return self.holds(column, name)
                    case t.Aggregate() | t.Window():
                        named = (m for m in step.measures if m.name == column.name)
                        return self.holds(next(named), name)
                    case t.Join():
                        return self.holds(dict(step.take)[column.name], step.table)
                    case t.Fold():
                        return self.holds(step.columns[0], name)
                return False
        return False
