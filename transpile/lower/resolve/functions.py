"""The language's functions, as IR."""

import math
from dataclasses import replace
from itertools import count

from transpile.core.classes import dataclass
from transpile.core.diagnostics import error, suggest
from transpile.ir import view as v
from transpile.ir.base import ValueType
from transpile.ir.build import call, lift, number_of, text_of, when
from transpile.ir.expr import Column, Const, Expr, Items
from transpile.ir.functions import DATE_UNITS
from transpile.ir.names import identifier
from transpile.ir.view import Reduce, RowNumber
from transpile.ir.walk import found, mentions, rewrite
from transpile.lower.bins import with_bins
from transpile.lower.pending import Neighbour
from transpile.lower.resolve import values
from transpile.lower.resolve.durations import as_words
from transpile.lower.resolve.expressions import alike, is_missing, parse_date, typed
from transpile.lower.resolve.scope import Scope
from transpile.lower.resolve.selections import selected
from transpile.lower.resolve.tables import named_table
from transpile.lower.text_forms import check_format, to_text
from transpile.lower.windows import overall
from transpile.spec import tree as s
from transpile.spec import walk
from transpile.spec.functions import AGGREGATES, FUNCTIONS

_BIN_OPTIONS = ("step", "count", "most", "closed")
_DATE_PARTS = ("year", "month", "day", "weekday", "hour", "minute", "second")


@dataclass(frozen=True)
class _Draw(s.Call):
    """A call of `random`. It gives one value however often a param or a glyph repeats it."""

    number: int = 0


def with_numbered_draws(spec: s.Spec) -> s.Spec:
    def is_draw(node: s.Node) -> bool:
        return isinstance(node, s.Call) and node.function == "random"

    def numbered(node: s.Node) -> s.Node | None:
        return _Draw(**vars(node), number=next(numbers)) if is_draw(node) else None

    numbers = count()
    return walk.rewrite(spec, numbered) if any(map(is_draw, walk.walk(spec.items))) else spec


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
    if name == "selected":
        return selected(expr, scope)
    if name == "place":
        return _place(given, scope)
    keeps_bins, scope = scope.keeps_bins or not scope.in_table, scope.but(keeps_bins=False)
    kinds = (kind.rstrip("?") for kind in FUNCTIONS[name].parameters)
    args = [typed(arg, k, f"`{name}`", scope, whole) for arg, k in zip(given, kinds, strict=False)]
    if name != "length" and any(arg.type == "list" for arg in args):
        raise error("type", f"`{name}` needs one value, not a list", expr.span)
    if name in AGGREGATES or name in ("min", "max"):
        return _aggregate(expr, args, scope)
    if name in ("bin", "bin_end"):
        bin: Expr = (start := _bin(expr, args[0], scope))
        if name == "bin_end":
            bin = v.BinEnd(name=f"{start.name}_end", value=start, type=start.type)
        return bin if keeps_bins else rewrite(bin, lambda part: with_bins(part, scope.rows))
    if name in ("previous", "next"):
        return _neighbour(expr, args[0], scope)
    if name in _DATE_PARTS and not mentions(args[0], Reduce):
        return v.DatePart(name=name, value=call(name, *args))
    return _special(expr, args, scope) or call(name, *args)


def _positional(expr: s.Call) -> tuple[s.Expr, ...]:
    parameters = FUNCTIONS[expr.function].parameters
    options: tuple[str, ...] = _BIN_OPTIONS if expr.function in ("bin", "bin_end") else ()
    if expr.function in (*AGGREGATES, "min", "max"):
        options = ("from",)
    elif expr.function == "selected":
        options = ("empty",)
    for argument in expr.arguments:
        if argument.name is not None and (argument.name not in options or argument.encoded):
            message = f"`{expr.function}` has no option `{argument.name}`"
            raise error("arguments", message + suggest(argument.name, options), argument.span)
    given = tuple(argument.value for argument in expr.arguments if argument.name is None)
    least = sum(not kind.endswith("?") for kind in parameters)
    if not least <= len(given) <= len(parameters):
        wanted = f"{least} to {len(parameters)}" if least < len(parameters) else f"{least}"
        message = f"`{expr.function}` takes {wanted} argument{'s' * (wanted != '1')}"
        hint = "; give a width as `step:`, or a number of bins as `count:`" * ("step" in options)
        raise error("arguments", f"{message}, not {len(given)}{hint}", expr.span)
    return given


