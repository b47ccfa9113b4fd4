"""Finds legends: swatches beside labels, and circles of rising size."""

import math
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.choices import Choices
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import Entry, Legend, is_grey
from transpile.extract.vector.ramps import take_ramps

_WIDEST_SWATCH = 48


def take_legends(left: Leftovers, choices: Choices | None = None) -> list[Legend]:
    """Without `choices`, the marks are known to have been taken already."""
    legends = [*take_ramps(left), *_nested_circles(left)]
    for after in (True, False):
        legends += _lists(left, after, choices)
    for legend in legends:
        _take_surroundings(legend, left)
    # Of several, one with words is the likeliest to name the colours.
    return sorted(
        legends, key=lambda legend: all(numbers.read(text.text) for text in legend.labels)
    )


def take_lone_entry(left: Leftovers, plot: Bounds) -> list[Legend]:
    """One swatch and its label are a legend only outside the plot, or in a frame of their own."""
    for entry in _entries(left, after=True):
        legend = Legend("colour", entry.box, [entry.label], [entry])
        apart = not plot.holds(entry.swatch.centre, 2) or _frames(legend, left)
        if apart and _share_used([entry], left) and not numbers.read(entry.label.text):
            _take_entries([entry], left)
            _take_surroundings(legend, left)
            return [legend]
    return []


def _entries(left: Leftovers, after: bool) -> list[Entry]:
    """Each text with the small piece that it follows, or else precedes."""
    widest = max([_WIDEST_SWATCH, *(3.2 * text.size for text in left.texts)])
    levels: dict[int, list[Piece]] = {}
    for piece in left.pieces:
        if max(piece.box.width, piece.box.height) <= widest and (
            piece.box.width > 1.5 or piece.symbol
        ):
            levels.setdefault(round(piece.box.centre[1] / 10), []).append(piece)
    entries = []
    for text in (text for text in left.texts if text.angle == 0):
        middle, level = text.box.centre[1], round(text.box.centre[1] / 10)
        first_line = text.at[1] - 0.35 * text.size
        near = [
            (gap, piece)
            for row in range(level - 2, level + 3)
            for piece in levels.get(row, ())
            if min(abs(piece.box.centre[1] - y) for y in (middle, first_line)) <= 0.55 * text.size
            for gap in [
                text.box.left - piece.box.right if after else piece.box.left - text.box.right
            ]
            if -1 <= gap <= 2.4 * text.size
        ]
        if near:
            nearest = min(near, key=lambda pair: pair[0])[1]
            parts = [piece for _, piece in near if nearest.box.distance(piece.box) < 0.5]
            entries.append(Entry(max(parts, key=lambda piece: _telling(piece, parts)), text))
    return entries


def _telling(piece: Piece, parts: list[Piece]) -> tuple[bool, ...]:
    """A marker says more than its stretch of line, and either more than the box behind them."""
    is_behind = is_grey(piece.colour) and piece.form == "box" and piece is parts[0]
    shows = piece.colour != "#ffffff"
    return shows, not is_grey(piece.colour), not is_behind, bool(piece.symbol), piece.filled


def _lists(left: Leftovers, after: bool, choices: Choices | None) -> list[Legend]:
    legends: list[Legend] = []
    for axis in (0, 1):
        entries = _entries(left, after)
        for line in _lines(entries, axis):
            for run in _unbroken(line, 1 - axis):
                if run[0].label not in left.texts or not (kind := _kind(run, axis)):
                    continue
                run = (
                    _grown(run, [e for e in entries if e.label in left.texts])
                    if kind == "colour"
                    else run
                )
                if choices and kind == "colour" and _share_used(run, left) < 0.3:
                    continue
                fork = f"legend at {run[0].label.at}"
                is_likely = kind == "size" or not _are_marks(run, left)
                if choices is None or choices.whether(fork, is_likely):
                    _take_entries(run, left)
                    legends.append(_listed(kind, run))
    return legends


def _listed(kind: str, entries: list[Entry]) -> Legend:
    rows, columns = (_lines(entries, axis) for axis in (1, 0))
    in_row = max(map(len, rows)) > max(map(len, columns)) or len(rows) == 1
    entries = [entry for line in (rows if in_row else columns) for entry in line]
    box = Bounds.union(entry.box for entry in entries)
    return Legend(kind, box, [entry.label for entry in entries], entries, in_row)


def _lines(entries: list[Entry], axis: int) -> list[list[Entry]]:
    lines = clusters(entries, lambda entry: entry.swatch.box.centre[axis], 1.2)
    return [sorted(line, key=lambda entry: entry.box[1 - axis]) for line in lines]


def _unbroken(line: list[Entry], axis: int) -> list[list[Entry]]:
    runs = [line[:1]]
    for before, entry in pairwise(line):
        gap = entry.box[axis] - before.box[axis + 2]
        if gap > (2.2 if axis else 12) * entry.label.size:
            runs.append([])
        runs[-1].append(entry)
    return runs


def _look(swatch: Piece) -> object:
    return swatch.colour, swatch.symbol, swatch.paint.dash, round(swatch.opacity, 1)


def _kind(run: list[Entry], axis: int) -> str | None:
    swatches = [entry.swatch for entry in run]
    size = run[0].label.size
    if len(run) < 2 or not alike((e.label.size if e.label.text else 0 for e in run), 0.15 * size):
        return None
    if axis == 0 and not any(alike((e.label.box[side] for e in run), 3) for side in (0, 2)):
        return None
    widths = [swatch.box.width for swatch in swatches]
    is_even = (
        alike(widths, 1.5)
        or all(s.symbol for s in swatches)
        and len({s.symbol for s in swatches}) > 1
    )
    if len(set(map(_look, swatches))) > max(1, 0.45 * len(run)):
        return "colour" if is_even or axis == 1 and alike(widths, size) else None
    graded = all(a < b for a, b in pairwise(widths)) or all(a > b for a, b in pairwise(widths))
    counted = all(numbers.read(entry.label.text) or not entry.label.text for entry in run)
    return (
        "size" if graded and (counted or len(run) > 2) and all(s.symbol for s in swatches) else None
    )


