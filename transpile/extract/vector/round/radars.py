"""Reads a radar: series that have one point on each of several spokes."""

from collections.abc import Iterator, Sequence
from statistics import median, mode

from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, alike
from transpile.extract.vector.layers import (
    Reading,
    Record,
    RecoveredLayer,
    encoded,
    keyword,
    pixels,
    put,
)
from transpile.extract.vector.mark_labels import beside
from transpile.extract.vector.paints import series_column
from transpile.extract.vector.round.circles import Dial, signed, towards
from transpile.extract.vector.round.frames import Frame, frame_radius, spoke_labels
from transpile.extract.vector.round.naming import in_legend_order, legend_names, numbered
from transpile.extract.vector.round.outlines import Radar
from transpile.extract.vector.round.radial import Radial, labelled_scales, written_values
from transpile.spec import build
from transpile.spec import tree as s


def read_radar(radar: Radar, reading: Reading) -> tuple[list[RecoveredLayer], Dial]:
    web, lattice, left = radar.web, radar.lattice, reading.left
    left.take(
        [*web.with_ticks(left.pieces), *(piece for one in radar.outlines for piece in one.pieces)]
    )
    radii = [radius for one in radar.outlines for radius in one.radii]
    rim = max(web.radius, *radii) if web.radius < 0.9 * max(radii) else web.radius
    records = [
        Record(one.pieces[0], towards(web.centre, lattice.angle(place), radius), vertex=place)
        for one in radar.outlines
        for place, radius in enumerate(one.radii)
    ]
    scale, stated = written_values([r.at for r in records], web.centre, left.texts) or (None, {})
    left.take(stated.values())
    scales = labelled_scales(web, left.texts, rim)
    left.take(scales[0].ticks if scales else ())
    own = _own_scales(scales, radar)
    left.take(text for other in scales if len(other.ticks) > 2 for text in other.ticks)
    scale = scales[0] if scales and not own else scale
    left.take(text for other in own for text in other.ticks)
    labels, used = spoke_labels(lattice, web.centre, [rim] * lattice.count, rim, left.texts)
    left.take(used)
    written = [
        " ".join(labels[n].text.split()) if n in labels else "" for n in range(lattice.count)
    ]
    category = reading.column("category")
    put(records, category, numbered(written, "spokes", reading) * len(radar.outlines))
    series, names = _name_series(radar, records, reading)
    if own:
        values = [own[n % lattice.count].values([radius])[0] for n, radius in enumerate(radii)]
        put(records, reading.column("own value", default="value"), values)
        reading.remark("each spoke has a scale of its own, so `reach` is drawn in place of `value`")
    elif not scale:
        reading.remark("no labels give a scale, so the values are only relative: the rim is 1")
    value = reading.column("value", default="reach" if own else "" if scale else "relative_value")
    scale = scale or Radial("linear", 0, rim, relative=True)
    put(records, value, scale.values(radii))
    for place, text in stated.items():
        records[place].cells[value] = numbers.readings([text.text])[0][0].value
    placed = {lattice.angle(place): text for place, text in labels.items()}
    radius = frame_radius(placed, web.centre, rim, reading.drawing)
    # Going anticlockwise, the first category lies one step into the range.
    start = lattice.start + lattice.step * (lattice.way < 0)
    dial = Dial(web.centre, radius, signed(round(start)), 360 * lattice.way)
    frame = Frame(web, dial, rim, scale, reading, category, placed)
    place_of = [encoded("angle", category), encoded("radius", value)]
    marks = [*frame.guides(), *_marks(radar, frame, place_of, series, names)]
    marks += _value_marks({records[n]: text for n, text in stated.items()}, place_of, value)
    return [RecoveredLayer("radar", records, marks + frame.over_marks())], dial


def _own_scales(scales: list[Radial], radar: Radar) -> list[Radial]:
    """One for each spoke, if they differ."""
    by_place = {radar.lattice.place(scale.angle): scale for scale in reversed(scales)}
    rims = [scale.value(radar.web.radius) for scale in by_place.values()]
    if len(by_place) < radar.lattice.count or alike(rims, 0.01 * abs(rims[0])):
        return []
    return [by_place[place] for place in range(radar.lattice.count)]


