"""Names the form of each outline, whatever element drew it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeVar

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Paint, Point, Run, Shape

T = TypeVar("T")
Form = Literal["rule", "line", "box", "symbol", "region"]

FLAT = 0.05
"""In pixels: less than this is no difference."""
LARGEST_SYMBOL = 30
_CROOKED = 0.35
"""In pixels: how far a line that was drawn by hand may be from level."""
_LARGEST_POLYGON = 110


@dataclass(frozen=True, eq=False)
class Piece:
    """A shape, or one of the separate figures in it. A `rule` is level or upright."""

    shape: Shape
    runs: tuple[Run, ...]
    form: Form
    box: Bounds
    symbol: str = ""

    @property
    def paint(self) -> Paint:
        return self.shape.paint

    @property
    def filled(self) -> bool:
        stroked_only = self.form in ("rule", "line") or bool(self.symbol) and len(self.runs) > 1
        return bool(self.paint.fill) and not stroked_only

    @property
    def colour(self) -> str:
        """The one that tells it from its neighbours. White inside an outline reads as hollow."""
        paint = self.paint
        solid = self.filled and not (paint.fill == "#ffffff" and paint.stroke)
        return (paint.fill if solid else paint.stroke) or paint.fill or "#000000"

    @property
    def opacity(self) -> float:
        """That of its `colour`."""
        is_fill = self.filled and self.colour == self.paint.fill
        return self.paint.fill_opacity if is_fill else self.paint.stroke_opacity

    @property
    def centre(self) -> Point:
        lopsided = self.symbol in ("triangle", "triangle_down", "star")
        own = self.shape.origin
        return own if lopsided and self.box.holds(own) else self.box.centre

    def runs_along(self, axis: int) -> bool:
        """Whether it is a rule, or a box as thin as one, in that direction."""
        thin = self.box.size(1 - axis) <= (
            _CROOKED if self.form == "rule" else 1.5 + self.box.size(axis) / 400
        )
        return self.form in ("rule", "box") and thin and self.box.size(axis) > 1.6


def pieces_of(shapes: Iterable[Shape]) -> list[Piece]:
    return [piece for shape in shapes for piece in _split(shape)]


def _split(shape: Shape) -> Iterator[Piece]:
    runs = shape.runs
    if crossed := _crossed(shape):
        yield Piece(shape, runs, "symbol", shape.box, crossed)
        return
    parts = [_piece(shape, run) for run in runs]
    forms = {part.form for part in parts}
    if len(parts) == 1 or forms <= {"rule", "box", "symbol"} and not _nested(parts):
        for part in parts:
            yield from _bracket(part) or [part]
    else:
        yield Piece(shape, runs, "line" if forms <= {"line", "rule"} else "region", shape.box)


def _nested(parts: list[Piece]) -> bool:
    return len(parts) == 2 and parts[0].form != "rule" and parts[0].box.covers(parts[1].box)


def _crossed(shape: Shape) -> str | None:
    if len(shape.runs) != 2 or any(len(run.segments) > 1 or run.curved for run in shape.runs):
        return None
    first, second = (Bounds.around(run.corners) for run in shape.runs)
    if math.dist(first.centre, second.centre) > FLAT or shape.box.width > LARGEST_SYMBOL:
        return None
    return "plus" if min(first.width, first.height) < FLAT else "times"


def _bracket(piece: Piece) -> list[Piece]:
    """An axis line drawn in one stroke with its end ticks, or with the other axis, as rules."""
    run = piece.runs[0]
    if piece.form != "line" or len(run.segments) > 3 or run.curved or not _square(run.corners):
        return []
    sides = [Run(a, ((b,),)) for a, b in pairwise(run.corners)]
    return [Piece(piece.shape, (side,), "rule", Bounds.around(side.corners)) for side in sides]


def _square(corners: list[Point], slack: float = FLAT) -> bool:
    return all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < slack for a, b in pairwise(corners))


def _piece(shape: Shape, run: Run) -> Piece:
    box = Bounds.around(run.points)
    returns = run.closed or math.dist(run.start, run.corners[-1]) < FLAT
    flat = min(box.width, box.height) < max(FLAT, min(_CROOKED, max(box.width, box.height) / 200))
    form: Form = "region"
    symbol = ""
    if not returns and (flat or not shape.paint.fill or len(run.segments) == 1):
        form = "rule" if flat and len(run.segments) <= 3 else "line"
    elif (run.curved or len(run.segments) > 14) and _is_round(run, box):
        form, symbol = "symbol", "circle"
    elif flat or _is_box(run, box):
        form = "box"
    elif not run.curved and max(box.width, box.height) <= _LARGEST_POLYGON:
        symbol = _polygon_name(run.corners[: -1 if _repeats_start(run) else None], box)
        form = "symbol" if symbol else "region"
    return Piece(shape, (run,), form, box, symbol)


def _repeats_start(run: Run) -> bool:
    return math.dist(run.start, run.corners[-1]) < FLAT


def _is_round(run: Run, box: Bounds) -> bool:
    radius, centre = (box.width + box.height) / 4, box.centre
    slack = max(0.03 * radius, min(0.1 * radius, 0.4))
    return all(abs(math.dist(point, centre) - radius) <= slack for point in run.points)


def _is_box(run: Run, box: Bounds) -> bool:
    """Its corners may be rounded, and its ends pointed."""
    if not box.width or not box.height:
        return False
    filled = area_of(run.points) / (box.width * box.height)
    on_edge = all(min(abs(p[i % 2] - box[i]) for i in range(4)) < _CROOKED for p in run.corners)
    if not on_edge or filled < 0.8:
        return False
    sides = list(pairwise([*run.corners, run.start]))
    straight = [pair for pair, part in zip(sides, run.segments, strict=False) if len(part) == 1]
    if not run.curved and len(run.segments) <= 5 and all(_square(list(p), _CROOKED) for p in sides):
        return True
    if run.curved:
        return bool(straight) and all(_square(list(pair), _CROOKED) for pair in straight)
    mirrored = ((x, box.top + box.bottom - y) for x, y in run.corners)
    is_even = all(any(math.dist(p, corner) < 0.5 for corner in run.corners) for p in mirrored)
    return len(run.segments) <= 7 and box.width > 1.5 * box.height and is_even


def _polygon_name(corners: list[Point], box: Bounds) -> str:
    if not 0.5 < box.width / box.height < (1.8 if len(corners) == 3 else 1.3):
        return ""
    middle = [y for x, y in corners if abs(x - box.centre[0]) < 0.1]
    if len(corners) == 3 and middle:
        return "triangle" if middle[0] < box.centre[1] else "triangle_down"
    if len(corners) == 12 and abs(box.width - box.height) < 0.1:
        return "cross" if _square(corners) else "times"
    return {4: "diamond", 10: "star"}.get(len(corners), "") if len(middle) == 2 else ""


def area_of(points: list[Point]) -> float:
    return abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise([*points, points[0]]))) / 2


def clusters(items: Iterable[T], key: Callable[[T], float], within: float) -> list[list[T]]:
    """Groups whose keys are `within` that of their first member, in rising order."""
    groups: list[list[T]] = []
    for item in sorted(items, key=key):
        if groups and key(item) - key(groups[-1][0]) <= within:
            groups[-1].append(item)
        else:
            groups.append([item])
    return groups


def grouped(items: Iterable[T], key: Callable[[T], object]) -> list[list[T]]:
    """Groups of equal keys, in the order of their first members."""
    groups: dict[object, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def alike(values: Iterable[float], within: float) -> bool:
    listed = list(values)
    return max(listed) - min(listed) <= within
