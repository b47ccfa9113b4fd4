"""Reads the labels of a time axis, where each may name only the part that has changed."""

import calendar
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import product

from transpile.core.dates import format_date, millis_of
from transpile.extract.vector.numbers import plain

Parts = dict[str, int]

_UNITS = ("year", "month", "day", "hour", "minute", "second")
_FIRST = {"month": 1, "day": 1, "hour": 0, "minute": 0, "second": 0}
_MONTHS = "january february march april may june july august september october november december"
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_CLOCK = re.compile(r"(\d\d?)(?::(\d\d))?(?::(\d\d))? ?([ap])m\b|(\d\d?):(\d\d)(?::(\d\d))?")
# Every calendar there is occurs among these years.
_ANY_YEAR = range(2001, 2029)
_FORMATS = (
    *(
        "%Y",
        "%b %Y",
        "%B %Y",
        "%Y-%m",
        "%Y-%m-%d",
        "%b %d",
        "%b %-d",
        "%-d %b",
        "%d %b",
        "%b",
        "%B",
    ),
    *("%b %d, %Y", "%b %-d, %Y", "%d %b %Y", "%-d %b %Y", "%b %y", "%b '%y", "%m/%d", "%d/%m"),
    *(
        "%m/%Y",
        "%m/%d/%Y",
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%m-%d",
        "%H:%M",
        "%a %d",
        "%m-%d %H",
        "%d%b%Y",
        "%b-%y",
        "%a, %m/%d",
        "%-m/%-d/%Y",
        "%-m/%-d",
    ),
)


def _named(word: str, names: str) -> int | None:
    fitting = (i for i, name in enumerate(names.split()) if len(word) > 2 and name.startswith(word))
    return next(fitting, None)


def _parts(label: str, order: str) -> Parts | None:
    """`order` says what numbers mean where that is in doubt: month-day, day-month or month-year."""
    text, parts = plain(label).lower(), {}
    if clock := _CLOCK.search(text):
        hour, minute, second = (int(clock[i] or clock[i + 4] or 0) for i in (1, 2, 3))
        hour = hour % 12 + 12 * (clock[4] == "p") if clock[4] else hour
        parts = {"hour": hour, "minute": minute, "second": second}
        text = text.replace(clock[0], " ")
    numbers = []
    for word in re.findall(r"q[1-4]|'?\d+|[^\W\d]+|[^\s,./-]", text):
        if re.fullmatch(r"[12]\d{3}|'\d\d", word):
            parts["year"] = _full_year(int(word.lstrip("'")))
        elif re.fullmatch(r"\d\d?", word):
            numbers.append(int(word))
        elif re.fullmatch(r"q[1-4]", word):
            parts["month"] = 3 * int(word[1]) - 2
        elif (month := _named(word, _MONTHS)) is not None:
            parts["month"] = month + 1
        elif (weekday := _named(word, _DAYS)) is not None:
            parts["weekday"] = weekday
        else:
            return None
    if "month" in parts or len(numbers) == 1 and "year" not in parts:
        units = ["year"] if order == "my" and "month" in parts else ["day", "year"]
    elif len(numbers) == 1:
        units = ["month"]
    elif re.fullmatch(r"\d\d-\d\d \d\d", text):
        units = ["month", "day", "hour"]
    else:
        units = {"md": ["month", "day"], "dm": ["day", "month"], "my": ["month"]}[order] + ["year"]
    if len(numbers) > len(units) or parts.keys() & units[: len(numbers)]:
        return None
    parts.update(zip(units, numbers, strict=False))
    if "year" in parts:
        parts["year"] = _full_year(parts["year"])
    return parts if parts.keys() - {"weekday"} else None


def _full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 69 else 1900)


def _nearest(parts: Parts, known: datetime, direction: int) -> datetime | None:
    """The first moment after or before a known one that a label can stand for."""
    largest = next(i for i, unit in enumerate(_UNITS) if unit in parts)
    for step in range(5):
        if largest == 3:
            base = known + timedelta(days=step * direction)
        else:
            months = known.month - 1 + step * direction * (1 if largest == 2 else 12)
            base = known.replace(year=known.year + months // 12, month=months % 12 + 1, day=1)
        moment = _moment({**{unit: getattr(base, unit) for unit in _UNITS[:largest]}, **parts})
        if moment and (moment - known).total_seconds() * direction > 0:
            return moment
    return None


def _moment(parts: Parts) -> datetime | None:
    year, month, day, hour, minute, second = ({**_FIRST, **parts}[unit] for unit in _UNITS)
    try:
        moment = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:
        return None
    return moment if parts.get("weekday", moment.weekday()) == moment.weekday() else None


def readings(labels: Sequence[str], hint: str = "") -> Iterator[tuple[list[float], bool]]:
    """Each rising run of milliseconds that the labels can mean, and whether its year is known.

    `hint` is a date written beside the axis, which goes with the last label.
    """
    for order in ("md", "dm", "my"):
        listed = [parts for label in labels if (parts := _parts(label, order))]
        if len(listed) < len(labels):
            continue
        given = _parts(hint, "md") or {}
        for unit in _UNITS:
            if unit in listed[-1] or unit not in given:
                break
            listed[-1] = {**listed[-1], unit: given[unit]}
        ranks = [min(_UNITS.index(unit) for unit in parts if unit in _UNITS) for parts in listed]
        rank = min(ranks)
        first = ranks.index(rank)
        choices: list[Sequence[int]] = [_years(listed), range(1, 13), [1]]
        for larger in product(*choices[:rank]):
            anchor = _moment({**dict(zip(_UNITS, larger, strict=False)), **listed[first]})
            if anchor and (moments := _outwards(listed, first, anchor)):
                yield [millis_of(moment) for moment in moments], rank == 0


def _years(listed: list[Parts]) -> Sequence[int]:
    if any("weekday" in parts for parts in listed):
        return _ANY_YEAR
    return [*_ANY_YEAR[:1], *(year for year in _ANY_YEAR[:4] if calendar.isleap(year)), 2003]


def _outwards(listed: list[Parts], first: int, anchor: datetime) -> list[datetime] | None:
    moments = {first: anchor}
    for index in (*range(first + 1, len(listed)), *range(first - 1, -1, -1)):
        direction = 1 if index > first else -1
        if not (moment := _nearest(listed[index], moments[index - direction], direction)):
            return None
        moments[index] = moment
    return [moments[index] for index in range(len(listed))]


def date_format(labels: Sequence[str], millis: Sequence[float]) -> str | None:
    """The one format that writes them all, if there is one."""
    wanted = [label.lower() for label in labels]
    fitting = (p for p in _FORMATS if [format_date(at, p).lower() for at in millis] == wanted)
    return next(fitting, None)
