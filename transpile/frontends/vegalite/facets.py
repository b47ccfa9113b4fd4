"""Writes facets: a cell for each value, with headers."""

from collections import Counter
from dataclasses import replace
from functools import reduce

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.canvas import SIDES, Canvas, band_space
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.fields import Field, label_of
from transpile.frontends.vegalite.guides import text_of
from transpile.frontends.vegalite.headers import LINE, header_text, label_words, longest_label
from transpile.frontends.vegalite.parts import Chain
from transpile.frontends.vegalite.plots import Box
from transpile.frontends.vegalite.sorting import (
    ASCENDING,
    DESCENDING,
    UNSORTED,
    ByMeasure,
    read_sort,
)
from transpile.frontends.vegalite.tables import Column, Table, Tables
from transpile.frontends.vegalite.views import Facets
from transpile.spec import build as b
from transpile.spec import tree as s

_SPACING = 20
# For each direction of facets: the layout, and the axis along which cells follow one another.
_LAYOUTS = {"column": ("row", "x"), "row": ("column", "y")}
_SIDES_ALONG = {"x": ("left", "right"), "y": ("top", "bottom")}


class FacetWriter:
    def __init__(self, view: Facets, cell: Box, tables: Tables, config: Config) -> None:
        self.view, self.cell, self.tables, self.config = view, cell, tables, config
        self.table = view.table
        self.rooms = Counter(cell.rooms)
        self.size = {"x": cell.width, "y": cell.height}

    def box(self) -> Box:
        fields = self.view.fields
        self.view.options.skip("columns")
        self._drop_emptied_cells()
        items = self._wrapped(fields["facet"]) if "facet" in fields else self._crossed()
        for channel, found in fields.items():
            items += self._title(channel, found)
            self._warn_if_vega_lite_loses(found)
        return Box(
            self.size["x"], self.size["y"], [self.view.part.locate(i) for i in items], self.rooms
        )

    def _drop_emptied_cells(self) -> None:
        """Vega-Lite filters a lone mark's rows before it divides them."""
        canvas, fields = self.cell.canvas, self.view.fields.values()
        if canvas is None or len(canvas.layers) > 1:
            return
        layer = canvas.layers[0]
        own = layer.table.steps[len(self.table.steps) :]
        kept = all(f.column in layer.table and not f.bins for f in fields)
        kept = kept and not any(isinstance(self._sort(found), ByMeasure) for found in fields)
        kept = kept and layer.table.source is self.table.source and not _keeps_rows(canvas)
        if kept and any(step.function == "where" for step in own):
            self.table = replace(layer.table, facets=self.table.facets)

    def _origin(self, table: Table | None = None) -> dict[str, s.Name]:
        return {"from": self.tables.name(table or self.table, "cells")}

    def _count(self, found: Field) -> s.Expr:
        """Among outer facets, that of the one with the most."""
        table, value = self.table, self.table.missing_first(found.column)
        count = b.call("distinct", value)
        if not table.facets:
            return b.call("distinct", value, **self._origin())
        counts = table.group(found.part, [], {(name := table.fresh("cells")): Term(count)})
        return b.call("max", table.ref(name), **self._origin(counts))

    def _gap(self, channel: str, axis: str) -> float:
        """Cells that share an axis show it once; the others each need room for their own."""
        given = self.view.fields[channel].part["spacing"] or self.view.options["spacing"]
        gap = (given["column" if axis == "x" else "row"] if given.is_object else given).number(
            _SPACING
        )
        if axis == "x" and self.cell.rooms["bottom"] + self.cell.rooms["top"]:
            gap = max(gap, _SPACING)  # The labels at the ends of two axes would meet.
        beside = self.cell.canvas and self.cell.canvas.scale("y" if axis == "x" else "x")
        own_axes = beside and (beside.home.free or beside.home.in_every_cell)
        if self.cell.canvas is None or self.table.facets or own_axes:
            return gap + sum(self.cell.rooms[side] for side in _SIDES_ALONG[axis])
        return gap

    def _sort(self, found: Field) -> s.Expr | ByMeasure:
        """Vega-Lite puts null first, and has no facets in the order of the rows."""
        order = read_sort(found, self.table, {}, {})
        if order not in (ASCENDING, DESCENDING, UNSORTED):
            return order
        if isinstance(key := self.table.missing_first(found.column), s.Name):
            return DESCENDING if order == DESCENDING else ASCENDING
        return s.Unary("-", key) if order == DESCENDING else key

    def _warn_if_vega_lite_loses(self, found: Field) -> None:
        """It sorts cells after aggregating their rows, when the field to sort by is gone."""
        order, canvas = self._sort(found), self.cell.canvas
        if canvas is None or len(canvas.layers) > 1 or not (layer := canvas.layers[0]).aggregates:
            return
        if _keeps_rows(canvas):
            return
        by_field = isinstance(order, ByMeasure) and order.name not in layer.table
        if found.part["sort"].is_list or (by_field and len(self.view.fields) == 1):
            found.part["sort"].warn(
                "the cells are sorted as this says; Vega-Lite loses the order where they aggregate"
            )

    def _order(self, found: Field) -> s.Expr:
        order = self._sort(found)
        return order if isinstance(order, s.Expr) else order.signed(order.term(self.table).expr)

    def _each(self, found: Field, layout: s.Expr, *items: s.Item, **more: b.Value) -> s.Block:
        settings = {**self._origin(), "sort": self._order(found), "layout": layout, **more}
        return b.block(
            "each", *b.settings(**settings), *items, subject=self.table.ref(found.column)
        )

    def _header(self, channel: str, found: Field) -> Chain:
        usual = (self.config[name] for name in (f"header{channel.capitalize()}", "header"))
        return Chain([found.part["header"], *usual])

    def _label(self, channel: str, found: Field) -> list[s.Item]:
        options = self._header(channel, found)
        hidden = found.part["header"].off or not options["labels"].flag(True)
        if hidden and channel != "facet":  # Vega-Lite always names the cells that it wraps.
            return []
        table = self.table
        first = b.call("first", table.ref(found.end)) if found.bins else None
        words = label_of(found, table, options["format"])
        words = words if first is None else b.call("first", words)
        words, letters = label_words(words, found, table, options), longest_label(found, table)
        return [header_text("label", channel, words, letters, options, self.rooms)]

    def _title(self, channel: str, found: Field) -> list[s.Item]:
        options, own = self._header(channel, found), found.part["title"]
        given = options["title"] if "title" in found.part["header"] or not own.given else own
        options.skip("titleFontSize")
        if found.part["header"].off or not (
            title := text_of(given) if given.given else found.title("")
        ):
            return []
        return [header_text("title", channel, title, len(title), options, self.rooms)]

    def _wrapped(self, found: Field) -> list[s.Item]:
        count = self._count(found)
        asked = (found.part["columns"] or self.view.options["columns"]).number(0)
        columns = t.folded("min", [b.number(asked), count]) if asked >= 1 else count
        rows = b.call("ceil", b.over(count, asked)) if asked >= 1 else b.number(1)
        # A grid has one gap, so each cell keeps above its frame what the rows need beyond that.
        gap = self._gap("facet", "x")
        above = max(self._gap("facet", "y") + LINE - gap, 0) if asked >= 1 else 0
        self.rooms["top"] -= int(above)
        label = self._label("facet", found)
        self.rooms["top"] = max(self.rooms["top"], 0)
        self.size["y"] = b.plus(self.size["y"], above)
        frame = b.block("frame", *(b.settings(y=above) if above else ()), *self.cell.items)
        self.size = {
            n: _total(self.size[n], cells, gap) for n, cells in (("x", columns), ("y", rows))
        }
        grid = b.call("grid", columns=columns, gap=gap)
        layout = grid if asked >= 1 else b.call("row", gap=gap)
        return [self._each(found, layout, frame, *label)]

    def _crossed(self) -> list[s.Item]:
        fields, layouts, headers = self.view.fields, {}, []
        frame: dict[str, b.Value] = {}
        for channel, found in fields.items():
            (word, axis), gap = _LAYOUTS[channel], self._gap(channel, _LAYOUTS[channel][1])
            layouts[channel] = b.call(word, gap=gap)
            if not (own_size := self._uneven(found, axis, gap)):
                nested = self.table.facets and len(fields) == 1
                own_size = {SIDES[axis]: self.size[axis]} if nested else {}
                self.size[axis] = _total(self.size[axis], self._count(found), gap)
            if own_size:
                frame |= own_size
                layouts[channel] = b.call(
                    "stack", b.name("right" if axis == "x" else "down"), gap=gap
                )
        if len(fields) == 1:
            ((channel, found),) = fields.items()
            label = self._label(channel, found)
            shared = self._labelled_once(channel) if frame and not self.table.facets else []
            cell = b.block("frame", *b.settings(**frame), *shared, *self.cell.items, *label)
            return [self._each(found, layouts[channel], cell)]
        for channel, found in fields.items():
            if label := self._label(channel, found):
                headers.append(self._each(found, layouts[channel], *label))
        return [self._grid(layouts), *headers]

    def _labelled_once(self, channel: str) -> list[s.Item]:
        """Cells of different sizes are a `stack`, whose frames would each label a shared axis."""
        name = "y" if channel == "column" else "x"
        scale = self.cell.canvas.scale(name) if self.cell.canvas else None
        if scale is None or scale.home.free or scale.home.in_every_cell:
            return []
        return [b.block("axis", b.setting("in_every_cell", False), subject=b.name(name))]

    def _uneven(self, found: Field, axis: str, gap: float) -> dict[str, b.Value]:
        """The size of a cell that is as long as its own categories need."""
        canvas = self.cell.canvas
        scale = canvas.scale(axis) if canvas else None
        if canvas is None or scale is None or not scale.home.free or axis not in canvas.steps:
            return {}
        layer, category = scale.first.layer, scale.first.field
        if len(self.view.fields) > 1 or category.datum or found.column not in layer.table:
            found.part.warn("the cells of these facets all have one size")
            return {}
        pairs = layer.table.group(found.part, [category.column], {"rows": Term(b.call("count"))})
        own, step, cells = self._origin(pairs), canvas.steps[axis], self._count(found)
        spare = b.times(band_space(scale, b.number(0)), cells)
        steps = b.times(step, b.plus(b.call("count", **own), spare))
        self.size[axis] = b.plus(steps, b.times(gap, b.minus(cells, 1)))
        return {**own, SIDES[axis]: b.times(step, band_space(scale, b.call("count")))}

    def _grid(self, layouts: dict[str, s.Call]) -> s.Block:
        """Every row has every column, also where no rows fall in a cell."""
        at, fields, whole = self.view.part, self.view.fields, self.table
        row, column = (fields[channel].column for channel in ("row", "column"))
        count = whole.fresh("count")
        cells = whole.group(at, [row, column], {count: Term(b.call("count"))})
        given = [cells.ref(count), *cells.keys([row])]
        cells = cells.then(at, "impute", given, {"along": cells.ref(column)})
        sorts: dict[str, s.Expr] = {}
        for channel, found in fields.items():
            order = self._sort(found)
            if isinstance(order, s.Expr):
                sorts[channel] = order
                continue
            rank, key = whole.fresh(f"{channel}_order"), whole.ref(found.column)
            ranks = replace(whole, facets=()).group(at, [found.column], {rank: order.term(whole)})
            on = {"on": b.binary("==", key, key)}
            name = self.tables.name(ranks, f"{channel}_order")
            cells = cells.then(at, "join", [name], on, {rank: Column("unknown")})
            sorts[channel] = order.signed(cells.ref(rank))
        block = b.block("frame", *self.cell.items)
        for channel in ("column", "row"):
            own = {**self._origin(cells), "sort": sorts[channel]}
            block = self._each(fields[channel], layouts[channel], block, **own)
        return block


