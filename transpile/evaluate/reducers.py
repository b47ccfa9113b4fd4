"""Measures of a group of cells."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from transpile.evaluate.rows import Cells, missing
from transpile.ir.tables import Measure


def _total(values: Cells) -> float:
    """Added in order, as d3 does: the built-in `sum` rounds differently from Python 3.12 on."""
    return reduce(operator.add, values, 0.0)


def _quantile(values: Cells, p: float) -> float:
    return quantile_of_sorted(sorted(values), p)


def quantile_of_sorted(ordered: list[float], p: float) -> float:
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


def measure_of(measure: Measure, cells: Cells) -> Any:
    """For `count`, each cell is 1."""
    values = [cell for cell in cells if cell is not None]
    if not values:
        return settled(measure, None)
    if measure.reducer == "quantile":
        return settled(measure, _quantile(values, 0.5 if measure.p is None else measure.p))
    return settled(measure, _REDUCERS[measure.reducer](values))


def settled(measure: Measure, result: Any) -> Any:
    if result is None:
        return 0.0 if measure.reducer in _ZERO_OF_NOTHING else missing(measure.type)
    return None if isinstance(result, float) and not math.isfinite(result) else result
