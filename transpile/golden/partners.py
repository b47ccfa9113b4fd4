"""Finds each of many shapes again among others, in time that grows with their number."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, product

from transpile.golden.marks import close

_MOST_RIVALS = 1000
"""How many shapes of one very box are tried, which bounds the work in a heap."""


class Places:
    """Boxes, filed by all four sides."""

    def __init__(self, boxes: Sequence[Sequence[float]], slack: float) -> None:
        self.boxes, self.slack = boxes, slack
        self._cells: dict[tuple[int, ...], dict[int, None]] = defaultdict(dict)
        for position, box in enumerate(boxes):
            self._cells[self._key(box)][position] = None

    def _cell(self, side: float) -> int:
        return int((side / self.slack + 1.3) // 4)  # Whole pixels lie well inside their cells.

    def _key(self, box: Sequence[float]) -> tuple[int, ...]:
        return tuple(map(self._cell, box))

    def near(self, box: Sequence[float]) -> Iterator[int]:
        spans = ({self._cell(side - self.slack), self._cell(side + self.slack)} for side in box)
        for key in product(*spans):
            for position in islice(self._cells.get(key, ()), _MOST_RIVALS):
                if close(box, self.boxes[position], self.slack):
                    yield position

    def remove(self, position: int) -> None:
        del self._cells[self._key(self.boxes[position])][position]


def partners(
    old: Sequence[Sequence[float]],
    new: Sequence[Sequence[float]],
    alike: Callable[[int, int], bool],
    slack: float,
) -> dict[int, int]:
    """From positions among the old boxes, in order, to those among the new.

    Close partners are settled first, so that crowded shapes do not take each other's.
    """
    found: dict[int, int] = {}
    free = set(range(len(new)))
    for reach in (slack / 8, slack):
        places, following = Places(new, reach), 0
        for position in found.values():
            places.remove(position)
        for i, box in enumerate(old):
            if i not in found:
                guess = [following] * (following in free and close(box, new[following], reach))
                j = next((j for j in chain(guess, places.near(box)) if alike(i, j)), None)
                if j is not None:
                    found[i], following = j, j + 1
                    free.remove(j)
                    places.remove(j)
        if not free or len(found) == len(old):
            break
    return dict(sorted(found.items()))
