"""Where bars stand across their length: at categories, in groups, in bins or on a scale."""

import math
from itertools import pairwise
from statistics import fmean, median

from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, alike, grouped
from transpile.extract.vector.layers import Reading, Record, encoded, pixels, put
from transpile.extract.vector.mark_labels import Pairs, abreast, paired
from transpile.extract.vector.positions import (
    ON_LABEL,
    column_of,
    is_at_label,
    placed,
    use_categories,
)
from transpile.spec import build
from transpile.spec import tree as s

Slot = list[Piece]
"""The boxes that lie one beyond the other."""

TOUCHING = 2.1


def names_beside(records: list[Record], slots: list[Slot], axis: Axis, reading: Reading) -> Pairs:
    """With no axis of categories, words that are level with the bars name them."""
    words = [text for text in reading.left.texts if text.text and not numbers.read(text.text)]
    pairs = paired(records, words, abreast(axis.index), reach=3)
    names = {record.piece: text.text for record, text in pairs.items()}
    if (
        len(records) > len(slots)
        or len(pairs) < 0.8 * len(slots)
        or len(set(names.values())) < len(names)
    ):
        return {}
    reading.left.take(pairs.values())
    places = [slot[0].box.centre[axis.index] for slot in slots]
    axis.as_categories(places, [names.get(slot[0], "") for slot in slots])
    return pairs


def placed_across(
    records: list[Record], slots: list[Slot], axis: Axis, reading: Reading, binned: bool = True
) -> tuple[str, list[s.Property]]:
    """The kind of chart, going by how the bars stand to the labels, and their channels."""
    index = axis.index
    spans = [slot[0].box.span(index) for slot in slots]
    centres = [fmean(span) for span in spans]
    breadth = median(high - low for low, high in spans)
    gaps = [after[0] - before[1] for before, after in pairwise(spans)] or [math.inf]
    if (found := _groups(slots, axis)) and _suit_labels(found[0], found[1] * found[2], axis):
        middles, pitch, count = found
        use_categories(axis, middles)
        spare = round(1 - breadth / pitch, 2)
        axis.band = pitch * count
        padding = build.settings(dodge_padding=spare) if spare > 0.01 else ()
        return "grouped-bar", [placed(records, axis, reading), *padding]
    within = [place for place in axis.places if spans[0][0] < place < spans[-1][1]]
    slack = max(ON_LABEL, 0.15 * breadth)
    centred = bool(within) and all(min(abs(c - at) for c in centres) <= slack for at in within)
    labelled = all(is_at_label(axis, centre, slack) for centre in centres)
    relative = bool(axis.ruler and axis.ruler.relative)
    close = median(gaps) <= max(TOUCHING, 0 if relative else 0.2 * breadth)
    if axis.ruler and close and not centred and binned and not (relative and index):
        kind = "bar" if axis.ruler.kind == "time" else "histogram"
        return kind, _bins(records, max(min(gaps), 0), axis, reading)
    if axis.ruler is None or relative or labelled and alike(gaps, max(1.5, 0.1 * breadth)):
        use_categories(axis, _with_empty_places(centres, axis))
        axis.band = breadth
        return "bar", [placed(records, axis, reading)]
    size = build.setting(("width", "height")[index], pixels(breadth))
    return "bar", [placed(records, axis, reading), size]


def _suit_labels(middles: list[float], breadth: float, axis: Axis) -> bool:
    """Groups on a scale are its categories only if its labels stand at them."""
    at_groups = (min(abs(at - middle) for middle in middles) < breadth / 3 for at in axis.places)
    return axis.ruler is None or all(at_groups)


def _with_empty_places(centres: list[float], axis: Axis) -> list[float]:
    """A label with no bar is a category all the same."""
    pitch = min((b - a for a, b in pairwise(centres)), default=axis.step)
    empty = [at for at in axis.places if min(abs(at - centre) for centre in centres) > 0.7 * pitch]
    return sorted([*centres, *empty])


def _groups(slots: list[Slot], axis: Axis) -> tuple[list[float], float, int] | None:
    """If bars of different colours stand side by side: the middles, the pitch and the most."""
    index = axis.index
    order = list(dict.fromkeys(slot[0].colour for slot in slots))
    if len(order) < 2 or len(slots) <= len(axis.places) or 2 * len(order) > len(slots) + 1:
        return None
    by_label = (
        grouped(slots, lambda slot: axis.nearest(slot[0].centre[index])) if axis.places else []
    )
    by_colour = [slots[:1]]
    for before, slot in pairwise(slots):
        by_colour += [[]] * (order.index(slot[0].colour) <= order.index(before[0].colour))
        by_colour[-1].append(slot)
    for groups in filter(None, (by_label, by_colour)):
        distinct = all(len({slot[0].colour for slot in group}) == len(group) for group in groups)
        fullest = max(groups, key=len)
        if not distinct or len(order) > len(fullest) + 1 or len(fullest) < 2:
            continue
        pitch = median(
            b[0].centre[index] - a[0].centre[index] for g in groups for a, b in pairwise(g)
        )
        if groups is by_label and len(groups) == len(axis.places) and len(fullest) < len(order):
            return axis.places, pitch, len(order)
        ranks = {slot[0].colour: n - (len(fullest) - 1) / 2 for n, slot in enumerate(fullest)}
        middles = [
            median(slot[0].centre[index] - pitch * ranks.get(slot[0].colour, 0) for slot in group)
            for group in groups
        ]
        steps = [b - a for a, b in pairwise(middles)]
        if (
            groups is by_label
            or alike(steps, 0.1 * steps[0])
            and len(slots) > 0.8 * len(order) * len(groups)
        ):
            return middles, pitch, len(fullest)
    return None


def dodge_names(records: list[Record], axis: Axis) -> list[str]:
    """For piles that stand side by side: which of its group each is."""
    names: dict[Record, str] = {}
    for group in grouped(records, lambda record: record.cells[axis.column]):
        piles = grouped(group, lambda record: round(record.at[axis.index] / 2))
        names |= {record: f"item {n}" for n, pile in enumerate(piles, 1) for record in pile}
    return [names[record] for record in records]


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
