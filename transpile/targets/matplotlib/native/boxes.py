"""Rects and arcs: bars, cells, spans, ticks and slices."""

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import number_of
from transpile.ir.expr import NO_PAINT
from transpile.targets.matplotlib.native import paint
from transpile.targets.matplotlib.native.contexts import Mark
from transpile.targets.matplotlib.native.labels import words
from transpile.targets.matplotlib.native.outputs import marker_area
from transpile.targets.matplotlib.native.positions import BAND
from transpile.targets.matplotlib.native.program import given, in_points, keywords, number, source
from transpile.targets.matplotlib.native.reader import Reader, plus, times
from transpile.targets.matplotlib.native.shapes import of_rows
from transpile.targets.native import NotNative
from transpile.targets.python.code import Code

_SIZES = {"x": "width", "y": "height"}
_ZERO, _TWO = Code("0"), Code("2")
_HAIRLINE = 2


@dataclass(frozen=True)
class Stretch:
    """Along one axis. `place` is its start, unless it is `centred`."""

    place: Code
    size: Code
    centred: bool = False

    @property
    def start(self) -> Code:
        return plus(self.place, _half(self.size), "-") if self.centred else self.place

    @property
    def end(self) -> Code:
        if self.place.text == "0" and not self.centred:
            return self.size
        return plus(self.place, _half(self.size) if self.centred else self.size)


def _half(size: Code) -> Code:
    try:
        return Code(number(float(size.text) / 2))
    except ValueError:
        return times(size, _TWO, "/")


def rect(read: Reader) -> Mark:
    if "angle" in read.positions:
        return bars(read, "angle", "radius")
    thin = [name for name in "xy" if _in_pixels(read, name)]
    if len(thin) == 2:
        return _squares(read)
    if thin:
        return _thick_rules(read, thin[0])
    absent = [name for name in "xy" if name not in read and _SIZES[name] not in read]
    if len(absent) == 2:
        return read.mark("backdrop", {}, paint.filled(read, one=True, face="facecolor"))
    if absent and (read.position(absent[0]).scale or not read.layer.rises):
        return _spans(read, v.OTHER_AXIS[absent[0]])
    if _is_heatmap(read):
        return _heatmap(read)
    banded = [name for name in "xy" if read.position(name).categories]
    level = read.layer.rises == "x" or (read.layer.rises is None and banded == ["y"])
    return bars(read, *("yx" if level else "xy"))


def bars(read: Reader, across: str, along: str) -> Mark:
    if read.position(across).channel == "angle" and ("x" in read or "y" in read):
        raise NotNative("an `arc` that has an `x` or a `y`", read.layer.span)
    if (
        across == "angle"
        and (size := read.shapes.length)
        and size.type == "number"
        and of_rows(size)
    ):
        complaint = 'raise ValueError("a slice cannot have a negative size")'
        read.setup.append(f"if ({read.code(size).atom} < 0).any(): {complaint}")
    read.group(paint.style_keys(read))
    side, rise = stretch(read, across), stretch(read, along)
    length, base = rise.size, rise.start
    if not (side.place.vector or length.vector or base.vector) and of_rows(
        read.shapes.marks.fields
    ):
        length = read.spread(length)
    usual = side.size.text == number(BAND)
    at = {
        "place": read.named(across, side.place),
        "length": read.named("length", length),
        "thickness": None if usual else read.named("thickness", side.size),
        "base": None if base.text == "0" else read.named("base", base),
        "align": None if side.centred else '"edge"',
    }
    style = paint.filled(read)
    gap = read.field("gap")
    if gap and number_of(gap) != 0 and "edgecolor" not in style and not side.centred:
        style |= {
            "edgecolor": f"{read.ax}.get_facecolor()",
            "linewidth": in_points(read.code(gap)).text,
        }
    style = {("color" if name == "facecolor" else name): value for name, value in style.items()}
    channels = [name for name in (across, along) if name in read]
    return read.mark(
        "barh" if across == "y" else "bar", at, {**style, "transform": read.in_fractions(*channels)}
    )


def stretch(read: Reader, name: str) -> Stretch:
    shapes, position, end = read.shapes, read.position(name), f"{name}2"
    field, size = read.field(name), _SIZES.get(name, "")
    if size in read:
        return _sized(read, name, size)
    if end in read:
        first, last = read.point(name, numeric=True), read.point(end, numeric=True)
        if position.categories:
            width = plus(plus(last, first, "-"), position.extent(Code(number(position.band))))
            return Stretch(_half(plus(first, last)), width, True)
        if isinstance(field, v.Bin):
            first = position.place(read.code(field))
        if isinstance(other := read.field(end), v.Bin):
            last = position.place(read.code(shapes.bin_end(other)))
        try:
            width = Code(number(float(last.text) - float(first.text)))
        except ValueError:
            width = plus(last, first, "-")
        return Stretch(*read.dodged(name, first, width))
    if field is None:
        if name == "radius" and position.scale:
            raise NotNative("a slice with no `radius` beside one that has it", read.layer.span)
        inner, outer = position.radii
        return Stretch(Code(number(inner)), Code(position.turn or number(outer - inner)))
    if not read.is_encoded(name):
        start = Code("1") if name == "y" else _ZERO
        return Stretch(start, plus(read.fraction(name), start, "-"))
    if name == read.layer.rises and shapes.length:
        if field.type == "date":
            raise NotNative("a bar that rises to a date", read.layer.span)
        base = position.extent(read.code(shapes.base)) if shapes.base else _ZERO
        return Stretch(base, position.extent(read.code(shapes.length)))
    if position.categories:
        width = position.extent(Code(number(position.band)))
        return Stretch(
            read.point(name), read.narrowed(width) if _dodges(read, name) else width, True
        )
    if isinstance(field, v.Bin):
        return Stretch(*read.bin(name))
    return _between_neighbours(read, name)


