"""What a spec says about columns before any table is read."""

from collections.abc import Iterable

from transpile.core.classes import dataclass
from transpile.data.raw import fold
from transpile.spec.tree import Binary, Call, Data, Expr, Name, Node, Spec, String, Unary
from transpile.spec.walk import walk

_NUMERIC = {"sum", "mean", "median", "quantile", "stdev", "bin", "abs", "round", "sqrt", "log"}
_TEMPORAL = {"year", "month", "day", "weekday", "hour"}


@dataclass(frozen=True)
class Usage:
    """`names` may be columns. `numeric` and `temporal` are those used as numbers and dates.

    `texts` are all the strings in the spec.
    """

    names: tuple[str, ...]
    numeric: frozenset[str]
    temporal: frozenset[str]
    texts: frozenset[str]

    @classmethod
    def of(cls, spec: Spec) -> "Usage":
        names: list[str] = []
        numeric: set[str] = set()
        temporal: set[str] = set()
        texts: set[str] = set()
        for node in walk(spec.items):
            if isinstance(node, Name):
                names.append(node.name)
            elif isinstance(node, String):
                texts.add(node.value)
            elif isinstance(node, Data):
                names += [setting.name for setting in node.overrides]
            elif isinstance(node, Call) and node.function in _TEMPORAL:
                temporal |= _names(argument.value for argument in node.arguments)
            else:
                numeric |= _names(_numeric_operands(node))
        return cls(tuple(dict.fromkeys(names)), *map(frozenset, (numeric, temporal, texts)))


def _numeric_operands(node: Node) -> list[Expr]:
    match node:
        case Binary("-" | "*" | "/", left, right):
            return [left, right]
        case Unary("-", operand):
            return [operand]
        case Call(function, (first, *_)) if function in _NUMERIC:
            return [first.value]
    return []


def _names(values: Iterable[Expr]) -> set[str]:
    return {value.name for value in values if isinstance(value, Name)}


def match_headers(headers: list[str], names: Iterable[str]) -> list[str]:
    """Each header as the spec spells it, where they differ only in case or spaces."""
    exact = dict.fromkeys(names)
    loose: dict[str, str] = {}
    for name in exact:
        if name not in headers:
            loose.setdefault(fold(name), name)

    def spelling(header: str) -> str:
        if header in exact:
            return header
        return (
            header.strip() if header.strip() in exact else loose.get(fold(header), header.strip())
        )

    return list(map(spelling, headers))
