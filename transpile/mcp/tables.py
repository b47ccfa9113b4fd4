"""A table in the few words that an agent needs to write a spec for it."""

import json
from collections.abc import Sequence
from itertools import islice
from typing import Any

from transpile import api
from transpile.core.dates import moment
from transpile.core.diagnostics import CompileError
from transpile.spec.spelling import spell_name

_FEW_VALUES = 30
_EXAMPLES = 5
_LONGEST_CELL = 80
_MOST_COLUMNS = 200


def described(file: str) -> str:
    """As JSON. `write` is a column's name as a spec must spell it."""
    found = api.tables("chart { data rows: [] }", data=file)
    if not found.ok:
        raise CompileError(found.diagnostics)
    table = found.inputs["rows"]
    columns = list(islice(zip(table.fields, table.cells, strict=True), _MOST_COLUMNS))
    summary = {
        "rows": table.size,
        "columns": [_column(field.name, field.type, cells) for field, cells in columns],
        "first_rows": [
            [_cell(cells[row], field.type) for field, cells in columns]
            for row in range(min(table.size, _EXAMPLES))
        ],
        "warnings": [warning.message for warning in found.warnings],
    }
    if len(table.fields) > len(columns):
        summary["more_columns"] = len(table.fields) - len(columns)
    return json.dumps(summary, ensure_ascii=False)


def _column(name: str, kind: str, cells: Sequence[Any]) -> dict[str, Any]:
    present = [cell for cell in cells if cell is not None]
    found = {
        "name": name,
        "write": spell_name(name),
        "type": kind,
        "missing": len(cells) - len(present),
    }
    if kind == "list" or not present:
        return found
    values = list(dict.fromkeys(present))
    found["distinct"] = len(values)
    if kind in ("number", "date"):
        return found | {"min": _cell(min(values), kind), "max": _cell(max(values), kind)}
    key, most = ("values", _FEW_VALUES) if len(values) <= _FEW_VALUES else ("examples", _EXAMPLES)
    return found | {key: [_cell(value, kind) for value in values[:most]]}


def _cell(cell: Any, kind: str) -> Any:
    if cell is None or isinstance(cell, bool):
        return cell
    if kind == "date":
        return moment(cell).isoformat().removesuffix("+00:00").removesuffix("T00:00:00")
    if isinstance(cell, int | float):
        return int(cell) if float(cell).is_integer() else cell
    text = str(cell)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
