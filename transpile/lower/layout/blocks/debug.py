"""What `--debug` adds: extents, snap points and the faint operands of composites."""

from transpile.ir.base import Model
from transpile.ir.build import items, lift
from transpile.ir.marks import Circle, Paint, Rect
from transpile.ir.nodes import Node
from transpile.ir.walk import rewrite
from transpile.lower.layout.blocks.extents import Drawn
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.copies import once_per_copy
from transpile.lower.layout.scope import Scope

_COLOR = lift("#e6007e")
_FAINT = 0.15


def extent_box(scope: Scope, drawn: Drawn) -> Drawn:
    if (extent := drawn.extent()) is None:
        return Drawn()
    paint = Paint(stroke=_COLOR, dash=items((3, 2)))
    left, top, right, bottom = extent.sides
    box = Rect(name="extent", role="debug", x=left, y=top, x2=right, y2=bottom, paint=paint)
    return Drawn(nodes=(once_per_copy(scope, box)[0],))


def snap_point(scope: Scope, point: Point) -> Drawn:
    dot = Circle(
        name="snap_point", role="debug", x=point[0], y=point[1], r=lift(3), paint=Paint(fill=_COLOR)
    )
    return Drawn(nodes=(once_per_copy(scope, dot)[0],))


def faint(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
    def fade(part: Model) -> Model:
        if isinstance(part, Paint):
            fill, stroke = _FAINT * part.fill_opacity, _FAINT * part.stroke_opacity
            return part.replace(fill_opacity=fill, stroke_opacity=stroke)
        return part.replace(role="debug") if isinstance(part, Node) else part

    return tuple(rewrite(node, fade) for node in nodes)
