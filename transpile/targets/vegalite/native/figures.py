"""The whole chart: plots, and the facets, overlays and grids that they are put together in."""

import math
from collections.abc import Sequence
from itertools import groupby

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import call, lift, text_of
from transpile.ir.expr import Column, Expr, Var
from transpile.ir.passes.rest import NOT_INTERACTIVE
from transpile.ir.tables import Summary
from transpile.ir.walk import found, mentions, swap
from transpile.targets.native import (
    Cell,
    Facets,
    Figure,
    Grid,
    NotNative,
    Overlay,
    Plan,
    Plot,
    Split,
    plots_in,
)
from transpile.targets.vegalite.native import guides
from transpile.targets.vegalite.native.context import Box, Context
from transpile.targets.vegalite.native.facets import facet_definition
from transpile.targets.vegalite.native.params import without
from transpile.targets.vegalite.native.pasted_titles import keep_titles_as_text
from transpile.targets.vegalite.native.plots import Plots, Within, share
from transpile.targets.vegalite.native.predicates import Unanswered
from transpile.targets.vegalite.native.spec import (
    Concat,
    Faceted,
    Json,
    Layers,
    Node,
    children,
    given,
    units,
)

_USUAL_SIDE = 300


@dataclass(frozen=True)
class Translation:
    """`page` holds what only the outermost chart may have.

    The `plan` lacks the selections that Vega-Lite cannot follow.
    """

    plan: Plan
    chart: Node
    page: Json


def translate(plan: Plan, *, standalone: bool) -> Translation:
    context = Context(plan, standalone)
    stores = context.words.stores
    try:
        translation, held = _translate(context)
        if any(held[selection] != fields for selection, fields in stores.asked):
            context = Context(plan, standalone)
            context.words.stores.held = held
            translation, _ = _translate(context)
        return translation
    except Unanswered as refusal:
        lost = stores.definition(refusal.selection)
        what = "`zoom`" if lost.on == "zoom" else f"`select {lost.option}`"
        message = f"native Vega-Lite leaves out {what}, as {refusal.why}; `d3` has it"
        plan.report.warn(NOT_INTERACTIVE, message, refusal.span or lost.span)
        return translate(plan.of(without(plan.view, refusal.selection)), standalone=standalone)


def _translate(context: Context) -> tuple[Translation, dict[Expr, tuple[str, ...]]]:
    """Also the fields that each param holds, which a test written before it could only guess."""
    plan, writer, view = context.plan, _Writer(context), context.view
    for summary in () if context.standalone else view.definitions:
        if isinstance(summary, Summary):
            context.words.stores.refuse(summary, "a value that pandas works out", summary.span)
    chart = writer.figure(plan.figure, _page_box(context), Within())
    if title := guides.heading(view, context):
        if "title" in chart.properties:
            chart = Concat(kind="vconcat", parts=[chart])
        chart.properties = {"title": title, **chart.properties}
    chart.properties |= given(description=context.setting(view.alt))
    writer.plots.params.check()
    writer.plots.attach()
    keep_titles_as_text(chart)
    _share_all(chart)
    background = context.color(view.page.background)
    page = given(background=None if background == "white" else background)
    return Translation(plan, chart, page), dict(writer.plots.params.made.items())


def _page_box(context: Context) -> Box:
    page = context.view.page
    if not context.standalone:
        return Box(Var(name="width"), Var(name="height"), True)
    if page.sized or page.plot_size:
        width, height = (
            lift(context.default(side)) for side in page.plot_size or map(lift, page.size)
        )
        return Box(width, height, True)
    lone = not isinstance(context.plan.figure, Facets | Grid)
    width, height = map(lift, (_USUAL_SIDE, _USUAL_SIDE) if lone else page.size)
    return Box(width, height, False)


def _share_all(node: Node) -> None:
    for child in children(node):
        _share_all(child)
    if isinstance(node, Layers):
        share(node)


