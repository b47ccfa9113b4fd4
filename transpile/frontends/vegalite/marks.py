"""Writes each layer as blocks of the language."""

from dataclasses import replace

from transpile.frontends import terms as t
from transpile.frontends.vegalite import ranges, shapes
from transpile.frontends.vegalite.canvas import SIDES, Canvas
from transpile.frontends.vegalite.corners import corner_radii
from transpile.frontends.vegalite.fields import label_of
from transpile.frontends.vegalite.gradients import filled_with_gradient
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.looks import font_weight
from transpile.frontends.vegalite.paths import path_settings
from transpile.frontends.vegalite.positions import Positions
from transpile.frontends.vegalite.scales import table_wishes
from transpile.frontends.vegalite.styles import Styles
from transpile.frontends.vegalite.tables import Tables
from transpile.frontends.vegalite.trails import segment_ends
from transpile.frontends.vegalite.units import PATHS
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.walk import walk

_KEYWORDS = {
    "strokeCap": ("cap", ("butt", "round", "square")),
    "blend": ("blend", tuple(word.replace("_", "-") for word in catalog.BLENDS)),
}
_TEXT_KEYWORDS = {
    "align": ("align", ("left", "center", "right")),
    "baseline": ("baseline", ("top", "middle", "bottom", "alphabetic", "line-top", "line-bottom")),
    "fontStyle": ("font_style", ("normal", "italic")),
}


