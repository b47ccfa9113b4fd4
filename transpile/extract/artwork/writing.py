"""Repeats as blocks of a spec. What differs among the copies of an outermost one is data."""

import cmath
import math
from collections.abc import Mapping as Lookup
from collections.abc import Sequence
from dataclasses import replace

from transpile.extract import literal
from transpile.extract.artwork.fitting import Arrangement
from transpile.extract.artwork.repeats import Repeat, structure
from transpile.extract.result import Cell, Mapping, Row
from transpile.extract.shapes import Point, Run, Shape
from transpile.spec import build
from transpile.spec import tree as s

Colours = Lookup[tuple[int, str], s.Expr]
"""What stands for the fill or the stroke of a shape, by its place in painting order."""


class Writer:
    def __init__(self, outermost: Sequence[Repeat]) -> None:
        self.glyphs: list[s.Glyph] = []
        self.mappings: list[Mapping] = []
        self._outermost = outermost
        self._tables: dict[str, dict[str, list[Cell]]] = {}
        self._count = 0

    def rows(self) -> list[Row]:
        """The repeats share one table; `part` tells their rows apart."""
        names = dict.fromkeys(name for table in self._tables.values() for name in table)
        rows: list[Row] = []
        for part, table in self._tables.items():
            for cells in zip(*table.values(), strict=True):
                own = dict(zip(table, cells, strict=True))
                row = {name: own.get(name) for name in names}
                rows.append({"part": part, **row} if len(self._outermost) > 1 else row)
        return rows

    def item(self, part: Shape | Repeat, colours: Colours | None = None) -> s.Block:
        """`colours` is given inside a motif."""
        if isinstance(part, Repeat):
            return self._repeat(part, colours)
        fill, stroke = (_colour(part, name, colours or {}) for name in ("fill", "stroke"))
        return literal.outlined(part, fill, stroke)

    def _repeat(self, repeat: Repeat, outer: Colours | None) -> s.Block:
        layout, count = repeat.arrangement, len(repeat.copies)
        self._count += 1
        suffix = f"_{self._count}" if self._count > 1 else ""
        name, glyph = ("ring" if layout.angles else "row") + suffix, f"motif{suffix}"
        table: dict[str, list[Cell]] = {}

        def varying(channel: str, wish: str, values: Sequence[s.Expr]) -> s.Expr:
            if len(set(values)) == 1:
                return values[0]
            if outer is not None:
                return s.Index(s.ListOf(tuple(values)), build.call("index", build.name(name)))
            cells: list[Cell] = [getattr(value, "value", None) for value in values]
            column = next((known for known in table if table[known] == cells), None)
            if column is None:
                column = wish if wish not in table else f"{wish}_{len(table) + 1}"
                table[column] = cells
            kind = "categorical" if isinstance(cells[0], str) else "linear"
            if (mapping := Mapping(glyph, channel, column, kind)) not in self.mappings:
                self.mappings.append(mapping)
            return build.name(column)

        placing = _place(layout.base.real, layout.base.imag)
        placing += [
            build.setting(
                channel, varying(channel, wish, [build.number(round(v, 3)) for v in values])
            )
            for channel, wish, values in _scales(layout)
        ]
        colours = {
            (shape.order, channel): varying(
                channel, channel, [_colour(copy[i], channel, outer or {}) for copy in repeat.copies]
            )
            for i, shape in enumerate(repeat.motif)
            for channel in ("fill", "stroke")
        }
        widths = {shape.paint.stroke_width for shape, *_ in repeat.copies if shape.paint.stroke}
        placing += build.settings(scale_stroke=True) * (len(widths) > 1)
        items = _arrangement(layout)
        if layout.angles and layout.angle_step is None:
            angles = [build.number(round(angle, 1)) for angle in layout.angles]
            items.append(build.setting("rotate", varying("rotate", "angle", angles)))
        elif not layout.angles and abs(layout.turn) > 0.002:
            placing.append(build.setting("rotate", round(math.degrees(layout.turn), 1)))
        motif = structure([_upright(shape, layout) for shape in repeat.motif])
        self.glyphs.append(s.Glyph(glyph, (), tuple(self.item(part, colours) for part in motif)))
        use = s.Use(glyph, items=tuple(placing))
        if not table:
            return build.block("repeat", *items, use, subject=count, alias=name)
        self._tables[name] = table
        if len(self._outermost) > 1:
            items.insert(0, build.setting("where", build.binary("==", build.name("part"), name)))
        return build.block("each", *items, use, alias=name)


def _colour(shape: Shape, channel: str, colours: Colours) -> s.Expr:
    return colours.get((shape.order, channel)) or build.lift(getattr(shape.paint, channel))


def _place(x: float, y: float) -> list[s.Property]:
    return [build.setting(key, round(v, 2)) for key, v in (("x", x), ("y", y)) if abs(v) >= 0.05]


def _scales(layout: Arrangement) -> list[tuple[str, str, Sequence[float]]]:
    """Channels, names for their columns, and values; none that are all 1."""
    across, down = zip(*layout.scales, strict=True)
    found: list[tuple[str, str, Sequence[float]]] = [("scale", "size", down)]
    if any(abs(x - y) > 0.005 for x, y in layout.scales):
        found = [("scale_x", "breadth", across), ("scale_y", "length", down)]
    return [entry for entry in found if any(abs(value - 1) > 0.005 for value in entry[2])]


def _arrangement(layout: Arrangement) -> list[s.Property]:
    x, y = layout.origin.real, layout.origin.imag
    if not layout.angles:
        terms = (("x", x, layout.step.real), ("y", y, layout.step.imag))
        places = {
            key: build.plus(round(start, 2), build.times(round(step, 2), build.call("index")))
            for key, start, step in terms
        }
        return [build.setting(key, v) for key, v in places.items() if build.constant(v) != 0]
    if (step := layout.angle_step) is None:
        return _place(x, y)
    options = {"start": round(layout.angles[0], 1)}
    options |= {} if step == 360 / len(layout.angles) else {"step": round(step, 2)}
    given = {key: value for key, value in options.items() if value}
    ring = build.call("ring", **given) if given else build.name("ring")
    return [*_place(x, y), build.setting("layout", ring)]


def _upright(shape: Shape, layout: Arrangement) -> Shape:
    def moved(point: Point) -> Point:
        place = (complex(*point) - layout.anchor) * cmath.rect(1, -layout.turn)
        return place.real, place.imag

    runs = (
        Run(moved(run.start), tuple(tuple(map(moved, part)) for part in run.segments), run.closed)
        for run in shape.runs
    )
    return replace(shape, runs=tuple(runs))
