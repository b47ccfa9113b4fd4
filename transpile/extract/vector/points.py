"""Marks that stand at a place: dots, bubbles, the ticks of a strip and the cells of a heatmap."""

import math
from itertools import pairwise
from statistics import median

from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, alike, area_of, clusters, grouped
from transpile.extract.vector.layers import (
    Reading,
    Record,
    RecoveredLayer,
    encoded,
    keyword,
    pixels,
    put,
)
from transpile.extract.vector.mark_labels import (
    Anchor,
    calibrate,
    lettering,
    name_labels,
    paired,
    value_labels,
)
from transpile.extract.vector.paints import (
    finish,
    painted,
    ramp_through,
    series_column,
    series_names,
)
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.positions import column_of, is_at_label, placed, use_categories
from transpile.extract.vector.rulers import Ruler
from transpile.spec import build
from transpile.spec import tree as s

_FEW_COLOURS = 12
_SYMBOLS = {"": "square", "plus": "cross"}


def radius_of(piece: Piece) -> float:
    """That of a circle of the same area."""
    if piece.symbol == "circle" or len(piece.runs) > 1:
        return (piece.box.width + piece.box.height) / 4
    return math.sqrt(area_of(piece.runs[0].points) / math.pi)


def symbol_name(piece: Piece) -> str:
    return _SYMBOLS.get(piece.symbol, piece.symbol)


def _positioned(records: list[Record], plot: Plot, reading: Reading) -> list[s.Property]:
    """Marks all on one line, along which there is no axis, have only the other position."""
    channels = []
    for axis in plot.axes:
        other = plot.axes[1 - axis.index]
        places = [record.at[axis.index] for record in records]
        rows = [row[0] for row in clusters(places, float, 0.5)]
        if not axis.labels and len(rows) == 1:
            share = (rows[0] - plot.box[axis.index]) / plot.box.size(axis.index)
            channels.append(build.setting(axis.channel, build.percent(round(100 * share))))
            continue
        unread = axis.ruler and axis.ruler.relative and 2 * len(rows) <= len(records)
        if unread and all(is_at_label(axis, row) for row in rows):
            axis.as_categories()
        elif (
            axis.ruler
            and axis.ruler.relative
            and len({r.piece.colour for r in records}) <= _FEW_COLOURS
            and (step := _piled(records, axis))
        ):
            axis.ruler = Ruler("linear", rows[-1] + step, -step)
            channels.append(placed(records, axis, reading, "count"))
            continue
        elif axis.ruler and axis.ruler.relative:
            calibrate(records, axis, reading)
        channels.append(placed(records, axis, reading, "" if other.ruler else "value"))
        off = [at - axis.places[axis.nearest(at)] for at in places] if axis.ruler is None else [0]
        if not alike(off, 4):
            put(
                records,
                column := reading.column(f"{axis.channel} offset", default="offset"),
                map(pixels, off),
            )
            reach = math.ceil(max(map(abs, off)))
            channels.append(
                encoded(f"d{axis.channel}", column, domain=[-reach, reach], range=[-reach, reach])
            )
    return channels


def _piled(records: list[Record], axis: Axis) -> float:
    """The step between dots that are counted up from one level, or else 0."""
    rows = [row[0] for row in clusters((record.at[1] for record in records), float, 1.5)]
    steps = [b - a for a, b in pairwise(rows)]
    piles = clusters(records, lambda record: record.at[0], 1.5)
    tops = ((min(record.at[1] for record in pile), len(pile)) for pile in piles)
    is_full = all(count <= len(rows) and abs(top - rows[-count]) < 2 for top, count in tops)
    return median(steps) if axis.index and steps and alike(steps, 2) and is_full else 0


