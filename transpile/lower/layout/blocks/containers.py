"""Groups, glyphs, composites, and the copies of `each` and `repeat`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial

from transpile.core.diagnostics import CompileError, error
from transpile.ir import view as v
from transpile.ir.build import call, difference, number_of, times, when
from transpile.ir.expr import NO_PAINT, ZERO, Expr
from transpile.ir.marks import Paint
from transpile.ir.names import identifier
from transpile.ir.nodes import IDENTITY, Box, CellStep, Composite, Group, Node, Transform
from transpile.ir.walk import descendants, found
from transpile.lower.layout.blocks import debug, layouts
from transpile.lower.layout.blocks.extents import (
    ORIGIN,
    Drawn,
    Vertices,
    gathered,
    is_per_copy,
    ports_under,
    together,
    under,
    wrapped,
)
from transpile.lower.layout.blocks.frames import lay_out_frame
from transpile.lower.layout.blocks.layouts import NO_LAYOUT, Layout, layout_of
from transpile.lower.layout.blocks.levels import each_scope, repeat_scope
from transpile.lower.layout.blocks.siblings import Siblings
from transpile.lower.layout.boxes import Extent, Label, Ports
from transpile.lower.layout.copies import name_value
from transpile.lower.layout.marks import positions
from transpile.lower.layout.marks.encodings import handed_down
from transpile.lower.layout.marks.links import lay_out_link
from transpile.lower.layout.marks.mark import lay_out_layer, pinned_axes
from transpile.lower.layout.marks.paint import stroke_scale
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.rows import select_rows
from transpile.lower.layout.scope import Cells, Scope
from transpile.lower.pending import Outer, resolve

Matched = Mapping[str, Expr]
Filling = Callable[[Scope, Layout], Drawn]


def lay_out_block(block: v.Block, scope: Scope, matched: Matched) -> Drawn:
    scope.program.span = block.span
    match block:
        case v.Link():
            return lay_out_link(block, scope)
        case v.Layer():
            return lay_out_layer(block, scope, matched)
        case v.Each() | v.Repeat():
            return _copies(block, scope, matched)
        case v.Panel():
            return lay_out_frame(block, scope, matched, children_of(block))
        case v.GlyphUse():
            return _use(block, scope, matched)
        case v.Combine():
            return _group(block, "combine", scope, matched, partial(_combine, block))
    assert isinstance(block, v.Container)
    return _group(block, "group", scope, matched, children_of(block))


def children_of(block: v.Container) -> Filling:
    return lambda scope, layout: Siblings(block, scope, layout, lay_out_block).all()


def _own_transform(shapes: Shapes) -> Transform:
    polar = positions.is_polar(shapes)
    place = (
        positions.point(shapes)
        if polar
        else (positions.coordinate(shapes, "x"), positions.coordinate(shapes, "y"))
    )
    return positions.transform_at(shapes, place)


def _inside(shapes: Shapes, transform: Transform) -> Scope:
    scope = shapes.scope
    moved = (transform.x, transform.y) != ORIGIN
    find = scope.find_ports
    if find and transform.replace(x=ZERO, y=ZERO) != IDENTITY:
        find = None
    elif find and moved:
        find = _seen_from(transform, find)
    return scope.but(
        opacity=scope.opacity * shapes.get("opacity", 1),
        stroke_scale=name_value(
            scope, "stroke_scale", scope.stroke_scale * stroke_scale(shapes, transform)
        ),
        moved=scope.moved or moved,
        centre=None if positions.is_polar(shapes) or moved else scope.centre,
        find_ports=find,
        positions=handed_down(shapes),
    )


def _seen_from(
    shift: Transform, find: Callable[[str], Ports | None]
) -> Callable[[str], Ports | None]:
    def shifted(name: str) -> Ports | None:
        ports = find(name)
        back = Transform(x=-shift.x, y=-shift.y)
        return ports and ports_under(ports, back)

    return shifted


def _group(block: v.Container, name: str, scope: Scope, matched: Matched, fill: Filling) -> Drawn:
    scope = select_rows(block, scope)
    shapes = Shapes(block, name, scope, matched)
    transform = _own_transform(shapes)
    inner = _inside(shapes, transform)
    drawn = wrapped(scope, fill(inner, layout_of(block, inner)), transform, shapes.name, block.span)
    return _with_ports(replace(drawn, pinned=pinned_axes(shapes)), shapes, None)


def _with_ports(drawn: Drawn, shapes: Shapes, key: Expr | None) -> Drawn:
    scope, block = shapes.scope, shapes.block

    def ports() -> Ports:
        chosen, extent = shapes.value("key") if "key" in shapes else key, drawn.extent()
        if chosen is None or extent is None:
            message = f"links need `{block.name}` to draw something and to have a `key:`"
            raise error("no-key", message, block.span)
        return Ports(scope.copies, scope.keys, chosen, extent, drawn.origin)

    return replace(drawn, ports={**drawn.ports, block.name: ports}) if block.name else drawn


def _use(use: v.GlyphUse, scope: Scope, matched: Matched) -> Drawn:
    def fill(inner: Scope, layout: Layout) -> Drawn:
        def fill_body(at: Scope, own: Layout) -> Drawn:
            return children_of(use.body)(at, own if layout is NO_LAYOUT else layout)

        body = _group(use.body, "group", inner, {}, fill_body)
        return together(inner, [body, children_of(use)(inner, NO_LAYOUT)])

    return _group(use, use.glyph, scope, matched, fill)


def _combine(block: v.Combine, scope: Scope, layout: Layout) -> Drawn:
    siblings = Siblings(block, scope, layout, lay_out_block)
    parts = siblings.each_drawn()
    if len(parts) < max(2, len(siblings.children)):
        raise CompileError(())
    source, backdrop = parts[0], together(scope, parts[1:])
    fields = {"name": block.name or "composite", "span": block.span, "operator": block.operator}
    composite = Composite.from_fields(
        {
            **fields,
            "blend": (block.blend or "normal").replace("_", "-"),
            "source": source.nodes,
            "backdrop": backdrop.nodes,
        }
    )
    nodes: tuple[Node, ...] = (composite,)
    if scope.context.debug:
        nodes = (*debug.faint((*backdrop.nodes, *source.nodes)), composite, *siblings.debug_nodes())
    return replace(together(scope, parts), nodes=nodes)


def _copies(block: v.Each | v.Repeat, scope: Scope, matched: Matched) -> Drawn:
    inner = each_scope(block, scope) if isinstance(block, v.Each) else repeat_scope(block, scope)
    level = inner.levels[-1]
    around = inner.but(
        levels=scope.levels, row_level=scope.row_level if inner.whole is scope.whole else None
    )
    layout = layout_of(
        block, around.but(rows=scope.rows) if isinstance(block, v.Repeat) else around
    )
    inner, placing, steps = _arranged(layout, scope, inner)
    shapes = Shapes(block, "each" if isinstance(block, v.Each) else "repeat", inner, matched)
    own = _own_transform(shapes)
    transform = _on_top(placing, own, shapes)
    within = _inside(shapes, transform)
    if layout.has_cells and (own.x, own.y) == ORIGIN:
        within = within.but(moved=False)
    content = children_of(block)(within, NO_LAYOUT)
    if layout.kind in ("stack", "pack") and (extent := under(inner, content, transform).extent()):
        transform = _on_top(
            _by_extent(layout, scope, inner, extent, own), transform, shapes, whole=True
        )
    content, clip = _cropped(content, level.fraction, layout)
    content = _in_cell(content, inner.box[0]) if layout.has_cells else content
    key = level.keys[-1] if level.subject is not None else level.index
    copy = _with_ports(under(inner, content, transform), shapes, key)
    name = block.name or identifier(level.keys[-1].name, "copy")
    shell = Group(
        name=name,
        tags=(block.name,) if block.name else (),
        keys=level.keys,
        transform=transform,
        clip=clip,
        apart=layout.has_cells,
        cells=tuple(one for one in steps if one.number != ZERO and not shapes.encoded(one.axis)),
        span=block.span,
    )
    group = _on_level(inner, shell)
    titles = inner.cells.titles if inner.cells and not scope.cells else []
    return Drawn(
        nodes=(group.replace(children=content.nodes), *titles),
        extent=cache(lambda: (e := copy.extent()) and gathered(scope, level.table, e, name)),
        vertices=lambda: [
            Vertices(part.rows or level.table, part.points) for part in copy.vertices()
        ],
        labels=lambda: [replace(one, rows=one.rows or level.table) for one in copy.labels()],
        ports=copy.ports,
        origin=(
            own.x if is_per_copy(scope, own.x) else ZERO,
            own.y if is_per_copy(scope, own.y) else ZERO,
        ),
        pinned=pinned_axes(shapes) if is_per_copy(scope, own.x + own.y) else frozenset(),
    )


def _in_cell(content: Drawn, width: Expr) -> Drawn:
    def marked(label: Label) -> Label:
        centred = number_of(difference(label.anchor[0], width / 2)) is not None
        return replace(label, middle=label.middle or centred)

    return replace(content, labels=lambda: list(map(marked, content.labels())))


def _on_level(inner: Scope, shell: Group) -> Group:
    """Copies are painted in the order of the level's own table, so start from that."""
    table = inner.copies
    later = [inner.program.tables[part.table] for part in found(Outer, shell)]
    table = max(
        (rows for rows in later if table.name in rows.lineage and rows.unique == table.unique),
        key=lambda rows: len(rows.lineage),
        default=table,
    )
    rows, group = resolve(table, shell)
    return group.replace(table=rows.name)


