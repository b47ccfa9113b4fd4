"""Finds the series of a radar: outlines, or rounds of markers, with a point on every spoke."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from transpile.extract.shapes import Point, Run, Text
from transpile.extract.vector.forms import Piece, grouped
from transpile.extract.vector.legends import colour_distance
from transpile.extract.vector.round.circles import bearing, distinct, towards
from transpile.extract.vector.round.frames import spoke_labels
from transpile.extract.vector.round.sectors import is_solid
from transpile.extract.vector.round.webs import (
    Guide,
    Lattice,
    Web,
    find_web,
    is_seen,
    likely_centres,
)

_MOST_SPOKES = 120
_GREY = 40


@dataclass
class Outline:
    """One series, with its radius on each spoke. `places` is the order it was drawn in."""

    radii: list[float]
    places: list[int]
    strokes: list[Piece] = field(default_factory=list)
    dots: list[Piece] = field(default_factory=list)
    curved: bool = False
    closed: bool = True

    @property
    def pieces(self) -> list[Piece]:
        return self.strokes + self.dots

    @property
    def area(self) -> Piece | None:
        return next(filter(is_solid, self.strokes), None)

    @property
    def line(self) -> Piece | None:
        return next((piece for piece in self.strokes if piece.paint.stroke), None)

    @property
    def colour(self) -> str:
        stroke = self.line.paint.stroke if self.line else None
        if len(self.strokes) > 2 and self.dots:
            return self.dots[0].colour
        return stroke if stroke and stroke != "#ffffff" else self.pieces[0].colour


@dataclass
class Radar:
    web: Web
    lattice: Lattice
    outlines: list[Outline]


def find_radar(pieces: Sequence[Piece], texts: Sequence[Text]) -> Radar | None:
    found = (radar for centre in likely_centres(pieces) for radar in _about(centre, pieces))
    ranked = sorted(found, key=lambda r: (-r.lattice.count * len(r.outlines), -len(r.web.pieces)))
    return next((radar for radar in ranked if _is_convincing(radar, texts)), None)


def _is_convincing(radar: Radar, texts: Sequence[Text]) -> bool:
    """Artwork may have a ring or some rays, but hardly a grid, or names round it."""
    web, lattice = radar.web, radar.lattice
    radii = [radius for one in radar.outlines for radius in one.radii]
    if not 0.15 * web.radius < max(radii) < 1.3 * web.radius:
        return False
    rim = max(web.radius, *radii)
    named = len(spoke_labels(lattice, web.centre, [rim] * lattice.count, rim, texts)[0])
    fitted = any(other.count == lattice.count for other in web.lattices)
    varies = len({round(radius) for radius in radii}) > 2
    gridded = len(web.levels) > 1 and varies
    return named > 0.7 * lattice.count and (fitted or gridded) or fitted and gridded


def _about(centre: Point, pieces: Sequence[Piece]) -> Iterator[Radar]:
    web = find_web(centre, pieces)
    if not web.radius:
        return
    level = {ring.piece for ring in web.rings if ring.lattice and _is_series(ring, web)}
    web.rings = [ring for ring in web.rings if ring.piece not in level]
    guides, reach = set(web.pieces), 1.4 * web.radius
    free = [p for p in pieces if p not in guides and math.dist(p.box.centre, centre) < reach]
    free = list(filter(is_seen, free))
    lattices = (
        web.lattices
        + [
            Lattice(len(corners), bearing(centre, max(corners, key=lambda c: math.dist(c, centre))))
            for piece in free
            if piece.box.holds(centre, web.radius / 4) and piece.box.width > web.radius / 5
            for corners in [distinct(piece.runs[0].corners, 0.5)]
            if 2 < len(corners) <= _MOST_SPOKES
        ][:8]
    )
    for lattice in {(one.count, round(one.start % one.step)): one for one in lattices}.values():
        if outlines := _outlines(free, web, lattice):
            places = outlines[0].places
            if outlines[0].curved:
                # A closed spline may begin at any of its points.
                top = places.index(min(places, key=lambda n: (lattice.angle(n) + 1) % 360))
                places = places[top:] + places[:top]
            ordered = lattice.following(places)
            old = [lattice.place(ordered.angle(place)) for place in range(lattice.count)]
            turned = [replace(one, radii=[one.radii[place] for place in old]) for one in outlines]
            yield Radar(web, ordered, turned)


def _is_series(ring: Guide, web: Web) -> bool:
    """A regular polygon in a colour of its own has equal values."""
    colour = ring.piece.colour
    red, green, blue = bytes.fromhex(colour[1:7])
    others = [other for other in web.rings if abs(other.radius - ring.radius) > 1] + web.spokes
    shared = any(other.piece.colour == colour for other in others)
    return max(red, green, blue) - min(red, green, blue) > _GREY and not shared


def _outlines(pieces: list[Piece], web: Web, lattice: Lattice) -> list[Outline]:
    outlines: list[Outline] = []
    size = 0.2 * web.radius
    small = [p for p in pieces if max(p.box.width, p.box.height) < size and p.form != "line"]
    markers = [p for p in small if p.symbol or abs(p.box.width - p.box.height) < 0.2 * p.box.width]
    for piece in (piece for piece in pieces if piece not in markers and piece.symbol != "circle"):
        if found := _traced(piece, piece.runs[0], web, lattice):
            if twin := next((one for one in outlines if _coincide(one, found)), None):
                twin.strokes.append(piece)
            else:
                outlines.append(found)
    for one in outlines:
        for place, radius in enumerate(one.radii):
            corner = towards(web.centre, lattice.angle(place), radius)
            there = [dot for dot in markers if math.dist(dot.centre, corner) < web.slack + 1]
            if dot := min(there, key=lambda d: colour_distance(d.colour, one.colour), default=None):
                one.dots.append(dot)
                markers.remove(dot)
    for dots in grouped(markers, lambda dot: (dot.colour, dot.symbol)):
        if len(dots) == lattice.count and (
            found := _through([d.centre for d in dots], web, lattice)
        ):
            found.dots = dots
            found.strokes = [piece for piece in pieces if _links(piece, dots)]
            outlines.append(found)
    return outlines


def _coincide(first: Outline, second: Outline) -> bool:
    return all(abs(a - b) < 1 for a, b in zip(first.radii, second.radii, strict=True))


def _links(piece: Piece, dots: list[Piece]) -> bool:
    """Whether it is a line from one of them to another, or round them all."""
    points = piece.runs[0].points

    def touched(ends: list[Point]) -> int:
        return sum(any(dot.box.holds(end, dot.box.width / 4) for end in ends) for dot in dots)

    if len(points) == 2:
        return touched(points) == 2
    return piece not in dots and touched(points) == len(dots)


def _traced(piece: Piece, run: Run, web: Web, lattice: Lattice) -> Outline | None:
    corners = distinct(run.corners, 0.3)
    if len(corners) < 3 or not (found := _through(corners, web, lattice)):
        return None
    steps = {(b - a) % lattice.count for a, b in zip(found.places, found.places[1:], strict=False)}
    centred = len(found.places) < lattice.count
    if not (centred or steps in ({1}, {lattice.count - 1})):
        return None
    closed = run.closed or is_solid(piece) or math.dist(run.start, run.corners[-1]) < 1
    return replace(found, strokes=[piece], curved=run.curved, closed=closed)


def _through(points: list[Point], web: Web, lattice: Lattice) -> Outline | None:
    """None unless each is on a spoke, and each spoke has one or else passes through the centre."""
    radii: dict[int, float] = {}
    central = 0
    slack = web.slack + 0.004 * web.radius
    for point in points:
        radius, angle = math.dist(web.centre, point), bearing(web.centre, point)
        if radius < 1:
            central += 1
        elif math.radians(lattice.miss(angle)) * radius > slack:
            return None
        else:
            place = lattice.place(angle)
            radii[place] = max(radius, radii.get(place, 0))
    lacking = lattice.count - len(radii)
    if lacking and (not central or len(radii) < max(3, lattice.count / 2)):
        return None
    return Outline([radii.get(place, 0) for place in range(lattice.count)], list(radii))
