"""A finished picture: shapes in page pixels, in the order in which they are painted."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import field
from functools import cached_property
from typing import Any, NamedTuple

from transpile.core.classes import dataclass
from transpile.evaluate.bounds import Bounds
from transpile.evaluate.outlines import Outline, Piece, Point, extreme_points


class Matrix(NamedTuple):
    """An affine map, in the order of SVG's `matrix(a b c d e f)`."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    def apply(self, x: float, y: float) -> Point:
        return self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f

    def placed(self, x: float, y: float, rotate: float, scale_x: float, scale_y: float) -> "Matrix":
        """The map of a space that lies in this one under a Transform."""
        sin, cos = math.sin(math.radians(rotate)), math.cos(math.radians(rotate))
        a, b, c, d = self[:4]
        across = (scale_x * (a * cos + c * sin), scale_x * (b * cos + d * sin))
        down = (scale_y * (c * cos - a * sin), scale_y * (d * cos - b * sin))
        return Matrix(*across, *down, *self.apply(x, y))

    def moved(self, outline: Outline) -> Outline:
        return [Piece(name, tuple(self.apply(*p) for p in points)) for name, points in outline]

    @property
    def magnification(self) -> float:
        return math.sqrt(abs(self.a * self.d - self.b * self.c))

    @property
    def rotation(self) -> float:
        """Degrees clockwise."""
        return math.degrees(math.atan2(self.b, self.a))


class Style(NamedTuple):
    """A Paint, worked out for one shape."""

    fill: str
    fill_opacity: float
    stroke: str
    stroke_opacity: float
    stroke_width: float
    dash: tuple[float, ...]
    cap: str
    blend: str


class CompositeSide(NamedTuple):
    """The side, `source` or `backdrop`, that a shape has in one copy of a Composite."""

    composite: str
    copy: int
    operator: str
    blend: str
    side: str


@dataclass(frozen=True)
class Shape:
    """One instance of a mark. `kind` is the name of the mark's class in small letters.

    `geometry` holds the mark's numbers by field name, in page pixels; a text's `y` is that of its
    alphabetic baseline. Lengths and angles there are exact unless `matrix` stretches one way more
    than the other, while `outline` always is. Lines, areas and paths have only their outline.
    `details` holds the rest, such as a text's `align` or an image's `asset`. `clips` are the
    corners of the enclosing clips. A line's or an area's `row` is its first.
    """

    kind: str
    node: str
    role: str
    row: Mapping[str, Any]
    geometry: Mapping[str, float]
    matrix: Matrix
    paint: Style
    trace: Callable[[], Outline] = field(repr=False, compare=False)
    text: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    tooltip: tuple[tuple[str, str], ...] = ()
    clips: tuple[tuple[Point, ...], ...] = ()
    layers: tuple[CompositeSide, ...] = ()

    @cached_property
    def outline(self) -> Outline:
        """A text's is its box: one font size high, and as wide as `text_width` says."""
        return self.matrix.moved(self.trace())

    @cached_property
    def box(self) -> Bounds:
        """Without the stroke, and before clipping."""
        if self.kind != "circle":
            return Bounds.around(extreme_points(self.outline))
        x, y, (a, b, c, d, _, _) = self.geometry["x"], self.geometry["y"], self.matrix
        radius = self.geometry["r"] / (self.matrix.magnification or 1)
        across, down = radius * math.hypot(a, c), radius * math.hypot(b, d)
        return Bounds(x - across, y - down, x + across, y + down)

    @property
    def clipped_box(self) -> Bounds | None:
        box: Bounds | None = self.box
        for corners in self.clips:
            box = box and box.within(Bounds.around(corners))
        return box


@dataclass(frozen=True)
class Scene:
    """Instances that are left out, or have no area or no text, are not among the `shapes`."""

    width: float
    height: float
    background: str
    shapes: tuple[Shape, ...]

    @property
    def labels(self) -> list[str]:
        return [shape.text for shape in self.shapes if shape.text is not None]

    def of(self, node: str) -> list[Shape]:
        return [shape for shape in self.shapes if shape.node == node]

    def bounds(self, roles: Collection[str] | None = None) -> Bounds | None:
        """The box around the shapes of these roles (by default all), or None if there are none."""
        boxes = (s.clipped_box for s in self.shapes if roles is None or s.role in roles)
        shown = [box for box in boxes if box]
        return Bounds.union(shown) if shown else None
