"""Labels that keep apart, and the lines that lead back to their points."""

from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import all_of, call, difference, lift, number_of, present, when
from transpile.ir.expr import ZERO, Call, Column, Expr
from transpile.ir.marks import Paint, Rule
from transpile.ir.nodes import IDENTITY
from transpile.ir.walk import found, mentions
from transpile.lower import pending
from transpile.lower.layout.binding import bind, outer_radius
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.basic import DEFAULT_R
from transpile.lower.layout.marks.paint import paint_of
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.program import Keys

Pair = tuple[Expr, ...]

_WORD_GAP = 4
_HALF_LINE = 6.6
_SHORTEST_LEADER = 8


@dataclass(frozen=True)
class Wish:
    """A label of `size` has those `shares` of itself before its `origin`, ahead of dx and dy."""

    origin: Point
    size: Point
    shares: tuple[float, float]
    leading: Expr

    def middle(self, axis: int) -> Expr:
        return self.origin[axis] + (0.5 - self.shares[axis]) * self.size[axis]


def kept_apart(shapes: Shapes, wish: Wish) -> tuple[Point, Rule]:
    """Each label's new origin, and the leader lines of those that moved far."""
    for name in [n for n in shapes.channels if shapes.encoded(n) and n not in v.POSITIONS]:
        shapes.get(name)  # Legends move the margins, so their domains come from unplaced rows.
    x, y = (shapes.column(f"point_{axis}", wish.origin[i]) for i, axis in enumerate("xy"))
    size = shapes.hold("label_width", wish.size[0]), shapes.hold("label_height", wish.size[1])
    assert shapes.rows is not None
    shapes.advance(shapes.rows.then(t.Filter(test=all_of(map(present, (x, y))), unplaced=(x, y))))
    wish, way = replace(wish, origin=(x, y), size=size), shapes.mark.avoid
    point, round_a_pie = wish.origin, _lie_outside(shapes)
    if round_a_pie:
        (cx, cy), share = at.centre_of(shapes), outer_radius(shapes.scope) / shapes.get("radius")
        point = cx + (x - cx) * share, cy + (y - cy) * share
    if way in ("x", "y"):
        origin = _along(shapes, wish, "xy".index(way))
    elif round_a_pie:
        origin = _down_the_sides(shapes, wish)
    elif _stand_in_a_column(shapes):
        origin = _along(shapes, wish, 1)
    else:
        origin = _scattered(shapes, wish)
    return origin, _leader(shapes, point, wish, replace(wish, origin=origin))


def _lie_outside(shapes: Shapes) -> bool:
    radius = shapes.layer.encoding("radius")
    if radius is None or shapes.encoded("radius") or not mentions(radius.field, v.Whole):
        return False
    return (number_of(bind(radius.field, shapes.scope, lift(100))) or 0) > 100


def _stand_in_a_column(shapes: Shapes) -> bool:
    """As at the ends of lines: `x ~ max(day)`, or `where: day == max(day)`."""
    x, where = shapes.layer.encoding("x"), shapes.layer.where
    if x is None or at.is_polar(shapes):
        return not at.is_polar(shapes)
    ends = ("min", "max", "first", "last")
    if isinstance(x.field, v.Reduce):
        return x.field.reducer in ends
    if not mentions(x.field, Column, v.Reduce):
        return True
    tests = found(Call, where) if where else []
    return any(test.function == "eq" and x.field in test.args for test in tests)


def _along(shapes: Shapes, wish: Wish, along: int) -> Point:
    axis, across = "xy"[along], 1 - along
    sizes = wish.size[0] + _WORD_GAP, wish.size[1] + wish.leading
    place = shapes.column(f"wanted_{axis}", wish.middle(along))
    side = shapes.column("side", difference(wish.middle(across), sizes[across] / 2))
    size, lane = shapes.readable(sizes[along])[1], (side, sizes[across])
    overhang = lift(_HALF_LINE) if along else size
    room = (-overhang, shapes.scope.box[along] + overhang) if shapes.encoded(axis) else ()
    middle = _spread(shapes, shapes.scope.keys, place, size, room, lane)
    moved = shapes.column(axis, middle - (0.5 - wish.shares[along]) * wish.size[along])
    return (wish.origin[0], moved) if along else (moved, wish.origin[1])


