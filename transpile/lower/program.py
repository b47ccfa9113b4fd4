"""The definitions of a chart while it is being lowered."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span, TooComplex, error
from transpile.ir import tables as t
from transpile.ir.build import number_of
from transpile.ir.expr import Call, Column, Const, Expr, Var
from transpile.ir.names import Names, identifier
from transpile.ir.schema import Schema, added_columns, schema_after, source_schema
from transpile.ir.walk import descendants, substitute

Keys = tuple[Column, ...]

_ADJECTIVES: dict[type[t.Step], str] = {
    t.Filter: "kept",
    t.Aggregate: "grouped",
    t.Stack: "stacked",
    t.Sort: "sorted",
    t.Expand: "repeated",
    t.Enumerate: "numbered",
}


@dataclass(frozen=True, eq=False)
class Rows:
    """A table. `unique` columns identify a row; the columns of `lineage` tables are still here."""

    program: "Program" = field(repr=False)
    name: str
    schema: Schema
    unique: frozenset[str] | None = None
    lineage: frozenset[str] = frozenset()

    def then(self, step: t.Step) -> "Rows":
        """Equal steps on one table give one table, so that marks share their work."""
        program = self.program
        if (self.name, step) not in program.derived:
            preferred = program.preferences[self.name][0]
            name = program.reserve(
                preferred, f"{_ADJECTIVES.get(type(step), 'placed')}_{preferred}"
            )
            source = t.From(table=self.name)
            program.define(t.Table(name=name, source=source, steps=(step,), span=program.span))
            renewed = isinstance(step, t.Aggregate | t.Impute)
            renewed = renewed or any(column in self.schema for column in added_columns(step))
            lineage = frozenset({name}) if renewed else self.lineage | {name}
            rows = Rows(
                program, name, schema_after(self.schema, step), self.unique_after(step), lineage
            )
            program.derived[self.name, step] = program.tables[name] = rows
        return program.derived[self.name, step]

    def unique_after(self, step: t.Step) -> frozenset[str] | None:
        if isinstance(step, t.Aggregate):
            return frozenset(key.name for key in step.keys)
        if self.unique is None or self.unique & added_columns(step).keys():
            return None
        if isinstance(step, t.Expand | t.Fold):
            return self.unique | {step.name if isinstance(step, t.Expand) else step.key}
        return self.unique

    def named(self, *preferences: str) -> "Rows":
        if self.name not in self.program.settled_names:
            self.program.preferences[self.name] = (
                *preferences,
                *self.program.preferences[self.name][1:],
            )
            self.program.settled_names.add(self.name)
        return self

    def column(self, name: str) -> Column:
        return Column(name=name, type=self.schema[name])

    def fresh(self, preferred: str, taken: Iterable[str] = ()) -> str:
        return Names([*self.schema, *self.program.key_names, *taken]).fresh(preferred)

    def derive(self, preferred: str, value: Expr) -> tuple["Rows", Column]:
        if isinstance(value, Column):
            return self, value
        name = self.fresh(preferred)
        return self.then(t.Derive(name=name, value=value)), Column(name=name, type=value.type)

    def enumerate(self, keys: Keys, preferred: str = "index") -> tuple["Rows", Column]:
        name = self.fresh(preferred)
        return self.then(t.Enumerate(keys=keys, name=name)), Column(name=name)

    def expand(self, count: Expr, preferred: str) -> tuple["Rows", Column]:
        name = self.fresh(preferred)
        return self.then(t.Expand(count=count, name=name)), Column(name=name)

    def sort(self, *values: Expr, descending: bool = False) -> "Rows":
        by = tuple(sort_key(value, descending) for value in dict.fromkeys(values))
        return self.then(t.Sort(by=by)) if by else self

    def window(
        self, keys: Keys, measure: t.Measure, before: int | None = None, after: int | None = None
    ) -> tuple["Rows", Column]:
        measure = measure.replace(name=self.fresh(measure.name))
        rows = self.then(t.Window(keys=keys, measures=(measure,), before=before, after=after))
        return rows, rows.column(measure.name)

    def aggregate(self, keys: Keys, measures: Sequence[t.Measure]) -> tuple["Rows", list[Column]]:
        names = Names([*(key.name for key in keys), *self.program.key_names])
        named = tuple(measure.replace(name=names.fresh(measure.name)) for measure in measures)
        rows = self.then(t.Aggregate(keys=keys, measures=named))
        return rows, [rows.column(measure.name) for measure in named]

    def join(
        self, other: "Rows", on: Iterable[tuple[Column, Column]], take: dict[str, Column]
    ) -> tuple["Rows", list[Column]]:
        """`take` maps a preferred name to a column of the other table."""
        names: list[str] = []
        for preferred in take:
            names.append(self.fresh(preferred, names))
        pairs = tuple(zip(names, take.values(), strict=True))
        rows = self.then(t.Join(table=other.name, on=tuple(on), take=pairs))
        return rows, [rows.column(name) for name in names]


def sort_key(value: Expr, descending: bool = False) -> t.SortKey:
    if isinstance(value, Call) and value.function == "neg":
        return t.SortKey(value=value.args[0], descending=not descending)
    return t.SortKey(value=value, descending=descending)


class Program:
    """Names here are provisional; `tidy` gives out the preferred ones to what survives."""

    def __init__(self) -> None:
        self.definitions: dict[str, t.Definition] = {}
        self.preferences: dict[str, tuple[str, ...]] = {}
        self.settled_names: set[str] = set()
        self.tables: dict[str, Rows] = {}
        self.derived: dict[tuple[str, t.Step], Rows] = {}
        self.key_names: set[str] = set()
        self.span = Span()
        self.assumed: dict[Var, Expr] = {}
        """What estimates take for values that are defined only later."""
        self._values: dict[object, Var] = {}
        self._defaults: dict[Var, Expr] = {}
        self.single = self.start("once", t.Single(), {})

    @contextmanager
    def locating_limits(self) -> Iterator[None]:
        try:
            yield
        except TooComplex as excess:
            raise error("limit", str(excess), self.span) from None

    def adopt(self, definition: t.Definition) -> None:
        """Takes over a definition of a View, under its name."""
        name = definition.name
        self.preferences[name] = (
            name,
            f"{name}_{'rows' if isinstance(definition, t.Table) else 2}",
        )
        self.settled_names.add(name)
        self.define(definition)
        if isinstance(definition, t.Summary):
            key = (definition.table, definition.measure.replace(name=""))
            self._values[key] = Var(name=name, type=definition.measure.type)
        if not isinstance(definition, t.Table):
            return
        source = definition.source
        rows = self.single if isinstance(source, t.Single) else None
        rows = self.tables[source.table] if isinstance(source, t.From) else rows
        rows = rows or Rows(self, name, source_schema(source, {}, {}))
        for step in definition.steps:
            rows = Rows(self, name, schema_after(rows.schema, step), rows.unique_after(step))
        self.tables[name] = Rows(self, name, rows.schema, rows.unique, frozenset({name}))

    def reserve(self, *preferences: str) -> str:
        name = f"{identifier(preferences[0])}__{len(self.preferences)}"
        self.preferences[name] = preferences
        return name

    def define(self, definition: t.Definition) -> None:
        self.definitions[definition.name] = definition

    def start(self, preferred: str, source: t.Source, schema: Schema) -> Rows:
        name = self.reserve(preferred)
        self.define(t.Table(name=name, source=source, span=self.span))
        unique = frozenset[str]() if isinstance(source, t.Single) else None
        self.tables[name] = Rows(self, name, schema, unique, frozenset({name}))
        return self.tables[name]

    def union(self, preferred: str, parts: Sequence[Rows], columns: Keys) -> Rows:
        if len(parts) == 1:
            return parts[0]
        source = t.Union(tables=tuple(part.name for part in parts), columns=columns)
        return self.start(preferred, source, {column.name: column.type for column in columns})

    def new_key(self, preferred: str) -> str:
        """A column name that no table has or will get."""
        used = {column for rows in self.tables.values() for column in rows.schema}
        name = Names(used | self.key_names).fresh(preferred)
        self.key_names.add(name)
        return name

    def param(self, option: str, default: Expr) -> Var:
        name = self.reserve(option, f"{option}_option")
        self.define(t.Param(name=name, option=option, default=default, span=self.span))
        return Var(name=name, type=default.type)

    def value(self, preferred: str, value: Expr) -> Expr:
        if isinstance(value, Const | Var):
            return value
        if value not in self._values:
            name = self.reserve(preferred)
            self.define(t.Value(name=name, value=value, span=self.span))
            self._values[value] = Var(name=name, type=value.type)
        return self._values[value]

    def summary(self, rows: Rows, measure: t.Measure) -> Var:
        key = (rows.name, measure.replace(name=""))
        if key not in self._values:
            name = self.reserve(measure.name)
            self.define(t.Summary(name=name, table=rows.name, measure=measure, span=self.span))
            self._values[key] = Var(name=name, type=measure.type)
        return self._values[key]

    def with_defaults(self, expr: Expr) -> Expr:
        """The expression as it is when the caller passes no options."""
        known: dict[Expr, Expr] = {}
        for part in descendants(expr):
            if isinstance(part, Var):
                definition = self.definitions.get(part.name)
                if part in self.assumed:
                    known[part] = self.assumed[part]
                elif isinstance(definition, t.Param):
                    known[part] = definition.default
                elif isinstance(definition, t.Value):
                    if part not in self._defaults:
                        self._defaults[part] = self.with_defaults(definition.value)
                    known[part] = self._defaults[part]
        return substitute(expr, known) if known else expr

    def fixed(self, value: Expr, user: str, span: Span, report: Report) -> Const:
        """The value under the default options. Later options cannot change it, and we say so."""
        for var in descendants(value):
            param = self.definitions.get(var.name) if isinstance(var, Var) else None
            if isinstance(param, t.Param):
                message = f"{user} is fixed when compiling, so the option `{param.option}` leaves"
                report.warn("frozen", message + " it alone; use `--set` instead", span)
        value = self.with_defaults(value)
        if not isinstance(value, Const):
            raise error("not-constant", f"{user} must be the same for all rows", span)
        return value

    def estimate(self, expr: Expr, otherwise: float = 0.0) -> float:
        """A length's value under the default options, if no row has a say in it."""
        value = number_of(self.with_defaults(expr))
        return otherwise if value is None else value
