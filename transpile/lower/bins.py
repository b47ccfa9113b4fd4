"""The arithmetic of bins, once it is known which rows they divide."""

from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.build import call, lift, number_of, when
from transpile.ir.expr import Expr
from transpile.ir.view import Bin, BinEnd, GroupKey
from transpile.lower.pending import Binned, resolve
from transpile.lower.program import Rows

_DEFAULT_BINS = 10
# From which multiple of a power of ten each round step is taken.
_NEAREST = ((1.414, 2), (3.162, 5), (7.071, 10))
_AT_LEAST = ((1.000001, 2), (2.000001, 5), (5.000001, 10))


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
    rule = _AT_LEAST if bin.at_most else _NEAREST
    step = step or _round_step(value, bin.count or lift(_DEFAULT_BINS), rule, rows)
    # The nudge keeps 0.3 in the bin from 0.3, although 0.3 / 0.1 is a little under 3.
    nudge = 0 if (number_of(step) or 0.5).is_integer() else 1e-9
    number = call("floor", value / step + nudge)
    if bin.closed:
        low, high = _ends(value, rows)
        last = call("max", call("ceil", high / step - nudge) - 1, call("floor", low / step + nudge))
        number = when(bin.closed, call("min", number, rows.program.value("last_bin", last)), number)
    return Binned(name=bin.name, value=number * step, step=step)


def _ends(value: Expr, rows: Rows) -> tuple[Expr, Expr]:
    rows, value = resolve(rows, value)
    low = rows.program.summary(rows, t.Measure(name="bin_low", reducer="min", value=value))
    return low, rows.program.summary(rows, t.Measure(name="bin_high", reducer="max", value=value))


def _round_step(value: Expr, count: Expr, rule: tuple[tuple[float, int], ...], rows: Rows) -> Expr:
    """1, 2 or 5 times a power of ten."""
    program, (low, high) = rows.program, _ends(value, rows)
    spread = when(call("gt", high, low), (high - low) / call("max", count, 1), 1)
    rough = program.value("rough_step", spread)
    power = program.value("step_power", call("pow", 10, call("floor", call("log10", rough))))
    factor: Expr = lift(1)
    for least, multiple in rule:
        factor = when(call("ge", rough, least * power), multiple, factor)
    return program.value("bin_step", factor * power)


def bin_end(start: Expr, bin: Binned) -> Expr:
    assert bin.step is not None
    return call("next_date", start, bin.step) if start.type == "date" else start + bin.step
