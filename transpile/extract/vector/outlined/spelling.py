"""Has a line read, and corrects the reading by what its geometry shows for certain."""

import re
import unicodedata
from itertools import takewhile

from transpile.extract.vector.outlined.blots import Blot
from transpile.extract.vector.outlined.lines import Line
from transpile.extract.vector.outlined.ocr import Guess, recognise

_AS_DIGITS = str.maketrans("OoО〇○。lI|", "000000111")
_NUMBER = re.compile(r"([$€£¥+]?)(\d[\d.,:·' ]*?)( ?(?:[%kKMB€]|bn)?)")


def spell(line: Line) -> tuple[Line, Guess]:
    """The line is turned over if it reads much better that way."""
    guess = _read(line)
    if abs(line.angle) == 90 and guess.confidence < 0.95:
        other = Line.of(line.blots, -line.angle)
        if (second := _read(other)).confidence > guess.confidence + 0.1:
            return other, second
    return line, guess


def _read(line: Line) -> Guess:
    raised = len(list(takewhile(line.raises, reversed(line.blots))))
    if any(blot in line.letters for blot in line.blots[len(line.blots) - raised :]):
        parts = (line.blots[:-raised], line.blots[-raised:])
        base, power = (_signed(Line(part, line.angle)) for part in parts)
        if re.fullmatch(r"[−+]?\d+", power.text):
            return Guess(f"{base.text}^{power.text}", min(base.confidence, power.confidence))
    return _signed(line)


def _signed(line: Line) -> Guess:
    """The model often overlooks a minus sign."""
    if len(line.blots) < 2 or not _is_dash(line.blots[0], line):
        return _plain(line)
    rest = _plain(Line(line.blots[1:], line.angle))
    if not re.match(r"[$€£¥.]?\d", rest.text):
        return _plain(line)
    return Guess("−" + rest.text, rest.confidence)


def _is_dash(blot: Blot, line: Line) -> bool:
    box = blot.box(line.angle)
    above = (line.baseline - box.centre[1]) / line.height
    return box.width > 1.4 * box.height and not blot.is_written and 0.2 < above < 0.7


def _plain(line: Line) -> Guess:
    guess = recognise(line)
    # The model also knows the wide punctuation of Chinese.
    text = re.sub("[！-～]", lambda found: unicodedata.normalize("NFKC", found[0]), guess.text)
    text = " ".join(text.split())
    return Guess(_as_number(text, line) or text, guess.confidence)


def _as_number(text: str, line: Line) -> str | None:
    """Digits as they were read, and between them the points, commas and spaces that are drawn."""
    found = _NUMBER.fullmatch(text.translate(_AS_DIGITS))
    if not found or ":" in text:
        return None
    sign, digits, unit = found[1], re.sub(r"\D", "", found[2]), found[3]
    figures = line.letters[len(sign) :][: len(digits)]
    if len(figures) < len(digits) or not unit and len(line.letters) > len(sign + digits):
        return None
    for read, blot in zip(re.sub(r"[.,·' ]", "", text[len(sign) :]), figures, strict=False):
        box = blot.box(line.angle)
        wide = box.width > 0.8 * box.height or box.height < 0.85 * line.height
        if not read.isdigit() and (wide or not blot.is_written or read in "lI" and text.isalpha()):
            return None
    spelt, unspelt = sign, list(digits)
    for blot in line.blots[: line.blots.index(figures[-1]) + 1]:
        if blot in figures:
            spelt += unspelt.pop(0)
        elif blot not in line.letters:
            spelt += _separator(blot, line)
    return (
        text.translate(_AS_DIGITS) if " " in found[2] and spelt == sign + digits else spelt + unit
    )


def _separator(blot: Blot, line: Line) -> str:
    box = blot.box(line.angle)
    if _is_dash(blot, line):
        return "-"
    if box.bottom < line.baseline - 0.5 * line.height:
        return "'"
    return "," if box.bottom > line.baseline + 0.08 * line.height else "."
