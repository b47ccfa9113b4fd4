"""Tables as rows of Python values and as CSV that reads back the same."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime

from transpile.core.durations import write_duration
from transpile.core.patterns import regex
from transpile.data import dates, numbers
from transpile.data.raw import as_text
from transpile.data.types import Cell
from transpile.ir.tables import Field, Input

_FORMULA = regex(r"'*[-=+@\t\r]")
_SIGNED = regex(r"[-+][0-9][0-9 .,]*")  # A number or a telephone number, with no operator.
_DAY = 86_400_000


def to_rows(table: Input) -> list[dict[str, Cell | datetime]]:
    columns = [
        (
            [
                datetime.fromisoformat(_iso(cell, True)) if cell is not None else None
                for cell in cells
            ]
            if field.type == "date"
            else cells
        )
        for field, cells in zip(table.fields, table.cells, strict=True)
    ]
    names = [field.name for field in table.fields]
    return [{name: columns[j][i] for j, name in enumerate(names)} for i in range(table.size)]


def to_csv(table: Input) -> str:
    columns = [
        list(map(guard_cell, texts(field, cells))) if field.type == "text" else texts(field, cells)
        for field, cells in zip(table.fields, table.cells, strict=True)
    ]
    rows = [[guard_cell(field.name) for field in table.fields], *zip(*columns, strict=True)]
    # A bare carriage return needs quotes, which the writer adds only for its own line ending.
    has_return = any("\r" in "".join(row) for row in rows)
    out = io.StringIO()
    csv.writer(out, lineterminator="\r\n" if has_return else "\n").writerows(rows)
    return out.getvalue()


def texts(field: Field, cells: Sequence[Cell]) -> list[str]:
    """A column as text. Dates are ISO 8601, with a time where any has one."""
    if field.duration:
        return [write_duration(cell) if isinstance(cell, float) else "" for cell in cells]
    if field.type != "date":
        return list(map(as_text, cells))
    moments = [cell for cell in cells if isinstance(cell, float)]
    with_time = any(moment % _DAY for moment in moments) or _misread(field, moments)
    zone = "Z" if field.timezone else ""  # These are clock times, which must not move again.
    return ["" if cell is None else _iso(cell, with_time).removesuffix(zone) for cell in cells]


def _misread(field: Field, moments: list[float]) -> bool:
    """Whether the column's own format would take a plain ISO date for another day."""
    pattern = field.date_format
    return bool(pattern) and any(
        dates.read_formatted(_iso(moment, False), pattern or "") != moment
        for moment in set(moments)
    )


def _iso(cell: Cell, with_time: bool) -> str:
    return dates.write_iso(float(cell or 0), with_time=with_time)


def guard_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a cell; the reader takes it off again."""
    harmless = text in ("-", "+") or numbers.PLAIN.fullmatch(text) or _SIGNED.fullmatch(text)
    return f"'{text}" if _FORMULA.match(text) and not harmless else text
