"""Bins, once it is known which rows they divide."""

from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.build import call
from transpile.ir.expr import Expr
from transpile.ir.view import Bin, BinEnd, GroupKey
from transpile.ir.view.bins import DEFAULT_BINS, round_step, start_of_bin
from transpile.lower.pending import Binned, resolve
from transpile.lower.program import Rows


def with_bins(part: Model, rows: Rows) -> Model:
    """For `rewrite`, which meets a Bin before the BinEnd around it."""
    if isinstance(part, BinEnd):
        assert isinstance(part.value, Binned)
        return GroupKey(name=part.name, value=bin_end(part.value.value, part.value), type=part.type)
    return _binned(part, rows) if type(part) is Bin else part


def _binned(bin: Bin, rows: Rows) -> Binned:
    value, step = bin.value, bin.step
    if value.type == "date" and step:
        return Binned(name=bin.name, value=call("floor_date", value, step), step=step, type="date")
    keep = rows.program.value
    step = step or round_step(_ends(value, rows), bin.count or DEFAULT_BINS, bin.at_most, keep)
    start = start_of_bin(value, step, bin.closed, lambda: _ends(value, rows), keep)
    return Binned(name=bin.name, value=start, step=step)


def _ends(value: Expr, rows: Rows) -> tuple[Expr, Expr]:
    rows, value = resolve(rows, value)
    low = rows.program.summary(rows, t.Measure(name="bin_low", reducer="min", value=value))
    return low, rows.program.summary(rows, t.Measure(name="bin_high", reducer="max", value=value))


def bin_end(start: Expr, bin: Binned) -> Expr:
    assert bin.step is not None
    return call("next_date", start, bin.step) if start.type == "date" else start + bin.step
