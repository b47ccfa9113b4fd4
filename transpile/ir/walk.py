"""Generic traversal and rewriting of IR models."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from transpile.ir.base import Model
from transpile.ir.build import call
from transpile.ir.expr import Call, Column, Expr, Rank, Scaled, ScaleInfo, Var
from transpile.ir.marks import Image
from transpile.ir.nodes import Axis, Composite, Frame, Group, Legend, Node
from transpile.ir.scales import Part, Scale
from transpile.ir.tables import From, Input, Join, Summary, Ticks, Union

M = TypeVar("M", bound=Model)

# The fields that hold the name of a definition.
REFERENCE_FIELDS: dict[type[Model], tuple[str, ...]] = {
    Var: ("name",),
    Scaled: ("scale",),
    ScaleInfo: ("scale",),
    Rank: ("domain",),
    From: ("table",),
    Ticks: ("scale",),
    Union: ("tables",),
    Join: ("table",),
    Summary: ("table",),
    Part: ("table",),
    Scale: ("domain", "copies"),
    Frame: ("table", "x_scale", "y_scale"),
    Axis: ("scale",),
    Legend: ("table", "scale"),
    Image: ("table", "asset"),
}


def reference_fields(model: Model) -> tuple[str, ...]:
    return REFERENCE_FIELDS.get(type(model), ("table",) if isinstance(model, Node) else ())


def descendants(value: object, *, into_nodes: bool = True) -> Iterator[Model]:
    """The model (or each in a tuple) and every model in it, parents first."""
    pending = [value]
    while pending:
        current = pending.pop()
        if isinstance(current, tuple):
            pending.extend(reversed(current))
        elif isinstance(current, Model):
            if isinstance(current, Node) and current is not value and not into_nodes:
                continue
            yield current
            if not isinstance(current, Input):
                pending.extend(reversed(current.__dict__.values()))


def references(value: object) -> list[str]:
    """The definitions that a model mentions, each once."""
    names: dict[str, None] = {}
    for model in descendants(value):
        for field in reference_fields(model):
            held = getattr(model, field)
            names.update(dict.fromkeys(held if isinstance(held, tuple) else [held] if held else []))
    return list(names)


def columns_in(value: object) -> list[Column]:
    """The columns that expressions mention, each once. A node's children are not searched."""
    found = descendants(value, into_nodes=False)
    return list(dict.fromkeys(model for model in found if isinstance(model, Column)))


def children_of(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Composite):
        return (*node.backdrop, *node.source)
    return node.children if isinstance(node, Group) else ()


def all_nodes(nodes: Iterable[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from all_nodes(children_of(node))


def rewrite(model: M, change: Callable[[Model], Model]) -> M:
    """Applies `change` to every model, innermost first. Calls that change are simplified again."""

    def visit(value: Any) -> Any:
        if isinstance(value, tuple):
            parts = tuple(map(visit, value))
            return value if all(a is b for a, b in zip(parts, value, strict=True)) else parts
        if not isinstance(value, Model):
            return value
        fields = {} if isinstance(value, Input) else value.__dict__
        changed = {name: new for name, old in fields.items() if (new := visit(old)) is not old}
        if changed and isinstance(value, Call):
            return change(call(value.function, *changed["args"], kind=value.type))
        return change(value.replace(**changed) if changed else value)

    result: M = visit(model)
    return result


def substitute(model: M, replacements: Mapping[Expr, Expr]) -> M:
    """Replaces Columns and Vars."""

    def change(part: Model) -> Model:
        return replacements.get(part, part) if isinstance(part, Column | Var) else part

    return rewrite(model, change)


def rename(model: M, names: Mapping[str, str]) -> M:
    """Points references at other definitions."""

    def change(part: Model) -> Model:
        changes: dict[str, object] = {}
        for field in reference_fields(part):
            held = getattr(part, field)
            if isinstance(held, tuple):
                changes[field] = tuple(names.get(name, name) for name in held)
            elif held in names:
                changes[field] = names[held]
        return part.replace(**changes) if changes else part

    return rewrite(model, change)
