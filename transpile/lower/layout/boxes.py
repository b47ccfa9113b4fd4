"""Rectangles whose sides are expressions."""

from transpile.core.classes import dataclass
from transpile.ir.build import difference
from transpile.ir.expr import ZERO, Expr
from transpile.ir.nodes import Box
from transpile.lower.program import Keys, Rows

Point = tuple[Expr, Expr]


@dataclass(frozen=True)
class Extent:
    """Per-copy expressions. Unless it is `sure`, a copy may have drawn nothing."""

    left: Expr
    top: Expr
    right: Expr
    bottom: Expr
    sure: bool = True

    @property
    def sides(self) -> tuple[Expr, Expr, Expr, Expr]:
        return self.left, self.top, self.right, self.bottom

    @property
    def width(self) -> Expr:
        return difference(self.right, self.left)

    @property
    def height(self) -> Expr:
        return difference(self.bottom, self.top)

    def at(self, across: float, down: float) -> Point:
        return _between(self.left, self.right, across), _between(self.top, self.bottom, down)

    def box(self) -> Box:
        return Box(x=self.left, y=self.top, x2=self.right, y2=self.bottom)


def _between(low: Expr, high: Expr, share: float) -> Expr:
    if share in (0, 1) or low == high:
        return high if share else low
    return (
        difference(share * low + share * high, ZERO) if share == 0.5 else low + share * (high - low)
    )


@dataclass(frozen=True)
class Ports:
    """What links can join: for each of `rows`, a key, an extent and an origin."""

    rows: Rows
    keys: Keys
    key: Expr
    extent: Extent
    origin: Point


@dataclass(frozen=True)
class Label:
    """Where a text mark is written, for each of `rows`, or once if there are none.

    One that is in the `middle` of a cell is taken not to pass its sides.
    """

    rows: Rows | None
    anchor: Point
    extent: Extent
    middle: bool = False
