"""What a scale maps to: pixels, sizes, colours, or the items of a list."""

from transpile.core import colors
from transpile.core.diagnostics import error, suggest
from transpile.ir.build import call, items, lift, text_of
from transpile.ir.expr import ZERO, Expr
from transpile.lower.copies import varies
from transpile.lower.reading import values
from transpile.lower.reading.expressions import typed
from transpile.lower.scaling.scales import COLORS, POSITIONS, ScaleGroup
from transpile.lower.scope import Scope
from transpile.spec import catalog
from transpile.spec import tree as s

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


def hundred_percent(channel: str, scope: Scope) -> Expr | None:
    width, height = scope.box
    name = channel.removesuffix("2")
    if name in ("x", "width", "dx"):
        return width
    if name in ("y", "height", "dy"):
        return height
    if name in ("radius", "r", "corner_radius"):
        return outer_radius(scope)
    return FULL_CIRCLE[1] if name in ("angle", "rotate") else None


def outer_radius(scope: Scope) -> Expr:
    plot = scope.plot
    if plot.radii and scope.box == (plot.width, plot.height):
        return plot.radii[1]
    radius = call("min", *scope.box) / 2
    return radius if varies(scope, radius) else scope.program.value("outer_radius", radius)


def is_per_copy(group: ScaleGroup) -> bool:
    if group.channel in COLORS or hundred_percent(group.channel, group.holder) is None:
        return False
    return varies(group.holder, tuple(numeric_range(group)))


def numeric_range(group: ScaleGroup) -> list[Expr]:
    scope, channel = group.holder, group.channel
    if "range" in group.options:
        reader = group.first.scope.but(box=scope.box)
        listed, reader = values.elements(group.options["range"].value, "`range`", reader)
        whole = hundred_percent(channel, scope)
        ends = [values.copy_number(end, "`range`", reader, whole) for end in listed]
        if len(ends) < 2 and group.type != "ordinal" or not ends:
            raise error("arguments", "`range` needs two ends", group.options["range"].span)
        return ends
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
    if "range" not in group.options:
        if group.channel == "shape":
            return list(catalog.SYMBOLS)
        message = f"say what to choose among: `{group.channel} ~ … {{ range: […] }}`"
        raise error("arguments", message, group.span)
    listed, scope = values.elements(group.options["range"].value, "`range`", group.first.scope)
    if not listed:
        raise error("arguments", "`range` is empty", group.options["range"].span)
    if group.channel == "shape":
        return [values.word(choice, catalog.SYMBOLS, "a shape", scope) for choice in listed]
    return [values.text(choice, "`range`", scope) for choice in listed]


def dash_range(group: ScaleGroup) -> list[Expr]:
    if "range" not in group.options:
        return [items(dash) for dash in _DASHES]
    listed, scope = values.elements(group.options["range"].value, "`range`", group.first.scope)
    return [values.dash(dash, scope) for dash in listed] or [items(())]


def _scheme(group: ScaleGroup) -> tuple[str, list[str]]:
    schemes = colors.schemes()
    name = "tableau10" if group.discrete else "rdbu" if group.type == "diverging" else "blues"
    if option := group.options.get("scheme"):
        expr, scope = values.follow(option.value, group.first.scope)
        bare = isinstance(expr, s.Name) and expr.name not in scope.params
        name = (getattr(expr, "name", "") if bare else values.text(expr, "`scheme`", scope)).lower()
    for kind, table in schemes.items():
        if name in table:
            return kind, table[name]
    hint = suggest(name, (known for table in schemes.values() for known in table))
    raise error(
        "unknown-word", f'unknown scheme "{name}"{hint}', group.options["scheme"].value.span
    )


def avoids_scheme_ends(group: ScaleGroup) -> bool:
    """Vega's schemes give classes the colours that Vega gives them."""
    option = group.options.get("scheme")
    return option is not None and str(getattr(option.value, "value", "")).startswith("vega-")


def wants_ramp(group: ScaleGroup) -> bool:
    """Whether categories, however many there are, spread over a run of colours."""
    if group.channel not in COLORS or not group.discrete or group.keys or "domain" in group.options:
        return False
    if "range" in group.options:
        asked = values.keyword(group.options, "type", catalog.SCALE_TYPES, "", group.first.scope)
        return asked in ("sequential", "diverging")
    return _scheme(group)[0] != "categorical"


def color_range(group: ScaleGroup, count: int | None) -> list[Expr]:
    """`count` is the number of classes or categories, where the spec fixes it."""
    blended = group.ramp or not (group.discrete or group.type == "threshold")
    if "range" not in group.options:
        kind, stops = _scheme(group)
        if count and not blended and kind != "categorical":
            spare = int(avoids_scheme_ends(group))
            stops = colors.sample(stops, count + 2 * spare)[spare : spare + count]
        return [lift(stop) for stop in stops]
    option = group.options["range"]
    listed, scope = values.elements(option.value, "`range`", group.first.scope)
    if len(listed) < (2 if blended else 1):
        raise error("arguments", "`range` needs more colours", option.span)
    given = [values.color(color, "`range`", scope) for color in listed]
    if not blended:
        return [values.chart_wide(color, "`range`", option.span, scope) for color in given]
    fixed = (values.fixed(color, "a colour ramp", option.span, scope) for color in given)
    return [lift(colors.hex_form(text_of(color) or "")) for color in fixed]


def unknown_output(group: ScaleGroup) -> Expr | None:
    scope, option = group.first.scope, group.options.get("unknown")
    if option is not None and group.channel in COLORS:
        return values.color(option.value, "`unknown`", scope)
    if option is not None and group.channel == "dash":
        return values.dash(option.value, scope)
    if option is not None and not values.is_none(option.value, scope):
        return typed(option.value, "number", "`unknown`", scope)
    if group.discrete and "domain" not in group.options:
        return None
    if group.channel == "dash":
        return items(())
    return lift(colors.UNKNOWN) if group.channel in COLORS else None
