"""Marks as data joins. Paint that all of a mark's shapes share goes on their parent."""

from transpile.ir import marks as m
from transpile.ir.build import call, difference, lift
from transpile.ir.expr import ONE, ZERO, Const, Expr, Scaled
from transpile.ir.nodes import Transform
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator, all_of
from transpile.targets.d3.guides import legend_part, text_helper, unusual
from transpile.targets.d3.module import Module
from transpile.targets.d3.selections import (
    Attributes,
    Place,
    joined,
    not_flattened,
    parts_of,
    scales,
    transform_attribute,
    with_attributes,
)
from transpile.targets.d3.shapes import Shape, is_stroked, series_generator, shape_of
from transpile.targets.d3.syntax import ROW, Js
from transpile.targets.d3.tables import key_names


def draw_mark(module: Module, mark: m.Mark, place: Place) -> None:
    translate = Translator(module, mark.table or place.table)
    if part := legend_part(mark, place, translate):
        module.body.append(part)
    elif not isinstance(mark, m.Series):
        module.body.append(_shapes(mark, shape_of(mark, translate), place, translate))
    elif mark.table:  # A line through the one row of its copy paints nothing.
        module.body.append(_series(mark, mark.table, place, translate))


def _shapes(mark: m.Mark, shape: Shape, place: Place, translate: Translator) -> Js:
    present = translate.presence((*shape.needs, *parts_of(mark.transform)))
    present += not_flattened(translate, mark.transform) if is_stroked(mark) else []
    test = place.untested(mark.table, [*present, *shape.tests])
    transform = transform_attribute(translate, mark.transform, shape.offset)
    own = {**shape.attributes, **_uninherited(mark, place, translate)}
    paint = {**_paint(mark, translate), **shape.inherited}
    helper, style = text_helper(mark, paint, translate)
    if shape.text:
        paint = unusual(paint, translate.module.text_style)
    everything = {**transform, **own, **paint}
    if mark.table:
        shared, varying = _split({**transform, **paint})
        parent = place.selection.call("append", "g") if shared else place.selection
        rows = place.rows(translate.module, mark.table, test)
        elements = joined(with_attributes(parent, shared), shape.tag, rows)
        elements = _decorated(elements, {**own, **varying})
    elif shape.text and mark.paint.blend == "normal" and not js.mentions(js.record(everything)):
        module = translate.module
        text = js.of_row(module.brief(shape.text, mark.name))
        attributes = {**transform, **own, **style}
        if upright := _before_turning(mark, translate):
            unplaced = {name: value for name, value in own.items() if name not in upright}
            helper, attributes = "addSideText", {**upright, **unplaced, **style}
        label = module.helper(helper)(place.where(test), text, js.record(attributes))
        return _in_lines(_with_tooltip(label, mark, translate), mark, translate)
    else:
        elements = _decorated(place.where(test).call("append", shape.tag), everything)
    if shape.text:
        elements = elements.call("text", js.of_row(shape.text))
    return _in_lines(_with_tooltip(elements, mark, translate), mark, translate)


def _in_lines(elements: Js, mark: m.Mark, translate: Translator) -> Js:
    if not (isinstance(mark, m.Text) and m.may_break(mark.text)):
        return elements
    return elements.call("call", translate.module.helper("breakLines"), mark.rise)


def _before_turning(mark: m.Mark, translate: Translator) -> Attributes | None:
    """Where a text stands that is turned by a right angle about the origin."""
    for turn in (-1, 1):
        if isinstance(mark, m.Text) and mark.transform == Transform(rotate=lift(90 * turn)):
            x, y = mark.y + mark.shift, mark.x
            x, y = (x, difference(ZERO, y)) if turn < 0 else (difference(ZERO, x), y)
            place = {"x": translate.pixels(x), "y": translate.pixels(y)}
            return place | ({"angle": js.lift(90)} if turn > 0 else {})
    return None


