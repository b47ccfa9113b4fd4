"""What can be seen in rows of cells before any column has a name or a type."""

from collections import Counter
from collections.abc import Collection, Sequence

from transpile.core.patterns import regex
from transpile.data.raw import fold

HEAD_ROWS = 40
Row = list[str]
_FIGURE = regex(r"\s*[-+−(<>~]?[$€£¥]?\s?[-.,]?\d")


def filled(row: Row) -> int:
    return sum(map(bool, map(str.strip, row)))


def extent(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)


def hits(row: Row, names: Collection[str]) -> int:
    """How many of the spec's names stand in this row."""
    return len({name for name in map(fold, row) if name in names})


def is_figure(cell: str) -> bool:
    """Whether it begins as a number, a date or a time does."""
    return bool(_FIGURE.match(cell))


def figure_columns(rows: Sequence[Row], spare: int = 0) -> set[int]:
    """The columns of mostly figures. Words in the first `spare` rows do not count against one."""
    votes: Counter[int] = Counter()
    for number, row in enumerate(rows):
        for i, cell in enumerate(row):
            if is_figure(cell):
                votes[i] += 2
            elif number >= spare and cell.strip():
                votes[i] -= 1
    return {i for i, vote in votes.items() if vote > 0}


def quoted(row: Row) -> str:
    """The start of a row, for a message."""
    text = " ".join(", ".join(cell.strip() for cell in row if cell.strip()).split())
    return f"`{text[:50]}…`" if len(text) > 51 else f"`{text}`"
