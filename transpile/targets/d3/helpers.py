"""The helpers in templates/d3 and templates/plot, copied into a module when it uses them.

In their sources, a comment that opens with one star holds TypeScript, as in `(x/*: number*/)`.
JavaScript drops the comment, and TypeScript drops only its marks.
"""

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
    *(f"d3/helpers/{name}.js" for name in ("selections", "pointing", "gestures", "mounting")),
    "plot/helpers/marks.js",
    "plot/helpers/native.js",
)
_EXPORT = regex(r"^export (?=(?:const|function|type|interface) (\w+))", re.MULTILINE)
_PROSE = regex(r'/\*.*?\*/|//[^\n]*|"[^"\n]*"', re.DOTALL)
_TYPESCRIPT = regex(r"/\*(?!\*)(.*?)\*/")


def in_language(source: str, typed: bool) -> str:
    return _TYPESCRIPT.sub(r"\1" if typed else "", source)


def paragraphs_of(file: str, typed: bool) -> dict[str, str]:
    """By the name that each exports."""
    text = in_language((TEMPLATES / file).read_text(encoding="utf-8"), typed)
    paragraphs = text.strip().split("\n\n")
    return {found[1]: _EXPORT.sub("", p) for p in paragraphs if (found := _EXPORT.search(p))}


@cache
def helper_sources(typed: bool = False) -> dict[str, str]:
    """Each is one paragraph of its file."""
    return {name: code for file in _FILES for name, code in paragraphs_of(file, typed).items()}


def words_in(code: str) -> set[str]:
    """Those that may name a variable or a type."""
    return set(re.findall(r"(?<![.\w])\w+", _PROSE.sub("", code).replace("...", " ")))


@cache
def _needs(name: str) -> frozenset[str]:
    """The helper and all those that it calls."""
    called = words_in(helper_sources()[name]) & helper_sources().keys() - {name}
    return frozenset({name}).union(*map(_needs, called))


def helpers_for(names: Iterable[str], typed: bool = False) -> list[str]:
    needed = frozenset[str]().union(*map(_needs, names))
    sources = helper_sources(True) if typed else helper_sources()
    return [source for name, source in sources.items() if name in needed]


def one_liners_first(sources: list[str]) -> str:
    one_liners = "\n".join(source for source in sources if "\n" not in source)
    return "\n\n".join(filter(None, [one_liners, *(s for s in sources if "\n" in s)]))


def helper_code(names: Iterable[str]) -> str:
    return one_liners_first(helpers_for(names))
