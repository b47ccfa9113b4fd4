"""Finds axes: labels in a line, each at a tick or a gridline if there are any."""

from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.result import Cell
from transpile.extract.shapes import Text
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.rulers import Ruler, is_note, ruler_for

_LONGEST_TICK = 14
_SIDES = (("top", "bottom"), ("left", "right"))


@dataclass(eq=False)
class Axis:
    """`index` is 0 for x and 1 for y. `places` are those of the `labels`, in rising pixels.

    With a `ruler` it measures; without, the labels are categories. `band` is the breadth of the
    marks that fill a category, and `extent` gathers the least and greatest values drawn.
    """

    index: int
    side: str
    labels: list[Text] = field(default_factory=list)
    places: list[float] = field(default_factory=list)
    ticks: list[Piece] = field(default_factory=list)
    ruler: Ruler | None = None
    names: list[str] = field(default_factory=list)
    title: Text | None = None
    line: Piece | None = None
    grid: list[Piece] = field(default_factory=list)
    column: str = ""
    band: float | None = None
    extent: list[float] = field(default_factory=list)
    from_zero: bool = False
    cut: bool = False
    """Whether bars start from a zero that lies outside the plot."""

    @property
    def channel(self) -> str:
        return "xy"[self.index]

    @property
    def far(self) -> bool:
        """Whether it lies on the side of the greater pixels."""
        return self.side in ("bottom", "right")

    @property
    def box(self) -> Bounds:
        return Bounds.union(text.box for text in self.labels)

    @property
    def base(self) -> float:
        """Where the plot begins, as far as the ticks or the labels tell."""
        edge = 1 - self.index + (0 if self.far else 2)
        short = list(filter(self.is_tick, self.ticks))
        if self.ticks:
            return median(t.box[edge if short else (edge + 2) % 4] for t in short or self.ticks)
        return self.box[edge] + (-5 if self.far else 5)

    @property
    def step(self) -> float:
        gaps = [b - a for a, b in pairwise(self.places)]
        return (self.places[-1] - self.places[0]) / len(gaps) if gaps else 0

    @property
    def is_even(self) -> bool:
        return len(self.places) > 1 and alike((b - a for a, b in pairwise(self.places)), 2.5)

    def is_tick(self, piece: Piece) -> bool:
        """Whether it could be one, rather than a gridline."""
        across, size = 1 - self.index, self.labels[0].size if self.labels else 0
        return piece.runs_along(across) and piece.box.size(across) <= max(_LONGEST_TICK, size)

    def nearest(self, pixel: float) -> int:
        after = min(bisect(self.places, pixel), len(self.places) - 1)
        return min(after, max(after - 1, 0), key=lambda i: abs(self.places[i] - pixel))

    def as_categories(self, places: Sequence[float] = (), names: Sequence[str] = ()) -> None:
        """Without arguments, the labels are the categories."""
        self.ruler = None
        if places:
            self.places, self.names = list(places), list(names)
        names = self.names or [""] * len(self.places)
        counts = Counter(names)
        self.names = [
            f"{name or 'item'} {number}" if not name or counts[name] > 1 else name
            for number, name in enumerate(names, 1)
        ]

    def values(self, pixels: Sequence[float]) -> list[float]:
        assert self.ruler
        values = self.ruler.values(pixels)
        self.extent = [min(*self.extent, *values, values[0]), max(*self.extent, *values, values[0])]
        return values

    def cells(self, pixels: Sequence[float]) -> list[Cell]:
        if self.ruler is None:
            return [self.names[self.nearest(pixel)] for pixel in pixels]
        return [self.ruler.cell(value) for value in self.values(pixels)]


def take_axes(left: Leftovers) -> tuple[list[Axis | None], list[Axis]]:
    """The x and the y axis, and any others that have ticks."""
    solid = [p.box for p in left.pieces if p.form in ("box", "symbol", "region", "line")]
    if not solid:
        solid = [piece.box for piece in left.pieces]
    found = [axis for index in (0, 1) for axis in _candidates(index, left, solid)]
    found.sort(key=_merit, reverse=True)
    axes: list[Axis | None] = [None, None]
    others = []
    used: set[Text] = set()
    for axis in found:
        if used.intersection(axis.labels):
            continue
        if axes[axis.index] is None and _fits(axis, axes[1 - axis.index]):
            axes[axis.index] = axis
        elif len(axis.ticks) > 1 and len({tick.colour for tick in axis.ticks}) == 1:
            others.append(axis)
        else:
            continue
        used.update(axis.labels)
    for axis in filter(None, axes):
        left.take(axis.labels)
        if note := _note(axis, left):
            axis.ruler = _ruler(axis, note.text) or axis.ruler
            left.take([note])
    return axes, others


def _merit(axis: Axis) -> tuple[bool, bool, bool, float]:
    marked = len(axis.ticks) >= max(2, len(axis.labels) / 2)
    return marked, len(axis.labels) > 1, axis.side in ("bottom", "left"), len(axis.labels)


