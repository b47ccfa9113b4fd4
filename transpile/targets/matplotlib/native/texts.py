"""Text marks and notes."""

from transpile.ir import view as v
from transpile.ir.build import number_of
from transpile.ir.expr import NO_PAINT, ZERO, Column, Expr
from transpile.ir.walk import mentions, outermost
from transpile.targets.matplotlib.native import paint
from transpile.targets.matplotlib.native.contexts import Mark
from transpile.targets.matplotlib.native.labels import as_text
from transpile.targets.matplotlib.native.program import (
    FONT_SIZE,
    POINTS,
    in_points,
    keywords,
    source,
)
from transpile.targets.matplotlib.native.reader import Reader, plus, times, with_whole
from transpile.targets.matplotlib.native.shapes import Shapes
from transpile.targets.native import NotNative
from transpile.targets.python import quote
from transpile.targets.python.code import Code

_LETTER = 0.55
"""Its usual width, in ems."""
_LEVELS = {"middle": "center", "alphabetic": "baseline"}


def text(read: Reader, on_pie: bool = False) -> Mark:
    read.row_by_row()
    layer, style = read.layer, paint.Style()
    pixels = [0.0, 0.0]
    if "angle" in read.positions and layer.polar:
        places = _polar(read, on_pie)
        style["annotation_clip"] = "False"
    else:
        places = _cartesian(read, pixels, style)
    x, y = (read.named(name, place) for name, place in zip("xy", places, strict=True))
    note, moved = layer.mark.kind == "note", "dx" in read or "dy" in read
    if note and not moved:
        pixels = [pixels[0] + 30, pixels[1] - 30]
    dx, dy = (_offset(read, name, more) for name, more in zip(("dx", "dy"), pixels, strict=True))
    offset = f"({in_points(dx)}, {in_points(dy, -POINTS)})"
    at = {
        "x": x,
        "y": y,
        "text": _words(read, style),
        "offset": None if offset == "(0, 0)" else offset,
    }
    across, level = "center", "center"
    if note:
        right, down = (
            read.program.estimate(read.field(n) or ZERO) + p
            for n, p in zip(("dx", "dy"), pixels, strict=True)
        )
        across = "center" if right == 0 else "left" if right > 0 else "right"
        level = "center" if abs(down) <= abs(right) else "top" if down > 0 else "bottom"
    across, level = layer.mark.align or across, _LEVELS.get(
        layer.mark.baseline or "", layer.mark.baseline or level
    )
    style |= {
        "ha": None if across == "left" else quote(across),
        "va": None if level == "baseline" else quote(level),
    }
    if on_pie and is_outside(read.shapes) and layer.mark.align is None:
        style["ha"] = f'"left" if {x} > 0 else "right"'
    style |= _lettering(read)
    if note:
        at["arrow"] = _arrow(read, style.get("color"))
    if layer.mark.avoid:
        read.field("r")
        at["offset"] = offset
        read.setup.append(f"{read.local.earlier} = len({read.ax}.texts)")
        axis = 0 if layer.mark.avoid == "x" else 1
        read.program.finishing.append(f"keep_apart({read.local.crowded}, {axis})")
        read.finish.append(f"{read.local.crowded} += {read.ax}.texts[{read.local.earlier}:]")
    return read.mark("note" if note else "text", at, style)


def is_outside(shapes: Shapes) -> bool:
    """Whether it is a label round the rim of a pie."""
    radius = shapes.field("radius")
    beyond = radius and mentions(radius, v.Whole) and (number_of(with_whole(radius, 1)) or 0) > 1
    return bool(beyond) and shapes.layer.mark.kind == "text"


def _middle(read: Reader, name: str) -> Code:
    """Of its part of a pile, if it has one."""
    shapes = read.shapes
    if read.layer.rises != name or not read.layer.stack or shapes.length is None:
        return read.point(name)
    read.field(name)
    half = shapes.length / 2
    return read.position(name).place(read.code(shapes.base + half if shapes.base else half))


