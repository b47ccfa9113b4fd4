"""Numbers and dates as text: by Python's own formats where it has them."""

from transpile.core.patterns import regex
from transpile.ir.locale import Locale
from transpile.targets.python.code import invoke
from transpile.targets.python.formats import date_format, number_format
from transpile.targets.python.syntax import quote

_PYTHONIC = regex(r"(\$(?![+ \d]))?([+ ]?0?\d*,?)(\.\d+[f%]|d)")
_GENERAL = regex(r"(,?)(?:\.([1-9]\d?)~g)?")


def python_format(specifier: str, locale: Locale) -> tuple[str, str] | None:
    """What comes before the number, and Python's format for it, if it has one like d3's."""
    if locale.for_numbers():
        return None
    if found := _PYTHONIC.fullmatch(specifier):
        return found[1] or "", found[2] + found[3].replace("d", ".0f")
    if found := _GENERAL.fullmatch(specifier):
        return "", f"{found[1]}.{found[2] or 12}g"
    return None


def is_strftime(pattern: str, locale: Locale) -> bool:
    """Whether `strftime` writes the same on every system."""
    return date_format(pattern)[0] == "format_date" and not locale.changes_dates(pattern)


def number_text(value: str, specifier: str, locale: Locale) -> str:
    """A call that writes one number. NUMBER_LOCALE is a constant of the module."""
    if (own := python_format(specifier, locale)) and own[0]:
        return f'"${{:{own[1]}}}".format({value}).replace("$-", "-$")'
    helper, *extra = number_format(specifier)
    text = invoke(helper, value, *extra)
    return invoke("local_number", text, "NUMBER_LOCALE") if locale.for_numbers() else text


def date_text(value: str, pattern: str, locale: Locale) -> str:
    if locale.changes_dates(pattern):
        return invoke("local_date", value, quote(pattern), "DATE_LOCALE")
    return invoke(date_format(pattern)[0], value, quote(pattern))


def formatter(specifier: str, kind: str, locale: Locale) -> str:
    """A function of one number or date."""
    if kind == "date":
        return f"lambda date: {date_text('date', specifier, locale)}"
    if (own := python_format(specifier, locale)) and not own[0]:
        return quote(f"{{:{own[1]}}}") + ".format"
    return f"lambda value: {number_text('value', specifier, locale)}"
