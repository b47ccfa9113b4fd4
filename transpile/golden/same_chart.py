"""Whether native code draws the chart that the evaluator computes, in its library's own look."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, TypeVar

import numpy as np

from transpile.golden.expected import Expectation, Expected
from transpile.golden.gauges import SLACK, Categories, Gauge, Measure, plain
from transpile.golden.matching import Matching
from transpile.golden.paints import Paints
from transpile.golden.places import PolarSpace, Space
from transpile.ir import view as v
from transpile.ir.build import text_of
from transpile.ir.nodes import Chart
from transpile.render.ink import Points, flatten
from transpile.render.reading import Panel, Reading, Ruler

T = TypeVar("T")

_SIZES = {"x": "width", "y": "height"}


def differences(
    chart: Chart,
    view: v.View,
    reading: Reading,
    data: Any = None,
    options: Mapping[str, Any] | None = None,
) -> list[str]:
    """Sentences in the units of the data. The code was called with `data` and `options`."""
    return list(dict.fromkeys(_Comparison(Expectation(chart, view, data, options), reading).all()))


class _Comparison:
    def __init__(self, expectation: Expectation, reading: Reading) -> None:
        self.expectation, self.reading = expectation, reading
        self.paints = Paints(expectation.view, reading)
        self.guides = {plain(shape.text or "") for shape in expectation.guides}

    def all(self) -> Iterator[str]:
        places: dict[tuple[float, ...], list[Expected]] = {}
        for frame in self.expectation.frames:
            places.setdefault(tuple(frame.box.round(1)), []).append(frame)
        cells = _in_reading_order([(np.array(box), frames) for box, frames in places.items()])
        panels = self._panels()
        if len(cells) != len(panels):  # A library may leave an empty cell out, or add one.
            cells = [frames for frames in cells if any(frame.shapes for frame in frames)]
            panels = [panel for panel in panels if self._has_marks(panel)]
        if len(cells) != len(panels):
            yield f"the panels with marks number {len(panels)} in place of {len(cells)}"
            return
        for number, (frames, panel) in enumerate(zip(cells, panels, strict=True), 1):
            name = ", ".join(map(str, frames[0].keys.values())) or f"panel {number}"
            yield from (f"{name}: " * (len(cells) > 1) + f for f in self._panel(frames, panel))
        yield from self.paints.clashes()
        yield from self._titles(cells)

    def _has_marks(self, panel: Panel) -> bool:
        return any(not m.ink.text or plain(m.ink.text) not in self.guides for m in panel.marks)

    def _panels(self) -> list[Panel]:
        panels, frames = _overlaid(self.reading.panels), self.expectation.frames
        for axis, name in enumerate("xy"):
            layers = self.expectation.view.layers
            divided = any(layer.dodges == name or _SIZES[name] in layer for layer in layers)
            lines = len({round(frame.box[axis]) for frame in frames})
            if divided and lines == 1 and all(panel.facet[axis] is not None for panel in panels):
                panels = list(_joined(panels, axis))
        return _in_reading_order([(panel.box, panel) for panel in panels])

    def _panel(self, frames: list[Expected], panel: Panel) -> Iterator[str]:
        spaces = [self._space(frame, panel) for frame in frames if frame.shapes]
        if faults := [fault for space in spaces for fault in _axis_faults(space)]:
            yield from faults
            return
        yield from (fault for space in spaces for fault in self._limits(space))
        places = [
            p for space in spaces for shape in space.frame.shapes for p in space.places(shape)
        ]
        yield from Matching(places, panel, self.paints, self.guides).faults()

    def _limits(self, space: Space) -> Iterator[str]:
        """A given domain is used as it is, but for a library's padding."""
        for name, gauge in zip("xy", space.gauges, strict=True):
            encodings = (wanted.layer.encoding(name) for wanted in space.frame.shapes)
            used = next((found.scale for found in encodings if found and found.scale), None)
            if used is None or not isinstance(gauge, Measure):
                continue
            scale = self.expectation.view.scale(used)
            domain = () if scale.range or scale.nice else scale.domain or ()
            for given, pixel in zip(domain, gauge(gauge.ends), strict=False):
                end = gauge.panel[np.abs(gauge.panel - pixel).argmin()]
                if given is not None and abs(end - pixel) > 0.1 * np.ptp(gauge.panel):
                    does, should = gauge.says(end), gauge.says(pixel)
                    yield f"the {name} axis ends at {does} in place of {should}"

    def _space(self, frame: Expected, panel: Panel) -> Space:
        """Of several rulers for one channel, a frame has the one that explains the most."""
        if "x" not in frame.scales and any(shape.layer.polar for shape in frame.shapes):
            return _polar_space(frame, panel)
        gauges = product(self._gauges(frame, panel, 0), self._gauges(frame, panel, 1))
        spaces = [Space(frame, pair) for pair in gauges]

        def unexplained(space: Space) -> int:
            places = [place for shape in frame.shapes[:50] for place in space.places(shape)]
            matching = Matching(places, panel, Paints(self.expectation.view, self.reading), ())
            matching.pair_all()
            return len(places) - len(matching.pairs) + len(list(_axis_faults(space)))

        return min(spaces, key=unexplained) if len(spaces) > 1 else spaces[0]

    def _gauges(self, frame: Expected, panel: Panel, axis: int) -> list[Gauge]:
        name = "xy"[axis]
        sides = Gauge(frame.box[axis::2].tolist(), panel.box[axis::2].tolist())
        scale, rulers = frame.scales.get(name), panel.rulers.get(name)
        if scale is None or not scale.domain or not rulers:
            return [sides]
        if any((s.layer.rises, s.layer.stack) == (name, "center") for s in frame.shapes):
            rulers = [_centred(ruler, panel, axis) for ruler in rulers]
        if not scale.definition.discrete:
            return [Measure(sides, scale, ruler, frame.box[axis]) for ruler in rulers]
        return [Categories(sides, scale, ruler, partial(frame.label, name)) for ruler in rulers]

    def _titles(self, cells: list[list[Expected]]) -> Iterator[str]:
        written = plain("".join(self.reading.words))
        titles = [shape.text for shape in self.expectation.guides if shape.role == "title"]
        guides = (guide for s in self.expectation.view.scales for guide in (s.axis, s.legend))
        titles += (text_of(g.title) for g in guides if g and g.title and not g.hidden)
        for text in filter(None, titles if cells else ()):
            if plain(text).rstrip("…") not in written:
                yield f'the title "{text}" is not written'


