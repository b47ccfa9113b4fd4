"""The routine that arranges a legend. Lengths are pixels."""

from collections.abc import Sequence
from typing import NamedTuple

from transpile.ir.routines.labels import LINE, fit_label, fit_labels
from transpile.ir.routines.primitives import ceil, floor, format_number, join_lines, text_width


class LegendPlan(NamedTuple):
    """Entries begin at `left` and `top`, in `columns` that are `step` wide and rows that are `row`
    high. Only `shown` of them are, and a note on the `rest` follows those.
    """

    letters: float
    kept: float
    cut: bool
    left: float
    top: float
    columns: float
    step: float
    row: float
    shown: float
    rest: float
    width: float
    height: float


def place_legend(
    labels: Sequence[str],
    count: float,
    size: float,
    swatch: Sequence[float],
    title: Sequence[float],
    room: Sequence[float],
    across: bool,
) -> LegendPlan:
    """Arranges entries in a column, or `across` in rows. Pairs are a width and a height."""
    fit = fit_labels(labels, room[0] - swatch[0], 4 * LINE * size, size)
    entry = swatch[0] + size * text_width(fit_label(join_lines(labels), fit))
    row = swatch[-1] + size * LINE * (fit.lines - 1)
    inline = across and title[0] + count * (entry + 16) <= room[0]
    top = 0 if inline else title[-1]
    columns = max(1, floor((room[0] + 16) / (entry + 16))) if across else 1
    places = max(2, columns * max(1, floor((room[-1] - top) / row)))
    widest = entry if count <= places else max(entry, swatch[0] + 5 * size)
    left = title[0] + 12 if inline and title[0] > 0 else 0
    return LegendPlan(
        letters=fit.letters,
        kept=fit.kept,
        cut=fit.cut,
        left=left,
        top=top,
        columns=columns,
        step=entry + 16,
        row=row,
        shown=count if count <= places else places - 1,
        rest=0 if count <= places else count - places + 1,
        width=ceil(max(title[0], left + (min(count, columns) - 1) * (entry + 16) + widest)),
        height=ceil(top + row * ceil(min(count, places) / columns)),
    )


def entry_x(index: float, legend: LegendPlan) -> float:
    """Where an entry of a legend begins."""
    return legend.left + index % legend.columns * legend.step


def entry_y(index: float, legend: LegendPlan) -> float:
    """The middle of an entry's row."""
    return legend.top + (floor(index / legend.columns) + 0.5) * legend.row


def legend_rest(count: float) -> str:
    """A note on the entries that have no room, if there are any."""
    return "+" + format_number(count, ",") + " more" if count > 0 else ""
