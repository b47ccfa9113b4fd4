"""The chart's title, subtitle and caption, and the titles of frames."""

from collections.abc import Sequence

from transpile.core.text import text_width
from transpile.ir.build import call, lift, text_of
from transpile.ir.expr import Expr
from transpile.ir.nodes import Axis, Node, TextStyle
from transpile.ir.view import FontDef
from transpile.lower.layout.binding import copy_value
from transpile.lower.layout.copies import once_per_copy
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.scope import Plot, Scope
from transpile.lower.text_forms import to_text

EDGE = 16


class Headings:
    """`above` and `below` are the pixels that they take from the top and bottom of the picture."""

    def __init__(self, scope: Scope) -> None:
        self.nodes: list[Node] = []
        self.above = self.below = 0.0
        width, height = scope.context.size
        for name, default in scope.context.look.headings.items():
            with scope.context.report.recover():
                if (heading := getattr(scope.context.view, name)) is None:
                    continue
                text, style = copy_value(heading.text, scope), heading.font.over(default)
                if name == "caption":
                    y, self.below = height - 8, style.size + 10
                else:
                    baseline = (self.above or 7) + 3 + style.size
                    y, self.above = lift(baseline), baseline + 4
                align = heading.align or ("left" if name == "caption" else "center")
                x = {"left": lift(EDGE), "center": width / 2, "right": width - EDGE}[align]
                x, y = x + heading.dx, y + heading.dy
                text = _fitted(text, width - 2 * EDGE, style, scope)
                self.nodes.append(
                    words.guide_text(
                        name, "title", text, (x, y), style, align=align, baseline="alphabetic"
                    )
                )


def _fitted(text: Expr, room: Expr, style: TextStyle, scope: Scope) -> Expr:
    """Cuts a heading to the room there is, unless it is plainly short enough."""
    letter = round(text_width(1, style.size, "bold" if style.bold else "heading"), 2)
    if (known := text_of(text)) is not None and len(known) * letter < 0.6 * scope.program.estimate(
        room
    ):
        return text
    return call("shorten", text, call("floor", room / letter))


def frame_title(shapes: Shapes, plot: Plot, axes: Sequence[Axis], font: FontDef) -> Node:
    scope = shapes.scope
    style = font.over(scope.context.look.frame_title)
    text = to_text(shapes.value("title"), shapes.channels["title"].field)
    top = next((axis for axis in axes if axis.side == "top"), None)
    lifted = 8 + (0 if top is None else top.title_offset + 8 if top.title else 18)
    angles = plot.scales.get("angle")
    if plot.polar and angles and not angles.guide.hidden and not angles.definition.stack:
        lifted += 18
    y = lift(-lifted) + (plot.height / 2 - plot.radii[1] if plot.radii else 0)
    text = _fitted(text, plot.width + (scope.cells.gap if scope.cells else 0), style, scope)
    mark = words.guide_text(
        "frame_title", "axis", text, (plot.width / 2, y), style, baseline="alphabetic"
    )
    return once_per_copy(scope, mark)[0]
