"""Checks a reading, because marks read through the wrong axis give wrong values with no sign."""

from transpile.extract.vector.layers import Reading, RecoveredLayer
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.positions import is_at_label

_LOOSE = 2
"""In pixels: labels that fit their scale worse than this are worth a warning."""


def is_convincing(layers: list[RecoveredLayer], plot: Plot, reading: Reading) -> bool:
    """Words in a row make an axis only if marks stand at them, and something is measured."""
    records = [record for layer in layers for record in layer.records]
    kinds = {layer.kind for layer in layers}
    for axis in plot.axes:
        if axis.ruler is not None or not axis.places:
            continue
        spread = kinds & {"grouped-bar", "strip"} or "offset" in reading.columns.values()
        reach = axis.step / 2 if spread else max(3, axis.step / 5)
        if sum(is_at_label(axis, r.at[axis.index], reach) for r in records) < 0.8 * len(records):
            return False
    labelled = [axis for axis in plot.axes if axis.labels]
    measured = any(axis.ruler and not axis.ruler.relative for axis in plot.axes)
    if measured and labelled and len(records) > 1 or kinds & {"heatmap", "box"} and labelled:
        return True
    if kinds == {"heatmap"} and len(records) > 15 and len({r.piece.colour for r in records}) > 3:
        return True
    if labelled and all(axis.ticks for axis in labelled):
        return True
    sizes = {(round(r.piece.box.width), round(r.piece.box.height)) for r in records}
    if kinds <= {"area", "stream"}:
        return len(sizes) > 1 or bool(labelled)
    if kinds & {"waterfall", "bump", "box"} and len(records) > 4:
        return True
    if any(axis.from_zero for axis in plot.axes):
        return (
            len(sizes) > 1
            and bool(labelled or measured or len(reading.left.texts) > 1)
            and len(layers) == 1
        )
    # Unlabelled, it takes two lines with ticks on them.
    return (
        all(axis.line and len(axis.ticks) > 2 for axis in plot.axes)
        or bool(labelled)
        and len(records) > 5
    )


def warn_of_scales(plot: Plot, reading: Reading) -> None:
    for axis in plot.axes:
        if not (ruler := axis.ruler) or not axis.extent:
            continue
        if ruler.relative:
            cause = "cannot be read" if axis.labels else "are missing"
            reading.remark(
                f"the labels of the {axis.channel} axis {cause}, so its values are only relative"
            )
        elif ruler.mirrored:
            reading.remark(
                f"the {axis.channel} axis counts up both ways; one side is written as negative"
            )
        elif ruler.misfit > _LOOSE:
            error = abs(ruler.misfit / ruler.slope)
            about = f", so values may be out by {error:.2g}" if ruler.kind == "linear" else ""
            reading.warn(f"the labels of the {axis.channel} axis fit one scale only roughly{about}")
        reading.remark(ruler.doubt)
