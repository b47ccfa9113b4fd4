"""Visiting and rewriting the nodes of a Spec."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from typing import Any, TypeVar

from transpile.spec.tree import Data, Name, Node, Spec

_Tree = TypeVar("_Tree", bound=Node | Spec)
_PARTS: dict[type, tuple[str, ...]] = {}


def _parts(node: Node | Spec) -> tuple[str, ...]:
    kind = type(node)
    if kind not in _PARTS:
        _PARTS[kind] = tuple(part.name for part in fields(node) if part.compare)
    return _PARTS[kind]


def walk(roots: Iterable[Node]) -> Iterator[Node]:
    """The nodes and all below them, in the order in which they are written."""
    waiting: list[Any] = [tuple(roots)]
    while waiting:
        value = waiting.pop()
        if isinstance(value, tuple):
            waiting += reversed(value)
        elif isinstance(value, Node):
            yield value
            waiting += [getattr(value, name) for name in reversed(_parts(value))]


def rewrite(tree: _Tree, change: Callable[[Node], Node | None]) -> _Tree:
    """A copy in which each node is what `change` gives for it. None means: look inside it."""

    def visit(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(visit, value))
        if not isinstance(value, Node | Spec):
            return value
        if isinstance(value, Node) and (changed := change(value)) is not None:
            return changed
        return replace(value, **{n: visit(getattr(value, n)) for n in _parts(value)})

    result: _Tree = visit(tree)
    return result


def source_tables(spec: Spec) -> dict[str, Data]:
    """The tables that come from a file or from inline rows, by name."""
    found: dict[str, Data] = {}
    waiting = list(reversed(spec.items))
    while waiting:
        item = waiting.pop()
        if isinstance(item, Data) and not isinstance(item.source, Name):
            found.setdefault(item.name, item)
        waiting += reversed(getattr(item, "items", ()))
    return found
