"""Where a repeater puts its instances: uniform, stacked or flexible; cartesian or polar."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from transpile.frontends.gdsl.model import Point, UnitSource
from transpile.frontends.gdsl.placing import Step, move
from transpile.spec import build as b
from transpile.spec import tree as s

PARAMETERS = (
    *("x", "y", "interval_x", "interval_y", "x_offset", "gap"),
    *("theta", "theta_offset", "r_base", "scale_begin", "scale_interval"),
)
FLEXIBLE_PARAMETERS = {"cartesian": ("x", "y"), "polar": ("theta", "r_base")}
_SHORTEST_BASE = 5
_ROUNDING_OF_THETA = 0.01


@dataclass(frozen=True)
class Arranged:
    """The settings of the repeat's block, and the step that its content takes first."""

    settings: tuple[s.Property, ...]
    base: Step = Step()


def arrangement_of(source: UnitSource) -> str:
    named = source.repeat_rule if source.repeat_rule in ("stacked", "flexible") else "uniform"
    return source.arrangement or named


def coordinates_of(source: UnitSource) -> str:
    return source.coordinate_system or ("polar" if source.theta else "cartesian")


def closes_ring(theta: s.Expr, count: int) -> bool:
    return abs((b.constant(theta) or 0) - 360 / count) <= _ROUNDING_OF_THETA


def arrange(source: UnitSource, given: Mapping[str, s.Expr], *, evenly: bool = False) -> Arranged:
    """`given` holds every one of PARAMETERS. `evenly` shares the full turn among the instances."""
    kind = arrangement_of(source)
    if coordinates_of(source) == "polar":
        base = _base(source.relative_base, given["r_base"])
        if kind == "flexible":
            return Arranged(b.settings(rotate=b.plus(given["theta"], given["theta_offset"])), base)
        options = {} if b.constant(given["theta_offset"]) == 0 else {"start": given["theta_offset"]}
        options |= {} if evenly else {"step": given["theta"]}
        ring = b.call("ring", **options) if options else b.name("ring")
        return Arranged(b.settings(layout=ring), base)
    x, y = (given[a] if b.constant(given[a]) != 0 else given[f"interval_{a}"] for a in "xy")
    if kind == "stacked":
        gap = {} if b.constant(given["gap"]) == 0 else {"gap": given["gap"]}
        stack = b.call("stack", b.name(source.direction or _heading(x, y)), **gap)
        return Arranged((*move(given["x_offset"], 0).settings(False), b.setting("layout", stack)))
    if kind == "uniform":
        x, y = b.times(x, b.call("index")), b.times(y, b.call("index"))
    return Arranged(tuple(move(b.plus(x, given["x_offset"]), y).settings(False)))


def _base(relative: Point | None, radius: s.Expr) -> Step:
    if relative is None:
        return move(radius, 0)
    length = math.hypot(relative.x, relative.y)
    return move(round(length, 2), 0) if length < _SHORTEST_BASE else move(relative.x, relative.y)


def _heading(x: s.Expr, y: s.Expr) -> str:
    across, down = b.constant(x) or 0, b.constant(y) or 0
    if abs(down) > abs(across):
        return "down" if down > 0 else "up"
    return "left" if across < 0 else "right"