def _axis_faults(space: Space) -> Iterator[str]:
    for name, gauge in zip(space.names, space.gauges, strict=True):
        yield from (f"the {name} axis {fault}" for fault in gauge.faults())


def _in_reading_order(boxed: Sequence[tuple[Points, T]]) -> list[T]:
    """A row goes on for as long as boxes begin above the middle of its first."""
    rows: list[list[tuple[Points, T]]] = []
    for pair in sorted(boxed, key=lambda pair: pair[0][1]):
        if rows and pair[0][1] <= rows[-1][0][0][1::2].mean() + SLACK:
            rows[-1].append(pair)
        else:
            rows.append([pair])
    return [item for row in rows for _, item in sorted(row, key=lambda pair: pair[0][0])]


def _overlaid(panels: list[Panel]) -> list[Panel]:
    """Those in one place, as for a dual axis, become one that has the rulers of all."""
    merged: list[Panel] = []
    for panel in panels:
        slack = np.tile(panel.box[2:] - panel.box[:2], 2) / 10
        alike = (i for i, other in enumerate(merged) if (abs(other.box - panel.box) <= slack).all())
        if (at := next(alike, None)) is None:
            merged.append(panel)
            continue
        first = merged[at]
        rulers = {n: first.rulers.get(n, []) + each for n, each in panel.rulers.items()}
        merged[at] = replace(first, marks=first.marks + panel.marks, rulers=first.rulers | rulers)
    return merged


def _joined(panels: list[Panel], axis: int) -> Iterator[Panel]:
    """Plot divides a category, for dodged bars or a violin, by making a facet of it."""
    lines: dict[str | None, list[Panel]] = {}
    for panel in panels:
        lines.setdefault(panel.facet[1 - axis], []).append(panel)
    centres = {str(panel.facet[axis]): float(panel.box[axis::2].mean()) for panel in panels}
    for line in lines.values():
        box = line[0].box.copy()
        box[axis::2] = min(p.box[axis] for p in panels), max(p.box[axis + 2] for p in panels)
        rulers = line[0].rulers | {"xy"[axis]: [Ruler(categories=tuple(centres.items()))]}
        yield Panel(box, [mark for panel in line for mark in panel.marks], rulers)


def _centred(ruler: Ruler, panel: Panel, axis: int) -> Ruler:
    """A library may centre its piles on any value."""
    ends = [end for mark in panel.marks if not mark.ink.text for end in mark.ink.box[axis::2]]
    middle = ruler.value((min(ends) + max(ends)) / 2) if ends else 0
    return replace(ruler, values=ruler.values - middle)


def _polar_space(frame: Expected, panel: Panel) -> PolarSpace:
    """Without a scale of radii, the outermost shapes are taken to be alike."""
    own = frame.box.reshape(2, 2).mean(axis=0)
    centre = np.array(panel.centre or panel.box.reshape(2, 2).mean(axis=0))
    shapes = (wanted.shape for wanted in frame.shapes if wanted.shape.kind != "text")
    ours = [run - own for shape in shapes for run in flatten(shape.outline)]
    inks = [mark.ink for mark in panel.marks if mark.ink.kind != "text"]
    inks = [ink for ink in inks if ink.kind == "fill"] or inks
    theirs = [run - centre for ink in inks for run in ink.runs]
    rims = (max((np.hypot(*run.T).max() for run in runs), default=1) for runs in (ours, theirs))
    radii = Gauge((0, next(rims)), (0, next(rims)))
    scale, rulers = frame.scales.get("radius"), panel.rulers.get("radius")
    if scale and rulers and not scale.definition.discrete:
        radii = Measure(radii, scale, rulers[0], 0)
    return PolarSpace(frame, radii, own, centre)
