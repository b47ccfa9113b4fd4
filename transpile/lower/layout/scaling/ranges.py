"""What a scale maps to: pixels, sizes, colours, or the items of a list."""

from transpile.core import colors
from transpile.ir.build import items, lift, text_of
from transpile.ir.expr import ZERO, Expr
from transpile.ir.view import COLORS, POSITIONS
from transpile.lower.layout.binding import bind, chart_wide, copy_value, outer_radius
from transpile.lower.layout.copies import varies
from transpile.lower.layout.scope import ScaleGroup
from transpile.spec import catalog

FULL_CIRCLE = (ZERO, lift(360))
_DASHES = ((), (6, 3), (2, 2), (8, 3, 2, 3), (12, 4), (1, 4))
_SIZES = {
    "r": (0, 16),
    "stroke_width": (0.5, 6),
    "font_size": (8, 28),
    "rotate": (0, 360),
    **dict.fromkeys(("opacity", "fill_opacity", "stroke_opacity"), (0.2, 1)),
    **dict.fromkeys(("scale", "scale_x", "scale_y"), (0, 1)),
}
_OTHER_SIZES = (0, 20)
_LENGTHS = (*POSITIONS, "width", "height", "dx", "dy", "r", "corner_radius", "rotate")


def is_per_copy(group: ScaleGroup) -> bool:
    return group.channel in _LENGTHS and varies(group.holder, tuple(numeric_range(group)))


def numeric_range(group: ScaleGroup) -> list[Expr]:
    scope, channel = group.holder, group.channel
    if given := group.definition.range:
        reader = group.first.scope.but(box=scope.box, plot=scope.plot)
        return [copy_value(end, reader, channel) for end in given]
    width, height = scope.box
    if channel in POSITIONS:
        plot = scope.plot
        return {
            "x": [ZERO, width],
            "y": [ZERO, height] if group.discrete else [height, lift(group.inset)],
            "angle": list(plot.angles or FULL_CIRCLE),
            "radius": list(plot.radii or (ZERO, outer_radius(scope))),
        }[channel]
    low, high = map(lift, _SIZES.get(channel, _OTHER_SIZES))
    high = group.natural or {"width": width, "height": height}.get(channel, high)
    return [high / 4 if group.discrete and low == ZERO else low, high]


def listed_choices(group: ScaleGroup) -> list[str]:
    """The shapes, outlines or files that a scale chooses among; its range is their numbers."""
    given = group.definition.range
    return [text_of(choice) or "" for choice in given] if given else list(catalog.SYMBOLS)


def dash_range(group: ScaleGroup) -> list[Expr]:
    return [bind(dash, group.first.scope) for dash in group.definition.range or map(items, _DASHES)]


def _scheme(group: ScaleGroup) -> tuple[str, list[str]]:
    usual = "tableau10" if group.discrete else "rdbu" if group.type == "diverging" else "blues"
    ramp = group.holder.context.view.page.ramp
    if ramp and usual == "blues" and not group.definition.scheme:
        return "sequential", list(ramp)
    name = group.definition.scheme or usual
    return next((kind, table[name]) for kind, table in colors.schemes().items() if name in table)


def color_range(group: ScaleGroup, count: int | None) -> list[Expr]:
    """`count` is the number of classes or categories, where the spec fixes it."""
    usual = group.discrete and not group.definition.scheme
    if given := group.definition.range or (usual and group.holder.context.view.page.palette):
        return [chart_wide(color, "`range`", group.span, group.first.scope) for color in given]
    kind, stops = _scheme(group)
    blended = group.ramp or not (group.discrete or group.type == "threshold")
    if count and not blended and kind != "categorical":
        spare = int(group.avoids_scheme_ends)
        stops = colors.sample(stops, count + 2 * spare)[spare : spare + count]
    return [lift(stop) for stop in stops]


def unknown_output(group: ScaleGroup) -> Expr | None:
    if given := group.definition.unknown:
        return bind(given, group.first.scope)
    if group.discrete and not group.definition.domain:
        return None
    if group.channel == "dash":
        return items(())
    return lift(colors.UNKNOWN) if group.channel in COLORS else None
