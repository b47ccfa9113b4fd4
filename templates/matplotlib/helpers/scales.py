"""Domains, and scales that behave as d3's do. They take a column or one value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba_array
from matplotlib.scale import FuncScale

from .dates import from_millis, to_millis


def extent_of(*columns):
    """The least and the greatest value, widened if they are the same."""
    values = pd.Series(np.hstack(columns), dtype=float).dropna()
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    return [low, high] if low < high else [low - 1, low + 1] if low else [0, 1]


def log_extent_of(*columns):
    values = np.hstack(columns).astype(float)
    values = values[values > 0]
    low, high = (values.min(), values.max()) if len(values) else (1, 10)
    return [low, high] if low < high else [low / 2, low * 2]


def date_extent_of(*columns):
    values, day = pd.Series(np.hstack([*map(to_millis, columns)])).dropna(), 864e5
    low, high = (values.min(), values.max()) if len(values) else (0, day)
    return [*map(from_millis, [low, high] if low < high else [low - day, low + day])]


def only_among(categories, *columns):
    present = set().union(*columns)
    return [category for category in categories if category in present]


def rank_in(domain, values):
    ranks = pd.Index(domain).unique().get_indexer(np.atleast_1d(values))
    return pd.Series(ranks, values.index) if isinstance(values, pd.Series) else ranks[0]


class BandScale:
    """Gives the pixel where a band starts. On an Axes, bands stand at 0, 1, 2..."""

    def __init__(self, domain, pixels, inner, outer):
        self.domain = domain
        self.centre, self.middle = sum(pixels) / 2, (len(domain) - 1) / 2
        self.stride = (pixels[1] - pixels[0]) / max(1, len(domain) - inner + 2 * outer)
        self.step, self.bandwidth = abs(self.stride), abs(self.stride) * (1 - inner)
        self.limits = [self.invert(pixel) for pixel in pixels]

    def __call__(self, values):
        places = rank_in(self.domain, values)
        centres = self.centre + self.stride * (places - self.middle)
        return centres - np.where(places < 0, np.nan, self.bandwidth / 2)

    def invert(self, pixel):
        return self.middle + (pixel - self.centre) / (self.stride or 1)


@dataclass
class LinearScale:
    domain: list
    range: list

    def __call__(self, values):
        (low, high), (start, end) = self.domain, self.range
        return start + (values - low) / (high - low) * (end - start)


def inverse(scale):
    """Of a LinearScale."""
    return LinearScale(scale.range, scale.domain)


class PiecewiseScale(LinearScale):
    """Linear between its stops, once `warp` has been applied to them."""

    def warp(self, values):
        return values

    def unwarp(self, values):
        return values

    def stops(self):
        stops = [self.warp(stop) for stop in self.domain]
        count = len(self.range)
        return stops if len(stops) == count else np.linspace(stops[0], stops[-1], count)

    @np.errstate(all="ignore")
    def __call__(self, values):
        return interpolate(self.warp(values), self.stops(), self.range)

    @np.errstate(all="ignore")
    def invert(self, pixels):
        return self.unwarp(interpolate(pixels, self.range, self.stops()))


def axis_scale(scale):
    """A PiecewiseScale for matplotlib, which needs a rising function."""
    sign = np.sign(
        (scale.range[-1] - scale.range[0]) * (scale.domain[-1] - scale.domain[0])
    )
    return FuncScale(
        None, (lambda v: sign * scale(v), lambda p: scale.invert(sign * p))
    )


def interpolate(values, stops, outputs):
    """Like `np.interp`, but it carries on beyond the ends."""
    order = 1 if stops[0] <= stops[-1] else -1
    stops, outputs = np.array(stops, float)[::order], np.array(outputs, float)[::order]
    piece = np.searchsorted(stops[1:-1], values, side="right")
    span = np.diff(stops)[piece]
    share = (values - stops[piece]) / np.where(span, span, np.inf) + 0.5 * (span == 0)
    return outputs[piece] + share * np.diff(outputs)[piece]


class LogScale(PiecewiseScale):
    def warp(self, values):
        return np.log(values * np.where(values > 0, 1, np.nan))

    def unwarp(self, values):
        return np.exp(values)


class SymlogScale(PiecewiseScale):
    def warp(self, values):
        return np.sign(values) * np.log1p(abs(values))

    def unwarp(self, values):
        return np.sign(values) * np.expm1(abs(values))


@dataclass
class PowerScale(PiecewiseScale):
    exponent: float

    def warp(self, values):
        return np.sign(values) * np.float_power(abs(values), self.exponent)

    def unwarp(self, values):
        return np.sign(values) * np.float_power(abs(values), 1 / self.exponent)


class TimeScale(PiecewiseScale):
    def warp(self, values):
        return to_millis(values)

    def unwarp(self, values):
        return from_millis(values)


class ColorScale:
    """Blends `colors`, which lie evenly along a scale from 0 to 1."""

    def __init__(self, scale, colors, unknown="none"):
        self.scale, self.domain, self.unknown = scale, scale.domain, unknown
        self.channels = 255 * to_rgba_array(colors).T

    def __call__(self, values):
        shares = np.atleast_1d(self.scale(values)).astype(float)
        stops = np.linspace(0, 1, self.channels.shape[1])
        mixed = [np.interp(np.nan_to_num(shares), stops, c) for c in self.channels]
        rows = np.floor(np.column_stack(mixed) + 0.5).astype(np.uint8)
        colors = ["#" + row.tobytes().removesuffix(b"\xff").hex() for row in rows]
        colors = pd.Series(colors, getattr(values, "index", None), dtype=str)
        colors = colors.mask(np.isnan(shares), self.unknown)
        return colors if isinstance(values, pd.Series) else colors[0]


@dataclass
class ThresholdScale:
    domain: list
    range: list
    unknown: object

    def __call__(self, values):
        if isinstance(values, pd.Series):
            return values.map(self)
        above = sum(values >= cut for cut in self.domain[: len(self.range) - 1])
        return self.unknown if pd.isna(values) else self.range[above]


class ScalePerCopy:
    """A scale for each row of `copies`. Other rows find theirs by `keys`."""

    def __init__(self, copies, keys, build):
        self.keys, self.copies = keys, copies.to_dict("records")
        self.scales = {self.key(copy): build(copy) for copy in self.copies}

    def key(self, row):
        return tuple(None if pd.isna(row[key]) else row[key] for key in self.keys)

    def of(self, row):
        return self.scales[self.key(row)]

    def apply(self, rows, compute, dtype=float):
        """A column, from `compute(scale, its rows)` for each copy."""
        parts = [
            pd.Series(compute(self.of(part.iloc[0]), part), part.index, dtype)
            for _, part in rows.groupby(self.keys, dropna=False)
            if self.key(part.iloc[0]) in self.scales
        ]
        return pd.concat(parts or [pd.Series(dtype=dtype)]).reindex(rows.index)
