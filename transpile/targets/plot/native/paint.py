"""The options of a mark other than its position."""

import math
from dataclasses import replace

from transpile.ir import view as v
from transpile.ir.build import lift, number_of, text_of
from transpile.ir.expr import NO_PAINT, ZERO, Call, Expr, Items
from transpile.ir.walk import mentions
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import Js
from transpile.targets.native import NotNative
from transpile.targets.plot.native.code import OF_ROWS, Code
from transpile.targets.plot.native.shapes import SIDES, Shape

SYMBOLS = {"triangle_down": "wye", "times": "asterisk"}
"""Those that Plot lacks, or cannot fill."""
FONT_SIZE = 10

_OPTIONS = {
    "fill": "fill",
    "stroke": "stroke",
    "opacity": "opacity",
    "fill_opacity": "fillOpacity",
    "stroke_opacity": "strokeOpacity",
    "stroke_width": "strokeWidth",
    "font_size": "fontSize",
    "shape": "symbol",
    "r": "r",
    "rotate": "rotate",
    "dash": "strokeDasharray",
}
_POLYGONS = {3: "triangle", 4: "diamond", 6: "hexagon"}
_ALIGNS = {"left": "start", "right": "end"}
_BASELINES = {"top": "top", "bottom": "bottom", "alphabetic": "bottom"}
_CURVES = {"monotone": "monotone-{}", "bump": "bump-{}"}
_CORNERS = ("rx1y1", "rx2y1", "rx2y2", "rx1y2")
_NOTE_OFFSET = (30, -30)
_ARROW_GAP = 4


def varies(expr: Expr) -> bool:
    return mentions(expr, *OF_ROWS)


def css_fonts(fonts: tuple[str, ...]) -> str:
    return ", ".join(f if f.replace("-", "").isalpha() else js.quote(f) for f in fonts)


def paint(code: Code, shape: Shape) -> None:
    layer, mark = shape.layer, shape.layer.mark
    for given in layer.encodings:
        if (
            given.channel.startswith("scale")
            or given.channel == "rotate"
            and shape.kind not in ("dot", "text")
        ):
            raise NotNative(f"a `{mark.kind}` with `{given.channel}`", given.span)
        if not (option := _OPTIONS.get(given.channel)) or option == "r" and shape.kind != "dot":
            continue
        if given.scale:
            shape.scaled[option] = code.view.scale(given.scale)
        if given.scale or varies(given.field):
            shape.channels[option] = given.field
        else:
            shape.fixed[option] = _constant(code, shape, given)
    _default_ink(code, shape)
    if shape.kind == "dot" and "stroke" in layer and shape.fixed.get("fill") == js.lift("none"):
        del shape.fixed["fill"]
    for axis in "xy":
        if move := layer.encoding(f"d{axis}"):
            shape.offsets[axis] = shape.offsets.get(axis, ZERO) + move.field
            shape.scaled |= {move.channel: code.view.scale(move.scale)} if move.scale else {}
    shape.fixed |= {"strokeLinecap": mark.cap} if mark.cap else {}
    shape.fixed |= {"mixBlendMode": mark.blend.replace("_", "-")} if mark.blend else {}
    if mark.curve not in (None, "linear") or mark.closed:
        curve = _CURVES.get(mark.curve or "", mark.curve or "linear").format(layer.runs or "x")
        closed = "cardinal-closed" if mark.curve == "cardinal" else "linear-closed"
        shape.fixed["curve"] = closed if mark.closed else curve.replace("_", "-")
    if sides := layer.encoding("sides"):
        if (symbol := _POLYGONS.get(int(number_of(sides.field) or 0))) is None:
            raise NotNative("a `polygon` with this number of sides", sides.span)
        shape.fixed["symbol"] = symbol
    elif mark.kind == "polygon":
        shape.fixed["symbol"] = _POLYGONS[6]
    if mark.kind == "rect":
        _box(code, shape)
    if shape.kind == "text":
        _words(code, shape)


def _constant(code: Code, shape: Shape, given: v.Encoding) -> Js:
    if given.channel == "shape" and (name := text_of(given.field) or "") in SYMBOLS:
        shape.fixed["rotate"] = 180 if name == "triangle_down" else 45
        return js.lift("triangle" if name == "triangle_down" else "cross")
    return code.read(given.field)


def _default_ink(code: Code, shape: Shape) -> None:
    """Plot's dots are rings, and its other shapes lose their fill when they get a stroke."""
    palette = code.view.page.palette
    option = "stroke" if shape.kind in ("line", "rule", "link") else "fill"
    if option in shape.layer or shape.layer.mark.kind == "note":
        return
    if palette and shape.kind not in ("text", "rule", "link"):
        shape.fixed[option] = code.read(palette[0])
    elif option == "fill" and (shape.kind == "dot" or "stroke" in shape.layer):
        shape.fixed[option] = "currentColor"


