"""Turns the drawing tree into a list of marks in page space, one for each layer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from transpile.core.diagnostics import Report
from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import number_of
from transpile.ir.expr import NO_PAINT, Const, Expr
from transpile.ir.nodes import Chart, Composite, Frame, Group, Node
from transpile.ir.passes.builder import Builder, Rows
from transpile.ir.passes.clips import Mask, as_clips, box_mask
from transpile.ir.passes.flatten import Leaf, Place, flatten, settle
from transpile.ir.passes.paths import geometry
from transpile.ir.passes.placement import Placement
from transpile.ir.passes.series import split_at_gaps
from transpile.ir.scales import Categories
from transpile.ir.walk import all_nodes, columns_in, references
from transpile.targets.vegalite import gaps, markup
from transpile.targets.vegalite.merging import can_merge, merged, order_shows
from transpile.targets.vegalite.nodes import Clipped
from transpile.targets.vegalite.page import Page
from transpile.targets.vegalite.positions import offset_of, on_shared_scales, span_of
from transpile.targets.vegalite.regions import region
from transpile.targets.vegalite.upright import on_page, placed


def plan_layers(page: Page, original: Chart, report: Report) -> Chart:
    trial = gaps.Trial(original)
    planner = _Planner(page, trial, report)
    leaves = flatten(page.chart.children, Place(planner.builder), planner.stays_whole)
    nodes = list(planner.layers(leaves))
    for group, layers in planner.crowds:
        trial.warn_of_overlaps(group, layers, report)
    return planner.builder.finish([*page.guides, *nodes])


def _has_hard_clip(group: Group, place: Place, position_scales: set[str | None]) -> bool:
    """A layer has one clip for all its rows, so clips can neither nest nor overlap.

    Nor can they repeat around marks that a scale might place in another copy's.
    """
    if group.clip is None:
        return False
    inside = all_nodes(group.children)
    nested = any(isinstance(node, Composite) or getattr(node, "clip", None) for node in inside)
    strays = place.keys and not position_scales.isdisjoint(references(group.children))
    return nested or place.crowd is not None or bool(strays)


class _Planner:
    def __init__(self, page: Page, trial: gaps.Trial, report: Report) -> None:
        self.page, self.trial, self.report = page, trial, report
        self.builder = Builder(page.chart)
        frames = (node for node in all_nodes(page.chart.children) if isinstance(node, Frame))
        self.positions = {name for frame in frames for name in (frame.x_scale, frame.y_scale)}
        self.crowds: list[tuple[Group, dict[str, int]]] = []
        self.box = page.box

    def stays_whole(self, group: Group, place: Place) -> bool:
        return _has_hard_clip(group, place, self.positions)

    def layers(self, leaves: Iterable[Leaf], mask: Mask | None = None) -> Iterator[Node]:
        for _, members in groupby(leaves, lambda leaf: id(leaf.place.crowd)):
            crowd = list(members)
            group = crowd[0].place.crowd
            if group is None or not order_shows(crowd):
                batches = [[leaf] for leaf in crowd]
            else:
                batches = list(_batches(crowd))
                places = {
                    n.name: i for i, b in enumerate(batches) for x in b for n in all_nodes([x.node])
                }
                self.crowds += [(group, places)] * (len(batches) > 1)
            for batch in batches:
                yield from self._draw(batch, mask)

    def _draw(self, batch: Sequence[Leaf], mask: Mask | None) -> Iterator[Node]:
        leaf = batch[0]
        parts = as_clips(leaf) if isinstance(leaf.node, Composite) else None
        if parts is not None and not (leaf.place.keys and self.trial.spills(leaf.node.name)):
            for leaves, part_mask in parts:
                yield from self.layers(leaves, part_mask or mask)
            return
        if not isinstance(leaf.node, m.Mark) or _needs_wrapper(leaf.node, leaf.place):
            mark: m.Mark = self._wrapped(leaf)
        else:
            mark = merged(batch) if len(batch) > 1 and order_shows(batch) else self._mark(leaf)
            mask = box_mask(*leaf.place.clips[0]) if leaf.place.clips else mask
        if mask is None:
            yield mark
        else:
            path = region(mask, self.box)
            yield Clipped(
                name=mark.name, table=mark.table, mark=mark.replace(table=None), path=path
            )
        if len(batch) > 1 and not order_shows(batch):
            yield from self._draw(batch[1:], mask)

    def _wrapped(self, leaf: Leaf) -> m.Mark:
        for node in all_nodes([leaf.node]):
            if isinstance(node, m.Image):
                feature = "tinted bitmap" if node.tint else "turned, mirrored or combined bitmap"
                gaps.warn(self.report, feature, node.span)
            elif isinstance(node, m.Text):
                gaps.warn(self.report, "stretched, cropped or combined text", node.span)
        return markup.wrapped(leaf, self.box, self.page.chart.fonts)

    def _mark(self, leaf: Leaf) -> m.Mark:
        assert isinstance(leaf.node, m.Mark)
        rows, paint = leaf.rows(), leaf.node.paint
        varied = columns_in(paint) or NO_PAINT not in (paint.fill, paint.stroke)
        if leaf.place.crowd and varied and leaf.node.table != leaf.place.crowd.table:
            _sort_by_copy(rows, leaf.place)
        mark = on_page(rows, *placed(rows, leaf.node, leaf.place))
        mark = mark.replace(positions=on_shared_scales(leaf.node, self.page.shared))
        if isinstance(mark, m.Series) and not self._breaks_by_itself(mark):
            mark = split_at_gaps(rows, mark)
        has_rows = rows.steps or isinstance(rows.source, t.From)
        return mark.replace(table=rows.named(f"{mark.name}_rows") if has_rows else None)

    def _breaks_by_itself(self, mark: m.Series) -> bool:
        """Vega-Lite breaks a line where the first value that it scales on an axis is missing."""
        for channel, start in (("x", mark.x), ("y", mark.y)):
            position, end = mark.position(channel), getattr(mark, f"{channel}2", start)
            encoded = (
                offset_of(position, start) is not None if end == start else span_of(mark, channel)
            )
            if position is None or not encoded:
                return False
            scale = self.builder.scale(position.start.scale)
            domain = self.builder.definitions[scale.domain]
            if scale.discrete and not isinstance(domain, Categories):
                return False
        return not mark.closed and all(map(columns_in, geometry(mark)[:2]))


def _batches(crowd: Iterable[Leaf]) -> Iterator[list[Leaf]]:
    """Runs of marks that one layer can draw."""
    batch: list[Leaf] = []
    for leaf in crowd:
        if batch and not can_merge(batch[-1], leaf):
            yield batch
            batch = []
        batch.append(leaf)
    yield batch


def _sort_by_copy(rows: Rows, place: Place) -> None:
    inherited = isinstance(rows.source, t.From) and rows.source.table == place.table
    positions = [key for key in place.order if not isinstance(key, Const)]
    # A table is in order within each copy already, and the order of separate cells cannot show.
    first = next(
        i
        for i, key in enumerate(positions)
        if place.crowd and vars(key)["table"] == place.crowd.table
    )
    keys = positions[first : len(positions) - inherited]
    if keys:
        rows.then(t.Sort(by=tuple(t.SortKey(value=settle(rows, key)) for key in keys)))


def _needs_wrapper(mark: m.Mark, place: Place) -> bool:
    placement = place.placement.then(mark.transform)
    if isinstance(mark, m.Text):
        return not placement.uniform
    if isinstance(mark, m.Image):
        return mark.tint is not None or not placement.upright or _is_mirrored(placement)
    return False


def _is_mirrored(placement: Placement) -> bool:
    scales: tuple[Expr, ...] = placement.scale_x, placement.scale_y
    return any((number_of(scale) or 0) < 0 for scale in scales)
