"""The data steps that libraries have words for. Layout spells them out in the steps of `tables`."""

from typing import Literal

from transpile.ir.expr import Column, Expr
from transpile.ir.tables import Step
from transpile.ir.view.expr import Bin, BinEnd

LOESS_STEPS = 100
LOESS_ROUNDS = 3
CURVE_STEPS = 50


class Bins(Step):
    """Adds a column, or replaces one: where each row's bin starts or ends, among these rows."""

    name: str
    value: Bin | BinEnd


class Piles(Step):
    """A Stack whose piles have a length of 1, counting both signs, or are centred on zero."""

    keys: tuple[Column, ...]
    value: Column
    start: str
    end: str
    mode: Literal["normalize", "center"]


class Complete(Step):
    """`impute`: a row for each group, at each value of `along` that any row has or that `also` has.

    Groups keep their order, and `along` rises within them. The `carried` columns come from the
    first such row, or else are missing; `value` is the one that the spec names. No others are left.
    """

    keys: tuple[Column, ...]
    along: Column
    also: tuple[Expr, ...] = ()
    value: Column
    carried: tuple[Column, ...]


class Density(Step):
    """For each group, a Gaussian kernel estimate of `value` at `steps` + 1 even places.

    Only the keys, `place` and `density` are left. Without an `extent`, the places span the values
    of all groups. The usual `bandwidth` is the normal reference rule's, and the usual `steps` are
    CURVE_STEPS. With `counts`, the area under a curve is the number of its values, and not 1.
    """

    keys: tuple[Column, ...]
    value: Column
    bandwidth: Expr | None = None
    extent: tuple[Expr, Expr] | None = None
    steps: Expr | None = None
    counts: bool = False
    place: str = "value"
    density: str = "density"


class Regression(Step):
    """For each group, points on a least-squares fit, of logarithms where the method calls for them.

    Only the keys, `x`, `y` and `r2` are left. `x` may be a date, and `extent` is then in
    milliseconds. Without one, the points span the group's own `x`.

    A `poly` has this `order`, or as high a one as the group's values of `x` allow. A `loess` has
    no `r2` and no `extent`. Its points are at those values, or at most LOESS_STEPS + 1 of them,
    evenly by rank. Each is on a line through the nearest `bandwidth` of the rows, with tricube
    weights; LOESS_ROUNDS - 1 further rounds weigh outliers down.
    """

    keys: tuple[Column, ...]
    x: Column
    y: Column
    method: Literal["linear", "log", "exp", "pow", "poly", "loess"] = "linear"
    order: int = 3
    bandwidth: float = 0.3
    extent: tuple[Expr, Expr] | None = None

    @property
    def logs_x(self) -> bool:
        return self.method in ("log", "pow")

    @property
    def logs_y(self) -> bool:
        return self.method in ("exp", "pow")

    @property
    def points(self) -> int:
        return 2 if self.method == "linear" else CURVE_STEPS + 1
