"""Composites as clips, where that is exact: the operand that masks must be opaque and unstroked."""

from collections.abc import Sequence

from transpile.core.classes import dataclass
from transpile.ir import marks as m
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import NO_PAINT, ONE, Expr, Scaled
from transpile.ir.nodes import Composite, Group
from transpile.ir.passes.flatten import Leaf, Place, flatten
from transpile.ir.passes.paths import winding


@dataclass(frozen=True)
class Mask:
    """The union of all instances of some marks, or with `outside` the rest of the page."""

    shapes: Sequence[Leaf]
    outside: bool = False


Part = tuple[Sequence[Leaf], Mask | None]


def box_mask(group: Group, inside: Place) -> Mask:
    assert group.clip is not None
    return Mask(
        [Leaf(m.Rect(name=f"{group.name}_clip", paint=m.Paint(), **dict(group.clip)), inside)]
    )


def as_clips(leaf: Leaf) -> list[Part] | None:
    """What to paint, in order, or None if clips cannot do it. One mask serves all copies."""
    node, place = leaf.node, leaf.place
    assert isinstance(node, Composite)
    source, backdrop = list(flatten(node.source, place)), list(flatten(node.backdrop, place))
    marks = [part.node for part in (*source, *backdrop)]
    plain = all(isinstance(mark, m.Mark) and mark.paint.blend == "normal" for mark in marks)
    if not plain or node.blend != "normal" or any(x.place.clips for x in (*source, *backdrop)):
        return None
    if place.crowd:
        return None
    if node.operator == "over":
        return [(backdrop, None), (source, None)]
    if node.operator in ("in", "atop") and _is_union(backdrop):
        shown: list[Part] = [(backdrop, None)] if node.operator == "atop" else []
        return [*shown, (source, Mask(backdrop))]
    if node.operator == "out" and _is_hole(backdrop, place):
        return [(source, Mask(backdrop, outside=True))]
    if node.operator == "xor" and _is_hole(backdrop, place) and _is_hole(source, place):
        return [(backdrop, Mask(source, outside=True)), (source, Mask(backdrop, outside=True))]
    return None


def is_solid(colour: Expr) -> bool:
    """Whether it is one colour, which hides what lies beneath."""
    text = text_of(colour) or "none"
    return text not in ("none", "transparent") and not (text[0] == "#" and len(text) in (5, 9))


def _is_opaque(leaf: Leaf) -> bool:
    mark = leaf.node
    if not isinstance(mark, m.Rect | m.Circle | m.Arc | m.Path | m.Area):
        return False
    solid = isinstance(mark.paint.fill, Scaled) or is_solid(mark.paint.fill)
    return solid and mark.paint.fill_opacity == ONE and mark.paint.stroke == NO_PAINT


def _direction(leaf: Leaf) -> int | None:
    assert isinstance(leaf.node, m.Mark)
    placement = leaf.place.placement.then(leaf.node.transform)
    area = 1.0 if placement.uniform else number_of(placement.scale_x * placement.scale_y)
    own = winding(leaf.node)
    return None if placement.sheared or not area or not own else own if area > 0 else -own


def _is_union(shapes: Sequence[Leaf]) -> bool:
    """Shapes that run opposite ways would cancel where they overlap."""
    if not shapes or not all(map(_is_opaque, shapes)):
        return False
    return len(shapes) == 1 or set(map(_direction, shapes)) in ({1}, {-1})


def _is_hole(shapes: Sequence[Leaf], place: Place) -> bool:
    """Holes that overlap would fill each other in, so there can be only one in a copy."""
    if len(shapes) != 1 or not _is_opaque(shapes[0]) or _direction(shapes[0]) != 1:
        return False
    return (shapes[0].node.table or shapes[0].place.table) == place.table
