"""A chart that holds nothing of its own rows, and so suits any with columns of the same types."""

from collections.abc import Mapping

from transpile.api import resolve
from transpile.core.diagnostics import Report
from transpile.ir.tables import Input
from transpile.ir.view import POSITIONS, View
from transpile.restyle.design import Design, ScaleUse
from transpile.restyle.edits import Edits, without_leftovers
from transpile.restyle.preparing import generalised
from transpile.spec import build
from transpile.spec import tree as s


def blank(spec: s.Spec, inputs: Mapping[str, Input]) -> tuple[View, s.Spec]:
    """Domains, ticks and the titles of guides follow the rows. A histogram counts them."""
    if not inputs:
        return resolve(spec, inputs, Report()), spec
    design, edits = Design(generalised(Design(spec, inputs)), inputs), Edits()
    for group in design.scales:
        if group.definition.type != "threshold":
            _loosen(group, edits)
    for mark, _ in design.reading.marks:
        uses = [use for use in design.uses if mark in use.holders]
        is_note = getattr(mark, "kind", "") == "text" or any(use.encoded for use in uses)
        if is_note and not any(use.mentions or use.counts for use in uses):
            edits.drop(mark)
        elif any(mention.is_binned for use in uses for mention in use.mentions):
            for use in uses:
                if getattr(use.value, "function", "") == "sum":
                    edits.put(use.value, build.call("count"))
    design = Design(without_leftovers(edits.applied(design.spec)), inputs)
    drawn = {name for use in design.uses for name in use.columns}
    table = inputs[design.base]
    kept = [i for i, field in enumerate(table.fields) if field.name in drawn]
    fields, cells = (tuple(parts[i] for i in kept) for parts in (table.fields, table.cells))
    needed = {**inputs, design.base: table.replace(fields=fields, cells=cells)}
    return resolve(design.spec, needed, Report()), design.spec


def _loosen(group: ScaleUse, edits: Edits) -> None:
    """Zero is kept where a given domain had it."""
    for use in group.uses:
        for item in (*use.written("scale"), *use.written(group.guide)):
            lists_ticks = item.name == "ticks" and bool(getattr(item.value, "items", ()))
            is_title = item.name == "title" and isinstance(item.value, s.String)
            if lists_ticks or is_title or item.name == "label":
                edits.drop(item)
            elif item.name == "domain":
                spans_zero = group.domain and group.domain[0] <= 0 <= group.domain[1]
                if spans_zero and group.channel in POSITIONS:
                    edits.put(item, build.setting("zero", True))
                else:
                    edits.drop(item)
