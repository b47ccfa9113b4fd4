"""A note: text, and an arrow from it to its point."""

from dataclasses import replace

from transpile.ir.build import call, lift, number_of
from transpile.ir.expr import NO_PAINT, Expr
from transpile.ir.marks import Mark, Paint, Path
from transpile.ir.nodes import IDENTITY, Transform
from transpile.lower.layout.boxes import Label, Point
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.outlines import computed_outline
from transpile.lower.layout.marks.paint import paint_of
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.text import words_of

_USUAL_OFFSET = (30, -30)
_GAP = 4
_HEAD = (6, 3)
"""Its length, and half its width."""


def note(shapes: Shapes) -> Geometry:
    point, given = at.point(shapes), "dx" in shapes or "dy" in shapes
    usual = (0, 0) if given else _USUAL_OFFSET
    offset = shapes.get("dx", usual[0]), shapes.get("dy", usual[1])
    dx, dy = map(shapes.scope.program.estimate, offset)
    align = "center" if dx == 0 else "left" if dx > 0 else "right"
    baseline = "middle" if abs(dy) <= abs(dx) else "top" if dy > 0 else "bottom"
    words = words_of(shapes, align, baseline)
    place = point[0] + offset[0], point[1] + offset[1]
    pivot, paint = Pivot(shapes, point), paint_of(shapes, IDENTITY)
    letters = Paint(fill=paint.fill, fill_opacity=paint.fill_opacity)
    marks: list[Mark] = [*words.marks(pivot, place, paint=letters)]
    tail = offset
    if (words.align, words.baseline) != (align, baseline) or None in map(number_of, offset):
        box = words.extent_at(*offset)
        tail = _nearest_zero(box.left, box.right), _nearest_zero(box.top, box.bottom)
    marks[:0] = _arrow(shapes, point, tail, letters)
    extent = words.extent_at(*place)
    geometry = pivot.geometry(marks, extent)
    return replace(geometry, labels=[Label(shapes.rows, point, extent)])


def _nearest_zero(low: Expr, high: Expr) -> Expr:
    return call("max", low, call("min", high, 0))


def _arrow(shapes: Shapes, point: Point, tail: Point, letters: Paint) -> list[Mark]:
    """`tail` is measured from the point. Too short an arrow is left out."""
    x, y = (shapes.hold(f"tail_{axis}", tail[i]) for i, axis in enumerate("xy"))
    length = call("sqrt", call("pow", x, 2) + call("pow", y, 2))
    stroke, known = shapes.get("stroke", letters.fill), number_of(length)
    if stroke == NO_PAINT or (known is not None and known < 2 * _GAP + _HEAD[0]):
        return []
    length = shapes.hold("arrow_length", call("max", length, 1))

    def along(distance: Expr, aside: float = 0) -> Point:
        ends = x * distance - y * aside, y * distance + x * aside
        across, down = (call("ratio", end, length) for end in ends)
        return _rounded(across), _rounded(down)

    tip, barb = along(lift(_GAP)), lift(_GAP + _HEAD[0])
    shaft = [("M", [along(length - _GAP)]), ("L", [tip])]
    head = [("M", [along(barb, _HEAD[1])]), ("L", [tip]), ("L", [along(barb, -_HEAD[1])])]
    paint = Paint(
        stroke=stroke,
        stroke_opacity=letters.fill_opacity,
        stroke_width=shapes.get("stroke_width", 1),
        cap="round",
    )
    return [
        Path(
            name=f"{shapes.name}_arrow",
            span=shapes.span,
            transform=Transform(x=point[0], y=point[1]),
            paint=paint,
            outlines=(computed_outline([*shaft, *head]),),
        )
    ]


def _rounded(pixels: Expr) -> Expr:
    known = number_of(pixels)
    return pixels if known is None else lift(round(known, 1))
