"""Sorts what is inside the plot into layers, by form."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from statistics import median

from transpile.core.colors import lightness
from transpile.evaluate.bounds import Bounds
from transpile.extract.vector.areas import read_areas
from transpile.extract.vector.bars import read_bars
from transpile.extract.vector.forms import LARGEST_SYMBOL, Piece, alike, clusters, grouped
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, put
from transpile.extract.vector.legends import is_grey
from transpile.extract.vector.paints import painted
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.points import read_cells, read_dots, read_ticks
from transpile.extract.vector.positions import placed
from transpile.extract.vector.series import read_lines, trace_of
from transpile.extract.vector.whiskers import read_whiskers
from transpile.spec import build

Reader = Callable[[list[Piece], Plot, Reading], RecoveredLayer | None]


def read_layers(plot: Plot, pieces: list[Piece], reading: Reading) -> list[RecoveredLayer]:
    """In painting order. What cannot be read stays among the leftovers."""
    left = reading.left
    layers: list[RecoveredLayer] = []
    own = {piece for piece in pieces if _is_inside(piece, plot) and piece is not plot.panel}

    def inside(*forms: str) -> list[Piece]:
        return [piece for piece in left.pieces if piece.form in forms and piece in own]

    def read(reader: Reader, some: list[Piece]) -> None:
        if some and (layer := reader(some, plot, reading)):
            left.take(record.piece for record in layer.records)
            layers.append(layer)

    boxes = _data_boxes(inside("box"), plot, reading)
    rules = [rule for rule in inside("rule") if not is_backdrop(rule, plot.box)]
    read(read_whiskers, [*boxes, *rules, *inside("line", "region")])
    if layers:
        untaken = set(left.pieces)
        boxes = [piece for piece in boxes if piece in untaken]
    squares, cells = _squares(boxes), _cells(boxes)
    others = [p for p in inside("line", "region", "symbol") if p.colour != reading.paper]
    # A few boxes among many other marks are more likely shading, a legend's frame or a logo.
    likely = (
        len(boxes) > 3 or len(others) <= len(boxes) and not any(p.form == "line" for p in others)
    )
    are_bars = boxes and not squares and not layers and not _are_stems(boxes, others)
    if cells:
        read(read_cells, cells)
        left.take([rule for rule in inside("rule") if rule.shape.order < cells[0].shape.order])
    elif are_bars and reading.choices.whether("boxes", likely):
        read(read_ticks if _are_ticks(boxes) else _read_clipped, boxes)
    _read_series(inside("line", "region"), inside("rule"), plot, reading, layers)
    dots = [p for p in inside("symbol") if p.colour != reading.paper] + [
        p for p in inside("box") if p in squares
    ]
    if not layers or len(dots) > 3 or layers[0].kind == "box":
        read(read_dots, dots)
    rules = [rule for rule in inside("rule") if not is_backdrop(rule, plot.box)]
    caps = _caps(rules)
    places = [record.at for layer in layers for record in layer.records]
    for direction in grouped((r for r in rules if r not in caps), lambda rule: rule.runs_along(0)):
        along, across = plot.axes[:: 1 if direction[0].runs_along(0) else -1]
        lanes = {round(at[across.index]) + step for at in places for step in (-1, 0, 1)}
        aligned = sum(round(rule.centre[across.index]) in lanes for rule in direction)
        if len(direction) > 2 and (
            not layers or aligned > max(0.8 * len(direction), 0.5 * len(places))
        ):
            left.take(caps)
            measure = along.labels and along.ruler and not across.ruler
            read(read_ticks if _are_ticks(direction) and not measure else _read_rules, direction)
    return sorted(layers, key=lambda layer: layer.order)


def _is_inside(piece: Piece, plot: Plot) -> bool:
    if piece.form in ("line", "region"):
        part = piece.box.within(plot.box)
        return (
            part is not None
            and part.width + part.height > 0.2 * (piece.box.width + piece.box.height)
            or plot.box.holds(piece.centre, 1)
        )
    if piece.form == "box" and piece.shape.clip and plot.box.distance(piece.box) == 0:
        return plot.box.holds(_within(piece.box, piece.shape.clip).centre, 1.5)
    return plot.box.holds(piece.centre, 3 if piece.symbol else 1.5)


def _data_boxes(boxes: list[Piece], plot: Plot, reading: Reading) -> list[Piece]:
    """Without stripes, shaded stretches and masks, unless they are as broad as the marks."""
    doubtful = {
        piece
        for piece in boxes
        if piece.colour == reading.paper
        or is_backdrop(piece, plot.box)
        or _is_thread(piece, plot.box)
    }
    sure = [piece for piece in boxes if piece not in doubtful]
    sizes = Counter((index, round(piece.box.size(index))) for piece in sure for index in (0, 1))

    def is_like_them(piece: Piece) -> bool:
        alike_in = [sizes[i, round(piece.box.size(i))] > max(2, len(sure) / 3) for i in (0, 1)]
        return all(alike_in) if piece.colour == reading.paper else any(alike_in)

    return [piece for piece in boxes if piece not in doubtful or is_like_them(piece)]


def _is_thread(piece: Piece, plot: Bounds) -> bool:
    return any(
        piece.box.size(i) <= 3 and piece.box.size(1 - i) > 0.9 * plot.size(1 - i) for i in (0, 1)
    )


def _are_stems(boxes: list[Piece], others: list[Piece]) -> bool:
    """Thin boxes that end in dots."""
    dots = [piece.box for piece in others if piece.symbol]
    if not len(boxes) <= len(dots) <= 500:
        return False
    thinner = (min(box.box.width, box.box.height) < 0.8 * dots[0].width for box in boxes)
    return all(thinner) and all(any(box.box.distance(dot) < 1 for dot in dots) for box in boxes)


def _read_series(
    pieces: list[Piece],
    rules: list[Piece],
    plot: Plot,
    reading: Reading,
    layers: list[RecoveredLayer],
) -> None:
    """Small figures beside long ones are arrows, leaders or logos."""
    long = [
        p
        for p in pieces
        if max(p.box.width / plot.box.width, p.box.height / plot.box.height) > 0.25
    ]
    looks = {(piece.form, piece.paint.stroke_width, piece.filled) for piece in long}
    like = [
        p
        for p in pieces
        if (p.form, p.paint.stroke_width, p.filled) in looks
        or not long
        and len(pieces) > 4
        and not p.filled
    ]
    like = [p for p in like if not p.filled or p.box.width > LARGEST_SYMBOL]
    widths = {piece.paint.stroke_width for piece in long if piece.form == "line"}
    level = [
        r
        for r in rules
        if r.runs_along(0) and r.paint.stroke_width in widths and not is_grey(r.colour)
    ]
    spans = {tuple(map(round, piece.box.span(0))) for piece in long}
    like += [rule for rule in level if tuple(map(round, rule.box.span(0))) in spans]
    like.sort(key=lambda piece: piece.shape.order)
    traces = [
        trace for piece in like if (trace := trace_of(piece)) and piece.colour != reading.paper
    ]
    if (
        not traces
        or layers
        and not reading.choices.whether("series", bool(long) and layers[0].kind != "waterfall")
    ):
        return
    areas = [trace for trace in traces if trace.lower]
    lines = [trace for trace in traces if not trace.lower]
    if areas and plot.axes[1].ruler and reading.choices.whether("areas", True):
        outlines = list(lines)
        layers.append(read_areas(areas, lines, plot, reading))
        reading.left.take(
            t.piece for t in (*areas, *outlines) if all(t is not line for line in lines)
        )
    # One straight stretch is a guide to the eye, where there are other marks.
    if lines and (not layers or any(len(line.points) > 2 for line in lines)):
        reading.left.take(trace.piece for trace in lines)
        layers.append(read_lines(lines, plot, reading))


def is_backdrop(piece: Piece, plot: Bounds) -> bool:
    """A line or a pale stretch that crosses the whole plot, as opposed to a mark."""
    crosses = [piece.box.size(axis) > plot.size(axis) - 2.5 for axis in (0, 1)]
    is_pale = not piece.filled or piece.paint.fill_opacity <= 0.35 or lightness(piece.colour) > 0.85
    return piece.form in ("rule", "box") and (all(crosses) or any(crosses) and is_pale)


def _caps(rules: list[Piece]) -> set[Piece]:
    """The crossbars at the ends of error bars."""
    ends = {(round(x), round(y)) for rule in rules for x, y in (rule.box[:2], rule.box[2:])}
    long = (rule for rule in rules if max(rule.box.width, rule.box.height) > 3)
    return {rule for rule in long if (round(rule.centre[0]), round(rule.centre[1])) in ends}


def _squares(boxes: list[Piece]) -> list[Piece]:
    """The boxes, if they are square symbols."""
    square = all(
        abs(p.box.width - p.box.height) < 0.1 and p.box.width < LARGEST_SYMBOL for p in boxes
    )
    return boxes if square and not _cells(boxes) else []


def _cells(boxes: list[Piece]) -> list[Piece]:
    """The boxes, if nearly all are equal cells in rows and columns."""
    if len(boxes) < 4:
        return []
    usual = [median(piece.box.size(axis) for piece in boxes) for axis in (0, 1)]
    cells = [p for p in boxes if all(abs(p.box.size(i) - usual[i]) <= 1.5 for i in (0, 1))]
    if len(cells) < max(4, 0.8 * len(boxes)) or len({(p.colour, p.opacity) for p in cells}) < 2:
        return []
    for axis in (0, 1):
        lines = [
            line[0] for line in clusters((piece.box.centre[axis] for piece in cells), float, 1.5)
        ]
        steps = [b - a for a, b in pairwise(lines)]
        if not steps or not 0.6 * median(steps) < usual[axis] < median(steps) + 1.5:
            return []
    return cells


def _are_ticks(pieces: list[Piece]) -> bool:
    same = all(alike((piece.box.size(axis) for piece in pieces), 0.2) for axis in (0, 1))
    return same and len(pieces) > 1 and min(pieces[0].box.width, pieces[0].box.height) <= 4


def _read_clipped(boxes: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer | None:
    """Bars on a log scale start from far outside the picture, and are cut off by the plot."""
    if any(axis.ruler and axis.ruler.kind == "log" for axis in plot.axes):
        cut = [replace(piece, box=_within(piece.box, piece.shape.clip)) for piece in boxes]
        return read_bars(cut, plot, reading)
    return read_bars(boxes, plot, reading)


def _within(box: Bounds, clip: Bounds | None) -> Bounds:
    if clip is None:
        return box
    return Bounds(*map(max, box[:2], clip[:2]), *map(min, box[2:], clip[2:]))


def _read_rules(rules: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer | None:
    """Stems, whiskers and error bars."""
    along = plot.axes[int(rules[0].runs_along(1))]
    if along.ruler is None:
        return None
    records = [Record(rule, rule.centre) for rule in rules]
    channels = [placed(records, plot.axes[1 - along.index], reading)]
    sides = (along.index, along.index + 2)[:: 1 if along.ruler.slope > 0 else -1]
    for side, word, suffix in zip(sides, ("low", "high"), ("", "2"), strict=True):
        column = reading.column(f"{along.channel} {word}", default=word)
        put(records, column, along.cells([rule.box[side] for rule in rules]))
        channels.append(encoded(along.channel + suffix, column))
    return RecoveredLayer(
        "rule", records, [build.block("rule", *channels, *painted(records, reading))]
    )
