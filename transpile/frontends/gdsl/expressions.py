"""Translates a `data_function` into a Spec expression. Nothing in it is ever run."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal, Protocol

from transpile.core.diagnostics import CompileError, Span, error, suggest
from transpile.frontends.javascript import parse_expression, unquoted, word_of
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import walk

Kind = Literal["number", "text", "bool", "unknown"]
Key = str | int | None
"""A step into a datum. None is the index of the instance."""

_DATUM_NAMES = ("value", "currentData")
_CONSTANTS = {"E": math.e, "SQRT2": math.sqrt(2), "LN2": math.log(2), "LN10": math.log(10)}
_SAME_NAME = "abs sign floor ceil round sqrt exp log log10 sin cos tan asin acos atan"


def _named(function: str) -> Callable[..., s.Expr]:
    return lambda *values: b.call(function, *values)


_MATH: dict[str, tuple[int, Callable[..., s.Expr]]] = {
    **{name: (1, _named(name)) for name in _SAME_NAME.split()},
    **{name: (2, _named(name)) for name in ("pow", "atan2", "min", "max")},
    "trunc": (1, lambda x: b.times(b.call("sign", x), b.call("floor", b.call("abs", x)))),
    "log2": (1, lambda x: b.over(b.call("log", x), b.call("log", 2))),
    "hypot": (2, lambda x, y: b.call("sqrt", b.plus(b.call("pow", x, 2), b.call("pow", y, 2)))),
}
_ARITHMETIC: dict[str, Callable[[s.Expr, s.Expr], s.Expr]] = {
    **{"+": b.plus, "-": b.minus, "*": b.times, "/": b.over},
    **{"%": _named("mod"), "**": _named("pow")},
}


@dataclass(frozen=True)
class Typed:
    """`kind` is that of the items, in a list that is `depth` deep."""

    expr: s.Expr
    kind: Kind = "number"
    depth: int = 0


class NoDatum(Exception):
    """The expression reads data that no instance has."""


class Names(Protocol):
    """What the names in an expression stand for, at one place."""

    def variables(self) -> dict[str, Typed]: ...
    def read(self, keys: tuple[Key, ...]) -> Typed: ...
    def random(self) -> s.Expr: ...


def literal(value: str | float | bool) -> Typed:
    kind: Kind = "text" if isinstance(value, str) else "number"
    return Typed(b.lift(value), "bool" if isinstance(value, bool) else kind)


def as_number(value: Typed) -> s.Expr:
    if isinstance(value.expr, s.String) and (known := number_in(value.expr.value)) is not None:
        return b.number(known)
    return value.expr if value.kind in ("number", "unknown") else b.call("number", value.expr)


def number_in(value: Any) -> float | None:
    """A finite number, or text that spells one, perhaps in `px`."""
    try:
        found = float(value.strip().removesuffix("px") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return None
    return found if math.isfinite(found) else None


def translate(text: str, names: Names, span: Span) -> Typed:
    """Raises CompileError, or NoDatum."""
    tree = parse_expression(text, span)
    translator = _Translator(names, span)
    value = translator.single(tree)
    if not all(math.isfinite(n.value) for n in walk([value.expr]) if isinstance(n, s.Number)):
        raise translator.refusal("a number in this expression is too large")
    return value


def _datum_keys(tree: Any) -> tuple[Key, ...] | None:
    """The way into the datum, if the tree is no more than that."""
    if word_of(tree) in _DATUM_NAMES:
        return ()
    if tree.data not in ("field", "subscript") or (way := _datum_keys(tree.children[0])) is None:
        return None
    key = tree.children[1]
    if tree.data == "field":
        return (*way, str(key))
    if key.data == "string":
        return (*way, unquoted(key.children[0]))
    if key.data == "number" and key.children[0].isdigit():
        return (*way, int(key.children[0][:12]))
    return (*way, None) if word_of(key) == "index" else None


def _truth(value: Typed) -> s.Expr:
    """JavaScript's: zero, empty text and what is missing are false."""
    if value.kind == "bool":
        return value.expr
    nothing = "" if value.kind == "text" else 0
    return b.binary("!=", b.call("coalesce", value.expr, nothing), nothing)


def _alike(values: list[Typed]) -> tuple[list[s.Expr], Kind]:
    kinds = {value.kind for value in values} - {"unknown"}
    if len(kinds) < 2:
        return [value.expr for value in values], next(iter(kinds), "unknown")
    if "text" in kinds:
        return [v.expr if v.kind == "text" else b.call("text", v.expr) for v in values], "text"
    return list(map(as_number, values)), "number"


