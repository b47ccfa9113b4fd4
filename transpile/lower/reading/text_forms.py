"""Values as text: default labels, format strings and the titles of expressions."""

import re
from datetime import UTC, datetime

from transpile.core.diagnostics import Span, error
from transpile.ir.build import call, number_of, text_of, when
from transpile.ir.expr import Call, Column, Expr
from transpile.lower.pending import Bucket, Outer, Reduce
from transpile.spec import tree as s

_NUMBER_FORMAT = re.compile(
    r"(?P<head>(?:.?[<>=^])?[-+( ]?[$#]?0?\d{0,3},?)(?P<precision>\.\d{1,2})?~?"
    r"(?P<type>[efgrs%pbodxXcn])?"
)
_TIME_DIRECTIVE = re.compile(r"%[-_0]?(.?)")
_TIME_LETTERS = "aAbBcdefgGHIjLmMpqQsSuUVwWxXyYZ%"
_YEAR_WORD = re.compile(r"(^|[^a-z])(years?|yr|fy|jahr|année|año|anno)($|[^a-z])")
_DATE_LABELS = {"year": "%Y", "quarter": "Q%q %Y", "month": "%b %Y"}


def parse_date(text: str, span: Span) -> float:
    padded = text + {4: "-01-01", 7: "-01"}.get(len(text), "")
    try:
        moment = datetime.fromisoformat(padded)
    except ValueError:
        raise error("date", f'"{text}" is not a date like "2007-12-01"', span) from None
    return 1000 * moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def check_format(pattern: str, kind: str, span: Span) -> None:
    if kind == "date":
        letters = _TIME_DIRECTIVE.findall(pattern)
        if not letters or not all(letter and letter in _TIME_LETTERS for letter in letters):
            raise error("format", f'"{pattern}" is not a date format like "%b %Y"', span)
    elif not _NUMBER_FORMAT.fullmatch(pattern):
        message = f'"{pattern}" is not a number format like ",.1f", "$,.0f" or ".0%"'
        raise error("format", message + "; join other text on with `+`", span)


def trimmed_format(pattern: str) -> str:
    """For ticks, a format with no precision shows only the digits that it needs."""
    parts = _NUMBER_FORMAT.fullmatch(pattern)
    if parts and not parts["precision"] and (parts["type"] or "d") in "efgrs%p":
        return f"{parts['head']}~{parts['type']}"
    return pattern


def is_year(value: Expr) -> bool:
    if isinstance(value, Reduce) and value.reducer in ("min", "max", "first", "last"):
        return value.value is not None and is_year(value.value)
    if isinstance(value, Column | Outer | Bucket):
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", value.name).lower()
        return bool(_YEAR_WORD.search(words)) and "per" not in re.split(r"\W|_", words)
    return isinstance(value, Call) and value.function == "year"


def to_text(value: Expr, like: Expr | None = None) -> Expr:
    """`like` is the expression that the value came from, which may say how to write it."""
    like = like or value
    if value.type == "bool":
        return when(value, "true", "false")
    if value.type == "date":
        unit = text_of(like.step) if isinstance(like, Bucket) and like.step else None
        if unit in _DATE_LABELS:
            return call("format_date", value, _DATE_LABELS[unit])
        midnight = call("eq", call("floor_date", value, "day"), value)
        return call("format_date", value, when(midnight, "%Y-%m-%d", "%Y-%m-%d %H:%M"))
    if value.type != "number":
        return value
    if (number := number_of(value)) is not None and number.is_integer() and 0 <= number < 1e4:
        return call("concat", f"{number:.0f}")
    return call("format_number", value, "" if is_year(like) else ",")


def to_key(value: Expr) -> Expr:
    """Text that tells values apart, and from which `from_key` gets them back."""
    if value.type == "date":
        value = call("millis", value)
    if value.type != "number":
        return to_text(value)
    return call("format_number", value, ".15~g")


def from_key(key: Expr, kind: str) -> Expr:
    if kind == "number":
        return call("to_number", key)
    return call("from_millis", call("to_number", key)) if kind == "date" else key


def title_of(expr: s.Expr) -> str:
    """What to call an expression on a guide or in a tooltip; nothing for a constant."""
    if isinstance(expr, s.Name):
        return expr.name
    names = ", ".join(names_in(expr))
    if not isinstance(expr, s.Call):
        return names
    if expr.function == "count" and not expr.arguments:
        return "count"
    inner = title_of(expr.arguments[0].value) if expr.arguments else ""
    if expr.function in ("sum", "mean", "median", "stdev", "count") and inner:
        return f"{expr.function} of {inner}"
    if expr.function in ("min", "max", "distinct") and len(expr.arguments) == 1 and inner:
        return f"{expr.function} {inner}"
    if expr.function in ("year", "month", "weekday", "hour"):
        return expr.function
    return inner if expr.function in ("format", "round") else names


def names_in(expr: s.Expr) -> list[str]:
    parts: tuple[s.Expr, ...] = ()
    match expr:
        case s.Name():
            return [expr.name]
        case s.Call(function="bin" | "index" | "copies"):
            parts = tuple(a.value for a in expr.arguments[: expr.function == "bin"])
        case s.Call():
            parts = tuple(argument.value for argument in expr.arguments)
        case s.Binary():
            parts = (expr.left, expr.right)
        case s.Unary():
            parts = (expr.operand,)
        case s.Index():
            parts = (expr.index,)
    return list(dict.fromkeys(name for part in parts for name in names_in(part)))
