"""Sorts what is inside the plot into layers, by form."""

from collections.abc import Callable
from dataclasses import replace

from transpile.evaluate.bounds import Bounds
from transpile.extract.vector.bars import read_bars
from transpile.extract.vector.forms import LARGEST_SYMBOL, Piece, alike, clusters, grouped
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, put
from transpile.extract.vector.paints import painted
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.points import read_cells, read_dots, read_ticks
from transpile.extract.vector.positions import placed
from transpile.extract.vector.series import read_areas, read_lines, trace_of
from transpile.spec import build

Reader = Callable[[list[Piece], Plot, Reading], RecoveredLayer | None]


def read_layers(plot: Plot, reading: Reading) -> list[RecoveredLayer]:
    """In painting order. What cannot be read stays among the leftovers."""
    left = reading.left
    layers: list[RecoveredLayer | None] = []

    def inside(*forms: str) -> list[Piece]:
        near = (p for p in left.pieces if p.form in forms and plot.box.distance(p.box) < 2)
        return [p for p in near if p.form != "symbol" or plot.box.holds(p.centre, 3)]

    def read(reader: Reader, pieces: list[Piece]) -> None:
        if pieces and (layer := reader(pieces, plot, reading)):
            left.take([*pieces, *(record.piece for record in layer.records)])
            layers.append(layer)

    boxes = [piece for piece in inside("box") if not is_backdrop(piece, plot.box)]
    squares = _squares(boxes)
    if squares is not boxes and boxes:
        reader = read_cells if _tile(boxes) else read_ticks if _are_ticks(boxes) else _read_clipped
        read(reader, [box for box in boxes if box not in squares])
    traces = [trace for piece in inside("line", "region") if (trace := trace_of(piece))]
    areas = [trace for trace in traces if trace.lower and trace.piece.box.width > LARGEST_SYMBOL]
    lines = [trace for trace in traces if trace.piece.form == "line"]
    if areas and plot.axes[1].ruler:
        left.take(trace.piece for trace in (*areas, *lines))
        layers.append(read_areas(areas, lines, plot, reading))
    if lines:
        left.take(trace.piece for trace in lines)
        layers.append(read_lines(lines, plot, reading))
    read(read_dots, inside("symbol") + [piece for piece in inside("box") if piece in squares])
    rules = [rule for rule in inside("rule") if not is_backdrop(rule, plot.box)]
    caps = _caps(rules)
    left.take(caps)
    for direction in grouped((r for r in rules if r not in caps), lambda rule: rule.runs_along(0)):
        if len(direction) > 2:
            along, across = plot.axes[:: 1 if direction[0].runs_along(0) else -1]
            measure = along.labels and along.ruler and not across.ruler
            read(read_ticks if _are_ticks(direction) and not measure else _read_rules, direction)
    return sorted(filter(None, layers), key=lambda layer: layer.order)


def is_backdrop(piece: Piece, plot: Bounds) -> bool:
    """A line or a shaded stretch that crosses the whole plot, as opposed to a mark."""
    crosses = any(piece.box.size(axis) > plot.size(axis) - 1.5 for axis in (0, 1))
    return crosses and (piece.form == "rule" or piece.filled and piece.paint.fill_opacity <= 0.35)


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
    return boxes if square and not _tile(boxes) else []


def _tile(boxes: list[Piece]) -> bool:
    """Whether they are equal cells in rows and columns."""
    if len(boxes) < 4 or len({piece.colour for piece in boxes}) < 2:
        return False
    for axis in (0, 1):
        sizes = [piece.box.size(axis) for piece in boxes]
        lines = clusters((piece.box.centre[axis] for piece in boxes), float, 1)
        pitch = (lines[-1][0] - lines[0][0]) / max(len(lines) - 1, 1)
        if not alike(sizes, 1.5) or len(lines) < 2 or not 0.6 * pitch < sizes[0] < pitch + 1.5:
            return False
    return True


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
        put(records, reading.column(word), along.cells([rule.box[side] for rule in rules]))
        channels.append(encoded(along.channel + suffix, reading.column(word)))
    return RecoveredLayer(
        "rule", records, [build.block("rule", *channels, *painted(records, reading))]
    )
