"""Aggregate operations and bins."""

import math
from collections.abc import Callable

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.parts import JsonNode
from transpile.spec import build as b
from transpile.spec import tree as s

# Vega resamples at random for these intervals. The normal approximation is what that tends to.
_Z_95 = 1.96


def _stderr(x: s.Expr) -> s.Expr:
    return b.over(b.call("stdev", x), b.call("sqrt", b.call("count", x)))


def _variance_of_all(x: s.Expr) -> s.Expr:
    count = b.call("count", x)
    return b.over(b.times(b.call("pow", b.call("stdev", x), 2), b.minus(count, 1)), count)


def _product(x: s.Expr) -> s.Expr:
    sign = b.call("pow", -1, b.call("sum", b.call("if", b.binary("<", x, 0), 1, 0)))
    nonzero = b.call("min", b.call("abs", b.call("sign", x)))
    size = b.call("exp", b.call("sum", b.call("log", b.call("abs", x))))
    return b.times(b.times(sign, nonzero), size)


_OF_NUMBERS: dict[str, Callable[[s.Expr], s.Expr]] = {
    "sum": lambda x: b.call("sum", x),
    "mean": lambda x: b.call("mean", x),
    "average": lambda x: b.call("mean", x),
    "median": lambda x: b.call("median", x),
    "stdev": lambda x: b.call("stdev", x),
    "variance": lambda x: b.call("pow", b.call("stdev", x), 2),
    "variancep": _variance_of_all,
    "stdevp": lambda x: b.call("sqrt", _variance_of_all(x)),
    "stderr": _stderr,
    "q1": lambda x: b.call("quantile", x, 0.25),
    "q3": lambda x: b.call("quantile", x, 0.75),
    "ci0": lambda x: b.minus(b.call("mean", x), b.times(_Z_95, _stderr(x))),
    "ci1": lambda x: b.plus(b.call("mean", x), b.times(_Z_95, _stderr(x))),
    "product": _product,
}
COUNTS = ("count", "valid", "missing", "distinct")
OPERATIONS = (*COUNTS, "min", "max", *_OF_NUMBERS)


def needs_numbers(operation: str) -> bool:
    return operation in _OF_NUMBERS


def aggregated(operation: str, value: Term) -> Term:
    if operation in ("count", "valid", "missing"):
        rows, valid = b.call("count"), b.call("count", value.expr)
        return Term({"count": rows, "valid": valid, "missing": b.minus(rows, valid)}[operation])
    if operation == "distinct":
        return Term(b.call(operation, value.expr))
    if operation in ("min", "max"):
        return Term(b.call(operation, value.expr), value.kind, value.gappy)
    result = _OF_NUMBERS[operation](t.as_number(value))
    if value.kind == "date" and operation in ("mean", "average", "median", "q1", "q3"):
        return Term(b.call("date", result), "date", value.gappy)
    return Term(result, gappy=value.gappy and operation != "sum")


def binned(part: JsonNode, value: Term, most: float) -> tuple[Term, Term]:
    """Where each value's bin starts and ends."""
    x, most = t.as_number(value), part["maxbins"].number(most)
    if "extent" not in part and "anchor" not in part:
        step = {"step": part["step"].number()} if "step" in part else {"most": most}
        if part["nice"].flag(True) is False:
            part["nice"].warn("bins always start at a multiple of their step")
        low, high = (b.call(name, x, **step, closed=True) for name in ("bin", "bin_end"))
        return Term(low, gappy=value.gappy), Term(high, gappy=value.gappy)
    if "extent" not in part:
        size, origin = part.need("step").number(), part["anchor"].number()
        start = b.plus(b.call("bin", b.minus(x, origin), step=size), origin)
        return Term(start, gappy=value.gappy), Term(b.plus(start, size), gappy=value.gappy)
    return _within_extent(part, x, most)


def _within_extent(part: JsonNode, x: s.Expr, most: float) -> tuple[Term, Term]:
    low, high = (end.number() for end in part["extent"].items(2))
    if high - low < 1e-12 or most < 1:
        raise part["extent"].refusal("this leaves no room for a bin")
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    fitting = next(
        power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= most * 1.000001
    )
    size = max(part["step"].number(max(fitting, part["minstep"].number(0))), 1e-12)
    if part["nice"].flag(True):
        low, high = math.floor(low / size + 1e-9) * size, math.ceil(high / size - 1e-9) * size
    start = b.plus(b.call("bin", b.minus(b.call("min", x, high - size / 2), low), step=size), low)
    inside = t.joined("and", [b.binary(">=", x, low), b.binary("<=", x, high)])
    start = b.call("if", inside, start, None)
    return Term(start, gappy=True), Term(b.plus(start, size), gappy=True)
