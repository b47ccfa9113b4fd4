"""Which columns a spec treats as categories, so that `08:30:00` in them is no duration."""

from collections.abc import Collection, Iterator

from transpile.core.dates import names_a_year
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.functions import AGGREGATES, FUNCTIONS
from transpile.spec.walk import walk

_LISTING = ("shape", "dash", "d", "src", "dodge", "series")
_DISCRETE = ("band", "point", "ordinal")
_AXES = (("x", "y"), ("y", "x"), ("angle", "radius"), ("radius", "angle"))


def used_as_categories(spec: s.Spec, numbers: Collection[str]) -> set[str]:
    """`numbers` are the columns that are known to hold them."""
    nodes = list(walk(spec.items))
    steps = (step for node in nodes if isinstance(node, s.Data) for step in node.steps)
    computed = [argument for step in steps for argument in step.arguments if argument.name]
    measures = {*numbers, *(a.name or "" for a in computed if _is_measure(a.value, numbers))}
    scales = [node for node in nodes if isinstance(node, s.Block) and node.kind == "scale"]
    discrete = {subject_word(block) for block in scales if _is_discrete(block.items)}
    found = (expr for node in nodes for expr in _categories(node, measures, discrete))
    return {expr.name for expr in found if isinstance(expr, s.Name)}


def _categories(node: s.Node, measures: set[str], discrete: set[str]) -> Iterator[s.Expr | None]:
    match node:
        case s.Call(function) if function in FUNCTIONS:
            for argument, kind in zip(node.arguments, FUNCTIONS[function].parameters, strict=False):
                if kind.startswith("text") or function in ("length", "place"):
                    yield argument.value
        case s.Index():
            yield node.index
        case s.Property() if node.name in _LISTING:
            yield node.value
        case s.Property(encoded=True) if node.name in discrete or _is_discrete(node.options):
            yield node.value
        case s.Block("each"):
            yield node.subject
        case s.Block("rect" | "arc"):
            yield from _bands(node, measures)


def _bands(block: s.Block, measures: set[str]) -> Iterator[s.Expr]:
    """A bar stands on a category, across from its measure; a cell's measure is its colour."""
    given = {item.name: item for item in block.items if isinstance(item, s.Property)}

    def measured(name: str) -> bool:
        item = given.get(name)
        encoded = item is not None and item.encoded and not _is_discrete(item.options)
        return encoded and _is_measure(given[name].value, measures)

    for name, other in _AXES:
        if name in given and f"{name}2" not in given and (measured(other) or measured("fill")):
            yield given[name].value
    if "fill" in given and any(measured(name) for name, _ in _AXES):
        yield given["fill"].value


def _is_measure(expr: s.Expr, measures: Collection[str]) -> bool:
    match expr:
        case s.Name(name):
            return name in measures and not names_a_year(name)
        case s.Call(function):
            return function in (*AGGREGATES, "min", "max", "abs", "round", "log")
    return isinstance(expr, s.Unary) or (isinstance(expr, s.Binary) and expr.operator in "-*/")


def _is_discrete(options: tuple[s.Item, ...]) -> bool:
    for option in (item for item in options if isinstance(item, s.Property)):
        match option.name, option.value:
            case ("type", s.Name(word) | s.String(word)):
                return word in _DISCRETE
            case ("sort", _) | ("domain", s.ListOf((_,) | (_, _, _, *_))):
                return True
    return False
