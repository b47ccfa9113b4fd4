"""Axes and legends, and the room that axes take."""

import math
from collections.abc import Iterable

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.expressions import translate
from transpile.frontends.vegalite.inlining import inlined
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.plain import OPEN
from transpile.frontends.vegalite.scales import Scale
from transpile.frontends.vegalite.sorting import listed_values
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.catalog import GUIDED_CHANNELS, LEGEND_POSITIONS
from transpile.spec.walk import walk

Settings = dict[str, b.Value]

NARROWER = 0.9
"""DejaVu Sans is wider than the fonts that Vega gets, so axes are lettered this much smaller."""
LETTER = 5.8
TITLE_ROOM = 20
_TIGHT_ROW = 13
_ROOMY_ROWS = 9
_TICK_SPACING = 40
_TICK_ROOM = 12
_USUAL_LETTERS = 8
_MOST_LETTERS = 28
_NO_LEGEND = ("fillOpacity", "strokeOpacity", "angle")
_FOLLOWERS = ("dash", "stroke_width", "opacity")
_LEGEND_SIDES = tuple(word.replace("_", "-") for word in LEGEND_POSITIONS)


def text_of(part: JsonNode) -> str:
    """A list has a line for each item."""
    return "\n".join(line.text() for line in part.each())


def font_weight(part: JsonNode, usual: str = "normal") -> s.Name:
    weight = part.constant if part else usual
    heavy = weight in ("bold", "bolder") or (isinstance(weight, int | float) and weight >= 600)
    return b.name("bold" if heavy else "normal")


def _title(scale: Scale, options: Chain) -> str | s.Expr:
    """It is open where the language will name the user's own column."""
    own = Chain(use.field.part for use in scale.uses)["title"]
    asked = [part["title"] for part in options]
    given = next((p for p in (*asked[: len(scale.uses)], own, *asked) if p.given), None)
    if given is not None:
        return text_of(given)
    layer, found = scale.first.layer, scale.first.field
    counted = layer.config["countTitle"].text("Count of Records")
    renamed = found.aggregate == "count" and "countTitle" in layer.config.part
    if layer.config.plain and not (renamed or layer.stack_ends or found.datum):
        value = inlined(layer).expr(layer.ref(found))
        read = {node.name for node in walk([value]) if isinstance(node, s.Name)}
        alone = len({use.field.name for use in scale.uses if not use.field.datum}) == 1
        if alone and (found.name in read or not read):
            return OPEN
    return ", ".join(filter(None, dict.fromkeys(use.field.title(counted) for use in scale.uses)))


def _format(scale: Scale, options: Chain) -> str | None:
    found, layer = scale.first.field, scale.first.layer
    kind, given, config = found.term(layer.table).kind, options["format"], layer.config
    if options["formatType"].text("time") not in ("number", "time", "utc") or given.is_object:
        (options["formatType"] or given).warn("this kind of format is not supported")
    elif given and kind in ("number", "date"):
        return given.text()
    if kind == "date":
        usual = "%Y" if found.years else "%b %d, %Y" if scale.discrete else ""
        return found.unit.format if found.unit else config["timeFormat"].text(usual) or None
    if kind != "number":
        return None
    if layer.stack and layer.stack.channel == scale.channel and layer.stack.offset == "normalize":
        return config["normalizedNumberFormat"].text(".0%")
    return "" if scale.discrete else config["numberFormat"].text("") or None


def _goes_unsaid(scale: Scale, form: str) -> bool:
    """Whether the language's own labels say the same: shares, small numbers and true dates."""
    layer, found = scale.first.layer, scale.first.field
    if found.term(layer.table).kind == "date":
        return not scale.discrete and (found.unit is None or "year" in found.unit.parts)
    if form == "":
        cells = layer.table.column(found.column).cells
        return bool(cells) and all(cell is None or abs(cell) < 1000 for cell in cells)
    return form == ".0%" and layer.stack is not None and not layer.stack_ends


def _labels(scale: Scale, options: Chain) -> Settings:
    form, layer = _format(scale, options), scale.first.layer
    if not (given := options["labelExpr"]):
        if form is not None and _goes_unsaid(scale, form):
            sources = (layer.config[key] for key in ("timeFormat", "normalizedNumberFormat"))
            return {"format": layer.config.look(form, options["format"], *sources)}
        return {} if form is None else {"format": form}
    value = Term(b.name("value"), scale.first.field.term(layer.table).kind)
    usual = t.as_text(value) if form is None else b.call("format", value.expr, form)
    label = translate(given, layer.table, {"value": value, "label": Term(usual, "text")})
    if label.kind == "list":
        given.warn("a label has one line; only the first is written")
        return {"label": s.Index(label.expr, b.number(0))}
    return {"label": label.expr}


def is_explained(scale: Scale) -> bool:
    """Whether Vega-Lite draws a legend for it."""
    config, own = scale.first.layer.config["legend"], [u.field.part["legend"] for u in scale.uses]
    disabled = config.members.get("disable") and not any(own)
    return not (disabled or any(part.off for part in own) or scale.channel in _NO_LEGEND)


