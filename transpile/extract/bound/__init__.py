"""Reads a chart by the data that a page has bound to its shapes."""

from transpile.core.diagnostics import CompileError
from transpile.extract.bound.deconstruction import deconstructed
from transpile.extract.bound.refinement import refined
from transpile.extract.drawings import interpret
from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing
from transpile.extract.vector import read_chart

__all__ = ["interpret_bound"]


def interpret_bound(drawing: Drawing) -> Extraction:
    """Where the data and the page's scales do not explain every mark, the chart is read by its
    geometry, and its values are then made exact.
    """
    explained = deconstructed(drawing)
    if explained and explained.whole:
        return explained.found
    partial = explained.found if explained else None
    try:
        chart = read_chart(drawing)
    except CompileError:
        if partial is None:
            raise
        return partial
    if chart is None:
        return partial or interpret(drawing)
    exact, share = refined(chart, drawing)
    return exact if share > 0.5 else partial or exact