def _arranged(
    layout: Layout, scope: Scope, inner: Scope
) -> tuple[Scope, Transform, tuple[CellStep, ...]]:
    """The scope in a copy, and where the layout puts it, if that needs no extent."""
    level = inner.levels[-1]
    placed = inner.but(moved=True, centre=None, find_ports=None)
    if layout.kind == "ring":
        return placed, layouts.on_ring(layout, scope, level.index, level.count), ()
    if not layout.has_cells:
        return inner if layout is NO_LAYOUT else placed, IDENTITY, ()
    cell = layouts.cell_of(layout, inner if scope.keys else scope, level.index, level.count)
    edges = dict(cell.edges)
    if scope.cells:
        around = layouts.outer_edges(layout, inner, scope.cells.edges, level.count)
        edges = {side: call("and", around[side], edge) for side, edge in edges.items()}
    cells = Cells(
        edges, scope.program.estimate(layout.gap), scope.box, [], outermost=scope.cells is None
    )
    if scope.cells and scope.cells.outermost and not scope.moved:
        cells = replace(scope.cells, edges=edges, gap=cells.gap)
    inner = inner.but(box=cell.size, cells=cells, moved=False, centre=None)
    return inner, Transform(x=cell.corner[0], y=cell.corner[1]), cell.steps


