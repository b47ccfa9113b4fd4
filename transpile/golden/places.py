"""Where a library may draw a shape: its values are fixed, its widths and paddings are not.

A shape is a few numbers. Along each of two axes these are its low edge, its middle and its high
edge; the last is the way in which a rule slopes. The axes of a slice are its angle and its radius.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from transpile.golden.expected import Expected, Wanted
from transpile.golden.gauges import SLACK, Categories, Gauge, Measure
from transpile.ir import marks as m
from transpile.ir import view as v
from transpile.render.ink import Ink, Points, flatten, gaps
from transpile.render.reading import through

_EDGE = 1.5
"""The gap that a library may leave on each side of a bin."""
_MOST_POINTS = 300
_ANYWHERE = (-np.inf, np.inf)
Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Place:
    """`ranges` bound each number. A line or an area has `runs`, and may stray by `reach`.

    One that is too small to see, or lies outside its frame, is `optional`.
    """

    wanted: Wanted
    space: "Space"
    ideal: Points
    ranges: Points
    optional: bool = False
    runs: tuple[Points, ...] = ()
    corners: Points | None = None
    reach: Points | None = None

    @property
    def form(self) -> str:
        return {"text": "text", "arc": "slice"}.get(self.wanted.shape.kind, "box")


def box_numbers(ink: Ink) -> Points:
    left, top, right, bottom = ink.box
    slope = _slope(ink.runs[0]) if ink.kind == "stroke" else 0
    return np.array([left, (left + right) / 2, right, top, (top + bottom) / 2, bottom, slope])


def _slope(run: Points) -> float:
    across, down = run[-1] - run[0]
    return float(10 * np.sign(across * down)) if min(abs(across), abs(down)) > 1 else 0.0


def slice_numbers(ink: Ink, centre: Points) -> Points:
    across, down = (np.concatenate(ink.runs) - centre).T
    radii = np.hypot(across, down)
    on_rim = np.flatnonzero(radii > radii.max() - 0.3)
    rim = max(np.split(on_rim, np.flatnonzero(np.diff(on_rim) > 1) + 1), key=len)
    angles = np.unwrap(np.arctan2(across, -down)[rim])
    start, end = np.degrees([angles.min(), angles.max()])
    return np.array([*_turned(start, end), *_spread(radii.min(), radii.max()), 0])


def _turned(start: float, end: float) -> list[float]:
    """The middle lies in one turn, which begins where no even division of a circle has one."""
    if end - start > 359.9:
        return [0, 180, 360]
    turns = ((start + end) / 2 + 0.377) // 360
    return _spread(start - 360 * turns, end - 360 * turns)


def _spread(one: float, other: float) -> list[float]:
    return [min(one, other), (one + other) / 2, max(one, other)]


def _about(pixel: float, slack: float) -> Range:
    return pixel - slack, pixel + slack


def strays(place: Place, ink: Ink) -> Iterator[tuple[Points, bool]]:
    """The corners of a line or an area that the ink misses (true), and the ink's own extra ones."""
    assert place.corners is not None and place.reach is not None
    reach, curved = place.reach, place.wanted.layer.mark.curve in ("monotone", "cardinal", "bump")
    drawn = [place.space.trimmed(place.wanted, run) for run in ink.runs]
    checks = [(place.corners, drawn), (np.concatenate(drawn), list(place.runs))]
    for missed, (points, runs) in zip((True, False), checks[: 1 if curved else 2], strict=False):
        points = points[:: 1 + len(points) // _MOST_POINTS]
        far = gaps(points / reach, [run / reach for run in runs])
        if far.max() > 1:
            yield points[far.argmax()], missed


class Space:
    """A frame with x and y, seen in a library's panel."""

    names = ("x", "y")

    def __init__(self, frame: Expected, gauges: tuple[Gauge, Gauge]) -> None:
        self.frame, self.gauges = frame, gauges

    def moved(self, points: Points) -> Points:
        return np.stack([gauge(points[..., i]) for i, gauge in enumerate(self.gauges)], axis=-1)

    def says(self, point: Points) -> str:
        return f"({self.gauges[0].says(point[0])}, {self.gauges[1].says(point[1])})"

    def places(self, wanted: Wanted) -> Iterator[Place]:
        if isinstance(wanted.mark, m.Series):
            yield from self._series(wanted)
        elif isinstance(wanted.mark, m.Rect | m.Rule):
            yield self._box(wanted)
        else:
            yield self._point(wanted)

    def _outside(self, low: Points, high: Points) -> bool:
        box = self.frame.box
        touches = (high > low) * 2 * SLACK - SLACK  # A bar that only ends on the edge is not seen.
        return bool((high < box[:2] + touches).any() or (low > box[2:] - touches).any())

    def _point(self, wanted: Wanted) -> Place:
        anchor, box = wanted.anchor, wanted.shape.box
        # A symbol, such as a triangle, is not in the middle of its box.
        size = (box.right - box.left) * (wanted.shape.kind == "path")
        ranges: list[Range] = []
        for axis in (0, 1):
            low, high = self._middle(wanted, axis, anchor[axis])
            ranges += [_ANYWHERE, (low - size / 3, high + size / 3), _ANYWHERE]
        ideal = np.append(self.moved(anchor).repeat(3), 0)
        optional = self._outside(anchor, anchor) or wanted.shape.geometry.get("r", 1) < 0.5
        return Place(wanted, self, ideal, np.array([*ranges, _ANYWHERE]), optional)

    def _middle(self, wanted: Wanted, axis: int, pixel: float) -> Range:
        layer, name, gauge = wanted.layer, "xy"[axis], self.gauges[axis]
        if layer.mark.avoid in (name, "true"):
            return _ANYWHERE
        if not is_scaled(layer, name):
            # A set position counts from the start of the frame, from its end, or is a share of it.
            (start, end), (low, high) = gauge.frame, gauge.panel
            ways = [
                low + pixel - start,
                high + pixel - end,
                float(through(pixel, gauge.frame, gauge.panel)),
            ]
            ways.append(low if pixel - start < 40 else high if end - pixel < 40 else ways[-1])
            return (min(ways) - 8, max(ways) + 8) if name in layer else _ANYWHERE
        slack = SLACK + (gauge.step or 0.02 * np.ptp(gauge.panel)) * 0.15 * (layer.dodges == name)
        shifted = f"d{name}" in layer or layer.mark.kind in ("note", "rect")
        if shifted and (place := wanted.place(name)) is not None:
            place += gauge.frame[0]
            shifts = pixel - place, float(gauge(pixel) - gauge(place))
            slack, pixel = slack + 1.25 * max(map(abs, shifts)), place
        return _about(float(gauge(pixel)), slack)

    def _box(self, wanted: Wanted) -> Place:
        geometry = wanted.shape.geometry
        own = np.array([[geometry["x"], geometry["y"]], [geometry["x2"], geometry["y2"]]])
        ends, is_rule = self.moved(own), isinstance(wanted.mark, m.Rule)
        ranges = [*self._edges(wanted, 0, own[:, 0]), *self._edges(wanted, 1, own[:, 1])]
        sides = np.ptp(ends, axis=0)
        slope = _about(_slope(ends), 1) if is_rule and sides.min() > 4 else _ANYWHERE
        ideal = np.array([*_spread(*ends[:, 0]), *_spread(*ends[:, 1]), 0])
        small = (sides.max() if is_rule else sides.min()) < _EDGE
        backdrop = not (is_rule or "x" in wanted.layer or "y" in wanted.layer)
        optional = bool(small) or backdrop or self._outside(own.min(axis=0), own.max(axis=0))
        return Place(wanted, self, ideal, np.array([*ranges, slope]), optional)

    def _edges(self, wanted: Wanted, axis: int, own: Points) -> list[Range]:
        layer, name, gauge = wanted.layer, "xy"[axis], self.gauges[axis]
        encoding, (low, middle, high) = layer.encoding(name), _spread(*gauge(own))
        sized = ("width", "height")[axis] in layer or "rotate" in layer
        if not (encoding or sized):  # It spans the frame, which the library may pad.
            slack = 0.12 * np.ptp(gauge.panel)
            return [_about(gauge.panel[0], slack), _ANYWHERE, _about(gauge.panel[1], slack)]
        binned = encoding is not None and isinstance(encoding.field, v.Bin)
        two_values = layer.rises == name or f"{name}2" in layer or binned
        if sized or not two_values or layer.dodges == name or not is_scaled(layer, name):
            return [_ANYWHERE, self._middle(wanted, axis, own.mean()), _ANYWHERE]
        if isinstance(gauge, Categories):
            slack = gauge.step / 2 + SLACK
            return [_about(low, slack), _about(middle, slack / 2), _about(high, slack)]
        slack = SLACK if layer.rises == name else SLACK + _EDGE
        if (at := wanted.mark.position(name)) and "gap" in layer and layer.rises != name:
            slack += 2 * abs(wanted.value(at.inset) or 0)
        if f"d{name}" in layer and (place := wanted.place(name)) is not None:
            slack += 2 * abs(own.mean() - place - gauge.frame[0])
        edges = [_about(low, slack), _ANYWHERE, _about(high, slack)]
        if wanted.shape.clips and name == layer.rises:  # Past the clip, all lengths look alike.
            edges[0] = (-np.inf, gauge.panel[0] + slack) if low < gauge.panel[0] else edges[0]
            edges[2] = (gauge.panel[1] - slack, np.inf) if high > gauge.panel[1] else edges[2]
        for end in own if self._has_floor(wanted, axis) else ():
            if np.abs(gauge.frame - end).min() < 0.01 + np.ptp(gauge.frame) * 0.03 * (
                end == own[0]
            ):
                edges[0 if gauge(end) < middle else 2] = _ANYWHERE
        return edges

    def _has_floor(self, wanted: Wanted, axis: int) -> bool:
        """Whether it rises from the end of an axis that has no zero."""
        gauge = self.gauges[axis]
        if wanted.layer.rises != "xy"[axis] or not isinstance(gauge, Measure):
            return False
        ends = gauge.scale.domain
        return gauge.kind == "time" or not min(ends) <= 0 <= max(ends)

    def trimmed(self, wanted: Wanted, run: Points) -> Points:
        """Without what lies below the evaluator's floor, or the library's."""
        for axis in (axis for axis in (0, 1) if self._has_floor(wanted, axis)):
            gauge, run = self.gauges[axis], run.copy()
            low, high = np.sort(gauge(gauge.frame))
            run[:, axis] = run[:, axis].clip(max(low, gauge.panel[0]), min(high, gauge.panel[1]))
        return run

    def _reach(self, wanted: Wanted) -> Points:
        layer = wanted.layer
        loose = [
            size in layer
            or layer.dodges == name
            or f"d{name}" in layer
            or not is_scaled(layer, name)
            for name, size in (("x", "width"), ("y", "height"))
        ]
        steps = [gauge.step or np.ptp(gauge.panel) / 2 for gauge in self.gauges]
        return np.array(1.5 * SLACK + 0.15 * np.array(steps) * loose)

    def _series(self, wanted: Wanted) -> Iterator[Place]:
        outline, reach = wanted.shape.outline, self._reach(wanted)
        starts = [i for i, piece in enumerate(outline) if piece.command == "M"]
        for start, end in zip(starts, [*starts[1:], len(outline)], strict=True):
            pieces = outline[start:end]
            own = flatten(pieces)[0]
            corners = np.array([points[-1] for _, points in pieces if points])
            run, corners = (self.trimmed(wanted, self.moved(p)) for p in (own, corners))
            ink = Ink("fill" if isinstance(wanted.mark, m.Area) else "stroke", (run,), (), size=1)
            ideal = box_numbers(ink)
            optional = ink.faint or bool(np.ptp(run, axis=0).max() < _EDGE)
            optional = optional or self._outside(own.min(axis=0), own.max(axis=0))
            ranges = np.array([_ANYWHERE] * len(ideal))
            yield Place(wanted, self, ideal, ranges, optional, (run,), corners, reach)


def is_scaled(layer: v.Layer, name: str) -> bool:
    return any(found.scale for found in layer.encodings if found.channel in (name, f"{name}2"))


class Degrees(Gauge):
    def says(self, pixel: float) -> str:
        return f"{pixel + 0:.1f}°"


class PolarSpace(Space):
    """Angles stay as they are, and the gauge of radii takes one centre's to the other's."""

    names = ("angle", "radius")

    def __init__(self, frame: Expected, radii: Gauge, own: Points, centre: Points) -> None:
        super().__init__(frame, (Degrees((0, 360), (0, 360)), radii))
        self.own, self.centre = own, centre

    def moved(self, points: Points) -> Points:
        offsets = points - self.own
        radii = np.hypot(offsets[..., 0], offsets[..., 1])
        zoom = self.gauges[1](radii) / np.maximum(radii, 1e-9)
        return np.array(self.centre + offsets * zoom[..., None])

    def says(self, point: Points) -> str:
        across, down = point - self.centre
        angle = np.degrees(np.arctan2(across, -down)) % 360
        return super().says(np.array([angle, np.hypot(across, down)]))

    def places(self, wanted: Wanted) -> Iterator[Place]:
        if isinstance(wanted.mark, m.Series):
            yield from self._series(wanted)
        elif isinstance(wanted.mark, m.Arc):
            yield self._slice(wanted)
        else:
            yield self._spot(wanted)

    def _reach(self, wanted: Wanted) -> Points:
        return np.full(2, 1.5 * SLACK)

    def trimmed(self, wanted: Wanted, run: Points) -> Points:
        """An area may or may not run through the centre from which it rises."""
        aside = np.hypot(*(run - self.centre).T) > SLACK
        return run[aside] if wanted.layer.mark.kind == "area" and aside.sum() > 1 else run

    def _spot(self, wanted: Wanted) -> Place:
        layer, box = wanted.layer, wanted.shape.box
        corners = np.array([[box.left, box.top], [box.right, box.bottom]])
        own = corners.mean(axis=0) if isinstance(wanted.mark, m.Rect) else wanted.anchor
        point = self.moved(own)
        if isinstance(wanted.mark, m.Rule):
            ends = [wanted.shape.geometry[name] for name in ("x", "y", "x2", "y2")]
            point = self.moved(np.reshape(ends, (2, 2))).mean(axis=0)
        slack = 2 * SLACK + (0 if is_scaled(layer, "radius") else 0.15 * self.gauges[1].panel[1])
        slack += np.inf if layer.mark.avoid else 20 * ("dx" in layer or "dy" in layer)
        x, y = (_about(pixel, slack) for pixel in point)
        ranges = [_ANYWHERE, x, _ANYWHERE, _ANYWHERE, y, _ANYWHERE, _ANYWHERE]
        return Place(wanted, self, np.append(point.repeat(3), 0), np.array(ranges))

    def _slice(self, wanted: Wanted) -> Place:
        layer, geometry = wanted.layer, wanted.shape.geometry
        start, middle, end = angles = _turned(*sorted((geometry["angle"], geometry["angle2"])))
        inner, outer = np.sort(self.gauges[1]([geometry["radius"], geometry["radius2"]])).clip(0)
        at = wanted.mark.position("angle")
        sides = 0.5 if at is None or at.band is None else 0.5 + (end - start) / 4
        rims = 1.5 * SLACK + (0 if is_scaled(layer, "radius") else 0.1 * self.gauges[1].panel[1])
        ranges = [_about(start, sides), _about(middle, sides), _about(end, sides)]
        ranges += [_about(inner, rims), _ANYWHERE, _about(outer, rims), _ANYWHERE]
        ideal = np.array([*angles, *_spread(inner, outer), 0])
        optional = bool(end - start < 0.5 or outer - inner < _EDGE)
        return Place(wanted, self, ideal, np.array(ranges), optional)
