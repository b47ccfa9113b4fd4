"""Marks that draw a shape or a text just as it was."""

from dataclasses import replace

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
    return outlined(node)


def outlined(shape: Shape, **instead: build.Value) -> s.Block:
    paint = painting(shape.paint, **instead)
    if [piece.symbol for piece in pieces_of([shape])] != ["circle"]:
        return build.block("path", build.setting("d", shape.path()), *paint)
    x, y = (round(place, 2) for place in shape.box.centre)
    place = [build.setting(name, value) for name, value in (("x", x), ("y", y)) if value]
    return build.block("circle", *place, build.setting("r", round(shape.box.width / 2, 2)), *paint)


def painting(paint: Paint, **instead: build.Value) -> list[s.Property]:
    """`instead` has what stands for its `fill`, `stroke` or `stroke_width`."""
    given = {"fill": paint.fill, "stroke": paint.stroke, **instead}
    width = given.get("stroke_width", paint.stroke_width)
    if not paint.stroke:
        return [build.setting("fill", given["fill"]), *finish(paint)]
    colours = build.settings(fill=given["fill"], stroke=given["stroke"])
    widths = build.settings(stroke_width=width) * (build.constant(width) != 1)
    return [*colours, *widths, *finish(replace(paint, stroke_width=1))]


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
