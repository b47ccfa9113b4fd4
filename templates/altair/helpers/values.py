"""Values as Vega-Lite takes them."""

import pandas as pd


def records(rows):
    """Rows that JSON can hold: dates are milliseconds, and what is missing is None."""
    for name in rows.select_dtypes("datetimetz"):
        rows[name] = (rows[name] - pd.Timestamp(0, tz="UTC")) / pd.Timedelta("1ms")
    return list(rows.astype(object).where(rows.notna(), None).T.to_dict().values())


def milliseconds(date):
    if isinstance(date, int | float):
        return date
    return pd.to_datetime(date, utc=True).timestamp() * 1000
