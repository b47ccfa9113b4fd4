"""Turns the places of marks into cells, through the axes."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from transpile.extract.vector.axes import Axis
from transpile.extract.vector.layers import Reading, Record, encoded, put
from transpile.extract.vector.plots import title_words
from transpile.extract.vector.rulers import Ruler
from transpile.spec import tree as s

ON_LABEL = 1.3
"""In pixels: how far a mark may be from a label's place and still be at it."""


def column_of(axis: Axis, reading: Reading, default: str = "") -> str:
    if not axis.column:
        ruler = axis.ruler
        usual = "date" if ruler and ruler.kind == "time" else default or axis.channel
        usual = "category" if ruler is None else "year" if ruler.counts_years else usual
        title = title_words(axis.title or axis.named)
        if ruler and ruler.relative:
            title, usual = title and f"relative {title}", f"relative_{usual}"
        axis.column = reading.column(axis.channel + "2" * axis.second, title, usual)
    return axis.column


def placed(records: list[Record], axis: Axis, reading: Reading, default: str = "") -> s.Property:
    """Gives the records their cells on one axis."""
    places = [record.at[axis.index] for record in records]
    settle_years(axis, places)
    if _are_names(axis, places) or axis.ruler is None:
        axis.as_categories()
    if (ruler := axis.ruler) and ruler.counts_years:
        whole = [ruler.pixel(round(ruler.value(place))) for place in places]
        near = all(abs(a - b) < _on_year(ruler) for a, b in zip(whole, places, strict=True))
        places = whole if near else places
    put(records, column_of(axis, reading, default), axis.cells(places))
    return encoded(axis.channel, axis.column)


def _on_year(ruler: Ruler) -> float:
    """In pixels: how far from a whole year a mark may be. It is less than a month, or small."""
    year = abs(ruler.slope)
    return max(min(2, year / 4), year / 16)


def _are_names(axis: Axis, places: Sequence[float]) -> bool:
    """Even labels that no one date format writes, with marks at them and nowhere else."""
    ruler = axis.ruler
    if axis.column or not ruler or ruler.kind != "time" or ruler.format and not ruler.doubt:
        return False
    at_labels = all(is_at_label(axis, place, 2) for place in places)
    return at_labels and axis.is_even and len(set(axis.names)) == len(axis.names)


def settle_years(axis: Axis, places: Sequence[float]) -> None:
    """Years are numbers, unless marks lie between them on the first days of months, or densely."""
    if axis.column or not (axis.ruler and axis.ruler.counts_years):
        return
    ruler = axis.ruler
    slack = max(ON_LABEL, _on_year(ruler))
    if any(abs(ruler.pixel(round(ruler.value(place))) - place) > slack for place in places):
        dates = ruler.as_dates()
        gaps = {round(b - a, 0) for a, b in pairwise(sorted(set(places)))}
        months = all(getattr(dates.cell(v), "day", 0) == 1 for v in dates.values(places))
        if months or len(gaps) <= 4 or ruler.misfit > dates.misfit:
            axis.ruler = dates


def is_at_label(axis: Axis, place: float, within: float = ON_LABEL) -> bool:
    return bool(axis.places) and abs(axis.places[axis.nearest(place)] - place) <= within


def use_categories(axis: Axis, places: Sequence[float]) -> None:
    """One category at each place, named by the label that is there or else by the scale."""
    pitch = min((b - a for a, b in pairwise(places)), default=axis.step)
    reach = max(3, 0.35 * min(pitch, axis.step or pitch))
    named = [is_at_label(axis, place, reach) for place in places]
    if all(named) and len(places) < len(axis.places):
        shift = median(place - axis.places[axis.nearest(place)] for place in places)
        axis.as_categories([place + shift for place in axis.places], axis.names)
        return
    nearest = [min(range(len(places)), key=lambda n: abs(places[n] - at)) for at in axis.places]
    labels = {n: name for n, name in zip(nearest, axis.names, strict=True) if named[n]}
    ruler = axis.ruler
    if ruler is None or ruler.relative or all(named):
        axis.as_categories(places, [labels.get(n, "") for n in range(len(places))])
        return
    values = (
        ruler.coarse_values(places, pitch / 3) if ruler.kind != "time" else ruler.values(places)
    )
    cells = (ruler.cell(value) for value in values)
    names = [f"{cell:g}" if isinstance(cell, float) else str(cell)[:10] for cell in cells]
    axis.as_categories(places, [labels.get(n, name) for n, name in enumerate(names)])
    axis.labelled = [axis.names[n] for n in sorted(labels)]
