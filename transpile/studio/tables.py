"""A draft's tables, as pages of rows to show."""

from typing import Any

from transpile import api
from transpile.core.diagnostics import Report
from transpile.data.usage import Usage
from transpile.data.write import texts
from transpile.frontends.imports import inline_imports
from transpile.ir.tables import Input
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, source_tables

PAGE_ROWS = 50


def load_tables(spec: s.Spec) -> dict[str, Input]:
    found = api.tables(spec)
    Report(list(found.diagnostics)).raise_errors()
    return dict(found.inputs)


def columns_of(table: Input, spec: s.Spec) -> list[dict[str, Any]]:
    used = Usage.of(inline_imports(spec)).names
    return [{"name": f.name, "type": f.type, "used": f.name in used} for f in table.fields]


def rows_of(table: Input, start: int, count: int) -> list[tuple[str, ...]]:
    pairs = zip(table.fields, table.cells, strict=True)
    return list(zip(*(texts(f, cells[start : start + count]) for f, cells in pairs), strict=True))


def page(spec: s.Spec, name: str | None, start: int) -> dict[str, Any]:
    """Every table's outline, and some rows of the one that is named, or else of the first."""
    tables, sources = load_tables(spec), source_tables(spec)
    shown = tables.get(name or "") or next(iter(tables.values()), None)
    last = max(0, shown.size - 1) // PAGE_ROWS * PAGE_ROWS if shown else 0
    start = max(0, min(start, last)) if shown and shown.label == name else 0
    return {
        "tables": [
            {
                "name": label,
                "file": getattr(sources[label].source, "value", None),
                "size": table.size,
                "columns": columns_of(table, spec),
            }
            for label, table in tables.items()
        ],
        "shown": shown and shown.label,
        "start": start,
        "step": PAGE_ROWS,
        "rows": rows_of(shown, start, PAGE_ROWS) if shown else [],
    }


def with_table(spec: s.Spec, new: s.Data) -> s.Spec:
    old = source_tables(spec)[new.name]
    return rewrite(spec, lambda node: new if node is old else None)
