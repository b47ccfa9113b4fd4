"""Reads the charts that are drawn about a centre."""

from transpile.extract.result import Extraction
from transpile.extract.vector.layers import Reading
from transpile.extract.vector.round.pies import read_pie
from transpile.extract.vector.round.slices import find_slices
from transpile.extract.vector.writing import written

__all__ = ["read_round"]


def read_round(reading: Reading) -> Extraction | None:
    """None if it is no such chart, and then the reading is left as it was."""
    if not (slices := find_slices(reading.left.pieces)):
        return None
    pie = read_pie(slices, reading)
    return written([pie.layer], reading, pie.box, settings=pie.settings)