class MarkWriter:
    def __init__(self, layer: EncodedUnit, canvas: Canvas, tables: Tables) -> None:
        self.layer, self.canvas, self.tables = layer, canvas, tables
        self.corners = corner_radii(layer)
        self.styles = Styles(layer, canvas.scales)
        self.at = Positions(layer, canvas, self.styles)
        self.items: list[s.Property] = []
        # Keywords that differ from row to row. Each of their values gets a mark of its own.
        self.varying: dict[str, s.Expr] = {}

    def blocks(self) -> list[s.Block]:
        layer, styles = self.layer, self.styles
        kind = self._shape()
        if kind != "image":
            self._strokes(styles.paint())
        self.items += styles.opacities()
        origin = self.tables.name(styles.inlined.table, *table_wishes(layer))
        items = (b.setting("from", origin), *self.at.finish(), *self.items, *self._tooltip())
        blocks = [styles.inlined.block(b.block(kind, *items, *styles.legends))]
        for name, value in self.varying.items():
            value = styles.inlined.expr(value)
            blocks = [part for block in blocks for part in _by_keyword(block, name, value)]
        piles_up = any(item.name == "opacity" for item in self.items) and kind not in PATHS
        if piles_up and not list(layer):
            # With no field, the language would draw it once, and not once for each row.
            blocks = [b.block("each", items[0], b.block(kind, *items[1:]))]
        if styles.gradient:
            blocks = [filled_with_gradient(block, styles.gradient) for block in blocks]
        return [layer.part.locate(block) for block in blocks]

    def _shape(self) -> str:
        layer, at = self.layer, self.at
        if layer.kind in ("bar", "rect", "tick"):
            for channel in SIDES:
                at.box(channel)
            self._set("corner_radius", self.corners or self.styles.value("cornerRadius"))
            layer.props.skip(
                "binSpacing", "minBandSize", "timeUnitBandSize", "timeUnitBandPosition"
            )
            return "rect"
        layer.props.skip("thickness")  # Only ticks have one.
        if layer.kind in ("rule", "area", "arc"):
            {"rule": at.rule, "area": at.area, "arc": at.arc}[layer.kind]()
        elif at.has("theta"):
            at.around_centre()
        else:
            at.point("x")
            at.point("y")
        if layer.kind in ("line", "area"):
            self.items += path_settings(layer)
        if layer.kind == "trail":
            at.items += segment_ends(layer)
            self._set("cap", b.name("round"))
            return "rule"
        if layer.kind in ("line", "area", "rule", "arc"):
            return layer.kind
        self.items += self.styles.number("angle")
        return {"text": self._text, "image": self._image}.get(layer.kind, self._point)()

    def _set(self, name: str, value: b.Value) -> None:
        self.items += [] if value is None else [b.setting(name, value)]

    def _keywords(self, known: dict[str, tuple[str, tuple[str, ...]]]) -> None:
        for key, (name, words) in known.items():
            given = self.layer.props[key]
            if "expr" in given and not isinstance(given.constant, str):
                self.varying[name] = self.styles.value(key) or b.lift(words[0])
            elif given:
                self._set(name, b.name(given.word(words).removeprefix("line-").replace("-", "_")))

    def _strokes(self, paint: list[s.Property]) -> None:
        layer, styles = self.layer, self.styles
        closed = any(item.name == "closed" for item in self.items)
        if layer.kind == "line" and not closed and any(item.name == "fill" for item in paint):
            layer.unit.mark.warn("a line that is not closed cannot be filled")
            paint = [item for item in paint if item.name != "fill"]
        self.items += paint
        stroked = any(item.name == "stroke" and item.value != s.Nothing() for item in paint)
        hollow = layer.kind in ("point", "circle", "square") and stroked
        width = styles.number("strokeWidth", 2 if hollow else None)
        if layer.kind in ("line", "rule", "trail"):
            size = styles.size("stroke_width", self.canvas)
            width = [size] if size and (size.encoded or not width) else width
        self.items += [*width, *styles.dash()]
        self._keywords(_KEYWORDS)

    def _point(self) -> str:
        layer, styles, scale = self.layer, self.styles, self.styles.scale("shape")
        if scale:
            listed = [part.text() for part in ranges.given_range(scale) or []]
            if all(shape in shapes.SYMBOLS for shape in listed):
                words = [b.name(shapes.SYMBOLS[shape][0]) for shape in listed]
                settings = ranges.listed_settings(scale, words or list(map(b.name, ranges.SHAPES)))
                self.items.append(styles.encoded("shape", "shape", settings))
                self.items.append(styles.radius("r", 0.5, self.canvas))
                return "symbol"
            settings = ranges.listed_settings(scale, list(map(shapes.outline, listed)))
            self.items.append(styles.encoded("shape", "d", settings))
        else:
            given = styles.unscaled("shape") if layer.kind == "point" else b.lift(layer.kind)
            shape = "circle" if given is None else getattr(given, "value", None)
            if isinstance(shape, str) and shape in shapes.SYMBOLS:
                self.items.append(styles.radius("r", shapes.radius_factor(shape), self.canvas))
                self._set("shape", None if shape == "circle" else b.name(shapes.SYMBOLS[shape][0]))
                return "circle" if shape == "circle" else "symbol"
            self._set("d", given and _outlines(given))
        self.items.append(styles.radius("scale", 0.5, self.canvas))
        return "path"

    def _text(self) -> str:
        layer, styles, found = self.layer, self.styles, self.layer.fields.get("text")
        words = styles.value("text")
        if found:
            usual = "timeFormat" if found.type == "temporal" else "numberFormat"
            words = label_of(found, layer.table, found.part["format"] or layer.config[usual])
        elif isinstance(words, s.ListOf):
            layer.unit.mark.warn("text has one line; only the first is written")
            words = words.items[0] if words.items else None
        self._set("text", words or "")
        size, weight = styles.size("font_size", self.canvas), layer.props["fontWeight"]
        given = styles.value("fontSize")
        self.items += [size] if size else []
        self._set("font_size", None if size else given)
        if weight:
            self._set("font_weight", font_weight(weight))
        if (family := layer.props["font"]).is_text:
            self._set("font", [name.strip() for name in family.text().split(",")])
        elif family:
            family.warn("a mark has one font; this is the chart's")
        self._keywords(_TEXT_KEYWORDS)
        turned = any(item.name == "rotate" for item in self.items)
        self._shift_text(
            styles.value("dx") or b.number(0), styles.value("dy") or b.number(0), turned
        )
        return "text"

    def _shift_text(self, dx: s.Expr, dy: s.Expr, turned: bool) -> None:
        """Vega shifts text along its own axes."""
        angle = self.styles.value("angle")
        if turned and angle is not None and (b.constant(dx), b.constant(dy)) != (0, 0):
            cos, sin = (b.call(name, b.call("radians", angle)) for name in ("cos", "sin"))
            across = b.minus(b.times(dx, cos), b.times(dy, sin))
            dx, dy = across, b.plus(b.times(dx, sin), b.times(dy, cos))
        self.at.shift("x", dx)
        self.at.shift("y", dy)

    def _image(self) -> str:
        self._set("src", self.styles.unscaled("url"))
        for side in SIDES.values():
            self._set(side, self.styles.value(side))
        return "image"

    def _tooltip(self) -> list[s.Property]:
        layer = self.layer
        fields = layer.lists["tooltip"] or (list(layer) if layer.props["tooltip"] else [])
        names = list(dict.fromkeys(layer.ref(found) for found in fields if not found.datum))
        return [b.setting("tooltip", names)] if names and layer.kind not in ("line", "area") else []


def _outlines(shape: s.Expr) -> s.Expr:
    """A shape's name as a path, also on either side of a test."""
    match shape:
        case s.String(name):
            return b.lift(shapes.outline(name))
        case s.Call("if", (test, *sides)):
            return b.call("if", test.value, *(_outlines(side.value) for side in sides))
        case s.Nothing():
            return b.lift(shapes.outline("circle"))
    return shape


def _by_keyword(block: s.Block, name: str, value: s.Expr) -> list[s.Block]:
    allowed = catalog.BLOCKS[block.kind].properties[name].keywords
    words = dict.fromkeys(node.value for node in walk([value]) if isinstance(node, s.String))
    earlier = [i.value for i in block.items if isinstance(i, s.Property) and i.name == "where"]
    items = [i for i in block.items if not isinstance(i, s.Property) or i.name != "where"]
    return [
        replace(
            block,
            items=(
                *items,
                b.setting("where", t.joined("and", [*earlier, b.binary("==", value, word)])),
                b.setting(name, b.name(word)),
            ),
        )
        for word in words
        if word in allowed
    ] or [block]
