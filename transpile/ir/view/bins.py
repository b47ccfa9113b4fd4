"""The arithmetic of bins. `keep` may store a value under a name, and gives what stands for it."""

from collections.abc import Callable

from transpile.ir.build import call, lift, number_of, when
from transpile.ir.expr import Expr

Ends = tuple[Expr, Expr]
Keep = Callable[[str, Expr], Expr]

DEFAULT_BINS = lift(10)
# From which multiple of a power of ten each round step is taken.
_NEAREST = ((1.414, 2), (3.162, 5), (7.071, 10))
_AT_LEAST = ((1.000001, 2), (2.000001, 5), (5.000001, 10))


def _as_it_is(name: str, value: Expr) -> Expr:
    return value


def round_step(ends: Ends, count: Expr, at_most: bool, keep: Keep = _as_it_is) -> Expr:
    """1, 2 or 5 times a power of ten."""
    low, high = ends
    spread = when(call("gt", high, low), (high - low) / call("max", count, 1), 1)
    rough = keep("rough_step", spread)
    power = keep("step_power", call("pow", 10, call("floor", call("log10", rough))))
    factor: Expr = lift(1)
    for least, multiple in _AT_LEAST if at_most else _NEAREST:
        factor = when(call("ge", rough, least * power), multiple, factor)
    return keep("bin_step", factor * power)


def start_of_bin(
    value: Expr, step: Expr, closed: Expr | None, ends: Callable[[], Ends], keep: Keep = _as_it_is
) -> Expr:
    # The nudge keeps 0.3 in the bin from 0.3, although 0.3 / 0.1 is a little under 3.
    nudge = 0 if (number_of(step) or 0.5).is_integer() else 1e-9
    number = call("floor", value / step + nudge)
    if closed:
        low, high = ends()
        last = call("max", call("ceil", high / step - nudge) - 1, call("floor", low / step + nudge))
        number = when(closed, call("min", number, keep("last_bin", last)), number)
    return number * step
