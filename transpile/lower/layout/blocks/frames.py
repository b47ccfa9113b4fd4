"""Frames: a box with scales and guides of its own."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from transpile.core.diagnostics import error
from transpile.ir import view as v
from transpile.ir.build import call, difference
from transpile.ir.expr import ZERO, Expr
from transpile.ir.nodes import Axis, Box, Frame, Group, Node, Transform
from transpile.lower.layout.binding import copy_value
from transpile.lower.layout.blocks.behind import split_behind
from transpile.lower.layout.blocks.extents import Drawn, Vertices, under
from transpile.lower.layout.blocks.layouts import Layout, layout_of
from transpile.lower.layout.boxes import Extent, Point, Ports
from transpile.lower.layout.copies import name_value, once_per_copy
from transpile.lower.layout.guides.axes import cartesian_axes
from transpile.lower.layout.guides.headings import frame_title
from transpile.lower.layout.guides.polar_axes import polar_guides
from transpile.lower.layout.margins import Room
from transpile.lower.layout.marks import positions
from transpile.lower.layout.marks.mark import pinned_axes
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.rows import select_rows
from transpile.lower.layout.scaling.overhang import overhang
from transpile.lower.layout.scaling.ranges import FULL_CIRCLE
from transpile.lower.layout.scope import Plot, Scope

Filling = Callable[[Scope, Layout], Drawn]

_TITLE_GAP = 6.0


def lay_out_frame(
    block: v.Panel, scope: Scope, matched: Mapping[str, Expr], fill: Filling
) -> Drawn:
    scope = select_rows(block, scope)
    shapes = Shapes(
        block, "frame", scope, {name: size for name, size in matched.items() if name != "rotate"}
    )
    (x, width), (y, height) = (_stretch(shapes, axis) for axis in (0, 1))
    size = name_value(scope, "frame_width", width), name_value(scope, "frame_height", height)
    inside = scope.but(room=_room(scope, (x, y), size), find_ports=None)
    flush = {
        "left": x == ZERO,
        "top": y == ZERO,
        "right": size[0] == scope.box[0],
        "bottom": size[1] == scope.box[1],
    }
    if scope.cells and (scope.moved or not all(flush.values())):
        inside = inside.but(cells=replace(scope.cells, outermost=False))
    drawn = framed(shapes.name, block, inside, (x, y), size, fill, titled=shapes)

    def ports() -> Ports:
        if "key" not in shapes:
            raise error("no-key", f"links need `{block.name}` to have a `key:`", block.span)
        extent = Extent(x, y, x + size[0], y + size[1])
        return Ports(scope.copies, scope.keys, shapes.value("key"), extent, (x, y))

    own_ports = {block.name: ports} if block.name else {}
    return replace(drawn, pinned=pinned_axes(shapes), ports={**drawn.ports, **own_ports})


def _stretch(shapes: Shapes, axis: int) -> tuple[Expr, Expr]:
    """The frame's start and length. An encoded position is its centre, or the band it fills."""
    name, size = "xy"[axis], ("width", "height")[axis]
    if size not in shapes and (ends := positions.band(shapes, name)):
        return call("min", *ends), (
            call("abs", difference(*ends[::-1]))
            if positions.is_bin(shapes, name)
            else difference(*ends[::-1])
        )
    start = positions.coordinate(shapes, name)
    if shapes.encoded(name):
        length = shapes.get(size, shapes.scope.box[axis])
        return start - length / 2, length
    return start, shapes.get(size, shapes.scope.box[axis] - start)


def _room(scope: Scope, corner: Point, size: Point) -> dict[str, Room]:
    if scope.moved:
        return dict(scope.room)
    beyond = (
        difference(whole, start + length)
        for whole, start, length in zip(scope.box, corner, size, strict=True)
    )
    lengths = zip(("left", "top", "right", "bottom"), (*corner, *beyond), strict=True)
    spare = {side: max(0, round(scope.program.estimate(length))) for side, length in lengths}
    return {
        side: Room(
            room.limit + spare[side], None if room.spare is None else room.spare + spare[side]
        )
        for side, room in scope.room.items()
    }


