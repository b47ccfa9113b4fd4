"""Checks a reading, because marks read through the wrong axis give wrong values with no sign."""

from transpile.core.diagnostics import CompileError, Span, error
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.layers import Reading, RecoveredLayer
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.positions import is_at_label


def _refusal(message: str, reading: Reading) -> CompileError:
    return error("extract", message, Span(reading.drawing.file))


def _is_numeric(axis: Axis) -> bool:
    return all(numbers.read(text.text) for text in axis.labels)


def refuse_several_plots(plot: Plot, others: list[Axis], reading: Reading) -> None:
    """An axis may be repeated on the opposite side, and no other way."""
    for other in others:
        own = plot.axes[other.index]
        same = other.names == own.names and abs(other.places[0] - own.places[0]) < 2
        if same and other.side != own.side:
            reading.left.take([*other.labels, *other.ticks])
        elif own.ticks:
            message = f"this has a second {other.channel} axis; only a single plot can be read"
            raise _refusal(message, reading)
    for axis in plot.axes:
        if axis.ruler is None and len(axis.ticks) > 2 and not axis.is_even:
            if len(set(axis.names)) < len(axis.names):
                message = f"the {axis.channel} axis starts over; only a single plot can be read"
                raise _refusal(message, reading)
            if _is_numeric(axis):
                raise _no_scale(axis, reading)


def _no_scale(axis: Axis, reading: Reading) -> CompileError:
    message = f"the labels of the {axis.channel} axis are not on one linear, log or time scale"
    return _refusal(message, reading)


def is_convincing(layers: list[RecoveredLayer], plot: Plot, reading: Reading) -> bool:
    """Words in a row make an axis only if marks stand at them, and something is measured."""
    records = [record for layer in layers for record in layer.records]
    kinds = {layer.kind for layer in layers}
    for axis in plot.axes:
        if axis.ruler is not None:
            continue
        spread = "grouped-bar" in kinds or axis.ticks and "strip" in kinds and not _is_numeric(axis)
        reach = axis.step / 2 if spread else max(3, axis.step / 8)
        if sum(is_at_label(axis, r.at[axis.index], reach) for r in records) < 0.8 * len(records):
            if len(axis.ticks) > 2:
                raise _no_scale(axis, reading)
            return False
    if all(axis.ticks for axis in plot.axes if axis.labels):
        return True
    if len(reading.left.texts) > len(records) + 4:
        return False
    if all(axis.labels for axis in plot.axes):
        return "heatmap" in kinds or any(axis.ruler for axis in plot.axes)
    sizes = {(round(r.piece.box.width), round(r.piece.box.height)) for r in records}
    if any(axis.from_zero for axis in plot.axes):
        return len(sizes) > 1 or "area" in kinds
    return any(axis.labels and axis.ruler for axis in plot.axes) and len(records) > 3


def warn_of_scales(plot: Plot, reading: Reading) -> None:
    for axis in plot.axes:
        if axis.ruler and axis.ruler.relative and axis.extent:
            cause = "cannot be read" if axis.labels else "are missing"
            reading.warn(
                f"the labels of the {axis.channel} axis {cause}, so its values are only relative"
            )
        elif axis.ruler:
            reading.warn(axis.ruler.doubt)
