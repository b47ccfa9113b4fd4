"""Excel workbooks."""

import io
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from transpile.core.diagnostics import Report, Span, error, suggest
from transpile.core.files import check_size
from transpile.data.binary import library, reading
from transpile.data.grid import HEAD_ROWS, Row, filled, find_header, from_grid, hits
from transpile.data.raw import MAX_BYTES, RawTable, Wanted, as_text, check_shape


def read_xlsx(content: bytes, file: str, wanted: Wanted, report: Report) -> RawTable:
    openpyxl = library("openpyxl", "xlsx", wanted.span)
    with reading("an xlsx workbook", file):
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        check_size(size, MAX_BYTES, "the unpacked workbook", Span(file))
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheet = _choose_sheet(book, wanted, report)
        rows = list(_sheet_rows(sheet, file))
    width = max(map(len, rows[:HEAD_ROWS]), default=0)
    rows = [row + [""] * (width - len(row)) if row else row for row in rows]

    def place(row: int) -> Span:
        return Span(file, row + 1, path=f"sheet {sheet.title}")

    table = from_grid(rows, find_header(rows, wanted.names), place)
    for column in table.columns:
        if all(isinstance(cell, _Numeral) for cell in column.cells if cell):
            column.kind = "number"
    return table


class _Numeral(str):
    """The text of a cell that the sheet holds as a number, whose decimal mark is not in doubt."""


def _sheet_rows(sheet: Any, file: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # The size that a file declares is often wrong.
    width, size, span = 0, 0, Span(file)
    for count, values in enumerate(sheet.iter_rows(values_only=True)):
        row = [_Numeral(as_text(v)) if type(v) in (int, float) else as_text(v) for v in values]
        while row and not row[-1]:
            row.pop()
        width, size = max(width, len(row)), size + sum(map(len, row))
        check_shape(count, width, span)
        check_size(size, MAX_BYTES, "the unpacked table", span)  # Cells share their texts.
        yield row


def _choose_sheet(book: Any, wanted: Wanted, report: Report) -> Any:
    """The named sheet, or else the one that has most of the spec's columns."""
    if wanted.sheet is not None:
        titles = [sheet.title for sheet in book.worksheets]
        if wanted.sheet not in titles:
            message = f"the workbook has no sheet `{wanted.sheet}`{suggest(wanted.sheet, titles)}"
            raise error("data", message, wanted.span)
        return book[wanted.sheet]
    scores = {}
    for sheet in book.worksheets:
        head = list(islice(_sheet_rows(sheet, wanted.span.file), HEAD_ROWS))
        if sheet.sheet_state == "visible" and any(map(filled, head)):
            scores[sheet.title] = max(hits(row, wanted.names) for row in head)
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        message = f"reading the sheet `{best[0]}`, but `{best[1]}` fits as well"
        report.warn("sheet", f'{message}; choose with `{{ sheet: "{best[0]}" }}`', wanted.span)
    return book[best[0]] if best else book.worksheets[0]
