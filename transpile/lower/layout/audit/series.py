"""Lines and areas whose rows ask for several colours, where a shape can have only one."""

from transpile.ir import marks as m
from transpile.ir.expr import Scaled
from transpile.ir.walk import outermost
from transpile.lower.layout.audit.context import Audit
from transpile.lower.layout.audit.origins import listed


def warn_of_mixed_series(audit: Audit) -> None:
    for placed in audit.placed:
        if not (isinstance(mark := placed.node, m.Series) and placed.table):
            continue
        history = audit.origins.history(placed.table)
        rows = history[-1].rows
        for color in outermost((mark.paint.fill, mark.paint.stroke), Scaled):
            assert isinstance(color, Scaled)
            headers = audit.origins.headers(color.value, history)
            if not headers or color.value in mark.series:
                continue
            cells = audit.evaluator.cells(color.value, rows)
            shapes = rows.groups((*placed.keys, *mark.series)).values()
            if any(len({cells[row] for row in shape} - {None}) > 1 for shape in shapes):
                kind = type(mark).__name__.lower()
                message = (
                    f"{listed(headers)} changes along this {kind}, which has only its first row's "
                    f"colour; name the column in `series` to draw one {kind} for each value"
                )
                audit.warn("mixed-series", message, mark.span)
