"""Which columns a spec treats as categories, in which `08:30:00` and `3.10` are names."""

from collections.abc import Collection, Iterable, Iterator

from transpile.core.dates import names_a_year
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.functions import AGGREGATES, FUNCTIONS
from transpile.spec.walk import walk

_LISTING = ("shape", "dash", "d", "src", "dodge", "series")
_DISCRETE = ("band", "point", "ordinal")
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_IN_ROW_ORDER = ("window", "top", "first", "last", "previous", "next", "index", "order")
_AXES = (("x", "y"), ("y", "x"), ("angle", "radius"), ("radius", "angle"))


def used_as_categories(spec: s.Spec, numbers: Collection[str]) -> set[str]:
    """`numbers` are the columns that are known to hold them."""
    nodes = list(walk(spec.items))
    steps = (step for node in nodes if isinstance(node, s.Data) for step in node.steps)
    computed = [argument for step in steps for argument in step.arguments if argument.name]
    measures = {*numbers, *(a.name or "" for a in computed if _is_measure(a.value, numbers))}
    discrete = _discrete_scales(nodes)
    return _names(expr for node in nodes for expr in _categories(node, measures, discrete))


def used_as_codes(spec: s.Spec, numbers: Collection[str], *, sideways: bool) -> set[str]:
    """The columns whose digits surely name things. Only `sideways` may bars lie along x."""
    nodes = list(walk(spec.items))
    discrete = _discrete_scales(nodes)
    found: list[s.Expr | None] = []
    for node in nodes:
        if isinstance(node, s.Block) and node.kind in ("rect", "arc"):
            given = _properties(node)
            for name, other in _AXES if sideways else _AXES[::2]:
                if name in given and f"{name}2" not in given and _measures(given, other, numbers):
                    found.append(given[name].value)
        elif not isinstance(node, s.Index):
            found += _categories(node, set(), discrete)
    return (_names(found) | _compared(nodes, s.String)) - _compared(nodes, s.Number)


def used_as_values(spec: s.Spec) -> set[str]:
    """The columns that do more than label, colour or group marks."""
    nodes = list(walk(spec.items))
    labels: list[s.Node] = []
    for node in nodes:
        match node:
            case s.Property("text" | "tooltip", s.ListOf(items)):
                labels += items
            case s.Property("text" | "tooltip", value):
                labels.append(value)
            case s.Call("group", arguments):
                labels += [argument.value for argument in arguments]
            case s.Block(kind) if kind != "rect":  # A cell's colour is its measure.
                given = _properties(node)
                labels += [given[name].value for name in ("fill", "stroke") if name in given]
    skipped = set(map(id, labels))
    return _names(node for node in nodes if id(node) not in skipped)


def used_as_counts(spec: s.Spec) -> set[str]:
    """The columns that the spec compares with numbers, or makes into dates itself."""
    nodes = list(walk(spec.items))
    calls = (node for node in nodes if isinstance(node, s.Call) and node.function == "date")
    return _compared(nodes, s.Number) | _names(a.value for call in calls for a in call.arguments)


def depends_on_row_order(spec: s.Spec) -> bool:
    for node in walk(spec.items):
        match node:
            case s.Call(word) | s.Name(word) | s.Property(word) if word in _IN_ROW_ORDER:
                return True
    return False


def _names(nodes: Iterable[s.Node | None]) -> set[str]:
    return {node.name for node in nodes if isinstance(node, s.Name)}


def _compared(nodes: list[s.Node], literal: type) -> set[str]:
    tests = [n for n in nodes if isinstance(n, s.Binary) and n.operator in _COMPARISONS]
    pairs = (pair for n in tests for pair in ((n.left, n.right), (n.right, n.left)))
    return _names(one for one, other in pairs if isinstance(other, literal))


def _discrete_scales(nodes: list[s.Node]) -> set[str]:
    scales = [node for node in nodes if isinstance(node, s.Block) and node.kind == "scale"]
    return {subject_word(block) for block in scales if _is_discrete(block.items)}


def _properties(block: s.Block) -> dict[str, s.Property]:
    return {item.name: item for item in block.items if isinstance(item, s.Property)}


def _measures(given: dict[str, s.Property], name: str, measures: Collection[str]) -> bool:
    item = given.get(name)
    encoded = item is not None and item.encoded and not _is_discrete(item.options)
    return encoded and _is_measure(given[name].value, measures)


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
    given = _properties(block)

    def measured(name: str) -> bool:
        return _measures(given, name, measures)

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
