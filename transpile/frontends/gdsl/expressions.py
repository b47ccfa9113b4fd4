"""Translates a `data_function` into a Spec expression. Nothing in it is ever run."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, Protocol

from transpile.core.diagnostics import CompileError, Span, error, suggest
from transpile.frontends import terms as t
from transpile.frontends.javascript import parse_expression, unquoted, word_of
from transpile.frontends.terms import Term, literal
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import walk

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


class NoDatum(Exception):
    """The expression reads data that no instance has."""


class Names(Protocol):
    """What the names in an expression stand for, at one place."""

    def variables(self) -> dict[str, Term]: ...
    def read(self, keys: tuple[Key, ...]) -> Term: ...
    def random(self) -> s.Expr: ...


def as_size(value: Term) -> s.Expr:
    """As a number. Text in quotes may end in `px`, and is never `none`, which means the default."""
    if not isinstance(value.expr, s.String):
        return t.as_number(value)
    known = number_in(value.expr.value)
    return b.call("number", value.expr) if known is None else b.number(known)


def number_in(value: Any) -> float | None:
    """A finite number, or text that spells one, perhaps in `px`."""
    try:
        found = float(value.strip().removesuffix("px") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return None
    return found if math.isfinite(found) else None


def translate(text: str, names: Names, span: Span) -> Term:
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


def _spelled(value: Term) -> Term:
    return Term(b.call("text", value.expr) if value.kind == "unknown" else t.as_text(value), "text")


def _depth(value: Term) -> int:
    return 1 + _depth(value.items[0]) if value.items else 0


class _Translator:
    """A method for each rule of the grammar."""

    def __init__(self, names: Names, span: Span) -> None:
        self.names, self.span = names, span

    def refusal(self, message: str) -> CompileError:
        return error("expression", message, self.span)

    def value(self, tree: Any) -> Term:
        if (keys := _datum_keys(tree)) is not None:
            return self.names.read(keys)
        translated: Term = getattr(self, f"_{tree.data}")(*tree.children)
        return translated

    def single(self, tree: Any) -> Term:
        if (value := self.value(tree)).items:
            raise self.refusal("a list needs a subscript here, as in `[1, 2][index]`")
        return value

    def number(self, tree: Any) -> s.Expr:
        return as_size(self.single(tree))

    def _number(self, token: str) -> Term:
        return Term(s.Number(float(token)))

    def _string(self, token: str) -> Term:
        return literal(unquoted(token))

    def _name(self, token: str) -> Term:
        known = {"true": literal(True), "false": literal(False), **self.names.variables()}
        if token in known:
            return known[token]
        if token in ("index", "total_count"):
            raise self.refusal(f"`{token}` has no meaning outside a repeat")
        hint = suggest(token, [*known, *_DATUM_NAMES], listed=0) or "; text goes in quotes"
        raise self.refusal(f"unknown name `{token}`{hint}")

    def _array(self, *trees: Any) -> Term:
        values = list(map(self.value, trees))
        if len(set(map(_depth, values))) != 1:
            raise self.refusal("a list needs items, all of one kind")
        return t.listed(values)

    def _object(self, *_entries: Any) -> Term:
        raise self.refusal("an object is not supported here")

    def _field(self, owner: Any, name: str) -> Term:
        if word_of(owner) == "Math" and (name == "PI" or name in _CONSTANTS):
            return Term(b.call("pi") if name == "PI" else b.number(_CONSTANTS[name]))
        if name == "length":
            return Term(b.call("length", self.value(owner).expr))
        raise self.refusal(f"`.{name}` is no field of the datum and no constant of `Math`")

    def _subscript(self, owner: Any, place: Any) -> Term:
        if _datum_keys(owner) is not None:
            raise self.refusal("a subscript of the datum is a number, text in quotes or `index`")
        if not (listed := self.value(owner)).items:
            raise self.refusal("only a list or the datum takes a subscript")
        inner = tuple(item for row in listed.items for item in row.items)
        return Term(s.Index(listed.expr, self.number(place)), t.alike(listed.items)[1], items=inner)

    def _call(self, callee: Any, *given: Any) -> Term:
        owner, name = callee.children if callee.data == "field" else (None, word_of(callee) or "")
        if owner is not None and word_of(owner) != "Math":
            return self._method(owner, name, given)
        if name == "random" and not given:
            return Term(self.names.random())
        if name in ("Number", "parseFloat") and len(given) == 1:
            return Term(self.number(given[0]))
        if name == "String" and len(given) == 1:
            return _spelled(self.single(given[0]))
        if name not in _MATH:
            raise self.refusal(f"unknown function `{name}`{suggest(name, ['random', *_MATH])}")
        (count, build), values = _MATH[name], list(map(self.number, given))
        if name in ("min", "max") and values:
            return Term(reduce(build, values))
        if len(values) != count:
            raise self.refusal(f"`{name}` takes {count} argument{'s' * (count > 1)}")
        return Term(build(*values))

    def _method(self, owner: Any, name: str, given: tuple[Any, ...]) -> Term:
        cases = {"toUpperCase": "upper", "toLowerCase": "lower"}
        if name == "toString" and not given:
            return _spelled(self.single(owner))
        if name in cases and not given:
            return Term(b.call(cases[name], t.as_text(self.single(owner))), "text")
        if name != "toFixed":
            hint = suggest(name, ["toFixed", *cases, "toString"])
            raise self.refusal(f"unknown method `{name}`{hint}")
        digits = b.constant(self.number(given[0])) if given else 0
        if digits is None or not 0 <= digits <= 20:
            raise self.refusal("`toFixed` takes a constant from 0 to 20")
        return Term(b.call("format", self.number(owner), f".{int(digits)}f"), "text")

    def _unary(self, operator: str, operand: Any) -> Term:
        if operator == "!":
            return Term(t.negation(t.as_test(self.single(operand))), "bool")
        return Term(_ARITHMETIC[operator](b.number(0), self.number(operand)))

    def _arithmetic(self, first: Any, operator: str, second: Any) -> Term:
        left, right = self.single(first), self.single(second)
        if operator == "+" and "text" in (left.kind, right.kind):
            return t.concatenation(left, right)
        return Term(_ARITHMETIC[operator](as_size(left), as_size(right)))

    def _comparison(self, first: Any, operator: str, second: Any) -> Term:
        sides = [self.single(first), self.single(second)]
        mixed = len({side.kind for side in sides} - {"unknown"}) > 1
        left, right = (as_size(side) if mixed else side.expr for side in sides)
        return Term(b.binary(str(operator[:2]), left, right), "bool")

    def _logic(self, first: Any, operator: str, second: Any) -> Term:
        try:
            left = self.single(first)
        except NoDatum:
            if operator == "&&":
                raise
            return self.single(second)
        right = self.single(second)
        if operator != "??":
            return t.logic(left, operator, right)
        sides, kind = t.alike([left, right])
        return Term(b.call("coalesce", *sides), kind)

    def _choice(self, test: Any, then: Any, otherwise: Any) -> Term:
        sides = self.single(then), self.single(otherwise)
        return t.choice(t.as_test(self.single(test)), *sides)
