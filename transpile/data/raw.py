"""A table as every reader gives it: all text, before types are settled."""

import math
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import field
from datetime import date, time, timedelta
from typing import Literal

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span, error
from transpile.core.durations import write_duration
from transpile.core.files import MEGABYTE

MAX_BYTES = 100 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 20_000_000


class Numeral(str):
    """The text of a cell that its source holds as a number, whose decimal mark is not in doubt."""


class Share(Numeral):
    """A number that a sheet shows as a percentage: 0.12 for 12%."""


@dataclass
class RawColumn:
    """An empty cell is "". `kind` is "number" or "text" where the format itself says which.

    `typed` says what has a type in the source: each cell, as in JSON, or the whole column, as in
    Parquet. Such a column may also state the `order` of its categories, or the `zone` of its dates.
    `place` counts the cells before it in a line of the file.
    """

    header: str
    cells: Sequence[str]
    kind: str | None = None
    typed: Literal["cells", "column"] | None = None
    order: Sequence[str] = ()
    zone: str | None = None
    place: int = 0


@dataclass(frozen=True)
class Dialect:
    """How a CSV file parts its cells. If it is `padded`, the spaces around them are layout."""

    delimiter: str
    padded: bool


@dataclass
class RawTable:
    """`locate` gives a row's place from its index. `continental` is for `;` between cells.

    `others` are further ways to read the same source, among which the spec's names choose.
    `counts_dates` is for JSON, which has no dates and often holds milliseconds from 1970 instead.
    """

    columns: list[RawColumn]
    size: int
    locate: Callable[[int], Span]
    continental: bool = False
    others: Sequence[Callable[[], "RawTable"]] = ()
    counts_dates: bool = False
    dialect: Dialect | None = None


@dataclass(frozen=True)
class Wanted:
    """What a reader may know about the spec: its names (see `fold`) and its file settings."""

    names: Collection[str] = frozenset()
    sheet: str | None = None
    span: Span = field(default=Span())
    encoding: str | None = None


def fold(name: str) -> str:
    """What is left of a name when case and stray spaces are set aside."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("\u200b", "").split()).casefold()


def check_shape(rows: int, columns: int, span: Span) -> None:
    _check(rows, MAX_ROWS, "rows", span)
    _check(columns, MAX_COLUMNS, "columns", span)
    check_cells(rows * columns, span)


def check_cells(count: int, span: Span) -> None:
    _check(count, MAX_CELLS, "cells", span)


def _check(count: int, limit: int, what: str, span: Span) -> None:
    if count > limit:
        raise error("limit", f"the table has more than the limit of {limit:,} {what}", span)


def as_text(value: object) -> str:
    """A typed cell as a CSV file would hold it."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0") if math.isfinite(value) else ""
    if isinstance(value, date | time):
        return value.isoformat().replace("NaT", "")
    if isinstance(value, timedelta):
        return write_duration(value.total_seconds() * 1000)
    return "" if value is None else str(value)
