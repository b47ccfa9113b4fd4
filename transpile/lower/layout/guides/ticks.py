"""Ticks as a table, for guides that are drawn with marks."""

from transpile.ir import tables as t
from transpile.ir.build import call, items, lift
from transpile.ir.expr import Expr
from transpile.ir.marks import Mark
from transpile.lower import pending
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.scope import ScaleGroup, Scope
from transpile.lower.pending import outer
from transpile.lower.program import Rows


def tick_rows(group: ScaleGroup, scope: Scope, listed: tuple[Expr, ...] | None) -> Rows:
    """A row for each tick in each copy of the frame."""
    preferred = f"{group.channel}_ticks"
    if listed is not None:
        rows, index = scope.program.single.expand(lift(len(listed)), "index")
        kind = "text" if group.discrete else group.value_type
        ticks = rows.then(
            t.Derive(name="value", value=call("pick", items(listed or [0]), index, kind=kind))
        ).named(preferred)
    elif pending.found(pending.Outer, group.tick_count) and not group.discrete:
        ticks = words.ticks_of(group, lift(5), preferred)
    else:
        ticks = words.ticks_of(group, None if group.discrete else group.tick_count, preferred)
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


def settled(rows: Rows, mark: Mark) -> Mark:
    rows, mark = pending.resolve(rows, mark)
    return mark.replace(table=rows.name)


def thinned(rows: Rows, every: Expr) -> Rows:
    rows, every = pending.resolve(rows, call("max", call("ceil", every), 1))
    return rows.then(t.Filter(test=call("eq", call("rem", rows.column("index"), every), 0)))
