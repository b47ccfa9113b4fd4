"""The definitions of a chart while it is being lowered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from transpile.core.diagnostics import Span
from transpile.ir import tables as t
from transpile.ir.build import number_of
from transpile.ir.expr import Call, Column, Const, Expr, Var
from transpile.ir.names import Names, identifier
from transpile.ir.schema import Schema, added_columns, schema_after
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
            wish = program.wishes[self.name][0]
            name = program.reserve(wish, f"{_ADJECTIVES.get(type(step), 'placed')}_{wish}")
            source = t.From(table=self.name)
            program.define(t.Table(name=name, source=source, steps=(step,), span=program.span))
            renewed = isinstance(step, t.Aggregate | t.Impute)
            renewed = renewed or any(column in self.schema for column in added_columns(step))
            lineage = frozenset({name}) if renewed else self.lineage | {name}
            rows = Rows(program, name, schema_after(self.schema, step), self._unique(step), lineage)
            program.derived[self.name, step] = program.tables[name] = rows
        return program.derived[self.name, step]

    def _unique(self, step: t.Step) -> frozenset[str] | None:
        if isinstance(step, t.Aggregate):
            return frozenset(key.name for key in step.keys)
        if self.unique is None or self.unique & added_columns(step).keys():
            return None
        if isinstance(step, t.Expand | t.Fold):
            return self.unique | {step.name if isinstance(step, t.Expand) else step.key}
        return self.unique

    def named(self, *wishes: str) -> "Rows":
        if self.name not in self.program.settled_names:
            self.program.wishes[self.name] = (*wishes, *self.program.wishes[self.name][1:])
            self.program.settled_names.add(self.name)
        return self

    def column(self, name: str) -> Column:
        return Column(name=name, type=self.schema[name])

    def fresh(self, wish: str, taken: Iterable[str] = ()) -> str:
        return Names([*self.schema, *self.program.key_names, *taken]).fresh(wish)

    def derive(self, wish: str, value: Expr) -> tuple["Rows", Column]:
        if isinstance(value, Column):
            return self, value
        name = self.fresh(wish)
        return self.then(t.Derive(name=name, value=value)), Column(name=name, type=value.type)

    def enumerate(self, keys: Keys, wish: str = "index") -> tuple["Rows", Column]:
        name = self.fresh(wish)
        return self.then(t.Enumerate(keys=keys, name=name)), Column(name=name)

    def expand(self, count: Expr, wish: str) -> tuple["Rows", Column]:
        name = self.fresh(wish)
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
        """`take` maps a wished-for name to a column of the other table."""
        names: list[str] = []
        for wish in take:
            names.append(self.fresh(wish, names))
        pairs = tuple(zip(names, take.values(), strict=True))
        rows = self.then(t.Join(table=other.name, on=tuple(on), take=pairs))
        return rows, [rows.column(name) for name in names]


def sort_key(value: Expr, descending: bool = False) -> t.SortKey:
    if isinstance(value, Call) and value.function == "neg":
        return t.SortKey(value=value.args[0], descending=not descending)
    return t.SortKey(value=value, descending=descending)


class Program:
    """Names here are provisional; `tidy` gives out the wished-for ones to what survives."""

    def __init__(self) -> None:
        self.definitions: dict[str, t.Definition] = {}
        self.wishes: dict[str, tuple[str, ...]] = {}
        self.settled_names: set[str] = set()
        self.tables: dict[str, Rows] = {}
        self.derived: dict[tuple[str, t.Step], Rows] = {}
        self.key_names: set[str] = set()
        self.span = Span()
        self._values: dict[object, Var] = {}
        self._defaults: dict[Var, Expr] = {}
        self.single = self.start("once", t.Single(), {})

    def reserve(self, *wishes: str) -> str:
        name = f"{identifier(wishes[0])}__{len(self.wishes)}"
        self.wishes[name] = wishes
        return name

    def define(self, definition: t.Definition) -> None:
        self.definitions[definition.name] = definition

    def start(self, wish: str, source: t.Source, schema: Schema) -> Rows:
        name = self.reserve(wish)
        self.define(t.Table(name=name, source=source, span=self.span))
        unique = frozenset[str]() if isinstance(source, t.Single) else None
        self.tables[name] = Rows(self, name, schema, unique, frozenset({name}))
        return self.tables[name]

    def union(self, wish: str, parts: Sequence[Rows], columns: Keys) -> Rows:
        if len(parts) == 1:
            return parts[0]
        source = t.Union(tables=tuple(part.name for part in parts), columns=columns)
        return self.start(wish, source, {column.name: column.type for column in columns})

    def new_key(self, wish: str) -> str:
        """A column name that no table has or will get."""
        used = {column for rows in self.tables.values() for column in rows.schema}
        name = Names(used | self.key_names).fresh(wish)
        self.key_names.add(name)
        return name

    def param(self, option: str, default: Expr) -> Var:
        name = self.reserve(option, f"{option}_option")
        self.define(t.Param(name=name, option=option, default=default, span=self.span))
        return Var(name=name, type=default.type)

    def value(self, wish: str, value: Expr) -> Expr:
        if isinstance(value, Const | Var):
            return value
        if value not in self._values:
            name = self.reserve(wish)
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
                if isinstance(definition, t.Param):
                    known[part] = definition.default
                elif isinstance(definition, t.Value):
                    if part not in self._defaults:
                        self._defaults[part] = self.with_defaults(definition.value)
                    known[part] = self._defaults[part]
        return substitute(expr, known) if known else expr

    def estimate(self, expr: Expr, otherwise: float = 0.0) -> float:
        """A length's value under the default options, if no row has a say in it."""
        value = number_of(self.with_defaults(expr))
        return otherwise if value is None else value
