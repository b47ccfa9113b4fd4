"""The rows that a chart shows, in the units of its data: totals where it aggregates, else cells."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from transpile.data.write import texts
from transpile.evaluate import Evaluator
from transpile.evaluate.rows import Rows
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import Column
from transpile.ir.nodes import Chart
from transpile.ir.walk import all_nodes, descendants, found

Row = tuple[str, ...]

_KEEP_ROWS = (t.Derive, t.Sort, t.Enumerate, t.Window, t.Join, t.Stack)


@dataclass(frozen=True)
class Shown:
    """The first `keys` of the columns say which row it is; the rest are its values."""

    label: str
    is_total: bool
    columns: Row
    keys: int
    rows: list[Row]


def shown_rows(chart: Chart, view: v.View, most: int) -> list[Shown]:
    """Tables of more than `most` rows are left out."""
    tables = {d.name: d for d in chart.definitions if isinstance(d, t.Table)}
    evaluator, reducers = Evaluator(chart), _reducers(view)
    cells: dict[t.Input, list[Rows]] = {}
    totals: dict[tuple[t.Input, t.Aggregate], list[Rows]] = {}
    drawn = (node.table for node in all_nodes(chart.children) if node.role == "data")
    for name in dict.fromkeys(filter(None, drawn)):
        lineage = _lineage(tables, name)
        if not isinstance(source := lineage[0].source, t.Input):
            continue
        rows = evaluator.stages(lineage[0].name)[0]
        for step, after in _steps(lineage, evaluator):
            if isinstance(step, t.Filter | t.Limit):
                rows = after
            elif isinstance(step, t.Aggregate) and not step.measures:  # It only lists the copies.
                break
            elif isinstance(step, t.Aggregate) and _is_written(step, reducers):
                totals.setdefault((source, step), []).append(after)
                break
            elif not isinstance(step, _KEEP_ROWS):
                cells.setdefault(source, []).append(rows)
                break
        else:
            cells.setdefault(source, []).append(rows)
    totalled = {source for source, _ in totals}
    for table in tables.values():  # Those that are only looked up, or reduced to one number.
        if isinstance(table.source, t.Input) and table.source not in totalled:
            cells.setdefault(table.source, evaluator.stages(table.name)[:1])
    along = _along(view)
    shown = [
        _of_cells(source, parts, along) for source, parts in cells.items() if _fit(parts, most)
    ]
    return shown + [_of_totals(*key, parts) for key, parts in totals.items() if _fit(parts, most)]


def _fit(parts: Sequence[Rows], most: int) -> bool:
    return all(part.size <= most for part in parts)


def _lineage(tables: dict[str, t.Table], name: str) -> list[t.Table]:
    source = tables[name].source
    return [*(_lineage(tables, source.table) if isinstance(source, t.From) else ()), tables[name]]


def _steps(lineage: Iterable[t.Table], evaluator: Evaluator) -> Iterator[tuple[t.Step, Rows]]:
    for table in lineage:
        yield from zip(table.steps, evaluator.stages(table.name)[1:], strict=True)


def _reducers(view: v.View) -> set[tuple[str, frozenset[str]]]:
    parts = descendants(view, into_nodes=False)
    return {_reduction(part) for part in parts if isinstance(part, v.Reduce | t.Measure)}


def _reduction(measure: v.Reduce | t.Measure) -> tuple[str, frozenset[str]]:
    columns = found(Column, measure.value) if measure.value else ()
    return measure.reducer, frozenset(column.name for column in columns)


def _is_written(step: t.Aggregate, reducers: set[tuple[str, frozenset[str]]]) -> bool:
    """Layout aggregates too, but in pixels."""
    return all(_reduction(measure) in reducers for measure in step.measures)


def _along(view: v.View) -> set[str]:
    """The columns that lines run along and bars stand on."""
    axes = ((layer, layer.runs or v.OTHER_AXIS.get(layer.rises or "")) for layer in view.layers)
    encodings = (layer.encoding(axis) for layer, axis in axes if axis)
    return {e.field.name for e in encodings if e and isinstance(e.field, Column)}


def _of_cells(source: t.Input, parts: Sequence[Rows], along: set[str]) -> Shown:
    keys = [field for field in source.fields if field.type != "number" or field.name in along]
    values = [field for field in source.fields if field not in keys]
    return _shown(source.label, False, keys, values, parts)


def _of_totals(source: t.Input, step: t.Aggregate, parts: Sequence[Rows]) -> Shown:
    known = {field.name: field for field in source.fields}

    def field(part: Column | t.Measure) -> t.Field:
        own = known.get(part.name)
        plain = t.Field(name=part.name, type=part.type, header=part.name)
        return own if own and own.type == part.type else plain

    keys, values = list(map(field, step.keys)), list(map(field, step.measures))
    return _shown(source.label, True, keys, values, parts)


def _shown(
    label: str, is_total: bool, keys: list[t.Field], values: list[t.Field], parts: Sequence[Rows]
) -> Shown:
    fields, rows = keys + values, Counter[Row]()
    for part in parts:  # Layers may each show some of the rows.
        rows |= Counter(zip(*(_texts(field, part) for field in fields), strict=True))
    headers = tuple(field.header for field in fields)
    return Shown(label, is_total, headers, len(keys), list(rows.elements()))


def _texts(field: t.Field, rows: Rows) -> list[str]:
    cells = rows[field.name]
    if field.type == "number" and not field.duration:  # The last digits of a sum are noise.
        return ["" if cell is None else f"{cell:.13g}" for cell in cells]
    return texts(field, cells)
