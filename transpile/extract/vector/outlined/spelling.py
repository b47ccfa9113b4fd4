"""Has a line read, and corrects the reading by what its geometry shows for certain."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile

from transpile.extract.vector.outlined.blots import Blot
from transpile.extract.vector.outlined.lines import Line
from transpile.extract.vector.outlined.ocr import Guess, recognise

_AS_DIGITS = str.maketrans("OoО〇○。ØθΘlI|", "000000000111")
_NUMBER = re.compile(r"([$€£¥+]?)(\d[\d.,:·' ]*?)( ?(?:[%kKMB€]|bn)?)")


def spell(lines: Sequence[Line]) -> list[tuple[Line, Guess]]:
    read = list(map(_either_way_up, lines))
    zeros = [
        blot.look(line.angle)
        for line, guess in read
        if re.search(r"\d.?\d", guess.text) and not re.search("[a-zA-Z]", guess.text)
        for at, blot in _places(guess.text, line).items()
        if guess.text[at] == "0"
    ]
    return [(line, _with_zeros(line, guess, zeros)) for line, guess in read]


def _places(text: str, line: Line) -> dict[int, Blot]:
    """The blot of each character, or nothing if they do not pair off."""
    places = [at for at, character in enumerate(text) if character not in " .,:-−–'^_"]
    return dict(zip(places, line.letters, strict=True)) if len(places) == len(line.letters) else {}


def _with_zeros(line: Line, guess: Guess, zeros: list[tuple[float, float]]) -> Guess:
    """An O that looks like the zeros of the numbers is one. A lone 0 that does not is an O."""
    text, sure = list(guess.text), guess.confidence
    for at, blot in _places(guess.text, line).items():
        if text[at] not in "0O" or not zeros:
            continue
        width, fineness = blot.look(line.angle)
        among = "".join(text[max(0, at - 1) : at] + text[at + 1 : at + 3])
        if any(abs(width / w - 1) < 0.04 and abs(fineness / f - 1) < 0.06 for w, f in zeros):
            text[at] = text[at] if re.fullmatch("[a-zA-Z]{2,}", among) else "0"
        elif re.fullmatch("[a-zA-Z]{2,}", among) or not among and width > 1.12 * max(zeros)[0]:
            text[at] = "O"
    return Guess("".join(text), sure)


def _either_way_up(line: Line) -> tuple[Line, Guess]:
    if not any(blot.is_written for blot in line.blots):
        return line, Guess("I" * len(line.blots), 1)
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
