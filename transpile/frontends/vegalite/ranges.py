"""The options of scales that give colours, sizes, shapes and other styles."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from transpile.frontends import terms as t
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.hues import through_hcl
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.plain import OPEN, is_open
from transpile.frontends.vegalite.scales import CLASSED, Scale
from transpile.spec import build as b
from transpile.spec import tree as s

Settings = dict[str, b.Value]

SHAPES = ("circle", "square", "triangle", "cross", "diamond", "star", "triangle_down", "times")
DASHES = ((1, 0), (4, 2), (2, 1), (1, 1), (1, 2, 4, 2))
_CLASSES, _SCHEME_CLASSES = 4, 5
_MOST_CLASSES = 100
_MOST_SIZES = 12
_COMMON_SCHEMES = (
    *("category10", "observable10", "accent", "dark2", "paired", "pastel1", "pastel2"),
    *("set1", "set2", "set3"),
)
# On a time scale, Vega takes only the middle third of a scheme.
_BLUES_OVER_TIME = ("#86bcdc", "#3181bd")
_USUAL_SCHEMES = {"category": "tableau10", "heatmap": "yellowgreenblue", "diverging": "blueorange"}


def typed(scale: Scale, classes: int = _CLASSES) -> Settings:
    """The type and the domain, as the language has them."""
    if scale.type in CLASSED:
        return {"type": b.name("threshold"), "domain": scale.cuts(classes)}
    settings: Settings = {}
    kind = scale.first.field.term(scale.first.layer.table).kind
    implied = ("band", "ordinal") if kind in ("text", "bool") else ("linear", "time")
    if scale.type not in implied or (scale.discrete and len(scale.uses) > 1):
        usual = scale.discrete and all(
            u.field.term(u.layer.table).kind == "text" for u in scale.uses
        )
        settings["type"] = scale.look(b.name(scale.type), "type") if usual else b.name(scale.type)
    if scale.type == "pow":
        settings["exponent"] = scale.options["exponent"].number(1)
    if scale.options["base"].number(10) != 10:
        scale.options["base"].warn("a log scale has its ticks and round ends at powers of 10")
    return settings


def _with_domain(scale: Scale, outputs: Sequence[b.Value] | None) -> Settings:
    settings = typed(scale, len(outputs) if outputs else _SCHEME_CLASSES)
    if scale.type not in CLASSED:
        settings |= scale.domain_settings()
    if outputs:
        settings["range"] = outputs
    stand_in = scale.config["invalid"][scale.channel]
    scale.config["invalid"].skip(*scale.config["invalid"].members)
    if "value" in stand_in and scale.channel not in ("size", "shape"):
        settings["unknown"] = term_of(stand_in["value"], scale.first.layer.table).expr
    return settings | ({"reverse": True} if scale.reversed else {})


def _class_count(scale: Scale) -> int:
    if scale.type == "threshold":
        return len(scale.listed() or []) + 1
    return min(max(int(scale.config[f"{scale.type}Count"].number(_CLASSES)), 2), _MOST_CLASSES)


def given_range(scale: Scale, usual: JsonNode | None = None) -> list[JsonNode] | None:
    given = scale.options["range"]
    if "field" in given:
        given.warn("a `range` from a field is not supported; the usual one is taken")
    given = given if given.is_list or usual is None else usual
    return given.items() if given.is_list else None


def _colors_of_rows(scale: Scale) -> dict[Any, Any]:
    """The colour that another field gives each category, in the rows seen when compiling."""
    table, found = scale.first.layer.unit.table, scale.first.field
    columns = found.name, table.find(scale.options["range"]["field"])
    pairs = dict(zip(*(table.column(name).cells for name in columns), strict=False))
    return {key: pairs[key] for key in sorted(pairs.keys() - {None})}


def color_settings(scale: Scale) -> Settings:
    found, layer, options = scale.first.field, scale.first.layer, scale.options
    word = "heatmap" if layer.kind == "rect" else "ramp"
    if scale.discrete:
        word = "category" if found.type == "nominal" else "ordinal"
    elif options["domainMid"]:
        word = "diverging"
    word = options["range"].text() if options["range"].is_text else word
    layer.config["range"].skip(*layer.config["range"].members)
    usual, scheme = layer.config["range"][word], options["scheme"]
    if "field" in options["range"] and (pairs := _colors_of_rows(scale)):
        return {"type": b.name("ordinal"), "domain": list(pairs), "range": list(pairs.values())}
    if not scheme and (listed := given_range(scale, usual)):
        colors = [term_of(color, layer.table).expr for color in listed]
        blends = not scale.discrete and scale.type not in CLASSED
        blends = blends and not layer.config.plain
        if blends and options["interpolate"].value != "rgb" and len(scale.listed() or "") < 3:
            colors = through_hcl(colors)
        elif blends and options["interpolate"].value != "rgb" and scale.type == "linear":
            stops, more = scale.listed() or [], through_hcl(colors)
            if len(stops) == len(colors) < len(more):
                pieces = (len(more) - 1) // (len(stops) - 1)
                cuts = [
                    t.between(*pair, n / pieces) for pair in pairwise(stops) for n in range(pieces)
                ]
                return _with_domain(scale, more) | {"domain": [*cuts, stops[-1]]}
        return _with_domain(scale, colors)
    if not scheme and usual.is_object:
        scheme = usual["scheme"]
    if not scheme and scale.type == "time" and word == "ramp":
        return open_range(scale, _with_domain(scale, _BLUES_OVER_TIME))
    turned = {"reverse": not scale.reversed} if not scheme and word == "diverging" else {}
    name = (scheme["name"] if scheme.is_object else scheme).text(_USUAL_SCHEMES.get(word, "blues"))
    name = name.lower() if name.lower() in _COMMON_SCHEMES else f"vega-{name.lower()}"
    # That colours have an order, or a middle, is more than a look.
    chosen = name if word in ("ordinal", "diverging") else layer.config.look(name, scheme)
    return _with_domain(scale, None) | {"scheme": chosen} | turned


def open_range(scale: Scale, settings: Settings, word: str = "") -> Settings:
    """`word` names the ends of the range in `config`. Classes are as many as their outputs."""
    ends = (scale.config[end + word] for end in ("min", "max") if word)
    given = (*(scale.options[key] for key in ("range", "rangeMin", "rangeMax")), *ends)
    if scale.type in CLASSED or not is_open(scale.first.layer.config.look(0, *given)):
        return settings
    by_area = word == "Size" and scale.type == "linear"
    if by_area and _reaches_zero(scale):
        return settings
    return settings | {"range": OPEN} | ({"type": OPEN} if by_area else {})


def _reaches_zero(scale: Scale) -> bool:
    """Whether some symbol could vanish, were its area in step with its value."""
    made_zero = scale.first.field.bins or scale.first.layer.props["invalid"].given
    return made_zero or any(cell <= 0 for cell in _numbers(scale))


def _numbers(scale: Scale) -> list[float]:
    """Those in the source; a computed field has none."""
    columns = (use.layer.unit.table.column(use.field.name) for use in scale.uses)
    return [cell for column in columns for cell in column.cells if isinstance(cell, float)]


def number_range(scale: Scale, low: b.Value, high: b.Value) -> list[b.Value]:
    if listed := given_range(scale):
        return [part.number() for part in listed]
    ends = zip((scale.options["rangeMin"], scale.options["rangeMax"]), (low, high), strict=True)
    low, high = (given.number() if given else usual for given, usual in ends)
    if scale.type not in CLASSED:
        return [low, high]
    return _spread(low, high, _class_count(scale), lambda share: share)


def _spread(
    low: b.Value, high: b.Value, count: int, easing: Callable[[float], float]
) -> list[b.Value]:
    shares = (easing(place / max(count - 1, 1)) for place in range(count))
    return [b.plus(low, b.times(b.minus(high, low), share)) for share in shares]


def number_settings(scale: Scale, low: b.Value, high: b.Value) -> Settings:
    return _with_domain(scale, number_range(scale, low, high))


def radius_of(area: b.Value, factor: float) -> s.Expr:
    """Vega's `size` is the area of the square around a symbol."""
    if (known := b.constant(area)) is not None:
        return b.number(round(math.sqrt(max(known, 0)) * factor, 2))
    if isinstance(area, s.Call) and area.function == "pow":
        return b.times(area.arguments[0].value, factor)
    return b.times(b.call("sqrt", area), factor)


