"""Links: lines, curves and bands between keyed instances."""

from dataclasses import dataclass

from transpile.core.diagnostics import error, suggest
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, lift, present
from transpile.ir.expr import Column, Expr
from transpile.ir.marks import Mark, Path, Rule
from transpile.lower import pending
from transpile.lower.blocks.extents import ORIGIN, Drawn, Extent, Ports, around
from transpile.lower.marks.mark import drawn_from, read_mark
from transpile.lower.marks.outlines import computed_outline
from transpile.lower.marks.positions import anchor_shares
from transpile.lower.marks.shapes import Shapes
from transpile.lower.marks.sketch import Pivot
from transpile.lower.reading.expressions import translate
from transpile.lower.reading.text_forms import to_key
from transpile.lower.scaling.scales import Channel
from transpile.lower.scope import Point, Properties, Scope
from transpile.spec import tree as s
from transpile.spec.check import nested_items

ENDS = ("source", "target")
_OUTWARDS = {"right": (1, 0), "left": (-1, 0), "top": (0, -1), "bottom": (0, 1)}


@dataclass(frozen=True)
class End:
    key: Column
    side: str
    extent: Extent

    @property
    def point(self) -> Point:
        return self.extent.at(*anchor_shares(self.side))

    @property
    def upright(self) -> bool:
        """Whether the side that links leave by runs up and down."""
        return self.side not in ("top", "bottom")


def lower_link(block: s.Block, scope: Scope) -> Drawn:
    properties, scope, channels = read_mark(block, scope)
    ports = {}
    for name in ENDS:
        ports[name], key = _read_end(name, properties, scope, block)
        channels[name] = Channel(properties[name], scope, key, key, False)
    shapes = Shapes("link", block.name, block.span, properties, scope, channels)
    form = shapes.keyword("shape")
    sides = [shapes.keyword(f"{name}_side") for name in ENDS]
    if form == "band":
        sides = [
            usual if side == "center" else side
            for side, usual in zip(sides, ("right", "left"), strict=True)
        ]
    source, target = (
        _joined(shapes, name, ports[name], side) for name, side in zip(ENDS, sides, strict=True)
    )
    assert shapes.rows is not None
    shapes.advance(
        shapes.rows.then(
            t.Filter(test=all_of(present(end.extent.left) for end in (source, target)))
        )
    )
    bends = shapes.keyword("curve", "linear" if form == "line" else "bump") != "linear"
    pivot = Pivot(shapes, ORIGIN)
    mark: Mark
    if form == "band":
        mark, corners = _band(shapes, pivot, source, target, bends)
    else:
        corners = start, end = source.point, target.point
        mark = Rule(x=start[0], y=start[1], x2=end[0], y2=end[1], **pivot.common())
        if bends:
            outline = computed_outline(
                [("M", [start]), _curve(start, end, source.side, target.side)]
            )
            mark = Path(outlines=(outline,), **pivot.common())
    return drawn_from(shapes, pivot.sketch([mark], around(corners), corners), block.name)


def _read_end(
    name: str, properties: Properties, scope: Scope, block: s.Block
) -> tuple[Ports, Expr]:
    expr = properties[name].value if name in properties else None
    if not (isinstance(expr, s.Index) and isinstance(expr.target, s.Name)):
        message = f"a link needs `{name}: NAME[key]`, where NAME is given with `as`"
        raise error("arguments", message, (expr or block).span)
    wanted = expr.target.name
    ports = scope.find_ports(wanted) if scope.find_ports else None
    if ports is None:
        items = nested_items(scope.context.spec.items)
        names = [item.name for item in items if isinstance(item, s.Block | s.Use) and item.name]
        if wanted in names:
            message = (
                f"`{wanted}` is out of reach; move this link into a block that holds both ends"
            )
            raise error("misplaced", message, expr.target.span)
        raise error(
            "unknown-name", f"nothing is named `{wanted}`{suggest(wanted, names)}", expr.target.span
        )
    key = translate(expr.index, scope)
    if key.type == "list":
        raise error("type", "a key is one value, not a list", expr.index.span)
    return ports, key


