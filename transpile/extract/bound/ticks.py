"""A page's own scales, from the values that are bound to the ticks of its axes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import numpy as np

from transpile.extract.bound import records as r
from transpile.extract.result import Cell
from transpile.extract.shapes import Drawing, Shape, Text

_Curve = Callable[[np.ndarray], np.ndarray]
_CURVES: dict[str, tuple[_Curve, _Curve]] = {
    "linear": (np.positive, np.positive),
    "log": (np.log, np.exp),
    "sqrt": (np.sqrt, np.square),
}
_ROUNDING = 0.51
"""In pixels: a scale may round its outputs."""


@dataclass(eq=False)
class PageScale:
    """`index` is 0 for x and 1 for y. `kind` is linear, log, sqrt, time or categorical.

    `places` are in the pixels of the picture, and `outputs` are what the scale itself returns.
    `level` is where the axis crosses the other direction; without an axis it is None.
    """

    index: int
    kind: str
    ticks: list[Cell]
    places: list[float]
    outputs: list[float] = field(default_factory=list)
    level: float | None = None
    parts: list[Shape | Text] = field(default_factory=list)

    @property
    def channel(self) -> str:
        return "xy"[self.index]

    @property
    def discrete(self) -> bool:
        return self.kind == "categorical"

    @property
    def step(self) -> float:
        return float(np.ptp(self.places)) / max(len(self.places) - 1, 1)

    @property
    def labels(self) -> list[tuple[Cell, Text]]:
        texts = (part for part in self.parts if isinstance(part, Text) and part.datum)
        return [(r.scalar(text.datum["tick"]), text) for text in texts if "tick" in text.datum]

    @property
    def title(self) -> Text | None:
        texts = (part for part in self.parts if isinstance(part, Text))
        return next((text for text in texts if "tick" not in (text.datum or ())), None)

    def _curved(self, cells: Sequence[Cell]) -> np.ndarray:
        with np.errstate(all="ignore"):
            return _CURVES.get(self.kind, _CURVES["linear"])[0](r.numbers(cells))

    def _line(self, ends: Sequence[float]) -> tuple[float, float]:
        first, last = self._curved([self.ticks[0], self.ticks[-1]])
        slope = (ends[-1] - ends[0]) / (last - first)
        return slope, ends[0] - slope * first

    def place(self, cells: Sequence[Cell]) -> np.ndarray:
        """NaN for what is not on the scale."""
        if self.discrete:
            known = dict(zip(map(r.spelt, self.ticks), self.places, strict=True))
            return np.array([known.get(r.spelt(cell), np.nan) for cell in cells])
        slope, start = self._line(self.places)
        return np.asarray(slope * self._curved(cells) + start)

    def values(self, pixels: Sequence[float], own: bool = False) -> list[Cell]:
        """The inverse of `place`, or with `own` that of the page's scale."""
        slope, start = self._line(self.outputs if own else self.places)
        curved = (np.array(pixels, float) - start) / slope
        with np.errstate(all="ignore"):
            found = _CURVES.get(self.kind, _CURVES["linear"])[1](curved)
        return [self.cell(value if self.kind == "log" else round(value, 10)) for value in found]

    def cell(self, value: float | None) -> Cell:
        if value is None or not np.isfinite(value):
            return None
        if self.kind != "time":
            return float(f"{value:.11g}") + 0.0
        return datetime.fromtimestamp(round(value, 3), UTC) if abs(value) < 6e10 else None

    def fits(self, other: "PageScale") -> bool:
        return bool(np.abs(self.place(other.ticks) - other.places).max() <= 2 * _ROUNDING)


def page_scales(drawing: Drawing) -> list[PageScale | None]:
    """Of x and y. A grid repeats its axis; where axes disagree, none is the scale."""
    axes: dict[int, list[Shape | Text]] = defaultdict(list)
    nodes: list[Shape | Text] = [*drawing.shapes, *drawing.texts]
    for node in sorted(nodes, key=lambda node: node.order):
        if node.datum and "axis" in node.datum:
            axes[node.datum["axis"]].append(node)
    found = sorted(filter(None, map(_scale_of, axes.values())), key=lambda one: -len(one.labels))
    scales: list[PageScale | None] = []
    for index in (0, 1):
        alike = [scale for scale in found if scale.index == index]
        agreed = bool(alike) and all(alike[0].fits(other) for other in alike)
        for other in alike[1:] if agreed else ():
            alike[0].parts += other.parts
        scales.append(alike[0] if agreed else None)
    return scales


def _scale_of(parts: list[Shape | Text]) -> PageScale | None:
    ticks = {r.scalar(p.datum["tick"]): p.datum for p in parts if "tick" in p.datum}
    if len(ticks) < 2 or None in ticks:
        return None
    data = list(ticks.values())
    index = int(all(tick["upright"] for tick in data))
    kinds = ["time"] if isinstance(next(iter(ticks)), datetime) else list(_CURVES)
    places, outputs = [tick["at"][index] for tick in data], [tick["output"] for tick in data]
    for kind in ["categorical"] if data[0]["discrete"] else kinds:
        level = data[0]["origin"][1 - index]
        scale = PageScale(index, kind, list(ticks), places, outputs, level, parts)
        if places[0] != places[-1] and scale.fits(scale):
            return scale
    return None


def values_at(index: int, cells: Sequence[Cell], pixels: Sequence[float]) -> PageScale | None:
    """The scale of a missing axis, if the places are a linear function of the values."""
    values = r.numbers(cells)
    if r.is_date(cells[0]) or not np.isfinite(values).all() or len(set(values.tolist())) < 3:
        return None
    ends = [int(values.argmin()), int(values.argmax())]
    scale = PageScale(index, "linear", values[ends].tolist(), [pixels[end] for end in ends])
    fits = np.abs(scale.place(cells) - pixels).max() <= _ROUNDING
    return scale if fits and scale.step > 2 else None


def with_categories(scale: PageScale, marked: PageScale) -> PageScale | None:
    """An axis may label only some of the categories that are `marked`."""
    apart = marked.place(scale.ticks) - scale.places
    known = apart[np.isfinite(apart)]
    if len(known) < 2 or np.ptp(known) > 2 * _ROUNDING or abs(known[0]) > marked.step:
        return None
    return replace(scale, ticks=marked.ticks, places=(marked.places - known[0]).tolist())


def categories_at(index: int, cells: Sequence[Cell], pixels: Sequence[float]) -> PageScale | None:
    """The scale of a missing axis, if each category has one place and these are evenly spaced."""
    places = dict(sorted(zip(cells, pixels, strict=True), key=lambda pair: pair[1]))
    scale = PageScale(index, "categorical", list(places), list(places.values()))
    if len(places) < 2 or None in places or scale.step < 2:
        return None
    even = np.abs(np.diff(scale.places) - scale.step).max() <= 2 * _ROUNDING
    return scale if even and np.abs(scale.place(cells) - pixels).max() <= _ROUNDING else None
