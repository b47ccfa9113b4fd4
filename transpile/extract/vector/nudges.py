"""Moves headings, legends and labels to where the source has them, by measuring a first drawing."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.evaluate.bounds import Bounds
from transpile.evaluate.scene import Shape as Drawn
from transpile.extract.closeness import lower_extraction
from transpile.extract.result import Extraction
from transpile.extract.shapes import Point, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.legends import Legend
from transpile.extract.vector.plots import Plot
from transpile.ir.look import LABEL_OFFSET
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.check import subject_word

_LEAST = 1.5
_LEAST_FOR_LABELS = 2.5
"""Native code has no say in where labels go, so a small difference is let be."""


def nudged(
    found: Extraction,
    headings: dict[str, Text],
    legends: dict[str, Legend | None],
    plots: Sequence[Plot] = (),
) -> Extraction:
    if not headings and not any(legends.values()) and not plots:
        return found
    try:
        texts = [shape for shape in evaluate(lower_extraction(found)).shapes if shape.text]
    except CompileError:
        return found
    more: dict[tuple[str, str], list[s.Property]] = {}
    for name, text in headings.items():
        if drawn := next((t for t in texts if t.role == "title" and t.node == name), None):
            move = text.at[0] - drawn.geometry["x"], text.at[1] - drawn.geometry["y"]
            more["style", name] = _moves(move)
    for channel, legend in legends.items():
        if legend:
            more["legend", channel] = _moves(_legend_move(legend, texts))
    for axis in plots[0].axes if len(plots) == 1 else ():
        more["axis", axis.channel] = _label_moves(axis, texts)
    chart = found.spec.items[0]
    assert isinstance(chart, s.Block)

    def moved(item: s.Item) -> s.Item:
        if not isinstance(item, s.Block) or item.hidden:
            return item
        return replace(item, items=(*item.items, *more.get((item.kind, subject_word(item)), ())))

    return replace(found, spec=s.Spec((replace(chart, items=tuple(map(moved, chart.items))),)))


def _moves(move: Point) -> list[s.Property]:
    steps = zip(("dx", "dy"), move, strict=True)
    return [build.setting(key, round(step)) for key, step in steps if abs(step) >= _LEAST]


def _legend_move(legend: Legend, drawn: list[Drawn]) -> Point:
    """A scale is redrawn with ticks of its own, and entries in a grid may be dealt out anew."""
    ours = [shape for shape in drawn if shape.role == "legend"]
    if legend.kind == "colour":
        ours = [shape for shape in ours if shape.text in {label.text for label in legend.labels}]
    else:
        ours = [shape for shape in ours if numbers.read(shape.text or "")]
    if not ours or legend.kind == "ramp" and len(ours) == len(legend.labels) and legend.in_row:
        return _usual_move(legend.labels, drawn, "legend")
    theirs, own = (Bounds.union(item.box for item in items) for items in (legend.labels, ours))
    if legend.kind != "colour":
        return theirs.left - own.left, theirs.centre[1] - own.centre[1]
    first = min(label.at[1] for label in legend.labels) - min(shape.geometry["y"] for shape in ours)
    return (
        theirs.centre[0] - own.centre[0]
        if legend.in_row
        and own.width < theirs.width * 1.1
        and own.height < 2 * legend.labels[0].size
        else theirs.left - own.left
    ), first


def _usual_move(labels: Sequence[Text], drawn: list[Drawn], role: str) -> Point:
    moves = []
    for label in labels:
        same = [shape for shape in drawn if shape.text == label.text and shape.role == role]
        if same and not label.lines:
            own = min(same, key=lambda shape: math.dist(shape.box.centre, label.box.centre))
            # Another font's letters are not as wide, so only the aligned ends can be compared.
            side = {"left": 0, "right": 2}.get(own.details.get("align", ""))
            across = label.box.centre[0] - own.box.centre[0]
            if side is not None and not label.angle:
                across = label.box[side] - own.box[side]
            down = (
                label.box.centre[1] - own.box.centre[1]
                if label.angle
                else label.at[1] - own.geometry["y"]
            )
            moves.append((across, down))
    return (median(x for x, _ in moves), median(y for _, y in moves)) if moves else (0, 0)


def _label_moves(axis: Axis, drawn: list[Drawn]) -> list[s.Property]:
    move = _usual_move(axis.labels, drawn, "axis")
    outwards, along = move[1 - axis.index] * (1 if axis.far else -1), move[axis.index]
    found = build.settings(label_offset=round(LABEL_OFFSET + outwards)) * (
        abs(outwards) > _LEAST_FOR_LABELS
    )
    shifts = _LEAST_FOR_LABELS < abs(along) < 1.5 * axis.labels[0].size if axis.labels else False
    return [*found, *build.settings(label_shift=round(along)) * shifts]
