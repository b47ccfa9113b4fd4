"""Headings and the parts of legends, each as a call to a helper that knows its usual style."""

from transpile.ir import marks as m
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.places import Attributes, Place
from transpile.targets.d3.shapes import ANCHORS, shape_of
from transpile.targets.d3.syntax import Js
from transpile.targets.guides import (
    USUAL_INDENT,
    USUAL_SHIFT,
    entry_text,
    heading_style,
    usual_swatch,
)

_NOTING = ("entry_x", "entry_y", "legend_rest")


def unusual(given: Attributes, usual: Attributes) -> Attributes:
    return {name: value for name, value in given.items() if usual.get(name) != value}


def options(given: Attributes) -> list[Js]:
    """A last argument, if there is anything to say."""
    return [js.record(given)] if given else []


def text_helper(mark: m.Mark, style: Attributes, translate: Translator) -> tuple[str, Attributes]:
    """The helper that adds one text, and what it has to be told of this style."""
    root = translate.module.text_style
    if not (isinstance(mark, m.Text) and (heading := heading_style(mark))):
        return "addText", unusual(style, root)
    font, align = heading
    usual = {
        "fill": translate(font.fill),
        "font-size": js.lift(font.size),
        "font-weight": js.lift("bold" if font.bold else "normal"),
        "text-anchor": js.lift(ANCHORS[align]),
    }
    return f"add{mark.name.capitalize()}", unusual(
        {"font-weight": js.lift("normal")} | style, usual
    )


def legend_part(mark: m.Mark, place: Place, translate: Translator) -> list[Js] | None:
    module = translate.module
    entries = [module.name_of(mark.table)] if mark.table else []
    if swatch := usual_swatch(mark, module.definitions):
        draw = module.helper(f"draw{swatch[0].capitalize()}")
        return [draw(place.selection, *entries, js.of_row(translate(swatch[1])))]
    if not (text := entry_text(mark, module.definitions)):
        return None
    style = {"indent": js.lift(text.indent), "shift": js.lift(text.shift)}
    style |= {"fill": translate(mark.paint.fill), **shape_of(mark, translate).inherited}
    usual = {"indent": js.lift(USUAL_INDENT), "shift": js.lift(USUAL_SHIFT)}
    usual |= {**module.text_style, "text-anchor": js.lift("start")}
    last = [translate(text.plan), *options(unusual(style, usual))]
    if text.rest is None:
        module.noted.add(text.plan)
        label = module.helper("labelEntries", "fit_label", *_NOTING)
        return [label(place.selection, *entries, *last)]
    if text.plan in module.noted:
        return []
    return [module.helper("noteRest", *_NOTING)(place.selection, *last)]
