"""Packed circles and placed labels, fixed where the embedded rows put them."""

from collections.abc import Iterator

from transpile.ir import tables as t
from transpile.ir.build import call, items, missing_value
from transpile.ir.expr import Column
from transpile.ir.nodes import Chart
from transpile.ir.passes.builder import Builder


def tables_with(chart: Chart, *kinds: type[t.Step]) -> Iterator[t.Table]:
    for table in chart.definitions:
        if isinstance(table, t.Table) and any(isinstance(step, kinds) for step in table.steps):
            yield table


def freeze_packs(chart: Chart) -> Chart:
    """Each Pack or Place becomes a look-up by row number. Further circles get no place."""
    tables = list(tables_with(chart, t.Pack, t.Place))
    if not tables:
        return chart
    from transpile.evaluate import Evaluator

    builder, evaluator = Builder(chart), Evaluator(chart)
    for table in tables:
        steps: list[t.Step] = []
        for position, step in enumerate(table.steps):
            if not isinstance(step, t.Pack | t.Place):
                steps.append(step)
                continue
            name = builder.names.fresh(f"{table.name}_packed")
            evaluator.define(table.replace(name=name, steps=table.steps[: position + 1]))
            row = builder.column("row")
            steps.append(t.Enumerate(keys=(), name=row.name))
            steps += _look_up(builder, step, row, evaluator.rows(name))
        builder.define(table.replace(steps=tuple(steps)))
    return builder.finish(chart.children)


def _look_up(
    builder: Builder, step: t.Pack | t.Place, row: Column, packed: list[dict[str, float | None]]
) -> Iterator[t.Step]:
    for axis, name in (("x", step.x), ("y", step.y)):
        cells = (cells[name] for cells in packed)
        centres = items(missing_value("number") if c is None else round(c, 3) for c in cells)
        listed = builder.value(f"packed_{axis}", centres)
        value = call("pick", listed, row, kind="number")
        yield t.Derive(
            name=name, value=value if isinstance(step, t.Pack) else call("coalesce", value, 0)
        )
