"""Reads the View's tree of blocks as a Figure, or finds the block that no library has."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from transpile.ir import view as v
from transpile.ir.build import lift
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import mentions, swap
from transpile.targets.native.figure import (
    Facets,
    Figure,
    Marks,
    NotNative,
    Overlay,
    Plot,
    Source,
    Split,
    plots_in,
)
from transpile.targets.native.grids import Box, Interval, even_grid, fitted_grid

Part = tuple[v.Block, Source]

_PICTORIAL_MARKS = {"image": "an `image`", "path": "a `path`", "link": "a `link`"}
_OF_A_FRAME = {"x", "y", "width", "height", "title", "key"}
_OF_ONE_ROW = (Column, v.Reduce, v.RowNumber, v.CopyIndex, v.CopyCount)


class FigureReader:
    """`value` works an expression out under the default options."""

    def __init__(self, view: v.View, value: Callable[[Expr], float | None]) -> None:
        self.view, self.value = view, value

    def read(self) -> Figure:
        page, root = self.view.page, self.view.root
        for block in v.all_blocks(root):
            if what := _pictorial(block):
                raise NotNative(what, block.span)
        if page.fit or page.auto_size:
            raise NotNative("a drawing that is fitted to its page", page.size_span)
        for scale in self.view.scales:
            if scale.channel == "angle" and scale.axis and scale.axis.rotate:
                raise NotNative("labels that are turned along their spokes", scale.span)
            if (axis := scale.axis) and (axis.extras or axis.tick_color or axis.in_every_cell):
                raise NotNative("ticks or labels with a place or a colour of their own", scale.span)
            if scale.legend and scale.legend.direction:
                raise NotNative("the `direction` of a legend", scale.span)
        figure = self._panel(root, _narrowed(Source(), root))
        for plot in plots_in(figure):
            placed = (e.channel for marks in plot.marks for e in marks.layer.encodings if e.scale)
            if not any(channel.removesuffix("2") in v.POSITIONS for channel in placed):
                span = plot.marks[0].layer.span if plot.marks else plot.panel.span
                raise NotNative("a frame in which no position is encoded", span)
        return figure

    def _panel(self, panel: v.Panel, source: Source) -> Figure:
        title = next((e.field for e in panel.encodings if e.channel == "title"), None)
        parts = list(_parts(panel, source))
        marks = tuple(Marks(block, rows) for block, rows in parts if isinstance(block, v.Layer))
        frames = [part for part in parts if not isinstance(part[0], v.Layer)]
        if marks and panel.arrangement:
            raise NotNative("a `layout` of marks", panel.span)
        own = Plot(marks, panel, source, title)
        if not frames:
            return own
        if not marks and title is None:
            return self._arranged(panel, frames)
        inner = [self._figure(*frame) for frame in frames]
        fills = all(self._box(block) == self._box(self.view.root) for block, _ in frames)
        plots = [plot for plot in inner if isinstance(plot, Plot)]
        if not fills or len(plots) < len(inner):
            raise NotNative(f"{'marks' if marks else 'a title'} beside frames", panel.span)
        first, *others = [own, *plots] if marks else [replace(plots[0], title=title), *plots[1:]]
        return Overlay((first, *others)) if others else first

    def _figure(self, block: v.Block, source: Source) -> Figure:
        if isinstance(block, v.Panel):
            return self._panel(block, source)
        if isinstance(block, v.Facet):
            return self._facets(block, source)
        if isinstance(block, v.Container):
            return self._arranged(block, list(_parts(block, source)))
        raise NotNative("a mark in a cell that is no `frame`", block.span)

    def _arranged(self, parent: v.Container, parts: list[Part]) -> Figure:
        figures = [self._figure(*part) for part in parts]
        if not figures:
            raise NotNative("a block with no marks", parent.span)
        if len(figures) == 1:
            return figures[0]
        if (layout := parent.arrangement) and not isinstance(parent, v.Facet):
            columns = {"row": len(figures), "column": 1}.get(_direction(layout))
            given = dict(layout.options).get("columns")
            wanted = columns or (given and self.value(given)) or math.ceil(len(figures) ** 0.5)
            return even_grid(figures, max(1, min(len(figures), int(wanted))), parent.span)
        boxes = [self._box(block) for block, _ in parts]
        plots = tuple(plot for plot in figures if isinstance(plot, Plot))
        if len(set(boxes)) == 1 and len(plots) == len(figures):
            return Overlay(plots)
        return fitted_grid(figures, boxes, parent.span)

    def _facets(self, facet: v.Facet, source: Source) -> Facets:
        assert facet.by and facet.arrangement
        options, layout = dict(facet.arrangement.options), facet.arrangement.kind
        columns, gap = options.get("columns"), options.get("gap")
        split = Split(facet.by, layout, columns, gap, facet.sort, facet.where, facet.span)
        within = Source(source.table)
        cell = self._arranged(facet, list(_parts(facet, within)))
        inner = cell.splits if isinstance(cell, Facets) and cell.source == within else ()
        crossed = sorted(one.layout for one in (split, *inner)) == ["column", "row"]
        if isinstance(cell, Facets) and crossed:
            return Facets(source, (split, *inner), cell.cell)
        return Facets(source, (split,), cell)

    def _box(self, block: v.Block) -> Box:
        """In pixels, were its parent as large as the page."""
        width, height = self.view.page.size
        return self._side(block, "x", "width", width), self._side(block, "y", "height", height)

    def _side(self, block: v.Block, place: str, size: str, whole: float) -> Interval:
        def length(channel: str, otherwise: float) -> float:
            if (given := block.encoding(channel)) is None:
                return otherwise
            if given.scale or mentions(given.field, *_OF_ONE_ROW):
                raise NotNative("a `frame` that its rows place", given.span)
            known = swap(given.field, lambda part: lift(whole) if part == v.WHOLE else None)
            return self.value(known) or 0.0

        start = length(place, 0.0)
        return start, start + length(size, whole - start)


def _direction(layout: v.Arrangement) -> str:
    if layout.kind == "stack":
        return "row" if layout.direction == "right" else "column"
    return layout.kind


def _pictorial(block: v.Block) -> str | None:
    """What to call a block that is beyond a grammar of graphics."""
    if isinstance(block, v.Layer):
        return _PICTORIAL_MARKS.get(block.mark.kind)
    assert isinstance(block, v.Container)
    if isinstance(block, v.Repeat | v.Combine):
        return f"a `{type(block).__name__.lower()}`"
    if block.constraints:
        return f"a block with a `{block.constraints[0].kind}`"
    channels, layout = {found.channel for found in block.encodings}, block.arrangement
    name = {v.Panel: "a `frame`", v.Container: "a `group`"}.get(type(block), "an `each`")
    name = f"the glyph `{block.glyph}`" if isinstance(block, v.GlyphUse) else name
    if moved := sorted(channels - (_OF_A_FRAME if isinstance(block, v.Panel) else {"key"})):
        return f"{name} with its own `{moved[0]}`"
    if layout and not layout.has_cells:
        of_frames = all(isinstance(child, v.Panel) for child in block.children)
        in_line = layout.kind == "stack" and layout.direction in ("right", "down")
        if not (in_line and of_frames) or isinstance(block, v.Each):
            return f"{name} with the layout `{layout.kind}`"
    if type(block) is v.Each and not _only_groups(block):
        return f"{name} that makes no facets"
    return None


def _only_groups(each: v.Each) -> bool:
    """Whether its copies draw what its marks would, if they grouped their rows by its column."""
    return (
        isinstance(each.by, Column)
        and not (each.arrangement or each.where or each.sort)
        and all(
            isinstance(child, v.Layer)
            and not (child.stack or child.where or child.chooses_table)
            and not mentions(child, v.RowNumber, v.CopyIndex, v.CopyCount)
            for child in each.children
        )
    )


def _narrowed(source: Source, block: v.Block) -> Source:
    if block.chooses_table:
        source = Source(block.table, own_table=True)
    # A facet's test is of its cells.
    test = () if block.where is None or isinstance(block, v.Facet) else (block.where,)
    return replace(source, table=block.table, filters=(*source.filters, *test))


def _parts(parent: v.Container, source: Source) -> Iterator[Part]:
    """Its layers, frames, facets and arranged groups. Other blocks only hand their rows down."""
    for block in v.inner_blocks(parent):
        rows = _narrowed(source, block)
        if type(block) is v.Each:
            yield from ((_grouped(child, block), own) for child, own in _parts(block, rows))
        elif not isinstance(block, v.Container) or isinstance(block, v.Panel) or block.arrangement:
            yield block, rows
        elif len(inner := list(_parts(block, rows))) < 2 or not _has_cells(parent):
            yield from inner
        else:
            yield block, rows


def _has_cells(parent: v.Container) -> bool:
    return parent.arrangement is not None and not isinstance(parent, v.Each)


def _grouped(layer: v.Block, each: v.Each) -> v.Block:
    assert isinstance(layer, v.Layer) and each.by
    return layer.replace(series=tuple(dict.fromkeys((each.by, *layer.series))))
