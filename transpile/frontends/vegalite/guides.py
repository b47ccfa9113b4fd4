"""Axes and legends, and the room that axes take."""

import math
from collections.abc import Iterable, Sequence

from transpile.core.classes import dataclass
from transpile.core.text import BOLD, text_width
from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.expressions import translate
from transpile.frontends.vegalite.inlining import inlined
from transpile.frontends.vegalite.looks import NARROWER, axis_look, legend_look, placed_title
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.plain import OPEN
from transpile.frontends.vegalite.scales import Scale
from transpile.frontends.vegalite.sorting import listed_values
from transpile.frontends.vegalite.units import COLORS
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.catalog import GUIDED_CHANNELS, LEGEND_POSITIONS
from transpile.spec.walk import walk

Settings = dict[str, b.Value]

LETTER = 5.8
TITLE_ROOM = 20
_CORNER = (10, 4)
"""Where a legend in the top left corner of a plot begins."""
_LEGEND_ROW = 17
_MOST_CUT = 200
_TIGHT_ROW = 13
_ROOMY_ROWS = 9
_TICK_SPACING = 40
_TICK_ROOM = 12
_USUAL_LETTERS = 8
_MOST_LETTERS = 28
_NO_LEGEND = ("fillOpacity", "strokeOpacity", "angle")
_FOLLOWERS = ("dash", "stroke_width", "opacity")
_TWO_YEARS = 2 * 365 * 86_400_000
_MONTH_ROOM = 24
_OVER_YEARS = (
    *(("minute", "minutes", "%H:%M"), ("day", "date", "%b %d")),
    *(("month", "month", "%B"), ("year", "year", "%Y")),
)
_UNIT_FORMATS = (
    ("", "milliseconds", ".%L"),
    *(("second", "seconds", ":%S"), ("minute", "minutes", "%I:%M"), ("hour", "hours", "%I %p")),
    *(("day", "date", "%a %d"), ("week", "week", "%b %d"), ("month", "month", "%B")),
    *(("quarter", "quarter", "%B"), ("year", "year", "%Y")),
)
_LEGEND_SIDES = tuple(word.replace("_", "-") for word in LEGEND_POSITIONS)


def text_of(part: JsonNode) -> str:
    """A list has a line for each item."""
    return "\n".join(line.text() for line in part.each())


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
        if options["formatType"] or scale.type != "time" or options["labelExpr"]:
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
    if options["format"].is_object and scale.type == "time" and not options["labelExpr"]:
        return {"label": _by_coarsest_unit(options["format"], _UNIT_FORMATS)}
    if not (given := options["labelExpr"]):
        if form is None and scale.channel in ("x", "y") and _spans_years(scale):
            return {"label": _by_coarsest_unit(given.made({}), _OVER_YEARS)}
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


def _spans_years(scale: Scale) -> bool:
    """Over less time, the language's own labels are kept, which say the year."""
    layer = scale.first.layer
    if scale.type != "time" or layer.config.plain:
        return False
    column = layer.table.column(scale.first.field.column)
    times = [cell for cell in column.cells if isinstance(cell, float)]
    return column.kind == "date" and bool(times) and max(times) - min(times) > _TWO_YEARS


