"""The values of a table's columns, and what they suggest about how to draw them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from transpile import api
from transpile.core.dates import names_a_year
from transpile.core.diagnostics import Report
from transpile.evaluate import Evaluator
from transpile.ir.tables import Input
from transpile.restyle.edits import chart_of
from transpile.spec import tree as s
from transpile.spec.walk import walk

_FEW = 12


@dataclass(frozen=True, eq=False)
class Column:
    """Dates are in milliseconds, and missing cells are None."""

    name: str
    type: str
    cells: Sequence[Any]

    @cached_property
    def present(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]

    @cached_property
    def values(self) -> list[Any]:
        """The distinct ones, in order of first appearance."""
        return list(dict.fromkeys(self.present))

    @property
    def is_ordered(self) -> bool:
        return self.type in ("number", "date")

    @property
    def is_time(self) -> bool:
        return self.type == "date" or (self.type == "number" and names_a_year(self.name))

    @cached_property
    def extent(self) -> tuple[float, float]:
        return (min(self.values), max(self.values)) if self.is_ordered and self.values else (0, 0)

    @property
    def magnitude(self) -> float:
        return max(map(abs, self.extent))

    @cached_property
    def spacing(self) -> float | None:
        """The step between its values, if they are evenly spaced."""
        gaps = [b - a for a, b in pairwise(sorted(self.values))] if self.is_ordered else []
        even = len(gaps) > 1 and all(math.isclose(gap, gaps[0], rel_tol=1e-6) for gap in gaps)
        return float(f"{gaps[0]:.10g}") if even else None

    @property
    def is_key(self) -> bool:
        """Whether it says which row this is, as names, times and steps do, and not how much."""
        repeats = len(self.values) <= min(_FEW, len(self.present) / 3)
        return self.type != "number" or self.is_time or bool(self.spacing) or repeats

    @property
    def decimals(self) -> int:
        """Enough to write its values, up to three significant digits."""
        most = max(0, 2 - math.floor(math.log10(self.magnitude or 1)))
        return next((n for n in range(most) if all(round(v, n) == v for v in self.values)), most)


def label(name: str) -> str:
    """A column's name as a heading."""
    words = re.sub(r"_+", " ", name).strip() or name
    return words[:1].upper() + words[1:] if words.split(" ")[0].islower() else words


def tables_of(spec: s.Spec) -> dict[str, s.Data]:
    return {node.name: node for node in walk(spec.items) if isinstance(node, s.Data)}


def read_columns(
    spec: s.Spec, inputs: Mapping[str, Input], table: str, steps: Sequence[s.Call]
) -> dict[str, Column]:
    """Of one of a spec's tables, with `steps` in place of its own."""
    tables = tables_of(spec)
    earlier = list(tables.values())[: list(tables).index(table)]
    chart = chart_of(spec)
    settings = (
        item
        for item in chart.items
        if isinstance(item, s.Param) or (isinstance(item, s.Property) and item.name == "theme")
    )
    themes = (item for item in spec.items if isinstance(item, s.Block) and item.kind == "theme")
    items = (*settings, *earlier, replace(tables[table], steps=tuple(steps)))
    view = api.resolve(
        replace(spec, items=(*themes, s.Block("chart", items=items))), inputs, Report()
    )
    named, evaluator = view.tables[-1], Evaluator(view.definitions)
    cells = evaluator.table(named.table)
    return {c.name: Column(c.name, c.type, evaluator.cells(c, cells)) for c in named.columns}
