"""Ticks as a table, for guides that are drawn with marks."""

from transpile.ir import tables as t
from transpile.ir.build import call, lift
from transpile.ir.expr import Expr, Items
from transpile.ir.marks import Mark
from transpile.lower import pending
from transpile.lower.layout.copies import varies
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.scaling.domains import DEFAULT_TICKS
from transpile.lower.layout.scope import ScaleGroup, Scope
from transpile.lower.pending import outer
from transpile.lower.program import Rows


def tick_rows(group: ScaleGroup, scope: Scope, count: Expr | None, values: Expr | None) -> Rows:
    """A row for each tick in each copy of the frame."""
    preferred = f"{group.channel}_ticks"
    if values is not None:
        ticks = listed_rows(group, values, preferred, group.name)
    else:
        per_copy = count is not None and varies(scope, count)
        ticks = words.ticks_of(group, lift(DEFAULT_TICKS) if per_copy else count, preferred)
    absent = [key for key in scope.keys if key.name not in ticks.schema]
    if not absent:
        return ticks
    shared = tuple(key for key in scope.keys if key not in absent)
    slots, slot = scope.copies.enumerate(shared, "slot")
    counts, (count,) = scope.copies.aggregate(shared, [t.Measure(name="copies", reducer="count")])
    rows, total = pending.resolve(ticks, outer(counts, shared, count))
    rows, mine = rows.expand(total, "slot")
    on = (*((key, key) for key in shared), (mine, slot))
    return rows.then(t.Join(table=slots.name, on=on, take=tuple((key.name, key) for key in absent)))


def listed_rows(group: ScaleGroup, values: Expr, preferred: str, scale: str) -> Rows:
    """Of values that are worked out, only those within the scale's domain."""
    kind = "text" if group.discrete else group.value_type
    start = group.holder.copies if varies(group.holder, values) else group.holder.program.single
    rows, index = start.expand(call("size", values), "index")
    rows = rows.then(t.Derive(name="value", value=call("pick", values, index, kind=kind)))
    if not isinstance(values, Items):
        low, high = (
            group.fact(end).replace(scale=scale) - rows.column("value") for end in ("start", "end")
        )
        rows = rows.then(t.Filter(test=call("le", low * high, 0)))
    return rows.named(preferred)


def settled(rows: Rows, mark: Mark) -> Mark:
    rows, mark = pending.resolve(rows, mark)
    return mark.replace(table=rows.name)


def thinned(rows: Rows, every: Expr) -> Rows:
    rows, every = pending.resolve(rows, call("max", call("ceil", every), 1))
    return rows.then(t.Filter(test=call("eq", call("rem", rows.column("index"), every), 0)))
