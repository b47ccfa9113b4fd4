"""The language's functions, as IR."""

import math

from transpile.diagnostics import error, suggest
from transpile.ir import tables as t
from transpile.ir.base import ValueType
from transpile.ir.build import call, lift, number_of, text_of, when
from transpile.ir.expr import Column, Const, Expr, Items
from transpile.ir.functions import DATE_UNITS
from transpile.ir.names import identifier
from transpile.lower.pending import Bucket, Reduce, RowNumber, found, mentions, resolve
from transpile.lower.reading.expressions import alike, is_missing, typed
from transpile.lower.reading.text_forms import check_format, parse_date, to_text
from transpile.lower.scope import Scope
from transpile.spec import tree as s
from transpile.spec.functions import AGGREGATES, FUNCTIONS

_DATE_PARTS = ("year", "month", "day", "weekday", "hour", "minute", "second")
_DEFAULT_BINS = 10


def translate_call(expr: s.Call, scope: Scope, whole: Expr | None) -> Expr:
    name = expr.function
    if name not in FUNCTIONS:
        hint = suggest({"avg": "mean", "average": "mean"}.get(name, name), FUNCTIONS)
        raise error("unknown-function", f"unknown function `{name}`{hint}", expr.span)
    given = _positional(expr)
    if name in ("index", "copies"):
        return _of_level(expr, scope)
    if name in ("if", "coalesce") or (name in ("min", "max") and len(given) == 2):
        return _choice(name, given, scope, whole)
    kinds = (kind.rstrip("?") for kind in FUNCTIONS[name].parameters)
    args = [typed(arg, k, f"`{name}`", scope, whole) for arg, k in zip(given, kinds, strict=False)]
    if name != "length" and any(arg.type == "list" for arg in args):
        raise error("type", f"`{name}` needs one value, not a list", expr.span)
    if name in AGGREGATES or name in ("min", "max"):
        return _aggregate(expr, args, scope)
    if name == "bin":
        return _bin(expr, args[0], scope)
    if name in _DATE_PARTS:
        return Bucket(name=name, value=call(name, *args))
    return _special(expr, args, scope) or call(name, *args)


def _positional(expr: s.Call) -> tuple[s.Expr, ...]:
    parameters = FUNCTIONS[expr.function].parameters
    options = ("step", "count") if expr.function == "bin" else ()
    for argument in expr.arguments:
        if argument.name is not None and (argument.name not in options or argument.encoded):
            message = f"`{expr.function}` has no option `{argument.name}`"
            raise error("arguments", message + suggest(argument.name, options), argument.span)
    given = tuple(argument.value for argument in expr.arguments if argument.name is None)
    least = sum(not kind.endswith("?") for kind in parameters)
    if not least <= len(given) <= len(parameters):
        wanted = f"{least} to {len(parameters)}" if least < len(parameters) else f"{least}"
        message = f"`{expr.function}` takes {wanted} argument{'s' * (wanted != '1')}"
        raise error("arguments", f"{message}, not {len(given)}", expr.span)
    return given


def _choice(name: str, given: tuple[s.Expr, ...], scope: Scope, whole: Expr | None) -> Expr:
    a, b = alike(given[-2:], scope, whole)
    if name == "if":
        return when(typed(given[0], "bool", "`if`", scope), a, b)
    if name == "coalesce":
        return call(name, a, b) if a.type in ("number", "date") else when(is_missing(a), b, a)
    if a.type == "date":
        return call("from_millis", call(name, call("millis", a), call("millis", b)))
    return call(name, typed(given[0], "number", f"`{name}`", scope, whole), b)


def _special(expr: s.Call, args: list[Expr], scope: Scope) -> Expr | None:
    match expr.function, args:
        case "missing", [value]:
            return is_missing(value)
        case "text", [value]:
            return to_text(value)
        case "number", [value]:
            readers = {"text": "to_number", "date": "millis"}
            if value.type in readers:
                return call(readers[value.type], value)
            return when(value, 1, 0) if value.type == "bool" else value
        case "format", [value, pattern]:
            if (text := text_of(pattern)) is None:
                raise error("format", "a format must be written out in quotes", expr.span)
            check_format(text, value.type, expr.arguments[1].value.span)
            return call(f"format_{value.type}", value, pattern)
        case "round", [value, digits]:
            return call("round", value * call("pow", 10, digits)) / call("pow", 10, digits)
        case "clamp", [value, low, high]:
            return call("max", low, call("min", value, high))
        case "atan", [value]:
            return call("atan2", value, 1)
        case "degrees", [value]:
            return value * (180 / math.pi)
        case "pi", _:
            return lift(math.pi)
        case "length", [value]:
            known = scope.program.with_defaults(value)
            return (
                lift(len(known.items))
                if isinstance(known, Items)
                else call("length", to_text(value))
            )
        case "slice", [text_value, start]:
            return call("slice", text_value, start, call("length", text_value))
        case "date", _:
            return _date(expr, args)
        case "chart_width" | "chart_height", _:
            return scope.context.size[expr.function == "chart_height"]
        case "random", _:
            calls = scope.context.random_calls
            site = calls.setdefault(id(expr), len(calls))
            indices = (level.index for level in scope.levels)
            return call("random", scope.context.seed, site, *indices, RowNumber())
    return None


