"""Round values within a domain: the ones that d3 chooses."""

import math
from bisect import bisect_right

from transpile.core import dates
from transpile.core.classes import dataclass
from transpile.core.numbers import round_half_up

_ROUND_FACTORS = ((math.sqrt(50), 10), (math.sqrt(10), 5), (math.sqrt(2), 2), (0.0, 1))
_NICE_ROUNDS = 10

_UNIT_LENGTHS = {**dates.LENGTHS, "month": 30 * dates.DAY, "year": 365 * dates.DAY}
_TIME_STEPS = [
    (unit, multiple)
    for unit, multiples in {
        "second": (1, 5, 15, 30),
        "minute": (1, 5, 15, 30),
        "hour": (1, 3, 6, 12),
        "day": (1, 2),
        "week": (1,),
        "month": (1, 3),
        "year": (1,),
    }.items()
    for multiple in multiples
]
_TIME_STEP_LENGTHS = [_UNIT_LENGTHS[unit] * multiple for unit, multiple in _TIME_STEPS]


@dataclass(frozen=True)
class _Step:
    """The fraction `size / parts`. One of the two is 1, which keeps multiples like 0.3 exact."""

    size: float
    parts: float

    def times(self, count: float) -> float:
        return count * self.size / self.parts

    def within(self, value: float) -> float:
        return value * self.parts / self.size

    def multiples(self, low: float, high: float) -> range:
        first, last = round_half_up(self.within(low)), round_half_up(self.within(high))
        return range(int(first) + (self.times(first) < low), int(last) + (self.times(last) <= high))


def _power_of_ten(exponent: int) -> float:
    return float(f"1e{exponent}")


def _round_step(low: float, high: float, count: float) -> _Step | None:
    """1, 2 or 5 times a power of ten, to cut the span into about `count` parts."""
    if count <= 0 or not 1e-300 < (rough := (high - low) / count) < 1e307:
        return None
    power = math.floor(math.log10(rough))
    factor = next(f for least, f in _ROUND_FACTORS if rough / _power_of_ten(power) >= least)
    if power < 0:
        step = _Step(1, _power_of_ten(-power) / factor)
    else:
        step = _Step(_power_of_ten(power) * factor, 1)
    if not step.multiples(low, high) and 0.5 <= count < 2:
        return _round_step(low, high, count * 2)
    return step


def linear_ticks(low: float, high: float, count: float) -> list[float]:
    if low == high:
        return [low] if count > 0 else []
    step = _round_step(low, high, count)
    return [step.times(i) for i in step.multiples(low, high)] if step else []


def nice(low: float, high: float, count: float) -> tuple[float, float]:
    """Widens to whole steps until the step stays the same; gives up if it never does."""
    start, end, previous = low, high, None
    for _ in range(_NICE_ROUNDS):
        step = _round_step(start, end, count)
        if step is None:
            break
        if step == previous:
            return start, end
        start = step.times(math.floor(step.within(start)))
        end, previous = step.times(math.ceil(step.within(end))), step
    return low, high


def log_ticks(low: float, high: float, count: float) -> list[float]:
    if low <= 0:
        return []
    first, last = math.log10(low), math.log10(high)
    if last - first >= count:
        powers = linear_ticks(first, last, min(last - first, count))
        return [_power_of_ten(int(power)) if power % 1 == 0 else 10**power for power in powers]
    candidates = (
        digit / _power_of_ten(-power) if power < 0 else digit * _power_of_ten(power)
        for power in range(math.floor(first), math.ceil(last) + 1)
        for digit in range(1, 10)
    )
    ticks = [tick for tick in candidates if low <= tick <= high]
    return linear_ticks(low, high, count) if len(ticks) * 2 < count else ticks


def time_ticks(low: float, high: float, count: float) -> list[float]:
    if count <= 0:
        return []
    low, high = float(int(low)), float(int(high))
    unit, multiple = _time_step(low, high, count)
    if unit == "year":
        years = range(dates.moment(low).year, dates.moment(high).year + 1)
        ticks = [dates.make_date(year, 1, 1) for year in years if year % multiple == 0]
    elif unit == "month":
        first, last = (12 * d.year + d.month - 1 for d in map(dates.moment, (low, high)))
        ticks = [dates.make_date(0, i + 1, 1) for i in range(first, last + 1) if i % multiple == 0]
    else:
        length = _UNIT_LENGTHS.get(unit, 1) * multiple
        start = dates.floor_date(low, unit) if unit == "week" else low - low % length
        ticks = [start + i * length for i in range(int((high - start) // length) + 1)]
    return [tick for tick in ticks if tick >= low]


def _time_step(low: float, high: float, count: float) -> tuple[str, int]:
    wanted = (high - low) / count
    place = bisect_right(_TIME_STEP_LENGTHS, wanted)
    if 0 < place < len(_TIME_STEPS):
        shorter, longer = _TIME_STEP_LENGTHS[place - 1 : place + 1]
        return _TIME_STEPS[place - 1 if wanted / shorter < longer / wanted else place]
    unit = "year" if place else "millisecond"
    length = _UNIT_LENGTHS.get(unit, 1)
    step = _round_step(low / length, high / length, count)
    return unit, max(1, int(step.times(1))) if step else 1
