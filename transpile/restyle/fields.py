"""The new rows, and their fields in order of importance."""

import csv
import io
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from transpile.core.diagnostics import CompileError, Report, Span, error, suggest
from transpile.core.files import STDIN
from transpile.data.load import load_inputs, split_sheet
from transpile.data.write import texts
from transpile.ir.tables import Field as TableField
from transpile.ir.tables import Input
from transpile.restyle.columns import Column, label, read_columns
from transpile.restyle.design import WORDS, Design, Slot
from transpile.restyle.edits import chart_of, own
from transpile.spec import build
from transpile.spec import tree as s

_REDUCERS = ("sum", "mean", "median", "min", "max")
_REQUEST = re.compile(rf"(?:({'|'.join(_REDUCERS)})\((.+)\)|(.+?))(?::(category|quantity))?")


@dataclass(frozen=True, eq=False)
class Field:
    """`reducer` says how to combine rows that share a place. `title` is for axes and legends."""

    column: Column
    quantitative: bool
    title: str
    reducer: str | None = None

    @staticmethod
    def of(column: Column) -> "Field":
        return Field(column, column.is_ordered, label(column.name))

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def spelling(self) -> str:
        """As `--fields` takes it."""
        word = f"{self.reducer}({self.name})" if self.reducer else self.name
        return f"{word}:category" if self.column.is_ordered and not self.quantitative else word

    @property
    def is_key(self) -> bool:
        return not self.quantitative or self.column.is_key


@dataclass(frozen=True)
class NewTable:
    """`ranked` tells whether the order of the fields is one of importance."""

    data: s.Data
    fields: tuple[Field, ...]
    ranked: bool
    span: Span
    title: str | None = None
    columns: tuple[str, ...] = ()
    """The names of all its columns, where only some are `fields`."""

    @property
    def size(self) -> int:
        return len(self.fields[0].column.cells)

    def choosing(
        self, requests: Sequence[str]
    ) -> tuple["NewTable", dict[tuple[str | None, str], Field]]:
        """Each is NAME or REDUCER(NAME), may end in `:category` or `:quantity`, and may start with
        `CHANNEL=` or `PART.CHANNEL=`. Returns also the fields of those, by part and channel.
        """
        chosen: dict[str, Field] = {}
        plain: set[str] = set()
        placed: dict[tuple[str | None, str], Field] = {}
        for request in requests:
            place, field = self._placed(request)
            if field.name in plain and not place:
                raise error("restyle", f"--fields names `{field.name}` twice", self.span)
            part, _, channel = place.rpartition(".")
            if (part or None, channel) in placed:
                raise error("restyle", f"--fields fills `{place}` twice", self.span)
            chosen.setdefault(field.name, field)
            if place:
                placed[part or None, channel] = field
            else:
                plain.add(field.name)
        if not chosen:
            return self, {}
        columns = tuple(field.name for field in self.fields)
        table = replace(self, fields=tuple(chosen.values()), columns=columns)
        return replace(table, ranked=True, title=None), placed

    def _placed(self, request: str) -> tuple[str, Field]:
        """A column's own name may have `=` in it."""
        with suppress(CompileError):
            return "", self._field(request)
        place, equals, column = request.partition("=")
        return (place.strip(), self._field(column)) if equals else ("", self._field(request))

    def _field(self, request: str) -> Field:
        known = {field.name: field for field in self.fields}
        if request in known:
            return known[request]
        parts = _REQUEST.fullmatch(request.strip())
        reducer, inner, plain, kind = parts.groups() if parts else (None, "", "", None)
        name = (inner or plain).strip()
        if name not in known:
            raise error("restyle", f"there is no column `{name}`{suggest(name, known)}", self.span)
        field = known[name]
        if (reducer or kind == "quantity") and not field.column.is_ordered:
            raise error("restyle", f"`{name}` holds text, so it cannot be a quantity", self.span)
        quantitative = kind == "quantity" if kind else field.quantitative
        return replace(field, quantitative=quantitative, reducer=reducer)


def split_fields(text: str) -> list[str]:
    """What `--fields` takes is a line of CSV."""
    words = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [word for word in words if word]


