"""CSV and its kin, with commas, semicolons, tabs or pipes between the cells."""

import csv
import io
import re
from array import array
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from transpile.core.diagnostics import Report, Span, error
from transpile.data.grid import HEAD_ROWS, Row, extent, filled, find_header, from_grid, hits
from transpile.data.raw import RawTable, Wanted, check_shape

_DELIMITERS = ",\t;|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?(?=[\r\n])')
_SAMPLE = 200_000


def read_delimited(text: str, file: str, wanted: Wanted, report: Report) -> RawTable:
    text = text.rstrip("\x1a")
    below_header = (text.count("\n") or text.count("\r")) - 1
    check_shape(below_header, 1, Span(file))
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(text, candidate, wanted))
    check_shape(0, text.count(delimiter, 0, _end_of_line(text)), Span(file))
    head = _head(text, delimiter)
    header = find_header(head, wanted.names)
    check_shape(below_header - header, len(head[header]) if head else 0, Span(file))
    padded = bool(head) and _is_padded(head[header])
    rows, ends = _rows(text, file, delimiter, padded)

    def place(row: int) -> Span:
        return _line(text, file, ends[row - 1] + 1 if row else 1)

    header = header if head and filled(head[header]) else find_header(rows, wanted.names)
    _warn_of_short_row(rows, header, place, report)
    table = from_grid(rows, header, place, report)
    table.continental = delimiter == ";"
    return table


def _end_of_line(text: str) -> int:
    found = re.search(r"[\r\n]", text)
    return found.start() if found else len(text)


def _head(text: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(csv.Error):
        lines = io.StringIO(text[:_SAMPLE], newline="")
        rows += islice(csv.reader(lines, delimiter=delimiter), HEAD_ROWS)
    return rows


def _fitness(text: str, delimiter: str, wanted: Wanted) -> tuple[int, float, int]:
    """How well a delimiter explains the first rows: by the spec's names, then by even widths."""
    rows = _head(text, delimiter)
    if not any(map(filled, rows)):
        return 0, 0.0, 0
    start = find_header(rows, wanted.names)
    header, used = rows[start], [row for row in rows if filled(row)]
    even = sum(len(row) == len(header) for row in used) / len(used) if len(header) > 1 else 0.0
    return hits(header, wanted.names), even, len(header)


def _is_padded(header: Row) -> bool:
    """Whether spaces around cells are the file's layout. Otherwise they belong to the text."""
    return len(header) > 1 and all(cell != cell.strip() for cell in header[1:-1] or header[1:])


def _rows(text: str, file: str, delimiter: str, padded: bool) -> tuple[list[Row], "array[int]"]:
    """The rows, and the line on which each ends."""
    for strict in (True, False):
        lines = io.StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=padded, strict=strict)
        rows: list[Row] = []
        ends = array("l")
        try:
            for row in reader:
                # Stray quotes are harmless as long as they do not run lines together.
                if not strict and reader.line_num > len(rows) + 1:
                    raise csv.Error
                rows.append([cell.strip() for cell in row] if padded else row)
                ends.append(reader.line_num)
        except csv.Error as failure:
            if "end of data" in str(failure) or not strict:
                break
        else:
            return rows, ends
    limit = f"{csv.field_size_limit():,} characters"
    message = f'a quote (") in this row is not closed, or a cell is over the limit of {limit}'
    raise error("data", message, _line(text, file, ends[-1] + 1 if ends else 1))


def _warn_of_short_row(
    rows: list[Row], header: int, place: Callable[[int], Span], report: Report
) -> None:
    width = extent(rows[header]) if rows else 0
    for i in range(header + 1, len(rows)):
        if len(rows[i]) < width and filled(rows[i]):
            message = f"this row has {len(rows[i])} of {width} cells; the rest are read as missing"
            report.warn("short-row", message, place(i))
            return


def _line(text: str, file: str, number: int) -> Span:
    line = next(islice(io.StringIO(text, newline=""), number - 1, None), "").rstrip("\r\n")
    return Span(file, number, 1, len(line), line)
