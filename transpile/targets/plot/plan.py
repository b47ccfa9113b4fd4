"""The drawing tree as Plot sees a chart: one frame, perhaps in facets, and a list of marks."""

from collections.abc import Iterable
from dataclasses import field, replace

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span
from transpile.ir import marks as m
from transpile.ir.build import difference
from transpile.ir.expr import ONE, ZERO, Expr, Scaled, ScaleInfo
from transpile.ir.nodes import Axis, Box, CellStep, Chart, Composite, Frame, Group, Node
from transpile.ir.passes.placement import Placement
from transpile.ir.scales import Scale
from transpile.ir.walk import all_nodes, columns_in, descendants
from transpile.targets.plot.gaps import refusal


@dataclass(frozen=True)
class PlacedMark:
    """A mark and the space it lies in: the page, or when `faceted`, the page of the first facet.

    `table` holds its rows. It is `framed` if the frame's scales apply to it.
    """

    mark: m.Mark
    table: str | None = None
    placement: Placement = Placement()
    faceted: bool = False
    framed: bool = False
    clipped: bool = False


@dataclass
class Plan:
    """`corner` is the frame's on the page, in the first facet."""

    frame: Frame
    keyed_scales: set[str]
    corner: tuple[Expr, Expr] = (ZERO, ZERO)
    copies: Group | None = None
    cells: dict[str, CellStep] = field(default_factory=dict)
    marks: list[PlacedMark] = field(default_factory=list)

    def varies(self, expr: Expr) -> bool:
        """Whether it differs from row to row."""
        scales = {e.scale for e in descendants(expr) if isinstance(e, Scaled | ScaleInfo)}
        return bool(columns_in(expr) or scales & self.keyed_scales)

    def scale_on(self, axis: str) -> str | None:
        return self.frame.x_scale if axis == "x" else self.frame.y_scale

    def side(self, axis: str) -> tuple[Expr, Expr]:
        """Where the frame starts and ends."""
        start = self.corner["xy".index(axis)]
        return start, start + (self.frame.width if axis == "x" else self.frame.height)


def read_plan(chart: Chart) -> Plan:
    keyed = {d.name for d in chart.definitions if isinstance(d, Scale) and d.keys}
    plan = Plan(_only_frame(chart), keyed)
    frame = plan.frame
    if {frame.x_scale, frame.y_scale} & keyed or plan.varies(frame.width + frame.height):
        raise refusal("a position scale for each copy", frame.span)
    reader = _Reader(plan)
    reader.read(chart.children, _Inside())
    for corner, span in reader.clips:
        if corner != plan.corner:
            raise refusal("clips", span)
    return plan


def _only_frame(chart: Chart) -> Frame:
    nodes = list(all_nodes(chart.children))
    for node in nodes:
        for kind, feature in ((m.Arc, "arcs"), (Composite, "combine"), (m.Image, "bitmaps")):
            if isinstance(node, kind):
                raise refusal(feature, node.span)
    frames = [n for n in nodes if isinstance(n, Frame) and (n.x_scale or n.y_scale)]
    if not frames:
        raise refusal("charts without an x or y scale", chart.span)
    if len(frames) > 1:
        raise refusal("several frames", frames[1].span)
    return frames[0]


@dataclass(frozen=True)
class _Inside:
    table: str | None = None
    placement: Placement = Placement()
    faceted: bool = False
    framed: bool = False
    clipped: bool = False
    span: Span = Span()


@dataclass
class _Reader:
    """`clips` are where each begins. One that is `behind` the frame is met before its corner."""

    plan: Plan
    clips: list[tuple[tuple[Expr, Expr], Span]] = field(default_factory=list)

    def read(self, nodes: Iterable[Node], inside: _Inside) -> None:
        for node in nodes:
            if isinstance(node, Group):
                self.read(node.children, self._enter(node, inside))
            elif isinstance(node, m.Mark):
                placement = inside.placement.then(node.transform)
                flags = inside.faceted, inside.framed, inside.clipped
                self.plan.marks.append(
                    PlacedMark(node, node.table or inside.table, placement, *flags)
                )
            else:
                assert isinstance(node, Axis)

    def _enter(self, group: Group, inside: _Inside) -> _Inside:
        plan, transform = self.plan, group.transform
        inside = replace(inside, span=inside.span if group.span == Span() else group.span)
        if group.table and not (inside.faceted and plan.copies and group.keys == plan.copies.keys):
            transform = transform.replace(**self._facet(group, inside))
            inside = replace(inside, faceted=True)
        if any(plan.varies(part) for _, part in transform):
            raise refusal("copies that are not facets", inside.span)
        placement = inside.placement.then(transform)
        inside = replace(inside, table=group.table or inside.table, placement=placement)
        if group is plan.frame:
            if (placement.rotate, placement.scale_x, placement.scale_y) != (ZERO, ONE, ONE):
                raise refusal("turned or scaled shapes", inside.span)
            plan.corner = placement.x, placement.y
            inside = replace(inside, framed=True)
        if group.clip:
            whole = Box(x=ZERO, y=ZERO, x2=plan.frame.width, y2=plan.frame.height)
            if group.clip != whole:
                raise refusal("clips", inside.span)
            self.clips.append(((placement.x, placement.y), inside.span))
            inside = replace(inside, clipped=True)
        return inside

    def _facet(self, group: Group, inside: _Inside) -> dict[str, Expr]:
        """Notes the cells of the copies, and gives the position of the first."""
        plan = self.plan
        holds_frame = any(node is plan.frame for node in all_nodes([group]))
        cells = {cell.axis: cell for cell in group.cells if not plan.varies(cell.step)}
        if plan.copies or not (holds_frame and cells):
            raise refusal("copies that are not facets", inside.span)
        plan.copies, plan.cells = group, cells
        return {
            axis: difference(getattr(group.transform, axis), cell.number * cell.step)
            for axis, cell in cells.items()
        }
