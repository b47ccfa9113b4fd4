"""Pairs the shapes that a panel should have with the marks that it has, and words what is left."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from transpile.golden.gauges import SLACK, Measure, plain
from transpile.golden.paints import Need, Paints
from transpile.golden.places import Place, PolarSpace, box_numbers, is_scaled, slice_numbers, strays
from transpile.render.ink import Points
from transpile.render.reading import Panel

_MOST_TRIED = 40


class Matching:
    """Texts among the `guides` may be drawn as marks, as a library has no other way to."""

    def __init__(
        self, places: list[Place], panel: Panel, paints: Paints, guides: Collection[str]
    ) -> None:
        self.panel, self.paints, self.guides = panel, paints, guides
        self.marks, self.places = panel.marks, places
        self.free = np.ones(len(self.marks), dtype=bool)
        self.words = np.array([plain(mark.ink.text) for mark in self.marks], dtype=object)
        self.is_text = np.array([mark.ink.kind == "text" for mark in self.marks], dtype=bool)
        self.boxes = np.array([box_numbers(mark.ink) for mark in self.marks]).reshape(-1, 7)
        sides = self.boxes[:, [2, 5]] - self.boxes[:, [0, 3]]
        self.is_round = np.ptp(sides, axis=1) < SLACK + 0.2 * sides.max(axis=1)
        self._slices: Points | None = None
        self.needs = {place: paints.needs(place.wanted) for place in places}
        self.pairs: dict[Place, int] = {}
        self._owners: dict[int, Place] = {}

    def pair_all(self) -> list[Place]:
        """Returns the rest. Right colours go first, so that a wrong one takes no other's mark."""
        shown = (place for place in self.places if self.needs[place])
        rest = sorted(shown, key=lambda p: (p.optional, -p.wanted.shape.geometry.get("r", 0)))
        for strict in (True, False):
            rest = [place for place in rest if not self._pair(place, strict, set())]
        return rest

    def faults(self) -> Iterator[str]:
        rest, needs = self.pair_all(), self.needs
        for place, index in self.pairs.items():
            faults = self.paints.faults(needs[place], self.marks[index])
            yield from (f"{place.wanted.name} {fault}" for fault in faults if not place.optional)
        lacking = (p for p in rest if not (p.optional or self.paints.may_be_blank(p.wanted)))
        yield from (self._misplaced(place, needs[place]) for place in lacking)
        yield from self._extras()
        yield from self._misordered()
        yield from self._missized()
        yield from self._cut_off()

    def _numbers(self, place: Place) -> Points:
        if place.form != "slice":
            return self.boxes
        if self._slices is None:
            assert isinstance(place.space, PolarSpace)
            numbers = [slice_numbers(mark.ink, place.space.centre) for mark in self.marks]
            self._slices = np.array(numbers).reshape(-1, 7)
        return self._slices

    def _nearest(self, place: Place, allowed: Points) -> list[int]:
        found = np.flatnonzero(allowed & (self.is_text == (place.form == "text")))
        offsets = np.abs(self._numbers(place)[found] - place.ideal)
        distances = offsets[:, :6].sum(axis=1)
        if place.wanted.shape.kind == "circle":  # Of dots in one place, the largest goes first.
            distances = offsets[:, [1, 4]].sum(axis=1) - offsets[:, [0, 2]].sum(axis=1) * 1e-3
        return list(found[np.lexsort((distances, ~self.free[found]))[:_MOST_TRIED]])

    def _pair(self, place: Place, strict: bool, tried: set[int]) -> bool:
        """It may take the mark of a close neighbour that can do with another."""
        numbers, (low, high), needs = self._numbers(place), place.ranges.T, self.needs[place]
        allowed = (numbers[:, 1] >= low[1]) & (numbers[:, 1] <= high[1])
        near = numbers[allowed]
        allowed[allowed] = ((near >= low) & (near <= high)).all(axis=1)
        if place.form == "text":
            allowed &= self.words == plain(place.wanted.shape.text or "")
        elif place.wanted.shape.kind == "circle":
            allowed &= self.is_round
        for index in self._nearest(place, allowed):
            mark = self.marks[index]
            if index in tried or (strict and any(self.paints.faults(needs, mark))):
                continue
            if place.runs and any(strays(place, mark.ink)):
                continue
            tried.add(index)
            may_move = strict and not place.optional and len(tried) < _MOST_TRIED
            if self.free[index] or (may_move and self._pair(self._owners[index], strict, tried)):
                self.paints.settle(needs, mark)
                self.free[index], self.pairs[place], self._owners[index] = False, index, place
                return True
        return False

    def _misplaced(self, place: Place, needs: list[Need]) -> str:
        name, text = place.wanted.name, place.wanted.shape.text
        nearest = self._nearest(place, self.free)
        if not nearest:
            return f"{name}: {_shown(text)}{self._at(place, place.ideal)} is not drawn"
        alike = (i for i in nearest if not any(self.paints.faults(needs, self.marks[i])))
        index = next(alike, nearest[0])
        self.free[index] = False
        ink, numbers = self.marks[index].ink, self._numbers(place)[index]
        if place.runs:
            point, missed = next(strays(place, ink))
            where = place.space.says(point)
            return f"{name}: " + (f"{where} is not drawn" if missed else f"{where} is extra")
        if text and plain(text) != plain(ink.text):
            return f'{name}: "{text}" is written as "{ink.text}"'
        low, high = place.ranges.T
        wrong = np.flatnonzero((numbers < low) | (numbers > high))
        axes = sorted({int(number) // 3 for number in wrong if number < 6})
        if not axes:
            return f"{name}: {self._at(place, place.ideal)} slopes the wrong way"
        should, does = (self._at(place, each, axes) for each in (place.ideal, numbers))
        if place.wanted.layer.rises == place.space.names[axes[0]] and len(axes) == 1:
            should, does = _lengths(place, axes[0], numbers) or (should, does)
        return f"{name}: {_shown(text)}{should} is drawn {'at' if text else 'as'} {does}"

    def _at(self, place: Place, numbers: Points, axes: Collection[int] = (0, 1)) -> str:
        if isinstance(place.space, PolarSpace) and place.form != "slice":
            return place.space.says(numbers[[1, 4]])
        parts = []
        for axis in axes:
            has_edges = place.runs or np.isfinite(place.ranges[[3 * axis, 3 * axis + 2]]).any()
            pixels = numbers[[3 * axis, 3 * axis + 2] if has_edges else [3 * axis + 1]]
            gauge = place.space.gauges[axis]
            ends = sorted(pixels, key=gauge.ruler.value if isinstance(gauge, Measure) else float)
            parts.append(" to ".join(dict.fromkeys(map(gauge.says, ends))))
        return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"

    def _extras(self) -> Iterator[str]:
        """Arrows, leader lines and a polar grid are the library's own affair."""
        marks = [place.wanted.layer.mark for place in self.places]
        pointers = any(mark.kind == "note" or mark.avoid for mark in marks)
        has_texts = any(mark.kind == "text" for mark in marks)
        space = self.places[0].space if self.places else None
        for index in np.flatnonzero(self.free):
            ink, point = self.marks[index].ink, self.boxes[index, [1, 4]]
            small = (ink.box[2:] - ink.box[:2]).max() < 12
            is_ring_label = isinstance(space, PolarSpace) and not has_texts
            if ink.kind == "text" and (plain(ink.text) in self.guides or is_ring_label):
                continue
            if ink.kind == "stroke" and (pointers or isinstance(space, PolarSpace)):
                continue
            if not (ink.kind == "fill" and pointers and small):
                what = f'"{ink.text}"' if ink.text else f"a {ink.hex[:7]} {ink.kind}"
                yield what + (f" at {space.says(point)}" if space else "") + " is extra"

    def _misordered(self) -> Iterator[str]:
        """Shapes that dodge within a category keep their order."""
        bands: dict[object, list[tuple[float, float, Place]]] = defaultdict(list)
        for place, index in self.pairs.items():
            wanted, channel = place.wanted, place.wanted.layer.dodges or ""
            if channel in ("x", "y") and (at := wanted.mark.position(channel)) and not place.runs:
                middle = 3 * "xy".index(channel) + 1
                band = bands[wanted.mark.name, wanted.value(at.start)]
                band.append((round(place.ideal[middle], 3), self.boxes[index, middle], place))
        for band in bands.values():
            for before, after in pairwise(sorted(band, key=lambda each: each[:2])):
                if before[0] < after[0] and before[1] >= after[1]:
                    yield f"{after[2].wanted.name} is not drawn after {before[2].wanted.name}"

    def _missized(self) -> Iterator[str]:
        """The range of an encoded `r` is the library's, but a greater value has no smaller dot."""
        layers: dict[str, list[tuple[float, float, Place]]] = defaultdict(list)
        for place, index in self.pairs.items():
            wanted, size = place.wanted, place.wanted.layer.encoding("r")
            if size and size.scale and wanted.shape.kind == "circle" and not place.optional:
                drawn = float(self.boxes[index, 2] - self.boxes[index, 1])
                layers[wanted.mark.name].append((wanted.shape.geometry["r"], drawn, place))
        for dots in layers.values():
            dots.sort(key=lambda dot: dot[:2])
            swapped = [(a, b) for a, b in pairwise(dots) if b[1] < a[1] - SLACK]
            alike = dots[-1][0] > 1.5 * dots[0][0] and dots[-1][1] <= dots[0][1]
            for small, large in swapped or [(dots[0], dots[-1])] * alike:
                one, other = (self._at(dot[2], dot[2].ideal) for dot in (large, small))
                yield f"the dot at {one} is no larger than that at {other}"

    def _cut_off(self) -> Iterator[str]:
        """What lies within the frame must lie within the library's limits."""
        for place in self.pairs:
            if isinstance(place.space, PolarSpace) or place.optional or place.form == "text":
                continue
            for axis, gauge in enumerate(place.space.gauges):
                if not (isinstance(gauge, Measure) and is_scaled(place.wanted.layer, "xy"[axis])):
                    continue
                numbers = slice(3 * axis, 3 * axis + 3)
                pixels = place.ideal[numbers][np.isfinite(place.ranges[numbers, 0])]
                pixels = pixels if place.corners is None else place.corners[:, axis]
                low, high = np.sort(gauge(gauge.frame))
                pixels = pixels[(pixels >= low - 0.01) & (pixels <= high + 0.01)]
                beyond = np.abs(pixels - pixels.clip(*gauge.panel)) > 2 * SLACK
                if beyond.any():
                    yield f"{place.wanted.name}: {gauge.says(pixels[beyond][0])} is off the axis"


def _shown(text: str | None) -> str:
    return f'"{text}" at ' if text else ""


def _lengths(place: Place, axis: int, numbers: Points) -> tuple[str, str] | None:
    """How long a bar should be and how long it is, if that differs."""
    gauge, edges = place.space.gauges[axis], [3 * axis, 3 * axis + 2]
    own, drawn = place.ideal[edges], numbers[edges]
    if not (isinstance(gauge, Measure) and gauge.kind == "linear") or place.form == "text":
        return None
    if abs(np.ptp(own) - np.ptp(drawn)) <= SLACK:
        return None
    values = (gauge.ruler.value(ends) for ends in (own, drawn))
    lengths = [np.ptp(ends) * np.sign(ends.sum()) for ends in values]
    should, does = map(gauge.says, gauge.ruler.pixel(lengths))
    return should, does
