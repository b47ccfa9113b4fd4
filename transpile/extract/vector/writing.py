"""Puts layers and their surroundings together as a spec, rows and mappings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from transpile.evaluate.bounds import Bounds
from transpile.extract.result import DATA_FILE, Cell, Extraction, Mapping, Row
from transpile.extract.vector import look, scenery
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer
from transpile.extract.vector.nudges import nudged
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.scales import order_option, scale_options
from transpile.spec import build
from transpile.spec import tree as s

Plotted = tuple[Plot, list[RecoveredLayer]]

_MADE_UP = re.compile(r"(series|item|line|panel) \d+")


def written(
    layers: list[RecoveredLayer], reading: Reading, box: Bounds, settings: Sequence[s.Property] = ()
) -> Extraction:
    """A polar chart."""
    rows = _rows([layers], reading)
    marks = _with_palettes([mark for layer in layers for mark in layer.marks], reading, rows)
    mappings = _mappings(marks, [], box, reading, rows)
    return _chart(layers, rows, [list(settings), [], marks], list(mappings), reading, box)


def written_plots(plots: list[Plotted], reading: Reading) -> Extraction:
    """Several plots become frames, each with the rows of its own layers."""
    layers = [layer for _, own in plots for layer in own]
    for plot, own in plots:
        for record in (record for layer in own for record in layer.records if plot.name):
            record.cells = {reading.column("panel"): plot.name, **record.cells}
    rows = _rows([own for plot, own in plots if plot.name] or [layers], reading)
    box = Bounds.union(plot.box for plot, _ in plots)
    body: list[s.Item] = []
    mappings: list[Mapping] = []
    settings: list[s.Property] = []
    for plot, own in plots:
        marks = _with_palettes([mark for layer in own for mark in layer.marks], reading, rows)
        axes = [axis for axis in plot.axes if any(_encodes(mark, axis.channel) for mark in marks)]
        mappings += _mappings(marks, axes, plot.box, reading, rows)
        below, above = scenery.backdrops(plot, own[0].order, reading)
        records = [record for layer in own for record in layer.records]
        guides = _axes(plot, axes, [record.cells for record in records], reading, len(plots) > 1)
        clipped = any(_is_clipped(record, plot.box) for record in records)
        if clipped:
            reading.remark("some marks go on beyond the plot, where their values cannot be seen")
        settings = list(build.settings(clip=True) * (clipped or any(axis.cut for axis in axes)))
        items = [*guides, *_set_off([*below, *marks, *above])]
        if len(plots) > 1:
            items = [build.block("frame", *_framing(plot, box, reading), *settings, *items)]
        body += items
    parts: list[Sequence[s.Item]] = [
        settings * (len(plots) == 1),
        look.axis_styles(plots[0][0]),
        body,
    ]
    return _chart(layers, rows, parts, mappings, reading, box, [plot for plot, _ in plots])


def _is_clipped(record: Record, box: Bounds) -> bool:
    clip = record.piece.shape.clip
    return clip is not None and not clip.holds(record.at, 2) and not box.holds(record.at, 2)


def _framing(plot: Plot, whole: Bounds, reading: Reading) -> list[s.Property]:
    if not plot.name:
        return []
    box = plot.box
    place = {
        "x": box.left - whole.left,
        "y": box.top - whole.top,
        "width": box.width,
        "height": box.height,
    }
    test = build.binary("==", build.name(reading.column("panel")), plot.name)
    return list(build.settings(where=test, **{key: round(value) for key, value in place.items()}))


def _axes(
    plot: Plot, axes: list[Axis], rows: list[Row], reading: Reading, several: bool
) -> list[s.Block]:
    blocks = []
    for axis in axes:
        options = scale_options(axis, plot.box, rows)
        options += build.settings(share="x") * (several and not plot.name and not axis.index)
        if options:
            blocks.append(build.block("scale", *options, subject=build.name(axis.channel)))
    return blocks + [look.axis_block(axis, plot, reading.drawing) for axis in axes]


def _rows(frames: Sequence[list[RecoveredLayer]], reading: Reading) -> list[Row]:
    for layers in frames:
        if len(layers) > 1:
            _tell_apart(layers, reading.column("layer"))
    records = [record for layers in frames for layer in layers for record in layer.records]
    columns = dict.fromkeys(column for record in records for column in record.cells)
    return [{column: record.cells.get(column) for column in columns} for record in records]


def _chart(
    layers: list[RecoveredLayer],
    rows: list[Row],
    parts: Sequence[Sequence[s.Item]],
    mappings: list[Mapping],
    reading: Reading,
    box: Bounds,
    plots: Sequence[Plot] = (),
) -> Extraction:
    """`parts` are its settings, its styles and its body."""
    drawing = reading.drawing
    headings = look.take_headings(reading, box)
    top = [*look.page_settings(drawing, box, drawing.texts), *parts[0]]
    top += [build.setting(name, text.written) for name, text in headings.items() if name != "title"]
    styles = [*look.heading_styles(headings), *parts[1], *look.legend_styles(reading)]
    legends = [look.legend_block(*guide, box, drawing) for guide in reading.guides.items()]
    notes = scenery.notes(reading, box[:2])
    if count := len({p.shape for p in reading.left.pieces if scenery.is_seen(p, reading, box)}):
        reading.warn(f"{count} of the shapes could not be read as marks or guides")
    _remark_on_names(rows, reading)
    data = s.Data("rows", s.String(DATA_FILE), _overrides(rows), tuple(reading.steps))
    for remark in reading.remarks:
        data = build.described(data, f"{remark[0].upper()}{remark[1:]}.")
    title = headings["title"].written if "title" in headings else None
    sections = (styles, [*legends, *parts[2]], notes)
    items = [*top, data, *(item for section in sections for item in _set_off(section))]
    found = Extraction(
        "+".join(dict.fromkeys(layer.kind for layer in layers)),
        s.Spec((build.block("chart", *items, subject=title),)),
        rows,
        tuple(dict.fromkeys(mappings)),
        (*drawing.notes, *reading.warnings),
        sources=tuple(record.source for layer in layers for record in layer.records),
    )
    return nudged(found, headings, reading.guides, plots)


def _remark_on_names(rows: list[Row], reading: Reading) -> None:
    known = {text.text for text in reading.drawing.texts}
    for column in rows[0]:
        names = dict.fromkeys(str(row[column]) for row in rows)
        made_up = [name for name in names if _MADE_UP.fullmatch(name) and name not in known]
        if made_up and column != reading.columns.get("layer"):
            share = "the" if len(made_up) == len(names) else "some"
            reading.remark(f"{share} names in `{column}` are made up, as `{made_up[0]}` is")


def _set_off(items: Sequence[s.Item]) -> list[s.Item]:
    return [
        replace(item, comments=("", *item.comments)) if not n else item
        for n, item in enumerate(items)
    ]


def _encodes(mark: s.Block, channel: str) -> bool:
    return any(isinstance(i, s.Property) and i.encoded and i.name == channel for i in mark.items)


def _tell_apart(layers: list[RecoveredLayer], column: str) -> None:
    """Layers share one table, and each mark keeps the rows of its own."""
    kinds = [layer.kind for layer in layers]
    for number, layer in enumerate(layers, 1):
        name = layer.kind if kinds.count(layer.kind) == 1 else f"{layer.kind} {number}"
        for record in layer.records:
            record.cells = {column: name, **record.cells}
        layer.marks = [
            _narrowed(mark, build.binary("==", build.name(column), name)) for mark in layer.marks
        ]


def _narrowed(mark: s.Block, test: s.Expr) -> s.Block:
    first, items = mark.items[0], mark.items
    if isinstance(first, s.Property) and first.name == "where":
        test, items = build.binary("and", test, first.value), items[1:]
    return replace(mark, items=(build.setting("where", test), *items))


def _with_palettes(marks: list[s.Block], reading: Reading, rows: list[Row]) -> list[s.Block]:
    """The first encoding of each column of colours lists them."""
    unlisted = dict(reading.palettes)

    def listed(item: s.Item) -> s.Item:
        is_colour = (
            isinstance(item, s.Property) and item.name in ("fill", "stroke") and item.encoded
        )
        if not (is_colour and isinstance(item, s.Property) and isinstance(item.value, s.Name)):
            return item
        if (palette := unlisted.pop(item.value.name, None)) is None:
            return item
        order = order_option(list(palette), item.value.name, rows)
        return replace(item, options=(*order, build.setting("range", list(palette.values()))))

    return [replace(mark, items=tuple(map(listed, mark.items))) for mark in marks]


def _overrides(rows: list[Row]) -> tuple[s.Property, ...]:
    """Categories that look like numbers or dates stay text."""
    return tuple(
        build.setting(column, build.name("text"))
        for column in rows[0]
        for cells in [[row[column] for row in rows if row[column] is not None]]
        if all(isinstance(cell, str) for cell in cells)
        and any(
            any(map(str.isdigit, str(cell))) or str(cell).lower() in ("true", "false")
            for cell in cells
        )
        and not all(str(cell).startswith(("item ", "series ", "line ", "panel ")) for cell in cells)
    )


def _mappings(
    marks: list[s.Block], axes: list[Axis], box: Bounds, reading: Reading, rows: list[Row]
) -> Iterator[Mapping]:
    by_channel = {axis.channel: axis for axis in axes}
    for mark in marks:
        for item in mark.items:
            if not isinstance(item, s.Property) or not isinstance(item.value, s.Name):
                continue
            column = item.value.name
            if column not in rows[0] or not (item.encoded or item.name in ("text", "dodge")):
                continue
            cells = [row[column] for row in rows if row[column] is not None]
            kind, domain, outputs = _scale(item, cells, by_channel, box, reading)
            yield Mapping(mark.kind, item.name, column, kind, tuple(domain), tuple(outputs))


def _scale(
    item: s.Property, cells: list[Cell], axes: dict[str, Axis], box: Bounds, reading: Reading
) -> tuple[str, Sequence[Cell], Sequence[Cell]]:
    if axis := axes.get(item.name.removesuffix("2")):
        span = box.span(axis.index)[:: -1 if axis.index and axis.ruler else 1]
        outputs = [round(end, 1) for end in span]
        if not (ruler := axis.ruler):
            return "categorical", axis.names, outputs
        ends = ruler.values(span) if ruler.kind == "time" else ruler.coarse_values(span, 1.5)
        return ruler.kind, [ruler.cell(end) for end in ends], outputs
    if item.name == "text":
        return "text", (), ()
    palette = reading.palettes.get(getattr(item.value, "name", ""))
    if palette and item.name in ("fill", "stroke"):
        return "categorical", list(palette), list(palette.values())
    if values := [cell for cell in cells if isinstance(cell, float)]:
        return "sqrt" if item.name == "r" else "linear", (min(values), max(values)), ()
    return "categorical", list(dict.fromkeys(cells)), ()
