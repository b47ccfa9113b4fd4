"""Gathers blots into lines of writing that run in a given direction."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.vector.outlined.blots import Blot

# Gaps between letters, as shares of their height.
SPACE = 0.36
_WIDEST_SPACE = 0.95
_SPACED_DASH = 2.2


@dataclass(frozen=True, eq=False)
class Line:
    """Its measures are in its own frame, where it runs to the right."""

    blots: tuple[Blot, ...]
    angle: float

    @staticmethod
    def of(blots: Sequence[Blot], angle: float) -> "Line":
        return Line(tuple(sorted(blots, key=lambda blot: blot.box(angle).centre[0])), angle)

    @cached_property
    def box(self) -> Bounds:
        return Bounds.union(blot.box(self.angle) for blot in self.blots)

    @cached_property
    def letters(self) -> list[Blot]:
        """Without dots, dashes and accents."""
        tallest = max(blot.box(self.angle).height for blot in self.blots)
        return [blot for blot in self.blots if blot.box(self.angle).height > 0.5 * tallest]

    @cached_property
    def separate(self) -> list[Blot]:
        """The letters that stand clear of their neighbours, as the parts of a % do not."""
        piled: set[Blot] = set()
        for pair in pairwise(b for b in self.blots if b.is_written or b in self.letters):
            a, b = (blot.box(self.angle) for blot in pair)
            if a.right - b.left > 0.4 * min(a.width, b.width):
                piled.update(pair)
        return [blot for blot in self.letters if blot not in piled]

    @cached_property
    def baseline(self) -> float:
        boxes = [blot.box(self.angle) for blot in self.separate or self.letters]
        tallest, lowest = max(b.height for b in boxes), max(b.bottom for b in boxes)
        feet = [box.bottom for box in boxes if box.bottom > lowest - 0.36 * tallest]
        return median(foot for foot in feet if foot < min(feet) + 0.05 * tallest)

    @cached_property
    def height(self) -> float:
        """Of its tall letters, over the baseline."""
        tops = [self.baseline - b.box(self.angle).top for b in self.letters if not self.raises(b)]
        return median(top for top in tops if top > 0.85 * max(tops))

    @cached_property
    def weight(self) -> float:
        return median(blot.weight for blot in self.letters)

    def raises(self, blot: Blot) -> bool:
        box = blot.box(self.angle)
        return self.baseline - box.bottom > 0.4 * box.height

    def gaps(self) -> list[float]:
        """Before each blot but the first."""
        boxes = [blot.box(self.angle) for blot in self.blots]
        return [
            min(box.left for box in boxes[at : at + 3])
            - max(box.right for box in boxes[max(0, at - 3) : at])
            for at in range(1, len(boxes))
        ]

    def cut(self, where: Sequence[bool]) -> list["Line"]:
        """At the gaps that are marked."""
        ends = [0, *(at for at, marked in enumerate(where, 1) if marked), len(self.blots)]
        return [Line(self.blots[a:b], self.angle) for a, b in pairwise(ends)]


def lines_along(blots: Sequence[Blot], angle: float) -> list[Line]:
    """Each has a written blot. Plain ones count only where they are painted with such."""
    ranks = {blot.rank + step for blot in blots if blot.is_written for step in range(-4, 5)}
    near = [blot for blot in blots if blot.rank in ranks]
    rows = _rows([blot for blot in near if blot.is_written or _is_stem(blot, angle)], angle)
    rows = [row for row in rows if any(blot.is_written for blot in row.blots)]
    placed = {blot for row in rows for blot in row.blots}
    rows = _punctuated(rows, [blot for blot in near if blot not in placed])
    labels = (_trimmed(label) for row in rows for part in _phrases(row) for label in _labels(part))
    return [label for label in labels if label]


def stems_along(blots: Sequence[Blot], angle: float) -> list[Line]:
    """What could be I, II or III."""
    rows = _rows([blot for blot in blots if _is_stem(blot, angle) and not blot.is_written], angle)
    return [part for row in rows for part in row.cut([gap > row.height / 2 for gap in row.gaps()])]


def _is_stem(blot: Blot, angle: float) -> bool:
    """Whether it could be an l, an I or a slash."""
    box = blot.box(angle)
    slender = box.height / blot.weight
    return 2.5 < slender < 40 and box.width < (1.1 if slender > 6 else 0.6) * box.height


def _rows(blots: Sequence[Blot], angle: float) -> list[Line]:
    """From the left, each blot follows the row that it is most level with."""
    successors = dict(pairwise(blots))

    def fit(blot: Blot, last: Blot, end: Bounds) -> float:
        if abs(last.rank - blot.rank) < 3:
            return 3 * _fit(blot.box(angle), end, 1.2)
        # Where two labels overlap, each waits for its own next letter.
        own = successors.get(last, last).box(angle)
        waits = blot.box(angle).left <= own.left < end.right + end.height and _fit(own, end, 1.2)
        return 0 if waits else _fit(blot.box(angle), end, SPACE)

    rows: list[list[Blot]] = []
    open_rows: list[tuple[list[Blot], Bounds]] = []
    for blot in sorted(blots, key=lambda blot: blot.box(angle).left):
        box = blot.box(angle)
        open_rows = [(r, e) for r, e in open_rows if box.left - e.right < _SPACED_DASH * e.height]
        fits = [fit(blot, row[-1], end) for row, end in open_rows]
        if max(fits, default=0) > 0:
            row, _ = open_rows.pop(fits.index(max(fits)))
        else:
            rows.append(row := [])
        row.append(blot)
        open_rows.append((row, Bounds.union(last.box(angle) for last in row[-3:])))
    return [Line.of(row, angle) for row in rows]


def _fit(box: Bounds, end: Bounds, close: float) -> float:
    """Over a gap of less than `close`, a letter may be raised."""
    low, high = sorted((box.height, end.height))
    shared = min(box.bottom, end.bottom) - max(box.top, end.top)
    gap = box.left - end.right
    if shared < (0.4 if gap < close * high else 0.7) * low or high > 2.7 * low:
        return 0
    return shared / high / (1 + max(gap, 0) / high)


def _punctuated(rows: list[Line], rest: list[Blot]) -> list[Line]:
    """Gives each small blot to the nearest row that it could belong to."""
    members = {row: list(row.blots) for row in rows}
    painted: dict[int, list[Line]] = {}
    for row in rows:
        for rank in {blot.rank + step for blot in row.blots for step in range(-3, 4)}:
            painted.setdefault(rank, []).append(row)

    def host(blot: Blot, taller: float = 0) -> Line | None:
        hosts = [r for r in painted.get(blot.rank, ()) if r.height > taller and r in members]
        distance, row = min(
            ((_distance(blot, row), row) for row in hosts), key=lambda p: p[0], default=(9, None)
        )
        return row if distance < 1 else None

    for row in sorted(rows, key=lambda row: row.box.height):
        homes = [host(blot, 1.6 * row.box.height) for blot in row.blots]
        if all(homes):
            del members[row]
            rest += row.blots
    for blot in rest:
        if home := host(blot):
            members[home].append(blot)
    return [Line.of(blots, row.angle) for row, blots in members.items()]


def _distance(blot: Blot, row: Line) -> float:
    """In heights of the row, or 9 for what cannot be a part of it."""
    box, height = blot.box(row.angle), row.height
    above = (row.baseline - box.centre[1]) / height
    small = box.height < 0.65 * height and box.width < 1.6 * height
    if not (small and -0.35 < above < 1.5 and 0.15 < blot.weight / row.weight < 1.7):
        return 9
    at = bisect(row.blots, box.centre[0], key=lambda other: other.box(row.angle).centre[0])
    return min(box.distance(b.box(row.angle)) for b in row.blots[max(0, at - 2) : at + 2]) / height


def _phrases(row: Line) -> Iterator[Line]:
    """Words stay together over a space if nothing else was painted between them."""
    words = row.cut([gap > SPACE * row.height for gap in row.gaps()])
    phrase = words[0]
    for before, word in pairwise(words):
        both = Line(phrase.blots + word.blots, row.angle)
        gap = (word.box.left - before.box.right) / both.height
        apart = min(abs(a.rank - b.rank) for a in phrase.blots for b in word.blots)
        if gap < 0.5 and len(word.blots) == 1 and apart < 4:
            apart = 1
        if apart <= 1 and (gap < _WIDEST_SPACE or gap < 1.6 and _is_typed(row, before, word)):
            phrase = both
        else:
            yield phrase
            phrase = word
    yield phrase


def _is_typed(row: Line, before: Line, word: Line) -> bool:
    """Whether all letters take the same room, and the gap is that of one more."""
    middles = [blot.box(row.angle).centre[0] for blot in row.letters]
    steps = [b - a for a, b in pairwise(middles)]
    start, end = (b.box(row.angle).centre[0] for b in (before.blots[-1], word.blots[0]))
    counts = [2 * step / (end - start) for step in steps]
    steady = sum(abs(count - round(count)) < 0.2 for count in counts)
    return len(steps) > 2 and steady > 0.85 * len(steps) and 1 in map(round, counts)


def _labels(phrase: Line) -> list[Line]:
    """Words at equal steps are the crowded labels of an axis."""
    gaps = phrase.gaps()
    for least in sorted(gap for gap in gaps if gap > 0.25 * phrase.height):
        parts = phrase.cut([gap >= least for gap in gaps])
        if len(parts) < (3 if least > 0.8 * phrase.height else 4):
            break
        steps = [b.box.centre[0] - a.box.centre[0] for a, b in pairwise(parts)]
        spaced = least > 0.6 * phrase.height or 2 * len(parts) <= len(phrase.letters)
        if spaced and max(steps) - min(steps) < 0.3 * phrase.height:
            return parts
    return [phrase]


def _trimmed(line: Line) -> Line | None:
    """Without a tick, a swatch or a dot that only stands beside it."""
    written = [blot for blot in line.blots if blot.is_written]
    if not written:
        return None
    own = {blot.shape for blot in written}
    words = line.cut([gap > 0.45 * line.height for gap in line.gaps()])

    def is_foreign(word: Line) -> bool:
        upright = abs(word.box.bottom - line.baseline) < 0.05 * line.height < word.box.height / 12
        return not upright and not any(blot.shape in own for blot in word.blots)

    for end in (0, -1):
        while is_foreign(words[end]):
            words.pop(end)
    return Line(tuple(blot for word in words for blot in word.blots), line.angle)
