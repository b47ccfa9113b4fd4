"""Finds legends: swatches beside labels, circles of rising size, and colour ramps."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from transpile.core import colors
from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.rulers import Ruler, ruler_for

_WIDEST_SWATCH = 48
_SAME_COLOUR = 12
_RAMP_SAMPLES = 512


@dataclass(frozen=True)
class Entry:
    swatch: Piece
    label: Text

    @property
    def box(self) -> Bounds:
        return Bounds.union([self.swatch.box, self.label.box])


@dataclass
class Legend:
    """Of a `kind`: colour (shapes and dashes too), size or ramp.

    A ramp has `colours` from one of its `ends` to the other, in the pixels of its `ruler`.
    """

    kind: str
    box: Bounds
    labels: list[Text]
    entries: list[Entry] = field(default_factory=list)
    in_row: bool = False
    title: Text | None = None
    colours: tuple[str, ...] = ()
    ends: tuple[float, float] = (0, 1)
    ruler: Ruler | None = None

    def entry_for(self, piece: Piece) -> Entry | None:
        def unlikeness(entry: Entry) -> tuple[float, bool, bool]:
            swatch = entry.swatch
            apart = colour_distance(swatch.colour, piece.colour)
            return apart, swatch.symbol != piece.symbol, swatch.paint.dash != piece.paint.dash

        best = min(self.entries, key=unlikeness)
        return best if unlikeness(best)[0] <= _SAME_COLOUR else None

    def places_of(self, colours: list[str]) -> list[float]:
        """Where along a ramp each colour lies."""
        samples = [_rgb(colour) for colour in colors.sample(list(self.colours), _RAMP_SAMPLES + 1)]
        start, end = self.ends
        places = {}
        for colour in set(colours):
            gaps = [math.dist(sample, _rgb(colour)) for sample in samples]
            least = min(gaps)
            nearest = [index for index, gap in enumerate(gaps) if gap == least]
            places[colour] = start + (end - start) * (nearest[0] + nearest[-1]) / 2 / _RAMP_SAMPLES
        return [places[colour] for colour in colours]


def _rgb(colour: str) -> bytes:
    return bytes.fromhex(colour[1:7])


def colour_distance(first: str, second: str) -> float:
    return math.dist(_rgb(first), _rgb(second))


def take_legends(left: Leftovers) -> list[Legend]:
    legends = [*_ramps(left), *_lists(left, after=True), *_lists(left, after=False)]
    for legend in legends:
        _take_surroundings(legend, left)
    return legends


def take_lone_entry(left: Leftovers, plot: Bounds) -> list[Legend]:
    """One swatch and its label are a legend only outside the plot, or in a frame of their own."""
    for entry in _entries(left, after=True):
        legend = Legend("colour", entry.box, [entry.label], [entry])
        if not plot.holds(entry.swatch.centre, 2) or _frames(legend, left):
            _take_entries([entry], left)
            _take_surroundings(legend, left)
            return [legend]
    return []


def _entries(left: Leftovers, after: bool) -> list[Entry]:
    """Each text with the small piece that it follows, or else precedes."""
    small = [p for p in left.pieces if max(p.box.width, p.box.height) <= _WIDEST_SWATCH]
    levels: dict[int, list[Piece]] = {}
    for piece in small:
        if piece.box.width > 1.5 or piece.form == "symbol":
            levels.setdefault(round(piece.box.centre[1] / 10), []).append(piece)
    entries = []
    for text in left.texts:
        middle, level = text.box.centre[1], round(text.box.centre[1] / 10)
        near = [
            (gap, piece)
            for row in (level - 1, level, level + 1)
            for piece in levels.get(row, ())
            if abs(piece.box.centre[1] - middle) <= 0.45 * text.size
            for gap in [
                text.box.left - piece.box.right if after else piece.box.left - text.box.right
            ]
            if -1 <= gap <= 2.4 * text.size
        ]
        if near and text.angle == 0:
            swatch = min(near, key=lambda pair: pair[0])[1]
            # A marker on a stretch of line says more than the line.
            marker = (p for _, p in near if p.symbol and swatch.box.holds(p.centre, 1))
            entries.append(Entry(next(marker, swatch), text))
    return entries


def _lists(left: Leftovers, after: bool) -> list[Legend]:
    legends = []
    for axis in (0, 1):
        for line in _lines(_entries(left, after), axis):
            for run in _unbroken(line, 1 - axis):
                if kind := _kind(run, axis):
                    _take_entries(run, left)
                    box = Bounds.union(entry.box for entry in run)
                    legends.append(Legend(kind, box, [e.label for e in run], run, axis == 1))
    return legends


def _lines(entries: list[Entry], axis: int) -> list[list[Entry]]:
    lines = clusters(entries, lambda entry: entry.swatch.box.centre[axis], 0.7)
    return [sorted(line, key=lambda entry: entry.box[1 - axis]) for line in lines]


def _unbroken(line: list[Entry], axis: int) -> list[list[Entry]]:
    runs = [line[:1]]
    for before, entry in pairwise(line):
        gap = entry.box[axis] - before.box[axis + 2]
        if gap > (1.6 if axis else 12) * entry.label.size:
            runs.append([])
        runs[-1].append(entry)
    return runs


def _kind(run: list[Entry], axis: int) -> str | None:
    swatches = [entry.swatch for entry in run]
    if len(run) < 2 or not alike((e.label.size if e.label.text else 0 for e in run), 0.1):
        return None
    if axis == 0 and not any(alike((e.label.box[side] for e in run), 3) for side in (0, 2)):
        return None
    looks = {(swatch.colour, swatch.symbol, swatch.paint.dash) for swatch in swatches}
    widths = [swatch.box.width for swatch in swatches]
    if len(looks) > max(1, len(run) / 3) and (alike(widths, 1) or all(s.symbol for s in swatches)):
        return "colour"
    graded = all(a < b for a, b in pairwise(widths)) or all(a > b for a, b in pairwise(widths))
    counted = all(numbers.read(entry.label.text) or not entry.label.text for entry in run)
    return "size" if graded and counted and all(swatch.symbol for swatch in swatches) else None


def _take_entries(entries: list[Entry], left: Leftovers) -> None:
    for entry in entries:
        box, order = entry.swatch.box, entry.swatch.shape.order
        parts = (p for p in left.pieces if abs(p.shape.order - order) <= 2)
        left.take(p for p in parts if math.dist(p.box.centre, box.centre) < 1.5)
        left.take([entry.swatch, entry.label])


def _frames(legend: Legend, left: Leftovers) -> list[Piece]:
    box = legend.box
    return [
        piece
        for piece in left.pieces
        if piece.form == "box"
        and piece.box.covers(box, 2)
        and piece.box.width < box.width + 70
        and piece.box.height < box.height + 50
    ]


def _take_surroundings(legend: Legend, left: Leftovers) -> None:
    """Its title and frame, and the label of a size of zero, which has no swatch."""
    frames = _frames(legend, left)
    size = legend.labels[0].size
    if legend.kind == "size":
        zeros = (t for t in left.texts if (n := numbers.read(t.text)) and n.value == 0)
        for text in [t for t in zeros if t.box.distance(legend.box) < 2.5 * size]:
            if any(abs(text.at[i] - legend.labels[0].at[i]) < 1 for i in (0, 1)):
                legend.box = Bounds.union([legend.box, text.box])
                left.take([text])
    box = legend.box

    def heads(text: Text) -> bool:
        if text.size > 1.25 * size or text.box.distance(box) > 1.3 * size:
            return False
        if text.angle:
            return legend.kind == "ramp" and text.box.left > box.centre[0]
        lined_up = abs(text.box.left - box.left) < 14 or abs(text.box.centre[0] - box.centre[0]) < 9
        before = text.box.right <= box.left and abs(text.box.centre[1] - box.centre[1]) < 3
        return text.box.centre[1] < box.top and lined_up or legend.in_row and before

    titles = [text for text in left.texts if heads(text) and not numbers.read(text.text)]
    if titles:
        legend.title = min(titles, key=lambda text: text.box.distance(box))
        legend.box = Bounds.union([box, legend.title.box])
        left.take([legend.title])
    left.take(frames)


def _ramps(left: Leftovers) -> list[Legend]:
    bars = [(p.box, p.paint.ramp, [p]) for p in left.pieces if p.paint.ramp and p.form == "box"]
    legends = []
    for box, colours, parts in bars + _sliced_bars(left, 0) + _sliced_bars(left, 1):
        axis = int(box.height > box.width)
        if box.size(1 - axis) > 40 or box.size(axis) < 3 * box.size(1 - axis):
            continue
        if legend := _labelled_ramp(box, axis, left):
            legend.colours = colours
            left.take(parts)
            legends.append(legend)
    return legends


def _sliced_bars(left: Leftovers, axis: int) -> list[tuple[Bounds, tuple[str, ...], list[Piece]]]:
    """Ramps that are drawn as many thin boxes."""
    found = []
    thin = (p for p in left.pieces if p.form == "box" and p.filled and p.box.size(axis) < 10)
    for row in grouped(thin, lambda p: tuple(round(end) for end in p.box.span(1 - axis))):
        row.sort(key=lambda piece: piece.box[axis])
        joined = all(b.box[axis] <= a.box[axis + 2] + 0.1 for a, b in pairwise(row))
        if joined and len({piece.colour for piece in row}) >= 12:
            found.append((Bounds.union(p.box for p in row), tuple(p.colour for p in row), row))
    return found


def _labelled_ramp(bar: Bounds, axis: int, left: Leftovers) -> Legend | None:
    beside = (t for t in left.texts if t.box.distance(bar) < 1.3 * t.size and not t.angle)
    labels = [text for text in beside if numbers.read(text.text)]
    labels.sort(key=lambda text: text.box.centre[axis])
    ticks = [p for p in left.pieces if p.runs_along(1 - axis) and bar.covers(p.box, 8)]
    places = []
    for text in labels:
        own = text.at[0] if axis == 0 else text.box.centre[1]
        tick = min((t.box[axis] for t in ticks), key=lambda at: abs(at - own), default=math.inf)
        # Labels at the ends are often pulled inwards.
        end = min(bar.span(axis), key=lambda at: abs(at - own))
        flush = (
            not ticks
            and (own - end) * (bar.centre[axis] - end) > 0
            and text in (labels[0], labels[-1])
        )
        low, high = text.box.span(axis)
        touches = min(abs(low - end), abs(high - end)) < 1.5
        places.append(tick if abs(tick - own) < 3 else end if flush and touches else own)
    if not (ruler := ruler_for([text.text for text in labels], places)):
        return None
    left.take([*labels, *ticks, *(p for p in left.pieces if bar.covers(p.box, 1.5))])
    box = Bounds.union([bar, *(text.box for text in labels)])
    return Legend("ramp", box, labels, in_row=axis == 0, ends=bar.span(axis), ruler=ruler)
