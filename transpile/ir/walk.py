"""Generic traversal and rewriting of IR models."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import chain
from operator import is_
from typing import Any, TypeVar, cast

from transpile.ir import view as v
from transpile.ir.base import Model, models_in
from transpile.ir.build import call
from transpile.ir.expr import Call, Column, Expr, Items, Rank, Scaled, ScaleInfo, Values, Var
from transpile.ir.marks import Image
from transpile.ir.nodes import Axis, Composite, Frame, Group, Legend, Node
from transpile.ir.scales import Part, Scale
from transpile.ir.selections import Choice
from transpile.ir.tables import From, Join, Summary, Ticks, Union

M = TypeVar("M", bound=Model)
E = TypeVar("E", bound=Expr)

# The fields that hold the name of a definition.
REFERENCE_FIELDS: dict[type[Model], tuple[str, ...]] = {
    Var: ("name",),
    Scaled: ("scale",),
    ScaleInfo: ("scale",),
    Rank: ("domain",),
    Values: ("domain",),
    From: ("table",),
    Ticks: ("scale",),
    Union: ("tables",),
    Join: ("table",),
    Summary: ("table",),
    Part: ("table",),
    Choice: ("table",),
    Scale: ("domain", "copies"),
    Frame: ("table", "x_scale", "y_scale"),
    Axis: ("scale",),
    Legend: ("table",),
    Image: ("table", "asset"),
    v.NamedTable: ("table",),
}


def reference_fields(model: Model) -> tuple[str, ...]:
    return _reference_fields(type(model))


@cache
def _reference_fields(kind: type[Model]) -> tuple[str, ...]:
    return REFERENCE_FIELDS.get(kind, ("table",) if issubclass(kind, Node | v.Block) else ())


def descendants(value: object, *, into_nodes: bool = True) -> Iterator[Model]:
    """The model (or each in a tuple) and every model in it, parents first."""
    if isinstance(value, Model):
        return chain([value], _within(value, into_nodes))
    models = (part for part in models_in([value]) if into_nodes or not isinstance(part, Node))
    return chain.from_iterable(descendants(part, into_nodes=into_nodes) for part in models)


def _within(model: Model, into_nodes: bool = True) -> list[Model]:
    memo, key = model.memo, "within" if into_nodes else "within but nodes"
    known: list[Model] | None = memo.get(key)
    if known is None:
        known = []
        for part in model.inner_models():
            if into_nodes or not isinstance(part, Node):
                known.append(part)
                known += _within(part)
        memo[key] = known
    return known


def found(kind: type[E], value: object) -> list[E]:
    parts = descendants(value, into_nodes=False)
    return list(dict.fromkeys(part for part in parts if isinstance(part, kind)))


def mentions(value: object, *kinds: type[Expr]) -> bool:
    return any(isinstance(part, kinds) for part in descendants(value, into_nodes=False))


def swap(expr: Expr, replacement: Callable[[Expr], Expr | None]) -> Expr:
    """Replaces the outermost parts that have a replacement."""
    if (new := replacement(expr)) is not None:
        return new
    if isinstance(expr, Call | Items):
        field = "args" if isinstance(expr, Call) else "items"
        parts = tuple(swap(part, replacement) for part in getattr(expr, field))
        return expr.replace(**{field: parts})
    inner = getattr(expr, "value", None)
    return expr.replace(value=swap(inner, replacement)) if isinstance(inner, Expr) else expr


def outermost(exprs: Iterable[Expr], *kinds: type[Expr]) -> list[Expr]:
    """The parts of these kinds that lie within no other such part."""
    parts: dict[Expr, None] = {}

    def note(part: Expr) -> Expr | None:
        if not isinstance(part, kinds):
            return None
        parts[part] = None
        return part

    for expr in exprs:
        swap(expr, note)
    return list(parts)


def references(value: object) -> list[str]:
    """The definitions that a model mentions, each once."""
    if isinstance(value, Model):
        return list(_mentions(value))
    return list({name: None for model in models_in([value]) for name in _mentions(model)})


def _mentions(model: Model) -> dict[str, None]:
    memo = model.memo
    names: dict[str, None] | None = memo.get("mentions")
    if names is None:
        names = {}
        for field in _reference_fields(type(model)):
            held = getattr(model, field)
            if isinstance(held, tuple):
                names |= dict.fromkeys(held)
            elif held:
                names[held] = None
        for part in model.inner_models():
            names |= _mentions(part)
        memo["mentions"] = names
    return names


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


def rewrite(
    model: M, change: Callable[[Model], Model], skip: Callable[[Model], bool] | None = None
) -> M:
    """Applies `change` to every model, innermost first, but for those to `skip` and all in them.

    Calls that change are simplified again. One that is shared is changed once.
    """
    calls: dict[int, Model] = {}

    def visit(part: Model) -> Model:
        if skip and skip(part):
            return part
        if type(part) is not Call:
            return change(_with_parts(part, visit))
        if id(part) not in calls:
            args = tuple(map(visit, part.args))
            calls[id(part)] = simpler = _called_with(part, args)
            if simpler is part or not _is_operand(simpler, args):
                calls[id(part)] = change(simpler)
        return calls[id(part)]

    return cast(M, visit(model))


def _with_parts(model: Model, visit: Callable[[Any], Any]) -> Model:
    if not (old := model.inner_models()):
        return model
    new = list(map(visit, old))
    return model if all(map(is_, new, old)) else model.with_inner_models(new)


def _called_with(use: Call, args: tuple[Any, ...]) -> Expr:
    return use if all(map(is_, args, use.args)) else call(use.function, *args, kind=use.type)


def _is_operand(result: Expr, args: tuple[Model, ...]) -> bool:
    """Whether a call folded to a part of its arguments, which has been changed already."""
    return any(result in (arg, *arg.inner_models()) for arg in args)


def substitute(model: M, replacements: Mapping[Expr, Expr]) -> M:
    """Replaces Columns and Vars."""

    def change(part: Model) -> Model:
        return replacements.get(part, part) if isinstance(part, Column | Var) else part

    if not all(isinstance(old, Var) for old in replacements):
        return rewrite(model, change)
    names = set(references(tuple(replacements)))
    return rewrite(model, change, lambda part: names.isdisjoint(_mentions(part)))


def rename(model: M, names: Mapping[str, str]) -> M:
    """Points references at other definitions."""

    def visit(part: Model) -> Model:
        mentioned = _mentions(part)
        if names.keys().isdisjoint(mentioned):
            return part
        if type(part) is Call:  # These outlive a compile, and the next one renames them alike.
            memo, key = part.memo, tuple(map(names.get, mentioned))
            if (last := memo.get("renamed", (None, part)))[0] != key:
                last = memo["renamed"] = key, _called_with(part, tuple(map(visit, part.args)))
            return cast(Model, last[1])
        part, changes = _with_parts(part, visit), dict[str, object]()
        for field in reference_fields(part):
            held = getattr(part, field)
            if isinstance(held, tuple):
                changes[field] = tuple(names.get(name, name) for name in held)
            elif held in names:
                changes[field] = names[held]
        return part.replace(**changes) if changes else part

    return cast(M, visit(model))


def map_outcomes(value: Expr, change: Callable[[Expr], Expr | None]) -> Expr | None:
    """Changes each value that `if` and `list[i]` choose among; None if one cannot be changed."""
    if isinstance(value, Call) and value.function == "if":
        a, b = (map_outcomes(arg, change) for arg in value.args[1:])
        return None if a is None or b is None else call("if", value.args[0], a, b)
    if isinstance(value, Call) and value.function == "pick" and isinstance(value.args[0], Items):
        parts = [map_outcomes(item, change) for item in value.args[0].items]
        changed = tuple(part for part in parts if part is not None)
        return call("pick", Items(items=changed), value.args[1]) if all(parts) else None
    return change(value)
