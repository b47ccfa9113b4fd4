"""The labels and marks that a target drew, reduced to what is worth remembering."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from transpile.render.ink import Clip, Ink, Points, Setting, area, gaps, hex_of

Box = tuple[float, ...]
Look = dict[str, str | float]

SLACK = 0.25
"""Pixels by which a mark may move unnoticed."""

_SINCE_FORMAT_2 = {"layer", "blend", "effect", "cap", "halo"}
_MOST_LANDMARKS, _PIXELS_A_LANDMARK, _MOST_CANDIDATES = 100, 16, 2000


@dataclass(frozen=True, eq=False)
class Mark:
    """`kind` is label, image, rect, circle, line or shape. A label's `box` is its baseline's ends.

    Where a box does not tell the outline, `length` and `landmarks` (x, y, x, y, ...) do. `noun`
    and `owner`, as in "rect for Feb", serve messages and are never compared. `window` is the box
    that its clips leave open, if they cut it. `runs` and `inks` are not stored.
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
    window: Box | None = None
    inks: tuple[Ink, ...] = field(default=(), repr=False)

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
    """In the order of painting, and then the outline of each clip that cuts something.

    A fill and the stroke around it make one mark. The page's background makes none.
    """
    groups: list[list[Ink]] = []
    is_blank = True
    for ink in inks:
        if not np.isfinite(ink.box).all() or ink.faint:
            continue
        if groups and _outlines(ink, groups[-1]):
            groups[-1].append(ink)
        elif ink.setting.indirect:
            groups.append([ink])
        elif not (
            is_blank and ink.kind == "fill" and close(ink.box.tolist(), (0, 0, width, height), 1)
        ):
            groups.append([ink])
            is_blank = False
    marks = list(map(mark_of, groups))
    return marks + list(_clip_marks(marks))


def as_in_format_1(marks: Iterable[Mark]) -> list[Mark]:
    """Without what a record of that format does not hold."""
    direct = (mark for mark in marks if not mark.inks[0].setting.indirect)
    return [
        replace(mark, look={k: v for k, v in mark.look.items() if k not in _SINCE_FORMAT_2})
        for mark in direct
    ]


def is_clip(mark: Mark) -> bool:
    return mark.look.get("layer") == "clip"


def _outlines(ink: Ink, group: list[Ink]) -> bool:
    fill = group[-1]
    bare = (fill.kind, ink.kind) == ("fill", "stroke")
    alike = bare and fill.setting.indirect == ink.setting.indirect
    return alike and _is_closed(ink.runs[0]) and close(ink.box.tolist(), _rounded(fill.box))


def _clip_marks(marks: list[Mark]) -> Iterator[Mark]:
    cutting: dict[Clip, None] = {}
    for mark in marks:
        for clip in mark.inks[0].setting.clips:
            if not clip.is_box or (mark.window and _cuts(clip.box, reach(mark))):
                cutting[clip] = None
    setting = Setting(layer="clip", indirect=True)
    runs = {_rounded(run): run for clip in cutting for run in clip.runs}
    for run in runs.values():
        ink = Ink("fill", (run,), (0, 0, 0, 1), setting=setting)
        if np.isfinite(run).all() and not ink.faint:
            yield replace(mark_of([ink]), look={"layer": "clip"}, noun="clip")


def reach(mark: Mark) -> Box:
    """The box that it may paint, with its stroke."""
    left, top, right, bottom = mark.bounds
    pad = float(mark.look.get("stroke width", 0)) / 2 + float(mark.look.get("font size", 0)) / 4
    return left - pad, top - pad, right + pad, bottom + pad


def within(box: Sequence[float], window: Box | None) -> Box:
    """What a window leaves of a box. That has no area if it lies outside."""
    if window is None:
        return tuple(box)
    left, top, right, bottom = box
    xs = [min(max(x, left), right) for x in window[::2]]
    ys = [min(max(y, top), bottom) for y in window[1::2]]
    return xs[0], ys[0], max(xs), max(ys)


def _cuts(window: Box, box: Box) -> bool:
    return not close(within(box, window), box, 0.1)


def _is_closed(run: Points) -> bool:
    return bool(np.abs(run[0] - run[-1]).max() < 0.01)


def _rounded(numbers: Points) -> tuple[float, ...]:
    return tuple(round(number, 1) + 0.0 for number in numbers.ravel().tolist())


def mark_of(inks: Sequence[Ink]) -> Mark:
    """Of one ink, or of a fill and its stroke."""
    ink, look = inks[0], {name: value for ink in inks for name, value in _look(ink).items()}
    kind, box = _kind(ink), _rounded(ink.runs[0] if ink.text else ink.box)
    length, landmarks = 0.0, np.zeros(0)
    if kind in ("line", "shape") and box[0] != box[2] and box[1] != box[3]:
        length = sum(float(np.hypot(*np.diff(run, axis=0).T).sum()) for run in ink.runs)
        landmarks = _landmarks(np.concatenate(ink.runs), length)
    outline = round(length, 1), _rounded(landmarks)
    mark = Mark(kind, box, look, ink.text, *outline, kind, runs=ink.runs, inks=tuple(inks))
    window = ink.window
    if window and np.isfinite(window).all() and _cuts(window, reach(mark)):
        return replace(mark, window=_rounded(np.array(window)))
    return mark


def _kind(ink: Ink) -> str:
    if ink.kind in ("text", "image"):
        return "label" if ink.text else "image"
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
    colour, setting = ink.hex.removesuffix("ff"), ink.setting
    look: Look
    if ink.kind == "fill":
        look = {"fill": colour}
    elif ink.kind == "stroke":
        dash = " ".join(f"{length:g}" for length in ink.dash)
        look = {"stroke": colour, "stroke width": round(float(ink.size), 2), "dash": dash}
        look["cap"] = ink.cap if ink.cap != "butt" and has_ends(ink) else ""
    elif ink.kind == "image":
        look = {"picture": ink.picture, "opacity": f"{ink.colour[3]:.2f}", "turn": _turn(ink)}
    else:
        look = {"fill": colour, "font size": round(float(ink.size), 2), "font": ink.font}
        look |= {"weight": "bold" * ink.bold, "style": "italic" * ink.italic}
        look["halo"] = f"{ink.halo[1]:.1f} px of {hex_of(ink.halo[0][:3])}" if ink.halo else ""
    look |= {"layer": setting.layer, "blend": setting.blend, "effect": setting.effect}
    return {name: value for name, value in look.items() if value != ""}


def has_ends(stroke: Ink) -> bool:
    return bool(stroke.dash) or not _is_closed(stroke.runs[0])


def _turn(image: Ink) -> str:
    (x, y), (down_x, down_y) = image.runs[0][[1, 3]] - image.runs[0][0]
    degrees = round(math.degrees(math.atan2(y, x)) + 1e-3) % 360
    return f"{degrees} degrees" + ", mirrored" * bool(x * down_y < y * down_x)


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
