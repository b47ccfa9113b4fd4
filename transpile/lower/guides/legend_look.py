"""The measures of a legend's entries, where the spec gives its own."""

from dataclasses import dataclass

from transpile.core.diagnostics import error
from transpile.lower.reading import values
from transpile.lower.scaling.scales import ScaleGroup
from transpile.spec import catalog
from transpile.spec import tree as s

SWATCH = 11.0
_LABEL_GAP = 5
_OWN = {"swatch", "swatch_size", "label_gap", "step"}


@dataclass(frozen=True)
class LegendLook:
    """One that is `usual` can be left to a target's own legend."""

    swatch: str
    width: float
    height: float
    gap: float
    step: float | None
    room: float | None
    length: float | None
    ticks: int | None
    usual: bool


def legend_look(group: ScaleGroup) -> LegendLook:
    properties, scope = group.guide.properties, group.first.scope

    def measure(name: str, expr: s.Expr) -> float:
        if not 0 <= (number := values.number(expr, f"`{name}`", scope)) <= 10_000:
            raise error("arguments", f"`{name}` is from 0 to the limit of 10,000", expr.span)
        return number

    given = {
        name: measure(name, properties[name].value)
        for name in ("label_gap", "step", "room", "length", "ticks")
        if name in properties
    }
    sides = [SWATCH]
    if item := properties.get("swatch_size"):
        expr = item.value
        listed = (
            values.elements(expr, "`swatch_size`", scope, 2)[0]
            if isinstance(expr, s.ListOf)
            else [expr]
        )
        sides = [measure("swatch_size", side) for side in listed]
    return LegendLook(
        values.keyword(properties, "swatch", catalog.SWATCHES, "", scope),
        sides[0],
        sides[-1],
        given.get("label_gap", _LABEL_GAP),
        given.get("step") or None,
        given.get("room"),
        given.get("length"),
        round(given.get("ticks", 0)) or None,
        not _OWN & properties.keys(),
    )
