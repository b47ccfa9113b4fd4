"""Spec expressions with a type, and JavaScript's conversions between the types."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Literal

from transpile.core.classes import dataclass
from transpile.data.dates import read_date, write_iso
from transpile.spec import build as b
from transpile.spec import tree as s

Kind = Literal["number", "text", "bool", "date", "list", "unknown"]


@dataclass(frozen=True)
class Term:
    """`gappy` says that some rows seen when compiling have no value. A list has `items`."""

    expr: s.Expr
    kind: Kind = "number"
    gappy: bool = False
    items: tuple["Term", ...] = ()


NULL = Term(s.Nothing(), "unknown", gappy=True)


def literal(value: str | float | bool | None) -> Term:
    if value is None:
        return NULL
    if isinstance(value, str | bool):
        return Term(b.lift(value), "text" if isinstance(value, str) else "bool")
    return Term(s.Number(float(value)))


def listed(terms: Sequence[Term]) -> Term:
    return Term(s.ListOf(tuple(alike(terms)[0])), "list", items=tuple(terms))


def as_number(term: Term) -> s.Expr:
    if isinstance(term.expr, s.String):
        try:
            return b.number(float(term.expr.value))
        except ValueError:
            return s.Nothing()
    return term.expr if term.kind in ("number", "unknown") else b.call("number", term.expr)


def as_operand(term: Term) -> s.Expr:
    """In arithmetic, null is 0."""
    return b.call("coalesce", as_number(term), 0) if term.gappy else as_number(term)


def as_text(term: Term) -> s.Expr:
    if term.kind == "number":
        return b.call("format", term.expr, "")
    return term.expr if term.kind in ("text", "unknown") else b.call("text", term.expr)


def as_date(term: Term) -> s.Expr:
    if isinstance(term.expr, s.String):
        moment = read_date(term.expr.value, False, partial=True)
        return b.call("date", term.expr) if moment is None else date_at(moment)
    return term.expr if term.kind in ("date", "unknown") else b.call("date", term.expr)


def date_at(milliseconds: float) -> s.Expr:
    return b.call("date", write_iso(milliseconds, with_time=milliseconds % 86_400_000 != 0))


def as_test(term: Term) -> s.Expr:
    """Zero, empty text and what is missing are false."""
    if term.kind == "bool":
        return term.expr
    if term.kind in ("date", "list") or isinstance(term.expr, s.Nothing):
        return negation(b.call("missing", term.expr))
    nothing = "" if term.kind == "text" else 0
    return b.binary("!=", b.call("coalesce", term.expr, nothing), nothing)


def as_kind(term: Term, kind: Kind) -> s.Expr:
    converters = {"number": as_number, "text": as_text, "date": as_date, "bool": as_test}
    return converters[kind](term) if kind in converters and term.expr != NULL.expr else term.expr


def alike(terms: Sequence[Term], comparing: bool = False) -> tuple[list[s.Expr], Kind]:
    """Values of one type. Compared with a number, text is read as one; else all become text."""
    kinds = {term.kind for term in terms} - {"unknown"}
    order: tuple[Kind, ...] = (
        ("date", "number", "text") if comparing else ("text", "date", "number")
    )
    rest: tuple[Kind, ...] = ("bool", "list")
    kind = next((kind for kind in (*order, *rest) if kind in kinds), NULL.kind)
    return [as_kind(term, kind) for term in terms], kind


def choice(test: s.Expr, yes: Term, no: Term) -> Term:
    values, kind = alike([yes, no])
    return Term(b.call("if", test, *values), kind, yes.gappy or no.gappy)


def logic(left: Term, operator: str, right: Term) -> Term:
    """`&&` and `||` give one of their operands, unless either is a test."""
    if "bool" in (left.kind, right.kind):
        word = "and" if operator == "&&" else "or"
        return Term(b.binary(word, as_test(left), as_test(right)), "bool")
    return choice(as_test(left), *((right, left) if operator == "&&" else (left, right)))


def concatenation(left: Term, right: Term) -> Term:
    return Term(b.binary("+", as_text(left), as_text(right)), "text")


def negation(test: s.Expr) -> s.Expr:
    if isinstance(test, s.Unary) and test.operator == "not":
        return test.operand
    return s.Unary("not", test)


def joined(operator: str, tests: Iterable[s.Expr]) -> s.Expr:
    """With `and` or `or`."""
    parts = list(tests) or [b.lift(operator == "and")]
    return reduce(lambda left, right: b.binary(operator, left, right), parts)


def folded(function: str, values: Iterable[s.Expr]) -> s.Expr:
    """`min` or `max` of any number of values."""

    def pair(left: s.Expr, right: s.Expr) -> s.Expr:
        known = [size for size in map(b.constant, (left, right)) if size is not None]
        if len(known) == 2:
            return b.number(min(known) if function == "min" else max(known))
        return b.call(function, left, right)

    return reduce(pair, dict.fromkeys(values))


def between(start: s.Expr, end: s.Expr, share: float) -> s.Expr:
    """Works for dates too."""
    if share in (0, 1):
        return end if share else start
    reach = b.times(b.binary("-", end, start), abs(share))
    return b.binary("+" if share > 0 else "-", start, reach)