def _by_coarsest_unit(formats: JsonNode, units: Sequence[tuple[str, str, str]]) -> s.Expr:
    """A date takes the format of the longest unit that it begins."""
    value, own = b.name("value"), {"day": formats["date"] or formats["day"]}

    def written(unit: str, key: str, usual: str) -> s.Expr:
        return b.call("format", value, own.get(unit, formats[key]).text(usual))

    label = written(*units[0])
    for unit, key, usual in units[1:]:
        begins = b.binary("==", b.call("bin", value, step=b.name(unit)), value)
        if unit == "week":  # Vega's begin on Sundays.
            midnight = b.binary("==", b.call("bin", value, step=b.name("day")), value)
            begins = b.binary("and", midnight, b.binary("==", b.call("format", value, "%w"), "0"))
        usual = formats["month"].text(usual) if unit == "quarter" else usual
        label = b.call("if", begins, written(unit, key, usual), label)
    return label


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
    title, side = _limited(_title(scale, options), options), options["orient"]
    # Without any setting, it would be hidden along with its twins.
    settings: Settings = {} if title == found.column and not follows else {"title": title or None}
    settings |= _labels(scale, options) | legend_look(scale, options)
    if scale.discrete and side.value not in ("top", "bottom") and _is_long(scale):
        settings["step"] = scale.look(_TIGHT_ROW)
    if side.value == "none" and (layer.config.plain or layer.table.facets):
        side.warn("a legend stands in a margin or a corner; this one is put on the right")
    elif side.value == "none":
        x, y = (options[key].number(0) for key in ("legendX", "legendY"))
        settings |= {"position": b.name("top_left"), "dx": x - _CORNER[0], "dy": y - _CORNER[1]}
    elif side:
        settings["position"] = b.name(side.word(_LEGEND_SIDES).replace("-", "_"))
    block = b.block("legend", *b.settings(**settings), subject=b.name(name))
    return [found.part.locate(block)] if settings else []


def legend_reach(scale: Scale) -> tuple[float, float]:
    """About how far right of the plot's corner it ends, if it has a place, and how far down."""
    if scale.channel not in (*COLORS, "shape") or not is_explained(scale):
        return 0, 0
    layer, found = scale.first.layer, scale.first.field
    options = Chain([found.part["legend"], layer.config["legend"]])
    if options["orient"].value in ("top", "bottom") or (scale.discrete and _is_long(scale)):
        return 0, 0
    count = len(set(layer.table.column(found.column).cells)) if scale.discrete else 4
    height = _LEGEND_ROW * (count + 1)
    if options["orient"].value != "none" or layer.table.facets:
        return 0, height
    width = _LEGEND_ROW + math.ceil(_longest_label(scale, {}) * LETTER / NARROWER)
    return options["legendX"].number(0) + width, options["legendY"].number(0) + height


def _is_long(scale: Scale) -> bool:
    """Whether a legend needs rows as tight as Vega's to fit beside a plot of the usual height."""
    columns = (use.layer.table.column(use.field.column) for use in scale.uses)
    return len({cell for column in columns for cell in column.cells}) > _ROOMY_ROWS


@dataclass(frozen=True)
class Axis:
    """`room` is about how far it reaches out from `side`. `marks` stand in for its title."""

    settings: Settings
    side: str
    room: float
    marks: list[s.Block]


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
    title = _limited(_title(scale, options), options)
    side = options["orient"].word(sides, sides[second])
    placed = placed_title(scale, options, title, side)
    title = "" if placed else title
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
    settings |= axis_look(scale, options, side, angle)
    reach = 0 if settings.get("label_align") == b.name(side) else reach
    room = math.ceil(_TICK_ROOM + reach + (TITLE_ROOM if title else 0))
    if not title:
        options.skip(*(key for part in options for key in part.members if key.startswith("title")))
    elif options["titlePadding"] and not scale.first.layer.config.plain:
        room += round(options["titlePadding"].number()) - 4
        settings["title_offset"] = room - (10 if side in ("left", "right") else 4)
    return Axis(settings, side, room, placed)


def _limited(title: str | s.Expr, options: Chain) -> str | s.Expr:
    """Cut to its `titleLimit`."""
    if not isinstance(title, str) or not (limit := options["titleLimit"].number(0)):
        return title
    ems = limit / (options["titleFontSize"].number(11) * NARROWER * BOLD)

    def cut(line: str) -> str:
        shorter = (line[:end].rstrip() + "…" for end in range(min(len(line), _MOST_CUT), 0, -1))
        return next((text for text in (line, *shorter) if text_width(text) <= ems), "…")

    return "\n".join(map(cut, title.split("\n")))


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
    own_words = options["format"] or options["labelExpr"] or layer.config["locale"]
    by_month = found.unit and found.unit.parts == ("month",) and not found.unit.binned
    if by_month and found.end and not own_words and pixels >= 12 * _MONTH_ROOM:
        # Listed ticks are all labelled, though they are closer than the language would set them.
        months = [count.made({"month": month}) for month in range(1, 13)]
        return {"ticks": listed_values(found, months, layer.table)}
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
