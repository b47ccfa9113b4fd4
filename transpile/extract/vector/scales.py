"""Writes an axis as `scale` and `axis` blocks. Domains follow the rows wherever they can."""

import math
from itertools import pairwise

from transpile.core.dates import moment
from transpile.evaluate.bounds import Bounds
from transpile.evaluate.ticks import linear_ticks, nice, time_ticks
from transpile.extract.result import Row
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.layers import keyword
from transpile.extract.vector.rulers import Ruler
from transpile.spec import build
from transpile.spec import tree as s

_TICK_SPACING = (80, 50)
_BAND_PADDING = 0.2
_CLOSE = 1.3


def _ends(axis: Axis, ruler: Ruler, box: Bounds) -> tuple[float, float]:
    low, high = sorted(map(ruler.value, box.span(axis.index)))
    near = [
        t for t in ruler.ticks if box[axis.index] - 3 < ruler.pixel(t) < box[axis.index + 2] + 3
    ]
    return min([low, *near]), max([high, *near])


def _usual_count(axis: Axis, box: Bounds) -> int:
    return max(round(box.size(axis.index) / _TICK_SPACING[axis.index]), 2)


def tick_count(axis: Axis, box: Bounds) -> int | None:
    """The count that gives ticks most like the source's; None if the default does as well."""
    ruler = axis.ruler
    if ruler is None or ruler.kind == "log" or not ruler.ticks:
        return None
    ends, usual = _ends(axis, ruler, box), _usual_count(axis, box)
    ticks = time_ticks if ruler.kind == "time" else linear_ticks
    wanted = abs(ruler.ticks[-1] - ruler.ticks[0]) / (len(ruler.ticks) - 1)

    def miss(count: int) -> tuple[float, bool, int]:
        steps = [b - a for a, b in pairwise(ticks(*ends, count))] or [math.inf]
        apart = round(abs(math.log(sum(steps) / len(steps) / wanted)), 1)
        return apart, count != usual, abs(count - len(ruler.ticks))

    best = min({usual, *range(2, 31)}, key=miss)
    return None if best == usual else best


def tick_option(axis: Axis, box: Bounds) -> list[s.Property]:
    """A count where one gives the source's ticks, so that they follow the rows; else their list."""
    ruler, count = axis.ruler, tick_count(axis, box)
    if ruler is None:
        return list(build.settings(ticks=axis.labelled)) if axis.labelled else []
    if ruler.kind != "log" and ruler.ticks:
        ticks = time_ticks if ruler.kind == "time" else linear_ticks
        low, high = (
            ruler.value(at) for at in (box[axis.index] - _CLOSE, box[axis.index + 2] + _CLOSE)
        )
        made = ticks(min(low, high), max(low, high), count or _usual_count(axis, box))
        if {f"{tick:.9g}" for tick in made} != {f"{tick:.9g}" for tick in ruler.ticks}:
            listed = sorted(ruler.ticks)
            days = [
                moment(at).isoformat()[:19].removesuffix("T00:00:00")
                for at in listed
                if ruler.kind == "time"
            ]
            return [build.setting("ticks", days or listed)]
    return list(build.settings(ticks=count)) if count else []


def scale_options(axis: Axis, box: Bounds, rows: list[Row]) -> list[s.Property]:
    if axis.ruler is None:
        return [*_padding(axis, box), *order_option(axis.names, axis.column, rows)]
    options = [keyword("type", "log")] * (axis.ruler.kind == "log")
    options += _domain(axis, axis.ruler, box)
    if (axis.ruler.slope > 0) == bool(axis.index):
        options.append(build.setting("reverse", True))
    return options


def order_option(names: list[str], column: str, rows: list[Row]) -> list[s.Property]:
    """What puts categories in this order, if the rows do not."""
    seen = list(dict.fromkeys(row[column] for row in rows if row.get(column) is not None))
    if seen == names:
        return []
    if len(seen) == len(names) and names == sorted(names):
        return [keyword("sort", "ascending")]
    return [build.setting("domain", names)]


def _padding(axis: Axis, box: Bounds) -> list[s.Property]:
    length = box.size(axis.index)
    step = axis.step or axis.band or length
    spare = (length - (axis.places[-1] - axis.places[0]) - (axis.band or 0)) / 2
    outer = max(round(spare / step, 2), 0)
    if axis.band is None:
        return [keyword("type", "point"), *build.settings(padding=outer) * (outer != 0.5)]
    inner = min(max(round(1 - axis.band / step, 2), 0), 1)
    if abs(inner - outer) * step < 1.5:
        return [] if inner == _BAND_PADDING else [build.setting("padding", inner)]
    return [build.setting("padding", [inner, outer])]


def _domain(axis: Axis, ruler: Ruler, box: Bounds) -> list[s.Property]:
    ends = _ends(axis, ruler, box)
    low, high = axis.extent or ends
    given = tick_option(axis, box)
    count = round(given and build.constant(given[0].value) or _usual_count(axis, box))
    linear = ruler.kind == "linear"

    def fits(*domain: float) -> bool:
        pairs = zip(domain, ends, strict=True)
        return all(abs(ruler.pixel(a) - ruler.pixel(b)) < _CLOSE for a, b in pairs)

    zero: list[s.Property] = []
    if (
        linear
        and not axis.from_zero
        and low > 0
        and abs(ruler.pixel(ends[0]) - ruler.zero) < _CLOSE
    ):
        low, zero = 0, [build.setting("zero", True)]
    if not axis.cut and low < high:
        if linear and fits(*nice(low, high, count)):
            return zero
        if fits(low, high):
            return [*zero, *build.settings(nice=False) * linear]
        if linear and (other := next((n for n in (10, 5, 20) if fits(*nice(low, high, n))), 0)):
            return [*zero, build.setting("nice", other)]
        if ruler.kind == "log" and fits(
            10 ** math.floor(math.log10(low)), 10 ** math.ceil(math.log10(high))
        ):
            return [build.setting("nice", True)]
        length = ruler.pixel(high) - ruler.pixel(low)
        # Rounded outwards, so that a tick at the very end is kept.
        below = math.ceil(1000 * (ruler.pixel(low) - ruler.pixel(ends[0])) / length - 0.05) / 1000
        above = math.ceil(1000 * (ruler.pixel(ends[1]) - ruler.pixel(high)) / length - 0.05) / 1000
        on_ticks = bool(ruler.ticks) and fits(min(ruler.ticks), max(ruler.ticks))
        if min(below, above) * abs(length) > -_CLOSE and max(below, above) < 0.3 and not on_ticks:
            even = abs(below - above) * abs(length) < _CLOSE
            shares = [0 if share * abs(length) < 0.5 else share for share in (below, above)]
            return [*zero, build.setting("extend", max(shares) if even else shares)]
    pixels = [ruler.pixel(end) for end in ends]
    if ruler.kind == "time":
        days = [moment(end).isoformat()[:19] for end in ruler.values(pixels)]
        return [build.setting("domain", [day.removesuffix("T00:00:00") for day in days])]
    return [build.setting("domain", _rounded_ends(ruler, pixels))]


def _rounded_ends(ruler: Ruler, pixels: list[float]) -> list[float]:
    """An end that is at a tick is that tick, which would else be lost."""
    ends = zip(ruler.coarse_values(pixels, 0.7), pixels, strict=True)
    return [next((t for t in ruler.ticks if abs(ruler.pixel(t) - at) < 2), end) for end, at in ends]
