"""Hands a layer's position encodings on to its marks, for targets that have encodings too."""

from transpile.ir import marks as m
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.walk import found
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.pending import Outer


def spanning(shapes: Shapes, name: str, start: Expr, end: Expr) -> tuple[Expr, Expr]:
    """Notes ends that are not those of the encodings themselves."""
    shapes.laid_out[name].update(start=start, end=end)
    return start, end


def with_positions(shapes: Shapes, mark: m.Mark) -> m.Mark:
    names = ("angle",) if isinstance(mark, m.Arc) else ("x", "y")
    own = (
        _position(shapes, name, mark) for name in names if shapes.mark.avoid not in (name, "true")
    )
    return mark.replace(positions=(*filter(None, own), *shapes.scope.positions))


def handed_down(shapes: Shapes) -> tuple[m.Position, ...]:
    """Those of a container that the rows of every mark in it can read."""
    keys, own = set(shapes.scope.keys), filter(None, (_position(shapes, name) for name in "xy"))
    readable = (p for p in own if not found(Outer, p) and keys.issuperset(found(Column, p)))
    return *readable, *shapes.scope.positions


def _position(shapes: Shapes, name: str, mark: m.Mark | None = None) -> m.Position | None:
    last = f"{name}2" if f"{name}2" in shapes else name
    if not (shapes.encoded(name) and shapes.encoded(last)):
        return None
    group, noted = shapes.group(name), shapes.laid_out
    start = noted[name].get("start", group.apply(shapes.value(name)))
    end = noted[last].get("end", group.apply(shapes.value(last)))
    if isinstance(mark, m.Area) and "start" in noted[name]:  # Its top comes before its base.
        start, end = end, start
    band = group.fact("bandwidth") if group.type == "band" else ZERO if group.discrete else None
    sized = {"x": "width", "y": "height"}.get(name, "") in shapes
    fields = {"band": band, "fills": isinstance(mark, m.Rect | m.Arc) and not sized, **noted[name]}
    return m.Position.from_fields({**fields, "channel": name, "start": start, "end": end})
