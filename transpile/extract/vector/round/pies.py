"""Reads a pie or a ring as shares of 1."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, keyword, put
from transpile.extract.vector.paints import finish, series_names
from transpile.extract.vector.round.slice_labels import Circle, label_marks, piled, slice_labels
from transpile.extract.vector.round.slices import Slice
from transpile.spec import build
from transpile.spec import tree as s


@dataclass
class Pie:
    layer: RecoveredLayer
    box: Bounds
    settings: list[s.Property]


def read_pie(slices: list[Slice], reading: Reading) -> Pie:
    following = slices[1:] + slices[:1]
    gaps = [
        (b.start - a.start - a.sweep + 1) % 360 - 1 for a, b in zip(slices, following, strict=True)
    ]
    padding = median(gaps) if len(gaps) > 2 else min(gaps)
    whole = sum(found.sweep + padding for found in slices)
    slices, clockwise = _in_order(slices, gaps, whole)
    first = slices[0]
    x, y = (median(found.centre[axis] for found in slices) for axis in (0, 1))
    start = first.start - padding / 2 if clockwise else first.start + first.sweep + padding / 2
    start = (round(start) + 180) % 360 - 180
    turn = (1 if clockwise else -1) * (360 if whole > 357 else round(whole))
    circle = Circle((x, y), first.outer, start, turn)
    records = [Record(found.piece, found.centre) for found in slices]
    reading.left.take(found.piece for found in slices)
    words = slice_labels(
        slices, [t for t in reading.left.texts if not numbers.read(t.text)], reading
    )
    category, share = _name(records, words, reading), reading.column("share")
    put(records, share, (round((found.sweep + padding) / whole, 4) for found in slices))
    fill = encoded("fill", category)
    hole = round(100 * median(found.inner for found in slices) / first.outer)
    ring = (
        build.settings(radius=build.percent(hole), radius2=build.percent(100)) if hole > 8 else ()
    )
    paint = finish([found.piece for found in slices], fill)
    marks = [build.block("arc", *piled(share), *ring, fill, *paint)]
    marks += label_marks(words, build.name(category), circle, reading)
    figures = slice_labels(slices, [t for t in reading.left.texts if t.text.endswith("%")], reading)
    pattern = ".1%" if any(text and "." in text.text for text in figures) else ".0%"
    marks += label_marks(figures, build.call("format", build.name(share), pattern), circle, reading)
    settings = [keyword("coord", "polar")]
    if (start, turn) != (0, 360):
        settings.append(build.setting("angle_range", [start, start + turn]))
    box = Bounds(x - first.outer, y - first.outer, x + first.outer, y + first.outer)
    return Pie(RecoveredLayer("pie", records, marks), box, settings)


def _name(records: list[Record], words: list[Text | None], reading: Reading) -> str:
    """Gives each slice its category, from the legend or the labels; and the name of that column."""
    legend = reading.legend("colour")
    column = reading.column(
        "series", legend.title.text if legend and legend.title else "", "category"
    )
    names = series_names([record.piece for record in records], reading)
    if words and not legend:
        names = [
            text.text if text and text.text else f"item {n}" for n, text in enumerate(words, 1)
        ]
    names = [f"{name} {n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
    put(records, column, names)
    reading.palettes[column] = {n: r.piece.colour for n, r in zip(names, records, strict=True)}
    reading.guides["fill"] = legend
    return column


def _in_order(slices: list[Slice], gaps: list[float], whole: float) -> tuple[list[Slice], bool]:
    """From where the pie starts, and whether it runs clockwise from there."""
    count = len(slices)
    drawn = sorted(range(count), key=lambda index: slices[index].piece.shape.order)
    if whole < 357:
        first = gaps.index(max(gaps)) + 1
    elif count > 2 and all((a - b) % count == 1 for a, b in pairwise(drawn)):
        return [slices[index] for index in drawn], False
    else:
        top = [i for i, found in enumerate(slices) if abs((found.start + 180) % 360 - 180) < 2.5]
        first = top[0] if top else drawn[0]
    return slices[first:] + slices[:first], True
