"""Lines, areas and trails: their series, their order and their curves."""

from transpile.frontends.terms import Term
from transpile.frontends.vegalite.layers import EncodedUnit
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
    if layer.kind == "trail":
        _pair_with_next(layer, order)
    else:
        layer.path_order = layer.single_key(order, "line_order")


def _pair_with_next(layer: EncodedUnit, order: Order) -> None:
    table = layer.table.sort(layer.part, order)
    places = {name: found.term(table) for name, found in layer.fields.items() if name in ("x", "y")}
    later = {f"next_{n}": Term(b.call("next", v.expr), v.kind, True) for n, v in places.items()}
    layer.table = table.window(layer.part, layer.series(), later).complete(layer.part, list(later))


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


def segment_ends(layer: EncodedUnit) -> list[s.Property]:
    """A trail is drawn as one round-ended rule from each row to the next."""
    names = [name for name in "xy" if name in layer.fields]
    return [b.encoding(f"{name}2", layer.table.ref(f"next_{name}")) for name in names]
