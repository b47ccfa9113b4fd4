"""Which values can be missing, so that only those are tested for it."""

from collections.abc import Callable, Iterator

from transpile.ir.build import number_of
from transpile.ir.expr import Call, Const, Expr, Member, Rank, ScaleInfo
from transpile.ir.routines import is_routine

# These are missing exactly when an argument is.
_STRICT = frozenset(
    [
        "add",
        "sub",
        "mul",
        "ratio",
        "neg",
        "rem",
        "abs",
        "sign",
        "floor",
        "ceil",
        "round",
        "sin",
        "cos",
        "tan",
        "atan2",
        "radians",
        "min",
        "max",
        "random",
        "year",
        "month",
        "day",
        "weekday",
        "hour",
        "minute",
        "second",
        "millis",
        "from_millis",
        "make_date",
        "floor_date",
        "next_date",
        "length",
    ]
)

_MEASURES = ("text_width", "longest_line", "count_lines", "most_lines", "size", "first", "last")
Causes = Callable[[Expr], Iterator[Expr]]


def causes(expr: Expr, of_others: Causes) -> Iterator[Expr]:
    """Values such that `expr` is missing exactly when one of them is.

    `of_others` answers for columns, variables and scaled values.
    """
    if expr.type not in ("number", "date") or isinstance(expr, Member | Rank | ScaleInfo):
        return
    if isinstance(expr, Call) and (is_routine(expr.function) or expr.function in _MEASURES):
        return
    if isinstance(expr, Const):
        yield from [expr] * (expr.value is None)
    elif not isinstance(expr, Call):
        yield from of_others(expr)
    elif _is_strict(expr):
        for arg in expr.args:
            yield from causes(arg, of_others)
    elif expr.function in ("if", "coalesce"):
        if any(next(causes(result, of_others), None) for result in expr.args[1:]):
            yield expr
    else:
        yield expr


def _is_strict(expr: Call) -> bool:
    if expr.function == "sqrt":
        return getattr(expr.args[0], "function", "") == "abs"
    if expr.function == "mod":
        return bool(number_of(expr.args[1]))
    if expr.function == "pow":
        return number_of(expr.args[0]) == 10 or number_of(expr.args[1]) == 2
    return expr.function in _STRICT
