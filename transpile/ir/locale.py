"""How a chart writes numbers and dates."""

import re
from typing import Any

from transpile.core import dates, numbers
from transpile.core.patterns import regex
from transpile.ir.base import Model

NUMBER_TABLES = ("decimal", "thousands", "grouping", "currency", "percent")
NAME_TABLES = {"a": "short_days", "A": "days", "b": "short_months", "B": "months", "p": "periods"}
"""The field of a Locale from which each directive of a date format takes its word."""
SHORTHANDS = {"c": "date_time", "x": "date", "X": "time"}

_DIRECTIVE = regex(r"%[-_0]?(.?)", re.DOTALL)
_NUMBER = regex(r"(\$?)(\d[\d,]*)(\.?)([^%) ]*)(%?)")


class Locale(Model):
    """The tables of d3's number and time locales. Digits and the minus sign are never changed.

    `grouping` counts digits from the right, and repeats. `currency` is what stands before and
    after an amount. Days start on Sunday. `date_time`, `date` and `time` are %c, %x and %X.
    """

    decimal: str = "."
    thousands: str = ","
    grouping: tuple[int, ...] = (3,)
    currency: tuple[str, ...] = ("$", "")
    percent: str = "%"
    months: tuple[str, ...] = dates.MONTHS
    short_months: tuple[str, ...] = tuple(name[:3] for name in dates.MONTHS)
    days: tuple[str, ...] = dates.WEEKDAYS
    short_days: tuple[str, ...] = tuple(name[:3] for name in dates.WEEKDAYS)
    periods: tuple[str, ...] = ("AM", "PM")
    date_time: str = "%x, %X"
    date: str = "%-m/%-d/%Y"
    time: str = "%-I:%M:%S %p"

    def for_numbers(self) -> dict[str, Any]:
        """As d3.formatLocale takes it; empty if numbers are written as in English."""
        return self._tables(*NUMBER_TABLES)

    def for_dates(self) -> dict[str, Any]:
        """As d3.timeFormatLocale takes it; empty if dates are written as in English."""
        return self._tables(*SHORTHANDS.values(), *NAME_TABLES.values())

    def _tables(self, *names: str) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in names}
        if all(table == getattr(ENGLISH, name) for name, table in tables.items()):
            return {}
        return {d3_name(n): list(t) if isinstance(t, tuple) else t for n, t in tables.items()}

    def changes_dates(self, pattern: str | None) -> bool:
        """None stands for any pattern."""
        has_words = set(_DIRECTIVE.findall(pattern or "%c")) & {*NAME_TABLES, *SHORTHANDS}
        return bool(has_words and self.for_dates())

    def format_number(self, number: float, pattern: str) -> str:
        def local(found: re.Match[str]) -> str:
            money, whole, point, rest, percent = found.groups()
            before, after = self.currency if money else ("", self.percent if percent else "")
            return before + self._grouped(whole) + (point and self.decimal) + rest + after

        text = numbers.format_number(number, pattern)
        return text if self is ENGLISH else _NUMBER.sub(local, text, count=1)

    def _grouped(self, whole: str) -> str:
        if "," not in whole:
            return whole
        digits, groups = whole.replace(",", ""), list[str]()
        while digits:
            size = self.grouping[len(groups) % len(self.grouping)]
            digits, groups = digits[:-size], [digits[-size:], *groups]
        return self.thousands.join(groups)

    def format_date(self, millis: float, pattern: str) -> str:
        def local(found: re.Match[str]) -> str:
            if (letter := found[1]) in SHORTHANDS:
                return self.format_date(millis, getattr(self, SHORTHANDS[letter]))
            if letter not in NAME_TABLES:
                return dates.format_date(millis, found[0])
            places = {"a": dates.weekday(when), "b": when.month - 1, "p": when.hour // 12}
            return str(getattr(self, NAME_TABLES[letter])[places[letter.lower()]])

        if self is ENGLISH:
            return dates.format_date(millis, pattern)
        when = dates.moment(millis)
        return _DIRECTIVE.sub(local, pattern)


ENGLISH = Locale()


def d3_name(field: str) -> str:
    return re.sub(r"_(.)", lambda found: found[1].upper(), field)
