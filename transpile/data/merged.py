"""Merged cells: labels that hold for several rows, and headers of two levels."""

from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

from transpile.core.diagnostics import Report, Span
from transpile.data.grid import Row, filled, find_header
from transpile.data.raw import Numeral, check_cells, fold


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


def unmerge(
    rows: list[Row],
    merged: list[Merge],
    names: Collection[str],
    place: Callable[[int], Span],
    report: Report,
) -> int:
    """Gives each row its own cells, and returns the header's index."""
    merged = [m for m in merged if m.top < len(rows) and any(rows[m.top][m.left : m.left + 1])]
    check_cells(sum(min(m.bottom, len(rows)) - m.top for m in merged), place(0))
    header = find_header(rows, names)
    for top in (header - 1, header):
        if _heads_groups(rows, top, [m for m in merged if m.top == top]):
            header = _join_headers(rows, top, [m for m in merged if m.top == top], names)
            break
    body = sorted(m for m in merged if header < m.top < m.bottom)
    starts = {(m.top, m.left) for m in body}
    for merge in body:
        for row in rows[merge.top + 1 : merge.bottom + 1]:
            if filled(row):
                row += [""] * (merge.left + 1 - len(row))
                row[merge.left] = rows[merge.top][merge.left]
    for top, left, *_ in body:  # A number that leads its rows, such as a year, is a label.
        before = (i for i in range(left) if (top, i) not in starts)
        if isinstance(rows[top][left], Numeral) and any(_varies(rows, top, i) for i in before):
            message = f"the merged number {rows[top][left]} counts once for each of its rows"
            report.warn("merged", f"{message}; unmerge it if it is their sum", place(top))
            break
    return header


def _varies(rows: list[Row], top: int, column: int) -> bool:
    return top + 1 < len(rows) and rows[top + 1][column : column + 1] != [rows[top][column]]


def _heads_groups(rows: list[Row], top: int, merged: list[Merge]) -> bool:
    """Whether merged cells in this row stand over headers, unlike a title or a wide header."""
    wide = [m for m in merged if m.left < m.right and m.top == m.bottom]
    if not wide or top + 2 >= len(rows) or (filled(rows[top]) == 1 and wide[0].left == 0):
        return False
    upper, lower = rows[top], rows[top + 1]
    if not all(filled(lower[m.left : m.right + 1]) == m.right + 1 - m.left for m in wide):
        return False
    alone = (i for i in range(len(lower)) if not any(m.left <= i <= m.right for m in wide))
    return not any(lower[i] and any(upper[i : i + 1]) for i in alone)


def _join_headers(rows: list[Row], top: int, merged: list[Merge], names: Collection[str]) -> int:
    """`2024` under `Sales` keeps its name, unless that is taken twice or the spec says both."""
    upper, lower = rows[top], rows[top + 1]
    for merge in merged:
        for i in range(merge.left + 1, min(merge.right + 1, len(upper))):
            upper[i] = upper[merge.left]
    counts = Counter(lower)
    headers = []
    for group, name in zip(upper, lower, strict=False):
        joined = f"{group} {name}".strip()
        headers.append(name if name and counts[name] == 1 and fold(joined) not in names else joined)
    header = top + 1
    start, below = min(merge.left for merge in merged), rows[top + 2]
    is_taken = any(fold(name) in names for name in headers[:start])
    if any(below[:start]) and not any(below[start:]) and not is_taken:  # pandas names its index.
        header, headers = top + 2, [*below[:start], *headers[start:]]
    rows[top:header] = [[] for _ in range(top, header)]
    rows[header] = headers
    return header
