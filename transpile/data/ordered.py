"""Ordered categories. A chart keeps the order in which a table first has them, so rows move."""

from collections.abc import Mapping, Sequence

from transpile.core.diagnostics import Report
from transpile.data.categories import depends_on_row_order
from transpile.data.raw import RawColumn, RawTable
from transpile.data.usage import Usage
from transpile.ir.tables import Input
from transpile.spec.spelling import spell_text
from transpile.spec.tree import Spec


def in_stated_order(
    table: Input,
    columns: Mapping[str, RawColumn],
    raw: RawTable,
    spec: Spec,
    usage: Usage,
    report: Report,
) -> Input:
    """Where moving rows would change anything else, a warning gives the order to write."""
    if not any(column.order for column in columns.values()):
        return table
    used = [f.name for f in table.fields if f.type == "text" and f.name in usage.names]
    orders = {name: _order(columns[name]) for name in used}

    def misplaced(rows: Sequence[int]) -> list[str]:
        met = {name: dict.fromkeys(columns[name].cells[i] for i in rows) for name in used}
        return [name for name in used if list(filter(None, met[name])) != orders[name]]

    if not (wrong := misplaced(range(table.size))):
        return table
    ranks = {name: {text: i for i, text in enumerate(orders[name])} for name in wrong}
    rows = sorted(
        range(table.size),
        key=lambda i: [ranks[name].get(columns[name].cells[i], table.size) for name in wrong],
    )
    if not misplaced(rows) and not depends_on_row_order(spec):
        return table.replace(cells=tuple([cells[i] for i in rows] for cells in table.cells))
    for name in wrong:
        if not usage.texts.issuperset(orders[name]):
            listed = ", ".join(map(spell_text, orders[name][:12])) + ", …" * (len(ranks[name]) > 12)
            message = (
                f"the categories of `{name}` have an order that the rows do not follow; "
                f"to draw them in it, give their scale `domain: [{listed}]`"
            )
            report.warn("order", message, raw.locate(0))
    return table


def _order(column: RawColumn) -> list[str]:
    present = dict.fromkeys(filter(None, column.cells))
    return list(dict.fromkeys([*(text for text in column.order if text in present), *present]))
