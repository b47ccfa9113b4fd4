"""Finds the rows in a JSON document, in the shapes that people, pandas and R write."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

from transpile.core.dates import DAY, HOUR, MINUTE, SECOND
from transpile.core.durations import write_duration
from transpile.core.patterns import regex
from transpile.data.raw import RawTable, as_text

Reading = Callable[[], list[Any]]

_WHOLE = regex(r"-?(?:0|[1-9][0-9]{0,14})")
_ISO_DURATION = regex(r"P(-?\d{1,9})DT(\d\d?)H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def readings(document: Any) -> list[Reading]:
    """The ways to see rows in a document, the likeliest first."""
    if isinstance(document, list):
        header = document[0] if document else None
        if isinstance(header, list) and all(isinstance(cell, str) for cell in header):
            return [lambda: [_headed(header, row) for row in document[1:]]]
        return [lambda: document]
    if not isinstance(document, dict):
        return []
    if _is_split(document):
        return [lambda: _split_rows(document)]
    lists = [value for value in document.values() if isinstance(value, list)]
    if tables := [value for value in lists if value and isinstance(value[0], dict)]:
        return [lambda: tables[0]] if len(tables) == 1 else []
    if len(lists) == len(document) and len(set(map(len, lists))) == 1:
        return [lambda: [_headed(list(document), list(row)) for row in zip(*lists, strict=True)]]
    if document and all(isinstance(value, dict) for value in document.values()):
        return _keyed(document)
    return [] if lists else [lambda: [document]]


def _headed(header: list[str], row: Any) -> Any:
    fits = isinstance(row, list) and len(row) <= len(header)
    return dict(zip(header, row, strict=False)) if fits else row


def _is_split(document: dict[str, Any]) -> bool:
    names, rows = document.get("columns"), document.get("data")
    if not isinstance(names, list) or not isinstance(rows, list):
        return False
    return all(isinstance(row, list) for row in rows) and dict not in map(type, names)


def _split_rows(document: dict[str, Any]) -> list[Any]:
    rows = [_headed(list(map(header_of, document["columns"])), row) for row in document["data"]]
    index = document.get("index")
    return _indexed(index, rows) if isinstance(index, list) and len(index) == len(rows) else rows


def header_of(name: Any) -> str:
    """The levels of a header are joined by spaces."""
    levels = name if isinstance(name, list | tuple) else [name]
    return " ".join(filter(None, map(as_text, levels)))


def _keyed(document: dict[Any, dict[Any, Any]]) -> list[Reading]:
    """An object of objects holds columns by row, or rows by column, or is a single nested row."""
    inner = list(dict.fromkeys(chain.from_iterable(document.values())))

    def as_columns() -> list[Any]:
        rows = [{name: cells.get(key) for name, cells in document.items()} for key in inner]
        return _indexed(_labels(inner), rows)

    def as_rows() -> list[Any]:
        return _indexed(_labels(document), list(document.values()))

    if len(inner) * len(document) > 2 * sum(map(len, document.values())):
        return [as_rows, lambda: [document]]  # Columns would have their keys in common.
    is_mixed = any(
        len({isinstance(v, str) for v in d.values() if v}) > 1 for d in document.values()
    )
    by_row = not _numbered(inner) and (_numbered(document) or is_mixed)
    return [*((as_rows, as_columns) if by_row else (as_columns, as_rows)), lambda: [document]]


def _numbered(keys: Iterable[Any]) -> bool:
    return all(_WHOLE.fullmatch(str(key)) for key in keys)


def _labels(keys: Iterable[Any]) -> list[Any]:
    """Keys are in quotes even where they were numbers."""
    return list(map(int, keys)) if _numbered(keys) else list(keys)


def _indexed(index: list[Any], rows: list[Any]) -> list[Any]:
    if index == list(range(len(rows))):
        return rows
    pairs = zip(index, rows, strict=True)
    return [{"index": label, **row} if isinstance(row, dict) else row for label, row in pairs]


def apply_schema(document: Any, table: RawTable) -> None:
    """The types that a Table Schema states, as in pandas' `orient="table"`."""
    schema = document.get("schema") if isinstance(document, dict) else None
    fields = schema.get("fields") if isinstance(schema, dict) else None
    if not isinstance(fields, list):
        return
    stated = {as_text(field.get("name")): field for field in fields if isinstance(field, dict)}
    for column in table.columns:
        match field := stated.get(column.header, {}):
            case {"ordered": True, "constraints": {"enum": list(order)}}:
                column.order = list(map(as_text, order))
            case {"tz": str(zone)}:
                column.zone = zone
        if field:
            column.typed = "column"


def spell_durations(table: RawTable) -> None:
    """pandas writes `P0DT1H30M0S` for 01:30:00."""
    for column in table.columns:
        if _ISO_DURATION.fullmatch(next(filter(None, column.cells), "")):
            column.cells = list(map(_clock, column.cells))


def _clock(text: str) -> str:
    if not (found := _ISO_DURATION.fullmatch(text)):
        return text
    parts = zip(map(float, found.groups()), (DAY, HOUR, MINUTE, SECOND), strict=True)
    return write_duration(sum(count * unit for count, unit in parts))
