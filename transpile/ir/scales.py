"""Domains and scales. They behave as d3's do, apart from what is written here."""

from typing import Literal

from transpile.ir.base import Model
from transpile.ir.expr import Column, Const, Expr, Var, number_of
from transpile.ir.tables import Definition

ScaleKind = Literal["linear", "log", "symlog", "pow", "time", "band", "ordinal", "threshold"]
DAY = 86_400_000.0
SLACK = 1e-9
"""The share of a domain by which an end may pass a tick through rounding error alone."""


class Part(Model):
    """`value` in every row of `table`."""

    table: str
    value: Expr


class Domain(Definition):
    """With `keys` there is one domain a copy, from the rows of its parts that have those keys."""

    keys: tuple[Column, ...] = ()


class Fixed(Domain):
    """Given values: texts, the cuts of a threshold scale, or two or more continuous stops."""

    values: tuple[Expr, ...]


class Extent(Domain):
    """The least and greatest of the parts and of `include`, skipping missing values.

    It always has a length. A `log` extent also skips values of zero or less.

    | kind   | of nothing     | of one value v                       |
    | number | 0, 1           | v - 1, v + 1; but 0, 1 when v is 0   |
    | log    | 1, 10          | v / 2, v * 2                         |
    | date   | 0, DAY         | v - DAY, v + DAY                     |
    """

    kind: Literal["number", "log", "date"]
    parts: tuple[Part, ...]
    include: tuple[Expr, ...] = ()


class Categories(Domain):
    """The distinct texts of `parts`, in order of first appearance.

    With `only`, just those that also occur there. `keys` select among the rows of `only` alone, so
    that every copy has the same order; a domain with keys always has `only`.
    """

    parts: tuple[Part, ...]
    only: tuple[Part, ...] = ()


class Scale(Definition):
    """A mapping from a domain to a range.

    Continuous kinds map to numbers without clamping, or to colours (`range` holds hex texts),
    blended in sRGB and clamped. The domain has as many stops as the range, or two, and then the
    range's stops are evenly spaced. `log` has base 10 and no value at zero or less; `symlog` has
    the constant 1. `nice` is the tick count for d3's `nice`, on linear, pow and symlog scales;
    it starts from ends that have moved inwards by SLACK.

    `band` and `ordinal` map texts. An ordinal range repeats. A band scale is centred and not
    rounded; with an inner padding of 1 it is d3's point scale. `threshold` maps numbers.

    A value that is missing, or is not in a discrete domain, gives `unknown`, or is missing.

    With `copies`, there is one scale for each row of that table, found by `keys`; `range` and
    `nice` may then mention that row's columns, and the domain may have some of the keys.

    While the Selection `zoom` holds two ends, they are the domain.
    """

    kind: ScaleKind
    domain: str
    range: tuple[Expr, ...]
    nice: Expr | None = None
    exponent: float = 1.0
    padding_inner: float = 0.0
    padding_outer: float = 0.0
    unknown: Expr | None = None
    zoom: Var | None = None
    copies: str | None = None
    keys: tuple[Column, ...] = ()

    @property
    def discrete(self) -> bool:
        return self.kind in ("band", "ordinal")

    def needs_slack(self, domain: Definition) -> bool:
        """Whether it rounds out two ends that have been computed."""
        if self.nice is None or self.kind not in ("linear", "pow", "symlog"):
            return False
        if (number_of(self.nice) or 2) < 2:  # A single tick may need the very end.
            return False
        if isinstance(domain, Fixed):
            ends = domain.values
            return len(ends) == 2 and not all(isinstance(end, Const) for end in ends)
        return True
