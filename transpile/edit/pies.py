"""Bars to the slices of a pie, and back: the frame's coordinates change with the mark."""

from transpile.edit.addresses import Target, at_route, nodes, put
from transpile.edit.carrying import POSITIONS, STROKED, Carrier
from transpile.edit.meaning import Meaning
from transpile.edit.values import Site, with_item, without
from transpile.spec import build as b
from transpile.spec import tree as s

_POLAR = ("coord", "angle_range", "radius_range")


def is_rolled_up(mark: Carrier) -> bool:
    return mark.kind == "arc" and bool(mark.encoded("x") or mark.encoded("y"))


def is_unrolled(mark: Carrier) -> bool:
    is_pie = mark.old == "arc" and mark.encoded("angle") and not mark.encoded("radius")
    return bool(is_pie) and mark.kind not in ("text", "note")


def roll_up(mark: Carrier, meaning: Meaning | None) -> None:
    """The amount becomes the angle, and the category the colour."""
    layer = meaning.layer if meaning else None
    is_level = layer is not None and (layer.rises == "x" or layer.runs == "y")
    amount, category = ("x", "y") if is_level or not mark.encoded("y") else ("y", "x")
    mark.drop("dodge", "dodge_padding", f"{amount}2")
    if item := mark.encoded(amount):
        mark.set(s.Property(amount, item.value, True))
        mark.rename(amount, "angle")
    if place := mark.encoded(category):
        paint = "stroke" if mark.old in STROKED else "fill"
        colour = mark.encoded(paint)
        mark.discard(category)
        if colour is None or colour.value != place.value:
            mark.drop(paint)
            mark.set(_categories(paint, place))


def unroll(mark: Carrier) -> None:
    """The angle becomes the height, and the slices stand side by side."""
    mark.drop("x", "radius", "radius2")
    mark.rename("angle", "y")
    if colour := mark.encoded("fill"):
        mark.set(_categories("x", colour))


def _categories(channel: str, source: s.Property) -> s.Property:
    options = tuple(option for option in source.options if option.name == "sort")
    return s.Property(channel, source.value, True, options)


def with_coordinates(spec: s.Spec, target: Target, polar: bool, site: Site) -> s.Spec:
    """Of the mark's frame, which can place nothing else by data."""
    if (frame := _frame_of(target)) is None:
        raise site.refusal("a pie needs a frame, and a glyph has none of its own")
    for other in nodes(spec):
        around = _frame_of(other)
        placed = any(item.encoded and name in POSITIONS for name, item in other.properties.items())
        if placed and around and around.route == frame.route and other.route != target.route:
            way = "to" if polar else "from"
            raise site.refusal(
                f"a change {way} a pie would displace `{other.address}`; remove that first"
            )
    node = at_route(spec, frame.route).node
    if polar:
        node = with_item(node, b.located(b.setting("coord", b.name("polar")), site.span))
    for name in () if polar else _POLAR:
        node = without(node, name)
    return put(spec, frame.route, node)


def _frame_of(target: Target) -> Target | None:
    outer = list(target.lineage())[1:]
    return next((block for block in outer if block.kind in ("frame", "chart")), None)
