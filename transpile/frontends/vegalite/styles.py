"""A mark's colours, sizes and other styles: encoded, set by a test, or constant."""

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite import ranges
from transpile.frontends.vegalite.canvas import Canvas
from transpile.frontends.vegalite.config import PRIMARY
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.guides import legend
from transpile.frontends.vegalite.inlining import inlined
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.plain import is_open
from transpile.frontends.vegalite.predicates import predicate
from transpile.frontends.vegalite.ranges import Settings
from transpile.frontends.vegalite.scales import Scale, Scales
from transpile.frontends.vegalite.sorting import UNSORTED
from transpile.frontends.vegalite.units import COLORS
from transpile.spec import build as b
from transpile.spec import tree as s

_HOLLOW = ("point", "line", "rule")
_FAINT = ("point", "tick", "circle", "square")
# The language's name, and the word and the usual values for the ends of the range in `config`.
_NUMBERS = {
    "opacity": ("opacity", "Opacity", 0.3, 0.8),
    "fillOpacity": ("fill_opacity", "Opacity", 0.3, 0.8),
    "strokeOpacity": ("stroke_opacity", "Opacity", 0.3, 0.8),
    "strokeWidth": ("stroke_width", "StrokeWidth", 1, 4),
    "angle": ("rotate", "Angle", 0, 360),
}
_SIZE_RANGES = {"stroke_width": ("StrokeWidth", 1, 4), "font_size": ("FontSize", 8, 40)}


