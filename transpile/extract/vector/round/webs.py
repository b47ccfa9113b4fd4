"""Finds the guides of a polar plot: rings, which may be polygons, and spokes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from transpile.extract.shapes import Point, Run
from transpile.extract.vector.forms import Piece, clusters
from transpile.extract.vector.round.circles import bearing, circle_of, distinct, signed
from transpile.extract.vector.round.sectors import FAINT, is_solid

_SMALLEST_WEB = 15
_MOST_CENTRES = 5
_MOST_SIDES = 60


@dataclass(frozen=True)
class Lattice:
    """`count` directions, evenly spaced from `start`, clockwise unless `way` is -1."""

    count: int
    start: float
    way: int = 1

    @property
    def step(self) -> float:
        return 360 / self.count

    def angle(self, place: int) -> float:
        return (self.start + self.way * place * self.step) % 360

    def place(self, angle: float) -> int:
        return round(self.way * (angle - self.start) / self.step) % self.count

    def miss(self, angle: float) -> float:
        return abs(signed(angle - self.angle(self.place(angle))))

    def following(self, places: Sequence[int]) -> "Lattice":
        """The same directions, in the order in which these were drawn, or else from the top."""
        for way in (1, -1):
            along = [way * (place - places[0]) % self.count for place in places]
            if along == sorted(along):
                return Lattice(self.count, self.angle(places[0]), self.way * way)
        return Lattice(self.count, min(map(self.angle, range(self.count)), key=_from_the_top))


def _from_the_top(angle: float) -> float:
    return (angle + 1) % 360


@dataclass(frozen=True)
class Guide:
    """A ring, with the `lattice` of its corners if it has any; or a spoke at an `angle`."""

    piece: Piece
    radius: float
    lattice: Lattice | None = None
    angle: float = 0


@dataclass
class Web:
    """`slack` is how exactly it was drawn, in pixels."""

    centre: Point
    rings: list[Guide] = field(default_factory=list)
    spokes: list[Guide] = field(default_factory=list)
    slack: float = 1.5

    @property
    def radius(self) -> float:
        return max((guide.radius for guide in self.rings or self.spokes), default=0)

    @property
    def levels(self) -> list[float]:
        groups = clusters(self.rings, lambda ring: ring.radius, 1)
        return [fmean(ring.radius for ring in group) for group in groups]

    @property
    def pieces(self) -> list[Piece]:
        return [guide.piece for guide in self.rings + self.spokes]

    def with_ticks(self, pieces: Sequence[Piece]) -> list[Piece]:
        """Its pieces, and the short strokes in its colours that mark places on them."""
        pens = {piece.paint.stroke for piece in self.pieces}
        return self.pieces + [
            piece
            for piece in pieces
            if not piece.filled and piece.paint.stroke in pens
            if all(math.dist(run.start, run.corners[-1]) < 12 for run in piece.runs)
            if math.dist(piece.box.centre, self.centre) < self.radius + 12
        ]

    @property
    def lattices(self) -> list[Lattice]:
        found = [ring.lattice for ring in self.rings if ring.lattice]
        angles = [
            group[0].angle for group in clusters(self.spokes, lambda s: (s.angle + 3) % 360, 2)
        ]
        if len(angles) > 2:
            lattice = Lattice(len(angles), angles[0])
            found += [lattice] * all(lattice.miss(angle) < 4 for angle in angles)
        return found


def is_seen(piece: Piece) -> bool:
    return is_solid(piece) or bool(piece.paint.stroke) and piece.paint.stroke_opacity > FAINT


def likely_centres(pieces: Sequence[Piece]) -> list[Point]:
    """Of large circles and regular polygons, and where lines meet."""
    votes: list[Point] = []
    for piece in pieces:
        if max(piece.box.width, piece.box.height) < _SMALLEST_WEB or not is_seen(piece):
            continue
        for run in piece.runs:
            if ends := _line(run):
                votes += [*ends, _mean(ends)]
            elif ring := _ring(piece, run):
                votes += [ring[0]] * 3
    cells = Counter((round(x / 2), round(y / 2)) for x, y in votes)
    return [
        _mean([vote for vote in votes if (round(vote[0] / 2), round(vote[1] / 2)) == cell])
        for cell, count in cells.most_common(_MOST_CENTRES)
        if count > 2
    ]


def find_web(centre: Point, pieces: Sequence[Piece]) -> Web:
    web = Web(centre)
    seen = [p for p in pieces if is_seen(p) and max(p.box.width, p.box.height) > 4]
    rings = [ring for p in seen if p.box.holds(centre) for run in p.runs if (ring := _ring(p, run))]
    size = max((guide.radius for _, guide, _ in rings), default=0)
    for middle, guide, error in rings:
        if math.dist(middle, centre) < 1.5 + min(3 * error, 0.04 * size) and size > _SMALLEST_WEB:
            web.rings.append(guide)
            web.slack = max(web.slack, 2.5 * error)
    pens = {ring.piece.paint for ring in web.rings}
    web.rings += [
        guide
        for middle, guide, _ in rings
        if guide not in web.rings
        and guide.piece.paint in pens
        and math.dist(middle, centre) < size / 8
    ]
    web.spokes = [spoke for piece in seen for spoke in _spokes(piece, web)]
    longest = max((spoke.radius for spoke in web.spokes), default=0)
    web.spokes = [spoke for spoke in web.spokes if spoke.radius > 0.7 * longest]
    for lattice in web.lattices[-1:]:
        web.rings += _strung(seen, web, lattice)
    return web


def _mean(points: Sequence[Point]) -> Point:
    return fmean(x for x, _ in points), fmean(y for _, y in points)


def _line(run: Run) -> tuple[Point, Point] | None:
    """The ends of one straight line, which may have short ticks or go back on itself."""
    if run.curved or not 0 < len(run.segments) < 4:
        return None
    ends = max(pairwise(run.corners), key=lambda pair: math.dist(*pair))
    return ends if all(min(math.dist(end, p) for end in ends) < 8 for p in run.corners) else None


def _ring(piece: Piece, run: Run) -> tuple[Point, Guide, float] | None:
    """Also its centre, and how far it is from regular."""
    if (circle := circle_of(run)) and abs(circle[2]) > 340:
        return circle[0], Guide(piece, circle[1]), 0
    corners = distinct(run.corners, 0.5)
    closes = run.closed or math.dist(run.start, run.corners[-1]) < 0.5
    if run.curved or not closes or not 2 < len(corners) <= _MOST_SIDES or piece.form == "box":
        return None
    centre = _mean(corners)
    radius = fmean(math.dist(centre, corner) for corner in corners)
    lattice = Lattice(len(corners), bearing(centre, corners[0]))
    error = max(
        abs(math.dist(centre, corner) - radius)
        + math.radians(lattice.miss(bearing(centre, corner))) * radius / 2
        for corner in corners
    )
    places = {lattice.place(bearing(centre, corner)) for corner in corners}
    regular = error < 0.05 * radius and len(places) == len(corners)
    return (centre, Guide(piece, radius, lattice), error) if regular else None


def _spokes(piece: Piece, web: Web) -> Iterator[Guide]:
    """A line through the centre is two."""
    for ends in filter(None, map(_line, piece.runs)):
        near, far = sorted(ends, key=lambda end: math.dist(end, web.centre))
        inner, outer = (math.dist(end, web.centre) for end in (near, far))
        angle = bearing(web.centre, far)
        apart = math.radians(bearing(web.centre, near) - angle)
        if outer < _SMALLEST_WEB or inner * abs(math.sin(apart)) > web.slack:
            continue
        if math.cos(apart) < 0 and abs(outer - inner) < web.slack:
            yield Guide(piece, inner, angle=(angle + 180) % 360)
        elif inner > (0.45 * outer if math.cos(apart) > 0 else web.slack):
            continue
        yield Guide(piece, outer, angle=angle)


def _strung(pieces: Sequence[Piece], web: Web, lattice: Lattice) -> list[Guide]:
    """Polygons whose sides were drawn one by one."""
    sides = []
    for piece in pieces:
        for ends in filter(None, map(_line, piece.runs)):
            a, b = (math.dist(end, web.centre) for end in ends)
            first, second = (bearing(web.centre, end) for end in ends)
            spans = abs(abs(signed(first - second)) - lattice.step) < 1
            if abs(a - b) < 1 and spans and lattice.miss(first) < 1:
                sides.append(Guide(piece, a, lattice))
    levels = clusters(sides, lambda side: side.radius, 1)
    return [side for level in levels if len(level) >= lattice.count for side in level]