def _decorated(elements: Js, attributes: Attributes) -> Js:
    """A shape generator is a function of the datum already."""
    outline = attributes.get("d")
    if isinstance(outline, js.Call) and outline.args == (ROW,):
        attributes = {**attributes, "d": outline.callee}
    return with_attributes(elements, attributes)


def _series(mark: m.Series, table: str, place: Place, translate: Translator) -> Js:
    module, generator = translate.module, series_generator(mark, translate)
    rows = place.rows(module, table, None)
    shared, varying = _split(
        {**transform_attribute(translate, mark.transform), **_paint(mark, translate)}
    )
    own = {**varying, **_uninherited(mark, place, translate)}
    placed = all_of(translate.presence(parts_of(mark.transform)))
    if not (mark.series or varying or mark.tooltip or placed):
        path = place.selection.call("append", "path")
        return with_attributes(path, {**shared, **own, "d": generator(rows)})
    series = module.helper("groupBy")(rows, key_names(mark.series))
    if placed:
        series = series.call("filter", js.Arrow("[d]", placed))
    parent = with_attributes(place.selection.call("append", "g"), shared)
    paths = with_attributes(joined(parent, "path", series), {"d": generator, **own}, "[d]")
    return _with_tooltip(paths, mark, translate, "[d]")


def _split(attributes: Attributes) -> tuple[Attributes, Attributes]:
    """Those that are the same for all rows, and the others."""
    varying = {name: value for name, value in attributes.items() if js.mentions(value)}
    return {name: value for name, value in attributes.items() if name not in varying}, varying


def _paint(mark: m.Mark, translate: Translator) -> Attributes:
    paint = mark.paint
    attributes: Attributes = {}
    if isinstance(mark, m.Image):
        return attributes
    if isinstance(mark, m.Line) and not mark.closed:
        attributes["fill"] = js.lift("none")
    elif not isinstance(mark, m.Rule):
        attributes["fill"] = translate(paint.fill)
        if attributes["fill"] != js.lift("none"):
            attributes |= _amount("fill-opacity", paint.fill_opacity, translate)
    if not is_stroked(mark):
        return attributes
    attributes["stroke"] = translate(paint.stroke)
    attributes |= _amount("stroke-opacity", paint.stroke_opacity, translate)
    width = paint.stroke_width
    if not (isinstance(width, Scaled) or translate.module.certainty.never_negative(width)):
        width = call("max", 0, width)
    attributes |= _amount("stroke-width", width, translate)
    if paint.dash and (dash := translate(paint.dash)) != js.lift([]):
        attributes["stroke-dasharray"] = dash
    if paint.cap != "butt":
        attributes["stroke-linecap"] = js.lift(paint.cap)
    if not isinstance(mark, m.Rect | m.Circle | m.Rule):
        attributes["stroke-linejoin"] = js.lift("round")
    return attributes


def _amount(name: str, value: Expr, translate: Translator) -> Attributes:
    if value == ONE:
        return {}
    return {name: translate(value if translate.is_present(value) else call("coalesce", value, 0))}


def _uninherited(mark: m.Mark, place: Place, translate: Translator) -> Attributes:
    attributes: Attributes = {}
    if isinstance(mark, m.Image):
        attributes |= _amount("opacity", mark.paint.fill_opacity, translate)
    elif is_stroked(mark) and (place.scaled or scales(mark.transform)):
        attributes["vector-effect"] = js.lift("non-scaling-stroke")
    if mark.paint.blend != "normal":
        attributes["mix-blend-mode"] = js.lift(mark.paint.blend)
    return attributes


def tooltip_text(mark: m.Mark, translate: Translator) -> Js | None:
    parts: list[str | Js] = []
    for caption, text in mark.tooltip:
        plain = not caption or isinstance(text, Const) and text.value == caption
        parts += ["\n", "" if plain else f"{caption}: ", translate(text)]
    return js.template(*parts[1:]) if parts else None


def _with_tooltip(elements: Js, mark: m.Mark, translate: Translator, parameters: str = "d") -> Js:
    if (text := tooltip_text(mark, translate)) is None:
        return elements
    return elements.call("append", "title").call("text", js.of_row(text, parameters))
