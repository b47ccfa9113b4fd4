"""The geometry of what a block drew, as expressions: for layouts, constraints and links."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import field, replace
from functools import cache

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span
from transpile.ir.build import call, difference, items, number_of, times
from transpile.ir.expr import ONE, ZERO, Column, Expr
from transpile.ir.nodes import IDENTITY, Group, Node, Transform
from transpile.ir.tables import Derive, Filter, Measure
from transpile.ir.view import Reduce
from transpile.ir.walk import found
from transpile.lower import pending
from transpile.lower.layout.boxes import Extent, Label, Point, Ports
from transpile.lower.layout.copies import name_value, once_per_copy, varies
from transpile.lower.layout.scope import Scope
from transpile.lower.pending import Outer, outer
from transpile.lower.program import Rows

ORIGIN: Point = (ZERO, ZERO)
_FAR = 1e6


@dataclass(frozen=True)
class Vertices:
    """Points of an outline, for each of `rows`, or for each copy if there are none."""

    rows: Rows | None
    points: tuple[Point, ...]


@dataclass(frozen=True)
class Drawn:
    """Geometry is worked out on demand. `pinned` are the axes that a channel has settled.

    `parts` are the named blocks within, of which there is one to each copy of the whole.
    """

    nodes: tuple[Node, ...] = ()
    extent: Callable[[], Extent | None] = lambda: None
    vertices: Callable[[], list[Vertices]] = list
    ports: Mapping[str, Callable[[], Ports]] = field(default_factory=dict)
    parts: Mapping[str, Callable[[], "Drawn"]] = field(default_factory=dict)
    origin: Point = ORIGIN
    rotate: Expr = ZERO
    pinned: frozenset[str] = frozenset()
    labels: Callable[[], list[Label]] = list


def around(points: Sequence[Point]) -> Extent:
    xs, ys = zip(*points, strict=True)
    return Extent(call("min", *xs), call("min", *ys), call("max", *xs), call("max", *ys))


def moved_point(point: Point, transform: Transform) -> Point:
    x, y = times(point[0], transform.scale_x), times(point[1], transform.scale_y)
    if transform.rotate != ZERO:
        cos, sin = (call(f, call("radians", transform.rotate)) for f in ("cos", "sin"))
        x, y = times(x, cos) - times(y, sin), times(x, sin) + times(y, cos)
    return transform.x + x, transform.y + y


def moved_extent(extent: Extent, transform: Transform) -> Extent:
    if transform.replace(x=ZERO, y=ZERO) == IDENTITY:
        left, top = moved_point((extent.left, extent.top), transform)
        right, bottom = moved_point((extent.right, extent.bottom), transform)
        return Extent(left, top, right, bottom, extent.sure)
    x, y = moved_point(extent.at(0.5, 0.5), transform)
    across = times(extent.width / 2, call("abs", transform.scale_x))
    down = times(extent.height / 2, call("abs", transform.scale_y))
    if transform.rotate != ZERO:
        cos, sin = (call("abs", call(f, call("radians", transform.rotate))) for f in ("cos", "sin"))
        across, down = times(across, cos) + times(down, sin), times(across, sin) + times(down, cos)
    return Extent(x - across, y - down, x + across, y + down, extent.sure)


def ports_under(ports: Ports, transform: Transform) -> Ports:
    extent, origin = moved_extent(ports.extent, transform), moved_point(ports.origin, transform)
    return replace(ports, extent=extent, origin=origin)


def label_under(label: Label, transform: Transform) -> Label:
    anchor, extent = moved_point(label.anchor, transform), moved_extent(label.extent, transform)
    return replace(label, anchor=anchor, extent=extent)


def named_extent(scope: Scope, extent: Extent) -> Extent:
    preferences = ("left", "top", "right", "bottom")
    left, top, right, bottom = (
        name_value(scope, preferred, side)
        for preferred, side in zip(preferences, extent.sides, strict=True)
    )
    return Extent(left, top, right, bottom, extent.sure)


def union(scope: Scope, extents: Iterable[Extent | None]) -> Extent | None:
    known = [extent for extent in extents if extent is not None]
    if len(known) < 2:
        return known[0] if known else None

    def side(place: int) -> Expr:
        beyond = _FAR if place < 2 else -_FAR
        parts = (
            e.sides[place] if e.sure else call("coalesce", e.sides[place], beyond) for e in known
        )
        return call("min" if place < 2 else "max", *parts)

    return named_extent(
        scope, Extent(side(0), side(1), side(2), side(3), any(e.sure for e in known))
    )


def is_per_copy(scope: Scope, value: Expr) -> bool:
    own = all(column in scope.keys for column in found(Column, value))
    return own and all(len(part.key_names) <= len(scope.keys) for part in found(Outer, value))


def gathered(scope: Scope, rows: Rows, extent: Extent, preferred: str) -> Extent:
    """The union, in each copy, of an extent that each of `rows` has."""
    keyed = {g.name for g in scope.context.scales.values() if len(g.keys) > len(scope.keys)}
    reductions = {
        place: Reduce(reducer="min" if place < 2 else "max", value=side)
        for place, side in enumerate(extent.sides)
        if not is_per_copy(scope, side) or (keyed and varies(scope, side))
    }
    sides = list(extent.sides)
    if reductions:
        rows, measures = pending.measures_of(rows, list(reductions.values()))
        names = [("left", "top", "right", "bottom")[place] for place in reductions]
        measures = [m.replace(name=name) for m, name in zip(measures, names, strict=True)]
        if scope.keys:
            rows, columns = rows.aggregate(scope.keys, measures)
            results = [outer(rows.named(f"{preferred}_extents"), scope.keys, c) for c in columns]
        else:
            results = [
                scope.program.summary(rows, m.replace(name=f"{preferred}_{m.name}"))
                for m in measures
            ]
        for place, result in zip(reductions, results, strict=True):
            sides[place] = result
    return Extent(sides[0], sides[1], sides[2], sides[3], extent.sure and not reductions)


def together(scope: Scope, parts: Sequence[Drawn]) -> Drawn:
    return Drawn(
        nodes=tuple(node for part in parts for node in part.nodes),
        extent=cache(lambda: union(scope, (part.extent() for part in parts))),
        vertices=lambda: [vertices for part in parts for vertices in part.vertices()],
        ports={name: ports for part in parts for name, ports in part.ports.items()},
        parts={name: inner for part in parts for name, inner in part.parts.items()},
        labels=lambda: [label for part in parts for label in part.labels()],
    )


def under(scope: Scope, drawn: Drawn, transform: Transform) -> Drawn:
    """The geometry as seen from outside a per-copy transform; the nodes stay as they are."""

    def extent() -> Extent | None:
        inner = drawn.extent()
        if inner is not None and number_of(transform.rotate) is None:
            inner = named_extent(scope, inner)
        return inner and moved_extent(inner, transform)

    def vertices() -> list[Vertices]:
        return [
            Vertices(part.rows, tuple(moved_point(point, transform) for point in part.points))
            for part in drawn.vertices()
        ]

    def moved_ports(ports: Callable[[], Ports]) -> Callable[[], Ports]:
        return cache(lambda: ports_under(ports(), transform))

    def moved_part(part: Callable[[], Drawn]) -> Callable[[], Drawn]:
        return cache(lambda: under(scope, part(), transform))

    return replace(
        drawn,
        extent=cache(extent),
        vertices=vertices,
        labels=lambda: [label_under(label, transform) for label in drawn.labels()],
        ports={name: moved_ports(ports) for name, ports in drawn.ports.items()},
        parts={name: moved_part(part) for name, part in drawn.parts.items()},
        origin=moved_point(drawn.origin, transform),
        rotate=drawn.rotate + transform.rotate,
    )


def wrapped(
    scope: Scope, drawn: Drawn, transform: Transform, name: str = "group", span: Span | None = None
) -> Drawn:
    if transform == IDENTITY or not drawn.nodes:
        return drawn
    shell = Group(name=name, keys=scope.keys, transform=transform, span=span or drawn.nodes[0].span)
    group = once_per_copy(scope, shell)[0].replace(children=drawn.nodes)
    return replace(under(scope, drawn, transform), nodes=(group,))


def vertex(scope: Scope, drawn: Drawn, which: str | int) -> Point | None:
    """A point of the outline: an extreme one (the earliest, on a tie), or one by its number."""
    parts = [part for part in drawn.vertices() if part.points]
    which = {"first": 0, "last": -1}.get(str(which), which)
    if not parts:
        return None
    if all(part.rows is None for part in parts):
        points = [point for part in parts for point in part.points]
        if isinstance(which, int):
            return points[which] if -len(points) <= which < len(points) else None
        scores = [_score(which, point) for point in points]
        leads = [number_of(difference(score, scores[0])) for score in scores]
        known = [round(lead, 9) for lead in leads if lead is not None]
        if len(known) == len(points):
            return points[known.index(min(known))]
    return _vertex_from_rows(scope, parts, which)


def _score(which: str, point: Point) -> Expr:
    x, y = point
    return {"left": x, "right": -x, "top": y, "bottom": -y}.get(which) or -(x * x + y * y)


def _vertex_from_rows(scope: Scope, parts: list[Vertices], which: str | int) -> Point:
    program, keys = scope.program, scope.keys
    x, y = (Column(name=program.new_key(preferred)) for preferred in ("vertex_x", "vertex_y"))
    tables = []
    for part in parts:
        rows, number = (part.rows or scope.copies).expand(len(part.points) * ONE, "corner")
        for column, choices in zip((x, y), zip(*part.points, strict=True), strict=True):
            rows, value = pending.resolve(rows, call("pick", items(choices), number))
            rows = rows.then(Derive(name=column.name, value=value))
        tables.append(rows)
    rows = program.union("vertices", tables, (*keys, x, y)).named("vertices")
    if isinstance(which, str):
        rows = rows.sort(call("round", _score(which, (x, y)) * 1e6))
    else:
        rows, number = rows.enumerate(keys, "number")
        rows, count = rows.window(keys, Measure(name="count", reducer="count"))
        rows = rows.then(Filter(test=call("eq", number, count + which if which < 0 else which)))
    rows, chosen = rows.aggregate(
        keys, [Measure(name=n, reducer="first", value=c) for n, c in (("x", x), ("y", y))]
    )
    return outer(rows, keys, chosen[0]), outer(rows, keys, chosen[1])