def _bin(expr: s.Call, value: Expr, scope: Scope) -> v.Bin:
    options = {argument.name: argument.value for argument in expr.arguments}
    if found(Reduce, value):
        raise error("misplaced", "`bin` cannot hold an aggregate; `group` rows first", expr.span)
    if value.type == "date":
        unit = options.get("step") or expr
        word = unit.name if isinstance(unit, s.Name) else getattr(unit, "value", "")
        if word not in DATE_UNITS:
            message = "dates are binned by a unit, as in `step: month`"
            raise error("arguments", message + suggest(str(word), DATE_UNITS), unit.span)
        return v.Bin(name=word, value=value, step=lift(word), type="date")
    columns = found(Column, value)
    bin = v.Bin(name=identifier(columns[0].name if columns else "") + "_bin", value=value)
    if "step" in options:
        step = typed(options["step"], "number", "`step`", scope)
        if (size := number_of(step)) is not None and size <= 0:
            raise error("arguments", "`step` must be above zero", options["step"].span)
        bin = bin.replace(step=step)
    elif given := options.get("most") or options.get("count"):
        wanted = typed(given, "number", "a count of bins", scope)
        bin = bin.replace(count=wanted, at_most="most" in options)
    if mentions((bin.step, bin.count), Column, Reduce):
        raise error("arguments", "all bins have one width, so it cannot use columns", expr.span)
    if "closed" in options:
        bin = bin.replace(closed=typed(options["closed"], "bool", "`closed`", scope))
    return bin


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
            return as_words(value, scope)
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
            return _date(expr, args, scope)
        case "chart_width" | "chart_height", _:
            return scope.context.size[expr.function == "chart_height"]
        case "random", _:
            calls = scope.context.random_calls
            site = calls.setdefault(getattr(expr, "number", 0), len(calls))
            indices = (v.CopyIndex(depth=depth) for depth in range(len(scope.levels)))
            return call("random", scope.context.seed, site, *indices, RowNumber())
    return None


def _date(expr: s.Call, args: list[Expr], scope: Scope) -> Expr:
    first = args[0]
    if (text := text_of(first)) is not None and len(args) == 1:
        return Const(value=parse_date(text, expr.arguments[0].value.span, scope), type="date")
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
    return Reduce.from_fields({"reducer": expr.function, "value": value, "p": p, "type": kind})


def _of_level(expr: s.Call, scope: Scope) -> Expr:
    if not scope.levels:
        message = f"`{expr.function}()` needs an `each` or a `repeat` around it"
        raise error("misplaced", message, expr.span)
    depth = len(scope.levels) - 1
    if expr.arguments:
        word = expr.arguments[0].value
        named = {level.name: depth for depth, level in enumerate(scope.levels) if level.name}
        name = word.name if isinstance(word, s.Name) else ""
        if name not in named:
            message = f"no `each` or `repeat` around this is named `{name}`"
            raise error("unknown-name", message + suggest(name, named), word.span)
        depth = named[name]
    if expr.function == "index":
        return v.CopyIndex(depth=depth)
    return scope.levels[depth].count or v.CopyCount(depth=depth)


def _of_table(expr: s.Call, scope: Scope) -> Expr:
    """An aggregate with `from:` covers the whole of that table, wherever it stands."""
    table = next(argument.value for argument in expr.arguments if argument.name == "from")
    there = scope.reading(named_table(table, scope)).but(levels=(), in_table=True)
    plain = replace(expr, arguments=tuple(a for a in expr.arguments if a.name is None))
    return overall(there.rows, translate_call(plain, there, None))


def _neighbour(expr: s.Call, value: Expr, scope: Scope) -> Expr:
    if not scope.in_step or mentions(value, Reduce, Neighbour, RowNumber):
        message = f"`{expr.function}` takes a plain value, in a `window` or a `derive` step"
        raise error("misplaced", message, expr.span)
    return Neighbour(value=value, later=expr.function == "next", type=value.type)
