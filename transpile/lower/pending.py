"""Expressions that exist only during lowering, and how they become columns.

A *per-copy* expression has one value in each copy of a block. It mentions only that block's keys,
Vars and Outer values, so it is also valid in every block below.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.expr import Column, Expr, Items
from transpile.ir.names import identifier
from transpile.ir.view import Bin, GroupKey, Reduce, RowNumber
from transpile.ir.walk import found, rewrite, swap
from transpile.lower.program import Keys, Rows

M = TypeVar("M", bound=Model)


class Binned(Bin):
    """A Bin once its rows are known: `value` is its start, and `step` is never None."""


class Outer(Expr):
    """Column `name` in the row of `table` that has this row's keys.

    A `complete` table has a row for every copy.
    """

    table: str
    name: str
    key_names: tuple[str, ...]
    complete: bool = False


class Neighbour(Expr):
    """A value in the row before this one, or in the one after."""

    value: Expr
    later: bool


def outer(rows: Rows, keys: Keys, column: Column, complete: bool = False) -> Expr:
    if column in keys:
        return column
    if not keys:
        first = t.Measure(name=identifier(column.name), reducer="first", value=column)
        return rows.program.summary(rows, first)
    names = tuple(key.name for key in keys)
    return Outer(
        table=rows.name, name=column.name, key_names=names, type=column.type, complete=complete
    )


def replaced(expr: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    def replacement(part: Expr) -> Expr | None:
        if isinstance(part, Column | Reduce | GroupKey | RowNumber | Neighbour):
            return replacements.get(part)
        return None

    return swap(expr, replacement)


def first_of_columns(expr: Expr, keys: Keys) -> Expr:
    """Outside aggregates, a column that is not a key stands for its value in the first row."""

    def replacement(part: Expr) -> Expr | None:
        if isinstance(part, Column) and part not in keys:
            return Reduce(reducer="first", value=part, type=part.type)
        return part if isinstance(part, Reduce) else None

    return swap(expr, replacement)


def resolve(rows: Rows, model: M) -> tuple[Rows, M]:
    """Joins in the Outer values of a model that has no children, and opens its GroupKeys."""
    columns: dict[Outer, Expr] = {}
    wanted: dict[tuple[str, tuple[str, ...]], list[Outer]] = {}
    for value in found(Outer, model):
        if value.table in rows.lineage:
            columns[value] = rows.column(value.name)
        else:
            wanted.setdefault((value.table, value.key_names), []).append(value)
    for (table, key_names), values in wanted.items():
        other = rows.program.tables[table]
        on = [(other.column(name), other.column(name)) for name in key_names]
        take = {value.name: other.column(value.name) for value in values}
        rows, taken = rows.join(other, on, take)
        columns.update({value: taken[list(take).index(value.name)] for value in values})
    return rows, filled_in(model, columns)


def filled_in(model: M, columns: Mapping[Outer, Expr]) -> M:
    def change(part: Model) -> Model:
        if isinstance(part, GroupKey):
            return part.value
        return columns[part] if isinstance(part, Outer) else part

    return rewrite(model, change)


def without_group_keys(expr: Expr) -> Expr:
    return swap(
        expr, lambda part: without_group_keys(part.value) if isinstance(part, GroupKey) else None
    )


def resolve_all(rows: Rows, exprs: Iterable[Expr]) -> tuple[Rows, list[Expr]]:
    rows, resolved = resolve(rows, Items(items=tuple(exprs)))
    return rows, list(resolved.items)


def derive(rows: Rows, preferred: str, value: Expr) -> tuple[Rows, Column]:
    rows, value = resolve(rows, value)
    return rows.derive(preferred, value)


def _measure(part: Reduce) -> t.Measure:
    columns = sorted(found(Column, part.value), key=lambda column: column.type != part.type)
    name = identifier(columns[0].name) if columns else ""
    if part.reducer not in ("sum", "first", "last") or not name:
        prefix = f"p{round(100 * part.p)}" if part.p is not None else part.reducer
        name = f"{prefix}_{name}"
    return t.Measure(name=identifier(name), reducer=part.reducer, value=part.value, p=part.p)


def measures_of(rows: Rows, reductions: Sequence[Reduce]) -> tuple[Rows, list[t.Measure]]:
    rows, resolved = resolve_all(rows, reductions)
    return rows, [_measure(part) for part in resolved if isinstance(part, Reduce)]


def aggregate(
    rows: Rows, keys: Keys, reductions: Sequence[Reduce]
) -> tuple[Rows, dict[Expr, Column]]:
    rows, measures = measures_of(rows, reductions)
    rows, columns = rows.aggregate(keys, measures)
    return rows, dict(zip(reductions, columns, strict=True))
