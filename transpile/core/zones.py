"""Time zones. A chart's dates are what its zone's clocks show, counted as if they were UTC."""

import re
from bisect import bisect_left
from functools import cache

from transpile.core import dates
from transpile.core.patterns import regex

OFFSET = r":\d\d(\.\d+)? ?([ap]m ?)?(z|utc|gmt|(utc|gmt)?[+-]\d\d(:?\d\d)?)\s*$"
"""How the text of an instant ends, in any case. Other dates are clock times already."""
COUNTED = ("%Q", "%s")
"""The formats of instants that are counted from 1970."""

_OFFSET = regex(OFFSET, re.IGNORECASE)
_COUNT = regex(r"\s*-?[\d.]+\s*")
_WEEK = 7 * 86_400


@cache
def zone_names() -> frozenset[str]:
    """Those that browsers know too."""
    from zoneinfo import available_timezones

    return frozenset(available_timezones() - {"localtime", "Factory", "posixrules"})


def has_offset(text: str) -> bool:
    return bool(_OFFSET.search(text))


def is_instant(text: str, date_format: str | None = None) -> bool:
    return has_offset(text) or (date_format in COUNTED and bool(_COUNT.fullmatch(text)))


def offset_at(millis: float, zone: str) -> float:
    """In milliseconds ahead of UTC."""
    from zoneinfo import ZoneInfo

    try:
        ahead = dates.moment(millis).astimezone(ZoneInfo(zone)).utcoffset()
    except OverflowError:
        return 0.0
    return ahead.total_seconds() * dates.SECOND if ahead else 0.0


def clock_time(millis: float, zone: str | None) -> float:
    return millis + offset_at(millis, zone) if zone else millis


def offsets_in(year: int, zone: str) -> list[float]:
    """The offset at the start of a UTC year, and then each change's time and offset, in seconds."""

    def offset(second: int) -> float:
        return offset_at(second * dates.SECOND, zone) / dates.SECOND

    start, end = (int(dates.make_date(y, 1, 1) / dates.SECOND) for y in (year, year + 1))
    found = [offset(start)]
    for before in range(start, end, _WEEK // 2):
        seconds = range(before, min(before + _WEEK // 2 + 1, end))
        if offset(seconds[-1]) != found[-1]:
            change = seconds[bisect_left(seconds, True, key=lambda at: offset(at) != found[-1])]
            found += [change, offset(change)]
    return found
