"""Reduces what was drawn twice, or in bits, to the one figure that a reader sees."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Paint, Run, Text
from transpile.extract.vector.forms import LARGEST_SYMBOL, Piece, alike, grouped, pieces_of
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import is_grey

_FEWEST_DASHES = 6
_LONGEST_DASH = 15


def clear(left: Leftovers) -> None:
    left.texts = _once(left.texts)
    pieces = _chained(
        _undashed(_uncovered(_with_outlines([_as_dot(p) for p in left.pieces if _has_ink(p)])))
    )
    left.pieces = sorted(pieces, key=lambda piece: piece.shape.order)


def _once(texts: list[Text]) -> list[Text]:
    """Halos and shadows repeat a text beneath it."""
    kept: dict[str, list[Text]] = defaultdict(list)
    for text in reversed(texts):
        if not any(math.dist(text.at, other.at) < 1.6 for other in kept[text.text][-200:]):
            kept[text.text].append(text)
    wanted = {text for same in kept.values() for text in same}
    return [text for text in texts if text in wanted]


def _has_ink(piece: Piece) -> bool:
    return bool(piece.paint.stroke) or piece.form not in ("rule", "line")


def _as_dot(piece: Piece) -> Piece:
    """Dots are also drawn as strokes with round ends and no length, and open ones as rings."""
    paint, box = piece.paint, piece.box
    if (
        paint.cap == "round"
        and paint.stroke
        and max(box.width, box.height) < paint.stroke_width / 4
    ):
        dot, radius = Paint(paint.stroke, fill_opacity=paint.stroke_opacity), paint.stroke_width / 2
    elif (
        piece.form == "region"
        and len(piece.runs) == 2
        and piece.filled
        and box.width < LARGEST_SYMBOL
    ):
        rims = [pieces_of([replace(piece.shape, runs=(run,))])[0] for run in piece.runs]
        if any(rim.symbol != "circle" for rim in rims):
            return piece
        inner, outer = sorted(rim.box.width / 2 for rim in rims)
        dot, radius = Paint(stroke=paint.fill, stroke_width=outer - inner), (inner + outer) / 2
    else:
        return piece
    x, y = box.centre
    rim = [
        (x + radius * math.cos(n * math.tau / 24), y + radius * math.sin(n * math.tau / 24))
        for n in range(24)
    ]
    run = Run(rim[0], tuple((point,) for point in rim[1:]), closed=True)
    return pieces_of([replace(piece.shape, runs=(run,), paint=dot)])[0]


def _with_outlines(pieces: list[Piece]) -> list[Piece]:
    """A fill and the stroke that follows it are one figure."""
    kept: list[Piece] = []
    for piece in pieces:
        under, edge = kept[-1] if kept else piece, piece.paint
        is_pair = under.filled and not under.paint.stroke and edge.stroke and not edge.fill
        same = all(
            abs(a - b) <= edge.stroke_width for a, b in zip(under.box, piece.box, strict=True)
        )
        if is_pair and same and (under.form, under.symbol) == (piece.form, piece.symbol):
            own = under.paint
            paint = replace(edge, fill=own.fill, fill_opacity=own.fill_opacity, ramp=own.ramp)
            kept[-1] = replace(piece, shape=replace(under.shape, paint=paint))
        else:
            kept.append(piece)
    return kept


def _uncovered(pieces: list[Piece]) -> list[Piece]:
    """Without those that a later copy hides. Equal dots may be equal rows, so they stay."""

    def figure(piece: Piece) -> object:
        if piece.form == "symbol" or piece.opacity < 0.99 or not piece.filled and piece.paint.fill:
            return piece
        if piece.form == "box" and not piece.box.width * piece.box.height:
            return piece
        corners = piece.runs[0].corners if piece.form in ("line", "region") else ()
        return piece.form, piece.filled, *(round(edge, 1) for edge in piece.box), *corners

    return [copies[-1] for copies in grouped(pieces, figure)]


def _undashed(pieces: list[Piece]) -> list[Piece]:
    """Some tools draw each dash of a line on its own."""

    def line_of(piece: Piece) -> object:
        index = int(piece.box.height > piece.box.width)
        if not piece.runs_along(index) or piece.box.size(index) > _LONGEST_DASH:
            return piece
        return index, round(piece.box[1 - index], 1), piece.paint

    kept = []
    for dashes in grouped(pieces, line_of):
        index = int(dashes[0].box.height > dashes[0].box.width)
        dashes.sort(key=lambda dash: dash.box[index])
        gaps = [b.box[index] - a.box[index + 2] for a, b in pairwise(dashes)]
        if len(dashes) < _FEWEST_DASHES or not alike(gaps, 0.5) or not 0 < gaps[0] < _LONGEST_DASH:
            kept += dashes
            continue
        box, middle = Bounds.union(dash.box for dash in dashes), dashes[1]
        width = middle.box.size(1 - index) if middle.filled else middle.paint.stroke_width
        dash = middle.box.size(index), gaps[0]
        paint = Paint(None, middle.colour, 1, middle.opacity, width, dash)
        x, y = box.centre
        ends = ((x, box.top), (x, box.bottom)) if index else ((box.left, y), (box.right, y))
        run = Run(ends[0], ((ends[1],),))
        kept += pieces_of([replace(middle.shape, runs=(run,), paint=paint)])
    return kept


def _chained(pieces: list[Piece]) -> list[Piece]:
    """Others draw each stretch of a line on its own."""
    chains: list[list[Piece]] = []
    open_ends: dict[object, list[Piece]] = {}
    for piece in sorted(pieces, key=lambda piece: piece.shape.order):
        run, chain = piece.runs[0], []
        if piece.form in ("line", "rule") and len(piece.runs) == len(run.segments) == 1:
            start, end = ((round(x, 1), round(y, 1)) for x, y in run.corners)
            chain = open_ends.pop((piece.paint, start), [])
            open_ends[piece.paint, end] = chain
        chains += [chain] * (not chain)
        chain.append(piece)
    kept = []
    for chain in chains:
        is_guide = all(p.form == "rule" for p in chain) and (
            is_grey(chain[0].colour) or len(chain) < 4
        )
        if len(chain) == 1 or is_guide:
            kept += chain
        else:
            run = Run(chain[0].runs[0].start, tuple(p.runs[0].segments[0] for p in chain))
            paint = replace(chain[0].paint, fill=None)
            kept += pieces_of([replace(chain[0].shape, runs=(run,), paint=paint)])
    return kept
