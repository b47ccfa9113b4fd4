"""What the `poly` and `loess` regressions mean."""

import math
from bisect import bisect_right
from collections.abc import Callable
from statistics import fmean, median

from transpile.ir.view.steps import LOESS_ROUNDS, LOESS_STEPS


def polynomial(
    xs: list[float], ys: list[float], order: int
) -> tuple[Callable[[float], float], float | None]:
    """The curve and its r2, from polynomials that are orthogonal over these places."""
    origin, terms = fmean(xs), list[tuple[float, float, float]]()
    before, now, last_norm, explained = [0.0] * len(xs), [1.0] * len(xs), 1.0, 0.0
    for degree in range(min(order + 1, len(set(xs)))):
        norm = sum(p * p for p in now)
        share = sum(p * y for p, y in zip(now, ys, strict=True)) / norm
        middle = sum((x - origin) * p * p for x, p in zip(xs, now, strict=True)) / norm
        terms.append((share, middle, norm / last_norm))
        explained += share * share * norm if degree else 0
        steps = zip(xs, now, before, strict=True)
        before, now = now, [(x - origin - middle) * p - norm / last_norm * q for x, p, q in steps]
        last_norm = norm

    def curve(x: float) -> float:
        total, earlier, p = 0.0, 0.0, 1.0
        for share, middle, growth in terms:
            total += share * p
            earlier, p = p, (x - origin - middle) * p - growth * earlier
        return total

    level = fmean(ys)
    return curve, explained / sum((y - level) ** 2 for y in ys) if len(set(ys)) > 1 else None


def loess(xs: list[float], ys: list[float], bandwidth: float) -> list[tuple[float, float]]:
    places = sorted(set(xs))
    stride = max(math.ceil((len(places) - 1) / LOESS_STEPS), 1)
    places = sorted({*places[::stride], places[-1]})
    count, trust = min(max(int(bandwidth * len(xs)), 2), len(xs)), [1.0] * len(xs)
    for _ in range(LOESS_ROUNDS):
        fits = [_local_fit([x - at for x in xs], ys, trust, count) for at in places]
        misses = [abs(y - _between(places, fits, x)) for x, y in zip(xs, ys, strict=True)]
        if (usual := median(misses)) < 1e-12:
            break
        trust = [max(max(1 - (miss / (6 * usual)) ** 2, 0) ** 2, 1e-12) for miss in misses]
    return list(zip(places, fits, strict=True))


def _local_fit(offsets: list[float], ys: list[float], trust: list[float], count: int) -> float:
    reach = sorted(map(abs, offsets))[count - 1]
    near = [
        (dx, y, weight * (1 - (abs(dx) / (reach or 1)) ** 3) ** 3)
        for dx, y, weight in zip(offsets, ys, trust, strict=True)
        if abs(dx) < reach or not dx
    ]
    total = sum(weight for _, _, weight in near)
    centre, level, square, product = (
        sum(weight * dx**i * y**j for dx, y, weight in near) / total
        for i, j in ((1, 0), (0, 1), (2, 0), (1, 1))
    )
    spread = square - centre * centre
    slope = (product - centre * level) / spread if spread > 1e-14 * reach * reach else 0
    return level - slope * centre


def _between(places: list[float], fits: list[float], x: float) -> float:
    low = bisect_right(places, x) - 1
    if places[low] == x:
        return fits[low]
    share = (x - places[low]) / (places[low + 1] - places[low])
    return fits[low] + share * (fits[low + 1] - fits[low])
