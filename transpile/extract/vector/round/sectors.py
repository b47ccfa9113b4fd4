"""Recognises sectors of a circle or a ring, whether filled outlines or thick strokes."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle, pairwise

from transpile.extract.shapes import Paint, Point, Run
from transpile.extract.vector.curves import edges_of
from transpile.extract.vector.forms import Piece, area_of
from transpile.extract.vector.round.circles import (
    bearing,
    centre_of,
    circle_of,
    distinct,
    extent,
    signed,
    towards,
)

FAINT = 0.03
"""An opacity below which a shape is only there to be pointed at."""
_SHARP = math.radians(25)
_WIDEST_CHORD = 46
_MOST_DASHES = 4


@dataclass(frozen=True, eq=False)
class Sector:
    """`piece` has the paint as a fill, and `source` is what was drawn.

    The rim of one that is not `arced` is a single straight edge.
    """

    piece: Piece
    source: Piece
    centre: Point
    inner: float
    outer: float
    start: float
    sweep: float
    arced: bool = True

    @property
    def middle(self) -> float:
        return (self.start + self.sweep / 2) % 360

    @property
    def area(self) -> float:
        return math.radians(self.sweep) * (self.outer**2 - self.inner**2) / 2

    @property
    def tip(self) -> Point:
        return towards(self.centre, self.middle, self.outer)

    def faces(self, point: Point) -> bool:
        return (bearing(self.centre, point) - self.start) % 360 <= self.sweep

    def holds(self, point: Point) -> bool:
        return self.faces(point) and self.inner <= math.dist(self.centre, point) <= self.outer


def is_solid(piece: Piece) -> bool:
    return piece.filled and piece.paint.fill_opacity > FAINT


def outline_of(piece: Piece) -> Run | None:
    """That of a filled piece, if it has just one."""
    runs = [run for run in piece.runs if len(run.segments) > 1]
    return runs[0] if len(runs) == 1 and is_solid(piece) else None


def sector_about(piece: Piece, centre: Point) -> Sector | None:
    """Its corners may be rounded, and its sides set in to leave a gap."""
    if not (run := outline_of(piece)) or len(points := distinct(run.points)) < 3:
        return None
    radii = [math.dist(centre, point) for point in points]
    inner, outer = min(radii), max(radii)
    slack = min(0.012 * outer + 0.3, (outer - inner) / 2 + 0.02)
    if outer < 0.1:
        return None
    angles = [bearing(centre, point) for point in points]
    steps = [
        abs(signed(angles[n] - angles[n - 1]))
        for n in range(len(points))
        if min(radii[n], radii[n - 1]) >= outer - slack
    ]
    rim = [step for step in steps if step < _WIDEST_CHORD]
    if not rim:
        return None
    far = (
        a for a, radius in zip(angles, radii, strict=True) if radius > (inner + outer) / 2 - 0.02
    )
    start, sweep = extent(far)
    found = Sector(piece, piece, centre, inner, outer, start, sweep, len(rim) > 2)
    if 180 < sweep < 350 and outer - inner < 0.012 * outer and area_of(points) > outer**2:
        # An arc closed by its chord, which the other slices cover.
        return replace(found, inner=0)
    corners = math.radians(sweep - sum(rim)) * outer
    if sum(rim) < 0.6 * sweep and corners > min(outer - inner, 0.25 * outer):
        return None
    lacking = found.area - area_of(points)
    allowed = 0.12 * found.area + min(0.04 * outer * (outer - inner), 0.4 * found.area) + 1
    return found if -0.06 * found.area - 1 < lacking < allowed else None


def own_sector(piece: Piece) -> Sector | None:
    """The piece as a sector about whichever centre its own rim and sides suggest."""
    if not (run := outline_of(piece)):
        return None
    size = piece.box.width + piece.box.height
    near = (c for c in _centres(run) if c and math.dist(c, piece.box.centre) < 12 * size)
    fits = [found for centre in near if (found := sector_about(piece, centre))]

    def misfit(found: Sector) -> float:
        radii = (math.dist(found.centre, point) for point in run.points)
        rim = [found.outer - radius for radius in radii if radius > 0.985 * found.outer]
        unlike = abs(1 - area_of(run.points) / found.area)
        return sorted(rim)[len(rim) // 2] + unlike + (not found.arced)

    return min((found for found in fits if found.area > 0), key=misfit, default=None)


def _centres(run: Run) -> Iterator[Point | None]:
    edges = edges_of(replace(run, closed=True))
    edges.sort(key=lambda edge: -math.dist(edge[0], edge[1][-1]))
    sides = [(start, part[0]) for start, part in edges if len(part) == 1][:3]
    yield from (_crossing(sides[n - 1], side) for n, side in enumerate(sides))
    curves = [Run(start, (part,)).points for start, part in edges if len(part) > 1]
    stretches = sorted(_smooth_stretches(distinct(run.points)), key=len, reverse=True)
    yield from map(centre_of, stretches[:2] + curves[:2] + [run.points] * run.curved)


def _smooth_stretches(points: list[Point]) -> Iterator[list[Point]]:
    loop = [complex(*point) for point in points]
    steps = [b - a for a, b in pairwise([*loop, loop[0]])]
    bends = [
        n
        for n, step in enumerate(steps)
        if not step or not steps[n - 1] or abs(cmath.phase(step / steps[n - 1])) > _SHARP
    ]
    for first, last in pairwise([*bends, *(bend + len(points) for bend in bends[:1])]):
        if last - first > 1:
            yield (points + points)[first : last + 1]


def _crossing(first: tuple[Point, Point], second: tuple[Point, Point]) -> Point | None:
    a, b, c, d = (complex(*point) for point in (*first, *second))
    across = ((b - a).conjugate() * (d - c)).imag
    if abs(across) <= 0.005 * abs(b - a) * abs(d - c):
        return None
    meeting = a + (b - a) * ((c - a).conjugate() * (d - c)).imag / across
    return meeting.real, meeting.imag


def stroked_sectors(piece: Piece) -> list[Sector]:
    """What a thick pen leaves along an arc: one sector, or one for each dash."""
    paint, half = piece.paint, piece.paint.stroke_width / 2
    if not paint.stroke or paint.stroke_opacity <= FAINT or half < 2 or len(piece.runs) > 1:
        return []
    if not (circle := circle_of(piece.runs[0])) or half < 0.035 * circle[1]:
        return []
    centre, radius, turn = circle
    solid = Paint(fill=paint.stroke, fill_opacity=paint.stroke_opacity)
    filled = replace(piece, shape=replace(piece.shape, paint=solid), form="region", symbol="")
    first = bearing(centre, piece.runs[0].start)
    length = math.radians(abs(turn)) * radius
    inked = list(_inked(paint, length))
    if abs(turn) > 359 and len(inked) > 1 and inked[-1][1] - inked[0][0] > 0.998 * length:
        inked = [*inked[1:-1], (inked[-1][0], length + inked[0][1])]
    sectors = []
    for stretch in inked:
        low, high = sorted(first + math.copysign(math.degrees(at / radius), turn) for at in stretch)
        band = max(radius - half, 0), radius + half
        sectors.append(Sector(filled, piece, centre, *band, low % 360, min(high - low, 360)))
    return sectors if len(sectors) <= _MOST_DASHES else []


def _inked(paint: Paint, length: float) -> Iterator[tuple[float, float]]:
    pattern = paint.dash * 2 if len(paint.dash) % 2 else paint.dash
    if sum(pattern) < length / 50:
        yield from [(0, length)] * (not pattern)
        return
    at = -(paint.dash_offset % sum(pattern))
    for dash, gap in cycle(zip(pattern[::2], pattern[1::2], strict=True)):
        if at >= length:
            return
        if min(at + dash, length) - max(at, 0) > length / 2000:
            yield max(at, 0), min(at + dash, length)
        at += dash + gap


def whole_sector(piece: Piece) -> Sector | None:
    """A filled disc or ring."""
    circles = [circle_of(run) for run in piece.runs[:3]] if is_solid(piece) else []
    whole = [circle for circle in circles if circle and abs(circle[2]) > 350]
    if not whole or len(whole) != len(piece.runs):
        return None
    radii = sorted(radius for _, radius, _ in whole)
    return Sector(piece, piece, whole[0][0], radii[0] * (len(whole) > 1), radii[-1], 0, 360)