def read_dots(pieces: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer:
    records = [Record(piece, piece.centre) for piece in pieces]
    position = _positioned(records, plot, reading)
    categories = [axis for axis in plot.axes if axis.ruler is None]
    records.sort(key=lambda record: [axis.nearest(record.at[axis.index]) for axis in categories])
    is_grid = len(categories) == 2 and len({piece.colour for piece in pieces}) > _FEW_COLOURS
    paint = painted(
        records, reading, category=categories[0].column if categories else "", shaded=is_grid
    )
    forms = grouped(pieces, symbol_name)
    sized = not all(
        alike(map(radius_of, form), max(0.25, 0.08 * radius_of(form[0]))) for form in forms
    )
    size = [_sizes(records, reading)] if sized else fixed_size(pieces)
    mark, shape = ("circle" if symbol_name(pieces[0]) == "circle" else "symbol"), []
    if len(forms) > 1:
        mark, shape = "symbol", [_shapes(records, reading)]
    elif mark == "symbol":
        shape = [keyword("shape", symbol_name(pieces[0]))]
    on_lines = len(categories) == 1 or not all(item.encoded for item in position)
    kind = "bubble" if sized else "strip" if on_lines else "scatter"
    marks = [build.block(mark, *position, *shape, *size, *paint)]
    for across in categories if len(categories) == 1 else ():
        along = plot.axes[1 - across.index]
        if stems := _stems(records, position, along, reading):
            kind, marks = "dumbbell" if len(records) > len(across.names) else kind, [stems, *marks]
        marks += value_labels(records, [Anchor(position)], along, reading, paint[0])
    anchors = [Anchor(position), *(_at_rims(records, position, size[0]) if sized else ())]
    marks += name_labels(records, anchors, reading, paint[0])
    return RecoveredLayer("heatmap" if is_grid else kind, records, marks)


def _at_rims(records: list[Record], position: list[s.Property], size: s.Property) -> list[Anchor]:
    """For labels that stand to the right of bubbles, whatever their size."""
    if not isinstance(size.value, s.Name) or any(option.name != "range" for option in size.options):
        return []
    largest = pixels(max(radius_of(record.piece) for record in records))
    radius = build.times(
        largest,
        build.call(
            "sqrt",
            build.over(size.value, max(float(str(r.cells[size.value.name])) for r in records)),
        ),
    )
    return [Anchor(position, lambda record: (record.piece.box.right, record.at[1]), radius)]


def _stems(
    records: list[Record], position: list[s.Property], along: Axis, reading: Reading
) -> s.Block | None:
    """Lines that join the dots of each category, or lead to them from one level."""
    index, across = along.index, 1 - along.index
    rows = clusters(records, lambda record: record.at[across], 1.5)
    slack = max(radius_of(record.piece) for record in records) + 2
    long = [p for p in reading.left.pieces if not p.symbol and p.box.size(across) <= 2 * slack]
    found, feet = [], []
    for row in rows:
        low, high = min(r.at[index] for r in row), max(r.at[index] for r in row)
        for piece in (p for p in long if abs(p.box.centre[across] - row[0].at[across]) < 1.6):
            start, end = piece.box.span(index)
            meets = [abs(start - low) < slack, abs(end - high) < slack]
            if all(meets) or any(meets) and len(row) == 1:
                found.append(piece)
                feet += [] if all(meets) else [end if meets[0] else start]
    if len(found) < 0.6 * len(rows) or feet and not alike(feet, 2) or not along.ruler:
        return None
    reading.left.take(found)
    value = build.name(along.column)
    ends: list[s.Expr] = [build.call("min", value), build.call("max", value)]
    ends = [build.lift(along.ruler.coarse_values(feet[:1], 1)[0]), value] if feet else ends
    if along.ruler.kind == "time" and feet:
        return None
    first = found[0]
    ink = build.setting("stroke", first.colour)
    width = build.settings(
        stroke_width=pixels(
            0.6 * first.box.size(across) if first.form == "region" else first.box.size(across)
        )
    )
    spans = (build.encoding(along.channel + "2" * n, end) for n, end in enumerate(ends))
    kept = (item for item in position if item.name == "xy"[across])
    return build.block("rule", *kept, *spans, ink, *(width if first.filled else finish(found, ink)))


def fixed_size(pieces: list[Piece]) -> list[s.Property]:
    radius = pixels(median(map(radius_of, pieces)))
    return [] if radius == 4 else [build.setting("r", radius)]


def _sizes(records: list[Record], reading: Reading) -> s.Property:
    radii = [radius_of(record.piece) for record in records]
    legend = reading.legend("size")
    column = reading.column(
        "size",
        legend.title.text if legend and legend.title else "",
        "size" if legend else "relative_size",
    )
    known = [
        (radius_of(entry.swatch) ** 2, number.value)
        for entry in (legend.entries if legend else ())
        if (number := numbers.read(entry.label.text))
    ]
    reading.guides["r"] = legend if known else None
    if legend and not known and all(text.text for text in legend.labels):
        sizes = {entry.label.text: radius_of(entry.swatch) for entry in legend.entries}
        names = [min(sizes, key=lambda name: abs(sizes[name] - radius)) for radius in radii]
        put(records, column, names)
        sizes |= dict(zip(names, radii, strict=True))
        reading.guides["r"] = legend
        return encoded("r", column, domain=list(sizes), range=[*map(pixels, sizes.values())])
    if len(known) < 2 or min(known)[0] == max(known)[0]:
        reading.remark(
            f"no legend explains the sizes, so `{column}` is a share of the largest area"
        )
        put(records, column, (round((radius / max(radii)) ** 2, 4) for radius in radii))
        return encoded("r", column, range=[0, pixels(max(radii))])
    (small, low), (large, high) = min(known), max(known)
    rate = (high - low) / (large - small)
    digits = 2 - math.floor(math.log10(abs(high - low) or 1))
    values = [round(low + (radius**2 - small) * rate, digits) + 0.0 for radius in radii]
    put(records, column, values)
    if abs(low - small * rate) < 0.03 * abs(high):
        return encoded("r", column, range=[0, pixels(max(radii))])
    return encoded("r", column, zero=False, range=[pixels(min(radii)), pixels(max(radii))])


def _shapes(records: list[Record], reading: Reading) -> s.Property:
    pieces = [record.piece for record in records]
    forms = [symbol_name(piece) for piece in pieces]
    legend, names = reading.legend("colour"), series_names(pieces, reading)
    by_series = len(set(zip(names, forms, strict=True))) == len(set(names))
    column = series_column(reading) if by_series else reading.column("shape")
    put(records, column, names if by_series else forms)
    chosen = dict(zip(names if by_series else forms, forms, strict=True))
    if listed := reading.palettes.get(column):
        chosen = {name: chosen.get(name, forms[0]) for name in (*listed, *chosen)}
    reading.guides["shape"] = legend if by_series else None
    return encoded("shape", column, domain=list(chosen), range=[*map(build.name, chosen.values())])


def read_ticks(pieces: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer:
    records = [Record(piece, piece.centre) for piece in pieces]
    position = _positioned(records, plot, reading)
    first = pieces[0]
    long = plot.axes[int(first.box.height > first.box.width)]
    length, breadth = first.box.size(long.index), first.box.size(1 - long.index)
    size = {("height", "width")[long.index]: pixels(breadth or first.paint.stroke_width)}
    if long.ruler is None and long.band is None and length <= (long.step or length) + 0.5:
        long.band = length
        records.sort(key=lambda record: long.nearest(record.at[long.index]))
    else:
        size[("width", "height")[long.index]] = pixels(length)
    paint = painted(records, reading, category=long.column if long.ruler is None else "")
    if first.form == "rule":
        paint = [s.Property("fill", paint[0].value, paint[0].encoded, paint[0].options)]
        reading.guides = {key.replace("stroke", "fill"): it for key, it in reading.guides.items()}
        if first.paint.stroke_opacity < 1:
            paint.append(build.setting("opacity", first.paint.stroke_opacity))
    return RecoveredLayer(
        "strip", records, [build.block("rect", *position, *build.settings(**size), *paint)]
    )


def read_cells(pieces: list[Piece], plot: Plot, reading: Reading) -> RecoveredLayer:
    records = [Record(piece, piece.centre) for piece in pieces]
    records.sort(key=lambda record: (round(record.at[1]), record.at[0]))
    position = [item for axis in plot.axes for item in _cell_sides(records, axis, reading)]
    written = {t: n for t in reading.left.texts if (n := numbers.read(t.text, small=False))}
    pairs = paired(records, list(written), lambda r, t: r.piece.box.holds(t.box.centre))
    labelled, before = len(pairs) == len(records), (list(reading.warnings), list(reading.remarks))
    if labelled and not reading.legend("ramp"):
        reading.column("shade", default="value")
    paint = painted(records, reading, shaded=True)
    marks = []
    if labelled and len(position) == 2:
        # What is written in a cell is more exact than its colour.
        (reading.warnings, reading.remarks), texts = before, [pairs[record] for record in records]
        column = reading.column("shade", default="value")
        put(records, column, (written[text].value for text in texts))
        reading.left.take(texts)
        if not reading.legends:
            paint[0] = encoded(paint[0].name, column, range=ramp_through(records, column))
        words = numbers.label_text(column, [t.text for t in texts], [written[t] for t in texts])
        look = _legible(lettering(texts), {r: pairs[r].fill for r in records}, column)
        marks.append(build.block("text", *position, *build.settings(text=words), *look))
    return RecoveredLayer("heatmap", records, [build.block("rect", *position, *paint), *marks])


def _legible(look: list[s.Property], inks: dict[Record, str], column: str) -> list[s.Property]:
    """Labels often change colour at some value, to show against their cells."""
    ordered = sorted((v, ink) for r, ink in inks.items() if isinstance(v := r.cells[column], float))
    changes = [(a, b) for a, b in pairwise(ordered) if a[1] != b[1]]
    if len(changes) != 1:
        return look
    (low, below), (high, above) = changes[0]
    test = build.binary("<", build.name(column), (low + high) / 2)
    return [*look[:-1], build.setting("fill", build.call("if", test, below, above))]


def _cell_sides(records: list[Record], axis: Axis, reading: Reading) -> list[s.Property]:
    index, ruler = axis.index, axis.ruler
    lines = [line[0] for line in clusters((record.at[index] for record in records), float, 1)]
    pitch = lines[1] - lines[0]
    centred = all(
        min(abs(line - place) for line in lines) < max(1.3, 0.2 * pitch) for place in axis.places
    )
    if ruler is None or ruler.relative or centred or len(lines) == len(axis.places):
        use_categories(axis, lines)
        axis.band = median(record.piece.box.size(index) for record in records)
        return [placed(records, axis, reading)]
    stem, channels = column_of(axis, reading), []
    sides = (index, index + 2)[:: 1 if ruler.slope > 0 else -1]
    for side, word, channel in zip(sides, ("start", "end"), ("", "2"), strict=True):
        column = reading.column(f"{axis.channel}_{word}", f"{stem} {word}")
        put(records, column, axis.cells([record.piece.box[side] for record in records]))
        channels.append(encoded(axis.channel + channel, column))
    return channels
