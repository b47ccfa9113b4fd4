"""Takes the evaluator's pixels to values, and those to the pixels of a library's panel."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime

import numpy as np
from numpy.typing import ArrayLike

from transpile.evaluate.scales import BuiltScale
from transpile.ir.scales import DAY
from transpile.render.ink import Points
from transpile.render.reading import Ruler, sampled, through

SLACK = 1.0
"""The pixels by which a library may round a position."""


def plain(text: str) -> str:
    """Libraries wrap and pad text as they please, and each has its own minus sign."""
    return "".join(text.split()).replace("−", "-")


class Gauge:
    """Along one axis, from the ends of a frame to those of a panel. It knows no scale."""

    step = 0.0
    """From one of the library's categories to the next."""

    def __init__(self, frame: Sequence[float], panel: Sequence[float]) -> None:
        self.frame, self.panel = np.array(frame, dtype=float), np.array(panel, dtype=float)

    def __call__(self, pixels: ArrayLike) -> Points:
        return through(pixels, self.frame, self.panel)

    def says(self, pixel: float) -> str:
        """What a pixel of the library's stands for."""
        return f"{pixel - self.panel[0]:.0f} px"

    def faults(self) -> Iterator[str]:
        yield from ()


class Measure(Gauge):
    """Numbers or dates. The range of the `scale` counts from `origin`."""

    def __init__(self, sides: Gauge, scale: BuiltScale, ruler: Ruler, origin: float) -> None:
        super().__init__(sides.frame.tolist(), sides.panel.tolist())
        self.scale, self.ruler, self.kind = scale, ruler, scale.definition.kind
        self.ends = origin + np.array([scale.range[0], scale.range[-1]], dtype=float)
        self.unit = ruler.day / DAY if self.kind == "time" else 1.0
        self._stops = self._warped([scale.domain[0], scale.domain[-1]])
        self._samples = sampled(self._warped(ruler.values / self.unit), ruler.pixels)

    def _warped(self, values: ArrayLike) -> Points:
        """In units that lie evenly along the evaluator's axis."""
        values = np.asarray(values, dtype=float)
        power = self.scale.definition.exponent if self.kind == "pow" else 1
        with np.errstate(all="ignore"):
            sizes = np.log1p(abs(values)) if self.kind == "symlog" else abs(values) ** power
            return np.array(np.log(values) if self.kind == "log" else np.sign(values) * sizes)

    def __call__(self, pixels: ArrayLike) -> Points:
        return through(through(pixels, self.ends, self._stops), *self._samples)

    def says(self, pixel: float) -> str:
        low, value, high = self.ruler.value([pixel - 0.05, pixel, pixel + 0.05]) / self.unit
        if not (np.isfinite([low, high]).all() and low != high):
            return f"{value:g}"
        if self.kind == "time" and abs(value) < 6e13:
            moment = datetime.fromtimestamp(round(value / 1000), UTC)
            return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
        return f"{round(value, -int(np.floor(np.log10(abs(high - low))))) + 0:.12g}"

    def faults(self) -> Iterator[str]:
        values = self.ruler.values
        if len(values) < 2 or np.isclose(values[0], values[-1], rtol=1e-12, atol=0):
            # Equal values, which a library may put in one place.
            return
        start, end = self(self.ends)
        if (end - start) * (self.ends[1] - self.ends[0]) < 0:
            yield "runs the wrong way"
        pixels = np.linspace(self.panel[0], self.panel[1], 5)[1:4]
        low, middle, high = self._warped(self.ruler.value(pixels) / self.unit)
        even = abs(middle - (low + high) / 2) <= 0.02 * abs(high - low)
        if not even and self.kind != "symlog" and (self.ruler.ticks or not self.ruler.categories):
            yield f"is not a {self.kind} scale"


class Categories(Gauge):
    """The first of the evaluator's goes to the first of the library's, and so on."""

    def __init__(
        self, sides: Gauge, scale: BuiltScale, ruler: Ruler, label: Callable[[str], str]
    ) -> None:
        super().__init__(sides.frame.tolist(), sides.panel.tolist())
        self.keys = sorted(scale.domain, key=scale)
        self.names = [
            key if "…" in label(key) else " ".join(label(key).split()) for key in self.keys
        ]
        self.own = self.frame[0] + scale.bandwidth / 2 + np.array(list(map(scale, self.keys)))
        self.centres, self.written = self._slots(ruler, len(self.keys))
        self.step = float(np.ptp(self.panel))
        if len(self.centres) > 1:
            self.step = float(np.diff(self.centres).min())
        self._zoom = self.step / (scale.step or 1)

    def _slots(self, ruler: Ruler, count: int) -> tuple[Points, list[str | None]]:
        """On an axis of numbers, categories are counted from 0, and may lack labels."""
        low, high = self.panel
        listed = [pair for pair in ruler.categories if low - SLACK <= pair[1] <= high + SLACK]
        listed.sort(key=lambda pair: pair[1])
        places = np.array([pixel for _, pixel in listed])
        if len(ruler.values) < 2 or (ruler.categories and not ruler.ticks):
            return places, [name for name, _ in listed]
        names = {plain(name) for name in (*self.keys, *self.names)}
        if len(listed) == count and all(plain(name) in names for name, _ in listed):
            return places, [name for name, _ in listed]
        as_cells = np.allclose(np.sort(ruler.value(self.panel)), [0, count])
        centres = np.sort(ruler.pixel(np.arange(count) + 0.5 * as_cells))
        at = {round(pixel): name for name, pixel in listed if plain(name) in names}
        return centres, [at.get(round(centre)) for centre in centres]

    def __call__(self, pixels: ArrayLike) -> Points:
        if len(self.own) == len(self.centres) == 1:
            moved: Points = self.centres[0] + (np.asarray(pixels) - self.own[0]) * self._zoom
            return moved
        if len(self.own) != len(self.centres):
            return super().__call__(pixels)
        return through(pixels, self.own, self.centres)

    def says(self, pixel: float) -> str:
        if not len(self.own) == len(self.centres) > 0:
            return super().says(pixel)
        nearest = int(np.abs(self.centres - pixel).argmin())
        aside = (pixel - self.centres[nearest]) / (self.step or 1)
        return self.names[nearest] + (f" {aside:+.2f} of a step" if abs(aside) > 0.02 else "")

    def faults(self) -> Iterator[str]:
        """Numbers and dates may be spelt in the library's way, so a strange name is no fault."""
        spellings = [{plain(k), plain(n)} for k, n in zip(self.keys, self.names, strict=True)]
        known = set().union(*spellings)
        written = [plain(name) for name in self.written if name is not None]
        pairs = zip(self.written, spellings, strict=False)
        moved = any(name is not None and plain(name) not in own for name, own in pairs)
        if len(self.written) != len(self.keys) or (moved and known.issuperset(written)):
            yield f"has {_listed(self.written)} in place of {_listed(self.names)}"


def _listed(names: Sequence[str | None]) -> str:
    shown = [name for name in names if name is not None]
    return ", ".join(shown[:12]) + f" and {len(shown) - 12} more" * (len(shown) > 12) or "nothing"
