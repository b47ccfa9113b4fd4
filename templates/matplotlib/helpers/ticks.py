"""Round values within a domain: the ones that d3 chooses."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd


def tick_step(low, high, count):
    """1, 2 or 5 times a power of ten, to cut a span into about `count` parts."""
    power = Fraction(10) ** math.floor(math.log10((high - low) / count))
    error = (high - low) / count / power
    step = power * (1, 2, 5, 10)[sum(error >= n**0.5 for n in (2, 10, 50))]
    too_wide = 0.5 <= count < 2 and float(math.ceil(low / step) * step) > high
    return tick_step(low, high, 2 * count) if too_wide else step


def linear_ticks(domain, count):
    low, high = min(domain), max(domain)
    if not (count > 0 and low < high):
        return [low] if count > 0 and low == high else []
    step = tick_step(low, high, count)
    near = [float(i * step) for i in range(int(low // step), int(high // step) + 2)]
    return [t for t in near if low <= t <= high][:: 1 if domain[0] == low else -1]


def nice(domain, count):
    """Widens a rising domain to whole steps, until the step stays the same."""
    # Rounding error must not add a step. A single tick may need the very end.
    slack = (domain[1] - domain[0]) / 1e9 * (count >= 2)
    low, high, previous = domain[0] + slack, domain[1] - slack, None
    for _ in range(10):
        if (step := tick_step(low, high, count)) == previous:
            return [low, high]
        (n, d), previous = step.as_integer_ratio(), step
        low, high = math.floor(low * d / n) * n / d, math.ceil(high * d / n) * n / d
    return [domain[0] + slack, domain[1] - slack]


def nice_ends(domain, count):
    """`nice` for any list of stops and any count."""
    start, *middle, end = domain
    if not (count > 0 and abs(end - start) > 0):
        return domain
    low, high = nice(sorted([start, end]), count)
    return [low, *middle, high] if start < end else [high, *middle, low]


def log_ticks(domain, count):
    low, high = min(domain), max(domain)
    if not low > 0:
        return []
    first, last = math.log10(low), math.log10(high)
    if last - first >= count:
        ticks = [10**power for power in linear_ticks([first, last], count)]
    else:
        powers = range(math.floor(first), math.ceil(last) + 1)
        near = [float(f"{digit}e{power}") for power in powers for digit in range(1, 10)]
        ticks = [tick for tick in near if low <= tick <= high]
        ticks = linear_ticks([low, high], count) if 2 * len(ticks) < count else ticks
    return ticks if domain[0] == low else ticks[::-1]


def time_step(seconds, count):
    """A NumPy unit of time, and how many of them lie between two ticks."""
    lengths = {"s": 1, "m": 60, "h": 3600, "D": 86400, "M": 2592000, "Y": 31536000}
    sizes = [(1, 5, 15, 30), (1, 5, 15, 30), (1, 3, 6, 12), (1, 2, 7), (1, 3), (1,)]
    if not 1 <= seconds / count < lengths["Y"]:
        unit, length = ("ms", 0.001) if seconds / count < 1 else ("Y", lengths["Y"])
        return unit, max(1, int(tick_step(0, seconds / length, count)))
    steps = [(u, n) for u, ns in zip(lengths, sizes, strict=True) for n in ns]
    return min(
        steps, key=lambda s: abs(math.log(lengths[s[0]] * s[1] * count / seconds))
    )


def time_ticks(domain, count):
    low, high = min(domain), max(domain)
    if not (count > 0 and low < high):
        return []
    unit, size = time_step((high - low).total_seconds(), count)
    first, last = (d.to_datetime64().astype(f"M8[{unit}]") for d in (low, high))
    near = np.arange(first, last + 1)
    phase = 1970 if unit == "Y" else 4 if size == 7 else 0  # Weeks start on Sunday.
    near = near[(near.astype("int64") + phase) % size == 0].astype("M8[ms]")
    ticks = [tick for tick in pd.to_datetime(near, utc=True) if tick >= low]
    return ticks if domain[0] == low else ticks[::-1]
