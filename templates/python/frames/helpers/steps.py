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


def fitted_polynomial(rows, x, y, order, extent=None):
    """Points on the least-squares polynomial, and its r2."""
    if rows.empty:
        return pd.DataFrame({x: [], y: [], "r2": []})
    places = np.linspace(*(extent or [rows[x].min(), rows[x].max()]), 51)
    us, ys = (rows[column].to_numpy(float) for column in (x, y))
    middle, spread = us.mean(), np.ptp(us) or 1
    powers = np.vander((us - middle) / spread, min(order + 1, rows[x].nunique()))
    terms = np.linalg.lstsq(powers, ys, rcond=None)[0]
    r2 = (powers @ terms).var() / ys.var() if np.ptp(ys) else np.nan
    return pd.DataFrame({x: places, y: np.polyval(terms, (places - middle) / spread), "r2": r2})


def loess_curve(rows, x, y, bandwidth):
    """Lines through the nearest share of the rows, at up to 101 of their places."""
    if rows.empty:
        return pd.DataFrame({x: [], y: []})
    us, ys = (rows[column].to_numpy(float) for column in (x, y))
    places = np.unique(us)
    places = np.union1d(places[:: max(-(-(len(places) - 1) // 100), 1)], places[-1:])
    dx = us - places[:, None]
    reach = np.sort(abs(dx))[:, [min(max(int(bandwidth * len(us)), 2), len(us)) - 1]]
    near = np.where(dx == 0, 1, np.clip(1 - (abs(dx) / np.where(reach, reach, 1e-9)) ** 3, 0, 1))
    trust = np.ones(len(us))
    for _ in range(3):
        weights = near**3 * trust
        weights /= weights.sum(1, keepdims=True)
        centre, level = (weights * dx).sum(1), weights @ ys
        spread = (weights * dx**2).sum(1) - centre**2
        sloped = spread > 1e-14 * reach[:, 0] ** 2
        slope = ((weights * dx) @ ys - centre * level) / np.where(sloped, spread, np.inf)
        fit = level - slope * centre
        misses = abs(ys - np.interp(us, places, fit))
        if np.median(misses) < 1e-12:
            break
        trust = np.maximum(np.clip(1 - (misses / (6 * np.median(misses))) ** 2, 0, 1) ** 2, 1e-12)
    return pd.DataFrame({x: places, y: fit})


def fitted_curve(rows, x, y, logs, extent=None):
    """A least-squares fit to the logarithms of the columns `logs`, and its r2."""
    ends = extent or [rows[x].min(), rows[x].max()]
    places = pd.Series(np.linspace(*ends, 51 if len(rows) else 0))
    rows = rows.assign(**{column: np.log(rows[column]) for column in logs})
    line = np.polyfit(rows[x], rows[y], 1) if rows[x].nunique() > 1 else [np.nan]
    fit = np.polyval(line, np.log(places.where(places > 0)) if x in logs else places)
    r2 = rows[[x, y]].corr().iloc[0, 1] ** 2
    return pd.DataFrame({x: places, y: np.exp(fit) if y in logs else fit, "r2": r2})
