"""Every file and inline table of a Spec as an `Input`, with the caller's replacements."""

import os
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import field, replace
from functools import partial
from pathlib import Path
from typing import Any, Protocol, cast

from transpile.core.classes import dataclass
from transpile.core.diagnostics import CompileError, Report, Span, error, suggest
from transpile.core.zones import zone_names
from transpile.data.advice import advise
from transpile.data.frames import from_memory, is_columns
from transpile.data.instants import on_the_clock, warn_of_other_days
from transpile.data.made_up import warn_of_made_up
from transpile.data.ordered import in_stated_order
from transpile.data.overrides import ColumnType, Override, file_setting, read_overrides
from transpile.data.raw import RawColumn, RawTable, Wanted, fold
from transpile.data.readers import read_table
from transpile.data.records import read_inline
from transpile.data.roles import by_role
from transpile.data.stated import Stated
from transpile.data.types import Settled, Typer
from transpile.data.usage import Usage, match_headers
from transpile.ir.base import ValueType
from transpile.ir.tables import Field, Input
from transpile.spec.paths import resolve
from transpile.spec.timezone import timezone_of
from transpile.spec.tree import Data, Spec, String
from transpile.spec.walk import source_tables


class Frame(Protocol):
    """A table of pandas, polars or Arrow."""

    @property
    def columns(self) -> Any: ...


Supplied = str | os.PathLike[str] | Sequence[Mapping[str, Any]] | Frame | Mapping[str, Any]
"""A file (`-` is standard input, `book.xlsx#Sheet` one sheet), rows, a frame or columns by name."""


def by_table(data: Any, spec: Spec) -> dict[str | None, Supplied]:
    """The API's `data`, which is one table or several by name, as `load_inputs` takes it."""
    if isinstance(data, Mapping) and not is_columns(data, source_tables(spec)):
        return dict(data.items())
    return {} if data is None else {None: data}


def load_inputs(
    spec: Spec,
    report: Report,
    *,
    supplied: Mapping[str | None, Supplied] | None = None,
    columns: Mapping[str, str] | None = None,
) -> dict[str, Input]:
    """A table that cannot be read is reported and left out.

    `supplied` replaces tables by name; None stands for the first. `columns` feeds columns of the
    spec from differently named ones: in the supplied tables if there are any, else in all,
    or with a key of the form TABLE.COLUMN in that one.
    """
    tables = source_tables(spec)
    replacements = name_supplied(spec, supplied or {}, report)
    loader = _Loader(spec, Usage.of(spec), report)
    with suppress(CompileError):  # Resolving reports it, among whatever else is wrong.
        loader.timezone = timezone_of(spec)
    inputs = {}
    targets = {key: _mapped(key, tables, loader.usage) for key in columns or {}}
    for name, data in tables.items():
        scopes = (None, name) if name in replacements or not replacements else (name,)
        mapping = {
            column: (columns or {})[key]
            for scope in scopes
            for key, (table, column) in targets.items()
            if table == scope
        }
        with report.recover():
            inputs[name] = loader.load(data, replacements.get(name), mapping)
    if len(inputs) == len(tables):
        for key, yours in (columns or {}).items():
            loader.check_mapping(key, *targets[key], yours)
        warn_of_made_up(tables, inputs, replacements, report)
    return inputs


def read_raw(spec: Spec, name: str) -> RawTable:
    """The text of a table's cells, in the rows and columns that `load_inputs` gives it."""
    loader = _Loader(spec, Usage.of(spec), Report())
    names = list(loader.usage.names)
    return _best_reading(loader.read(source_tables(spec)[name], None, names), names)


def _mapped(key: str, tables: Collection[str], usage: Usage) -> tuple[str | None, str]:
    """The table and the column. A column's own name may have a dot in it."""
    table, _, column = key.partition(".")
    return (table, column) if column and table in tables and key not in usage.names else (None, key)