class PlainFacetWriter(FacetWriter):
    """Cells are titled frames, which whoever draws them spaces out."""

    def box(self) -> Box:
        fields, items = self.view.fields, self.cell.items
        self.view.options.skip("columns")
        names = [name for channel in fields if (name := self._name(channel)) is not None]
        if names:
            items = titled(items, reduce(lambda left, right: _joined(left, ", ", right), names))
            self.rooms["top"] += LINE
        items = [b.block("frame", *items)]
        for channel in ("facet", "column", "row"):
            if found := fields.get(channel):
                items = [self._each(found, self._layout(channel, found), *items)]
        located = [self.view.part.locate(item) for item in items]
        return Box(self.size["x"], self.size["y"], located, self.rooms)

    def _name(self, channel: str) -> s.Expr | None:
        """The cell's value, after the title that the document gives its field."""
        found = self.view.fields[channel]
        options = self._header(channel, found)
        options.skip("labelFontSize", "titleFontSize")
        given = options["title"] if options["title"].given else found.part["title"]
        if channel != "facet" and (found.part["header"].off or not options["labels"].flag(True)):
            return None
        words = label_of(found, self.table, options["format"])
        if found.term(self.table).kind == "bool":
            words = b.call("text", words)
        return b.binary("+", f"{text_of(given)}: ", words) if text_of(given) else words

    def _layout(self, channel: str, found: Field) -> s.Expr:
        """Also grows the size by the cells."""
        word, axis = _LAYOUTS.get(channel, _LAYOUTS["column"])
        count, gap = self._count(found), self._gap(channel, axis)
        asked = (
            (found.part["columns"] or self.view.options["columns"]) if channel == "facet" else None
        )
        if asked and (columns := asked.number()) >= 1:
            rows = b.call("ceil", b.over(count, columns))
            self.size["x"] = _total(
                self.size["x"], t.folded("min", [b.number(columns), count]), gap
            )
            self.size["y"] = _total(self.size["y"], rows, self._gap(channel, "y") + LINE)
            return b.call("grid", columns=columns)
        self.size[axis] = _total(self.size[axis], count, gap + LINE * (axis == "y"))
        return b.name(word)


def _keeps_rows(canvas: Canvas) -> bool:
    """Whether Vega-Lite divides the rows first, and then runs each cell's steps on its own."""
    fields = [found for layer in canvas.layers for found in layer]
    scales = filter(None, map(canvas.scales.of, fields))
    return any(scale.home.free for scale in scales) or any(f.row_order for f in fields)


def titled(items: list[s.Item], words: s.Expr) -> list[s.Item]:
    """The items of a frame. If it holds facets, each takes the title; of other views, the first."""
    for place, item in enumerate(items):
        if isinstance(item, s.Property) and item.name == "title":
            item = replace(item, value=_joined(words, ", ", item.value))
        elif isinstance(item, s.Block) and item.kind in ("each", "frame"):
            item = replace(item, items=tuple(titled(list(item.items), words)))
        else:
            continue
        return [*items[:place], item, *items[place + 1 :]]
    return [b.setting("title", words), *items]


def _joined(left: s.Expr, between: str, right: s.Expr) -> s.Expr:
    return b.binary("+", b.binary("+", left, between), right)


def _total(size: s.Expr, count: s.Expr, gap: float) -> s.Expr:
    return b.minus(b.times(b.plus(size, gap), count), gap)
