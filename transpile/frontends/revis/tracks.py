"""One axis of a leaf or a template: its rule made definite, and the mock values that it takes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from transpile.frontends.documents import JsonPath
from transpile.frontends.revis import mock
from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design
from transpile.frontends.revis.regions import CARTESIAN, POLAR, Pair, between
from transpile.frontends.revis.tables import Slot, Table

Level = Literal["item", "group", "nested"]
SHARES = {"min": 0.0, "middle": 0.5, "max": 1.0}
_STACKED_SIZE = 10.0
_WHOLE = m.AxisRule(anchor="min", anchor_distribute="fixed_value", size_range=[100, 100])


@dataclass(frozen=True)
class Track:
    """`anchor` is the share of an item's size that lies before its position; for a stack, the
    share of the spare room that lies before it. `level` says which index drives the rule.

    `sizes` and `positions` have one entry a row. Whether they vary never depends on the seed, so
    that every seed gives the same columns.
    """

    axis: str
    table: Table
    level: Level
    anchor: float
    sizes: Sequence[float]
    sized: bool = False
    stacked: bool = False
    fills: bool = False
    across_groups: bool = False
    start: float = 0
    step: float = 0
    item_gap: float | None = None
    positions: Sequence[float] | None = None
    drawn_sizes: bool = False
    drawn_positions: bool = False
    size_column: str | None = None
    position_column: str | None = None

    @property
    def size(self) -> float:
        return max(self.sizes)

    def with_size(self, size: float) -> "Track":
        return replace(self, sizes=[size] * len(self.sizes), sized=False, size_column=None)

    def with_sizes(self, sizes: Sequence[float]) -> "Track":
        return replace(self, sizes=sizes, sized=varies(sizes), drawn_sizes=False)

    def with_positions(self, positions: Sequence[float]) -> "Track":
        level: Level = "item" if self.level == "nested" else self.level
        moved = replace(self, level=level, stacked=False, step=0, drawn_positions=False)
        if varies(positions):
            return replace(moved, positions=positions)
        return replace(moved, positions=None, start=positions[0])

    def points(self, share: float) -> list[float]:
        return [low + share * (high - low) for low, high in self.intervals]

    @cached_property
    def intervals(self) -> list[Pair]:
        """Where the mock rows lie, from 0 to 100."""
        if self.level != "nested":
            return self._intervals(self.level, self.sizes)
        if self.stacked and (self.sized or self.table.structure.ragged):
            return self._stacks(self.sizes, [(slot.instance, slot) for slot in self.table.slots])
        outer = self._intervals("group", [self.size] * len(self.sizes))
        pairs = zip(outer, self._within_groups(), strict=True)
        return [(between(around, low), between(around, high)) for around, (low, high) in pairs]

    def _within_groups(self) -> list[Pair]:
        if self.item_gap is None:
            return self._intervals("item", self.sizes)
        share = 100 / max(self.table.structure.counts)
        middles = [(slot.item + 0.5) * share for slot in self.table.slots]
        half = share * (1 - self.item_gap / 100) / 2
        return [
            (at - half, at + half)
            for at in (middles if self.step > 0 else [100 - at for at in middles])
        ]

    def _intervals(self, level: Level, sizes: Sequence[float]) -> list[Pair]:
        slots = self.table.slots
        if self.stacked and level == "group" and not self.sized:
            count = len(self.table.structure.counts)
            ends = self._stacks([sizes[0]] * count, [(0, group) for group in range(count)])
            return [ends[slot.group] for slot in slots]
        if self.stacked:
            return self._stacks(sizes, [self._pile_and_member(slot, level) for slot in slots])
        positions = self.positions or [
            self.start + self.step * (slot.group if level == "group" else slot.item)
            for slot in slots
        ]
        pairs = zip(positions, sizes, strict=True)
        return [(at - self.anchor * size, at + (1 - self.anchor) * size) for at, size in pairs]

    def _pile_and_member(self, slot: Slot, level: Level) -> tuple[object, object]:
        if level == "item":
            return (slot.instance, slot.group), slot.item
        return (slot.instance, self.across_groups and slot.item), slot.group

    def _stacks(
        self, sizes: Sequence[float], places: Sequence[tuple[object, object]]
    ) -> list[Pair]:
        totals: dict[object, float] = defaultdict(float)
        ends: dict[object, Pair] = {}
        for size, place in zip(sizes, places, strict=True):
            if place not in ends:
                ends[place] = totals[place[0]], totals[place[0]] + size
                totals[place[0]] += size
        return [self._in_stack(ends[place], totals[place[0]]) for place in places]

    def _in_stack(self, ends: Pair, total: float) -> Pair:
        low, high = ends
        if self.fills:
            return 100 * low / (total or 1), 100 * high / (total or 1)
        if self.anchor == 1:
            return 100 - high, 100 - low
        return low + self.anchor * (100 - total), high + self.anchor * (100 - total)


def varies(values: Sequence[float]) -> bool:
    return max(values) - min(values) > 1e-6


def rule_axes(layout: m.Layout, axes: tuple[str, str]) -> tuple[str, str]:
    """The axes that a layout has rules for, which may be those of the other coordinates."""
    others = POLAR if axes == CARTESIAN else CARTESIAN
    has = [any(getattr(layout, axis) for axis in pair) for pair in (axes, others)]
    return others if has == [False, True] else axes


def read_tracks(
    layout: m.Layout,
    axes: tuple[str, str],
    table: Table,
    path: JsonPath,
    design: Design,
    *,
    across_groups: bool = False,
) -> dict[str, Track]:
    tracks, path = {}, (*path, "layout_specification")
    for axis, key in zip(axes, rule_axes(layout, axes), strict=True):
        rule = getattr(layout, key)
        if rule is None:
            design.places.warn(path, f"there is no rule for `{key}`; items take the whole axis")
        elif key != axis:
            design.places.warn(
                (*path, key), f"this container is polar; `{key}` is read as `{axis}`"
            )
        reader = _Reader(rule or _WHOLE, axis, table, (*path, key), design, across_groups)
        tracks[axis] = reader.track()
    return tracks


@dataclass
class _Reader:
    rule: m.AxisRule
    axis: str
    table: Table
    path: JsonPath
    design: Design
    across_groups: bool

    def track(self) -> Track:
        rule, structure = self.rule, self.table.structure
        level: Level = "group" if self.axis == structure.group_axis else "item"
        if level == "group" and structure.item_axis == self.axis:
            advances = rule.anchor_distribute == "uniform_interval" and rule.anchor_interval
            level = "nested" if rule.stacking or advances else "item"
        track = Track(self.axis, self.table, level, 0, [], across_groups=self.across_groups)
        track = self._with_sizes(replace(track, stacked=bool(rule.stacking)))
        if level == "nested" and not (rule.stacking or track.sized):
            track = replace(track, item_gap=rule.item_gap)
        elif rule.item_gap is not None:
            self._warn("item_gap", "`item_gap` is for even groups along their items' axis")
        return self._stack(track) if rule.stacking else self._anchored(track)

    def _warn(self, key: str, message: str) -> None:
        self.design.places.warn((*self.path, key), message)

    def _bounds(self, level: Level) -> Pair:
        rule = self.rule
        given = rule.size_range if isinstance(rule.size_range, list) else [rule.size_range]
        sizes = [size for size in given if size is not None]
        if not sizes:
            return (_STACKED_SIZE, _STACKED_SIZE) if rule.stacking else (0, 0)
        if sizes != sorted(map(abs, sizes)):
            self._warn("size_range", "`size_range` is [least, greatest], from 0 up; it is read so")
        low, high = min(map(abs, sizes)), max(map(abs, sizes))
        # Files call sizes uniform that plainly are not, so the flag counts only where it is likely.
        divides = rule.stacking and rule.subdividing
        outermost = level != "item" or not self.table.structure.grouped
        if rule.size_uniform and (high - low <= high / 10 or (divides and outermost)):
            low = high = (low + high) / 2
        return (1, 1) if divides and not high else (low, high)

    def _with_sizes(self, track: Track) -> Track:
        if (given := self._explicit("data_values")) is not None:
            return track.with_sizes(given)
        (low, high), count = self._bounds(track.level), len(self.table.slots)
        if low == high:
            return track.with_sizes([low] * count)
        sizes = mock.spread(self.design.dice(*self.path, "sizes"), count, low, high, [high])
        return replace(track, sizes=sizes, sized=True, drawn_sizes=True)

    def _stack(self, track: Track) -> Track:
        rule = self.rule
        if rule.anchor_values:
            self._warn("anchor_values", "a stack places its own items; `anchor_values` is ignored")
        anchor = 0 if rule.subdividing else SHARES.get(rule.stacking_direction or "", 0)
        track = replace(track, anchor=anchor, fills=bool(rule.subdividing))
        if track.level == "group" and not self.across_groups:
            firsts: dict[object, float] = {}
            pairs = zip(self.table.slots, track.sizes, strict=True)
            track = replace(
                track, sizes=[firsts.setdefault(slot[:2], size) for slot, size in pairs]
            )
        length = max(track.points(1)) - min(track.points(0))
        if length > 100.001 and (track.drawn_sizes or track.level == "nested" and track.sized):
            track = replace(track, sizes=[round(size * 100 / length, 2) for size in track.sizes])
        return track

    def _anchored(self, track: Track) -> Track:
        rule, count = self.rule, len(track.sizes)
        given = self._explicit("anchor_values")
        spread = rule.anchor_distribute or ("uniform_interval" if rule.anchor_interval else None)
        if rule.anchor == "stacking_decided" and given is None:
            self._warn("anchor", "nothing is stacked here, so items take the whole axis")
            return track.with_size(100)
        if rule.anchor is None:
            self._warn("anchor", "`anchor` is missing; it is taken to be `middle`")
        anchor = SHARES.get(rule.anchor or "", 0.5)
        track = replace(track, anchor=anchor)
        if given is not None:
            return track.with_positions(given)
        if spread == "uniform_interval":
            return replace(track, start=rule.anchor_start or 0, step=rule.anchor_interval or 0)
        # A lone mark has nothing to be scattered among, so it goes where the document points.
        if spread != "flexible" or (rule.anchor_start and self.table.structure.counts == (1,)):
            start = 100 * anchor if rule.anchor_start is None else rule.anchor_start
            return replace(track, start=start)
        dice = self.design.dice(*self.path, "positions")
        shares = mock.spread(dice, count, 0, 100, [0, 100])
        positions = [
            round(anchor * size + max(100 - size, 0) * share / 100, 2)
            for share, size in zip(shares, track.sizes, strict=True)
        ]
        return replace(track, positions=positions, drawn_positions=True)

    def _explicit(self, key: str) -> list[float] | None:
        """One value a row. Each instance repeats them."""
        given: list[Any] | None = getattr(self.rule, key)
        if not given or not self.design.stored:
            return None
        structure, slots = self.table.structure, self.table.slots
        counts, nested = list(structure.counts), isinstance(given[0], list)
        if nested and list(map(len, given)) == counts:
            return [given[slot.group][slot.item] for slot in slots]
        flat = [value for row in given for value in row] if nested else given
        if len(flat) == sum(counts) and not (nested and structure.grouped):
            if nested or structure.grouped:
                self._warn(key, f"`{key}` is not nested as the data is; it is read in order")
            return flat * len(self.table.instances)
        if not nested and structure.group_axis == self.axis and len(flat) == len(counts):
            return [flat[slot.group] for slot in slots]
        wanted = f"{counts[0]} values"
        if structure.grouped:
            wanted = f"{len(counts)} lists of {counts if structure.ragged else counts[0]} values"
        message = f"`{key}` must have {wanted}, as `data_structure` says"
        raise self.design.places.refusal((*self.path, key), message)
