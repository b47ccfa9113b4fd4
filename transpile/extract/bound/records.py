"""Bound data, as `bound.js` gives it, flattened into records.

A record maps the path of each value to the value: `("data", "share")` for a slice of a pie.
"""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from transpile.data.numbers import PLAIN
from transpile.extract.result import Cell
from transpile.extract.shapes import Shape, Text
from transpile.spec import build
from transpile.spec import tree as s

FieldPath = tuple[str | int, ...]
Record = dict[FieldPath, Cell]

OUTER, CHOSEN, SPAN = "<outer>", "<chosen>", "<span>"
"""Steps of a path: to an ancestor's datum, to the member that a stack's key picks, and to the
difference between the ends of a pair."""
_LAYOUT_NAMES = {"x0": "bin_start", "x1": "bin_end", "length": "count"}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DEEPEST = 5


def _members(value: Any) -> dict[str, Any]:
    return dict(value.get("fields", ())) if isinstance(value, dict) else {}


def _items(value: Any) -> list[Any]:
    return list(value.get("items", ())) if isinstance(value, dict) else []


def scalar(value: Any) -> Cell:
    if isinstance(value, dict):
        known = abs(value.get("date", 1e15)) < 6e13
        return _EPOCH + timedelta(milliseconds=value["date"]) if known else None
    if isinstance(value, bool):
        return str(value).lower()
    return float(value) if isinstance(value, int | float) else value


def _flat(value: Any, path: FieldPath, key: str | None) -> Iterator[tuple[FieldPath, Cell]]:
    if not isinstance(value, dict) or "date" in value:
        yield path, scalar(value)
        return
    if len(path) >= _DEEPEST:
        return
    members, items = _members(value), _items(value)
    for name, member in members.items():
        if name == key and path:
            yield from _flat(member, (*path, CHOSEN), None)
        yield from _flat(member, (*path, name), key if name == "data" else None)
    if "length" in value:
        yield (*path, "length"), float(value["length"])
        for place, item in enumerate(items[: 4 if value["length"] <= 4 else 1]):
            yield from _flat(item, (*path, place), key)
    if len(items) == 2 and all(isinstance(item, int | float) for item in items):
        yield (*path, SPAN), float(f"{items[1] - items[0]:.12g}")


def is_bound(node: Shape | Text) -> bool:
    """To data, as opposed to an axis."""
    return bool(node.datum) and "own" in node.datum


def record_of(datum: Any) -> Record:
    """Of a shape that stands for one row."""
    return _record(datum["own"], datum["outer"]) if datum and "own" in datum else {}


def _record(own: Any, outer: Sequence[Any]) -> Record:
    key = next((str(m["key"]) for m in map(_members, outer) if "key" in m), None)
    record = dict(_flat(own, (), key))
    for level, ancestor in enumerate(outer):
        record.update((p, c) for p, c in _flat(_head(ancestor), (OUTER, level), None))
    return record


def _head(series: Any) -> Any:
    """A series without its points."""
    if not isinstance(series, dict) or "date" in series:
        return series
    plain = [pair for pair in series["fields"] if not _items(pair[1])]
    first = [item for item in _items(series)[:1] if not isinstance(item, dict) or "date" in item]
    return {"fields": plain + [["key", item] for item in first if series["length"] == 2]}


def points_of(datum: Any) -> list[Record]:
    """Of a line or an area: its longest list, with what the series itself says."""
    if not datum or "own" not in datum:
        return []
    own = datum["own"]
    lists = [own, *_members(own).values(), *_items(own)[:2]]
    points = max(map(_items, lists), key=len)
    if len(_items(own)) == 2 and not isinstance(_items(own)[0], dict):
        points = _items(_items(own)[1]) or points
    if not all(point is None or isinstance(point, dict) for point in points):
        points = points if len(points) > 4 else []  # A few plain values are the fields of one row.
    return [_record(point, [own, *datum["outer"]]) for point in points]


def numeric(cell: Cell) -> float | None:
    """A number, also where a CSV reader left it as text; a date as seconds."""
    if isinstance(cell, str):
        if PLAIN.fullmatch(cell.strip()):
            return float(cell)
        from transpile.data.dates import read_iso

        moment = read_iso(cell)
        return None if moment is None else moment / 1000
    return cell.timestamp() if isinstance(cell, datetime) else cell


def numbers(cells: Sequence[Cell]) -> np.ndarray:
    """NaN for what is no number."""
    return np.array(list(map(numeric, cells)), float)


def is_date(cell: Cell) -> bool:
    """Also where a CSV reader left it as text."""
    is_text = isinstance(cell, str) and not PLAIN.fullmatch(cell.strip())
    return isinstance(cell, datetime) or is_text and numeric(cell) is not None


def spelt(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def literal(cell: Cell) -> s.Expr:
    if isinstance(cell, datetime):
        return build.call("date", cell.isoformat()[:19].removesuffix("T00:00:00"))
    return s.Number(cell) if isinstance(cell, float) else build.lift(cell)


def is_of_row(path: FieldPath) -> bool:
    """As opposed to a value deep in the datum, or of the first among several rows."""
    if CHOSEN in path:
        return path.index(CHOSEN) >= len(path) - 2
    if path[:1] == (OUTER,):
        return len(path) == 3 and path[-1] != "index"
    return len(path) <= 2 and not any(isinstance(step, int) for step in path)


def name_of(path: FieldPath, record: Record) -> str | None:
    """The page's own name for a value, if it has one."""
    last = path[-1] if path else 0
    if len(path) == 1 and {("x0",), ("x1",), ("length",)} <= record.keys():
        return _LAYOUT_NAMES.get(str(last))
    is_made = last in (CHOSEN, SPAN, "length") or (last == "key" and path[0] == OUTER)
    return None if is_made or isinstance(last, int) else last


def closeness_to_source(path: FieldPath) -> tuple[bool, bool, bool, bool, int]:
    """For sorting: the page's own fields come before what a layout made of them."""
    last = path[-1] if path else 0
    made = last in (SPAN, "length") or isinstance(last, int)
    is_copy = "data" in path and CHOSEN not in path and path[0] != OUTER and len(path) > 2
    return made, is_copy, "data" not in path, OUTER in path, len(path)