def _joined(shapes: Shapes, name: str, ports: Ports, side: str) -> End:
    key, theirs = shapes.value(name), ports.key
    if key.type != theirs.type:
        key, theirs = to_key(key), to_key(theirs)
    rows, their_key = pending.derive(ports.rows, "key", theirs)
    is_band = shapes.keyword("shape") == "band"
    wanted = dict(zip("xy", ports.extent.at(*anchor_shares(side)), strict=True))
    if is_band:
        wanted = dict(zip(("left", "top", "right", "bottom"), ports.extent.sides, strict=True))
    take = {}
    for wish, value in wanted.items():
        rows, take[f"{name}_{wish}"] = pending.derive(rows, wish, value)
    own_key = shapes.column(f"{name}_key", key)
    assert shapes.rows is not None
    on = [*((k, k) for k in shapes.scope.keys if k in ports.keys), (own_key, their_key)]
    joined, taken = shapes.rows.join(rows.named("link_ends"), on, take)
    left, top, right, bottom = taken if is_band else taken * 2
    shapes.advance(joined)
    return End(own_key, side, Extent(left, top, right, bottom))


def _curve(start: Point, end: Point, start_side: str, end_side: str) -> tuple[str, list[Point]]:
    """Leaves and arrives square to the sides; from a centre, it runs across."""
    handles = []
    for (x, y), side, (other_x, other_y) in ((start, start_side, end), (end, end_side, start)):
        across, down = _OUTWARDS.get(side, (0, 0))
        if side == "center":
            handles.append(((x + other_x) / 2, y))
            continue
        distance = call("abs", other_x - x if across else other_y - y)
        if start_side == end_side:
            distance = distance + call("abs", other_y - y if across else other_x - x) * (4 / 3)
        handles.append(
            (x + across * (distance / 2) if across else x, y + down * (distance / 2) if down else y)
        )
    return "C", [*handles, end]


def _band(
    shapes: Shapes, pivot: Pivot, source: End, target: End, bends: bool
) -> tuple[Mark, tuple[Point, ...]]:
    common = pivot.common("band")
    (a, d), (b, c) = _mouth(shapes, source, target), _mouth(shapes, target, source)
    there = _curve(a, b, source.side, target.side) if bends else ("L", [b])
    back = _curve(c, d, target.side, source.side) if bends else ("L", [d])
    outline = computed_outline([("M", [a]), there, ("L", [c]), back, ("Z", [])])
    return Path(outlines=(outline,), **common), (a, b, c, d)


def _mouth(shapes: Shapes, end: End, other: End) -> tuple[Point, Point]:
    """Where a band meets a side. Bands lie along it in the order of their other ends."""
    axis = int(end.upright)
    low, high = end.extent.sides[axis], end.extent.sides[axis + 2]
    if "width" in shapes or "weight" in shapes:
        if shapes.encoded("width"):
            shapes.group("width").natural = lift(20)
        amount = shapes.column("amount", shapes.get("width" if "width" in shapes else "weight"))
        assert shapes.rows is not None
        keys = (*shapes.scope.keys, end.key)
        rows = shapes.rows.sort(other.extent.sides[int(other.upright)])
        rows, passed = rows.window(
            keys, t.Measure(name="passed", reducer="sum", value=amount), None, 0
        )
        rows, total = rows.window(keys, t.Measure(name="total", reducer="sum", value=amount))
        shapes.advance(rows)
        if "width" in shapes:
            high = shapes.column("mouth", (low + high - total) / 2 + passed)
            low = high - amount
        else:
            unit = shapes.column("unit", (high - low) / total)
            low, high = low + (passed - amount) * unit, low + passed * unit
    x, y = end.point
    return ((x, low), (x, high)) if end.upright else ((low, y), (high, y))
