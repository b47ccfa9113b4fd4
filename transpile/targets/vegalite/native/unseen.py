"""Layers that draw nothing: they hold scales still, or give each row of a line its tooltip."""

from collections.abc import Sequence

from transpile.ir import view as v
from transpile.ir.walk import mentions
from transpile.targets.vegalite.native.context import Context
from transpile.targets.vegalite.native.params import Drawn
from transpile.targets.vegalite.native.predicates import conjuncts, tests_in
from transpile.targets.vegalite.native.spec import Json, Unit

_REACH = 400


def _copy(definition: Json) -> Json:
    return {name: part for name, part in definition.items() if name != "condition"}


def scale_holder(drawn: Drawn, layers: Sequence[Drawn], context: Context) -> Unit | None:
    """Vega takes a domain from the rows that are left, so this is for the rows before a selection.

    It holds categories, colours and brushed axes. Other amounts follow the chosen rows.
    """
    unit, writer = drawn.unit, drawn.writer
    if not context.follows_selection(writer.marks):
        return None
    brushed = {axis for other in layers for p in other.writer.layer.picks for axis in p.channels}
    whole = [other.unit for other in layers if _covers(other, drawn, context)]
    held = {}
    for channel, name in unit.scales.items():
        scale, definition = context.view.scale(name), unit.encoding[channel]
        wanted = scale.discrete or scale.channel in v.COLORS or channel in brushed
        open_ended = not scale.domain or None in scale.domain
        plain = "field" in definition and not mentions(scale.field, v.Reduce)
        covered = any(
            other.scales.get(channel) == name
            and other.encoding[channel].get("field") == definition.get("field")
            for other in whole
        )
        if wanted and open_ended and plain and not (covered or scale.free):
            held[channel] = name
    if not held.keys() - {"theta", "radius", "theta2", "radius2", "size", "x2", "y2"}:
        return None
    ends = [f"{c}2" for c in held if "bin" in unit.encoding[c] and f"{c}2" in unit.encoding]
    offsets = [c for c in ("xOffset", "yOffset") if c in unit.encoding and c[0] in held]
    channels = [
        c for c in (*held, *ends, *offsets) if not c.startswith(("theta", "radius", "size"))
    ]
    return Unit(
        mark="point" if "shape" in held else "square",
        purpose="steady_scales",
        style={"size": 0, "opacity": 1, "aria": False},
        encoding={channel: _copy(unit.encoding[channel]) for channel in channels},
        scales={channel: name for channel, name in held.items() if channel in channels},
    )


def _covers(other: Drawn, drawn: Drawn, context: Context) -> bool:
    theirs, own = other.writer.marks.source, drawn.writer.marks.source
    steady = {part for test in own.filters for part in conjuncts(test) if not tests_in(part)}
    return (
        not context.follows_selection(other.writer.marks)
        and theirs.table == own.table
        and steady.issuperset(theirs.filters)
    )


def tooltip_points(drawn: Drawn, layers: Sequence[Drawn], context: Context) -> Unit | None:
    """A line or an area is one shape to Vega, with the tooltip of its first row."""
    unit, layer = drawn.unit, drawn.writer.layer
    if unit.mark not in ("line", "area") or "tooltip" not in unit.encoding:
        return None
    encoding = {
        channel: _copy(own) if isinstance(own, dict) else own
        for channel, own in unit.encoding.items()
        if channel[-1] != "2" and (channel in ("x", "y") or "value" not in own or "field" in own)
    }
    if unit.mark == "area" and layer.stack and layer.rises in encoding:
        encoding[layer.rises].setdefault("stack", layer.stack)
    del unit.encoding["tooltip"]
    hidden = ("fillOpacity", "strokeOpacity") if "opacity" in encoding else ("opacity",)
    places = {axis: unit.style[axis] for axis in "xy" if axis in unit.style}
    points = Unit(
        mark="square",
        purpose="tooltips",
        style={**places, **dict.fromkeys(hidden, 0), "aria": False},
        encoding=encoding,
        scales={channel: name for channel, name in unit.scales.items() if channel in encoding},
    )
    others = [other.writer.layer for other in layers if other is not drawn]
    if layer.picks or any(other.tooltip or other.picks for other in others):
        points.style["size"] = _REACH  # Cells around the points would cover the other marks.
    else:
        select = {"type": "point", "nearest": True, "on": "pointerover"}
        points.params = [{"name": context.words.stores.name(id(unit), "nearest"), "select": select}]
    return points
