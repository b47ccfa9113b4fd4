"""A table in memory. It is held by column, and a column is computed when it is first read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Self

from transpile.ir.base import MISSING_TEXT, ValueType
from transpile.ir.expr import Column

Cells = list[Any]
Key = tuple[Any, ...]
Row = Mapping[str, Any]

_MISSING: dict[ValueType, Any] = {"text": MISSING_TEXT, "bool": False, "list": ()}


def missing(kind: ValueType) -> Any:
    return _MISSING.get(kind)


def _once(compute: Callable[[], Cells]) -> Callable[[], Cells]:
    """As `functools.cache`, which takes longer to set up than a short column takes to compute."""
    known: list[Cells] = []

    def cells() -> Cells:
        if not known:
            known.append(compute())
        return known[0]

    return cells


class Rows:
    def __init__(self, size: int, columns: Mapping[str, Callable[[], Cells]] | None = None) -> None:
        self.size = size
        self._columns = dict(columns or {})

    @classmethod
    def of(cls, row: Row | None) -> Self:
        return cls(1, {name: partial(list, [cell]) for name, cell in (row or {}).items()})

    @property
    def names(self) -> list[str]:
        return list(self._columns)

    def __getitem__(self, name: str) -> Cells:
        return self._columns[name]()

    def adding(self, name: str, compute: Callable[[], Cells]) -> "Rows":
        return Rows(self.size, {**self._columns, name: _once(compute)})

    def take(self, positions: Sequence[int], names: Iterable[str] | None = None) -> "Rows":
        def cells(name: str) -> Cells:
            return list(map(self[name].__getitem__, positions))

        kept = self._columns if names is None else names
        return Rows(len(positions), {name: _once(partial(cells, name)) for name in kept})

    def row(self, position: int) -> dict[str, Any]:
        return {name: cells()[position] for name, cells in self._columns.items()}

    def keys(self, columns: Sequence[Column]) -> list[Key]:
        if not columns:
            return [()] * self.size
        return list(zip(*(self[column.name] for column in columns), strict=True))

    def groups(self, columns: Sequence[Column]) -> dict[Key, list[int]]:
        """The positions of each group's rows, in order of first appearance."""
        if not columns:
            return {(): list(range(self.size))} if self.size else {}
        groups: dict[Key, list[int]] = {}
        for position, key in enumerate(self.keys(columns)):
            if key in groups:
                groups[key].append(position)
            else:
                groups[key] = [position]
        return groups
