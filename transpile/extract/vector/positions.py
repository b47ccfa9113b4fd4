"""Turns the places of marks into cells, through the axes."""

from collections.abc import Sequence
from itertools import pairwise

from transpile.extract.vector.axes import Axis
from transpile.extract.vector.layers import Reading, Record, encoded, put
from transpile.extract.vector.plots import title_words
from transpile.spec import tree as s

ON_LABEL = 1.3
"""In pixels: how far a mark may be from a label's place and still be at it."""


def column_of(axis: Axis, reading: Reading, default: str = "") -> str:
    if not axis.column:
        ruler = axis.ruler
        usual = "date" if ruler and ruler.kind == "time" else default or axis.channel
        usual = "category" if ruler is None else "year" if ruler.counts_years else usual
        axis.column = reading.column(axis.channel, title_words(axis.title), usual)
    return axis.column


def placed(records: list[Record], axis: Axis, reading: Reading, default: str = "") -> s.Property:
    """Gives the records their cells on one axis."""
    places = [record.at[axis.index] for record in records]
    settle_years(axis, places)
    if axis.ruler is None:
        axis.as_categories()
    put(records, column_of(axis, reading, default), axis.cells(places))
    return encoded(axis.channel, axis.column)


def settle_years(axis: Axis, places: Sequence[float]) -> None:
    """Years are numbers, unless marks lie between them on the first days of months, or densely."""
    if axis.column or not (axis.ruler and axis.ruler.counts_years):
        return
    ruler = axis.ruler
    if any(abs(ruler.pixel(round(ruler.value(place))) - place) > ON_LABEL for place in places):
        dates = ruler.as_dates()
        gaps = {round(b - a, 0) for a, b in pairwise(sorted(set(places)))}
        months = all(getattr(dates.cell(v), "day", 0) == 1 for v in dates.values(places))
        if months or len(gaps) <= 4 or ruler.misfit > dates.misfit:
            axis.ruler = dates


def is_at_label(axis: Axis, place: float, within: float = ON_LABEL) -> bool:
    return bool(axis.places) and abs(axis.places[axis.nearest(place)] - place) <= within


def use_categories(axis: Axis, places: Sequence[float], reading: Reading) -> None:
    """One category at each place, named by the label that is there."""
    if axis.places and all(is_at_label(axis, place, 3) for place in places):
        axis.as_categories()
        return
    named = [is_at_label(axis, place, 3) for place in places]
    names = [
        axis.names[axis.nearest(at)] if ok else "" for at, ok in zip(places, named, strict=True)
    ]
    if any(axis.names):
        reading.warn(f"some categories on {axis.channel} have no label, and are numbered")
    axis.as_categories(places, names)
