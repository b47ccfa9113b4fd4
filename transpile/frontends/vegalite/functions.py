"""Vega's expression functions, as the least and most arguments and a translation."""

import math
from collections.abc import Callable

from transpile.frontends import terms as t
from transpile.frontends.terms import Kind, Term
from transpile.frontends.vegalite import times
from transpile.spec import build as b
from transpile.spec import tree as s

Function = tuple[int, int, Callable[..., Term]]

_MANY = 50
_SAME_NAME = "abs floor ceil sqrt exp log sin cos tan asin acos atan"
_PARTS = ("year", "quarter", "month", "date", "day", "hours", "minutes", "seconds", "milliseconds")


def _maths(count: int, build: Callable[..., s.Expr]) -> Function:
    return count, count, lambda *given: Term(build(*map(t.as_operand, given)))


def _named(name: str, count: int = 1) -> Function:
    return _maths(count, lambda *values: b.call(name, *values))


def _extreme(name: str) -> Function:
    return 1, _MANY, lambda *given: Term(t.folded(name, map(t.as_operand, given)))


def _on_text(name: str, count: int = 1) -> Function:
    return count, count, lambda *given: Term(b.call(name, *map(t.as_text, given)), "text")


def _converter(kind: Kind) -> Function:
    return 1, 1, lambda term: Term(t.as_kind(term, kind), kind, term.gappy)


def _is(kind: Kind) -> Function:
    return 1, 1, lambda term: _is_valid(term) if term.kind == kind else t.literal(False)


def _date_part(part: str) -> Function:
    first = 1 if part == "quarter" else 0
    return 1, 1, lambda term: Term(b.plus(times.part_of(t.as_date(term), part), first))


def _is_valid(term: Term) -> Term:
    return Term(t.negation(b.call("missing", term.expr)), "bool")


def _datetime(*given: Term) -> Term:
    if len(given) == 1:
        return Term(t.as_date(given[0]), "date")
    parts = (part for part in _PARTS if part not in ("quarter", "day"))
    return Term(times.assembled(dict(zip(parts, map(t.as_number, given), strict=False))), "date")


def _slice(text: Term, *ends: Term) -> Term:
    return Term(b.call("slice", t.as_text(text), *map(t.as_number, ends)), "text")


def _index_of(among: Term, value: Term) -> Term:
    if among.kind != "list":
        # Only whether the part occurs is known, and whether it comes first.
        test = b.call("contains", among.expr, t.as_text(value))
        first = b.call("starts_with", among.expr, t.as_text(value))
        return Term(b.call("if", first, 0, b.call("if", test, 1, -1)))
    (wanted, *choices), _ = t.alike([value, *among.items], comparing=True)
    return Term(b.call("if", b.binary("in", wanted, choices), b.call("place", wanted, choices), -1))


def _in_range(value: Term, ends: Term) -> Term:
    (x, *limits), _ = t.alike([value, *(ends.items or [t.NULL])], comparing=True)
    low, high = (t.folded(end, limits) for end in ("min", "max"))
    return Term(t.joined("and", [b.binary(">=", x, low), b.binary("<=", x, high)]), "bool")


def _normal_quantile(p: s.Expr) -> s.Expr:
    """Winitzki's approximation of the inverse error function; good to three digits."""
    log, a = b.call("log", b.times(b.times(4, p), b.minus(1, p))), 0.147
    middle = b.plus(2 / (math.pi * a), b.over(log, 2))
    root = b.call("sqrt", b.minus(b.call("pow", middle, 2), b.over(log, a)))
    size = b.call("sqrt", b.times(2, b.call("max", b.minus(root, middle), 0)))
    return b.times(b.call("sign", b.minus(p, 0.5)), size)


def _normal_density(x: s.Expr) -> s.Expr:
    return b.over(b.call("exp", b.times(-0.5, b.call("pow", x, 2))), math.sqrt(2 * math.pi))


def _format(convert: Callable[[Term], s.Expr]) -> Function:
    return 2, 2, lambda value, form: Term(b.call("format", convert(value), form.expr), "text")


FUNCTIONS: dict[str, Function] = {
    **{name: _named(name) for name in _SAME_NAME.split()},
    **{name: _named(name, 2) for name in ("pow", "atan2")},
    **{name: _extreme(name) for name in ("min", "max")},
    **{name: _on_text(name) for name in ("upper", "lower", "trim")},
    **{prefix + part: _date_part(part) for part in _PARTS for prefix in ("", "utc")},
    "round": (1, 2, lambda value, *_: Term(b.call("round", t.as_operand(value)))),
    "clamp": _named("clamp", 3),
    "random": _named("random", 0),
    "hypot": _maths(2, lambda x, y: b.call("sqrt", b.plus(b.times(x, x), b.times(y, y)))),
    "quantileUniform": _maths(1, lambda p: p),
    "quantileNormal": _maths(1, _normal_quantile),
    "densityNormal": _maths(1, _normal_density),
    "if": (3, 3, lambda test, yes, no: t.choice(t.as_test(test), yes, no)),
    **dict.fromkeys(("isValid", "isDefined", "isFinite"), (1, 1, _is_valid)),
    "isNaN": (1, 1, lambda term: Term(b.call("missing", t.as_operand(term)), "bool")),
    "isNumber": _is("number"),
    "isString": _is("text"),
    "isBoolean": _is("bool"),
    "isDate": _is("date"),
    **dict.fromkeys(("toNumber", "parseFloat", "time"), _converter("number")),
    "parseInt": _maths(1, lambda x: b.times(b.call("sign", x), b.call("floor", b.call("abs", x)))),
    "toString": _converter("text"),
    "toBoolean": _converter("bool"),
    "toDate": _converter("date"),
    "datetime": (1, 7, _datetime),
    "utc": (2, 7, _datetime),
    "format": _format(t.as_number),
    **dict.fromkeys(("timeFormat", "utcFormat"), _format(t.as_date)),
    "length": (1, 1, lambda term: Term(b.call("length", term.expr))),
    **dict.fromkeys(("slice", "substring"), (2, 3, _slice)),
    "truncate": (2, 2, lambda text, n: Term(b.call("shorten", t.as_text(text), n.expr), "text")),
    "replace": _on_text("replace", 3),
    "indexof": (2, 2, _index_of),
    "inrange": (2, 2, _in_range),
}
