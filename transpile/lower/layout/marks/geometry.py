"""What each kind of mark hands back: its nodes, and their geometry in one instance."""

from collections.abc import Sequence
from typing import Any

from transpile.core.classes import dataclass
from transpile.ir.build import difference
from transpile.ir.expr import ZERO
from transpile.ir.marks import Mark
from transpile.ir.nodes import IDENTITY, Node, Transform
from transpile.lower.layout.boxes import Extent, Label, Point
from transpile.lower.layout.marks.paint import paint_of, tooltip_of
from transpile.lower.layout.marks.positions import transform_at
from transpile.lower.layout.marks.shapes import Shapes


@dataclass(frozen=True)
class Geometry:
    """`extent` and `vertices` lie under `transform`. Several `parts` make up one instance."""

    marks: Sequence[Mark]
    transform: Transform
    origin: Point
    extent: Extent
    vertices: Sequence[Point] = ()
    parts: Sequence[Node] = ()
    labels: Sequence[Label] = ()
    beneath: Sequence[Node] = ()
    """Drawn first, from tables of their own."""


class Pivot:
    """Where a mark turns and scales. A mark that does neither needs no transform."""

    def __init__(self, shapes: Shapes, origin: Point, always: bool = False) -> None:
        self.shapes, self._origin = shapes, origin
        transform = transform_at(shapes, origin)
        self.origin = (transform.x, transform.y)
        self._turned = always or transform.replace(x=ZERO, y=ZERO) != IDENTITY
        self.transform = transform if self._turned else IDENTITY

    def local(self, point: Point) -> Point:
        if self._turned:
            return difference(point[0], self._origin[0]), difference(point[1], self._origin[1])
        return point[0] + self.shapes.get("dx"), point[1] + self.shapes.get("dy")

    def common(self, kind: str | None = None) -> dict[str, Any]:
        """The fields that every mark has."""
        shapes = self.shapes
        return {
            "name": shapes.name,
            "tags": shapes.tags,
            "span": shapes.span,
            "transform": self.transform,
            "paint": paint_of(shapes, self.transform, kind),
            "tooltip": tooltip_of(shapes),
            "picks": tuple(pick for pick in shapes.picks if pick.fields),
        }

    def geometry(
        self, marks: Sequence[Mark], extent: Extent, vertices: Sequence[Point] = ()
    ) -> Geometry:
        return Geometry(marks, self.transform, self.origin, extent, vertices)