class _Writer:
    def __init__(self, context: Context) -> None:
        self.context, self.plots = context, Plots(context)

    def figure(self, figure: Figure, box: Box, within: Within, titled: bool = True) -> Node:
        if isinstance(figure, Facets):
            return self._facets(figure, box, within)
        if isinstance(figure, Grid):
            return self._grid(figure, figure.cells, box, within)
        plots = list(plots_in(figure))
        parts = [self.plots.plot(plot, box, within) for plot in plots]
        node = self._overlay(parts) if isinstance(figure, Overlay) else parts[0]
        for plot in plots:
            if titled and plot.title is not None and text_of(plot.title) != "":
                if within.rows and not self.context.is_setting(plot.title):
                    raise NotNative("computed titles of frames within facets", plot.panel.span)
                words = plot.title
                words = call("format_number", words, "") if words.type == "number" else words
                text = self.context.lines(words, plot.panel.span, plot.source)
                own = guides.font("", plot.panel.title_font, self.context)
                node.properties["title"] = {"text": text, **own}
        if box.fixed:
            sides = {"width": box.width, "height": box.height}
            node.properties |= {name: self._pixels(side) for name, side in sides.items()}
        return node

    def _pixels(self, side: Expr) -> object:
        value = self.context.setting(side)
        return round(value) if isinstance(value, float) else value

    def _overlay(self, parts: list[Node]) -> Node:
        """A position that reads the same fields in each keeps one scale, and the first axis."""
        resolve = self._resolve(parts, ())
        for axis in "xy":
            uses = [[u.encoding[axis] for u in units(part) if axis in u.scales] for part in parts]
            if len({(own[0].get("field"), own[0].get("type")) for own in uses if own}) == 1 and (
                sum(bool(own) and own[0].get("axis", {}) is not None for own in uses) < 2
                or axis == "x"
            ):
                resolve.pop(axis, None)
                shown = next(
                    (own[0] for own in uses if own and own[0].get("axis", {}) is not None), None
                )
                for definition in (d for own in uses for d in own if shown and d is not shown):
                    definition.pop("axis", None)
                    definition |= {k: shown[k] for k in ("axis", "title") if shown and k in shown}
        return Layers(layers=parts, resolve=resolve)

    def _resolve(self, parts: Sequence[Node], apart: Sequence[str]) -> dict[str, str]:
        """Vega-Lite keeps the channels `apart` by itself, and shares the others."""
        shares: dict[str, list[set[str]]] = {}
        for part in parts:
            own: dict[str, set[str]] = {}
            for channel, name in (pair for unit in units(part) for pair in unit.scales.items()):
                own.setdefault(channel, set()).add(self.context.view.scale(name).share or name)
            for channel, names in own.items():
                shares.setdefault(channel, []).append(names)
        resolve = {}
        for channel, sets in shares.items():
            same = len(set().union(*sets)) == 1
            if len(sets) > 1 and channel[-1] != "2" and same == (channel in apart):
                resolve[channel] = "shared" if same else "independent"
        return resolve

    def _grid(self, grid: Grid, cells: Sequence[Cell], box: Box, within: Within) -> Node:
        """Cut into rows, or else into columns, again and again."""
        if len(cells) == 1:
            across = sum(grid.widths[i] for i in cells[0].columns)
            own = box.part(across, sum(grid.heights[i] for i in cells[0].rows))
            own.fixed = own.fixed or len({*grid.widths}) > 1 or len({*grid.heights}) > 1
            return self.figure(cells[0].figure, own, within)
        for kind, side in (("vconcat", "rows"), ("hconcat", "columns")):
            spans = [getattr(cell, side) for cell in cells]
            cuts = {s.start for s in spans if not any(o.start < s.start < o.stop for o in spans)}
            if len(cuts) > 1:

                def strip(cell: Cell, side: str = side, cuts: set[int] = cuts) -> int:
                    return max(cut for cut in cuts if cut <= getattr(cell, side).start)

                strips = groupby(sorted(cells, key=strip), strip)
                parts = [self._grid(grid, list(own), box, within) for _, own in strips]
                resolve = self._resolve(parts, ("x", "y", "theta", "radius"))
                self._note_unshared(parts, resolve)
                return Concat(kind=kind, parts=parts, resolve=resolve)
        raise NotNative("frames that interlock", grid.span)

    def _note_unshared(self, parts: Sequence[Node], resolve: dict[str, str]) -> None:
        """Vega-Lite joins a channel's scales in all parts, or in none."""
        owners: dict[str, tuple[int, str]] = {}
        for place, part in enumerate(parts):
            for channel, name in (pair for unit in units(part) for pair in unit.scales.items()):
                scale = self.context.view.scale(name)
                if scale.share and channel in ("x", "y") and not scale.domain:
                    first, axis = owners.setdefault(scale.share, (place, channel))
                    if first != place and (axis != channel or resolve.get(channel) != "shared"):
                        message = "Vega-Lite cannot `share` a domain among only some frames"
                        self.context.plan.gap(message, scale.span)

    def _facets(self, facets: Facets, box: Box, within: Within) -> Node:
        context, plots = self.context, list(plots_in(facets.cell))
        table, source = facets.source.table, facets.source
        tables = {marks.source.table for plot in plots for marks in plot.marks}
        columns = {c.name for split in facets.splits for c in found(Column, split.by)}
        if len(tables) == 1 and not (
            within.rows
            or source.filters
            or any(s.sort and s.sort.by or s.where for s in facets.splits)
        ):
            named = (t for t in context.view.tables if t.table in tables)
            if any(columns <= {c.name for c in t.columns} for t in named):
                table = next(iter(tables))
        rows = self.plots.rows(type(source)(table, source.filters), within)
        chosen = (context.words.definitions.get(table or ""), *source.filters)
        if context.words.stores.behind(chosen):
            message = "Vega-Lite's colours and categories shift when a selection filters the facets"
            remedy = "put the `where` on the marks"
            context.plan.report.warn("target-gap", f"{message}; {remedy}", facets.splits[0].span)
        keys = [rows.field(split.by) for split in facets.splits]
        lone = len(facets.splits) == 1
        title = plots[0].title if isinstance(facets.cell, Plot | Overlay) else None
        channels, properties, across, down = {}, {}, 1, 1
        for place, split in enumerate(facets.splits):
            if split.where is not None:
                rows.filter(rows.joined(split.where, keys[: place + 1]))
            name = {"row": "column", "column": "row"}.get(split.layout, "facet")
            channels[name] = facet_definition(split, name, rows, title, plots[0], lone, context)
            count = self._count(split, table)
            if name == "facet":
                wanted = context.default(split.columns) or math.ceil(math.sqrt(count))
                properties["columns"] = context.setting(split.columns) or wanted
                across, down = int(min(wanted, count)), math.ceil(count / wanted)
            across, down = (count if name == "column" else across), (
                count if name == "row" else down
            )
        inner = Within(rows, table, (*within.keys, *(split.by for split in facets.splits)))
        own = _cell_box(box, across, down, context)
        constant = title is not None and not mentions(title, Column, v.Reduce)
        node = Faceted(
            facets=channels,
            cell=self.figure(facets.cell, own, inner, constant or title is None),
            properties=properties,
        )
        for unit in units(node):
            free = (c for c, name in unit.scales.items() if context.view.scale(name).free)
            node.resolve |= dict.fromkeys((c for c in free if c[-1] != "2"), "independent")
            if "theta" in unit.scales and "theta" not in node.resolve:
                node.resolve["theta"] = "shared"
        self.plots.reads(node, rows, within)
        return node

    def _count(self, split: Split, table: str | None) -> int:
        """Of the cells that the rows at hand give, which share the chart's size."""
        evaluator = self.context.plan.evaluator
        if table is None or mentions(split.by, v.Bin, v.Reduce, v.RowNumber):
            return 3
        by = swap(split.by, lambda part: part.value if isinstance(part, v.GroupKey) else None)
        return max(1, len(set(evaluator.cells(by, evaluator.table(table)))))


def _cell_box(box: Box, across: int, down: int, context: Context) -> Box:
    """Cells share the chart's size, until they would be too small to read."""

    def side(whole: Expr, count: int, least: int) -> Expr:
        part = whole / count
        return part if context.default(part) >= least or count == 1 else lift(least)

    return Box(side(box.width, across, 100), side(box.height, down, 60), box.fixed)
