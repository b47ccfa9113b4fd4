"""The language's functions, as IR."""

import math
from dataclasses import replace

from transpile.core.diagnostics import error, suggest
from transpile.ir.base import ValueType
from transpile.ir.build import call, lift, number_of, text_of, when
from transpile.ir.expr import Const, Expr, Items
from transpile.lower.copies import per_copy
from transpile.lower.pending import Bucket, Neighbour, Reduce, RowNumber, found, mentions
from transpile.lower.reading import values
from transpile.lower.reading.bins import BIN_OPTIONS, bin_end, binned
from transpile.lower.reading.expressions import alike, is_missing, typed
from transpile.lower.reading.steps import named_table
from transpile.lower.reading.text_forms import check_format, parse_date, to_text
from transpile.lower.scope import Scope
from transpile.spec import tree as s
from transpile.spec.functions import AGGREGATES, FUNCTIONS

_DATE_PARTS = ("year", "month", "day", "weekday", "hour", "minute", "second")


def translate_call(expr: s.Call, scope: Scope, whole: Expr | None) -> Expr:
    name = expr.function
    if name not in FUNCTIONS:
        hint = suggest({"avg": "mean", "average": "mean"}.get(name, name), FUNCTIONS)
        raise error("unknown-function", f"unknown function `{name}`{hint}", expr.span)
    given = _positional(expr)
    if any(argument.name == "from" for argument in expr.arguments):
        return _of_table(expr, scope)
    if name in ("index", "copies"):
        return _of_level(expr, scope)
    if name in ("if", "coalesce") or (name in ("min", "max") and len(given) == 2):
        return _choice(name, given, scope, whole)
    if name == "place":
        return _place(given, scope)
    kinds = (kind.rstrip("?") for kind in FUNCTIONS[name].parameters)
    args = [typed(arg, k, f"`{name}`", scope, whole) for arg, k in zip(given, kinds, strict=False)]
    if name != "length" and any(arg.type == "list" for arg in args):
        raise error("type", f"`{name}` needs one value, not a list", expr.span)
    if name in AGGREGATES or name in ("min", "max"):
        return _aggregate(expr, args, scope)
    if name in ("bin", "bin_end"):
        bucket = binned(expr, args[0], scope)
        end = bucket.replace(
            name=f"{bucket.name}_end", value=bin_end(bucket.value, bucket), step=None
        )
        return bucket if name == "bin" else end
    if name in ("previous", "next"):
        return _neighbour(expr, args[0], scope)
    if name in _DATE_PARTS and not mentions(args[0], Reduce):
        return Bucket(name=name, value=call(name, *args))
    return _special(expr, args, scope) or call(name, *args)


def _positional(expr: s.Call) -> tuple[s.Expr, ...]:
    parameters = FUNCTIONS[expr.function].parameters
    options: tuple[str, ...] = BIN_OPTIONS if expr.function in ("bin", "bin_end") else ()
    if expr.function in (*AGGREGATES, "min", "max"):
        options = ("from",)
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


def _place(given: tuple[s.Expr, ...], scope: Scope) -> Expr:
    listed, _ = values.elements(given[1], "`place`", scope)
    value, *choices = alike((given[0], *listed), scope)

    def among(low: int, high: int) -> Expr:
        """Halving keeps the expression shallow, however long the list is."""
        if high - low == 1:
            return lift(low)
        middle = (low + high) // 2
        early = call("in", value, Items(items=tuple(choices[low:middle])))
        return when(early, among(low, middle), among(middle, high))

    return among(0, len(choices) + 1)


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
    if mentions(value, RowNumber, Neighbour):
        raise error("misplaced", "`derive` this as a column first, then aggregate it", expr.span)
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


def _of_table(expr: s.Call, scope: Scope) -> Expr:
    """An aggregate with `from:` covers the whole of that table, wherever it stands."""
    table = next(argument.value for argument in expr.arguments if argument.name == "from")
    rows = named_table(table, scope)
    columns = scope.context.visible[rows.name]
    there = scope.but(rows=rows, whole=rows, columns=columns, levels=(), row_level=None)
    plain = replace(expr, arguments=tuple(a for a in expr.arguments if a.name is None))
    return per_copy(there, [translate_call(plain, there, None)])[0]


def _neighbour(expr: s.Call, value: Expr, scope: Scope) -> Expr:
    if not scope.in_step or mentions(value, Reduce, Neighbour, RowNumber):
        message = f"`{expr.function}` takes a plain value, in a `window` or a `derive` step"
        raise error("misplaced", message, expr.span)
    return Neighbour(value=value, later=expr.function == "next", type=value.type)
