"""`data`: inline values, named data sets, files and sequences."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from transpile.core.diagnostics import Report
from transpile.core.durations import read_duration
from transpile.core.jsontext import load_json
from transpile.data.delimited import read_delimited
from transpile.data.load import load_inputs
from transpile.data.numbers import read_number
from transpile.data.raw import Wanted
from transpile.frontends import terms as t
from transpile.frontends.dialects import Document
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.tables import Column, Dataset, Table, Tables, field_name
from transpile.spec import build as b
from transpile.spec import tree as s

_REMOTE = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+:|//")
_DATE_FORMAT = re.compile(r"""(?:date|utc):\s*["']?(.*?)["']?""")
_TYPES = {"number": "number", "boolean": "boolean", "date": "date", "string": "text"}


class Sources:
    """Reads each source once, to learn the types of its columns."""

    def __init__(
        self, document: Document, datasets: JsonNode, tables: Tables, params: dict[str, Term]
    ) -> None:
        self.document, self.datasets, self.tables, self.params = document, datasets, tables, params
        self._known: dict[str, Table] = {}

    def table(self, data: JsonNode) -> Table:
        key = json.dumps(data.value if data else None, sort_keys=True)
        if key not in self._known:
            self._known[key] = self._read(data)
        return self._known[key]

    def _read(self, data: JsonNode) -> Table:
        form = data["format"]
        if form["type"].value == "topojson" or "sphere" in data or "graticule" in data:
            raise data.refusal("maps are not supported")
        if url := data["url"]:
            if _REMOTE.match(url.text()):
                message = "remote URLs are not read; save the file beside the spec and name that"
                raise url.refusal(message)
            if "." in form["property"].text(""):
                raise form["property"].refusal("in a file, the rows must lie under one top key")
            return self._source(url, PurePosixPath(url.text()).stem, s.String(url.text()), form)
        name, values = data["name"].text(""), data["values"]
        if name in self.datasets:
            values = self.datasets.members[name]
        elif name and not values:
            return self._source(data, name, s.ListOf(()), form)
        rows = _records(values, form) if values else [{}]
        # Altair names its data sets by a hash.
        wish = "rows" if not name or re.fullmatch(r"data-[0-9a-f]{32}", name) else name
        table = self._source(data, wish, s.ListOf(tuple(map(_record, rows))), form, _mixed(rows))
        return _sequence(data["sequence"], table) if "sequence" in data else table

    def _source(
        self, at: JsonNode, wish: str, rows: s.Expr, form: JsonNode, texts: tuple[str, ...] = ()
    ) -> Table:
        overrides: dict[str, b.Value] = dict.fromkeys(texts, b.name("text"))
        for name in form["parse"].members:
            if given := form["parse"][name]:
                overrides[field_name(given.made(name))] = _override(given)
        settings = tuple(b.setting(name, value) for name, value in overrides.items())
        data = at.locate(s.Data(self.tables.names.fresh(wish), rows, settings))
        spec = s.Spec((s.Block("chart", items=(data,)),), self.document.file)
        spec = replace(spec, folder=self.document.folder, root=self.document.root)
        # What is wrong with it is reported when the compiler reads it, unless --data replaces it.
        source = Dataset(data, {}, self.params, open=True)
        if (found := load_inputs(spec, Report()).get(data.name)) and found.size:
            for column, cells in zip(found.fields, found.cells, strict=True):
                kind = column.type if any(cell is not None for cell in cells) else "unknown"
                assert kind != "record"
                source.columns[column.name] = Column(kind, None in cells, cells)
            source.open = False
            # Vega-Lite has no durations, so `08:30:00` stays text there.
            for name, known in zip(source.columns, found.cells, strict=True):
                first = next((cell for cell in known if cell is not None), None)
                if isinstance(first, str) and read_duration(first) is not None:
                    overrides[name] = b.name("text")
            typed = tuple(b.setting(name, value) for name, value in overrides.items())
            source.data = replace(data, overrides=typed)
        self.tables.sources.append(source)
        return Table(source, dict.fromkeys(source.columns))


def _override(given: JsonNode) -> s.Expr:
    if found := _DATE_FORMAT.fullmatch(given.text()):
        return b.call("date", found[1])
    return b.name(_TYPES[given.word(_TYPES)])


def _records(values: JsonNode, form: JsonNode) -> list[dict[str, Any]]:
    rows = values.value
    if values.is_text and form["type"].text("json") != "json":
        form.skip("delimiter")
        return _delimited(values)
    if values.is_text:
        rows = load_json(rows, values.span.file)
    for key in filter(None, form["property"].text("").split(".")):
        if not isinstance(rows, dict) or key not in rows:
            raise form["property"].refusal(f"the values have no `{key}`")
        rows = rows[key]
    listed = rows if isinstance(rows, list) else [rows]
    flat = [dict(_flattened(row if isinstance(row, dict) else {"data": row})) for row in listed]
    return _with_owners(flat)


def _with_owners(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An object that only some rows have is 1 in those, so that expressions can test for it."""
    owned = [{key[:at] for key in row for at, c in enumerate(key) if c == "."} for row in rows]
    partial = sorted(set().union(*owned) - set.intersection(*owned)) if rows else []
    flags = [key for key in partial if all(row.get(key) is None for row in rows)]
    pairs = zip(rows, owned, strict=True)
    return [row | {key: 1 for key in flags if key in own} for row, own in pairs]


def _delimited(values: JsonNode) -> list[dict[str, Any]]:
    raw = read_delimited(values.text(), values.span.file, Wanted(), Report())
    columns: dict[str, list[Any]] = {}
    for column in raw.columns:
        numbers = [read_number(cell, ".") for cell in column.cells]
        numeric = numbers.count(None) == list(column.cells).count("")
        columns[column.header] = list(numbers) if numeric else [c or None for c in column.cells]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _flattened(row: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A list becomes the columns `a.0`, `a.1`, … and `a.length`."""
    for key, value in row.items():
        if isinstance(value, list):
            value = {**{str(place): item for place, item in enumerate(value)}, "length": len(value)}
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _record(row: Mapping[str, Any]) -> s.Record:
    def cell(value: Any) -> s.Expr:
        endless = isinstance(value, int | float) and not abs(value) < 1e300
        return t.literal(None if endless else value).expr

    return s.Record(tuple(s.Argument(key, cell(value)) for key, value in row.items()))


def _mixed(rows: list[dict[str, Any]]) -> tuple[str, ...]:
    """Columns with words and other values. They are read as text."""
    kinds: dict[str, set[bool]] = {}
    for row in rows:
        for key, value in row.items():
            if value is not None and not (isinstance(value, str) and read_number(value, ".")):
                kinds.setdefault(key, set()).add(isinstance(value, str))
    return tuple(key for key, found in kinds.items() if len(found) > 1)


def _sequence(part: JsonNode, table: Table) -> Table:
    name = part["as"].text("data")
    start, step, count = sequence_of(part)
    table = table.then(part, "expand", [], {name: count}, {name: Column("number")})
    value = b.plus(start, b.times(table.ref(name), step))
    return table if (start, step) == (0, 1) else table.derive(part, {name: Term(value)})


def sequence_of(part: JsonNode) -> tuple[float, float, int]:
    """Its first value, its step and its length."""
    start, stop = part["start"].number(0), part.need("stop").number()
    step = part["step"].number(1 if stop >= start else -1)
    if abs(step) < 1e-100:
        raise part["step"].refusal("`step` cannot be 0")
    return start, step, max(0, math.ceil((stop - start) / step))
