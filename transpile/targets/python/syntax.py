"""Python literals and names, spelled as Ruff leaves them."""

import keyword
import textwrap
from collections.abc import Iterable

from transpile.ir.expr import Scalar
from transpile.ir.names import Names

LINE_LENGTH = 88

# Listed rather than read from `builtins`, which differs between interpreters.
_BUILTINS = """
    abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod
    compile complex delattr dict dir divmod enumerate eval exec filter float format frozenset
    getattr globals hasattr hash help hex id input int isinstance issubclass iter len list locals
    map max memoryview min next object oct open ord pow print property range repr reversed round set
    setattr slice sorted staticmethod str sum super tuple type vars zip
"""
RESERVED = frozenset([*keyword.kwlist, *_BUILTINS.split(), "l", "self"])


def identifiers(taken: Iterable[str] = ()) -> Names:
    """Hands out names that are neither keywords, builtins nor `taken`."""
    return Names([*RESERVED, *taken])


def quote(text: str) -> str:
    """A string literal. All of a user's text passes through here."""
    mark = "'" if text.count('"') > text.count("'") else '"'
    return mark + _escaped(text).replace(mark, "\\" + mark) + mark


def _escaped(text: str) -> str:
    if text.isprintable():
        return text.replace("\\", "\\\\")
    return "".join(c if c.isprintable() and c != "\\" else repr(c)[1:-1] for c in text)


def docstring(*paragraphs: str, indent: int = 0) -> str:
    """A wrapped docstring, whose first line is not yet indented."""
    plain = (_escaped(" ".join(text.split())) for text in paragraphs)
    safe = [text.replace('"""', '\\"\\"\\"') for text in plain if text]
    width, margin = LINE_LENGTH - indent - 6, " " * indent
    blocks = [textwrap.fill(text, width, break_long_words=False) for text in safe]
    body = textwrap.indent("\n\n".join(blocks), margin).lstrip()
    body = "\\" + body if body.startswith('"') else body
    closing = f"\n{margin}" if "\n" in body else " " * body.endswith(('"', "\\"))
    return f'"""{body}{closing}"""'


def literal(value: Scalar) -> str:
    """Whole numbers have no decimal point."""
    if isinstance(value, str):
        return quote(value)
    if value is None or isinstance(value, bool):
        return repr(value)
    if value % 1 == 0 and abs(value) < 1e15:
        return str(int(value))
    return repr(value).replace("e+", "e")
