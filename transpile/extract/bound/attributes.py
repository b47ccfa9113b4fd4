"""Explains what is not on an axis: each attribute is constant, a linear function of a field, a
lookup by category, evenly spaced in order, or a field's text.

After "Deconstructing and Restyling D3 Visualizations" by Harper and Agrawala.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import permutations, product
from statistics import mode

import numpy as np

from transpile.core import colors
from transpile.extract.bound import records as r
from transpile.extract.bound.spelling import spelling
from transpile.extract.bound.table import Column, Field, Table
from transpile.extract.bound.ties import Tie
from transpile.extract.result import Cell, Mapping
from transpile.spec import build
from transpile.spec import tree as s

SLACK = 0.75
_MOST_COMPARED = 8
_MOST_CHOICES = 6
_RAMP_STOPS = 9
_RAMP_SLACK = 0.08


@dataclass
class Findings:
    """What the marks have in common. `palettes` has the colours of each column's categories, and
    `legends` names the channels that are encoded. `remarks` leave the rows in no doubt.
    """

    table: Table
    mappings: list[Mapping] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    palettes: dict[Column, dict[Cell, Cell]] = field(default_factory=dict)
    legends: list[str] = field(default_factory=list)


class Attributes:
    """Of the nodes of one mark."""

    def __init__(self, form: str, tie: Tie, findings: Findings) -> None:
        self.form, self.tie, self.findings, self.table = form, tie, findings, findings.table
        self.by_order = False

    def mapped(
        self,
        channel: str,
        source: Field,
        kind: str,
        domain: Sequence[Cell] = (),
        outputs: Sequence[Cell] = (),
        title: str = "",
    ) -> s.Expr:
        value = self.table.expression(source, title)
        name = self.table.name(source.column)
        self.findings.mappings.append(
            Mapping(self.form, channel, name, kind, (*domain,), (*outputs,))
        )
        return value

    def stored(self, name: str, cells: Sequence[Cell]) -> Field:
        """A new column, with a cell for each node."""
        key, column = self.tie.key, self.table.add(name, [None] * self.table.size)
        if key is None:
            for place, cell in zip(self.tie.rows, cells, strict=True):
                column.cells[place] = cell
        else:
            keys = next(found.cells for found in self.tie.fields if found.column is key)
            column.cells = list(map(dict(zip(keys, cells, strict=True)).get, key.cells))
        return Field(column, list(cells))

    def quantities(self) -> Iterator[Field]:
        for found in self.tie.fields:
            is_number = not r.is_date(found.column.cells[0])
            if is_number and np.isfinite(found.numbers).all() and np.ptp(found.numbers):
                yield found

    def _measured(self, channel: str, source: Field, kind: str, outputs: Sequence[Cell]) -> s.Expr:
        source.column.cells = list(map(r.numeric, source.column.cells))
        domain = float(source.numbers.min()), float(source.numbers.max())
        return self.mapped(channel, source, kind, domain, outputs)

    def line(self, values: Sequence[float]) -> tuple[Field, str, float, float] | None:
        """A field, how it is transformed, a slope and an intercept."""
        fits: list[tuple[float, int, tuple[Field, str, float, float]]] = []
        for kind in ("linear", "sqrt"):
            for found in self.quantities():
                if kind == "sqrt" and found.numbers.min() < 0:
                    continue
                inputs = np.sqrt(found.numbers) if kind == "sqrt" else found.numbers
                unit = (inputs - inputs.min()) / np.ptp(inputs)
                rise, least = np.polyfit(unit, values, 1)
                slope = rise / np.ptp(inputs)
                start = least - slope * inputs.min()
                if (error := np.abs(slope * inputs + start - values).max()) <= SLACK:
                    fits.append((round(error, 2), len(fits), (found, kind, slope, start)))
        return min(fits)[2] if fits else None

    def length(self, channel: str, values: Sequence[float]) -> s.Property:
        return build.setting(channel, self._length(channel, values))

    def _length(self, channel: str, values: Sequence[float]) -> build.Value:
        ends = round(min(values), 1), round(max(values), 1)
        if ends[1] - ends[0] <= SLACK / 2:
            return round(values[0], 1)
        in_order = channel[0] in "xy" and list(self.tie.rows) == list(range(self.table.size))
        line, step = self.line(values), step_of(values) if in_order else None
        if step and not (line and len(values) > 2):
            self.by_order = True
            self.findings.mappings.append(Mapping(self.form, channel, "", "order", range=ends))
            return build.plus(build.times(round(step, 2), build.call("index")), round(values[0], 1))
        if line:
            source, kind, slope, start = line
            value = self._measured(channel, source, kind, ends if slope > 0 else ends[::-1])
            value = build.call("sqrt", value) if kind == "sqrt" else value
            return build.plus(
                s.Binary("*", s.Number(float(f"{slope:.5g}")), value), round(start, 1)
            )
        rounded = [round(value, 1) for value in values]
        if found := self.lookup(rounded, most=min(len(values) // 2, 12)):
            return self._looked_up(channel, *found)
        name = self.table.name(self.stored(f"{channel}_pixels", rounded).column)
        self.findings.warnings.append(
            f"no field explains the `{channel}` of the marks; it is in `{name}`"
        )
        return build.name(name)

    def radius(self, radii: Sequence[float]) -> s.Property:
        line = self.line(radii) if np.ptp(radii) > SLACK else None
        if not line or line[1] != "sqrt" or line[2] < 0 or not line[3] > -SLACK:
            return self.length("r", radii)
        ends = max(round(line[3], 1), 0), round(max(radii), 1)
        self.findings.legends.append("r")
        return build.encoding("r", self._measured("r", line[0], "sqrt", ends), range=ends)

    def lookup(self, outputs: Sequence[Cell], most: int) -> tuple[Field, dict[Cell, Cell]] | None:
        """The field of fewest categories that decides the outputs."""
        tables = [
            (found, table)
            for found in self.tie.fields
            for table in [dict(zip(found.cells, outputs, strict=True))]
            if not found.reducer and len(table) <= most
            if isinstance(found.cells[0], str) or len(table) <= min(len(outputs) / 2, 12)
            if all(table[cell] == output for cell, output in zip(found.cells, outputs, strict=True))
        ]
        return min(tables, key=lambda pair: len(pair[1]), default=None)

    def _looked_up(self, channel: str, source: Field, table: dict[Cell, Cell]) -> s.Expr:
        value = self.mapped(channel, source, "categorical", list(table), list(table.values()))
        place = build.call("place", value, list(map(r.literal, table)))
        return s.Index(build.lift(list(map(r.literal, table.values()))), place)

    def by_category(self, channel: str, source: Field, table: dict[Cell, Cell]) -> s.Property:
        usual = self.findings.palettes.get(source.column) if channel != "shape" else None
        if usual and not table.items() <= usual.items():
            return build.setting(channel, self._looked_up(channel, source, table))
        value = self.mapped(channel, source, "categorical", list(table), list(table.values()))
        self.findings.legends.append(channel)
        if usual:
            return build.encoding(channel, value)
        if channel != "shape":
            self.findings.palettes[source.column] = table
        outputs = [table[cell] for cell in dict.fromkeys(source.column.cells) if cell in table]
        spell = build.name if channel == "shape" else build.lift
        kind = {} if isinstance(source.cells[0], str) else {"type": build.name("ordinal")}
        return build.encoding(channel, value, **kind, range=[spell(str(o)) for o in outputs])

    def colour(self, channel: str, colours: Sequence[str | None]) -> s.Property:
        if len(set(colours)) == 1 or None in colours:
            return build.setting(channel, mode(colours))
        known = list(map(str, colours))
        found = self.lookup(known, len(known))
        is_plain = found and len(found[1]) == len(set(known)) <= len(known) / 2
        if not is_plain and (split := self._split(channel, known)):
            return build.setting(channel, split)
        if not is_plain and (ramp := self._ramp(channel, known)):
            return ramp
        if found:
            return self.by_category(channel, *found)
        return build.setting(channel, self.table.expression(self.stored(channel, known)))

    def _split(self, channel: str, outputs: Sequence[Cell]) -> s.Expr | None:
        """One output where a field is below zero, another field or some value; one for the rest."""
        both = list(dict.fromkeys(outputs))
        fields = list(self.quantities()) if len(both) == 2 else []
        first = np.array([output == both[0] for output in outputs])
        tests: list[tuple[Field, Field | float]] = [(found, 0.0) for found in fields]
        others = fields[:_MOST_COMPARED] * (len(outputs) > 4)  # Any test would fit fewer.
        tests += permutations(others, 2)
        for found, side in product(others, (first, ~first)):
            tests.append((found, _between(found.numbers[side].max(), found.numbers[~side].min())))
        for (found, limit), side in product(tests, (first, ~first)):
            apart = found.numbers - (limit.numbers if isinstance(limit, Field) else limit)
            if (apart[side] <= 0).all() and (apart[~side] > 0).all():
                below, above = both if side is first else both[::-1]
                value = self._measured(channel, found, "linear", (below, above))
                edge = self.table.expression(limit) if isinstance(limit, Field) else s.Number(limit)
                test = build.binary("<=", value, edge)
                return build.call("if", test, r.literal(below), r.literal(above))
        return None

    def choice(self, channel: str, outputs: Sequence[Cell]) -> s.Property:
        """Of a few outputs; the usual one, if no field decides among them."""
        few = self.lookup(outputs, min(len(outputs) // 2, _MOST_CHOICES))
        if len(set(outputs)) > 1 and few:
            return build.setting(channel, self._looked_up(channel, *few))
        return build.setting(channel, self._split(channel, outputs) or r.literal(mode(outputs)))

    def _ramp(self, channel: str, colours: list[str]) -> s.Property | None:
        """Colours that change smoothly with a field."""
        parts = np.array([colors.parse(colour) for colour in colours], float).T
        for found in self.quantities() if len(set(colours)) > 3 else ():
            values, order = found.numbers, np.argsort(found.numbers)
            places = np.linspace(
                values.min(), values.max(), min(_RAMP_STOPS, len(set(colours)) - 1)
            )
            stops = [np.interp(places, values[order], part[order]) for part in parts]
            redone = np.array([np.interp(values, places, part) for part in stops])
            if np.abs(redone - parts)[:3].mean(axis=0).max() <= _RAMP_SLACK * parts[:3].max():
                ramp = [colors.to_hex(stop) for stop in zip(*stops, strict=True)]
                self.findings.legends.append(channel)
                return build.encoding(
                    channel, self._measured(channel, found, "linear", ramp), range=ramp
                )
        return None

    def words(self, labels: list[str]) -> s.Property:
        if len(set(labels)) == 1 < len(labels):
            return build.setting("text", labels[0])
        for found in self.tie.fields:
            if spell := spelling(found.cells, labels):
                if not isinstance(found.cells[0], datetime) and spell(s.Name("")) != s.Name(""):
                    self._as_numbers(found)
                return build.setting("text", spell(self.mapped("text", found, "text")))
        return build.setting("text", self.mapped("text", self.stored("label", labels), "text"))

    def _as_numbers(self, source: Field) -> None:
        if any(found is source for found in self.quantities()):
            source.column.cells = list(map(r.numeric, source.column.cells))


def _between(low: float, high: float) -> float:
    """A round number from `low` up to `high`."""
    rounder = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(1, 16))
    return next((value for value in rounder if low <= value < high), float(low))


def step_of(values: Sequence[float]) -> float | None:
    """If they are evenly spaced in order."""
    step = (values[-1] - values[0]) / max(len(values) - 1, 1)
    even = all(abs(values[0] + i * step - value) <= SLACK for i, value in enumerate(values))
    return step if even and abs(step) > SLACK else None
