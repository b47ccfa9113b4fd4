"""A chart that holds nothing of its own rows, and so suits any with columns of the same types."""

from collections.abc import Mapping

from transpile.api import lay_out, resolve
from transpile.core.diagnostics import Report
from transpile.ir.nodes import Chart
from transpile.ir.tables import Input
from transpile.ir.view import POSITIONS
from transpile.restyle.design import Design
from transpile.restyle.edits import Edits, without_leftovers
from transpile.spec import build
from transpile.spec import tree as s


def blank(spec: s.Spec, inputs: Mapping[str, Input]) -> Chart:
    """Domains and ticks follow the rows. Zero is kept where a given domain had it."""
    if not inputs:
        return lay_out(resolve(spec, inputs, Report()), spec, Report())
    design, edits = Design(spec, inputs), Edits()
    for group in design.scales:
        if group.definition.type == "threshold":
            continue
        for use in group.uses:
            for item in (*use.written("scale"), *use.written(group.guide)):
                if item.name == "ticks" and isinstance(item.value, s.ListOf) and item.value.items:
                    edits.drop(item)
                elif item.name == "domain":
                    spans_zero = group.domain and group.domain[0] <= 0 <= group.domain[1]
                    if spans_zero and group.channel in POSITIONS:
                        edits.put(item, build.setting("zero", True))
                    else:
                        edits.drop(item)
    drawn = {name for use in design.uses for name in use.columns}
    table = inputs[design.base]
    kept = [i for i, field in enumerate(table.fields) if field.name in drawn]
    fields, cells = (tuple(parts[i] for i in kept) for parts in (table.fields, table.cells))
    needed = {**inputs, design.base: table.replace(fields=fields, cells=cells)}
    spec = without_leftovers(edits.applied(design.spec))
    return lay_out(resolve(spec, needed, Report()), spec, Report())
