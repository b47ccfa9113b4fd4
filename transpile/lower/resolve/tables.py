"""`from:` and `where:`, which choose a block's rows."""

from typing import Any

from transpile.core.diagnostics import CompileError, error, suggest
from transpile.ir.expr import Column, Expr
from transpile.lower.resolve import values
from transpile.lower.resolve.expressions import TYPE_WORDS, typed
from transpile.lower.resolve.scope import DataTable, Properties, Scope
from transpile.spec import tree as s
from transpile.spec.check import nested_items


def named_table(name: s.Expr, scope: Scope) -> DataTable:
    name, _ = values.follow(name, scope)
    label = name.name if isinstance(name, s.Name) else getattr(name, "value", "")
    tables = scope.context.tables
    if label not in tables:
        declared = nested_items(scope.context.spec.items)
        if any(isinstance(item, s.Data) and item.name == label for item in declared):
            message = f"`{label}` is not defined yet; move its `data` line above this one"
            raise error("unknown-table", message, name.span)
        message = f"unknown table `{label}`{suggest(str(label), tables)}"
        raise error("unknown-table", message, name.span)
    if (table := tables[label]) is None:
        raise CompileError(())
    return table


def with_table(properties: Properties, scope: Scope) -> Scope:
    """The columns that tell copies apart stay visible in a table that lacks them."""
    if (item := properties.get("from")) is None:
        return scope
    table = named_table(item.value, scope)
    columns = dict(table.columns)
    for key in scope.keys:
        if isinstance(key, Column) and columns.setdefault(key.name, key.type) != key.type:
            kinds = f"{TYPE_WORDS[columns[key.name]]} here, but {TYPE_WORDS[key.type]}"
            raise error("type", f"`{key.name}` is {kinds} in the `each` around it", item.span)
    return scope.reading(DataTable(table.rows, columns))


def chosen_rows(properties: Properties, scope: Scope) -> dict[str, Any]:
    """The fields of a Block that say which rows it reads, in a scope that has its table."""
    where: Expr | None = None
    if "where" in properties:
        where = typed(properties["where"].value, "bool", "`where`", scope)
    table = None if scope.rows is scope.program.single else scope.rows.name
    return {"table": table, "chooses_table": "from" in properties, "where": where}
