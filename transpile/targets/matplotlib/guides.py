"""Headings and the parts of legends, each as a call to a helper that knows its usual style."""

from transpile.ir import marks as m
from transpile.ir.build import lift
from transpile.ir.expr import Expr
from transpile.ir.look import ON_WHITE
from transpile.ir.nodes import IDENTITY, TextStyle
from transpile.targets.guides import (
    USUAL_INDENT,
    USUAL_SHIFT,
    entry_text,
    heading_style,
    usual_swatch,
)
from transpile.targets.matplotlib.fonts import family
from transpile.targets.matplotlib.marks import MarkWriter
from transpile.targets.python import literal, quote
from transpile.targets.python.code import invoke


def unless(usual: object, given: object, code: object) -> object:
    """Code for a keyword argument, or None if its default will do."""
    return None if given == usual else code


def draw_guide(writer: MarkWriter, canvas: str) -> bool:
    """False if the mark is not one that a helper draws."""
    mark, body, print = writer.mark, writer.body, writer.print
    if swatch := usual_swatch(mark, body.definitions):
        body.add(f"colors = {writer.color(swatch[1])}")
        body.add(invoke(f"draw_{swatch[0]}", canvas, print.rows.name, "colors"))
    elif not isinstance(mark, m.Text):
        return False
    elif text := entry_text(mark, body.definitions):
        style = _font(writer, mark, ON_WHITE.legend_label, "left")
        style["indent"] = unless(USUAL_INDENT, text.indent, literal(text.indent))
        style["shift"] = unless(USUAL_SHIFT, text.shift, literal(text.shift))
        if text.rest is None:
            helper, subject = body.calling("label_entries", "fit_label"), print.rows.name
        else:
            helper = body.calling("note_rest", "entry_x", "entry_y", "legend_rest")
            subject = print(text.rest).text
        body.add(invoke(helper, canvas, subject, print(text.plan), **style))
    elif (heading := heading_style(mark)) and _is_plain(mark):
        place: tuple[Expr, ...] = (mark.x, mark.y, mark.text)
        style = _font(writer, mark, *heading)
        body.add(invoke(f"write_{mark.name}", canvas, *map(print, place), **style))
    else:
        return False
    return True


def _is_plain(mark: m.Text) -> bool:
    upright = mark.transform == IDENTITY and mark.baseline == "alphabetic"
    return upright and mark.table is None and mark.paint == m.Paint(fill=mark.paint.fill)


def _font(writer: MarkWriter, mark: m.Text, usual: TextStyle, align: str) -> dict[str, object]:
    return {
        "size": unless(lift(usual.size), mark.font_size, writer.print(mark.font_size)),
        "color": unless(usual.fill, mark.paint.fill, writer.color(mark.paint.fill)),
        "ha": unless(align, mark.align, quote(mark.align)),
        "family": family(mark.fonts),
        "weight": unless(usual.bold, mark.bold, '"bold"' if mark.bold else '"normal"'),
        "style": '"italic"' if mark.italic else None,
    }
