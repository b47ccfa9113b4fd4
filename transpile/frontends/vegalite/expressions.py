"""Translates Vega expressions, and the literal values beside them."""

import math
from collections.abc import Callable
from typing import Any

from transpile.core.diagnostics import suggest
from transpile.frontends import terms as t
from transpile.frontends.javascript import parse_expression, unquoted, word_of
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.functions import FUNCTIONS
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.times import date_time
from transpile.spec import build as b
from transpile.spec import tree as s

Keys = tuple[str, ...]

_CONSTANTS = {
    **{"null": t.NULL, "NaN": t.NULL, "true": t.literal(True), "false": t.literal(False)},
    "PI": Term(b.call("pi")),
    "E": t.literal(math.e),
    "LN2": t.literal(math.log(2)),
    "LN10": t.literal(math.log(10)),
    "LOG2E": t.literal(math.log2(math.e)),
    "LOG10E": t.literal(math.log10(math.e)),
    "SQRT2": t.literal(math.sqrt(2)),
    "SQRT1_2": t.literal(math.sqrt(0.5)),
}
_OPERATIONS: dict[str, Callable[[s.Expr, s.Expr], s.Expr]] = {
    **{"+": b.plus, "-": b.minus, "*": b.times, "/": b.over},
    "**": lambda x, y: b.call("pow", x, y),
    "%": lambda x, y: b.times(b.call("sign", x), b.call("mod", b.call("abs", x), y)),
}
_UNDEFINED = Term(s.Nothing(), "unknown")
_BOX = {"width": Term(b.percent(100)), "height": Term(b.percent(100))}


def translate(part: JsonNode, table: Table, datum: dict[str, Term] | None = None) -> Term:
    """`datum` stands in for the table's columns."""
    return _Translator(part, table, datum).value(parse_expression(part.text(), part.span))


def translate_members(part: JsonNode, table: Table, name: str) -> dict[str, Term]:
    """As columns: `name`, or for an object `name.key`, as nested objects are read."""
    members = _Translator(part, table, None).members(parse_expression(part.text(), part.span))
    return {".".join((name, *keys)): value for keys, value in members.items()} or {name: t.NULL}


def term_of(part: JsonNode, table: Table) -> Term:
    """A literal, a date as an object, `{"expr": …}` or a list of those."""
    if "expr" in part:
        return translate(part["expr"], table)
    if part.is_object:
        return Term(date_time(part), "date")
    if part.is_list:
        return t.listed([term_of(item, table) for item in part.items()])
    if isinstance(part.value, int | float) and not isinstance(part.value, bool):
        return t.literal(part.number())
    return t.literal(part.value if part.given else None)


def _datum_keys(tree: Any) -> list[str] | None:
    """The way into the datum, if the tree is no more than that."""
    if word_of(tree) == "datum":
        return []
    if tree.data not in ("field", "subscript") or (way := _datum_keys(tree.children[0])) is None:
        return None
    key = tree.children[1]
    if tree.data == "field" or key.data == "number":
        return [*way, str(key if tree.data == "field" else key.children[0])]
    return [*way, unquoted(key.children[0])] if key.data == "string" else None


def _is_of_object(tree: Any) -> bool:
    """Whether it is an object literal, or a way into one."""
    inside = tree.data in ("field", "subscript") and _is_of_object(tree.children[0])
    return bool(inside or tree.data == "object")


def _key_of(token: Any) -> str:
    if token.type == "NUMBER":
        return f"{float(token):.15g}"
    return unquoted(token) if token.type == "STRING" else str(token)


def _looked_up(members: dict[Keys, Term], key: Term) -> dict[Keys, Term]:
    found: dict[Keys, dict[str, Term]] = {}
    for keys, value in members.items():
        if keys:
            found.setdefault(keys[1:], {})[keys[0]] = value
    if isinstance(text := t.as_text(key), s.String):
        return {rest: own[text.value] for rest, own in found.items() if text.value in own}
    picked = {}
    for rest, own in found.items():
        values, kind = t.alike([*own.values(), t.NULL])
        picked[rest] = Term(s.Index(b.lift(values), b.call("place", text, list(own))), kind, True)
    return picked


