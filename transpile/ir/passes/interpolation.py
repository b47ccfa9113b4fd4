"""A continuous scale's mapping as an expression."""

from collections.abc import Sequence

from transpile.ir.build import call, number_of, when
from transpile.ir.expr import ZERO, Expr
from transpile.ir.scales import Scale


def _warped(scale: Scale, value: Expr) -> Expr:
    if scale.kind == "log":
        return call("log", value)
    if scale.kind == "symlog":
        return call("sign", value) * call("log", 1 + call("abs", value))
    if scale.kind != "pow" or scale.exponent == 1 or value == ZERO:
        return value
    size = call("abs", value)
    power = call("sqrt", size) if scale.exponent == 0.5 else call("pow", size, scale.exponent)
    return power if (number_of(value) or 0) > 0 else call("sign", value) * power


def interpolate(scale: Scale, value: Expr, stops: Sequence[Expr], outputs: Sequence[Expr]) -> Expr:
    place, ends = _warped(scale, value), [_warped(scale, stop) for stop in stops]
    if len(ends) != len(outputs):
        pieces = len(outputs) - 1
        ends = [ends[0] + (ends[-1] - ends[0]) * (i / pieces) for i in range(pieces + 1)]
    result: Expr | None = None
    for i in range(len(ends) - 1):
        share = call("ratio", place - ends[i], ends[i + 1] - ends[i])
        piece = outputs[i] + share * (outputs[i + 1] - outputs[i])
        beyond = call("ge", (place - ends[i]) * (ends[-1] - ends[0]), 0)
        result = piece if result is None else when(beyond, piece, result)
    return result or outputs[0]
