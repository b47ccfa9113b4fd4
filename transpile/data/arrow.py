"""The columns of an Arrow table, with what pandas and polars note about them."""

import json
import re
from datetime import datetime, timedelta
from typing import Any

from transpile.core.diagnostics import Span, error
from transpile.core.patterns import regex
from transpile.data.binary import library
from transpile.data.raw import RawColumn
from transpile.data.values import whole_columns

_UNNAMED_INDEX = regex(r"__index_level_(\d+)__")
_EPOCH = datetime(1970, 1, 1)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WEEKDAYS = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")
_MONTHS_IN = {"Y": 12, "A": 12, "Q": 3, "M": 1}
_SECONDS_IN = {"D": 86_400, "h": 3600, "H": 3600, "min": 60, "T": 60, "s": 1, "S": 1, "ms": 1e-3}


def arrow_columns(table: Any, span: Span) -> list[RawColumn]:
    columns = _counted_index(table, span)
    names = table.column_names
    for field, column in zip(table.schema, table.columns, strict=True):
        name = field.name
        if level := _UNNAMED_INDEX.fullmatch(name):
            is_only = sum(bool(_UNNAMED_INDEX.fullmatch(other)) for other in names) == 1
            name = "index" if is_only and "index" not in names else f"level_{level[1]}"
        elif table.schema.pandas_metadata and name.startswith("('"):
            name = " ".join(filter(None, re.findall(r"'([^']*)'", name)))
        columns += whole_columns(name, _values(field, column, span), span, _order(field, column))
    return columns


def _counted_index(table: Any, span: Span) -> list[RawColumn]:
    """pandas saves an index of evenly spaced numbers, such as years, as a note and no column."""
    for index in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index.get("name") not in (None, *table.column_names):
            labels = range(index["start"], index["stop"], index["step"])
            if len(labels) == table.num_rows:
                return whole_columns(str(index["name"]), labels, span)
    return []


def _order(field: Any, column: Any) -> list[Any]:
    if listed := (field.metadata or {}).get(b"_PL_ENUM_VALUES2"):
        order = []
        while listed:  # Each name follows its length in bytes.
            length, _, listed = listed.partition(b";")
            order.append(listed[: int(length)].decode())
            listed = listed[int(length) :]
        return order
    if not getattr(field.type, "ordered", False):
        return []
    return list(dict.fromkeys(v for chunk in column.chunks for v in chunk.dictionary.to_pylist()))


def _values(field: Any, column: Any, span: Span) -> list[Any]:
    extension, about = _extension(field)
    kind = str(column.type)
    if kind in ("float", "halffloat"):  # By way of text, or 0.1 would become 0.10000000149.
        column = column.cast("float").cast("string").cast("double")
    elif kind.startswith(("timestamp[ns", "duration[ns", "time64[ns")):
        pyarrow = library("pyarrow", "parquet", span)
        zone = getattr(column.type, "tz", None)
        coarser = pyarrow.timestamp("us", zone) if zone else kind.replace("[ns", "[us")
        column = column.cast(coarser, safe=False)
    elif extension.startswith("pandas.") and hasattr(column.type, "storage_type"):
        column = column.cast(column.type.storage_type)
    values: list[Any] = column.to_pylist()
    if extension == "pandas.period":
        return [None if n is None else _period_start(n, about["freq"], span) for n in values]
    if extension == "pandas.interval":
        opens = "[" if about["closed"] in ("left", "both") else "("
        closes = "]" if about["closed"] in ("right", "both") else ")"
        return [ends and f"{opens}{ends['left']}, {ends['right']}{closes}" for ends in values]
    return values


def _extension(field: Any) -> tuple[str, Any]:
    """Arrow knows pandas' types only once pandas has used it; until then they are notes."""
    notes = field.metadata or {}
    name = getattr(field.type, "extension_name", notes.get(b"ARROW:extension:name", b"").decode())
    if not name.startswith("pandas."):
        return name, None
    about = notes.get(b"ARROW:extension:metadata") or field.type.__arrow_ext_serialize__()
    return name, json.loads(about)


def _period_start(count: int, frequency: str, span: Span) -> datetime:
    """A period is counted from 1970. `Q-MAR` is a quarter of a year that ends in March."""
    unit, _, end = frequency.lstrip("0123456789").partition("-")
    if months := _MONTHS_IN.get(unit.removesuffix("E")):
        year, month = divmod(count * months + _MONTHS.index(end or "DEC") - 11, 12)
        return datetime(1970 + year, month + 1, 1)
    if unit == "W":
        return _EPOCH + timedelta(days=count * 7 - 10 + _WEEKDAYS.index(end or "SUN"))
    if unit == "B":
        weeks, day = divmod(count + 3, 5)
        return _EPOCH + timedelta(days=weeks * 7 + day - 3)
    if unit not in _SECONDS_IN:
        raise error("data", f"periods of `{frequency}` cannot be read; save them as dates", span)
    return _EPOCH + timedelta(seconds=count * _SECONDS_IN[unit])
