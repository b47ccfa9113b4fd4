"""A legend that was found, and the entry or the value that it gives to a colour."""

import math
from dataclasses import dataclass, field

from transpile.core import colors
from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.rulers import Ruler

_SAME_COLOUR = 26
_RAMP_SAMPLES = 512


@dataclass(frozen=True)
class Entry:
    swatch: Piece
    label: Text

    @property
    def box(self) -> Bounds:
        return Bounds.union([self.swatch.box, self.label.box])


@dataclass
class Legend:
    """Of a `kind`: colour (shapes and dashes too), size or ramp.

    A ramp has `colours` from one of its `ends` to the other, in the pixels of its `ruler`.
    """

    kind: str
    box: Bounds
    labels: list[Text]
    entries: list[Entry] = field(default_factory=list)
    in_row: bool = False
    title: Text | None = None
    colours: tuple[str, ...] = ()
    ends: tuple[float, float] = (0, 1)
    ruler: Ruler | None = None

    def entry_for(self, piece: Piece) -> Entry | None:
        """That of its colour, or else of its outline's, or of which it is a tint."""

        def unlikeness(entry: Entry) -> tuple[float, bool, bool, float]:
            swatch = entry.swatch
            apart = colour_distance(swatch.colour, piece.colour)
            if piece.paint.stroke and not is_grey(piece.paint.stroke):
                apart = min(apart, colour_distance(swatch.colour, piece.paint.stroke) + 5)
            apart = min(apart, 10 + tint_of(piece.colour, swatch.colour)[1])
            dashed = bool(swatch.paint.dash) != bool(piece.paint.dash)
            fainter = abs(swatch.opacity - piece.opacity) + (swatch.paint.dash != piece.paint.dash)
            return apart, swatch.symbol != piece.symbol, dashed, fainter

        best = min(self.entries, key=unlikeness)
        return best if unlikeness(best)[0] <= _SAME_COLOUR else None

    def places_of(self, colours: list[str]) -> list[float]:
        """Where along a ramp each colour lies."""
        samples = [_rgb(colour) for colour in colors.sample(list(self.colours), _RAMP_SAMPLES + 1)]
        start, end = self.ends
        places = {}
        for colour in set(colours):
            gaps = [math.dist(sample, _rgb(colour)) for sample in samples]
            least = min(gaps)
            nearest = [index for index, gap in enumerate(gaps) if gap == least]
            places[colour] = start + (end - start) * (nearest[0] + nearest[-1]) / 2 / _RAMP_SAMPLES
        return [places[colour] for colour in colours]


def _rgb(colour: str) -> bytes:
    return bytes.fromhex(colour[1:7])


def colour_distance(first: str, second: str) -> float:
    return math.dist(_rgb(first), _rgb(second))


def is_grey(colour: str) -> bool:
    return max(_rgb(colour)) - min(_rgb(colour)) < 24


def tint_of(colour: str, full: str) -> tuple[float, float]:
    """The share of a full colour that, mixed with white, comes nearest; and how near."""
    own, whole = ([255 - part for part in _rgb(one)] for one in (colour, full))
    if is_grey(full) or is_grey(colour) and max(own) < 16:
        return 1, math.inf
    share = min(sum(a * b for a, b in zip(own, whole, strict=True)) / sum(b * b for b in whole), 1)
    return share, math.dist(own, [share * part for part in whole]) / max(share, 0.3)
