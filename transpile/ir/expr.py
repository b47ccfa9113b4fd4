"""Typed expression trees.

A number or a date may be missing (None when evaluated, NaN or NaT in generated code). Text and
truth values never are. A date evaluates to milliseconds since 1970, UTC.
"""

from collections.abc import Callable
from functools import cache
from typing import Literal

from transpile.ir.base import Model, ValueType

Scalar = float | str | bool | None


class Expr(Model):
    """Arithmetic operators build simplified trees; `==` compares the trees themselves."""

    type: ValueType = "number"

    def __add__(self, other: "Expr | float") -> "Expr":
        return _arithmetic("add", self, other)

    def __radd__(self, other: float) -> "Expr":
        return _arithmetic("add", other, self)

    def __sub__(self, other: "Expr | float") -> "Expr":
        return _arithmetic("sub", self, other)

    def __rsub__(self, other: float) -> "Expr":
        return _arithmetic("sub", other, self)

    def __mul__(self, other: "Expr | float") -> "Expr":
        return _arithmetic("mul", self, other)

    def __rmul__(self, other: float) -> "Expr":
        return _arithmetic("mul", other, self)

    def __truediv__(self, other: "Expr | float") -> "Expr":
        return _arithmetic("div", self, other)

    def __rtruediv__(self, other: float) -> "Expr":
        return _arithmetic("div", other, self)

    def __neg__(self) -> "Expr":
        return _arithmetic("neg", self)


def _arithmetic(function: str, *operands: Expr | float) -> Expr:
    return _builder()(function, *operands)


@cache
def _builder() -> Callable[..., Expr]:
    from transpile.ir.build import call  # The builders need the classes below.

    return call


class Const(Expr):
    value: Scalar


class Items(Expr):
    """A list of values of one type."""

    type: ValueType = "list"
    items: tuple[Expr, ...]


class Column(Expr):
    """A cell of the current row. The name may be any text."""

    name: str


class Var(Expr):
    """A Param, a Value or a Summary."""

    name: str


class Call(Expr):
    """One of `functions.FUNCTIONS`."""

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
    d3's. `count` is the length of a discrete domain and `longest` its longest text (0 when empty).
    """

    scale: str
    fact: Literal["start", "end", "bandwidth", "step", "count", "longest"]


class Rank(Expr):
    """The position of a text in a discrete domain that has no keys: from 0, or -1 if absent."""

    domain: str
    value: Expr


ZERO: Expr = Const(value=0.0)
ONE: Expr = Const(value=1.0)
TRUE: Expr = Const(value=True, type="bool")
FALSE: Expr = Const(value=False, type="bool")
NO_PAINT: Expr = Const(value="none", type="text")
