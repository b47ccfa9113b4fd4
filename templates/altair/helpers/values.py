"""Values as Vega-Lite takes them."""

import pandas as pd


def records(rows):
    """Rows that JSON can hold: dates are milliseconds, and what is missing is None."""
    for name in rows.select_dtypes("datetimetz"):
        since = rows[name] - pd.Timestamp("1970", tz="UTC").as_unit("ms")
        rows[name] = since / pd.Timedelta(1, "ms").as_unit("ms")
    names, cells = list(rows), rows.astype(object).where(rows.notna(), None)
    each = cells.itertuples(index=False, name=None) if names else [()] * len(rows)
    return [dict(zip(names, row, strict=True)) for row in each]


def milliseconds(date):
    if isinstance(date, int | float):
        return date
    return pd.to_datetime(date, utc=True).timestamp() * 1000
