"""Reads the View's expressions in a block: in its rows, its copy and its box."""

from transpile.core.diagnostics import Span, error
from transpile.ir import view as v
from transpile.ir.base import Model
from transpile.ir.build import call
from transpile.ir.expr import Expr
from transpile.ir.walk import found, rewrite
from transpile.lower.bins import with_bins
from transpile.lower.layout.copies import per_copy, varies
from transpile.lower.layout.scope import BoundEncoding, Scope
from transpile.lower.pending import Outer


def bind(expr: Expr, scope: Scope, whole: Expr | str = "") -> Expr:
    """`whole` is what `100%` stands for, or a channel that tells."""

    def change(part: Model) -> Model:
        if isinstance(part, v.Whole):
            return hundred_percent(whole, scope) if isinstance(whole, str) else whole
        if isinstance(part, v.CopyIndex | v.CopyCount) and scope.levels:
            level = scope.levels[min(part.depth, len(scope.levels) - 1)]
            return level.index if isinstance(part, v.CopyIndex) else level.count
        return with_bins(part, scope.rows)

    return rewrite(expr, change)


def bind_encodings(block: v.Block, scope: Scope) -> dict[str, BoundEncoding]:
    fields = ((e, bind(e.field, scope, e.channel)) for e in block.encodings)
    return {e.channel: BoundEncoding(e, scope, field, field) for e, field in fields}


def hundred_percent(channel: str, scope: Scope) -> Expr:
    name = channel.removesuffix("2")
    if name in ("x", "width", "dx"):
        return scope.box[0]
    return scope.box[1] if name in ("y", "height", "dy") else outer_radius(scope)


def outer_radius(scope: Scope) -> Expr:
    plot = scope.plot
    if plot.radii and scope.box == (plot.width, plot.height):
        return plot.radii[1]
    radius = call("min", *scope.box) / 2
    return radius if varies(scope, radius) else scope.program.value("outer_radius", radius)


def copy_value(expr: Expr, scope: Scope, whole: Expr | str = "") -> Expr:
    """One value a copy: aggregates are taken over its rows."""
    return per_copy(scope, [bind(expr, scope, whole)])[0]


def chart_wide(expr: Expr, user: str, span: Span, scope: Scope) -> Expr:
    """Aggregates are taken over all copies."""
    if found(Outer, value := bind(expr, scope)):
        raise error("not-constant", f"{user} must be the same for all copies", span)
    return per_copy(scope.but(levels=(), row_level=None), [value])[0]
