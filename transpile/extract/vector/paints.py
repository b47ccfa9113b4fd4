"""Explains the colours of marks: one for all, one for each category or series, or a ramp."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from statistics import median, mode

from transpile.core import colors
from transpile.extract.shapes import Paint, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, alike, grouped
from transpile.extract.vector.layers import Reading, Record, encoded, keyword, pixels, put
from transpile.extract.vector.legends import Legend, colour_distance, is_grey, tint_of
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
    pieces = [record.piece for record in records]
    solid = mode(piece.filled and piece.colour == piece.paint.fill for piece in pieces)
    channel = "fill" if solid else "stroke"
    colour = _colour(channel, records, reading, category, shaded)
    rest = finish(pieces, colour)
    if colour.encoded and _fade_apart(pieces):
        rest = [item for item in rest if item.name != f"{channel}_opacity"]
    if "tint" in reading.columns and reading.columns["tint"] in records[0].cells:
        rest.append(encoded("opacity", reading.column("tint"), domain=[0, 1], range=[0, 1]))
        reading.guides["opacity"] = None
    return [colour, *rest]


def _fade_apart(pieces: Sequence[Piece]) -> bool:
    return not alike((piece.opacity for piece in pieces), 0.04)


def _tones(pieces: Sequence[Piece]) -> list[str]:
    """Their colours, with their opacities where those differ."""
    if not _fade_apart(pieces):
        return [piece.colour for piece in pieces]
    return [
        f"{p.colour}{round(255 * p.opacity):02x}".removesuffix("ff" * (p.opacity > 0.998))
        for p in pieces
    ]


def _seen(pieces: Sequence[Piece], paper: str) -> list[str]:
    if not _fade_apart(pieces):
        return [piece.colour for piece in pieces]
    return [colors.blend([paper, piece.colour], piece.opacity) for piece in pieces]


def finish(pieces: Sequence[Piece], colour: s.Property) -> list[s.Property]:
    """The rest of the paint, beside the channel that carries the colour."""
    usual = mode(
        (piece.filled, piece.colour == piece.paint.fill, bool(piece.paint.stroke))
        for piece in pieces
    )
    first = next(
        p for p in pieces if (p.filled, p.colour == p.paint.fill, bool(p.paint.stroke)) == usual
    )
    paint: Paint = first.paint
    found = []
    if colour.name == "stroke" and first.form not in ("line", "rule"):
        found.append(build.setting("fill", paint.fill if first.filled else None))
    if first.filled and (opacity := mode(p.paint.fill_opacity for p in pieces)) < 1:
        found.append(build.setting("fill_opacity", round(opacity, 2)))
    if not paint.stroke:
        return found
    if colour.name == "fill":
        strokes = {piece.paint.stroke for piece in pieces}
        same = all(piece.paint.stroke == piece.paint.fill for piece in pieces)
        same = same or len(strokes - {None}) > 1 and colour.encoded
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
    pieces = [record.piece for record in records]
    colours = _tones(pieces)
    distinct = list(dict.fromkeys(colours))
    legend, ramp = reading.legend("colour"), reading.legend("ramp")
    samples = dict(zip(colours, pieces, strict=True)).values()
    listed = legend is not None and 3 * sum(bool(legend.entry_for(p)) for p in samples) >= len(
        distinct
    )
    if len(distinct) == 1 and not listed:
        return build.setting(channel, distinct[0])
    is_series = records[0].vertex is not None
    if not listed and (ramp or shaded or len(distinct) > _MOST_SERIES and not is_series):
        if ramp or shaded or not (found := _follows_value(channel, records, reading)):
            found = (
                None
                if category and not (ramp or shaded)
                else _shade(channel, records, reading, ramp)
            )
        if found:
            return found
    names = series_names(pieces, reading)
    by_category = bool(category) and all(
        len({colour for _, colour in group}) == 1
        for group in grouped(
            zip(records, colours, strict=True), lambda pair: pair[0].cells[category]
        )
    )
    if by_category and (not listed or names == [record.cells[category] for record in records]):
        column, names = category, [str(record.cells[category]) for record in records]
    else:
        column = series_column(reading)
        put(records, column, names)
    palette = reading.palettes.setdefault(column, {})
    own = dict(zip(names, colours, strict=True))
    if listed and legend:
        swatches = dict(zip(_entry_names(legend), legend.entries, strict=True))
        if len(set(zip(names, colours, strict=True))) > 1.5 * len(own):
            own |= {name: entry.swatch.colour for name, entry in swatches.items() if name in own}
            seen = zip(_seen(pieces, reading.paper), names, strict=True)
            tints = (round(tint_of(colour, own[name])[0], 2) for colour, name in seen)
            put(records, reading.column("tint"), tints)
        # Entries that no mark uses stay in the legend.
        unused = {
            name: entry.swatch.colour for name, entry in swatches.items() if column != category
        }
        palette.update({name: palette.get(name, colour) for name, colour in unused.items()})
        palette.update({name: own[name] for name in swatches if name in own})
    palette.update(own)
    reading.guides.setdefault(channel, legend if listed else None)
    return encoded(channel, column)


def _follows_value(channel: str, records: list[Record], reading: Reading) -> s.Property | None:
    """Many colours often show one of the positions a second time."""
    for column in reversed(records[0].cells):
        if all(isinstance(record.cells[column], float) for record in records):
            ordered = sorted(records, key=lambda record: float(str(record.cells[column])))
            jumps = [colour_distance(a.piece.colour, b.piece.colour) for a, b in pairwise(ordered)]
            if sum(jumps) < 900 + len(jumps):
                reading.guides.setdefault(channel, None)
                return encoded(channel, column, range=ramp_through(records, column))
    return None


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
    names: dict[object, str] = {}
    looks = [(tone, p.symbol, p.paint) for tone, p in zip(_tones(pieces), pieces, strict=True)]
    for look, piece in dict(zip(looks, pieces, strict=True)).items():
        if legend and (entry := legend.entry_for(piece)):
            names[look] = _entry_names(legend)[legend.entries.index(entry)]
            continue
        if look[0] not in by_colour:
            words = {t.text for t in reading.left.texts if _is_in_colour(t, piece.colour)}
            words = words or {t.text for t in reading.left.texts if _is_on(t, piece)}
            words -= set(by_colour.values())
            by_colour[look[0]] = words.pop() if len(words) == 1 else f"series {len(by_colour) + 1}"
        names[look] = by_colour[look[0]]
    return [names[look] for look in looks]


def _is_on(text: Text, piece: Piece) -> bool:
    """Whether it is a short name written on an area."""
    if piece.form != "region" or not 0 < len(text.text) < 25 or numbers.read(text.text):
        return False
    x, y = text.box.centre
    sides = (pair for run in piece.runs for pair in pairwise([*run.points, run.start]))
    crossings = ((a, b) for a, b in sides if (a[0] > x) != (b[0] > x))
    return sum(a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) > y for a, b in crossings) % 2 == 1


def _is_in_colour(text: Text, colour: str) -> bool:
    is_name = bool(text.text) and not numbers.read(text.text)
    return is_name and not is_grey(colour) and colour_distance(text.fill, colour) < 4


def _shade(
    channel: str, records: list[Record], reading: Reading, ramp: Legend | None
) -> s.Property:
    colours = _seen([record.piece for record in records], reading.paper)
    reading.guides.setdefault(channel, ramp)
    if ramp is None or ramp.ruler is None:
        column = reading.column("shade", default="relative_value")
        reading.remark(f"no legend explains the colours, so `{column}` only runs from 0 to 1")
        shares = _shares(list(dict.fromkeys(colours)))
        put(records, column, (round(shares[colour], 3) for colour in colours))
        steps = (step / (_RAMP_STOPS - 1) for step in range(_RAMP_STOPS))
        stops = [min(shares, key=lambda colour: abs(shares[colour] - step)) for step in steps]
        return encoded(channel, column, range=stops)
    column = reading.column("shade", ramp.title.text if ramp.title else "", "value")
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


def _shares(colours: list[str]) -> dict[str, float]:
    """Each colour's place from 0 to 1 along the shortest way through them, from the lighter end."""
    if len(colours) < 2:
        return dict.fromkeys(colours, 0)
    darkest = min(colours, key=colors.lightness)
    reached, rest = {darkest: 0.0}, {c: (colour_distance(c, darkest), darkest) for c in colours}
    del rest[darkest]
    while rest:
        nearest = min(rest, key=rest.__getitem__)
        gap, before = rest.pop(nearest)
        reached[nearest] = reached[before] + gap
        rest = {c: min(way, (colour_distance(c, nearest), nearest)) for c, way in rest.items()}
    return {colour: 1 - way / max(reached.values()) for colour, way in reached.items()}


def _ramp_colours(colours: list[str]) -> dict[str, build.Value]:
    stops = colors.sample(colours, _RAMP_STOPS)
    for table in colors.schemes().values():
        for name, scheme in table.items():
            for step in (1, -1):
                pairs = zip(colors.sample(scheme[::step], _RAMP_STOPS), stops, strict=True)
                if all(colour_distance(a, b) < 12 for a, b in pairs):
                    return {"scheme": name} if step == 1 else {"scheme": name, "reverse": True}
    return {"range": stops}
