"""`remove_block`."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from transpile.edit.addresses import Target, find, nodes, put
from transpile.edit.operations import RemoveBlock
from transpile.edit.values import Site
from transpile.spec import tree as s
from transpile.spec.check import nested_items
from transpile.spec.walk import rewrite, walk

_Tree = TypeVar("_Tree", bound=s.Node | s.Spec)


def remove_block(spec: s.Spec, operation: RemoveBlock, site: Site) -> s.Spec:
    site = site.at("target")
    target = find(spec, operation.target, site.span)
    if target.kind == "chart":
        raise site.refusal("a spec needs its chart")
    edited = removed(spec, target)
    if len(nodes(edited)) < len(nodes(spec)) - sum(_is_within(t, target) for t in nodes(spec)):
        site.warn(f"the links to `{target.address}` are removed too")
    return edited


def _is_within(inner: Target, outer: Target) -> bool:
    return inner.route[: len(outer.route)] == outer.route


def removed(spec: s.Spec, target: Target) -> s.Spec:
    """Links and constraints that would be left dangling go too. Its tables stay."""
    parent, place = target.parent, target.route[-1]
    old = parent.node.items if parent else spec.items
    tables = [item for item in nested_items(target.node.items) if isinstance(item, s.Data)]
    items = (*old[:place], *tables, *old[place + 1 :])
    if parent:
        spec = put(spec, parent.route, replace(parent.node, items=items))
    else:
        spec = replace(spec, items=items)
    gone = set(names_in(target.node)) - {other.name for other in nodes(spec)}
    return pruned(spec, lambda item: bool(gone & _ends(item)))


def pruned(tree: _Tree, is_unwanted: Callable[[s.Item], bool]) -> _Tree:
    def prune(node: s.Node) -> s.Node:
        if not isinstance(node, s.Block | s.Use | s.Glyph):
            return node
        kept = (rewrite(item, prune) for item in node.items if not is_unwanted(item))
        return replace(node, items=tuple(kept))

    return rewrite(tree, prune)


def names_in(node: s.Item) -> list[str]:
    inside = (node, *nested_items(getattr(node, "items", ())))
    named = (item.name for item in inside if isinstance(item, s.Block | s.Use))
    return list(dict.fromkeys(filter(None, named)))


def _ends(item: s.Item) -> set[str]:
    if isinstance(item, s.Constraint):
        return {item.subject.name, item.target.name}
    parts = walk([item]) if isinstance(item, s.Block) and item.kind == "link" else ()
    ends = (part.target for part in parts if isinstance(part, s.Index))
    return {end.name for end in ends if isinstance(end, s.Name)}
