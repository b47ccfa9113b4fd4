"""What the tree and the form do to a block. Each gives the new spec and a route to select."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from transpile.edit import ModifyParams, Target, apply, nodes
from transpile.edit.addresses import put
from transpile.edit.columns import columns_at, tables_in
from transpile.edit.operations import Expression
from transpile.edit.removing import names_in, pruned, removed
from transpile.edit.values import with_item, without
from transpile.ir.names import Names
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing
from transpile.spec.spelling import RESERVED, is_bare
from transpile.spec.walk import rewrite
from transpile.studio import starters, typed
from transpile.studio.columns import POSITIONS
from transpile.studio.workspace import refusal

Changed = tuple[s.Spec, tuple[int, ...]]
_Tree = TypeVar("_Tree", bound=s.Node | s.Spec)


def at_path(spec: s.Spec, path: str) -> Target:
    for target in nodes(spec):
        if target.path == path:
            return target
    raise refusal(f"there is no block `{path}` any more")


def _with_items(spec: s.Spec, parent: Target | None, items: Iterable[s.Item]) -> s.Spec:
    if parent is None:
        return replace(spec, items=tuple(items))
    return put(spec, parent.route, replace(parent.node, items=tuple(items)))


def _inserted(spec: s.Spec, parent: Target, place: int, item: s.Item) -> Changed:
    items = parent.node.items
    if not item.comments or item.comments[0]:
        item = replace(item, comments=("", *item.comments))
    return _with_items(spec, parent, (*items[:place], item, *items[place:])), (*parent.route, place)


def add(spec: s.Spec, target: Target, starter: str) -> Changed:
    """Inside the target, or else inside the nearest block around it that holds others."""
    if starter in starters.GUIDES:
        return _add_guide(spec, target, starter)
    holders = (t for t in target.lineage() if t.kind in (*catalog.CONTAINERS, "glyph"))
    parent = next(holders, None) or at_path(spec, "chart")
    block = starters.drawing(spec, parent, starter)
    items = parent.node.items
    drawn = [place + 1 for place, item in enumerate(items) if is_drawing(item)]
    return _inserted(spec, parent, max(drawn, default=len(items)), block)


def _add_guide(spec: s.Spec, target: Target, starter: str) -> Changed:
    """One that is written already is shown and selected."""
    frame = starters.frame_of(target) or at_path(spec, "chart")
    guide = starters.guide(spec, frame, target, starter)
    for place, old in enumerate(frame.node.items):
        if isinstance(old, s.Block) and (old.kind, old.subject) == (guide.kind, guide.subject):
            route = (*frame.route, place)
            return put(spec, route, replace(old, hidden=False)), route
    return _inserted(spec, frame, len(frame.node.items), guide)


def duplicate(spec: s.Spec, target: Target) -> Changed:
    """The copy has names of its own, and reads the tables that the original declares."""
    if target.parent is None or not is_drawing(target.node):
        raise refusal("only a mark or a container inside the chart can be duplicated")
    taken = Names({*RESERVED, *(other.name or "" for other in nodes(spec))})
    names = {name: taken.fresh(name) for name in names_in(target.node)}

    copy = _renamed(pruned(target.node, lambda item: isinstance(item, s.Data)), names)
    return _inserted(spec, target.parent, target.route[-1] + 1, copy)


def _renamed(tree: _Tree, names: dict[str, str]) -> _Tree:
    """The blocks of these names, and the links, constraints and `index()` that mention them."""

    def word(name: s.Name) -> s.Name:
        return replace(name, name=names.get(name.name, name.name))

    def change(node: s.Node) -> s.Node | None:
        match node:
            case s.Block() | s.Use():
                items = tuple(rewrite(item, change) for item in node.items)
                return replace(node, name=names.get(node.name or "", node.name), items=items)
            case s.Constraint(subject=subject, target=other):
                return replace(node, subject=word(subject), target=word(other))
            case s.Property("source" | "target", s.Index(s.Name() as end) as value):
                return replace(node, value=replace(value, target=word(end)))
            case s.Call("index" | "copies", (s.Argument(value=s.Name() as level) as argument,)):
                return replace(node, arguments=(replace(argument, value=word(level)),))
        return None

    return rewrite(tree, change)


def remove(spec: s.Spec, target: Target) -> Changed:
    if target.kind == "chart":
        raise refusal("a spec needs its chart")
    return removed(spec, target), target.parent.route if target.parent else ()


def _columns(spec: s.Spec, target: Target) -> list[str]:
    return [column.name for column in columns_at(tables_in(spec), target)]


def _is_wording(value: s.Expr | None) -> bool:
    return value is None or isinstance(value, s.String | s.Nothing)


def set_property(
    spec: s.Spec, target: Target, name: str, text: str, encoded: bool | None
) -> Changed:
    """No text takes the property away. A scale keeps its options for as long as it is one.

    With `encoded` left open the text is as a user types it, and a column gets a scale.
    """
    if not text.strip():
        return put(spec, target.route, without(target.node, name)), target.route
    old = target.properties.get(name)
    if encoded is None:
        value, encoded = _understood(spec, target, name, text)
    else:
        value = typed.expression(text)
    if encoded and not (old and old.encoded):
        bound = {name, *(key for key, item in target.properties.items() if item.encoded)}
        for size in starters.placeholders(target, bound) if name in POSITIONS else ():
            target = replace(target, node=without(target.node, size))
    item = s.Property(name, value, encoded, old.options if old and encoded else ())
    return _with_property(spec, target, item)


def _understood(spec: s.Spec, target: Target, name: str, text: str) -> tuple[s.Expr, bool]:
    info, old = target.accepts.get(name), target.properties.get(name)
    if info is None:
        return typed.expression(text), bool(old and old.encoded)
    # A title that happens to be a column's name is still a title.
    is_heading = info.kind == "text" and target.kind not in catalog.MARKS
    if is_heading and _is_wording(old.value if old else None) or not info.channel:
        columns = ["value"] if name == "label" else []
    else:
        columns = _columns(spec, target)
    value = typed.value_of(text, info.kind, spec, columns)
    if not info.scales or isinstance(value, s.Nothing):
        return value, False
    if old and old.encoded:
        return value, not (info.kind == "color" and isinstance(value, s.String))
    is_unscaled = old is not None and typed.mentions(old.value, columns)
    return value, typed.is_column(value, columns) and not is_unscaled and info.kind != "text"


def set_option(spec: s.Spec, target: Target, name: str, option: str, text: str) -> Changed:
    """An option of the scale through which the property is encoded."""
    old = target.properties.get(name)
    if old is None or not old.encoded:
        raise refusal(f"`{name}` has no scale, as it is not encoded")
    scale = s.Block("scale", items=old.options)
    kind = getattr(catalog.BLOCKS["scale"].properties.get(option), "kind", "any")
    new = s.Property(option, typed.value_of(text, kind, spec, ())) if text.strip() else None
    scale = with_item(scale, new) if new else without(scale, option)
    options = tuple(item for item in scale.items if isinstance(item, s.Property))
    return _with_property(spec, target, replace(old, options=options))


def _with_property(spec: s.Spec, target: Target, item: s.Property) -> Changed:
    node = target.node
    if isinstance(node, s.Block):
        node = replace(node, hidden=False)
    # With the old one's place, the printer keeps the block on as many lines as it had.
    item = replace(item, span=target.properties.get(item.name, node).span)
    return put(spec, target.route, with_item(node, item)), target.route


def set_param(spec: s.Spec, target: Target, name: str, text: str) -> Changed:
    change = ModifyParams(target=target.path, params={name: Expression(expression=text)})
    return apply(spec, [change], check=False), target.route


def set_subject(spec: s.Spec, target: Target, text: str) -> Changed:
    if not isinstance(target.node, s.Block):
        raise refusal(f"a `{target.kind}` has nothing to set there")
    kind = "text" if target.kind in ("chart", "note") else "any"
    is_heading = kind == "text" and _is_wording(target.node.subject)
    columns = [] if is_heading else _columns(spec, target)
    subject = typed.value_of(text, kind, spec, columns) if text.strip() else None
    return put(spec, target.route, replace(target.node, subject=subject)), target.route


def set_name(spec: s.Spec, target: Target, text: str) -> Changed:
    name = text.strip() or None
    if not isinstance(target.node, s.Block | s.Use) or (name and not is_bare(name)):
        raise refusal("a name is one word of letters, digits and underscores")
    taken = [other.name for other in nodes(spec) if other.route != target.route]
    if name and name in taken:
        raise refusal(f"a block is already called `{name}`")
    if name and target.name and target.name not in taken:
        return _renamed(spec, {target.name: name}), target.route
    return put(spec, target.route, replace(target.node, name=name)), target.route
