"""What is neither a mark nor a guide: panels, stripes, lines of reference and notes.

Logos, menus and the page's frame are left out.
"""

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.layers import Reading, keyword, pixels
from transpile.extract.vector.mark_labels import MIDDLE, lettering
from transpile.extract.vector.paints import finish
from transpile.extract.vector.plots import Plot
from transpile.spec import build
from transpile.spec import tree as s

_MOST_NOTES = 40
_MOST_SHAPES = 40


def backdrops(plot: Plot, first_mark: int, reading: Reading) -> tuple[list[s.Block], list[s.Block]]:
    """Boxes and lines about a plot: those below its marks, and those above."""
    page, box = reading.drawing, plot.box

    def belongs(piece: Piece) -> bool:
        is_straight = (
            piece.form in ("rule", "box") or len(piece.runs[0].segments) == len(piece.runs) == 1
        )
        is_frame = (
            not piece.filled
            and piece.box.width > 0.9 * page.width
            and piece.box.height > 0.9 * page.height
        )
        is_large = piece.box.width > 0.2 * box.width or piece.box.height > 0.2 * box.height
        return (
            is_straight
            and not is_frame
            and box.distance(piece.box) < 20
            and (is_large or box.holds(piece.centre))
        )

    reading.left.take([piece for piece in reading.left.pieces if _has_no_ink(piece)])
    pieces = [piece for piece in reading.left.pieces if belongs(piece)]
    while pieces and pieces[0].colour == reading.paper and pieces[0].shape.order < first_mark:
        reading.left.take([pieces.pop(0)])
    if len(pieces) > _MOST_SHAPES:
        pieces = [
            p for p in pieces if max(p.box.width / box.width, p.box.height / box.height) > 0.8
        ]
    pieces = pieces[:_MOST_SHAPES]
    reading.left.take(pieces)
    grids = [rule.shape.order for axis in plot.axes for rule in axis.grid]
    below: list[s.Block] = []
    above: list[s.Block] = []
    for piece in pieces:
        is_below = piece.shape.order < first_mark
        behind = (
            is_below
            and piece.filled
            and (piece.shape.order < max(grids, default=first_mark) or not grids)
        )
        (below if is_below else above).append(_block(piece, plot, behind))
    return below, above


def _has_no_ink(piece: Piece) -> bool:
    return not piece.paint.stroke and not piece.box.width * piece.box.height


def _block(piece: Piece, plot: Plot, behind: bool) -> s.Block:
    is_box = piece.form == "box"
    colour = build.setting(
        "fill" if piece.filled else "stroke", piece.paint.fill if piece.filled else piece.colour
    )
    paint = [colour, *finish([piece], colour), *build.settings(behind=True) * behind]
    clip = piece.shape.clip
    is_halved = clip is not None and piece.box.covers(clip, 0.5)
    if piece.paint.stroke and (piece.form == "line" or is_halved):
        paint = [item for item in paint if item.name != "stroke_width"]
        paint += build.settings(stroke_width=pixels(piece.paint.stroke_width / (1 + is_halved)))
    return build.block("rect" if is_box else "rule", *_place(piece, plot), *paint)


def _place(piece: Piece, plot: Plot) -> list[s.Property]:
    """What crosses the plot keeps to its values; anything else to its pixels."""
    box = plot.box
    fills = [all(abs(piece.box[i + side] - box[i + side]) < 2.5 for side in (0, 2)) for i in (0, 1)]
    if all(fills):
        return []
    axis = plot.axes[fills[0]]
    if (
        any(fills)
        and piece.form != "line"
        and axis.labels
        and axis.ruler
        and box.covers(piece.box, 2.5)
    ):
        known = axis.extent
        ends = dict.fromkeys(axis.cells(piece.box.span(axis.index)[: 1 + (piece.form == "box")]))
        axis.extent = axis.extent if known else []
        values = [e if isinstance(e, float) else build.call("date", str(e)[:10]) for e in ends]
        return [build.encoding(axis.channel + "2" * n, value) for n, value in enumerate(values)]
    (x, y), (x2, y2) = (
        piece.runs[0].corners if piece.form == "line" else (piece.box[:2], piece.box[2:])
    )
    corners = {"x": x - box.left, "y": y - box.top, "x2": x2 - box.left, "y2": y2 - box.top}
    return list(build.settings(**{name: pixels(place) for name, place in corners.items()}))


def notes(reading: Reading, origin: Point) -> list[s.Block]:
    """Other text stays where it was. A crowd of it would be labels that were not understood."""
    texts = [text for text in reading.left.texts if text.text]
    if len(texts) > _MOST_NOTES:
        reading.warn(f"{len(texts)} texts were not understood, and are left out")
        return []
    blocks = []
    for text in texts:
        level = text.box.centre[1] if text.lines else text.at[1] - MIDDLE * text.size
        x, y = text.at[0] - origin[0], (text.at[1] if text.angle else level) - origin[1]
        items = [*build.settings(x=round(x), y=round(y), text=text.written)]
        items += [keyword("align", text.align)] * (text.align != "center")
        if text.angle:
            items += [build.setting("rotate", text.angle), keyword("baseline", "alphabetic")]
        blocks.append(build.block("text", *items, *lettering([text])))
    remark = "These texts stay where they are, whatever the rows."
    return [build.described(blocks[0], remark), *blocks[1:]] if blocks else []


def is_seen(piece: Piece, reading: Reading, box: Bounds) -> bool:
    """Whether leaving it out could hide data."""
    return (
        piece.colour != reading.paper
        and box.holds(piece.centre, 2)
        and not piece.box.covers(box, 2)
    )
