"""Expressions as Vega expressions over the user's own fields, where a missing value is null."""

import re
from collections.abc import Callable

from transpile.core.diagnostics import Span
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import Call, Column, Const, Expr, Items, ScaleInfo, Var
from transpile.ir.locale import ENGLISH, Locale
from transpile.targets.native import NotNative
from transpile.targets.vegalite import expressions as e
from transpile.targets.vegalite.expressions import Code
from transpile.targets.vegalite.native.predicates import Stores, Test, tests_in
from transpile.targets.vegalite.native.spec import OPTION, Formula
from transpile.targets.vegalite.syntax import MISREAD, quote

Localiser = Callable[[str, str, str], str]
"""From `format` or `utcFormat`, a value's code and a pattern, to the code of the text."""

_AT_ZERO: dict[str, Callable[..., bool]] = {
    "lt": lambda a, b: a < b,
    "le": lambda a, b: a <= b,
    "gt": lambda a, b: a > b,
    "ge": lambda a, b: a >= b,
}
_SEE_TO_NULL = ("if", "coalesce", "pick")
_SHORT_FORMS = {
    "log": Code("log({0})"),
    "log10": Code("log({0}) / LN10", e.PRODUCT),
    "exp": Code("exp({0})"),
    "pow": Code("pow({0}, {1})"),
    "to_number": Code("parseFloat({0})"),
}


def datum(field: str) -> str:
    simple = re.fullmatch(r"[A-Za-z_]\w*", field, re.A) and field not in MISREAD
    return f"datum.{field}" if simple else f"datum[{quote(field)}]"


def escaped(field: str) -> str:
    """Vega-Lite reads dots and brackets in a field's name as a path."""
    return re.sub(r"""([.\[\]\\'"])""", r"\\\1", field)


class Formulas(e.Printer):
    """JavaScript counts null as 0, so what must be missing with its operand asks `isValid`."""

    locale: Locale = ENGLISH

    def __init__(
        self,
        field: Callable[[Column], str],
        nullable: Callable[[Column], bool] = lambda column: False,
        localised: Localiser | None = None,
        stores: Stores | None = None,
    ) -> None:
        super().__init__(self)
        self._field, self._nullable, self._localised = field, nullable, localised
        self._stores = stores
        self._checked: frozenset[Expr] = frozenset()

    def formula(self, expr: Expr) -> Formula:
        if not (self._stores and tests_in(expr)):
            return Formula(self.text(expr))
        test = Test(self.text(expr))
        test.predicate = self._stores.predicate(expr, self._field)
        return test

    def code(self, expr: Expr) -> Code:
        if isinstance(expr, Const) and expr.value is None:
            return Code("null")
        if not isinstance(expr, Column | Call | Const | Items | Var):
            raise NotNative("an expression that depends on the layout", Span())
        risks = self._risks(expr) if isinstance(expr, Call) else []
        if not risks:
            return super().code(expr)
        tests = " && ".join(f"isValid({self.text(part)})" for part in risks)
        before, self._checked = self._checked, self._checked | set(risks)
        code, self._checked = super().code(expr), before
        if expr.type == "bool":
            return Code(f"{tests} && {code.within(e.AND)}", e.AND)
        return Code(f"{tests} ? {code.within(e.OR)} : null", e.CHOICE)

    def _risks(self, expr: Call) -> list[Expr]:
        """The operands whose being null would go unnoticed."""
        if compare := _AT_ZERO.get(expr.function):
            numbers = [0 if isinstance(arg, Column) else number_of(arg) for arg in expr.args]
            known = None not in numbers and any(isinstance(arg, Const) for arg in expr.args)
            if known and not compare(*numbers):
                return []
        elif expr.type not in ("number", "date") or expr.function in _SEE_TO_NULL:
            return []
        return list(dict.fromkeys(part for arg in expr.args for part in self._nulls(arg)))

    def _nulls(self, expr: Expr) -> list[Expr]:
        if expr in self._checked or expr.type not in ("number", "date"):
            return []
        if not isinstance(expr, Call):
            absent = isinstance(expr, Const) and expr.value is None
            return [expr] if absent or (isinstance(expr, Column) and self._nullable(expr)) else []
        if expr.function in _SEE_TO_NULL:
            return [expr] if any(map(self._nulls, expr.args[1:])) else []
        return [part for arg in expr.args for part in self._nulls(arg)]

    def _call(self, expr: Call) -> Code:
        if form := _SHORT_FORMS.get(expr.function):
            return self._form(form, expr.args)
        if expr.function in ("selected", "chosen"):
            if self._stores is None:
                raise NotNative("a guide that tests a selection", Span())
            fields = tuple(self._field(arg) for arg in expr.args if isinstance(arg, Column))
            return self._stores.code(expr, fields, [datum(field) for field in fields])
        if expr.function == "make_date":
            year, month, day = expr.args
            return Code(f"utc({', '.join(map(self.text, (year, month - 1, day)))})")
        if expr.function == "and":
            first, before = self.code(expr.args[0]).within(e.AND), self._checked
            self._checked |= set(shown_present(expr.args[0]))
            second, self._checked = self.code(expr.args[1]).within(e.AND), before
            return Code(f"{first} && {second}", e.AND)
        return super()._call(expr)

    def _formatted(self, expr: Call) -> Code:
        value, pattern = expr.args
        if not self._localised or (fixed := text_of(pattern)) is None:
            return super()._formatted(expr)
        name = "format" if expr.function == "format_number" else "utcFormat"
        text = self._localised(name, self.text(value), fixed)
        if not self.may_be_missing(value):
            return Code(text, e.SUM)
        return Code(f"isValid({self.text(value)}) ? {text} : {quote(MISSING_TEXT)}", e.CHOICE)

    def column(self, column: Column, exact: bool) -> Code:
        return Code(datum(self._field(column)))

    def may_be_missing(self, expr: Expr) -> bool:
        return bool(self._nulls(expr))

    def variable(self, name: str) -> str:
        return f"{OPTION}{name}{OPTION}"

    def named(self, expr: Expr, stem: str = "") -> Expr:
        return expr

    def known(self, expr: Expr) -> Expr | None:
        return None

    def domain(self, name: str) -> str:
        raise TypeError("a View has no domains")

    def scale(self, name: str) -> str:
        raise TypeError("a View's expressions apply no scales")

    def fact(self, info: ScaleInfo) -> Code:
        raise TypeError("a View's expressions apply no scales")


def shown_present(test: Expr) -> list[Column]:
    """The columns that cannot be missing where a test holds."""
    match test:
        case Call(function="and", args=(a, b)):
            return shown_present(a) + shown_present(b)
        case Call(function="not", args=(Call(function="missing", args=args),)):
            return [arg for arg in args if isinstance(arg, Column)]
        case Call(function="eq" | "lt" | "le" | "gt" | "ge", args=args):
            known = any(isinstance(arg, Const) for arg in args)
            return [arg for arg in args if isinstance(arg, Column) and known]
    return []
