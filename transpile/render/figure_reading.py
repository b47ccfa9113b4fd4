"""Reads a matplotlib figure's Axes: their artists, and the transforms that place them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Wedge
from matplotlib.text import Annotation, Text

from transpile.render.figure_ink import Recorder
from transpile.render.ink import Colour, Points
from transpile.render.reading import (
    SAMPLES,
    Drawn,
    Panel,
    Ramp,
    Reading,
    Ruler,
    label,
    marks_from,
    sampled,
)


def read_figure(figure: Figure) -> Reading:
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    every = [axes for outer in figure.axes for axes in (outer, *outer.child_axes)]
    plots = [
        a for a in every if isinstance(a, Axes) and a.get_visible() and not hasattr(a, "_colorbar")
    ]
    ramps = [ramp for axes in plots for ramp in _ramps(axes)]
    words = [_written(text) for text in figure.findobj(Text) if text.get_visible()]
    return Reading([_panel(figure, axes) for axes in plots], list(_keys(figure)), ramps, words)


def _panel(figure: Figure, axes: Axes) -> Panel:
    height, marks = figure.bbox.height, list(_marks(figure, axes))
    left, bottom, right, top = axes.bbox.extents
    box = np.array([left, height - top, right, height - bottom])
    if axes.name == "polar":
        x, y = _pole(axes)
        return Panel(box, marks, {"radius": [_radii(axes)]}, (x, height - y))
    wedges = (axes.transData.transform(p.center) for p in axes.patches if isinstance(p, Wedge))
    centre = next(((x, height - y) for x, y in wedges), None)
    return Panel(box, marks, {name: [_ruler(axes, name, height)] for name in "xy"}, centre)


def _marks(figure: Figure, axes: Axes) -> Iterator[Drawn]:
    recorder = Recorder(figure)
    for artist in (*axes.patches, *axes.collections, *axes.lines):
        recorder.inks = []
        artist.draw(recorder)
        yield from marks_from(recorder.inks)
    for text in axes.texts:
        if text.get_visible() and text.get_text().strip():
            x, y = _anchor(text, recorder)
            colour = to_rgba(text.get_color(), text.get_alpha())
            if np.isfinite([x, y]).all():
                yield label(_written(text), (x, recorder.height - y), colour)


def _anchor(text: Any, renderer: Recorder) -> Points:
    """An annotation stands for the point that it is about."""
    if isinstance(text, Annotation):
        return np.array(text._get_position_xy(renderer))  # type: ignore[attr-defined]
    return np.array(text.get_transform().transform(text.get_unitless_position()))


def _written(text: Any) -> str:
    words, mathematics = text._preprocess_math(text.get_text())
    return f"{words} (as mathematics)" if mathematics else str(words)


def _ruler(axes: Axes, name: str, height: float) -> Ruler:
    along = "xy".index(name)
    shares = np.full((len(SAMPLES), 2), 0.5)
    shares[:, along] = SAMPLES
    points = axes.transAxes.transform(shares)
    with np.errstate(all="ignore"):
        values = axes.transData.inverted().transform(points)[:, along]
    ruler = Ruler(*sampled(values, height - points[:, 1] if along else points[:, 0]))
    axis = axes.yaxis if along else axes.xaxis
    places = list(axis.get_majorticklocs())
    names = (text.replace("\\$", "$") for text in axis.get_major_formatter().format_ticks(places))
    ticks = tuple(zip(names, ruler.pixel(places).tolist(), strict=True))
    return Ruler(ruler.values, ruler.pixels, ticks, ticks=True, day=1.0)


def _pole(axes: Any) -> Points:
    return np.array((axes.transWedge + axes.transAxes).transform((0.5, 0.5)))


def _radii(axes: Axes) -> Ruler:
    low, high = axes.get_ylim()
    values = low + (high - low) * np.linspace(0, 1.2, 256) ** 2
    points = axes.transData.transform(np.column_stack([np.zeros_like(values), values]))
    radii = np.hypot(*(points - _pole(axes)).T)
    return Ruler(*sampled(values, radii), day=1.0)


def _ramps(axes: Axes) -> Iterator[Ramp]:
    for artist in axes.collections:
        norm: Any = artist.norm
        if artist.get_array() is not None and norm.vmin is not None and norm.vmax is not None:
            spread = np.geomspace if norm.vmin > 0 else np.linspace
            values = spread(norm.vmin, norm.vmax, 1024)
            yield Ramp(values, np.asarray(artist.to_rgba(values)))


def _keys(figure: Figure) -> Iterator[tuple[str, Colour]]:
    for legend in figure.findobj(Legend):
        for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=False):
            recorder = Recorder(figure)
            if handle:
                handle.draw(recorder)
            yield from ((_written(text), ink.colour) for ink in recorder.inks)