def _date(expr: s.Call, args: list[Expr]) -> Expr:
    first = args[0]
    if (text := text_of(first)) is not None and len(args) == 1:
        return Const(value=parse_date(text, expr.arguments[0].value.span), type="date")
    if first.type == "date" and len(args) == 1:
        return first
    if first.type != "number":
        message = '`date` takes "2007-12-01" or numbers; to read a column as dates, say'
        raise error("type", message + ' `{ column: date("%d/%m/%Y") }` after its file', expr.span)
    return (
        call("from_millis", first) if len(args) == 1 else call("make_date", *[*args, lift(1)][:3])
    )


def _aggregate(expr: s.Call, args: list[Expr], scope: Scope) -> Expr:
    if found(Reduce, tuple(args)):
        message = f"`{expr.function}` cannot hold another aggregate; `group` the rows first"
        raise error("nested-aggregate", message, expr.span)
    if not args:
        return Reduce(reducer="count")
    value, p = args[0], None
    if found(RowNumber, value):
        raise error("misplaced", "`derive` a random column first, then aggregate it", expr.span)
    if expr.function == "count":
        return Reduce(reducer="sum", value=when(is_missing(value), 0, 1))
    if expr.function == "quantile":
        p = number_of(scope.program.with_defaults(args[1]))
        if p is None or not 0 <= p <= 1:
            span = expr.arguments[1].value.span
            raise error("arguments", "`quantile` needs a constant share from 0 to 1", span)
    kind: ValueType = "number" if expr.function == "distinct" else value.type
    return Reduce.model_validate({"reducer": expr.function, "value": value, "p": p, "type": kind})


def _of_level(expr: s.Call, scope: Scope) -> Expr:
    if not scope.levels:
        message = f"`{expr.function}()` needs an `each` or a `repeat` around it"
        raise error("misplaced", message, expr.span)
    level = scope.levels[-1]
    if expr.arguments:
        word = expr.arguments[0].value
        named = {level.name: level for level in scope.levels if level.name}
        name = word.name if isinstance(word, s.Name) else ""
        if name not in named:
            message = f"no `each` or `repeat` around this is named `{name}`"
            raise error("unknown-name", message + suggest(name, named), word.span)
        level = named[name]
    return level.index if expr.function == "index" else level.count


def _bin(expr: s.Call, value: Expr, scope: Scope) -> Expr:
    options = {argument.name: argument.value for argument in expr.arguments}
    if found(Reduce, value):
        raise error("misplaced", "`bin` cannot hold an aggregate; `group` rows first", expr.span)
    columns = found(Column, value)
    name = identifier(columns[0].name if columns else "") + "_bin"
    if value.type == "date":
        unit = options.get("step")
        word = unit.name if isinstance(unit, s.Name) else getattr(unit, "value", "")
        if word not in DATE_UNITS:
            message = "dates are binned by a unit, as in `step: month`"
            raise error("arguments", message + suggest(str(word), DATE_UNITS), (unit or expr).span)
        return Bucket(
            name=word, value=call("floor_date", value, word), step=lift(word), type="date"
        )
    if "step" in options:
        step = typed(options["step"], "number", "`step`", scope)
        if (size := number_of(step)) is not None and size <= 0:
            raise error("arguments", "`step` must be above zero", options["step"].span)
    else:
        count = lift(_DEFAULT_BINS)
        if "count" in options:
            count = typed(options["count"], "number", "`count`", scope)
        step = _round_step(value, count, scope)
    if mentions(step, Column, Reduce):
        raise error("arguments", "all bins have one width, so it cannot use columns", expr.span)
    # The nudge keeps 0.3 in the bin from 0.3, although 0.3 / 0.1 is a little under 3.
    nudge = 0 if (number_of(step) or 0.5).is_integer() else 1e-9
    return Bucket(name=name, value=call("floor", value / step + nudge) * step, step=step)


def _round_step(value: Expr, count: Expr, scope: Scope) -> Expr:
    """1, 2 or 5 times a power of ten, as d3 chooses for ticks."""
    program = scope.program
    rows, value = resolve(scope.rows, value)
    low = program.summary(rows, t.Measure(name="bin_low", reducer="min", value=value))
    high = program.summary(rows, t.Measure(name="bin_high", reducer="max", value=value))
    spread = when(call("gt", high, low), (high - low) / call("max", count, 1), 1)
    rough = program.value("rough_step", spread)
    power = program.value("step_power", call("pow", 10, call("floor", call("log10", rough))))
    factor: Expr = lift(1)
    for least, multiple in ((1.414, 2), (3.162, 5), (7.071, 10)):
        factor = when(call("ge", rough, least * power), multiple, factor)
    return program.value("bin_step", factor * power)


def bin_end(start: Expr, bucket: Bucket) -> Expr:
    assert bucket.step is not None
    return call("next_date", start, bucket.step) if start.type == "date" else start + bucket.step
