"""Pieces of Python source."""

from collections.abc import Iterable
from enum import IntEnum

from transpile.core.classes import dataclass
from transpile.ir.expr import Column
from transpile.targets.python.syntax import RESERVED, quote


class Binding(IntEnum):
    """How tightly an expression holds together."""

    IF = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARE = 4
    BIT_OR = 5
    BIT_AND = 6
    SUM = 7
    PRODUCT = 8
    UNARY = 9
    ATOM = 10


@dataclass(frozen=True)
class Code:
    """An expression. A `vector` is a Series with one value for each row."""

    text: str
    vector: bool = False
    binding: int = Binding.ATOM

    def __str__(self) -> str:
        return self.text

    def at(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def atom(self) -> str:
        return self.at(Binding.ATOM)


def invoke(function: str, *args: object, **keywords: object) -> str:
    """Keywords that are None are left out."""
    named = (f"{name}={value}" for name, value in keywords.items() if value is not None)
    return f"{function}({', '.join([*map(str, args), *named])})"


def listed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def names_of(columns: Iterable[Column]) -> str:
    return listed(map(quote, dict.fromkeys(column.name for column in columns)))


def is_keyword_safe(name: str) -> bool:
    """Whether pandas can be given this column name as a keyword argument."""
    taken = name in RESERVED - {"sum", "min", "max"} or name.startswith(("func", "engine", "_"))
    return name.isidentifier() and name.isascii() and not taken
