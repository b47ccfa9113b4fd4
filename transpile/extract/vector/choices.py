"""Tries the readings that a drawing allows, and keeps the one that redraws it best."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")

_GOOD = 0.93
_GAIN = 0.03
"""How much closer a less likely reading must come."""


@dataclass
class Choices:
    """`given` has the number of the option to take at some forks, and `met` counts those of all.

    `cost` is how much less likely than the first the options taken are.
    """

    given: dict[str, int] = field(default_factory=dict)
    met: dict[str, int] = field(default_factory=dict)
    cost: float = 0

    def pick(self, fork: str, options: Sequence[T], costs: Sequence[float] = ()) -> T:
        """The likeliest option comes first."""
        self.met[fork] = len(options)
        number = min(self.given.get(fork, 0), len(options) - 1)
        self.cost += costs[number] if costs else 0
        return options[number]

    def whether(self, fork: str, likely: bool) -> bool:
        return self.pick(fork, [likely, not likely])


def closest(read: Callable[[Choices], tuple[float, T]], most: int) -> tuple[float, T]:
    """From the likeliest reading, takes the other option at one fork at a time while that helps."""
    best = Choices()
    score, found = read(best)
    tried = [best.given]
    while score < _GOOD and len(tried) < most:
        start = best
        turns = (
            {**start.given, fork: n} for fork, count in start.met.items() for n in range(count)
        )
        for turn in ({fork: n for fork, n in given.items() if n} for given in turns):
            if turn in tried or len(tried) >= most or score >= _GOOD:
                continue
            tried.append(turn)
            other_score, other = read(choices := Choices(turn))
            if other_score > score + _GAIN:
                best, score, found = choices, other_score, other
        if best is start:
            break
    return score, found
