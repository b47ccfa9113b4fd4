"""Lines and areas. A curve turns an array of points into vertices and commands."""

import numpy as np
from matplotlib.path import Path

from .shapes import path_codes


def runs_by_series(rows, keys, *columns, least=2):
    """For each series, its stretches of `least` or more points without a missing value."""
    points = np.column_stack([np.broadcast_to(c, len(rows)) for c in columns])
    groups = rows.groupby(keys or np.zeros(len(rows)), sort=False, dropna=False)
    numbers = groups.ngroup().to_numpy()
    for number in range(numbers.max(initial=-1) + 1):
        series = points[numbers == number].astype(float)
        pieces = np.split(series, np.flatnonzero(~np.isfinite(series).all(axis=1)))
        runs = [piece[np.isfinite(piece).all(axis=1)] for piece in pieces]
        yield [run for run in runs if len(run) >= least]


def joined(outlines):
    if not outlines:
        return Path(np.full((1, 2), np.nan))
    vertices, commands = zip(*outlines, strict=True)
    return Path(np.vstack(vertices), path_codes("".join(commands)))


def straight(points):
    return points, "M" + "L" * (len(points) - 1)


def line_paths(rows, keys, x, y, curve=straight):
    """One path for each series of rows with equal `keys`."""
    return [joined(list(map(curve, runs))) for runs in runs_by_series(rows, keys, x, y)]


def capped_line_paths(rows, keys, x, y, curve=straight):
    """A point between gaps gets a tiny length, so that its caps show."""

    def outline(run):
        return curve(run) if len(run) > 1 else straight(run + np.diag([0, 1e-4]))

    series = runs_by_series(rows, keys, x, y, least=1)
    return [joined(list(map(outline, runs))) for runs in series]


def area_paths(rows, keys, x, y, x2, y2, curve=straight):
    """One path for each series of rows with equal `keys`."""

    def outline(run):
        (edge, out), (base, back) = curve(run[:, :2]), curve(run[:, 2:])
        if out.endswith("Z"):
            return np.vstack([edge, curve(run[::-1, 2:])[0]]), out + back
        return np.vstack([edge, base[::-1], edge[:1]]), f"{out}L{back[1:]}Z"

    series = runs_by_series(rows, keys, x, y, x2, y2)
    return [joined(list(map(outline, runs))) for runs in series]


def straight_loop(points):
    return np.vstack([points, points[:1]]), "M" + "L" * (len(points) - 1) + "Z"


def bezier(points, leaving, arriving):
    """`leaving` and `arriving` are the handles at the two ends of each piece."""
    pieces = np.hstack([points[:-1] + leaving, points[1:] - arriving, points[1:]])
    return np.vstack([points[:1], pieces.reshape(-1, 2)]), "M" + "C" * len(pieces)


def cardinal(points):
    if len(points) < 3:
        return straight(points)
    handles = np.pad((points[2:] - points[:-2]) / 6, [(1, 1), (0, 0)])
    return bezier(points, handles[:-1], handles[1:])


def cardinal_loop(points):
    if len(points) < 3:
        return straight_loop(points)
    ring = np.vstack([points[-1:], points, points[:2]])
    handles = (ring[2:] - ring[:-2]) / 6
    vertices, commands = bezier(ring[1:-1], handles[:-1], handles[1:])
    return np.vstack([vertices, points[:1]]), commands + "Z"


def bump(points):
    handles = np.diff(points, axis=0) * [0.5, 0]
    return bezier(points, handles, handles)


def stepped(points):
    half = np.diff(points, axis=0) * [0.5, 0]
    turns = np.hstack([points[:-1] + half, points[1:] - half]).reshape(-1, 2)
    return straight(np.vstack([points[:1], turns, points[-1:]]))


def step_after(points):
    x, y = np.repeat(points, 2, axis=0).T
    return straight(np.column_stack([x[1:], y[:-1]]))


def step_before(points):
    x, y = np.repeat(points, 2, axis=0).T
    return straight(np.column_stack([x[:-1], y[1:]]))


@np.errstate(all="ignore")
def monotone(points):
    """Steffen, "A simple method for monotonic interpolation in one dimension"."""
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    if len(points) < 3:
        return straight(points)
    dx, dy = np.diff(points, axis=0).T
    before, after = dx[:-1], dx[1:]
    entering = dy[:-1] / np.where(before, before, np.copysign(0, after))
    leaving = dy[1:] / np.where(after, after, np.copysign(0, before))
    parabola = (entering * after + leaving * before) / (before + after)
    direction = np.where(entering < 0, -1, 1) + np.where(leaving < 0, -1, 1)
    inner = direction * np.abs([entering, leaving, parabola / 2]).min(axis=0)
    inner[np.isnan(inner)] = 0
    ends = [0, -1]
    outer = np.where(dx[ends], (3 * dy[ends] / dx[ends] - inner[ends]) / 2, inner[ends])
    slopes = np.r_[outer[0], inner, outer[1]]
    tangents, thirds = np.column_stack([np.ones(len(points)), slopes]), dx[:, None] / 3
    return bezier(points, thirds * tangents[:-1], thirds * tangents[1:])


def along_y(curve):
    def turned(points):
        vertices, commands = curve(points[:, ::-1])
        return vertices[:, ::-1], commands

    return turned