def join_fields(words: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(words)
    return line.getvalue()


def from_file(file: str | os.PathLike[str], report: Report) -> NewTable:
    path, sheet = split_sheet(file)
    span = Span("<stdin>" if path == STDIN else str(path))
    name = re.sub(r"\W+", "_", path.stem if path.stem[:1].isalpha() else "rows")
    written = s.String(path.as_posix(), span=span)
    data = s.Data(name, written, build.settings(sheet=sheet) if sheet else (), span=span)
    lasting = path != STDIN and path.is_file()
    probe = data if lasting else replace(data, source=s.ListOf((), span=span))
    spec = s.Spec((s.Block("chart", items=(probe,)),))
    inputs = load_inputs(spec, report, supplied=None if lasting else {None: file})
    report.raise_errors()
    columns = _drawable(inputs[name], span)
    fields = tuple(map(Field.of, columns))
    return NewTable(data if lasting else _inline(name, columns), fields, False, span)


def from_data(data: s.Data, report: Report) -> NewTable:
    """A file as a `data` line reads it. Its steps bear on the fields, and are not passed on."""
    span = Span(getattr(data.source, "value", data.name))
    spec = s.Spec((s.Block("chart", items=(data,)),))
    inputs = load_inputs(spec, report)
    report.raise_errors()
    columns = _drawable(inputs[data.name], span)
    if data.steps:
        after = read_columns(spec, inputs, data.name, data.steps)
        columns = [after[column.name] for column in columns]
    return NewTable(replace(data, steps=()), tuple(map(Field.of, columns)), False, span)


def _drawable(table: Input, span: Span) -> list[Column]:
    pairs = zip(table.fields, table.cells, strict=True)
    columns = [Column(f.name, f.type, cells) for f, cells in pairs if f.type != "list"]
    if not (filled := [column for column in columns if column.present]):
        raise error("restyle", "the table has no rows to draw", span)
    return filled


def from_chart(design: Design, *, summarised: bool) -> NewTable:
    """A field is as important as its best channel. If `summarised`, rows are binned and
    aggregated as the chart's marks do it.
    """
    span = Span(design.spec.file)
    slots = [slot for slot in design.slots if not _is_bin_end(slot, design)]
    if not slots:
        raise error("restyle", "this chart draws no column, so it has no data to give", span)
    steps = list(design.tables[design.base].steps[: design.cut])
    if (test := own(chart_of(design.spec), "where")) is not None:
        steps.append(build.call("where", test.value))
    summary, counted = _summary(design, slots) if summarised else ([], None)
    columns = read_columns(design.spec, design.inputs, design.base, [*steps, *summary])
    fields = [
        Field(columns[slot.name], _is_quantity(slot), _title(slot, design) or label(slot.name))
        for slot in slots
    ]
    if counted:
        fields.insert(sum(slot.rank == 1 for slot in slots), Field.of(columns[counted]))
    if not fields[0].column.cells:
        raise error("restyle", "this chart has no rows to draw", span)
    data = _inline(design.base, [field.column for field in fields])
    return NewTable(data, tuple(fields), True, span, design.chart.title or None)


def _is_quantity(slot: Slot) -> bool:
    return slot.column.is_ordered and (slot.linear or slot.rank == 7)


def _is_bin_end(slot: Slot, design: Design) -> bool:
    ends = (channel.use for channel in slot.channels if channel.use.channel not in WORDS)
    return slot.rank == 1 and all(
        use.channel.endswith("2") and design.is_histogram(use) for use in ends
    )


def _title(slot: Slot, design: Design) -> str | None:
    use = slot.channels[0].use
    if not use.encoded or len(use.columns) > 1:
        return None
    scale = design.scale_of(use)
    title = scale.option(scale.guide, "title")
    return title.value if isinstance(title, s.String) else None


def _summary(design: Design, slots: list[Slot]) -> tuple[list[s.Call], str | None]:
    """The steps, and the name of the count of rows if there is one."""
    bins: dict[str, s.Expr] = {}
    measures: dict[str, s.Expr] = {}
    for slot in slots:
        mention = slot.channels[0].mention
        if all(channel.mention.reducer for channel in slot.channels):
            call = next(
                (e for e in mention.within if getattr(e, "function", "") == mention.reducer), None
            )
            measures[slot.name] = call or build.call("sum", s.Name(slot.name, True))
        elif isinstance(mention.parent, s.Call) and mention.parent.function == "bin":
            bins[slot.name] = mention.parent
    counted = None
    if any(use.encoded and use.value == s.Call("count") for use in design.uses):
        counted = "count" if "count" not in design.columns else "count of rows"
        measures[counted] = s.Call("count")
    if not measures:
        return [], None
    keys = (s.Name(slot.name, True) for slot in slots if slot.name not in measures)
    binning = [build.call("derive", **bins)] if bins else []
    return [*binning, build.call("group", *keys, **measures)], counted


def _inline(name: str, columns: Sequence[Column]) -> s.Data:
    cells: dict[str, Sequence[Any]] = {}
    for column in columns:
        cells[column.name] = column.cells
        if column.type == "date":
            described = TableField(name=column.name, header=column.name, type="date")
            cells[column.name] = [text or None for text in texts(described, column.cells)]
    rows: list[Mapping[str, Any]] = [
        dict(zip(cells, map(_exact, row), strict=True)) for row in zip(*cells.values(), strict=True)
    ]
    # Text that looks like numbers or dates must stay text.
    doubtful = (c for c in columns if c.type == "text" and all(v[:1].isdigit() for v in c.values))
    kinds = tuple(s.Property(column.name, s.Name("text")) for column in doubtful)
    return replace(build.inline_table(name, rows), overrides=kinds)


def _exact(cell: Any) -> Any:
    return s.Number(cell) if isinstance(cell, float) else cell
