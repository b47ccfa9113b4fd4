"""Lays out the data that expressions read as tidy tables.

A repeat whose data is read becomes an `each` over a table with one row an instance. Repeats that
hand data down to each other share the innermost one's table, which has a key column for each of
the outer ones. Which repeats those are is known only at the end, so a document is converted twice:
once to note what is read, and again after `settle`.
"""

import itertools
import json
from dataclasses import dataclass, field, replace
from typing import Any

from transpile.frontends.gdsl.expressions import number_in
from transpile.frontends.gdsl.flow import Datum, Level
from transpile.frontends.terms import Kind
from transpile.ir.names import Names, identifier, plural
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.spelling import RESERVED

Chain = tuple[Level, ...]
"""Nested repeats, from the outermost."""


@dataclass
class _Table:
    """`levels` are those that its rows run over; the last is the one with a row an instance."""

    name: str
    levels: Chain
    columns: dict[str, Datum] = field(default_factory=dict)


@dataclass(frozen=True)
class _Read:
    chain: Chain
    wishes: tuple[str, ...]
    cells: Datum


def as_cells(datum: Datum) -> tuple[Datum, Kind]:
    """The values as a column of one type."""
    datum = datum.mapped(
        lambda v: v if isinstance(v, str | bool) or number_in(v) is not None else None
    )
    present = [value for value in datum.values.values() if value is not None]
    if all(isinstance(value, bool) for value in present):
        return datum, "bool"
    if all(isinstance(value, str) for value in present):
        return datum, "text"
    if all(number_in(value) is not None or value == "" for value in present):
        return datum.mapped(number_in), "number"
    return datum.mapped(lambda v: v if isinstance(v, str | None) else json.dumps(v)), "text"


class Tables:
    def __init__(self) -> None:
        self._reads: list[_Read] = []
        self._answers: list[s.Expr] = []
        self._settled = False
        self._homes: dict[Level, _Table] = {}
        self._tables: list[_Table] = []
        self._params: dict[str, Datum] = {}
        self._keys: set[Level] = set()

    def read(self, chain: Chain, cells: Datum, *wishes: str) -> s.Expr:
        """The expression for `cells`, in a block that lies in, or is, the last of `chain`."""
        if self._settled:
            return self._answers.pop(0)
        self._reads.append(_Read(chain, wishes, cells))
        return b.name(wishes[0])

    def settle(self) -> None:
        self._settled = True
        driven = {level for read in self._reads for level in read.cells.levels}
        chains = [tuple(level for level in read.chain if level in driven) for read in self._reads]
        needs: dict[Chain, set[Level]] = {}
        for read, chain in zip(self._reads, chains, strict=True):
            if read.cells.levels:
                needs.setdefault(chain, {chain[-1]}).update(read.cells.levels)
        for chain in sorted(needs, key=len, reverse=True):
            self._house(chain, needs[chain])
        for table in self._tables:
            for level in table.levels[:-1]:
                self._homes.setdefault(level, table)
                self._keys.add(level)
        self._answers = [
            self._answer(r, chain) for r, chain in zip(self._reads, chains, strict=True)
        ]

    def _house(self, chain: Chain, needed: set[Level]) -> None:
        table = next((table for table in self._tables if needed <= set(table.levels)), None)
        if table is None:
            name = Names(table.name for table in self._tables).fresh(plural(chain[-1].noun))
            table = _Table(name, tuple(level for level in chain if level in needed))
            self._tables.append(table)
        self._homes[chain[-1]] = table

    def _answer(self, read: _Read, chain: Chain) -> s.Expr:
        if not read.cells.levels:
            return b.name(self._column(self._params, read))
        table = self._homes[chain[-1]]
        column = b.name(self._column(table.columns, read))
        return b.call("first", column) if chain[-1] in self._keys else column

    def _column(self, columns: dict[str, Datum], read: _Read) -> str:
        """A param would hide a column, and a key would filter one, so those names are unique."""
        for name, cells in columns.items():
            if cells == read.cells and name.startswith(identifier(read.wishes[0])):
                return name
        taken = {*RESERVED, *columns, *self._params, *(level.noun for level in self._keys)}
        if columns is self._params:
            taken |= {"width", "height", *(n for table in self._tables for n in table.columns)}
        name = Names(taken).fresh(*read.wishes)
        columns[name] = read.cells
        return name

    def copies(self, chain: Chain, *items: s.Item) -> s.Block:
        """The `repeat` or the `each` for the last of `chain`."""
        level = chain[-1]
        if (table := self._homes.get(level)) is None:
            return b.block("repeat", *items, subject=level.count, alias=level.name)
        around = [self._homes[outer] for outer in chain[:-1] if outer in self._homes]
        if table is not (around[-1] if around else self._tables[0]):
            items = (b.setting("from", b.name(table.name)), *items)
        key = b.name(level.noun) if level in self._keys else None
        return b.block("each", *items, subject=key, alias=level.name)

    def drives(self, level: Level) -> bool:
        return level in self._homes

    def definitions(self) -> list[s.Item]:
        params = [s.Param(name, b.lift(cell.values[()])) for name, cell in self._params.items()]
        return [*params, *map(self._data, self._tables)]

    def _data(self, table: _Table) -> s.Data:
        rows = []
        for places in itertools.product(*(range(level.count) for level in table.levels)):
            place = dict(zip(table.levels, places, strict=True))
            row: dict[str, Any] = {k.noun: str(place[k] + 1) for k in place if k in self._keys}
            for name, cells in table.columns.items():
                row[name] = cells.values[tuple(place[level] for level in cells.levels)]
            rows.append(row)
        # Keys are text so that a user's own rows can name their instances.
        texts = [name for name in rows[0] if any(_looks_typed(row[name]) for row in rows)]
        overrides = tuple(b.setting(name, b.name("text")) for name in texts)
        return replace(b.inline_table(table.name, rows), overrides=overrides)


def _looks_typed(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lstrip(" +-$.")[:1].isdigit()
