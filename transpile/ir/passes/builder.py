"""Adds definitions to a finished chart, for passes that rewrite one."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from transpile.ir import tables as t
from transpile.ir.base import ValueType
from transpile.ir.expr import TRUE, Column, Const, Expr, Scaled, ScaleInfo, Var
from transpile.ir.names import Names
from transpile.ir.nodes import Chart, Node
from transpile.ir.scales import Scale
from transpile.ir.schema import added_columns
from transpile.ir.walk import descendants, references

Keys = tuple[Column, ...]
T = TypeVar("T")


def same_keys(keys: Keys) -> tuple[tuple[Column, Column], ...]:
    return tuple((key, key) for key in keys)


class Builder:
    """New columns are called `wish__N`, which no other column is; a target may drop the suffix."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.definitions = {definition.name: definition for definition in chart.definitions}
        self.names = Names(self.definitions)
        steps = [s for d in chart.definitions if isinstance(d, t.Table) for s in d.steps]
        sources = [d.source for d in chart.definitions if isinstance(d, t.Table)]
        self._columns = {name for step in steps for name in added_columns(step)}
        self._columns |= {f.name for s in sources if isinstance(s, t.Input) for f in s.fields}
        self._known: dict[object, str] = {}
        self._made: dict[object, Any] = {}

    def once(self, key: object, make: Callable[[], T]) -> T:
        if key not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    def define(self, definition: t.Definition) -> str:
        self.definitions[definition.name] = definition
        return definition.name

    def column(self, preferred: str, kind: ValueType = "number") -> Column:
        stem, number = preferred.split("__")[0], len(self._columns)
        while f"{stem}__{number}" in self._columns:
            number += 1
        self._columns.add(f"{stem}__{number}")
        return Column(name=f"{stem}__{number}", type=kind)

    def table(self, preferred: str, source: t.Source, *steps: t.Step) -> str:
        if isinstance(source, t.From) and not steps:
            return source.table
        if (source, steps) not in self._known:
            table = t.Table(name=self.names.fresh(preferred), source=source, steps=steps)
            self._known[source, steps] = self.define(table)
        return self._known[source, steps]

    def value(self, preferred: str, value: Expr) -> Expr:
        if isinstance(value, Const | Var):
            return value
        if value not in self._known:
            self._known[value] = self.define(t.Value(name=self.names.fresh(preferred), value=value))
        return Var(name=self._known[value], type=value.type)

    def scale(self, name: str) -> Scale:
        scale = self.definitions[name]
        assert isinstance(scale, Scale)
        return scale

    def rows(self, table: str | None) -> "Rows":
        return Rows(self, t.From(table=table) if table else t.Single())

    def reads(self, value: object) -> list[Column]:
        """The columns that expressions need, with the keys of their per-copy scales."""
        found: dict[Column, None] = {}
        for part in descendants(value, into_nodes=False):
            if isinstance(part, Column):
                found[part] = None
            elif isinstance(part, Scaled | ScaleInfo):
                found.update(dict.fromkeys(self.scale(part.scale).keys))
        return list(found)

    def inherits(self, table: str, ancestor: str, columns: Iterable[Column]) -> bool:
        """Whether each row of `table` stems from one of `ancestor`, with these columns intact."""
        names = {column.name for column in columns}
        while table != ancestor:
            definition = self.definitions[table]
            if not isinstance(definition, t.Table) or not isinstance(definition.source, t.From):
                return False
            for step in definition.steps:
                if isinstance(step, t.Aggregate | t.Impute) or names & added_columns(step).keys():
                    return False
            table = definition.source.table
        return True

    def finish(self, children: Iterable[Node]) -> Chart:
        """The chart with these nodes. Unused definitions go, apart from Params and Inputs."""
        chart = self.chart.replace(definitions=(), children=tuple(children))
        ordered: dict[str, t.Definition] = {}

        def visit(name: str) -> None:
            if name not in ordered:
                for needed in references(self.definitions[name]):
                    visit(needed)
                ordered[name] = self.definitions[name]

        for name, definition in self.definitions.items():
            source = getattr(definition, "source", None)
            if isinstance(definition, t.Param) or isinstance(source, t.Input):
                visit(name)
        for name in references(chart):
            visit(name)
        return chart.replace(definitions=tuple(ordered.values()))


class Rows:
    """A table that is still gaining steps."""

    def __init__(self, builder: Builder, source: t.Source) -> None:
        self.builder = builder
        self.source = source
        self.steps: list[t.Step] = []

    def then(self, *steps: t.Step) -> "Rows":
        self.steps += [s for s in steps if not (isinstance(s, t.Filter) and s.test == TRUE)]
        return self

    def store(self, preferred: str, value: Expr) -> Column:
        column = self.builder.column(preferred, value.type)
        self.then(t.Derive(name=column.name, value=value))
        return column

    def let(self, preferred: str, value: Expr) -> Expr:
        """Names a value: as a column if it differs between rows, and else once for the chart."""
        if isinstance(value, Column):
            return value
        if self.builder.reads(value):
            return self.store(preferred, value)
        return self.builder.value(preferred, value)

    def enumerate(self, preferred: str, keys: Keys = ()) -> Column:
        column = self.builder.column(preferred)
        self.then(t.Enumerate(keys=keys, name=column.name))
        return column

    def window(
        self, keys: Keys, measure: t.Measure, before: int | None = None, after: int | None = None
    ) -> Column:
        column = self.builder.column(measure.name, measure.type)
        measures = (measure.replace(name=column.name),)
        self.then(t.Window(keys=keys, measures=measures, before=before, after=after))
        return column

    def join(self, table: str, on: Iterable[tuple[Column, Column]], *take: Column) -> list[Column]:
        columns = [self.builder.column(column.name, column.type) for column in take]
        pairs = tuple((new.name, old) for new, old in zip(columns, take, strict=True))
        self.then(t.Join(table=table, on=tuple(on), take=pairs))
        return columns

    def named(self, preferred: str) -> str:
        return self.builder.table(preferred, self.source, *self.steps)
