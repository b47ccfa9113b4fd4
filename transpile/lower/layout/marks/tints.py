"""Recolours the parts of a vector picture."""

from transpile.core import colors
from transpile.ir.build import lift, text_of
from transpile.ir.expr import Expr, Scaled
from transpile.ir.scales import Scale
from transpile.ir.walk import map_outcomes
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.scaling import ranges
from transpile.lower.layout.scope import Context


def tinted_color(shapes: Shapes, tint: Expr | None, color: str) -> tuple[Expr, float]:
    """The colour to paint, and how much white must go over it: none, if the tints are known."""
    if tint is None:
        return lift(color), 0
    if (lightness := colors.lightness(color)) == 0:
        return tint, 0
    context = shapes.scope.context
    if isinstance(tint, Scaled) and _has_fixed_colors(shapes):
        if (tint.scale, lightness) not in context.lighter_scales:
            context.lighter_scales[tint.scale, lightness] = context.program.reserve(
                "tint", "light_tint"
            )
        return tint.replace(scale=context.lighter_scales[tint.scale, lightness]), 0
    known = map_outcomes(tint, lambda outcome: _lighter(outcome, lightness))
    return (known, 0) if known else (tint, round(lightness, 3))


def _has_fixed_colors(shapes: Shapes) -> bool:
    group = shapes.group("tint")
    outputs = (*ranges.color_range(group, None), ranges.unknown_output(group) or lift(""))
    return not group.keys and all(text_of(output) is not None for output in outputs)


def _lighter(tint: Expr, lightness: float) -> Expr | None:
    return None if (text := text_of(tint)) is None else lift(colors.tinted(text, lightness))


def define_lighter_scales(context: Context) -> None:
    for (source, lightness), name in context.lighter_scales.items():
        if isinstance(scale := context.program.definitions.get(source), Scale):
            outputs = tuple(_lighter(color, lightness) or color for color in scale.range)
            unknown = scale.unknown and _lighter(scale.unknown, lightness)
            context.program.define(scale.replace(name=name, range=outputs, unknown=unknown))
