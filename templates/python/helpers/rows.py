"""Reading a caller's rows."""

from collections.abc import Mapping

import pandas as pd


def read_table(data, name, embedded, types, main=True):
    """The caller's rows, or else the embedded ones, converted column by column."""
    rows = data.get(name) if isinstance(data, Mapping) else data if main else None
    if rows is None and embedded is None:
        raise ValueError(f"pass the rows of {name!r} in `data`")
    rows = pd.DataFrame(embedded if rows is None else rows, dtype=object)
    if len(rows) and (lacking := [column for column in types if column not in rows]):
        raise ValueError(f"the rows of {name!r} have no column {lacking[0]!r}")
    rows = rows.reset_index(drop=True).reindex(columns=list(types))
    return pd.DataFrame({c: read(rows[c]) for c, read in types.items()}, rows.index)


def as_text(cells):
    text = cells.astype(str)
    text = text.where(cells.map(type).eq(str), text.str.lower().str.removesuffix(".0"))
    return text.mask(cells.isna() | text.eq(""), "(missing)")


def as_number(cells):
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    return numbers.where(numbers.abs() < float("inf"))


def as_bool(cells):
    return as_text(cells).str.strip().str.lower().isin(["true", "yes", "1"])


def as_date(cells):
    """UTC times, from dates, ISO 8601 texts or milliseconds since 1970."""
    counts = cells.map(pd.api.types.is_number).astype(bool)
    dates = pd.to_datetime(
        cells.mask(counts), format="ISO8601", utc=True, errors="coerce"
    )
    millis = pd.to_datetime(as_number(cells.where(counts)), unit="ms", utc=True)
    return dates.dt.as_unit("ms").fillna(millis.dt.as_unit("ms"))


def as_date_like(pattern):
    """A reader of dates that tries a `strptime` pattern first."""

    def read(cells):
        texts = cells.astype(str).str.strip()
        dates = pd.to_datetime(texts, format=pattern, utc=True, errors="coerce")
        return dates.dt.as_unit("ms").fillna(as_date(cells))

    return read


def as_date_counted(unit):
    """A reader of dates that are written as seconds or milliseconds since 1970."""

    def read(cells):
        dates = pd.to_datetime(as_number(cells), unit=unit, utc=True, errors="coerce")
        return dates.dt.as_unit("ms").fillna(as_date(cells))

    return read


def as_date_in(zone, read=as_date, counts=True):
    """A reader that turns instants into what a zone's clocks show, counted as UTC."""

    def read_local(cells):
        dates, texts = read(cells), cells.map(str).astype(str).str.strip()
        instants = texts.str.contains(r":[\d.]+ ?(?:Z|[+-]\d\d:?\d\d)$")
        if counts:  # Milliseconds or seconds since 1970, but not a year.
            instants |= texts.str.fullmatch(r"-?[\d.]+") & texts.str.len().ne(4)
        local = dates.dt.tz_convert(zone).dt.tz_localize(None).dt.tz_localize("UTC")
        return local.where(instants, dates)

    return read_local


def as_duration(cells):
    """Milliseconds, from a number of them, a timedelta or text such as "26:04:00"."""
    pattern = r"^\s*([-−])?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)\s*$"
    parts = cells.map(str).astype(str).str.extract(pattern)
    millis = parts[[1, 2, 3]].astype(float).dot([36e5, 6e4, 1e3]).round()
    plain = cells.map(lambda c: c.total_seconds() * 1e3 if hasattr(c, "days") else c)
    return millis.where(parts[0].isna(), -millis).fillna(as_number(plain))


def as_list(cells):
    return cells.map(list)
