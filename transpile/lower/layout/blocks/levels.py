"""The copies that `each` and `repeat` make, and the scope inside one."""

from dataclasses import replace

from transpile.core.diagnostics import error
from transpile.evaluate import MAX_ROWS
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, number_of
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.names import identifier, plural
from transpile.ir.view import GroupKey, Reduce
from transpile.ir.walk import found
from transpile.lower import pending
from transpile.lower.layout.binding import bind, bind_encodings
from transpile.lower.layout.copies import name_value, on_copies, per_copy
from transpile.lower.layout.rows import select_rows, with_table
from transpile.lower.layout.scaling.domains import first_appearance
from transpile.lower.layout.scope import Level, Scope
from transpile.lower.pending import Outer, outer
from transpile.lower.program import Keys, Rows
from transpile.lower.windows import row_values


def each_scope(block: v.Each, scope: Scope) -> Scope:
    scope = with_table(block, scope)
    program, rows = scope.program, scope.rows
    subject = block.by and bind(block.by, scope)
    if subject is None:
        key = Column(name=program.new_key("row"))
        rows = rows.then(t.Enumerate(keys=(), name=key.name))
    elif isinstance(subject, Column):
        key = subject
    else:
        preferred = subject.name if isinstance(subject, GroupKey) else block.name or "part"
        rows, value = row_values(rows, scope.keys, subject)
        key = Column(name=program.new_key(preferred), type=subject.type)
        rows = rows.then(t.Derive(name=key.name, value=value))
    keys = tuple(dict.fromkeys((*scope.keys, key)))
    if block.where:
        test = bind(block.where, scope)
        rows, test = row_values(rows, scope.keys if subject is None else keys, test)
        rows, scope = rows.then(t.Filter(test=test)), scope.but(filtered=True)
    draft = Level(block.name, keys, rows, rows, ZERO, ZERO, subject=subject)
    level = _each_level(draft, block, scope.but(rows=rows))
    row_level = level if subject is None else None
    return scope.but(rows=rows, levels=(*scope.levels, level), row_level=row_level)


def _each_level(draft: Level, block: v.Each, scope: Scope) -> Level:
    """The aggregates of the block's own channels are computed along with its copies."""
    key, rows, program = draft.keys[-1], draft.rows, scope.program
    inside = scope.but(levels=(*scope.levels, draft))
    order, descending = _order(draft, block, inside)
    measures: dict[Expr, Column] = {}
    table = rows
    if draft.subject is not None:
        own = [channel.value for channel in bind_encodings(block, inside).values()]
        wanted = [pending.first_of_columns(value, draft.keys) for value in (*own, *order)]
        table, measures = pending.aggregate(rows, draft.keys, found(Reduce, tuple(wanted)))
        order = [pending.replaced(value, measures) for value in wanted[len(own) :]]
    name = draft.name or identifier(key.name, "copy")
    if table is not rows:
        table.named(plural(name), f"{name}_copies")
    table, order = pending.resolve_all(table, order)
    table = table.sort(*order, descending=descending)
    index = key
    if draft.subject is not None or scope.keys or order or block.where:
        table, index = table.enumerate(scope.keys)
    counting = t.Measure(name=f"{name}_count", reducer="count")
    if scope.keys:
        table, column = table.window(scope.keys, counting.replace(name="count"))
        count = outer(table, draft.keys, column)
    else:
        count = program.summary(table, counting)
    return replace(
        draft,
        table=table.named(plural(name)),
        index=outer(table, draft.keys, index),
        count=count,
        measures=measures,
        fixed_count=scope.levels[-1].fixed_count if scope.levels else 1,
    )


def _order(level: Level, block: v.Each, scope: Scope) -> tuple[list[Expr], bool]:
    key, subject = level.keys[-1], level.subject
    if order := block.sort:
        return [bind(order.by, scope) if order.by else key], order.descending
    if subject is None or not (scope.filtered or len(level.keys) > 1):
        return [], False
    if found(Outer, subject) or any(
        c.name not in scope.whole.schema for c in found(Column, subject)
    ):
        return [], False
    return [first_appearance(scope.whole, subject, key)], False


def repeat_scope(block: v.Repeat, scope: Scope) -> Scope:
    scope = select_rows(block, scope)
    given = bind(block.count, scope)
    amount = name_value(scope, "amount", per_copy(scope, [given], "amounts")[0])
    total = max(scope.program.estimate(amount, 1), 1) * (
        scope.levels[-1].fixed_count if scope.levels else 1
    )
    if total > MAX_ROWS:
        message = f"this makes {total:,.0f} copies, past the limit of {MAX_ROWS:,} shapes"
        raise error("limit", message, block.span)
    key = Column(name=scope.program.new_key(block.name or "copy"))
    keys: Keys = (*scope.keys, key)

    def expanded(rows: Rows, count: Expr) -> Rows:
        return rows.then(t.Expand(count=count, name=key.name))

    table = expanded(*on_copies(scope, amount)).named(plural(block.name or "copy"))
    rows = expanded(*pending.resolve(scope.rows, amount))
    whole = block.whole or (number_of(given) or 0.5).is_integer()
    count = amount if whole else call("ceil", amount)
    level = Level(
        block.name,
        keys,
        table,
        rows,
        key,
        count,
        fraction=None if whole else amount - key,
        fixed_count=total,
        all_have_rows=False,
    )
    return scope.but(rows=rows, levels=(*scope.levels, level))
