"""Where a block that is drawn in the pixels of the page grows from."""

import math
import re
from collections.abc import Iterator

from transpile.edit.addresses import Target
from transpile.edit.operations import Params
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.check import is_drawing

Point = tuple[float, float]

_CORNER = 24
"""What starts this near an edge of the page was drawn about the origin, to be placed later."""
_NUMBER = r"\s*,?\s*(-?\d*\.?\d+)"
_MOVES = {"x", "y", "layout", "angle", "radius", "fit", "coord"}


def pivot_of(target: Target, params: Params) -> Point | None:
    """What a ring of its copies turns about, unless that is the origin.

    It is the root of the block, or the `x` and `y` of the ring if they lie by the block.
    """
    for outer in list(target.lineage())[1:]:
        fitted = getattr(outer.properties.get("size"), "value", None) == s.Name("auto")
        if outer.kind not in ("chart", "group") or fitted or _MOVES & outer.properties.keys():
            return None
    # A stem carries the rest.
    _, root = max(_roots(target.node, (0, 0)), key=lambda found: found[0], default=(0, (0, 0)))
    if min(root) < _CORNER:
        return None
    match params.get("x"), params.get("y"):
        case None, None:
            return root
        case int() | float() as x, int() | float() as y if math.dist(root, (x, y)) < math.hypot(
            *root
        ):
            return x, y
    return None


def _roots(node: s.Item, origin: Point) -> Iterator[tuple[float, Point]]:
    """The roots of its parts, each with its length if it is a straight stem."""
    if not isinstance(node, s.Block | s.Use) or not is_drawing(node):
        return
    given = {item.name: item for item in node.items if isinstance(item, s.Property)}
    x, y = (b.constant(progression(given.get(axis))[1]) or 0 for axis in "xy")
    place, kind = (origin[0] + x, origin[1] + y), getattr(node, "kind", "use")
    if kind == "group" and not given.keys() & {"x", "y"}:
        yield from (found for item in node.items for found in _roots(item, place))
    elif kind == "rule":
        x2, y2 = (b.constant(given[k].value) if k in given else None for k in ("x2", "y2"))
        yield math.dist((x, y), (x if x2 is None else x2, y if y2 is None else y2)), place
    elif kind == "path" and isinstance(d := getattr(given.get("d"), "value", None), s.String):
        straight = re.fullmatch(rf"\s*M{_NUMBER * 2}\s*L{_NUMBER * 2}\s*", d.value)
        ends = [float(number) for number in straight.groups()] if straight else [0.0] * 4
        if not given.keys() & {"x", "y"} and (start := re.match(rf"\s*[Mm]{_NUMBER * 2}", d.value)):
            place = (place[0] + float(start[1]), place[1] + float(start[2]))
        yield math.dist(ends[:2], ends[2:]), place
    else:
        yield 0, place


def progression(item: s.Property | None) -> tuple[s.Expr, s.Expr]:
    """`step * index() + offset`, in any order, as its step and its offset.

    Anything else counts as nothing.
    """
    zero = b.number(0)
    value = item.value if item and not item.encoded else zero
    if b.constant(value) is not None or isinstance(value, s.Number):
        return zero, value
    if isinstance(value, s.Binary) and value.operator in ("+", "-"):
        signed = (lambda term: term) if value.operator == "+" else (lambda term: b.minus(0, term))
        if step := _step(value.right):
            return signed(step), value.left
        if step := _step(value.left):
            return step, signed(value.right)
    return _step(value) or zero, zero


def _step(value: s.Expr) -> s.Expr | None:
    index = b.call("index")
    if isinstance(value, s.Binary) and value.operator == "*" and index in (value.left, value.right):
        return value.left if value.right == index else value.right
    return b.number(1) if value == index else None
