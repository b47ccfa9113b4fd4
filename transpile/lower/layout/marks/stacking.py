"""Piles values up from zero."""

from collections.abc import Sequence

from transpile.ir import tables as t
from transpile.ir.build import call, number_of, present, when
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.marks import Pile
from transpile.ir.view import COLORS, OTHER_AXIS, Reduce
from transpile.ir.walk import found
from transpile.lower.layout.marks.encodings import spanning
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.program import Keys, Rows

Interval = tuple[Expr, Expr]

_LEAST_DECADES = 0.2


def category_order(shapes: Shapes) -> list[Expr]:
    """What to sort by to have the first colour first."""
    if "stack_order" in shapes:
        return [shapes.value("stack_order")]
    for name in ("fill", "stroke"):
        if shapes.encoded(name) and shapes.group(name).discrete:
            return [shapes.group(name).rank(shapes.value(name))]
    return []


def _pile_order(shapes: Shapes) -> list[Expr]:
    """Categories that have colours pile up in the colours' order, so labels meet their bars."""
    scales = shapes.scope.context.scales.values()
    colors = {g.first.field: g for g in scales if g.channel in COLORS and g.discrete and not g.keys}
    if "order" in shapes:
        if shapes.encoded("fill") and (group := shapes.group("fill")).discrete:
            colors[group.first.field] = group
        value, colored = shapes.value("order"), colors.get(shapes.channels["order"].field)
        return [colored.rank(value) if colored else value]
    if (own := category_order(shapes)) or shapes.mark.kind != "text" or shapes.rows is None:
        return own
    columns = shapes.rows.schema
    return [
        group.rank(field)
        for field, group in colors.items()
        if isinstance(field, Column) and columns.get(field.name) == field.type
    ][:1]


def rise_from_zero(
    shapes: Shapes, name: str, across: Sequence[Expr], series: Keys = ()
) -> Interval:
    """The pixels at which each shape starts and ends. Shapes with equal `across` form a pile."""
    group = shapes.group(name)
    mode = shapes.layer.stack
    value = shapes.value(name)
    if value.type == "date":
        return spanning(shapes, name, group.apply(group.fact("start")), shapes.scaled(name, value))
    start: Expr = ZERO
    if mode:
        _drop_unplaced(shapes, OTHER_AXIS[name])
        start, value = _stack(shapes, name, mode, across, series)
    if mode == "normalize":
        shapes.cover(group, ZERO + 1)
    end = shapes.scaled(name, value)
    if mode == "center":
        shapes.cover(group, start)
    floor = group.fact("start")
    if group.type == "log":
        # A power of ten that lies far enough below the shortest bar for it to be seen.
        shapes.cover(group, call("pow", 10, call("floor", call("log10", value) - _LEAST_DECADES)))
        start = when(call("gt", start, 0), start, floor)
    elif (group.definition.domain or group.definition.zero is not None) and mode != "center":
        # Zero may lie outside the domain; a bar then rises from the nearer end.
        low, high = (call(f, floor, group.fact("end")) for f in ("min", "max"))
        if not _spans_zero(shapes, name):
            start = call("max", low, call("min", start, high))
    return spanning(shapes, name, group.apply(start), end)


def _spans_zero(shapes: Shapes, name: str) -> bool:
    ends = [number_of(end) for end in shapes.group(name).definition.domain or () if end]
    known = [end for end in ends if end is not None]
    return 0 in known or (len(known) > 1 and min(known) < 0 < max(known))


def _stack(shapes: Shapes, name: str, mode: str, across: Sequence[Expr], series: Keys) -> Interval:
    value, field = shapes.value(name), shapes.channels[name].field
    pile = [shapes.column("place", part) for part in across if shapes.rows and _varies(part)]
    keys = tuple(dict.fromkeys((*shapes.scope.keys, *pile)))
    rows = shapes.rows
    alone = rows is None or (rows.unique is not None and rows.unique <= {k.name for k in keys})
    if alone or (shapes.mark.kind == "area" and not series):
        if mode == "center":
            return -value / 2, value / 2
        return ZERO, call("sign", value) if mode == "normalize" else value
    amount = shapes.column("amount", value)
    if series and pile:
        _impute(shapes, series, pile[0], amount)
    by_category = series or "stack_order" in shapes
    shapes.sort(*(category_order(shapes) if by_category else _pile_order(shapes)))
    assert shapes.rows is not None
    rows = shapes.rows
    if mode == "normalize":
        rows, total = rows.window(
            keys, t.Measure(name="total", reducer="sum", value=call("abs", amount))
        )
        rows, amount = rows.derive(
            "share", when(call("gt", total, 0), call("ratio", amount, total), amount)
        )
    start, end = rows.fresh("start"), rows.fresh("end")
    rows = rows.then(step := t.Stack(keys=keys, value=amount, start=start, end=end))
    totals = isinstance(field, Reduce) and field.reducer in ("sum", "count")
    shapes.laid_out[name]["stack"] = Pile(mode=mode, step=step, totals=totals)
    ends: Interval = rows.column(start), rows.column(end)
    if mode == "center":
        rows, total = rows.window(keys, t.Measure(name="total", reducer="sum", value=amount))
        ends = ends[0] - total / 2, ends[1] - total / 2
    shapes.advance(rows)
    return ends


def _drop_unplaced(shapes: Shapes, name: str) -> None:
    """Rows that have no place across the piles would form one that only stretches the domain."""
    if shapes.rows is not None and shapes.encoded(name) and not shapes.group(name).discrete:
        rows, place = shapes.readable(shapes.value(name))
        shapes.advance(rows.then(t.Filter(test=present(place), unplaced=(place,))))


def _varies(value: Expr) -> bool:
    return bool(found(Column, value))


def _impute(shapes: Shapes, series: Keys, along: Column, amount: Column) -> None:
    """New rows take the styling of their series from its first row."""
    before = shapes.rows
    assert before is not None
    keys = shapes.scope.keys
    identity = tuple(dict.fromkeys((*keys, *series)))
    rows: Rows = before.then(t.Impute(keys=keys, series=series, along=along, value=amount))
    styles = [c for name, c in shapes.channels.items() if name not in ("x", "y", "angle", "radius")]
    needed = found(Column, (*(c.value for c in styles), *(value for value, _ in shapes.tips)))
    if lacking := [column for column in needed if column not in (*identity, along, amount)]:
        rows, taken = rows.join(before, [(k, k) for k in identity], {c.name: c for c in lacking})
        for column, first in zip(lacking, taken, strict=True):
            rows = rows.then(t.Derive(name=column.name, value=first))
    shapes.advance(rows)
