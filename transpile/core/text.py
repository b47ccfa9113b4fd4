"""Measures and fits text, as generated code does in every target."""

import re
from collections.abc import Iterable
from functools import lru_cache

LINE_HEIGHT = 1.2
BOLD = 1.13
"""Bold letters are this many times wider."""
FULL_WIDTH = "\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60"
WIDTH_CLASSES = (
    (f"[{FULL_WIDTH}…—]", 10),
    ("[mwMW%@#+=<>−]", 9),
    ("[iljI .,:;'|/]", 3),
    ('[tfr!()"-]', 4),
    ("[A-ZА-Я]", 7),
)
"""Letters of DejaVu Sans by their width in tenths of an em. The first class that has one counts."""
USUAL_WIDTH = 6
EMS = 0.106
"""What a tenth is taken for. The surplus covers the error of the classes."""
BREAK = rf"(?:\s+|$|(?<=[a-z]-)|(?<=[{FULL_WIDTH}]))"
"""Where a line may end."""


@lru_cache(4096)
def _tenths(letter: str) -> int:
    # The class of full-width letters is slow to compile.
    classes = WIDTH_CLASSES[1:] if letter.isascii() else WIDTH_CLASSES
    return next((width for among, width in classes if re.match(among, letter)), USUAL_WIDTH)


def text_width(text: str) -> float:
    """Of the widest line, in ems."""
    return EMS * max(sum(map(_tenths, line)) for line in text.split("\n"))


def longest_line(text: str) -> float:
    return float(max(map(len, text.split("\n"))))


def count_lines(text: str) -> float:
    return text.count("\n") + 1.0


def wrap(text: str, letters: float) -> str:
    """A word that is longer stays whole."""
    if longest_line(text) <= letters:
        return text
    return "\n".join(re.findall(rf"(\S.{{0,{int(letters) - 1}}}|\S+?){BREAK}", text))


def abridge(text: str, letters: float) -> str:
    """Takes the middle out of longer lines, as names tend to differ at one of their ends."""
    head, tail = int(letters) // 2, (int(letters) - 1) // 2
    return re.sub(rf"(?m)^(.{{{head}}}).{{2,}}(.{{{tail}}})$", r"\1…\2", text)


def most_lines(labels: Iterable[str], letters: float) -> float:
    return max((count_lines(wrap(label, letters)) for label in labels), default=1.0)
