"""Measures of a group of cells, and of a window that slides over one."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import accumulate
from typing import Any

from transpile.ir.evaluate.rows import Cells, missing
from transpile.ir.tables import Measure


def _total(values: Cells) -> float:
    """Added in order, as d3 does: the built-in `sum` rounds differently from Python 3.12 on."""
    return reduce(operator.add, values, 0.0)


def _quantile(values: Cells, p: float) -> float:
    ordered: list[float] = sorted(values)
    place = (len(ordered) - 1) * min(1, max(0, p))
    below, above = ordered[math.floor(place)], ordered[math.ceil(place)]
    return below + (above - below) * (place % 1)


def _stdev(values: Cells) -> float | None:
    if len(values) < 2:
        return None
    mean = _total(values) / len(values)
    return math.sqrt(_total([(v - mean) * (v - mean) for v in values]) / (len(values) - 1))


_REDUCERS: dict[str, Callable[[Cells], Any]] = {
    "count": lambda values: float(len(values)),
    "sum": _total,
    "distinct": lambda values: float(len(set(values))),
    "mean": lambda values: _total(values) / len(values),
    "median": lambda values: _quantile(values, 0.5),
    "min": min,
    "max": max,
    "stdev": _stdev,
    "first": operator.itemgetter(0),
    "last": operator.itemgetter(-1),
}
_ZERO_OF_NOTHING = ("count", "sum", "distinct")

# The measures that can be carried from one row to the next.
_CARRIED: dict[str, Callable[[Any, Any], Any]] = {
    "sum": operator.add,
    "mean": operator.add,
    "count": operator.add,
    "min": min,
    "max": max,
    "first": lambda earlier, later: earlier,
    "last": lambda earlier, later: later,
}


def measure_of(measure: Measure, cells: Cells) -> Any:
    """For `count`, each cell is 1."""
    values = [cell for cell in cells if cell is not None]
    if not values:
        return _settled(measure, None)
    if measure.reducer == "quantile":
        return _settled(measure, _quantile(values, 0.5 if measure.p is None else measure.p))
    return _settled(measure, _REDUCERS[measure.reducer](values))


def sliding(measure: Measure, cells: Cells, before: int | None, after: int | None) -> Cells:
    """The measure of each row's window."""
    size = len(cells)
    if measure.reducer == "previous":
        return [missing(measure.type), *cells[:-1]]
    if before is None and after is None:
        return [measure_of(measure, cells)] * size
    ahead = size if after is None else after
    if before is None and ahead >= 0 and measure.reducer in _CARRIED:
        running = _running(measure, cells)
        return [running[min(i + ahead, size - 1)] for i in range(size)]
    behind = size if before is None else before
    windows = (cells[max(0, i - behind) : max(0, i + ahead + 1)] for i in range(size))
    return [measure_of(measure, window) for window in windows]


def _running(measure: Measure, cells: Cells) -> Cells:
    combine = _CARRIED[measure.reducer]

    def carry(earlier: Any, later: Any) -> Any:
        return later if earlier is None else earlier if later is None else combine(earlier, later)

    results = list(accumulate(cells, carry))
    if measure.reducer == "mean":
        counts = accumulate(int(cell is not None) for cell in cells)
        results = [total / n if n else None for total, n in zip(results, counts, strict=True)]
    return [_settled(measure, result) for result in results]


def _settled(measure: Measure, result: Any) -> Any:
    if result is None:
        return 0.0 if measure.reducer in _ZERO_OF_NOTHING else missing(measure.type)
    return None if isinstance(result, float) and not math.isfinite(result) else result
