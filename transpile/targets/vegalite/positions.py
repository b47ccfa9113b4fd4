"""Which of a mark's positions Vega-Lite's own encodings can give."""

from transpile.ir.build import number_of
from transpile.ir.expr import ZERO, Expr
from transpile.ir.marks import Mark, Position


def on_shared_scales(mark: Mark, shared: dict[str, str]) -> tuple[Position, ...]:
    """A stack's scale may yet be shared."""
    return tuple(
        found
        for found in mark.positions
        if shared.get(found.start.scale, found.stack and "angle") == found.channel
        and (not found.dodge or shared.get(found.dodge.scale) == f"{found.channel}Offset")
    )


def offset_of(position: Position | None, pixel: Expr) -> float | None:
    """Of a point from its encoding, which Vega-Lite can move only by a constant."""
    return number_of(position.offsets(pixel)[0]) if position and not position.dodge else None


def span_of(mark: Mark, channel: str) -> Position | None:
    """The position, if both ends lie just where Vega-Lite would put them."""
    found, ends = mark.position(channel), (getattr(mark, channel), getattr(mark, f"{channel}2"))
    if found is None or found.offsets(*ends) != [ZERO, ZERO]:
        return None
    is_one_band = found.fills and found.start == found.end and found.inset == ZERO
    return found if found.band is None or is_one_band else None