def _cartesian(read: Reader, pixels: list[float], style: paint.Style) -> list[Code]:
    places, systems = [], []
    centred = "angle" in read.positions and not ("x" in read or "y" in read)
    for axis, name in enumerate("xy"):
        systems.append("data" if read.is_encoded(name) else "axes fraction")
        if read.is_encoded(name):
            if "angle" in read.positions:
                raise NotNative("a mark with an `x` or a `y` in a polar frame", read.layer.span)
            places.append(_middle(read, name))
        elif share := (0.5, 0.0) if centred else read.share(name):
            places.append(Code(f"{1 - share[0] if axis else share[0]:g}"))
            pixels[axis] = share[1]
        else:
            places.append(read.fraction(name))
    if systems != ["data", "data"]:
        style["xycoords"] = (
            quote(systems[0]) if len(set(systems)) == 1 else f"({', '.join(map(quote, systems))})"
        )
    return places


def _polar(read: Reader, on_pie: bool) -> list[Code]:
    read.in_fractions("radius")
    angle, radius = _middle(read, "angle"), _middle(read, "radius")
    if not on_pie:
        return [angle, radius]
    angle = read.named("angle", angle)
    return [times(radius, Code(f"np.{wave}({angle})")) for wave in ("sin", "cos")]


def _offset(read: Reader, channel: str, more: float) -> Code:
    field = read.field(channel)
    if field is None or (not read.is_encoded(channel) and number_of(field) is not None):
        return Code(f"{(number_of(field or ZERO) or 0) + more:g}")
    return plus(read.output(channel) or Code("0"), Code(f"{more:g}"))


def _words(read: Reader, style: paint.Style) -> str:
    field = read.field("text")
    assert field
    if read.program.has_dollars(field):
        style["parse_math"] = "False"
    # Writing each value in the loop reads better than writing a whole column.
    parts = _varying(read, field)
    names = ["text" if field in parts and field.type == "text" else "value"] * (
        len(parts) == 1
    ) or [f"value{i + 1}" for i in range(len(parts))]
    known = {
        part: read.named(name, read.code(part)) for part, name in zip(parts, names, strict=True)
    }
    words = read.shapes.code(as_text(field, field), read.rows, {**read.keys, **known})
    if (width := read.field("wrap")) is not None:
        size = read.program.estimate(read.shapes.field("font_size") or ZERO) or FONT_SIZE
        letters = max(1, round(read.program.estimate(width, 120) / size / _LETTER))
        words = Code(f"textwrap.fill({words}, {letters}, break_long_words=False)")
    return read.named("text", words).text


def _varying(read: Reader, field: Expr) -> list[Expr]:
    parts = outermost([field], v.Reduce, v.GroupKey, v.RowNumber, Column)
    return [part for part in parts if read.code(part).vector]


def _lettering(read: Reader) -> paint.Style:
    mark = read.layer.mark
    color, size, turn, halo = map(read.output, ("fill", "font_size", "rotate", "halo"))
    fades = [fade for name in ("opacity", "fill_opacity") if (fade := read.output(name))]
    edge = halo or (read.output("stroke") if mark.kind == "text" else None)
    outlined = edge and edge.text not in ('"none"', "False")
    return {
        "color": source(color),
        "alpha": (
            (times(fades[0], fades[1]) if len(fades) > 1 else fades[0]).text if fades else None
        ),
        "size": source(size and in_points(size)),
        "weight": '"bold"' if mark.bold else None,
        "style": '"italic"' if mark.italic else None,
        "family": read.program.family(mark.fonts),
        "rotation": source(turn and in_points(turn, -1)),
        "rotation_mode": '"anchor"' if turn else None,
        "path_effects": (
            read.named("halo", Code(f"[withStroke(linewidth=2, foreground={edge})]")).text
            if outlined
            else None
        ),
    }


def _arrow(read: Reader, color: str | None) -> str | None:
    if read.field("stroke") == NO_PAINT:
        return None
    stroke, width = read.output("stroke"), read.output("stroke_width")
    options = keywords(color=stroke or color or paint.INK, linewidth=width and in_points(width))
    return read.named("arrow", Code(f'dict(arrowstyle="->"{options})')).text
