"""Bars that do not rise from one line: waterfalls, diverging stacks, and spans of time."""

from itertools import pairwise

from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.layers import Reading, Record, encoded, put
from transpile.extract.vector.paints import finish
from transpile.extract.vector.positions import settle_years
from transpile.extract.vector.slots import TOUCHING, Slot
from transpile.spec import build
from transpile.spec import tree as s

Spans = dict[Piece, tuple[float, float]]


def floating_spans(slots: list[Slot], along: Axis, base: float) -> tuple[str, Spans]:
    """The kind of chart, and the pixels at which each box starts and ends."""
    assert along.ruler
    index, step = along.index, 1 if along.ruler.slope > 0 else -1
    spans = {}
    for slot in slots:
        for piece in sorted(slot, key=lambda piece: piece.shape.order):
            low, high = piece.box.span(index)[::step]
            spans[piece] = low, high
    if along.ruler.kind == "time" or along.ruler.counts_years:
        return "gantt", spans
    if len(spans) == len(slots) > 2 and (steps := _cascade(spans, base)):
        return "waterfall", steps
    ends = [sorted(piece.box.span(index) for piece in slot) for slot in slots]
    joints = [abs(b[0] - a[1]) <= TOUCHING for row in ends for a, b in pairwise(row)]
    return "stacked-bar" if len(joints) >= len(slots) and all(joints) else "bar", spans


def _cascade(spans: Spans, base: float) -> Spans | None:
    """Each bar goes on from where the last ended, or is a total that rises to there."""
    turned, level, joined = {}, base, 0
    for piece, ends in spans.items():
        near, far = sorted(ends, key=lambda end: abs(end - level))
        joined += abs(near - level) <= 1.5 * TOUCHING
        turned[piece] = (far, near) if abs(far - base) <= TOUCHING else (near, far)
        level = turned[piece][1]
    return turned if joined >= 0.8 * len(spans) else None


def ranges(
    records: list[Record], starts: list[float], axis: Axis, reading: Reading, kind: str
) -> list[s.Property]:
    places = [*starts, *(record.at[axis.index] for record in records)]
    settle_years(axis, places)
    cells = axis.cells(places)
    prefix = "relative_" * bool(axis.ruler and axis.ruler.relative)
    first, second = (reading.column(word, default=prefix + word) for word in ("start", "end"))
    put(records, first, cells[: len(records)])
    put(records, second, cells[len(records) :])
    if kind in ("waterfall", "stacked-bar"):
        column = reading.column(
            "amount", default=prefix + ("change" if kind == "waterfall" else "value")
        )
        for record in records:
            start, end = record.cells[first], record.cells[second]
            assert isinstance(start, float) and isinstance(end, float)
            record.cells[column] = float(f"{end - start:.10g}")
    return [encoded(axis.channel, first), encoded(f"{axis.channel}2", second)]


def connectors(records: list[Record], across: Axis, along: Axis, reading: Reading) -> list[s.Block]:
    """The lines that lead from the end of each bar of a waterfall to the next."""
    ends, reach = [record.at[along.index] for record in records], 2.5 * (across.step or 1)
    lines = [
        piece
        for piece in reading.left.pieces
        if piece.runs_along(across.index)
        and piece.box.size(across.index) < reach
        and any(abs(piece.centre[along.index] - end) < TOUCHING for end in ends)
    ]
    if across.ruler or 2 * len(lines) < len(records) - 1 or reading.steps:
        return []
    reading.left.take(lines)
    following = reading.column("following")
    reading.steps.append(
        build.call("derive", **{following: build.call("next", build.name(across.column))})
    )
    has_next = s.Unary("not", build.call("missing", build.name(following)))
    ink = build.setting("stroke", lines[0].colour)
    place = [
        encoded(across.channel, across.column),
        encoded(f"{across.channel}2", following),
        encoded(along.channel, reading.column("end")),
    ]
    pen = finish(lines, ink) if lines[0].form == "rule" else []
    return [build.block("rule", build.setting("where", has_next), *place, ink, *pen)]
