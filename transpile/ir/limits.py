"""How large an expression may grow. Shared parts make it cheap to build one too large to print."""

from typing import TypeVar

from transpile.core.diagnostics import TooComplex
from transpile.ir.base import Model

MAX_TERMS = 10_000
MAX_LEVELS = 200
MAX_TEXT = 1_000_000

E = TypeVar("E", bound=Model)


def bounded(expr: E) -> E:
    terms, levels = size_of(expr)
    if terms > MAX_TERMS:
        raise TooComplex(f"this needs a formula longer than the limit of {MAX_TERMS:,} terms")
    if levels > MAX_LEVELS:
        raise TooComplex(f"this needs a formula deeper than the limit of {MAX_LEVELS} levels")
    return expr


def bounded_text(text: str) -> str:
    if len(text) > MAX_TEXT:
        raise TooComplex(f"this makes a text longer than the limit of {MAX_TEXT:,} characters")
    return text


def size_of(expr: Model) -> tuple[int, int]:
    """Terms and levels, with every shared part written out."""
    size: tuple[int, int] | None = expr.memo.get("size")
    if size is None:
        terms = levels = 0
        for part in expr.inner_models():
            inner_terms, inner_levels = size_of(part)
            terms, levels = terms + inner_terms, max(levels, inner_levels)
        size = expr.memo["size"] = terms + 1, levels + 1
    return size
