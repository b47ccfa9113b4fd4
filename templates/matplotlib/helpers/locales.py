"""Numbers and dates by the tables of a locale."""

import re
from itertools import cycle

import pandas as pd

from .dates import d3_time_format


def local_number(text, locale):
    """Rewrites a number that was formatted in English."""

    def rewrite(match):
        money, whole, point, rest, percent = match.groups()
        digits, groups = whole.replace(",", ""), []
        sizes = cycle(locale["grouping"] if "," in whole else [len(digits)])
        while digits:
            size = next(sizes)
            digits, groups = digits[:-size], [digits[-size:], *groups]
        number = locale["thousands"].join(groups) + (point and locale["decimal"]) + rest
        before, after = locale["currency"] if money else ("", "")
        return before + number + after + (percent and locale["percent"])

    return re.sub(r"(\$?)(\d[\d,]*)(\.?)([^%) ]*)(%?)", rewrite, text, count=1)


def local_date(date, pattern, locale):
    if pd.isna(date):
        return "(missing)"
    day, month = date.isoweekday() % 7, date.month - 1
    words = {"a": locale["shortDays"][day], "A": locale["days"][day]}
    words |= {"b": locale["shortMonths"][month], "B": locale["months"][month]}
    words |= {"p": locale["periods"][date.hour // 12]}
    shorthands = {"c": locale["dateTime"], "x": locale["date"], "X": locale["time"]}

    def directive(match):
        if match[1] in shorthands:
            return local_date(date, shorthands[match[1]], locale)
        return words[match[1]] if match[1] in words else d3_time_format(date, match[0])

    return re.sub(r"%[-_0]?(.?)", directive, pattern)
