"""Measures of a window that slides over a group, without going over its rows again for each."""

import math
import operator
from bisect import bisect_left, insort
from collections import Counter, deque
from collections.abc import Callable
from itertools import accumulate
from typing import Any, Protocol

from transpile.evaluate.reducers import measure_of, quantile_of_sorted, settled
from transpile.evaluate.rows import Cells, missing
from transpile.ir.tables import Measure

# A window up to this wide is reduced afresh for each row, and so rounds just as d3 does.
_NARROW = 32

Moments = tuple[int, float, float]  # Count, mean, and the sum of squared deviations.


def sliding(measure: Measure, cells: Cells, before: int | None, after: int | None) -> Cells:
    """The measure of each row's window."""
    size = len(cells)
    if measure.reducer == "previous":
        return [missing(measure.type), *cells[:-1]]
    if before is None and after is None:
        return [measure_of(measure, cells)] * size
    behind, ahead = (size if end is None else end for end in (before, after))
    ends = ((max(0, i - behind), min(size, max(0, i + ahead + 1))) for i in range(size))
    if behind + ahead < _NARROW:
        return [measure_of(measure, cells[start:stop]) for start, stop in ends]
    window, results = _window_for(measure), []
    left = entered = held = 0
    for start, stop in ends:
        for cell in cells[entered:stop]:
            if cell is not None:
                window.add(cell)
                held += 1
        for cell in cells[left : min(start, stop)]:
            if cell is not None:
                window.remove(cell)
                held -= 1
        left, entered = min(start, stop), stop
        results.append(settled(measure, window.result() if held else None))
    return results


class _Window(Protocol):
    """Values leave in the order in which they came."""

    def add(self, value: Any) -> None: ...

    def remove(self, value: Any) -> None: ...

    def result(self) -> Any: ...


class _Queue:
    """For an associative `combine`. It never subtracts, so a huge value leaves no trace behind."""

    def __init__(
        self,
        combine: Callable[[Any, Any], Any],
        start: Callable[[Any], Any] = lambda value: value,
        finish: Callable[[Any], Any] = lambda total: total,
    ) -> None:
        self._combine, self._start, self._finish = combine, start, finish
        self._older: list[Any] = []  # Totals from each value to the newest here; the oldest last.
        self._newer: deque[Any] = deque()
        self._newer_total: Any = None

    def add(self, value: Any) -> None:
        part = self._start(value)
        self._newer_total = self._combine(self._newer_total, part) if self._newer else part
        self._newer.appendleft(part)

    def remove(self, value: Any) -> None:
        if not self._older:
            self._older = list(accumulate(self._newer, lambda b, a: self._combine(a, b)))
            self._newer.clear()
        self._older.pop()

    def result(self) -> Any:
        if self._older and self._newer:
            return self._finish(self._combine(self._older[-1], self._newer_total))
        return self._finish(self._older[-1] if self._older else self._newer_total)


class _Quantile:
    def __init__(self, p: float) -> None:
        self._p = p
        self._ordered: list[float] = []

    def add(self, value: float) -> None:
        insort(self._ordered, value)

    def remove(self, value: float) -> None:
        del self._ordered[bisect_left(self._ordered, value)]

    def result(self) -> float:
        return quantile_of_sorted(self._ordered, self._p)


class _Distinct:
    def __init__(self) -> None:
        self._counts: Counter[Any] = Counter()

    def add(self, value: Any) -> None:
        self._counts[value] += 1

    def remove(self, value: Any) -> None:
        self._counts[value] -= 1
        if not self._counts[value]:
            del self._counts[value]

    def result(self) -> float:
        return float(len(self._counts))


def _pooled(a: Moments, b: Moments) -> Moments:
    """From "Updating Formulae and a Pairwise Algorithm for Computing Sample Variances"."""
    count, gap = a[0] + b[0], b[1] - a[1]
    return count, a[1] + gap * b[0] / count, a[2] + b[2] + gap * gap * a[0] * b[0] / count


def _stdev(moments: Moments) -> float | None:
    count, _, squares = moments
    return math.sqrt(squares / (count - 1)) if count > 1 else None


def _window_for(measure: Measure) -> _Window:
    match measure.reducer:
        case "median" | "quantile":
            return _Quantile(0.5 if measure.p is None else measure.p)
        case "distinct":
            return _Distinct()
        case "stdev":
            return _Queue(_pooled, lambda value: (1, value, 0.0), _stdev)
        case "mean":
            return _Queue(
                lambda a, b: (a[0] + b[0], a[1] + b[1]),
                lambda value: (value, 1),
                lambda total: total[0] / total[1],
            )
        case "min" | "max":
            return _Queue(min if measure.reducer == "min" else max)
        case "first":
            return _Queue(lambda earlier, later: earlier)
        case "last":
            return _Queue(lambda earlier, later: later)
    return _Queue(operator.add)
