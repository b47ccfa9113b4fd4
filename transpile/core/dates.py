"""Dates as milliseconds since 1970, UTC: calendar arithmetic, and d3-time-format's notation."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta

from transpile.core.numbers import number_text, read_number
from transpile.core.patterns import regex

SECOND = 1000.0
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY

LENGTHS = {"second": SECOND, "minute": MINUTE, "hour": HOUR, "day": DAY, "week": WEEK}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST_SUNDAY = 3 * DAY

WEEKDAYS = ("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_DIRECTIVE = regex(r"%([-_0]?)(.?)", re.DOTALL)
_SHORTHANDS = {"c": "%x, %X", "x": "%-m/%-d/%Y", "X": "%-I:%M:%S %p"}
# Generated code cannot read the forms without hyphens, such as 20240305.
_ISO_CELL = regex(r"\d{4}(-\d\d(-\d\d([T ].+)?)?)?", re.ASCII)

_YEAR_WORD = regex(r"(^|[^a-z])(years?|yr|fy|jahr|année|año|anno)($|[^a-z])")


def names_a_year(column: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column).lower()
    return bool(_YEAR_WORD.search(words)) and "per" not in re.split(r"\W|_", words)


def moment(millis: float) -> datetime:
    """Raises OverflowError outside the years 1 to 9999."""
    return _EPOCH + timedelta(milliseconds=int(millis))


def millis_of(when: date) -> float:
    """A time with no zone is taken as UTC."""
    if not isinstance(when, datetime):
        when = datetime(when.year, when.month, when.day)
    since = (when if when.tzinfo else when.replace(tzinfo=UTC)) - _EPOCH
    return float(since // timedelta(milliseconds=1))


def weekday(when: datetime) -> int:
    return when.isoweekday() % 7


def make_date(year: float, month: float, day: float) -> float:
    years, month_index = divmod(int(month - 1), 12)
    return millis_of(date(int(year) + years, month_index + 1, 1)) + (int(day) - 1) * DAY


def floor_date(millis: float, unit: str) -> float:
    if unit in LENGTHS:
        return millis - (millis - _FIRST_SUNDAY) % LENGTHS[unit]
    when = moment(millis)
    return make_date(when.year, when.month - (when.month - 1) % _MONTHS_IN[unit], 1)


def next_date(millis: float, unit: str) -> float:
    if unit in LENGTHS:
        return millis + LENGTHS[unit]
    when = moment(millis)
    return make_date(when.year, when.month + _MONTHS_IN[unit], 1)


def _week_of_year(when: datetime, days_into_week: int) -> int:
    return (when.timetuple().tm_yday + 6 - days_into_week) // 7


# Each directive's value and width.
_PADDED: dict[str, tuple[Callable[[datetime], int], int]] = {
    "d": (lambda when: when.day, 2),
    "e": (lambda when: when.day, 2),
    "f": (lambda when: when.microsecond // 1000, 3),
    "g": (lambda when: when.isocalendar().year % 100, 2),
    "G": (lambda when: when.isocalendar().year, 4),
    "H": (lambda when: when.hour, 2),
    "I": (lambda when: when.hour % 12 or 12, 2),
    "j": (lambda when: when.timetuple().tm_yday, 3),
    "L": (lambda when: when.microsecond // 1000, 3),
    "m": (lambda when: when.month, 2),
    "M": (lambda when: when.minute, 2),
    "q": (lambda when: (when.month + 2) // 3, 1),
    "S": (lambda when: when.second, 2),
    "u": (datetime.isoweekday, 1),
    "U": (lambda when: _week_of_year(when, weekday(when)), 2),
    "V": (lambda when: when.isocalendar().week, 2),
    "w": (weekday, 1),
    "W": (lambda when: _week_of_year(when, when.weekday()), 2),
    "y": (lambda when: when.year % 100, 2),
    "Y": (lambda when: when.year, 4),
}
_WORDS: dict[str, Callable[[datetime], str]] = {
    "a": lambda when: WEEKDAYS[weekday(when)][:3],
    "A": lambda when: WEEKDAYS[weekday(when)],
    "b": lambda when: MONTHS[when.month - 1][:3],
    "B": lambda when: MONTHS[when.month - 1],
    "p": lambda when: "PM" if when.hour >= 12 else "AM",
    "Q": lambda when: number_text(millis_of(when)),
    "s": lambda when: number_text(millis_of(when) // SECOND),
    "Z": lambda when: "+0000",
}


def format_date(millis: float, specifier: str) -> str:
    """d3.utcFormat(specifier)(millis)."""
    when = moment(millis)

    def write(found: re.Match[str]) -> str:
        padding, letter = found.groups()
        if letter in _SHORTHANDS:
            return format_date(millis, _SHORTHANDS[letter])
        if letter not in _PADDED:
            return _WORDS[letter](when) if letter in _WORDS else letter
        value, width = _PADDED[letter]
        padding = padding or ("_" if letter == "e" else "0")
        text = str(value(when)).rjust(0 if padding == "-" else width, padding.replace("_", " "))
        return text + "000" if letter == "f" else text

    return _DIRECTIVE.sub(write, specifier)


def parse_iso(text: str) -> float | None:
    """Any date of ISO 8601, from a year alone to a time with a zone. With no zone it is UTC."""
    try:
        return millis_of(datetime.fromisoformat(text + {4: "-01-01", 7: "-01"}.get(len(text), "")))
    except ValueError:
        return None


def read_date(text: str, specifier: str | None = None) -> float | None:
    """A cell, as generated code reads it: by a d3 time format if that matches, else as ISO 8601."""
    text = text.strip()
    if specifier in ("%Q", "%s") and (count := read_number(text)) is not None:
        return count * (SECOND if specifier == "%s" else 1)
    if specifier and (millis := _read_formatted(text, specifier)) is not None:
        return millis
    return parse_iso(text) if _ISO_CELL.fullmatch(text) else None


def _read_formatted(text: str, specifier: str) -> float | None:
    try:
        return millis_of(datetime.strptime(text, _strptime_format(specifier)))
    except (ValueError, re.error):
        return None


def _strptime_format(specifier: str) -> str:
    def translate(found: re.Match[str]) -> str:
        if found[2] in _SHORTHANDS:
            return _strptime_format(_SHORTHANDS[found[2]])
        return "%" + {"e": "d", "L": "f", "Z": "z"}.get(found[2], found[2])

    return _DIRECTIVE.sub(translate, specifier)
