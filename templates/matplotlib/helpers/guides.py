"""Headings, axes and legends. The defaults are those of a chart on a white page."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.collections import PathCollection
from matplotlib.transforms import offset_copy

from .canvas import as_written, write
from .shapes import circle_paths, rect_paths, rule_paths

if TYPE_CHECKING:  # These routines are printed into the code of a chart with a legend.
    from transpile.ir.routines.labels import fit_label
    from transpile.ir.routines.legends import entry_x, entry_y, legend_rest


def write_title(page, x, y, text, size=16, color="#222222", **style):
    style = {"ha": "center", "weight": "bold"} | style
    write(page, x, y, text, size, color, rise=1, **style)


def write_subtitle(page, x, y, text, size=12, color="#666666", ha="center", **style):
    write(page, x, y, text, size, color, rise=1, ha=ha, **style)


def write_caption(page, x, y, text, size=10, color="#666666", **style):
    write(page, x, y, text, size, color, rise=1, **style)


def draw_axis(ax, side, ticks, labels, line="#999999", tick="#999999", **style):
    """`line` and `tick` are colours, or None. `style` is that of the labels."""
    style = {"size": 11, "color": "#555555", "va": "baseline"} | style
    axis = ax.xaxis if side in ("top", "bottom") else ax.yaxis
    # Labels stand on baselines a whole number of pixels down, as in a browser.
    share = {"bottom": 0.79, "top": -0.21}.get(side, 0.3)
    shift = np.floor(share * style["size"] + 0.5)
    if line:
        ax.spines[side].set(visible=True, color=line)
    if side == "top":
        axis.tick_top()
    elif side == "right":
        axis.tick_right()
    if not style.pop("visible", True):
        axis.set_tick_params(**{side: False, f"label{side}": False})
    axis.set_tick_params(color=tick or "none", labelcolor=style.pop("color"))
    if axis is ax.xaxis:
        axis.set_tick_params(pad=3 + abs(shift))
    else:
        edge, x = ax.get_yaxis_transform(), 8 if side == "right" else -8
        style["transform"] = offset_copy(edge, ax.figure, x, -shift, "points")
    axis.set_ticks(ticks, labels, **style, **as_written(*labels))


def draw_grid(ax, axis, color="#e6e6e6", lw=1, **style):
    """It comes before `draw_axis`, as it would put the labels back."""
    style |= {"solid_capstyle": "butt", "clip_on": False}
    ax.grid(axis=axis, color=color, lw=lw, **style)


def label_axis(ax, side, text, offset, size=11, color="#333333", **style):
    """The title of an axis, whose baseline is `offset` pixels out."""
    far = side in ("top", "right")
    out = offset if far else -offset
    if side in ("top", "bottom"):
        axis, place, move = ax.xaxis, (0.5, int(far)), (0, out)
    else:
        axis, place, move = ax.yaxis, (int(far), 0.5), (out, 0)
        style["rotation"] = -90 if far else 90
    style |= as_written(text)
    axis.set_label_text(text, size=size, color=color, va="baseline", **style)
    axis.set_label_coords(*place, offset_copy(ax.transAxes, ax.figure, *move, "points"))


def place_entries(values, legend):
    """The entries that a legend has room for. Each has its left middle at x, y."""
    shown = list(values)[: int(legend.shown)]
    entries = pd.Series(shown, dtype=str, name="value").reset_index()
    entries["x"] = np.array([entry_x(i, legend) for i in entries.index], float)
    entries["y"] = np.array([entry_y(i, legend) for i in entries.index], float)
    return entries


def draw_squares(canvas, entries, colors):
    x, y = entries["x"], entries["y"]
    canvas.add(PathCollection(rect_paths(x, y - 5.5, x + 11, y + 5.5), fc=colors, lw=0))


def draw_dots(canvas, entries, colors):
    shapes = circle_paths(entries["x"] + 5.5, entries["y"], 5.5)
    canvas.add(PathCollection(shapes, fc=colors, lw=0))


def draw_strokes(canvas, entries, colors):
    x, y = entries["x"], entries["y"]
    canvas.add(PathCollection(rule_paths(x, y, x + 11, y), fc="none", ec=colors, lw=3))


def write_entry(canvas, x, y, text, indent=16, shift=3, **style):
    style = {"size": 11, "color": "#333333"} | style
    write(canvas, x + indent, y + shift, text, rise=0.5, **style)


def label_entries(canvas, entries, legend, **style):
    labels = [fit_label(value, legend) for value in entries["value"]]
    write_entry(canvas, entries["x"], entries["y"], labels, **style)


def note_rest(canvas, count, legend, **style):
    """Says, after the last entry, how many more there are."""
    x, y = entry_x(legend.shown, legend), entry_y(legend.shown, legend)
    write_entry(canvas, x, y, legend_rest(count), **style)
