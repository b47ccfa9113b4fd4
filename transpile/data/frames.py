"""Tables that a caller holds in memory. Their libraries are known by their looks, not imported."""

import os
from collections.abc import Collection, Iterable, Mapping, Sized
from typing import Any

from transpile.core.diagnostics import Span, error
from transpile.data.arrow import arrow_columns
from transpile.data.raw import RawColumn, RawTable, check_shape
from transpile.data.records import from_document, from_rows
from transpile.data.shapes import header_of
from transpile.data.values import column_of, whole_columns


def is_columns(data: Mapping[Any, Any], tables: Collection[str]) -> bool:
    """Whether a mapping holds one table's columns, and not tables by name."""
    if not all(map(_is_sequence, data.values())):
        return False
    cells = (column.values() if isinstance(column, Mapping) else column for column in data.values())
    firsts = [next(iter(column)) for column in cells if len(column)]
    if data and not firsts:
        return not any(key is None or key in tables for key in data)
    is_row = (isinstance(first, Mapping) or _is_sequence(first) for first in firsts)
    return not all(is_row)


def _is_sequence(value: object) -> bool:
    is_whole = isinstance(value, str | bytes | os.PathLike) or hasattr(type(value), "columns")
    return isinstance(value, Sized) and hasattr(value, "__iter__") and not is_whole


def from_memory(data: Any, label: str) -> RawTable:
    span, kind = Span(label), type(data)
    if hasattr(kind, "collect"):
        data = data.collect()
    elif hasattr(kind, "to_frame"):
        data = data.to_frame()
    if hasattr(type(data), "shape") and hasattr(type(data), "columns"):
        check_shape(data.shape[0], data.shape[1], span)
        columns = _frame_columns(data, span)
    elif isinstance(data, Mapping):
        if all(isinstance(column, Mapping) for column in data.values()):
            return from_document(dict(data), label)
        columns = _mapped_columns(data, span)
    elif isinstance(data, Iterable) and not isinstance(data, bytes):
        return from_rows([row._asdict() if hasattr(row, "_asdict") else row for row in data], label)
    else:
        message = f"`data` is a file, rows, a data frame or columns by name, not {kind.__name__}"
        raise error("data", message, span)
    size = len(columns[0].cells) if columns else 0
    return RawTable(columns, size, lambda row: Span(label, path=f"[{row}]"))


def _frame_columns(frame: Any, span: Span) -> list[RawColumn]:
    if hasattr(type(frame), "column_names"):
        return arrow_columns(frame, span)
    if hasattr(type(frame), "get_columns"):
        named = [(series.name, series) for series in frame.get_columns()]
    else:
        named = [(header_of(name), series) for name, series in frame.items()]
        named = _index_levels(frame.index, {name for name, _ in named}) + named
    return [column for name, series in named for column in _series(name, series, span)]


def _index_levels(index: Any, taken: set[str]) -> list[tuple[str, Any]]:
    """As `reset_index` names them. An index that only numbers the rows is left out."""
    if index.names == [None] and index.dtype.kind == "i":
        return []
    names = [
        header_of(name) or ("index" if index.nlevels == 1 else f"level_{i}")
        for i, name in enumerate(index.names)
    ]
    return [(name, index.get_level_values(i)) for i, name in enumerate(names) if name not in taken]


def _mapped_columns(data: Mapping[Any, Any], span: Span) -> list[RawColumn]:
    columns: list[RawColumn] = []
    for key, values in data.items():
        name = header_of(key)
        if not _is_sequence(values):
            raise error("data", f"the column `{name}` is not a list of cells", span)
        check_shape(len(values), len(data), span)
        if columns and len(values) != len(columns[0].cells):
            first = f"`{columns[0].header}` has {len(columns[0].cells)}"
            raise error("data", f"the column `{name}` has {len(values)} cells, but {first}", span)
        is_typed = hasattr(values, "dtype")
        columns += _series(name, values, span) if is_typed else [column_of(name, list(values))]
    return columns


def _series(name: str, series: Any, span: Span) -> list[RawColumn]:
    dtype = series.dtype
    is_ordered = getattr(dtype, "ordered", False) or type(dtype).__name__ == "Enum"
    is_narrow = str(dtype).lower() == "float32"  # Iterating would widen 0.1 to 0.10000000149.
    values = list(series.to_numpy() if is_narrow and hasattr(series, "to_numpy") else series)
    if str(dtype).startswith(("List", "Array")):
        values = series.to_list()
    return whole_columns(name, values, span, list(dtype.categories) if is_ordered else ())
