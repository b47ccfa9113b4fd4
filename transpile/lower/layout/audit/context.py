"""What every check is given."""

from collections import defaultdict

from transpile.core.diagnostics import Report, Span
from transpile.evaluate import Evaluator
from transpile.ir import view as v
from transpile.ir.nodes import Chart
from transpile.ir.scales import Scale
from transpile.lower.layout.audit.marks import placed_nodes
from transpile.lower.layout.audit.origins import Origins


class Audit:
    """Nodes are matched with the View by their place in the spec, which several may share."""

    def __init__(self, chart: Chart, view: v.View, evaluator: Evaluator, report: Report) -> None:
        self.chart, self.view, self.evaluator, self.report = chart, view, evaluator, report
        self.definitions = {definition.name: definition for definition in chart.definitions}
        self.origins = Origins(self.definitions, evaluator)
        self.placed = list(placed_nodes(chart.children))
        self.layers: defaultdict[Span, list[v.Layer]] = defaultdict(list)
        for block in v.all_blocks(view.root):
            if isinstance(block, v.Layer):
                self.layers[block.span].append(block)
        self._scales: defaultdict[Span, list[v.ScaleDef]] = defaultdict(list)
        for scale in view.scales:
            self._scales[scale.span].append(scale)
        self._said: set[tuple[str, Span, object]] = set()

    def scale(self, name: str) -> Scale:
        scale = self.definitions[name]
        assert isinstance(scale, Scale)
        return scale

    def as_given(self, scale: Scale) -> v.ScaleDef | None:
        """The scale of the spec, if that has a `domain`."""
        given = (found for found in self._scales[scale.span] if found.domain)
        return next((found for found in given if found.discrete == scale.discrete), None)

    def warn(self, code: str, message: str, span: Span, subject: object = None) -> None:
        """Once for a subject, however many nodes were made from that place."""
        if (code, span, subject) not in self._said:
            self._said.add((code, span, subject))
            self.report.warn(code, message, span)
