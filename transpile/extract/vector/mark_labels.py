"""Text that belongs to marks: their values, or their names."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from statistics import fmean, median, mode

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import grouped
from transpile.extract.vector.layers import Reading, Record, keyword, pixels
from transpile.extract.vector.legends import colour_distance
from transpile.extract.vector.rulers import Ruler
from transpile.spec import build
from transpile.spec import tree as s

MIDDLE = 0.35
"""Of the font size: from the baseline up to the level that a text mark is placed by."""
_MOST_PAIRS = 400_000
_EDGES = {"center": 0.5, "left": 0, "right": 1}

Pairs = dict[Record, Text]
Fit = Callable[[Record, Text], bool]


@dataclass(frozen=True)
class Anchor:
    """A point of each mark that its label may keep to, and the channels that put a text there."""

    channels: Sequence[s.Property]
    point: Callable[[Record], Point] = lambda record: record.at
    dx: s.Expr | None = None


def lettering(texts: Sequence[Text], usual_size: float = 11) -> list[s.Property]:
    first = texts[0]
    found = (
        [] if pixels(first.size) == usual_size else [*build.settings(font_size=pixels(first.size))]
    )
    found += [keyword("font_weight", "bold")] * first.bold
    found += [keyword("font_style", "italic")] * first.italic
    return [*found, build.setting("fill", mode(text.fill for text in texts))]


def _offsets(pairs: Pairs, anchor: Anchor, align: str) -> tuple[float, float, float]:
    """The usual way from the anchor to a label, and how far the labels stray from that."""
    ways = []
    for record, text in pairs.items():
        level = text.box.centre[1] if text.lines or text.angle else text.at[1] - MIDDLE * text.size
        x, y = anchor.point(record)
        ways.append((text.box.left + _EDGES[align] * text.box.width - x, level - y))
    usual = median(way[0] for way in ways), median(way[1] for way in ways)
    strays = sorted(math.dist(way, usual) for way in ways)
    return *usual, fmean(strays[: math.ceil(0.8 * len(strays))])


def _placing(pairs: Pairs, anchors: Sequence[Anchor]) -> tuple[list[s.Property], float]:
    """The channels and settings that keep texts where these are, and how far they would stray."""
    angle = mode(text.angle for text in pairs.values())
    tried = [
        (a, e, *_offsets(pairs, a, e)) for a, e in product(anchors, ["center"] if angle else _EDGES)
    ]
    anchor, align, dx, dy, stray = min(
        tried, key=lambda way: round(way[4] + abs(way[2] + way[3]) / 50, 1)
    )
    moves = [
        build.setting(k, round(v))
        for k, v in (("dx", dx), ("dy", dy), ("rotate", angle))
        if round(v)
    ]
    if anchor.dx is not None:
        moves = [
            build.setting("dx", build.plus(anchor.dx, round(dx))),
            *(m for m in moves if m.name != "dx"),
        ]
    return [*anchor.channels, *[keyword("align", align)] * (align != "center"), *moves], stray


def beside(pairs: Pairs) -> list[s.Property]:
    """The settings of a text mark that stands to each record as these labels do."""
    return [*_placing(pairs, [Anchor(())])[0], *lettering(list(pairs.values()))]


def label_marks(
    pairs: Pairs,
    words: s.Expr,
    anchors: Sequence[Anchor],
    colour: s.Property | None = None,
    signed: str = "",
) -> list[s.Block]:
    """One text mark, or one for each sign of the `signed` column if their labels stand unalike."""
    look = lettering(list(pairs.values()))
    follows = median(colour_distance(t.fill, r.piece.colour) for r, t in pairs.items()) < 60
    if colour and colour.encoded and follows and len({text.fill for text in pairs.values()}) > 1:
        look[-1] = s.Property("fill", colour.value, True)
    placing, stray = _placing(pairs, anchors)
    sides = grouped(pairs, lambda r: isinstance(v := r.cells.get(signed), float) and v < 0)
    if len(sides) == 2 and stray > 3:
        marks = []
        for side in sides:
            sign = "<" if str(side[0].cells[signed]).startswith("-") else ">="
            shown = build.call("if", build.binary(sign, build.name(signed), 0), words, "")
            placing, _ = _placing({record: pairs[record] for record in side}, anchors)
            marks.append(build.block("text", *placing, build.setting("text", shown), *look))
        return marks
    size = next(iter(pairs.values())).size
    if stray > 1.5 * size and all(map(_is_point, pairs)):
        radius = median(r.piece.box.width if r.piece.symbol else 6 for r in pairs) / 2
        placing = [*anchors[0].channels, *build.settings(avoid=True, r=round(radius))]
    return [build.block("text", *placing, build.setting("text", words), *look)]


def _is_point(record: Record) -> bool:
    return bool(record.piece.symbol) or record.vertex is not None


def paired(
    records: Sequence[Record],
    texts: Sequence[Text],
    fits: Fit = lambda record, text: True,
    reach: float = 1.3,
) -> Pairs:
    """Each record with the nearest text within `reach` ems of its mark that no other has taken."""
    if len(records) * len(texts) > _MOST_PAIRS:
        return {}
    near = []
    for record in records:
        box = record.piece.box if record.vertex is None else Bounds.around([record.at])
        for text in texts:
            if (gap := box.distance(text.box)) < reach * text.size and fits(record, text):
                outside = box.distance(Bounds.around([text.box.centre]))
                near.append(
                    (gap + outside / 4, math.dist(text.box.centre, box.centre), record, text)
                )
    pairs: Pairs = {}
    taken = set()
    for _, _, record, text in sorted(near, key=lambda item: item[:2]):
        if record not in pairs and text not in taken:
            pairs[record] = text
            taken.add(text)
    return pairs


def abreast(index: int) -> Fit:
    """For texts that are level with their mark on this axis."""

    def fits(record: Record, text: Text) -> bool:
        breadth = record.piece.box.size(index) / 2 if record.vertex is None else 0
        return abs(text.box.centre[index] - record.at[index]) <= max(breadth, 0.7 * text.size)

    return fits


def _numeric(reading: Reading) -> dict[Text, numbers.Number]:
    found = ((text, numbers.read(text.text, small=False)) for text in reading.left.texts)
    return {text: number for text, number in found if number}


def calibrate(
    records: list[Record], axis: Axis, reading: Reading, base: float | None = None
) -> None:
    """Where there is no axis to read, the values written at the marks give the scale.

    With a `base`, they are the lengths of boxes. Stray numbers are outvoted.
    """
    written = _numeric(reading)
    pairs = paired(records, list(written), abreast(1 - axis.index), reach=2.5)
    if base is None:
        pairs = max(pairs, paired(records, list(written)), key=len)
        known = [(written[text].value, record.at[axis.index]) for record, text in pairs.items()]
        slopes = [(q - p) / (b - a) for (a, p), (b, q) in product(known[:40], repeat=2) if b > a]
    else:
        outwards = -1 if axis.index else 1
        sizes = ((abs(written[t].value), r.piece.box.size(axis.index)) for r, t in pairs.items())
        known = [(value, base + outwards * size) for value, size in sizes if value]
        slopes = [(place - base) / value for value, place in known]
    if (
        len(known) < max(3 if base is None else 2, len(records) / 3)
        or not slopes
        or not median(slopes)
    ):
        return
    slope = median(slopes)
    zero = median(place - slope * value for value, place in known) if base is None else base
    # Written values are rounded, so they fit less closely than ticks.
    slack = max(3, 0.03 * max(abs(place - zero) for _, place in known))
    if sum(abs(zero + slope * value - place) < slack for value, place in known) >= 0.75 * len(
        known
    ):
        axis.ruler = Ruler("linear", zero, slope)


def value_labels(
    records: list[Record],
    anchors: Sequence[Anchor],
    axis: Axis,
    reading: Reading,
    colour: s.Property,
    column: str = "",
) -> list[s.Block]:
    """Text marks, if most of the records have the value of a column written by them."""
    written, ruler, column = _numeric(reading), axis.ruler, column or axis.column
    if ruler is None or ruler.kind != "linear" or ruler.relative:
        return []
    values = {r: value for r in records if isinstance(value := r.cells.get(column), float)}

    def agrees(record: Record, text: Text) -> bool:
        value, number = abs(values[record]), abs(written[text].value)
        return abs(value - number) <= max(
            2.5 / abs(ruler.slope), 0.04 * value, _rounding(text.text, number)
        )

    pairs = paired(list(values), list(written), agrees, reach=2)
    if len(pairs) < max(2, 0.5 * len(records)):
        return []
    reading.left.take(pairs.values())
    for record, text in pairs.items():
        # What is written is more exact than a pixel, unless it was rounded further.
        number = abs(written[text].value)
        is_finer = _rounding(text.text, number) * abs(ruler.slope) < 1.5
        if not axis.labels or is_finer:
            record.cells[column] = values[record] = math.copysign(number, values[record])
    texts = list(pairs.values())
    size = build.call("abs", build.name(column))
    unsigned = any(values[record] < 0 < written[text].value for record, text in pairs.items())
    shown = size if unsigned else column
    drawn = [
        replace(written[t], value=abs(values[r]) if unsigned else values[r])
        for r, t in pairs.items()
    ]
    words = numbers.label_text(shown, [text.text for text in texts], drawn)
    least = min(abs(values[record]) for record in pairs)
    if len(pairs) < len(values) and all(
        abs(v) < least for r, v in values.items() if r not in pairs
    ):
        words = build.call("if", build.binary(">=", size, float(f"{0.95 * least:.2g}")), words, "")
    return label_marks(pairs, words, anchors, colour, column)


def _on_side(fits: Fit, index: int, sign: int, record: Record, text: Text) -> bool:
    return sign * (text.box[index + 1 - sign] - record.at[index]) > 0 and fits(record, text)


def _rounding(label: str, value: float) -> float:
    """Half of what its last digit stands for: 500, in `3k`."""
    digits = int("".join(filter(str.isdecimal, label)) or 0)
    return value / digits / 2 if digits else 0


def name_labels(
    records: list[Record],
    anchors: Sequence[Anchor],
    reading: Reading,
    colour: s.Property,
    fits: Fit = lambda record, text: True,
) -> list[s.Block]:
    """Text marks and a column, if texts in one style stand by several of the records."""
    styles = grouped(
        (text for text in reading.left.texts if text.text), lambda t: round(t.size / 3)
    )
    # Among close marks, labels keep to one side, though another mark may be nearer.
    sides: list[Fit] = [
        fits,
        *(partial(_on_side, fits, *side) for side in product((0, 1), (1, -1))),
    ]
    ways = (paired(records, texts, side) for texts in styles for side in sides)
    pairs = max(ways, key=len, default={})
    if len(pairs) < max(3, min(0.3 * len(records), 12)):
        return []
    # Notes that were placed one by one can only stay where they are.
    if not _is_point(records[0]) and _placing(pairs, anchors)[1] > next(iter(pairs.values())).size:
        return []
    reading.left.take(pairs.values())
    column = reading.column("label")
    for record in records:
        record.cells[column] = pairs[record].text if record in pairs else None
    words: s.Expr = build.name(column)
    if len(pairs) < len(records):
        words = build.call("coalesce", words, "")
    return label_marks(pairs, words, anchors, colour)
