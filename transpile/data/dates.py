"""Dates as people write them, read as milliseconds since 1970 in UTC."""

import re
from datetime import date, datetime

from transpile.core import dates
from transpile.core.patterns import regex

_EARLIEST, _LATEST = dates.millis_of(datetime.min), dates.millis_of(datetime.max)
_ISO = regex(r"\d{4}-\d\d(?:-\d\d(?:[T ]\d\d:\d\d[\d:.]*(?:Z|[-+]\d\d(?::?\d\d)?)?)?)?")
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, 9)
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = (
    r"(?:(?:t|,? |,? at )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?:z|utc|gmt)?(?P<zone>[-+]\d\d(?::?\d\d)?)?)?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_SPELLINGS = [
    rf"{_WEEKDAY}{day}{_TIME}"
    for day in (
        r"(?P<year>\d{4})(?P<gap>[-/.])(?P<month>\d\d?|[a-z]{3})(?P=gap)(?P<day>\d\d?)",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        rf"(?P<first>\d\d?)(?P<gap>[-/])(?P<next>\d\d?)(?P=gap){_YEAR}",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)",
        rf"{_DAY}[-/ ]?(?P<month>[a-z]{{3,9}})\.?,?[-/ ]?{_YEAR}",
        rf"(?P<month>[a-z]{{3,9}})\.?[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
    )
]
# These are dates only where the spec says so: they may as well be numbers or labels.
_PARTIAL = [
    r"(?P<year>\d{4})(?:(?P<month>\d\d)(?P<day>\d\d))?",
    r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)",
    r"(?P<year>\d{4})(?:[- ]?m|年)(?P<month>\d\d?)月?",
    r"(?P<year>\d{4})[-/. ]?[qtk](?P<quarter>[1-4])",
    rf"(?:[qtk]|(?=\dq))(?P<quarter>[1-4])q?[-/ ]?'?{_YEAR}",
    r"(?P<year>\d{4})[- ]?[hs](?P<semester>[12])",
    r"[hs](?P<semester>[12])[-/ ](?P<year>\d{4})",
    r"(?P<year>\d{4})[- ]?w(?P<week>\d\d?)(?:-?(?P<weekday>[1-7]))?",
    r"w(?P<week>\d\d?)[-/ ](?P<year>\d{4})",
    r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)/\d{4}-\d\d-\d\d",  # A period of pandas.
    r"(?P<year>\d{4}) (?P<month>[a-z]{3,9})\.? (?P<day>\d\d?)",
    r"(?P<month>[a-z]{3,9})\.?(?:[-/ ]| ?')(?P<year>\d\d)",
    r"(?P<month>[a-z]{3,9}|\d\d?)\.?[-/ ](?P<year>\d{4})",
    r"(?P<year>\d{4})[-/ ](?P<month>[a-z]{3,9}|\d\d?)",
]
_YEAR_FIRST = regex(rf"(?P<year>\d\d)(?P<gap>[-/.])(?P<month>\d\d)(?P=gap)(?P<day>\d\d){_TIME}")
_SERIAL = regex(r"[1-7]\d{4}(?:\.\d+)?")  # A spreadsheet's count of days.
_SERIAL_OF_EPOCH = 25_569


def read_iso(text: str) -> float | None:
    """Only what can be nothing but a date: 2024 and 20240305 may as well be numbers or labels."""
    return dates.parse_iso(text) if _ISO.fullmatch(text) else None


def read_date(text: str, day_first: bool, *, partial: bool = False) -> float | None:
    """`day_first` settles 03/04/2024. `partial` admits periods and serial numbers."""
    if len(text) > 60 or not any(map(str.isdigit, text)):
        return read_iso(text)
    if (moment := read_iso(text)) is not None:
        return moment
    text = " ".join(text.lower().split())
    if partial and _SERIAL.fullmatch(text):
        return float(round((float(text) - _SERIAL_OF_EPOCH) * 86_400) * 1000)
    for pattern in _SPELLINGS + _PARTIAL if partial else _SPELLINGS:
        if match := re.fullmatch(pattern, text):
            return _assemble(match.groupdict(), day_first)
    return dates.read_date(text.upper()) if partial else read_iso(text)


def read_year_first(text: str) -> float | None:
    """24-03-14 as a day in 2024."""
    match = _YEAR_FIRST.fullmatch(text.strip().lower())
    return _assemble(match.groupdict(), False) if match else None


def _assemble(parts: dict[str, str], day_first: bool) -> float | None:
    month, day = parts.get("month") or "1", parts.get("day") or "1"
    if "first" in parts:
        month, day = (parts["first"], parts["next"])[:: -1 if day_first else 1]
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 1900 if year > 68 else 2000
    if "week" in parts:
        try:
            weekday = int(parts.get("weekday") or 1)
            return dates.millis_of(date.fromisocalendar(year, int(parts["week"]), weekday))
        except ValueError:
            return None
    for period, months in (("quarter", 3), ("semester", 6)):
        if period in parts:
            month = str((int(parts[period]) - 1) * months + 1)
    hour = int(parts.get("hour") or 0)
    if parts.get("half"):
        hour = hour % 12 + 12 * (parts["half"] == "p")
    number = int(month) if month.isdigit() else _MONTHS.get(month, 0)
    start = f"{year:04}-{number:02}-{int(day):02}T{hour:02}:{parts.get('minute') or '00'}"
    seconds, zone = parts.get("second") or "00", parts.get("zone") or ""
    return dates.parse_iso(f"{start}:{seconds}{zone}")


def read_formatted(text: str, pattern: str) -> float | None:
    """As generated code does, within the years that can be written out again."""
    millis = dates.read_date(text, pattern)
    if millis is None or not _EARLIEST <= millis <= _LATEST:
        return None
    return round(millis, 3) // 1  # 1.001 seconds is a hair under 1001 milliseconds.


def format_of(text: str, order: str) -> str:
    """The format to suggest for a date such as 03/04/2024, in an order such as "dmy"."""
    year = "%Y" if re.match(r"\D*\d+\D\d+\D\d{4}", text) else "%y"
    day = [year if letter == "y" else f"%{letter}" for letter in order]
    halves = re.search(r"[ap]m$", text, re.IGNORECASE)
    codes = iter([*day, "%I" if halves else "%H", "%M", "%S", "%L"])
    pattern = re.sub(r"\d+", lambda match: next(codes, match[0]), text.strip())
    return pattern[:-2] + "%p" if halves else pattern


def write_iso(milliseconds: float, *, with_time: bool) -> str:
    moment = dates.moment(max(_EARLIEST, min(milliseconds, _LATEST)))
    text = moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")
    return text.replace("+00:00", "Z") if with_time else text[:10]
