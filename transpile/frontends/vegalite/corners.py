"""The corners of a bar that are rounded one by one. Vega-Lite rounds a stack as a whole."""

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.tables import ALL_ROWS
from transpile.frontends.vegalite.units import ACROSS
from transpile.spec import build as b
from transpile.spec import tree as s

_CORNERS = ("TopLeft", "TopRight", "BottomRight", "BottomLeft")
_AT_THE_END = {"x": ("TopRight", "BottomRight"), "y": ("TopLeft", "TopRight")}


def corner_radii(layer: EncodedUnit) -> s.Expr | None:
    """None if they are all `cornerRadius`. For a stack, this adds to the layer's table."""
    props = layer.props
    if layer.kind not in ("bar", "rect", "tick") or (layer.config.plain and layer.stack):
        return None
    ends: tuple[str, ...] = _AT_THE_END[layer.rising] if layer.kind == "bar" else ()
    if f"{layer.rising}2" in layer.fields and ends:
        ends = _CORNERS
    given = {
        corner: (props["cornerRadiusEnd"] if corner in ends else None)
        or props[f"cornerRadius{corner}"]
        for corner in _CORNERS
    }
    if not any(given.values()):
        return None
    radii = {corner: (own or props["cornerRadius"]).number(0) for corner, own in given.items()}
    if layer.stack is None:
        return b.lift(list(radii.values()))
    place, highest, lowest = _places_in_piles(layer)
    far = _AT_THE_END[layer.stack.channel]
    tests = {c: b.binary("==", place, highest if c in far else lowest) for c in _CORNERS}
    return b.lift([r and b.call("if", tests[corner], r, 0) for corner, r in radii.items()])


def _places_in_piles(layer: EncodedUnit) -> tuple[s.Expr, s.Expr, s.Expr]:
    """Each row's number from zero outwards, negative below it; and its pile's extremes."""
    assert layer.stack is not None
    at, other = layer.part, ACROSS[layer.stack.channel]
    places = (layer.fields[name] for name in (other, f"{other}Offset") if name in layer.fields)
    table, row = layer.table.numbered(at, "row")
    number, order = row, layer.pile_order
    if order is not None:
        table, number = table.sort(at, [(order, False)]).numbered(at, "in_pile")
    value, rank = t.as_operand(layer.fields[layer.stack.channel].term(table)), table.ref(number)
    place, highest, lowest = map(table.fresh, ("pile_place", "pile_top", "pile_base"))
    table = table.derive(at, {place: Term(b.times(b.call("sign", value), rank))})
    own = b.call("if", b.binary("==", table.ref(place), 0), None, table.ref(place))
    extremes = {highest: Term(b.call("max", own)), lowest: Term(b.call("min", own))}
    table = table.window(at, [found.column for found in places if found.column], extremes, ALL_ROWS)
    layer.table = table if order is None else table.sort(at, [(table.ref(row), False)])
    return table.ref(place), table.ref(highest), table.ref(lowest)
