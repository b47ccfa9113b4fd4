"""Tables made of records: JSON, JSON Lines, a caller's rows, and rows written in a spec."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from transpile.core.diagnostics import Report, Span, error
from transpile.core.jsontext import load_json
from transpile.data.dates import read_iso
from transpile.data.raw import RawTable, as_text, check_cells, check_shape, typed_column
from transpile.spec import tree

_MAX_NESTING = 16
_SHAPE = 'a table is a list of rows, such as [{"name": "a", "n": 1}]'


def read_json(text: str, file: str) -> RawTable:
    # Counting is quick, and parsing takes ten times the file's size in memory.
    check_shape(max(text.count("{"), text.count("[")) - 1, 1, Span(file))
    check_cells(text.count(","), Span(file))
    values = load_json(text, file, lines=True)
    rows = _rows_in(values[0]) if len(values) == 1 else values
    if rows is None:
        raise error("data", _SHAPE, Span(file))
    return from_rows(rows, file)


def _rows_in(document: Any) -> list[Any] | None:
    """The rows in a list, under the one key that has any, or in a mapping of equal columns."""
    if isinstance(document, list):
        header = document[0] if document else None
        if isinstance(header, list) and all(isinstance(cell, str) for cell in header):
            return [_headed(header, row) for row in document[1:]]
        return document
    if not isinstance(document, dict):
        return None
    lists = [value for value in document.values() if isinstance(value, list)]
    tables = [value for value in lists if value and isinstance(value[0], dict)]
    if tables:
        return tables[0] if len(tables) == 1 else None
    if len(lists) == len(document) and len(set(map(len, lists))) == 1:
        return [dict(zip(document, row, strict=True)) for row in zip(*lists, strict=True)]
    return None if lists else [document]


def _headed(header: list[str], row: Any) -> Any:
    fits = isinstance(row, list) and len(row) <= len(header)
    return dict(zip(header, row, strict=False)) if fits else row


def from_rows(rows: Sequence[Any], file: str) -> RawTable:
    """Nested objects become columns named `outer.inner`, and lists become their JSON text."""

    def locate(row: int) -> Span:
        return Span(file, path=f"[{row}]")

    check_shape(len(rows), 1, Span(file))
    for i, row in enumerate(rows):
        if not isinstance(row, dict | Mapping):
            raise error("data", f"row {i + 1} is not an object; {_SHAPE}", locate(i))
    if {dict, list} & set(map(type, chain.from_iterable(row.values() for row in rows))):
        rows = [dict(_flattened(row, "", 0)) for row in rows]
    return _table(rows, locate, Span(file))


def _flattened(row: Mapping[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in row.items():
        if isinstance(value, dict) and depth < _MAX_NESTING:
            yield from _flattened(value, f"{prefix}{key}.", depth + 1)
        elif isinstance(value, dict | list):
            yield f"{prefix}{key}", json.dumps(value, ensure_ascii=False, default=str)
        else:
            yield f"{prefix}{key}", value


def _table(rows: Sequence[Any], locate: Callable[[int], Span], span: Span) -> RawTable:
    keys = dict.fromkeys(chain.from_iterable(rows))
    check_shape(len(rows), len(keys), span)
    columns = [typed_column(as_text(key), [row.get(key) for row in rows]) for key in keys]
    return RawTable(columns, len(rows), locate)


def read_inline(source: tree.Expr) -> RawTable:
    """Here, unlike in a file, a number in quotes is text."""
    if not isinstance(source, tree.ListOf):
        message = 'a table is a file name in quotes, rows such as [{name: "a"}], or another table'
        raise error("data", message, source.span)
    report = Report()
    rows = [_record(item, report) for item in source.items]
    report.raise_errors()
    table = _table(rows, lambda row: source.items[row].span, source.span)
    for column in table.columns:
        if {type(row.get(column.header)) for row in rows} <= {str, type(None)}:
            column.kind = "text"
    return table


def _record(item: tree.Expr, report: Report) -> dict[str, object]:
    row: dict[str, object] = {}
    if not isinstance(item, tree.Record):
        report.error("data", 'expected a row, such as {name: "a", n: 1}', item.span)
        return row
    for entry in item.fields:
        if entry.name in row:
            report.error("data", f"this row gives `{entry.name}` twice", entry.span)
        with report.recover():
            row[entry.name or ""] = _literal(entry.value)
    return row


def _literal(value: tree.Expr) -> object:
    match value:
        case tree.Number(plain) | tree.String(plain) | tree.Boolean(plain):
            return plain
        case tree.Nothing():
            return None
        case tree.Unary("-", tree.Number(number)):
            return -number
        case tree.Call("date", (tree.Argument(None, tree.String(text)),)):
            if read_iso(text) is not None:
                return text
    message = 'a cell is a number, text in quotes, a date like "2024-01-31", true, false or none'
    raise error("data", message, value.span)
