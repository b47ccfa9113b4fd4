"""Turns the user's expressions into typed IR, checking names and types on the way."""

from transpile.core.dates import parse_iso
from transpile.core.diagnostics import MAX_ERRORS, CompileError, Span, TooComplex, error, suggest
from transpile.core.durations import read_duration
from transpile.core.zones import clock_time, has_offset
from transpile.ir.base import MISSING_TEXT, ValueType
from transpile.ir.build import call, lift, missing_value, text_of, when
from transpile.ir.expr import ZERO, Call, Column, Const, Expr, Items, Var
from transpile.ir.limits import MAX_LEVELS, MAX_TERMS
from transpile.ir.view import Duration
from transpile.lower.resolve.durations import as_words, is_duration
from transpile.lower.resolve.scope import Binding, Scope
from transpile.spec import tree as s

MAX_TERMS_IN_ALL = 100_000
TYPE_WORDS = {
    "number": "a number",
    "text": "text",
    "bool": "true or false",
    "date": "a date",
    "list": "a list",
    "ordered": "a number or a date",
}
_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div"}
_COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}

NONE = missing_value("number")


def translate(expr: s.Expr, scope: Scope, whole: Expr | None = None) -> Expr:
    """`whole` is what `100%` stands for."""
    scope.context.terms_read += 1
    if scope.context.terms_read > MAX_TERMS_IN_ALL:
        raise TooComplex(f"the chart's expressions pass the limit of {MAX_TERMS_IN_ALL:,} terms")
    match expr:
        case s.Number(percent=True):
            return lift(expr.value / 100) if whole is None else (expr.value / 100) * whole
        case s.Number() | s.String() | s.Boolean():
            return lift(expr.value)
        case s.Nothing():
            return NONE
        case s.Name():
            return _name(expr, scope, whole)
        case s.ListOf():
            return Items(items=tuple(alike(expr.items, scope, whole)))
        case s.Unary(operator="-"):
            return -typed(expr.operand, "number", "`-`", scope, whole)
        case s.Unary():
            return call("not", typed(expr.operand, "bool", "`not`", scope))
        case s.Binary():
            return _binary(expr, scope, whole)
        case s.Index():
            choices = typed(expr.target, "list", "`[…]`", scope, whole)
            index = typed(expr.index, "number", "an index", scope)
            return call("pick", choices, index, kind=item_type(choices, scope))
        case s.Call():
            return scope.context.translate_call(expr, scope, whole)
    raise error("misplaced", "a row in braces belongs in the list of a `data` table", expr.span)


def typed(expr: s.Expr, kind: str, user: str, scope: Scope, whole: Expr | None = None) -> Expr:
    value = translate(expr, scope, whole)
    if kind == "date":
        value = as_type(value, "date", expr.span, scope)
    elif kind == "number":
        value = as_duration(value)
    if kind in ("any", value.type) or (kind == "ordered" and value.type in ("number", "date")):
        return value
    message = f"{user} needs {TYPE_WORDS[kind]}, but {_mention(expr)} is {TYPE_WORDS[value.type]}"
    if isinstance(value, Column) and value.type == "text" and kind != "bool":
        wanted = "date" if kind == "date" else "number"
        message += f"; if it holds {wanted}s, say `{{ {value.name}: {wanted} }}` after the file"
    raise error("type", message + backtick_hint(expr, scope), expr.span)


def backtick_hint(expr: s.Expr, scope: Scope) -> str:
    """For a text in quotes that is the name of a column."""
    if not (isinstance(expr, s.String) and expr.value in scope.columns):
        return ""
    return f"; for the column, write `{expr.value}` in backticks"


def _mention(expr: s.Expr) -> str:
    return f"`{expr.name}`" if isinstance(expr, s.Name) else "this"


def item_type(choices: Expr, scope: Scope) -> ValueType:
    return _sample_item(choices, scope).type


def _sample_item(choices: Expr, scope: Scope) -> Expr:
    if isinstance(choices, Var):
        choices = scope.program.with_defaults(choices)
    if isinstance(choices, Call):
        inner = _sample_item(choices.args[-1 if choices.function == "if" else 0], scope)
        return _sample_item(inner, scope) if choices.function == "pick" else inner
    return choices.items[0] if isinstance(choices, Items) and choices.items else ZERO


def parse_date(text: str, span: Span, scope: Scope) -> float:
    if (moment := parse_iso(text)) is None:
        raise error("date", f'"{text}" is not a date like "2007-12-01"', span)
    return clock_time(moment, scope.context.timezone) if has_offset(text) else moment


def as_duration(value: Expr) -> Expr:
    """A quoted duration as one, and anything else as it is."""
    millis = read_duration(text_of(value) or "")
    return value if millis is None else Duration(value=millis)


def as_type(value: Expr, kind: ValueType, span: Span, scope: Scope) -> Expr:
    """`none` fits any type, a quoted ISO date fits a date, and a quoted duration a number."""
    if value == NONE:
        return Items(items=()) if kind == "list" else missing_value(kind)
    if kind == "date" and (text := text_of(value)) is not None:
        return Const(value=parse_date(text, span, scope), type="date")
    return as_duration(value) if kind == "number" else value


