"""Finds the simplest rule that puts the labels of a pie where the source has them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from transpile.extract.shapes import Point, Text
from transpile.extract.vector.round.circles import towards

Placed = tuple[float, Text]
"""A label, after the middle angle of its slice."""

_TERMS = (("radius",), ("radius", "dy"), ("radius", "dy", "out"), ("height", "dy", "out"))
_PRICE = 1.5
"""In pixels: what each further term of a rule has to gain."""


@dataclass(frozen=True)
class Rule:
    """A label is at `radius` on the middle line of its slice, then `out` to the side and `dy` down.

    Labels in two columns have a `height` instead, a radius that counts for y alone. `edge` is the
    part of the label that is put there: 0 its middle, -1 the end nearer the centre, 1 the other.
    """

    edge: int
    radius: float = 0
    height: float = 0
    out: float = 0
    dy: float = 0


def side_of(angle: float) -> int:
    return 1 if angle % 360 < 180 else -1


def rule_for(labels: Sequence[Placed], centre: Point) -> Rule:
    fits = [_fitted(labels, centre, edge, terms) for terms in _TERMS for edge in (0, -1, 1)]
    return min(fits, key=lambda fit: fit[0])[1]


def _fitted(
    labels: Sequence[Placed], centre: Point, edge: int, terms: Sequence[str]
) -> tuple[float, Rule]:
    import numpy as np

    moves, places = [], []
    for angle, text in labels:
        (x, y), side = towards((0, 0), angle, 1), side_of(angle)
        each = {"radius": (x, y), "height": (0, y), "out": (side, 0), "dy": (0, 1)}
        moves += [[each[term][axis] for term in terms] for axis in (0, 1)]
        across = text.box.centre[0] + edge * side * text.box.width / 2
        places += [across - centre[0], text.box.centre[1] - centre[1]]
    sizes = np.linalg.lstsq(np.array(moves, float), np.array(places))[0]
    misses = (np.array(moves) @ sizes - places).reshape(-1, 2)
    cost = fmean(math.hypot(*miss) for miss in misses) + _PRICE * (len(terms) + abs(edge) / 2)
    loose = len(terms) > len(labels)
    return cost + 100 * loose, Rule(edge, **dict(zip(terms, sizes.tolist(), strict=True)))
