"""Where a mark lies along each axis."""

from dataclasses import replace

from transpile.ir import tables as t
from transpile.ir.build import call, difference, times
from transpile.ir.expr import ONE, ZERO, Column, Expr, Scaled, ScaleInfo
from transpile.ir.nodes import Transform
from transpile.ir.routines import run
from transpile.ir.scales import Categories, Part, Scale
from transpile.ir.view import OTHER_AXIS
from transpile.lower.bins import bin_end
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.copies import varies
from transpile.lower.layout.marks.encodings import spanning
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.stacking import Interval, rise_from_zero
from transpile.lower.pending import Binned
from transpile.lower.text_forms import to_key

_BAR_SHARE = 0.8


def is_polar(shapes: Shapes) -> bool:
    return any(name in shapes for name in ("angle", "radius", "angle2", "radius2"))


def is_bin(shapes: Shapes, name: str) -> bool:
    return shapes.encoded(name) and isinstance(shapes.channels[name].field, Binned)


def is_measure(shapes: Shapes, name: str) -> bool:
    """Whether a channel is encoded on a continuous scale, and is one point on it."""
    return shapes.encoded(name) and not is_bin(shapes, name) and not shapes.group(name).discrete


def band(shapes: Shapes, name: str, fills: bool = True) -> Interval | None:
    """The stretch of a category or a bin, narrowed by `dodge`."""
    if not shapes.encoded(name) or is_measure(shapes, name):
        return None
    group, value = shapes.group(name), shapes.value(name)
    start = shapes.scaled(name, value)
    if group.discrete:
        group.fills_band |= fills or "dodge" in shapes
        width = group.fact("bandwidth") if group.type == "band" else ZERO
        return dodged(shapes, name, (start, start + width))
    bin = shapes.channels[name].field
    assert isinstance(bin, Binned)
    ends = start, shapes.scaled(name, bin_end(value, bin))
    return dodged(shapes, name, spanning(shapes, name, *ends) if fills else ends)


def coordinate(shapes: Shapes, name: str, default: Expr = ZERO) -> Expr:
    """One position: the centre of a band or a bin."""
    if name not in shapes:
        return default
    if shapes.encoded(name) and shapes.group(name).discrete and "dodge" not in shapes:
        return shapes.get(name) + shapes.group(name).half_band()
    if (
        is_bin(shapes, name)
        and shapes.value(name).type == "date"
        and shapes.mark.kind in ("line", "area")
    ):
        return shapes.get(name)
    ends = band(shapes, name, fills=False)
    return shapes.get(name) if ends is None else ends[0] + difference(ends[1], ends[0]) / 2


def dodged(shapes: Shapes, name: str, ends: Interval) -> Interval:
    if shapes.layer.dodges != name.removesuffix("2"):
        return ends
    program, channel = shapes.scope.program, shapes.channels["dodge"]
    width = difference(ends[1], ends[0])
    stretch = ONE if varies(shapes.scope, width) else width
    gap = shapes.mark.dodge_padding
    key = ("dodge", channel.field, shapes.scope.plot, stretch, gap)
    if key not in shapes.scope.context.assets:
        domain = _dodge_domain(shapes)
        scale = Scale(
            name=program.reserve("dodge"), kind="band", domain=domain, range=(ZERO, stretch)
        )
        padded = scale.replace(padding_inner=gap, padding_outer=gap / 2)
        program.define(padded.replace(span=channel.encoding.span))
        shapes.scope.context.assets[key] = scale.name
    slots = shapes.scope.context.assets[key]
    unit = width if stretch == ONE else ONE
    slot = Scaled(scale=slots, value=to_key(channel.value))
    size = ScaleInfo(scale=slots, fact="bandwidth")
    if unit == ONE and shapes.encoded(name) and shapes.group(name).discrete:
        shapes.laid_out[name].update(dodge=slot, band=size)
    start = ends[0] + slot * unit
    return start, start + size * unit


def _dodge_domain(shapes: Shapes) -> str:
    """The colours' own order, if they show the same column."""
    scope, channel = shapes.scope, shapes.channels["dodge"]
    for name in ("fill", "stroke", "tint"):
        if shapes.encoded(name) and shapes.channels[name].field == channel.field:
            group = shapes.group(name)
            if group.discrete and not group.domain.keys and not group.definition.domain:
                return group.domain.name
    rows, value = shapes.readable(to_key(channel.value))
    shown = Part(table=rows.name, value=value)
    domain = Categories(name=scope.program.reserve("dodge_domain"), parts=(shown,))
    if isinstance(channel.field, Column) and channel.field.name in scope.whole.schema:
        whole = Part(table=scope.whole.name, value=to_key(channel.field))
        domain = domain.replace(parts=(whole,), only=(shown,) if scope.filtered else ())
    scope.program.define(domain)
    return domain.name


