"""Lines, areas and trails: their series, their order and their curves."""

from transpile.frontends.terms import Term
from transpile.frontends.vegalite.fields import Field
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.sorting import ASCENDING, DESCENDING, UNSORTED, listed_values
from transpile.frontends.vegalite.tables import ALL_ROWS
from transpile.frontends.vegalite.trails import split_trail
from transpile.frontends.vegalite.units import ACROSS, COLORS, PATHS
from transpile.frontends.vegalite.windows import Order
from transpile.spec import build as b
from transpile.spec import tree as s

_CURVES = {"linear": "linear", "monotone": "monotone", "step": "step", "cardinal": "cardinal"}
_STAIRS = ("step-before", "step-after")
_SMOOTH = ("basis", "natural", "catmull-rom", "bundle", "basis-open", "cardinal-open")
_CLOSED = ("linear-closed", "cardinal-closed", "basis-closed")


def _curve(layer: EncodedUnit) -> str:
    return layer.props["interpolate"].word((*_CURVES, *_STAIRS, *_SMOOTH, *_CLOSED), "linear")


def prepare_path(layer: EncodedUnit) -> None:
    """Adds the steps that the order or a trail need."""
    if layer.kind not in PATHS:
        return
    along, asked = layer.fields.get(ACROSS[layer.rising]), layer.encoding["order"]
    order = layer.line_order() if not layer.stack else []
    unsorted = asked.off or layer.props["order"].off or ("value" in asked and asked["value"].off)
    if unsorted or (along is None and not order):
        layer.table, name = layer.table.numbered(layer.part, "row")
        order = [(layer.table.ref(name), False)]
    needs_order = layer.rising == "x" or layer.kind == "trail"
    if along and not along.discrete and along.column and not order and needs_order:
        order = [(layer.table.ref(along.column), False)]
    if along and along.discrete and along.column and not order:
        offset = layer.fields.get(f"{along.channel}Offset")
        shifts = [(layer.ref(offset), False)] if offset and not offset.discrete else []
        if shifts or layer.kind == "trail":
            order = [*_by_category(layer, along), *shifts]
    if layer.kind == "trail":
        split_trail(layer, order)
    else:
        layer.path_order = layer.single_key(order, "line_order")


def _by_category(layer: EncodedUnit, along: Field) -> Order:
    order, domain = along.order or ASCENDING, along.part["scale"]["domain"]
    if domain.is_list:
        listed = listed_values(along, domain.items(), layer.table)
        return [(b.call("place", layer.ref(along), listed), False)]
    if order in (ASCENDING, DESCENDING, UNSORTED):
        return [] if order == UNSORTED else [(layer.ref(along), False)]
    name, key = layer.table.fresh("trail_order"), getattr(order, "operand", order)
    layer.table = layer.table.window(along.part, [along.column], {name: Term(key)}, ALL_ROWS)
    return [(layer.table.ref(name), False)]


def path_settings(layer: EncodedUnit) -> list[s.Property]:
    settings: dict[str, b.Value] = {}
    colored = (layer.fields[name] for name in (*COLORS, "strokeDash") if name in layer.fields)
    if set(layer.series()) != {found.column for found in colored if found.discrete}:
        columns = list(map(layer.table.ref, layer.series()))
        settings["series"] = columns or layer.config.look(columns)
    if layer.path_order is not None:
        settings["order"] = layer.path_order
    word = _curve(layer)
    if word in _CLOSED:
        settings["closed"], word = True, word.removesuffix("-closed")
    if word in _STAIRS:
        word = _stairs(layer, word)
    elif word not in _CURVES:
        layer.props["interpolate"].warn(f"this `{word}` curve is drawn as `cardinal`")
        word = "cardinal"
    return list(b.settings(**settings, **({} if word == "linear" else {"curve": b.name(word)})))


def _stairs(layer: EncodedUnit, word: str) -> str:
    """Vega's steps go by x, even on a path that runs along y."""
    y = layer.fields.get("y")
    along_y = layer.rising == "x" and (layer.kind == "area" or bool(y and y.discrete))
    return "step_after" if (word == "step-after") != along_y else "step_before"
