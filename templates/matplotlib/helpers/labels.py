"""Labels that keep apart."""

import numpy as np
import pandas as pd


def place_labels(rows, keys, columns):
    """How far each label moves along x and y, to clear the others of equal `keys`."""
    moves = pd.DataFrame(0.0, rows.index, ["x", "y"])
    for _, group in rows.groupby(keys or np.zeros(len(rows)), dropna=False):
        if len(group) <= 300:  # No plot has room for more.
            moves.loc[group.index] = label_moves(group[columns].to_numpy(float))
    return moves["x"], moves["y"]


def label_moves(labels):
    """Labels try their own place, then ever further ones; with none free, they stay."""
    ways = [(0, -1), (1, 0), (-1, 0), (0, 1)]
    for a, b in ((0.7, 0.7), (0.9, 0.4)):
        ways += [(a, -b), (-a, -b), (a, b), (-a, b)]
    tries = [(i * (i + 3) + 1, np.array(way)) for i in range(16) for way in ways]
    point, r, own, size, plot = np.split(labels, [2, 3, 5, 7], axis=1)
    taken = np.hstack([point - r, point + r])[r[:, 0] > 0]
    fenced = ((point > -1) & (point < plot + 1)).all(axis=1)
    moves, waiting = np.zeros_like(own), np.ones(len(labels), bool)
    for gap, way in [(0, None), *tries]:
        low, allowed = own, waiting
        if gap:
            low = point + way * (r + gap) + (np.sign(way) - 1) * size / 2
            inside = ((low >= 0) & (low <= plot - size)).all(axis=1)
            allowed = waiting & (inside | ~fenced)
        for i in np.flatnonzero(allowed):
            high = low[i] + size[i]
            meets = (taken[:, :2] < high - 0.3) & (low[i] + 0.3 < taken[:, 2:])
            if not meets.all(axis=1).any():
                taken = np.vstack([taken, [*low[i], *high]])
                moves[i], waiting[i] = low[i] - own[i], False
    return moves
