"""Readable, unique identifiers."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(1024)
def identifier(words: str, fallback: str = "value") -> str:
    """Lower-case ASCII words joined by underscores."""
    plain = unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode()
    parts = re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])|'", _split, plain).lower())
    name = "_".join(parts[:5])
    if not name:
        return fallback
    return f"{fallback}_{name}" if name[0].isdigit() else name


def _split(match: re.Match[str]) -> str:
    return "" if match[0] else " "


def plural(name: str) -> str:
    if name.endswith("s") or name[-1].isdigit():
        return name
    if re.search(r"[^aeiou]y$", name):
        return name[:-1] + "ies"
    return name + ("es" if name.endswith(("x", "ch", "sh")) else "s")


class Names:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)

    def fresh(self, *preferences: str) -> str:
        """The first preferred that is free, or else the last with a number."""
        names = [identifier(preferred) for preferred in preferences]
        name = next((name for name in names if name not in self.taken), None)
        number = 2
        while name is None or name in self.taken:
            name, number = f"{names[-1]}{'_' * names[-1][-1].isdigit()}{number}", number + 1
        self.taken.add(name)
        return name
