"""A draft's tables: pages of rows to show, and changes to single cells and rows."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from transpile import api
from transpile.core.diagnostics import CompileError, Report, Span
from transpile.core.files import decode
from transpile.data.overrides import file_setting, is_file_setting
from transpile.data.raw import fold
from transpile.data.usage import Usage
from transpile.data.write import guard_cell, texts, to_csv
from transpile.frontends.gdsl.expressions import number_in
from transpile.frontends.imports import inline_imports
from transpile.ir.tables import Field, Input
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.paths import resolve
from transpile.spec.printer import print_spec
from transpile.spec.walk import rewrite, source_tables
from transpile.studio.workspace import Draft, Workspace, refusal

PAGE_ROWS = 50


class RowChange(BaseModel):
    """`set` writes `value` in a cell; `copy` repeats the row after itself."""

    action: Literal["set", "copy", "delete"]
    row: int
    column: str = ""
    value: str = ""


def load_tables(spec: s.Spec) -> dict[str, Input]:
    found = api.tables(spec)
    Report(list(found.diagnostics)).raise_errors()
    return dict(found.inputs)


def columns_of(table: Input, spec: s.Spec) -> list[dict[str, Any]]:
    used = Usage.of(inline_imports(spec)).names
    return [{"name": f.name, "type": f.type, "used": f.name in used} for f in table.fields]


def rows_of(table: Input, start: int, count: int) -> list[tuple[str, ...]]:
    pairs = zip(table.fields, table.cells, strict=True)
    return list(zip(*(texts(f, cells[start : start + count]) for f, cells in pairs), strict=True))


def page(spec: s.Spec, name: str | None, start: int) -> dict[str, Any]:
    """Every table's outline, and some rows of the one that is named, or else of the first."""
    tables, sources = load_tables(spec), source_tables(spec)
    shown = tables.get(name or "") or next(iter(tables.values()), None)
    last = max(0, shown.size - 1) // PAGE_ROWS * PAGE_ROWS if shown else 0
    start = max(0, min(start, last)) if shown and shown.label == name else 0
    return {
        "tables": [
            {
                "name": label,
                "file": getattr(sources[label].source, "value", None),
                "size": table.size,
                "columns": columns_of(table, spec),
            }
            for label, table in tables.items()
        ],
        "shown": shown and shown.label,
        "start": start,
        "step": PAGE_ROWS,
        "rows": rows_of(shown, start, PAGE_ROWS) if shown else [],
    }


def with_table(spec: s.Spec, new: s.Data) -> s.Spec:
    old = source_tables(spec)[new.name]
    return rewrite(spec, lambda node: new if node is old else None)


def change_row(workspace: Workspace, draft: Draft, name: str, change: RowChange) -> Draft:
    """A cell that does not fit its column is refused, so that the table stays readable."""
    spec = workspace.spec(draft)
    table = load_tables(spec).get(name)
    field = next((f for f in table.fields if f.name == change.column), None) if table else None
    if not table or not 0 <= change.row < table.size or (change.action == "set" and not field):
        raise refusal("that cell is not in the table any more")
    for changed in _ways(workspace, draft, table, field, change):
        if not field or _reads_back(workspace, changed, table, field, change):
            return changed
    if field:
        raise refusal(f"`{change.value}` is not a {field.type}, as the rest of `{field.name}` is")
    raise refusal(f"the rows of `{name}` cannot be edited here")


def _ways(
    workspace: Workspace, draft: Draft, table: Input, field: Field | None, change: RowChange
) -> Iterator[Draft]:
    """In a plain CSV or TSV only one line changes. Any other file gives way to a new CSV."""
    spec = workspace.spec(draft)
    data = source_tables(spec)[table.label]
    if isinstance(data.source, s.ListOf):
        rows = replace(data.source, items=_changed_records(data.source.items, field, change))
        text = print_spec(with_table(spec, replace(data, source=rows)))
        yield Draft(text=text, files=draft.files)
        return
    assert isinstance(data.source, s.String)
    if field and field.type == "text":
        change = change.model_copy(update={"value": guard_cell(change.value)})
    name = workspace.name_of(resolve(replace(spec, redirect=None), data.source))
    is_text = Path(name).suffix.lower() in (".csv", ".tsv", ".txt")
    # Edited files are saved as UTF-8, which a spec's `encoding` would no longer describe.
    is_text = is_text and not file_setting(data, "encoding")
    if is_text and (content := _changed_lines(workspace.read(name, draft), table, change)):
        yield Draft(text=draft.text, files={**draft.files, name: workspace.keep(content)})
    if content := _changed_lines(to_csv(table).encode(), table, change):
        name = workspace.free_name(f"{Path(name).stem}-edited.csv", draft)
        data = replace(data, source=s.String(name), overrides=_types_in_csv(data, table))
        files = {**draft.files, name: workspace.keep(content)}
        yield Draft(text=print_spec(with_table(spec, data)), files=files)


