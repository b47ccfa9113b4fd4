"""Writes a date as the other cells of its column are written."""

import re

from transpile.core.dates import DAY, format_date, make_date, moment
from transpile.core.patterns import regex
from transpile.data import dates
from transpile.data.month_names import month_like
from transpile.data.number_forms import Examples

_TOKEN = regex(r"\d+|[^\W\d_]+|.")
_ZONE = regex(r"(?<=:\d\d)(?:\.\d+)? ?([-+]\d\d(?::?\d\d)?|Z)$")
_SERIAL = regex(r"[1-7]\d{4}(?:\.\d+)?")
_SERIAL_START = make_date(1899, 12, 30)
_ORDINAL = regex("st|nd|rd|th")
_TIME = ("%y", "%H", "%-H", "%I", "%-I", "%M", "%S", "%L", "%p", "%q", "%V", "%a", "%A")
_RUNS = ("%Y%m%d", "%Y%m", "%s", "%Q")
_DAYS, _MONTHS = ("%d", "%-d"), ("%m", "%-m", "%b", "%B")


def pattern_of(examples: Examples) -> str:
    """The format of the first example, as far as the others bear it out."""
    return "".join(_directives(examples))


def _directives(examples: Examples) -> list[str]:
    """One for each token of the first example. What stands for no part of the date is literal."""
    tokens = _TOKEN.findall(examples[0][0])
    split = ((_TOKEN.findall(text), at) for text, at in examples)
    alike = [(found, at) for found, at in split if len(found) == len(tokens)]
    is_year_first = len(tokens[0]) == 4 and tokens[0].isdigit()
    left = ["%Y", *(_MONTHS + _DAYS if is_year_first else _DAYS + _MONTHS), *_TIME, *_RUNS]
    if re.search(r"\d ?[ap]m\b", examples[0][0], re.IGNORECASE):
        left = [directive for directive in left if directive[-1] != "H"]
    directives = []
    for i, token in enumerate(tokens):
        fits = {
            directive: sum(format_date(at, directive).lower() == t[i].lower() for t, at in alike)
            for directive in left
            if format_date(examples[0][1], directive).lower() == token.lower()
        }
        best = max(fits, key=fits.__getitem__, default=token.replace("%", "%%"))
        directives.append(best)
        left = [d for d in left if best not in fits or _part(d) != _part(best)]
    return _padded_alike(directives)


def _part(directive: str) -> str:
    return directive[-1].translate(str.maketrans("ybBIA", "YmmHa"))


def _padded_alike(directives: list[str]) -> list[str]:
    """3/14/2024 shows that days have no leading zero either."""
    if {"%-d", "%-m"}.isdisjoint(directives):
        return directives
    return [{"%d": "%-d", "%m": "%-m"}.get(directive, directive) for directive in directives]


def write_date(at: float, examples: Examples) -> str:
    text, value = examples[0]
    if _SERIAL.fullmatch(text):
        return f"{(at - _SERIAL_START) / DAY:.6f}".rstrip("0").rstrip(".")
    zone = ""
    if found := _ZONE.search(text):
        zone, text = found[1], text[: found.start(1)]
        clock = dates.read_iso(text.strip())
        shift = 0 if clock is None else clock - value
        at += shift
        examples = [(t.removesuffix(zone), v + shift) for t, v in examples if t.endswith(zone)]
    pairs = zip(_TOKEN.findall(text), _directives(examples), strict=True)
    return "".join(_written(at, *pair, examples) for pair in pairs) + zone


def _written(at: float, token: str, directive: str, examples: Examples) -> str:
    if _ORDINAL.fullmatch(token):
        day = moment(at).day
        return {1: "st", 2: "nd", 3: "rd"}.get(day if day < 20 else day % 10, "th")
    text = format_date(at, directive)
    if token.isalpha() and len(token) > 2 and directive not in ("%a", "%A"):
        texts = [example for example, _ in examples]
        is_english = None not in (dates.read_date(t, True, partial=True) for t in texts)
        text = text if is_english else month_like(token, moment(at).month, texts) or text
    return text.upper() if token.isupper() else text.lower() if token.islower() else text
