"""The chart's title, subtitle and caption, and the titles of frames."""

from collections.abc import Iterator, Sequence

from transpile.core.text import text_width
from transpile.ir.build import call, lift, text_of
from transpile.ir.expr import ZERO, Blank, Const, Expr
from transpile.ir.look import ON_WHITE
from transpile.ir.marks import Text, may_break
from transpile.ir.nodes import Axis, Node, TextStyle
from transpile.ir.view import FontDef, Heading, View
from transpile.lower.layout.binding import copy_value
from transpile.lower.layout.copies import once_per_copy
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.margins import EDGE
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.scope import Plot, Scope
from transpile.lower.text_forms import to_text


class Headings:
    """`taken` are their pixels at the top and the bottom, and `least` those if no line wraps."""

    def __init__(self, scope: Scope) -> None:
        self.nodes: list[Text] = []
        self._over_plot: dict[int, Expr] = {}
        self.taken: dict[str, Expr] = {"top": ZERO, "bottom": ZERO}
        self.least = {"top": 0.0, "bottom": 0.0}
        (width, height), view = scope.context.size, scope.context.view
        for name, default in scope.context.look.headings.items():
            with scope.context.report.recover():
                if (heading := getattr(view, name)) is None:
                    continue
                style, side = heading.font.over(default), "bottom" if name == "caption" else "top"
                align = heading.align or ("left" if name == "caption" else "center")
                # A margin that is given was measured for one line, so that gets all the room.
                tight = view.page.margins[0 if side == "top" else 2] is not None
                room = width - (EDGE * (align != "center") if tight else 2 * EDGE)
                text = _in_lines(name, heading, room, style, scope)
                line = style.size + (10 if side == "bottom" else 7 if self.least[side] else 14)
                line += heading.gap
                self.least[side] += line
                taken = self.taken[side] + words.further_lines(text, style) + line
                self.taken[side] = scope.program.value(f"{name}_room", taken)
                x = {"left": lift(EDGE), "center": width / 2, "right": width - EDGE}[align]
                y = height - 8 if side == "bottom" else self.taken[side] - (4 + heading.gap)
                if heading.over_plot:
                    self._over_plot[len(self.nodes)] = words.em(style) * call("text_width", text)
                place = x + heading.dx, y + heading.dy
                self.nodes.append(
                    words.guide_text(
                        name, "title", text, place, style, align=align, baseline="alphabetic"
                    )
                )

    def placed(self, scope: Scope) -> Iterator[Node]:
        """Those that are aligned with the plot follow it as far as the picture allows."""
        outer, width = scope.context.margins.outer, scope.context.size[0]
        for place, mark in enumerate(self.nodes):
            if (length := self._over_plot.get(place)) is None:
                yield mark
                continue
            share = {"left": 0, "center": 0.5, "right": 1}[mark.align]
            move = (1 - share) * (outer["left"] - EDGE) - share * (outer["right"] - EDGE)
            spare = call("max", width - 2 * EDGE - length, 0)
            move = call("min", call("max", move, -share * spare), (1 - share) * spare)
            yield mark.replace(x=mark.x + move)


def is_carried(heading: Heading) -> bool:
    """Whether its words matter to the layout only in that they may have to wrap."""
    text = heading.text
    return (
        type(text) is Const and text.type == "text" and not (heading.over_plot or may_break(text))
    )


def carried_words(view: View) -> dict[str, str]:
    headings = ((name, getattr(view, name)) for name in ON_WHITE.headings)
    return {name: one.text.value for name, one in headings if one and is_carried(one)}


def _in_lines(name: str, heading: Heading, room: Expr, style: TextStyle, scope: Scope) -> Expr:
    if not is_carried(heading):
        return words.wrapped(name, copy_value(heading.text, scope), room, style, scope)
    ems = scope.context.safe_widths[name] = words.safe_width(room, style, scope)
    fits, blank = text_width(text_of(heading.text) or "") < ems, Blank(value=name)
    return blank if fits else words.wrapping(name, blank, room, style, scope)


def frame_title(shapes: Shapes, plot: Plot, axes: Sequence[Axis], font: FontDef) -> Node:
    scope, inside = shapes.scope, plot.inside
    assert inside is not None
    style = font.over(scope.context.look.frame_title)
    text = to_text(shapes.value("title"), shapes.channels["title"].field)
    top = next((axis for axis in axes if axis.side == "top"), None)
    lifted = 8 + (ZERO if top is None else top.title_offset + (8 if top.title else 0))
    angles = plot.scales.get("angle")
    if plot.polar and angles and not angles.guide.hidden and not angles.definition.stack:
        lifted += 18
    y = -lifted + (plot.height / 2 - plot.radii[1] if plot.radii else 0)
    room = plot.width + (max(scope.cells.gap - 6, 0) if scope.cells else 0)
    text = words.wrapped("frame_title", text, room, style, scope)
    further = words.over_copies("max", "title_depth", words.further_lines(text, style), scope)
    line = style.size + 10
    scope.context.margins.ask("top", lifted + further + line, inside.room["top"], line + 8)
    mark = words.guide_text(
        "frame_title", "axis", text, (plot.width / 2, y), style, baseline="alphabetic"
    )
    return once_per_copy(scope, mark)[0]
