"""How names and text are written in `.viz`."""

import json

from transpile.core.patterns import regex

RESERVED = frozenset({"none", "true", "false"})
_NAME_ESCAPES = str.maketrans({"\\": "\\\\", "`": "\\`", "\n": "\\n", "\r": "\\r"})
_UNSEEN = regex("[\x7f-\xa0\u200b\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]")


def is_bare(name: str) -> bool:
    return name.isidentifier() and name not in RESERVED


def spell_name(name: str, *, quoted: bool = False) -> str:
    return name if is_bare(name) and not quoted else f"`{name.translate(_NAME_ESCAPES)}`"


def spell_text(text: str) -> str:
    written = json.dumps(text.encode("utf-8", "replace").decode(), ensure_ascii=False)
    return _UNSEEN.sub(lambda match: f"\\u{ord(match[0]):04x}", written)
