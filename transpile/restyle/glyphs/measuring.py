"""Draws pieces of a design, to learn how large they are and which way they point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from transpile import api
from transpile.evaluate import Bounds, Shape, evaluate
from transpile.evaluate.outlines import extreme_points
from transpile.spec import build as b
from transpile.spec import tree as s


@dataclass(frozen=True)
class Reach:
    """Of shapes about the origin. `direction` is in degrees, clockwise from twelve o'clock, and
    `spread` is the angle that their outer half covers.
    """

    box: Bounds
    radius: float
    direction: float
    spread: float


def shapes_of(items: Sequence[s.Item], definitions: Sequence[s.Glyph] = ()) -> list[Shape]:
    """With the origin at the corner of the page."""
    chart = b.block("chart", *b.settings(margin=0), b.hidden("legend", "fill"), *items)
    scene = evaluate(api.build(s.Spec((*definitions, chart))))
    return [shape for shape in scene.shapes if shape.role == "data"]


def reach_of(shapes: Sequence[Shape]) -> Reach:
    if not shapes:
        return Reach(Bounds(0, 0, 1, 1), 1, 0, 0)
    boxes = []
    for shape in shapes:
        edge = shape.paint.stroke_width / 2 if shape.paint.stroke != "none" else 0
        left, top, right, bottom = shape.box
        boxes.append(Bounds(left - edge, top - edge, right + edge, bottom + edge))
    box = Bounds.union(boxes)
    points = [point for shape in shapes for point in extreme_points(shape.outline)]
    radius = max((math.hypot(*point) for point in points), default=0) or 1
    # The far end decides, and a blunt one has several points.
    tip = Bounds.around([p for p in points if math.hypot(*p) > 0.9 * radius] or [box.centre])
    x, y = tip.centre if math.hypot(*tip.centre) > radius / 2 else box.centre
    direction = math.degrees(math.atan2(x, -y))
    outer = (math.atan2(x, -y) for x, y in points if math.hypot(x, y) > radius / 2)
    turns = [(math.degrees(angle) - direction + 180) % 360 for angle in outer] or [0]
    return Reach(box, radius, direction, max(turns) - min(turns))
