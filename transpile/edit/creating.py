"""`create_basic`, `create_repeater` and `create_compositor`."""

from collections.abc import Iterable
from dataclasses import replace

from transpile.core.diagnostics import suggest
from transpile.edit.addresses import Target, find, find_drawing, matches, nodes, put
from transpile.edit.operations import CreateBasic, CreateCompositor, CreateRepeater
from transpile.edit.roots import pivot_of
from transpile.edit.settings import set_params
from transpile.edit.values import Site, read_mark
from transpile.frontends.gdsl.elements import convert_element
from transpile.frontends.gdsl.model import Unit
from transpile.frontends.gdsl.place import Conversion, Place
from transpile.frontends.gdsl.placing import move
from transpile.frontends.gdsl.relations import anchor, snap
from transpile.ir.names import Names, identifier
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.spelling import RESERVED, is_bare

_POSITIONS = {"x", "y", "dx", "dy", "angle", "radius"}
_SPACING = {"interval_x", "interval_y", "x", "y", "layout"}


def _named(
    spec: s.Spec,
    block: s.Block,
    operation: CreateBasic | CreateRepeater | CreateCompositor,
    site: Site,
) -> s.Block:
    label, known = operation.id, nodes(spec)
    if label == "chart" or any(label in (target.name, target.label) for target in known):
        raise site.at("id").refusal(f"a block is already called `{label}`")
    name = label if is_bare(label) else _fresh(spec, identifier(label, "unit"))
    block = b.described(replace(block, name=name, label=label), operation.description)
    return b.located(block, site.span)


def _fresh(spec: s.Spec, wish: str, also: Iterable[str] = ()) -> str:
    return Names({*RESERVED, *also, *(target.name or "" for target in nodes(spec))}).fresh(wish)


def create_basic(spec: s.Spec, operation: CreateBasic, site: Site) -> s.Spec:
    parent = find(spec, operation.parent, site.at("parent").span)
    if parent.kind not in (*catalog.CONTAINERS, "glyph", "use"):
        raise site.at("parent").refusal(f"a `{parent.kind}` holds no blocks; name a container")
    if operation.source is not None:
        unit = Unit(source=operation.source, origin_point=operation.origin_point)
        if (piece := convert_element(unit, Place(Conversion(site.places), site.path))) is None:
            raise site.at("source").refusal("this element draws nothing")
        block = piece.placed()
    else:
        block = b.block(read_mark(operation.mark or "", site.at("mark")))
    items = (*parent.node.items, _named(spec, block, operation, site))
    spec = put(spec, parent.route, replace(parent.node, items=items))
    return set_params(spec, (*parent.route, len(items) - 1), operation.params, site.at("params"))


def create_repeater(spec: s.Spec, operation: CreateRepeater, site: Site) -> s.Spec:
    target = find_drawing(spec, operation.target, site.at("target").span)
    kind = "repeat" if operation.by is None else "each"
    subject = b.name(operation.by) if operation.by else operation.count
    content: tuple[s.Item, ...] = (target.node,)
    if operation.coordinate == "polar" and (pivot := pivot_of(target, operation.params)):
        x, y = pivot
        name = _fresh(spec, f"{target.name or target.kind}_root", [operation.id])
        rooted = b.block("group", *b.settings(x=-x, y=-y), target.node, alias=name)
        content = (*b.settings(x=x, y=y), rooted)
    block = b.block(kind, *_usual_layout(operation), *content, subject=subject)
    spec = _gathered(spec, [target], _named(spec, block, operation, site), [])
    params = dict(operation.params)
    if operation.arrangement == "flexible":
        params = {"rotate" if key == "theta" else key: value for key, value in params.items()}
    elif operation.coordinate == "cartesian":
        # In GlyphWeaver a repeat's `x` and `y` are its intervals.
        params = {f"interval_{k}" if k in ("x", "y") else k: value for k, value in params.items()}
    return set_params(spec, target.route, params, site.at("params"))


def _usual_layout(operation: CreateRepeater) -> tuple[s.Property, ...]:
    """Unless told otherwise, copies share a full turn, or follow each other to the right."""
    if operation.arrangement == "flexible":
        return ()
    if operation.coordinate == "polar":
        return b.settings(layout=b.name("ring"))
    if operation.arrangement == "uniform" and _SPACING & operation.params.keys():
        return ()
    return b.settings(layout=b.call("stack", b.name("right")))


