"""Circles at the end of a scale reach past their frame, towards the title and the legend."""

from transpile.ir.expr import Expr, Scaled
from transpile.lower.layout.scaling.ranges import numeric_range
from transpile.lower.layout.scope import Scope


def overhang(scope: Scope, axis: str) -> float:
    """The largest radius, where it is known, of the circles that any scale places on this axis."""
    groups = scope.context.scales.values()
    sizes = {group.name: group for group in groups if group.channel == "r"}

    def largest(r: Expr) -> float:
        ends = numeric_range(sizes[r.scale]) if isinstance(r, Scaled) and r.scale in sizes else [r]
        return max(map(scope.program.estimate, ends))

    radii = (r for group in groups if group.channel == axis for r in group.radii)
    return max(map(largest, radii), default=0.0)
