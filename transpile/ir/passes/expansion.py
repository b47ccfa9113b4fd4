"""Spells out what only D3 has words for: its margin object, and spreading labels."""

from collections.abc import Iterator

from transpile.ir import tables as t
from transpile.ir.build import call, when
from transpile.ir.expr import Column, Expr
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import retidied


def expanded(chart: Chart) -> Chart:
    return retidied(chart.replace(definitions=tuple(map(_expanded, chart.definitions))))


def _expanded(definition: t.Definition) -> t.Definition:
    if isinstance(definition, t.Margin):
        return t.Value(name=definition.name, value=definition.value, span=definition.span)
    if not isinstance(definition, t.Table):
        return definition
    spelled = (spreading(s) if isinstance(s, t.Spread) else [s] for s in definition.steps)
    return definition.replace(steps=tuple(step for steps in spelled for step in steps))


def spreading(spread: t.Spread) -> Iterator[t.Step]:
    """Halfway between pushing every overlap forwards and pushing it backwards."""
    keys, place, size = spread.keys, spread.place, spread.size

    def column(name: str) -> Column:
        return Column(name=f"{spread.name}_{name}")

    def window(name: str, reducer: str, value: Expr, *ends: int | None) -> t.Window:
        measure = t.Measure(name=column(name).name, reducer="sum", value=value)
        before, after = ends or (None, None)
        return t.Window(
            keys=keys, measures=(measure.replace(reducer=reducer),), before=before, after=after
        )

    if spread.lane:
        side, breadth = spread.lane
        yield t.Sort(by=(t.SortKey(value=side),))
        yield window("reach", "max", side + breadth, None, 0)
        yield window("before", "previous", column("reach"))
        yield window("lane", "sum", when(call("gt", side, column("before")), 1, 0), None, 0)
        keys = (*keys, column("lane"))
    yield t.Sort(by=(t.SortKey(value=place),))
    yield window("filled", "sum", size, None, 0)
    offset = column("filled") - size / 2
    yield window("forwards", "max", place - offset, None, 0)
    yield window("backwards", "min", place - offset, 0, None)
    slack = (column("forwards") + column("backwards")) / 2
    if spread.room:
        yield window("total", "sum", size)
        slack = call("min", call("max", slack, spread.room[0]), spread.room[1] - column("total"))
    yield t.Derive(name=spread.name, value=slack + offset)
