"""What follows a number in a cell: a unit, a multiplier, or a footnote's mark."""

from collections.abc import Collection, Iterable

from transpile.core.classes import dataclass
from transpile.core.dates import MONTHS
from transpile.core.patterns import regex
from transpile.data import numbers

_MARK = (
    r"[*†‡§]+|[¹²³⁴⁵⁶⁷⁸⁹]+⁾?|⁽[¹²³⁴⁵⁶⁷⁸⁹]+⁾|\[(?:[a-z]{1,3}|(?:note )?\d\d?)\]|\([A-Za-z]{1,2}\)"
)
_SUFFIXED = regex(
    r"(?P<number>[^\d]{0,5}[0-9](?:[0-9.,'’\s]*[0-9])?(?:\s?[%€])?)(?P<gap>\s*)"
    rf"(?P<word>(?:[^\W\d_¹²³⁴⁵⁶⁷⁸⁹]|[°‰℃℉])(?:[^\W\d_]|[/·°]){{0,11}}(?:(?<=[mt])[23]|\.)?)?\s*(?P<mark>{_MARK})?"
)
_NO_UNITS = {"st", "nd", "rd", "th", "er", "re", "ème", "º", "ª", "am", "pm"} | {
    month[:length].lower() for month in MONTHS for length in (3, 9)
}
_DECADE = regex(r"\s*(?:1\d|20)\d0s\s*")
_FLAGS = regex(r"[bcdefnprsu]|[bdepru]{2,3}|[EPRF]")
_POWERS = {
    word: power
    for power, words in (
        (3, "k K thousand Tsd Tsd."),
        (6, "m M mn MM mln million Mio Mio."),
        (9, "B bn billion Mrd Mrd."),
        (12, "T tn trn trillion"),
    )
    for word in words.split()
}
_ALSO_UNITS = {"K", "m", "M", "B", "T"}  # Kelvin, metres, molar, bytes, tesla.


@dataclass(frozen=True)
class Suffixed:
    """`word` is empty where there is only a `mark`. `spaced` if it stands apart."""

    number: str
    word: str
    mark: str
    spaced: bool


def split(text: str) -> Suffixed | None:
    """None for a bare number, and for what is no number even without its ending."""
    found = _SUFFIXED.fullmatch(text.strip()) if len(text) < 80 else None
    if not found or _DECADE.fullmatch(text):
        return None
    word, mark = found["word"] or "", found["mark"] or ""
    if not (word or mark) or word.lower() in _NO_UNITS:
        return None
    if _is_number(text) or not _is_number(found["number"]):
        return None
    return Suffixed(found["number"], singular(word), mark, bool(found["gap"]))


def singular(word: str) -> str:
    """`days` and `day` are one unit, but `ms` and `m` are two."""
    return word.removesuffix("s") if len(word) > 2 and word.isalpha() else word


def _is_number(text: str) -> bool:
    return any(numbers.read_number(text, mark) is not None for mark in ".,")


def multiply(cells: Collection[Suffixed], *, beside_bare: bool) -> bool:
    """Whether their words are multipliers. `300 K` alone is as likely to be a temperature."""
    words = {cell.word for cell in cells}
    if not words <= _POWERS.keys():
        return False
    is_money = any(numbers.signs_in(cell.number) for cell in cells)
    return (
        is_money or len(words) > 1 or not words <= _ALSO_UNITS or (beside_bare and words != {"m"})
    )


def power(word: str) -> int:
    return _POWERS.get(word, 0)


def are_flags(cells: Iterable[Suffixed], *, beside_bare: bool) -> bool:
    """Whether their words are a statistics office's, such as `p` for provisional."""
    words = {cell.word if cell.spaced or cell.word in "epr" else "" for cell in cells}
    return all(map(_FLAGS.fullmatch, words)) and (beside_bare or words <= {*"bepr"})
