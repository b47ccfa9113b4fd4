"""Finds the runs of shapes, in painting order, that repeat one motif."""

import cmath
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transpile.extract.artwork.fitting import Arrangement, Map, arranged, map_between
from transpile.extract.artwork.outlines import (
    TOLERANCE,
    form_of,
    is_circle,
    points_of,
    root_of,
    seen_from,
    size_of,
)
from transpile.extract.shapes import Shape
from transpile.extract.vector.forms import pieces_of

_LARGEST_MOTIF = 80


@dataclass(frozen=True)
class Repeat:
    """`motif` is upright, about the arrangement's anchor; `copies` are in its order."""

    motif: Sequence[Shape]
    copies: Sequence[Sequence[Shape]]
    arrangement: Arrangement


Part = Shape | Repeat


def structure(shapes: Sequence[Shape], largest: int = _LARGEST_MOTIF) -> list[Part]:
    """At each place, the repeat that explains the most shapes with the smallest motif."""
    finder, start = _Finder(shapes), 0
    parts: list[Part] = []
    while start < len(shapes):
        best, covered = None, 1
        for period in range(1, min(largest, (len(shapes) - start) // 2) + 1):
            found = finder.repeat(start, period, covered // period + 1)
            if found is not None:
                best, covered = found, period * len(found.copies)
        parts.append(best or shapes[start])
        start += covered
    return parts


class _Finder:
    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.shapes = shapes
        self.forms = [form_of(shape) for shape in shapes]
        self.points = [points_of(shape) for shape in shapes]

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
        if len(maps) < least:
            return None
        root = root_of(self.shapes[start:end])
        # Copies may be painted in any order, so all are tried before the first few.
        if not (best := arranged(first, maps, root, is_round)):
            for count in range(max(least, 3), len(maps)):
                if longer := arranged(first, maps[:count], root, is_round):
                    best = longer
                elif best or count > max(least, 3) + 5:
                    break
        if best is None or (len(best.order) == 2 and _is_chance(symbols, maps[1])):
            return None
        copies = [self.shapes[start + i * period : end + i * period] for i in best.order]
        motif = [seen_from(shape, best.anchor, best.turn) for shape in self.shapes[start:end]]
        return Repeat(motif, copies, best)


def _is_chance(symbols: list[str], between: Map) -> bool:
    """Any two boxes, circles or lines are copies of one another."""
    is_plain = all(symbol in ("box", "square", "circle", "rule", "line") for symbol in symbols)
    return is_plain and len(symbols) <= 2 and bool(between.b or between.a != 1 or len(symbols) == 1)


def shapes_of(parts: Iterable[Part]) -> Iterator[Shape]:
    """In painting order."""
    for part in parts:
        copies = [[part]] if isinstance(part, Shape) else part.copies
        yield from sorted((shape for copy in copies for shape in copy), key=lambda s: s.order)


def measured_like(repeat: Repeat, model: Repeat) -> Repeat | None:
    """The same picture from the outlines of the model's motif, so that sizes can be compared."""
    if list(map(form_of, repeat.motif)) != list(map(form_of, model.motif)):
        return None
    own, theirs = (
        np.array([complex(*box[:2]), complex(*box[2:])]) if is_circle(*motif) else points_of(*motif)
        for motif in (repeat.motif, model.motif)
        for box in [motif[0].box]
    )
    slack, layout = 2 * TOLERANCE * size_of(own), repeat.arrangement
    across, down = (
        np.polyfit(b, a, 1)[0] if np.ptp(b) > slack else size_of(own) / size_of(theirs)
        for a, b in ((own.real, theirs.real), (own.imag, theirs.imag))
    )
    shifts = own - (across * theirs.real + 1j * down * theirs.imag)
    shift = complex(shifts.mean())
    moves = np.array([complex(x * shift.real, y * shift.imag) for x, y in layout.scales])
    if max(np.abs(shifts - shift).max(), np.abs(moves - moves.mean()).max()) > slack:
        return None
    base = layout.base + complex(moves.mean()) * cmath.rect(1, 0 if layout.angles else layout.turn)
    scales = tuple((float(x * across), float(y * down)) for x, y in layout.scales)
    pairs = zip(repeat.motif, model.motif, strict=True)
    motif = [replace(shape, runs=other.runs) for shape, other in pairs]
    return Repeat(motif, repeat.copies, replace(layout, scales=scales, base=base))