def _box(code: Code, shape: Shape) -> None:
    if corners := shape.layer.encoding("corner_radius"):
        if corners.scale or varies(corners.field):
            code.plan.gap("native Plot cannot vary `corner_radius`", corners.span)
        elif not isinstance(corners.field, Items):
            shape.fixed["r"] = code.read(corners.field)
        else:
            # Plot names corners by the mark's ends, and y2 is the top of a bar.
            upright = "y2" in shape.channels or shape.rises == "y"
            radii = corners.field.items[::-1] if upright else corners.field.items
            named = zip(_CORNERS, radii, strict=True)
            shape.fixed |= {name: code.read(radius) for name, radius in named if radius != ZERO}
    if (gap := shape.layer.encoding("gap")) and not varies(gap.field):
        for axis in "xy":
            if axis != shape.rises and axis in shape.layer:
                insets = {f"inset{side.title()}": code.read(gap.field / 2) for side in SIDES[axis]}
                shape.fixed = insets | shape.fixed


def _words(code: Code, shape: Shape) -> None:
    layer, mark = shape.layer, shape.layer.mark
    given = layer.encoding("text")
    shape.channels["text"] = _plain_number(code, given.field) if given else lift("")
    align, baseline = mark.align, mark.baseline
    if mark.kind == "note":
        if not ("dx" in layer or "dy" in layer):
            shape.offsets |= {
                a: shape.offsets.get(a, ZERO) + d for a, d in zip("xy", _NOTE_OFFSET, strict=True)
            }
        dx, dy = _note_offset(code, shape)
        align = align or ("center" if dx == 0 else "left" if dx > 0 else "right")
        baseline = baseline or ("middle" if abs(dy) <= abs(dx) else "top" if dy > 0 else "bottom")
    anchored = str(shape.fixed.get("frameAnchor", ""))
    if align in _ALIGNS or any(side in anchored for side in SIDES["x"]):
        shape.fixed["textAnchor"] = _ALIGNS.get(align or "", "middle")
    if baseline in _BASELINES or any(side in anchored for side in SIDES["y"]):
        shape.fixed["lineAnchor"] = _BASELINES.get(baseline or "", "middle")
    shape.fixed |= {"fontWeight": "bold"} if mark.bold else {}
    shape.fixed |= {"fontStyle": "italic"} if mark.italic else {}
    shape.fixed |= {"fontFamily": css_fonts(mark.fonts)} if mark.fonts else {}
    if wrap := layer.encoding("wrap"):
        size = layer.encoding("font_size")
        ems = wrap.field / (size.field if size and not varies(size.field) else FONT_SIZE)
        shape.fixed["lineWidth"] = code.read(ems)
    if (halo := layer.encoding("halo")) and halo.field != NO_PAINT and mark.kind == "text":
        shape.fixed["stroke"] = (code.accessor if varies(halo.field) else code.read)(halo.field)
        shape.fixed |= {} if "fill" in layer or "fill" in shape.fixed else {"fill": "currentColor"}
    if mark.avoid not in (None, "none"):
        code.plan.gap("native Plot does not keep labels apart", layer.span)


def _plain_number(code: Code, text: Expr) -> Expr:
    """Plot writes numbers with separators by itself."""
    if isinstance(text, Call) and text.function == "format_number" and not code.view.page.locale:
        return text.args[0] if text_of(text.args[1]) == "," and varies(text) else text
    return text


def _note_offset(code: Code, shape: Shape) -> tuple[float, float]:
    given = [shape.layer.encoding(name) for name in ("dx", "dy")]
    if not any(given):
        return _NOTE_OFFSET
    if any(part and varies(part.field) for part in given):
        raise NotNative("a `note` whose offset varies", shape.layer.span)
    dx, dy = (code.plan.evaluator.value(part.field) or 0 if part else 0 for part in given)
    return dx, dy


def with_arrow(code: Code, shape: Shape) -> list[Shape]:
    """A note is an arrow and a text. The stroke is the arrow's."""
    if shape.layer.mark.kind != "note":
        return [shape]
    dx, dy = _note_offset(code, shape)
    ink = "stroke" if "stroke" in shape.layer else "fill"
    kept = {ink: "stroke", "strokeWidth": "strokeWidth", "opacity": "opacity"}
    kept |= {name: name for name in ("x", "y", "fx", "fy", "frameAnchor")}
    arrow = replace(
        shape,
        kind="arrow",
        channels={kept[k]: value for k, value in shape.channels.items() if k in kept},
        fixed={kept[k]: value for k, value in shape.fixed.items() if k in kept},
        scaled={kept[k]: value for k, value in shape.scaled.items() if k in kept},
        offsets={a: shape.offsets.get(a, ZERO) - d for a, d in zip("xy", (dx, dy), strict=True)},
        reducers={},
        inputs={},
    )
    for options in (shape.channels, shape.fixed):
        for name in ("stroke", "strokeWidth"):
            options.pop(name, None)
    if (halo := shape.layer.encoding("halo")) and not varies(halo.field):
        shape.fixed["stroke"] = code.read(halo.field)
        shape.fixed |= {} if "fill" in shape.layer else {"fill": "currentColor"}
    length = math.hypot(dx, dy) - _ARROW_GAP
    arrow.fixed |= {"length": round(length), "rotate": round(math.degrees(math.atan2(-dx, dy)))}
    return (
        [shape]
        if length < 2 * _ARROW_GAP or arrow.fixed.get("stroke") == js.lift("none")
        else [arrow, shape]
    )
