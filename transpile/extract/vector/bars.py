"""Bars: plain, stacked, grouped, floating, and those of a histogram."""

import math
from itertools import pairwise
from statistics import fmean, median

from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, pixels, put
from transpile.extract.vector.mark_labels import calibrate, value_labels
from transpile.extract.vector.paints import painted
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.positions import (
    ON_LABEL,
    column_of,
    is_at_label,
    placed,
    use_categories,
)
from transpile.extract.vector.rulers import relative_ruler
from transpile.spec import build
from transpile.spec import tree as s

Slot = list[Piece]
"""The boxes that lie one beyond the other."""

_TOUCHING = 2.1


def read_bars(boxes: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer | None:
    along = _value_axis(boxes, plot)
    across = plot.axes[1 - along.index]
    if along.ruler is None:
        return None
    slots = clusters(boxes, lambda piece: piece.box.centre[across.index], 0.6)
    base = baseline(along, plot, [end for p in boxes for end in p.box.span(along.index)])
    piles = [_pile(slot, along.index, base) for slot in slots]
    floating = not all(piles)
    spans = {piece: ends for pile in piles for piece, ends in (pile or {}).items()}
    if floating:
        rising = 1 if along.ruler.slope > 0 else -1
        spans = {p: p.box.span(along.index)[::rising] for slot in slots for p in slot}  # type: ignore[misc]
    records = []
    for piece, (_, end) in spans.items():
        middle = piece.box.centre[across.index]
        records.append(Record(piece, (middle, end) if along.index else (end, middle)))
    kind, position = _placed_across(records, slots, across, reading)
    stacked = not floating and any(len(slot) > 1 for slot in slots)
    if along.ruler.relative:
        along.ruler = relative_ruler(
            base, max((r.at[along.index] for r in records), key=lambda at: abs(at - base))
        )
        if not stacked:
            calibrate(records, along, reading, base)
    starts = [start for start, _ in spans.values()]
    default = "count" if kind == "histogram" else "value"
    if floating:
        length = _ranges(records, starts, along, reading)
    else:
        length = [measured(records, starts, base, along, reading, default)]
    plain = kind == "bar" and not stacked
    paint = _by_sign(records, along, reading) if plain and not floating else None
    paint = paint or painted(records, reading, category=across.column if plain else "")
    extras = _corners(boxes)
    if paint[0].encoded and isinstance(paint[0].value, s.Name):
        series = paint[0].value.name
        if kind == "grouped-bar":
            position.append(build.setting("dodge", paint[0].value))
            _order_palette(records, series, reading)
        elif stacked:
            extras += stack_order(
                grouped(records, lambda r: round(r.at[across.index])), series, reading
            )
    if stacked and kind == "bar":
        kind = "stacked-bar"
    channels = [*position, *length] if along.index else [*length, *position]
    marks = [build.block("rect", *channels, *extras, *paint)]
    if not floating:
        marks += value_labels(records, channels, along, reading, stacked)
    return RecoveredLayer(kind, records, marks)


def _value_axis(boxes: list[Piece], plot: Plot) -> Axis:
    x, y = plot.axes
    if (x.ruler is None) != (y.ruler is None):
        return y if x.ruler is None else x

    def variety(axis: Axis) -> tuple[int, int]:
        """Bars differ in length, and start from one line."""
        sizes = clusters(boxes, lambda piece: piece.box.size(axis.index), 1.5)
        edges = clusters((e for p in boxes for e in p.box.span(axis.index)), float, 0.3)
        return len(sizes), max(map(len, edges))

    return max((y, x), key=variety)


def baseline(axis: Axis, plot: Plot, ends: list[float]) -> float:
    """The pixel that lengths are measured from. If that is zero, the ruler is set exactly on it."""
    ruler = axis.ruler
    assert ruler
    if ruler.kind == "linear" and not ruler.relative:
        nearest = min(ends, key=lambda end: abs(end - ruler.zero))
        if abs(nearest - ruler.zero) < 1.1:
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
    for piece in sorted(slot, key=lambda piece: abs(piece.box.centre[index] - base)):
        start, end = sorted(piece.box.span(index), key=lambda edge: abs(edge - base))
        if abs(start - reached[end > base]) > _TOUCHING:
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
    put(records, column_of(axis, reading, name), map(axis.ruler.cell, lengths))
    return encoded(axis.channel, axis.column)


def _ranges(
    records: list[Record], starts: list[float], axis: Axis, reading: Reading
) -> list[s.Property]:
    cells = axis.cells([*starts, *(record.at[axis.index] for record in records)])
    first, second = reading.column("start"), reading.column("end")
    put(records, first, cells[: len(records)])
    put(records, second, cells[len(records) :])
    return [encoded(axis.channel, first), encoded(f"{axis.channel}2", second)]


def _placed_across(
    records: list[Record], slots: list[Slot], axis: Axis, reading: Reading
) -> tuple[str, list[s.Property]]:
    """The kind of chart, going by how the bars stand to the labels, and their channels."""
    index = axis.index
    spans = [slot[0].box.span(index) for slot in slots]
    centres = [fmean(span) for span in spans]
    breadth = median(high - low for low, high in spans)
    gaps = [after[0] - before[1] for before, after in pairwise(spans)] or [math.inf]
    if groups := _groups(slots, axis):
        axis.as_categories()
        pitch = min(b - a for a, b in pairwise(centres))
        spare = round(1 - breadth / pitch, 2)
        axis.band = pitch * groups
        padding = build.settings(dodge_padding=spare) if spare > 0.01 else ()
        return "grouped-bar", [placed(records, axis, reading), *padding]
    within = [place for place in axis.places if spans[0][0] < place < spans[-1][1]]
    centred = all(min(abs(c - place) for c in centres) <= ON_LABEL for place in within) and bool(
        within
    )
    labelled = all(is_at_label(axis, centre) for centre in centres)
    close = median(gaps) <= max(
        _TOUCHING, 0 if axis.ruler is None or axis.ruler.relative else 0.2 * breadth
    )
    if axis.ruler and close and not centred:
        kind = "bar" if axis.ruler.kind == "time" else "histogram"
        return kind, _bins(records, max(min(gaps), 0), axis, reading)
    if axis.ruler is None or axis.ruler.relative or labelled and alike(gaps, 1.5):
        use_categories(axis, centres, reading)
        axis.band = breadth
        return "bar", [placed(records, axis, reading)]
    size = build.setting(("width", "height")[index], pixels(breadth))
    return "bar", [placed(records, axis, reading), size]


def _groups(slots: list[Slot], axis: Axis) -> int:
    """How many bars of different colours stand side by side at each label; 0 unless they do."""
    if not axis.places or len(slots) <= len(axis.places):
        return 0
    groups = grouped(slots, lambda slot: axis.nearest(slot[0].box.centre[axis.index]))
    distinct = all(len({slot[0].colour for slot in group}) == len(group) for group in groups)
    colours = {slot[0].colour for slot in slots}
    return len(colours) if distinct and len(colours) <= max(map(len, groups)) + 1 else 0


def _bins(records: list[Record], gap: float, axis: Axis, reading: Reading) -> list[s.Property]:
    spans = [record.piece.box.span(axis.index) for record in records]
    assert axis.ruler
    edges = [
        (low - gap / 2, high + gap / 2)[:: 1 if axis.ruler.slope > 0 else -1] for low, high in spans
    ]
    cells = axis.cells([edge for pair in edges for edge in pair])
    stem = column_of(axis, reading, "bin")
    start, end = (reading.column(word, f"{stem} {word}", word) for word in ("start", "end"))
    put(records, start, cells[::2])
    put(records, end, cells[1::2])
    spacing = build.settings(gap=pixels(gap)) if gap > 0.2 else ()
    return [encoded(axis.channel, start), encoded(f"{axis.channel}2", end), *spacing]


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


def _order_palette(records: list[Record], series: str, reading: Reading) -> None:
    if series in reading.palettes:
        palette = reading.palettes[series]
        fullest = max(grouped(records, lambda r: next(iter(r.cells.values()))), key=len)
        names = [str(record.cells[series]) for record in fullest]
        reading.palettes[series] = {name: palette[name] for name in (*names, *palette)}


def stack_order(piles: list[list[Record]], series: str, reading: Reading) -> list[s.Property]:
    """Colours stack in the order of their legend, so where the source's do not, one must give."""
    if series not in reading.palettes:
        return []
    listed = list(reading.palettes[series])
    orders = [[listed.index(str(record.cells[series])) for record in pile] for pile in piles]
    if all(order == sorted(order) for order in orders):
        return []
    if listed == sorted(listed) and all(order == sorted(order, reverse=True) for order in orders):
        return [build.setting("stack_order", s.Unary("-", build.name(series)))]
    _order_palette(max(piles, key=len), series, reading)
    return []
