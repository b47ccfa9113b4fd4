"""What pandas has no short form for."""

import numpy as np
import pandas as pd


def bin_width(values, count=10, at_most=False):
    """1, 2 or 5 times a power of ten, for about `count` bins."""
    limits = (1.000001, 2.000001, 5.000001) if at_most else (1.414, 3.162, 7.071)
    rough = (values.max() - values.min()) / max(count, 1) if values.nunique() > 1 else 1
    power = 10 ** np.floor(np.log10(rough))
    return power * [1, 2, 5, 10][sum(rough >= limit * power for limit in limits)]


def closed_bins(values, width):
    """Where each value's bin starts. The last bin takes in its upper end."""
    numbers = np.floor(values / width + 1e-9)
    last = max(np.ceil(values.max() / width - 1e-9) - 1, numbers.min())
    return numbers.clip(upper=last) * width


def period_start(dates, period):
    starts = dates.dt.tz_localize(None).dt.to_period(period).dt.start_time
    return starts.dt.tz_localize("UTC")


def sliding(values, before, after, reduce):
    """Reduces the values from `before` rows back to `after` rows on; None is all."""
    starts = [0 if before is None else max(i - before, 0) for i in range(len(values))]
    ends = [None if after is None else i + after + 1 for i in range(len(values))]
    results = [reduce(values.iloc[a:b]) for a, b in zip(starts, ends, strict=True)]
    return pd.Series(results, values.index)


def by_group(rows, keys, curve):
    """The rows that `curve` makes of each group, beside the group's keys."""
    groups = [group for _, group in rows.groupby(keys, sort=False, dropna=False)]
    parts = [g[keys].head(1).merge(curve(g), how="cross") for g in groups or [rows]]
    return pd.concat(parts, ignore_index=True)


def kernel_density(values, places, bandwidth=None):
    """A Gaussian estimate. The usual bandwidth is the normal reference rule's."""
    if bandwidth is None and len(values):
        spread = values.std() if values.nunique() > 1 else 1
        middle = values.quantile(0.75) - values.quantile(0.25)
        bandwidth = 1.06 * min(spread, middle / 1.34 or spread) * len(values) ** -0.2
    places = places if len(values) else []
    bells = (np.exp(-0.5 * ((values - at) / bandwidth) ** 2) for at in places)
    heights = [bell.mean() / bandwidth / np.sqrt(2 * np.pi) for bell in bells]
    return pd.DataFrame({"value": places, "density": heights}, dtype=float)


def fitted_line(rows, x, y, extent=None):
    """The ends of the least-squares line, and its r2."""
    ends = np.array(extent or [rows[x].min(), rows[x].max()])[: 2 * len(rows)]
    line = np.polyfit(rows[x], rows[y], 1) if rows[x].nunique() > 1 else [np.nan]
    r2 = rows[[x, y]].corr().iloc[0, 1] ** 2
    return pd.DataFrame({x: ends, y: np.polyval(line, ends), "r2": r2})


def fitted_curve(rows, x, y, logs, extent=None):
    """A least-squares fit to the logarithms of the columns `logs`, and its r2."""
    ends = extent or [rows[x].min(), rows[x].max()]
    places = pd.Series(np.linspace(*ends, 51 if len(rows) else 0))
    rows = rows.assign(**{column: np.log(rows[column]) for column in logs})
    line = np.polyfit(rows[x], rows[y], 1) if rows[x].nunique() > 1 else [np.nan]
    fit = np.polyval(line, np.log(places.where(places > 0)) if x in logs else places)
    r2 = rows[[x, y]].corr().iloc[0, 1] ** 2
    return pd.DataFrame({x: places, y: np.exp(fit) if y in logs else fit, "r2": r2})
