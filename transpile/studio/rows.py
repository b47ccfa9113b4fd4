"""Changes to single cells and rows. Each is read back, and must have changed nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from transpile.core.diagnostics import CompileError, Span
from transpile.core.files import decode, decode_as
from transpile.data.entries import ColumnForm, Entry
from transpile.data.json_splicing import Records
from transpile.data.load import read_raw
from transpile.data.overrides import TYPES, file_setting, is_file_setting
from transpile.data.raw import RawTable, fold
from transpile.data.splicing import Record, encoding_of
from transpile.data.types import Cell
from transpile.data.usage import Usage
from transpile.data.write import texts, to_csv
from transpile.frontends.imports import inline_imports
from transpile.ir.tables import Input
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.paths import resolve
from transpile.spec.printer import print_spec
from transpile.spec.walk import source_tables
from transpile.studio.tables import load_tables, with_table
from transpile.studio.workspace import Draft, Workspace, refusal

_LOST_FROM = {
    b"PK\x03\x04": ("is a workbook", "other sheets, formulas, formats, titles and notes"),
    b"PAR1": ("is a Parquet file", "stated types and order of categories"),
}
_LOST_FROM_JSON = (
    "is not a plain list of rows in JSON",
    "shape, and whatever stands beside the rows",
)
_LOST_FROM_CSV = "formats of numbers and dates, titles, comments and notes"


class RowChange(BaseModel):
    """`set` writes `value` in a cell, and `add` may begin a new last row with it.

    `copy` repeats the row after itself. `in_copy` is the user's leave to change a copy of the file.
    """

    action: Literal["set", "add", "copy", "delete"]
    row: int
    column: str = ""
    value: str = ""
    in_copy: bool = False


@dataclass(frozen=True)
class Changed:
    """With a `question` the draft is as it was, and the change can be made `in_copy`."""

    draft: Draft
    question: str | None = None


def change_row(workspace: Workspace, draft: Draft, name: str, change: RowChange) -> Changed:
    """A cell that does not fit its column is refused, so that the table stays readable."""
    table = load_tables(workspace.spec(draft)).get(name)
    has_cell = change.action in ("set", "add")
    if (
        not table
        or not 0 <= change.row < table.size + (change.action == "add")
        or (has_cell and change.column not in (field.name for field in table.fields))
    ):
        raise refusal("that cell is not in the table any more")
    return _Change(workspace, draft, table, change).made()


@dataclass
class _Change:
    workspace: Workspace
    draft: Draft
    table: Input
    change: RowChange
    obstacle: str = "would be read differently in other cells after this change"

    def made(self) -> Changed:
        is_inline = not isinstance(self.data.source, s.String)
        ways = self._inline() if is_inline else self._spliced()
        if changed := next(filter(self._reads_back, ways), None):
            return Changed(changed)
        copy = None if is_inline else next(filter(self._reads_back, self._copies()), None)
        if copy:
            return Changed(copy) if self.change.in_copy else Changed(self.draft, self._question())
        if self.entry and not self.entry.is_known:
            field = self.table.fields[self.place]
            kind = "duration" if field.duration else field.type.replace("bool", "truth value")
            message = f"`{self.change.value}` is not a {kind}, as the rest of `{field.name}` is"
            raise refusal(message + "; write one as 2024-03-14" * (kind == "date"))
        raise refusal(f"`{self.table.label}` would not read back with just this change")

    @cached_property
    def spec(self) -> s.Spec:
        return self.workspace.spec(self.draft)

    @cached_property
    def data(self) -> s.Data:
        return source_tables(self.spec)[self.table.label]

    @cached_property
    def file(self) -> str:
        assert isinstance(self.data.source, s.String)
        return self.workspace.name_of(resolve(replace(self.spec, redirect=None), self.data.source))

    @cached_property
    def raw(self) -> RawTable:
        return self._raw_of(self.draft)

    @cached_property
    def place(self) -> int:
        return [field.name for field in self.table.fields].index(self.change.column)

    @cached_property
    def entry(self) -> Entry | None:
        if self.change.action in ("copy", "delete"):
            return None
        return self._form(self.place).entry(self.change.value)

    def _form(self, place: int) -> ColumnForm:
        return ColumnForm(self.table, self.raw, place, self.change.row)

    def _raw_of(self, draft: Draft) -> RawTable:
        return read_raw(inline_imports(self.workspace.spec(draft)), self.table.label)

    def _expected(self, place: int, value: Cell) -> list[Cell]:
        cells, row = list(self.table.cells[place]), self.change.row
        old = cells[row : row + 1]
        if self.entry:
            cells[row : row + 1] = [value] if place == self.place else old or [None]
        else:
            cells[row : row + 1] = old * (2 if self.change.action == "copy" else 0)
        return cells

    def _reads_back(self, draft: Draft) -> bool:
        """One cell can change how a whole column is read, as a point does among decimal commas."""
        try:
            after = load_tables(self.workspace.spec(draft))[self.table.label]
        except CompileError:
            return False
        if [f.name for f in after.fields] != [f.name for f in self.table.fields]:
            return not after.size and self.table.size == 1 and self.change.action == "delete"
        value = self.entry.value if self.entry else None
        if self.entry and not self.entry.is_known:
            value = next(iter(after.cells[self.place][self.change.row :]), None)
            if value is None or after.fields[self.place].type != self.table.fields[self.place].type:
                return False
        for place, (old, new) in enumerate(zip(self.table.fields, after.fields, strict=True)):
            cells: list[Cell] = list(after.cells[place])
            if old.type == "text" != new.type:  # The last word among numbers was put right.
                cells = [cell or None for cell in self._raw_of(draft).columns[place].cells]
            if cells != self._expected(place, value):
                return False
        return True

    def _with(self, data: s.Data, file: str | None = None, content: bytes = b"") -> Draft:
        text = self.draft.text if data is self.data else print_spec(with_table(self.spec, data))
        files = {file: self.workspace.keep(content)} if file else {}
        return Draft(text=text, files=self.draft.files | files)

    def _inline(self) -> Iterator[Draft]:
        source, row = self.data.source, self.change.row
        assert isinstance(source, s.ListOf)
        rows = list(source.items)
        old = rows[row] if row < len(rows) else s.Record(())
        assert isinstance(old, s.Record)
        new: list[s.Expr] = [old, s.Record(old.fields)] if self.change.action == "copy" else []
        if self.entry:
            header = self.table.fields[self.place].header
            cells = {cell.name: cell for cell in old.fields}
            cell = cells.get(header, s.Argument(header, s.Nothing()))
            cells[header] = replace(cell, value=self._literal(self.entry))
            new = [replace(old, fields=tuple(cells.values()))]
        rows[row : row + 1] = new
        yield self._with(replace(self.data, source=replace(source, items=tuple(rows))))

    def _literal(self, entry: Entry) -> s.Expr:
        field = self.table.fields[self.place]
        if not entry.is_known or (
            entry.value is not None and (field.type == "date" or field.duration)
        ):
            return s.String(entry.spellings[0])
        return s.Number(entry.value) if isinstance(entry.value, float) else b.lift(entry.value)

    def _spliced(self) -> Iterator[Draft]:
        """If the change takes the last sign of a column's form away, the spec states that form."""
        content = self.workspace.read(self.file, self.draft)
        if content[:4] in _LOST_FROM:
            return
        if not (encoding := self._encoding(content)):
            self.obstacle = "is in an encoding that cannot be written back unchanged"
            return
        rewrite = self._csv_texts if self.raw.dialect else self._json_texts
        for text in rewrite(content.decode(encoding)):
            try:
                changed = text.encode(encoding)
            except UnicodeEncodeError as failure:
                self.obstacle = (
                    f"is in the encoding {encoding}, which has no `{text[failure.start]}`"
                )
                continue
            yield self._with(self.data, self.file, changed)
            for declared in self._declarations(encoding):
                data = replace(self.data, overrides=(*self.data.overrides, *declared))
                yield self._with(data, self.file, changed)

    def _encoding(self, content: bytes) -> str | None:
        named, span = file_setting(self.data, "encoding"), Span(self.file)
        words = set(map(fold, Usage.of(inline_imports(self.spec)).names))
        text = (
            decode_as(content, named, span, span) if named else decode(content, span, None, words)
        )
        return encoding_of(content, text, named, words)

    def _json_texts(self, text: str) -> list[str]:
        row, entry = self.change.row, self.entry
        if not (records := Records.find(text, self.table.size)):
            return []
        if not entry:
            return [records.repeated(row) if self.change.action == "copy" else records.removed(row)]
        header = self.raw.columns[self.place].header
        example = records.example(row, header)
        if entry.is_known and entry.value is None:
            cells = ["null"]
        elif isinstance(entry.value, str):  # No spreadsheet opens it, so it needs no guard.
            cells = [entry.value] * example.startswith("[") + [records.quoted(entry.value)]
        else:
            cells = [records.quoted(c) if example.startswith('"') else c for c in entry.spellings]
        return [records.with_cell(row, header, cell) for cell in cells]

    def _csv_texts(self, text: str) -> list[str]:
        row, size, columns = self.change.row, self.table.size, self.raw.columns
        record = self._record(text, min(row, size - 1))
        if not self.entry:
            return [record.repeated() if self.change.action == "copy" else record.removed()]
        column, spellings = columns[self.place], dict.fromkeys(self.entry.spellings)
        filled = next((i for i, cell in enumerate(column.cells) if cell), size - 1)
        quoted = self._record(text, filled).has_spare_quotes(column.place)
        if row < size:
            return [record.with_cell(column.place, cell, quoted=quoted) for cell in spellings]
        # A last row with a single cell may be taken for a note, unless the others say NA.
        pairs = zip(columns, self.table.fields, strict=True)
        measures = {other.place for other, field in pairs if field.type != "text"}
        places = range(columns[-1].place + 1)
        rows = ([word if place in measures else "" for place in places] for word in ("", "NA"))
        return [
            record.followed_by(column.place, cell, others, quoted=quoted)
            for others in rows
            for cell in spellings
        ]

    def _record(self, text: str, row: int) -> Record:
        """Row -1 is the header of a table without rows."""
        line = self.raw.locate(row).line if row >= 0 else len(text.rstrip().splitlines())
        return Record.find(text, self.raw, line)

    def _declarations(self, encoding: str) -> Iterator[list[s.Property]]:
        stated = {setting.name for setting in self.data.overrides}
        places = [self.place] if self.entry else range(len(self.table.fields))
        forms = {self.table.fields[place].name: self._form(place).declaration() for place in places}
        if not encoding.startswith("utf"):
            forms["encoding"] = s.String(encoding)
        needed = [
            s.Property(name, form) for name, form in forms.items() if form and name not in stated
        ]
        yield from ([setting] for setting in needed)
        if len(needed) > 1:
            yield needed

    @cached_property
    def copy_name(self) -> str:
        return self.workspace.free_name(f"{Path(self.file).stem}-edited.csv", self.draft)

    def _copies(self) -> Iterator[Draft]:
        if self.entry and not self.entry.is_known:
            return
        value = self.entry.value if self.entry else None
        cells = tuple(self._expected(place, value) for place in range(len(self.table.fields)))
        table = self.table.replace(cells=cells, size=len(cells[0]))
        data = replace(self.data, source=s.String(self.copy_name), overrides=self._types_in_csv())
        yield self._with(data, self.copy_name, to_csv(table).encode())

    def _types_in_csv(self) -> tuple[s.Property, ...]:
        """The copy has plain forms, and cannot say that a column of digits is text."""
        stated = {setting.name for setting in self.data.overrides if not is_file_setting(setting)}
        words: dict[str, str] = {kind: word for word, kind in TYPES.items()}
        return tuple(
            s.Property(field.name, s.Name("duration" if field.duration else words[field.type]))
            for field, cells in zip(self.table.fields, self.table.cells, strict=True)
            if field.name in stated
            or (field.type == "text" and all(t[0].isdigit() for t in texts(field, cells) if t))
        )

    def _question(self) -> str:
        start = self.workspace.read(self.file, self.draft)[:4]
        other = _LOST_FROM.get(start, _LOST_FROM_JSON)
        why, lost = (self.obstacle, _LOST_FROM_CSV) if self.raw.dialect else other
        return (
            f"`{self.file}` {why}, so it cannot be edited in place. The chart can read a copy "
            f"instead, `{self.copy_name}`, in UTF-8. That holds this table's values alone, "
            f"without the file's {lost}. `{self.file}` stays as it is."
        )
