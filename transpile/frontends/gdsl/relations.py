"""Relations between the children of a unit, as `snap`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from transpile.core.diagnostics import suggest
from transpile.frontends.gdsl.elements import outline_of
from transpile.frontends.gdsl.model import Relation, Unit
from transpile.frontends.gdsl.place import Place
from transpile.frontends.gdsl.placing import Piece, Step, merged, move
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s


@dataclass(frozen=True)
class Child:
    """`piece` is None if the unit draws nothing."""

    unit: Unit
    place: Place
    piece: Piece | None


def snap(subject: str, target: str, point: s.Expr, offset: Step) -> s.Constraint:
    options = b.settings(offset=[offset.x, offset.y]) if offset.moves else ()
    return s.Constraint("snap", b.name(subject), b.name("origin"), b.name(target), point, options)


def anchor(point: str | int, kind: str) -> s.Expr:
    """A relation's point on a block of this kind. Text has no vertices, so its box stands in."""
    if kind == "text":
        return b.name(point if isinstance(point, str) and point in catalog.SIDES else "center")
    if isinstance(point, int) and point < 0:
        point = "last"
    if point == "center" or (kind == "circle" and point in ("first", 0)):
        return b.name("center")
    if isinstance(point, int):
        return b.call("vertex", point - 1 if kind == "circle" else point)
    return b.call("vertex", b.name(point))


def related(children: Sequence[Child], relations: Sequence[Relation], place: Place) -> list[s.Item]:
    """The children's blocks, and then the snaps among them."""
    by_id = {child.unit.id: child for child in reversed(children)}
    kept: dict[str, tuple[Relation, Place]] = {}
    for number, relation in enumerate(relations):
        at = place.at("relation", number)
        if _applies(relation, by_id, at):
            if relation.source_id in kept:
                kept[relation.source_id][1].warn("a later relation moves the same unit, and wins")
            kept[relation.source_id] = relation, at
    targets = {relation.target_id for relation, _ in kept.values()}
    blocks: dict[int, s.Block] = {}
    offsets: dict[str, Step] = {}
    for child in children:
        if (piece := child.piece) is None:
            continue
        label = child.unit.id if by_id[child.unit.id] is child else None
        if label is not None and label in kept:
            piece, offsets[label] = _unpinned(piece)
        block = piece.placed()
        if block.name is None and (label in kept or label in targets):
            block = replace(block, name=place.conversion.names.fresh(f"{child.place.name} group"))
        blocks[id(child)] = b.located(block, child.place.span)
    snaps = []
    for relation, at in kept.values():
        source, target = by_id[relation.source_id], by_id[relation.target_id]
        distance = relation.stick_to.distance
        (offset,) = merged([offsets[relation.source_id], move(distance.x, distance.y)])
        subject, other = (blocks[id(child)].name or "" for child in (source, target))
        snaps.append(b.located(snap(subject, other, _point(relation, target), offset), at.span))
    return [*blocks.values(), *snaps]


def _applies(relation: Relation, by_id: dict[str, Child], at: Place) -> bool:
    if relation.type and not relation.source_id:
        at.warn(f"a relation of type `{relation.type}` has no effect, as the view fits the content")
        return False
    for key in ("source_id", "target_id"):
        if not (label := getattr(relation, key)) or label not in by_id:
            hint = suggest(label, filter(None, by_id))
            at.at(key).warn(
                f"this relation is left out: no direct child has the id `{label}`{hint}"
            )
            return False
    if relation.source_id == relation.target_id:
        at.warn("this relation is left out: a unit cannot stick to itself")
        return False
    return all(by_id[label].piece for label in (relation.source_id, relation.target_id))


def _unpinned(piece: Piece) -> tuple[Piece, Step]:
    """A position would beat the snap, so the last move becomes the snap's offset."""
    *inner, last = merged(piece.steps)
    piece = replace(piece, steps=(*inner, replace(last, x=Step.x, y=Step.y)))
    if (placed := piece.placed()).kind in ("each", "repeat"):
        piece = Piece(b.block("group", placed), stroked=piece.stroked)
    return piece, move(last.x, last.y)


def _point(relation: Relation, target: Child) -> s.Expr:
    point, unit = relation.stick_to.point, target.unit
    kind = unit.source.type.strip().lower() if unit.kind == "single" else "group"
    if kind == "path" and (outline := outline_of(unit, target.place)).closed:
        is_last = point == "last" or (
            isinstance(point, int) and point not in range(outline.corners)
        )
        point = "first" if is_last else point
    return anchor(point, kind)
