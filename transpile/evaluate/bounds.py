"""An upright rectangle, in pixels with y downwards."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from transpile.evaluate.outlines import Point


class Bounds(NamedTuple):
    """Methods take an `axis`: 0 for x and 1 for y."""

    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Iterable[Point]) -> "Bounds":
        xs, ys = zip(*points, strict=True)
        return Bounds(min(xs), min(ys), max(xs), max(ys))

    @staticmethod
    def union(boxes: "Iterable[Bounds]") -> "Bounds":
        return Bounds.around(corner for box in boxes for corner in (box[:2], box[2:]))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def span(self, axis: int) -> tuple[float, float]:
        return self[axis], self[axis + 2]

    def size(self, axis: int) -> float:
        return self[axis + 2] - self[axis]

    def holds(self, point: Point, slack: float = 0) -> bool:
        return all(self[i] - slack <= point[i] <= self[i + 2] + slack for i in (0, 1))

    def covers(self, other: "Bounds", slack: float = 0) -> bool:
        return self.holds(other[:2], slack) and self.holds(other[2:], slack)

    def distance(self, other: "Bounds") -> float:
        gaps = (max(self[i] - other[i + 2], other[i] - self[i + 2], 0) for i in (0, 1))
        return math.hypot(*gaps)

    def within(self, other: "Bounds") -> "Bounds | None":
        left, top = max(self.left, other.left), max(self.top, other.top)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Bounds(left, top, right, bottom) if left <= right and top <= bottom else None