def alike(exprs: tuple[s.Expr, ...], scope: Scope, whole: Expr | None = None) -> list[Expr]:
    """Values that must have one type."""
    values = all_translated(exprs, scope, whole)
    kinds = [value.type for value in values if value != NONE]
    kind: ValueType = "date" if "date" in kinds else kinds[0] if kinds else "number"
    if any(is_duration(value, scope) for value in values):
        kind = "number"
    values = [
        as_type(value, kind, expr.span, scope) for value, expr in zip(values, exprs, strict=True)
    ]
    for value, expr in zip(values, exprs, strict=True):
        if value.type != kind:
            other = next(e for v, e in zip(values, exprs, strict=True) if v.type == kind)
            second = _mention(other) if isinstance(other, s.Name) else "the other value"
            message = (
                f"{_mention(expr)} is {TYPE_WORDS[value.type]}, but {second} is {TYPE_WORDS[kind]}"
            )
            raise error("type", message, expr.span)
    return values


def all_translated(exprs: tuple[s.Expr, ...], scope: Scope, whole: Expr | None) -> list[Expr]:
    values, problems = [], []
    for expr in exprs:
        try:
            values.append(translate(expr, scope, whole))
        except CompileError as failure:
            problems.append(failure)
            if len(problems) == MAX_ERRORS:
                break
    if problems:
        raise CompileError(dict.fromkeys(d for failure in problems for d in failure.diagnostics))
    return values


def _name(name: s.Name, scope: Scope, whole: Expr | None) -> Expr:
    if not name.quoted and (binding := scope.params.get(name.name)):
        _check_length(name, binding)
        return binding.option or translate(binding.expr, scope.but(params=binding.params), whole)
    if name.name in scope.columns:
        return Column(name=name.name, type=scope.columns[name.name])
    hint = suggest(name.name, [*scope.columns, *scope.params])
    homes = [label for label, t in scope.context.tables.items() if t and name.name in t.columns]
    if homes and "did you mean" not in hint and not scope.levels:
        hint = f"; table `{homes[0]}` has it, so perhaps you need `from: {homes[0]}`"
    elif not scope.columns and not hint:
        hint = "; there are no rows here, and text goes in quotes"
    raise error("unknown-column", f"unknown column `{name.name}`{hint}", name.span)


def _check_length(name: s.Name, binding: Binding) -> None:
    if binding.chain > MAX_LEVELS:
        problem = f"is read through more params than the limit of {MAX_LEVELS}"
    elif binding.terms > MAX_TERMS:
        problem = f"is longer than the limit of {MAX_TERMS:,} terms once its params are written out"
    else:
        return
    raise error("limit", f"`{name.name}` {problem}; `derive` a column instead", name.span)


def _binary(expr: s.Binary, scope: Scope, whole: Expr | None) -> Expr:
    sides, user = (expr.left, expr.right), f"`{expr.operator}`"
    if expr.operator in ("and", "or"):
        return call(expr.operator, *(typed(side, "bool", user, scope) for side in sides))
    if expr.operator == "in":
        return _membership(expr, scope)
    if expr.operator in _COMPARISONS:
        return _comparison(expr, scope, whole)
    left, right = all_translated(sides, scope, whole)
    if expr.operator != "+" or is_duration(left, scope) or is_duration(right, scope):
        left, right = as_duration(left), as_duration(right)
    kinds = (left.type, right.type)
    if expr.operator == "+" and "text" in kinds and "list" not in kinds:
        return call("concat", as_words(left, scope), as_words(right, scope))
    function = _ARITHMETIC[expr.operator]
    if kinds == ("date", "date") and function == "sub":
        return call("millis", left) - call("millis", right)
    if kinds == ("date", "number") and function in ("add", "sub"):
        return call("from_millis", call(function, call("millis", left), right))
    for side, value in zip(sides, (left, right), strict=True):
        if value.type != "number":
            typed(side, "number", user, scope, whole)
    return call(function, left, right)


def _comparison(expr: s.Binary, scope: Scope, whole: Expr | None) -> Expr:
    function = _COMPARISONS[expr.operator]
    left, right = alike((expr.left, expr.right), scope, whole)
    if left.type == "list":
        raise error("type", "lists cannot be compared; use `in` to look for a value", expr.span)
    if isinstance(expr.right, s.Nothing) and function in ("eq", "ne"):
        return is_missing(left) if function == "eq" else call("not", is_missing(left))
    if left.type == "bool" and function not in ("eq", "ne"):
        left, right = when(left, 1, 0), when(right, 1, 0)
    return call(function, left, right)


def _membership(expr: s.Binary, scope: Scope) -> Expr:
    if isinstance(expr.right, s.ListOf):
        value, *choices = alike((expr.left, *expr.right.items), scope)
        return call("in", value, Items(items=tuple(choices)))
    among = typed(expr.right, "list", "`in`", scope)
    return call("in", typed(expr.left, item_type(among, scope), "`in`", scope), among)


def is_missing(value: Expr) -> Expr:
    if value.type == "text":
        return call("eq", value, MISSING_TEXT)
    return call("missing", value) if value.type in ("number", "date") else lift(False)
