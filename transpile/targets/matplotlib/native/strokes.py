"""Dots, rules, lines and areas."""

from transpile.ir import view as v
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import NO_PAINT
from transpile.targets.matplotlib.native import paint
from transpile.targets.matplotlib.native.boxes import nudged
from transpile.targets.matplotlib.native.contexts import Mark
from transpile.targets.matplotlib.native.outputs import MARKERS, marker_area
from transpile.targets.matplotlib.native.program import number, source
from transpile.targets.matplotlib.native.reader import Reader, plus, times
from transpile.targets.matplotlib.native.shapes import of_rows
from transpile.targets.native import NotNative
from transpile.targets.python import quote
from transpile.targets.python.code import Code, invoke

_STEPS = {"step": '"mid"', "step_before": '"pre"', "step_after": '"post"'}
_CURVES = ("monotone", "cardinal", "bump")


def axes_of(read: Reader) -> tuple[str, str]:
    return ("angle", "radius") if "angle" in read.positions else ("x", "y")


def dots(read: Reader) -> Mark:
    read.group(paint.style_keys(read))
    polar, names = "angle" in read.positions, axes_of(read)
    if polar and not read.layer.polar:
        raise NotNative("a mark with an `x` or a `y` in a polar frame", read.layer.span)
    x, y = (read.named(n, read.spread(read.point(n) if polar else nudged(read, n))) for n in names)
    radius, scale = read.output("r"), read.shapes.scale("fill")
    style = {
        "s": source(radius and read.named("areas", marker_area(radius))),
        "marker": _marker(read),
    }
    colors = paint.filled(read)
    if scale and not scale.discrete and "color" in colors and not read.is_encoded("opacity"):
        shades, field = read.outputs.of(scale), read.field("fill")
        assert field
        read.inside[:] = [
            line for line in read.inside if not line.startswith(f"{colors['color']} =")
        ]
        del colors["color"]
        values = read.outputs.numbers(scale, read.spread(read.code(field)))
        style |= {"c": values, "cmap": shades.options["cmap"], "norm": shades.name}
        style["plotnonfinite"] = "True" if read.outputs.has_missing(scale) else None
    if "edgecolor" not in colors and ("alpha" in colors or read.is_encoded("r")):
        colors["linewidth"] = "0"
    return read.mark(
        "scatter", {"x": x, "y": y}, {**style, **colors, "transform": read.in_fractions(*names)}
    )


def _marker(read: Reader) -> str | None:
    marker = None
    if read.layer.mark.kind == "polygon":
        sides = read.output("sides", one=True)
        marker = (
            f"({'6' if sides is None else sides if sides.text.isdigit() else f'int({sides})'}, 0)"
        )
    elif (shape := read.output("shape")) and (field := read.field("shape")):
        known = MARKERS.get(text_of(field) or "")
        marker = (
            shape.text
            if read.is_encoded("shape")
            else quote(known) if known else f"{MARKERS!r}[{shape}]"
        )
    turn = read.shapes.field("rotate")
    if turn and (marker is None or number_of(turn) is not None):
        read.field("rotate")
        marker = marker and f"MarkerStyle({marker}).rotated(deg={number(-(number_of(turn) or 0))})"
    return marker


def rule(read: Reader) -> Mark:
    first, second = names = axes_of(read)
    ended = [name for name in names if f"{name}2" in read]
    placed = [name for name in names if name in read]
    if len(ended) == 2:
        read.row_by_row()
        channels = {"x": first, "y": second, "x2": f"{first}2", "y2": f"{second}2"}
        corners = {key: read.named(key, read.point(name)) for key, name in channels.items()}
        style = paint.stroked(read, paint.INK, cap="solid_capstyle")
        return read.mark("segment", corners, {**style, "transform": read.in_fractions(*names)})
    if not ended and len(placed) == 1:
        return _across(read, placed[0])
    along = ended[0] if ended else read.layer.rises or second
    across = v.OTHER_AXIS[along]
    if (
        ended
        and read.is_encoded(along) != read.is_encoded(f"{along}2")
        and read.position(along).scale
    ):
        raise NotNative("a `rule` with one end encoded and one set", read.layer.span)
    read.group(paint.style_keys(read))
    start, end = (
        (read.point(along), read.point(f"{along}2")) if ended else (Code("0"), read.point(along))
    )
    place = read.point(across) if "angle" in read.positions else nudged(read, across)
    place = read.spread(place)
    ends = {"start": read.named("start", start), "end": read.named("end", end)}
    at = {"axis": read.position(across).axis, "place": read.named(across, place), **ends}
    return read.mark(
        "rules", at, {**paint.stroked(read, paint.INK), "transform": read.in_fractions(*names)}
    )


