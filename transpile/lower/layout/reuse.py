"""Keeps the latest layouts, for when a View is compiled to another target or with other rows.

The few layouts that read cells or files say so in `Context.reusable`.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Diagnostic
from transpile.ir.cells import Inputs, emptied, holding, inputs_in, without_rows
from transpile.ir.expr import Expr
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import in_order
from transpile.ir.tables import Definition
from transpile.ir.view import View
from transpile.ir.walk import references
from transpile.lower.layout.scope import Context, LabelCheck

_MOST_KEPT = 16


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
        chart = self.chart.replace(definitions=holding(self.chart.definitions, inputs))
        return replace(self, chart=chart, definitions=holding(self.definitions, inputs))


_KEPT: dict[tuple[View, str], LaidOut] = {}


def reused(view: View, settings: object, lay_out: Callable[[], LaidOut]) -> LaidOut:
    """`settings` holds all else that `lay_out` depends on."""
    inputs = inputs_in(view.definitions)
    if known := _KEPT.get(key := (without_rows(view), repr(settings))):
        return known.holding(inputs)
    if (done := lay_out()).reusable:
        if len(_KEPT) >= _MOST_KEPT:
            _KEPT.clear()
        _KEPT[key] = done.holding(emptied(inputs))
    return done
