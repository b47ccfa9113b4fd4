"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Sequence

from transpile.core.patterns import regex

PLAIN = regex(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?")
_PLAIN_LINES = regex(rf"(?:(?:{PLAIN.pattern})?\n)*+")
THREE_DECIMALS = regex(r"(?<![0-9])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")
_CURRENCY = r"(?:(?:US|CA|AU|NZ|HK|[ACR])?\$|[€£¥₹₩₽₺₪₫฿]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.?|zł)"
_DRESSED = regex(
    rf"(?P<open>\()?(?P<sign>[-+]?)\s?(?:{_CURRENCY}\s*)?(?P<inner>[-+]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9.])?)(?P<power>[eE][-+]?[0-9]+)?"
    rf"\s?(?:%|{_CURRENCY})?(?(open)\)|(?P<after>-?))"
)
_DIGITS = {
    mark: regex(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}'’\s])(?:[0-9]{{2,3}}(?P=gap))*"
        rf"[0-9]{{3}})(?:[{mark}](?P<fraction>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_SIGN = regex(rf"%|{_CURRENCY}")
_NO_DIGITS = str.maketrans("", "", "0123456789,")  # Far less is then left to search.
_SAME_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "kr.": "kr"}
_CODE = regex(r"0[0-9]+|[0-9]{16,}")


def all_plain(texts: Sequence[str]) -> bool:
    """Whether each text is empty or a number as a program writes it, in one pass over them all."""
    lines = "\n".join(texts) + "\n"
    return bool(_PLAIN_LINES.fullmatch(lines)) and lines.count("\n") == len(texts)


def read_number(text: str, decimal: str) -> float | None:
    """`decimal` is "." or ",". Currency and percent signs are dropped: `12%` is 12."""
    if decimal == "." and PLAIN.fullmatch(text):
        return float(text)
    if re.search("[０-９]", text):
        text = unicodedata.normalize("NFKC", text)
    dressed = _DRESSED.fullmatch(text.strip().replace("\u2212", "-")) if len(text) < 400 else None
    digits = dressed and _DIGITS[decimal].fullmatch(dressed["digits"])
    if not dressed or not digits:
        return None
    whole = re.sub(r"[^0-9]", "", digits["whole"])
    value = float(f"0{whole}.{digits['fraction'] or 0}{dressed['power'] or ''}")
    negative = dressed["open"] or "-" in (dressed["sign"], dressed["inner"], dressed["after"])
    return (-value if negative else value) if math.isfinite(value) else None


def signs_in(text: str) -> list[str]:
    """The distinct currency and percent signs."""
    found = dict.fromkeys(_SIGN.findall(text.translate(_NO_DIGITS)))
    return list(dict.fromkeys(_SAME_SIGNS.get(sign, sign) for sign in found))


def is_code(text: str) -> bool:
    """Digits that a number would not keep: a leading zero, or more than a float can hold."""
    digits = text.strip()
    return bool(_CODE.fullmatch(digits)) and (digits[0] == "0" or float(digits) > 2**53)


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this number shows its writer to use, if it shows one."""
    if "." not in text and "," not in text:
        return None
    marks = [mark for mark in ".," if read_number(text, mark) is not None]
    if len(marks) == 2 and text.lstrip("(-+ ")[:1] in "$£¥₹":
        return "."
    return marks[0] if len(marks) == 1 else None
