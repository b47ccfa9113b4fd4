"""Decides what a drawing is: a chart with axes, a pie, artwork, or nothing that can be read."""

from transpile.core.diagnostics import Span, error
from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing
from transpile.extract.vector import read_chart


def interpret(drawing: Drawing) -> Extraction:
    found = read_chart(drawing)
    if found is None:
        from transpile.extract.artwork import infer_glyph

        found = infer_glyph(drawing)
    if found is None:
        message = "this is not a chart: it has no axes with marks on them, and no slices of a pie"
        raise error("not-a-chart", "; ".join((message, *drawing.notes)), Span(drawing.file))
    return found
