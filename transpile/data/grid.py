"""From rows of cells, as in a CSV file or a sheet, to columns under their headers."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from transpile.core.diagnostics import Report, Span, error
from transpile.core.patterns import regex
from transpile.data import asides
from transpile.data.headers import Header, find_header, read_header
from transpile.data.raw import RawColumn, RawTable, check_shape
from transpile.data.rows import HEAD_ROWS, Row, extent, filled, hits, is_figure, quoted

__all__ = ["HEAD_ROWS", "Row", "extent", "filled", "find_header", "from_grid", "hits"]

_GUARDED = regex(r"'+[-=+@\t\r]")
_DATED = regex(r"(?:19|20)\d\d(?:[-/ Q].*)?")
Place = Callable[[int], Span]


def from_grid(rows: list[Row], header: int, place: Place, report: Report | None = None) -> RawTable:
    """`place` locates a row of `rows`. Those that hold no data are emptied, and left out."""
    if not rows or not filled(rows[header]):
        raise error("data", "the table is empty; it needs at least a row of headers", place(0))
    report = report or Report()
    check_shape(len(rows) - header - 1, len(rows[header]), place(header))
    head = read_header(rows, header)
    kept = _data_rows(rows, header, head, place, report)
    named = extent(head.names)
    for i in kept:
        row = rows[i]
        if len(row) > named and extent(row) > named:
            message = f"this row has {extent(row)} cells but there are {named} headers"
            raise error("data", f"{message}; put a cell that holds a separator in quotes", place(i))
        if len(row) != named:
            rows[i] = (row + [""] * named)[:named]
    cells = list(zip(*(rows[i] for i in kept), strict=True)) or [()] * named
    columns = [
        RawColumn(
            _unguard(name) if name.strip() else f"column {i + 1}", _unguarded(column), place=i
        )
        for i, (name, column) in enumerate(zip(head.names, cells, strict=False))
        if name.strip() or any(column)
    ]
    table = RawTable(columns, len(kept), lambda row: place(kept[row]))
    _repeat_labels(table, report)
    return table


def _data_rows(rows: list[Row], top: int, head: Header, place: Place, report: Report) -> list[int]:
    start, width = top + head.depth, extent(head.names)
    if len(head.names) == 1:
        body = [i for i in range(start, len(rows)) if rows[i]]
    else:
        body = [i for i in range(start, len(rows)) if "".join(rows[i]).strip()]

    def leave_out(found: Sequence[int], code: str = "", what: str = "") -> None:
        if found and code:
            verb = f"and {len(found) - 1:,} more are" if len(found) > 1 else "is"
            message = f"the row {quoted(rows[found[0]])} {verb} left out, as {what}"
            report.warn(code, message, place(found[0]))
        for i in found:
            rows[i] = []
        if found:
            body[:] = [i for i in body if rows[i]]

    leave_out(asides.comments(rows, body, width))
    again = asides.repeated_headers(rows, body, rows[top:start])
    leave_out(again, "repeated-header", "a repeat of the header")
    leave_out(head.units, "units-row", "part of the header")
    if width > 1:
        leave_out(asides.footnotes(rows, body), "footnote", "notes below the table")
    rows[top + 1 : start] = [[] for _ in range(top + 1, start)]
    return body


def _repeat_labels(table: RawTable, report: Report) -> None:
    """A pivot table writes each label in its first columns once, above the rest of its group."""
    groups: Sequence[object] = [None] * table.size
    for column, inner in zip(table.columns[:-2], table.columns[1:], strict=False):
        cells = column.cells
        if len(cells) < 4 or not cells[0] or cells.count("") * 3 < len(cells):
            return
        labels = [(group, cell) for group, cell in zip(groups, cells, strict=True) if cell]
        is_measure = not all(_is_label(cell) for _, cell in labels)
        if len(labels) < 2 or len(set(labels)) < len(labels) or is_measure:
            return
        whole = list(accumulate(cells, _or_above))
        groups = list(zip(groups, whole, strict=True))
        members = [(group, cell) for group, cell in zip(groups, inner.cells, strict=True) if cell]
        if len(set(members)) < len(members) or not all(_is_label(cell) for _, cell in members):
            return
        gap = cells.index("")
        message = f"empty cells in `{column.header}`"
        # The same members under each label show that these are groups.
        if len({cell for _, cell in members}) * 3 <= len(members) * 2:
            column.cells = whole
            message += f" are read as the label above them, here `{whole[gap]}`"
        else:
            message += f" are missing; fill them in if they mean the label above, `{whole[gap]}`"
        report.warn("ditto", message, table.locate(gap))


def _or_above(above: str, cell: str) -> str:
    return cell or above


def _is_label(cell: str) -> bool:
    return not is_figure(cell) or bool(_DATED.fullmatch(cell))


def _unguard(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a cell for a formula."""
    return cell[1:] if _GUARDED.match(cell) else cell


def _unguarded(cells: Sequence[str]) -> Sequence[str]:
    return list(map(_unguard, cells)) if "'" in "".join(cells) else cells
