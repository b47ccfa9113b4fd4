"""The arithmetic of cells, rings, stacks and packs."""

from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, items, lift, times
from transpile.ir.expr import ONE, TRUE, ZERO, Column, Expr
from transpile.ir.nodes import CellStep, Transform
from transpile.ir.walk import found
from transpile.lower import pending
from transpile.lower.layout.binding import copy_value
from transpile.lower.layout.blocks.extents import ORIGIN
from transpile.lower.layout.boxes import Extent, Point
from transpile.lower.layout.copies import name_value, on_copies
from transpile.lower.layout.marks.positions import from_polar
from transpile.lower.layout.scope import Scope
from transpile.lower.pending import outer
from transpile.lower.program import Keys, Rows
from transpile.spec import catalog

DIRECTIONS = {"right": (0, 1), "left": (0, -1), "down": (1, 1), "up": (1, -1)}


@dataclass(frozen=True)
class Layout:
    """Options are per-copy expressions of the scope around the things laid out."""

    kind: str
    options: Mapping[str, Expr]
    direction: str = "right"

    @property
    def gap(self) -> Expr:
        return self.options.get("gap", ZERO)

    @property
    def has_cells(self) -> bool:
        return self.kind in ("row", "column", "grid")

    @property
    def axis(self) -> int:
        return DIRECTIONS[self.direction][0]

    @property
    def sign(self) -> int:
        return DIRECTIONS[self.direction][1]

    def edges(self, extent: Extent) -> tuple[Expr, Expr]:
        """The side at which a stack enters an extent, and the side at which it leaves."""
        low, high = extent.sides[self.axis], extent.sides[self.axis + 2]
        return (low, high) if self.sign > 0 else (high, low)

    def along(self, shift: Expr) -> Transform:
        return Transform(y=shift) if self.axis else Transform(x=shift)


NO_LAYOUT = Layout("none", {})


def layout_of(block: v.Container, scope: Scope) -> Layout:
    if (given := block.arrangement) is None:
        return NO_LAYOUT
    along = "y" if given.kind == "column" or given.direction in ("up", "down") else "x"
    options = {
        name: copy_value(value, scope, along if name == "gap" else name)
        for name, value in given.options
    }
    if isinstance(block, v.Facet) and "gap" not in options:
        options["gap"] = lift(_room_for_guides(block, given.kind, scope.context.view))
    return Layout(given.kind, options, given.direction)


def _room_for_guides(facet: v.Facet, kind: str, view: v.View) -> float:
    """The gap that keeps the titles and the labels of its frames off their neighbours."""
    frames = [child for child in facet.children if isinstance(child, v.Panel)]
    scales = [view.scale(name) for frame in frames for name in frame.scales]
    axes = [scale for scale in scales if scale.axis and not scale.axis.hidden]
    free = {scale.channel for scale in axes if scale.free}
    titled = any(frame.encoding("title") for frame in frames)
    across = (48 if "y" in free else 24) if axes else 0
    down = 16 * bool(axes) + 20 * titled + 16 * ("x" in free)
    return {"row": across, "column": down}.get(kind, max(across, down))


@dataclass(frozen=True)
class Cell:
    corner: Point
    size: Point
    edges: Mapping[str, Expr]
    steps: tuple[CellStep, ...]


def cell_of(layout: Layout, scope: Scope, index: Expr, count: Expr) -> Cell:
    """`count` is a per-copy expression of `scope`."""
    some = call("max", count, 1)
    first, last = call("eq", index, 0), call("eq", index, count - 1)
    if layout.kind == "row":
        across, place, edges = (some, ONE), (index, ZERO), (TRUE, last, TRUE, first)
    elif layout.kind == "column":
        across, place, edges = (ONE, some), (ZERO, index), (first, TRUE, last, TRUE)
    else:
        wanted = layout.options.get("columns", call("ceil", call("sqrt", some)))
        columns = name_value(scope, "columns", call("max", call("floor", wanted), 1))
        across = columns, name_value(scope, "grid_rows", call("ceil", call("ratio", some, columns)))
        place = call("rem", index, columns), call("floor", call("ratio", index, columns))
        edges = (
            call("lt", index, columns),
            call("or", call("eq", place[0], columns - 1), last),
            call("ge", index + columns, count),
            call("eq", place[0], 0),
        )
    sizes = []
    for preferred, whole, parts in zip(
        ("cell_width", "cell_height"), scope.box, across, strict=True
    ):
        spare = times(layout.gap, parts - 1)
        share = call("ratio", whole - spare, parts)
        sizes.append(
            name_value(scope, preferred, share if spare == ZERO else call("max", share, 1))
        )
    steps = tuple(
        CellStep(axis=axis, number=number, step=size + layout.gap)
        for axis, number, size in zip("xy", place, sizes, strict=True)
    )
    x, y = (times(along.number, along.step) for along in steps)
    return Cell((x, y), (sizes[0], sizes[1]), dict(zip(catalog.SIDES, edges, strict=True)), steps)