def _spread(
    shapes: Shapes, keys: Keys, place: Expr, size: Expr, room: Pair, lane: Pair = ()
) -> Column:
    assert shapes.rows is not None
    name = shapes.rows.fresh("middle")
    step = t.Spread(keys=keys, place=place, size=size, lane=lane, room=room, name=name)
    rows, step = pending.resolve(shapes.rows, step)
    shapes.advance(rows.then(step))
    return Column(name=name)


def _down_the_sides(shapes: Shapes, wish: Wish) -> Point:
    """Labels slide along their circle, and lie wholly outside it."""
    (x, y), (width, height), (cx, cy) = wish.origin, wish.size, at.centre_of(shapes)
    radius = shapes.get("radius")
    side = shapes.column("side", when(call("lt", x, cx - 0.01), -1, 1))
    size = shapes.readable(height + wish.leading)[1]
    room = cy - radius - _HALF_LINE, cy + radius + _HALF_LINE
    middle = _spread(shapes, (*shapes.scope.keys, side), y, size, room)
    reach = call("sqrt", call("max", 0, call("pow", radius, 2) - call("pow", middle - cy, 2)))
    outwards = side * (width + _WORD_GAP) / 2 - (0.5 - wish.shares[0]) * width
    moved = shapes.column("x", cx + side * reach + outwards)
    return moved, middle - (0.5 - wish.shares[1]) * height


def _scattered(shapes: Shapes, wish: Wish) -> Point:
    """A label on its part of a pile has no point to keep off."""
    (x, y), (width, height) = wish.origin, (wish.size[0] + _WORD_GAP, wish.size[1] + 1)
    parts = {
        "x": x,
        "y": y,
        "radius": shapes.get("r", ZERO if shapes.layer.rises else DEFAULT_R),
        "left": wish.middle(0) + shapes.get("dx") - width / 2,
        "top": wish.middle(1) + shapes.get("dy") - height / 2,
        "width": width,
        "height": height,
        "right": shapes.scope.box[0],
        "bottom": shapes.scope.box[1],
    }
    label = tuple(shapes.column(name, value) for name, value in parts.items())
    assert shapes.rows is not None
    rows = shapes.rows.then(t.Filter(test=all_of(map(present, label[2:7])), unplaced=label[2:7]))
    dx, dy = rows.fresh("move_x"), rows.fresh("move_y")
    shapes.advance(rows.then(t.Place(keys=shapes.scope.keys, label=label, x=dx, y=dy)))
    return x + Column(name=dx), y + Column(name=dy)


def _leader(shapes: Shapes, point: Point, wanted: Wish, placed: Wish) -> Rule:
    """To the middle of the label's nearer end, or else straight to its top or bottom."""
    assert shapes.rows is not None
    rows = shapes.rows

    def column(name: str, value: Expr) -> Expr:
        nonlocal rows
        rows, value = pending.resolve(rows, value)
        rows, value = rows.derive(name, value)
        return value

    def length(x: Expr, y: Expr) -> Expr:
        return call("sqrt", call("pow", x, 2) + call("pow", y, 2))

    def nearest(axis: int) -> Expr:
        half = placed.size[axis] / 2 + 2
        return call("max", away[axis] - half, call("min", away[axis] + half, 0))

    away = [
        column(f"away_{axis}", difference(placed.middle(i) + shapes.get(f"d{axis}"), point[i]))
        for i, axis in enumerate("xy")
    ]
    across = column("across", nearest(0))
    down = column("down", when(call("eq", across, 0), nearest(1), away[1]))
    reach = column("reach", length(across, down))
    moves = [difference(a, b) for a, b in zip(placed.origin, wanted.origin, strict=True)]
    far = call("gt", call("max", *(call("abs", move) for move in moves)), _SHORTEST_LEADER)
    gap = shapes.get("r", 2 if at.is_polar(shapes) else DEFAULT_R - 1)
    rows, test = pending.resolve(rows, all_of([far, call("gt", reach, gap + 5)]))
    rows = rows.then(t.Filter(test=test)).named(f"{shapes.name}_leaders")
    ink, start = paint_of(shapes, IDENTITY), call("ratio", gap, reach)
    rule = Rule(
        name=f"{shapes.name}_leader",
        tags=("leader",),
        span=shapes.span,
        paint=Paint(
            stroke=ink.fill, stroke_width=lift(0.75), stroke_opacity=0.6 * ink.fill_opacity
        ),
        x=point[0] + across * start,
        y=point[1] + down * start,
        x2=point[0] + across,
        y2=point[1] + down,
    )
    rows, rule = pending.resolve(rows, rule)
    return rule.replace(table=rows.name)
