"""Finds which of the marks that were just drawn stands for which of the approved ones."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import product

import numpy as np

from transpile.golden.marks import Mark, close, same_outline

Pair = tuple[Mark, Mark]

_NEARBY = 24


def look_of(mark: Mark) -> Hashable:
    return mark.kind, mark.text, frozenset(mark.look.items())


def _identity(mark: Mark) -> Hashable:
    return mark.box, look_of(mark), mark.length, mark.landmarks


def unmatched(
    old: Sequence[Mark], new: Sequence[Mark], slack: float
) -> tuple[list[Mark], list[Mark]]:
    """The marks of each list that the other lacks."""
    gone, come = list(old), list(new)
    # Equal marks go first, so that crowded ones do not take each other's places.
    take_equal(gone, come, _identity)
    if not (gone and come):
        return gone, come
    crowd, taken, lacking = _Crowd(come, slack), set[Mark](), set[Hashable]()
    for mark in gone:
        if (key := _identity(mark)) not in lacking and (twin := crowd.take(mark)):
            taken |= {mark, twin}
        else:
            lacking.add(key)
    return [m for m in gone if m not in taken], [m for m in come if m not in taken]


class _Crowd:
    """Marks by the cell of their whole box, and by look. Equal ones lie in a pile, tried once."""

    def __init__(self, marks: Sequence[Mark], slack: float) -> None:
        self._slack, self._side = slack, 8 * slack
        self._cells: dict[Hashable, dict[Hashable, dict[Hashable, list[Mark]]]] = defaultdict(dict)
        self._samples = {look_of(mark): mark for mark in marks}
        self._same_looks: dict[Hashable, bool] = {}
        for mark in reversed(marks):
            cell = self._cells[tuple(edge // self._side for edge in mark.box)]
            piles = cell.setdefault(look_of(mark), {})
            piles.setdefault((mark.box, mark.length, mark.landmarks), []).append(mark)

    def take(self, mark: Mark) -> Mark | None:
        """Removes one that differs from it only by rounding."""
        slack, side, own = self._slack, self._side, look_of(mark)
        for at in product(*({(edge - slack) // side, (edge + slack) // side} for edge in mark.box)):
            for look, piles in self._cells.get(at, {}).items():
                if (own, look) not in self._same_looks:
                    other = self._samples[look]
                    self._same_looks[own, look] = mark.text == other.text and not any(
                        restyled(mark, other)
                    )
                for pile in piles.values() if self._same_looks[own, look] else ():
                    if pile and _coincide(mark, pile[-1], slack):
                        return pile.pop()
        return None


def _coincide(a: Mark, b: Mark, slack: float) -> bool:
    (left, top, right, bottom), box = a.box, b.box
    if abs(left - box[0]) > slack or abs(top - box[1]) > slack:
        return False
    return abs(right - box[2]) <= slack and abs(bottom - box[3]) <= slack and same_outline(a, b)


def restyled(a: Mark, b: Mark) -> Iterator[str]:
    """The properties that differ by more than rounding."""
    for name in a.look | b.look:
        old, new = a.look.get(name), b.look.get(name)
        if old == new:
            continue
        if isinstance(old, str) and isinstance(new, str) and name in ("fill", "stroke"):
            channels = (list(bytes.fromhex(f"{colour}ff"[1:9])) for colour in (old, new))
            same = close(next(channels), next(channels), 1)
        else:
            same = isinstance(old, float) and isinstance(new, float) and abs(old - new) < 0.015
        if not same:
            yield name


def take_equal(gone: list[Mark], come: list[Mark], key: Callable[[Mark], Hashable]) -> list[Pair]:
    """Removes the marks of equal key from both lists, and pairs them in order."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for j, mark in enumerate(come):
        waiting[key(mark)].append(j)
    queues = (waiting.get(key(mark)) for mark in gone)
    return _take(gone, come, {i: queue.popleft() for i, queue in enumerate(queues) if queue})


def take_related(gone: list[Mark], come: list[Mark]) -> list[Pair]:
    """Removes and pairs what seems to be the same mark. Every two may be tried: not for crowds."""
    relations = (_same_identity, _same_place, _same_look)
    return [pair for related in relations for pair in _take_nearest(gone, come, related)]


def changed_in_order(old: Sequence[Mark], new: Sequence[Mark]) -> list[Pair]:
    """The pairs that differ; nothing, unless both have the same sorts in the same numbers."""

    def sort(mark: Mark) -> Hashable:
        return look_of(mark), mark.owner

    if len(old) != len(new) or Counter(map(sort, old)) != Counter(map(sort, new)):
        return []
    pairs = take_equal(list(old), list(new), sort)
    return [(a, b) for a, b in pairs if a.box != b.box or not same_outline(a, b)]


def _same_identity(a: Mark, b: Mark) -> bool:
    return bool(a.text or a.owner) and (a.noun, a.text, a.owner) == (b.noun, b.text, b.owner)


def _same_place(a: Mark, b: Mark) -> bool:
    return (a.kind == "label") == (b.kind == "label") and close(a.box, b.box)


def _same_look(a: Mark, b: Mark) -> bool:
    """A mark may have gone anywhere, but a label with new words must have stayed."""
    if (a.kind, a.look) != (b.kind, b.look) or (a.owner and b.owner and a.owner != b.owner):
        return False
    ends = (close(a.box[end], b.box[end], 1) for end in (slice(0, 2), slice(2, 4)))
    return not a.text or close(a.centre, b.centre, _NEARBY) or any(ends)


def _take_nearest(
    gone: list[Mark], come: list[Mark], related: Callable[[Mark, Mark], bool]
) -> list[Pair]:
    if not (gone and come):
        return []
    boxes, candidates = np.array([mark.box for mark in come]), []
    reach = max(8, 50_000 // len(gone))
    for i, mark in enumerate(gone):
        apart = np.abs(boxes - mark.box).sum(axis=1)
        nearest = np.argpartition(apart, min(reach, len(come) - 1))[: reach + 1].tolist()
        candidates += [(apart[j], i, j) for j in nearest if related(mark, come[j])]
    partners: dict[int, int] = {}
    taken: set[int] = set()
    for _, i, j in sorted(candidates):
        if i not in partners and j not in taken:
            partners[i] = j
            taken.add(j)
    return _take(gone, come, partners)


def _take(gone: list[Mark], come: list[Mark], partners: dict[int, int]) -> list[Pair]:
    pairs, taken = [(gone[i], come[j]) for i, j in sorted(partners.items())], {*partners.values()}
    gone[:] = [mark for i, mark in enumerate(gone) if i not in partners]
    come[:] = [mark for j, mark in enumerate(come) if j not in taken]
    return pairs
