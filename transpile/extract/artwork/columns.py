"""Writes what differs among figures with as few columns as possible."""

from collections.abc import Sequence

import numpy as np

from transpile.extract.result import Cell
from transpile.spec import build
from transpile.spec import tree as s

PIXEL, FACTOR, DEGREE = 2, 3, 1
"""How many decimals are kept."""
_WITHIN = {PIXEL: 0.15, FACTOR: 0.003, DEGREE: 0.3}


def is_constant(values: Sequence[float], digits: int) -> bool:
    return max(values) - min(values) <= _WITHIN[digits]


def progression(values: Sequence[float], digits: int) -> s.Expr | None:
    """If they go in equal steps."""
    step = (values[-1] - values[0]) / (len(values) - 1)
    if not is_constant([value - step * at for at, value in enumerate(values)], digits):
        return None
    return linear(round(values[0], digits), round(step, digits), build.call("index"))


def linear(start: float, factor: float, term: s.Expr) -> s.Expr:
    if not start and factor != -1:
        return build.times(factor, term)
    return (build.minus if factor < 0 else build.plus)(start, build.times(abs(factor), term))


class Columns:
    """`taken` has the names in use, which tables that share a file have in common.

    Where a figure has several rows, what it has once is `grouped`, and read from the first.
    """

    def __init__(self, taken: set[str], *, grouped: bool = False) -> None:
        self.cells: dict[str, list[Cell]] = {}
        self._numbers: dict[str, Sequence[float]] = {}
        self._taken, self._grouped = taken, grouped

    def word(self, values: Sequence[str | None], wish: str) -> s.Expr:
        if len(set(values)) == 1:
            return build.lift(values[0])
        known = next((name for name, cells in self.cells.items() if cells == list(values)), None)
        return self._read(known or self.add(values, wish))

    def number(self, values: Sequence[float], wish: str, digits: int = PIXEL) -> s.Expr:
        """A constant, or by a column that they follow, or else by a new one."""
        if is_constant(values, digits):
            return build.number(round(values[0], digits) + 0.0)
        for name, known in self._numbers.items():
            if found := self._following(values, name, known, digits):
                return found
        sign = -1 if max(values) <= 0 else 1
        name = self.add([round(sign * value, digits) + 0.0 for value in values], wish)
        self._numbers[name] = [sign * value for value in values]
        return linear(0, sign, self._read(name))

    def add(self, cells: Sequence[Cell], wish: str) -> str:
        names = (wish, *(f"{wish}_{n}" for n in range(2, len(self._taken) + 3)))
        self._taken.add(name := next(name for name in names if name not in self._taken))
        self.cells[name] = list(cells)
        return name

    def _read(self, name: str) -> s.Expr:
        return build.call("first", build.name(name)) if self._grouped else build.name(name)

    def _following(
        self, values: Sequence[float], name: str, known: Sequence[float], digits: int
    ) -> s.Expr | None:
        own, other = np.array(values), np.array(known)
        lines = [(unit, np.mean(own - unit * other)) for unit in (1, -1)]
        lines.append((own @ other / (other @ other), 0))
        if len(set(other.round(2))) > 2:  # Any two points lie on a line.
            lines.append(tuple(np.polyfit(other, own, 1)))
        for slope, start in lines:
            factor, offset = float(f"{slope:.4g}"), round(float(start), digits) + 0.0
            if np.abs(offset + factor * other - own).max() <= _WITHIN[digits]:
                return linear(offset, factor, self._read(name))
        return None
