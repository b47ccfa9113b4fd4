"""Reads a chart by the data that a page has bound to its shapes."""

from dataclasses import replace

from transpile.core.diagnostics import CompileError
from transpile.extract.bound import unbound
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
    traced = unbound.with_points_bound(drawing)
    explained = deconstructed(traced or drawing)
    if explained and explained.whole:
        found = explained.found
        return replace(found, warnings=(*found.warnings, unbound.WARNING)) if traced else found
    partial = explained.found if explained and not traced else None
    try:
        chart = read_chart(drawing)
    except CompileError:
        if partial is None:
            raise
        return partial
    if chart is None:
        return partial or interpret(drawing)
    exact, share = refined(chart, drawing)
    return partial if partial and explained and explained.placed and share <= 0.5 else exact
