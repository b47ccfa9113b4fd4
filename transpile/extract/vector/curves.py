"""Recovers the data points of a line from its outline, and how they were joined."""

import math
from itertools import pairwise

from transpile.evaluate import outlines
from transpile.extract.shapes import Point, Run, Segment
from transpile.extract.vector.forms import FLAT
from transpile.ir.marks import Curve

Edge = tuple[Point, Segment]
"""A segment with its start."""

_SMOOTH: tuple[Curve, ...] = ("monotone", "cardinal", "bump")
_WORST_MISS = 2.5
_SAMPLES = 80

DRAWN_AS = {"basis": "monotone"}
"""For curves that the language lacks, the nearest that it has."""


def edges_of(run: Run) -> list[Edge]:
    edges = list(zip(run.corners, run.segments, strict=False))
    if run.closed and math.dist(run.corners[-1], run.start) > FLAT:
        edges.append((run.corners[-1], (run.start,)))
    return edges


def turned(edges: list[Edge]) -> list[Edge]:
    return [(segment[-1], (*segment[-2::-1], start)) for start, segment in reversed(edges)]


def data_points(edges: list[Edge]) -> tuple[list[Point], str]:
    corners = [edges[0][0], *(segment[-1] for _, segment in edges)]
    curved = [len(segment) > 1 for _, segment in edges]
    if not any(curved):
        return _steps(corners) or (corners, "linear")
    if len(edges) > 3 and all(curved[1:-1]) and not (curved[0] or curved[-1]):
        # A B-spline misses its points, but its controls divide the lines between them in three.
        inner = [(2 * b[0] - a[0], 2 * b[1] - a[1]) for _, (a, b, _) in edges[1:-2]]
        return [corners[0], *inner, corners[-1]], "basis"
    if len(corners) < 2 or not all(curved):
        cubics = [edge for edge in edges if len(edge[1]) > 1]
        if len(cubics) < len(edges) / 2:
            return _sampled(edges), "linear"
    along = "y" if _is_even(corners, 1) and not _is_even(corners, 0) else "x"
    misses = {curve: _miss(edges, corners, curve, along) for curve in _SMOOTH}
    curve = min(misses, key=lambda name: round(misses[name], 1))
    # A curve that was drawn by hand has its joints anywhere, so they are not its data.
    if misses[curve] > _WORST_MISS and not (_is_even(corners, 0) or _is_even(corners, 1)):
        return _sampled(edges), "linear"
    return corners, curve


def _is_even(points: list[Point], index: int) -> bool:
    steps = [b[index] - a[index] for a, b in pairwise(points)]
    return len(steps) > 1 and max(steps) - min(steps) <= 0.15 * abs(steps[0])


def _miss(edges: list[Edge], corners: list[Point], curve: Curve, along: str) -> float:
    """How far a curve through the corners strays from the middle of the drawn one, on average."""
    ours = [piece.points for piece in outlines.line(corners, curve, along, False)[1:]]
    gaps = []
    for (start, drawn), redrawn in zip(edges, ours, strict=False):
        own, other = (Run(start, (segment,)).points for segment in (drawn, redrawn))
        if len(own) == len(other) > 2:
            gaps += [min(math.dist(own[n], point) for point in other) for n in (2, 4, 6)]
    return sum(gaps) / max(len(gaps), 1)


def _sampled(edges: list[Edge]) -> list[Point]:
    points = [edges[0][0]]
    for point in Run(edges[0][0], tuple(segment for _, segment in edges)).points[1:]:
        points += [point] * (math.dist(point, points[-1]) > 2)
    return [*points[: max(len(points) - 1, 1)], edges[-1][1][-1]]


def envelope(run: Run) -> tuple[list[Point], list[Point]]:
    """The upper and lower edge of any outline, at even steps."""
    sides = list(pairwise([*run.points, run.start]))
    low, high = min(x for x, _ in run.points) + FLAT, max(x for x, _ in run.points) - FLAT
    upper, lower = [], []
    for x in (low + (high - low) * step / _SAMPLES for step in range(_SAMPLES + 1)):
        crossed = ((a, b) for a, b in sides if (a[0] > x) != (b[0] > x))
        levels = [a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) for a, b in crossed]
        upper.append((x, min(levels)))
        lower.append((x, max(levels)))
    return upper, lower


def _steps(corners: list[Point]) -> tuple[list[Point], str] | None:
    level = [abs(a[1] - b[1]) < FLAT for a, b in pairwise(corners)]
    upright = [abs(a[0] - b[0]) < FLAT for a, b in pairwise(corners)]
    if len(corners) < 4 or not any(upright) or not all(map(max, level, upright)):
        return None
    treads = [pair for pair, flat in zip(pairwise(corners), level, strict=True) if flat]
    if not treads:
        return None
    if upright[0]:
        return [corners[0], *(end for _, end in treads)], "step_before"
    if not upright[-1] and (points := _mid_steps(treads)):
        return points, "step"
    return [*(start for start, _ in treads), corners[-1]], "step_after"


def _mid_steps(treads: list[tuple[Point, Point]]) -> list[Point] | None:
    """The points, if each riser stands halfway between two."""
    points = [treads[0][0]]
    for start, end in treads[1:]:
        x = 2 * start[0] - points[-1][0]
        if not min(start[0], end[0]) + FLAT < x < max(start[0], end[0]) + 10 * FLAT:
            return None
        points.append((x, start[1]))
    return points if abs(points[-1][0] - treads[-1][1][0]) < 10 * FLAT else None


def sides(run: Run) -> tuple[list[Edge], list[Edge]] | None:
    """The upper and lower edge of an area, left to right; None unless it goes there and back."""
    edges = edges_of(Run(run.start, run.segments, closed=True))
    moves = [segment[-1][0] - start[0] for start, segment in edges]
    moving = [index for index, move in enumerate(moves) if abs(move) > 1e-3]
    turns = [
        (before, after)
        for before, after in zip(moving, moving[1:] + moving[:1], strict=True)
        if moves[before] * moves[after] < 0
    ]
    if len(turns) != 2:
        return None
    chains = []
    for (_, first), (last, _) in (turns, turns[::-1]):
        chain = (edges + edges)[first : last + 1 + len(edges) * (last < first)]
        chains.append(chain if moves[first] > 0 else turned(chain))
    upper, lower = sorted(chains, key=_mean_level)
    return upper, lower


def _mean_level(edges: list[Edge]) -> float:
    return sum((start[1] + part[-1][1]) * (part[-1][0] - start[0]) for start, part in edges)