def _dodges(read: Reader, name: str) -> bool:
    return read.shapes.shift is not None and read.layer.dodges == name


def _between_neighbours(read: Reader, name: str) -> Stretch:
    field, position = read.field(name), read.position(name)
    assert field
    values, step = read.shapes.code(field), read.program.frames.names.fresh("step")
    usual = 'pd.Timedelta("1D")' if field.type == "date" else "1"
    gaps = (
        f"{values.atom}.drop_duplicates().sort_values().diff().dropna()" if values.vector else "[]"
    )
    read.program.arranging.append(f"{step} = min({gaps}, default={usual})")
    place, width = position.place(read.code(field)), position.extent(
        times(Code(number(BAND)), Code(step))
    )
    if not (_dodges(read, name) and read.shapes.shift):
        return Stretch(place, width, True)
    return Stretch(
        plus(place, times(width, read.code(read.shapes.shift))), read.narrowed(width), True
    )


def _in_pixels(read: Reader, name: str) -> bool:
    """Whether its size along this axis cannot be said in the units of the axis."""
    position, size = read.position(name), read.shapes.field(_SIZES[name])
    if size is None:
        return False
    hairline = (number_of(size) or _HAIRLINE + 1) <= _HAIRLINE and "stroke" not in read
    return bool(position.scale and (hairline or not position.categories))


def _sized(read: Reader, name: str, channel: str) -> Stretch:
    """A size in pixels, as the share of a band that it has on a figure of the usual size."""
    position, field, scale = read.position(name), read.field(channel), read.shapes.scale(channel)
    assert field
    bands = position.count if position.categories else 1
    if scale and not scale.range:
        size = times(Code(str(bands)), read.output(channel) or _ZERO)
    elif not scale and (share := read.share(channel)):
        most = 1.0 if position.categories else 2.0
        size = Code(number(min(most, bands * (share[0] + share[1] / position.pixels)), 2))
    else:
        size = times(read.output(channel) or _ZERO, Code(number(bands / position.pixels, 5)))
    place, anchor = nudged(read, name), read.layer.mark.anchor or "center"
    low, high = ("left", "right") if name == "x" else ("top", "bottom")
    if low not in anchor and high not in anchor:
        return Stretch(place, size, True)
    forwards = (low in anchor) == (name == "x" or bool(position.categories))
    return Stretch(place if forwards else plus(place, size, "-"), size)


def nudged(read: Reader, name: str) -> Code:
    """With `dx` or `dy`, where the axis has bands or no scale, and so a known unit."""
    position, channel = read.position(name), f"d{name}"
    if channel not in read or (position.scale and not position.categories):
        return read.point(name)
    unit = (position.count if position.scale else 1 if name == "x" else -1) / position.pixels
    return plus(
        read.point(name, numeric=True), times(Code(number(unit, 4)), read.output(channel) or _ZERO)
    )


def _as_line(read: Reader) -> paint.Style:
    style = paint.filled(read)
    color = style.pop("facecolor", None) or style.pop("color", None)
    edge = style.pop("edgecolor", None)
    hollow = read.field("fill") == NO_PAINT
    return {"color": edge if hollow else color, **style}


def _thick_rules(read: Reader, name: str) -> Mark:
    other, anchor = v.OTHER_AXIS[name], read.layer.mark.anchor or "center"
    if (
        read.is_encoded(_SIZES[name])
        or ("left" in anchor or "right" in anchor, "top" in anchor or "bottom" in anchor)[
            name == "y"
        ]
    ):
        raise NotNative(f"a `rect` of this `{_SIZES[name]}` on a continuous axis", read.layer.span)
    read.group(paint.style_keys(read))
    along = stretch(read, other)
    if along.centred and read.position(other).categories:
        along = Stretch(read.named(other, along.place), along.size, True)
    ends = {"start": read.named("start", along.start), "end": read.named("end", along.end)}
    at = {"axis": name, "place": read.named(name, read.spread(read.point(name))), **ends}
    width = in_points(read.output(_SIZES[name]) or _ZERO).text
    style = {**_as_line(read), "linewidth": width, "transform": read.in_fractions("x", "y")}
    return read.mark("rules", at, style)


