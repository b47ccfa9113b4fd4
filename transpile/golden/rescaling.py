"""Tells the marks that changed in themselves from those that only followed a change of scale."""

import numpy as np

from transpile.golden.pairing import Pair
from transpile.render.ink import Points

_FEWEST, _SLACK = 3, 0.6


def split_rescaled(pairs: list[Pair]) -> tuple[list[Pair], list[Pair]]:
    """The first, the most changed foremost; and the second, if most marks are among them."""
    if len(pairs) <= _FEWEST:
        return pairs, []
    old, new = (np.array([pair[side].box for pair in pairs]) for side in (0, 1))
    fits = [_fit(old[:, axis::2], new[:, axis::2]) for axis in (0, 1)]
    is_rescaled, astray, resized = (np.max(part, axis=0) for part in zip(*fits, strict=True))
    # A mark that grows pushes those that are stacked on it.
    missed = (
        resized
        if resized.max() + _SLACK > max(astray.max(), 2 * _SLACK)
        else np.maximum(astray, resized)
    )
    follows = (missed <= _SLACK) & [a.look == b.look for a, b in pairs]
    if not is_rescaled or follows.sum() < max(_FEWEST, len(pairs) / 2):
        return pairs, []
    order = np.lexsort((-astray, -resized.round()))
    return [pairs[i] for i in order if not follows[i]], [pairs[i] for i in order if follows[i]]


def _fit(old: Points, new: Points) -> tuple[bool, Points, Points]:
    """Of both ends on one axis: whether most were stretched, and by how much each mark's middle
    and length miss that. Medians keep the marks that changed from bending the fit.
    """
    lengths, grown = old[:, 1] - old[:, 0], new[:, 1] - new[:, 0]
    before, after = old.mean(axis=1), new.mean(axis=1)
    order = before.argsort()
    low, high = order[: len(order) // 2], order[-(len(order) // 2) :]
    # Bars stretch with their scale, while dots keep their size.
    stretches = np.median(np.abs(grown - lengths)) > _SLACK / 2
    spans, become = (lengths, grown) if stretches else (v[high] - v[low] for v in (before, after))
    ratio = float(np.median(become[spans > 1] / spans[spans > 1])) if (spans > 1).any() else 1.0
    shifts = after - ratio * before
    resized = np.minimum(
        np.abs(grown - ratio * lengths), np.inf if stretches else abs(grown - lengths)
    )
    is_stretched = abs(ratio - 1) * np.ptp(old) > _SLACK and np.ptp(new - old) > 2 * _SLACK
    is_uniform = np.ptp(new - old, axis=0).max() <= _SLACK
    return bool(is_stretched and not is_uniform), np.abs(shifts - np.median(shifts)), resized