def _grown(run: list[Entry], entries: list[Entry]) -> list[Entry]:
    """With the further rows or columns of a legend that has several."""
    first, run = run[0], list(run)
    size = first.label.size

    def adjoins(entry: Entry) -> bool:
        if (
            abs(entry.label.size - size) > 0.1
            or abs(entry.swatch.box.width - first.swatch.box.width) > 1.5
        ):
            return False
        if _look(entry.swatch) in {_look(known.swatch) for known in run}:
            return False
        abreast = (known for known in run if abs(known.box.centre[1] - entry.box.centre[1]) < 2)
        in_row = any(known.box.distance(entry.box) < 8 * size for known in abreast)
        return in_row or any(known.box.distance(entry.box) < 1.2 * size for known in run)

    while entry := next(filter(adjoins, entries), None):
        run.append(entry)
    return run


def _share_used(run: list[Entry], left: Leftovers) -> float:
    """Of the entries, how many stand for something else in the drawing."""
    box = Bounds.union(entry.box for entry in run)
    legend = Legend("colour", box, [], run)
    others = {_look(p): p for p in left.pieces if not box.covers(p.box, 3)}.values()
    symbols = {piece.symbol for piece in others}
    used = {legend.entry_for(piece) for piece in others}
    if len({entry.swatch.symbol for entry in run}) > 1:
        used |= {entry for entry in run if entry.swatch.symbol in symbols}
    return len(used - {None}) / len(run)


def _are_marks(run: list[Entry], left: Leftovers) -> bool:
    """The first column of a heat map can look like a legend, as can dots with their values."""
    first = run[0].swatch.box
    cells = (p.box for p in left.pieces if p.form == "box" == run[0].swatch.form)
    if sum(abs(b.width - first.width) + abs(b.height - first.height) < 1 for b in cells) > 3 * len(
        run
    ):
        return first.width > 1.5 * run[0].label.size
    values = [numbers.read(entry.label.text) for entry in run]
    twins = sum(
        p.symbol == "circle" and abs(p.box.width - run[0].swatch.box.width) < 0.1
        for p in left.pieces
    )
    return (
        all(v and not 1500 < v.value < 2200 for v in values)
        and twins >= 2 * len(run)
        and len(run) < 4
    )


def _take_entries(entries: list[Entry], left: Leftovers) -> None:
    for entry in entries:
        box, order = entry.swatch.box, entry.swatch.shape.order
        most = max(box.width, box.height, entry.label.size) * 3
        parts = (p for p in left.pieces if abs(p.shape.order - order) <= 3)
        parts = (p for p in parts if max(p.box.width, p.box.height) <= most)
        left.take(
            [
                p
                for p in parts
                if p.box.distance(box) == 0 and math.dist(p.box.centre, box.centre) < most / 8
            ]
        )
        left.take([entry.swatch, entry.label])


def _nested_circles(left: Leftovers) -> list[Legend]:
    """Open circles on one foot, each with a number at its top."""
    circles = (piece for piece in left.pieces if piece.symbol == "circle" and not piece.filled)
    figures = [text for text in left.texts if numbers.read(text.text)]
    legends = []
    for nest in grouped(circles, lambda piece: (round(piece.centre[0]), round(piece.box.bottom))):
        nest.sort(key=lambda piece: piece.box.top)
        near = [text for text in figures if text.box.distance(nest[0].box) < 3 * text.size]
        near.sort(key=lambda text: text.at[1])
        if len(nest) > 1 and len(near) == len(nest) and not alike((p.box.width for p in nest), 2):
            entries = [Entry(*pair) for pair in zip(nest, near, strict=True)][::-1]
            left.take([*nest, *near])
            box = Bounds.union(entry.box for entry in entries)
            legends.append(Legend("size", box, near[::-1], entries))
    return legends


def _frames(legend: Legend, left: Leftovers) -> list[Piece]:
    box = legend.box
    return [
        piece
        for piece in left.pieces
        if piece.form == "box"
        and piece.box.covers(box, legend.labels[0].size)
        and piece.box.width < box.width + 70
        and piece.box.height < box.height + 50
    ]


def _is_in_a_row(text: Text, left: Leftovers) -> bool:
    return (
        sum(other.size == text.size and abs(other.at[1] - text.at[1]) < 1 for other in left.texts)
        > 2
    )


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
        if text.size > 1.35 * size or text.box.distance(box) > 1.6 * size:
            return False
        if text.angle:
            return legend.kind == "ramp" and text.box.left > box.centre[0]
        lined_up = abs(text.box.left - box.left) < 14 or abs(text.box.centre[0] - box.centre[0]) < 9
        before = text.box.right <= box.left and abs(text.box.centre[1] - box.centre[1]) < 3
        return text.box.centre[1] < box.top and lined_up or legend.in_row and before

    titles = [
        text
        for text in left.texts
        if heads(text) and not numbers.read(text.text) and not _is_in_a_row(text, left)
    ]
    if titles:
        legend.title = min(titles, key=lambda text: text.box.distance(box))
        legend.box = Bounds.union([box, legend.title.box])
        left.take([legend.title])
    left.take(frames)
