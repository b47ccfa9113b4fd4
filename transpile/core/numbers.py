"""Numbers as text, in d3-format's notation and with JavaScript's rounding."""

import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from transpile.core.classes import dataclass
from transpile.core.patterns import regex

MINUS = "\N{MINUS SIGN}"

_DECIMAL = regex(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_SPECIFIER = regex(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+( ])?(?P<symbol>[$#])?(?P<zero>0)?"
    r"(?P<width>\d+)?(?P<comma>,)?(?:\.(?P<precision>\d+))?(?P<trim>~)?(?P<kind>[a-zA-Z%])?"
)
_SI_PREFIXES = (*"yzafpnµm", "", *"kMGTPEZY")
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def read_number(text: str) -> float | None:
    if not _DECIMAL.fullmatch(text.strip()):
        return None
    number = float(text)
    return number if math.isfinite(number) else None


def round_half_up(number: float) -> float:
    """JavaScript's Math.round."""
    whole = number // 1
    return whole + 1 if number - whole >= 0.5 else whole


def number_text(number: float) -> str:
    """JavaScript's String(number)."""
    digits, exponent = _significant(abs(number))
    body = _positional(digits, exponent) if -7 < exponent < 21 else _scientific(digits, exponent)
    return "-" + body if number < 0 else body


def format_number(number: float, specifier: str) -> str:
    """d3.format(specifier)(number). Raises ValueError if the specifier is not one."""
    return _parse(specifier).write(number)


def _significant(size: float, count: int | None = None) -> tuple[str, int]:
    """The first `count` digits, or as many as tell `size` apart, and the first's power of ten."""
    if size == 0:
        return "0" * (count or 1), 0
    if count is None:
        value = Decimal(repr(size)).normalize(_EXACT)
    else:
        value = Context(prec=count, rounding=ROUND_HALF_UP).create_decimal_from_float(size)
    return "".join(map(str, value.as_tuple().digits)).ljust(count or 0, "0"), value.adjusted()


def _positional(digits: str, exponent: int) -> str:
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + digits
    whole, fraction = digits[: exponent + 1].ljust(exponent + 1, "0"), digits[exponent + 1 :]
    return f"{whole}.{fraction}" if fraction else whole


def _scientific(digits: str, exponent: int) -> str:
    return f"{_positional(digits, 0)}e{exponent:+d}"


def _fixed(size: float, places: int) -> str:
    if size >= 1e21:
        return number_text(size)
    return f"{_EXACT.quantize(Decimal(size), Decimal(1).scaleb(-places)):f}"


def _with_si_prefix(size: float, precision: int) -> tuple[str, str]:
    digits, exponent = _significant(size, precision)
    thousands = max(-8, min(8, exponent // 3))
    exponent -= 3 * thousands
    if exponent < 0:  # Below the smallest prefix, leading zeros use up the precision.
        digits = _significant(size, max(0, precision + exponent) or None)[0]
    return _positional(digits, exponent), _SI_PREFIXES[8 + thousands]


def _magnitude(size: float, kind: str, precision: int) -> tuple[str, str]:
    """The digits of a number that is not negative, and the unit that follows them."""
    if kind in "%p":
        if math.isinf(size * 100):
            return "Infinity", "%"
        return _magnitude(size * 100, "f" if kind == "%" else "r", precision)[0], "%"
    if kind == "s":
        return _with_si_prefix(size, precision)
    if kind in "bodxX":
        whole = round_half_up(size)
        return (_positional(*_significant(whole)) if kind == "d" else format(int(whole), kind)), ""
    if kind == "f":
        return _fixed(size, precision), ""
    digits, exponent = _significant(size, precision + (kind == "e"))
    plain = kind == "r" or (kind == "g" and -7 < exponent < precision)
    return (_positional if plain else _scientific)(digits, exponent), ""


def _grouped(digits: str) -> str:
    head = len(digits) % 3 or 3
    return ",".join([digits[:head], *(digits[i : i + 3] for i in range(head, len(digits), 3))])


@dataclass(frozen=True)
class _Format:
    fill: str
    align: str
    sign: str
    symbol: str
    width: int
    comma: bool
    precision: int
    trim: bool
    kind: str

    def write(self, number: float) -> str:
        before, whole, after = self._parts(number)
        room = self.width - len(before) - len(after)
        if self.comma and (self.fill, self.align) == ("0", "=") and len(whole) < room:
            padded, kept = _grouped(whole.zfill(room)), self.width - len(after)
            return before + padded[-kept - padded[-kept:].startswith(",") :] + after
        whole = _grouped(whole) if self.comma else whole
        padding = self.fill * (room - len(whole))
        if self.align == "=":
            return before + padding + whole + after
        left = {"<": 0, "^": len(padding) // 2}.get(self.align, len(padding))
        return padding[:left] + before + whole + after + padding[left:]

    def _parts(self, number: float) -> tuple[str, str, str]:
        """What precedes the whole part, the whole part, and what follows it."""
        symbol = "$" if self.symbol == "$" else ""
        if self.kind == "c":
            return symbol, "", number_text(number)
        if self.symbol == "#" and self.kind in "boxX":
            symbol = "0" + self.kind.lower()
        text, unit = _magnitude(abs(number), self.kind, self.precision)
        if self.symbol == "$":
            unit = unit.strip("%")
        if self.trim:
            text = re.sub(r"(?:(\.\d*[1-9])|\.)0*(?=e|$)", lambda found: found[1] or "", text)
        rounds_to_zero = read_number(text) == 0
        if math.copysign(1, number) > 0 or (rounds_to_zero and self.sign != "+"):
            sign, closing = self.sign.strip("-("), ""
        else:
            sign, closing = ("(", ")") if self.sign == "(" else (MINUS, "")
        rest = "" if self.kind in "xX" else text.lstrip("0123456789")
        return sign + symbol, text[: len(text) - len(rest)], rest + unit + closing


@lru_cache(maxsize=256)
def _parse(specifier: str) -> _Format:
    found = _SPECIFIER.fullmatch(specifier)
    if not found:
        raise ValueError(f"`{specifier}` is not a number format")
    kind, precision, trim = found["kind"] or "?", found["precision"], bool(found["trim"])
    comma = bool(found["comma"]) or kind == "n"
    if kind not in "%bcdefgnoprsXx":
        precision, trim = precision or "12", True
    kind = kind if kind in "%bcdefoprsXx" else "g"
    least, most = (1, 21) if kind in "gprs" else (0, 20)
    return _Format(
        fill="0" if found["zero"] else found["fill"] or " ",
        align="=" if found["zero"] else found["align"] or ">",
        sign=found["sign"] or "-",
        symbol=found["symbol"] or "",
        width=int(found["width"] or 0),
        comma=comma,
        precision=max(least, min(most, int(precision or 6))),
        trim=trim,
        kind=kind,
    )
