"""Columns whose type follows from what the spec does with them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from transpile.core.dates import names_a_year
from transpile.core.patterns import regex
from transpile.data.categories import used_as_categories
from transpile.data.types import Settled, Typer
from transpile.data.usage import Usage
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.functions import AGGREGATES
from transpile.spec.walk import walk

_ACROSS = {"x": "y", "y": "x", "angle": "radius", "radius": "angle"}
_TOO_MANY_LABELS = 13
_MOST_CODES = 20_000
_DECIMALS = regex(r"\s*\d+\.(\d*[1-9])(0*)\s*")


def by_role(
    spec: s.Spec,
    typers: Mapping[str, Typer],
    settled: Mapping[str, Settled],
    exempt: Collection[str],
) -> dict[str, Settled]:
    """The columns that change: labels stay text, `12 kg` measures, and `2024Q1` is a time."""
    nodes = list(walk(spec.items))
    changed: dict[str, Settled | None] = {}
    numbers = {name for name, typed in settled.items() if typed.type == "number"}
    categories = used_as_categories(spec, numbers) - (numbers & _heights(nodes, numbers))
    free = _never_computed_with(nodes)
    texts = {node.value for node in nodes if isinstance(node, s.String)}
    measures, keys = _measures(nodes, numbers), set(_keys(nodes))
    # What a step makes under a column's name says nothing of the column in the file.
    remade = {argument.name for step in _steps(nodes) for argument in step.arguments}
    times = {*_times(nodes), *Usage.of(spec).temporal} - remade
    for name, typed in settled.items():
        typer, is_open = typers[name], name not in exempt
        if is_open and name in times and typed.type in ("text", "number"):
            changed[name] = typer.as_needed_date()
        elif is_open and name in categories and typed.may_be_label:
            changed[name] = typer.as_text()
        elif name in numbers and name in categories | keys:
            if is_open and name in categories & free and _zeros_matter(typer):
                changed[name] = typer.as_text()
            else:
                _warn_of_merging(typer)
        elif is_open and typed.type == "text" and name in free - categories:
            least = measures.get(name)
            if least and len(typer.values) >= least and texts.isdisjoint(typer.counts):
                changed[name] = typer.as_measure()
    return {name: typed for name, typed in changed.items() if typed}


def _labels(typer: Typer) -> list[str]:
    """None where there are too many to be categories."""
    return typer.values if len(typer.counts) <= _MOST_CODES else []


def _zeros_matter(typer: Typer) -> bool:
    """Whether a last zero is no padding, as in 3.10 beside 3.9."""
    found = [match for match in map(_DECIMALS.fullmatch, _labels(typer)) if match]
    shortest = min((len(match[1] + match[2]) for match in found), default=0)
    return any(match[2] and len(match[1] + match[2]) > shortest for match in found)


def _warn_of_merging(typer: Typer) -> None:
    for text in _labels(typer):
        twin = text.rstrip("0")
        if twin != text and twin in typer.counts and _DECIMALS.fullmatch(text):
            message = (
                f"{typer.cell(text)} is the same number as `{twin}`, so they count as one; write "
                f"{typer.fix('text')} after the table's source to keep them apart"
            )
            typer.warn("merged", message, text)
            return


def _columns(block: s.Block) -> dict[str, str]:
    """The column that each channel is given as it stands."""
    return {
        item.name: item.value.name
        for item in block.items
        if isinstance(item, s.Property) and item.encoded and isinstance(item.value, s.Name)
    }


def _blocks(nodes: Sequence[s.Node], *kinds: str) -> Iterator[s.Block]:
    return (n for n in nodes if isinstance(n, s.Block) and (not kinds or n.kind in kinds))


def _heights(nodes: Sequence[s.Node], numbers: Collection[str]) -> set[str]:
    """A bar with numbers on both axes stands upright, so one of them is its measure."""
    return {
        given[up]
        for given in map(_columns, _blocks(nodes, "rect", "arc"))
        for base, up in (("x", "y"), ("angle", "radius"))
        if up in given and given.get(base) in numbers
    }


def _measures(nodes: Sequence[s.Node], numbers: Collection[str]) -> dict[str, int]:
    """The columns that may measure, each with the distinct texts that it takes to be sure.

    Across from another measure, a few such as `8 GB` and `16 GB` are as likely to be labels.
    """
    least: dict[str, int] = {}
    for block in _blocks(nodes):
        given = {p.name: p.value for p in block.items if isinstance(p, s.Property) and p.encoded}
        is_cell = block.kind == "rect" and {"x", "y", "fill"} <= given.keys()
        for channel, name in _columns(block).items():
            if other := _ACROSS.get(channel.removesuffix("2")):
                rises = channel == "y" and block.kind in ("line", "area")
                across = f"{other}2" in given or _measures_rows(given.get(other), numbers)
                sure = rises or not (across or _measures_rows(given.get("r"), numbers))
                least[name] = max(least.get(name, 1), 1 if sure else _TOO_MANY_LABELS)
            elif channel == "r" or (channel == "fill" and is_cell):
                least.setdefault(name, 1 if channel == "r" else _TOO_MANY_LABELS)
    return least


def _measures_rows(expr: s.Expr | None, numbers: Collection[str]) -> bool:
    match expr:
        case s.Name(name):
            return name in numbers and not names_a_year(name)
        case s.Call(function):
            return function in (*AGGREGATES, "min", "max")
    return isinstance(expr, s.Unary | s.Binary)


def _keys(nodes: Sequence[s.Node]) -> Iterator[str]:
    """The columns that split rows into groups, whatever their type."""
    for given in map(_columns, _blocks(nodes, "line", "area")):
        yield from (given[channel] for channel in ("stroke", "fill") if channel in given)
    for step in _steps(nodes):
        if step.function == "group":
            yield from (a.value.name for a in step.arguments if isinstance(a.value, s.Name))


def _times(nodes: Sequence[s.Node]) -> Iterator[str]:
    timed = {subject_word(block) for block in _blocks(nodes, "scale") if _is_time(block.items)}
    for node in nodes:
        match node:
            case s.Property(channel, s.Name(name), True, options):
                if channel.removesuffix("2") in timed or _is_time(options):
                    yield name


def _is_time(options: Sequence[s.Item]) -> bool:
    kinds = (o.value for o in options if isinstance(o, s.Property) and o.name == "type")
    return any(isinstance(kind, s.Name) and kind.name == "time" for kind in kinds)


def _steps(nodes: Sequence[s.Node]) -> Iterator[s.Call]:
    return (step for node in nodes if isinstance(node, s.Data) for step in node.steps)


def _never_computed_with(nodes: Sequence[s.Node]) -> set[str]:
    """The names that are only shown, grouped or sorted, so that any type will do."""
    plain: list[s.Node | None] = [node.value for node in nodes if isinstance(node, s.Property)]
    plain += [block.subject for block in _blocks(nodes)]
    plain += [a.value for step in _steps(nodes) for a in step.arguments if not a.name]
    every, shown = (Counter(n.name for n in ns if isinstance(n, s.Name)) for ns in (nodes, plain))
    return {name for name, count in every.items() if shown[name] == count}