def _across(read: Reader, name: str) -> Mark:
    read.row_by_row()
    position, place = read.position(name), read.named(name, read.point(name))
    style = paint.stroked(read, paint.INK, cap="solid_capstyle")
    if name == "radius":
        return read.mark(
            "line", {"points": f"np.linspace(0, 2 * np.pi, 181), [{place}] * 181"}, style
        )
    if read.in_fractions(name):
        other = v.OTHER_AXIS[name]
        ends = {name: place, f"{name}2": place, other: Code("0"), f"{other}2": Code("1")}
        return read.mark("segment", ends, {**style, "transform": f"{read.ax}.transAxes"})
    return read.mark("rule", {"axis": position.axis, "place": place}, style)


def _series(read: Reader) -> bool:
    """Starts the loop over them, and tells whether each returns to its first point."""
    read.group(read.layer.series)
    if (along := read.shapes.along) and of_rows(along[0]):
        stable = not read.shapes.marks.aggregates
        read.inside.append(
            f"{read.local.rows} = {read.shapes.sorted(read.rows, *along, stable=stable)}"
        )
        read.rows = read.local.rows
    position, closed = read.position(read.layer.runs or axes_of(read)[0]), read.layer.mark.closed
    if closed is None:
        closed = position.channel == "angle" and position.full_circle and bool(position.categories)
    if closed and read.rows:
        rows = read.local.loop
        read.inside.append(f"{rows} = pd.concat([{read.rows}, {read.rows}[:1]], ignore_index=True)")
        read.rows = rows
    return closed


def _points(read: Reader, channels: list[str], values: list[Code]) -> tuple[str, str | None]:
    """The arguments, of which the first is what the shape runs along; and its kind of step."""
    curve = read.layer.mark.curve
    if curve in _CURVES:
        for place, channel in enumerate(channels):
            field = read.shapes.field(channel)
            if field and field.type == "date" and not read.position(channel).categories:
                values[place] = Code(f"mdates.date2num({values[place]})", True)
    names = [
        read.named(
            channel, read.spread(value) if curve in _CURVES or i == 0 or len(values) == 2 else value
        )
        for i, (channel, value) in enumerate(zip(channels, values, strict=True))
    ]
    points = ", ".join(map(str, names))
    return f"*{invoke(curve, points)}" if curve in _CURVES else points, _STEPS.get(curve or "")


def line(read: Reader) -> Mark:
    closed, names = _series(read), list(axes_of(read))
    curved = read.layer.mark.curve in _CURVES
    upright = curved and read.layer.runs == "y"
    names = names[::-1] if upright else names
    points, step = _points(read, names, [read.point(name, numeric=curved) for name in names])
    at, transform = {"points": points + "[::-1]" * upright, "step": step}, read.in_fractions(*names)
    if closed and read.shapes.field("fill") not in (None, NO_PAINT):
        return read.mark(
            "polygon",
            at,
            {**paint.filled(read, one=True, face="facecolor"), "transform": transform},
        )
    style = paint.stroked(read, paint.usual_color(read, alone=True), one=True, cap="solid_capstyle")
    return read.mark("step" if step else "line", at, {**style, "transform": transform})


def area(read: Reader) -> Mark:
    closed = _series(read)
    shapes, along = read.shapes, read.layer.runs or axes_of(read)[0]
    rising = v.OTHER_AXIS[along]
    position, size = read.position(rising), {"x": "width", "y": "height"}.get(rising, "")
    if size in read:
        scale = shapes.scale(size)
        if not (scale and not scale.range and (position.categories or not position.scale)):
            raise NotNative(f"an `area` whose `{size}` is in pixels", read.layer.span)
        half = times(
            Code(number(position.band / 2 if position.scale else 0.5)),
            read.output(size) or Code("0"),
        )
        middle, half = read.named(rising, read.point(rising, numeric=True)), read.named(
            "half", half
        )
        base, top = plus(middle, half, "-"), plus(middle, half)
    elif read.layer.rises is None or shapes.length is None:
        base, top = read.point(rising), read.point(f"{rising}2")
    else:
        read.field(rising)
        base, top = read.code(shapes.base) if shapes.base else Code("0"), read.code(shapes.top)
    place = read.point(along, numeric=read.layer.mark.curve in _CURVES)
    if closed and along == "angle" and base.text == "0" and not position.radii[0]:
        outline = {"points": _points(read, [along, rising], [place, top])[0]}
        return read.mark("polygon", outline, paint.filled(read, one=True, face="facecolor"))
    points, step = _points(
        read,
        [along, rising, f"{rising}2"] if size not in read else [along, "low", "high"],
        [place, base, top],
    )
    at = {"axis": read.position(along).axis, "points": points, "step": step}
    style = paint.filled(read, one=True, face="facecolor")
    return read.mark("area", at, {**style, "transform": read.in_fractions(along, rising)})