def legend(scale: Scale, name: str, shown: bool, others: Iterable[Scale]) -> list[s.Block]:
    """`name` is the language's channel, and `others` are the mark's colours and shapes."""
    has_legends = name in GUIDED_CHANNELS["legend"]
    if not (shown and is_explained(scale)):
        return [b.hidden("legend", name)] if has_legends else []
    found, layer = scale.first.field, scale.first.layer
    twins = [o for o in others if o is not scale and o.first.field.column == found.column]
    if not has_legends:
        if not twins:
            found.part.warn(f"there is no legend for `{scale.channel}` on a `{layer.kind}`")
        return []
    follows = name in _FOLLOWERS and bool(twins)
    if follows and any(map(is_explained, twins)):
        return []  # Settings of its own would part it from their legend.
    options = Chain([*(use.field.part["legend"] for use in scale.uses), layer.config["legend"]])
    options.skip("disable")
    title, side = _title(scale, options), options["orient"]
    # Without any setting, it would be hidden along with its twins.
    settings: Settings = {} if title == found.column and not follows else {"title": title or None}
    settings |= _labels(scale, options)
    if scale.discrete and side.value not in ("top", "bottom") and _is_long(scale):
        settings["step"] = scale.look(_TIGHT_ROW)
    if side.value == "none":
        side.warn("a legend stands in a margin or a corner; this one is put on the right")
    elif side:
        settings["position"] = b.name(side.word(_LEGEND_SIDES).replace("-", "_"))
    block = b.block("legend", *b.settings(**settings), subject=b.name(name))
    return [found.part.locate(block)] if settings else []


def _is_long(scale: Scale) -> bool:
    """Whether a legend needs rows as tight as Vega's to fit beside a plot of the usual height."""
    columns = (use.layer.table.column(use.field.column) for use in scale.uses)
    return len({cell for column in columns for cell in column.cells}) > _ROOMY_ROWS


@dataclass(frozen=True)
class Axis:
    """`room` is about how far it reaches out from `side`."""

    settings: Settings
    side: str
    room: float


def axis_options(scale: Scale) -> Chain | None:
    layer = scale.first.layer
    own = [use.field.part["axis"] for use in scale.uses]
    kinds = (scale.type.capitalize(), "Discrete") if scale.discrete else ("Quantitative",)
    usual = layer.config.axis(scale.channel, ("Temporal",) if scale.type == "time" else kinds)
    disabled = any(part.members.get("disable") for part in usual) and not any(own)
    if disabled or any(part.off for part in own) or scale.channel in layer.offsets_alone:
        return None
    options = Chain([*own, *usual])
    # Labels never overlap or leave the picture, whatever these ask for.
    options.skip("disable", "labelOverlap", "labelFlush", "labelBound", "labelLimit", "minExtent")
    return options


def axis(scale: Scale, length: s.Expr, second: bool) -> Axis | None:
    """A `second` axis stands across from the first, and has no grid."""
    if (options := axis_options(scale)) is None:
        return None
    found, sides = scale.first.field, (
        ("bottom", "top") if scale.channel == "x" else ("left", "right")
    )
    title, side = _title(scale, options), options["orient"].word(sides, sides[second])
    implied = title == found.column and len(scale.uses) == 1 and not found.end
    settings: Settings = {} if implied and not scale.first.layer.stack else {"title": title or None}
    labelled = options["labels"].flag(True)
    settings |= _labels(scale, options) if labelled else {"label": None}
    settings |= _ticks(scale, options, length)
    has_grid = options["grid"].flag(not (scale.discrete or found.part["bin"] or second))
    config = scale.first.layer.config
    if config.plain or has_grid != (not scale.discrete and scale.type != "time"):
        settings["grid"] = config.look(has_grid, options["grid"])
    line, ticks = options["domain"].flag(True), options["ticks"].flag(True)
    settings |= {} if line else {"line": False}
    settings |= {} if ticks == line else {"tick_marks": ticks}
    settings |= {} if side == sides[0] else {"position": b.name(side)}
    upright = scale.channel == "x" and scale.discrete and not found.unit
    angle = (options["labelAngle"].number(-90 if upright else 0) + 180) % 360 - 180
    if angle and (scale.channel == "y" or abs(angle) > 90):
        options["labelAngle"].warn("only the labels of an x axis turn, by up to 90 degrees")
    elif angle and labelled:
        settings["rotate"] = config.look(angle, options["labelAngle"])
    slant = 1 if scale.channel == "y" else abs(math.sin(math.radians(angle)))
    reach = max(_longest_label(scale, settings) * LETTER * slant, 12) if labelled else 0
    return Axis(settings, side, math.ceil(_TICK_ROOM + reach + (TITLE_ROOM if title else 0)))


def _ticks(scale: Scale, options: Chain, length: s.Expr) -> Settings:
    found, layer = scale.first.field, scale.first.layer
    if (listed := options["values"]).is_list:
        return {"ticks": listed_values(found, listed.items(), layer.table)}
    count = options["tickCount"]
    if scale.discrete:
        return {}
    if count and (count.is_text or count.is_object):
        count.warn("ticks are chosen by their number, not by an interval")
    elif count:
        return {"ticks": count.number()}
    if scale.type == "log" or layer.config.plain or (pixels := b.constant(length)) is None:
        return {}
    if found.bins:
        return {"ticks": found.part["bin"]["maxbins"].number(10)}
    # A given number of ticks may fall between whole years.
    return {} if found.years else {"ticks": math.ceil(pixels / _TICK_SPACING)}


def _longest_label(scale: Scale, settings: Settings) -> int:
    """In characters, as far as the rows of the source tell."""
    found, form = scale.first.field, settings.get("format")
    cells = [
        cell for cell in scale.first.layer.table.column(found.column).cells if cell is not None
    ]
    if found.term(scale.first.layer.table).kind == "date":
        return len(form) + 2 if isinstance(form, str) else _USUAL_LETTERS
    if not cells:
        return _USUAL_LETTERS if scale.discrete else 6
    if isinstance(cells[0], float) and not scale.discrete:
        return max(len(f"{max(map(abs, cells)):,.0f}") + 1, 4)
    return min(max(len(f"{c:g}" if isinstance(c, float) else str(c)) for c in cells), _MOST_LETTERS)
