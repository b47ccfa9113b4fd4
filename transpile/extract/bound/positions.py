"""Finds the fields that a page's scales take to where its marks are."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from transpile.extract.bound import records as r
from transpile.extract.bound.attributes import Attributes
from transpile.extract.bound.table import Column, Field
from transpile.extract.bound.ticks import PageScale
from transpile.spec import build
from transpile.spec import tree as s

NEAR = 1.1
"""In pixels: marks are rounded, or inset from their neighbours."""
_LABEL_REACH = 80
_NUDGE = 12
"""How unevenly the labels of groups may be moved; the entries of a legend are more so."""


@dataclass
class Placing:
    """What the marks have made of a scale: the `columns` on it, the `pixels` that they reach, the
    breadth of its `band`, and the places of categories side by side in it.
    """

    scale: PageScale
    start: float
    end: float
    columns: list[Column] = field(default_factory=list)
    pixels: list[float] = field(default_factory=list)
    band: float | None = None
    from_zero: bool = False
    dodge: tuple[Field, np.ndarray] | None = None


class Position:
    """Of one mark along one scale. Methods give None where no field explains the pixels."""

    def __init__(self, placing: Placing, mark: Attributes) -> None:
        self.placing, self.scale, self.mark = placing, placing.scale, mark
        self.channel, self.kind = self.scale.channel, ""
        placed = (
            (found, self.scale.place(found.cells))
            for found in mark.tie.fields
            if self._suits(found)
        )
        self.options = [(found, pixels) for found, pixels in placed if np.isfinite(pixels).any()]
        self.options.sort(key=lambda option: option[0].column not in placing.columns)

    def _suits(self, found: Field) -> bool:
        cell = next((cell for cell in found.column.cells if cell not in (None, "")), None)
        return self.scale.discrete or r.is_date(cell) == (self.scale.kind == "time")

    def encode(self, source: Field, end: str = "") -> s.Property:
        scale, placing, column = self.scale, self.placing, source.column
        if not scale.discrete:
            values = map(r.numeric, column.cells)
            column.cells = list(map(scale.cell, values) if scale.kind == "time" else values)
        placing.columns.append(column)
        ends = [placing.start, placing.end][:: -1 if scale.index and not scale.discrete else 1]
        domain = scale.ticks if scale.discrete else scale.values(ends)
        title = scale.title.text if scale.title else ""
        outputs = [round(pixel, 1) for pixel in ends]
        value = self.mark.mapped(self.channel + end, source, scale.kind, domain, outputs, title)
        return build.encoding(self.channel + end, value)

    def _field_at(self, pixels: np.ndarray) -> Field | None:
        misses = [(np.abs(own - pixels).max(), found) for found, own in self.options]
        close = [(round(miss, 1), found) for miss, found in misses if miss <= NEAR]
        return min(close, key=lambda pair: pair[0])[1] if close else None

    def point(self, pixels: np.ndarray, end: str = "") -> list[s.Property] | None:
        if found := self._field_at(pixels):
            self.placing.pixels += pixels.tolist()
            return [self.encode(found, end)]
        return None

    def beside(self, pixels: np.ndarray) -> tuple[list[s.Property], np.ndarray] | None:
        """For labels, and marks that are moved off their places; also gives the moves."""
        options = [(found, own, list[s.Property]()) for found, own in self.options]
        if dodge := self.placing.dodge:
            moves = dict(zip(dodge[0].cells, dodge[1], strict=True))
            for side in (
                found for found in self.mark.tie.fields if found.column is dodge[0].column
            ):
                setting = build.setting("dodge", self.mark.table.expression(side))
                shift = np.array([moves.get(cell, np.nan) for cell in side.cells])
                options += [(found, own + shift, [setting]) for found, own in self.options]
        reach = _LABEL_REACH if self.mark.form == "text" else self.scale.step / 2
        fits: list[tuple[int, int, Field, list[s.Property], np.ndarray]] = []
        for found, own, more in options:
            apart = pixels - own
            if np.isfinite(apart).all() and np.abs(apart).max() <= reach:
                move = Counter(np.round(apart * 2) / 2).most_common(1)[0][0]
                spread = np.abs(apart - move)
                is_label = self.mark.form == "text" and found.column in self.placing.columns
                freedom = NEAR if not is_label else _NUDGE if self.mark.tie.key else 2 * reach
                if spread.max() <= freedom:
                    fits.append((round(spread.mean()), len(fits), found, more, apart))
        if not fits:
            return None
        *_, found, more, apart = min(fits)
        return [self.encode(found), *more], apart

    def band(self, low: np.ndarray, high: np.ndarray) -> list[s.Property] | None:
        """For boxes of one breadth."""
        size, centres = float(np.median(high - low)), (low + high) / 2
        breadth = build.setting(("width", "height")[self.scale.index], round(size, 1))
        if np.ptp(high - low) > NEAR:
            return None
        if self.scale.discrete and (found := self._field_at(centres)):
            self.placing.band = self.placing.band or size
            return [self.encode(found), *[breadth] * (abs(size - self.placing.band) > NEAR)]
        if self.scale.discrete and (dodged := self._dodged(centres, size)):
            return dodged
        if not (moved := self.beside(centres)):
            return None
        self.placing.pixels += centres.tolist()
        move = round(float(np.median(moved[1])), 1)
        return [*moved[0], breadth, *[build.setting(f"d{self.channel}", move)] * bool(move)]

    def _dodged(self, centres: np.ndarray, size: float) -> list[s.Property] | None:
        for found, own in self.options:
            moves = centres - own
            if not np.abs(moves).max() < self.scale.step / 2 or np.ptp(moves) < size - NEAR:
                continue
            places = np.round((moves - moves.min()) / size * 2) / 2
            if side := self.mark.lookup(places.tolist(), len(moves) // 2):
                pitch = float(np.ptp(moves)) / (len(side[1]) - 1)
                self.placing.band, self.placing.dodge = pitch * len(side[1]), (side[0], moves)
                value = self.mark.mapped("dodge", side[0], "categorical", list(side[1]))
                padding = max(round(1 - size / pitch, 2), 0)
                self.kind = "grouped-bar"
                gaps = build.settings(dodge_padding=padding) * bool(padding)
                return [self.encode(found), build.setting("dodge", value), *gaps]
        return None

    def span(self, low: np.ndarray, high: np.ndarray, piles: np.ndarray) -> list[s.Property] | None:
        """For bars and rules. Those in one of the `piles` may be stacked."""

        def covers(a: np.ndarray | float, b: np.ndarray) -> bool:
            misses = np.abs([np.minimum(a, b) - low, np.maximum(a, b) - high])
            return bool(misses.max() <= NEAR)

        def is_end(own: np.ndarray) -> bool:
            return bool(np.minimum(np.abs(own - low), np.abs(own - high)).max() <= NEAR)

        ends = [(found, own) for found, own in self.options if is_end(own)]
        ends.sort(key=lambda end: round(np.minimum(abs(end[1] - low), abs(end[1] - high)).max(), 1))
        self.placing.pixels += [low.min(), high.max()] * bool(ends)
        for found, own in ends:
            for base in (*self.scale.place([0.0]), low.min(), high.max()):
                if np.ptp(own) and covers(base, own):
                    return self.rising(found, float(base), piles)
        pairs = [(a, b) for (a, own), (b, other) in combinations(ends, 2) if covers(own, other)]
        if not pairs:
            return None
        written = self.between(*pairs[0], piles)
        gap = round(
            float(
                np.median(
                    abs(np.subtract(*(self.scale.place(f.cells) for f in pairs[0]))) - (high - low)
                )
            )
        )
        return written + [build.setting("gap", gap)] * (gap > 0 and self.mark.form == "rect")

    def rising(self, source: Field, base: float, piles: np.ndarray) -> list[s.Property]:
        """From one level, which a log scale or a cut axis has at its edge."""
        self.kind, written = "bar", [self.encode(source)]
        if abs(base - self.scale.place([0.0])[0]) <= NEAR:
            self.placing.from_zero = True
            if self.mark.form != "rule":
                overlap = len(set(piles.tolist())) < len(piles)
                return written + [build.setting("stack", build.name("none"))] * overlap
        level = self.scale.cell(float(f"{r.numeric(self.scale.values([base])[0]):.6g}"))
        return [*written, build.encoding(f"{self.channel}2", r.literal(level))]

    def between(self, first: Field, second: Field, piles: np.ndarray) -> list[s.Property]:
        if np.nansum(first.numbers - second.numbers) > 0:
            first, second = second, first
        if self.mark.form != "rule" and (stacked := self._stacked(first, second, piles)):
            return stacked
        for source, word in ((first, "start"), (second, "end")):
            source.column.name = source.column.name or self.mark.table.free(word)
        self.kind = "histogram" if first.column.name == "bin_start" else "range"
        return [self.encode(first), self.encode(second, "2")]

    def _stacked(self, start: Field, end: Field, piles: np.ndarray) -> list[s.Property] | None:
        """If piling up some field, row by row, gives these ends."""
        reach = NEAR * np.nanmax(np.abs(end.numbers - start.numbers)) / 1000
        for found in self.mark.tie.fields:
            for mode in ("zero", "normalize", "center"):
                ends = _piled(np.nan_to_num(found.numbers), piles.tolist(), mode)
                if np.abs(ends - [start.numbers, end.numbers]).max() <= reach:
                    self.kind, self.placing.from_zero = "stacked-bar", True
                    how = [build.setting("stack", build.name(mode))] * (mode != "zero")
                    return [self.encode(found), *how]
        return None


def _piled(values: np.ndarray, piles: Sequence[float], mode: str) -> np.ndarray:
    totals: dict[tuple[float, bool], float] = defaultdict(float)
    ends = []
    for value, pile in zip(values.tolist(), piles, strict=True):
        totals[pile, value < 0] += value
        ends.append(sorted([totals[pile, value < 0] - value, totals[pile, value < 0]]))
    whole = np.array([totals[pile, False] for pile in piles])
    found = np.array(ends).T
    if mode == "normalize":
        return np.asarray(found / np.where(whole, whole, 1))
    return found - whole / 2 if mode == "center" else found
