"""Lines and areas."""

from typing import Any

from transpile.core.diagnostics import error
from transpile.ir.expr import NO_PAINT, ZERO, Column, Expr
from transpile.ir.marks import Area, Line
from transpile.ir.tables import Measure
from transpile.ir.view import OTHER_AXIS
from transpile.ir.walk import found
from transpile.lower.layout.blocks.extents import ORIGIN, around
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.stacking import category_order, rise_from_zero
from transpile.lower.layout.scaling.domains import is_full_circle
from transpile.lower.program import Keys, sort_key


def line(shapes: Shapes) -> Geometry:
    series, along = _series(shapes), shapes.layer.runs or "x"
    point = at.point(shapes)
    pivot = Pivot(shapes, ORIGIN)
    fields = _fields(shapes, pivot, series, along)
    if fields["paint"].fill != NO_PAINT and not fields["closed"]:
        message = "an open line has no inside; colour it with `stroke`, or use `area`"
        raise error("misplaced", message, shapes.channels["fill"].encoding.span)
    x, y = pivot.local(point)
    return pivot.geometry([Line(x=x, y=y, **fields)], around([(x, y)]), [(x, y)])


def area(shapes: Shapes) -> Geometry:
    series, along = _series(shapes), shapes.layer.runs or "x"
    rising = OTHER_AXIS[along]
    if shapes.rows is not None and shapes.encoded(along):
        at.with_value(shapes, along, shapes.column(along, shapes.value(along)))
    place = at.coordinate(shapes, along)
    solid = False
    if (size := {"x": "width", "y": "height"}.get(rising, "")) in shapes:
        top, base = _spread(shapes, rising, size)
    elif shapes.layer.rises is None:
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
        return pivot.geometry([Line(x=x, y=y, **fields)], around(ends[:1]), ends[:1])
    return pivot.geometry([Area(x=x, y=y, x2=x2, y2=y2, **fields)], around(ends), ends)


def _spread(shapes: Shapes, across: str, size: str) -> Point:
    """The two edges of a violin. On categories, the widest fills its band."""
    if shapes.encoded(across) and shapes.group(across).discrete:
        group = shapes.group(across)
        group.fills_band = True
        if shapes.encoded(size) and group.type == "band":
            shapes.group(size).natural = group.fact("bandwidth")
    middle, half = at.coordinate(shapes, across), shapes.get(size) / 2
    return middle + half, middle - half


def _point(shapes: Shapes, along: str, place: Expr, height: Expr) -> Point:
    first, second = (place, height) if along in ("x", "angle") else (height, place)
    return (
        at.from_polar(at.centre_of(shapes), first, second)
        if at.is_polar(shapes)
        else (first, second)
    )


def _series(shapes: Shapes) -> Keys:
    if shapes.rows is None:
        return ()
    columns = (shapes.column("series", part) for part in shapes.series if found(Column, part))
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
        "curve": shapes.mark.curve or "linear",
        "along": "y" if along == "y" else "x",
        "closed": loops if shapes.mark.closed is None else shapes.mark.closed,
    }


def _first_in_series(shapes: Shapes, series: Keys, value: Expr) -> Expr:
    rows, value = shapes.readable(value)
    key = sort_key(value)
    first = Measure(name="layer", reducer="first", value=key.value)
    rows, column = rows.window((*shapes.scope.keys, *series), first)
    shapes.advance(rows)
    return -column if key.descending else column
