"""Scales, with the options of all the encodings that go through them."""

from transpile.core.diagnostics import Span
from transpile.ir.base import Model
from transpile.ir.expr import Expr, Var
from transpile.ir.tables import Location
from transpile.ir.view.guides import AxisDef, LegendDef

POSITIONS = ("x", "y", "angle", "radius")
COLORS = ("fill", "stroke", "tint")
LISTED_CHANNELS = ("shape", "dash", "d", "src")
"""These choose among the items of their range."""
DISCRETE_TYPES = ("band", "point", "ordinal")


class Order(Model):
    """Sorts categories or copies by their own values, or else `by` a value of their rows.

    In a scale, those are the rows of the encoding that has the place `of`.
    """

    by: Expr | None = None
    descending: bool = False
    of: int = 0


class ScaleDef(Model):
    """`type` is one of the language's. `channel` and `field` are those of the first encoding, in
    whose rows the aggregates of the options are taken. None stands for what the spec leaves open,
    also at an end of the `domain`.

    Scales with one `share` have one domain; a `free` scale has one for each copy. With `ramp`,
    categories spread over a run of colours. `nice` may be a count of ticks. `padding` is a length
    on a continuous scale, and shares of a band (inner, outer) on a discrete one.

    The rest sums up its layers: their kinds of `marks`, whether any is `binned`, rises `from_zero`
    or piles up by a `stack` mode, and the `title` that their encodings suggest. A scale of
    `durations` maps milliseconds. `zoom` is the Selection that narrows or moves its domain.
    """

    name: str
    channel: str
    type: str
    field: Expr
    domain: tuple[Expr | None, ...] | None = None
    range: tuple[Expr, ...] | None = None
    scheme: str | None = None
    ramp: bool = False
    nice: bool | float | None = None
    zero: bool | None = None
    reverse: bool = False
    padding: tuple[Expr, ...] | None = None
    extend: tuple[float, float] | None = None
    exponent: float | None = None
    sort: Order | None = None
    share: str | None = None
    free: bool = False
    unknown: Expr | None = None
    marks: tuple[str, ...] = ()
    durations: bool = False
    binned: bool = False
    from_zero: bool = False
    stack: str | None = None
    title: str = ""
    zoom: Var | None = None
    axis: AxisDef | None = None
    legend: LegendDef | None = None
    span: Location = Span()

    @property
    def discrete(self) -> bool:
        return self.type in DISCRETE_TYPES