def _squares(read: Reader) -> Mark:
    read.group(paint.style_keys(read))
    sizes = [read.shapes.field(size) for size in _SIZES.values()]
    width, height = (number_of(size) if size else None for size in sizes)
    if (
        read.layer.mark.anchor not in (None, "center")
        or any(map(read.is_encoded, _SIZES.values()))
        or (sizes[0] != sizes[1] and not (width and height))
    ):
        raise NotNative("a `rect` that is sized in pixels on continuous axes", read.layer.span)
    marker, longer = '"s"', "width" if (width or 0) >= (height or 0) else "height"
    if width and height and width != height:
        corners = (
            (-width, -height),
            (width, -height),
            (width, height),
            (-width, height),
            (-width, -height),
        )
        marker = str([(round(x), round(y)) for x, y in corners])
    read.field("width"), read.field("height")
    area = marker_area(_half(read.output(longer) or _ZERO))
    at = {name: read.named(name, read.spread(read.point(name))) for name in "xy"}
    style = {"s": area.text, "marker": marker, **paint.filled(read)}
    return read.mark("scatter", at, {**style, "transform": read.in_fractions("x", "y")})


def _spans(read: Reader, name: str) -> Mark:
    if read.in_fractions(name):
        raise NotNative("a `rect` that is placed in pixels", read.layer.span)
    read.row_by_row()
    if f"{name}2" in read and not read.position(name).categories:
        start, end = read.point(name), read.point(f"{name}2")
    else:
        along = stretch(read, name)
        start, end = along.start, along.end
    at = {"axis": name, "start": read.named("start", start), "end": read.named("end", end)}
    return read.mark("span", at, paint.filled(read, face="facecolor"))


def _is_heatmap(read: Reader) -> bool:
    fill, positions = read.shapes.scale("fill"), [read.position(name) for name in "xy"]
    seamless = all(
        p.categories and p.scale and (p.band == 1 or not p.scale.padding) for p in positions
    )
    varying = {
        e.channel
        for e in read.layer.encodings
        if of_rows(e.field) or e.channel in ("width", "height", "x2", "y2")
    }
    shaded = fill and not fill.discrete and fill.field.type == "number"
    shaded = shaded and fill and not read.outputs.has_missing(fill)
    return bool(
        seamless
        and shaded
        and varying == {"x", "y", "fill"}
        and read.shapes.field("fill") in read.shapes.columns
    )


def _heatmap(read: Reader) -> Mark:
    x, y, value = (
        read.shapes.column(field) for name in ("x", "y", "fill") if (field := read.field(name))
    )
    scale = read.shapes.scale("fill")
    assert scale
    shades, stroke, opacity = read.outputs.of(scale), read.output("stroke"), read.output("opacity")
    at = {"grid": read.local.grid, "rows": read.rows, "x": x, "y": y, "value": value}
    at |= {"xs": read.position("x").categories, "ys": read.position("y").categories}
    style = {"cmap": shades.options["cmap"], "norm": shades.name, "alpha": source(opacity)}
    read.field("gap")
    return read.mark("heatmap", at, {**style, "edgecolor": source(stroke), **paint.pen(read)})


def pie(read: Reader, start: float, clockwise: bool, radii: tuple[float, float]) -> Mark:
    """`start` is in degrees from twelve o'clock, and `radii` are those of the frame."""
    field = read.field("angle")
    assert field
    ends = [read.fraction(name).text for name in ("radius", "radius2") if name in read]
    inner, outer = (
        sorted(map(float, ends))
        if len(ends) == 2
        else (radii[0], float(ends[0])) if ends else radii
    )
    style = paint.filled(read, face="facecolor")
    color = style.pop("facecolor", None) or '"C0"'
    varies = of_rows(read.field("fill"))
    style.pop("label", None)
    wedges = given({"width": number(outer - inner) if inner else None, **style})
    options = {
        "colors": (
            f"list({color})"
            if varies and not read.is_encoded("fill")
            else color if varies else f"[{color}]"
        ),
        "wedgeprops": f"dict({keywords(**wedges)[2:]})" if wedges else None,
    }
    if read.labelled and (scale := read.program.scale_of(read.labelled)) and varies:
        values, key = read.code(read.labelled.field), Code(read.local.key)
        label = words(read.program, scale, key)
        names = values if label == key.text else Code(f"[{label} for {key} in {values}]")
        options |= {"labels": read.named("labels", names).text, "labeldistance": "None"}
    at = {
        "sizes": read.named(
            "sizes",
            (
                Code(f"{read.code(field).atom}.fillna(0)")
                if not isinstance(field, v.Reduce)
                else read.code(field)
            ),
        ),
        "start": number(90 - start),
        "counterclock": "False" if clockwise else None,
        "radius": None if outer == 1 else number(outer),
    }
    return read.mark("pie", at, options)
