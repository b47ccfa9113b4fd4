"""The rows of a block: those of its table that belong to each copy and pass its test."""

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import present
from transpile.ir.expr import Call, Expr
from transpile.ir.passes.rest import tests_selection
from transpile.lower import pending
from transpile.lower.layout.binding import bind
from transpile.lower.layout.scope import Scope
from transpile.lower.pending import outer
from transpile.lower.program import Rows
from transpile.lower.windows import row_values


def select_rows(block: v.Block, scope: Scope) -> Scope:
    scope = with_table(block, scope)
    if block.where is None:
        return scope
    rows, test = row_values(scope.rows, scope.keys, bind(block.where, scope))
    steady = scope.steady or (_steady(rows, test) if tests_selection(test) else None)
    rows = rows.then(t.Filter(test=test))
    return scope.but(rows=rows, filtered=True, steady=steady, row_level=None)


def _steady(rows: Rows, test: Expr) -> Rows:
    """The rows that pass those parts of a test in which no selection has a say."""
    if isinstance(test, Call) and test.function == "and":
        return _steady(_steady(rows, test.args[0]), test.args[1])
    return rows if tests_selection(test) else rows.then(t.Filter(test=test))


def with_table(block: v.Block, scope: Scope) -> Scope:
    """Gives each row of a newly chosen table the keys of every copy that it belongs to."""
    if not block.chooses_table:
        return scope
    named = next(table for table in scope.context.view.tables if table.table == block.table)
    rows = table = scope.program.tables[named.table]
    keys, copies = scope.keys, scope.copies
    shared = tuple(key for key in keys if key in named.columns)
    if keys:
        count = t.Measure(name="copies", reducer="count")
        counts, (matches,) = copies.aggregate(shared, [count])
        total = outer(counts, shared, matches) if shared else scope.program.summary(copies, count)
        rows, total = pending.resolve(rows, total)
        if absent := [key for key in keys if key not in shared]:
            slots, slot = copies.enumerate(shared, "slot")
            rows, mine = rows.expand(total, "slot")
            on = (*((key, key) for key in shared), (mine, slot))
            take = tuple((key.name, key) for key in absent)
            rows = rows.then(t.Join(table=slots.name, on=on, take=take))
        else:
            rows = rows.then(t.Filter(test=present(total)))
    return scope.but(rows=rows, whole=table, filtered=bool(shared), steady=None, row_level=None)
