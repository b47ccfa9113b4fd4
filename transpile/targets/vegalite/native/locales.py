"""Numbers and dates in a locale, for charts that can have no `config`."""

import re

from transpile.ir.locale import ENGLISH, NAME_TABLES, SHORTHANDS, Locale
from transpile.targets.vegalite.native.formulas import Localiser
from transpile.targets.vegalite.syntax import quote

_PLACES = {"a": "utcday({})", "b": "utcmonth({})", "p": "floor(utchours({}) / 12)"}


def localiser(locale: Locale) -> Localiser:
    def localised(function: str, value: str, pattern: str) -> str:
        if function == "utcFormat":
            return _date(value, pattern, locale)
        return number(f"format({value}, {quote(pattern)})", pattern, locale)

    return localised


def number(text: str, pattern: str, locale: Locale) -> str:
    """`text` is the code of a number as English writes it."""
    if (locale.thousands, locale.decimal) != (ENGLISH.thousands, ENGLISH.decimal):
        groups = f"split(replace({text}, '.', '_'), ',')"
        text = f"replace(join({groups}, {quote(locale.thousands)}), '_', {quote(locale.decimal)})"
    if "$" in pattern and locale.currency != ENGLISH.currency:
        before, after = (sign.replace("$", "$$") for sign in locale.currency)
        text = f"replace({text}, /[$](.*)/, {quote(f'{before}$1{after}')})"
    if "%" in pattern and locale.percent != ENGLISH.percent:
        text = f"replace({text}, '%', {quote(locale.percent)})"
    return text


def _date(value: str, pattern: str, locale: Locale) -> str:
    for letter, name in SHORTHANDS.items():
        pattern = pattern.replace(f"%{letter}", getattr(locale, name))
    parts = []
    for piece in filter(None, re.split("(%[aAbBp])", pattern)):
        if piece[0] == "%" and piece[1:] in NAME_TABLES:
            names = ", ".join(map(quote, getattr(locale, NAME_TABLES[piece[1]])))
            parts.append(f"[{names}][{_PLACES[piece[1].lower()].format(value)}]")
        else:
            parts.append(f"utcFormat({value}, {quote(piece)})" if "%" in piece else quote(piece))
    return " + ".join(parts)
