"""Which older encoding a file that is not UTF-8 was saved in."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise
from unicodedata import normalize

from transpile.core.classes import dataclass
from transpile.core.patterns import regex

WESTERN = "cp1252"
# What spreadsheets and older systems write. Among equally good readings the first wins.
CODE_PAGES = (
    *("cp1250", "cp1251", "cp1254", "cp1257", "cp1253", "cp1255", "cp1256", "gb18030", "cp932"),
    *("cp949", "cp950", "euc_jp", "cp874", "iso8859_2", "koi8_r", "cp866", "mac_roman", "cp850"),
)
_CELL = re.compile(rb'(?<![^,;\t\r\n"])[^,;\t\r\n"\x80-\xff]*+[\x80-\xff][^,;\t\r\n"]*')
_SAMPLE_BYTES, _SAMPLE_CELLS = 200_000, 200
_WORD = regex(r"[^\W\d_ªºµ¹²³¼½¾]+")
_WESTERN_WORD = regex(
    r"[a-zäöüßéë]+|[a-zàâæçéèêëîïôœùûüÿ]+|[a-záàéèíïóòúüñç]+|(?:[a-záàâãçéêíóôúü]|õe)+"
    r"|[a-zàèéìíòóùú]+(?<![ìò].)|[a-zåäöæøéüóô]+|[a-záðéíóúýþæöø]+|[abd-pr-vzäöõüšž]+|[a-zšžáéí]+",
    re.IGNORECASE,
)
# A sign inside a word, accents in a run, or two scripts in one word.
_GARBLED = regex(
    r"[^\W\d_][ƒ†‡ˆ‰˜¡¢£¤¥¦§¨©ª¬¯±³¸¹º¼½¾¿÷‚„]+[^\W\d_]|[£¥¯¼][a-zà-ÿ]{3}"
    r"|[À-ÖØ-öø-ÿ]{4}|[ÂÃ][\xa0-¿]|[¡-¬¯-ÿ]{5}"
    r"|[a-zA-Z][\u0370-\u0e7f]|[\u0370-\u0e7f][a-z]|[a-z][«»\u2200-\u25ff\uff61-\uff9f][a-z]"
)


@dataclass(frozen=True)
class Guess:
    """`sample` is a cell as read, given only if the encoding is in doubt."""

    encoding: str
    sample: str | None = None


def guess_code_page(content: bytes, names: Collection[str] = ()) -> Guess | None:
    """`names` are words, in lower case, that the text is expected to hold."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 100) if first else 0
    cells = list(dict.fromkeys(_CELL.findall(content[start : start + _SAMPLE_BYTES])))
    if sum(_fits(cell, "utf-8") for cell in cells) * 2 > len(cells):
        return Guess("utf-8")  # With some stray bytes, which decoding will locate.
    sample = b"\n".join(cells[:_SAMPLE_CELLS])
    readings = {}
    for encoding in (*CODE_PAGES, WESTERN):
        with suppress(UnicodeDecodeError):
            readings[encoding] = sample.decode(encoding)
    found = {encoding: _count(names, text) for encoding, text in readings.items()}
    most = max(found.values())
    readings = {encoding: text for encoding, text in readings.items() if found[encoding] == most}
    if WESTERN in readings and _is_western(readings[WESTERN]) and _fits(content, WESTERN):
        return Guess(WESTERN)
    best = next((name for name in _ranked(sample, readings) if _fits(content, name)), None)
    if best is None:
        return None
    is_shown_by_names = most and len(set(readings.values())) == 1
    return Guess(best, None if is_shown_by_names else readings[best].split("\n")[0].strip()[:40])


def _count(names: Collection[str], text: str) -> int:
    folded = normalize("NFKC", text).casefold()
    return sum(name in folded for name in names if not name.isascii())


def _fits(content: bytes, encoding: str) -> bool:
    with suppress(UnicodeDecodeError):
        return bool(content.decode(encoding))
    return False


def _is_western(text: str) -> bool:
    """Whether each word is spelt as one Western language could. Statistics need longer texts."""
    is_turkish = re.search("[ðþýÐÞÝ]", text) and not re.search("[áéíóúæÁÉÍÓÚÆ]|ður|vik", text)
    odd = sum(not _WESTERN_WORD.fullmatch(word) for word in _WORD.findall(text))
    odd += sum(map(_is_garbled, text.split("\n")))
    return not is_turkish and odd <= text.count("\n") // 20


def _is_garbled(cell: str) -> bool:
    capitals = (b for a, b in pairwise(cell) if a.islower() and b.isupper() and not b.isascii())
    return any(capitals) or bool(_GARBLED.search(cell))


def _ranked(sample: bytes, readings: dict[str, str]) -> list[str]:
    from charset_normalizer import from_bytes

    scores, words = {}, sample.replace(b"\n", b" ")
    for encoding, text in readings.items():
        match = from_bytes(
            words, cp_isolation=[encoding], threshold=1, enable_fallback=False
        ).best()
        if match or encoding == WESTERN:
            chaos, coherence = (match.chaos, match.coherence) if match else (1.0, 0.0)
            garbled = sum(map(_is_garbled, text.split("\n"))) > text.count("\n") // 20
            scores[encoding] = garbled, garbled and encoding != WESTERN, chaos - coherence / 4
    return sorted(scores, key=scores.__getitem__)
