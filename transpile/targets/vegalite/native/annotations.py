"""What takes more marks than one: a halo, and the arrow of a note."""

import math
from dataclasses import replace

from transpile.ir.build import text_of
from transpile.targets.vegalite.native.marks import MarkWriter
from transpile.targets.vegalite.native.spec import Unit, given

_HALO_WIDTH = 3
_CLEARANCE = 4
_PLACES = ("x", "y", "xOffset", "yOffset")


def with_annotations(writer: MarkWriter) -> list[Unit]:
    unit = writer.write()
    arrow = _arrow(writer, unit) if writer.layer.mark.kind == "note" else []
    halo = writer.channels.get("halo")
    if halo is None or text_of(halo.field) == "none":
        return [*arrow, unit]
    outline = {
        "stroke": writer.value(halo.field),
        "strokeWidth": _HALO_WIDTH,
        "strokeJoin": "round",
    }
    encoding = {name: dict(x) for name, x in unit.encoding.items() if isinstance(x, dict)}
    behind = replace(unit, style={**unit.style, **outline, "aria": False}, encoding=encoding)
    return [*arrow, behind, unit]


def _arrow(writer: MarkWriter, text: Unit) -> list[Unit]:
    """Also moves the text to the arrow's tail."""
    context, channels = writer.context, writer.channels
    usual = (0, 0) if "dx" in channels or "dy" in channels else (30, -30)
    offsets = (channels.get(name) for name in ("dx", "dy"))
    dx, dy = (
        context.default(own.field) if own and context.is_setting(own.field) else otherwise
        for own, otherwise in zip(offsets, usual, strict=True)
    )
    width = text.style.pop("strokeWidth", None)
    text.style = {**given(dx=dx or None, dy=dy or None), **text.style}
    if dx and not writer.layer.mark.align:
        text.style["align"] = "left" if dx > 0 else "right"
    stroke, length = channels.get("stroke"), math.hypot(dx, dy)
    if length <= 2 * _CLEARANCE or (stroke and text_of(stroke.field) == "none"):
        return []
    color = writer.value(stroke.field) if stroke and not stroke.scale else text.style.get("color")

    def at(distance: float, end: str = "") -> dict[str, float]:
        shifts = {f"x{end}Offset": dx, f"y{end}Offset": dy}
        return {name: round(d * distance / length) for name, d in shifts.items() if d}

    def unit(mark: str, style: dict[str, object], ends: bool) -> Unit:
        places = {name: dict(text.encoding[name]) for name in _PLACES if name in text.encoding}
        for axis in [axis for axis in "xy" if axis in places] * ends:
            kept = ("field", "aggregate", "timeUnit", "datum", "value")
            places[f"{axis}2"] = {k: x for k, x in places[axis].items() if k in kept}
        scales = {name: scale for name, scale in text.scales.items() if name in places}
        return replace(text, mark=mark, style=style, encoding=places, scales=scales)

    tail = length - (_CLEARANCE if dx else 2 * _CLEARANCE)
    shaft = {**at(_CLEARANCE), **at(tail, "2"), **given(color=color, strokeWidth=width)}
    turn = round(math.degrees(math.atan2(-dx, dy))) % 360
    head = {"shape": "triangle", "angle": turn, "filled": True, "opacity": 1, **at(_CLEARANCE + 1)}
    return [
        unit("rule", {**shaft}, True),
        unit("point", {**head, "color": color or "black"}, False),
    ]
