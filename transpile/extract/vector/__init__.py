"""Reads a chart from the geometry of a drawing.

Each step takes what it explains out of the leftovers: legends, then slices of a pie or else axes
and the plot, then marks, and last the headings.
"""

from dataclasses import replace

from transpile.diagnostics import Span, error
from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing
from transpile.extract.vector.axes import Axis, take_axes
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.layers import Layer, Reading
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import take_legends, take_lone_entry
from transpile.extract.vector.marks import read_layers
from transpile.extract.vector.outlined import take_outlined_text
from transpile.extract.vector.pies import read_pie
from transpile.extract.vector.plots import Plot, take_plot
from transpile.extract.vector.positions import is_at_label
from transpile.extract.vector.slices import find_slices
from transpile.extract.vector.writing import written

__all__ = ["read_chart"]


def read_chart(drawing: Drawing) -> Extraction | None:
    """None if it has neither axes with marks on them nor slices."""
    left = Leftovers(pieces_of(drawing.shapes), list(drawing.texts))
    take_outlined_text(left)
    outlined = left.texts[len(drawing.texts) :]
    reading = Reading(replace(drawing, texts=tuple(left.texts)), left, take_legends(left))
    if any(text.text for text in outlined):
        reading.warn(
            "the labels are outlines, not text; they were read by the shapes of their letters"
        )
    elif outlined:
        reading.warn("the labels are outlines, not text, so names and titles are lost")
    if slices := find_slices(left.pieces):
        pie = read_pie(slices, reading)
        return written([pie.layer], reading, pie.box, settings=pie.settings)
    axes, others = take_axes(left)
    if not any(axes) or not (plot := take_plot(axes, left)):
        return None
    if not reading.legend("colour"):
        reading.legends += take_lone_entry(left, plot.box)
    layers = read_layers(plot, reading)
    if not layers or not _is_convincing(layers, plot):
        return None
    _refuse_other_axes(others, plot, reading)
    for axis in plot.axes:
        _warn_of_doubts(axis, reading)
    return written(layers, reading, plot.box, plot)


def _is_convincing(layers: list[Layer], plot: Plot) -> bool:
    """Words in a row make an axis only if marks stand at them, and something is measured."""
    records = [record for layer in layers for record in layer.records]
    for axis in plot.axes:
        if axis.ruler is None and not axis.ticks:
            reach = axis.step / 2 if layers[0].kind == "grouped-bar" else max(3, axis.step / 8)
            if sum(is_at_label(axis, r.at[axis.index], reach) for r in records) < 0.8 * len(
                records
            ):
                return False
    if any(axis.ruler and (axis.ticks or not axis.ruler.relative) for axis in plot.axes):
        return True
    kinds = {layer.kind for layer in layers}
    measures = (
        any(axis.from_zero for axis in plot.axes)
        and len({r.piece.box.width * r.piece.box.height // 1 for r in records}) > 1
    )
    return measures or "heatmap" in kinds or all(axis.ticks for axis in plot.axes if axis.labels)


def _refuse_other_axes(others: list[Axis], plot: Plot, reading: Reading) -> None:
    """Marks would be read through the wrong axis, and give wrong values without a sign of it."""
    for other in others:
        own = plot.axes[other.index]
        if other.names != own.names or abs(other.places[0] - own.places[0]) > 2:
            message = f"this has a second {other.channel} axis; only a single plot can be read"
            raise error("extract", message, Span(reading.drawing.file))
        reading.left.take([*other.labels, *other.ticks])


def _warn_of_doubts(axis: Axis, reading: Reading) -> None:
    if axis.ruler and axis.ruler.relative and axis.extent:
        cause = "are outlines, not text" if axis.labels else "are missing"
        reading.warn(
            f"the labels of the {axis.channel} axis {cause}, so its values are only relative"
        )
    elif axis.ruler:
        reading.warn(axis.ruler.doubt)
