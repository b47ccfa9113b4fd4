"""Keeps the latest layouts, for when a View is compiled to another target or with other rows.

Code is live, so a layout depends on the columns' types and not on their cells. The few that do
read cells or files say so in `Context.reusable`.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Diagnostic
from transpile.ir.expr import Expr
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import in_order
from transpile.ir.tables import Definition, Input, Table
from transpile.ir.view import View
from transpile.ir.walk import references
from transpile.lower.layout.scope import Context, LabelCheck

_MOST_KEPT = 16

Inputs = Mapping[str, Input]


@dataclass(frozen=True)
class LaidOut:
    """`margins` and `label_checks` read `definitions`, and not the chart's tidy ones."""

    chart: Chart
    margins: Mapping[str, Expr]
    label_checks: tuple[LabelCheck, ...]
    definitions: tuple[Definition, ...]
    warnings: tuple[Diagnostic, ...]
    reusable: bool

    @staticmethod
    def of(chart: Chart, context: Context) -> "LaidOut":
        margins, checks = context.margins.outer, tuple(context.label_checks)
        read = (*margins.values(), *(part for check in checks for part in check.expressions))
        definitions = in_order(context.program.definitions, references(read))
        warnings = tuple(context.report.diagnostics)
        return LaidOut(chart, margins, checks, definitions, warnings, context.reusable)

    def holding(self, inputs: Inputs) -> "LaidOut":

        def filled(definitions: tuple[Definition, ...]) -> tuple[Definition, ...]:
            return tuple(_with_cells(definition, inputs) for definition in definitions)

        chart = self.chart.replace(definitions=filled(self.chart.definitions))
        return replace(self, chart=chart, definitions=filled(self.definitions))


def _with_cells(definition: Definition, inputs: Inputs) -> Definition:
    if not (isinstance(definition, Table) and isinstance(source := definition.source, Input)):
        return definition
    given = inputs[source.label]
    columns = dict(zip(given.fields, given.cells, strict=True))
    cells = tuple(columns[field] for field in source.fields)
    return definition.replace(source=source.replace(size=given.size, cells=cells))


_KEPT: dict[tuple[View, str], LaidOut] = {}


def reused(view: View, settings: object, lay_out: Callable[[], LaidOut]) -> LaidOut:
    """`settings` holds all else that `lay_out` depends on."""
    sources = (
        definition.source for definition in view.definitions if isinstance(definition, Table)
    )
    inputs = {source.label: source for source in sources if isinstance(source, Input)}
    empty = {
        label: s.replace(size=0, cells=tuple([] for _ in s.fields)) for label, s in inputs.items()
    }
    bare = view.replace(definitions=tuple(_with_cells(d, empty) for d in view.definitions))
    if known := _KEPT.get(key := (bare, repr(settings))):
        return known.holding(inputs)
    if (done := lay_out()).reusable:
        if len(_KEPT) >= _MOST_KEPT:
            _KEPT.clear()
        _KEPT[key] = done.holding(empty)
    return done
