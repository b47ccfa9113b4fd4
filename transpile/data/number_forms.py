"""Writes a number as the other cells of its column are written."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from transpile.core.classes import dataclass
from transpile.core.patterns import regex
from transpile.data import numbers, suffixes

Examples = Sequence[tuple[str, float]]
"""Cells as the file has them, each with its value. The one nearest the new cell is first."""

_PARTS = regex(r"(\D*?)([.,]?\d(?:[\d.,'’\s]*\d)?)(?:[eE][-+]?\d+)?(.*)", re.DOTALL)
_IN_LAKHS = regex(r"\d,\d\d,\d{3}")


@dataclass(frozen=True)
class _Written:
    """`power` is that of a multiplier among what comes `after`, as in 1.2k."""

    before: str
    digits: str
    after: str
    power: int
    value: float


def _parts(examples: Examples) -> list[_Written]:
    written = []
    for text, value in examples:
        if found := _PARTS.fullmatch(text):
            cell = suffixes.split(text)
            is_scaled = cell and value not in (numbers.read_number(cell.number, m) for m in ".,")
            power = suffixes.power(cell.word) if cell and is_scaled else 0
            written.append(_Written(found[1], found[2], found[3], power, value))
    return written


def mark_of(examples: Examples) -> str | None:
    """The decimal mark with which these were read, if it made a difference to any."""
    for cell in _parts(examples):
        size = float(Decimal(repr(abs(cell.value))).scaleb(-cell.power))
        marks = [mark for mark in ".," if numbers.read_number(cell.digits, mark) == size]
        if len(marks) == 1:
            return marks[0]
    return None


def write_number(value: float, examples: Examples, mark: str, *, replaces: bool) -> str:
    """If it `replaces` the first example, it keeps that one's unit rather than the commonest."""
    cells = _parts(examples) or [_Written("", "0", "", 0, 0)]
    alike = [cell for cell in cells if (cell.value < 0) == (value < 0)]
    own = replaces and alike[:1] == cells[:1]
    dresses = Counter((c.before, c.after, c.power) for c in (cells[:1] if own else alike or cells))
    before, after, power = dresses.most_common(1)[0][0]
    if not alike:
        before, after = (re.sub(r"[-+−()]", "", part) for part in (before, after))
        before = "-" * (value < 0) + before
    size = Decimal(repr(abs(value))).scaleb(-power).normalize()
    whole, _, fraction = f"{size:f}".partition(".")
    fraction = fraction.ljust(min(len(cell.digits.partition(mark)[2]) for cell in cells), "0")
    wholes = [cell.digits.partition(mark)[0] for cell in cells]
    return before + _grouped(whole, wholes) + (fraction and mark + fraction) + after


def _grouped(whole: str, others: list[str]) -> str:
    gap = re.search(r"\D", next((other for other in others if len(other) > 3), ""))
    group = r"(?:\d\d)*\d{3}" if any(map(_IN_LAKHS.search, others)) else r"(?:\d{3})+"
    return re.sub(rf"(?<=\d)(?={group}$)", gap[0], whole) if gap else whole
