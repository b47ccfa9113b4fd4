"""Recovers the data points of a line from its outline, and how they were joined."""

import math
from itertools import pairwise

from transpile.extract.shapes import Point, Run, Segment
from transpile.extract.vector.forms import FLAT

Edge = tuple[Point, Segment]
"""A segment with its start."""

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
    cubics = [(start, *segment) for start, segment in edges if len(segment) > 1]
    if all(abs(a[1] - b[1]) + abs(c[1] - d[1]) + abs(b[0] - c[0]) < FLAT for a, b, c, d in cubics):
        return corners, "bump"
    stays = all(
        min(a[1], d[1]) - FLAT <= control[1] <= max(a[1], d[1]) + FLAT
        for a, b, c, d in cubics
        for control in (b, c)
    )
    return corners, "monotone" if stays else "cardinal"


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
