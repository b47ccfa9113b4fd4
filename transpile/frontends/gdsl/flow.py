"""How `encoded_data` flows down the units: which datum each instance of each unit receives."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from transpile.frontends.gdsl.expressions import Key

_PARENT_FIELD = re.compile(r"parent\.(.+)")


@dataclass(frozen=True)
class Level:
    """A repeat. `noun` is what one of its instances is called."""

    name: str
    noun: str
    count: int


@dataclass(frozen=True)
class Datum:
    """A value for each combination of instances of the `levels` that it depends on."""

    levels: tuple[Level, ...] = ()
    values: Mapping[tuple[int, ...], Any] = field(default_factory=lambda: {(): None})

    @staticmethod
    def of(value: Any) -> "Datum":
        return Datum((), {(): value})

    def mapped(self, change: Callable[[Any], Any]) -> "Datum":
        return Datum(self.levels, {at: change(value) for at, value in self.values.items()})

    def member(self, key: Key, level: Level | None = None) -> "Datum":
        """`level` is the repeat whose index the key None stands for."""
        if key is not None:
            return self.mapped(lambda value: _member(value, key))
        if level is None:
            return Datum()
        if level in self.levels:
            return Datum(self.levels, {at: _member(v, at[-1]) for at, v in self.values.items()})
        return self.spread(level, _member)

    def spread(self, level: Level, item: Callable[[Any, int], Any]) -> "Datum":
        values = {(*at, i): item(v, i) for at, v in self.values.items() for i in range(level.count)}
        return Datum((*self.levels, level), values)


def _member(value: Any, key: str | int) -> Any:
    if isinstance(value, dict):
        return value.get(str(key))
    if key == "length" and isinstance(value, list | str):
        return len(value)
    is_item = isinstance(value, list) and isinstance(key, int) and key < len(value)
    return value[key] if is_item else None


def _pointer(own: Any) -> str | None:
    given = own.get("value") if isinstance(own, dict) else None
    return given if isinstance(given, str) else None


def for_single(own: Any, inherited: Datum) -> Datum:
    pointer = _pointer(own)
    if pointer is None or pointer == "parent[i]":
        return inherited
    named = _PARENT_FIELD.fullmatch(pointer)
    return inherited.member(named[1]) if named else Datum.of(pointer)


def for_combine(own: Any, inherited: Datum) -> Datum:
    if (_pointer(own) or "").startswith("parent"):
        return for_single(own, inherited)
    return Datum.of(own) if own else inherited


def for_child(combined: Datum, slot: int) -> Datum:
    return combined.mapped(lambda v: _member(v, f"combine_{slot}" if isinstance(v, dict) else slot))


def arrays_of(own: Any, inherited: Datum) -> Datum:
    """The array that a repeat hands out, in each instance of the repeats around it."""
    if _pointer(own) is not None:
        return _first_arrays(inherited, for_single(own, inherited))
    array = own.get("sub_array") if isinstance(own, dict) else own
    if any(isinstance(value, list) and value for value in inherited.values.values()):
        return _first_arrays(inherited, inherited.mapped(lambda _: array))
    return Datum.of(array if isinstance(array, list) else [])


def _first_arrays(preferred: Datum, other: Datum) -> Datum:
    def first(*values: Any) -> list[Any]:
        return next((value for value in values if isinstance(value, list) and value), [])

    chosen = {at: first(value, other.values.get(at)) for at, value in preferred.values.items()}
    return Datum(preferred.levels, chosen)


def for_instances(arrays: Datum, level: Level) -> Datum:
    """A short array is padded with its first item."""
    if not any(arrays.values.values()):
        return Datum()
    return arrays.spread(level, lambda array, i: _member(array, i if i < len(array) else 0))
