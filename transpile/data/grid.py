"""From rows of cells, as in a CSV file or a sheet, to columns under their headers."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence

from transpile.core.diagnostics import Report, Span, error
from transpile.data.raw import RawColumn, RawTable, check_shape, fold

HEAD_ROWS = 40
_GUARDED = re.compile(r"'+[-=+@\t\r]")
Row = list[str]


def filled(row: Row) -> int:
    return sum(map(bool, map(str.strip, row)))


def extent(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)


def hits(row: Row, names: Collection[str]) -> int:
    """How many of the spec's names stand in this row."""
    return len({name for name in map(fold, row) if name in names})


def find_header(rows: Sequence[Row], names: Collection[str]) -> int:
    """The header's index: past any titles, or wherever the spec's column names stand."""
    head = rows[:HEAD_ROWS]
    used = [i for i, row in enumerate(head) if filled(row)]
    if not used:
        return next((i for i, row in enumerate(rows) if filled(row)), 0)
    width = Counter(extent(head[i]) for i in reversed(used)).most_common(1)[0][0]
    guess = next(i for i in used if extent(head[i]) >= width or _heads_rows(head, i))
    candidates = [i for i in used if i <= guess or _below_titles(head, i)]
    return max(candidates, key=lambda i: (hits(head[i], names), i == guess))


def _heads_rows(rows: Sequence[Row], i: int) -> bool:
    below = rows[i + 1 : i + 5]
    return filled(rows[i]) > 1 and all(map(filled, below))


def _below_titles(rows: Sequence[Row], i: int) -> bool:
    return not filled(rows[i - 1]) or all(filled(row) < filled(rows[i]) for row in rows[:i])


def from_grid(
    rows: list[Row], header: int, place: Callable[[int], Span], report: Report | None = None
) -> RawTable:
    """`place` locates a row of `rows`. Empty rows and empty columns without a header go."""
    if not rows or not filled(rows[header]):
        raise error("data", "the table is empty; it needs at least a row of headers", place(0))
    headers = rows[header]
    width = len(headers)
    check_shape(len(rows) - header - 1, width, place(header))
    kept = [i for i in range(header + 1, len(rows)) if "".join(rows[i]).strip()]
    if width == 1:
        kept = [i for i in range(header + 1, len(rows)) if rows[i]]
    named = extent(headers)
    for i in kept:
        row = rows[i]
        if len(row) > named and extent(row) > named:
            message = f"this row has {extent(row)} cells but there are {named} headers"
            raise error("data", f"{message}; put a cell that holds a separator in quotes", place(i))
        if len(row) != named:
            rows[i] = (row + [""] * named)[:named]
    cells = list(zip(*(rows[i] for i in kept), strict=True)) or [()] * named
    columns = [
        RawColumn(_unguard(name) if name.strip() else f"column {i + 1}", _unguarded(column))
        for i, (name, column) in enumerate(zip(headers, cells, strict=False))
        if name.strip() or any(column)
    ]
    return RawTable(columns, len(kept), lambda row: place(kept[row]))


def _unguard(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a cell for a formula."""
    return cell[1:] if _GUARDED.match(cell) else cell


def _unguarded(cells: Sequence[str]) -> Sequence[str]:
    return list(map(_unguard, cells)) if "'" in "".join(cells) else cells
