"""Expressions whose value depends on which rows, copy or box they are read in."""

from transpile.ir import tables as t
from transpile.ir.expr import Const, Expr


class Duration(Const):
    """A constant such as "00:30:00", in milliseconds."""


class Reduce(Expr):
    """An aggregate. A layer groups it by the columns and GroupKeys outside its aggregates."""

    reducer: t.Reducer
    value: Expr | None = None
    p: float | None = None


class GroupKey(Expr):
    """Aggregates group by this value, and not by the column within it. `name` is for a column."""

    name: str
    value: Expr


class DatePart(GroupKey):
    """The year, month, day and so on of a date, as a number. `name` tells which."""


class Bin(GroupKey):
    """The start of the bin in which `value` lies.

    `step` is a width, or one of DATE_UNITS. Without it, the width is round and gives about `count`
    bins, or with `at_most` no more. Where `closed` holds, the last bin takes in its upper end.
    """

    step: Expr | None = None
    count: Expr | None = None
    at_most: bool = False
    closed: Expr | None = None


class BinEnd(GroupKey):
    """The end of the Bin that is its `value`."""


class RowNumber(Expr):
    """A shape's place among those of its layer and copy."""


class CopyIndex(Expr):
    """A copy's place among those of an `each` or a `repeat`, of which `depth` 0 is outermost."""

    depth: int


class CopyCount(Expr):
    """How many copies that block makes."""

    depth: int


class Whole(Expr):
    """`100%`: the width, height or radius of the nearest frame or cell, as suits the property."""


WHOLE = Whole()
