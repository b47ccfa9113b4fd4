"""Warnings about the rows seen when compiling: what the chart would hide or confuse."""

from transpile.core.diagnostics import Report
from transpile.evaluate import Evaluator
from transpile.ir.marks import Image, Mark, Path
from transpile.ir.nodes import Chart
from transpile.ir.scales import Scale
from transpile.ir.view import View
from transpile.ir.walk import all_nodes, references
from transpile.lower.layout.audit.cells import warn_of_cells, warn_of_text_sizes
from transpile.lower.layout.audit.context import Audit
from transpile.lower.layout.audit.losses import warn_of_empty_marks, warn_of_lost_rows
from transpile.lower.layout.audit.origins import listed
from transpile.lower.layout.audit.series import warn_of_mixed_series


def warn_about_data(chart: Chart, view: View, evaluator: Evaluator, report: Report) -> None:
    audit = Audit(chart, view, evaluator, report)
    warn_of_empty_marks(audit)
    warn_of_lost_rows(audit)
    warn_of_mixed_series(audit)
    warn_of_cells(audit)
    warn_of_text_sizes(audit)
    for scale in chart.definitions:
        if isinstance(scale, Scale) and scale.kind == "ordinal":
            _warn_about_repeats(scale, audit)


def _warn_about_repeats(scale: Scale, audit: Audit) -> None:
    count = max(
        (len(set(texts)) for texts in audit.evaluator.domains(scale.domain).values()), default=0
    )
    if count <= len(scale.range) or not (outputs := _outputs(scale, audit.chart)):
        return
    parts = getattr(audit.definitions[scale.domain], "parts", ())
    origins = audit.origins
    headers = [name for p in parts for name in origins.headers(p.value, origins.history(p.table))]
    origin = f" in {listed(headers)}" if headers else ""
    audit.warn(
        "too-many-categories",
        f"there are {count:,} categories{origin} but only {len(scale.range)} {outputs}, so the "
        f"{outputs} repeat; group the smaller categories, or give the scale a longer `range`",
        scale.span,
    )


def _outputs(scale: Scale, chart: Chart) -> str | None:
    """What an ordinal scale chooses, if it is something that tells categories apart."""
    for node in all_nodes(chart.children):
        if isinstance(node, Path) and scale.name in references(node.choice):
            return "shapes"
        if isinstance(node, Mark):
            tint = node.tint if isinstance(node, Image) else None
            if scale.name in references((node.paint.fill, node.paint.stroke, tint)):
                return "colours"
    return None
