"""Takes the rows out of a chart, and puts others in.

Code is live, so a layout and its code depend on the columns' types and not on their cells. They are
remembered without rows, as skeletons.
"""

from collections.abc import Iterable, Mapping
from typing import TypeVar, cast

from transpile.ir.nodes import Chart
from transpile.ir.tables import Definition, Input, Table
from transpile.ir.view import View

C = TypeVar("C", bound=Chart | View)
Inputs = Mapping[str, Input]


def inputs_in(definitions: Iterable[Definition]) -> dict[str, Input]:
    sources = (d.source for d in definitions if isinstance(d, Table))
    return {source.label: source for source in sources if isinstance(source, Input)}


def emptied(definitions: tuple[Definition, ...]) -> tuple[Definition, ...]:
    empty = {
        label: source.replace(size=0, cells=tuple([] for _ in source.fields), blanks=())
        for label, source in inputs_in(definitions).items()
    }
    return holding(definitions, empty)


def without_rows(chart: C) -> C:
    return cast(C, chart.replace(definitions=emptied(chart.definitions)))


def holding(definitions: Iterable[Definition], inputs: Inputs) -> tuple[Definition, ...]:
    """`inputs` have at least the columns that the definitions read."""
    return tuple(_with_cells(definition, inputs) for definition in definitions)


def _with_cells(definition: Definition, inputs: Inputs) -> Definition:
    if not (isinstance(definition, Table) and isinstance(source := definition.source, Input)):
        return definition
    given = inputs[source.label]
    columns = dict(zip(given.fields, given.cells, strict=True))
    cells = tuple(columns[field] for field in source.fields)
    source = source.replace(size=given.size, cells=cells, blanks=given.blanks)
    return definition.replace(source=source)