def create_compositor(spec: s.Spec, operation: CreateCompositor, site: Site) -> s.Spec:
    children: list[Target] = []
    for number, address in enumerate(operation.children):
        at = site.at("children", number)
        child = find_drawing(spec, address, at.span)
        if any(child.route == other.route for other in children):
            raise at.refusal(f"`{address}` is listed twice")
        if children and child.route[:-1] != children[0].route[:-1]:
            raise at.refusal(f"`{address}` and `{operation.children[0]}` lie in different blocks")
        children.append(child)
    blocks = {child.route: child.node for child in children}
    snaps = []
    for number, relation in enumerate(operation.relations):
        at = site.at("relations", number)
        source = _member(spec, children, relation.source_id, at.at("source_id"))
        target = _member(spec, children, relation.target_id, at.at("target_id"))
        for end in (source, target):
            if (node := blocks[end.route]).name is None:
                name = _fresh(spec, end.kind, (other.name or "" for other in blocks.values()))
                blocks[end.route] = replace(node, name=name)
        if (
            _POSITIONS & source.properties.keys()
            and blocks[source.route].items == source.node.items
        ):
            blocks[source.route] = b.located(_unpinned(blocks[source.route]), at.span)
        subject, other = (blocks[end.route].name or "" for end in (source, target))
        point, distance = anchor(relation.stick_to.point, target.kind), relation.stick_to.distance
        snaps.append(b.located(snap(subject, other, point, move(distance.x, distance.y)), at.span))
    group = _named(spec, b.block("group", *blocks.values()), operation, site)
    return _gathered(spec, children, group, snaps)


def _member(spec: s.Spec, children: list[Target], address: str, site: Site) -> Target:
    routes = [target.route for target in matches(spec, address)] if address else []
    if len(found := [child for child in children if child.route in routes]) != 1:
        hint = suggest(address, [child.address for child in children])
        raise site.refusal(f"`{address}` is not one of the `children`{hint}")
    return found[0]


def _unpinned(node: s.Block | s.Use | s.Glyph) -> s.Block:
    """A position would beat a snap, so a group takes over the name and is moved instead."""
    assert not isinstance(node, s.Glyph)
    keeps_name = getattr(node, "kind", "") in ("each", "repeat")
    inner = replace(node, comments=(), name=node.name if keeps_name else None)
    if isinstance(inner, s.Block) and not keeps_name:
        inner = replace(inner, label="")
    name = f"{node.name}_group" if keeps_name else node.name
    label = "" if keeps_name else getattr(node, "label", "")
    return s.Block("group", None, name, (inner,), comments=node.comments, label=label)


def _gathered(
    spec: s.Spec, children: list[Target], container: s.Block, snaps: list[s.Constraint]
) -> s.Spec:
    """Puts the container where the first child was.

    Constraints among the children go with them, unless a new snap moves the same one. Those
    between a child and a block outside now hold for the container.
    """
    parent = children[0].parent
    assert parent is not None and container.name is not None
    inside, places = {child.name for child in children}, [child.route[-1] for child in children]
    moved = {constraint.subject.name for constraint in snaps}
    outer: list[s.Item] = []
    inner: list[s.Item] = []
    notes: list[str] = []
    for place, item in enumerate(parent.node.items):
        if place == min(places):
            slot = len(outer)
        if place in places:
            continue
        if not isinstance(item, s.Constraint):
            outer.append(item)
        elif not {item.subject.name, item.target.name} <= inside:
            ends = (
                replace(e, name=container.name) if e.name in inside else e
                for e in (item.subject, item.target)
            )
            outer.append(replace(item, subject=next(ends), target=next(ends)))
        elif item.kind == "snap" and item.subject.name in moved:
            notes += filter(None, (*item.comments, item.remark))
        else:
            inner.append(item)
    items = (*container.items, *inner, *snaps)
    outer.insert(slot, replace(container, items=items, closing=tuple(notes)))
    return put(spec, parent.route, replace(parent.node, items=tuple(outer)))
