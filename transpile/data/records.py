"""Tables made of records: JSON, JSON Lines, a caller's rows, and rows written in a spec."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from transpile.core.diagnostics import Report, Span, error
from transpile.core.jsontext import load_json
from transpile.data import shapes
from transpile.data.dates import read_iso
from transpile.data.raw import RawTable, check_cells, check_shape
from transpile.data.values import columns_of_rows
from transpile.spec import tree

_SHAPE = 'a table is a list of rows, such as [{"name": "a", "n": 1}]'


def read_json(text: str, file: str) -> RawTable:
    # Counting is quick, and parsing takes ten times the file's size in memory.
    check_shape(max(text.count("{"), text.count("[")) - 1, 1, Span(file))
    check_cells(text.count(","), Span(file))
    values = load_json(text, file, lines=True)
    table = from_document(values[0], file) if len(values) == 1 else from_rows(values, file)
    table.counts_dates = True
    shapes.spell_durations(table)
    return table


def from_document(document: Any, file: str) -> RawTable:
    readings = shapes.readings(document)
    if not readings:
        raise error("data", _SHAPE, Span(file))
    table = from_rows(readings[0](), file)
    table.others = [partial(_read_as, reading, file) for reading in readings[1:]]
    shapes.apply_schema(document, table)
    return table


def _read_as(reading: shapes.Reading, file: str) -> RawTable:
    return from_rows(reading(), file)


def from_rows(rows: Sequence[Any], file: str) -> RawTable:
    def locate(row: int) -> Span:
        return Span(file, path=f"[{row}]")

    check_shape(len(rows), 1, Span(file))
    for i, row in enumerate(rows):
        if not isinstance(row, dict | Mapping):
            raise error("data", f"row {i + 1} is not an object; {_SHAPE}", locate(i))
    return _table(rows, locate, Span(file))


def _table(rows: Sequence[Any], locate: Callable[[int], Span], span: Span) -> RawTable:
    return RawTable(list(columns_of_rows(rows, span)), len(rows), locate)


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
            column.kind, column.typed = "text", None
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
