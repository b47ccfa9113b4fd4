"""The labels of categories on an axis: wrapped, turned, and only then cut or thinned."""

import math
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.core.text import LINE_HEIGHT
from transpile.ir.build import call, lift
from transpile.ir.expr import FALSE, ONE, ZERO, Expr
from transpile.ir.nodes import TextStyle
from transpile.ir.routines import member, run
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.scope import LabelCheck, ScaleGroup, Scope


@dataclass(frozen=True)
class AxisLabels:
    """`depth` is the pixels that they take from the axis outwards.

    They pass its start by `before` and its end by `after`.
    """

    text: Expr
    depth: Expr
    angle: Expr = ZERO
    every: Expr = ONE
    before: Expr = ZERO
    after: Expr = ZERO


def plain_labels(group: ScaleGroup, text: Expr, width: Expr, style: TextStyle) -> AxisLabels:
    """Labels of one line, at the angle that the spec gives, which may stand at the axis's ends."""
    if group.channel == "y":
        return AxisLabels(text, width)
    if not (angle := group.axis.rotate):
        return AxisLabels(text, lift(LINE_HEIGHT * style.size), before=width / 2, after=width / 2)
    sin, cos = (round(abs(f(math.radians(angle))), 2) for f in (math.sin, math.cos))
    ends = (cos * width, ZERO) if cos else (ZERO, ZERO)
    before, after = ends if (angle < 0) == (group.axis.side != "top") else ends[::-1]
    return AxisLabels(text, sin * width + cos * style.size / 2, lift(angle), ONE, before, after)


def category_labels(group: ScaleGroup, scope: Scope, style: TextStyle, room: Expr) -> AxisLabels:
    label, em, labels = words.category_label(group), words.em(style), words.label_list(group)
    width = words.named(group, "label_width", em * words.widest(labels))
    if group.type == "ordinal":
        return plain_labels(group, label, width, style)
    step = words.over_copies("min", f"{group.channel}_band", group.fact("step"), scope)
    level = group.channel == "x" and not group.axis.rotate
    slant = 1.0 if group.channel == "y" else abs(math.sin(math.radians(group.axis.rotate or 90)))
    slant = round(max(slant, 0.3), 2)
    if group.value_type not in ("text", "bool"):
        pitch = width + 6 if level else lift(round((style.size + 2) / slant, 1))
        every = words.named(
            group, "every", call("ceil", call("ratio", pitch, call("max", step, 0.01)))
        )
        return replace(plain_labels(group, label, width, style), every=every)
    if level:
        before = scope.context.margins.outer["left"] + (scope.room["left"].spare or 0)
        fit = words.named(group, "fit", run("fit_across", labels, step, room, before, em))
        angle, depth = member(fit, "angle"), member(fit, "depth")
        fitted = AxisLabels(run("fit_label", label, fit), depth, angle)
    else:
        fit = words.named(group, "fit", run("fit_labels", labels, room / slant, step * slant, em))
        taken = call("min", width, room / slant)
        fitted = plain_labels(group, run("fit_label", label, fit), taken, style)
    every = member(fit, "every")
    check_labels(group, f"the {group.channel} axis", member(fit, "cut"), every)
    return replace(fitted, every=every)


def check_labels(
    group: ScaleGroup, guide: str, cut: Expr = FALSE, every: Expr = ONE, shown: Expr | None = None
) -> None:
    check = LabelCheck(guide, group.span, group.values(), cut, every, shown)
    group.holder.context.label_checks.append(check)
