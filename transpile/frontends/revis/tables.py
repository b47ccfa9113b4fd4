"""The tidy table of a leaf or a template: its rows, its columns, and the steps that follow them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from transpile.core.diagnostics import Span
from transpile.frontends.documents import JsonPath
from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, unused
from transpile.spec import build as b
from transpile.spec import tree as s

Cell = float | str
_ALL_ROWS = (None, None)


class Instance(NamedTuple):
    """One copy of what templates hold: its number in each of them, and its key columns."""

    numbers: tuple[int, ...] = ()
    keys: tuple[tuple[str, Cell], ...] = ()
    corner: tuple[float, ...] = ()


class Slot(NamedTuple):
    """One row. A plain list has a single group."""

    instance: Instance
    group: int
    item: int


@dataclass(frozen=True)
class Structure:
    """The items in each group, and the axes along which groups and items run, where known."""

    counts: tuple[int, ...]
    grouped: bool = False
    group_axis: str | None = None
    item_axis: str | None = None

    @property
    def ragged(self) -> bool:
        return len(set(self.counts)) > 1


def read_structure(
    given: m.DataStructure | None, axes: tuple[str, str], path: JsonPath, design: Design
) -> Structure:
    places, at = design.places, (*path, "data_structure", "data_size")
    if given is None:
        raise places.refusal((*path, "data_structure"), "`data_structure` is missing")
    primary, secondary = given.data_size.primary, given.data_size.secondary
    groups = primary.number
    if isinstance(groups, list):
        if len(groups) != 1:
            raise places.refusal((*at, "primary", "number"), "the primary `number` is one count")
        groups = groups[0]
    if given.data_type == "1D_LIST" or secondary is None:
        if given.data_type not in ("1D_LIST", None):
            places.warn(at, f"a {given.data_type} needs `secondary`; this is read as a 1D_LIST")
        return Structure((groups,), item_axis=_axis(primary, axes))
    counts = secondary.number if isinstance(secondary.number, list) else [secondary.number]
    if len(counts) == 1:
        counts = counts * groups
    elif len(counts) != groups:
        message = f"there are {len(counts)} counts for {groups} groups; each count makes a group"
        places.warn((*at, "secondary", "number"), message)
    outer, inner = _axis(primary, axes), _axis(secondary, axes)
    if outer is None or inner is None:
        places.warn(at, "each `dimension` of 2D data is one axis; items take the one that is left")
    return Structure(tuple(counts), True, outer, inner)


def _axis(dimension: m.Dimension, axes: tuple[str, str]) -> str | None:
    named = dimension.dimension if isinstance(dimension.dimension, list) else [dimension.dimension]
    if len(named) != 1 or named[0] is None:
        return None
    return axes[named[0] in ("y", "radius")]


@dataclass(eq=False)
class Table:
    """`group` and `item` name the key columns. Those in `numbered` hold numbers from 1.

    With a `noun`, every row has an item of its own, by which links find it.
    """

    name: str
    structure: Structure
    instances: Sequence[Instance]
    span: Span
    group: str = "group"
    item: str = "item"
    prefix: str = ""
    noun: str | None = None
    about: str = ""
    numbered: set[str] = field(default_factory=set)
    columns: dict[str, list[Cell]] = field(default_factory=dict)
    steps: list[s.Call] = field(default_factory=list)
    read: set[str] = field(default_factory=set)
    _derived: dict[s.Call, str] = field(default_factory=dict)

    @cached_property
    def slots(self) -> list[Slot]:
        return [
            Slot(instance, group, item)
            for instance in self.instances
            for group, count in enumerate(self.structure.counts)
            for item in range(count)
        ]

    @property
    def instance_keys(self) -> list[str]:
        return [name for name, _ in self.instances[0].keys]

    @property
    def group_keys(self) -> list[str]:
        """The columns that one group's rows have in common."""
        return [*self.instance_keys, *([self.group] if self.structure.grouped else [])]

    @property
    def items_repeat(self) -> bool:
        """Whether the nth item of every group is the same category."""
        several = self.structure.grouped or len(self.instances) > 1
        return not (self.structure.ragged or (self.noun and several))

    @property
    def needs_items(self) -> bool:
        """Rows that only have positions, as in a scatter plot, go without names."""
        return self.item in self.read or len(self.columns) < 2

    def is_derived(self, column: s.Name) -> bool:
        return column.name in self._derived.values()

    def column(self, name: str) -> s.Name:
        self.read.add(name)
        return b.name(name)

    def add(self, cells: Sequence[Cell], *wishes: str) -> s.Name:
        name = self._free(wishes)
        self.columns[name] = [c if isinstance(c, str) else round(c, 4) for c in cells]
        return self.column(name)

    def derive(self, wish: str, value: b.Value) -> s.Name:
        """Aggregates in the value run over the whole table."""
        return self._step("derive", wish, value)

    def running(self, wish: str, value: s.Expr, within: Sequence[str]) -> s.Name:
        return self._step("window", wish, value, within)

    def overall(self, wish: str, value: s.Expr, within: Sequence[str]) -> s.Name:
        if not within:
            return self.derive(wish, value)
        return self._step("window", wish, value, within, {"rows": _ALL_ROWS})

    def item_place(self) -> s.Name:
        """From 1 in each group."""
        return self.running("place", b.call("count"), self.group_keys)

    def item_count(self) -> s.Name:
        """The items of the largest group."""
        if self.items_repeat:
            return self.derive("items", b.call("distinct", self.column(self.item)))
        return self.derive("items", b.call("max", self.item_place()))

    def group_count(self) -> s.Name:
        return self.derive("groups", b.call("distinct", self.column(self.group)))

    def group_place(self) -> s.Name:
        if self.group in self.numbered:
            return self.column(self.group)
        return self.up_to_group("group_place", 1)

    def once_a_group(self, amount: b.Value) -> s.Expr:
        """The sum of an amount that only the first row of each group counts towards."""
        return b.call("sum", b.call("if", b.binary("==", self.item_place(), 1), amount, 0))

    def up_to_group(self, wish: str, amount: b.Value) -> s.Name:
        passed = self.running("so_far", self.once_a_group(amount), self.instance_keys)
        return self.overall(wish, b.call("first", passed), self.group_keys)

    def keys_of(self, row: int) -> dict[str, Cell]:
        slot = self.slots[row]
        keys = dict(slot.instance.keys)
        if self.structure.grouped:
            keys[self.group] = self._label(self.group, slot.group)
        keys[self.item] = (
            f"{self.noun} {row + 1}" if self.noun else self._label(self.item, slot.item)
        )
        return keys

    def data(self, *, with_items: bool = True) -> s.Data:
        rows = []
        for row in range(len(self.slots)):
            keys = self.keys_of(row)
            if not with_items:
                del keys[self.item]
            rows.append(keys | {name: cells[row] for name, cells in self.columns.items()})
        return placed_table(self.name, rows, self.steps, self.span, self.about)

    def _label(self, column: str, index: int) -> Cell:
        word = column.replace("_", " ").capitalize()
        return index + 1 if column in self.numbered else f"{word} {index + 1}"

    def _free(self, wishes: Sequence[str]) -> str:
        keys = (*self.instance_keys, self.group, self.item)
        taken = {*self.columns, *self._derived.values(), *keys}
        names = [self.prefix + wish for wish in wishes]
        return next((name for name in names if name not in taken), unused(names[-1], taken))

    def _step(
        self,
        step: str,
        wish: str,
        value: b.Value,
        within: Sequence[str] = (),
        options: Mapping[str, b.Value] | None = None,
    ) -> s.Name:
        """Each step is added once, however often it is asked for."""

        def named(name: str) -> s.Call:
            return b.call(step, *map(self.column, within), **{name: value}, **(options or {}))

        if (key := named(wish)) not in self._derived:
            self._derived[key] = self._free([wish])
            self.steps.append(named(self._derived[key]))
        return self.column(self._derived[key])


def placed_table(
    name: str, rows: Sequence[Mapping[str, Cell]], steps: Sequence[s.Call], span: Span, about: str
) -> s.Data:
    """The cells get no place of their own: there are many, and none can be wrong."""
    data = b.inline_table(name, rows, *(b.located(step, span) for step in steps))
    source = replace(data.source, span=span)
    return b.described(replace(data, span=span, source=source, made_up=s.MadeUp()), about)


def check_size(structure: Structure, copies: int, path: JsonPath, design: Design) -> None:
    if (total := sum(structure.counts) * copies) > m.MAX_MARKS:
        message = f"this makes {total:,} rows of mock data, past the limit of {m.MAX_MARKS:,}"
        raise design.places.refusal((*path, "data_structure"), message, "limit")
