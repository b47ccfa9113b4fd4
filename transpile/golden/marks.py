"""The labels and marks that a target drew, reduced to what is worth remembering."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from transpile.render.ink import Ink, Points, area, gaps

Box = tuple[float, ...]
Look = dict[str, str | float]

SLACK = 0.25
"""Pixels by which a mark may move unnoticed."""

_MOST_LANDMARKS, _PIXELS_A_LANDMARK, _MOST_CANDIDATES = 100, 16, 2000


@dataclass(frozen=True, eq=False)
class Mark:
    """`kind` is label, rect, circle, line or shape. A label's `box` is its baseline's two ends.

    Where a box does not tell the outline, `length` and `landmarks` (x, y, x, y, ...) do. `noun`
    and `owner`, as in "rect for Feb", serve messages and are never compared. `runs` is not stored.
    """

    kind: str
    box: Box
    look: Look
    text: str = ""
    length: float = 0.0
    landmarks: tuple[float, ...] = ()
    noun: str = ""
    owner: str = ""
    runs: tuple[Points, ...] = field(default=(), repr=False)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2

    @property
    def bounds(self) -> Box:
        """Roughly what it covers."""
        xs, ys, rise = self.box[::2], self.box[1::2], float(self.look.get("font size", 0)) * 0.8
        return min(xs), min(ys) - rise, max(xs), max(ys)


class BoxIndex:
    """Finds, among many boxes, those that lie where a given one does."""

    def __init__(self, boxes: Iterable[Sequence[float]]) -> None:
        self._cells: dict[tuple[int, ...], dict[int, Sequence[float]]] = defaultdict(dict)
        self._boxes = list(boxes)
        for position, box in enumerate(self._boxes):
            self._cells[self._cell(box)][position] = box

    @staticmethod
    def _cell(box: Sequence[float]) -> tuple[int, ...]:
        return math.floor(box[0]), math.floor(box[1])

    def near(self, box: Sequence[float], slack: float = SLACK) -> list[int]:
        """Their positions, in order. `slack` is at most 1."""
        x, y = self._cell(box)
        cells = (self._cells.get(at, {}) for at in product((x - 1, x, x + 1), (y - 1, y, y + 1)))
        return sorted(i for cell in cells for i, other in cell.items() if close(box, other, slack))

    def remove(self, position: int) -> None:
        del self._cells[self._cell(self._boxes[position])][position]


def close(a: Sequence[float], b: Sequence[float], slack: float = SLACK) -> bool:
    return all(abs(one - other) <= slack for one, other in zip(a, b, strict=True))


def marks_of(inks: Iterable[Ink], width: float, height: float) -> list[Mark]:
    """A fill and the stroke around it make one mark. The page's background makes none."""
    marks: list[Mark] = []
    for ink in inks:
        if not np.isfinite(ink.box).all() or ink.faint:
            continue
        if marks and _outlines(ink, marks[-1]):
            marks[-1].look.update(_look(ink))
        elif marks or ink.kind != "fill" or not close(ink.box.tolist(), (0, 0, width, height), 1):
            marks.append(_mark(ink))
    return marks


def _outlines(ink: Ink, mark: Mark) -> bool:
    bare = ink.kind == "stroke" and mark.look.keys() == {"fill"}
    return bare and _is_closed(ink.runs[0]) and close(ink.box.tolist(), mark.box)


def _is_closed(run: Points) -> bool:
    return bool(np.abs(run[0] - run[-1]).max() < 0.01)


def _rounded(numbers: Points) -> tuple[float, ...]:
    return tuple(round(number, 1) + 0.0 for number in numbers.ravel().tolist())


def _mark(ink: Ink) -> Mark:
    if ink.kind == "text":
        return Mark("label", _rounded(ink.runs[0]), _look(ink), ink.text, noun="label")
    kind, box = _kind(ink), _rounded(ink.box)
    if kind in ("rect", "circle") or box[0] == box[2] or box[1] == box[3]:
        return Mark(kind, box, _look(ink), noun=kind, runs=ink.runs)
    length = sum(float(np.hypot(*np.diff(run, axis=0).T).sum()) for run in ink.runs)
    landmarks = _rounded(_landmarks(np.concatenate(ink.runs), length))
    return Mark(kind, box, _look(ink), "", round(length, 1), landmarks, kind, runs=ink.runs)


def _kind(ink: Ink) -> str:
    run, (width, height) = ink.runs[0], ink.box[2:] - ink.box[:2]
    if not _is_closed(run):
        return "line"
    share = area(run) / (width * height) if len(ink.runs) == 1 and width * height else 0
    if abs(share - 1) < 1e-4:
        return "rect"
    if abs(share - math.pi / 4) < 0.01:
        radii = np.hypot(*(run - (ink.box[:2] + ink.box[2:]) / 2).T)
        return "circle" if np.ptp(radii) < 0.01 * width else "shape"
    return "shape"


def _look(ink: Ink) -> Look:
    colour = ink.hex.removesuffix("ff")
    if ink.kind == "fill":
        return {"fill": colour}
    if ink.kind == "stroke":
        dash = " ".join(f"{length:g}" for length in ink.dash)
        look: Look = {"stroke": colour, "stroke width": round(float(ink.size), 2), "dash": dash}
    else:
        look = {"fill": colour, "font size": round(float(ink.size), 2), "font": ink.font}
        look |= {"weight": "bold" * ink.bold, "style": "italic" * ink.italic}
    return {name: value for name, value in look.items() if value != ""}


def _landmarks(points: Points, length: float) -> Points:
    """The points that say most about an outline: each the furthest from a line through the rest."""
    points = points[:: math.ceil(len(points) / _MOST_CANDIDATES)]
    most = min(_MOST_LANDMARKS, 4 + length / _PIXELS_A_LANDMARK)
    kept, errors = [0, len(points) - 1], gaps(points, [points[[0, -1]]])
    while len(kept) < most and errors.max() > 2 * SLACK:
        worst = int(errors.argmax())
        kept = sorted([*kept, worst])
        for start, end in _stretches(kept, worst):
            errors[start : end + 1] = gaps(points[start : end + 1], [points[[start, end]]])
    return points[kept[:-1] if _is_closed(points) else kept]


def _stretches(kept: list[int], middle: int) -> Iterator[tuple[int, int]]:
    at = kept.index(middle)
    yield kept[at - 1], middle
    yield middle, kept[at + 1]


def same_outline(old: Mark, new: Mark) -> bool:
    """Wherever each lies. `new` was just drawn, so that its whole outline is at hand."""
    if old.kind != new.kind:
        return False
    if not (old.landmarks and new.landmarks):
        return True
    if abs(old.length - new.length) > 2 * SLACK + old.length / 1000:
        return False
    if old.landmarks == new.landmarks:
        return True
    points = np.reshape(old.landmarks, (-1, 2)) + np.subtract(new.centre, old.centre)
    return bool(gaps(points, new.runs).max() <= 2 * SLACK)
