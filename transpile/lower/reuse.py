"""Keeps what a spec was lowered to, for when it is compiled to another target or with other rows.

Code is live, so a lowering depends on the columns' types and not on their cells. The few that do
read cells or files say so in `Context.reusable`.
"""

import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from transpile.core.diagnostics import Diagnostic
from transpile.ir.nodes import Chart
from transpile.ir.tables import Definition, Input, Table
from transpile.lower.guides.margins import MarginNeeds
from transpile.spec.tree import Spec

_MOST_FOR_A_SPEC = 8

Inputs = Mapping[str, Input]


@dataclass(frozen=True)
class Lowered:
    """A draft that is only to be measured has `needs`."""

    chart: Chart
    needs: MarginNeeds | None
    warnings: tuple[Diagnostic, ...]
    reusable: bool

    def holding(self, inputs: Inputs) -> "Lowered":
        by_label = {source.label: source for source in inputs.values()}

        def filled(definitions: tuple[Definition, ...]) -> tuple[Definition, ...]:
            return tuple(_with_cells(definition, by_label) for definition in definitions)

        chart = self.chart.replace(definitions=filled(self.chart.definitions))
        needs = self.needs and replace(self.needs, definitions=filled(self.needs.definitions))
        return replace(self, chart=chart, needs=needs)


def _with_cells(definition: Definition, inputs: Inputs) -> Definition:
    if not (isinstance(definition, Table) and isinstance(source := definition.source, Input)):
        return definition
    given = inputs[source.label]
    columns = dict(zip(given.fields, given.cells, strict=True))
    cells = tuple(columns[field] for field in source.fields)
    return definition.replace(source=source.replace(size=given.size, cells=cells))


def reused(spec: Spec, inputs: Inputs, settings: object, lower: Callable[[], Lowered]) -> Lowered:
    """`settings` holds all else that `lower` depends on."""
    kept = _kept_for(spec)
    key = repr(settings), *((name, source.label, source.fields) for name, source in inputs.items())
    if known := kept.get(key):
        return known.holding(inputs)
    lowered = lower()
    if lowered.reusable:
        if len(kept) >= _MOST_FOR_A_SPEC:
            kept.clear()
        kept[key] = lowered.holding({name: _emptied(source) for name, source in inputs.items()})
    return lowered


def _emptied(source: Input) -> Input:
    return source.replace(size=0, cells=tuple([] for _ in source.fields))


_KEPT: dict[tuple[int, ...], tuple[dict[object, Lowered], object]] = {}


def _kept_for(spec: Spec) -> dict[object, Lowered]:
    """By identity, as equal specs can differ in their positions; it goes when the spec does."""
    key = tuple(map(id, spec.items))
    if key not in _KEPT:
        forget = _KEPT.pop
        _KEPT[key] = {}, [weakref.ref(item, lambda _: forget(key, None)) for item in spec.items]
    return _KEPT[key][0]
