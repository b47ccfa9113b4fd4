"""Where a container lies, in pixels with y upwards, and the frame that covers a part of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from transpile.frontends.revis.design import Design, Node
from transpile.frontends.revis.model import CoordinateSystem
from transpile.spec import build as b
from transpile.spec import tree as s

Pair = tuple[float, float]
CARTESIAN = ("x", "y")
POLAR = ("angle", "radius")
_PER_PERCENT = 10
_UNIT_RADIUS = 500
_CENTRE = (500.0, 500.0)


def percent(value: float) -> s.Expr:
    return b.percent(round(value, 3)) if round(value, 3) else b.number(0)


def between(ends: Pair, local: float) -> float:
    return ends[0] + (ends[1] - ends[0]) * local / 100


class Box(NamedTuple):
    x: Pair
    y: Pair

    @staticmethod
    def around(boxes: Iterable["Box"]) -> "Box":
        xs, ys = ([end for ends in axis for end in ends] for axis in zip(*boxes, strict=True))
        return Box((min(xs), max(xs)), (min(ys), max(ys)))

    def ends(self, axis: str) -> Pair:
        return self.x if axis == "x" else self.y

    def length(self, axis: str) -> float:
        return self.ends(axis)[1] - self.ends(axis)[0]

    def share(self, axis: str, pixel: float) -> float:
        """In percent from the left, or from the top."""
        share = 100 * (pixel - self.ends(axis)[0]) / (self.length(axis) or 1)
        return share if axis == "x" else 100 - share

    def frame(self, axis: str, pixels: Pair) -> list[s.Property]:
        """What a frame in this box needs in order to cover those pixels."""
        start, end = sorted(self.share(axis, pixel) for pixel in pixels)
        size = "width" if axis == "x" else "height"
        place = [b.setting(axis, percent(start))] if abs(start) > 0.001 else []
        whole = not place and abs(end - 100) < 0.001
        return [] if whole else [*place, b.setting(size, percent(end - start))]


@dataclass(frozen=True)
class Region:
    """A polar region's `box` is the square of its whole figure, and `radii` are percent of its rim.

    In an instance of a polar template, `sector` has the columns that hold its angles and radii.
    """

    box: Box
    angles: Pair | None = None
    radii: Pair = (0, 100)
    sector: Mapping[str, tuple[s.Expr, s.Expr]] | None = None

    @property
    def polar(self) -> bool:
        return self.angles is not None

    @property
    def axes(self) -> tuple[str, str]:
        return POLAR if self.polar else CARTESIAN

    @property
    def rim(self) -> float:
        return min(map(self.box.length, CARTESIAN)) / 2

    @property
    def is_ring(self) -> bool:
        return self.angles is not None and abs(self.angles[1] - self.angles[0] - 360) < 0.01

    def ends(self, axis: str) -> Pair:
        if axis in CARTESIAN:
            return self.box.ends(axis)
        return self.radii if axis == "radius" else self.angles or (0, 360)

    def at(self, axis: str, local: float) -> float:
        return between(self.ends(axis), local)

    def pixels(self, axis: str) -> float:
        """The length of an axis; that of the angle is measured half way out."""
        length = self.ends(axis)[1] - self.ends(axis)[0]
        if axis == "angle":
            return math.radians(length) * self.at("radius", 50) * self.rim / 100
        return length * self.rim / 100 if axis == "radius" else length

    def polar_value(self, axis: str, local: b.Value) -> s.Expr:
        """Degrees, or percent of the rim as a plain number."""
        start, end = self.sector[axis] if self.sector else map(b.lift, self.ends(axis))
        if b.constant(local) == 100:
            return end
        return b.plus(start, b.times(b.minus(end, start), b.over(local, 100)))

    def polar_range(self, axis: str, span: Pair) -> list[s.Property]:
        ends = [self.polar_value(axis, local) for local in sorted(span)]
        known = [b.constant(end) for end in ends]
        if known == [0, 360 if axis == "angle" else 100]:
            return []
        for place, value in enumerate(known):
            if axis == "radius":
                scaled = b.binary("*", ends[place], b.percent(1))
                ends[place] = scaled if value is None else percent(max(value, 0))
            elif value is not None:
                ends[place] = b.number(round(value, 3))
        return [b.setting(f"{axis}_range", ends)]

    def covered(self, spans: Mapping[str, Pair]) -> Box:
        """The box around a stretch of each axis."""
        first, second = ([self.at(axis, local) for local in spans[axis]] for axis in self.axes)
        if not self.polar:
            return Box((min(first), max(first)), (min(second), max(second)))
        low, high = min(first), min(max(first), min(first) + 360)
        turns = [low, high, *range(90 * math.ceil(low / 90), math.ceil(high), 90)]
        x, y = between(self.box.x, 50), between(self.box.y, 50)
        reaches = [radius * self.rim / 100 for radius in second]
        xs = [x + reach * math.sin(math.radians(turn)) for turn in turns for reach in reaches]
        ys = [y + reach * math.cos(math.radians(turn)) for turn in turns for reach in reaches]
        return Box((min(xs), max(xs)), (min(ys), max(ys)))

    def inscribed(self) -> "Region":
        return self if self.polar else Region(self.box, (0, 360))


CANVAS = Region(Box((0, 1000), (0, 1000)))


def _system(node: Node) -> CoordinateSystem:
    return node.container.coordinate_system or CoordinateSystem()


def is_polar(node: Node, design: Design, inherited: bool) -> bool:
    """The keys of the coordinate system count for more than its name."""
    given, named = _system(node).model_fields_set, node.container.coordinate
    has_box, has_ring = given & {"x1", "x2", "y1", "y2"}, given & {"r1", "r2", "a1", "a2"}
    if bool(has_box) == bool(has_ring):
        return inherited if named is None else named == "polar"
    found = "polar" if has_ring else "cartesian"
    if named not in (None, found):
        message = f"`coordinate_system` has {found} keys, so this is read as {found}"
        design.places.warn((*node.path, "coordinate"), message)
    return bool(has_ring)


def region_of(node: Node, parent: Region, design: Design) -> Region:
    """Boxes are absolute, except that what a template holds takes the whole instance."""
    polar = is_polar(node, design, parent.polar)
    if node.templates:
        outer = node.templates[-1]
        if not polar or parent.sector:
            return parent
        rings = [_system(other).r2 or 0 for other in outer.walk() if other is not outer]
        return _ring(node, parent.box, max(rings) or 1, design)
    if not polar:
        if parent.polar:
            message = "a cartesian container cannot lie in a polar one; it is placed on the canvas"
            design.places.warn(node.path, message)
        return Region(_box(node, parent.box, design))
    outermost = max(_system(other).r2 or 0 for other in node.walk()) or 1
    if parent.polar:
        return _ring(node, parent.box, parent.rim / _UNIT_RADIUS * _radius_unit(design), design)
    (x, y), rim = _centre(node, design), outermost * _UNIT_RADIUS / _radius_unit(design)
    return _ring(node, Box((x - rim, x + rim), (y - rim, y + rim)), outermost, design)


def _radius_unit(design: Design) -> float:
    widest = max(design.root.walk(), key=lambda node: _system(node).r2 or 0)
    if (_system(widest).r2 or 0) <= 2:
        return 1
    message = "radii run from 0 to 1, so those of this document are read as percent"
    design.places.warn((*widest.path, "coordinate_system", "r2"), message)
    return 100


def _ends(node: Node, keys: tuple[str, str], default: Pair, design: Design) -> Pair:
    start, end = (getattr(_system(node), key) for key in keys)
    start, end = default[0] if start is None else start, default[1] if end is None else end
    if start <= end:
        return start, end
    path = (*node.path, "coordinate_system", keys[1])
    if keys[0] == "a1":
        design.places.warn(path, "`a2` is less than `a1`; the sector passes twelve o'clock")
        return start, start + ((end - start) % 360 or 360)
    design.places.warn(path, f"`{keys[1]}` is less than `{keys[0]}`; they are swapped")
    return end, start


def _box(node: Node, parent: Box, design: Design) -> Box:
    unit, root = _PER_PERCENT, _system(design.root)
    if 0 < (root.x2 or 0) <= 1 and 0 < (root.y2 or 0) <= 1:
        message = "boxes run from 0 to 100, so those of this document are read as fractions"
        design.places.warn(("coordinate_system",), message)
        unit *= 100
    if not {"x1", "x2", "y1", "y2"} <= _system(node).model_fields_set:
        message = "this box is incomplete; it takes the missing sides from its parent"
        design.places.warn((*node.path, "coordinate_system"), message)
    sides = []
    for axis, (low, high) in zip(CARTESIAN, parent, strict=True):
        start, end = _ends(node, (f"{axis}1", f"{axis}2"), (low / unit, high / unit), design)
        sides.append((start * unit, end * unit))
    return Box(*sides)


def _centre(node: Node, design: Design) -> Pair:
    x, y = _system(node).cx, _system(node).cy
    if node is design.root or x is None or y is None:
        return _CENTRE
    if max(abs(x), abs(y)) > 1:
        return x * _PER_PERCENT, y * _PER_PERCENT
    message = "`cx` and `cy` are percent of the canvas here; these are read as fractions"
    design.places.warn((*node.path, "coordinate_system", "cx"), message)
    return x * 100 * _PER_PERCENT, y * 100 * _PER_PERCENT


def _ring(node: Node, box: Box, rim: float, design: Design) -> Region:
    inner, outer = _ends(node, ("r1", "r2"), (0, rim), design)
    region = Region(box, _ends(node, ("a1", "a2"), (0, 360), design))
    return replace(region, radii=(100 * inner / (rim or 1), 100 * outer / (rim or 1)))
