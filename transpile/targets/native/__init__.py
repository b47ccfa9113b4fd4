"""What the native styles share: a View as the plots that a chart library would think of."""

from transpile.targets.native.figure import (
    Cell,
    Facets,
    Figure,
    Grid,
    Marks,
    NotNative,
    Overlay,
    Plot,
    Source,
    Split,
    plots_in,
)
from transpile.targets.native.plan import Plan

__all__ = [
    "Cell",
    "Facets",
    "Figure",
    "Grid",
    "Marks",
    "NotNative",
    "Overlay",
    "Plan",
    "Plot",
    "Source",
    "Split",
    "plots_in",
]
