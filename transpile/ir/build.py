"""Builders of expressions. They fold constants, so that generated code does no idle arithmetic."""

import math
import operator
from collections.abc import Callable, Iterable
from functools import lru_cache

from transpile.core.colors import is_dark
from transpile.core.text import count_lines, text_width
from transpile.ir.base import ValueType
from transpile.ir.expr import (
    ARITHMETIC,
    FALSE,
    ONE,
    REMEMBERED,
    TRUE,
    ZERO,
    Call,
    Column,
    Const,
    Expr,
    Items,
    arithmetic,
    assemble,
    call_node,
    folded,
)
from transpile.ir.expr import Operand as Operand
from transpile.ir.expr import lift as lift
from transpile.ir.expr import missing_value as missing_value
from transpile.ir.expr import number_of as number_of
from transpile.ir.functions import FUNCTIONS
from transpile.ir.limits import bounded_text

# The largest prime below 2^26: its square is exact in a double.
HASH_MODULUS = 67108859
HASH_MULTIPLIER = 40503
HASH_INCREMENT = 12345701

_FOLDED: dict[str, Callable[..., float | bool]] = {
    "mod": operator.mod,
    "rem": operator.mod,
    "pow": math.pow,
    "sqrt": math.sqrt,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": lambda a: math.floor(a + 0.5),
    "sin": lambda a: round(math.sin(a), 15),
    "cos": lambda a: round(math.cos(a), 15),
    "radians": math.radians,
    "min": lambda *numbers: min(numbers),
    "max": lambda *numbers: max(numbers),
    "missing": lambda a: False,
    "text_width": text_width,
    "count_lines": count_lines,
    **{name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")},
}


def column(name: str, kind: ValueType = "number") -> Column:
    return Column(name=name, type=kind)


def items(values: Iterable[Operand]) -> Items:
    return Items(items=tuple(map(lift, values)))


def text_of(expr: Expr) -> str | None:
    return expr.value if isinstance(expr, Const) and isinstance(expr.value, str) else None


def call(function: str, *operands: Operand, kind: ValueType | None = None) -> Expr:
    """A call, simplified. `kind` is needed only to `pick` from a list that is a Var."""
    return _call(function, tuple(map(lift, operands)), kind)


@lru_cache(REMEMBERED)
def _call(function: str, args: tuple[Expr, ...], kind: ValueType | None) -> Expr:
    if function in ARITHMETIC:
        return arithmetic(function, *args)
    constant = folded(_FOLDED[function], args) if function in _FOLDED else None
    if (simpler := constant or _simplify(function, args)) is not None:
        return simpler
    result = kind or FUNCTIONS[function][0] or _chosen_type(function, args)
    return call_node(function, *args, kind=result)


def when(test: Operand, then: Operand, otherwise: Operand) -> Expr:
    return call("if", test, then, otherwise)


def all_of(tests: Iterable[Expr]) -> Expr:
    result: Expr = TRUE
    for test in dict.fromkeys(tests):
        result = call("and", result, test)
    return result


def present(value: Expr) -> Expr:
    return call("not", call("missing", value))


def expand(expr: Call) -> Expr:
    """`shorten` or `random` in terms of simpler functions: their definitions."""
    if expr.function == "shorten":
        text, room = expr.args
        cut = call("concat", call("slice", text, 0, call("max", room - 1, 0)), "…")
        return when(call("gt", call("length", text), room), cut, text)
    state: Expr = ZERO
    for word in (*expr.args, ZERO, ZERO):
        stirred = call("rem", state * HASH_MULTIPLIER + word + HASH_INCREMENT, HASH_MODULUS)
        state = call("rem", call("pow", stirred, 2), HASH_MODULUS)
    return state / HASH_MODULUS


def _chosen_type(function: str, args: tuple[Expr, ...]) -> ValueType:
    if function == "pick":
        return args[0].items[0].type if isinstance(args[0], Items) else "number"
    return args[-1].type


def _simplify(function: str, args: tuple[Expr, ...]) -> Expr | None:
    match function, args:
        case "if", (test, a, b) if isinstance(test, Const) or a == b:
            return b if test == FALSE else a
        case "and", (a, b) if isinstance(a, Const) or isinstance(b, Const):
            return FALSE if FALSE in args else b if a == TRUE else a
        case "or", (a, b) if isinstance(a, Const) or isinstance(b, Const):
            return TRUE if TRUE in args else b if a == FALSE else a
        case "not", (Const(value=value),):
            return lift(not value)
        case "not", (Call(function="not", args=(a,)),):
            return a
        case "coalesce", (Const(value=value) as a, b):
            return b if value is None else a
        case "length", (Const(value=str(text)),):
            return lift(len(text))
        case "text_width", (Const(value=str(text)),):
            return lift(round(text_width(text), 2))
        case "count_lines", (Const(value=str(text)),):
            return lift(count_lines(text))
        case "join_lines", (Items(items=(only,)),):
            return only
        case "size", (Items(items=listed),):
            return lift(len(listed))
        case "is_dark", (Const(value=str(color)),):
            return lift(is_dark(color))
        case "pick", (Items(items=choices), Const(value=float(i))) if 0 <= i < len(choices):
            return choices[int(i)]
        case (("first" | "last"), (Items(items=choices),)):
            return choices[0 if function == "first" else -1]
        case (("min" | "max"), _):
            return _extreme(function, args)
        case "concat", _:
            return _joined(args)
    return None


def _extreme(function: str, args: tuple[Expr, ...]) -> Expr:
    """Of terms that differ by a constant, only one can win."""
    best: dict[frozenset[tuple[Expr, float]], tuple[float, Expr]] = {}
    for arg in args:
        nested = arg.args if isinstance(arg, Call) and arg.function == function else (arg,)
        for term in nested:
            weights: dict[Expr, float] = {}
            _collect(term, 1, weights)
            constant = weights.pop(ONE, 0)
            rest = frozenset(part for part in weights.items() if part[1])
            if rest not in best or (constant > best[rest][0]) == (function == "max"):
                best[rest] = constant, term
    kept = [term for _, term in best.values()]
    return kept[0] if len(kept) == 1 else call_node(function, *kept)


def _joined(args: tuple[Expr, ...]) -> Expr:
    parts: list[Expr] = []
    for arg in args:
        for part in arg.args if isinstance(arg, Call) and arg.function == "concat" else (arg,):
            before, text = text_of(parts[-1]) if parts else None, text_of(part)
            if before is not None and text is not None:
                parts[-1] = lift(bounded_text(before + text))
            elif text != "":
                parts.append(part)
    if len(parts) < 2:
        return parts[0] if parts else lift("")
    return call_node("concat", *parts, kind="text")


def times(a: Expr, b: Expr) -> Expr:
    """a * b for geometry, where a factor of zero also drops a missing value."""
    return ZERO if ZERO in (a, b) else a * b


def difference(a: Expr, b: Expr) -> Expr:
    """a - b for geometry: equal terms cancel, although they might be missing."""
    weights: dict[Expr, float] = {}
    _collect(a, 1, weights)
    _collect(b, -1, weights)
    return assemble([(term, weight) for term, weight in weights.items() if weight])


def _collect(expr: Expr, weight: float, weights: dict[Expr, float]) -> None:
    match expr:
        case Const(value=float(value)):
            weights[ONE] = weights.get(ONE, 0) + weight * value
        case Call(function="add" | "sub" as function, args=(a, b)):
            _collect(a, weight, weights)
            _collect(b, weight if function == "add" else -weight, weights)
        case Call(function="neg", args=(a,)):
            _collect(a, -weight, weights)
        case Call(function="mul", args=(Const(value=float(k)), a) | (a, Const(value=float(k)))):
            _collect(a, weight * k, weights)
        case Call(function="ratio", args=(a, Const(value=float(k)))) if k:
            _collect(a, weight / k, weights)
        case _:
            weights[expr] = weights.get(expr, 0) + weight
