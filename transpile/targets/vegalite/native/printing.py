"""What the macros get: the chart's parts, with every value already spelled as code."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol

from transpile.core.classes import dataclass
from transpile.targets.vegalite.native.spec import Json, Unit

Options = Mapping[str, str]
"""Vega-Lite's names of properties, and the code of their values."""

_OF_A_FIELD = ("aggregate", "timeUnit", "field", "type")


class Speller(Protocol):
    def value(self, value: Any, name: str = "") -> str:
        """The code of the property `name`."""

    def field(self, definition: Json) -> tuple[str | None, Options]:
        """A shorthand for these parts of a field definition, and those that it leaves over."""


@dataclass(frozen=True)
class Guide:
    """A scale of some `kind`, or an `axis`, a `legend` or a `header`, which may be `hidden`."""

    kind: str
    options: Options
    hidden: bool = False


@dataclass(frozen=True)
class Channel:
    """`cases` are the tests and values of a condition. Several fields are `parts`."""

    name: str
    shorthand: str | None
    options: Options
    scale: Guide | None = None
    guide: Guide | None = None
    cases: tuple[tuple[str, str], ...] = ()
    parts: tuple[Channel, ...] = ()


@dataclass(frozen=True)
class Mark:
    kind: str
    options: Options


def options(values: Json, speller: Speller) -> Options:
    return {name: speller.value(value, name) for name, value in values.items()}


def mark(unit: Unit, speller: Speller) -> Mark:
    return Mark(unit.mark, options(unit.style, speller))


def channels(encoding: Json, speller: Speller) -> list[Channel]:
    return [channel(name, definition, speller) for name, definition in encoding.items()]


def channel(name: str, definition: Json | list[Json], speller: Speller) -> Channel:
    if isinstance(definition, list):
        return Channel(name, None, {}, parts=tuple(channel(name, d, speller) for d in definition))
    rest, scale, guide = dict(definition), None, None
    if "scale" in rest:
        own = rest.pop("scale")
        scale = Guide(_scale_kind(name, definition), options(own, speller))
    for kind in ("axis", "legend", "header"):
        if kind in rest:
            own = rest.pop(kind)
            guide = Guide(kind, options(own or {}, speller), hidden=own is None)
    cases = tuple(
        (speller.value(case["test"], "test"), speller.value(case["value"]))
        for case in rest.pop("condition", ())
    )
    shorthand, left = speller.field({k: rest.pop(k) for k in _OF_A_FIELD if k in rest})
    return Channel(name, shorthand, {**left, **options(rest, speller)}, scale, guide, cases)


def _scale_kind(channel: str, definition: Json) -> str:
    if channel in ("color", "fill", "stroke"):
        return "color"
    if definition.get("type") in ("nominal", "ordinal"):
        return "discrete"
    return "time" if definition.get("type") == "temporal" else "continuous"
