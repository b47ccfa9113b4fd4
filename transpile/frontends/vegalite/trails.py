"""A trail is drawn as round-ended rules from each row to the next, in pieces where it tapers."""

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.fields import Field
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.tables import Column, Table
from transpile.frontends.vegalite.units import COLORS
from transpile.frontends.vegalite.windows import Order
from transpile.spec import build as b
from transpile.spec import tree as s

# So many pieces take a trail from its least width to its greatest.
_PIECES = 24


def split_trail(layer: EncodedUnit, order: Order) -> None:
    """The last row leads to itself, so that it counts in the domains and ends the trail."""
    places = {name: found for name, found in layer.fields.items() if name in ("x", "y")}
    values = {name: _place(layer, found) for name, found in places.items()}
    size = layer.fields.get("size")
    if size and size.column and not size.discrete:
        if any(found.discrete or found.end for found in places.values()):
            size.part.warn("among categories or bins, a trail changes its width in steps")
        else:
            values["size"] = size.term(layer.table)
    for color in (layer.fields[name] for name in COLORS if name in layer.fields):
        if color.aggregate:
            color.part.warn("this trail changes colour on its way; Vega-Lite's keeps its first")
    later = {f"next_{n}": Term(b.call("next", v.expr), v.kind, True) for n, v in values.items()}
    table = layer.table.sort(layer.part, order).window(layer.part, layer.series(), later)
    last = t.joined("or", (b.call("missing", table.ref(name)) for name in later))
    ends = {
        f"to_{n}": Term(b.call("if", last, v.expr, table.ref(f"next_{n}")), v.kind, v.gappy)
        for n, v in values.items()
    }
    layer.table = table.derive(layer.part, ends)
    if "size" in values:
        layer.table = _in_pieces(layer, values)


def _place(layer: EncodedUnit, found: Field) -> Term:
    value = found.term(layer.table)
    if found.end and not found.discrete:
        share = found.part["bandPosition"].number(0.5)
        return Term(t.between(value.expr, layer.table.ref(found.end), share), value.kind)
    return value


def _in_pieces(layer: EncodedUnit, values: dict[str, Term]) -> Table:
    table, at, size = layer.table, layer.part, values["size"].expr
    count, piece = table.fresh("pieces"), table.fresh("piece")
    change = b.call("abs", b.minus(table.ref("to_size"), size))
    share = b.over(change, b.minus(b.call("max", size), b.call("min", size)))
    wanted = b.call("coalesce", b.call("ceil", b.times(_PIECES, share)), 1)
    table = table.derive(at, {count: Term(b.call("max", wanted, 1))})
    table = table.then(at, "expand", [], {piece: table.ref(count)}, {piece: Column("number")})
    made: dict[str, Term] = {}
    for name, value in values.items():
        step = b.over(b.minus(table.ref(f"to_{name}"), value.expr), table.ref(count))
        start = b.plus(value.expr, b.times(step, table.ref(piece)))
        column = layer.fields[name].column = table.fresh(f"from_{name}")
        layer.fields[name].datum = None
        made[column] = Term(start, value.kind, value.gappy)
        made[f"to_{name}"] = Term(b.plus(table.ref(column), step), value.kind, value.gappy)
    return table.derive(at, made)


def segment_ends(layer: EncodedUnit) -> list[s.Property]:
    names = [name for name in "xy" if name in layer.fields]
    return [b.encoding(f"{name}2", layer.table.ref(f"to_{name}")) for name in names]
