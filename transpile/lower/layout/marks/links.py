"""Links: lines, curves, bands and pictures between keyed instances."""

from transpile.core.classes import dataclass
from transpile.core.diagnostics import error
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import all_of, call, lift, present
from transpile.ir.expr import Column
from transpile.ir.marks import Mark, Path, Rule
from transpile.lower import pending
from transpile.lower.layout.blocks.extents import ORIGIN, Drawn, around
from transpile.lower.layout.boxes import Extent, Point, Ports
from transpile.lower.layout.marks.geometry import Pivot
from transpile.lower.layout.marks.images import image_between
from transpile.lower.layout.marks.mark import drawn_from
from transpile.lower.layout.marks.outlines import computed_outline
from transpile.lower.layout.marks.positions import anchor_shares
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.rows import select_rows
from transpile.lower.layout.scope import Scope
from transpile.lower.text_forms import to_key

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


def lay_out_link(link: v.Link, scope: Scope) -> Drawn:
    scope, form = select_rows(link, scope), link.shape
    ends = {"source": link.source, "target": link.target}
    ports = {name: _ports(end, scope) for name, end in ends.items()}
    shapes = Shapes(link, "link", scope)
    source, target = (
        _joined(shapes, name, ports[name], end.side, form == "band") for name, end in ends.items()
    )
    assert shapes.rows is not None
    joined = all_of(present(end.extent.left) for end in (source, target))
    shapes.advance(shapes.rows.then(t.Filter(test=joined, unplaced=(source.key, target.key))))
    if form == "picture":
        return drawn_from(shapes, image_between(shapes, source.point, target.point), link.name)
    bends = (link.mark.curve or ("linear" if form == "line" else "bump")) != "linear"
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
    return drawn_from(shapes, pivot.geometry([mark], around(corners), corners), link.name)


def _ports(end: v.LinkEnd, scope: Scope) -> Ports:
    if (ports := scope.find_ports(end.block) if scope.find_ports else None) is None:
        message = f"`{end.block}` is out of reach; move this link into a block that holds both ends"
        raise error("misplaced", message, end.span)
    return ports


def _joined(shapes: Shapes, name: str, ports: Ports, side: str, is_band: bool) -> End:
    key, theirs = shapes.value(name), ports.key
    if key.type != theirs.type:
        key, theirs = to_key(key), to_key(theirs)
    rows, their_key = pending.derive(ports.rows, "key", theirs)
    point = ports.origin if side == "origin" else ports.extent.at(*anchor_shares(side))
    wanted = dict(zip("xy", point, strict=True))
    if is_band and side != "origin":
        wanted = dict(zip(("left", "top", "right", "bottom"), ports.extent.sides, strict=True))
    take = {}
    for preferred, value in wanted.items():
        rows, take[f"{name}_{preferred}"] = pending.derive(rows, preferred, value)
    own_key = shapes.column(f"{name}_key", key)
    assert shapes.rows is not None
    on = [*((k, k) for k in shapes.scope.keys if k in ports.keys), (own_key, their_key)]
    joined, taken = shapes.rows.join(rows.named("link_ends"), on, take)
    left, top, right, bottom = taken if len(taken) == 4 else taken * 2
    shapes.advance(joined)
    return End(own_key, side, Extent(left, top, right, bottom))


def _curve(start: Point, end: Point, start_side: str, end_side: str) -> tuple[str, list[Point]]:
    """Leaves and arrives square to the sides; from a centre or an origin, it runs across."""
    handles = []
    for (x, y), side, (other_x, other_y) in ((start, start_side, end), (end, end_side, start)):
        across, down = _OUTWARDS.get(side, (0, 0))
        if side not in _OUTWARDS:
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
