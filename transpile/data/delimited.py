"""CSV and its kin, with commas, semicolons, tabs or pipes between the cells."""

import csv
import io
import re
from array import array
from contextlib import suppress
from itertools import islice

from transpile.core.diagnostics import Report, Span, error
from transpile.core.patterns import regex
from transpile.data.grid import HEAD_ROWS, Place, Row, extent, filled, find_header, from_grid, hits
from transpile.data.raw import Dialect, RawTable, Wanted, check_shape, fold

_DELIMITERS = ",\t;|"
_DECLARED = regex(r'"?sep=([^\r\n"])"?(?=[\r\n])')
_SPACED = regex(r'"[^"\r\n]*"(?: "[^"\r\n]*")+[\r\n]')  # As R's write.table has it.
_SAMPLE = 200_000


def read_delimited(text: str, file: str, wanted: Wanted, report: Report) -> RawTable:
    text = text.rstrip("\x1a")
    below_header = (text.count("\n") or text.count("\r")) - 1
    check_shape(below_header, 1, Span(file))
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    elif _SPACED.match(text):
        delimiter = " "
    else:
        # One that is absent stands for all that are: it leaves a single column.
        absent = [mark for mark in _DELIMITERS if mark not in text[:_SAMPLE]]
        candidates = [mark for mark in _DELIMITERS if mark not in absent[1:]]
        delimiter = max(candidates, key=lambda candidate: _fitness(text, candidate, wanted))
    check_shape(0, text.count(delimiter, 0, _end_of_line(text)), Span(file))
    head = _head(text, delimiter)
    header = find_header(head, wanted.names)
    check_shape(below_header - header, len(head[header]) if head else 0, Span(file))
    padded = bool(head) and _is_padded(head[header])
    rows, ends = _rows(text, file, delimiter, padded)

    def place(row: int) -> Span:
        return _line(text, file, ends[row - 1] + 1 if row else 1)

    header = header if head and filled(head[header]) else find_header(rows, wanted.names)
    if rows and rows[header]:
        if _has_row_names(rows, header, delimiter, place):
            rows[header].insert(0, "")
        first = rows[header][0]
        if first.startswith("#") and fold(first) not in wanted.names:
            rows[header][0] = first[1:].strip() if fold(first[1:]) in wanted.names else first
    width = extent(rows[header]) if rows else 0
    short = {i: len(rows[i]) for i in range(header + 1, len(rows)) if len(rows[i]) < width}
    table = from_grid(rows, header, place, report)
    if row := next((i for i in short if filled(rows[i])), None):
        message = f"this row has {short[row]} of {width} cells; the rest are read as missing"
        report.warn("short-row", message, place(row))
    table.continental = delimiter == ";"
    table.dialect = Dialect(delimiter, padded)
    return table


def _end_of_line(text: str) -> int:
    found = re.search(r"[\r\n]", text)
    return found.start() if found else len(text)


def _head(text: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(csv.Error):
        lines = io.StringIO(text[:_SAMPLE], newline="")
        counted = 0
        for row in csv.reader(lines, delimiter=delimiter):
            rows.append(row)
            counted += bool(row) and not row[0].startswith("#")
            if counted == HEAD_ROWS:
                break
    return rows


def _fitness(text: str, delimiter: str, wanted: Wanted) -> tuple[int, float, int]:
    """How well a delimiter explains the first rows: by the spec's names, then by even widths."""
    rows = _head(text, delimiter)
    if not any(map(filled, rows)):
        return 0, 0.0, 0
    start = find_header(rows, wanted.names)
    header = rows[start]
    used = [row for row in rows if filled(row) and (row is header or not row[0].startswith("# "))]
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


def _has_row_names(rows: list[Row], header: int, delimiter: str, place: Place) -> bool:
    """R gives the names of rows no header. Unquoted commas in cells must not pass for that."""
    width, body = len(rows[header]), rows[header + 1 :]
    if not body or len(body[0]) != width + 1:
        return False
    body = [row for row in body if row]
    labels = [row[0] for row in body]
    if any(len(row) != width + 1 for row in body) or not any(row[-1].strip() for row in body):
        return False
    is_counted = len(body) > 2 and labels == [str(i + 1) for i in range(len(body))]
    is_quoted = place(header).source_line.startswith('"')
    is_plain = is_quoted or delimiter == "\t" or (is_counted and delimiter != ",")
    return is_plain and len(set(labels)) == len(labels)


def _line(text: str, file: str, number: int) -> Span:
    line = next(islice(io.StringIO(text, newline=""), number - 1, None), "").rstrip("\r\n")
    return Span(file, number, 1, len(line), line)
