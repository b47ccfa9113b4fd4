"""Plots, and the ways in which a library puts them together."""

from __future__ import annotations

from collections.abc import Iterator

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span
from transpile.ir import view as v
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import found, outermost


class NotNative(Exception):
    """The library has no ordinary way to draw `what`, so the chart gets exact code."""

    def __init__(self, what: str, span: Span) -> None:
        super().__init__(what)
        self.what, self.span = what, span


@dataclass(frozen=True)
class Source:
    """The rows of `table` that pass the `filters` in turn. Aggregates in one see what is left.

    Within facets, it starts from the rows of the cell. If it has its `own_table` there, it starts
    from the rows of that which agree with the cell in the facets' columns, where it has those.
    """

    table: str | None = None
    filters: tuple[Expr, ...] = ()
    own_table: bool = False


@dataclass(frozen=True)
class Marks:
    """A layer and its rows."""

    layer: v.Layer
    source: Source

    @property
    def fields(self) -> tuple[Expr, ...]:
        layer = self.layer
        return (*(found.field for found in (*layer.encodings, *layer.tooltip)), *layer.series)

    @property
    def aggregates(self) -> list[v.Reduce]:
        return found(v.Reduce, self.fields)

    @property
    def keys(self) -> list[Expr]:
        """The Columns and GroupKeys by which the `aggregates` are grouped.

        With no aggregates, there is a shape for each row; with no keys, one in each plot.
        """
        parts = outermost(self.fields, v.Reduce, v.GroupKey, Column)
        return [part for part in parts if found(Column, part) and not found(v.Reduce, part)]


@dataclass(frozen=True)
class Plot:
    """Layers on one pair of position scales, in the order of painting.

    `title` is read in `source`, where a bare column stands for its first value.
    """

    marks: tuple[Marks, ...]
    panel: v.Panel
    source: Source
    title: Expr | None = None

    @property
    def polar(self) -> bool:
        return self.panel.polar is not None or any(marks.layer.polar for marks in self.marks)


@dataclass(frozen=True)
class Overlay:
    """Plots in one place, each with scales of its own: a dual axis."""

    plots: tuple[Plot, ...]


@dataclass(frozen=True)
class Split:
    """One cell for each value of `by` that passes `where`, in a `row`, a `column` or a `grid`.

    A grid with no number of `columns` is as square as can be.
    """

    by: Expr
    layout: str
    columns: Expr | None
    gap: Expr | None
    sort: v.Order | None
    where: Expr | None
    span: Span


@dataclass(frozen=True)
class Facets:
    """Two `splits` are a row and a column, the outer one first."""

    source: Source
    splits: tuple[Split, ...]
    cell: Figure


@dataclass(frozen=True)
class Cell:
    figure: Figure
    rows: range
    columns: range


@dataclass(frozen=True)
class Grid:
    """Frames side by side. `widths` and `heights` are shares of the whole. A place may be empty."""

    cells: tuple[Cell, ...]
    widths: tuple[float, ...]
    heights: tuple[float, ...]
    span: Span


Figure = Plot | Overlay | Facets | Grid


def plots_in(figure: Figure) -> Iterator[Plot]:
    match figure:
        case Plot():
            yield figure
        case Overlay():
            yield from figure.plots
        case Facets():
            yield from plots_in(figure.cell)
        case Grid():
            for cell in figure.cells:
                yield from plots_in(cell.figure)
