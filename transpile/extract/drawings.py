"""Decides what a drawing is: a chart with axes, a pie, artwork, or nothing that can be read."""

from transpile.diagnostics import Span, error
from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing


def interpret(drawing: Drawing) -> Extraction:
    from transpile.extract.artwork import infer_glyph

    found: Extraction | None = infer_glyph(drawing)
    if found is None:
        raise error("not-a-chart", "this is not a chart", Span(drawing.file))
    return found
