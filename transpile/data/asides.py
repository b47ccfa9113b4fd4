"""Rows below a header that are not data: comments, the header again, and notes at the foot."""

import re
from collections.abc import Sequence

from transpile.core.patterns import regex
from transpile.data.rows import HEAD_ROWS, Row, extent, figure_columns, filled, is_figure

_NOTE = regex(
    r"(?:(?:data )?sources?|(?:foot)?notes?|quellen?|anmerkung(?:en)?|stand|fuentes?|fontes?|notas?"
    r"|bron|källa|kilde|źródło|источник|примечание|出典|注|资料来源|来源)\s*[:：]"
    r"|(?:last )?(?:updated?|generated|exported|downloaded|extracted|retrieved)\b.*\d"
    r"|©|copyright\b|[*†‡¹²³]+\s*\w+ |[(\[]?\w[)\]] \w+ |\(\d+ rows?(?: affected)?\)|[-_=]{4}"
    r"|end of (?:file|report|data)",
    re.IGNORECASE,
)


def comments(rows: Sequence[Row], body: Sequence[int], width: int) -> list[int]:
    """Lines that begin with `#`, but not rows that begin with a colour, a rank or a tag."""
    marked = [i for i in body if rows[i][0].startswith("#")]
    if not marked or len(marked) == len(body):
        return []
    figures = figure_columns([rows[i] for i in body[:HEAD_ROWS]])
    return [i for i in marked if _is_comment(rows[i], width, figures)]


def _is_comment(row: Row, width: int, figures: set[int]) -> bool:
    if not re.match(r"#(?:\s|#|$)", row[0]):
        return len(row) == 1 < width and " " in row[0]
    if width == 1:
        return row[0].startswith("# ")
    if len(row) < width or extent(row) > width:
        return True
    return (_is_prose(row) or 0 in figures) and bool(re.search(r"\w\w", row[0]))


def _is_prose(row: Row) -> bool:
    """Whether the row is one sentence, cut at its commas."""
    return all(cell.startswith(" ") for cell in row[1:] if cell)


def repeated_headers(rows: Sequence[Row], body: Sequence[int], header: Sequence[Row]) -> list[int]:
    """As at the top of each page, or of each file that was joined to another."""
    first = header[0]
    if filled(first) < 2 or all(is_figure(cell) for cell in first if cell):
        return []
    again = [*header, ["\ufeff" + first[0], *first[1:]]]
    found = [i for i in body if rows[i] in again]
    return found if any(rows[i][1:] == first[1:] for i in found) else []


def footnotes(rows: Sequence[Row], body: Sequence[int]) -> list[int]:
    """The rows from the first note on. A last row that only lacks its values is no note."""
    end = len(body)
    while end > 1 and len(body) - end < 5 * HEAD_ROWS and _could_be_note(rows[body[end - 1]]):
        end -= 1
    above = body[max(0, end - 5 * HEAD_ROWS) : end]
    labels = [rows[i][0].strip() for i in above]
    if end == len(body) or _could_be_note(rows[above[-1]]):
        return []
    has_gaps = any(filled(rows[i]) == 1 for i in above)
    is_unbroken = above[-1] - above[0] < len(above)
    for at in range(end, len(body)):
        row = rows[body[at]]
        text = next(cell.strip() for cell in row if cell.strip())
        is_apart = is_unbroken and not filled(rows[body[at] - 1]) and len(above) > 1
        is_sentence = len(text.split()) > 3 and len(text) > 2 * max(map(len, labels))
        is_among_figures = text.count(" ") > is_figure(text) and all(map(is_figure, labels))
        is_unlike = (is_apart and " " in text) or is_sentence or is_among_figures
        if (_NOTE.match(text) and not any(map(_NOTE.match, labels))) or (
            is_unlike and not has_gaps and row[0].strip()
        ):
            return list(body[at:])
    return []


def _could_be_note(row: Row) -> bool:
    """One cell or one sentence, or `Source:`, a number or a sign beside its explanation."""
    first = row[0].strip()
    if filled(row) == 1 or (_is_prose(row) and " " in first and not is_figure(first)):
        return True
    if filled(row) == 2 and len(first) < 4 and " " in row[1].strip() and not is_figure(row[1]):
        return True
    is_key = _NOTE.match(first) or (first and not re.search(r"\w", first))
    return bool(is_key) and (first.endswith(":") or not any(map(is_figure, row[1:])))
