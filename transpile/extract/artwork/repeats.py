"""Finds the runs of shapes, in painting order, that repeat one motif."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transpile.extract.artwork.fitting import Arrangement, Map, Points, arranged, map_between
from transpile.extract.shapes import Shape
from transpile.extract.vector.forms import pieces_of

_LARGEST_MOTIF = 80


@dataclass(frozen=True)
class Repeat:
    """`motif` is the copy that the arrangement measures from; `copies` are in its order."""

    motif: Sequence[Shape]
    copies: Sequence[Sequence[Shape]]
    arrangement: Arrangement


def structure(shapes: Sequence[Shape]) -> list[Shape | Repeat]:
    """At each place, the repeat that explains the most shapes with the smallest motif."""
    finder, start = _Finder(shapes), 0
    parts: list[Shape | Repeat] = []
    while start < len(shapes):
        best, covered = None, 1
        for period in range(1, min(_LARGEST_MOTIF, (len(shapes) - start) // 2) + 1):
            found = finder.repeat(start, period, covered // period + 1)
            if found is not None:
                best, covered = found, period * len(found.copies)
        parts.append(best or shapes[start])
        start += covered
    return parts


class _Finder:
    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.shapes = shapes
        self.forms = [_form(shape) for shape in shapes]
        self.points = [_points(shape) for shape in shapes]

    def repeat(self, start: int, period: int, least: int) -> Repeat | None:
        """Of at least so many copies."""
        end, least = start + period, max(least, 2)
        if self.forms[start:end] * least != self.forms[start : start + period * least]:
            return None
        first, maps = np.concatenate(self.points[start:end]), [Map()]
        symbols = [piece.symbol or piece.form for piece in pieces_of(self.shapes[start:end])]
        is_round, best = symbols == ["circle"], None
        for place in range(end, len(self.shapes), period):
            if self.forms[place : place + period] != self.forms[start:end]:
                break
            found = map_between(first, np.concatenate(self.points[place : place + period]))
            if found is None:
                break
            maps.append(found)
        if any(each.b for each in maps):  # A slight stretch passes for an enlargement.
            for i in range(1, len(maps)):
                other = np.concatenate(self.points[start + i * period : end + i * period])
                maps[i] = map_between(first, other, stretched=True) or maps[i]
        # Copies may be painted in any order, so all are tried before the first few.
        if len(maps) >= least and not (best := arranged(first, maps, is_round)):
            for count in range(max(least, 3), len(maps)):
                if longer := arranged(first, maps[:count], is_round):
                    best = longer
                elif best or count > max(least, 3) + 5:
                    break
        if best is None or (len(best.order) == 2 and _is_chance(symbols, maps[1])):
            return None
        copies = [self.shapes[start + i * period : end + i * period] for i in best.order]
        return Repeat(self.shapes[start:end], copies, best)


def _is_chance(symbols: list[str], between: Map) -> bool:
    """Any two boxes, circles or lines are copies of one another."""
    is_plain = all(symbol in ("box", "square", "circle", "rule", "line") for symbol in symbols)
    return is_plain and len(symbols) <= 2 and bool(between.b or between.a != 1 or len(symbols) == 1)


def _form(shape: Shape) -> object:
    paint = shape.paint
    outline = [(run.closed, *map(len, run.segments)) for run in shape.runs]
    return outline, bool(paint.fill), bool(paint.stroke), paint.fill_opacity, paint.stroke_opacity


def _points(shape: Shape) -> Points:
    """Control points too, since they move with the outline."""
    runs = ([run.start, *(p for segment in run.segments for p in segment)] for run in shape.runs)
    return np.array([complex(*point) for run in runs for point in run])
