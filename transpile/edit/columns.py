"""The columns that a block sees."""

from dataclasses import dataclass, replace

from transpile import api
from transpile.core.diagnostics import CompileError, Report
from transpile.edit.addresses import Target
from transpile.frontends.imports import inline_imports
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.check import nested_items

_YEARS = frozenset(range(1800, 2101))
_FEW_ROWS = 9


@dataclass(frozen=True)
class Column:
    """`repeats` is whether two rows are known to be equal. Years and row numbers are no amounts."""

    name: str
    type: str
    is_amount: bool
    repeats: bool


Tables = dict[str, list[Column]]


def tables_in(spec: s.Spec) -> Tables:
    """After their steps. The marks are left out, so that a fault in one hides no column."""
    try:
        spec = inline_imports(spec)
        lines = (item for item in nested_items(spec.items) if isinstance(item, s.Data | s.Param))
        bare = replace(spec, items=(b.block("chart", *lines),))
        inputs = api.tables(bare).inputs
        view = api.resolve(bare, inputs, Report())
    except CompileError:
        return {}

    cells = {
        (label, field.name): set(column)
        for label, table in inputs.items()
        for field, column in zip(table.fields, table.cells, strict=True)
    }

    def column(label: str, name: str, kind: str) -> Column:
        values = cells.get((label, name), set())
        are_years = bool(values) and values - {None} <= _YEARS
        size = inputs[label].size if label in inputs else 0
        count_rows = size > _FEW_ROWS and values in (set(range(size)), set(range(1, size + 1)))
        is_amount = kind == "number" and not (are_years or count_rows)
        return Column(name, kind, is_amount, 0 < len(values) < size)

    return {
        table.label: [column(table.label, c.name, c.type) for c in table.columns]
        for table in view.tables
    }


def columns_at(tables: Tables, target: Target) -> list[Column]:
    for block in target.lineage():
        if isinstance(source := getattr(block.properties.get("from"), "value", None), s.Name):
            return tables.get(source.name, [])
    return next(iter(tables.values()), [])
