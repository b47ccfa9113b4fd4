"""Explains lines and areas: the fields that the page's scales put on their outlines."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from transpile.extract.bound.attributes import Attributes
from transpile.extract.bound.positions import NEAR, Position
from transpile.extract.bound.table import Field
from transpile.extract.bound.ties import Batch
from transpile.extract.shapes import Shape
from transpile.extract.vector.curves import DRAWN_AS, data_points, edges_of
from transpile.spec import build
from transpile.spec import tree as s

_SAMPLE = 40


class _Outlines:
    def __init__(self, shapes: list[Shape]) -> None:
        rows: dict[Shape, list[int]] = defaultdict(list)
        for place, shape in enumerate(shapes):
            rows[shape].append(place)
        self.rows = {shape: np.array(some) for shape, some in rows.items()}
        self.vertices = {shape: _vertices(shape) for shape in rows}

    def has(self, xs: np.ndarray, ys: np.ndarray) -> bool:
        """Whether each outline has its rows' points, and they reach from end to end."""
        for shape, rows in self.rows.items():
            points = np.column_stack([xs[rows], ys[rows]])
            points = points[np.isfinite(points).all(axis=1)]
            corners = [x for run in shape.runs for x, _ in run.corners]
            if len(points) < 2 or np.ptp(points[:, 0]) < np.ptp(corners) - 2 * NEAR:
                return False
            sample = points[:: len(points) // _SAMPLE + 1]
            apart = np.abs(sample[:, None] - self.vertices[shape]).max(axis=2).min(axis=1)
            # A point between two gaps has no outline.
            if (apart > NEAR).mean() > 0.1 * (len(shape.runs) > 1):
                return False
        return True

    def lie_between(self, *edges: np.ndarray) -> bool:
        return all(
            abs(pick([edge[rows] for edge in edges]) - pick(corners))
            <= 0.1 * np.ptp(corners) + NEAR
            for shape, rows in self.rows.items()
            for corners in [[y for run in shape.runs for _, y in run.corners]]
            for pick in (np.nanmin, np.nanmax)
        )


def _vertices(shape: Shape) -> np.ndarray:
    """Also the points that a B-spline passes by, and the middles of steps."""
    found = []
    for run in shape.runs:
        found += run.corners + data_points(edges_of(run))[0]
        cubics = (segment for segment in run.segments if len(segment) > 1)
        found += [(2 * b[0] - a[0], 2 * b[1] - a[1]) for a, b, _ in cubics]
    return np.array(found)


def path_channels(batch: Batch, x: Position, y: Position) -> list[s.Property] | None:
    outlines = _Outlines(batch.shapes)
    for along, xs in x.options:
        edges = [(found, ys) for found, ys in y.options if outlines.has(xs, ys)]
        if written := _heights(batch.form, outlines, edges, y, np.round(xs, 3)):
            x.placing.pixels += [np.nanmin(xs), np.nanmax(xs)]
            y.placing.pixels += [pick(ys) for _, ys in edges for pick in (np.nanmin, np.nanmax)]
            course = _course(outlines, along, xs, x.mark)
            return [x.encode(along), *written, *course, *_curve(batch, x.mark)]
    return None


def _heights(
    form: str,
    outlines: _Outlines,
    edges: list[tuple[Field, np.ndarray]],
    y: Position,
    piles: np.ndarray,
) -> list[s.Property] | None:
    if form == "line":
        return next(([y.encode(found)] for found, ys in edges if outlines.lie_between(ys)), None)
    for (first, ys), (second, others) in combinations(edges, 2):
        if np.nanmax(np.abs(ys - others)) > NEAR and outlines.lie_between(ys, others):
            return y.between(first, second, piles)
    for found, ys in edges:
        for base in (y.scale.place([0.0])[0], *next(iter(outlines.rows)).box.span(1)):
            if outlines.lie_between(ys, np.full(len(ys), base)):
                y.placing.pixels.append(base)
                return y.rising(found, base, piles)
    return None


def _course(
    outlines: _Outlines, along: Field, xs: np.ndarray, mark: Attributes
) -> list[s.Property]:
    """An `order`, where the points do not run from one side to the other."""

    def rises(values: np.ndarray) -> bool:
        return all((np.diff(values[rows]) > 0).all() for rows in outlines.rows.values())

    known = np.nan_to_num(xs)
    if rises(known) or rises(-known) or np.isnan(xs).any():
        return []
    by = next((found for found in mark.tie.fields if rises(found.numbers)), None)
    by = by or mark.stored("point", [float(n + 1) for n in range(len(along.cells))])
    return [build.setting("order", mark.table.expression(by))]


def _curve(batch: Batch, mark: Attributes) -> list[s.Property]:
    edges = edges_of(max(batch.shapes[0].runs, key=lambda run: len(run.segments)))
    curve = data_points(edges[: max(len(edges) // 2 - 1, 1)] if batch.form == "area" else edges)[1]
    if curve in DRAWN_AS:
        remark = f"a {curve} curve is redrawn as `{DRAWN_AS[curve]}`, through the rows' own points"
        mark.findings.remarks.append(remark)
    return [build.setting("curve", build.name(DRAWN_AS.get(curve, curve)))] * (curve != "linear")
