"""IR expressions as Vega expressions. A missing number is NaN or undefined, and a date a number."""

from typing import NamedTuple, Protocol

from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, expand, number_of, text_of, when
from transpile.ir.expr import (
    ZERO,
    Call,
    Column,
    Const,
    Expr,
    Items,
    Member,
    Rank,
    Scaled,
    ScaleInfo,
    Values,
    Var,
)
from transpile.ir.locale import Locale
from transpile.ir.passes import direction
from transpile.ir.passes.paths import Digits
from transpile.ir.routines import inlined, is_routine
from transpile.targets.vegalite.syntax import literal, quote
from transpile.targets.vegalite.text import TEXT_FORMS

CHOICE, OR, AND, COMPARISON, SUM, PRODUCT, UNARY, ATOM = range(8)


class Code(NamedTuple):
    text: str
    binding: int = ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class Scope(Protocol):
    @property
    def locale(self) -> Locale: ...

    def column(self, column: Column, exact: bool) -> Code:
        """Unless `exact`, a missing value may be null."""

    def named(self, expr: Expr, stem: str = "") -> Expr:
        """Something short that has this value, if there is a place to compute it."""

    def known(self, expr: Expr) -> Expr | None: ...
    def may_be_missing(self, expr: Expr) -> bool: ...

    def variable(self, name: str) -> str: ...

    def domain(self, name: str) -> str: ...

    def scale(self, name: str) -> str: ...

    def fact(self, info: ScaleInfo) -> Code: ...


_OPERATORS = {
    "add": ("+", SUM),
    "sub": ("-", SUM),
    "mul": ("*", PRODUCT),
    "ratio": ("/", PRODUCT),
    "rem": ("%", PRODUCT),
    "eq": ("===", COMPARISON),
    "ne": ("!==", COMPARISON),
    "lt": ("<", COMPARISON),
    "le": ("<=", COMPARISON),
    "gt": (">", COMPARISON),
    "ge": (">=", COMPARISON),
    "and": ("&&", AND),
    "or": ("||", OR),
}
_SAME = (
    "sqrt abs floor ceil round sin cos tan asin acos atan2 min max upper lower trim length slice"
)
_RENAMED = {
    **{name: name for name in _SAME.split()},
    "shorten": "truncate",
    "year": "utcyear",
    "day": "utcdate",
    "weekday": "utcday",
    "hour": "utchours",
    "minute": "utcminutes",
    "second": "utcseconds",
}
_DECIMAL = r"/^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?\s*$/"

# {0} is an argument as it stands, and {a}, {b} and {c} are the arguments as tight operands.
_FORMS = {
    **{name: Code(form) for name, form in TEXT_FORMS.items()},
    "div": Code("{a} / ({b} || NaN)", PRODUCT),
    "neg": Code("-{a}", UNARY),
    "not": Code("!{a}", UNARY),
    "mod": Code("{a} - {b} * floor({a} / {b})", SUM),
    "log": Code("log({a} || NaN)"),
    # Vega has no log10, and the quotient alone falls just short at powers of ten.
    "log10": Code("round(log({a} || NaN) / LN10 * 1e13) / 1e13", PRODUCT),
    "exp": Code("{a} < 709.78 ? exp({0}) : NaN", CHOICE),
    "sign": Code("{a} / (abs({0}) || 1)", PRODUCT),
    "radians": Code("{a} * PI / 180", PRODUCT),
    "in": Code("indexof({1}, {0}) >= 0", COMPARISON),
    "contains": Code("indexof({0}, {1}) >= 0", COMPARISON),
    "starts_with": Code("indexof({0}, {1}) === 0", COMPARISON),
    "ends_with": Code("slice({0}, length({0}) - length({1})) === {b}", COMPARISON),
    "replace": Code("join(split({0}, {1}), {2})"),
    "to_number": Code("test(DECIMAL, {0}) ? +{a} : NaN", CHOICE),
    "is_dark": Code("rgb({0}).opacity > 0.5 && luminance({0}) < 0.18", AND),
    "month": Code("utcmonth({0}) + 1", SUM),
    "make_date": Code("utc({0}, {b} - 1, {2})"),
    "coalesce": Code("isValid({0}) ? {a} : {b}", CHOICE),
}
_ROUNDED = "(abs({0}) < 36e5 ? round(abs({0})) : round(abs({0}) / 1000) * 1000)"
_DURATION = Code(
    f"isValid({{0}}) ? ({{a}} < 0 ? '\N{MINUS SIGN}' : '')"
    f" + format(floor({_ROUNDED} / 36e5), '02d')"
    f" + replace(utcFormat({_ROUNDED}, ':%M:%S.%L'), /\\.?0?0?0$/, '') : {quote(MISSING_TEXT)}",
    CHOICE,
)
_UNIT_MILLIS = {"second": "1000", "minute": "60000", "hour": "36e5", "day": "864e5"}
_FLOORS = {
    **{u: Code(f"floor({{a}} / {n}) * {n}", PRODUCT) for u, n in _UNIT_MILLIS.items()},
    "week": Code("(floor({a} / 864e5) - utcday({0})) * 864e5", PRODUCT),
    "month": Code("utc(utcyear({0}), utcmonth({0}))"),
    "quarter": Code("utc(utcyear({0}), 3 * utcquarter({0}) - 3)"),
    "year": Code("utc(utcyear({0}), 0)"),
}


