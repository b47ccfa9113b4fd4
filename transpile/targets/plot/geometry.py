"""Which of Plot's marks draws a shape from values on the frame's scales, if any does."""

from dataclasses import dataclass, field

from transpile.ir import marks as m
from transpile.ir.build import difference
from transpile.ir.expr import ZERO, Expr, Scaled, ScaleInfo
from transpile.ir.scales import Scale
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
class _Position:
    """So many pixels from a value's place on the scale, or from the middle of its band."""

    value: Expr
    offset: Expr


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

    def geometry(self, mark: m.Mark, points: Points) -> Geometry | None:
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

    def _is_band(self, axis: str) -> bool:
        name = self.plan.scale_on(axis)
        return name is not None and self.module.find(name, Scale).kind == "band"

    def _half_band(self, axis: str) -> Expr:
        name = self.plan.scale_on(axis)
        if name and self._is_band(axis) and self.module.find(name, Scale).padding_inner < 1:
            return ScaleInfo(scale=name, fact="bandwidth") / 2
        return ZERO

    def _position(self, axis: str, pixel: Expr) -> _Position | None:
        for part in descendants(pixel):
            if isinstance(part, Scaled) and part.scale == self.plan.scale_on(axis):
                offset = difference(pixel, part + self._half_band(axis))
                if not self.plan.varies(offset):
                    return _Position(part.value, offset)
        return None

    def _point(self, constructor: str, x: Expr, y: Expr) -> Geometry | None:
        found, edges = Geometry(constructor), []
        for axis, pixel in (("y", y), ("x", x)):
            if position := self._position(axis, pixel):
                found.channels[axis], found.pixels[f"d{axis}"] = position.value, position.offset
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
        found = Geometry(constructor)
        for axis, pixels in (("x", xs), ("y", ys)):
            ends = [end for pixel in pixels if (end := self._position(axis, pixel))]
            if len(ends) < len(pixels) or ends[0].offset != ends[-1].offset:
                return None
            found.pixels[f"d{axis}"] = ends[0].offset
            if len(ends) == 1:
                found.channels[axis] = ends[0].value
            elif found.constructor == "area" and ends[0] == ends[1]:
                found.constructor, found.channels[axis] = (
                    f"area{_other(axis).upper()}",
                    ends[0].value,
                )
            else:
                found.channels |= {f"{axis}1": ends[0].value, f"{axis}2": ends[1].value}
        return found

    def _stretch(self, axis: str, pixels: list[Expr]) -> _Stretch | None:
        before, after = _INSETS[axis]
        a, b = (self._position(axis, pixel) for pixel in pixels)
        if a and b and a.value != b.value:
            plain = a.offset == b.offset == ZERO and not self._is_band(axis)
            return (
                _Stretch("span", {f"{axis}1": a.value, f"{axis}2": b.value}, {}) if plain else None
            )
        if a and b:
            low, high = self._ordered(a.offset, b.offset)
            half = self._half_band(axis)
            if high is None or (self._is_band(axis) and half == ZERO):
                return None
            insets = {before: difference(low, -half), after: difference(half, high)}
            if self._is_band(axis):
                return _Stretch("band", {axis: a.value}, insets)
            return _Stretch("span", {f"{axis}1": a.value, f"{axis}2": a.value}, insets)
        low, high = self._ordered(*pixels)
        if a or b or high is None or any(map(self.plan.varies, pixels)):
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
        position, stretch = self._position(axis, at[0]), self._stretch(_other(axis), along)
        if not (position and stretch and at[0] == at[1]):
            return None
        constructor = ("tick" if stretch.kind == "band" else "rule") + axis.upper()
        channels = {axis: position.value, **stretch.channels}
        return Geometry(constructor, channels, {f"d{axis}": position.offset, **stretch.insets})


def _other(axis: str) -> str:
    return "y" if axis == "x" else "x"