def radius_settings(scale: Scale, low: b.Value, high: b.Value, factor: float) -> Settings:
    """Radii at several stops keep areas in step with the values, wherever the range starts."""
    areas = number_range(scale, low, high)
    known = len(areas) == 2 and None not in map(b.constant, areas)
    settings = _with_domain(scale, areas)
    plain = scale.first.layer.config.plain
    if scale.discrete and len(areas) == 2 and not plain:
        areas = _by_category(scale, areas[0], areas[1])
    elif not scale.discrete and scale.type not in CLASSED:
        ends, cells = [b.constant(end) for end in scale.listed() or []], _numbers(scale)
        from_zero = ends[:1] == [0] and len(ends) == 2 and not plain
        from_zero = from_zero or (scale.includes_zero() and "domain" not in settings)
        rooted = scale.type == "linear" and from_zero and min(cells, default=0) >= 0
        exact = rooted or scale.options["clamp"].flag()
        if not exact and not scale.first.field.aggregate and _beyond(cells, ends):
            scale.options["domain"].warn("sizes beyond this `domain` differ from Vega-Lite's")
        rooted = rooted or (plain and scale.type == "linear" and not _reaches_zero(scale))
        settings["type"] = b.name("sqrt" if rooted else scale.type)
        if known and not plain and len(scale.listed() or "") < 3:
            stops = (3, lambda share: share**2) if rooted else (9, lambda share: share)
            areas = _spread(areas[0], areas[1], *stops)
        elif rooted and len(areas) == 2 and not known:
            least, most = (radius_of(area, factor) for area in areas)
            return settings | {"range": [least, b.over(most, 2), most]}
    return settings | {"range": [radius_of(area, factor) for area in areas]}


def _beyond(cells: list[float], ends: list[float | None]) -> bool:
    known = [end for end in ends if end is not None]
    return bool(known) and any(not min(known) <= cell <= max(known) for cell in cells)


def _by_category(scale: Scale, low: b.Value, high: b.Value) -> list[b.Value]:
    """Areas in even steps, for as many categories as there may be. The language steps radii."""
    cells = scale.first.layer.unit.table.column(scale.first.field.name).cells
    most = len(scale.listed() or set(cells)) or _MOST_SIZES
    if not 2 < most <= _MOST_SIZES or scale.first.field.bins:
        return [low, high]
    steps = t.folded("max", [b.minus(scale.count(), 1), b.number(1)])
    return [b.plus(low, b.over(b.times(b.minus(high, low), n), steps)) for n in range(most)]


def listed_settings(scale: Scale, outputs: Sequence[b.Value]) -> Settings:
    settings = {"type": scale.look(b.name("ordinal"))} | _with_domain(scale, outputs)
    return open_range(scale, settings)
