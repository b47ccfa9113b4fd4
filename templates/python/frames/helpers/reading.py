"""Reading what `read_table` leaves unconverted."""

import pandas as pd


def with_given(tables, data, columns=()):
    """`data` replaces the tables that it names, or else the first, with `columns`."""
    names = tables.keys() - columns
    if isinstance(data, dict) and (data.keys() <= tables.keys() or data.keys() & names):
        return tables | data
    return tables if data is None else tables | {next(iter(tables)): data}


def read_dates(cells, pattern):
    """By the pattern, or else as ISO 8601."""
    dates = pd.to_datetime(cells, format=pattern, utc=True, errors="coerce")
    others = pd.to_datetime(cells.where(dates.isna()), format="ISO8601", utc=True)
    return dates.dt.as_unit("ms").fillna(others.dt.as_unit("ms"))


def read_counted_dates(cells, unit):
    """Counted from 1970, or else in ISO 8601."""
    counts = pd.to_numeric(cells.astype(str), errors="coerce")
    others = pd.to_datetime(cells.where(counts.isna()), format="ISO8601", utc=True)
    dates = pd.to_datetime(counts, unit=unit, utc=True)
    return dates.dt.as_unit("ms").fillna(others.dt.as_unit("ms"))


def clock_times(dates, cells, zone, instant=r":[\d.]+ ?(?:Z|[+-]\d\d:?\d\d)$"):
    """What the zone's clocks show, for the cells that name an instant."""
    local = dates.dt.tz_convert(zone).dt.tz_localize(None).dt.tz_localize("UTC")
    return dates.mask(cells.astype("string").str.contains(instant, na=False), local)


def read_durations(cells):
    """Milliseconds, from a number of them, a timedelta or text such as "26:04:00"."""
    millis = pd.to_numeric(cells.astype(str), errors="coerce")
    others = pd.to_timedelta(cells.where(millis.isna()))
    return millis.fillna(others / pd.Timedelta("1ms"))


def read_flags(cells):
    words = cells.astype("string").fillna("0").str.lower().str.removesuffix(".0")
    if unknown := set(words) - {"true", "yes", "y", "1", "false", "no", "n", "0"}:
        raise ValueError(f"{cells.name!r} has {min(unknown)!r}, not true or false")
    return words.isin(["true", "yes", "y", "1"]).astype(bool)
