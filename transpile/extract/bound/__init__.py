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
    """A chart with axes is read by its geometry, and its values are then made exact. Any other is
    explained by how its shapes follow their data.
    """
    try:
        chart = read_chart(drawing)
    except CompileError:
        if (found := deconstructed(drawing)) is None:
            raise
        return found
    if chart is None:
        return deconstructed(drawing) or interpret(drawing)
    exact, share = refined(chart)
    return exact if share > 0.5 else deconstructed(drawing) or exact
