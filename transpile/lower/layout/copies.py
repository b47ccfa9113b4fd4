"""Values that each copy of a block has one of, and the tables that hold them."""

from collections.abc import Sequence
from typing import TypeVar

from transpile.ir.base import Model
from transpile.ir.build import call
from transpile.ir.expr import ZERO, Column, Expr, Items, Scaled, ScaleInfo
from transpile.ir.nodes import Node
from transpile.ir.view import Reduce, RowNumber
from transpile.ir.walk import descendants, found, swap
from transpile.lower import pending
from transpile.lower.layout.scope import Scope
from transpile.lower.pending import Outer, outer
from transpile.lower.program import Rows
from transpile.lower.windows import summaries

M = TypeVar("M", bound=Model)
N = TypeVar("N", bound=Node)

_SMALL_EXPRESSION = 7


def as_reductions(scope: Scope, exprs: Sequence[Expr]) -> list[Expr]:
    level = scope.row_level

    def replacement(part: Expr) -> Expr | None:
        if isinstance(part, RowNumber):
            return ZERO
        if isinstance(part, Column) and part not in scope.keys and level is not None:
            return outer(level.table, level.keys, part)
        return part if isinstance(part, Reduce) else None

    return [pending.first_of_columns(swap(e, replacement), scope.keys) for e in exprs]


def per_copy(scope: Scope, exprs: Sequence[Expr], preferred: str = "totals") -> list[Expr]:
    exprs = as_reductions(scope, exprs)
    values = _reduced(scope, found(Reduce, tuple(exprs)), preferred)
    return [pending.without_group_keys(pending.replaced(expr, values)) for expr in exprs]


def _reduced(scope: Scope, reductions: list[Reduce], preferred: str) -> dict[Expr, Expr]:
    if not reductions or not scope.levels:
        return summaries(scope.rows, reductions)
    level = scope.levels[-1]
    if scope.rows is level.rows and all(part in level.measures for part in reductions):
        return {part: outer(level.table, level.keys, level.measures[part]) for part in reductions}
    rows, columns = pending.aggregate(scope.rows, scope.keys, reductions)
    rows.named(preferred)
    complete = scope.rows is level.rows and level.all_have_rows
    values: dict[Expr, Expr] = {
        part: outer(rows, scope.keys, columns[part], complete) for part in reductions
    }
    for part in () if complete else reductions:
        if part.reducer in ("sum", "count", "distinct"):
            values[part] = call("coalesce", values[part], 0)
    return values


def on_copies(scope: Scope, model: M) -> tuple[Rows, M]:
    """A table with one row a copy, on which the model's per-copy expressions can be read."""
    tables = scope.program.tables
    values = found(Outer, model)
    whole = [
        tables[value.table]
        for value in values
        if len(value.key_names) == len(scope.keys)
        and (value.complete or scope.copies.name in tables[value.table].lineage)
    ]
    base = max(
        whole or [scope.copies], key=lambda rows: sum(v.table in rows.lineage for v in values)
    )
    return pending.resolve(base, model)


def varies(scope: Scope, value: object) -> bool:
    """Whether a per-copy expression can differ from one copy to the next."""
    groups = scope.context.scales.values()
    keyed = {group.name for group in groups if group.keys}
    keyed |= {group.ruler for group in groups if group.domain.keys and not group.discrete}
    return any(
        isinstance(part, Column | Outer)
        or (isinstance(part, Scaled | ScaleInfo) and part.scale in keyed)
        for part in descendants(value)
    )


def name_value(scope: Scope, preferred: str, value: Expr) -> Expr:
    """Computes a per-copy expression once, unless it is cheaper to repeat it."""
    if not varies(scope, value):
        return scope.program.value(preferred, value)
    if sum(1 for _ in descendants(value)) <= _SMALL_EXPRESSION:
        return value
    rows, value = on_copies(scope, value)
    rows, column = rows.derive(preferred, value)
    return outer(rows, scope.keys, column, complete=True)


def once_per_copy(scope: Scope, node: N, guides: Sequence[Node] = ()) -> tuple[N, list[Node]]:
    """Gives a childless node the table that it and its guides need, if they need one."""
    needed = [value for part in (node, *guides) for value in found(Outer, part)]
    rows, columns = on_copies(scope, Items(items=tuple(needed)))
    known = dict(zip(needed, columns.items, strict=True))
    node = pending.filled_in(node.replace(table=rows.name) if needed else node, known)
    return node, [pending.filled_in(guide, known) for guide in guides]
