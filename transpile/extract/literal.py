"""Marks that draw a shape or a text just as it was."""

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Drawing, Paint, Shape, Text
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.layers import keyword
from transpile.extract.vector.look import page_settings
from transpile.spec import build
from transpile.spec import tree as s


def page(drawing: Drawing) -> list[s.Property]:
    """The settings of a chart whose positions are the pixels of the picture."""
    whole = Bounds(0, 0, round(drawing.width), round(drawing.height))
    found = page_settings(drawing, whole, drawing.texts)
    return [build.setting("margin", 0) if item.name == "margin" else item for item in found]


def mark(node: Shape | Text) -> s.Block:
    if isinstance(node, Text):
        place = build.settings(x=round(node.at[0], 1), y=round(node.at[1], 1), text=node.text)
        return build.block("text", *place, *lettering(node))
    return outlined(node, node.paint.fill, node.paint.stroke)


def outlined(shape: Shape, fill: build.Value, stroke: build.Value) -> s.Block:
    paint = [*build.settings(fill=fill), *build.settings(stroke=stroke) * bool(shape.paint.stroke)]
    paint += finish(shape.paint)
    if [piece.symbol for piece in pieces_of([shape])] != ["circle"]:
        return build.block("path", build.setting("d", shape.path()), *paint)
    x, y = (round(place, 2) for place in shape.box.centre)
    place = [build.setting(name, value) for name, value in (("x", x), ("y", y)) if value]
    return build.block("circle", *place, build.setting("r", round(shape.box.width / 2, 2)), *paint)


def finish(paint: Paint) -> list[s.Property]:
    """All but the colours."""
    given: dict[str, build.Value] = {"fill_opacity": paint.fill_opacity}
    if paint.stroke:
        given |= {"stroke_opacity": paint.stroke_opacity, "stroke_width": paint.stroke_width}
        given |= {"dash": paint.dash or 1, "cap": paint.cap == "butt" or build.name(paint.cap)}
    return [build.setting(name, value) for name, value in given.items() if value != 1]


def lettering(text: Text) -> list[s.Property]:
    found = [
        keyword("baseline", "alphabetic"),
        *build.settings(font_size=text.size, fill=text.fill),
    ]
    found += [keyword("align", text.align)] * (text.align != "center")
    found += [keyword("font_weight", "bold")] * text.bold
    found += [keyword("font_style", "italic")] * text.italic
    return found + [build.setting("rotate", text.angle)] * bool(text.angle)
