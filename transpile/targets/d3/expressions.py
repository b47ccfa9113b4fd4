"""IR expressions as JavaScript.

A missing number is NaN or undefined, as D3 leaves it, and a missing date is an invalid Date or
undefined. Neither is ever null, which arithmetic would take for 0.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import field
from datetime import datetime, timedelta
from functools import reduce

from transpile.core.classes import dataclass
from transpile.ir.base import MISSING_TEXT, Model, ValueType
from transpile.ir.build import call, difference, number_of, text_of
from transpile.ir.expr import (
    ZERO,
    Blank,
    Call,
    Column,
    Const,
    CssColor,
    Expr,
    Items,
    Local,
    Member,
    Rank,
    Record,
    Scaled,
    ScaleInfo,
    Values,
    Var,
)
from transpile.ir.functions import TEXT_HELPERS
from transpile.ir.limits import size_of
from transpile.ir.locale import ENGLISH
from transpile.ir.routines import is_routine
from transpile.ir.scales import Scale
from transpile.ir.walk import columns_in, rewrite
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.module import Module, camel_case, cell_key
from transpile.targets.d3.named_arguments import arguments
from transpile.targets.d3.syntax import D3, MATH, NAN, ROW, Js, Name, lift

_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "ratio": "/", "rem": "%", "and": "&&", "or": "||"}
_OPERATORS |= {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_OPPOSITES = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt"}
_MATH = ("sqrt", "abs", "sign", "floor", "ceil", "round", "min", "max")
_TRIGONOMETRY = ("sin", "cos", "tan", "asin", "acos", "atan2")
_METHODS = {
    "upper": "toUpperCase",
    "lower": "toLowerCase",
    "trim": "trim",
    "contains": "includes",
    "starts_with": "startsWith",
    "ends_with": "endsWith",
}
_DATE_PARTS = {"year": "FullYear", "month": "Month", "day": "Date", "weekday": "Day"}
_DATE_PARTS |= {"hour": "Hours", "minute": "Minutes", "second": "Seconds"}
_HELPERS = {name: name for name in ("mod", "radians", "random", "shorten")}
_HELPERS |= {"directed": "directed", "number_key": "toKey", "format_duration": "formatDuration"}
_HELPERS |= {"to_number": "toNumber", "slice": "sliceText", "length": "countLetters"}
_HELPERS |= {"is_dark": "isDark"}
_HELPERS |= {name: camel_case(name) for name in TEXT_HELPERS}
_FORMAT_NAMES = {
    "%": "percent",
    "s": "short",
    "g": "exact",
    "f": "fixed",
    "d": "whole",
    "": "plain",
}
_DATE_NAMES = {"%Y": "year", "%b": "month", "%B": "month", "%a": "weekday", "%H:%M": "time"}
_EPOCH = datetime(1970, 1, 1)

IS_NAN, IS_FINITE = Name("isNaN"), Name("isFinite")


def date_text(millis: float) -> str | float:
    """What `new Date` and `toDate` read as this moment; as a number if it has no ISO form."""
    try:
        moment = _EPOCH + timedelta(milliseconds=millis)
    except OverflowError:
        return millis
    text = moment.isoformat(timespec="milliseconds")
    return (text.removesuffix(".000") + "Z").removesuffix("T00:00:00Z")


def or_missing(code: Js, kind: ValueType) -> Js:
    """For code that may give undefined, which stands for missing only in numbers and dates."""
    return (
        code.op("??", MISSING_TEXT if kind == "text" else False)
        if kind in ("text", "bool")
        else code
    )


def all_of(tests: Iterable[Js]) -> Js | None:
    listed = list(dict.fromkeys(tests))
    return reduce(lambda a, b: a.op("&&", b), listed) if listed else None


@dataclass(frozen=True)
class Translator:
    """Writes expressions about `row`, a row of `table`. `bound` columns are plain variables."""

    module: Module
    table: str | None = None
    row: Js = ROW
    bound: Mapping[str, Js] = field(default_factory=dict)
    in_routine: bool = False
    """There, no value is missing."""
    shorthands: Mapping[Expr, Callable[[], Js]] = field(default_factory=dict)
    own_formats: bool = False
    """Formats are written out, and not shared with other code."""
    defining: str | None = None
    """The value that is being written, which cannot stand for its own parts."""

    def __call__(self, expr: Expr) -> Js:
        code = self._written(expr)
        if self.module.kinds is not None:
            self.module.kinds[code] = expr.type
        return code

    def _written(self, expr: Expr) -> Js:
        short = type(expr) is Call and (
            self.shorthands.get(expr) or self.module.shorthands.get(expr)
        )
        if short and not self.in_routine and getattr(short, "name", "") != self.defining:
            return self(short) if isinstance(short, Expr) else short()
        match expr:
            case CssColor():
                return lift(expr.css)
            case Blank():
                return js.Blank(str(expr.value))
            case Const():
                return _constant(expr)
            case Items():
                return lift([self(item) for item in expr.items])
            case Column():
                return self.bound.get(expr.name) or self.row.dot(cell_key(expr.name))
            case Var():
                return self.module.name_of(expr.name)
            case Call(function="max") if len(kept := self._unbeaten(expr.args)) < len(expr.args):
                return self(call("max", *kept))
            case Call():
                return self._call(expr, [self(arg) for arg in expr.args])
            case Local():
                return Name(camel_case(expr.name))
            case Record():
                return js.record({name: self(value) for name, value in expr.fields})
            case Member():
                return self(expr.value).dot(expr.name)
            case Values():
                return self.module.name_of(expr.domain)
            case Scaled():
                return self._scaled(expr)
            case ScaleInfo():
                return self._fact(expr)
            case Rank():
                values = self.module.name_of(expr.domain)
                ranks = D3.call("scaleOrdinal", values, values.call("keys")).call("unknown", -1)
                return self.module.local(ranks, f"rank_in_{expr.domain}")(self(expr.value))
        raise TypeError(f"cannot translate a {type(expr).__name__}")

    def _unbeaten(self, values: tuple[Expr, ...]) -> list[Expr]:
        """Without a constant that one of the others is sure to reach."""
        reaches = self.module.certainty.never_negative
        others = [] if self.in_routine else [v for v in values if not isinstance(v, Const)]
        return [
            value
            for value in values
            if value in others or not any(reaches(difference(other, value)) for other in others)
        ]

    def pixels(self, expr: Expr) -> Js:
        """Geometry, in which terms are gathered and constants lose digits that cannot be seen."""
        if "pixels" not in expr.memo:
            expr.memo["pixels"] = _rounded(rewrite(expr, _gathered))
        return self(expr.memo["pixels"])

    def is_present(self, expr: Expr) -> bool:
        if self.in_routine or (isinstance(expr, Column) and expr.name in self.bound):
            return True
        return self.module.certainty.is_present(expr, self.table)

    def presence(self, exprs: Iterable[Expr]) -> list[Js]:
        """The tests that hold if none of the expressions is missing."""
        values = [self(part) for part in self.module.certainty.suspects(exprs, self.table)]
        if len(values) > 2:
            return [lift(values).call("every", IS_FINITE)]
        return [IS_FINITE(value) for value in values]

    def scale(self, name: str) -> Js:
        variable = self.module.name_of(name)
        return variable(self.row) if self.module.find(name, Scale).keys else variable

    def _scaled(self, expr: Scaled) -> Js:
        scale, value = self.module.find(expr.scale, Scale), self(expr.value)
        if scale.kind == "log" and (expr.type == "text" or scale.unknown):
            value = js.Conditional(value.op(">", 0), value, NAN)  # Or else 0 would be clamped.
        if scale.kind == "ordinal" and not self.module.certainty.covers(
            scale, expr.value, self.table
        ):
            self.module.strayed.add(scale.name)
        mapping = self.scale(expr.scale)
        result = (mapping.dot("apply") if scale.name in self.module.plot_scales else mapping)(value)
        if scale.kind == "band" and scale.unknown:
            return result.op("??", self(scale.unknown))
        return result

    def property_of(self, scale: str, name: str) -> Js:
        member = self.scale(scale).dot(name)
        return member if scale in self.module.plot_scales else member()

    def _fact(self, expr: ScaleInfo) -> Js:
        domain = self.property_of(expr.scale, "domain")
        match expr.fact:
            case "start":
                return domain.at(0)
            case "end":
                return domain.call("at", -1)
            case "count":
                return domain.dot("length")
        return self.property_of(expr.scale, expr.fact)

    def _call(self, expr: Call, args: list[Js]) -> Js:
        name, helper = expr.function, self.module.helper
        if is_routine(name):
            self.module.routines[name] = None
            return Name(camel_case(name))(*arguments(name, args))
        if name == "selected":
            return args[0].call("has", *args[1:])
        if name == "chosen":
            return args[0].dot("chosen").dot("length").op(">", 0)
        if name == "zoomed":
            return helper("zoomedEnds")(*args)
        if name in _OPERATORS:
            return _operation(_OPERATORS[name], *args)
        if name in _MATH or name in _TRIGONOMETRY:
            return MATH.call(name, *args)
        if name in _METHODS:
            return args[0].call(_METHODS[name], *args[1:])
        if name in _HELPERS:
            return helper(_HELPERS[name])(*args)
        if name in ("exp", "log", "log10") and self.in_routine:
            return MATH.call(name, *args)
        if name in ("exp", "log", "log10"):
            return helper("finite")(MATH.call(name, *args))
        if name in ("format_number", "format_date"):
            return self._format(expr, *args)
        return self._test(expr, args) or self._date(expr, args) or self._other(expr, args)

    def _test(self, expr: Call, args: list[Js]) -> Js | None:
        match expr.function:
            case "eq" | "ne":
                a, b = args
                if expr.args[0].type == "date" or not any(map(self.is_present, expr.args)):
                    a, b = js.Unary("+", a), js.Unary("+", b)
                return a.op("===" if expr.function == "eq" else "!==", b)
            case "not":
                test = expr.args[0]
                if (
                    isinstance(test, Call)
                    and test.function in _OPPOSITES
                    and not self.presence(test.args)
                ):
                    return self(test.replace(function=_OPPOSITES[test.function]))
                return js.negated(args[0])
            case "missing":
                return IS_NAN(args[0])
            case "in" if expr.args[0].type == "date":
                same = js.Unary("+", Name("value")).op("===", js.Unary("+", args[0]))
                return args[1].call("some", js.Arrow("value", same))
            case "in":
                return args[1].call("includes", args[0])
        return None

    def _date(self, expr: Call, args: list[Js]) -> Js | None:
        match expr.function:
            case name if name in _DATE_PARTS:
                value, computed = expr.args[0], self.module.certainty.computed_columns
                is_date = isinstance(value, Column) and value.name not in computed
                date = args[0] if is_date else js.new("Date", args[0])
                part = date.call(f"getUTC{_DATE_PARTS[name]}")
                return part.op("+", 1) if name == "month" else part
            case "millis":
                return js.Unary("+", args[0])
            case "from_millis":
                return js.new("Date", args[0])
            case "make_date":
                year, month, day = expr.args
                parts = map(self, (year, month - 1, day))
                return js.new("Date", Name("Date").call("UTC", *parts))
            case "floor_date" | "next_date":
                unit = text_of(expr.args[1]) or ""
                if unit != "quarter":
                    method = "floor" if expr.function == "floor_date" else "offset"
                    return D3.dot(f"utc{unit.capitalize()}").call(method, args[0])
                if expr.function == "next_date":
                    return D3.dot("utcMonth").call("offset", args[0], 3)
                return D3.dot("utcMonth").call("every", 3).call("floor", args[0])
        return None

    def _other(self, expr: Call, args: list[Js]) -> Js:
        match expr.function, args:
            case "neg", [a]:
                return js.Unary("-", a)
            case "div", [a, b]:
                return a.op("/", b.op("||", NAN))
            case "pow", [a, b]:
                grows = (number_of(expr.args[1]) or 0) > 0 or self.in_routine
                return a.op("**", b) if grows else self.module.helper("power")(a, b)
            case "if", [test, a, b]:
                return js.Conditional(test, a, b)
            case "coalesce", [a, js.Literal(value=0)]:
                return a.op("||", 0)
            case "coalesce", _:
                return self.module.helper("coalesce")(*args)
            case "join_lines", [texts]:
                return texts.call("join", "\n")
            case "size", [values]:
                return values.dot("length")
            case "first", [values]:
                return values.at(0)
            case "last", [values]:
                return values.call("at", -1)
            case "pick", [choices, js.Literal() as place] if float(str(place.value)).is_integer():
                return or_missing(choices.at(place), expr.type)
            case "pick", [choices, place]:
                return or_missing(choices.at(MATH.call("floor", place)), expr.type)
            case "concat", _:
                return js.template(*args)
            case "replace", [text, old, new]:
                plain = "$" not in (text_of(expr.args[2]) or "$")
                return text.call("replaceAll", old, new if plain else js.Arrow("", new))
        raise TypeError(f"cannot translate `{expr.function}`")

    def _format(self, expr: Call, value: Js, specifier: Js) -> Js:
        is_date, pattern = expr.function == "format_date", text_of(expr.args[1])
        code = self._formats(is_date, pattern).call("utcFormat" if is_date else "format", specifier)
        doubtful = not self.is_present(expr.args[0])
        if pattern is None or self.in_routine or self.own_formats:
            return (self.module.helper("orMissing")(code) if doubtful else code)(value)
        kind = "money" if "$" in pattern else _FORMAT_NAMES.get(pattern[-1:], "number")
        kind = _DATE_NAMES.get(pattern, "date") if is_date else kind
        subjects = [column.name for column in columns_in(expr.args[0])] + ["label"]
        names = (f"format_{name}" for name in (kind, *(f"{s}_{kind}" for s in subjects)))
        return self.module.format(code, *names, meets_missing=doubtful)(value)

    def _formats(self, is_date: bool, pattern: str | None) -> Js:
        """D3 itself, or the module's own locale, which leaves the rest of the page alone."""
        locale = self.module.chart.locale or ENGLISH
        if is_date and locale.changes_dates(pattern):
            return self.module.locale("timeFormatLocale", locale.for_dates(), "date_locale")
        if not is_date and (tables := locale.for_numbers()):
            return self.module.locale("formatLocale", tables, "number_locale")
        return D3


def _gathered(part: Model) -> Model:
    if not (isinstance(part, Call) and part.function in ("add", "sub", "neg")):
        return part
    return min(difference(part, ZERO), part, key=lambda form: size_of(form)[0])


def _rounded(expr: Expr) -> Expr:
    """Only where a number is a length or a factor; elsewhere it may be compared with data."""
    if (number := number_of(expr)) is not None and abs(number) >= 0.1:
        return Const(value=round(number, 6))
    if isinstance(expr, Call) and expr.function in ("add", "sub", "mul", "neg", "min", "max", "if"):
        return expr.replace(args=tuple(map(_rounded, expr.args)))
    return expr


def _constant(expr: Const) -> Js:
    if expr.type == "date":
        return js.new("Date", NAN if expr.value is None else date_text(float(expr.value)))
    return NAN if expr.value is None else lift(expr.value)


def _operation(operator: str, a: Js, b: Js) -> Js:
    if operator in ("&&", "||") and isinstance(b, js.Binary) and b.operator == operator:
        return _operation(operator, _operation(operator, a, b.left), b.right)
    return a.op(operator, b)