def framed(
    name: str,
    block: v.Panel,
    scope: Scope,
    corner: Point,
    size: Point,
    fill: Filling,
    titled: Shapes | None = None,
) -> Drawn:
    plot = _plot(block.polar, scope.but(box=size))
    centre = (size[0] / 2, size[1] / 2) if plot.polar else None
    plot.inside = scope.but(plot=plot, box=size, centre=centre, moved=False)
    inside = plot.inside.but(cells=None)
    content = fill(inside, layout_of(block, inside))
    scope.program.span = block.span
    nodes = content.nodes
    if block.clip:
        clip = Group(
            name="clipped", keys=scope.keys, clip=Box(x=ZERO, y=ZERO, x2=size[0], y2=size[1])
        )
        nodes = (once_per_copy(scope, clip)[0].replace(children=nodes),)
    axes: list[Axis] = []
    below: list[Node] = []
    above: list[Node] = []
    with scope.context.report.recover():
        axes, end_titles = cartesian_axes(plot)
        below, above = polar_guides(plot) if plot.polar else ([], [])
        below += end_titles
    has_title = "title" in block if titled else scope.context.view.title
    if has_title and (y := plot.scales.get("y")) and y.radii and not axes:
        reach = overhang(scope, "y")
        room = _TITLE_GAP if titled else scope.program.estimate(scope.room["top"].limit)
        y.inset = reach - room + _TITLE_GAP if reach > room else 0
    if titled and "title" in titled:
        above.append(frame_title(titled, plot, axes, block.title_font))
    own = {axis: g.name for axis, g in plot.scales.items() if len(g.keys) <= len(scope.keys)}
    transform = Transform(x=corner[0], y=corner[1])
    shell = Frame(
        name=name,
        tags=("frame", block.name) if block.name else ("frame",),
        span=block.span,
        keys=scope.keys,
        transform=transform,
        width=size[0],
        height=size[1],
        x_scale=own.get("x"),
        y_scale=own.get("y"),
        brushes=tuple(plot.brushes.values()),
    )
    _check_gestures(plot, own)
    frame, guides = once_per_copy(scope, shell, axes)
    box = Extent(ZERO, ZERO, *size)
    corners = tuple(box.at(across, down) for across, down in ((0, 0), (1, 0), (1, 1), (0, 1)))
    drawn = replace(content, extent=lambda: box, vertices=lambda: [Vertices(None, corners)])
    drawn = replace(drawn, labels=list) if block.clip else drawn
    behind, nodes = split_behind(frame, nodes, plot.behind)
    return replace(
        under(scope, drawn, transform),
        nodes=(*behind, frame.replace(children=(*guides, *below, *nodes, *above))),
    )


def _check_gestures(plot: Plot, own: Mapping[str, str]) -> None:
    """Brushes and zooms turn the frame's pixels into values."""
    brushed = {axis for brush in plot.brushes.values() for axis in brush.channels}
    for axis, group in plot.scales.items():
        if axis not in own and (axis in brushed or group.definition.zoom):
            message = "to be brushed or zoomed, each copy needs a `frame` of its own"
            raise error("misplaced", message, group.span)


def _plot(polar: v.Polar | None, scope: Scope) -> Plot:
    width, height = scope.box
    if polar is None:
        return Plot(width, height)
    rim = call("min", width, height) / 2
    start, end = (copy_value(angle, scope) for angle in polar.angles or FULL_CIRCLE)
    inner, outer = (copy_value(radius, scope, rim) for radius in polar.radii or (ZERO, v.WHOLE))
    radii = inner, name_value(scope, "outer_radius", outer)
    return Plot(width, height, polar=True, angles=(start, end), radii=radii)
