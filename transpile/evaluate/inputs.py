"""The rows of an Input: the embedded ones, or a caller's, converted to the columns' types."""

import math
from collections.abc import Mapping
from datetime import date, timedelta
from functools import partial
from typing import Any

from transpile.core.dates import millis_of, read_date
from transpile.core.diagnostics import Span, error
from transpile.core.durations import read_duration
from transpile.core.numbers import number_text, read_number
from transpile.core.zones import COUNTED, clock_time, is_instant
from transpile.evaluate.rows import Cells, Row, Rows, missing
from transpile.ir.base import ValueType
from transpile.ir.tables import Field, Input

_TRUE_WORDS = ("true", "yes", "1")


def embedded_rows(source: Input) -> Rows:
    def filled(field: Field, cells: Cells) -> Cells:
        blank = missing(field.type)
        return cells if blank is None else [blank if cell is None else cell for cell in cells]

    rows = Rows(source.size)
    for field, cells in zip(source.fields, source.cells, strict=True):
        rows = rows.adding(field.name, partial(filled, field, cells))
    return rows


def given_rows(source: Input, given: Any, span: Span) -> Rows:
    """`given` is a list of rows or a DataFrame."""
    records: list[Row] = given.to_dict("records") if hasattr(given, "to_dict") else list(given)

    def converted(field: Field) -> Cells:
        cells = (record.get(field.header) for record in records)
        return [_read(cell, field) for cell in cells]

    rows = Rows(len(records))
    for field in source.fields:
        if records and not any(field.header in record for record in records):
            message = f"the rows given for `{source.label}` have no column `{field.header}`"
            raise error("missing-column", message, span)
        rows = rows.adding(field.name, partial(converted, field))
    return rows


def _read(cell: Any, field: Field) -> Any:
    if field.duration and isinstance(cell, timedelta):
        return cell / timedelta(milliseconds=1)
    if field.duration and isinstance(cell, str) and ":" in cell:
        return read_duration(cell)
    value = convert(cell, field.type, field.date_format)
    if not field.timezone or value is None:
        return value
    if isinstance(cell, str):
        moves = is_instant(cell, field.date_format)
    elif isinstance(cell, date):
        moves = getattr(cell, "tzinfo", None) is not None
    else:
        moves = field.date_format in (None, *COUNTED)
    return clock_time(value, field.timezone) if moves else value


def tables_by_label(data: Any, first_label: str | None) -> Mapping[str, Any]:
    if isinstance(data, Mapping):
        return data
    return {} if data is None or first_label is None else {first_label: data}


def convert(cell: Any, kind: ValueType, date_format: str | None = None) -> Any:
    if kind == "list":
        return tuple(cell)
    if _is_blank(cell):
        return missing(kind)
    if kind == "text":
        return _text(cell)
    if kind == "bool":
        return cell.strip().lower() in _TRUE_WORDS if isinstance(cell, str) else bool(cell)
    if isinstance(cell, str):
        return read_date(cell, date_format) if kind == "date" else read_number(cell)
    if isinstance(cell, date):
        return millis_of(cell) if kind == "date" else None
    return float(cell) if math.isfinite(cell) else None


def _is_blank(cell: Any) -> bool:
    try:
        return bool(cell is None or cell == "" or cell != cell)
    except TypeError:  # pandas' NA is neither true nor false.
        return True


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return number_text(cell) if isinstance(cell, float) and math.isfinite(cell) else str(cell)