def _name_series(radar: Radar, records: list[Record], reading: Reading) -> tuple[str, list[str]]:
    """Their column and names, unless there is only one and it has no name."""
    options = [legend_names([o.pieces[n] for o in radar.outlines], reading) for n in (0, -1)]
    listed = max(options, key=lambda names: len(set(names) - {""}))
    if len(listed) == 1 and not listed[0]:
        return "", []
    column, names = series_column(reading), numbered(listed, "series", reading)
    put(records, column, (name for name in names for _ in range(radar.lattice.count)))
    colours = {name: one.colour for name, one in zip(names, radar.outlines, strict=True)}
    reading.palettes[column] = in_legend_order(colours, reading)
    reading.guides["stroke"] = reading.legend("colour") if any(listed) else None
    return column, names


def _marks(
    radar: Radar, frame: Frame, place: list[s.Property], series: str, names: list[str]
) -> Iterator[s.Block]:
    def colour(channel: str, own: str | None) -> s.Property:
        return encoded(channel, series) if series else build.setting(channel, own)

    outlines = radar.outlines
    curve = [keyword("curve", "cardinal")] * any(one.curved for one in outlines)
    curve += build.settings(closed=False) * (not any(one.closed for one in outlines))
    if filled := [one.area for one in outlines if one.area]:
        paint = filled[0].paint
        base = build.settings(radius2=0) if frame.domain[0] or frame.hole else ()
        opacity = build.settings(fill_opacity=round(paint.fill_opacity, 2)) * (
            paint.fill_opacity < 1
        )
        some = _only([one.area for one in outlines], series, names)
        fill = colour("fill", paint.fill)
        yield build.block(
            "area", *some, *place, *base, build.setting("stack", None), *curve, fill, *opacity
        )
    if lines := [one.line for one in outlines if one.line]:
        width = round(median(line.paint.stroke_width for line in lines), 1)
        pen = [colour("stroke", lines[0].paint.stroke), build.setting("stroke_width", width)]
        if (strength := lines[0].paint.stroke_opacity) < 1:
            pen.append(build.setting("stroke_opacity", round(strength, 2)))
        some = _only([one.line for one in outlines], series, names)
        yield build.block("line", *some, *place, *curve, *pen)
    else:
        frame.reading.guides["fill"] = frame.reading.guides.pop("stroke", None)
    if dots := [dot for one in outlines for dot in one.dots]:
        paint, shape = dots[0].paint, mode(dot.symbol or "square" for dot in dots)
        width = median(dot.box.width for dot in dots)
        size = pixels(width / {"circle": 2, "square": 1.77}.get(shape, 2.5))
        hollow = dots[0].colour != paint.fill
        look = [colour("stroke" if hollow else "fill", dots[0].colour)]
        if hollow or paint.stroke and paint.stroke != paint.fill:
            look += (
                build.settings(fill=paint.fill) if hollow else build.settings(stroke=paint.stroke)
            )
        look += [keyword("shape", shape)] * (shape != "circle")
        kind = "circle" if shape == "circle" else "symbol"
        yield build.block(kind, *place, build.setting("r", size), *look)


def _only(parts: Sequence[Piece | None], series: str, names: list[str]) -> Sequence[s.Property]:
    """For a mark that only some series have."""
    if all(parts):
        return ()
    having = [name for name, part in zip(names, parts, strict=True) if part]
    return build.settings(where=build.binary("in", build.name(series), having))


def _value_marks(pairs: dict[Record, Text], place: list[s.Property], value: str) -> list[s.Block]:
    if not pairs:
        return []
    labels = [text.text for text in pairs.values()]
    words = numbers.label_text(value, labels, [numbers.readings([one])[0][0] for one in labels])
    return [build.block("text", *place, build.setting("text", words), *beside(pairs))]
