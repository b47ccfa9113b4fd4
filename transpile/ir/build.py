"""Builders of expressions. They fold constants, so that generated code does no idle arithmetic."""

import math
import operator
from collections.abc import Callable, Iterable
from functools import lru_cache

from transpile.ir.base import MISSING_TEXT, ValueType
from transpile.ir.expr import FALSE, ONE, TRUE, ZERO, Call, Column, Const, Expr, Items
from transpile.ir.functions import FUNCTIONS
from transpile.ir.limits import bounded, bounded_text

Operand = Expr | float | str | bool

# The largest prime below 2^26: its square is exact in a double.
HASH_MODULUS = 67108859
HASH_MULTIPLIER = 40503
HASH_INCREMENT = 12345701

# Lowering builds the same expressions again and again. Sharing them shares their memos too.
_REMEMBERED = 4096

_FOLDED: dict[str, Callable[..., float | bool]] = {
    "ratio": operator.truediv,
    "div": operator.truediv,
    "mul": operator.mul,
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
    **{name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")},
}


def lift(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else _constant(value)


@lru_cache(_REMEMBERED, typed=True)
def _constant(value: float | str | bool) -> Expr:
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, str):
        return Const(value=value, type="text")
    return Const(value=float(value) + 0.0)


def missing_value(kind: ValueType) -> Expr:
    if kind == "bool":
        return FALSE
    return Const(value=MISSING_TEXT if kind == "text" else None, type=kind)


def column(name: str, kind: ValueType = "number") -> Column:
    return Column(name=name, type=kind)


def items(values: Iterable[Operand]) -> Items:
    return Items(items=tuple(map(lift, values)))


def number_of(expr: Expr) -> float | None:
    """The value of a constant number, or None for anything else."""
    if isinstance(expr, Const) and expr.type == "number" and isinstance(expr.value, float):
        return expr.value
    return None


def text_of(expr: Expr) -> str | None:
    return expr.value if isinstance(expr, Const) and isinstance(expr.value, str) else None


def call(function: str, *operands: Operand, kind: ValueType | None = None) -> Expr:
    """A call, simplified. `kind` is needed only to `pick` from a list that is a Var."""
    return _call(function, tuple(map(lift, operands)), kind)


@lru_cache(_REMEMBERED)
def _call(function: str, args: tuple[Expr, ...], kind: ValueType | None) -> Expr:
    if function in ("add", "sub", "neg"):
        signs = {"add": (1, 1), "sub": (1, -1), "neg": (-1,)}[function]
        return _sum(zip(args, signs, strict=True))
    simpler = _fold(function, args) or _simplify(function, args)
    if simpler is not None:
        return simpler
    if function == "div" and number_of(args[1]):
        function = "ratio"
    result = kind or FUNCTIONS[function][0] or _chosen_type(function, args)
    return _node(function, *args, kind=result)


def _node(function: str, *args: Expr, kind: ValueType = "number") -> Call:
    return bounded(Call(function=function, args=args, type=kind))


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


def _fold(function: str, args: tuple[Expr, ...]) -> Expr | None:
    if function not in _FOLDED:
        return None
    values = [arg.value for arg in args if isinstance(arg, Const) and arg.value is not None]
    if len(values) < len(args):
        return None
    try:
        result = _FOLDED[function](*values)
    except (ArithmeticError, ValueError):
        return missing_value("number")
    return lift(result) if math.isfinite(result) else missing_value("number")


def _simplify(function: str, args: tuple[Expr, ...]) -> Expr | None:
    match function, args:
        case "mul", (a, b) if ONE in args:
            return b if a == ONE else a
        case "mul", (a, b) if -1.0 in map(number_of, args):
            return -b if number_of(a) == -1 else -a
        case ("div" | "ratio"), (a, b) if b == ONE:
            return a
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
        case "pick", (Items(items=choices), Const(value=float(i))) if 0 <= i < len(choices):
            return choices[int(i)]
        case (("min" | "max"), _):
            return _extreme(function, args)
        case "concat", _:
            return _joined(args)
    return None


def _extreme(function: str, args: tuple[Expr, ...]) -> Expr:
    """Of terms that differ by a constant, only one can win."""
    kept: list[Expr] = []
    for arg in args:
        nested = arg.args if isinstance(arg, Call) and arg.function == function else (arg,)
        for term in nested:
            for place, rival in enumerate(kept):
                if (lead := number_of(difference(term, rival))) is not None:
                    kept[place] = term if (lead > 0) == (function == "max") else rival
                    break
            else:
                kept.append(term)
    return kept[0] if len(kept) == 1 else _node(function, *kept)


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
    return _node("concat", *parts, kind="text")


def times(a: Expr, b: Expr) -> Expr:
    """a * b for geometry, where a factor of zero also drops a missing value."""
    return ZERO if ZERO in (a, b) else a * b


def difference(a: Expr, b: Expr) -> Expr:
    """a - b for geometry: equal terms cancel, although they might be missing."""
    weights: dict[Expr, float] = {}
    _collect(a, 1, weights)
    _collect(b, -1, weights)
    return _assemble([(term, weight) for term, weight in weights.items() if weight])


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


def _sum(signed: Iterable[tuple[Expr, int]]) -> Expr:
    """Adds terms in the order given. Only constants at the end merge, so rounding is kept."""
    terms: list[tuple[Expr, float]] = []
    for expr, sign in signed:
        if isinstance(expr, Call) and expr.function == "neg":
            expr, sign = expr.args[0], -sign
        if (value := number_of(expr)) is None:
            terms.append((expr, sign))
        elif value:
            terms.append((ONE, sign * value))
    match terms:
        case [(Const(value=1.0), a), (Const(value=1.0), b)]:
            return lift(round(a + b, 12))
        case [(Call(function="add" | "sub" as f, args=(a, Const(value=float(k)))), 1), (last, b)]:
            if last == ONE:
                return a + round((k if f == "add" else -k) + b, 12)
    return _assemble(terms)


def _assemble(terms: list[tuple[Expr, float]]) -> Expr:
    total: Expr | None = None
    if terms and terms[0][1] < 0:
        terms = sorted(terms, key=lambda term: term[1] < 0)
    for term, weight in terms:
        size = round(abs(weight), 12) or abs(weight)
        part = term / 2 if size == 0.5 and term != ONE else size * term
        if total is not None:
            total = _node("add" if weight > 0 else "sub", total, part)
        elif weight > 0:
            total = part
        else:
            total = lift(-size) if term == ONE else _node("neg", part)
    return ZERO if total is None else total
