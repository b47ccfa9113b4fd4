"""Asks the margins to take in the text marks and circles that reach past the plot."""

from collections.abc import Callable, Iterable
from functools import cache

from transpile.ir import tables as t
from transpile.ir.build import call, difference, number_of
from transpile.ir.expr import ZERO, Expr, Scaled, ScaleInfo
from transpile.ir.routines import run
from transpile.ir.walk import descendants, mentions, swap
from transpile.lower import pending
from transpile.lower.layout.boxes import Label, Point
from transpile.lower.layout.margins import UPRIGHT, Room
from transpile.lower.layout.scaling.overhang import overhang
from transpile.lower.layout.scope import Scope

_SIDES = ("left", "top", "right", "bottom")
_CLEARANCE = 3
_TEXT_CLEARANCE = 9


def ask_for_overhangs(
    scope: Scope, labels: Iterable[Label], plot: Point, beyond: dict[str, Expr]
) -> None:
    """`beyond` are the pixels that legends add to the left and right margins."""
    margins, room = scope.context.margins, Room(ZERO)
    margins.ask("top", overhang(scope, "y") + _CLEARANCE, room)
    margins.ask("right", overhang(scope, "x") + _CLEARANCE, room)
    beside_axis = margins.is_asked("left")

    @cache
    def sides() -> dict[str, Expr]:
        return {side: margins.so_far(side) + beyond[side] for side in UPRIGHT}

    asked = [
        (side, _reach(scope, label, side, plot, sides))
        for label in labels
        for side in _SIDES
        if side not in margins.given
        if not (label.middle and side in UPRIGHT)
        # Half a label has room beside an axis.
        if not (side == "left" and beside_axis and _is_centred(label))
    ]
    for side, reach in asked:
        if reach is not None:
            margins.ask(side, reach + _TEXT_CLEARANCE, room)


def _is_centred(label: Label) -> bool:
    """On a place that a scale gives, and so within the plot."""
    scaled = mentions(label.anchor[0], Scaled)
    return (
        scaled and difference(label.extent.left + label.extent.right, 2 * label.anchor[0]) == ZERO
    )


def _reach(
    scope: Scope, label: Label, side: str, plot: Point, sides: Callable[[], dict[str, Expr]]
) -> Expr | None:
    program, margins, number = scope.program, scope.context.margins, _SIDES.index(side)
    axis, far = number % 2, number > 1
    place, length = difference(label.anchor[axis], ZERO), plot[axis]
    past = difference(label.extent.sides[number], place) * (1 if far else -1)
    bound = _at_the_edge(scope, place, length, far)
    if bound is not None and number_of(past) is not None:
        return bound + past
    in_band = any(isinstance(p, ScaleInfo) and p.fact == "bandwidth" for p in descendants(place))
    if in_band:
        return None
    rows = label.rows
    outside = difference(place, length) if far else difference(ZERO, place)
    if number_of(outside) is not None:
        need = outside + past  # It keeps its distance from the edge, however small the plot is.
    else:
        need = run("overhang", place if far else length - place, past, length)
    if (rough := margins.rough(need, **sides())) is None:
        return None
    if rows is None:
        return None if mentions(rough, pending.Outer) else rough
    rows, rough = pending.resolve(rows, rough)
    measure = t.Measure(name=f"{side}_overhang", reducer="max", value=rough)
    return call("coalesce", program.summary(rows, measure), 0)


def _at_the_edge(scope: Scope, place: Expr, length: Expr, far: bool) -> Expr | None:
    """How far past the plot an anchor can lie, if that is the same for any rows."""
    positions = {g.name for g in scope.context.scales.values() if g.channel in ("x", "y")}
    edges: dict[Expr, Expr] = {
        part: length if far and isinstance(part, Scaled) else ZERO
        for part in descendants(place)
        if isinstance(part, Scaled | ScaleInfo) and part.scale in positions
    }
    edge = swap(place, edges.get)
    past = difference(edge, length) if far else difference(ZERO, edge)
    if number_of(past) is None and not edges:
        past = scope.program.with_defaults(past)
        return past if (number_of(past) or 1) < 0 else None
    return past if number_of(past) is not None else None
