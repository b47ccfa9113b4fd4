"""What is known about values whatever the rows, so that code guards only what can go wrong."""

from collections.abc import Iterable

from transpile.ir import tables as t
from transpile.ir.build import number_of
from transpile.ir.expr import Call, Column, Const, Expr, Member, Scaled, ScaleInfo, Var
from transpile.ir.routines import is_routine
from transpile.ir.scales import Categories, Fixed, Part, Scale
from transpile.ir.schema import added_columns
from transpile.ir.walk import columns_in

# These can be missing although their arguments are not.
_PARTIAL = ("div", "mod", "pow", "sqrt", "exp", "log", "log10", "asin", "acos", "to_number", "pick")
_COUNTS = ("count", "sum", "distinct")
_KEEP_SIGN = ("add", "mul", "ratio", "div", "min", "floor", "ceil", "round", "coalesce")
_NEVER_NEGATIVE = ("abs", "sqrt", "length", "random", "text_width", "tick_width", "log_width")
_SIZES = ("width", "height", "depth")


class Certainty:
    def __init__(self, definitions: Iterable[t.Definition]) -> None:
        self._definitions: dict[str, t.Definition] = {}
        self._present: dict[str | None, set[str]] = {None: set()}
        self._doubtful_variables: set[str] = set()
        self.computed_columns: set[str] = set()
        for definition in definitions:
            self._definitions[definition.name] = definition
            if isinstance(definition, t.Table):
                self._study_table(definition)
            elif self._may_be_missing(definition):
                self._doubtful_variables.add(definition.name)

    def suspects(self, exprs: Iterable[Expr], table: str | None) -> list[Expr]:
        """Parts of the expressions such that none of them is missing if none of these is."""
        return list(dict.fromkeys(part for expr in exprs for part in self._suspects(expr, table)))

    def is_present(self, expr: Expr, table: str | None) -> bool:
        return not self._suspects(expr, table)

    def never_negative(self, expr: Expr) -> bool:
        match expr:
            case Const():
                return (number_of(expr) or 0) >= 0
            case ScaleInfo():
                return expr.fact not in ("start", "end")
            case Var() if isinstance(named := self._definitions[expr.name], t.Value):
                return self.never_negative(named.value)
            case Member():
                return expr.name in _SIZES
            case Call(function="max"):
                return any(map(self.never_negative, expr.args))
            case Call(function="if"):
                return all(map(self.never_negative, expr.args[1:]))
            case Call() if expr.function in _KEEP_SIGN:
                return all(map(self.never_negative, expr.args))
        return isinstance(expr, Call) and expr.function in _NEVER_NEGATIVE

    def _suspects(self, expr: Expr, table: str | None) -> list[Expr]:
        if expr.type not in ("number", "date"):
            return []
        match expr:
            case Const():
                present = expr.value is not None
            case Column():
                present = expr.name in self._present[table]
            case Var():
                present = expr.name not in self._doubtful_variables
            case Call(function="if"):
                present = not self.suspects(expr.args[1:], table)
            case Call(function="coalesce"):
                present = any(self.is_present(arg, table) for arg in expr.args)
            case Call() if is_routine(expr.function):
                present = True
            case Call() if expr.function not in _PARTIAL:
                return self.suspects(expr.args, table)
            case Call():
                present = False
            case Scaled():
                return self._scaled_suspects(expr, table)
            case ScaleInfo():
                present = expr.scale not in self._doubtful_variables
            case _:
                present = True
        return [] if present else [expr]

    def _scaled_suspects(self, expr: Scaled, table: str | None) -> list[Expr]:
        scale = self._definitions[expr.scale]
        assert isinstance(scale, Scale)
        if scale.name in self._doubtful_variables or scale.kind == "log":
            return [expr]
        if scale.unknown is not None and self.is_present(scale.unknown, None):
            return []
        if scale.discrete:
            return [] if self.covers(scale, expr.value, table) else [expr]
        return self._suspects(expr.value, table)

    def covers(self, scale: Scale, value: Expr, table: str | None) -> bool:
        """Whether the domain has this value of every row of the table."""
        domain, lineage = self._definitions[scale.domain], self._ancestors(table, value)
        if lineage and value == Column(name="value", type="text"):
            origin = self._definitions[lineage[-1]]
            if isinstance(origin, t.Table) and origin.source == t.Ticks(scale=scale.name):
                return not any("value" in added_columns(step) for step in origin.steps)
        if not isinstance(domain, Categories):
            return isinstance(domain, Fixed) and value in domain.values
        sources = [Part(table=name, value=value) for name in lineage]
        return all(any(p in sources for p in ps) for ps in (domain.parts, domain.only) if ps)

    def _ancestors(self, name: str | None, value: Expr) -> list[str]:
        """The table, and those before it from which it has the value unchanged."""
        table = self._definitions.get(name or "")
        if not isinstance(table, t.Table):
            return []
        read = {column.name for column in columns_in(value)}
        changed = any(read & added_columns(step).keys() for step in table.steps)
        if changed or not isinstance(table.source, t.From):
            return [table.name]
        return [table.name, *self._ancestors(table.source.table, value)]

    def _may_be_missing(self, definition: t.Definition) -> bool:
        match definition:
            case t.Param(default=value) | t.Value(value=value):
                return not self.is_present(value, None)
            case t.Summary():
                return definition.measure.reducer not in _COUNTS
            case Scale():
                domain = self._definitions[definition.domain]
                stops = domain.values if isinstance(domain, Fixed) else ()
                return bool(self.suspects((*stops, *definition.range), definition.copies))
        return False

    def _study_table(self, table: t.Table) -> None:
        present: set[str] = set()
        match table.source:
            case t.From(table=name):
                present = set(self._present[name])
            case t.Union(tables=names) if names:
                present = set.intersection(*(self._present[name] for name in names))
            case t.Ticks():
                present = {"value", "index"}
        self._present[table.name] = present
        replaced: set[str] = set()
        for step in table.steps:
            added = set(added_columns(step))
            sure = self._present_after(step, table.name)
            replaced |= added & present - sure
            present -= added
            present |= sure
            self.computed_columns |= added
        # The table's own steps are judged by this too, so it must hold at every one of them.
        present -= replaced

    def _present_after(self, step: t.Step, table: str) -> set[str]:
        match step:
            case t.Derive(value=value) | t.Stack(value=value) | t.Pack(radius=value):
                sure = self.is_present(value, table) and not self._overwrites(step, value)
                return set(added_columns(step)) if sure else set()
            case t.Spread():
                sure = not self.suspects((step.place, step.size, *step.room), table)
                return {step.name} if sure else set()
            case t.Aggregate() | t.Window():
                return {m.name for m in step.measures if self._measure_is_present(m, step, table)}
            case t.Enumerate() | t.Expand() | t.Place():
                return set(added_columns(step))
        return set()

    def _overwrites(self, step: t.Step, value: Expr) -> bool:
        return any(column.name in added_columns(step) for column in columns_in(value))

    def _measure_is_present(self, measure: t.Measure, step: t.Step, table: str) -> bool:
        if measure.value is None or measure.reducer in _COUNTS:
            return True
        ends = (step.before, step.after) if isinstance(step, t.Window) else ()
        has_rows = all(end is None or end >= 0 for end in ends)
        enough = has_rows and measure.reducer not in ("stdev", "previous")
        return enough and self.is_present(measure.value, table)
