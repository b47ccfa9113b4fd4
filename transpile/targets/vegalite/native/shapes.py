"""Which of Vega-Lite's marks a layer is, and what that calls its fixed properties."""

import math

from transpile.ir import view as v
from transpile.ir.build import number_of

CURVES = {"step_before": "step-before", "step_after": "step-after", "bump": "monotone"}
STROKED = ("line", "rule")
_THICKEST_TICK = 4


def outline(corners: int, dent: float | None = None) -> str:
    """A regular polygon or a star within Vega's unit circle, with a corner at the top."""
    radii = [1.0, dent] * corners if dent else [1.0] * corners
    turns = ((r, 2 * math.pi * place / len(radii)) for place, r in enumerate(radii))
    points = ((r * math.sin(turn), -r * math.cos(turn)) for r, turn in turns)
    return "M" + "L".join(f"{round(x, 2) + 0:g},{round(y, 2) + 0:g}" for x, y in points) + "Z"


SYMBOLS = {
    "triangle_down": "triangle-down",
    "star": outline(5, 0.4),
    "times": "M-.9,-.6L-.6,-.9L0,-.3L.6,-.9L.9,-.6L.3,0L.9,.6L.6,.9L0,.3L-.6,.9L-.9,.6L-.3,0Z",
}


def tick_side(layer: v.Layer, discrete: set[str]) -> str | None:
    """`width` or `height`, if a rect is no more than a thin stroke at a value."""
    for size, axis in (("width", "x"), ("height", "y")):
        thin, place = layer.encoding(size), layer.encoding(axis)
        if thin and place and place.scale and axis not in discrete and not layer.rises:
            ranged = "x2" in layer or "y2" in layer or "stroke" in layer or layer.mark.anchor
            across = v.OTHER_AXIS[axis]
            known = across in discrete or ("height" if size == "width" else "width") in layer
            if (number_of(thin.field) or math.inf) <= _THICKEST_TICK and known and not ranged:
                return size
    return None


def mark_type(layer: v.Layer, discrete: set[str]) -> str:
    """`discrete` are the channels that have categories."""
    kind = layer.mark.kind
    if kind == "rect" and layer.polar:
        return "arc"
    if kind == "rect":
        if tick_side(layer, discrete):
            return "tick"
        spans = any(f"{axis}2" in layer and v.OTHER_AXIS[axis] in discrete for axis in "xy")
        return "bar" if layer.rises or spans else "rect"
    if kind == "circle" and not ("stroke" in layer and is_hollow(layer)):
        return "circle"
    return {"circle": "point", "symbol": "point", "polygon": "point", "note": "text"}.get(
        kind, kind
    )


def is_hollow(layer: v.Layer) -> bool:
    fill = layer.encoding("fill")
    return bool(fill and not fill.scale and getattr(fill.field, "value", None) == "none")
