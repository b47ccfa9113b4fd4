"""A continuous scale, recovered from labelled places, and the values that it gives to pixels."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from statistics import fmean, linear_regression

from transpile.core.dates import floor_date, make_date, moment, next_date
from transpile.extract.result import Cell
from transpile.extract.vector import dates, numbers
from transpile.spec import build
from transpile.spec import tree as s

# In pixels. Some libraries round the places of ticks, and most set them half a pixel off.
_MISFIT = 0.9
_OFFSET = 0.8
_EXACT = 0.02
_DATE_UNITS = ("year", "month", "day", "hour", "minute", "second")


@dataclass(frozen=True)
class Ruler:
    """pixel = `zero` + `slope` × value, for a `kind` of linear, log or time (in milliseconds).

    `ticks` are the labelled values, and `format` writes them as the source does. A `relative` ruler
    had no labels to go by, and a `mirrored` one counts up both ways. `doubt` is a warning.
    """

    kind: str
    zero: float
    slope: float
    ticks: tuple[float, ...] = ()
    format: tuple[s.Property, ...] = ()
    misfit: float = 0
    relative: bool = False
    doubt: str = ""
    mirrored: bool = False

    def value(self, pixel: float) -> float:
        plain = (pixel - self.zero) / self.slope
        return float(10 ** min(plain, 300)) if self.kind == "log" else plain

    def pixel(self, value: float) -> float:
        return self.zero + self.slope * (math.log10(value) if self.kind == "log" else value)

    def flipped(self) -> "Ruler":
        """A mirrored one, with its other half taken as negative."""
        return replace(self, slope=-self.slope, ticks=tuple(-tick + 0.0 for tick in self.ticks))

    def moved(self, pixels: float) -> "Ruler":
        return replace(self, zero=self.zero + pixels)

    def values(self, pixels: Sequence[float]) -> list[float]:
        """The roundest values that explain the pixels."""
        if self.kind == "time":
            return self._moments(pixels)
        if self.kind == "log":
            return self._figures(pixels)
        coarsest = -math.floor(math.log10(200 / abs(self.slope)))
        finest = -math.floor(math.log10(0.1 / abs(self.slope)))
        for digits in range(coarsest, finest + 3):
            step = abs(self.slope) / 10.0**digits
            moved = self.moved(self._miss(pixels[0], digits))
            # Places are exact, or were rounded to whole pixels.
            for within, ruler in product(
                (min(_EXACT, step / 8), min(_OFFSET, step / 8)), (self, moved)
            ):
                chance = (2 * within / step) ** (len(set(pixels)) - (ruler is not self))
                exact = all(abs(ruler._miss(pixel, digits)) < within for pixel in pixels)
                if (
                    exact
                    and chance < (0.01 if within <= _EXACT else 1e-4)
                    and abs(ruler.zero - self.zero) < _OFFSET
                ):
                    return [round(ruler.value(pixel), digits) + 0.0 for pixel in pixels]
        return [round(self.value(pixel), finest) + 0.0 for pixel in pixels]

    def coarse_values(self, pixels: Sequence[float], grain: float) -> list[float]:
        """For places that are known only to within `grain` pixels."""
        if self.kind != "linear":
            return [float(f"{self.value(pixel):.3g}") for pixel in pixels]
        digits = -math.floor(math.log10(grain / abs(self.slope)) + 0.5)
        return [round(self.value(pixel), digits) + 0.0 for pixel in pixels]

    def _miss(self, pixel: float, digits: int) -> float:
        return pixel - self.pixel(round(self.value(pixel), digits))

    def _figures(self, pixels: Sequence[float]) -> list[float]:
        least = min(pixels, key=self.value)
        shift = self._miss(least, 0) if self.value(least) > 0.9 else math.inf
        if abs(shift) < _OFFSET:
            ruler = self.moved(shift)
            if all(abs(ruler._miss(pixel, 0)) < _EXACT for pixel in pixels):
                return [float(round(float(f"{ruler.value(pixel):.5g}"))) for pixel in pixels]
        return [float(f"{self.value(pixel):.4g}") for pixel in pixels]

    def _moments(self, pixels: Sequence[float]) -> list[float]:
        raw = [self.value(pixel) for pixel in pixels]
        for unit in _DATE_UNITS:
            starts = [floor_date(millis, unit) for millis in raw]
            whole = [
                min(start, next_date(start, unit), key=lambda end: abs(end - millis))
                for start, millis in zip(starts, raw, strict=True)
            ]
            if all(abs((a - b) * self.slope) < _OFFSET for a, b in zip(whole, raw, strict=True)):
                return whole
        return [float(round(millis)) for millis in raw]

    def cell(self, value: float) -> Cell:
        return moment(value) if self.kind == "time" else value

    @property
    def counts_years(self) -> bool:
        years = all(1500 <= tick <= 2200 and tick.is_integer() for tick in self.ticks)
        return self.kind == "linear" and years and self.format == build.settings(format="d")

    def as_dates(self) -> "Ruler":
        """For labels that are years, over data that lie between them."""
        ticks = [make_date(year, 1, 1) for year in self.ticks]
        return _fitted("time", ticks, [self.pixel(year) for year in self.ticks]) or self


def _fitted(
    kind: str, values: Sequence[float], *places: Sequence[float | None], slack: float = _MISFIT
) -> Ruler | None:
    """The first of `places` gives the position; whichever runs straightest gives the slope."""
    steps = {math.copysign(1, b - a) if b != a else 0 for a, b in pairwise(values)}
    if steps not in ({1}, {-1}) or kind == "log" and min(values) <= 0:
        return None
    along = [math.log10(value) for value in values] if kind == "log" else values
    fits: list[tuple[float, float]] = []
    for pixels in places:
        known = [(a, p) for a, p in zip(along, pixels, strict=True) if p is not None]
        if len(known) >= (3 if fits else 2):
            slope, zero = linear_regression(*zip(*known, strict=True))
            fits.append((round(max(abs(zero + slope * a - p) for a, p in known), 2), slope))
    # Ticks that are rounded to whole pixels may still happen to lie evenly.
    differ = abs(fits[0][1] - fits[-1][1]) * abs(along[-1] - along[0]) > 0.05
    slope = fits[-1][1] if differ and fits[-1][0] <= min(fits[0][0], 0.02) else fits[0][1]
    misses = [p - slope * a for a, p in zip(along, places[0], strict=True) if p is not None]
    if not slope or not math.isfinite(slope) or max(misses) - min(misses) > 2 * slack:
        return None
    return Ruler(kind, fmean(misses), slope, tuple(values), misfit=fits[0][0])


def _candidates(
    labels: Sequence[str], places: Sequence[Sequence[float | None]], note: str, slack: float
) -> Iterator[Ruler]:
    factor, offset = _multiplier(note)
    for reading in numbers.readings(labels):
        values = [float(f"{number.value * factor + offset:.14g}") for number in reading]
        for kind in ("linear", "log") if "^" not in labels[0] else ("log", "linear"):
            if ruler := _fitted(kind, values, *places, slack=slack + _rounding(values, places[0])):
                scaled = (factor, offset) != (1, 0)
                yield replace(ruler, format=() if scaled else numbers.label_format(labels, reading))
                return
        if 0 in values[1:-1] and min(values) == 0:
            signed = [-value if n < values.index(0) else value for n, value in enumerate(values)]
            if ruler := _fitted("linear", signed, *places, slack=slack):
                written = numbers.label_format(labels, reading, mirrored=True)
                yield replace(ruler, format=written, mirrored=True)
                return
    if slack > _MISFIT and all(label.isdigit() for label in labels):
        return
    for step in (1, -1):
        for millis, dated in dates.readings(labels[::step], note):
            # Without a year, many runs of dates would fit roughly, or backwards.
            may_fit = dated or step == 1 and slack == _MISFIT
            if may_fit and (ruler := _fitted("time", millis[::step], *places, slack=slack)):
                pattern = dates.date_format(labels, millis[::step])
                year = moment(millis[0]).year
                yield replace(
                    ruler,
                    format=build.settings(format=pattern) if pattern else (),
                    doubt=(
                        "" if dated else f"the labels name no year, so the dates are put in {year}"
                    ),
                )


def _rounding(values: Sequence[float], places: Sequence[float | None]) -> float:
    """In pixels, how far labels may be out because even steps were rounded to their last digit."""
    steps = [round(abs(b - a), 10) for a, b in pairwise(values)]
    digit = round(max(steps) - min(steps), 10)
    first, last = places[0], places[-1]
    if not digit or not math.log10(digit).is_integer() or first is None or last is None:
        return 0
    return digit / 2 * abs(last - first) / sum(steps) if min(steps) >= 2 * digit else 0


def _multiplier(note: str) -> tuple[float, float]:
    """From a note at the end of an axis, such as `1e6`, `×10^3` or `1e-3+2.5`."""
    factor, _, offset = numbers.plain(note).lstrip("×x").partition("+")
    times, plus = numbers.read(factor), numbers.read(offset)
    is_power = times and times.value > 0 and ("e" in factor or "^" in factor)
    return times.value if times and is_power else 1, plus.value if plus else 0


def is_note(text: str) -> bool:
    """Whether a text beside an axis completes its labels."""
    dated = next(dates.readings([text]), (None, False))[1]
    return dated or _multiplier(text) != (1, 0)


def ruler_for(
    labels: Sequence[str], *places: Sequence[float | None], note: str = "", slack: float = _MISFIT
) -> Ruler | None:
    """None unless the labels are numbers or dates that lie where a scale would put them."""
    if len(labels) < 2:
        return None
    found = list(_candidates(labels, places, note, slack))
    # `04/07` is a day before it is a month of 2007, unless that fits clearly better.
    is_short = all(len(word) < 4 for label in labels for word in re.findall(r"'?\d+", label))
    least = min((ruler.misfit for ruler in found), default=0)
    if is_short and not any("'" in label for label in labels):
        undated = [ruler for ruler in found if ruler.doubt and ruler.misfit < least + 0.5]
        found = undated if undated and all(ruler.kind == "time" for ruler in found) else found
    return min(found, key=lambda ruler: (round(ruler.misfit, 1), bool(ruler.doubt)), default=None)


def relative_ruler(start: float, end: float) -> Ruler:
    return Ruler("linear", start, (end - start) or 1, relative=True)
