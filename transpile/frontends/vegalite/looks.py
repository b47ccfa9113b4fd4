"""The colours, fonts and places that a document gives to the parts of one axis or legend."""

from transpile.core import colors
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.predicates import predicate
from transpile.frontends.vegalite.scales import Scale
from transpile.frontends.vegalite.tables import Column, Dataset, Table
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s

Settings = dict[str, b.Value]

NARROWER = 0.9
"""DejaVu Sans is wider than the fonts that Vega gets, so axes are lettered this much smaller."""
_TICK_SIZE = 5
_LABEL_PADDING = 2
# The language's word for each part, and its usual colour.
_PARTS = {
    **{"label": ("label", "black"), "title": ("title", "black"), "domain": ("line", "#888")},
    **{"tick": ("tick", "#888"), "grid": ("grid", "#ddd")},
}
# From `config`, these become the chart's styles.
_STYLED = {
    "legend": ("labelFontSize", "labelColor"),
    "axis": (
        *("labelFontSize", "labelColor", "domainColor", "gridColor"),
        *("titleFontSize", "titleFontWeight", "titleColor"),
    ),
}


def font_weight(part: JsonNode, usual: str = "normal") -> s.Name:
    weight = part.constant if part else usual
    heavy = weight in ("bold", "bolder") or (isinstance(weight, int | float) and weight >= 600)
    return b.name("bold" if heavy else "normal")


def constants_of(options: JsonNode) -> JsonNode:
    """Without what differs from tick to tick."""
    return options.without(*(key for key, part in options.members.items() if _varies(part)))


def _varies(part: JsonNode) -> bool:
    return isinstance(part.constant, dict)


class _Look:
    def __init__(self, scale: Scale, options: Chain, kind: str) -> None:
        self.scale, self.options, self.kind = scale, options, kind
        self.config = scale.first.layer.config
        self.settings: Settings = {}

    def own(self, key: str) -> JsonNode | None:
        """What is given, unless a style says it already."""
        given = self.options[key]
        styled = key in _STYLED[self.kind] and given is self.config[self.kind][key]
        return given if given.given and not (styled and not _varies(given)) else None

    def constant(self, key: str) -> JsonNode | None:
        if (given := self.own(key)) and _varies(given):
            given.warn(f"`{key}` is the same all along the {self.kind}; this is left out")
            return None
        return given or None

    def fonts(self) -> None:
        narrower = NARROWER if self.kind == "axis" and not self.config.plain else 1
        for part in ("label", "title"):
            if (size := self.constant(f"{part}FontSize")) and size.number() > 0:
                self.settings[f"{part}_size"] = round(size.number() * narrower, 2)
            elif size:
                size.warn("text must have a size; this is left out")
            if weight := self.constant(f"{part}FontWeight"):
                self.settings[f"{part}_weight"] = font_weight(weight)
            self.color(part)

    def color(self, part: str) -> None:
        (word, usual), key = _PARTS[part], f"{part}Color"
        by_tick = self.kind == "axis" and word in ("label", "tick", "grid")
        given = self.own(key) if by_tick and not self.config.plain else self.constant(key)
        opacity = self.constant(f"{part}Opacity")
        if given is not None or opacity:
            shown = self.options[key] if not _varies(self.options[key]) else None
            color = given if given is not None else shown
            value = self._paint(color, usual, opacity.number() if opacity else 1)
            self.settings[f"{word}_color"] = (given or self.options[key]).locate(value)

    def _paint(self, given: JsonNode | None, usual: str, opacity: float) -> s.Expr:
        if given is not None and "expr" in given and _varies(given):
            if opacity < 1:
                given.warn("the colours of an expression are drawn without an opacity")
            return term_of(given, self._ticks()).expr
        if given is not None and given.is_object and _varies(given):
            color = self._paint(given["value"], usual, opacity)
            for case in reversed(given["condition"].each()):
                test = predicate(case.need("test"), self._ticks())
                color = b.call("if", test, self._paint(case["value"], usual, opacity), color)
            return color
        text = usual if given is None or not given.given else given.text("none")
        if (parsed := colors.parse(text)) is None and text != "none":
            (given or self.options["labelColor"]).warn(f"`{text}` is no colour; this is left out")
            return b.lift(usual)
        faded = parsed and opacity < 1 and colors.to_hex((*parsed[:3], parsed[3] * max(opacity, 0)))
        return b.lift(faded or text)

    def _ticks(self) -> Table:
        layer = self.scale.first.layer
        columns = {"value": Column(self.scale.first.field.term(layer.table).kind)}
        return Table(Dataset(s.Data("", s.Nothing()), columns, layer.table.source.params), columns)

    def pens(self) -> None:
        for part in ("domain", "grid", *(() if self.config.plain else ("tick",))):
            self.color(part)
        if "line_color" in self.settings and not self.config.plain:
            self.settings.setdefault("tick_color", _PARTS["tick"][1])
        for key, name in (("domainWidth", "line_width"), ("gridWidth", "grid_width")):
            if width := self.constant(key):
                self.settings[name] = max(width.number(), 0)
        if dash := self.constant("gridDash"):
            self.settings["grid_dash"] = [abs(length.number()) for length in dash.each()]

    def places(self, side: str, angle: float) -> None:
        options, settings, scale = self.options, self.settings, self.scale
        level = side in ("top", "bottom")
        usual = {"left": "right", "right": "left"}.get(side, "center")
        usual = ("right" if (angle < 0) == (side == "bottom") else "left") if angle else usual
        if (align := self.constant("labelAlign")) and align.value != usual:
            settings["label_align"] = b.name(align.word(catalog.ALIGN.keywords))
        baseline = {"top": "bottom", "bottom": "top"}[side] if level and not angle else "middle"
        if (given := self.constant("labelBaseline")) and given.value != baseline:
            given.warn(f"these labels have a `{baseline}` baseline")
        if shift := self.constant("labelOffset"):
            settings["label_shift"] = shift.number()
        line, ticks = options["domain"].flag(True), options["ticks"].flag(True)
        padding, offset = self.constant("labelPadding"), self.constant("offset")
        if offset and offset.number() and (line or ticks):
            offset.warn("an axis's line and ticks stay at the edge of the plot; its labels move")
        if padding or offset:
            out = padding.number() if padding else _LABEL_PADDING
            settings["label_offset"] = out + _TICK_SIZE * ticks + (offset.number() if offset else 0)
        if not ticks:
            options.skip("tickSize", "tickWidth", "tickDash")
        extent, share = options["tickBand"].value == "extent", options["bandPosition"].number(0.5)
        if scale.type == "band" and (extent or share in (0, 1)):
            settings["ticks_at"] = b.name("edges" if extent else "end" if share else "start")
        elif scale.type == "band" and share != 0.5:
            options["bandPosition"].warn("ticks stand at the start, middle or end of a band")
        if options["zindex"].number(0) > 0:
            settings["in_front"] = True
        if scale.home.in_every_cell:
            settings["in_every_cell"] = True


