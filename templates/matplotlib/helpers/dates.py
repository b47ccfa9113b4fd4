"""Dates, always in UTC. These take a column or one value."""

import re

import numpy as np
import pandas as pd


def to_millis(dates):
    return (dates - pd.Timestamp("1970", tz="UTC").as_unit("ms")) / pd.Timedelta("1ms")


def from_millis(millis):
    return pd.to_datetime(np.trunc(millis), unit="ms", utc=True, errors="coerce")


def make_date(year, month, day):
    """Months and days beyond their range carry over."""
    months = 12 * (np.trunc(year) - 1970) + np.trunc(month - 1)
    firsts = np.nan_to_num(np.asarray(months)).astype("int64").astype("M8[M]")
    days = firsts.astype("M8[D]").astype(float) + 0 * months  # Keeps what is missing.
    return from_millis((days + np.trunc(day) - 1) * 864e5)


def start_of_week(dates):
    parts = getattr(dates, "dt", dates)
    return parts.floor("D") - pd.to_timedelta((parts.day_of_week + 1) % 7, "D")


def start_of_period(dates, months):
    parts = getattr(dates, "dt", dates)
    return make_date(parts.year, parts.month - (parts.month - 1) % months, 1)


def format_date(date, pattern):
    return "(missing)" if pd.isna(date) else date.strftime(pattern)


def d3_time_format(date, pattern):
    """All of d3's directives, which `strftime` lacks or pads differently."""
    if pd.isna(date):
        return "(missing)"
    shorthands = {"c": "%x, %X", "x": "%-m/%-d/%Y", "X": "%-I:%M:%S %p"}
    millis, since = f"{date.microsecond // 1000:03}", int(to_millis(date))
    own = {"e": f"{date.day:02}", "L": millis, "f": millis, "q": str(date.quarter)}
    own |= {"Q": str(since), "s": str(since // 1000), "Z": "+0000"}
    own |= {"g": f"{date.isocalendar().year % 100:02}"}

    def directive(match):
        pad, letter = match[1] or "_" * (match[2] == "e"), match[2]
        if letter in shorthands:
            return d3_time_format(date, shorthands[letter])
        if letter not in own and letter not in [*"aAbBdGHIjmMpSuUVwWyY"]:
            return letter
        text = own.get(letter) or date.strftime("%" + letter)
        if text.isdigit() and pad in ("-", "_"):
            text = str(int(text)).rjust(len(text) if pad == "_" else 0)
        return text + "000" * (letter == "f")

    return re.sub(r"%([-_0]?)(.?)", directive, pattern)