def _types_in_csv(data: s.Data, table: Input) -> tuple[s.Property, ...]:
    """Unlike JSON or a workbook, a CSV cannot say that a column of digits is text."""
    declared = {setting.name: setting for setting in data.overrides if not is_file_setting(setting)}
    for field, cells in zip(table.fields, table.cells, strict=True):
        if field.type == "text" and all(str(cell)[0].isdigit() for cell in cells if cell):
            declared.setdefault(field.name, s.Property(field.name, s.Name("text")))
    return tuple(declared.values())


def _reads_back(
    workspace: Workspace, draft: Draft, before: Input, field: Field, change: RowChange
) -> bool:
    """One cell can change how a whole column is read, as a point does among decimal commas."""
    if field.type == "text" or not change.value.strip():
        return True
    try:
        after = load_tables(workspace.spec(draft))[before.label]
    except CompileError:
        return False
    place = before.fields.index(field)
    expected, cell = list(before.cells[place]), after.cells[place][change.row]
    number = number_in(change.value.strip()) if field.type == "number" else None
    expected[change.row] = cell if number is None else number
    is_same_type = after.fields[place].type == field.type
    return cell is not None and is_same_type and list(after.cells[place]) == expected


def _changed_records(
    rows: tuple[s.Expr, ...], field: Field | None, change: RowChange
) -> tuple[s.Expr, ...]:
    row = rows[change.row]
    assert isinstance(row, s.Record)
    new: list[s.Expr] = [row, s.Record(row.fields)] if change.action == "copy" else []
    if field and change.action == "set":
        cells = {cell.name: cell for cell in row.fields}
        old = cells.get(field.header, s.Argument(field.header, s.Nothing()))
        cells[field.header] = replace(old, value=_literal(change.value, field))
        new = [replace(row, fields=tuple(cells.values()))]
    return (*rows[: change.row], *new, *rows[change.row + 1 :])


def _literal(text: str, field: Field) -> s.Expr:
    if field.type == "number" and (number := number_in(text.strip())) is not None:
        return s.Number(number)
    if field.type == "bool" and text.strip() in ("true", "false"):
        return s.Boolean(text.strip() == "true")
    return b.lift(text or None)


def _changed_lines(content: bytes, table: Input, change: RowChange) -> bytes | None:
    """None unless the file is a line of headers and then the table's rows, and no more."""
    lines = io.StringIO(decode(content, Span(table.label)), newline="").readlines()
    headers = [fold(field.header) for field in table.fields]
    for delimiter in ",\t;|":
        records = _records(lines, delimiter)
        if len(records) == table.size + 1 and list(map(fold, records[0][0])) == headers:
            break
    else:
        return None
    if any(
        label is not None and not cells[0]
        for (cells, _, _), label in zip(records[1:], table.cells[0], strict=True)
    ):
        return None  # An empty cell stands for the label above it, so one line affects others.
    cells, first, stop = records[change.row + 1]
    if change.action == "set":
        cells += [""] * (len(headers) - len(cells))
        cells[[field.name for field in table.fields].index(change.column)] = change.value
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\r\n")
    writer.writerow(cells)
    line = out.getvalue()[:-2] + ("\r\n" if lines[0].endswith("\r\n") else "\n")
    lines[first:stop] = [line] * {"set": 1, "copy": 2, "delete": 0}[change.action]
    return "".join(lines).encode("utf-8-sig" if content.startswith(b"\xef\xbb\xbf") else "utf-8")


def _records(lines: list[str], delimiter: str) -> list[tuple[list[str], int, int]]:
    """Each record that is not blank, with the lines that it takes."""
    reader, records, first = csv.reader(lines, delimiter=delimiter), [], 0
    try:
        for cells in reader:
            records += [(cells, first, reader.line_num)] if cells else []
            first = reader.line_num
    except csv.Error:
        return []
    return records
