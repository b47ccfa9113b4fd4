"""Columns from values that have a type of their own, as Python, NumPy and pandas hold them."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import chain
from typing import Any

from transpile.core.diagnostics import Span
from transpile.data.raw import Numeral, RawColumn, as_text, check_shape

_MAX_NESTING = 16
_NUMBERS = {int, float, Decimal}
_PLAIN = {int, float, str, bool, type(None)}


def columns_of_rows(rows: Sequence[Mapping[Any, Any]], span: Span) -> Iterator[RawColumn]:
    """Nested objects become columns named `outer.inner`, and lists become their JSON text."""
    if dict in set(map(type, chain.from_iterable(row.values() for row in rows))):
        rows = [dict(_flattened(row, "", 0)) for row in rows]
    keys = dict.fromkeys(chain.from_iterable(rows))
    check_shape(len(rows), len(keys), span)
    for key in keys:
        yield column_of(as_text(key), [row.get(key) for row in rows])


def whole_columns(
    header: str, values: Sequence[Any], span: Span, order: Iterable[Any] = ()
) -> list[RawColumn]:
    """For a source that types whole columns. One of objects gives a column for each key."""
    if dict in set(map(type, values)):
        rows = [{} if value is None else {header: value} for value in values]
        columns = list(columns_of_rows(rows, span))
    else:
        columns = [column_of(header, values)]
    zones = {_zone(value) for value in values if isinstance(value, datetime)}
    for column in columns:
        column.typed, column.order = "column", [as_text(plain(value)) for value in order]
        column.zone = next(iter(zones)) if len(zones) == 1 else None
    return columns


def column_of(header: str, values: Sequence[Any]) -> RawColumn:
    if not set(map(type, values)) <= _PLAIN:
        values = list(map(plain, values))
    kinds = set(map(type, values)) - {type(None)}
    if kinds and kinds <= _NUMBERS:
        return RawColumn(header, list(map(as_text, values)), "number", "cells")
    cells = list(map(cell_of if kinds & _NUMBERS else as_text, values))
    return RawColumn(header, cells, None, "cells")


def cell_of(value: object) -> str:
    return Numeral(as_text(value)) if type(value) in _NUMBERS else as_text(value)


def plain(value: Any) -> object:
    """The standard library's form of a value, known by its looks so that nothing is imported."""
    kind = type(value).__name__
    if type(value) in _PLAIN:
        return value
    if kind in ("NAType", "NaTType") or (isinstance(value, Decimal) and not value.is_finite()):
        return None
    if kind == "Period":
        return value.start_time
    if kind in ("datetime64", "timedelta64"):
        return value.astype(f"{kind}[ms]").item()
    if kind in ("float16", "float32"):  # By way of text, or 0.1 would become 0.10000000149.
        return float(str(value))
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, dict | list | tuple):
        return json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    if isinstance(value, bytes):
        text = value.decode(errors="replace")
        return text if text.isprintable() and "\ufffd" not in text else f"0x{value.hex()}"
    return value


def _zone(moment: datetime) -> str | None:
    """zoneinfo calls the name `key`, and pytz `zone`."""
    return getattr(moment.tzinfo, "key", None) or getattr(moment.tzinfo, "zone", None)


def _flattened(row: Mapping[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in row.items():
        if isinstance(value, dict) and depth < _MAX_NESTING:
            yield from _flattened(value, f"{prefix}{key}.", depth + 1)
        else:
            yield f"{prefix}{key}", value
