"""Small parts of messages."""

from collections.abc import Iterable
from itertools import islice

LISTED = 3


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def listed(names: Iterable[str]) -> str:
    first = list(islice(names, LISTED + 1))
    return "; ".join(first[:LISTED]) + "; ..." * (len(first) > LISTED)


def joined(parts: Iterable[str]) -> str:
    *most, last = parts
    return f"{', '.join(most)} and {last}" if most else last


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."
