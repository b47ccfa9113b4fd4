"""A chart as its library holds it: panels, their marks in pixels, and what the pixels stand for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from transpile.render.ink import Colour, Ink, Points

SAMPLES = np.linspace(-1, 2, 769)
"""Where a continuous scale is sampled, as shares of its range."""


@dataclass(frozen=True, eq=False)
class Ruler:
    """A position scale. `values` rise, and lie at `pixels`; categories lie at their centres.

    With `ticks`, the categories are only the labels of an axis of numbers, on which a date counts
    `day` for each day.
    """

    values: Points = field(default_factory=lambda: np.empty(0))
    pixels: Points = field(default_factory=lambda: np.empty(0))
    categories: tuple[tuple[str, float], ...] = ()
    ticks: bool = False
    day: float = 86_400_000.0

    def pixel(self, values: ArrayLike) -> Points:
        return through(values, self.values, self.pixels)

    def value(self, pixels: ArrayLike) -> Points:
        return through(pixels, self.pixels, self.values)


def sampled(values: ArrayLike, pixels: ArrayLike) -> tuple[Points, Points]:
    """The finite pairs, by rising value."""
    pairs = np.array([values, pixels], dtype=float)
    pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
    if pairs.size and np.ptp(pairs[1]) < 1e-3:  # A domain with no length.
        pairs = pairs[:, :1]
    rising, first = np.unique(pairs[0], return_index=True)
    return rising, pairs[1, first]


def through(points: ArrayLike, inputs: Points, outputs: Points) -> Points:
    """Interpolates between pairs that rise or fall, and carries on past both ends."""
    points = np.asarray(points, dtype=float)
    if len(inputs) < 2:
        return np.full(points.shape, outputs[0] if len(outputs) else np.nan)
    if inputs[0] > inputs[-1]:
        inputs, outputs = inputs[::-1], outputs[::-1]
    after = np.searchsorted(inputs, points).clip(1, len(inputs) - 1)
    with np.errstate(all="ignore"):
        shares = (points - inputs[after - 1]) / (inputs[after] - inputs[after - 1])
        found: Points = outputs[after - 1] + shares * (outputs[after] - outputs[after - 1])
    return found


@dataclass(frozen=True, eq=False)
class Drawn:
    """A fill with its outline, a stroke, or a text, whose one point is its anchor."""

    ink: Ink
    outline: Colour | None = None


def marks_from(inks: Iterable[Ink]) -> list[Drawn]:
    """Of one element, in which a stroke round a fill belongs to it. Faint ones are left out."""
    marks: list[Drawn] = []
    fills: dict[bytes, int] = {}
    for ink in inks:
        if not np.isfinite(ink.box).all():
            continue
        if ink.kind == "stroke" and (at := fills.get(_key(ink.runs[0]))) is not None:
            marks[at] = replace(marks[at], outline=ink.colour)
            continue
        if ink.kind == "fill":
            fills |= {_key(run[:-1]): len(marks) for run in ink.runs}
        marks.append(Drawn(ink))
    return [mark for mark in marks if not mark.ink.faint]


def _key(run: Points) -> bytes:
    return run.tobytes()


def label(text: str, anchor: Sequence[float], colour: Colour) -> Drawn:
    point = np.array([anchor], dtype=float)
    return Drawn(Ink("text", (point,), colour, text=" ".join(text.split())))


@dataclass(frozen=True, eq=False)
class Panel:
    """`box` is left, top, right and bottom. A dual axis has several `rulers` for one channel.

    Angles and radii are measured from the `centre`. A facet of Plot's has the `facet` values of its
    column and its row.
    """

    box: Points
    marks: list[Drawn]
    rulers: dict[str, list[Ruler]]
    centre: Sequence[float] | None = None
    facet: tuple[str | None, str | None] = (None, None)


@dataclass(frozen=True, eq=False)
class Ramp:
    """A continuous colour scale: red, green and blue at each of the rising `values`."""

    values: Points
    colours: Points

    def colour(self, value: float) -> Colour:
        return tuple(float(np.interp(value, self.values, part)) for part in self.colours.T[:3])


@dataclass(frozen=True)
class Reading:
    """`keys` pair the name of a category with its colour. `words` are all the picture's texts."""

    panels: list[Panel]
    keys: list[tuple[str, Colour]]
    ramps: list[Ramp]
    words: list[str]
