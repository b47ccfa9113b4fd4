"""`locale:`, as tables from CLDR or as the spec writes them out."""

import re
from functools import cache
from typing import Any

from transpile.core.diagnostics import error, suggest
from transpile.core.patterns import regex
from transpile.ir.locale import ENGLISH, SHORTHANDS, Locale
from transpile.lower.resolve import values
from transpile.lower.resolve.scope import Scope
from transpile.lower.text_forms import check_format
from transpile.spec import tree as s

_TAG = regex(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,2}")
_BIDI_MARKS = regex("[\u200e\u200f\u061c]")
_CLDR_FIELD = regex(r"'([^']*)'|([A-Za-z])\2*|%")
_DIRECTIVES = {"y": "%Y", "a": "%p", "B": "%p", "E": "%a", "MMM": "%b", "MMMM": "%B"}
_NUMERALS = {"d": "d", "M": "m", "H": "H", "h": "I", "K": "I", "m": "M", "s": "S"}


def read_locale(expr: s.Expr, scope: Scope) -> Locale | None:
    expr, scope = values.follow(expr, scope)
    if isinstance(expr, s.Nothing):
        return None
    if not (isinstance(expr, s.Call) and expr.function == "custom"):
        return _named(expr, scope)
    given = {entry.name or "": entry for entry in expr.arguments}
    locale = _named(given.pop("").value, scope) if "" in given else ENGLISH
    return locale.replace(**{name: _table(name, entry, scope) for name, entry in given.items()})


def _named(expr: s.Expr, scope: Scope) -> Locale:
    tag = values.text(expr, "`locale`", scope)
    if not _TAG.fullmatch(tag) or (locale := _from_cldr(tag.replace("_", "-"))) is None:
        message = f'unknown locale "{tag}"; write a language and a country, as in "de-DE"'
        raise error("locale", message, expr.span)
    return locale


def _table(name: str, entry: s.Argument, scope: Scope) -> object:
    expr, user, known = entry.value, f"`{name}`", vars(ENGLISH)
    if name not in known:
        hint = suggest(name, known, listed=16)
        raise error("locale", f"a locale has no {user}{hint}", entry.span)
    if name == "grouping":
        sizes = [values.number(e, user, scope) for e in values.elements(expr, user, scope)[0]]
        if not sizes or sizes[0] != 3 or not all(size in range(1, 10) for size in sizes):
            raise error("locale", "`grouping` counts digits, starting with 3", expr.span)
        return tuple(map(int, sizes))
    if isinstance(known[name], tuple):
        listed = values.elements(expr, user, scope, len(known[name]))[0]
        return tuple(values.text(word, user, scope) for word in listed)
    text = values.text(expr, user, scope)
    if name == "decimal" and not re.fullmatch(r"[^\w+\-\N{MINUS SIGN}]", text):
        raise error("locale", '`decimal` is one mark, such as ","', expr.span)
    if name in SHORTHANDS.values():
        check_format(text, "date", expr.span)
        if re.search("%[-_0]?" + ("c" if name == "date_time" else "[cxX]"), text):
            raise error("locale", f"{user} cannot be made of itself; spell it out", expr.span)
    return text


@cache
def _from_cldr(tag: str) -> Locale | None:
    import babel
    from babel.core import get_global, parse_locale
    from babel.numbers import get_currency_symbol

    try:
        cldr = babel.Locale.parse(tag, sep="-")
    except (ValueError, babel.UnknownLocaleError):
        return None
    likely = get_global("likely_subtags").get(cldr.language, cldr.language)
    country = cldr.territory or parse_locale(likely)[1] or ""
    # Babel's own lookup asks for today's date, and the same spec must give the same code.
    history: Any = get_global("territory_currencies").get(country, ())
    current = [code for code, _, end, tender in history if tender and not end]
    sign = _plain(get_currency_symbol(current[-1], cldr)) if current else "$"
    money, symbols = cldr.currency_formats["standard"], cldr.number_symbols["latn"]
    first, others = cldr.decimal_formats[None].grouping
    # Alone on an axis, a month is not in the genitive.
    months, days = cldr.months["stand-alone"], cldr.days["stand-alone"]
    periods, week = cldr.day_periods["format"]["abbreviated"], (6, *range(6))
    return Locale(
        decimal=symbols["decimal"],
        thousands=symbols["group"],
        grouping=(3,) if first == others else (3, *[others] * 9),
        currency=tuple(_plain(end[0]).replace("¤", sign) for end in (money.prefix, money.suffix)),
        percent=_plain(cldr.percent_formats[None].suffix[0]) or "%",
        months=tuple(months["wide"][month] for month in range(1, 13)),
        short_months=tuple(months["abbreviated"][month] for month in range(1, 13)),
        days=tuple(days["wide"][day] for day in week),
        short_days=tuple(days["abbreviated"][day] for day in week),
        periods=(periods.get("am", "AM"), periods.get("pm", "PM")),
        date=_d3_pattern(cldr.date_formats["short"].pattern),
        time=_d3_pattern(cldr.time_formats["medium"].pattern),
    )


def _plain(text: str) -> str:
    return _BIDI_MARKS.sub("", text)


def _d3_pattern(pattern: str) -> str:
    def directive(found: re.Match[str]) -> str:
        run, letter = found[0], found[2]
        if letter is None:
            return (found[1] or run.strip("'")).replace("%", "%%")
        if known := _DIRECTIVES.get(run) or _DIRECTIVES.get(letter):
            return known
        return f"%{'-' * (len(run) == 1)}{_NUMERALS[letter]}" if letter in _NUMERALS else ""

    return _CLDR_FIELD.sub(directive, _plain(pattern)).strip()
