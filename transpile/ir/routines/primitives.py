"""What routines may call besides each other: IR functions, spelled as Python."""

from collections.abc import Sequence
from contextvars import ContextVar
from math import ceil, floor, log10

from transpile.core.dates import make_date
from transpile.core.text import abridge, count_lines, longest_line, most_lines, text_width, wrap
from transpile.ir.locale import ENGLISH

__all__ = [
    "abridge",
    "ceil",
    "count_lines",
    "floor",
    "log10",
    "longest_line",
    "make_date",
    "most_lines",
    "text_width",
    "wrap",
]

Date = float
"""In an annotation, it makes a date of a value."""

LOCALE = ContextVar("locale", default=ENGLISH)


def format_number(number: float, pattern: str) -> str:
    return LOCALE.get().format_number(number, pattern)


def format_date(date: Date, pattern: str) -> str:
    return LOCALE.get().format_date(date, pattern)


def join_lines(labels: Sequence[str]) -> str:
    return "\n".join(labels)


def pick(items: Sequence[str], place: int) -> str:
    return items[place] if place < len(items) else "(missing)"


def first_from(steps: Sequence[float], least: float) -> float:
    return next((step for step in steps if step >= least), steps[-1])


def millis(date: Date) -> float:
    return date


def day(date: Date) -> float:
    return float(format_date(date, "%d"))


def month(date: Date) -> float:
    return float(format_date(date, "%m"))


def hour(date: Date) -> float:
    return float(format_date(date, "%H"))


def minute(date: Date) -> float:
    return float(format_date(date, "%M"))


def second(date: Date) -> float:
    return float(format_date(date, "%S"))
