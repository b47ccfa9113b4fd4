"""Explains a page's marks by their bound data, through the page's own scales where it has axes."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from transpile.evaluate.bounds import Bounds
from transpile.extract import literal
from transpile.extract.bound import guides
from transpile.extract.bound import records as r
from transpile.extract.bound.attributes import Findings
from transpile.extract.bound.marks import MarkWriter, Unexplained
from transpile.extract.bound.positions import Placing
from transpile.extract.bound.surroundings import Surroundings, take_title
from transpile.extract.bound.table import Table
from transpile.extract.bound.ticks import (
    PageScale,
    categories_at,
    page_scales,
    values_at,
    with_categories,
)
from transpile.extract.bound.ties import SERIES, Batch, Node, batches_of, readings, tied
from transpile.extract.result import DATA_FILE, Extraction, Mapping
from transpile.extract.shapes import Drawing, Text
from transpile.spec import build
from transpile.spec import tree as s

_MOST_FIXED = 400
_MOST_TRIED = 3
_PIXELS = ("<pixels>",)


@dataclass(frozen=True)
class Deconstruction:
    """It is `placed` if fields explain where its marks are. It is `whole` if it also has an axis,
    and no mark with data is left over.
    """

    found: Extraction
    placed: bool
    whole: bool


def deconstructed(drawing: Drawing) -> Deconstruction | None:
    """None if no two like shapes follow their data. The rows are those of the largest mark."""
    batches = [batch for batch in batches_of(drawing) if batch.form != "path"]
    drawn = [batch for batch in batches if batch.form != "text" and len(batch.nodes) > 1]
    drawn.sort(key=lambda batch: (-len(batch.records), -len(batch.records[0])))
    for main in drawn[:_MOST_TRIED]:
        chart = _Chart(drawing, main, drawn)
        if chart.explain(main):
            for batch in sorted(batches, key=lambda batch: batch.form == "text"):
                if batch is not main:
                    chart.explain(batch)
            return chart.written()
    return None


def _centres(batch: Batch) -> np.ndarray:
    return np.array([shape.box.centre for shape in batch.shapes])


class _Chart:
    def __init__(self, drawing: Drawing, main: Batch, drawn: Sequence[Batch]) -> None:
        self.drawing, self.main = drawing, main
        self.findings = Findings(table := Table(main.records))
        scales = page_scales(drawing)
        self.has_axis = any(scales)
        for index, scale in enumerate(scales):
            scales[index] = self._completed(index, scale) or self._measured(index)
            if scale and not scale.discrete and main.form in (*SERIES, "circle"):
                _add_inverses(table, scale)
        self.box = guides.plot_box(scales, self._reach(drawn), drawing)
        self.placings = [Placing(one, *self.box.span(one.index)) if one else None for one in scales]
        nodes: list[Node] = [*drawing.shapes, *drawing.texts]
        self.rest = dict.fromkeys(sorted(nodes, key=lambda node: node.order))
        loose = [text for text in drawing.texts if text.datum is None]
        for scale in filter(None, scales):
            take_title(scale, self.box, loose)
        self.marks: dict[int, s.Block] = {}
        self.kinds: dict[int, str] = {}

    def _reach(self, drawn: Sequence[Batch]) -> Bounds:
        """Of the marks that have the same rows as the main one."""
        boxes = []
        for batch in drawn:
            if batch is self.main or len(batch.records) == len(self.main.records):
                for shape in dict.fromkeys(batch.shapes):
                    corners = [corner for run in shape.runs for corner in run.corners]
                    is_dot = batch.form in ("circle", "symbol")
                    boxes.append(Bounds.around([shape.box.centre] if is_dot else corners))
        return Bounds.union(boxes)

    def _completed(self, index: int, scale: PageScale | None) -> PageScale | None:
        """Marks in rows of their own are on a scale of categories, whichever of them have ticks."""
        if self.main.form in SERIES or scale and not scale.discrete:
            return scale
        pixels, table = _centres(self.main)[:, index].tolist(), self.findings.table
        for column in table.columns:
            if not (marked := categories_at(index, column.cells, pixels)):
                continue
            if scale and np.isnan(scale.place(column.cells)).any():
                scale = with_categories(scale, marked) or scale
            is_nested = len(marked.ticks) < table.size
            if not scale and isinstance(column.cells[0], str) and (self.has_axis or is_nested):
                return marked
        return scale

    def _measured(self, index: int) -> PageScale | None:
        """Values may go without an axis, beside a direction that has one."""
        shapes, table = list(dict.fromkeys(self.main.shapes)), self.findings.table
        if self.main.form in SERIES:
            places = [[at[index] for shape in shapes for run in shape.runs for at in run.corners]]
        else:
            places = np.array([shape.box.span(index) for shape in shapes]).T.tolist()
            places = places if self.main.form in ("rect", "rule") else [np.mean(places, 0).tolist()]
        tried = product(table.columns, (some for some in places if len(some) == table.size))
        found = (values_at(index, column.cells, pixels) for column, pixels in tried)
        return next(filter(None, found), None) if self.has_axis else None

    def explain(self, batch: Batch) -> bool:
        for tie, drawn in product(tied(batch, self.findings.table), readings(batch)):
            if tie.key and self._has_swatches(batch):
                continue
            undo = self._checkpoint()
            writer = MarkWriter(drawn, tie, self.findings, self.placings, self.box[:2])
            try:
                mark = writer.write()
            except Unexplained:
                mark = None
            if mark is None or tie.key and not self._follows_scales(mark):
                for part, state in undo:
                    vars(part).update(state)
                continue
            self.marks[batch.nodes[0].order] = mark
            if batch.form != "text" and not tie.key:
                self.kinds[batch.nodes[0].order] = writer.kind
            for node in batch.nodes:
                self.rest.pop(node, None)
            return True
        return False

    def _checkpoint(self) -> list[tuple[object, dict[str, object]]]:
        table = self.findings.table
        parts = [self.findings, table, *table.columns, *filter(None, self.placings)]
        return [
            (
                part,
                {
                    k: copy.copy(v) if isinstance(v, list | dict) else v
                    for k, v in vars(part).items()
                },
            )
            for part in parts
        ]

    def _has_swatches(self, batch: Batch) -> bool:
        """Texts that share their data with unexplained shapes are the labels of a legend."""
        shapes = (node for node in self.rest if r.is_bound(node) and not isinstance(node, Text))
        return not {s.datum["id"] for s in shapes}.isdisjoint(t.datum["id"] for t in batch.texts)

    def _follows_scales(self, mark: s.Block) -> bool:
        """The entries of a legend stand for groups of rows too."""
        encoded = (item for item in mark.items if isinstance(item, s.Property) and item.encoded)
        return any(item.name in ("x", "y") for item in encoded)

    def written(self) -> Deconstruction:
        findings, drawing, box = self.findings, self.drawing, self.box
        used = [placing for placing in self.placings if placing and placing.columns]
        for part in (part for placing in used for part in placing.scale.parts):
            self.rest.pop(part, None)
        channels = list(dict.fromkeys(findings.legends))
        around = Surroundings(
            list(self.rest), channels, box if any(self.placings) else None, drawing
        )
        warnings, rest = findings.warnings, around.rest
        placed = not warnings
        if unread := sum(map(r.is_bound, rest)):
            warnings.append(f"{unread} shapes with other data are kept as they were drawn")
        if len(rest) > _MOST_FIXED:
            warnings.append(f"{len(rest):,} shapes that follow no field are left out")
            rest = []
        scales = [
            build.block("scale", *options, subject=build.name(placing.scale.channel))
            for placing in used
            if (options := guides.scale_options(placing))
        ]
        axes = [guides.axis_block(placing, box) for placing in used]
        styles = [*around.styles(), *guides.axis_styles([p.scale for p in used], drawing)]
        rows = findings.table.rows()
        findings.remarks += [
            f"the page binds pixels, so `{column.name}` is worked back through its scale"
            for column in findings.table.columns
            if column.kept and column.path == _PIXELS
        ]
        data = s.Data("rows", s.String(DATA_FILE), findings.table.overrides())
        parts = (
            [*around.settings(), data],
            styles,
            [*scales, *axes, *around.legends()],
            self._all(rest) + guides.inner_lines(used),
        )
        items = [replace(i, comments=("",) * (not n)) for part in parts for n, i in enumerate(part)]
        kinds = dict.fromkeys(kind for _, kind in sorted(self.kinds.items()))
        kinds.pop("line" if "area" in kinds else "", None)  # It is the area's edge.
        found = Extraction(
            "+".join(kinds) if used else _kind(findings.mappings),
            s.Spec((build.block("chart", *items, subject=around.title),)),
            rows,
            tuple(dict.fromkeys(findings.mappings)),
            (*drawing.notes, *dict.fromkeys(findings.remarks + warnings)),
        )
        strays = any(node.datum and "axis" in node.datum for node in rest)
        return Deconstruction(
            around.in_place(found), placed, self.has_axis and not (warnings or strays)
        )

    def _all(self, rest: list[Node]) -> list[s.Block]:
        """The marks, and between them what is kept as it was drawn."""
        blocks = {node.order: self._fixed(node) for node in rest} | self.marks
        return [blocks[order] for order in sorted(blocks)]

    def _fixed(self, node: Node) -> s.Block:
        left, top = self.box[:2]
        if isinstance(node, Text):
            return literal.mark(replace(node, at=(node.at[0] - left, node.at[1] - top)))
        moves = build.settings(dx=-left, dy=-top) * bool(left or top)
        return replace(mark := literal.mark(node), items=(*mark.items, *moves))


def _add_inverses(table: Table, scale: PageScale) -> None:
    """A page may bind points that it has already put through its scales."""
    most = 2 * max(map(abs, scale.outputs))
    for column in [column for column in table.columns if column.path != _PIXELS]:
        if all(
            cell is None or isinstance(cell, float) and abs(cell) <= most for cell in column.cells
        ):
            table.add(None, scale.values(r.numbers(column.cells).tolist(), own=True)).path = _PIXELS


def _kind(mappings: Sequence[Mapping]) -> str:
    linear = {(m.mark, m.channel) for m in mappings if m.kind in ("linear", "sqrt")}
    if linear & {("rect", "width"), ("rect", "height")}:
        return "bar"
    if ("circle", "r") in linear:
        return "bubble"
    if dots := linear & {("circle", "x"), ("circle", "y")}:
        return "scatter" if len(dots) == 2 else "strip"
    return "heatmap" if ("rect", "fill") in linear else "marks"
