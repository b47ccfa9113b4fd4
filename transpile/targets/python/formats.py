"""The smallest helper that writes a value exactly as a d3 format does."""

from transpile.core.patterns import regex
from transpile.targets.python.syntax import quote

_GENERAL = regex(r"(,?)(?:\.([1-9]\d?)~g)?")
_FIXED = regex(r"(\+?)(\$?)(,?)(\.1?\d[f%])")
_SI = regex(r"(?:\.([1-9]))?~s")
_PORTABLE_DATE = regex(r"(?:[ -$&-~]|%[aAbBdHIjmMpSyY%])*")


def number_format(specifier: str) -> tuple[str, ...]:
    """A helper, and its arguments after the value."""
    if specifier == ",":
        return ("format_number",)
    if (found := _GENERAL.fullmatch(specifier)) and int(found[2] or 0) <= 21:
        return ("format_number", quote(found[1]), *filter(None, [found[2]]))
    if (found := _FIXED.fullmatch(specifier)) and not (found[2] and found[4].endswith("%")):
        return ("format_fixed", quote(found[1] + found[3] + found[4]), *map(quote, found[2]))
    if found := _SI.fullmatch(specifier):
        return ("format_si", *filter(None, [found[1]]))
    return ("d3_format", quote(specifier))


def date_format(specifier: str) -> tuple[str, ...]:
    helper = "format_date" if _PORTABLE_DATE.fullmatch(specifier) else "d3_time_format"
    return (helper, quote(specifier))
