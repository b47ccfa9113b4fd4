"""Images: sized, anchored, tinted, and stretched only in the part that may be."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from transpile.core.classes import dataclass
from transpile.core.diagnostics import error
from transpile.ir.build import call, difference, items, lift, missing_value, times, when
from transpile.ir.expr import ONE, ZERO, Expr
from transpile.ir.marks import Image, Mark, Outline, Paint, Path
from transpile.ir.names import identifier
from transpile.ir.nodes import IDENTITY, Asset, Box, Group, Node, Transform
from transpile.lower.layout.boxes import Extent, Point
from transpile.lower.layout.copies import varies
from transpile.lower.layout.marks import outlines
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.paint import stroke_scale
from transpile.lower.layout.marks.paths import choices
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.tints import tinted_color

if TYPE_CHECKING:
    from transpile.lower.layout.marks.pictures import Picture, PicturePath

_SIZES = ("width", "height")


@dataclass(frozen=True)
class Stretch:
    """Along `axis`, only what lies between two shares of the picture changes its proportions."""

    axis: int
    start: float
    end: float


@dataclass(frozen=True)
class Zone:
    """Between two coordinates of the picture, `offset + coordinate * scale` is the pixel."""

    low: float
    high: float
    offset: Expr
    scale: Expr


def image(shapes: Shapes) -> Geometry:
    if "src" not in shapes:
        raise error("arguments", "an `image` needs `src:`, its file", shapes.span)
    choice = _Choice(shapes)
    stretch = _stretch(shapes, choice.pictures[0])
    origin, corner, size = _box(shapes, choice.natural, choice.pictures, stretch)
    return _in_box(choice, Pivot(shapes, origin, always=True), corner, size, stretch)


def image_between(shapes: Shapes, start: Point, end: Point) -> Geometry:
    """The middle of its left side lies at `start`, and that of its right side at `end`."""
    choice = _Choice(shapes)
    across, down = (difference(b, a) for a, b in zip(start, end, strict=True))
    length = shapes.hold("length", call("sqrt", call("pow", across, 2) + call("pow", down, 2)))
    angle = shapes.hold("angle", call("atan2", down, across) * (180 / math.pi))
    if shapes.encoded("width"):
        shapes.group("width").natural = lift(max(p.height for p in choice.pictures))
    thickness = call("max", shapes.get("width", choice.natural[1]), 0)
    pivot = Pivot(shapes, start, always=True)
    pivot.transform = pivot.transform.replace(rotate=angle)
    stretch = Stretch(0, *shapes.mark.stretch) if shapes.mark.stretch else None
    return _in_box(choice, pivot, (ZERO, -thickness / 2), (length, thickness), stretch)


class _Choice:
    """The pictures that a mark can show. Each instance has the `number` and size of one."""

    def __init__(self, shapes: Shapes) -> None:
        self.sources, self.number = choices(shapes, "src")
        self.pictures = [_picture(shapes, source) for source in self.sources]
        width, height = (items(getattr(p, side) for p in self.pictures) for side in _SIZES)
        self.natural = call("pick", width, self.number), call("pick", height, self.number)


def _in_box(
    choice: _Choice, pivot: Pivot, corner: Point, size: Point, stretch: Stretch | None
) -> Geometry:
    common = pivot.common()
    parts: list[Node] = []
    for number, (source, picture) in enumerate(zip(choice.sources, choice.pictures, strict=True)):
        name = (
            "picture"
            if source.startswith("data:")
            else identifier(source.split("/")[-1].rpartition(".")[0], "picture")
        )
        chosen = call("eq", choice.number, number)
        drawer = _Drawer(pivot.shapes, pivot, picture, name, corner, size, chosen)
        parts += [
            (
                part.replace(tooltip=common["tooltip"], picks=common["picks"])
                if isinstance(part, Mark)
                else part
            )
            for part in drawer.nodes(stretch)
        ]
    extent = Extent(*corner, corner[0] + size[0], corner[1] + size[1])
    vertices = [extent.at(across, down) for across, down in ((0, 0), (1, 0), (1, 1), (0, 1))]
    only, placing = parts[0] if len(parts) == 1 else None, pivot.transform
    if isinstance(only, Mark) and placing.replace(x=ZERO, y=ZERO) == IDENTITY:
        only = only.replace(tags=common["tags"])
        moved = only.transform.replace(
            x=placing.x + only.transform.x, y=placing.y + only.transform.y
        )
        return pivot.geometry([only.replace(transform=moved)], extent, vertices)
    return Geometry([], placing, pivot.origin, extent, vertices, parts)


def _picture(shapes: Shapes, source: str) -> "Picture":
    from transpile.lower.layout.marks.pictures import read_picture

    context = shapes.scope.context
    span = shapes.channels["src"].encoding.value_span
    key = ("picture", source, span.file)
    if key not in context.assets:
        context.reusable = False
        context.assets[key] = read_picture(source, span, context.read_file)
    picture: Picture = context.assets[key]
    return picture


def _stretch(shapes: Shapes, picture: "Picture") -> Stretch | None:
    """Along the axis that the data sizes; failing that the one given, or the longer one."""
    if shapes.mark.stretch is None:
        return None

    def claim(axis: int) -> tuple[bool, bool, float]:
        given = [name for name in (_SIZES[axis], f"{'xy'[axis]}2") if name in shapes]
        by_data = any(
            shapes.encoded(name)
            or varies(shapes.scope, shapes.channels[name].field)
            or shapes.channels[name].field != shapes.value(name)
            for name in given
        )
        return by_data, bool(given), (picture.width, picture.height)[axis]

    return Stretch(max((0, 1), key=claim), *shapes.mark.stretch)


def _box(
    shapes: Shapes, natural: Point, pictures: Sequence["Picture"], stretch: Stretch | None
) -> tuple[Point, Point, Point]:
    """The point that it turns about, its top left from there, and its size."""
    shares = at.anchor_shares(shapes.mark.anchor or "center")
    origin = list(at.point(shapes))
    sizes: dict[int, Expr] = {}
    corner: dict[int, Expr] = {}
    for axis, name in enumerate(_SIZES):
        if (end := f"{'xy'[axis]}2") in shapes:
            reach = difference(at.coordinate(shapes, end), origin[axis])
            sizes[axis], corner[axis] = shapes.hold(name, call("abs", reach)), call("min", reach, 0)
        elif name in shapes:
            if shapes.encoded(name):
                shapes.group(name).natural = lift(max(getattr(p, name) for p in pictures))
            sizes[axis] = call("max", shapes.get(name), 0)
    for axis in (0, 1):
        if axis not in sizes:
            free = 1 - axis not in sizes or (stretch and stretch.axis != axis)
            sizes[axis] = (
                natural[axis] if free else sizes[1 - axis] * (natural[axis] / natural[1 - axis])
            )
        corner.setdefault(axis, -shares[axis] * sizes[axis] if shares[axis] else ZERO)
    return (origin[0], origin[1]), (corner[0], corner[1]), (sizes[0], sizes[1])


class _Drawer:
    """One picture in a box. It shows only in the instances where `chosen` holds."""

    def __init__(
        self,
        shapes: Shapes,
        pivot: Pivot,
        picture: "Picture",
        name: str,
        corner: Point,
        size: Point,
        chosen: Expr,
    ) -> None:
        self.shapes, self.picture, self.name, self.size = shapes, picture, name, size
        self.corner = when(chosen, corner[0], missing_value("number")), corner[1]
        self.natural = (picture.width, picture.height)
        self.scales = size[0] / picture.width, size[1] / picture.height
        self.opacity = shapes.get("opacity", 1) * shapes.scope.opacity
        self.enlarged = stroke_scale(shapes, pivot.transform) * shapes.scope.stroke_scale
        self.tint = shapes.get("tint") if "tint" in shapes else None
        self.tint = None if self.tint == lift("none") else self.tint
        self.blend = (shapes.mark.blend or "normal").replace("_", "-")

    def nodes(self, stretch: Stretch | None) -> list[Node]:
        if not self.picture.url:
            return [path for part in self.picture.parts for path in self._paths(part, stretch)]
        if stretch is None:
            return [
                self._image(
                    (*self.corner, self.corner[0] + self.size[0], self.corner[1] + self.size[1])
                )
            ]
        return [
            self._slice(stretch.axis, zone) for zone in self._zones(stretch) if zone.low < zone.high
        ]

    def _zones(self, stretch: Stretch) -> list[Zone]:
        """The ends keep the scale of the other axis, and shrink only when they do not fit."""
        whole, length = self.natural[stretch.axis], self.size[stretch.axis]
        start, end = stretch.start * whole, stretch.end * whole
        ends = whole - (end - start)
        kept = self.scales[1 - stretch.axis]
        kept = self.shapes.hold("end_scale", call("min", kept, length / ends)) if ends else kept
        middle = self.shapes.hold("middle_scale", (length - kept * ends) / (end - start))
        return [
            Zone(0, start, ZERO, kept),
            Zone(start, end, start * (kept - middle) if start else ZERO, middle),
            Zone(end, whole, length - kept * whole, kept),
        ]

    def _image(self, box: Sequence[Expr]) -> Image:
        context, picture = self.shapes.scope.context, self.picture
        if picture.url not in context.assets:
            name = context.assets[picture.url] = context.program.reserve(f"{self.name}_image")
            width, height = picture.pixels
            context.program.define(
                Asset(name=name, url=picture.url, width=width, height=height, span=self.shapes.span)
            )
        paint = Paint(fill_opacity=self.opacity, blend=self.blend)
        x, y, x2, y2 = box
        return Image(
            name=self.name,
            span=self.shapes.span,
            asset=context.assets[picture.url],
            x=x,
            y=y,
            x2=x2,
            y2=y2,
            tint=self.tint,
            paint=paint,
        )

    def _slice(self, axis: int, zone: Zone) -> Node:
        box = [*self.corner, self.corner[0] + self.size[0], self.corner[1] + self.size[1]]
        clip, start = list(box), self.corner[axis] + zone.offset
        box[axis], box[axis + 2] = start, start + zone.scale * self.natural[axis]
        # The ends reach a little over the middle, so that no seam shows.
        overlap = (
            0.5
            if zone.scale == self.scales[1 - axis]
            or zone.low == 0
            or zone.high == self.natural[axis]
            else 0
        )
        clip[axis], clip[axis + 2] = (
            start + zone.scale * zone.low - overlap,
            start + zone.scale * zone.high + overlap,
        )
        window = Box(x=clip[0], y=clip[1], x2=clip[2], y2=clip[3])
        return Group(
            name=f"{self.name}_slice",
            clip=window,
            children=(self._image(box),),
            span=self.shapes.span,
        )

    def _paths(self, part: "PicturePath", stretch: Stretch | None) -> list[Node]:
        across, down = self.scales
        transform = Transform(x=self.corner[0], y=self.corner[1])
        if stretch is None:
            outline, transform = outlines.to_outline(part.contour), transform.replace(
                scale_x=across, scale_y=down
            )
            thickness = across if across == down else call("sqrt", across * down)
        else:
            outline, thickness = (
                self._stretched(part.contour, stretch),
                self.scales[1 - stretch.axis],
            )
        paint = Paint.from_fields({"blend": self.blend, "cap": part.cap})
        overlay = paint
        for role in ("fill", "stroke"):
            if (color := getattr(part, role)) != "none":
                shade, whiteness = tinted_color(self.shapes, self.tint, color)
                opacity = getattr(part, f"{role}_opacity") * self.opacity
                paint = paint.replace(**{role: shade, f"{role}_opacity": opacity})
                if whiteness:
                    overlay = overlay.replace(
                        **{role: lift("white"), f"{role}_opacity": whiteness * opacity}
                    )
        width = part.stroke_width * thickness * self.enlarged if part.stroke != "none" else ONE
        paints = (
            [paint, overlay]
            if overlay.fill != overlay.stroke or overlay.fill == lift("white")
            else [paint]
        )
        return [
            Path(
                name=self.name,
                span=self.shapes.span,
                outlines=(outline,),
                transform=transform,
                paint=layer.replace(stroke_width=width),
            )
            for layer in paints
        ]

    def _stretched(self, contour: outlines.Contour, stretch: Stretch) -> Outline:
        axis, zones = stretch.axis, self._zones(stretch)
        cuts = (zones[1].low, zones[1].high)

        def placed(points: Sequence[outlines.XY], middle: outlines.XY) -> list[Point]:
            zone = zones[sum(middle[axis] > cut for cut in cuts)]
            moved = (
                (
                    zone.offset + times(lift(round(p[axis], 3)), zone.scale),
                    times(lift(round(p[1 - axis], 3)), self.scales[1 - axis]),
                )
                for p in points
            )
            return [(b, a) if axis else (a, b) for a, b in moved]

        pieces: list[tuple[str, list[Point]]] = []
        for command, curve in outlines.curves_of(contour):
            if command == "M":
                pieces.append(("M", placed(curve[1:], curve[1])))
                continue
            for part in outlines.cut_at(curve, axis, cuts):
                pieces.append(
                    ("C" if command == "C" else "L", placed(part[1:], outlines.bezier(part, 0.5)))
                )
            if command == "Z":
                pieces[-1] = ("Z", [])
        return outlines.computed_outline(pieces)
