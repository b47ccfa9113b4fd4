"""Which of Plot's marks draws a shape from values on the frame's scales, if any does."""

from dataclasses import field

from transpile.core.classes import dataclass
from transpile.ir import marks as m
from transpile.ir.build import difference
from transpile.ir.expr import ZERO, Expr
from transpile.ir.scales import Scale
from transpile.ir.view import OTHER_AXIS
from transpile.ir.walk import descendants
from transpile.targets.d3.module import Module
from transpile.targets.plot.plan import Plan

Points = list[tuple[Expr, Expr]]

_INSETS = {"x": ("insetLeft", "insetRight"), "y": ("insetTop", "insetBottom")}
_EDGES = {"x": ("left", "", "right"), "y": ("top", "", "bottom")}
_BOXES = {("band", "band"): "cell", ("band", "frame"): "cell", ("frame", "band"): "cell"}
_BOXES |= {("band", "span"): "barY", ("span", "band"): "barX"}


@dataclass
class Geometry:
    """`channels` hold values for the scales, and `pixels` lengths that all rows share."""

    constructor: str
    channels: dict[str, Expr] = field(default_factory=dict)
    pixels: dict[str, Expr] = field(default_factory=dict)
    anchor: str = ""


@dataclass(frozen=True)
class _Stretch:
    """From one value to another (`span`), across a `band`, or across the whole `frame`."""

    kind: str
    channels: dict[str, Expr]
    insets: dict[str, Expr]


def in_pixels(mark: m.Mark, points: Points) -> Geometry:
    """Every shape can be drawn this way, on scales that change nothing."""
    constructor = _constructor(mark)
    if len(points) == 1:
        return Geometry(constructor, dict(zip("xy", points[0], strict=True)))
    (x1, y1), (x2, y2) = points
    return Geometry(constructor, {"x1": x1, "y1": y1, "x2": x2, "y2": y2})


def _constructor(mark: m.Mark) -> str:
    names = {m.Circle: "dot", m.Path: "dot", m.Rule: "link"}
    return names.get(type(mark), type(mark).__name__.lower())


@dataclass(frozen=True)
class OnScales:
    module: Module
    plan: Plan
    mark: m.Mark

    def geometry(self, points: Points) -> Geometry | None:
        mark = self.mark
        xs, ys = ([point[side] for point in points] for side in (0, 1))
        if isinstance(mark, m.Rect):
            return self._box(xs, ys)
        if isinstance(mark, m.Rule):
            return (
                self._rule("x", xs, ys) or self._rule("y", ys, xs) or self._joined("link", xs, ys)
            )
        if isinstance(mark, m.Series):
            return self._joined(_constructor(mark), xs, ys)
        return self._point(_constructor(mark), xs[0], ys[0])

    def _encoded(self, axis: str, *pixels: Expr) -> tuple[m.Position, list[Expr]] | None:
        """The position and its offsets from the middle of a band, if all rows share those."""
        position = self.mark.position(axis)
        if position is None or position.dodge or position.start.scale != self.plan.scale_on(axis):
            return None
        offsets = position.replace(fills=False).offsets(*pixels)
        return None if any(map(self.plan.varies, offsets)) else (position, offsets)

    def _point(self, constructor: str, x: Expr, y: Expr) -> Geometry | None:
        found, edges = Geometry(constructor), []
        for axis, pixel in (("y", y), ("x", x)):
            if encoded := self._encoded(axis, pixel):
                position, (found.pixels[f"d{axis}"],) = encoded
                found.channels[axis] = position.start.value
            elif self.plan.varies(pixel):
                return None
            else:
                edge, found.pixels[f"d{axis}"] = self._from_edge(axis, pixel)
                edges.append(edge)
        found.channels = dict(sorted(found.channels.items()))
        found.pixels = dict(sorted(found.pixels.items()))
        found.anchor = "-".join(filter(None, edges)) or ("" if found.channels else "middle")
        return found

    def _from_edge(self, axis: str, pixel: Expr) -> tuple[str, Expr]:
        """The side of the frame, or its middle, from which a place is simplest to describe."""
        start, end = self.plan.side(axis)
        offsets = (difference(pixel, place) for place in (start, (start + end) / 2, end))
        pairs = zip(_EDGES[axis], offsets, strict=True)
        return min(pairs, key=lambda pair: len(list(descendants(pair[1]))))

    def _joined(self, constructor: str, xs: list[Expr], ys: list[Expr]) -> Geometry | None:
        # Plot's areas begin at their base.
        found, way = Geometry(constructor), -1 if constructor == "area" else 1
        for axis, pixels in (("x", xs), ("y", ys)):
            encoded = self._encoded(axis, *pixels[::way])
            if encoded is None or len(set(encoded[1])) > 1:
                return None
            position, (found.pixels[f"d{axis}"], *_) = encoded
            start, end = (position.start.value, position.end.value)[::way]
            if len(pixels) == 1:
                found.channels[axis] = start
            elif found.constructor == "area" and start == end:
                found.constructor, found.channels[axis] = f"area{OTHER_AXIS[axis].upper()}", start
            else:
                found.channels |= {f"{axis}1": start, f"{axis}2": end}
        return found

    def _stretch(self, axis: str, pixels: list[Expr]) -> _Stretch | None:
        before, after = _INSETS[axis]
        if encoded := self._encoded(axis, *pixels):
            position, offsets = encoded
            start, end = position.start.value, position.end.value
            span = {f"{axis}1": start, f"{axis}2": end}
            if start != end:
                plain = offsets == [ZERO, ZERO] and position.band is None
                return _Stretch("span", span, {}) if plain else None
            low, high = self._ordered(*offsets)
            if high is None or self.module.find(position.start.scale, Scale).padding_inner >= 1:
                return None
            half = (position.band or ZERO) / 2
            insets = {before: difference(low, -half), after: difference(half, high)}
            if position.band:
                return _Stretch("band", {axis: start}, insets)
            return _Stretch("span", span, insets)
        low, high = self._ordered(*pixels)
        if high is None or any(map(self.plan.varies, pixels)):
            return None
        start, end = self.plan.side(axis)
        return _Stretch("frame", {}, {before: difference(low, start), after: difference(end, high)})

    def _ordered(self, a: Expr, b: Expr) -> tuple[Expr, Expr | None]:
        """The lesser and the greater, or None for that if only the rows can tell."""
        for low, high in ((a, b), (b, a)):
            length = difference(high, low)
            sides = (self.plan.frame.width, self.plan.frame.height)
            if length in sides or self.module.certainty.never_negative(length):
                return low, high
        return a, None

    def _box(self, xs: list[Expr], ys: list[Expr]) -> Geometry | None:
        across, down = self._stretch("x", xs), self._stretch("y", ys)
        if not (across and down) or across.kind == down.kind == "frame":
            return None
        constructor = _BOXES.get((across.kind, down.kind), "rect")
        return Geometry(constructor, across.channels | down.channels, across.insets | down.insets)

    def _rule(self, axis: str, at: list[Expr], along: list[Expr]) -> Geometry | None:
        """A rule at one place on this axis."""
        encoded, stretch = self._encoded(axis, at[0]), self._stretch(OTHER_AXIS[axis], along)
        if not (encoded and stretch and at[0] == at[1]):
            return None
        position, (offset,) = encoded
        constructor = ("tick" if stretch.kind == "band" else "rule") + axis.upper()
        channels = {axis: position.start.value, **stretch.channels}
        return Geometry(constructor, channels, {f"d{axis}": offset, **stretch.insets})
