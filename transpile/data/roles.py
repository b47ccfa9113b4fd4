"""Columns that read as numbers or durations, but which the spec uses as labels."""

from collections.abc import Collection, Mapping

from transpile.data.categories import used_as_categories
from transpile.data.types import Settled, Typer
from transpile.spec import tree as s
from transpile.spec.walk import walk


def by_role(
    spec: s.Spec,
    typers: Mapping[str, Typer],
    settled: Mapping[str, Settled],
    exempt: Collection[str],
) -> dict[str, Settled]:
    """The columns whose type changes with what the spec uses them for."""
    return {name: typers[name].as_text() for name in _labels(spec, settled, exempt)}


def _labels(spec: s.Spec, settled: Mapping[str, Settled], exempt: Collection[str]) -> set[str]:
    """The columns to keep as text: `08:30:00` is then no duration, and `3.10` is not `3.1`."""
    doubtful = {name for name, typed in settled.items() if typed.may_be_label} - {*exempt}
    if not doubtful:
        return set()
    numbers = {name for name, typed in settled.items() if typed.type == "number"}
    return doubtful & used_as_categories(spec, numbers) - (numbers & _heights(spec, numbers))


def _heights(spec: s.Spec, numbers: Collection[str]) -> set[str]:
    """A bar with numbers on both axes stands upright, so one of them is its measure."""
    found = set()
    for block in walk(spec.items):
        if isinstance(block, s.Block) and block.kind in ("rect", "arc"):
            given = {
                item.name: item.value.name
                for item in block.items
                if isinstance(item, s.Property) and isinstance(item.value, s.Name)
            }
            pairs = (("x", "y"), ("angle", "radius"))
            found |= {given[up] for base, up in pairs if up in given and given.get(base) in numbers}
    return found