def _fits(axis: Axis, other: Axis | None) -> bool:
    """Whether it lies to one side of the other's labels, as the axes of one plot do."""
    if other is None:
        return len(axis.labels) > 1
    middle = axis.box.centre[other.index]
    return middle > other.places[-1] - 2 if axis.far else middle < other.places[0] + 2


def _lined_up(index: int, texts: list[Text]) -> Iterator[list[Text]]:
    edges: list[Callable[[Text], float]] = (
        [lambda t: t.at[1], lambda t: t.box.top]
        if index == 0
        else [lambda t: t.box.right, lambda t: t.box.left, lambda t: t.box.centre[0]]
    )
    seen = set()
    for style in grouped(texts, lambda t: (round(t.angle), round(t.size) if t.text else 0)):
        for edge in edges:
            for line in clusters(style, edge, 2.5 if style[0].text else 4):
                if (key := frozenset(line)) not in seen:
                    seen.add(key)
                    yield line


def _own_places(line: list[Text], index: int) -> Iterator[dict[Text, float]]:
    """Where the labels may be pointing: at their middles, or at their anchors."""
    middles = {text: text.box.centre[index] for text in line}
    anchors = {text: text.at[0] for text in line}
    if index == 1 or abs(line[0].angle) == 90 or all(text.align == "center" for text in line):
        yield middles
    elif line[0].angle or len({text.align for text in line}) > 1:
        yield from (anchors, middles)
    else:
        yield from (middles, anchors)


def _candidates(index: int, left: Leftovers, solid: list[Bounds]) -> Iterator[Axis]:
    across = 1 - index
    rules = sorted(
        (p for p in left.pieces if p.runs_along(across)), key=lambda p: p.box.centre[index]
    )
    places = [rule.box.centre[index] for rule in rules]
    middle = median(box.centre[across] for box in solid) if solid else 0
    for own in (own for line in _lined_up(index, left.texts) for own in _own_places(line, index)):
        line = sorted(own, key=own.__getitem__)
        found = [_tick_of(text, own[text], index, rules, places) for text in line]
        ticks = [tick for tick in found if tick]
        if len(ticks) >= len(line) / 2 and len(set(ticks)) == len(ticks):
            line = [text for text, tick in zip(line, found, strict=True) if tick]
            at = [tick.box.centre[index] for tick in ticks]
            far = line[0].box.centre[across] > ticks[0].box.centre[across]
        else:
            at, ticks = [own[text] for text in line], []
            far = line[0].box.centre[across] > middle
        if any(b - a < 2 for a, b in pairwise(at)):
            continue
        axis = Axis(index, _SIDES[index][far], line, at, ticks, names=[t.text for t in line])
        axis.ruler = _ruler(axis)
        if ticks or (axis.is_even or axis.ruler) and _is_outside(axis, solid):
            yield axis


def _is_outside(axis: Axis, solid: list[Bounds]) -> bool:
    """Labels with no ticks must lie beyond the marks, or they are labels of marks."""
    across = 1 - axis.index
    level = axis.box.centre[across]
    marks = [box for box in solid if not box.covers(axis.box)]
    beyond = sum(box[across + 2] > level if axis.far else box[across] < level for box in marks)
    return bool(marks) and beyond <= 0.1 * len(marks)


def _tick_of(
    text: Text, own: float, index: int, rules: list[Piece], places: list[float]
) -> Piece | None:
    across = 1 - index
    reach = text.box.size(index) / 2 + 2 if text.angle and index == 0 else max(0.35 * text.size, 3)
    near = [
        rule
        for rule in rules[bisect(places, own - reach) : bisect(places, own + reach)]
        if max(rule.box[across] - text.box[across + 2], text.box[across] - rule.box[across + 2])
        < 1.2 * max(text.size, 10)
    ]
    return min(
        near,
        key=lambda rule: (
            rule.form != "rule",
            rule.box.size(across) > max(_LONGEST_TICK, text.size),
            round(abs(rule.box.centre[index] - own) / 2),
            -round(rule.box.size(across)),
            rule.box.distance(text.box),
        ),
        default=None,
    )


def _ruler(axis: Axis, note: str = "") -> Ruler | None:
    aligns = [text.align for text in axis.labels]
    usual = max(set(aligns), key=aligns.count)
    anchors = [text.at[axis.index] if text.align == usual else None for text in axis.labels]
    ruler = ruler_for(axis.names, axis.places, anchors, note=note)
    # Months in equal steps, with no year, are as likely to be names.
    gaps = [b - a for a, b in pairwise(axis.places)]
    if ruler and ruler.doubt and alike(gaps, 0.1) and ruler.misfit > 0.1:
        return None
    return ruler


def _note(axis: Axis, left: Leftovers) -> Text | None:
    last = axis.labels[-1 if axis.index == 0 else 0]
    reach = max(abs(axis.step), 40) + 20
    notes = (
        t for t in left.texts if t.box.distance(last.box) < reach and t.size <= last.size + 0.1
    )
    beyond = (
        t for t in notes if (t.box.top > last.at[1] if axis.index == 0 else t.at[1] < last.at[1])
    )
    return next((text for text in beyond if axis.ruler and is_note(text.text)), None)
