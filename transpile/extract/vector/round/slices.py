"""Finds the slices of a pie or a ring: outlines whose rims lie on one circle."""

import math
from dataclasses import dataclass
from itertools import pairwise

from transpile.extract.shapes import Point, Run
from transpile.extract.vector.curves import edges_of
from transpile.extract.vector.forms import Piece

_SMALLEST_RADIUS = 12


@dataclass
class Slice:
    """Angles are in degrees clockwise from twelve o'clock."""

    piece: Piece
    centre: Point
    inner: float
    outer: float
    start: float
    sweep: float

    def holds(self, point: Point) -> bool:
        return (_bearing(self.centre, point) - self.start) % 360 <= self.sweep


def _bearing(centre: Point, point: Point) -> float:
    return math.degrees(math.atan2(point[0] - centre[0], centre[1] - point[1])) % 360


def _arcs(piece: Piece) -> list[list[Point]]:
    edges = (edge for run in piece.runs for edge in edges_of(run) if len(edge[1]) > 1)
    return [Run(start, (segment,)).points for start, segment in edges]


def _centre_of(arc: list[Point]) -> Point | None:
    a, b, c = (complex(*arc[index]) for index in (0, len(arc) // 2, -1))
    if abs(c - a) < 1 or abs((turn := (b - a) / (c - a)).imag) < 1e-3:
        return None
    centre = a + (c - a) * (turn - abs(turn) ** 2) / (2j * turn.imag)
    return centre.real, centre.imag


def _slice(piece: Piece, centre: Point) -> Slice | None:
    """The piece as a slice about a centre, if its rim is an arc about that."""
    points = [point for run in piece.runs for point in run.points]
    outer = max(math.dist(centre, point) for point in points)
    rim = [
        arc
        for arc in _arcs(piece)
        if all(outer - math.dist(centre, point) < 0.004 * outer + 0.1 for point in arc)
    ]
    if not rim or outer < _SMALLEST_RADIUS:
        return None
    bearings = sorted(_bearing(centre, point) for arc in rim for point in arc)
    gap, start = max((b - a, b % 360) for a, b in pairwise([*bearings, bearings[0] + 360]))
    inner = min(math.dist(centre, point) for point in points)
    return Slice(piece, centre, inner, outer, start, 360 - gap)


def find_slices(pieces: list[Piece]) -> list[Slice]:
    """Those of the largest pie, clockwise."""
    curved = [p for p in pieces if p.form == "region" and p.filled and p.runs[0].curved]
    arcs = (arc for piece in curved for arc in _arcs(piece))
    longest = sorted(arcs, key=lambda arc: math.dist(arc[0], arc[-1]), reverse=True)[:4]
    for centre in filter(None, map(_centre_of, longest)):
        slices = [found for piece in curved if (found := _about(piece, centre))]
        outer = max((found.outer for found in slices), default=0)
        slices = sorted((f for f in slices if outer - f.outer < 1.5), key=lambda f: f.start)
        apart = all(a.start + a.sweep < b.start + 1 for a, b in pairwise(slices))
        if len(slices) > 1 and apart and 150 < sum(found.sweep for found in slices) < 362:
            return slices
    return []


def _about(piece: Piece, centre: Point) -> Slice | None:
    """A slice that has been pulled out has its own tip for a centre."""
    tips = [
        first[1][-1]
        for edges in [edges_of(piece.runs[0])]
        for first, second in pairwise([*edges, edges[0]])
        if len(first[1]) == len(second[1]) == 1
    ]
    own = (
        _slice(piece, tip)
        for tip in tips
        if math.dist(tip, centre) < piece.box.width + piece.box.height
    )
    found = next(filter(None, own), None)
    return (
        found
        if found and math.dist(found.centre, centre) < found.outer / 2
        else _slice(piece, centre)
    )
