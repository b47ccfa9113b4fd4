"""Traces a mark's values and rows back to the user's."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from transpile.core.classes import dataclass
from transpile.evaluate import Evaluator
from transpile.evaluate.rows import Rows
from transpile.ir import tables as t
from transpile.ir.expr import Column, Const, Expr
from transpile.ir.schema import added_columns
from transpile.ir.walk import columns_in, descendants, references


@dataclass(frozen=True)
class Stage:
    """The `rows` after a `step` of a table, or those of its source."""

    step: t.Step | t.Source
    rows: Rows


History = Sequence[Stage]
"""From a source to some table's rows."""


class Origins:
    def __init__(self, definitions: Mapping[str, t.Definition], evaluator: Evaluator) -> None:
        self.definitions, self.evaluator = definitions, evaluator

    def history(self, name: str) -> list[Stage]:
        table = self.definitions[name]
        assert isinstance(table, t.Table)
        steps: list[t.Step | t.Source] = [table.source, *table.steps]
        pairs = zip(steps, self.evaluator.stages(name), strict=True)
        stages = [Stage(step, rows) for step, rows in pairs]
        if isinstance(table.source, t.From):
            return [*self.history(table.source.table), *stages[1:]]
        return stages

    def headers(self, value: Expr, history: History) -> list[str]:
        """The user's columns from which a value is computed."""
        parts = self._makings(value, history)
        return list(dict.fromkeys(part.header for part in parts if isinstance(part, t.Field)))

    def is_missing_on_purpose(self, value: Expr, history: History) -> bool:
        """The spec says `none`, or asks for the neighbour of a first or last row."""
        return any(
            (isinstance(part, Const) and part.value is None)
            or (isinstance(part, t.Measure) and part.reducer == "previous")
            for part in self._makings(value, history)
        )

    def _makings(self, value: Expr, history: History) -> Iterator[object]:
        """The expressions, measures and fields that go into a value."""
        yield from descendants(value)
        names = {column.name for column in columns_in(value)}
        for stage in reversed(history):
            if isinstance(step := stage.step, t.Step):
                made = names & added_columns(step).keys()
                read = tuple(part for name in made for part in _read_for(name, step))
                yield from descendants(read)
                names = (names - made) | {column.name for column in columns_in(read)}
                if isinstance(step, t.Join):
                    for column in (column for name, column in step.take if name in made):
                        yield from self._makings(column, self.history(step.table))
            elif isinstance(step, t.Input):
                yield from (field for field in step.fields if field.name in names)
            elif isinstance(step, t.Union):
                for table in references(step):
                    for name in sorted(names):
                        yield from self._makings(Column(name=name), self.history(table))


def _read_for(name: str, step: t.Step) -> Sequence[Expr | t.Measure]:
    match step:
        case t.Derive():
            return [step.value]
        case t.Aggregate() | t.Window():
            return [measure for measure in step.measures if measure.name == name]
        case t.Stack() if name == step.end:
            return [step.value]
        case t.Fold() if name == step.value:
            return step.columns
    return []


def counted(positions: Sequence[int], history: History) -> str:
    """As in "3 of 50 rows": those that went into some of the last stage's."""
    rows, noun = history[-1].rows, "row"
    some, total = len(positions), rows.size
    for place in reversed(range(len(history))):
        step = history[place].step
        if isinstance(step, t.Expand | t.Fold | t.Impute):
            noun = "shape" if isinstance(step, t.Expand) else "value"
            break
        if isinstance(step, t.Aggregate):
            groups, before = set(rows.take(positions).keys(step.keys)), history[place - 1].rows
            # A later step may have replaced a key.
            if members := sum(map(groups.__contains__, before.keys(step.keys))):
                some, total = members, before.size
            break
    return f"{some:,} of {total:,} {noun}{'s' * (total != 1)} {'is' if some == 1 else 'are'}"


def listed(headers: Iterable[str], word: str = "and") -> str:
    return f" {word} ".join(f"`{header}`" for header in dict.fromkeys(headers))