class Printer:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def text(self, expr: Expr) -> str:
        return self.code(expr).text

    def loose(self, expr: Expr) -> str:
        """For places where null is as good as NaN."""
        return self.scope.column(expr, False).text if isinstance(expr, Column) else self.text(expr)

    def code(self, expr: Expr) -> Code:
        scope = self.scope
        match expr := scope.known(expr) or expr:
            case Const():
                return Code(literal(expr.value), UNARY if (number_of(expr) or 0) < 0 else ATOM)
            case Items():
                return Code(f"[{', '.join(map(self.text, expr.items))}]")
            case Column():
                return scope.column(expr, True)
            case Var():
                return Code(scope.variable(expr.name))
            case Rank():
                return Code(f"indexof({scope.domain(expr.domain)}, {self.text(expr.value)})")
            case Values():
                return Code(scope.domain(expr.domain))
            case Member():
                return self.code(scope.named(expr))
            case Call() if is_routine(expr.function):
                return self.code(inlined(expr, lambda name, value: scope.named(value, name)))
            case Scaled():
                return Code(f"scale({quote(scope.scale(expr.scale))}, {self.loose(expr.value)})")
            case ScaleInfo():
                return scope.fact(expr)
            case Digits():
                return self.code(expr.value)
            case Call():
                return self._call(expr)
        raise TypeError(f"cannot print a {type(expr).__name__}")

    def _call(self, expr: Call) -> Code:
        function, args = expr.function, expr.args
        match function, args:
            case "not", (Call(function="missing", args=(value,)),):
                return Code(f"isValid({self.loose(value)})")
            case "missing", (value,):
                return Code(f"!isValid({self.loose(value)})", UNARY)
            case "coalesce", (value, other) if other == ZERO:
                return Code(f"{self.code(value).within(OR)} || 0", OR)
            case "if", (test, a, b):
                head = f"{self.code(test).within(OR)} ? {self.code(a).within(OR)}"
                return Code(f"{head} : {self.text(b)}", CHOICE)
            case (("millis" | "from_millis"), (value,)):
                return self.code(value)
            case "abs", (Call(function="abs") as value,):
                return self.code(value)
            case "random", _:
                return self.code(expand(expr))
            case "concat", _:
                parts = [self.code(arg).within(PRODUCT) for arg in args]
                return Code(" + ".join(["''"] * isinstance(args[0], Digits) + parts), SUM)
            case "floor_date", (value, unit):
                return self._form(_FLOORS[text_of(unit) or ""], (value,))
            case "next_date", (value, unit):
                if length := {**_UNIT_MILLIS, "week": "7 * 864e5"}.get(text_of(unit) or ""):
                    return Code(f"{self.code(value).within(SUM)} + {length}", SUM)
                return Code(f"time(utcOffset({self.text(unit)}, {self.text(value)}))")
            case (("format_number" | "format_date"), _):
                return self._formatted(expr)
            case "number_key", _:
                return self._key(expr)
            case "format_duration", _:
                return self._form(_DURATION, args)
            case "directed", (text,):
                line = quote(rf"^[^\p{{L}}\n]*[{direction.LETTERS}].*")
                marked = quote(f"{direction.OPENING}$&{direction.CLOSING}")
                return Code(f"replace({self.text(text)}, regexp({line}, 'gmu'), {marked})")
            case "first_from", (Items(items=(*steps, result)), least):
                for step in reversed(steps):
                    result = when(call("le", self.scope.named(least), step), step, result)
                return self.code(result)
            case "pow", _:
                return self._power(expr)
            case "pick", _:
                return self._pick(expr)
        if function in _OPERATORS:
            symbol, binding = _OPERATORS[function]
            left = self.code(args[0]).within(binding + (binding == COMPARISON))
            right = self.code(args[1]).within(binding + (binding > AND))
            return Code(f"{left} {symbol} {right}", binding)
        if function in _RENAMED:
            return Code(f"{_RENAMED[function]}({', '.join(map(self.text, args))})")
        return self._form(_FORMS[function], args)

    def _form(self, form: Code, args: tuple[Expr, ...]) -> Code:
        codes = []
        for place, (letter, arg) in enumerate(zip("abc", args, strict=False)):
            uses = form.text.count(f"{{{place}}}") + form.text.count(f"{{{letter}}}")
            codes.append(self.code(self.scope.named(arg) if uses > 1 else arg))
        tight = {letter: code.within(ATOM) for letter, code in zip("abc", codes, strict=False)}
        pattern = form.text.replace("DECIMAL", "{decimal}")
        text = pattern.format(*(code.text for code in codes), decimal=_DECIMAL, **tight)
        return Code(text, form.binding)

    def _formatted(self, expr: Call) -> Code:
        name = "format" if expr.function == "format_number" else "utcFormat"
        value, pattern = expr.args[0], self.text(expr.args[1])
        if not self.scope.may_be_missing(value):
            return Code(f"{name}({self.loose(value)}, {pattern})")
        short = self.loose(self.scope.named(value))
        return Code(
            f"isValid({short}) ? {name}({short}, {pattern}) : {quote(MISSING_TEXT)}", CHOICE
        )

    def _key(self, expr: Call) -> Code:
        """Vega has one locale for a whole chart, so its marks are turned back."""
        missing = self.scope.may_be_missing(expr.args[0])
        value = self.loose(self.scope.named(expr.args[0]) if missing else expr.args[0])
        text = f"replace(format({value}, '.15~g'), '\N{MINUS SIGN}', '-')"
        if (decimal := self.scope.locale.decimal) != ".":
            text = f"replace({text}, {quote(decimal)}, '.')"
        if not missing:
            return Code(text)
        return Code(f"isValid({value}) ? {text} : {quote(MISSING_TEXT)}", CHOICE)

    def _power(self, expr: Call) -> Code:
        base, exponent = map(number_of, expr.args)
        if base == 10 or 0 < (exponent or 0) <= 4:
            return self._form(Code("pow({0}, {1})"), expr.args)
        guarded = "isValid({0}) && isFinite(pow({0}, {1})) ? pow({0}, {1}) : NaN"
        return self._form(Code(guarded, CHOICE), expr.args)

    def _pick(self, expr: Call) -> Code:
        index = expr.args[1]
        wraps = (
            isinstance(index, Call) and index.function == "rem" and isinstance(index.args[0], Rank)
        )
        whole = wraps or isinstance(index, Rank) or number_of(index) in range(10)
        item = "{a}[{1}]" if whole else "{a}[floor({1})]"
        if wraps or expr.type in ("number", "date"):
            return self._form(Code(item), expr.args)
        blank = {"text": quote(MISSING_TEXT), "bool": "false"}.get(expr.type, "[]")
        return self._form(Code(f"isValid({item}) ? {item} : {blank}", CHOICE), expr.args)
