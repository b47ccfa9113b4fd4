"""The outlines of marks, as straight lines and cubic Bézier curves."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from transpile.ir.marks import STEP_SHARES, Curve

Point = tuple[float, float]


class Piece(NamedTuple):
    """An absolute path command: M and L have one point, C has three, and Z none."""

    command: str
    points: tuple[Point, ...] = ()


Outline = list[Piece]
_CLOSE = Piece("Z")
_BACKWARDS: dict[Curve, Curve] = {"step_before": "step_after", "step_after": "step_before"}


def polyline(points: Sequence[Point], *, closed: bool = False) -> Outline:
    pieces = [Piece("L" if i else "M", (point,)) for i, point in enumerate(points)]
    return [*pieces, _CLOSE] if closed else pieces


def rectangle(
    x: float, y: float, x2: float, y2: float, radius: float | Sequence[float] = 0
) -> Outline:
    """Four radii run clockwise from the top left."""
    (left, right), (top, bottom) = sorted((x, x2)), sorted((y, y2))
    radii = radius if isinstance(radius, Sequence) else [radius] * 4
    tl, tr, br, bl = (max(0, min(r, (right - left) / 2, (bottom - top) / 2)) for r in radii)
    if not (tl or tr or br or bl):
        return polyline([(left, top), (right, top), (right, bottom), (left, bottom)], closed=True)
    centres = [(right - tr, top + tr), (right - br, bottom - br), (left + bl, bottom - bl)]
    pieces: Outline = []
    for quarter, r in enumerate((tr, br, bl, tl)):
        centre = (*centres, (left + tl, top + tl))[quarter]
        pieces += _bend("L" if quarter else "M", centre, r, 90 * quarter, 90 * quarter + 90)
    return [*pieces, _CLOSE]


def sector(centre: Point, angles: Point, radii: Point) -> Outline:
    (start, end), (inner, outer) = sorted(angles), sorted(radii)
    whole = end - start >= 360 - 1e-9
    end = start + 360 if whole else end
    pieces = list(_bend("M", centre, outer, start, end))
    if inner > 0:
        pieces += [_CLOSE] * whole + list(_bend("M" if whole else "L", centre, inner, end, start))
    elif not whole:
        pieces.append(Piece("L", (centre,)))
    return [*pieces, _CLOSE]


def _bend(command: str, centre: Point, radius: float, start: float, end: float) -> Iterator[Piece]:
    """An arc of a circle, between angles in degrees clockwise from twelve o'clock."""

    def at(angle: float, ahead: float = 0) -> Point:
        sin, cos = math.sin(angle), math.cos(angle)
        return centre[0] + radius * (sin + ahead * cos), centre[1] - radius * (cos - ahead * sin)

    count = max(1, math.ceil(abs(end - start) / 45))
    angles = [math.radians(start + (end - start) * i / count) for i in range(count + 1)]
    yield Piece(command, (at(angles[0]),))
    for a, b in pairwise(angles):
        handle = 4 / 3 * math.tan((b - a) / 4)
        yield Piece("C", (at(a, handle), at(b, -handle), at(b)))


def line(points: Sequence[Point], curve: Curve, along: str, closed: bool) -> Outline:
    """d3's curve through two or more points."""
    if closed:
        if curve != "cardinal" or len(points) < 3:
            return polyline(points, closed=True)
        ring = [points[-1], *points, *points[:2]]
        tangents = [_half_way(a, b) for a, b in zip(ring, ring[2:], strict=False)]
        return [*_hermite(ring[1:-1], tangents), _CLOSE]
    if along == "y":
        flipped = line([(y, x) for x, y in points], curve, "x", closed)
        return [Piece(command, tuple((y, x) for x, y in spots)) for command, spots in flipped]
    if curve == "monotone":
        return _monotone([p for i, p in enumerate(points) if not i or p != points[i - 1]])
    if curve == "cardinal" and len(points) > 2:
        inner = [_half_way(a, b) for a, b in zip(points, points[2:], strict=False)]
        return _hermite(points, [(0, 0), *inner, (0, 0)])
    if curve not in (*STEP_SHARES, "bump"):
        return polyline(points)
    pieces = polyline(points[:1])
    for (x, y), (x2, y2) in pairwise(points):
        riser = x + (x2 - x) * STEP_SHARES.get(curve, 0.5)
        turns = ((riser, y), (riser, y2), (x2, y2))
        pieces += [Piece("C", turns)] if curve == "bump" else [Piece("L", (p,)) for p in turns]
    return pieces