class _Translator:
    """A method for each rule of the grammar."""

    def __init__(self, part: JsonNode, table: Table, datum: dict[str, Term] | None) -> None:
        self.part, self.table, self.datum = part, table, datum
        self.comparing = False

    def value(self, tree: Any) -> Term:
        if keys := _datum_keys(tree):
            return self._column(keys)
        if tree.data != "object" and _is_of_object(tree):
            found = self.members(tree)
            return found.get((), t.NULL) if not any(found) else self._object()
        translated: Term = getattr(self, f"_{tree.data}")(*tree.children)
        return translated

    def _column(self, keys: list[str]) -> Term:
        name = ".".join(keys)
        known = self.table if self.datum is None else self.datum
        if name in known:
            return self.table.term(name) if self.datum is None else self.datum[name]
        if keys[-1] == "length" and ".".join(keys[:-1]) in known:
            return Term(b.call("length", self._column(keys[:-1]).expr))
        if keys[-1].isdecimal() and ".".join(keys[:-1]) in known:
            text, place = t.as_text(self._column(keys[:-1])), int(keys[-1][:9])
            return Term(b.call("slice", text, place, place + 1), "text")
        if self.datum is not None:
            raise self.part.refusal(f"`datum.{name}` is not supported here")
        self.part.warn(f"there is no field `{name}`{suggest(name, self.table.columns)}")
        return _UNDEFINED

    def _number(self, token: str) -> Term:
        return t.literal(self.part.made(float(token)).number())

    def _string(self, token: str) -> Term:
        return t.literal(unquoted(token))

    def _name(self, token: str) -> Term:
        known = {**_CONSTANTS, **_BOX, **self.table.source.params}
        if token not in known:
            raise self.part.refusal(f"unknown name `{token}`{suggest(token, known)}")
        return known[token]

    def _array(self, *items: Any) -> Term:
        return t.listed([self.value(item) for item in items])

    def _object(self, *_entries: Any) -> Term:
        raise self.part.refusal("an object needs a key here, as in `{a: 1}[datum.key]`")

    def members(self, tree: Any) -> dict[Keys, Term]:
        """The values in an object by their keys. Any other value has the empty key."""
        if tree.data == "object":
            return {
                (_key_of(entry.children[0]), *keys): value
                for entry in tree.children
                for keys, value in self.members(entry.children[1]).items()
            }
        if tree.data in ("field", "subscript") and _is_of_object(tree):
            owner, key = tree.children
            wanted = t.literal(str(key)) if tree.data == "field" else self.value(key)
            return _looked_up(self.members(owner), wanted)
        return {(): self.value(tree)}

    def _field(self, owner: Any, key: str) -> Term:
        if key != "length":
            raise self.part.refusal(f"`.{key}` is supported on `datum` only")
        return Term(b.call("length", self.value(owner).expr))

    def _subscript(self, owner: Any, key: Any) -> Term:
        if word_of(owner) == "datum":
            return self._column_named_by(key)
        choices, index = self.value(owner), t.as_number(self.value(key))
        if choices.kind == "text":
            return Term(b.call("slice", choices.expr, index, b.plus(index, 1)), "text")
        if (place := b.constant(index)) is not None and 0 <= place < len(choices.items):
            return choices.items[int(place)]
        return Term(s.Index(choices.expr, index), t.alike(choices.items)[1])

    def _column_named_by(self, key: Any) -> Term:
        name = self.part.reading.constants.get(word_of(key) or "")
        if not isinstance(name, str):
            raise self.part.refusal("the name of a field must be known when compiling")
        return self._column([name])

    def _choice(self, test: Any, yes: Any, no: Any) -> Term:
        return t.choice(t.as_test(self.value(test)), self.value(yes), self.value(no))

    def _logic(self, left: Any, operator: str, right: Any) -> Term:
        return t.logic(self.value(left), operator, self.value(right))

    def _comparison(self, left: Any, operator: str, right: Any) -> Term:
        second = self.value(right)
        self.comparing = left.data == "call" and b.constant(second.expr) in (0, -1)
        sides, self.comparing = [self.value(left), second], False
        if len(operator) == 3 and any(side is _UNDEFINED for side in sides):
            return t.literal(operator == "!==")
        values, kind = t.alike(sides, comparing=True)
        if operator[0] in "<>" and kind == "number":
            values = [t.as_operand(side) for side in sides]
        if sides[0] is t.NULL:
            values.reverse()
        return Term(b.binary(operator[:2], *values), "bool")

    def _arithmetic(self, left: Any, operator: str, right: Any) -> Term:
        first, second = self.value(left), self.value(right)
        if operator == "+" and "text" in (first.kind, second.kind):
            return t.concatenation(first, second)
        return Term(_OPERATIONS[operator](t.as_operand(first), t.as_operand(second)))

    def _unary(self, operator: str, operand: Any) -> Term:
        term = self.value(operand)
        if operator == "!":
            return Term(t.negation(t.as_test(term)), "bool")
        return Term(b.minus(0, t.as_operand(term)) if operator == "-" else t.as_operand(term))

    def _call(self, callee: Any, *arguments: Any) -> Term:
        name = word_of(callee) or "this"
        if name not in FUNCTIONS:
            message = f"the function `{name}` is not supported{suggest(name, FUNCTIONS)}"
            raise self.part.refusal(message)
        least, most, function = FUNCTIONS[name]
        if not least <= len(arguments) <= most:
            raise self.part.refusal(f"`{name}` cannot take {len(arguments)} arguments")
        values = list(map(self.value, arguments))
        if name == "indexof" and values[0].kind != "list" and not self.comparing:
            raise self.part.refusal("on text, `indexof` is supported only in a comparison with 0")
        return function(*values)
