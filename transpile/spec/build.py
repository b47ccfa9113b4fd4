"""Short ways for a front end to build Spec nodes.

A Python value stands for its literal: a str is text (see `name` for columns and keywords).
"""

import json
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeAlias, TypeVar

from transpile.core.diagnostics import Span
from transpile.spec import tree as s

Value: TypeAlias = "s.Expr | float | str | bool | None | Sequence[Value]"
N = TypeVar("N", bound=s.Node)

_DIGITS = 6
_COMMENT_WIDTH = 88
_NOWHERE = Span()


def lift(value: Value) -> s.Expr:
    match value:
        case s.Expr():
            return value
        case None:
            return s.Nothing()
        case bool():
            return s.Boolean(value)
        case int() | float():
            return number(value)
        case str():
            return s.String(value)
    return s.ListOf(tuple(map(lift, value)))


def number(value: float, *, percent: bool = False) -> s.Expr:
    """Without floating-point noise, and with a minus as the parser reads one."""
    return s.Number(round(float(value), _DIGITS) + 0.0, percent)


def percent(value: float) -> s.Expr:
    return number(value, percent=True)


def constant(value: Value) -> float | None:
    """The number that a value spells out, if it is no more than that."""
    match lift(value):
        case s.Number(size, False):
            return size
        case s.Unary("-", s.Number(size, False)):
            return -size
    return None


def name(word: str) -> s.Name:
    return s.Name(word)


def call(function: str, /, *positional: Value, **named: Value) -> s.Call:
    given = [*((None, value) for value in positional), *named.items()]
    return s.Call(function, tuple(s.Argument(key, lift(value)) for key, value in given))


def binary(operator: str, left: Value, right: Value) -> s.Expr:
    return s.Binary(operator, lift(left), lift(right))


def plus(left: Value, right: Value) -> s.Expr:
    """This and the three below work out constants and drop what has no effect."""
    a, b = constant(left), constant(right)
    if a is not None and b is not None:
        return number(a + b)
    if a == 0 or b == 0:
        return lift(right if a == 0 else left)
    return binary("-", left, -b) if b is not None and b < 0 else binary("+", left, right)


def minus(left: Value, right: Value) -> s.Expr:
    if (b := constant(right)) is not None:
        return plus(left, -b)
    return s.Unary("-", lift(right)) if constant(left) == 0 else binary("-", left, right)


def times(left: Value, right: Value) -> s.Expr:
    a, b = constant(left), constant(right)
    if a == 0 or b == 0 or (a is not None and b is not None):
        return number((a or 0) * (b or 0))
    return lift(right) if a == 1 else lift(left) if b == 1 else binary("*", left, right)


def over(left: Value, right: Value) -> s.Expr:
    a, b = constant(left), constant(right)
    if a is not None and b:
        return number(a / b)
    return lift(left) if b == 1 else binary("/", left, right)


def setting(key: str, value: Value) -> s.Property:
    return s.Property(key, lift(value))


def settings(**values: Value) -> tuple[s.Property, ...]:
    """`key: value` for each. A trailing underscore is dropped, for `from_`."""
    return tuple(setting(key.removesuffix("_"), value) for key, value in values.items())


def encoding(channel: str, value: Value, /, **options: Value) -> s.Property:
    """`channel ~ value { options }`."""
    return s.Property(channel, lift(value), True, settings(**options))


def block(kind: str, *items: s.Item, subject: Value = None, alias: str | None = None) -> s.Block:
    return s.Block(kind, None if subject is None else lift(subject), alias, items)


def hidden(kind: str, channel: str) -> s.Block:
    """`axis x: none` or `legend fill: none`."""
    return s.Block(kind, s.Name(channel), hidden=True)


def inline_table(label: str, rows: Iterable[Mapping[str, Value]], *steps: s.Call) -> s.Data:
    records = (
        s.Record(tuple(s.Argument(key, lift(cell)) for key, cell in row.items())) for row in rows
    )
    return s.Data(label, s.ListOf(tuple(records)), steps=steps)


def described(node: N, text: str | None) -> N:
    """With any text as comment lines above it."""
    plain = "".join(c if c.isprintable() else " " for c in text or "")
    lines = textwrap.wrap(" ".join(plain.split()), _COMMENT_WIDTH, break_on_hyphens=False)
    return replace(node, comments=(*node.comments, *(f"// {line}" for line in lines)))


def located(node: N, span: Span) -> N:
    """Gives `span` to the node and all in it, except for parts that already have a place."""
    if node.span != _NOWHERE:
        return node

    def placed(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(placed, part))
        return located(part, span) if isinstance(part, s.Node) else part

    parts = {f.name: placed(getattr(node, f.name)) for f in fields(node) if f.compare}
    return replace(node, span=span, **parts)


def as_expression(given: object, is_text: bool, span: Span) -> s.Expr:
    if isinstance(given, s.Expr):
        return given
    if isinstance(given, bool):
        return s.Boolean(given, span=span)
    if isinstance(given, list | tuple):
        return s.ListOf(
            tuple(as_expression(part, isinstance(part, str), span) for part in given), span=span
        )
    if isinstance(given, int | float) and not is_text:
        return s.Number(float(given), span=span)
    try:
        parsed = None if is_text else json.loads(str(given), parse_constant=str)
    except (ValueError, RecursionError):
        parsed = None
    if isinstance(parsed, bool | int | float | list):
        return as_expression(parsed, False, span)
    return s.String(str(given), span=span)
