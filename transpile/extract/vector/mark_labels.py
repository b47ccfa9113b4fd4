"""Text that belongs to marks: their values, or their names."""

import math
from collections.abc import Callable, Sequence
from statistics import median, mode

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.layers import Reading, Record, keyword, pixels
from transpile.extract.vector.rulers import ruler_for
from transpile.spec import build
from transpile.spec import tree as s

MIDDLE = 0.35
"""Of the font size: from the baseline up to the level that a text mark is placed by."""
_MOST_PAIRS = 250_000


def lettering(texts: Sequence[Text], usual_size: float = 11) -> list[s.Property]:
    first = texts[0]
    found = (
        [] if pixels(first.size) == usual_size else [*build.settings(font_size=pixels(first.size))]
    )
    found += [keyword("font_weight", "bold")] * first.bold
    found += [keyword("font_style", "italic")] * first.italic
    return [*found, build.setting("fill", mode(text.fill for text in texts))]


def beside(pairs: dict[Record, Text]) -> list[s.Property]:
    """The settings of a text mark that stands to each record as these labels do."""
    texts = list(pairs.values())
    align = mode(text.align for text in texts)
    dx = round(median(t.at[0] - r.at[0] for r, t in pairs.items() if t.align == align))
    dy = round(median(t.at[1] - MIDDLE * t.size - r.at[1] for r, t in pairs.items()))
    moves = [build.setting(key, move) for key, move in (("dx", dx), ("dy", dy)) if move]
    return [*[keyword("align", align)] * (align != "center"), *moves, *lettering(texts)]


def paired(
    records: Sequence[Record],
    texts: Sequence[Text],
    fits: Callable[[Record, Text], bool] = lambda record, text: True,
) -> dict[Record, Text]:
    """Each record with the nearest text that is close to its mark, and that no other has taken."""
    if len(records) * len(texts) > _MOST_PAIRS:
        return {}
    near = []
    for record in records:
        whole = record.vertex is None
        box = record.piece.box if whole else Bounds.around([record.at])
        for text in texts:
            if (gap := box.distance(text.box)) < 1.2 * text.size and fits(record, text):
                near.append((gap, math.dist(text.box.centre, record.at), record, text))
    pairs: dict[Record, Text] = {}
    for _, _, record, text in sorted(near, key=lambda item: item[:2]):
        if record not in pairs and text not in pairs.values():
            pairs[record] = text
    return pairs


def _numeric(reading: Reading) -> dict[Text, numbers.Number]:
    return {
        text: number
        for text in reading.left.texts
        if (number := numbers.read(text.text, small=False))
    }


def calibrate(records: list[Record], axis: Axis, reading: Reading, base: float | None) -> None:
    """Where there is no axis to read, the values written at the marks give the scale."""
    written = _numeric(reading)
    across = 1 - axis.index
    pairs = paired(
        records, list(written), lambda r, t: abs(t.box.centre[across] - r.at[across]) < t.size
    )
    places = {text.text: record.at[axis.index] for record, text in pairs.items()}
    if len(places) >= (3 if base is None else 2):
        if base is not None:
            places.setdefault("0", base)
        labels, at = list(places), list(places.values())
        # Written values are rounded, so they fit less closely than ticks.
        ruler = ruler_for(labels, at, slack=4)
        if ruler and ruler.kind == "linear":
            axis.ruler = ruler if base is None else ruler.moved(base - ruler.zero)


def value_labels(
    records: list[Record],
    channels: Sequence[s.Property],
    axis: Axis,
    reading: Reading,
    stacked: bool = False,
) -> list[s.Block]:
    """A text mark, if most of the records have their value written by them."""
    written, ruler = _numeric(reading), axis.ruler
    if ruler is None or ruler.kind != "linear":
        return []

    def agrees(record: Record, text: Text) -> bool:
        value, number = record.cells[axis.column], written[text].value
        return isinstance(value, float) and abs(value - number) <= max(
            2 / abs(ruler.slope), 0.02 * abs(value)
        )

    pairs = paired(records, list(written), agrees)
    if len(pairs) < max(2, 0.7 * len(records)):
        return []
    reading.left.take(pairs.values())
    if not axis.labels:
        for record, text in pairs.items():
            record.cells[axis.column] = written[text].value
    texts = list(pairs.values())
    words = numbers.label_text(axis.column, [t.text for t in texts], [written[t] for t in texts])
    kept = [item for item in channels if item.name in ("x", "y", "dodge")]
    if any(item.name in ("x2", "y2") for item in channels):
        kept = [_middle(item, channels) for item in kept]
    look = [keyword("stack", "zero"), *lettering(texts)] if stacked else beside(pairs)
    return [build.block("text", *kept, build.setting("text", words), *look)]


def _middle(item: s.Property, channels: Sequence[s.Property]) -> s.Property:
    end = next((other for other in channels if other.name == f"{item.name}2"), None)
    if end is None:
        return item
    return build.encoding(item.name, build.over(build.plus(item.value, end.value), 2))


def name_labels(
    records: list[Record], channels: Sequence[s.Property], reading: Reading
) -> list[s.Block]:
    """A text mark and a column, if texts in one style stand alike to several of the records."""
    pairs = paired(records, [text for text in reading.left.texts if text.text])
    if len(pairs) < max(3, 0.3 * len(records)):
        return []
    reading.left.take(pairs.values())
    column = reading.column("label")
    for record in records:
        record.cells[column] = pairs[record].text if record in pairs else None
    words = build.setting("text", build.name(column))
    return [build.block("text", *channels, words, *beside(pairs))]
