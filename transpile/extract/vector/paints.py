"""Explains the colours of marks: one for all, one for each category or series, or a ramp."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from statistics import median, mode

from transpile.core import colors
from transpile.extract.shapes import Paint, Text
from transpile.extract.vector.forms import Piece, grouped
from transpile.extract.vector.layers import Reading, Record, encoded, keyword, pixels, put
from transpile.extract.vector.legends import Legend, colour_distance
from transpile.spec import build
from transpile.spec import tree as s

_MOST_SERIES = 20
_RAMP_STOPS = 9


def painted(
    records: list[Record], reading: Reading, *, category: str = "", shaded: bool = False
) -> list[s.Property]:
    """The paint of a mark. Where its colour says something, the records get a column for that.

    The colours may follow the `category` column. Those of `shaded` marks stand for numbers.
    """
    first = records[0].piece
    solid = first.filled and first.colour == first.paint.fill
    colour = _colour("fill" if solid else "stroke", records, reading, category, shaded)
    return [colour, *finish([record.piece for record in records], colour)]


def finish(pieces: Sequence[Piece], colour: s.Property) -> list[s.Property]:
    """The rest of the paint, beside the channel that carries the colour."""
    first: Piece = pieces[0]
    paint: Paint = first.paint
    found = []
    if colour.name == "stroke" and first.form not in ("line", "rule"):
        found.append(build.setting("fill", paint.fill if first.filled else None))
    if first.filled and (opacity := mode(p.paint.fill_opacity for p in pieces)) < 1:
        found.append(build.setting("fill_opacity", round(opacity, 2)))
    if not paint.stroke:
        return found
    if colour.name == "fill":
        same = all(piece.paint.stroke == piece.paint.fill for piece in pieces)
        twin = s.Property("stroke", colour.value, colour.encoded)
        found.append(twin if same else build.setting("stroke", paint.stroke))
    width = pixels(median(piece.paint.stroke_width for piece in pieces))
    if width != (2 if first.form == "line" else 1):
        found.append(build.setting("stroke_width", width))
    if paint.stroke_opacity < 1:
        found.append(build.setting("stroke_opacity", round(paint.stroke_opacity, 2)))
    if paint.dash and all(piece.paint.dash for piece in pieces):
        found.append(build.setting("dash", [pixels(length) for length in paint.dash]))
    if paint.cap == "round" and first.form in ("line", "rule"):
        found.append(keyword("cap", "round"))
    return found


def _colour(
    channel: str, records: list[Record], reading: Reading, category: str, shaded: bool
) -> s.Property:
    colours = [record.piece.colour for record in records]
    distinct = list(dict.fromkeys(colours))
    legend, ramp = reading.legend("colour"), reading.legend("ramp")
    listed = legend is not None and any(legend.entry_for(record.piece) for record in records)
    if len(distinct) == 1 and not listed:
        return build.setting(channel, distinct[0])
    if not listed and (ramp or shaded or len(distinct) > _MOST_SERIES and not category):
        return _shade(channel, records, reading, ramp)
    names = series_names([record.piece for record in records], reading)
    by_category = bool(category) and all(
        len({record.piece.colour for record in group}) == 1
        for group in grouped(records, lambda record: record.cells[category])
    )
    if by_category and (not listed or names == [record.cells[category] for record in records]):
        column, names = category, [str(record.cells[category]) for record in records]
    else:
        column = series_column(reading)
        put(records, column, names)
    palette = reading.palettes.setdefault(column, {})
    own = dict(zip(names, colours, strict=True))
    if listed and legend:
        palette.update({name: own[name] for name in _entry_names(legend) if name in own})
    palette.update(own)
    reading.guides.setdefault(channel, legend if listed else None)
    return encoded(channel, column)


def series_column(reading: Reading) -> str:
    legend = reading.legend("colour")
    return reading.column("series", legend.title.text if legend and legend.title else "")


def _entry_names(legend: Legend) -> list[str]:
    return [entry.label.text or f"series {n}" for n, entry in enumerate(legend.entries, 1)]


def series_names(pieces: Sequence[Piece], reading: Reading) -> list[str]:
    """From the legend, or from text in the same colour; else they are numbered."""
    legend = reading.legend("colour")
    known = reading.palettes.get(reading.columns.get("series", ""), {})
    by_colour = {colour: name for name, colour in known.items()}
    names = []
    for piece in pieces:
        if legend and (entry := legend.entry_for(piece)):
            names.append(_entry_names(legend)[legend.entries.index(entry)])
            continue
        if piece.colour not in by_colour:
            words = [t.text for t in reading.left.texts if _is_in_colour(t, piece.colour)]
            number = len(by_colour) + 1 + (len(legend.entries) if legend else 0)
            by_colour[piece.colour] = words[0] if len(words) == 1 else f"series {number}"
        names.append(by_colour[piece.colour])
    return names


def _is_in_colour(text: Text, colour: str) -> bool:
    return bool(text.text) and colour != "#000000" and colour_distance(text.fill, colour) < 4


def _shade(
    channel: str, records: list[Record], reading: Reading, ramp: Legend | None
) -> s.Property:
    colours = [record.piece.colour for record in records]
    column = reading.column("shade", ramp.title.text if ramp and ramp.title else "", "value")
    reading.guides.setdefault(channel, ramp)
    if ramp is None or ramp.ruler is None:
        reading.warn(f"no legend explains the colours, so `{column}` runs from 0 (light) to 1")
        ordered = sorted(set(colours), key=colors.lightness, reverse=True)
        light, dark = colors.lightness(ordered[0]), colors.lightness(ordered[-1])
        shares = {c: (light - colors.lightness(c)) / (light - dark or 1) for c in ordered}
        put(records, column, (round(shares[colour], 3) for colour in colours))
        stops = [_closest(ordered, shares.__getitem__, step / 4) for step in range(5)]
        return encoded(channel, column, range=stops)
    ruler = ramp.ruler
    # A colour has some 256 levels, so further digits would be noise.
    values = ruler.coarse_values(ramp.places_of(colours), (ramp.ends[1] - ramp.ends[0]) / 256)
    put(records, column, map(ruler.cell, values))
    rising = 1 if ruler.slope > 0 else -1
    low, high = ruler.coarse_values(ramp.ends[::rising], 1)
    options: dict[str, build.Value] = {"type": build.name("log")} if ruler.kind == "log" else {}
    if max(abs(min(values) - low), abs(max(values) - high)) > 0.02 * (high - low):
        options["domain"] = [low, high]
    return encoded(channel, column, **options, **_ramp_colours(list(ramp.colours[::rising])))


def ramp_through(records: list[Record], column: str) -> list[str]:
    """Evenly spaced colours for a column of numbers, going by the colour that each record has."""
    known = sorted(
        {
            value: r.piece.colour for r in records if isinstance(value := r.cells[column], float)
        }.items()
    )
    low, high = known[0][0], known[-1][0]
    stops = []
    for step in range(_RAMP_STOPS):
        value = low + (high - low) * step / (_RAMP_STOPS - 1)
        after = min(bisect_left(known, (value,)), len(known) - 1)
        (a, first), (b, second) = known[max(after - 1, 0)], known[after]
        stops.append(colors.blend([first, second], min((value - a) / (b - a or 1), 1)))
    return stops


def _closest(colours: list[str], share: Callable[[str], float], wanted: float) -> str:
    return min(colours, key=lambda colour: abs(share(colour) - wanted))


def _ramp_colours(colours: list[str]) -> dict[str, build.Value]:
    stops = colors.sample(colours, _RAMP_STOPS)
    for table in colors.schemes().values():
        for name, scheme in table.items():
            for step in (1, -1):
                pairs = zip(colors.sample(scheme[::step], _RAMP_STOPS), stops, strict=True)
                if all(colour_distance(a, b) < 12 for a, b in pairs):
                    return {"scheme": name} if step == 1 else {"scheme": name, "reverse": True}
    return {"range": stops}
