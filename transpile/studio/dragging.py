"""Turns a drag on the picture into the properties of a frame or a group, in their units."""

from typing import Annotated

from pydantic import BaseModel, Field

from transpile.edit import Target
from transpile.edit.addresses import put
from transpile.edit.values import with_item
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.studio.blocks import Changed
from transpile.studio.workspace import refusal

Finite = Annotated[float, Field(allow_inf_nan=False)]
Length = Annotated[Finite, Field(gt=0)]


class Drag(BaseModel):
    """In the frame's own pixels: its size before, and how far its corner and its size changed."""

    size: tuple[Length, Length]
    move: tuple[Finite, Finite] = (0, 0)
    grow: tuple[Finite, Finite] = (0, 0)
    angles: tuple[Finite, Finite] | None = None
    radii: tuple[Finite, Finite] | None = None


def dragged(spec: s.Spec, frame: Target, drag: Drag) -> Changed:
    if frame.kind not in ("frame", "chart", "group"):
        raise refusal("only frames and groups can be dragged")
    along = _moved if frame.kind == "group" else _along
    values = along(frame, 0, drag) | along(frame, 1, drag)
    if drag.angles:
        values["angle_range"] = b.lift([round(angle, 1) for angle in drag.angles])
    if drag.radii:
        values["radius_range"] = _radii(frame, drag.radii, min(drag.size) / 2)
    node = frame.node
    for name, value in values.items():
        span = frame.properties.get(name, node).span
        node = with_item(node, s.Property(name, value, span=span))
    return put(spec, frame.route, node), frame.route


def _radii(frame: Target, radii: tuple[float, float], rim: float) -> s.Expr:
    old = getattr(frame.properties.get("radius_range"), "value", None)
    if isinstance(old, s.ListOf) and all(_share(end) is None for end in old.items):
        return b.lift([round(radius) for radius in radii])
    return b.lift([b.percent(round(100 * radius / rim, 1)) for radius in radii])


def _moved(group: Target, axis: int, drag: Drag) -> dict[str, s.Expr]:
    """A group that the data or a layout places keeps that place, and is nudged from it."""
    if not round(move := drag.move[axis]):
        return {}
    place = group.properties.get("xy"[axis])
    name = place.name if place and not place.encoded else ("dx", "dy")[axis]
    old = group.properties.get(name)
    if old and old.encoded:
        raise refusal(f"`{name}` follows the data, so it cannot be dragged")
    return {name: _shifted(old.value if old else b.number(0), move, None)}


def _along(frame: Target, axis: int, drag: Drag) -> dict[str, s.Expr]:
    names = "xy"[axis], ("width", "height")[axis]
    size, move, grow = drag.size[axis], drag.move[axis], drag.grow[axis]
    if not (move or grow):
        return {}
    written = [frame.properties.get(name) for name in names]
    if encoded := [item.name for item in written if item and item.encoded]:
        raise refusal(f"`{encoded[0]}` follows the data, so it cannot be dragged")
    start, length = (item.value if item else None for item in written)
    whole = _whole(start, length, size)
    values = {}
    if move:
        values[names[0]] = _shifted(start or b.number(0, percent=bool(whole)), move, whole)
    if length is None:  # Left unset, it would go on reaching to the parent's edge.
        length = b.percent(100 * size / whole) if whole else b.number(round(size))
    elif not grow:
        return values
    return values | {names[1]: _shifted(length, grow, whole)}


def _share(value: s.Expr | None) -> float | None:
    return value.value / 100 if isinstance(value, s.Number) and value.percent else None


def _whole(start: s.Expr | None, length: s.Expr | None, size: float) -> float | None:
    """The length of the parent's box, where the frame's own gives it away."""
    if length is not None:
        return size / share if (share := _share(length)) else None
    if (share := _share(start)) is not None:
        return size / (1 - share) if share < 1 else None
    offset = b.constant(start or 0)
    return None if offset is None else size + offset


def _shifted(value: s.Expr, pixels: float, whole: float | None) -> s.Expr:
    if whole and (share := _share(value)) is not None:
        return b.percent(round(100 * (share + pixels / whole), 1))
    match value:
        case s.Binary("+" | "-" as sign, rest, s.Number(offset, False)):
            return b.plus(rest, (offset if sign == "+" else -offset) + round(pixels))
    return b.plus(value, round(pixels))
