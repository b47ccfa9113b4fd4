"""Dates whose months are named in another language."""

from collections.abc import Collection
from functools import cache

from transpile.core.dates import MONTHS
from transpile.core.patterns import regex

_LANGUAGES = "de fr es it pt nl sv da nb fi pl cs sk hr sl hu ro ru uk el tr id ca de_AT"
_WORD = regex(r"[^\W\d_]{3,}")
_FILLER = regex(r"\bdel?\b|(?<=\b1)er\b|\s?[гр]\.?$|(?<=^\d{4})\.|\.$")


def in_english(texts: Collection[str]) -> dict[str, str]:
    """By the language that knows most of their words. Empty if none knows any."""
    plain = {text: _FILLER.sub("", text.strip().lower()) for text in texts}
    words = {word for text in plain.values() for word in _WORD.findall(text)}
    if not words:
        return {}
    names = _names(_language(words))
    if not words & names.keys():
        return {}
    return {
        text: _WORD.sub(lambda word: names.get(word[0], word[0]), spelt)
        for text, spelt in plain.items()
    }


def month_like(word: str, month: int, texts: Collection[str]) -> str | None:
    """A month's name in the language of `texts`, as long as `word`, if that is a month's name."""
    from babel.dates import get_month_names

    words = {found for text in texts for found in _WORD.findall(text.lower())}
    language = "en" if words <= _names("en").keys() else _language(words)
    for width in ("wide", "abbreviated"):
        for context in ("format", "stand-alone"):
            names = get_month_names(width, context, language)
            if word.lower() in (name.lower().rstrip(".") for name in names.values()):
                return str(names[month]).rstrip(".")
    return None


def _language(words: set[str]) -> str:
    return max(_LANGUAGES.split(), key=lambda language: len(words & _names(language).keys()))


@cache
def _names(language: str) -> dict[str, str]:
    from babel.dates import get_month_names

    names = {
        name.lower().rstrip("."): MONTHS[month - 1]
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
    }
    return names | ({"mrz": "March"} if language == "de" else {})  # As Excel writes it.
