"""Reads a chart from the geometry of a drawing.

Each step takes what it explains out of the leftovers: legends, then a round chart or else axes and
plots, then marks, and last the headings and the scenery. Where a step is in doubt it has a choice;
each reading is drawn again, and the closest is kept.
"""

from dataclasses import replace

from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.evaluate.bounds import Bounds
from transpile.extract.closeness import lower_extraction
from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing
from transpile.extract.vector.choices import Choices, closest
from transpile.extract.vector.clutter import clear
from transpile.extract.vector.doubts import is_convincing, warn_of_scales
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.layers import Reading
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.likeness import Likeness
from transpile.extract.vector.marks import read_layers
from transpile.extract.vector.outlined import take_outlined_text
from transpile.extract.vector.panels import take_plots
from transpile.extract.vector.plots import centre_categories
from transpile.extract.vector.round import read_round
from transpile.extract.vector.swatches import take_legends, take_lone_entry
from transpile.extract.vector.writing import written_plots

__all__ = ["read_chart"]

_MOST_READINGS = 24
_MOST_POINTS = 60_000
"""In all readings together."""
_LEAST_LIKENESS = 0.15
_COST_OF_A_GUESS = 0.04
"""For each thing that the reading admits to have made up."""


def read_chart(drawing: Drawing) -> Extraction | None:
    """None if it has neither axes with marks on them nor the form of a round chart."""
    left = Leftovers(pieces_of(drawing.shapes), list(drawing.texts))
    warnings = take_outlined_text(left)
    clear(left)
    drawing = replace(drawing, texts=tuple(left.texts))
    likeness = Likeness(drawing, left.pieces)

    def attempt(choices: Choices) -> tuple[float, Extraction | None]:
        own = left.copy()
        reading = Reading(drawing, own, take_legends(own, choices), list(warnings), choices=choices)
        if not (found := _read(reading)):
            return 0, None
        try:
            scene = evaluate(lower_extraction(found))
        except CompileError:
            return 0, None
        relative = any(column.startswith("relative_") for column in found.rows[0])
        guesses = _COST_OF_A_GUESS * (len(reading.remarks) + 2 * relative)
        return likeness.of(scene, own.texts) - guesses - choices.cost, found

    points = sum(len(run.segments) for piece in left.pieces for run in piece.runs[:50])
    score, found = closest(attempt, max(min(_MOST_POINTS // (points + 1), _MOST_READINGS), 4))
    return found if score >= _LEAST_LIKENESS else None


def _read(reading: Reading) -> Extraction | None:
    if found := read_round(reading):
        return found
    if not (shares := take_plots(reading)):
        return None
    if not reading.legend("colour"):
        box = Bounds.union(plot.box for plot, _ in shares)
        reading.legends += take_lone_entry(reading.left, box)
    read = [(plot, read_layers(plot, pieces, reading)) for plot, pieces in shares]
    read = [(plot, layers) for plot, layers in read if layers]
    if not read or not all(is_convincing(layers, plot, reading) for plot, layers in read):
        return None
    for plot, _ in read:
        centre_categories(plot)
        warn_of_scales(plot, reading)
    return written_plots(read, reading)
