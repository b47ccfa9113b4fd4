"""The text of Vega expressions."""

import json
import re
from collections.abc import Iterator
from typing import Any

from transpile.core.patterns import regex
from transpile.ir.expr import Scalar

Json = dict[str, Any]

KEYWORDS = frozenset(
    [
        "autosize",
        "background",
        "break",
        "case",
        "catch",
        "class",
        "const",
        "continue",
        "cursor",
        "datum",
        "debugger",
        "default",
        "delete",
        "do",
        "else",
        "enum",
        "event",
        "export",
        "extends",
        "false",
        "finally",
        "for",
        "function",
        "if",
        "implements",
        "import",
        "in",
        "instanceof",
        "interface",
        "item",
        "let",
        "new",
        "null",
        "package",
        "padding",
        "parent",
        "private",
        "protected",
        "public",
        "return",
        "root",
        "static",
        "super",
        "switch",
        "this",
        "throw",
        "true",
        "try",
        "typeof",
        "unit",
        "var",
        "void",
        "while",
        "with",
        "yield",
        "constructor",
    ]
)

# Vega's parser takes a string with one of these contents for a name.
MISREAD = frozenset(
    [
        "if",
        "constructor",
        "hasOwnProperty",
        "isPrototypeOf",
        "propertyIsEnumerable",
        "toLocaleString",
        "toString",
        "valueOf",
        "__proto__",
        "__defineGetter__",
        "__defineSetter__",
        "__lookupGetter__",
        "__lookupSetter__",
    ]
)

_STRING = regex(r"'(?:[^'\\]|\\.)*'")
_SCALE = regex(r"\b(?:scale|domain|bandwidth)\('(\w+)'")
_SIGNAL = regex(r"(?<![\w.])[a-z]\w*\b(?!\()")
_FIELD = regex(r"\bdatum\.(\w+)")
_CODE_KEYS = ("expr", "calculate", "filter", "labelExpr", "test")


def quote(text: str) -> str:
    """A string literal. All of a user's text passes through here."""

    def escaped(character: str) -> str:
        if character in "\\'":
            return "\\" + character
        return character if character.isprintable() else json.dumps(character)[1:-1]

    if text in MISREAD:
        return f"('{text[0]}' + '{text[1:]}')"
    return "'" + "".join(map(escaped, text)) + "'"


def plain(value: Scalar) -> Scalar:
    """Whole numbers lose their decimal point."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def literal(value: Scalar) -> str:
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, float) and abs(value) >= 1e5 and float(f"{value:.0e}") == value:
        return f"{value:.0e}".replace("e+0", "e").replace("e+", "e")
    return "NaN" if value is None else json.dumps(plain(value))


def _entries(spec: object) -> Iterator[tuple[str, str]]:
    if isinstance(spec, list):
        for item in spec:
            yield from _entries(item)
    elif isinstance(spec, dict):
        for key, value in spec.items():
            yield from [(key, value)] if isinstance(value, str) else _entries(value)


def rename_params(spec: object, codes: dict[str, str]) -> None:
    """Changes the expressions in a piece of a specification, in place."""
    if isinstance(spec, list):
        for item in spec:
            rename_params(item, codes)
    elif isinstance(spec, dict):
        for key, value in spec.items():
            if key in _CODE_KEYS and isinstance(value, str):
                words = f"{_STRING.pattern}|{_SIGNAL.pattern}"
                spec[key] = re.sub(words, lambda word: codes.get(word[0], word[0]), value)
            else:
                rename_params(value, codes)


def lone_key(fields: list[str]) -> list[str]:
    """Vega files groups in a plain object, where a key such as "constructor" is taken already.

    With the field named twice, the key is "constructor,constructor".
    """
    return fields * 2 if len(fields) == 1 else fields


def safe_key(field: str) -> str:
    """For Vega-Lite's own stacks, which name their key once. The space is not drawn."""
    return f"datum.{field} + ({{}}[datum.{field}] ? ' ' : '')"


def fields_in(spec: object) -> set[str]:
    """The fields that a piece of a specification reads."""
    found: set[str] = set()
    for key, value in _entries(spec):
        if key == "field":
            found.add(value)
        elif key in _CODE_KEYS:
            found.update(_FIELD.findall(_STRING.sub("", value)))
    return found


def mentions(spec: object) -> list[str]:
    """The params that a piece of a specification reads, and its scales, as `scale NAME`."""
    found: list[str] = []
    for key, code in _entries(spec):
        if key in _CODE_KEYS:
            found += [f"scale {name}" for name in _SCALE.findall(code)]
            found += _SIGNAL.findall(_STRING.sub("", code))
    return list(dict.fromkeys(found))
