"""Typed expression trees, and the arithmetic of their operators.

A number or a date may be missing (None when evaluated, NaN or NaT in generated code). Text and
truth values never are. A date evaluates to milliseconds since 1970, UTC.
"""

import math
import operator
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Literal

from transpile.ir.base import MISSING_TEXT, Model, ValueType
from transpile.ir.limits import bounded

Scalar = float | str | bool | None


class Expr(Model):
    """Arithmetic operators build simplified trees; `==` compares the trees themselves."""

    type: ValueType = "number"

    def __add__(self, other: "Expr | float") -> "Expr":
        return arithmetic("add", self, other)

    def __radd__(self, other: float) -> "Expr":
        return arithmetic("add", other, self)

    def __sub__(self, other: "Expr | float") -> "Expr":
        return arithmetic("sub", self, other)

    def __rsub__(self, other: float) -> "Expr":
        return arithmetic("sub", other, self)

    def __mul__(self, other: "Expr | float") -> "Expr":
        return arithmetic("mul", self, other)

    def __rmul__(self, other: float) -> "Expr":
        return arithmetic("mul", other, self)

    def __truediv__(self, other: "Expr | float") -> "Expr":
        return arithmetic("div", self, other)

    def __rtruediv__(self, other: float) -> "Expr":
        return arithmetic("div", other, self)

    def __neg__(self) -> "Expr":
        return arithmetic("neg", self)


class Const(Expr):
    value: Scalar


class CssColor(Const):
    """A colour that a page's CSS may set: `css` is `currentColor` or a `var()` of this value."""

    type: ValueType = "text"
    css: str


class Blank(Const):
    """In a skeleton, the place of one line of words: those of the heading that `value` names."""

    type: ValueType = "text"


class Items(Expr):
    """A list of values of one type."""

    type: ValueType = "list"
    items: tuple[Expr, ...]


class Column(Expr):
    """A cell of the current row. The name may be any text."""

    name: str


class Var(Expr):
    """A Param, a Selection, a Value or a Summary."""

    name: str


class Call(Expr):
    """One of `functions.FUNCTIONS`, a routine, or one of the two in `selections`."""

    function: str
    args: tuple[Expr, ...]


class Scaled(Expr):
    """`value` through a scale; a band scale gives the band's lower pixel, as in d3.

    With a per-copy scale, here and in ScaleInfo, the current row has that scale's `keys`.
    """

    scale: str
    value: Expr


class ScaleInfo(Expr):
    """A fact about a scale.

    `start` and `end` are the ends of a continuous domain, after nicing. `bandwidth` and `step` are
    d3's. `count` is the length of a discrete domain and `domain` lists its values.
    """

    scale: str
    fact: Literal["start", "end", "bandwidth", "step", "count", "domain"]


class Rank(Expr):
    """The position of a text in a discrete domain that has no keys: from 0, or -1 if absent."""

    domain: str
    value: Expr


class Values(Expr):
    """The values of a domain that has no keys, before any nicing."""

    type: ValueType = "list"
    domain: str


class Local(Expr):
    """A parameter or a step of a routine."""

    name: str


class Record(Expr):
    """The result of a routine that has several."""

    type: ValueType = "record"
    fields: tuple[tuple[str, Expr], ...]


class Member(Expr):
    """A field of a Record."""

    value: Expr
    name: str


ZERO: Expr = Const(value=0.0)
ONE: Expr = Const(value=1.0)
TRUE: Expr = Const(value=True, type="bool")
FALSE: Expr = Const(value=False, type="bool")
NO_PAINT: Expr = Const(value="none", type="text")

Operand = Expr | float | str | bool
ARITHMETIC = ("add", "sub", "neg", "mul", "div", "ratio")

# Lowering builds the same expressions again and again. Sharing them shares their memos too.
REMEMBERED = 4096


def lift(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else _constant(value)


@lru_cache(REMEMBERED, typed=True)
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


def number_of(expr: Expr) -> float | None:
    """The value of a constant number, or None for anything else."""
    if isinstance(expr, Const) and expr.type == "number" and isinstance(expr.value, float):
        return expr.value
    return None


def call_node(function: str, *args: Expr, kind: ValueType = "number") -> Call:
    return bounded(Call(function=function, args=args, type=kind))


def folded(operation: Callable[..., float | bool], args: tuple[Expr, ...]) -> Expr | None:
    """The result, if all the arguments are constants."""
    values = [arg.value for arg in args if isinstance(arg, Const) and arg.value is not None]
    if len(values) < len(args):
        return None
    try:
        result = operation(*values)
    except (ArithmeticError, ValueError):
        return missing_value("number")
    return lift(result) if math.isfinite(result) else missing_value("number")


def arithmetic(function: str, *operands: Operand) -> Expr:
    """One of ARITHMETIC, simplified."""
    return _arithmetic(function, tuple(map(lift, operands)))


@lru_cache(REMEMBERED)
def _arithmetic(function: str, args: tuple[Expr, ...]) -> Expr:
    if signs := {"add": (1, 1), "sub": (1, -1), "neg": (-1,)}.get(function):
        return _sum(zip(args, signs, strict=True))
    if constant := folded(operator.mul if function == "mul" else operator.truediv, args):
        return constant
    a, b = args
    if function != "mul":
        return a if b == ONE else call_node("ratio" if number_of(b) else function, a, b)
    if ONE in args:
        return b if a == ONE else a
    if -1.0 in map(number_of, args):
        return -b if number_of(a) == -1 else -a
    return call_node("mul", a, b)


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
    return assemble(terms)


def assemble(terms: list[tuple[Expr, float]]) -> Expr:
    total: Expr | None = None
    if terms and terms[0][1] < 0:
        terms = sorted(terms, key=lambda term: term[1] < 0)
    for term, weight in terms:
        size = round(abs(weight), 12) or abs(weight)
        part = term / 2 if size == 0.5 and term != ONE else size * term
        if total is not None:
            total = call_node("add" if weight > 0 else "sub", total, part)
        elif weight > 0:
            total = part
        else:
            total = lift(-size) if term == ONE else call_node("neg", part)
    return ZERO if total is None else total
