"""What pandas has no short form for."""

import numpy as np
import pandas as pd


def bin_width(values, count=10, limits=(1.414, 3.162, 7.071)):
    """1, 2 or 5 times a power of ten, for about `count` bins."""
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
