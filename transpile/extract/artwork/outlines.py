"""What artwork needs to know of shapes: their form, their symmetry, and where they grow from."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Run, Shape
from transpile.extract.vector.forms import pieces_of

Points = NDArray[np.complex128]
TOLERANCE = 0.01
"""Of the motif's size."""
_MOST_COMPARED = 600


def form_of(shape: Shape) -> object:
    """What no change of place, size or colour alters."""
    paint = shape.paint
    outline = tuple((run.closed, *map(len, run.segments)) for run in shape.runs)
    return outline, bool(paint.fill), bool(paint.stroke), paint.fill_opacity, paint.stroke_opacity


def points_of(*shapes: Shape) -> Points:
    """Control points too, since they move with the outline."""
    runs = (run for shape in shapes for run in shape.runs)
    listed = ([run.start, *(p for segment in run.segments for p in segment)] for run in runs)
    return np.array([complex(*point) for points in listed for point in points])


def size_of(points: Points) -> float:
    return math.hypot(np.ptp(points.real), np.ptp(points.imag))


def box_of(shapes: Sequence[Shape]) -> Bounds:
    return Bounds.union(shape.box for shape in shapes)


def is_circle(*shapes: Shape) -> bool:
    return [piece.symbol for piece in pieces_of(shapes)] == ["circle"]


def is_straight(shape: Shape) -> bool:
    return not shape.paint.fill and len(points_of(shape)) == 2


def _is_kept(points: Points, moved: Points) -> bool:
    if len(points) > _MOST_COMPARED:
        return False
    gaps = np.abs(moved[:, None] - points).min(axis=1)
    return bool(gaps.max() <= 2 * TOLERANCE * size_of(points))


def is_mirrored(points: Points, through: complex, along: complex) -> bool:
    """Whether they are the same on both sides of a line."""
    return _is_kept(points, through + (points - through).conj() * along / along.conjugate())


def root_of(shapes: Sequence[Shape]) -> complex:
    """The centre of a disc or a box, the foot of what stands upright, or else the first point."""
    points, box = points_of(*shapes), box_of(shapes)
    centre = complex(*box.centre)
    if len(points) > 2 and _is_kept(points, 2 * centre - points):
        return centre
    if is_mirrored(points, centre, 1j):
        return complex(centre.real, box.bottom)
    return complex(points[0])


def seen_from(shape: Shape, anchor: complex, turn: float = 0) -> Shape:
    """With `anchor` as its origin, and turned back by `turn` radians."""

    def moved(point: Point) -> Point:
        place = (complex(*point) - anchor) * cmath.rect(1, -turn)
        return place.real, place.imag

    runs = (
        Run(moved(run.start), tuple(tuple(map(moved, part)) for part in run.segments), run.closed)
        for run in shape.runs
    )
    return replace(shape, runs=tuple(runs))
