"""Reading a caller's rows."""

import warnings
from collections.abc import Collection, Mapping

import pandas as pd


def read_table(data, name, embedded, types, tables=None):
    """The caller's rows, or else the embedded ones, converted column by column."""
    rows = given_rows(data, name, types, tables or [name])
    if rows is None and embedded is None:
        raise ValueError(f"pass the rows of {name!r} in `data`")
    rows = rows.to_dicts() if hasattr(rows, "to_dicts") else rows  # From polars.
    rows = pd.DataFrame(embedded if rows is None else rows, dtype=object)
    levels = [n for n in rows.index.names if n in types and n not in rows]
    rows = rows.reset_index(levels).reset_index(drop=True).astype(object)
    if len(rows) and (lacking := [column for column in types if column not in rows]):
        raise ValueError(f"the rows of {name!r} have no column {lacking[0]!r}")
    rows = rows.reindex(columns=list(types))
    columns = {c: checked(rows[c], read(rows[c])) for c, read in types.items()}
    return pd.DataFrame(columns, rows.index)


def given_rows(data, name, columns, tables):
    """What `data` has for one of the `tables`. Rows without a name are the first's."""
    if not isinstance(data, Mapping):
        return data if name == tables[0] else None
    named = {t: data[t] for t in tables if t in data and not is_column(data[t])}
    if named or not data or name != tables[0]:
        return named.get(name)
    if not any(column in data for column in columns):
        wanted = f"a table {tables} or a column {list(columns)} of this chart"
        raise ValueError(f"`data` has the keys {list(data)}, but none is {wanted}")
    return dict(data)


def is_column(cells):
    """Tells a column from a table of the same name."""
    is_table = isinstance(cells, Mapping) or hasattr(cells, "columns")
    is_flat = isinstance(cells, Collection) and not is_table
    return is_flat and any(map(pd.api.types.is_scalar, cells))


def checked(cells, values):
    """The `values`. Warns of cells that did not convert, and raises if none did."""
    blanks = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "\\n", "-", "--"}
    blanks |= {"–", "—", ".", "..", "inf", "-inf", "infinity", "-infinity"}
    lost = [c for c in cells[values.isna()].dropna() if word_of(c) not in blanks]
    if lost and values.isna().all():
        raise ValueError(f"no cell of {cells.name!r} can be read, such as {lost[0]!r}")
    if lost:
        share = f"{len(lost)} of {len(cells)} cells of {cells.name!r}"
        warnings.warn(f"{share} cannot be read, such as {lost[0]!r}", stacklevel=2)
    return values


def word_of(cell):
    return str(cell).strip().lower()


def as_text(cells):
    text = cells.astype(str)
    if pd.api.types.infer_dtype(cells) != "string":
        plain = cells.map(lambda c: pd.api.types.is_float(c) or pd.api.types.is_bool(c))
        text = text.mask(plain.astype(bool), text.str.lower().str.removesuffix(".0"))
    return text.mask(cells.isna() | text.eq(""), "(missing)")


def as_number(cells):
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    return numbers.where(numbers.abs() < float("inf"))


def as_bool(cells):
    truth = {"true": 1, "yes": 1, "y": 1, "1": 1, "false": 0, "no": 0, "n": 0, "0": 0}
    return checked(cells, as_text(cells).map(word_of).map(truth)).eq(1)


def as_date(cells):
    """UTC times, from dates, periods, ISO 8601 texts or milliseconds since 1970."""
    counts = cells.map(pd.api.types.is_number).astype(bool)
    starts = [getattr(cell, "start_time", cell) for cell in cells.mask(counts)]
    starts = pd.Series(starts, cells.index, object)
    dates = pd.to_datetime(starts, format="ISO8601", utc=True, errors="coerce")
    millis = as_number(cells.where(counts))
    millis = pd.to_datetime(millis, unit="ms", utc=True, errors="coerce")
    return dates.dt.as_unit("ms").fillna(millis.dt.as_unit("ms"))


def as_date_like(pattern):
    """A reader of dates that tries a `strptime` pattern first."""

    def read(cells):
        dated = cells.map(lambda cell: hasattr(cell, "year")).astype(bool)
        texts = as_text(cells.mask(dated)).str.strip()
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