def name_supplied(
    spec: Spec, supplied: Mapping[str | None, Supplied], report: Report
) -> dict[str, Supplied]:
    tables, named = list(source_tables(spec)), {}
    for key, source in supplied.items():
        name = tables[0] if key is None and tables else key
        if name is None:
            report.error("data", "--data has no table to replace in this spec", Span(spec.file))
        elif name not in tables:
            message = f"--data names `{name}`, which is no file or inline table of this spec"
            report.error("data", message + suggest(name, tables), Span(spec.file))
        elif name in named:
            report.error("data", f"--data replaces `{name}` twice", Span(spec.file))
        else:
            named[name] = source
    return named


def split_sheet(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    file, mark, sheet = os.fspath(source).partition(".xlsx#")
    if mark and not os.path.exists(source):
        return Path(f"{file}.xlsx"), sheet
    return Path(source), None


def _best_reading(raw: RawTable, names: Collection[str]) -> RawTable:
    """The first of those that have most of the spec's columns."""
    wanted = set(map(fold, names))

    def hits(table: RawTable) -> int:
        return len(wanted & {fold(column.header) for column in table.columns})

    best = raw
    for read in raw.others:
        with suppress(CompileError):
            best = max(best, read(), key=hits)
    return replace(best, counts_dates=raw.counts_dates)


def _stated_zone(raw: RawTable) -> str | None:
    """Only one that the columns agree on, or the time between two of them would change."""
    zones = {column.zone for column in raw.columns if column.zone}
    return zones.pop() if len(zones) == 1 and zones <= zone_names() else None


@dataclass
class _Loader:
    spec: Spec
    usage: Usage
    report: Report
    timezone: str | None = None
    seen: list[str] = field(default_factory=list)
    fed: set[tuple[str | None, str]] = field(default_factory=set)

    def load(self, data: Data, supplied: Supplied | None, mapping: Mapping[str, str]) -> Input:
        overrides = read_overrides(data, self.report)
        own = {} if supplied is None else self._own_types(data)
        names = [*mapping.values(), *self.usage.names, *own]
        raw = _best_reading(self.read(data, supplied, names), names)
        is_inline = supplied is None and not isinstance(data.source, String)
        if not is_inline:
            headers = match_headers([column.header for column in raw.columns], names)
            for column, header in zip(raw.columns, headers, strict=True):
                column.header = header
        if not raw.columns and not raw.size:
            raw.columns = [RawColumn(name, []) for name in {**own, **overrides}]
        columns = self._named(data, raw, mapping)
        for name in [name for name in overrides if name not in columns]:
            message = f"`{data.name}` has no column `{name}`{suggest(name, columns)}"
            self.report.error("column", message, overrides[name].span)
        table = self._typed(data.name, raw, columns, overrides, own)
        if not is_inline:
            advise(table, raw, self.usage, self.report)
        return in_stated_order(table, columns, raw, self.spec, self.usage, self.report)

    def _typed(
        self,
        label: str,
        raw: RawTable,
        columns: Mapping[str, RawColumn],
        overrides: Mapping[str, Override],
        own: Mapping[str, ColumnType],
    ) -> Input:
        typers = {
            name: Typer(name, column, raw, self.report if name in self.usage.names else Report())
            for name, column in columns.items()
        }
        settled, problems = {}, Report()
        stated = Stated(self.spec, self.usage, raw, columns, self.report)
        for name, typer in typers.items():
            asked = overrides.get(name), own.get(name)
            with problems.recover():
                settled[name] = stated.settle(name, *asked, partial(self._settle, typer, *asked))
        problems.raise_errors()
        settled |= by_role(self.spec, typers, settled, {*overrides, *own, *self.usage.numeric})
        fields, cells = [], []
        zone = self.timezone or _stated_zone(raw)
        for name, typed in settled.items():
            kind: ValueType = "number" if typed.type == "duration" else typed.type
            pattern = typed.date_format
            about = Field(name=name, type=kind, header=columns[name].header, date_format=pattern)
            about = about.replace(duration=typed.type == "duration")
            if kind == "date" and zone not in (None, "UTC"):
                about = about.replace(timezone=zone)
                typed.cells = on_the_clock(about, columns[name].cells, typed.cells)
            elif kind == "date" and not zone and name in self.usage.names:
                warn_of_other_days(name, columns[name].cells, typed.cells, raw, self.report)
            fields.append(about)
            cells.append(typed.cells)
        words = (typers[f.name].blanks for f in fields if f.type != "text")
        return Input(
            label=label,
            fields=tuple(fields),
            size=raw.size,
            cells=tuple(cells),
            blanks=tuple(sorted({word for found in words for word in found})),
        )

    def read(self, data: Data, supplied: Supplied | None, names: list[str]) -> RawTable:
        sheet, encoding = file_setting(data, "sheet"), file_setting(data, "encoding")
        wanted = Wanted(set(map(fold, names)), sheet, data.source.span, encoding)
        if isinstance(supplied, str | os.PathLike):
            path, sheet = split_sheet(supplied)
            wanted = replace(wanted, sheet=sheet or wanted.sheet)
            return read_table(path, wanted, self.report, streams=True)
        if supplied is not None:
            return from_memory(supplied, f"<{data.name}>")
        if isinstance(data.source, String):
            return read_table(resolve(self.spec, data.source), wanted, self.report)
        return read_inline(data.source)

    def _own_types(self, data: Data) -> dict[str, ColumnType]:
        """The types in the spec's own table, which need not exist when another is supplied."""
        with suppress(CompileError):
            own = _Loader(self.spec, self.usage, Report()).load(data, None, {})
            return {
                column.name: "duration" if column.duration else cast(ColumnType, column.type)
                for column, cells in zip(own.fields, own.cells, strict=True)
                if column.type != "list" and any(cell is not None for cell in cells)
            }
        return {}

    def _named(self, data: Data, raw: RawTable, mapping: Mapping[str, str]) -> dict[str, RawColumn]:
        columns: dict[str, RawColumn] = {}
        met: Counter[str] = Counter()
        for column in raw.columns:
            met[column.header] += 1
            if met[column.header] > 1:
                if column.header in (*self.usage.names, *mapping.values()):
                    message = f"`{data.name}` has two columns called `{column.header}`; rename one"
                    raise error("data", message, data.source.span)
                column.header += f" ({met[column.header]})"
            columns[column.header] = column
        fed = {name: columns[yours] for name, yours in mapping.items() if yours in columns}
        self.seen += columns
        self.fed |= {(table, name) for name in fed for table in (None, data.name)}
        spent = {mapping[name] for name in fed} - set(self.usage.names)
        return {name: column for name, column in columns.items() if name not in spent} | fed

    def _settle(
        self, typer: Typer, override: Override | None, own: ColumnType | None, column: RawColumn
    ) -> Settled:
        if column is not typer.column:
            typer = Typer(typer.name, column, typer.table, typer.report)
        if override:
            return typer.declared(override)
        name, usage = typer.name, self.usage
        used_as: ColumnType = "number" if name in usage.numeric else "text"
        try:
            return typer.inferred(
                own, "date" if name in usage.temporal else used_as, timed=name in usage.names
            )
        except CompileError:
            if name in usage.names:
                raise
            return typer.as_text()  # A column that the spec never reads can do no harm.

    def check_mapping(self, key: str, table: str | None, name: str, yours: str) -> None:
        span = Span(self.spec.file)
        if (table, name) not in self.fed:
            message = f"--map {key}={yours}: there is no column `{yours}`"
            hint = f" in `{table}`" if table and yours in self.seen else suggest(yours, self.seen)
            self.report.error("map", message + hint, span)
        elif name not in self.usage.names:
            message = f"--map {key}={yours}: the spec uses no column `{name}`"
            self.report.error("map", message + suggest(name, self.usage.names), span)
