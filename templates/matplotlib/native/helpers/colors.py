"""Choosing inks for a page."""

import numpy as np
from matplotlib.colors import to_rgba


def is_dark(color):
    """Whether white stands out from a colour more than black does."""
    rgba = np.array(to_rgba(color))
    light = np.where(rgba <= 0.04045, rgba / 12.92, ((rgba + 0.055) / 1.055) ** 2.4)
    return rgba[3] > 0.5 and light[:3] @ [0.2126, 0.7152, 0.0722] < 0.18
