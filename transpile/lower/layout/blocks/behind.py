"""`behind`: marks that are painted before their frame, and so under its grid."""

from collections.abc import Sequence

from transpile.core.diagnostics import error
from transpile.ir.nodes import Composite, Frame, Group, Node
from transpile.ir.walk import all_nodes

Nodes = tuple[Node, ...]


def split_behind(frame: Frame, nodes: Nodes, behind: Sequence[Node]) -> tuple[Nodes, Nodes]:
    """What goes before the frame, in the same place, and the rest of its `nodes`."""
    if not behind:
        return (), nodes
    under, rest = _split(nodes, {id(node) for node in behind})
    place = {name: getattr(frame, name) for name in ("table", "keys", "transform", "span")}
    return (Group(name="behind", children=under, **place),), rest


def _split(nodes: Nodes, chosen: set[int]) -> tuple[Nodes, Nodes]:
    """A group that holds nodes of both sorts is drawn twice."""
    under: list[Node] = []
    rest: list[Node] = []
    for node in nodes:
        held = next((inner for inner in all_nodes([node]) if id(inner) in chosen), None)
        if held is None or held is node:
            (rest if held is None else under).append(node)
        elif isinstance(node, Composite):
            message = "a part of a `combine` cannot go `behind` on its own"
            raise error("misplaced", message, held.span)
        else:
            assert isinstance(node, Group)
            for side, children in zip((under, rest), _split(node.children, chosen), strict=True):
                side += [node.replace(children=children)] if children else []
    return tuple(under), tuple(rest)
