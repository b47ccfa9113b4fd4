"""Reads numbers from labels, and finds the format that writes them the same way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from transpile.core.numbers import format_number
from transpile.spec import build
from transpile.spec import tree as s

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009", "--   ")
_MULTIPLES = {
    **{"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "B": 1e9, "bn": 1e9, "T": 1e12, "%": 0.01},
    **{"m": 1e-3, "µ": 1e-6, "n": 1e-9},
}
_NUMBER = re.compile(
    r"(?P<sign>[-+(]?)(?P<prefix>(?:[A-Z]{0,2}[$€£¥₹₩₽]|CHF|USD|EUR) ?)?(?P<inner>-?)"
    r"(?P<digits>\d[\d,.' ]*(?<=\d)|\.\d+)(?P<exponent>[eE][-+]?\d+)?"
    r"(?P<suffix> ?[^\d\s:/()-][^\d()]{0,5})?\)?"
)
_POWER = re.compile(r"(-?)(?:([\d.]+) ?[×x·] ?)?(10|2)\^(-?\d+)")
_NOT_UNITS = re.compile(r"(?i)[ap]m|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|st|nd|rd|th|\+")


@dataclass(frozen=True)
class Number:
    """`unit` is what follows the digits and is no multiple."""

    value: float
    prefix: str = ""
    unit: str = ""


def plain(label: str) -> str:
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), label)
    return raised.translate(_PLAIN).strip()


def readings(labels: Sequence[str]) -> list[list[Number]]:
    """Each way in which all the labels are numbers: `1.500` and `5m` both have two."""
    found = []
    for decimal in ".,":
        for small in (True, False):
            numbers = [number for label in labels if (number := read(label, decimal, small))]
            units = {number.unit for number in numbers if number.value}
            if len(numbers) == len(labels) and len(units) <= 1 and numbers not in found:
                found.append(numbers)
    # An `m` on every label is metres or millions, not thousandths.
    if all(label.endswith("m") or label == "0" for label in labels):
        found.reverse()
        found.sort(key=lambda numbers: not numbers[-1].unit)
    return found


def read(label: str, decimal: str = ".", small: bool = True) -> Number | None:
    text = plain(label)
    if power := _POWER.fullmatch(text):
        sign, factor, base, exponent = power.groups()
        if abs(int(exponent)) > 300 or (factor or "").count(".") > 1 or factor == ".":
            return None
        return Number(float(sign + (factor or "1")) * float(base) ** int(exponent))
    if not (parts := _NUMBER.fullmatch(text)):
        return None
    whole, _, fraction = parts["digits"].partition(decimal)
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}([,.' ]\d{2,3})*[,.' ]\d{3}", whole):
        return None
    unit = parts["suffix"] or ""
    if not (fraction or "0").isdigit() or _NOT_UNITS.match(unit.strip()):
        return None
    value = float(f"{re.sub(r'[^0-9]', '', whole)}.{fraction or 0}{parts['exponent'] or ''}")
    word = unit.strip()
    if word in _MULTIPLES and (word == "%" or word == unit and (small or _MULTIPLES[word] > 1)):
        value, unit = float(f"{value * _MULTIPLES[word]:.12g}"), ""
    negative = parts["sign"] in ("-", "(") or parts["inner"]
    return (
        Number(-value if negative else value, parts["prefix"] or "", unit)
        if value < 1e300
        else None
    )


def label_text(column: str, labels: Sequence[str], numbers: Sequence[Number]) -> s.Expr:
    """An expression that writes a column as these labels are written."""
    prefix = next((number.prefix for number in numbers if number.prefix), "")
    unit = next((number.unit for number in numbers if number.unit), "")
    bare = [plain(label).replace(prefix, "").removesuffix(unit) for label in labels]
    pattern = _pattern(bare, [number.value for number in numbers])
    if prefix == "$":
        prefix, pattern = "", re.sub(r"^[+(]?", r"\g<0>$", pattern)
    label: s.Expr = build.call("format", build.name(column), pattern)
    label = build.binary("+", prefix, label) if prefix else label
    return build.binary("+", label, unit) if unit else label


def label_format(labels: Sequence[str], numbers: Sequence[Number]) -> tuple[s.Property, ...]:
    """The `format` or `label` of a guide; nothing where the default writes these labels."""
    label = label_text("value", labels, numbers)
    if not isinstance(label, s.Call):
        return build.settings(label=label)
    pattern = label.arguments[1].value
    usual = pattern == s.String(",") and max(abs(number.value) for number in numbers) < 1e3
    return () if usual else build.settings(format=pattern)


def _pattern(labels: Sequence[str], values: Sequence[float]) -> str:
    fixed = [f"{comma}.{n}{kind}" for kind in "f%" for n in range(5) for comma in (",", "")]
    patterns = [",", "d", *fixed, "~%", "~s", ".2s", ".3s", ".0e", ".1e", "~f"]
    patterns += [sign + pattern for sign in "+(" for pattern in patterns]

    def matches(pattern: str) -> int:
        written = (plain(format_number(value, pattern)) for value in values)
        return sum(a.lower() == b.lower() for a, b in zip(written, labels, strict=True))

    best = max(patterns, key=matches)
    if any("^" in label for label in labels):
        return "~s" if max(values) >= 1e4 else ","
    return best if matches(best) else "~%" if "%" in labels[-1] else ","
