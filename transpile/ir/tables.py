"""Tables: a source, then steps from a closed set.

Rows are ordered, and a step keeps their order unless it says otherwise. Where a step has `keys`,
rows with equal values in those columns form a group, and missing equals missing.
"""

from typing import Literal

from transpile.core.diagnostics import Span
from transpile.ir.base import Model, ValueType
from transpile.ir.expr import Column, Expr, Scalar
from transpile.ir.foundation import Bulky, Private

Location = Private[Span]

Reducer = Literal[
    "count", "sum", "mean", "median", "quantile", "min", "max", "stdev", "distinct", "first", "last"
]


class Definition(Model):
    """Anything with a name. Names are lower-case ASCII identifiers, unique in their chart."""

    name: str
    span: Location = Span()


class Field(Model):
    """A column of the caller's rows, known there as `header`.

    Text cells are converted to `type`. Empty, null and unreadable cells are missing (MISSING_TEXT
    for text, false for bool). Dates are read as UTC by `date_format` if there is one and it
    matches, else as ISO 8601 (date alone, or with a time, and with or without a zone).

    With a `timezone`, an instant (a date with an offset, or a count from 1970) becomes what that
    zone's clocks show; embedded cells have done so. A `duration` is a number of milliseconds, which
    may be given as `26:04:00`.
    """

    name: str
    type: ValueType
    header: str
    date_format: str | None = None
    timezone: str | None = None
    duration: bool = False


class Source(Model):
    pass


class Input(Source):
    """Rows that the caller can replace, passing them under `label`, the spec's name for them.

    `cells` holds the embedded rows: one list a field, with None where a cell is missing (in text
    too). `size` is the number of rows. A bare list of rows replaces the chart's first Input.
    `blanks` are the words, such as NA, that stood for missing values there, outside text columns.
    """

    label: str
    fields: tuple[Field, ...]
    size: int
    cells: Bulky[tuple[list[Scalar], ...]]
    blanks: Private[tuple[str, ...]] = ()

    def inner_models(self) -> tuple[Model, ...]:
        return ()

    def __eq__(self, other: object) -> bool:
        """However their missing values were spelled."""
        return isinstance(other, Input) and all(
            getattr(self, part) == getattr(other, part)
            for part in ("label", "fields", "size", "cells")
        )

    def __hash__(self) -> int:
        return hash((self.label, self.fields))


class From(Source):
    table: str


class Single(Source):
    """One row with no columns."""


class Ticks(Source):
    """Columns `value` and `index` (from 0), and the scale's `keys` if it has any.

    The values are those of a discrete domain (`count` is None), or d3's `scale.ticks(count)`.
    """

    scale: str
    count: Expr | None = None


class Union(Source):
    """The `columns` of each of the tables, one table after another."""

    tables: tuple[str, ...]
    columns: tuple[Column, ...]


class Step(Model):
    pass


class Filter(Step):
    """If the spec did not ask for it, it drops the rows that `unplaced` values give no place."""

    test: Expr
    unplaced: tuple[Expr, ...] = ()


class Derive(Step):
    """Adds a column, or replaces the one of that name."""

    name: str
    value: Expr


class Measure(Model):
    """A reduction that skips missing numbers and dates.

    `count` has no value and counts rows. Of nothing, `sum` and `distinct` are 0 and the rest are
    missing, as is the `stdev` (n - 1) of one value. `quantile` is R-7, at `p`. `min` and `max`
    also take dates; `first`, `last` and `distinct` take any type. Only a Window has `previous`:
    the value in the row before, missing in the first.
    """

    name: str
    reducer: Reducer | Literal["previous"]
    value: Expr | None = None
    p: float | None = None

    @property
    def type(self) -> ValueType:
        keeps_type = self.reducer in ("min", "max", "first", "last", "previous")
        return self.value.type if keeps_type and self.value else "number"


class Aggregate(Step):
    """One row a group, in order of first appearance: its keys and measures. No rows give none."""

    keys: tuple[Column, ...]
    measures: tuple[Measure, ...]


class Window(Step):
    """Adds measures over `before` rows of the group, this row, and `after` more; None is all."""

    keys: tuple[Column, ...]
    measures: tuple[Measure, ...]
    before: int | None = None
    after: int | None = None


class Enumerate(Step):
    """Adds each row's position in its group, from 0."""

    keys: tuple[Column, ...]
    name: str


class Stack(Step):
    """Adds running totals of `value` within each group, before and after this row.

    Values below zero keep a total of their own. A missing value adds nothing, and its `start` and
    `end` are missing.
    """

    keys: tuple[Column, ...]
    value: Column
    start: str
    end: str


class Impute(Step):
    """Within each group, adds a row wherever a series lacks a value of `along` that another has.

    New rows come last, in any order. They hold the keys, `series` and `along`, and 0 for `value`;
    their other columns must not be read.
    """

    keys: tuple[Column, ...]
    series: tuple[Column, ...]
    along: Column
    value: Column


class Join(Step):
    """Adds columns from the first row of `table` that matches, or missing values if none does.

    `on` pairs a column here with one there (missing matches missing); with no pairs, the first row
    matches. `take` pairs a new name here with a column there.
    """

    table: str
    on: tuple[tuple[Column, Column], ...]
    take: tuple[tuple[str, Column], ...]


class Expand(Step):
    """Repeats each row ceil(count) times, numbered from 0 in `name`; not at all if missing."""

    count: Expr
    name: str


class Fold(Step):
    """Repeats each row once for each of `columns`, with its name in `key` and cell in `value`."""

    columns: tuple[Column, ...]
    key: str
    value: str


class SortKey(Model):
    value: Expr
    descending: bool = False


class Sort(Step):
    """Stable. Missing values come last in either direction; text compares by code point."""

    by: tuple[SortKey, ...]


class Limit(Step):
    """The first `count` rows."""

    count: Expr


class Pack(Step):
    """Adds the centres that d3.packSiblings gives each group's circles, taken in row order."""

    keys: tuple[Column, ...]
    radius: Column
    x: str
    y: str


class Place(Step):
    """Adds the moves that take each group's labels off one another and off the points they name.

    `label` has nine columns, never missing: the point's x, y and radius; the label's left, top,
    width and height; and the plot's width and height. See evaluate.labels for the order of tries.
    """

    keys: tuple[Column, ...]
    label: tuple[Column, ...]
    x: str
    y: str


class Spread(Step):
    """Adds where each of a group's labels lies once they no longer overlap along one axis.

    A label of `size` wants its middle at `place`. With a `lane`, its start and breadth on the other
    axis, it avoids only those that it overlaps there. Labels keep within the two ends of `room`.
    Rows come out sorted by `place`. See passes.expansion for the arithmetic.
    """

    keys: tuple[Column, ...]
    place: Expr
    size: Expr
    lane: tuple[Expr, ...]
    room: tuple[Expr, ...]
    name: str


class Table(Definition):
    source: Source
    steps: tuple[Step, ...] = ()


class Param(Definition):
    """An option of the generated function, called `option` there. `width` and `height` are two."""

    option: str
    default: Expr


class Value(Definition):
    """A name for an expression that mentions no column."""

    value: Expr


class Margin(Value):
    """From one `side` of the picture to the plot. It keeps its name even if it is a constant."""

    side: str


class Summary(Definition):
    """One measure of a whole table. Of no rows, `count` is 0 and a text is MISSING_TEXT."""

    table: str
    measure: Measure
