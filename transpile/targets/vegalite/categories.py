"""Domains of texts that Vega-Lite could find for itself in a column."""

from collections.abc import Mapping
from typing import NamedTuple

from transpile.ir import tables as t
from transpile.ir.expr import Column
from transpile.ir.scales import Categories
from transpile.ir.schema import added_columns


class Origin(NamedTuple):
    """`sort` is Vega-Lite's, in which None is the order of first appearance."""

    table: str
    column: str
    sort: str | None


def origin_of(domain: t.Definition, definitions: Mapping[str, t.Definition]) -> Origin | None:
    if not isinstance(domain, Categories) or len(domain.parts) > 1 or domain.only:
        return None
    name, value = domain.parts[0].table, domain.parts[0].value
    if not isinstance(value, Column):
        return None
    match definitions[name]:
        case t.Table(source=t.From(table=whole), steps=(t.Aggregate() as each, t.Sort(by=(by,)))):
            if each.keys == (value,) and by.value == value:
                return Origin(whole, value.name, "descending" if by.descending else "ascending")
    return Origin(name, value.name, None)


def keeps_all(table: t.Table, origin: Origin, definitions: Mapping[str, t.Definition]) -> bool:
    """Whether the table's steps leave it with every value of the origin."""
    if not isinstance(table.source, t.From):
        return False
    for step in table.steps:
        is_safe = isinstance(step, t.Aggregate | t.Sort | t.Stack | t.Derive)
        if not is_safe or origin.column in added_columns(step):
            return False
    parent = definitions[table.source.table]
    assert isinstance(parent, t.Table)
    is_sorted = any(isinstance(step, t.Sort) for step in parent.steps)
    return not is_sorted and (parent.name == origin.table or keeps_all(parent, origin, definitions))
