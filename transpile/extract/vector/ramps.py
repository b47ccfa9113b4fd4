"""Finds legends that are one bar of colours: a gradient, thin slices of one, or a few steps."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, alike, grouped
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import Entry, Legend
from transpile.extract.vector.rulers import ruler_for

_BROADEST = 40
_STEP_SAMPLES = 8


def take_ramps(left: Leftovers) -> list[Legend]:
    gradients = [[piece] for piece in left.pieces if piece.paint.ramp and piece.form == "box"]
    # Several that are equally broad are bars.
    breadths = Counter((i, round(piece.box.size(i))) for (piece,) in gradients for i in (0, 1))
    gradients = [
        g for g in gradients if all(breadths[i, round(g[0].box.size(i))] < 3 for i in (0, 1))
    ]
    broadest = max([_BROADEST, *(3 * text.size for text in left.texts)])
    legends = []
    for parts in [*gradients, *_strips(left, 0), *_strips(left, 1)]:
        box = Bounds.union(piece.box for piece in parts)
        axis = int(box.height > box.width)
        if box.size(1 - axis) > broadest or box.size(axis) < 2.5 * box.size(1 - axis):
            continue
        beside = [t for t in left.texts if t.box.distance(box) < 1.6 * t.size and not t.angle]
        beside = [text for text in beside if not box.holds(text.box.centre) or len(parts) == 1]
        if legend := _named_steps(parts, beside, axis) or _measured(box, parts, beside, axis, left):
            ticks = [p for p in left.pieces if p.runs_along(1 - axis) and box.covers(p.box, 12)]
            left.take([*legend.labels, *ticks, *(p for p in left.pieces if box.covers(p.box, 1.5))])
            legends.append(legend)
    return legends


def _strips(left: Leftovers, axis: int) -> Iterator[list[Piece]]:
    """Equal boxes end to end, all in different colours, with no such row beside them."""
    boxes = [piece for piece in left.pieces if piece.form == "box" and piece.filled]
    for row in grouped(boxes, lambda p: tuple(round(end) for end in p.box.span(1 - axis))):
        row.sort(key=lambda piece: piece.box[axis])
        joined = all(abs(b.box[axis] - a.box[axis + 2]) <= 2.1 for a, b in pairwise(row))
        even = alike((piece.box.size(axis) for piece in row[1:-1] or row), 1.5)
        if len(row) < 3 or not joined or not even or len({p.colour for p in row}) < 0.8 * len(row):
            continue
        box, own = Bounds.union(piece.box for piece in row), set(row)
        near = (p for p in boxes if p not in own and p.box.distance(box) < 0.6 * box.size(1 - axis))
        if sum(abs(p.box.size(1 - axis) - box.size(1 - axis)) < 1.5 for p in near) < 2:
            yield row


def _named_steps(steps: list[Piece], beside: list[Text], axis: int) -> Legend | None:
    entries = []
    for step in steps:
        off = {text: abs(text.box.centre[axis] - step.centre[axis]) for text in beside}
        if not off or min(off.values()) > 0.2 * step.box.size(axis):
            return None
        entries.append(Entry(step, min(off, key=off.__getitem__)))
    box = Bounds.union(entry.box for entry in entries)
    labels = [entry.label for entry in entries]
    return Legend("colour", box, labels, entries, in_row=axis == 0) if len(steps) > 1 else None


def _measured(
    bar: Bounds, parts: list[Piece], beside: list[Text], axis: int, left: Leftovers
) -> Legend | None:
    labels = [text for text in beside if numbers.read(text.text)]
    sides = grouped(labels, lambda text: text.box.centre[1 - axis] > bar.centre[1 - axis])
    labels = max(sides, key=len, default=labels)
    labels.sort(key=lambda text: text.box.centre[axis])
    ticks = [p for p in left.pieces if p.runs_along(1 - axis) and bar.covers(p.box, 12)]
    places = []
    for text in labels:
        own = text.box.centre[axis]
        tick = min((t.box[axis] for t in ticks), key=lambda at: abs(at - own), default=math.inf)
        # Labels at the ends are often pulled inwards, or stand beyond them.
        end = min(bar.span(axis), key=lambda at: abs(at - own))
        touches = min(abs(edge - end) for edge in text.box.span(axis)) < 1.5
        at_end = text in (labels[0], labels[-1]) and (
            touches or not bar[axis] < own < bar[axis + 2]
        )
        places.append(tick if abs(tick - own) < 3 else end if at_end else own)
    names = [text.text for text in labels]
    middles = [text.box.centre[axis] for text in labels]
    ruler = ruler_for(names, places) or ruler_for(names, middles)
    if not (ruler := ruler or ruler_for(names, places, slack=2.5)):
        return None
    if abs(places[-1] - places[0]) < 0.4 * bar.size(axis):
        return None
    repeats = _STEP_SAMPLES if len(parts) < 12 else 1
    colours = parts[0].paint.ramp or tuple(piece.colour for piece in parts for _ in range(repeats))
    box = Bounds.union([bar, *(text.box for text in labels)])
    return Legend(
        "ramp", box, labels, in_row=axis == 0, colours=colours, ends=bar.span(axis), ruler=ruler
    )
