"""All that a native generator is given."""

from functools import cached_property
from typing import Any

from transpile.core.diagnostics import Report, Span
from transpile.evaluate import Evaluator
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import found, mentions, swap
from transpile.targets.native.figure import Marks, plots_in
from transpile.targets.native.reading import FigureReader

_NOT_OF_A_ROW = (v.Reduce, v.Bin, v.RowNumber, v.CopyIndex, v.CopyCount, v.Whole)


class Plan:
    """Raises NotNative. The `evaluator` knows the rows seen when compiling."""

    def __init__(self, view: v.View, report: Report, *, embed: bool = True) -> None:
        self.view, self.report, self.embed = view, report, embed
        self.evaluator = Evaluator(view.definitions)
        self.figure = FigureReader(view, self.evaluator.value).read()

    @cached_property
    def marks(self) -> list[Marks]:
        return [marks for plot in plots_in(self.figure) for marks in plot.marks]

    @cached_property
    def inputs(self) -> list[t.Table]:
        """The tables that a caller can replace. Bare rows replace the first."""
        tables = (d for d in self.view.definitions if isinstance(d, t.Table))
        return [table for table in tables if isinstance(table.source, t.Input)]

    @cached_property
    def params(self) -> list[t.Param]:
        """With `width` and `height`."""
        return [d for d in self.view.definitions if isinstance(d, t.Param)]

    def uses(self, scale: v.ScaleDef) -> list[tuple[Marks, v.Encoding]]:
        pairs = ((m, e) for m in self.marks for e in m.layer.encodings if e.scale == scale.name)
        return sorted(pairs, key=lambda pair: pair[1].place)

    def seen(self, scale: v.ScaleDef) -> list[Any]:
        """The scale's values in the rows at hand, before `where`, and without aggregates or bins.

        They may decide whether code is written, such as that which turns labels; never its values.
        """
        values: dict[Any, None] = {}
        for marks, encoding in self.uses(scale):
            if marks.source.table and not mentions(encoding.field, *_NOT_OF_A_ROW):
                field = encoding.field
                rows = self.evaluator.table(marks.source.table)
                if all(column.name in rows.names for column in found(Column, field)):
                    values |= dict.fromkeys(self.evaluator.cells(_opened(field), rows))
        return list(values)

    def of(self, view: v.View) -> "Plan":
        """The plan for a view that lacks some of this one's interaction."""
        return self if view is self.view else Plan(view, self.report, embed=self.embed)

    def gap(self, message: str, span: Span) -> None:
        """For a part of the look that the library lacks; the rest is drawn."""
        self.report.warn("target-gap", f"{message}; without --native it is drawn", span)


def _opened(field: Expr) -> Expr:
    return swap(field, lambda part: _opened(part.value) if isinstance(part, v.GroupKey) else None)
