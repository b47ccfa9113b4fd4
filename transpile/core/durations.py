"""Durations as milliseconds, which is also what subtracting dates gives."""

import re

from transpile.core.dates import HOUR, MINUTE, SECOND
from transpile.core.numbers import MINUS, round_half_up
from transpile.core.patterns import regex

_CLOCK = regex(rf"([-{MINUS}]?)(\d{{1,9}}):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.ASCII)


def read_duration(text: str) -> float | None:
    """Hours, minutes and seconds: `26:04:00`. Two parts could be either pair."""
    if not (found := _CLOCK.fullmatch(text.strip())):
        return None
    hours, minutes, seconds = map(float, found.groups()[1:])
    return round_half_up(hours * HOUR + minutes * MINUTE + seconds * SECOND) * (
        -1 if found[1] else 1
    )


def write_duration(millis: float) -> str:
    seconds, fraction = divmod(int(round_half_up(abs(millis))), 1000)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return "-" * (millis < 0) + text + f".{fraction:03}".rstrip("0") * bool(fraction)


def format_duration(millis: float) -> str:
    """For readers: from an hour on, without parts of a second."""
    size = abs(millis)
    size = round_half_up(size / SECOND) * SECOND if size >= HOUR else size
    return MINUS * (millis < 0) + write_duration(size)
