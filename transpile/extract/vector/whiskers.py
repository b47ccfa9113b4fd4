"""Box plots. However a box was put together, its lines across the value axis say it all."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from statistics import fmean, median, mode

from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, clusters
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, pixels, put
from transpile.extract.vector.paints import finish, painted
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.positions import placed, use_categories
from transpile.spec import build
from transpile.spec import tree as s

_COLUMNS = ("low", "q1", "median", "q3", "high")
_THICKEST_LINE = 4


@dataclass
class _Box:
    """`levels` are the pixels of the five numbers, in rising order."""

    parts: list[Piece]
    body: Piece
    middle: float
    breadth: float
    levels: list[float]
    cap: float


def read_whiskers(pieces: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer | None:
    straight = [p for p in pieces if p.form != "symbol" and len(p.runs[0].segments) < 16]
    for along in plot.axes[::-1]:
        across = plot.axes[1 - along.index]
        slots = clusters(straight, partial(_middle, across.index), 1.6)
        slots = [slot for slot in slots if any(p.box.size(across.index) > 4 for p in slot)]
        boxes = [box for slot in slots if (box := _box(slot, along.index))]
        if along.ruler and boxes and len(boxes) >= 0.6 * len(slots):
            reading.left.take(part for box in boxes for part in box.parts)
            return _layer(boxes, along, across, reading)
    return None


def _is_square(piece: Piece) -> bool:
    sides = (pair for run in piece.runs for pair in pairwise(run.corners))
    return all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.4 for a, b in sides)


def _middle(index: int, piece: Piece) -> float:
    return piece.box.centre[index]


def _box(parts: list[Piece], index: int) -> _Box | None:
    across = 1 - index
    bars = []
    for piece in parts:
        if piece.form == "box" and piece.box.size(index) <= _THICKEST_LINE and piece.filled:
            bars.append((piece.centre[index], piece.box.size(across)))
        elif piece.form == "box":
            bars += [(end, piece.box.size(across)) for end in piece.box.span(index)]
        else:
            sides = (pair for run in piece.runs for pair in pairwise(run.corners))
            level = [(a, b) for a, b in sides if abs(a[index] - b[index]) < 0.4]
            middle = piece.centre[across]
            bars += [(a[index], 2 * max(abs(p[across] - middle) for p in (a, b))) for a, b in level]
    breadth = max((size for _, size in bars), default=0)
    stems = [
        p
        for p in parts
        if p.box.size(across) <= _THICKEST_LINE < breadth or p.form in ("region", "line")
    ]
    bodies = [p for p in parts if p.box.size(across) > 0.9 * breadth and p.box.size(index) > 1]
    if not stems or not bodies or any(p.form == "region" and not _is_square(p) for p in parts):
        return None
    low, high = min(p.box[index] for p in parts), max(p.box[index + 2] for p in parts)
    wide = [
        fmean(same)
        for same in clusters((at for at, size in bars if size > 0.9 * breadth), float, 1)
    ]
    inner = [at for at in wide if low + 1 < at < high - 1]
    if len(wide) > 3:
        wide = inner if len(inner) > 1 else wide[:3]
    if len(wide) not in (2, 3) or not inner or wide[0] - low < 1 > high - wide[-1]:
        return None
    crossbars = [p for p in parts if p.box.size(index) <= _THICKEST_LINE < p.box.size(across)]
    if len(wide) == 2:
        doubled = [at for at in wide if any(abs(p.centre[index] - at) < 1.5 for p in crossbars)]
        if not doubled:
            return None
        wide = sorted([*wide, doubled[0]])
    cap = max(
        (size for at, size in bars if min(at - low, high - at) < 1.5 and at not in wide), default=0
    )
    body = max(bodies, key=lambda piece: (piece.filled, piece.box.size(index)))
    return _Box(parts, body, body.centre[across], breadth, [low, *wide, high], cap)


def _layer(boxes: list[_Box], along: Axis, across: Axis, reading: Reading) -> RecoveredLayer:
    assert along.ruler
    records = [Record(box.body, box.body.centre) for box in boxes]
    if across.ruler is None or across.ruler.relative or len(boxes) == len(across.places):
        use_categories(across, [box.middle for box in boxes])
    position = placed(records, across, reading)
    step = 1 if along.ruler.slope > 0 else -1
    cells = along.cells([level for box in boxes for level in box.levels[::step]])
    columns = [
        reading.column(word, default="relative_" * along.ruler.relative + word) for word in _COLUMNS
    ]
    for number, column in enumerate(columns):
        put(records, column, cells[number :: len(columns)])
    low, q1, middle, q3, high = columns
    size, depth = ("width", "height")[:: 1 if along.index else -1]
    lines = [p for box in boxes for p in box.parts if p is not box.body] or [boxes[0].body]
    stem = max(
        lines, key=lambda piece: piece.box.size(along.index) / (1 + piece.box.size(across.index))
    )
    ink = stem.paint.stroke or stem.colour
    pen = [item for item in finish([stem], build.setting("stroke", ink)) if item.name != "fill"]

    def between(start: str, end: str) -> list[s.Property]:
        return [position, encoded(along.channel, start), encoded(f"{along.channel}2", end)]

    def crossbar(column: str, breadth: float, parts: list[Piece]) -> s.Block:
        thickness = max((p.box.size(along.index) or p.paint.stroke_width for p in parts), default=1)
        shape = build.settings(**{size: pixels(breadth), depth: pixels(thickness)})
        colour = mode(part.colour for part in parts) if parts else ink
        return build.block(
            "rect", position, encoded(along.channel, column), *shape, build.setting("fill", colour)
        )

    def at(level: int) -> list[Piece]:
        thin = (p for p in boxes[0].parts if p.box.size(along.index) <= _THICKEST_LINE)
        return [p for p in thin if abs(p.centre[along.index] - boxes[0].levels[level]) < 1.5]

    breadth, cap = median(box.breadth for box in boxes), median(box.cap for box in boxes)
    marks = [
        build.block("rule", *between(*ends), build.setting("stroke", ink), *pen)
        for ends in ((low, q1), (q3, high))
    ]
    halves = [
        p
        for p in boxes[0].parts
        if p.filled
        and p.box.size(along.index) > _THICKEST_LINE
        and p.box.size(across.index) > 0.9 * breadth
    ]
    halves.sort(key=lambda piece: step * piece.centre[along.index])
    broad = build.setting(size, pixels(breadth))
    if len(halves) == 2 and halves[0].colour != halves[1].colour:
        for half, ends in zip(halves, ((q1, middle), (middle, q3)), strict=True):
            fill = build.setting("fill", half.paint.fill)
            marks.append(build.block("rect", *between(*ends), broad, fill, *finish([half], fill)))
    else:
        category = across.column if across.ruler is None else ""
        marks.append(
            build.block(
                "rect", *between(q1, q3), broad, *painted(records, reading, category=category)
            )
        )
    marks.append(crossbar(middle, breadth, at(2)))
    marks += [crossbar(column, cap, at(0)) for column in (low, high) if cap > _THICKEST_LINE]
    return RecoveredLayer("box", records, marks)
