"""Frames as the cells of a grid."""

import math
from collections.abc import Sequence

from transpile.core.diagnostics import Span
from transpile.targets.native.figure import Cell, Figure, Grid, NotNative

Interval = tuple[float, float]
Box = tuple[Interval, Interval]

_SLACK = 1.0


def even_grid(figures: Sequence[Figure], columns: int, span: Span) -> Grid:
    rows = math.ceil(len(figures) / columns)
    places = (divmod(place, columns) for place in range(len(figures)))
    cells = (
        Cell(figure, range(row, row + 1), range(column, column + 1))
        for figure, (row, column) in zip(figures, places, strict=True)
    )
    return Grid(tuple(cells), _shares([1] * columns), _shares([1] * rows), span)


def fitted_grid(figures: Sequence[Figure], boxes: Sequence[Box], span: Span) -> Grid:
    """The gaps between the boxes are left to the library."""
    (columns, widths), (rows, heights) = (_tracks(sides) for sides in zip(*boxes, strict=True))
    cells = tuple(map(Cell, figures, rows, columns))
    places = [(row, column) for cell in cells for row in cell.rows for column in cell.columns]
    if len(set(places)) < len(places):
        raise NotNative("frames that overlap", span)
    return Grid(cells, _shares(widths), _shares(heights), span)


def _tracks(intervals: Sequence[Interval]) -> tuple[list[range], list[float]]:
    """The tracks that each interval covers, and their lengths. They part where one has ended."""
    tracks: list[Interval] = []
    for start, end in sorted(intervals, key=lambda interval: interval[1]):
        if not tracks or start > tracks[-1][1] - _SLACK:
            tracks.append((start, end))
    covered = [
        [i for i, (low, high) in enumerate(tracks) if start < high - _SLACK and low < end - _SLACK]
        or [0]
        for start, end in intervals
    ]
    return [range(own[0], own[-1] + 1) for own in covered], [high - low for low, high in tracks]


def _shares(lengths: Sequence[float]) -> tuple[float, ...]:
    return tuple(length / (sum(lengths) or 1) for length in lengths)
