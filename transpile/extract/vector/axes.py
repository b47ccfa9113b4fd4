"""An axis: labels in a line, and the places or the scale that they give."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.result import Cell
from transpile.extract.shapes import Text
from transpile.extract.vector.forms import Piece, alike
from transpile.extract.vector.rulers import Ruler

_LONGEST_TICK = 14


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
    named: Text | None = None
    """A title that it shares with others."""
    line: Piece | None = None
    grid: list[Piece] = field(default_factory=list)
    column: str = ""
    band: float | None = None
    extent: list[float] = field(default_factory=list)
    from_zero: bool = False
    cut: bool = False
    """Whether marks go on beyond the plot."""
    labelled: list[str] = field(default_factory=list)
    """The categories that have labels, if some have none."""
    outer: bool = False
    """Whether its ticks or gridlines stand between the categories."""
    merit: float = 0
    """How much it looks like an axis."""
    second: bool = False
    """Whether it shares its plot with another on the opposite side."""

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
    def short_ticks(self) -> list[Piece]:
        return list(filter(self.is_tick, self.ticks))

    @property
    def base(self) -> float:
        """Where the plot begins, as far as the ticks or the labels tell."""
        edge = 1 - self.index + (0 if self.far else 2)
        short = self.short_ticks
        if self.ticks:
            return median(t.box[edge if short else (edge + 2) % 4] for t in short or self.ticks)
        return self.box[edge] + (-5 if self.far else 5)

    @property
    def step(self) -> float:
        gaps = [b - a for a, b in pairwise(self.places)]
        return (self.places[-1] - self.places[0]) / len(gaps) if gaps else 0

    @property
    def is_even(self) -> bool:
        slack = max(2.5, 0.12 * self.step)
        return len(self.places) > 1 and alike((b - a for a, b in pairwise(self.places)), slack)

    def is_tick(self, piece: Piece) -> bool:
        """Whether it could be one, rather than a gridline."""
        across, size = 1 - self.index, self.labels[0].size if self.labels else 0
        length, breadth = piece.box.size(across), piece.box.size(self.index)
        is_thin = piece.runs_along(across) or piece.form == "box" and breadth <= min(3, length / 3)
        return is_thin and length <= max(_LONGEST_TICK, 1.5 * size)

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
            f"item {number}" if not name else f"{name} ({number})" if counts[name] > 1 else name
            for number, name in enumerate(names, 1)
        ]
        if not all(names):
            self.labelled = [new for new, name in zip(self.names, names, strict=True) if name]

    def values(self, pixels: Sequence[float]) -> list[float]:
        assert self.ruler
        values = self.ruler.values(pixels)
        self.extent = [min(*self.extent, *values, values[0]), max(*self.extent, *values, values[0])]
        return values

    def cells(self, pixels: Sequence[float]) -> list[Cell]:
        if self.ruler is None:
            return [self.names[self.nearest(pixel)] for pixel in pixels]
        return [self.ruler.cell(value) for value in self.values(pixels)]
