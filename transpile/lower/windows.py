"""Aggregates in expressions that do not group rows: they cover a window, or the whole table."""

from transpile.ir import tables as t
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.view import Reduce, RowNumber
from transpile.ir.walk import found
from transpile.lower import pending
from transpile.lower.pending import Neighbour
from transpile.lower.program import Keys, Rows


def summaries(rows: Rows, reductions: list[Reduce]) -> dict[Expr, Expr]:
    rows, measures = pending.measures_of(rows, reductions)
    return dict(zip(reductions, (rows.program.summary(rows, m) for m in measures), strict=True))


def overall(rows: Rows, expr: Expr) -> Expr:
    """One value for all rows, in which a bare column stands for its first cell."""
    expr = pending.first_of_columns(pending.replaced(expr, {RowNumber(): ZERO}), ())
    return pending.without_group_keys(pending.replaced(expr, summaries(rows, found(Reduce, expr))))


def row_values(
    rows: Rows, keys: Keys, expr: Expr, frame: tuple[int | None, int | None] = (None, None)
) -> tuple[Rows, Expr]:
    """Makes an expression readable in every row: its aggregates become windows."""
    columns: dict[Expr, Expr] = {}
    if found(RowNumber, expr):
        rows, columns[RowNumber()] = rows.enumerate(keys, "row")
    for neighbour in found(Neighbour, expr):
        rows, columns[neighbour] = _neighbour(rows, keys, neighbour)
    reductions = found(Reduce, expr)
    rows, measures = pending.measures_of(rows, reductions)
    for reduction, measure in zip(reductions, measures, strict=True):
        rows, columns[reduction] = rows.window(keys, measure, *frame)
    return pending.resolve(rows, pending.replaced(expr, columns))


def _neighbour(rows: Rows, keys: Keys, neighbour: Neighbour) -> tuple[Rows, Column]:
    rows, value = pending.resolve(rows, neighbour.value)
    measure = t.Measure(
        name="next" if neighbour.later else "previous", reducer="previous", value=value
    )
    if not neighbour.later:
        return rows.window(keys, measure)
    rows, place = rows.enumerate((), "place")
    rows, column = rows.sort(place, descending=True).window(keys, measure)
    return rows.sort(place), column
