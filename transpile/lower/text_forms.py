"""Values as text: default labels, keys and format strings."""

from transpile.core.dates import names_a_year
from transpile.core.diagnostics import Span, error
from transpile.core.patterns import regex
from transpile.ir.build import call, number_of, text_of, when
from transpile.ir.expr import Call, Column, Expr
from transpile.ir.view import Bin, GroupKey, Reduce
from transpile.lower.pending import Outer

_NUMBER_FORMAT = regex(
    r"(?P<head>(?:.?[<>=^])?[-+( ]?[$#]?0?\d{0,3},?)(?P<precision>\.\d{1,2})?~?"
    r"(?P<type>[efgrs%pbodxXcn])?"
)
_TIME_DIRECTIVE = regex(r"%[-_0]?(.?)")
_TIME_LETTERS = "aAbBcdefgGHIjLmMpqQsSuUVwWxXyYZ%"
_DATE_LABELS = {"year": "%Y", "quarter": "Q%q %Y", "month": "%b %Y"}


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
    if isinstance(value, Column | Outer | GroupKey):
        return names_a_year(value.name)
    return isinstance(value, Call) and value.function == "year"


def to_text(value: Expr, field: Expr | None = None) -> Expr:
    """`field` is the expression that the value came from, which may say how to write it."""
    field = field or value
    if value.type == "bool":
        return when(value, "true", "false")
    if value.type == "date":
        unit = text_of(field.step) if isinstance(field, Bin) and field.step else None
        if unit in _DATE_LABELS:
            return call("format_date", value, _DATE_LABELS[unit])
        midnight = call("eq", call("floor_date", value, "day"), value)
        return call("format_date", value, when(midnight, "%Y-%m-%d", "%Y-%m-%d %H:%M"))
    if value.type != "number":
        return value
    if (number := number_of(value)) is not None and number.is_integer() and 0 <= number < 1e4:
        return call("concat", f"{number:.0f}")
    return call("format_number", value, "" if is_year(field) else ",")


def to_key(value: Expr) -> Expr:
    """Text that tells values apart, and from which `from_key` gets them back."""
    if value.type == "date":
        value = call("millis", value)
    if value.type != "number":
        return to_text(value)
    return call("number_key", value)


def from_key(key: Expr, kind: str) -> Expr:
    if kind == "number":
        return call("to_number", key)
    return call("from_millis", call("to_number", key)) if kind == "date" else key