class _Translator:
    """A method for each rule of the grammar."""

    def __init__(self, names: Names, span: Span) -> None:
        self.names, self.span = names, span

    def refusal(self, message: str) -> CompileError:
        return error("expression", message, self.span)

    def value(self, tree: Any) -> Typed:
        if (keys := _datum_keys(tree)) is not None:
            return self.names.read(keys)
        translated: Typed = getattr(self, f"_{tree.data}")(*tree.children)
        return translated

    def single(self, tree: Any) -> Typed:
        if (value := self.value(tree)).depth:
            raise self.refusal("a list needs a subscript here, as in `[1, 2][index]`")
        return value

    def number(self, tree: Any) -> s.Expr:
        return as_number(self.single(tree))

    def _number(self, token: str) -> Typed:
        return Typed(s.Number(float(token)))

    def _string(self, token: str) -> Typed:
        return literal(unquoted(token))

    def _name(self, token: str) -> Typed:
        known = {"true": literal(True), "false": literal(False), **self.names.variables()}
        if token in known:
            return known[token]
        if token in ("index", "total_count"):
            raise self.refusal(f"`{token}` has no meaning outside a repeat")
        hint = suggest(token, [*known, *_DATUM_NAMES], listed=0) or "; text goes in quotes"
        raise self.refusal(f"unknown name `{token}`{hint}")

    def _array(self, *trees: Any) -> Typed:
        values = list(map(self.value, trees))
        if len({value.depth for value in values}) != 1:
            raise self.refusal("a list needs items, all of one kind")
        exprs, kind = _alike(values)
        return Typed(b.lift(exprs), kind, values[0].depth + 1)

    def _field(self, owner: Any, name: str) -> Typed:
        if word_of(owner) == "Math" and (name == "PI" or name in _CONSTANTS):
            return Typed(b.call("pi") if name == "PI" else b.number(_CONSTANTS[name]))
        if name == "length":
            return Typed(b.call("length", self.value(owner).expr))
        raise self.refusal(f"`.{name}` is no field of the datum and no constant of `Math`")

    def _subscript(self, owner: Any, place: Any) -> Typed:
        if _datum_keys(owner) is not None:
            raise self.refusal("a subscript of the datum is a number, text in quotes or `index`")
        if not (listed := self.value(owner)).depth:
            raise self.refusal("only a list or the datum takes a subscript")
        return Typed(s.Index(listed.expr, self.number(place)), listed.kind, listed.depth - 1)

    def _call(self, callee: Any, *given: Any) -> Typed:
        owner, name = callee.children if callee.data == "field" else (None, word_of(callee) or "")
        if owner is not None and word_of(owner) != "Math":
            return self._method(owner, name, given)
        if name == "random" and not given:
            return Typed(self.names.random())
        if name in ("Number", "parseFloat") and len(given) == 1:
            return Typed(self.number(given[0]))
        if name == "String" and len(given) == 1:
            return Typed(b.call("text", self.single(given[0]).expr), "text")
        if name not in _MATH:
            raise self.refusal(f"unknown function `{name}`{suggest(name, ['random', *_MATH])}")
        (count, build), values = _MATH[name], list(map(self.number, given))
        if name in ("min", "max") and values:
            return Typed(reduce(build, values))
        if len(values) != count:
            raise self.refusal(f"`{name}` takes {count} argument{'s' * (count > 1)}")
        return Typed(build(*values))

    def _method(self, owner: Any, name: str, given: tuple[Any, ...]) -> Typed:
        cases = {"toUpperCase": "upper", "toLowerCase": "lower", "toString": "text"}
        if name in cases and not given:
            return Typed(b.call(cases[name], self.single(owner).expr), "text")
        if name != "toFixed":
            raise self.refusal(f"unknown method `{name}`{suggest(name, ['toFixed', *cases])}")
        digits = b.constant(self.number(given[0])) if given else 0
        if digits is None or not 0 <= digits <= 20:
            raise self.refusal("`toFixed` takes a constant from 0 to 20")
        return Typed(b.call("format", self.number(owner), f".{int(digits)}f"), "text")

    def _unary(self, operator: str, operand: Any) -> Typed:
        if operator == "!":
            return Typed(s.Unary("not", _truth(self.single(operand))), "bool")
        return Typed(_ARITHMETIC[operator](b.number(0), self.number(operand)))

    def _arithmetic(self, first: Any, operator: str, second: Any) -> Typed:
        left, right = self.single(first), self.single(second)
        if operator == "+" and "text" in (left.kind, right.kind):
            return Typed(b.binary("+", left.expr, right.expr), "text")
        return Typed(_ARITHMETIC[operator](as_number(left), as_number(right)))

    def _comparison(self, first: Any, operator: str, second: Any) -> Typed:
        sides = [self.single(first), self.single(second)]
        mixed = len({side.kind for side in sides} - {"unknown"}) > 1
        left, right = (as_number(side) if mixed else side.expr for side in sides)
        return Typed(b.binary(str(operator[:2]), left, right), "bool")

    def _logic(self, first: Any, operator: str, second: Any) -> Typed:
        try:
            left = self.single(first)
        except NoDatum:
            if operator == "&&":
                raise
            return self.single(second)
        right = self.single(second)
        if operator != "??" and "bool" in (left.kind, right.kind):
            word = "and" if operator == "&&" else "or"
            return Typed(b.binary(word, _truth(left), _truth(right)), "bool")
        sides, kind = _alike([right, left] if operator == "&&" else [left, right])
        if operator == "??":
            return Typed(b.call("coalesce", *sides), kind)
        return Typed(b.call("if", _truth(left), *sides), kind)

    def _choice(self, test: Any, then: Any, otherwise: Any) -> Typed:
        sides, kind = _alike([self.single(then), self.single(otherwise)])
        return Typed(b.call("if", _truth(self.single(test)), *sides), kind)
