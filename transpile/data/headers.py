"""Where a grid's header is, and the names that its rows give to the columns."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import zip_longest

from transpile.core.classes import dataclass
from transpile.core.patterns import regex
from transpile.data.raw import fold
from transpile.data.rows import HEAD_ROWS, Row, extent, figure_columns, filled, hits, is_figure

_NO_VALUE = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "inf", "-", "–", ".", ".."}
_THOUSANDS = regex(r"['’]?000s?|1[ ,.]?000 [^\W\d].*")
_YEAR = regex(r"(?:19|20)\d\d")
_UNIT = regex(
    r"[(\[].*[)\]]|.{0,12}[%‰°$€£¥²³].{0,8}|\w{1,6}/\w{1,6}\d?(?<!n/a)|in \w.*|['’]?000s?"
    r"|[kcmµn]?[gmlsvaw]|[kmgt]?wh?|[hkm]?pa|k?hz|t|h|min|pp[mb]|lbs?|ft|mph|deg ?[cf]?|units?"
    r"|usd|eur|gbp|chf|jpy|per ?cent|number|count|persons|tonnes"
    r"|(?:year|day|hour|thousand|million)s|[ymd]{2,4}(?:\W[ymd]{2,4})+|utc",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """`depth` is the number of rows that it takes. Those in `units` are no part of the names."""

    names: Row
    depth: int = 1
    units: tuple[int, ...] = ()


def find_header(rows: Sequence[Row], names: Collection[str]) -> int:
    """The index of its first row: past comments and titles, or where the spec's names stand."""
    start = _past_comments(rows, names)
    head = rows[start : start + HEAD_ROWS]
    used = [i for i, row in enumerate(head) if filled(row)]
    if not used:
        return next((i for i, row in enumerate(rows) if filled(row)), 0)
    width = Counter(extent(head[i]) for i in reversed(used)).most_common(1)[0][0]
    guess = next(i for i in used if extent(head[i]) >= width or _heads_rows(head, i))
    named = [] if hits(head[guess], names) else [i for i in used if hits(head[i], names) > 1]
    candidates = [i for i in used if i <= guess or _below_titles(head, i) or i in named]
    best = max(candidates, key=lambda i: (hits(head[i], names), i == guess))
    for top in range(max(0, best - 2), best):
        above = read_header(head, top)
        gain = hits(above.names, names) - hits(head[best], names)
        if top + above.depth > best and (gain > 0 or (gain == 0 and _is_partial(head[best]))):
            return start + top
    return start + best


def _past_comments(rows: Sequence[Row], names: Collection[str]) -> int:
    """The last line with a `#` may be the header itself, as NumPy writes it, or name a column."""
    plain = (i for i, row in enumerate(rows) if filled(row) and not row[0].startswith("#"))
    first = next(plain, 0)
    marked = [i for i in range(first) if filled(rows[i])]
    width = max(map(extent, rows[first : first + 3]), default=0)
    while marked and extent(rows[marked[-1]]) == width:
        row = rows[marked.pop()]
        if not row[0].startswith("# ") and row[0].strip() != "#":
            continue  # A row of the table that begins with a colour or a tag.
        named = max(hits(row, names), hits([row[0].lstrip("#"), *row[1:]], names))
        below = hits(rows[first], names)
        is_header = named > below or (not below and any(map(is_figure, rows[first])))
        return rows.index(row) if is_header or row[0].strip() == "#" else first
    return marked[-1] + 1 if marked else 0


def _heads_rows(rows: Sequence[Row], i: int) -> bool:
    below = rows[i + 1 : i + 5]
    return filled(rows[i]) > 1 and all(map(filled, below))


def _below_titles(rows: Sequence[Row], i: int) -> bool:
    return not filled(rows[i - 1]) or all(filled(row) < filled(rows[i]) for row in rows[:i])


def _is_partial(row: Row) -> bool:
    """Whether a name comes twice or is missing, so that the row is not the whole header."""
    return len({cell.strip() for cell in row} - {""}) < max(len(row), 2)


def read_header(rows: Sequence[Row], top: int) -> Header:
    """With the rows below `top` that hold units, or names under a heading of several columns."""
    figures = figure_columns(rows[top + 1 : top + HEAD_ROWS], spare=2)
    names, units, depth = rows[top], [], 1
    while figures and depth < 4 and top + depth + 1 < len(rows):
        row, below = rows[top + depth], rows[top + depth + 1]
        if depth > 1 and _names_the_index(rows[top : top + depth], row, figures):
            names = [new.strip() or old for old, new in zip_longest(names, row, fillvalue="")]
        elif _spans(names, row) and _is_heading(row, below, figures):
            names = _joined(names, row)
        elif extent(row) <= extent(names) and _is_units(row, figures):
            names = [old or new for old, new in zip_longest(names, row, fillvalue="")]
            units.append(top + depth)
        else:
            break
        depth += 1
    return Header(names, depth, tuple(units))


def _names_the_index(above: Sequence[Row], row: Row, figures: set[int]) -> bool:
    """pandas ends a header of several rows with one that names only the first columns."""
    if any(map(is_figure, row)) or not 0 < filled(row) == extent(row) <= max(figures):
        return False
    return 0 in figures or not above[0][0].strip() or _spans(above[0], above[1])


def _spans(upper: Row, lower: Row) -> bool:
    """Whether a heading stands over several columns, repeated or followed by empty cells."""
    cells = [cell.strip() for cell in (upper + [""] * len(lower))[: extent(lower)]]
    first = next((i for i, cell in enumerate(cells) if cell), len(cells))
    headings = cells[first:]
    is_title = first == 0 and filled(upper) == 1
    return not is_title and ("" in headings or len(set(headings)) < len(headings))


def _is_heading(row: Row, below: Row, figures: set[int]) -> bool:
    """Words, or years over other numbers, in the columns that go on with figures."""
    pairs = list(zip_longest(row, below, fillvalue=""))
    over = [pairs[i] for i in figures if i < len(row) and row[i].strip()]
    return len(over) > 1 and all(
        (not is_figure(cell) and fold(cell) not in _NO_VALUE)
        or (_YEAR.fullmatch(cell) and not _YEAR.fullmatch(under))
        for cell, under in over
    )


def _joined(upper: Row, lower: Row) -> Row:
    names, heading = [], ""
    for over, under in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
        heading = over or (heading if under else "")
        names.append(heading if heading == under else f"{heading} {under}".strip())
        heading = heading if under else ""
    return names


def _is_units(row: Row, figures: set[int]) -> bool:
    """Units over the figures, or else other words there and nothing where the labels go."""
    cells = {i: cell.strip() for i, cell in enumerate(row) if fold(cell) not in _NO_VALUE}
    over = [cell for i, cell in cells.items() if i in figures]
    if not over or any(is_figure(cell) and not _THOUSANDS.fullmatch(cell) for cell in over):
        return False
    has_label = any(i not in figures and cell[0] not in "([" for i, cell in cells.items())
    if has_label and all(len(cell) == 1 and cell.isalpha() for cell in over):
        return False  # A grade or a size, as likely as metres.
    known = sum(bool(_UNIT.fullmatch(cell)) for cell in over)
    is_words = not has_label and len(row) > 1 and all(cell[0].isalpha() for cell in over)
    return known * 2 >= len(over) or is_words
