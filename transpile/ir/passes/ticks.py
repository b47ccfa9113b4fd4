"""d3's choice of ticks, and its rounding of domains, as expressions."""

import math
from collections.abc import Callable
from itertools import pairwise

from transpile.core.classes import dataclass
from transpile.ir.build import call, items, lift, number_of, when
from transpile.ir.expr import Call, Expr
from transpile.ir.scales import DAY

Let = Callable[[str, Expr], Expr]
"""Gives a name to a value, so that it is computed once."""

_SLACK = 1e-9
_NICE_ROUNDS = 4
_SECOND, _MINUTE, _HOUR, _MONTH, _YEAR = 1e3, 6e4, 3.6e6, 30 * DAY, 365 * DAY
_INTERVALS = (
    *(n * unit for unit in (_SECOND, _MINUTE) for n in (1, 5, 15, 30)),
    *(n * _HOUR for n in (1, 3, 6, 12)),
    *(DAY, 2 * DAY, 7 * DAY, _MONTH, 3 * _MONTH, _YEAR),
)
_FIRST_SUNDAY = 3 * DAY


@dataclass(frozen=True)
class Run:
    """`count` ticks in rising order; `at` gives the one with a number, from 0."""

    count: Expr
    at: Callable[[Expr], Expr]


def round_step(let: Let, rough: Expr) -> Expr:
    """The nearest of 1, 2 and 5 times a power of ten."""
    power = let("power", call("pow", 10, call("floor", call("log10", rough))))
    error, factor = call("ratio", rough, power), lift(1)
    for square, larger in ((2, 2), (10, 5), (50, 10)):
        factor = when(call("ge", error, math.sqrt(square)), larger, factor)
    return let("step", factor * power)


def nice(let: Let, low: Expr, high: Expr, count: Expr) -> tuple[Expr, Expr]:
    """d3 repeats this until the step settles, which takes few rounds."""
    for _ in range(_NICE_ROUNDS):
        step = round_step(let, call("ratio", high - low, count))
        low = let("low", _multiple(call("floor", call("ratio", low, step) + _SLACK), step))
        high = let("high", _multiple(call("ceil", call("ratio", high, step) - _SLACK), step))
    return low, high


def linear_ticks(let: Let, low: Expr, high: Expr, count: Expr) -> Run:
    step = round_step(let, call("ratio", high - low, count))
    if _may_be_few(count):
        none = call("lt", _last(high, step), _first(low, step))
        finer = round_step(let, call("ratio", high - low, 2 * count))
        step = let("step", when(call("and", none, call("lt", count, 2)), finer, step))
    first = let("first", _first(low, step))
    return Run(_last(high, step) - first + 1, lambda i: _multiple(first + i, step))


def log_ticks(let: Let, low: Expr, high: Expr, count: Expr) -> Run:
    """Each digit of each decade if they are few; else powers of ten; else as on a linear scale."""
    start, end = let("from_power", call("log10", low)), let("to_power", call("log10", high))
    first = let("first_digit", call("ceil", _digits_up_to(low, start) - _SLACK))
    found = let("digits", call("floor", _digits_up_to(high, end) + _SLACK) - first + 1)

    def digit(i: Expr) -> Expr:
        decade = call("pow", 10, call("floor", (first + i) / 9))
        return _multiple(call("mod", first + i, 9) + 1, decade)

    powers = linear_ticks(let, start, end, call("min", end - start, count))
    tens = Run(powers.count, lambda i: _multiple(lift(1), call("pow", 10, powers.at(i))))
    fine = _either(
        call("lt", 2 * found, count), linear_ticks(let, low, high, count), Run(found, digit)
    )
    return _either(call("lt", end - start, count), fine, tens)


def time_ticks(let: Let, low: Expr, high: Expr, count: Expr) -> Run:
    """Takes and gives milliseconds."""
    target = let("target", call("ratio", high - low, count))
    place: Expr = lift(0)
    for shorter, longer in pairwise(_INTERVALS):
        place = place + when(call("ge", target, math.sqrt(shorter * longer)), 1, 0)
    millis = call("max", round_step(let, target), 1)
    listed = call("pick", items(_INTERVALS), place)
    step = let("interval", when(call("lt", target, _SECOND), millis, listed))
    shift = when(call("eq", step, 7 * DAY), _FIRST_SUNDAY, 0)
    first = let("first", call("ceil", call("ratio", low - shift, step)))
    last = call("floor", call("ratio", high - shift, step))
    even = Run(last - first + 1, lambda i: (first + i) * step + shift)

    years = when(call("ge", target, _YEAR), round_step(let, target / _YEAR), 1)
    months = let("months", when(call("ge", step, _YEAR), 12 * years, call("ceil", step / _MONTH)))
    opening = let("first_month", call("ceil", call("ratio", _month_number(low - 1) + 1, months)))
    closing = call("floor", call("ratio", _month_number(high), months))

    def month(i: Expr) -> Expr:
        return call("millis", call("make_date", 2000, (opening + i) * months - 2000 * 12 + 1, 1))

    return _either(call("ge", step, _MONTH), Run(closing - opening + 1, month), even)


def _may_be_few(count: Expr) -> bool:
    bounds = count.args if isinstance(count, Call) and count.function == "max" else (count,)
    return all((number_of(bound) or 0) < 2 for bound in bounds)


def _either(test: Expr, a: Run, b: Run) -> Run:
    return Run(when(test, a.count, b.count), lambda i: when(test, a.at(i), b.at(i)))


def _first(low: Expr, step: Expr) -> Expr:
    return call("ceil", call("ratio", low, step) - _SLACK)


def _last(high: Expr, step: Expr) -> Expr:
    return call("floor", call("ratio", high, step) + _SLACK)


def _multiple(number: Expr, step: Expr) -> Expr:
    """Dividing by 10 is exact where multiplying by 0.1 is not."""
    divided = call("ratio", number, call("round", call("ratio", 1, step)))
    return when(call("lt", step, 1), divided, number * step)


def _digits_up_to(value: Expr, logarithm: Expr) -> Expr:
    decade = call("floor", logarithm)
    return 9 * decade + call("ratio", value, call("pow", 10, decade)) - 1


def _month_number(millis: Expr) -> Expr:
    date = call("from_millis", millis)
    return 12 * call("year", date) + call("month", date) - 1