def axis_look(scale: Scale, options: Chain, side: str, angle: float) -> Settings:
    """A plain spec has only what every library's own axes can show."""
    look = _Look(scale, options, "axis")
    look.fonts()
    look.pens()
    if not look.config.plain:
        look.places(side, angle if scale.channel == "x" and abs(angle) <= 90 else 0)
    return look.settings


def placed_title(scale: Scale, options: Chain, title: str | s.Expr, side: str) -> list[s.Block]:
    """A title with a place of its own is a mark. Vega measures from the start of the axis."""
    layer = scale.first.layer
    both = all(any(key in part for part in options) for key in ("titleX", "titleY"))
    if not (both and title and isinstance(title, str)) or layer.config.plain or layer.table.facets:
        return []
    x, y = (options[key].number(0) for key in ("titleX", "titleY"))
    baselines = ("top", "middle", "bottom", "alphabetic")
    settings: Settings = {
        "x": b.plus(b.percent(100), x) if side == "right" else x,
        "y": b.plus(b.percent(100), y) if side == "bottom" else y,
        "text": title,
        "rotate": options["titleAngle"].number({"left": -90, "right": 90}.get(side, 0)),
        "align": b.name(options["titleAlign"].word(catalog.ALIGN.keywords, "center")),
        "baseline": b.name(
            options["titleBaseline"].word(baselines, "top" if side == "bottom" else "bottom")
        ),
        "font_size": round(options["titleFontSize"].number(11) * NARROWER),
        "font_weight": font_weight(options["titleFontWeight"], "bold"),
        "fill": options["titleColor"].text("black"),
    }
    return [options["titleX"].locate(b.block("text", *b.settings(**settings)))]


def legend_look(scale: Scale, options: Chain) -> Settings:
    look = _Look(scale, options, "legend")
    look.fonts()
    settings, in_row = look.settings, options["orient"].value in ("top", "bottom")
    if not look.config.plain:
        usual = "horizontal" if in_row else "vertical"
        direction = options["direction"].word(("horizontal", "vertical"), usual)
        if direction != usual:
            in_row = direction == "horizontal"
            settings["direction"] = b.name("row" if in_row else "column")
    if (columns := options["columns"]) and columns.number() != (0 if in_row else 1):
        columns.warn("a legend has as many columns as fit")
    if (place := options["titleOrient"]) and place.value != ("left" if in_row else "top"):
        place.warn("a legend's title stands above a column of entries, and before a row")
    if length := look.constant("gradientLength"):
        settings["length"] = min(max(length.number(), 0), 10_000)
    if (count := look.constant("tickCount")) and not count.is_text:
        settings["ticks"] = min(max(count.number(), 0), 1000)
    elif count:
        count.warn("ticks are chosen by their number, not by an interval")
    return settings
