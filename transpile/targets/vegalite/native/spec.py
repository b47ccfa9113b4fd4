"""A chart in Vega-Lite's terms, before it is spelled as JSON or as Altair's calls."""

from __future__ import annotations

from dataclasses import field
from typing import Any

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.expr import Expr

Json = dict[str, Any]

OPTION = "\0"
"""Stands on both sides of a param's name in a Formula. Quoted text never holds it."""


class Formula(str):
    """A Vega expression."""


class Computed(t.Input):
    """The table called `label`, which pandas works out."""


@dataclass(frozen=True)
class Setting:
    """A value that depends on params alone. Python works it out, or else Vega does.

    Python can also work out one from the rows of a `table`.
    """

    expr: Expr
    table: str | None = None


@dataclass(kw_only=True)
class Node:
    """`properties` are such as `title` and `width`. `resolve` maps channels to their sharing."""

    data: t.Input | None = None
    transforms: list[Json] = field(default_factory=list)
    properties: Json = field(default_factory=dict)
    resolve: dict[str, str] = field(default_factory=dict)


@dataclass(kw_only=True)
class Unit(Node):
    """`scales` names the View's scale behind each channel that has one.

    One that draws nothing has a `purpose`, to name it by.
    """

    mark: str
    purpose: str = ""
    params: list[Json] = field(default_factory=list)
    style: Json = field(default_factory=dict)
    encoding: Json = field(default_factory=dict)
    scales: dict[str, str] = field(default_factory=dict)


@dataclass(kw_only=True)
class Layers(Node):
    layers: list[Node]
    encoding: Json = field(default_factory=dict)


@dataclass(kw_only=True)
class Faceted(Node):
    """`facets` has `row`, `column` or both, or else `facet`, which wraps."""

    facets: Json
    cell: Node


@dataclass(kw_only=True)
class Concat(Node):
    kind: str
    parts: list[Node]


def children(node: Node) -> list[Node]:
    if isinstance(node, Faceted):
        return [node.cell]
    return node.layers if isinstance(node, Layers) else getattr(node, "parts", [])


def units(node: Node) -> list[Unit]:
    return [node] if isinstance(node, Unit) else [u for n in children(node) for u in units(n)]


def given(**properties: Any) -> Json:
    return {name: value for name, value in properties.items() if value is not None}
