"""Puts layers and their surroundings together as a spec, rows and mappings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from transpile.evaluate.bounds import Bounds
from transpile.extract.result import DATA_FILE, Cell, Extraction, Mapping, Row
from transpile.extract.vector import look
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.layers import Reading, RecoveredLayer
from transpile.extract.vector.nudges import nudged
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.scales import order_option, scale_options
from transpile.spec import build
from transpile.spec import tree as s


def written(
    layers: list[RecoveredLayer],
    reading: Reading,
    box: Bounds,
    plot: Plot | None = None,
    settings: Sequence[s.Property] = (),
) -> Extraction:
    """A chart with no `plot` is polar."""
    drawing = reading.drawing
    if len(layers) > 1:
        _tell_apart(layers, reading.column("layer"))
    records = [record for layer in layers for record in layer.records]
    columns = dict.fromkeys(column for record in records for column in record.cells)
    rows = [{column: record.cells.get(column) for column in columns} for record in records]
    marks = _with_palettes([mark for layer in layers for mark in layer.marks], reading, rows)
    headings = look.take_headings(reading, box)
    styles = look.heading_styles(headings)
    top = [*look.page_settings(drawing, box, drawing.texts), *settings]
    top += [build.setting(name, text.text) for name, text in headings.items() if name != "title"]
    guides: list[s.Block] = []
    axes = [a for a in (plot.axes if plot else ()) if any(_encodes(m, a.channel) for m in marks)]
    if plot:
        marks = look.backdrops(plot, reading) + marks
        styles += look.axis_styles(plot, drawing)
        top += build.settings(clip=True) * any(axis.cut for axis in axes)
    for axis in axes:
        if options := scale_options(axis, box, rows):
            guides.append(build.block("scale", *options, subject=build.name(axis.channel)))
    guides += [look.axis_block(axis, box, drawing) for axis in axes]
    guides += [look.legend_block(*guide, box, drawing) for guide in reading.guides.items()]
    styles += look.legend_styles(reading)
    marks += look.notes(reading, box[:2])
    if count := len({piece.shape for piece in reading.left.pieces if _is_visible(piece, reading)}):
        reading.warn(f"{count} of the shapes could not be read as marks or guides")
    data = s.Data("rows", s.String(DATA_FILE), _overrides(rows), tuple(reading.steps))
    title = headings["title"].text if "title" in headings else None
    items = [item for part in ([*top, data], styles, guides, marks) for item in _set_off(part)]
    found = Extraction(
        "+".join(dict.fromkeys(layer.kind for layer in layers)),
        s.Spec((build.block("chart", *items, subject=title),)),
        rows,
        tuple(dict.fromkeys(_mappings(marks, axes, box, reading, rows))),
        (*drawing.notes, *reading.warnings),
        sources=tuple(record.source for record in records),
    )
    return nudged(found, headings, reading.guides)


def _is_visible(piece: Piece, reading: Reading) -> bool:
    return piece.colour != (reading.drawing.background or "#ffffff")


def _set_off(items: Sequence[s.Item]) -> list[s.Item]:
    return [replace(item, comments=("",)) if not n else item for n, item in enumerate(items)]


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
        and not all(str(cell).startswith(("item ", "series ", "line ")) for cell in cells)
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
