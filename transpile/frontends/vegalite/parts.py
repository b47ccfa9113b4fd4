"""The document as parts that know their place, and whether anything has read them.

What is left unread at the end is reported, so no property is ignored in silence.
"""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import field
from functools import cached_property
from typing import Any, TypeVar

from transpile.core.classes import dataclass
from transpile.core.diagnostics import CompileError, Span, suggest
from transpile.frontends.documents import JsonPath, Places
from transpile.spec import build as b
from transpile.spec import tree as s

N = TypeVar("N", bound=s.Node)

ABSENT: Any = object()
_LARGEST = 1e100
# These change nothing in a static picture.
_UNSEEN = frozenset(
    {"$schema", "description", "name", "usermeta", "aria", "ariaRole", "ariaRoleDescription"}
    | {"cursor", "href", "key", "tooltip", "round"}
)


@dataclass
class Reading:
    """`constants` are the values of params, for properties that must be known when compiling."""

    places: Places
    opened: dict[int, "JsonNode"] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)

    def report_unread(self) -> None:
        for part in self.opened.values():
            for key, member in part.members.items():
                if not member.read and key not in _UNSEEN:
                    member.warn(f"`{key}` is not supported here, so the picture may differ")


class JsonNode:
    """A value in the document. An absent one has the place of the object that lacks it."""

    def __init__(self, value: Any, path: JsonPath, reading: Reading, made: bool = False) -> None:
        self.value, self.path, self.reading = value, path, reading
        self.read = self._made = made

    def made(self, value: Any) -> "JsonNode":
        """A part that the document only implies. It may hold parts of the document."""
        return (
            value if isinstance(value, JsonNode) else JsonNode(value, self.path, self.reading, True)
        )

    def _child(self, key: str | int, value: Any) -> "JsonNode":
        return self.made(value) if self._made else JsonNode(value, (*self.path, key), self.reading)

    @cached_property
    def members(self) -> dict[str, "JsonNode"]:
        """Looking here does not count as reading."""
        entries = self.value.items() if self.is_object else ()
        found = {key: self._child(key, value) for key, value in entries}
        return {key: member for key, member in found.items() if member.given}

    def __getitem__(self, key: str) -> "JsonNode":
        if self.is_object:
            self.reading.opened[id(self)] = self
        elif self and self.value is not True:
            raise self.expected("an object")
        member = self.members.get(key, self.made(ABSENT))
        member.read = True
        return member

    def __contains__(self, key: str) -> bool:
        return key in self.members

    def __bool__(self) -> bool:
        return self.given and self.value is not None and self.value is not False

    @property
    def given(self) -> bool:
        return self.value is not ABSENT

    @property
    def off(self) -> bool:
        return self.value is None or self.value is False

    @property
    def is_object(self) -> bool:
        return isinstance(self.value, dict)

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, list)

    @property
    def is_text(self) -> bool:
        return isinstance(self.value, str)

    def skip(self, *keys: str) -> None:
        """For members that make no difference here."""
        for key in self.members.keys() & keys:
            self.members[key].read = True

    def without(self, *keys: str) -> "JsonNode":
        return self.made({key: part for key, part in self.members.items() if key not in keys})

    def merged(self, /, *others: "JsonNode", **more: Any) -> "JsonNode":
        """Later members win. The result has the place of the last part that is given."""
        parts = (self, *others)
        members = {key: member for part in parts for key, member in part.members.items()}
        return next((part for part in reversed(parts) if part), self).made({**members, **more})

    @cached_property
    def _items(self) -> list["JsonNode"]:
        return [self._child(place, item) for place, item in enumerate(self.value)]

    def items(self, count: int | None = None) -> list["JsonNode"]:
        if not self and count is None:
            return []
        if not self.is_list or count not in (None, len(self.value)):
            raise self.expected("a list" if count is None else f"a list of {count}")
        return self._items

    def each(self) -> list["JsonNode"]:
        """One value, or a list of them."""
        return self.items() if self.is_list or not self else [self]

    @property
    def constant(self) -> Any:
        """The value, or that of the param which it names."""
        if "expr" in self and self.members["expr"].is_text:
            return self.reading.constants.get(self.members["expr"].value.strip(), self.value)
        return self.value

    def number(self, default: float | None = None) -> float:
        if not self and default is not None:
            return default
        value = self.constant
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.expected("a number")
        if not abs(value) < _LARGEST or not math.isfinite(value):
            raise self.expected("a smaller number")
        return float(value)

    def text(self, default: str | None = None) -> str:
        if not self and default is not None:
            return default
        if not isinstance(value := self.constant, str):
            raise self.expected("text")
        return value

    def flag(self, default: bool = False) -> bool:
        if self and not isinstance(self.constant, bool):
            raise self.expected("true or false")
        return self.constant is True if self.given else default

    def word(self, choices: Collection[str], default: str | None = None) -> str:
        if (word := self.text(default)) not in choices and word != default:
            message = f"{self._name} cannot be `{word}`"
            raise self.refusal(message + suggest(word, choices, listed=12))
        return word

    @property
    def _name(self) -> str:
        return next((f"`{key}`" for key in reversed(self.path) if isinstance(key, str)), "this")

    @property
    def span(self) -> Span:
        return self.reading.places.span(self.path)

    def locate(self, node: N) -> N:
        return b.located(node, self.span)

    def warn(self, message: str) -> None:
        self.reading.places.warn(self.path, message, "unsupported")

    def refusal(self, message: str) -> CompileError:
        return self.reading.places.refusal(self.path, message)

    def expected(self, what: str) -> CompileError:
        if "expr" in self:
            return self.refusal(f"{self._name} must be {what}; an expression is not supported here")
        if not self.given:
            return self.refusal(f"a key with {what} is missing here")
        return self.refusal(f"{self._name} must be {what}")

    def need(self, key: str) -> "JsonNode":
        if not (member := self[key]).given:
            raise self.refusal(f"`{key}` is missing")
        return member


class Chain:
    """Objects that give the same properties, the first of which wins."""

    def __init__(self, parts: Iterable[JsonNode]) -> None:
        self.parts = list(parts)

    def __getitem__(self, key: str) -> JsonNode:
        found = [part[key] for part in self.parts]
        return next((member for member in found if member.given), found[0])

    def __iter__(self) -> Iterator[JsonNode]:
        return iter(self.parts)

    def skip(self, *keys: str) -> None:
        for part in self.parts:
            part.skip(*keys)

    def inner(self, key: str) -> "Chain":
        return Chain(part[key] for part in self.parts)