def piles(shapes: Shapes, name: str) -> list[Expr]:
    other = OTHER_AXIS[name]
    return [shapes.value(part) for part in (other, "dodge") if part in shapes]


def interval(shapes: Shapes, name: str, rising: str | None, whole: Interval) -> Interval:
    """Both ends of a rect or an arc along one axis; `whole` is all of the frame."""
    end = f"{name}2"
    if end in shapes:
        first, second = band(shapes, name), band(shapes, end)
        ends = first[0] if first else shapes.get(name), second[1] if second else shapes.get(end)
        return dodged(shapes, name, ends) if rising and not first else ends
    if name not in shapes:
        return whole
    if name == rising:
        return rise_from_zero(shapes, name, piles(shapes, name))
    if own := band(shapes, name):
        return own
    if shapes.encoded(name):
        return dodged(shapes, name, _bar_between_neighbours(shapes, name))
    return ZERO if name in ("x", "y", "angle") else whole[0], shapes.value(name)


def _bar_between_neighbours(shapes: Shapes, name: str) -> Interval:
    """On a continuous axis, bars are nearly as wide as the least gap between two of them."""
    value = shapes.value(name)
    is_date = value.type == "date"
    place = call("millis", value) if is_date else value
    rows, place_there = shapes.readable(place)
    rows, column = rows.derive("place", place_there)
    rows = rows.aggregate((column,), [])[0].sort(column).named("places")
    rows, previous = rows.window((), t.Measure(name="previous", reducer="previous", value=column))
    gap = rows.program.summary(
        rows, t.Measure(name="least_gap", reducer="min", value=column - previous)
    )
    half = rows.program.value(
        "half_bar", call("coalesce", gap, run("from_days", 1) if is_date else 1) * (_BAR_SHARE / 2)
    )
    low, high = (
        call("from_millis", end) if is_date else end for end in (place - half, place + half)
    )
    return spanning(shapes, name, shapes.scaled(name, low), shapes.scaled(name, high))


def centre_of(shapes: Shapes) -> Point:
    """The point that angles and radii are measured from."""
    if "x" in shapes or "y" in shapes or shapes.scope.centre is None:
        return coordinate(shapes, "x"), coordinate(shapes, "y")
    return shapes.scope.centre


def from_polar(centre: Point, angle: Expr, radius: Expr) -> Point:
    turn = call("radians", angle)
    return centre[0] + times(radius, call("sin", turn)), centre[1] - times(
        radius, call("cos", turn)
    )


def point(shapes: Shapes) -> Point:
    if not is_polar(shapes):
        return centre_of(shapes)
    scope = shapes.scope
    rim = scope.plot.radii[1] if scope.plot.radii and "radius" not in shapes else ZERO
    if shapes.layer.rises == "angle":
        start, end = rise_from_zero(shapes, "angle", [])
        return from_polar(centre_of(shapes), (start + end) / 2, coordinate(shapes, "radius", rim))
    return from_polar(
        centre_of(shapes), coordinate(shapes, "angle"), coordinate(shapes, "radius", rim)
    )


def anchor_shares(anchor: str) -> tuple[float, float]:
    across = 0.0 if "left" in anchor else 1.0 if "right" in anchor else 0.5
    return across, 0.0 if "top" in anchor else 1.0 if "bottom" in anchor else 0.5


def anchored(position: Expr, size: Expr, share: float) -> Interval:
    start = position - share * size if share else position
    return start, position if share == 1 else start + size


def transform_at(shapes: Shapes, origin: Point) -> Transform:
    both = shapes.get("scale", 1)
    return Transform(
        x=origin[0] + shapes.get("dx"),
        y=origin[1] + shapes.get("dy"),
        rotate=shapes.get("rotate"),
        scale_x=both * shapes.get("scale_x", 1),
        scale_y=both * shapes.get("scale_y", 1),
    )


def with_value(shapes: Shapes, name: str, value: Expr) -> None:
    shapes.channels[name] = replace(shapes.channels[name], value=value)