def area(
    edge: Sequence[Point], base: Sequence[Point], curve: Curve, along: str, closed: bool
) -> Outline:
    out = line(edge, curve, along, closed)
    back = line(base[::-1], _BACKWARDS.get(curve, curve), along, closed)
    return out + back if closed else [*out, Piece("L", back[0].points), *back[1:], _CLOSE]


def _half_way(a: Point, b: Point) -> Point:
    return (b[0] - a[0]) / 2, (b[1] - a[1]) / 2


def _hermite(points: Sequence[Point], tangents: Sequence[Point]) -> Outline:
    pieces = polyline(points[:1])
    for (a, leaving), (b, arriving) in pairwise(zip(points, tangents, strict=True)):
        first = (a[0] + leaving[0] / 3, a[1] + leaving[1] / 3)
        pieces.append(Piece("C", (first, (b[0] - arriving[0] / 3, b[1] - arriving[1] / 3), b)))
    return pieces


def _monotone(points: Sequence[Point]) -> Outline:
    """Steffen, "A simple method for monotonic interpolation in one dimension"."""
    if len(points) < 3:
        return polyline(points)
    inner = list(map(_steffen_slope, points, points[1:], points[2:]))
    opening = _end_slope(points[0], points[1], inner[0])
    slopes = [opening, *inner, _end_slope(points[-2], points[-1], inner[-1])]
    pieces = polyline(points[:1])
    for (a, leaving), (b, arriving) in pairwise(zip(points, slopes, strict=True)):
        third = (b[0] - a[0]) / 3
        first, second = (a[0] + third, a[1] + third * leaving), (
            b[0] - third,
            b[1] - third * arriving,
        )
        pieces.append(Piece("C", (first, second, b)))
    return pieces


def _steffen_slope(a: Point, b: Point, c: Point) -> float:
    before, after = b[0] - a[0], c[0] - b[0]
    entering, leaving = _slope(b[1] - a[1], before, after), _slope(c[1] - b[1], after, before)
    weighted = entering * after + leaving * before
    if weighted == 0 or math.isnan(weighted):
        return 0.0
    parabola = _slope(weighted, before + after, 1)
    direction = (-1 if entering < 0 else 1) + (-1 if leaving < 0 else 1)
    return direction * min(abs(entering), abs(leaving), abs(parabola) / 2)


def _slope(rise: float, run: float, other_run: float) -> float:
    """A vertical step is infinitely steep, in the direction in which the line is travelling."""
    return rise / run if run else math.copysign(math.inf, rise * other_run)


def _end_slope(a: Point, b: Point, neighbour: float) -> float:
    return (3 * (b[1] - a[1]) / (b[0] - a[0]) - neighbour) / 2 if b[0] != a[0] else neighbour


def extreme_points(outline: Outline) -> Iterator[Point]:
    """Points on the outline, among them the furthest in each direction."""
    here = start = (0.0, 0.0)
    for command, points in outline:
        if command == "C":
            xs, ys = zip(here, *points, strict=True)
            yield from ((_bezier(xs, t), _bezier(ys, t)) for t in (*_turns(xs), *_turns(ys)))
        here = points[-1] if points else start
        start = here if command == "M" else start
        yield here


def _bezier(values: Sequence[float], t: float) -> float:
    a, b, c, d = values
    return (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d


def _turns(values: Sequence[float]) -> list[float]:
    a, b, c = (second - first for first, second in pairwise(values))
    square, half_linear = a - 2 * b + c, b - a
    discriminant = half_linear * half_linear - square * a
    if discriminant < 0:
        return []
    divisors = (-half_linear + sign * math.sqrt(discriminant) for sign in (1, -1))
    return [a / divisor for divisor in divisors if divisor and 0 < a / divisor < 1]
