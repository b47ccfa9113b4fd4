"""Excel workbooks."""

import io
import zipfile
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

from transpile.core.diagnostics import Report, Span, error, suggest
from transpile.core.files import check_size
from transpile.core.patterns import regex
from transpile.data.binary import library, reading
from transpile.data.grid import HEAD_ROWS, Row, filled, from_grid, hits
from transpile.data.merged import unmerge
from transpile.data.raw import (
    MAX_BYTES,
    Numeral,
    RawColumn,
    RawTable,
    Share,
    Wanted,
    check_shape,
    fold,
)
from transpile.data.sheet_notes import read_notes
from transpile.data.values import cell_of

_SAVE = "open the workbook in a spreadsheet, recalculate it and save it"
_PADDED = regex(r"0{2,20}")
_LITERAL = regex(r'"[^"]*"|\\.')


class _Unsaved(str):
    """A formula that no spreadsheet has worked out."""


class _Failed(str):
    """An error value, such as #DIV/0!."""


def read_xlsx(content: bytes, file: str, wanted: Wanted, report: Report) -> RawTable:
    openpyxl = library("openpyxl", "xlsx", wanted.span)
    with reading("an xlsx workbook", file):
        archive = _open_archive(content, file)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheet = _choose_sheet(book, wanted, report)
        notes = read_notes(archive, sheet._worksheet_path)
        rows = list(_sheet_rows(sheet, file, notes.unsaved))
    width = max(map(len, rows[:HEAD_ROWS]), default=0)
    rows = [row + [""] * (width - len(row)) if row else row for row in rows]

    def place(row: int) -> Span:
        return Span(file, row + 1, path=f"sheet {sheet.title}")

    header = unmerge(rows, notes.merged, wanted.names, place, report)
    if rows and _Unsaved in map(type, rows[header]):
        raise error("formula", f"a header is a formula with no saved value; {_SAVE}", place(header))
    table = from_grid(rows, header, place, report)
    for column in table.columns:
        is_used = fold(column.header) in wanted.names
        _clear_faults(column, table, report if is_used else Report())
        column.typed = "cells"
        if all(isinstance(cell, Numeral) for cell in column.cells if cell):
            column.kind = "number"
    if hidden := [i for i in notes.hidden if header < i < len(rows) and filled(rows[i])]:
        message = f"hidden rows are read too ({len(hidden):,} here); delete them, or use `where`"
        report.warn("hidden-rows", message, place(hidden[0]))
    return table


def filled_sheets(content: bytes, file: str) -> list[str]:
    """The titles of the visible sheets that hold something."""
    openpyxl = library("openpyxl", "xlsx", Span(file))
    with reading("an xlsx workbook", file):
        _open_archive(content, file)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return list(_heads(book, file))


def _open_archive(content: bytes, file: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(part.file_size for part in archive.infolist())
    check_size(size, MAX_BYTES, "the unpacked workbook", Span(file))
    return archive


def _heads(book: Any, file: str) -> dict[str, list[Row]]:
    visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
    heads = {sheet.title: list(islice(_sheet_rows(sheet, file), HEAD_ROWS)) for sheet in visible}
    return {title: head for title, head in heads.items() if any(map(filled, head))}


def _clear_faults(column: RawColumn, table: RawTable, report: Report) -> None:
    faults = [(i, c) for i, c in enumerate(column.cells) if isinstance(c, _Unsaved | _Failed)]
    if not faults:
        return
    column.cells = ["" if isinstance(c, _Unsaved | _Failed) else c for c in column.cells]
    name = f"the column `{column.header}`"
    if unsaved := [i for i, cell in faults if isinstance(cell, _Unsaved)]:
        message = f"{name} has formulas with no saved value ({len(unsaved):,} here); {_SAVE}"
        (report.warn if any(column.cells) else report.error)(
            "formula", message, table.locate(unsaved[0])
        )
    if failed := [(i, c) for i, c in faults if isinstance(c, _Failed) and c != "#N/A"]:
        row, cell = failed[0]
        message = f"errors such as `{cell}` in {name} are read as missing ({len(failed):,} here)"
        report.warn("error-cell", message, table.locate(row))


def _sheet_rows(sheet: Any, file: str, unsaved: Collection[tuple[int, int]] = ()) -> Iterator[Row]:
    sheet.reset_dimensions()  # The size that a file declares is often wrong.
    width, size, span = 0, 0, Span(file)
    for count, cells in enumerate(sheet.iter_rows()):
        row = [_Unsaved("=") if (count, i) in unsaved else _text(c) for i, c in enumerate(cells)]
        while row and not row[-1]:
            row.pop()
        width, size = max(width, len(row)), size + sum(map(len, row))
        check_shape(count, width, span)
        check_size(size, MAX_BYTES, "the unpacked table", span)  # Cells share their texts.
        yield row


def _text(cell: Any) -> str:
    if cell.data_type == "e":
        return _Failed(cell.value or "")
    text = cell_of(cell.value)
    if isinstance(text, Numeral) and cell.has_style:
        shown = cell.number_format
        if "%" in shown and "%" in _LITERAL.sub("", shown):
            return Share(text)
        if _PADDED.fullmatch(shown) and text.isdigit():  # A postal code, shown as 06075.
            return text.zfill(len(shown))
    return text


def _choose_sheet(book: Any, wanted: Wanted, report: Report) -> Any:
    """The named sheet, or else the one that has most of the spec's columns."""
    if wanted.sheet is not None:
        titles = [sheet.title for sheet in book.worksheets]
        if wanted.sheet not in titles:
            message = f"the workbook has no sheet `{wanted.sheet}`{suggest(wanted.sheet, titles)}"
            raise error("data", message, wanted.span)
        return book[wanted.sheet]
    heads = _heads(book, wanted.span.file)
    scores = {title: max(hits(row, wanted.names) for row in head) for title, head in heads.items()}
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        message = f"reading the sheet `{best[0]}`, but `{best[1]}` fits as well"
        report.warn("sheet", f'{message}; choose with `{{ sheet: "{best[0]}" }}`', wanted.span)
    return book[best[0]] if best else book.worksheets[0]
