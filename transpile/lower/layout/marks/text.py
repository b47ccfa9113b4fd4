"""Text and its halo."""

from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.core.text import BOLD
from transpile.ir.build import call, text_of
from transpile.ir.expr import NO_PAINT, ZERO, Expr
from transpile.ir.marks import Paint, Text
from transpile.ir.nodes import IDENTITY
from transpile.ir.routines import run
from transpile.ir.view import OTHER_AXIS
from transpile.ir.walk import descendants
from transpile.lower.layout.blocks.extents import label_under
from transpile.lower.layout.boxes import Extent, Label, Point
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.avoiding import Wish, kept_apart
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.stacking import rise_from_zero
from transpile.lower.text_forms import to_text

FONT_SIZE = 11.0
HALO_WIDTH = 3.0
_LINE_HEIGHT = 1.2
_BEFORE = {"left": 0.0, "center": 0.5, "right": 1.0}
_ABOVE = {"top": 0.0, "middle": 0.5, "bottom": 1.0, "alphabetic": 0.8}


@dataclass(frozen=True)
class Words:
    """What a mark writes, and the room that this takes."""

    text: Expr
    font_size: Expr
    size: Point
    align: str
    baseline: str

    def extent_at(self, x: Expr, y: Expr) -> Extent:
        left, right = at.anchored(x, self.size[0], _BEFORE[self.align])
        top, bottom = at.anchored(y, self.size[1], _ABOVE[self.baseline])
        return Extent(left, top, right, bottom)

    def marks(self, pivot: Pivot, place: Point, **more: object) -> list[Text]:
        shapes = pivot.shapes
        mark = Text.from_fields(
            {
                **pivot.common(),
                "x": place[0],
                "y": place[1],
                "text": self.text,
                "font_size": self.font_size,
                "bold": shapes.mark.bold,
                "italic": shapes.mark.italic,
                "fonts": shapes.mark.fonts,
                "align": self.align,
                "baseline": self.baseline,
                **more,
            }
        )
        halo = shapes.get("halo", NO_PAINT)
        return [mark] if halo == NO_PAINT else [halo_of(mark, halo), mark]


def words_of(shapes: Shapes, align: str = "center", baseline: str = "middle") -> Words:
    words = to_text(shapes.value("text"), shapes.channels["text"].field)
    size = shapes.get("font_size", FONT_SIZE)
    em = size * BOLD if shapes.mark.bold else size
    if "wrap" in shapes:
        words = run("wrap_to", words, shapes.value("wrap") / em)
    width, height = call("text_width", words) * em, size
    if "wrap" in shapes or text_of(words) is not None or shapes.mark.avoid and _breaks(words):
        height = size + (call("count_lines", words) - 1) * (_LINE_HEIGHT * size)
    mark = shapes.mark
    return Words(words, size, (width, height), mark.align or align, mark.baseline or baseline)


def _breaks(words: Expr) -> bool:
    return any(
        "\n" in (text_of(part) or "") for part in descendants(words) if isinstance(part, Expr)
    )


def text(shapes: Shapes) -> Geometry:
    words, origin = words_of(shapes), _position(shapes)
    pivot = Pivot(shapes, origin)
    place = pivot.local(origin)
    label = label_under(Label(shapes.rows, place, words.extent_at(*place)), pivot.transform)
    leaders = []
    if shapes.mark.avoid and shapes.rows is not None:
        shares = _BEFORE[words.align], _ABOVE[words.baseline]
        leading = (_LINE_HEIGHT - 1) * words.font_size
        origin, leader = kept_apart(shapes, Wish(origin, words.size, shares, leading))
        leaders = [leader] if pivot.transform == IDENTITY else []
        pivot = Pivot(shapes, origin)
        place = pivot.local(origin)
    geometry = pivot.geometry(words.marks(pivot, place), words.extent_at(*place))
    return replace(geometry, labels=[label], beneath=leaders)


def halo_of(mark: Text, color: Expr) -> Text:
    paint = Paint(
        stroke=color, stroke_width=ZERO + HALO_WIDTH, stroke_opacity=mark.paint.fill_opacity
    )
    return mark.replace(
        name=f"{mark.name}_halo", tags=(*mark.tags, "halo"), paint=paint, tooltip=(), picks=()
    )


def _position(shapes: Shapes) -> Point:
    """With `stack:`, a label sits in the middle of its part of the pile."""
    if (rising := shapes.layer.rises) is None or at.is_polar(shapes):
        return at.point(shapes)
    across = at.coordinate(shapes, OTHER_AXIS[rising])
    start, end = rise_from_zero(shapes, rising, at.piles(shapes, rising))
    return (across, (start + end) / 2) if rising == "y" else ((start + end) / 2, across)
