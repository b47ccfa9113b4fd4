"""The part of JavaScript's syntax that charts need, and the quoting of all text."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from transpile.core.classes import dataclass
from transpile.core.patterns import regex

IDENTIFIER = regex(r"[A-Za-z_$][A-Za-z0-9_$]*")

# Whatever could end a line or a page's <script>, hide from a reader, or not survive UTF-8.
_UNSAFE = regex(
    r"[\\\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff]|<(?=[/!]|script)", re.I
)
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}

Like: TypeAlias = "Js | str | float | bool | None | Sequence[Like]"
"""Code, or a Python value that stands for the literal."""


def escape(text: str, delimiter: str = "") -> str:
    """Text for use between these delimiters; with none, in a comment."""
    safe = _UNSAFE.sub(lambda found: _ESCAPES.get(found[0], f"\\u{ord(found[0]):04x}"), text)
    if not delimiter:
        return safe.replace("*/", "*\\/")
    safe = safe.replace(delimiter, "\\" + delimiter)
    return safe.replace("${", "\\${") if delimiter == "`" else safe


def quote(text: str) -> str:
    mark = "'" if text.count('"') > text.count("'") else '"'
    return mark + escape(text, mark) + mark


def number_literal(number: float) -> str:
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"
    text = repr(number + 0).removesuffix(".0")
    return re.sub(r"e\+?(-?)0*", r"e\1", text) if "e" in text else text


@dataclass(frozen=True)
class Js:
    def __call__(self, *args: Like) -> "Js":
        return Call(self, tuple(map(lift, args)))

    def dot(self, name: str) -> "Js":
        return Member(self, name) if IDENTIFIER.fullmatch(name) else self.at(name)

    def at(self, index: Like) -> "Js":
        return Member(self, lift(index))

    def call(self, method: str, *args: Like) -> "Js":
        return Member(self, method)(*args)

    def op(self, operator: str, right: Like) -> "Js":
        return Binary(operator, self, lift(right))


@dataclass(frozen=True)
class Name(Js):
    text: str


@dataclass(frozen=True)
class Literal(Js):
    value: str | float | bool | None

    def __eq__(self, other: object) -> bool:
        """Unlike Python's, JavaScript's `true` is not 1."""
        if not isinstance(other, Literal) or self.value != other.value:
            return False
        return isinstance(self.value, bool) == isinstance(other.value, bool)


@dataclass(frozen=True)
class Blank(Js):
    """A string that is known only when the module is put together."""

    name: str


@dataclass(frozen=True)
class Template(Js):
    parts: tuple[str | Js, ...]


@dataclass(frozen=True)
class Member(Js):
    owner: Js
    key: str | Js


@dataclass(frozen=True)
class Call(Js):
    callee: Js
    args: tuple[Js, ...]


@dataclass(frozen=True)
class New(Js):
    name: str
    args: tuple[Js, ...]


@dataclass(frozen=True)
class Unary(Js):
    """The operator may also be the `...` of a spread."""

    operator: str
    operand: Js


@dataclass(frozen=True)
class Binary(Js):
    operator: str
    left: Js
    right: Js


@dataclass(frozen=True)
class Conditional(Js):
    test: Js
    then: Js
    otherwise: Js


@dataclass(frozen=True)
class Array(Js):
    items: tuple[Js, ...]


@dataclass(frozen=True)
class Object(Js):
    """An entry with no key is a spread."""

    entries: tuple[tuple[str | None, Js], ...]


@dataclass(frozen=True)
class Arrow(Js):
    parameters: str
    body: Js
    returns: str = ""


@dataclass(frozen=True)
class Asserted(Js):
    """For TypeScript: the value is of this `type`, or with none, is not undefined."""

    value: Js
    type: str = ""


@dataclass(frozen=True)
class Function(Js):
    """A function with a `this` of its own."""

    parameters: str
    body: tuple["Statement", ...]


@dataclass(frozen=True)
class Assign:
    """`keyword` is `const`, `let` or empty."""

    name: str
    value: Js
    keyword: str = "const"


@dataclass(frozen=True)
class Comment:
    text: str


@dataclass(frozen=True)
class Return:
    value: Js


Statement = Js | Assign | Comment | Return

D3, MATH, ROW, NAN = Name("d3"), Name("Math"), Name("d"), Name("NaN")
UNDEFINED = Name("undefined")


def lift(value: Like) -> Js:
    if isinstance(value, Js):
        return value
    if isinstance(value, str | float | int | None):
        return Literal(value)
    return Array(tuple(map(lift, value)))


def new(name: str, *args: Like) -> Js:
    return New(name, tuple(map(lift, args)))


def spread(value: Js) -> Js:
    return Unary("...", value)


def record(entries: Mapping[str, Like], base: Js | None = None) -> Js:
    start = [(None, spread(base))] if base else []
    return Object((*start, *((key, lift(value)) for key, value in entries.items())))


def template(*parts: str | Js) -> Js:
    """A template literal, or a plain string if all its parts are constant."""
    merged: list[str | Js] = []
    for part in (inner for p in parts for inner in (p.parts if isinstance(p, Template) else [p])):
        if isinstance(part, Literal) and isinstance(part.value, str | float | int):
            part = part.value if isinstance(part.value, str) else number_literal(part.value)
        if isinstance(part, str) and merged and isinstance(merged[-1], str):
            merged[-1] += part
        else:
            merged.append(part)
    if len(merged) == 1 and isinstance(merged[0], str):
        return Literal(merged[0])
    return Template(tuple(merged))


def negated(test: Js) -> Js:
    if isinstance(test, Unary) and test.operator == "!":
        return test.operand
    if isinstance(test, Binary) and test.operator in ("===", "!=="):
        return test.left.op("!==" if test.operator == "===" else "===", test.right)
    return Unary("!", test)


def mentions(code: Js, name: Js = ROW) -> bool:
    """Whether the code reads this variable from outside itself."""
    return isinstance(name, Name) and name.text in free_names(code)


def free_names(held: object) -> set[str]:
    if type(held) is Name:
        return {held.text}
    parts = vars(held).values() if isinstance(held, Js) else held if type(held) is tuple else ()
    names: set[str] = set()
    for part in parts:
        if type(part) is not str:
            names |= free_names(part)
    if isinstance(held, Arrow | Function):
        names.difference_update(IDENTIFIER.findall(held.parameters))
    return names


def filled(held: Any, words: Mapping[str, str]) -> Any:
    """Code or a statement, with strings for its Blanks."""
    if isinstance(held, Blank):
        return Literal(words[held.name])
    if isinstance(held, tuple):
        return tuple([filled(part, words) for part in held])
    return (
        type(held)(*filled(tuple(vars(held).values()), words))
        if isinstance(held, Statement)
        else held
    )


def of_row(code: Js, parameters: str = "d") -> Js:
    """A value as D3 takes it: a function of the datum only if it depends on it."""
    return Arrow(parameters, code) if mentions(code) else code


def callback(code: Js) -> Js:
    return Arrow("d" if mentions(code) else "", code)