def _on_top(placing: Transform, own: Transform, shapes: Shapes, whole: bool = False) -> Transform:
    """A channel beats the layout, but an offset that all copies have moves the whole layout."""
    around = shapes.scope.but(levels=shapes.scope.levels[:-1])
    changes = {}
    for axis in "xy":
        beats = (
            axis in shapes and not is_per_copy(around, shapes.value(axis)) and shapes.encoded(axis)
        )
        changes[axis] = getattr(own, axis) if beats else getattr(placing, axis) + getattr(own, axis)
    if "rotate" not in shapes and not whole:
        changes["rotate"] = placing.rotate
    return own.replace(**changes)


def _by_extent(
    layout: Layout, scope: Scope, inner: Scope, extent: Extent, own: Transform
) -> Transform:
    level = inner.levels[-1]
    if layout.kind == "pack":
        x, y = layouts.packed(layout, scope, level.table, level.keys, extent)
        centre = layouts.pack_centre(scope) if (own.x, own.y) == ORIGIN else (own.x, own.y)
        return Transform(x=centre[0] + x, y=centre[1] + y)
    length = (extent.width, extent.height)[layout.axis]
    if is_per_copy(scope, layout.edges(extent)[0]) and is_per_copy(scope, length):
        return layout.along(times(level.index, layout.sign * (length + layout.gap)))
    return layout.along(layouts.stacked(layout, scope, level.table, level.keys, extent))


def _cropped(content: Drawn, fraction: Expr | None, layout: Layout) -> tuple[Drawn, Box | None]:
    """Cuts the last copy of a fractional repeat. The margin spares the strokes of whole ones."""
    if fraction is None or (extent := content.extent()) is None:
        return content, None
    stack = layout if layout.kind == "stack" else NO_LAYOUT
    paints = (part for part in descendants(content.nodes) if isinstance(part, Paint))
    widths = [number_of(paint.stroke_width) or 4 for paint in paints if paint.stroke != NO_PAINT]
    margin = 1 + max(widths, default=0) / 2
    entry, leave = stack.edges(extent)
    cut = entry + (leave - entry) * call("min", fraction, 1)
    last = stack.axis + (2 if stack.sign > 0 else 0)
    kept = list(extent.sides)
    wide = [side + (margin if place > 1 else -margin) for place, side in enumerate(kept)]
    kept[last], wide[last] = cut, when(
        call("lt", fraction, 1), entry + (leave - entry) * fraction, wide[last]
    )
    left, top, right, bottom = kept
    shown = replace(content, extent=lambda: Extent(left, top, right, bottom, extent.sure))
    return shown, Box(x=wide[0], y=wide[1], x2=wide[2], y2=wide[3])
