"""`bin` and `bin_end`."""

from transpile.core.diagnostics import error, suggest
from transpile.ir import tables as t
from transpile.ir.build import call, lift, number_of, when
from transpile.ir.expr import Column, Expr
from transpile.ir.functions import DATE_UNITS
from transpile.ir.names import identifier
from transpile.lower.pending import Bucket, Reduce, found, mentions, resolve
from transpile.lower.reading.expressions import typed
from transpile.lower.scope import Scope
from transpile.spec import tree as s

BIN_OPTIONS = ("step", "count", "most", "closed")
_DEFAULT_BINS = 10
# From which multiple of a power of ten each round step is taken.
_NEAREST = ((1.414, 2), (3.162, 5), (7.071, 10))
_AT_LEAST = ((1.000001, 2), (2.000001, 5), (5.000001, 10))


def binned(expr: s.Call, value: Expr, scope: Scope) -> Bucket:
    options = {argument.name: argument.value for argument in expr.arguments}
    if found(Reduce, value):
        raise error("misplaced", "`bin` cannot hold an aggregate; `group` rows first", expr.span)
    if value.type == "date":
        return _date_bin(options.get("step") or expr, value)
    if "step" in options:
        step = typed(options["step"], "number", "`step`", scope)
        if (size := number_of(step)) is not None and size <= 0:
            raise error("arguments", "`step` must be above zero", options["step"].span)
    else:
        given = options.get("most") or options.get("count")
        count = typed(given, "number", "a count of bins", scope) if given else lift(_DEFAULT_BINS)
        step = _round_step(value, count, _AT_LEAST if "most" in options else _NEAREST, scope)
    if mentions(step, Column, Reduce):
        raise error("arguments", "all bins have one width, so it cannot use columns", expr.span)
    # The nudge keeps 0.3 in the bin from 0.3, although 0.3 / 0.1 is a little under 3.
    nudge = 0 if (number_of(step) or 0.5).is_integer() else 1e-9
    number = call("floor", value / step + nudge)
    if "closed" in options:
        low, high = _ends(value, scope)
        last = call("max", call("ceil", high / step - nudge) - 1, call("floor", low / step + nudge))
        last = scope.program.value("last_bin", last)
        closed = typed(options["closed"], "bool", "`closed`", scope)
        number = when(closed, call("min", number, last), number)
    columns = found(Column, value)
    name = identifier(columns[0].name if columns else "") + "_bin"
    return Bucket(name=name, value=number * step, step=step)


def _date_bin(unit: s.Expr, value: Expr) -> Bucket:
    word = unit.name if isinstance(unit, s.Name) else getattr(unit, "value", "")
    if word not in DATE_UNITS:
        message = "dates are binned by a unit, as in `step: month`"
        raise error("arguments", message + suggest(str(word), DATE_UNITS), unit.span)
    return Bucket(name=word, value=call("floor_date", value, word), step=lift(word), type="date")


def _ends(value: Expr, scope: Scope) -> tuple[Expr, Expr]:
    rows, value = resolve(scope.rows, value)
    low = scope.program.summary(rows, t.Measure(name="bin_low", reducer="min", value=value))
    return low, scope.program.summary(rows, t.Measure(name="bin_high", reducer="max", value=value))


def _round_step(
    value: Expr, count: Expr, rule: tuple[tuple[float, int], ...], scope: Scope
) -> Expr:
    """1, 2 or 5 times a power of ten."""
    program, (low, high) = scope.program, _ends(value, scope)
    spread = when(call("gt", high, low), (high - low) / call("max", count, 1), 1)
    rough = program.value("rough_step", spread)
    power = program.value("step_power", call("pow", 10, call("floor", call("log10", rough))))
    factor: Expr = lift(1)
    for least, multiple in rule:
        factor = when(call("ge", rough, least * power), multiple, factor)
    return program.value("bin_step", factor * power)


def bin_end(start: Expr, bucket: Bucket) -> Expr:
    assert bucket.step is not None
    return call("next_date", start, bucket.step) if start.type == "date" else start + bucket.step
