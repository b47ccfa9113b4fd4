"""The helpers in templates/d3 and templates/plot, copied into a module when it uses them."""

import re
from collections.abc import Iterable
from functools import cache

from transpile.core.patterns import regex
from transpile.core.resources import TEMPLATES

_FILES = (
    "d3/helpers/arguments.js",
    *(
        f"d3/helpers/{name}.js"
        for name in ("inputs", "values", "text", "steps", "labels", "drawing", "guides", "effects")
    ),
    *(f"d3/helpers/{name}.js" for name in ("selections", "pointing", "gestures")),
    "plot/helpers/marks.js",
    "plot/helpers/native.js",
)
_EXPORT = regex(r"^export (?=(?:const|function) (\w+))", re.MULTILINE)
_PROSE = regex(r'/\*.*?\*/|//[^\n]*|"[^"\n]*"', re.DOTALL)


@cache
def helper_sources() -> dict[str, str]:
    """Each is one paragraph of its file."""
    texts = ((TEMPLATES / file).read_text(encoding="utf-8") for file in _FILES)
    paragraphs = (paragraph for text in texts for paragraph in text.strip().split("\n\n"))
    return {found[1]: _EXPORT.sub("", p) for p in paragraphs if (found := _EXPORT.search(p))}


@cache
def _needs(name: str) -> frozenset[str]:
    """The helper and all those that it calls."""
    words = set(re.findall(r"(?<![.\w])\w+", _PROSE.sub("", helper_sources()[name])))
    return frozenset({name}).union(*map(_needs, words & helper_sources().keys() - {name}))


def helper_code(names: Iterable[str]) -> str:
    needed = frozenset[str]().union(*map(_needs, names))
    sources = [source for name, source in helper_sources().items() if name in needed]
    one_liners = "\n".join(source for source in sources if "\n" not in source)
    return "\n\n".join(filter(None, [one_liners, *(s for s in sources if "\n" in s)]))