class Styles:
    """`legends` collects the settings for the legends of the scales that this mark uses first."""

    def __init__(self, layer: EncodedUnit, scales: Scales) -> None:
        self.layer, self.scales = layer, scales
        self.inlined = inlined(layer)
        self.legends: list[s.Block] = []
        self.gradient: JsonNode | None = None

    def value(self, channel: str, *fallbacks: str) -> s.Expr | None:
        """What a channel is set to in the encoding, or else as a property of the mark."""
        layer = self.layer
        given = [part[key] for part in layer.props for key in (channel, *fallbacks)]
        if "color" in fallbacks and self._needs_color(channel):
            given.append(layer.part.made("black" if layer.kind in ("rule", "text") else PRIMARY))
        usual = next((part for part in given if part.given), None)
        term = None if usual is None else self._term(usual)
        for name in reversed((channel, *fallbacks)):
            if name in layer.encoding and name not in layer.fields:
                term = self._conditional(layer.encoding[name], term)
        return term.expr if term else None

    def _needs_color(self, channel: str) -> bool:
        """The language has no usual colour for an outline, nor for one side of a test."""
        outline = channel == "stroke" and self.layer.kind not in ("line", "rule", "trail")
        given = (self.layer.encoding.members.get(name) for name in (channel, "color"))
        return outline or any("condition" in part for part in given if part)

    def _term(self, part: JsonNode) -> Term:
        if "gradient" not in part:
            return term_of(part, self.layer.table)
        self.gradient, stops = part, part.need("stops").items() or [part.made({"color": None})]
        return term_of(
            stops[len(stops) // 2].members.get("color", part.made(None)), self.layer.table
        )

    def _conditional(self, given: JsonNode, usual: Term | None) -> Term | None:
        given.skip("legend", "title", "type", "scale")
        term = self._term(given["value"]) if "value" in given else usual
        for condition in reversed(given["condition"].each()):
            test = predicate(
                condition if "param" in condition else condition.need("test"), self.layer.table
            )
            chosen = self._term(condition.need("value"))
            if isinstance(test, s.Boolean):
                term = chosen if test.value else term
            else:
                term = t.choice(
                    test, chosen, term or t.literal(1 if chosen.kind == "number" else None)
                )
        return term

    def scale(self, channel: str) -> Scale | None:
        return self.scales.of(self.layer.fields.get(channel))

    def encoded(self, channel: str, name: str, settings: Settings) -> s.Property:
        found, scale = self.layer.fields[channel], self.scale(channel)
        assert scale is not None
        owner, order = scale.order()
        if (
            scale.discrete
            and owner.field is found
            and "domain" not in settings
            and order != UNSORTED
        ):
            settings = settings | {"sort": order}
        if "param" in (domain := scale.options["domain"]):
            domain.warn("only the domain of an axis follows a selection")
        if scale.home.free:
            settings = settings | {"share": None}
        elif len(scale.uses) > 1 or (channel in COLORS and self.scales.has_twin(scale)):
            settings = settings | {"share": self.scales.share(scale)}
        if scale.uses[0].field is found or name not in ("fill", "stroke"):
            others = filter(None, map(self.scale, (*COLORS, "shape")))
            self.legends += legend(scale, name, scale.uses[0].field is found, others)
        return found.part.locate(b.encoding(name, scale.clamped(self.layer.ref(found)), **settings))

    def unscaled(self, channel: str, *fallbacks: str) -> s.Expr | None:
        found = self.layer.fields.get(channel)
        value = self.value(channel, *fallbacks)
        return self.layer.ref(found) if found else value

    def paint(self) -> list[s.Property]:
        layer, items = self.layer, []
        filled = layer.props["filled"].flag(layer.kind not in _HOLLOW) and layer.kind != "trail"
        for name, own in (("fill", filled), ("stroke", not filled)):
            channels = (name, "color") if own else (name,)
            channel = next((c for c in channels if layer.encoding.members.get(c)), name)
            value = self.value(*channels)
            if scale := self.scale(channel):
                items.append(self.encoded(channel, name, ranges.color_settings(scale)))
            elif channel in layer.fields:
                items.append(b.setting(name, layer.ref(layer.fields[channel])))
            elif value is not None:
                items.append(b.setting(name, value))
            elif name == "fill" and not own and layer.kind not in ("line", "rule", "trail"):
                items.append(b.setting(name, None))
        return items

    def number(self, channel: str, usual: float | None = None) -> list[s.Property]:
        name, word, low, high = _NUMBERS[channel]
        value = self.unscaled(channel)
        if scale := self.scale(channel):
            ends = scale.config[f"min{word}"].number(low), scale.config[f"max{word}"].number(high)
            settings = ranges.number_settings(scale, *ends)
            settings = settings if channel == "angle" else ranges.open_range(scale, settings, word)
            return [self.encoded(channel, name, settings)]
        chosen = self.layer.config.look(usual) if value is None and usual else value
        return [] if chosen is None else [b.setting(name, chosen)]

    def opacities(self) -> list[s.Property]:
        layer = self.layer
        faint = layer.kind in _FAINT and not layer.aggregates and not layer.props["fillOpacity"]
        own = self.number("opacity", 0.7 if faint else None)
        items = [*own, *self.number("fillOpacity"), *self.number("strokeOpacity")]
        if not layer.shown_if:
            return items
        given = {item.name: item for item in items}
        encoded = "opacity" in given and given["opacity"].encoded
        for name in ("fill_opacity", "stroke_opacity") if encoded else ("opacity",):
            usual = given[name].value if name in given and not is_open(given[name].value) else 1
            given[name] = b.setting(name, b.call("if", t.joined("and", layer.shown_if), usual, 0))
        return list(given.values())

    def dash(self) -> list[s.Property]:
        value = self.value("strokeDash")
        if scale := self.scale("strokeDash"):
            listed = [
                [n.number() for n in dash.items()] for dash in ranges.given_range(scale) or []
            ]
            dashes = [[] if 0 in dash[1:2] else dash for dash in listed or ranges.DASHES]
            return [self.encoded("strokeDash", "dash", ranges.listed_settings(scale, dashes))]
        return [] if value is None else [b.setting("dash", value)]

    def size(self, name: str, canvas: Canvas) -> s.Property | None:
        """`size`, for marks on which it is a length."""
        value = self.unscaled("size")
        if scale := self.scale("size"):
            word, low, high = _SIZE_RANGES.get(name, ("BandSize", 2, 0))
            least, most = (scale.config[end + word] for end in ("min", "max"))
            largest = most.number(high) or b.minus(canvas.least_step(), 1)
            settings = ranges.number_settings(scale, least.number(low), largest)
            if name in _SIZE_RANGES:
                settings = ranges.open_range(scale, settings, word)
            return self.encoded("size", name, settings)
        return None if value is None else b.setting(name, value)

    def radius(self, name: str, factor: float, canvas: Canvas) -> s.Property:
        """`size`, for marks on which it is an area."""
        value = self.unscaled("size")
        if scale := self.scale("size"):
            side = b.times(0.95, canvas.least_step())
            known = b.constant(side)
            largest = scale.config["maxSize"].number(known**2 if known else 0) or b.call(
                "pow", side, 2
            )
            settings = ranges.radius_settings(
                scale, scale.config["minSize"].number(4), largest, factor
            )
            if name == "r":
                settings = ranges.open_range(scale, settings, "Size")
            return self.encoded("size", name, settings)
        usual = self.layer.config.look(30) if name == "r" else 30
        return b.setting(name, ranges.radius_of(value or usual, factor))
