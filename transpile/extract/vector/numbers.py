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
_IN_WORDS = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}
_IN_WORDS |= {"K": 1e3, "k": 1e3, "M": 1e6, "Mio.": 1e6, "mln": 1e6, "bn": 1e9, "B": 1e9}
_LONGEST_UNIT = 7
_NUMBER = re.compile(
    r"(?P<sign>[-+(]?)(?P<prefix>(?:[A-Z]{0,2}[$€£¥₹₩₽]|CHF|USD|EUR) ?)?(?P<inner>-?)"
    r"(?P<digits>\d[\d,.' ]*(?<=\d)|\.\d+)(?P<exponent>[eE][-+]?\d+)?"
    r"(?P<suffix> ?[^\d\s:/()-][^\d()]{0,24})?\)?"
)
_POWER = re.compile(r"(-?)(?:([\d.]+) ?[×x·] ?)?(10|2)\^(-?\d+)")
_NOT_UNITS = re.compile(r"(?i)[ap]m|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|st|nd|rd|th|\+")


@dataclass(frozen=True)
class Number:
    """`unit` is what follows the digits and is no multiple. `multiple` is one set off as a word."""

    value: float
    prefix: str = ""
    unit: str = ""
    multiple: str = ""


def plain(label: str) -> str:
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), label)
    return raised.translate(_PLAIN).strip()


def readings(labels: Sequence[str]) -> list[list[Number]]:
    """Each way in which all the labels are numbers: `1.500` and `5m` both have two."""
    found = []
    for decimal in ".,":
        for small in (True, False):
            numbers = [number for label in labels if (number := _read(label, decimal, small))]
            # A per cent sign at one end of an axis goes for all its labels.
            if sum("%" in label for label in labels) == 1 and len(numbers) == len(labels) > 3:
                numbers = [
                    Number(round(n.value * 100, 10), n.prefix, "%") if "%" in label else n
                    for n, label in zip(numbers, labels, strict=True)
                ]
            units = {number.unit.rstrip("s") for number in numbers if number.unit}
            if len(numbers) == len(labels) and len(units) <= 1 and numbers not in found:
                found.append(numbers)
    # An `m` on every label is metres or millions, not thousandths.
    if all(label.endswith("m") or label == "0" for label in labels):
        found.reverse()
        found.sort(key=lambda numbers: not numbers[-1].unit)
    return found


def read(label: str, decimal: str = ".", small: bool = True) -> Number | None:
    """On its own, a number followed by many letters is a name."""
    number = _read(label, decimal, small)
    return number if number and len(number.unit) <= _LONGEST_UNIT else None


def _read(label: str, decimal: str, small: bool) -> Number | None:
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
    word, multiple = unit.strip(), ""
    if word in _MULTIPLES and (word == "%" or word == unit and (small or _MULTIPLES[word] > 1)):
        value, unit = float(f"{value * _MULTIPLES[word]:.12g}"), ""
    elif (first := word.partition(" ")[0]) in _IN_WORDS and word not in ("K", "B"):
        multiple, unit = first, word.removeprefix(first)
        value = float(f"{value * _IN_WORDS[first]:.12g}")
    value *= -1 if parts["sign"] in ("-", "(") or parts["inner"] else 1
    return Number(value, parts["prefix"] or "", unit, multiple) if abs(value) < 1e300 else None


def label_text(column: str | s.Expr, labels: Sequence[str], numbers: Sequence[Number]) -> s.Expr:
    """An expression that writes a column as these labels are written."""
    value = shown = build.name(column) if isinstance(column, str) else column
    prefix = next((number.prefix for number in numbers if number.prefix), "")
    with_unit = [number for number in numbers if number.unit]
    unit = with_unit[-1].unit if with_unit else ""
    bare = [plain(label).replace(prefix, "").removesuffix(unit) for label in labels]
    values = [number.value for number in numbers]
    if word := max(numbers, key=lambda number: abs(number.value)).multiple:
        shown, unit = build.over(value, _IN_WORDS[word]), f" {word}{unit}"
        bare = [label.removesuffix(f" {word}") for label in bare]
        values = [number / _IN_WORDS[word] for number in values]
    pattern = _pattern(bare, values)
    if prefix == "$":
        prefix, pattern = "", re.sub(r"^[+(]?", r"\g<0>$", pattern)
    label: s.Expr = build.call("format", shown, pattern)
    if pattern.endswith("s") and any(text.endswith("K") for text in bare):
        label = build.call("upper", label)
    label = build.binary("+", prefix, label) if prefix else label
    if len(with_unit) == 1 and len(numbers) > 3 and not word:
        is_named = build.binary("==", value, with_unit[0].value)
        return build.binary("+", label, build.call("if", is_named, unit, ""))
    return build.binary("+", label, unit) if unit else label


def label_format(
    labels: Sequence[str], numbers: Sequence[Number], mirrored: bool = False
) -> tuple[s.Property, ...]:
    """The `format` or `label` of a guide; nothing where the default writes these labels."""
    value = build.name("value")
    label = label_text(build.call("abs", value) if mirrored else value, labels, numbers)
    if not (isinstance(label, s.Call) and label.arguments[0].value == value):
        return build.settings(label=label)
    pattern = label.arguments[1].value
    usual = pattern == s.String(",") and max(abs(number.value) for number in numbers) < 1e3
    return () if usual else build.settings(format=pattern)


def _pattern(labels: Sequence[str], values: Sequence[float]) -> str:
    fixed = [f"{comma}.{n}{kind}" for kind in "f%" for n in range(5) for comma in (",", "")]
    patterns = [",", "d", *fixed, "~%", "~s", ".2s", ".3s", ".2~s", ".1s", ".0e", ".1e", "~f"]
    patterns += [sign + pattern for sign in "+(" for pattern in patterns]

    def matches(pattern: str) -> int:
        written = (plain(format_number(value, pattern)) for value in values)
        return sum(a.lower() == b.lower() for a, b in zip(written, labels, strict=True))

    best = max(patterns, key=matches)
    if any("^" in label for label in labels):
        return "~s" if max(values) >= 1e4 else ","
    return best if matches(best) else "~%" if "%" in labels[-1] else ","
