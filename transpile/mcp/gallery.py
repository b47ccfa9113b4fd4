"""Finds the gallery's specs by words."""

import math
import re
from functools import cache
from pathlib import Path

from transpile.core.resources import GALLERY

_SHELVES = ("charts", "interactive", "pictorial")
_TABLE = re.compile(r'"([^"\n]+\.csv)"')
_WEIGHTS = (6, 3, 1)
"""Of a word in the file's name, in its comments, and anywhere."""


def search(query: str, limit: int) -> str:
    examples, wanted = _examples(), _words(query)
    counts = {word: sum(word in words[-1] for words in examples.values()) for word in wanted}

    def score(file: Path) -> float:
        parts = zip(_WEIGHTS, examples[file], strict=True)
        return sum(
            weight * math.log(1 + len(examples) / counts[word])
            for weight, words in parts
            for word in wanted & words
        )

    best = sorted(filter(score, examples), key=score, reverse=True)[:limit]
    names = ", ".join(file.stem for file in examples)
    return "\n\n".join(map(_shown, best)) or f"Nothing fits. The gallery has: {names}"


def _words(text: str) -> set[str]:
    return {word.removesuffix("s") for word in re.findall(r"[a-z]{2,}", text.lower())}


@cache
def _examples() -> dict[Path, tuple[set[str], ...]]:
    found = {}
    for file in (file for shelf in _SHELVES for file in sorted((GALLERY / shelf).glob("*.viz"))):
        text = file.read_text(encoding="utf-8")
        comments = " ".join(re.findall(r"//(.*)", text))
        found[file] = tuple(map(_words, (file.stem, comments, f"{file.stem} {text}")))
    return found


def _shown(file: Path) -> str:
    """With the start of its tables, since those lie outside the agent's folder."""
    text = file.read_text(encoding="utf-8")
    parts = [f"## {file.stem}\n```viz\n{text}```"]
    for name in dict.fromkeys(_TABLE.findall(text)):
        lines = (file.parent / name).read_text(encoding="utf-8").splitlines()
        parts.append(f"{name} starts:\n" + "\n".join(lines[:3]))
    return "\n".join(parts)
