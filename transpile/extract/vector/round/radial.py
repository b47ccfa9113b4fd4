"""The scale of the radius: from labels along a spoke, or from values written at the marks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from statistics import linear_regression, median

from transpile.extract.shapes import Point, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import grouped
from transpile.extract.vector.round.circles import bearing
from transpile.extract.vector.round.webs import Web
from transpile.extract.vector.rulers import Ruler

_MOST_TEXTS = 400
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Radial:
    """radius = `zero` + `slope` × the value, its root or its logarithm, by `kind`.

    `ticks` are labels along the direction `angle`. With none, and no `slope` from elsewhere, it is
    `relative`.
    """

    kind: str
    zero: float
    slope: float
    ticks: dict[Text, numbers.Number] = field(default_factory=dict)
    angle: float = 0
    relative: bool = False

    def radius(self, value: float) -> float:
        return self.zero + self.slope * _bent(self.kind, value)

    def value(self, radius: float) -> float:
        plain = (radius - self.zero) / self.slope
        if self.kind == "log":
            return float(10 ** min(plain, 300))
        return max(plain, 0) ** 2 if self.kind == "sqrt" else plain

    def values(self, radii: Sequence[float]) -> list[float]:
        """With no more digits than the picture has."""
        if self.kind != "sqrt":
            return Ruler(self.kind, self.zero, self.slope).values(radii)
        return [self.rounded(self.value(radius), max(radii), 0.1) for radius in radii]

    def rounded(self, value: float, radius: float, grain: float) -> float:
        """To what `grain` pixels stand for at a radius."""
        step = abs(self.value(radius + grain) - self.value(radius)) or 1
        return round(value, -math.floor(math.log10(step))) + 0.0


def _bent(kind: str, value: float) -> float:
    if kind == "log":
        return math.log10(value)
    return math.sqrt(max(value, 0)) if kind == "sqrt" else value


def _kinds(values: Sequence[float]) -> list[str]:
    return ["linear", *["sqrt"] * (min(values) >= 0), *["log"] * (min(values) > 0)]


def _numeric(texts: Sequence[Text]) -> dict[Text, numbers.Number]:
    found = {text: number for text in texts if (number := numbers.read(text.text, small=False))}
    return found if len(found) <= _MOST_TEXTS else {}


def labelled_scales(web: Web, texts: Sequence[Text], reach: float) -> list[Radial]:
    """One for each line of numbers that rise as a scale does; the longest first."""
    written = {
        text: number
        for text, number in _numeric(texts).items()
        if math.dist(text.box.centre, web.centre) < 2 * reach
    }
    fits = [
        fit
        for family in grouped(written, lambda text: round(text.size))
        for anchors in _anchors(family)
        for line in _lines(anchors)
        if (fit := _along({text: written[text] for text in line}, anchors, web, reach))
    ]
    scales: list[Radial] = []
    for fit in sorted(fits, key=lambda fit: (-len(fit.ticks), fit.kind != "linear")):
        if sum(text in other.ticks for other in scales for text in fit.ticks) < 2:
            scales.append(fit)
    return scales


def _anchors(texts: list[Text]) -> Iterator[dict[Text, complex]]:
    """Their own; but some tools align a label themselves, and then anchor it at its start."""
    yield {text: complex(*text.at) for text in texts}
    if all(text.align == "left" for text in texts):
        yield {text: complex(*text.box.centre) for text in texts}
        yield {text: complex(text.box.right, text.at[1]) for text in texts}


def _lines(anchors: dict[Text, complex]) -> list[tuple[Text, ...]]:
    """Texts whose anchors lie in line."""
    lines = []
    for origin in anchors.values():
        for way in sorted((at - origin for at in anchors.values()), key=abs)[1 : _NEIGHBOURS + 1]:
            if abs(way) > 2:
                places = ((text, (at - origin) * abs(way) / way) for text, at in anchors.items())
                lines.append(tuple(t for t, at in places if abs(at.imag) < 1.2 + abs(at.real) / 99))
    return list(dict.fromkeys(lines))


def _along(
    line: dict[Text, numbers.Number], anchors: dict[Text, complex], web: Web, reach: float
) -> Radial | None:
    """The scale that most of them fit. Labels stand a little aside, so rings say where it lies."""
    best = None
    ordered = sorted(line, key=lambda text: (line[text].value, text.order))
    for kind in _kinds([number.value for number in line.values()]):
        bent = {text: _bent(kind, line[text].value) for text in ordered}
        for low, high in combinations(ordered[:14], 2):
            if bent[high] <= bent[low] or abs(anchors[high] - anchors[low]) < 3:
                continue
            unit = (anchors[high] - anchors[low]) / (bent[high] - bent[low])
            origin = anchors[low] - unit * bent[low]
            ticks = [t for t in ordered if abs(origin + unit * bent[t] - anchors[t]) < 1.5]
            if len(ticks) > (len(best.ticks) if best else 1):
                angle = bearing((0, 0), (unit.real, unit.imag))
                found = Radial(kind, 0, abs(unit), {t: line[t] for t in ticks}, angle)
                best = _anchored(found, web, reach) or best
    return best


def _anchored(scale: Radial, web: Web, reach: float) -> Radial | None:
    way = complex(math.sin(math.radians(scale.angle)), -math.cos(math.radians(scale.angle)))
    places = [(complex(*t.box.centre) - complex(*web.centre)) / way for t in scale.ticks]
    bent = [_bent(scale.kind, number.value) for number in scale.ticks.values()]
    size = max(max(text.size, text.box.width / 1.5) for text in scale.ticks)
    if min(at.real for at in places) < -1.5 * size or places[-1].real > 1.6 * reach + size:
        return None
    zero = median(at.real - scale.slope * value for at, value in zip(places, bent, strict=True))
    levels = [0.0, *web.levels, *(spoke.radius for spoke in web.spokes[:1])]

    def on_rings(zero: float) -> list[tuple[float, float]]:
        pairs = ((value, level) for value in bent for level in levels)
        return [(v, level) for v, level in pairs if abs(zero + scale.slope * v - level) < 2]

    zeros = [0.0] + [level - scale.slope * value for level in levels for value in bent]
    near = [other for other in zeros if abs(other - zero) < 1.3 * size]
    if near:
        zero = max(near, key=lambda z: (len(dict(on_rings(z))), abs(z) < 2, -abs(z - zero)))
    ringed = dict(on_rings(zero))
    beside = abs(places[0].imag) < 2 * size
    if len(ringed) < len(bent) and (len(bent) < 3 or not beside and len(ringed) < 3):
        return None
    if len(bent) < 3 and not (beside and scale.kind == "linear"):
        return None
    slope = scale.slope
    if len(ringed) > 1:
        slope, zero = linear_regression(list(ringed), list(ringed.values()))
    return replace(scale, zero=zero if abs(zero) > 0.3 else 0, slope=slope) if slope > 0 else None


def written_values(
    points: Sequence[Point], centre: Point, texts: Sequence[Text]
) -> tuple[Radial, dict[int, Text]] | None:
    """If most points have their value by them: the scale, and the label at each place."""
    written = _numeric(texts)
    if len(written) < max(3, 0.6 * len(points)):
        return None
    radii = [math.dist(centre, point) for point in points]
    fits = []
    for pairs in _pairings(points, centre, list(written)):
        values = {place: written[text].value for place, text in pairs.items()}
        for kind in _kinds(list(values.values()) or [0])[:2]:
            known = [(_bent(kind, value), radii[place]) for place, value in values.items()][:60]
            slopes = [(b - d) / (a - c) for (a, b), (c, d) in combinations(known, 2) if a != c]
            if not slopes or (slope := median(slopes)) <= 0:
                continue
            zero = median(radius - slope * value for value, radius in known)
            scale = Radial(kind, zero if abs(zero) > 1 else 0, slope)
            slack = 1.5 + 0.01 * max(radii)
            fitting = [p for p in pairs if abs(scale.radius(values[p]) - radii[p]) < slack]
            fits.append((scale, {place: pairs[place] for place in fitting}))
    best = max(fits, key=lambda fit: len(fit[1]), default=None)
    return best if best and len(best[1]) >= max(3, 0.6 * len(points)) else None


def _pairings(
    points: Sequence[Point], centre: Point, texts: list[Text]
) -> Iterator[dict[int, Text]]:
    """Labels stand alike to their points: all moved the same way, or all outwards."""
    size = median(text.size for text in texts)
    spots = [complex(*point) for point in points]
    outwards = [(spot - complex(*centre)) / (abs(spot - complex(*centre)) or 1) for spot in spots]
    moves = [[way * size] * len(spots) for way in (0, -1j, -1.5j, 1j, 1.2, -1.2)]
    moves += [[way * size * times for way in outwards] for times in (1.2, 2.5, -1.2)]
    for move in moves:
        gaps = [
            (gap, place, text)
            for place, spot in enumerate(spots)
            for text in texts
            if (gap := abs(complex(*text.box.centre) - spot - move[place])) < 2 * size
        ]
        pairs: dict[int, Text] = {}
        for _, place, text in sorted(gaps, key=lambda item: item[:2]):
            if place not in pairs and text not in pairs.values():
                pairs[place] = text
        yield pairs
