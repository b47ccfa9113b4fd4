"""The SVG element and the geometry of each kind of mark."""

import re
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.ir import marks as m
from transpile.ir.build import call, difference, number_of
from transpile.ir.expr import NO_PAINT, ZERO, Expr, Scaled
from transpile.ir.nodes import Asset, Transform
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator, all_of
from transpile.targets.d3.places import Attributes, nonzero
from transpile.targets.d3.syntax import D3, MATH, ROW, Js, Name

ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_CURVES = {"monotone": "curveMonotone{}", "bump": "curveBump{}", "cardinal": "curveCardinal"}
_LONGEST_INLINE_PATH = 60


@dataclass
class Shape:
    """An instance is drawn if none of `needs` is missing and all `tests` hold.

    `inherited` attributes may go on a parent. `offset` lies within the mark's own transform.
    """

    tag: str
    attributes: Attributes
    needs: tuple[Expr, ...] = ()
    tests: list[Js] = field(default_factory=list)
    inherited: Attributes = field(default_factory=dict)
    offset: Transform = field(default_factory=Transform)
    text: Js | None = None


def shape_of(mark: m.Mark, translate: Translator) -> Shape:
    match mark:
        case m.Rect():
            return _rect(mark, translate)
        case m.Circle():
            attributes = nonzero(translate, cx=mark.x, cy=mark.y, r=mark.r)
            return Shape("circle", attributes, (mark.x, mark.y), _positive(mark.r, translate))
        case m.Arc():
            return _arc(mark, translate)
        case m.Rule():
            attributes = nonzero(translate, x1=mark.x, y1=mark.y, x2=mark.x2, y2=mark.y2)
            return Shape("line", attributes, (mark.x, mark.y, mark.x2, mark.y2))
        case m.Text():
            return _text(mark, translate)
        case m.Path():
            return _path(mark, translate)
        case m.Image():
            return _image(mark, translate)
    raise TypeError(f"cannot draw a {type(mark).__name__}")


def _positive(size: Expr, translate: Translator) -> list[Js]:
    sure = translate.module.certainty.never_negative(size) and translate.is_present(size)
    return [] if sure else [translate(size).op(">", 0)]


def _span(start: Expr, end: Expr, translate: Translator) -> tuple[Expr, Expr]:
    """The lower end and the length."""
    for low, high in ((start, end), (end, start)):
        if translate.module.certainty.never_negative(length := difference(high, low)):
            return low, length
    return call("min", start, end), call("abs", difference(end, start))


def _rect(mark: m.Rect, translate: Translator) -> Shape:
    (x, width), (y, height) = _span(mark.x, mark.x2, translate), _span(mark.y, mark.y2, translate)
    radius = mark.corner_radius
    if mark.corners:
        box = map(translate.pixels, (x, y, width, height))
        outline = translate.module.helper("roundedRect")(*box, translate(radius))
        return Shape("path", {"d": outline}, (mark.x, mark.y, mark.x2, mark.y2))
    if radius != ZERO:
        radius = call("min", _not_below_zero(radius, translate), width / 2, height / 2)
    attributes = nonzero(translate, x=x, y=y, width=width, height=height, rx=radius)
    return Shape("rect", attributes, (mark.x, mark.y, mark.x2, mark.y2, mark.corner_radius))


def _not_below_zero(size: Expr, translate: Translator) -> Expr:
    return size if translate.module.certainty.never_negative(size) else call("max", 0, size)


def _arc(mark: m.Arc, translate: Translator) -> Shape:
    inner, outer = (_not_below_zero(r, translate) for r in (mark.radius, mark.radius2))
    settings = {
        "innerRadius": translate.pixels(inner),
        "outerRadius": translate.pixels(outer),
        "startAngle": _radians(mark.angle, translate),
        "endAngle": _radians(mark.angle2, translate),
    }
    arc = D3.call("arc")
    for name, value in settings.items():
        arc = arc.call(name, js.of_row(value))
    generator = translate.module.local(arc, "arc", f"{mark.name}_arc")
    outline = generator(ROW) if js.mentions(js.record(settings)) else generator()
    # D3 would stroke a sector that has no area.
    pairs = ((mark.angle, mark.angle2), (inner, outer)) if is_stroked(mark) else ()
    tests = [translate(call("ne", a, b)) for a, b in pairs if not number_of(difference(a, b))]
    needs = (mark.x, mark.y, mark.angle, mark.angle2, mark.radius, mark.radius2)
    return Shape("path", {"d": outline}, needs, tests, offset=Transform(x=mark.x, y=mark.y))


def _radians(angle: Expr, translate: Translator) -> Js:
    if number_of(angle) == 360:
        return js.lift(2).op("*", MATH.dot("PI"))
    return js.lift(0) if angle == ZERO else translate.module.helper("radians")(translate(angle))


def is_stroked(mark: m.Mark) -> bool:
    return mark.paint.stroke != NO_PAINT and mark.paint.stroke_width != ZERO


