"""Finds the expression that writes values as a page's labels do."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from transpile.core.dates import format_date
from transpile.core.numbers import format_number
from transpile.extract.bound import records as r
from transpile.extract.result import Cell
from transpile.spec import build
from transpile.spec import tree as s

_FIXED = [f"{comma}.{n}{kind}" for kind in "f%" for n in range(5) for comma in (",", "")]
_NUMBERS = [",", "d", *_FIXED, "~%", "~s", ".1s", ".2s", ".3s", "~f", ".0e"]
_NUMBERS = [sign + pattern for sign in ("", "$", "+", "+$") for pattern in _NUMBERS]
_FACTORS = (1, 100, 1e-3, 1e-6, 1e-9, 1e3)
_DATES = (
    *("%Y", "%b", "%B", "%b %Y", "%B %Y", "%b %y", "%y", "%Y-%m", "%m/%Y", "%m/%y", "%Y-%m-%d"),
    *("%b %d", "%b %-d", "%B %d", "%B %-d", "%d %b", "%-d %b", "%a %d", "%a", "%A", "%d", "%-d"),
    *("%m/%d", "%-m/%-d", "%d/%m", "%m/%d/%Y", "%-m/%-d/%Y", "%d/%m/%Y", "%b %d, %Y", "%b %-d, %Y"),
    *("%H:%M", "%H:%M:%S", "%I %p", "%-I %p", "%I:%M"),
)
_BOUNDARIES: dict[str, tuple[int, Callable[[datetime], int]]] = {
    "hour": (0, lambda when: when.hour),
    "weekday": (0, lambda when: when.isoweekday() % 7),
    "day": (1, lambda when: when.day),
    "month": (1, lambda when: when.month),
}
"""The parts of a date whose first value gets a coarser label."""

Spelling = Callable[[s.Expr], s.Expr]


def spelling(cells: Sequence[Cell], labels: Sequence[str]) -> Spelling | None:
    """A prefix, the value in some format and perhaps in other units, and a suffix."""
    labels = [label.replace("−", "-") for label in labels]
    if dates := [cell for cell in cells if isinstance(cell, datetime)]:
        ways = (_of_dates(dates, labels, depth) for depth in range(3) if len(dates) == len(cells))
        return next(filter(None, ways), None)
    plain: Spelling | None = None
    if all(isinstance(cell, str) for cell in cells):
        plain = _with_affixes(map(r.spelt, cells), labels, lambda value: value)
    values = [value for value in map(r.numeric, cells) if value is not None]
    if plain or len(values) < len(cells):
        return plain
    found = (_of_numbers(values, labels, f, pattern) for f in _FACTORS for pattern in _NUMBERS)
    sample = build.name("value")
    return min(filter(None, found), key=lambda spell: _effort(spell(sample)), default=None)


def _effort(written: s.Expr) -> int:
    return (
        1 + _effort(written.left) + _effort(written.right) if isinstance(written, s.Binary) else 0
    )


def _of_numbers(
    values: list[float], labels: list[str], factor: float, pattern: str
) -> Spelling | None:
    def formatted(value: s.Expr) -> s.Expr:
        scaled = build.times(value, factor) if factor >= 1 else build.over(value, 1 / factor)
        return build.call("format", scaled, pattern)

    words = (format_number(value * factor, pattern).replace("−", "-") for value in values)
    return _with_affixes(words, labels, formatted)


def _with_affixes(words: Iterator[str], labels: list[str], spell: Spelling) -> Spelling | None:
    before, found, after = labels[0].partition(next(words) or "\0")
    cuts_digits = re.search(r"\d[.,]?$", before) or re.match(r"[.,]?\d", after)
    rest = zip(words, labels[1:], strict=True)
    if not found or cuts_digits or any(label != before + word + after for word, label in rest):
        return None

    def with_affixes(value: s.Expr) -> s.Expr:
        text = build.binary("+", before, spell(value)) if before else spell(value)
        return build.binary("+", text, after) if after else text

    return with_affixes


def _of_dates(dates: list[datetime], labels: list[str], depth: int) -> Spelling | None:
    """With some `depth`, the first of a month or the like may have a format of its own."""
    for pattern in _DATES:
        words = (format_date(math.floor(when.timestamp() * 1000), pattern) for when in dates)
        if all(word == label for word, label in zip(words, labels, strict=True)):
            return lambda value: build.call("format", value, pattern)
    for part, (first, part_of) in _BOUNDARIES.items() if depth else ():
        sides = [[i for i, d in enumerate(dates) if (part_of(d) == first) == at] for at in (1, 0)]
        spelt = [
            _of_dates([dates[i] for i in side], [labels[i] for i in side], depth - 1)
            for side in (sides if all(sides) else ())
        ]
        if len(both := list(filter(None, spelt))) == 2:
            return lambda value: build.call(
                "if", build.binary("==", build.call(part, value), first), *(f(value) for f in both)
            )
    return None
