"""Lines and areas."""

from typing import Any

from transpile.core.diagnostics import error
from transpile.ir.expr import NO_PAINT, ZERO, Column, Expr, Items
from transpile.ir.marks import Area, Line
from transpile.ir.tables import Measure
from transpile.lower.blocks.extents import ORIGIN, around
from transpile.lower.marks import positions as at
from transpile.lower.marks.shapes import Shapes
from transpile.lower.marks.sketch import Pivot, Sketch
from transpile.lower.marks.stacking import OTHER_AXIS, category_order, rise_from_zero
from transpile.lower.pending import found
from transpile.lower.program import Keys, sort_key
from transpile.lower.reading import values
from transpile.lower.scaling.domains import is_full_circle
from transpile.lower.scope import Point


def line(shapes: Shapes) -> Sketch:
    series, along = _series(shapes), _running_axis(shapes)
    point = at.point(shapes)
    pivot = Pivot(shapes, ORIGIN)
    fields = _fields(shapes, pivot, series, along)
    if fields["paint"].fill != NO_PAINT and not fields["closed"]:
        message = "an open line has no inside; colour it with `stroke`, or use `area`"
        raise error("misplaced", message, shapes.channels["fill"].item.span)
    x, y = pivot.local(point)
    return pivot.sketch([Line(x=x, y=y, **fields)], around([(x, y)]), [(x, y)])


def area(shapes: Shapes) -> Sketch:
    series, along = _series(shapes), _running_axis(shapes)
    rising = OTHER_AXIS[along]
    if along not in shapes or rising not in shapes:
        raise error("arguments", f"an `area` needs `{along}` and `{rising}`", shapes.span)
    if shapes.rows is not None and shapes.encoded(along):
        at.with_value(shapes, along, shapes.column(along, shapes.value(along)))
    place = at.coordinate(shapes, along)
    solid = False
    if f"{rising}2" in shapes or not at.is_measure(shapes, rising):
        top, base = at.coordinate(shapes, rising), at.coordinate(shapes, f"{rising}2")
    else:
        base, top = rise_from_zero(shapes, rising, [shapes.value(along)], series)
        radii = shapes.scope.plot.radii
        solid = base == shapes.group(rising).apply(ZERO) and (not radii or radii[0] == ZERO)
    ends = [
        _point(shapes, along, place, top),
        _point(shapes, along, at.coordinate(shapes, f"{along}2", place), base),
    ]
    pivot = Pivot(shapes, ORIGIN)
    fields = _fields(shapes, pivot, series, along)
    (x, y), (x2, y2) = ends = [pivot.local(end) for end in ends]
    if solid and fields["closed"] and along == "angle":
        return pivot.sketch([Line(x=x, y=y, **fields)], around(ends[:1]), ends[:1])
    return pivot.sketch([Area(x=x, y=y, x2=x2, y2=y2, **fields)], around(ends), ends)


def _point(shapes: Shapes, along: str, place: Expr, height: Expr) -> Point:
    first, second = (place, height) if along in ("x", "angle") else (height, place)
    return (
        at.from_polar(at.centre_of(shapes), first, second)
        if at.is_polar(shapes)
        else (first, second)
    )


def _running_axis(shapes: Shapes) -> str:
    first, second = ("angle", "radius") if at.is_polar(shapes) else ("x", "y")
    if f"{first}2" in shapes or f"{second}2" in shapes:
        return first if f"{second}2" in shapes else second
    downwards = shapes.encoded(second) and not at.is_measure(shapes, second)
    return (
        second
        if downwards and at.is_measure(shapes, first) and shapes.value(first).type == "number"
        else first
    )


def _series(shapes: Shapes) -> Keys:
    parts: list[Expr] = []
    if "series" in shapes:
        given = shapes.value("series")
        parts = list(given.items) if isinstance(given, Items) else [given]
    else:
        for name in ("fill", "stroke", "dash"):
            if shapes.encoded(name):
                parts += [shapes.value(name)] if shapes.group(name).discrete else []
            elif name in shapes:
                parts += [
                    c for c in found(Column, shapes.value(name)) if c.type in ("text", "bool")
                ]
    if shapes.rows is None:
        return ()
    columns = (shapes.column("series", part) for part in parts if found(Column, part))
    return tuple(column for column in dict.fromkeys(columns) if column not in shapes.scope.keys)


def _fields(shapes: Shapes, pivot: Pivot, series: Keys, along: str) -> dict[str, Any]:
    """Also puts the rows in order: by series, then along the line."""
    common = pivot.common()
    discrete = shapes.encoded(along) and shapes.group(along).discrete
    order: list[Expr] = []
    if "order" in shapes:
        order = [shapes.value("order")]
    elif along in shapes:
        order = [shapes.group(along).rank(shapes.value(along)) if discrete else shapes.value(along)]
    layers = category_order(shapes) if series and "series" not in shapes else []
    if "z" in shapes and shapes.rows is not None:
        layers = [_first_in_series(shapes, series, shapes.value("z")), *layers]
    shapes.sort(*layers, *order)
    loops = along == "angle" and discrete and is_full_circle(shapes.group(along))
    return {
        **common,
        "series": series,
        "curve": shapes.keyword("curve"),
        "along": "y" if along == "y" else "x",
        "closed": values.flag(shapes.properties, "closed", loops, shapes.scope),
    }


def _first_in_series(shapes: Shapes, series: Keys, value: Expr) -> Expr:
    rows, value = shapes.readable(value)
    key = sort_key(value)
    first = Measure(name="layer", reducer="first", value=key.value)
    rows, column = rows.window((*shapes.scope.keys, *series), first)
    shapes.advance(rows)
    return -column if key.descending else column
