"""Reads a chart from the geometry of a drawing.

Each step takes what it explains out of the leftovers: legends, then slices of a pie or else axes
and the plot, then marks, and last the headings.
"""

from dataclasses import replace

from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing
from transpile.extract.vector.axes import take_axes
from transpile.extract.vector.doubts import is_convincing, refuse_several_plots, warn_of_scales
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.layers import Reading
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import take_legends, take_lone_entry
from transpile.extract.vector.marks import read_layers
from transpile.extract.vector.outlined import take_outlined_text
from transpile.extract.vector.plots import take_plot
from transpile.extract.vector.round import read_round
from transpile.extract.vector.writing import written

__all__ = ["read_chart"]


def read_chart(drawing: Drawing) -> Extraction | None:
    """None if it has neither axes with marks on them nor slices."""
    left = Leftovers(pieces_of(drawing.shapes), list(drawing.texts))
    warnings = take_outlined_text(left)
    reading = Reading(replace(drawing, texts=tuple(left.texts)), left, take_legends(left))
    reading.warnings += warnings
    if found := read_round(reading):
        return found
    axes, others = take_axes(left)
    if not any(axes) or not (plot := take_plot(axes, left)):
        return None
    if not reading.legend("colour"):
        reading.legends += take_lone_entry(left, plot.box)
    refuse_several_plots(plot, others, reading)
    layers = read_layers(plot, reading)
    if not layers or not is_convincing(layers, plot, reading):
        return None
    warn_of_scales(plot, reading)
    return written(layers, reading, plot.box, plot)
