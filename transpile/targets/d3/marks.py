"""Marks as data joins. Paint that all of a mark's shapes share goes on their parent."""

from transpile.ir import marks as m
from transpile.ir.build import call, difference, lift
from transpile.ir.expr import ONE, ZERO, Expr, Scaled
from transpile.ir.nodes import IDENTITY, Transform
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator, all_of
from transpile.targets.d3.guides import legend_part, text_helper, unusual
from transpile.targets.d3.interaction import (
    by_nearest_row,
    is_restyled,
    responds,
    with_picks,
    with_tooltip,
)
from transpile.targets.d3.module import Module
from transpile.targets.d3.places import (
    Attributes,
    Place,
    classes,
    joined,
    new_group,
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
    if (calls := legend_part(mark, place, translate)) is not None:
        module.body.extend(calls)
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
    module, everything = translate.module, {**transform, **own, **paint}
    in_group = responds(module, mark)
    if mark.table:
        shared, varying = _split({**transform, **paint}, module)
        parent = with_attributes(_group(mark, place.selection, translate, bool(shared)), shared)
        elements = joined(parent, shape.tag, place.rows(module, mark.table, test))
        elements = _decorated(elements, {**own, **varying}, module)
    elif in_group:
        elements = _group(mark, place.where(test), translate).call("append", shape.tag)
        elements = _decorated(elements, everything, module)
    elif shape.text and mark.paint.blend == "normal" and not js.mentions(js.record(everything)):
        text = js.of_row(
            shape.text if mark.role == "title" else module.brief(shape.text, mark.name)
        )
        attributes = {**transform, **own, **style}
        if upright := _before_turning(mark, translate):
            unplaced = {name: value for name, value in own.items() if name not in upright}
            helper, attributes = "addSideText", {**upright, **unplaced, **style}
        label = module.helper(helper)(
            place.where(test), text, js.record({**_class(mark), **attributes})
        )
        return _in_lines(label, mark, translate)
    else:
        elements = place.where(test).call("append", shape.tag)
        elements = _decorated(elements, _class(mark) | everything, module)
    if shape.text:
        elements = elements.call("text", js.of_row(shape.text))
    return _in_lines(with_tooltip(elements, mark, translate), mark, translate)


def _class(mark: m.Mark) -> Attributes:
    return {"class": js.lift(classes(mark.tags))} if mark.tags else {}


def _group(mark: m.Mark, parent: Js, translate: Translator, needed: bool = True) -> Js:
    """It has the mark's classes, and what makes its shapes answer the pointer."""
    tags = mark.tags or ((mark.role,) if mark.role in ("axis", "grid") else ())
    if not (tags or needed or responds(translate.module, mark)):
        return parent
    return with_picks(new_group(parent, tags, IDENTITY, translate), mark, translate)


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


def _decorated(elements: Js, attributes: Attributes, module: Module, taken: str = "d") -> Js:
    """A shape generator is a function of the datum already."""
    outline = attributes.get("d")
    if isinstance(outline, js.Call) and outline.args == (ROW,):
        attributes = {**attributes, "d": outline.callee}
    for name, value in attributes.items():
        if is_restyled(module, value):
            elements = elements.call(
                "call", module.helper("liveAttr"), name, js.Arrow(taken, value)
            )
        else:
            elements = with_attributes(elements, {name: value}, taken)
    return elements


def _series(mark: m.Series, table: str, place: Place, translate: Translator) -> Js:
    module, generator = translate.module, series_generator(mark, translate)
    rows = place.rows(module, table, None)
    paint = {**transform_attribute(translate, mark.transform), **_paint(mark, translate)}
    shared, varying = _split(paint, module)
    own = {**varying, **_uninherited(mark, place, translate)}
    placed = all_of(translate.presence(parts_of(mark.transform)))
    if not (mark.series or varying or responds(module, mark) or placed):
        path = place.selection.call("append", "path")
        return with_attributes(path, {**_class(mark), **shared, **own, "d": generator(rows)})
    series = module.helper("groupBy")(rows, key_names(mark.series))
    if placed:
        series = series.call("filter", js.Arrow("[d]", placed))
    parent = by_nearest_row(_group(mark, place.selection, translate), mark, place, translate)
    paths = joined(with_attributes(parent, shared), "path", series)
    return with_tooltip(_decorated(paths, {"d": generator, **own}, module, "[d]"), mark, translate)


def _split(attributes: Attributes, module: Module) -> tuple[Attributes, Attributes]:
    """Those that are the same for all rows, and the others."""
    varying = {
        name: value
        for name, value in attributes.items()
        if js.mentions(value) or is_restyled(module, value)
    }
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
