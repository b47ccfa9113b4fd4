"""`invalid`: what becomes of the rows that lack a number or a date."""

from collections.abc import Mapping

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.fields import Field
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.sorting import listed_values
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.units import PATHS, POSITIONS, SCALED, Unit
from transpile.spec import build as b
from transpile.spec import tree as s

_FROM_ZERO = (*POSITIONS, "size")


def continuous(fields: Mapping[str, Field]) -> list[Field]:
    """Only these can be invalid: to a category, null is one more value."""
    scaled = (found for name, found in fields.items() if name.removesuffix("2") in SCALED)
    return [found for found in scaled if not found.discrete and found.column]


def with_nulls_shown(
    table: Table, fields: Mapping[str, Field], mode: JsonNode, stand_ins: JsonNode, unit: Unit
) -> Table:
    """Fills in the nulls that are to be drawn at zero, or at the least value."""
    shown = mode.value is None or mode.value == "show"
    tested = unit.tests or any("condition" in each for each in unit.encoding.members.values())
    for found in continuous(fields):
        value, stand_in = found.term(table), stand_ins.members.get(found.channel)
        if not value.gappy:
            continue
        if stand_in and "value" in stand_in and found.channel in _FROM_ZERO:
            stand_in.warn(f"a null on `{found.channel}` is left out, and not given this value")
        if not (stand_in.value == "zero-or-min" if stand_in else shown):
            continue
        least = _zero_or_least(found, table)
        if unit.kind in PATHS and mode.given and found.channel[0] in "xy":
            where = "0" if b.constant(least) == 0 else "its least value"
            mode.warn(
                f"as in Vega-Lite, a null in `{found.name}` is drawn as {where}; "
                "without `invalid` it is left out"
            )
        others = (other.column for other in fields.values() if other is not found)
        if (tested or found.column in others) and not found.end:  # These still see the null.
            found.column = table.fresh(f"{found.column}_shown")
        filled = Term(b.call("coalesce", value.expr, least), value.kind)
        table = table.derive(found.part, {found.column: filled})
    return table


def narrow_domains(table: Table, placed: list[Field]) -> None:
    """The rows that break a path stay out of both of its domains."""
    tests = [b.call("missing", f.term(table).expr) for f in placed if f.term(table).gappy]
    for found in placed if tests else ():
        found.reach = [b.call("if", t.joined("or", tests), s.Nothing(), found.term(table).expr)]


def _zero_or_least(found: Field, table: Table) -> s.Expr:
    value, options = found.term(table), found.part["scale"]
    if options["domain"].is_list and (ends := options["domain"].items()):
        low, *_, high = listed_values(found, [ends[0], ends[-1]], table)
        known = [end for end in map(b.constant, (low, high)) if end is not None]
        return b.number(0) if known and min(known) <= 0 <= max(known) else low
    least = b.call("min", value.expr)
    if value.kind != "number" or found.bins:
        return least
    if found.channel.removesuffix("2") in _FROM_ZERO and not options["zero"].off:
        return b.number(0)
    return t.folded("max", [least, t.folded("min", [b.call("max", value.expr), b.number(0)])])
