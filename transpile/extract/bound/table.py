"""The rows that a page has bound to its marks, and the fields that a mark's nodes can follow."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median

import numpy as np

from transpile.extract.bound import records as r
from transpile.extract.result import Cell, Row
from transpile.spec import build
from transpile.spec import tree as s

_REDUCERS = {"min": min, "max": max, "median": median, "mean": fmean, "sum": sum}
_LONGEST_NAME = 30


@dataclass(eq=False)
class Column:
    """One with no `name` gets it from its first use. The rows have those that are `kept`."""

    name: str | None
    cells: list[Cell]
    path: r.FieldPath = ()
    kept: bool = False


@dataclass(eq=False)
class Field:
    """A column, or an aggregate of one. It has one of its `cells` for each node of a mark."""

    column: Column
    cells: list[Cell]
    reducer: str | None = None

    @cached_property
    def numbers(self) -> np.ndarray:
        return r.numbers(self.cells)


class Table:
    def __init__(self, records: list[r.Record]) -> None:
        self.records, self.size = records, len(records)
        self.columns: list[Column] = []
        paths = dict.fromkeys(path for record in records for path in record)
        keys = {record.get((r.OUTER, n, "key")) for record in records for n in (0, 1)}
        stacked = any(r.CHOSEN in path for path in paths)
        for path in sorted(paths, key=r.closeness_to_source):
            if stacked and keys.intersection(path):  # The other series of a wide row.
                continue
            cells, name = [record.get(path) for record in records], r.name_of(path, records[0])
            is_own = bool(name) and r.is_of_row(path) or path[-1:] == (r.CHOSEN,)
            twins = [column for column in self.columns if column.cells == cells]
            is_copy = any(not is_own or twin.path[:-1] != path[:-1] for twin in twins)
            if not is_copy and any(cell is not None for cell in cells):
                self.columns.append(Column(name and self.free(name), cells, path, is_own))

    def free(self, name: str) -> str:
        while any(column.name == name for column in self.columns):
            name += "_"
        return name

    def add(self, name: str | None, cells: Sequence[Cell]) -> Column:
        self.columns.append(Column(name and self.free(name), list(cells)))
        return self.columns[-1]

    def name(self, column: Column, title: str = "") -> str:
        """Keeps the column. `title` is that of the axis that shows it."""
        if column.name is None:
            wish = "_".join(re.findall(r"[^\W_]+", re.sub(r"\(.*?\)", "", title).lower()))
            if not wish or len(wish) > _LONGEST_NAME or wish[0].isdigit():
                first = next(cell for cell in column.cells if cell is not None)
                words = "series" if column.path[:1] == (r.OUTER,) else "name"
                wish = {str: words, float: "value"}.get(type(first), "date")
            column.name = self.free(wish)
        column.kept = True
        return column.name

    def expression(self, field: Field, title: str = "") -> s.Expr:
        column = build.name(self.name(field.column, title))
        return build.call(field.reducer, column) if field.reducer else column

    def rows(self) -> list[Row]:
        kept = [column for column in self.columns if column.kept] or self.columns[:1]
        names = [self.name(column) for column in kept]
        return [
            dict(zip(names, row, strict=True)) for row in zip(*(c.cells for c in kept), strict=True)
        ]

    def overrides(self) -> tuple[s.Property, ...]:
        """Categories that look like numbers or dates stay text."""
        return tuple(
            build.setting(self.name(column), build.name("text"))
            for column in self.columns
            if column.kept and any(isinstance(cell, str) for cell in column.cells)
            if all(re.match(r"[-+.$]?\d|(true|false)$", str(c)) for c in column.cells if c)
        )

    def of_rows(self, places: Sequence[int]) -> list[Field]:
        return [Field(column, [column.cells[i] for i in places]) for column in self.columns]

    def of_groups(self, groups: Sequence[Sequence[int]]) -> list[Field]:
        """What each group's rows have in common, then their aggregates."""
        fields = [field for column in self.columns for field in _summaries(column, groups)]
        return sorted(fields, key=lambda field: bool(field.reducer))


def _summaries(column: Column, groups: Sequence[Sequence[int]]) -> Iterator[Field]:
    parts = [[column.cells[i] for i in group] for group in groups]
    if all(len(set(part)) == 1 for part in parts):
        yield Field(column, [part[0] for part in parts])
        return
    values = [[value for value in map(r.numeric, part) if value is not None] for part in parts]
    if all(values):
        for name, reduce in _REDUCERS.items():
            yield Field(column, [reduce(some) for some in values], name)  # type: ignore[operator]
        yield Field(column, [some[-1] for some in values], "last")
        yield Field(column, [some[0] for some in values], "first")
