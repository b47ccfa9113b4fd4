"""The measures of a legend's entries, where the spec gives its own."""

from dataclasses import dataclass

from transpile.lower.layout.scope import ScaleGroup

SWATCH = 11.0
_LABEL_GAP = 5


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
    given = group.legend
    return LegendLook(
        given.swatch or "",
        *(given.swatch_size or (SWATCH, SWATCH)),
        _LABEL_GAP if given.label_gap is None else given.label_gap,
        given.step or None,
        given.room,
        given.length,
        given.tick_count,
        {given.swatch, given.swatch_size, given.label_gap, given.step} == {None},
    )
