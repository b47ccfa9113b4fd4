"""Values as Vega-Lite takes them."""

import pandas as pd


def records(rows):
    """Rows that JSON can hold: dates are milliseconds, and what is missing is None."""
    for name in rows.select_dtypes("datetimetz"):
        since = rows[name] - pd.Timestamp("1970", tz="UTC").as_unit("ms")
        rows[name] = since / pd.Timedelta(1, "ms").as_unit("ms")
    return list(rows.astype(object).where(rows.notna(), None).T.to_dict().values())


def milliseconds(date):
    if isinstance(date, int | float):
        return date
    return pd.to_datetime(date, utc=True).timestamp() * 1000