def outer_edges(
    layout: Layout, scope: Scope, edges: Mapping[str, Expr], count: Expr
) -> dict[str, Expr]:
    """Cells within cells borrow a neighbour's labels only if all are cut into as many parts."""
    if not found(pending.Outer, count):
        return dict(edges)
    rows, parts = on_copies(scope, count)
    least, most = (
        scope.program.summary(rows, t.Measure(name=f"{end}_cells", reducer=end, value=parts))
        for end in ("min", "max")
    )
    cut = {"row": ("top", "bottom"), "column": ("left", "right")}.get(layout.kind, catalog.SIDES)
    ragged = call("lt", least, most)
    return {side: call("or", edge, ragged) if side in cut else edge for side, edge in edges.items()}


def on_ring(layout: Layout, scope: Scope, index: Expr, count: Expr) -> Transform:
    turn = (
        times(index, layout.options["step"])
        if "step" in layout.options
        else call("ratio", 360 * index, count)
    )
    angle = layout.options.get("start", ZERO) + turn
    x, y = from_polar(scope.centre or ORIGIN, angle, layout.options.get("radius", ZERO))
    return Transform(x=x, y=y, rotate=angle)


def packed(layout: Layout, scope: Scope, rows: Rows, keys: Keys, extent: Extent) -> Point:
    """How far to move each of `rows`, told apart by `keys`, to pack them about the origin."""
    reach = call("max", extent.width, extent.height) / 2 + layout.gap / 2
    rows, radius = pending.derive(rows, "pack_radius", call("coalesce", reach, 0))
    x, y = rows.fresh("pack_x"), rows.fresh("pack_y")
    rows = rows.then(t.Pack(keys=scope.keys, radius=radius, x=x, y=y))
    middle = extent.at(0.5, 0.5)
    return (
        outer(rows, keys, rows.column(x)) - middle[0],
        outer(rows, keys, rows.column(y)) - middle[1],
    )


def packed_children(layout: Layout, scope: Scope, extents: list[Extent]) -> list[Transform]:
    """The children become rows, to be packed as copies are."""
    slot = Column(name=scope.program.new_key("slot"))
    rows = scope.copies.then(t.Expand(count=lift(len(extents)), name=slot.name))
    left, top, right, bottom = (
        call("pick", items(e.sides[i] for e in extents), slot) for i in range(4)
    )
    shift = packed(layout, scope, rows, (*scope.keys, slot), Extent(left, top, right, bottom))
    centre = pack_centre(scope)
    rows, x = pending.derive(rows, "x", centre[0] + shift[0])
    rows, y = pending.derive(rows, "y", centre[1] + shift[1])
    own_rows = (rows.then(t.Filter(test=call("eq", slot, place))) for place in range(len(extents)))
    return [Transform(x=outer(own, scope.keys, x), y=outer(own, scope.keys, y)) for own in own_rows]


def pack_centre(scope: Scope) -> Point:
    """The middle of the box, unless something has already moved the origin."""
    return scope.centre or (ORIGIN if scope.moved else (scope.box[0] / 2, scope.box[1] / 2))


def stacked(layout: Layout, scope: Scope, rows: Rows, keys: Keys, extent: Extent) -> Expr:
    """How far to move each of `rows` along the stack."""
    entry, _ = layout.edges(extent)
    length = (extent.width, extent.height)[layout.axis] + layout.gap
    rows, length = pending.derive(
        rows, "length", length if extent.sure else call("coalesce", length, 0)
    )
    rows, entry = pending.resolve(rows, entry)
    rows, reached = rows.window(
        scope.keys, t.Measure(name="reached", reducer="sum", value=length), None, 0
    )
    shift = layout.sign * (reached - length)
    if found(Column, entry):
        rows, first = rows.window(
            scope.keys, t.Measure(name="first_edge", reducer="first", value=entry)
        )
        shift = shift + first - entry
    rows, column = rows.derive("shift", shift)
    return outer(rows, keys, column)
