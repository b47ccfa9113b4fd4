"""Bars: plain, stacked, grouped, floating, and those of a histogram."""

from collections.abc import Callable
from itertools import pairwise
from statistics import median

from transpile.extract.shapes import Point
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.floating import connectors, floating_spans, ranges
from transpile.extract.vector.forms import FLAT, Piece, clusters, grouped
from transpile.extract.vector.layers import (
    Reading,
    Record,
    RecoveredLayer,
    encoded,
    keyword,
    pixels,
    put,
)
from transpile.extract.vector.mark_labels import (
    Anchor,
    abreast,
    calibrate,
    label_marks,
    name_labels,
    value_labels,
)
from transpile.extract.vector.paints import painted
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.positions import column_of
from transpile.extract.vector.rulers import relative_ruler
from transpile.extract.vector.slots import TOUCHING, Slot, dodge_names, names_beside, placed_across
from transpile.spec import build
from transpile.spec import tree as s


def read_bars(boxes: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer | None:
    along = _value_axis(boxes, plot, reading)
    across = plot.axes[1 - along.index]
    if along.ruler is None:
        return None
    boxes = _of_one_breadth(boxes, across.index)
    slots = clusters(boxes, lambda piece: piece.box.centre[across.index], 1.1)
    if max(map(len, slots)) > 1 and min(p.box.size(across.index) for p in boxes) < 2.5:
        slots = clusters(boxes, lambda piece: piece.box.centre[across.index], 0.3)
    solid = [[p for p in slot if p.box.size(along.index) > FLAT] or slot[:1] for slot in slots]
    # In a stack, a box with no length is a zero. Else it only makes room for another series.
    slots = slots if any(len(slot) > 1 for slot in solid) else solid
    base = baseline(along, plot, [end for p in boxes for end in p.box.span(along.index)])
    piles = [_pile(slot, along.index, base) for slot in slots]
    spans = {piece: ends for pile in piles for piece, ends in (pile or {}).items()}
    floats = ""
    if not all(piles):
        floats, spans = floating_spans(slots, along, base)
    records = []
    for piece, (_, end) in spans.items():
        middle = piece.box.centre[across.index]
        records.append(Record(piece, (middle, end) if along.index else (end, middle)))
    if along.ruler.relative:
        farthest = max((r.at[along.index] for r in records), key=lambda at: abs(at - base))
        outwards = -1 if along.index else 1
        along.ruler = relative_ruler(base, base + outwards * abs(farthest - base))
        calibrate(records, along, reading, base)
    names = {} if across.labels else names_beside(records, slots, across, reading)
    kind, position = placed_across(records, slots, across, reading, binned=not floats)
    stacked = not floats and any(len(slot) > 1 for slot in slots)
    starts = {record: spans[record.piece][0] for record in records}
    if floats:
        length = ranges(records, list(starts.values()), along, reading, floats)
    else:
        default = "count" if kind == "histogram" else "value"
        length = [measured(records, list(starts.values()), base, along, reading, default)]
    plain = kind == "bar" and len(records) == len(slots) and across.column in records[0].cells
    paint = _by_sign(records, along, reading) if plain and not floats else None
    paint = paint or painted(records, reading, category=across.column if plain else "")
    extras = _corners(boxes)
    if paint[0].encoded and isinstance(paint[0].value, s.Name):
        series = paint[0].value.name
        if kind == "grouped-bar" and not stacked:
            position.append(build.setting("dodge", paint[0].value))
            order_palette(_fullest(records, across), series, reading)
        elif stacked:
            piled = grouped(
                records,
                lambda r: (
                    r.cells.get(across.column),
                    r.piece.box.centre[across.index] // 2,
                    r.at[along.index] > base,
                ),
            )
            extras += stack_order(piled, series, reading)
    if kind == "grouped-bar" and stacked:
        put(records, reading.column("group"), dodge_names(records, across))
        position.append(build.setting("dodge", build.name(reading.column("group"))))
    kind = floats or ("stacked-bar" if stacked and kind == "bar" else kind)
    channels = [*position, *length] if along.index else [*length, *position]
    marks = connectors(records, across, along, reading) if kind == "waterfall" else []
    marks.append(build.block("rect", *channels, *extras, *paint))
    anchors = _anchors(starts, position, length, along, stacked)
    amount = reading.columns.get("amount", "") if floats else along.column
    marks += value_labels(records, anchors, along, reading, paint[0], amount)
    if names:
        marks += label_marks(names, build.name(across.column), anchors, paint[0], along.column)
    marks += name_labels(records, anchors, reading, paint[0], abreast(across.index))
    return RecoveredLayer(kind, records, marks)


def _value_axis(boxes: list[Piece], plot: Plot, reading: Reading) -> Axis:
    x, y = plot.axes
    if (x.ruler is None) != (y.ruler is None):
        return y if x.ruler is None else x

    def variety(axis: Axis) -> tuple[int, int]:
        """Bars differ in length, and start from one line."""
        sizes = clusters(boxes, lambda piece: piece.box.size(axis.index), 1.5)
        edges = clusters((e for p in boxes for e in p.box.span(axis.index)), float, 0.3)
        return len(sizes), max(map(len, edges))

    return reading.choices.pick("direction", sorted((y, x), key=variety, reverse=True))


def _of_one_breadth(boxes: list[Piece], index: int) -> list[Piece]:
    """If nearly all are equally broad, the few that are far from that are something else."""
    usual = median(piece.box.size(index) for piece in boxes)
    like = [piece for piece in boxes if abs(piece.box.size(index) - usual) <= max(1.5, 0.1 * usual)]
    if len(like) < 0.7 * len(boxes):
        return boxes
    return [piece for piece in boxes if 0.45 * usual <= piece.box.size(index) <= 2.2 * usual]


def _fullest(records: list[Record], across: Axis) -> list[Record]:
    return max(grouped(records, lambda record: record.cells[across.column]), key=len)


def _anchors(
    starts: dict[Record, float],
    position: list[s.Property],
    length: list[s.Property],
    along: Axis,
    stacked: bool,
) -> list[Anchor]:
    """The end of each bar, its middle and its start."""
    kept = [item for item in position if item.name in ("x", "y", "dodge", "dodge_padding")][:2]
    if len(position) > 1 and position[1].name in ("x2", "y2"):
        kept = [_halfway(*position[:2])]
    kept = [item for item in (*kept, *position[2:]) if item.name in ("x", "y", "dodge")]

    def at(share: float) -> Callable[[Record], Point]:
        def point(record: Record) -> Point:
            level = starts[record] + share * (record.at[along.index] - starts[record])
            middle = record.piece.box.centre[1 - along.index]
            return (middle, level) if along.index else (level, middle)

        return point

    if len(length) == 2:
        ends = [build.encoding(along.channel, length[1].value), _halfway(*length), length[0]]
        return [
            Anchor([*kept, end], at(share)) for end, share in zip(ends, (1, 0.5, 0), strict=True)
        ]
    middle = Anchor([*kept, *length, keyword("stack", "zero")], at(0.5))
    foot = [Anchor([*kept, build.encoding(along.channel, 0)], at(0))] * along.from_zero
    return [middle] if stacked else [Anchor([*kept, *length], at(1)), middle, *foot]


def _halfway(start: s.Property, end: s.Property) -> s.Property:
    """By way of numbers, which dates can be too."""
    return build.encoding(
        start.name, build.plus(start.value, build.over(build.minus(end.value, start.value), 2))
    )


def baseline(axis: Axis, plot: Plot, ends: list[float]) -> float:
    """The pixel that lengths are measured from. If that is zero, the ruler is set exactly on it."""
    ruler = axis.ruler
    assert ruler
    if ruler.kind == "linear" and not ruler.relative:
        nearest = min(ends, key=lambda end: abs(end - ruler.zero))
        if abs(nearest - ruler.zero) < max(
            1.1, min(2 + ruler.misfit, 0.01 * plot.box.size(axis.index))
        ):
            if not axis.from_zero:
                axis.ruler, axis.from_zero = ruler.moved(nearest - ruler.zero), True
            return nearest
    floor = plot.box[axis.index + 2 * axis.index]
    edges = clusters(ends, float, 0.3)
    axis.from_zero = ruler.relative
    return max(edges, key=lambda edge: (len(edge), -abs(edge[0] - floor)))[0]


def _pile(slot: Slot, index: int, base: float) -> dict[Piece, tuple[float, float]] | None:
    """Where each box starts and ends, going out from the baseline. None if they do not join up."""
    spans = {}
    reached = {True: base, False: base}
    for piece in sorted(slot, key=lambda piece: round(abs(piece.box.centre[index] - base), 2)):
        start, end = sorted(piece.box.span(index), key=lambda edge: abs(edge - base))
        if abs(end - start) <= FLAT:
            spans[piece] = end, end
            continue
        if abs(start - reached[end > base]) > TOUCHING:
            return None
        spans[piece] = reached[end > base], end
        reached[end > base] = end
    return spans


def measured(
    records: list[Record], starts: list[float], base: float, axis: Axis, reading: Reading, name: str
) -> s.Property:
    """Gives each record the length from its start. From the baseline, that is where it ends."""
    assert axis.ruler
    read = axis.values([*(record.at[axis.index] for record in records), *starts])
    ends, feet = read[: len(records)], read[len(records) :]
    if not axis.from_zero:
        axis.extent = [min(ends), max(ends)]
        axis.cut = axis.ruler.kind == "linear"
    lengths = (
        end if abs(start - base) < 0.01 else float(f"{end - foot:.10g}")
        for start, foot, end in zip(starts, feet, ends, strict=True)
    )
    # Where an area has no depth, its two edges can cross by a hair.
    on_others = axis.ruler.kind == "linear" and any(abs(start - base) > 1 for start in starts)
    hair = 1 / abs(axis.ruler.slope) if on_others and max(ends) > -50 * min(ends) else 0
    cells = (axis.ruler.cell(0.0 if -hair < length < 0 else length) for length in lengths)
    put(records, column_of(axis, reading, name), cells)
    return encoded(axis.channel, axis.column)


def _by_sign(records: list[Record], axis: Axis, reading: Reading) -> list[s.Property] | None:
    """One colour above zero and another below."""
    sides = grouped(records, lambda r: isinstance(v := r.cells[axis.column], float) and v < 0)
    colours = [{record.piece.colour for record in side} for side in sides]
    if reading.legends or [len(side) for side in colours] != [1, 1] or colours[0] == colours[1]:
        return None
    below, above = sorted(sides, key=lambda side: str(side[0].cells[axis.column])[0] != "-")
    test = build.binary("<", build.name(axis.column), 0)
    choice = build.call("if", test, below[0].piece.colour, above[0].piece.colour)
    return [build.setting("fill", choice), *painted(above, reading)[1:]]


def _corners(boxes: list[Piece]) -> list[s.Property]:
    run = max(boxes, key=lambda piece: min(piece.box.width, piece.box.height)).runs[0]
    curves = zip(pairwise(run.corners), run.segments, strict=True)
    radii = [abs(a[0] - b[0]) for (a, b), segment in curves if len(segment) > 1]
    return list(build.settings(corner_radius=pixels(max(radii)))) if radii else []


def order_palette(records: list[Record], series: str, reading: Reading) -> None:
    if series in reading.palettes:
        palette = reading.palettes[series]
        names = [str(record.cells[series]) for record in records]
        reading.palettes[series] = {name: palette[name] for name in (*names, *palette)}


def stack_order(piles: list[list[Record]], series: str, reading: Reading) -> list[s.Property]:
    """Colours stack in the order of their legend, so where the source's do not, it must be said."""
    if series in reading.palettes:
        listed = list(reading.palettes[series])
        seen = [[r for r in pile if r.piece.box.width * r.piece.box.height] for pile in piles]
        orders = [[listed.index(str(record.cells[series])) for record in pile] for pile in seen]
        if all(order == sorted(order) for order in orders):
            return []
        if all(order == sorted(order, reverse=True) for order in orders):
            name = build.name(series)
            place = name if listed == sorted(listed) else build.call("place", name, listed)
            return [build.setting("stack_order", s.Unary("-", place))]
    column = reading.column("stack_order")
    for pile in piles:
        put(pile, column, map(float, range(1, len(pile) + 1)))
    return [build.setting("stack_order", build.name(column))]
