"""Basic containers: one element each, as a mark."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from transpile.core.diagnostics import error, suggest
from transpile.frontends.gdsl import markup
from transpile.frontends.gdsl.attributes import SCALES, Attributes
from transpile.frontends.gdsl.expressions import as_size
from transpile.frontends.gdsl.markup import Box, Outline, Unreadable
from transpile.frontends.gdsl.model import Origin, Unit
from transpile.frontends.gdsl.place import Place
from transpile.frontends.gdsl.placing import Piece, Step, merged, move, read_transform, turn
from transpile.frontends.terms import literal
from transpile.spec import build as b
from transpile.spec import tree as s

_TOP_LEFT = b.setting("anchor", b.name("top_left"))
_NONE = s.Nothing()


@dataclass(frozen=True)
class _Shape:
    """A mark's geometry. `box` is what it covers, from `position`: x, y, width and height.

    `nominal` is that box in the element's own coordinates, without any data.
    """

    kind: str
    settings: tuple[s.Property, ...]
    position: Step = Step()
    box: tuple[b.Value, ...] = ()
    nominal: Box = Box(0, 0, 0, 0)


def pivot_steps(origin: Origin) -> tuple[Step, Step]:
    return move(-origin.x, -origin.y), turn(-origin.rotate)


def scaling(attributes: Attributes, *, from_source: bool = False) -> Step:
    """A PATH may be scaled in its `source`, takes a constant 0 for 1, and keeps its stroke."""
    factors = []
    for name in SCALES:
        fixed = literal((attributes.constant(name, 1) or 1) if from_source else 1)
        factor = as_size(attributes.computed(name, fixed) or fixed)
        factors.append(b.number(1) if from_source and b.constant(factor) == 0 else factor)
    return Step(scale=factors[0], scale_x=factors[1], scale_y=factors[2], strokes=not from_source)


def outline_of(unit: Unit, place: Place, shift: tuple[float, float] = (0, 0)) -> Outline:
    source = unit.source
    listed = (part.type + " ".join(map(repr, part.values)) for part in source.path_data)
    text = " ".join(listed) or source.path_d or str((source.model_extra or {}).get("d", ""))
    try:
        return markup.read_outline(text, shift)
    except Unreadable:
        at = place.at("source", "path_data" if source.path_data else "path_d")
        message = 'a PATH needs an outline like "M0,0 L10,0 L5,-8 Z"'
        raise error("path", message, at.span) from None


def convert_element(unit: Unit, place: Place) -> Piece | None:
    """None for an element that draws nothing."""
    kind, attributes = unit.source.type.strip().upper(), Attributes(unit, place)
    if kind not in _SHAPES:
        hint = suggest(kind, _SHAPES)
        place.at("source", "type").warn(f"an element of type `{kind}` draws nothing{hint}")
        return None
    if attributes.text("display") == "none" or attributes.text("visibility") == "hidden":
        return None
    origin = unit.origin_point
    steps = [*_own_transform(attributes), *pivot_steps(origin)[: 1 if kind == "PATH" else 2]]
    if (shape := _SHAPES[kind](unit, attributes)) is None:
        return None
    if kind == "PATH":
        shape, steps = _about_pivot(shape, steps, unit, place)
    piece = _pictured(shape, attributes) if shape.kind == "image" else _painted(shape, attributes)
    piece = piece.then(shape.position, *steps, scaling(attributes, from_source=kind == "PATH"))
    attributes.finish()
    return piece


def _own_transform(attributes: Attributes) -> list[Step]:
    at = attributes.where("transform")
    if (steps := read_transform(attributes.string("transform"))) is None:
        message = 'cannot read this transform; write one like "translate(5 0) rotate(30)"'
        raise error("document", message, at.span)
    return steps


def _about_pivot(
    shape: _Shape, steps: list[Step], unit: Unit, place: Place
) -> tuple[_Shape, list[Step]]:
    """An outline that is merely moved is rewritten, so that it scales about its own origin."""
    first, *others = merged(steps)
    x, y = b.constant(first.x), b.constant(first.y)
    if others or x is None or y is None or first != move(x, y):
        return shape, steps
    outline = outline_of(unit, place, (x, y))
    return replace(shape, settings=b.settings(d=outline.text), box=outline.box), []


def _path(unit: Unit, attributes: Attributes) -> _Shape:
    outline = outline_of(unit, attributes.place)
    attributes.text("d")
    if attributes.text("fill_rule") == "evenodd" and outline.text.count("M") > 1:
        attributes.where("fill_rule").warn("holes are cut by their winding, not by `evenodd`")
    return _Shape("path", b.settings(d=outline.text), Step(), outline.box, outline.box)


def _rect(unit: Unit, attributes: Attributes) -> _Shape:
    x, y, width, height = map(attributes.number, Box._fields)
    settings = (*b.settings(width=width, height=height), _TOP_LEFT)
    corners = [r for r in map(attributes.number, ("rx", "ry")) if b.constant(r) != 0]
    settings += b.settings(corner_radius=corners[0]) if corners else ()
    nominal = Box(*map(attributes.constant, Box._fields))
    return _Shape("rect", settings, move(x, y), (0, 0, width, height), nominal)


def _circle(unit: Unit, attributes: Attributes) -> _Shape:
    x, y, r = map(attributes.number, ("cx", "cy", "r"))
    left, top, size = map(attributes.constant, ("cx", "cy", "r"))
    box = (b.minus(0, r), b.minus(0, r), b.times(2, r), b.times(2, r))
    nominal = Box(left - size, top - size, 2 * size, 2 * size)
    return _Shape("circle", b.settings(r=r), move(x, y), box, nominal)


def _text(unit: Unit, attributes: Attributes) -> _Shape:
    x, y = (b.plus(attributes.number(axis), attributes.number(f"d{axis}")) for axis in "xy")
    if family := attributes.text("font_family").strip():
        attributes.place.conversion.fonts.append(family)
    words = b.setting("text", attributes.string("text_content"))
    return _Shape("text", (words, *attributes.text_style()), move(x, y))


def _image(unit: Unit, attributes: Attributes) -> _Shape:
    url = unit.source.url or attributes.text("href") or attributes.text("xlink:href")
    source = attributes.computed("url", literal(url))
    at = attributes.place.at("source", "url")
    if not (url or source):
        raise error("document", "an IMAGE needs a `url`", at.span)
    sizes = attributes.numbers(width=0, height=0)
    file = b.located(b.setting("src", source.expr if source else url), at.span)
    return _Shape("image", (*sizes, _TOP_LEFT, file), move(*map(attributes.number, "xy")))


def _svg(unit: Unit, attributes: Attributes) -> _Shape | None:
    at = attributes.place.at("source", "code")
    names = ("stroke", "stroke_width") + (() if attributes.is_computed("fill") else ("fill",))
    inherited = {name.replace("_", "-"): text for name in names if (text := attributes.text(name))}
    try:
        drawing = at.conversion.definitions.drawing(unit.source.code, inherited)
    except Unreadable:
        raise error("document", "`code` is not well-formed SVG", at.span) from None
    if drawing is None:
        at.warn("this markup draws nothing")
        return None
    url, box = drawing
    settings = (*b.settings(width=box.width, height=box.height), _TOP_LEFT)
    if tint := attributes.computed("fill", literal(attributes.text("fill", "black"))):
        settings += b.settings(tint=tint.expr)
    file = b.located(b.setting("src", url), at.span)
    return _Shape("image", (*settings, file), move(box.x, box.y))


_SHAPES: dict[str, Callable[[Unit, Attributes], _Shape | None]] = {
    "PATH": _path,
    "RECT": _rect,
    "CIRCLE": _circle,
    "TEXT": _text,
    "IMAGE": _image,
    "SVG": _svg,
}


def _pictured(shape: _Shape, attributes: Attributes) -> Piece:
    attributes.place.conversion.outlines.append(_NONE)
    return Piece(b.block("image", *attributes.compositing(), *shape.settings), stroked=True)


def _color(attributes: Attributes, name: str, default: str, box: bool) -> tuple[s.Expr, str | None]:
    """A colour; or, if the paint may fill a `box`, the id of a pattern or a gradient."""
    at, definitions = attributes.where(name), attributes.place.conversion.definitions
    value = attributes.string(name, default)
    if not isinstance(value, s.String):
        return value, None
    if (paint := markup.referenced(value.value)) is None:
        words = {"": _NONE, "none": _NONE, "currentcolor": s.String("black")}
        return b.located(words.get(value.value.strip().lower(), value), at.span), None
    if paint not in definitions.paints():
        hint = suggest(paint, definitions.paints(), listed=0)
        at.warn(f"`defs_string` has no pattern or gradient `{paint}`, so this is grey{hint}")
        return s.String("gray"), None
    if not box:
        at.warn("only the inside of a shape takes a pattern or a gradient; this takes one colour")
    return s.String(definitions.first_color(paint)), paint if box else None


def _painted(shape: _Shape, attributes: Attributes) -> Piece:
    is_text = shape.kind == "text"
    fill, pattern = _color(attributes, "fill", "black" if is_text else "none", not is_text)
    stroke, _ = _color(attributes, "stroke", "none", False)
    attributes.text("fill_rule")
    attributes.place.conversion.outlines.append(fill if stroke == _NONE else stroke)
    outline = [b.setting("stroke", stroke), *attributes.stroke_style()] * (stroke != _NONE)
    faded, effects = attributes.numbers(fill_opacity=1), attributes.compositing()
    if pattern is None:
        paint = (b.setting("fill", fill), *faded, *outline, *effects)
        return Piece(b.block(shape.kind, *shape.settings, *paint), stroked=bool(outline))
    inside = [replace(item, name="opacity") for item in faded]
    inside += [item for item in effects if item.name == "blend"]
    parts = [_filled(shape, pattern, inside, attributes.where("fill"))]
    if outline:
        parts.append(b.block(shape.kind, *shape.settings, b.setting("fill", None), *outline))
    opacity = [item for item in effects if item.name == "opacity"]
    if opacity or outline:
        return Piece(b.block("group", *opacity, *parts), stroked=bool(outline))
    return Piece(parts[0])


def _filled(shape: _Shape, pattern: str, effects: list[s.Property], at: Place) -> s.Block:
    """A picture of the paint, cut to the shape. A plain rectangle needs no cutting."""
    nominal = shape.nominal
    nominal = nominal._replace(
        width=max(nominal.width, 0) or 100, height=max(nominal.height, 0) or 100
    )
    source = b.located(
        b.setting("src", at.conversion.definitions.swatch(pattern, nominal)), at.span
    )
    x, y, width, height = shape.box
    size = (*move(x, y).settings(False), *b.settings(width=width, height=height), _TOP_LEFT)
    picture = b.block("image", *size, *effects, source)
    if shape.kind == "rect" and all(item.name != "corner_radius" for item in shape.settings):
        return picture
    mask = b.block(shape.kind, *shape.settings, b.setting("fill", "black"))
    return b.block("combine", picture, mask, subject=b.name("in"))