def font_family(fonts: tuple[str, ...]) -> str:
    return ", ".join(map(_font_name, fonts))


def _font_name(family: str) -> str:
    if re.fullmatch(r"[A-Za-z][\w-]*( [A-Za-z][\w-]*)*", family):
        return family
    return "'" + re.sub(r"['\\\n]", "", family) + "'"


def _text(mark: m.Text, translate: Translator) -> Shape:
    font: Attributes = {"font-size": translate(mark.font_size)}
    if mark.fonts:
        font["font-family"] = js.lift(font_family(mark.fonts))
    if mark.bold:
        font["font-weight"] = js.lift("bold")
    if mark.italic:
        font["font-style"] = js.lift("italic")
    font["text-anchor"] = js.lift(ANCHORS[mark.align])
    attributes = nonzero(translate, x=mark.x, y=mark.y + mark.shift)
    tests = _positive(mark.font_size, translate)
    return Shape("text", attributes, (mark.x, mark.y), tests, font, text=translate(mark.text))


def _path(mark: m.Path, translate: Translator) -> Shape:
    outlines = [_outline(outline, translate) for outline in mark.outlines]
    place = number_of(mark.choice)
    if place is not None:
        data = outlines[int(place)] if 0 <= place < len(outlines) else js.lift(None)
        if isinstance(data, js.Literal) and len(str(data.value)) > _LONGEST_INLINE_PATH:
            data = translate.module.constant(data, f"{mark.name}_outline")
    else:
        choices = js.lift(outlines)
        if all(isinstance(outline, js.Literal) for outline in outlines):
            choices = translate.module.constant(choices, f"{mark.name}_outlines")
        whole = mark.choice if isinstance(mark.choice, Scaled) else call("floor", mark.choice)
        data = choices.at(translate(whole))
    numbers = (n for outline in mark.outlines for s in outline.segments for n in s.numbers)
    return Shape("path", {"d": data}, tuple(numbers))


def _outline(outline: m.Outline, translate: Translator) -> Js:
    parts: list[str | Js] = [""]
    for segment in outline.segments:
        parts.append(segment.command)
        for place, number in enumerate(segment.numbers):
            parts += [", "[place % 2 == 0] if place else "", _coordinate(number, translate)]
    return js.template(*parts)


def _coordinate(number: Expr, translate: Translator) -> Js:
    if (known := number_of(number)) is None:
        return translate.pixels(number)
    return js.lift(float(f"{round(known, 9):.6g}") + 0.0)


def _image(mark: m.Image, translate: Translator) -> Shape:
    module = translate.module
    asset = module.find(mark.asset, Asset)
    url = module.constant(js.lift(asset.url), f"{asset.name}_url")
    symbol = module.helper("defineImage")(Name("svg"), url, asset.width, asset.height)
    width, height = difference(mark.x2, mark.x), difference(mark.y2, mark.y)
    attributes: Attributes = {"href": module.local(symbol, f"{asset.name}_image")}
    attributes |= nonzero(translate, x=mark.x, y=mark.y)
    attributes |= {"width": translate(width), "height": translate(height)}
    if mark.tint:
        tint = module.local(module.helper("tintFilters")(Name("svg")), "tinted")
        attributes["filter"] = tint(translate(mark.tint))
    tests = [*_positive(width, translate), *_positive(height, translate)]
    return Shape("use", attributes, (mark.x, mark.y), tests)


def series_generator(mark: m.Series, translate: Translator) -> Js:
    """A d3.line or d3.area."""
    module = translate.module
    channels = {"x": mark.x, "y": mark.y}
    if isinstance(mark, m.Area):
        channels = {}
        for name, edge, base in (("x", mark.x, mark.x2), ("y", mark.y, mark.y2)):
            channels |= {name: edge} if edge == base else {f"{name}0": base, f"{name}1": edge}
    kind = "area" if isinstance(mark, m.Area) else "line"
    generator = D3.call(kind)
    present = all_of(translate.presence(channels.values()))
    if is_stroked(mark) and kind == "area":
        test = js.callback(present or js.lift(True))
        generator = generator.call("defined", module.helper("withNeighbor")(test))
    elif present:
        generator = generator.call("defined", js.callback(present))
    for name, value in channels.items():
        generator = generator.call(name, js.of_row(translate(value)))
    if curve := curve_of(mark, translate):
        generator = generator.call("curve", curve)
    return module.local(generator, kind, f"{mark.name}_{kind}")


def curve_of(mark: m.Series, translate: Translator) -> Js | None:
    if mark.closed:
        return D3.dot("curveCardinalClosed" if mark.curve == "cardinal" else "curveLinearClosed")
    if mark.curve in m.STEP_SHARES:
        steps = D3.dot("curve" + mark.curve.title().replace("_", ""))
        return translate.module.helper("alongY")(steps) if mark.along == "y" else steps
    return D3.dot(_CURVES[mark.curve].format(mark.along.upper())) if mark.curve in _CURVES else None
