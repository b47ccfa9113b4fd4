"""Text, its halo, and labels that keep apart."""

from dataclasses import replace

from transpile.core.text import BOLD
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, present, text_of, when
from transpile.ir.expr import NO_PAINT, ZERO, Expr
from transpile.ir.marks import Paint, Text
from transpile.ir.routines import run
from transpile.ir.view import OTHER_AXIS
from transpile.lower.layout.blocks.extents import label_under
from transpile.lower.layout.boxes import Extent, Label, Point
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.stacking import rise_from_zero
from transpile.lower.program import Keys, Rows
from transpile.lower.text_forms import to_text

FONT_SIZE = 11.0
HALO_WIDTH = 3.0
_LINE_HEIGHT = 1.2
_BEFORE = {"left": 0.0, "center": 0.5, "right": 1.0}
_ABOVE = {"top": 0.0, "middle": 0.5, "bottom": 1.0, "alphabetic": 0.8}


def text(shapes: Shapes) -> Geometry:
    words = to_text(shapes.value("text"), shapes.channels["text"].field)
    size = shapes.get("font_size", FONT_SIZE)
    align, baseline = shapes.mark.align or "center", shapes.mark.baseline or "middle"
    em = size * BOLD if shapes.mark.bold else size
    if "wrap" in shapes:
        words = run("wrap_to", words, shapes.value("wrap") / em)
    width, height = call("text_width", words) * em, size
    if "wrap" in shapes or text_of(words) is not None:
        height = size + (call("count_lines", words) - 1) * (_LINE_HEIGHT * size)
    origin = _position(shapes)

    def extent_at(x: Expr, y: Expr) -> Extent:
        left, right = at.anchored(x, width, _BEFORE[align])
        top, bottom = at.anchored(y, height, _ABOVE[baseline])
        return Extent(left, top, right, bottom)

    wanted = Pivot(shapes, origin)
    place = wanted.local(origin)
    label = label_under(Label(shapes.rows, place, extent_at(*place)), wanted.transform)
    if (axis := shapes.mark.avoid or "none") != "none" and shapes.rows is not None:
        sizes = (width + 4, height + (_LINE_HEIGHT - 1) * size)
        origin = _kept_apart(shapes, origin, sizes, (_BEFORE[align], _ABOVE[baseline]), axis)
    pivot = Pivot(shapes, origin)
    x, y = pivot.local(origin)
    mark = Text.model_validate(
        {
            **pivot.common(),
            "x": x,
            "y": y,
            "text": words,
            "font_size": size,
            "bold": shapes.mark.bold,
            "italic": shapes.mark.italic,
            "fonts": shapes.mark.fonts,
            "align": align,
            "baseline": baseline,
        }
    )
    halo = shapes.get("halo", NO_PAINT)
    marks = [mark] if halo == NO_PAINT else [halo_of(mark, halo), mark]
    return replace(pivot.geometry(marks, extent_at(x, y)), labels=[label])


def halo_of(mark: Text, color: Expr) -> Text:
    paint = Paint(
        stroke=color, stroke_width=ZERO + HALO_WIDTH, stroke_opacity=mark.paint.fill_opacity
    )
    return mark.replace(name=f"{mark.name}_halo", paint=paint, tooltip=())


def _position(shapes: Shapes) -> Point:
    """With `stack:`, a label sits in the middle of its part of the pile."""
    if (rising := shapes.layer.rises) is None or at.is_polar(shapes):
        return at.point(shapes)
    across = at.coordinate(shapes, OTHER_AXIS[rising])
    start, end = rise_from_zero(shapes, rising, at.piles(shapes, rising))
    return (across, (start + end) / 2) if rising == "y" else ((start + end) / 2, across)


def _kept_apart(
    shapes: Shapes, origin: Point, sizes: Point, shares: tuple[float, float], axis: str
) -> Point:
    """Halfway between pushing every overlap forwards and pushing it backwards."""
    along, across = (0, 1) if axis == "x" else (1, 0)
    place = shapes.column(f"wanted_{axis}", origin[along] + (0.5 - shares[along]) * sizes[along])
    side = shapes.column("side", origin[across] - shares[across] * sizes[across])
    size, breadth = (shapes.readable(sizes[which])[1] for which in (along, across))
    assert shapes.rows is not None
    both = place, side
    rows = shapes.rows.then(t.Filter(test=all_of(map(present, both)), unplaced=both))
    rows, keys = _lanes(rows, shapes.scope.keys, side, breadth)
    rows, filled = rows.sort(place).window(
        keys, t.Measure(name="filled", reducer="sum", value=size), None, 0
    )
    offset = filled - size / 2
    rows, forwards = rows.window(
        keys, t.Measure(name="forwards", reducer="max", value=place - offset), None, 0
    )
    rows, backwards = rows.window(
        keys, t.Measure(name="backwards", reducer="min", value=place - offset), 0, None
    )
    slack = (forwards + backwards) / 2
    if shapes.encoded(axis):
        rows, total = rows.window(keys, t.Measure(name="total", reducer="sum", value=size))
        overhang = 0.5 * _LINE_HEIGHT * FONT_SIZE if axis == "y" else size
        slack = call(
            "min", call("max", slack, -overhang), shapes.scope.box[along] - total + overhang
        )
    shapes.advance(rows)
    moved = shapes.column(axis, slack + offset - (0.5 - shares[along]) * size)
    return (moved, origin[1]) if axis == "x" else (origin[0], moved)


def _lanes(rows: Rows, keys: Keys, side: Expr, breadth: Expr) -> tuple[Rows, Keys]:
    """Labels can only collide with those that they overlap on the other axis."""
    rows, reach = rows.sort(side).window(
        keys, t.Measure(name="reach", reducer="max", value=side + breadth), None, 0
    )
    rows, before = rows.window(
        keys, t.Measure(name="reach_before", reducer="previous", value=reach)
    )
    starts_lane = when(call("gt", side, before), 1, 0)
    rows, lane = rows.window(
        keys, t.Measure(name="lane", reducer="sum", value=starts_lane), None, 0
    )
    return rows, (*keys, lane)
