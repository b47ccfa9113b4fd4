"""Repeats as blocks of a spec. What differs among the copies of an outermost one is data."""

import math
from collections.abc import Sequence
from dataclasses import replace

from transpile.extract import literal
from transpile.extract.artwork import outlines
from transpile.extract.artwork.columns import FACTOR, linear, progression
from transpile.extract.artwork.families import Family
from transpile.extract.artwork.figures import FamilyWriter, Paints
from transpile.extract.artwork.fitting import Arrangement
from transpile.extract.artwork.repeats import Part, Repeat, measured_like, structure
from transpile.extract.result import Cell, Mapping, Row
from transpile.extract.shapes import Shape
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.walk import walk


class Writer:
    """With `several` outermost repeats, they share one table, and `part` tells their rows apart."""

    def __init__(self, *, several: bool) -> None:
        self.glyphs: list[s.Glyph] = []
        self.mappings: list[Mapping] = []
        self._several = several
        self._tables: dict[str, list[Row]] = {}
        self._models: list[Repeat] = []
        self._names: list[str] = []

    def rows(self) -> list[Row]:
        rows = [
            {"part": part, **row} if self._several else row
            for part, table in self._tables.items()
            for row in table
        ]
        names = dict.fromkeys(name for row in rows for name in row)
        return [{name: row.get(name) for name in names} for row in rows]

    def item(self, part: Part | Family, paints: Paints | None = None) -> s.Block:
        """`paints` is given inside a motif."""
        if isinstance(part, Family):
            return self._family(part)
        if isinstance(part, Repeat):
            return self._repeat(part if paints is not None else self._comparable(part), paints)
        own = {key: value for (order, key), value in (paints or {}).items() if order == part.order}
        if paints is not None or outlines.is_circle(part):
            return literal.outlined(part, **own)
        root = outlines.root_of([part])
        rooted = literal.outlined(outlines.seen_from(part, root))
        return replace(rooted, items=(*_place(root.real, root.imag), *rooted.items))

    def _named(self, word: str) -> str:
        self._names.append(word)
        return word if (count := self._names.count(word)) == 1 else f"{word}_{count}"

    def _glyph(self, body: Sequence[s.Block]) -> str:
        known = next((glyph for glyph in self.glyphs if glyph.items == tuple(body)), None)
        if known is None:
            self.glyphs.append(known := s.Glyph(self._named("motif"), (), tuple(body)))
        return known.name

    def _comparable(self, repeat: Repeat) -> Repeat:
        """Measured by the motif of an earlier repeat, if it has the same."""
        if _scales_its_stroke(repeat):
            return repeat
        found = next(filter(None, (measured_like(repeat, model) for model in self._models)), None)
        self._models += [] if found else [repeat]
        return found or repeat

    def _over_rows(
        self, name: str, rows: list[Row], items: list[s.Item], key: str | None = None
    ) -> s.Block:
        self._tables[name] = rows
        use = items[-1]
        assert isinstance(use, s.Use)
        glyph = next(glyph for glyph in self.glyphs if glyph.name == use.glyph)
        for setting in walk([glyph, *items]):
            if not isinstance(setting, s.Property) or setting.name == "where":
                continue
            for read in walk([setting.value]):
                if isinstance(read, s.Name) and any(read.name in row for row in rows):
                    is_text = any(isinstance(row.get(read.name), str) for row in rows)
                    kind = (
                        "text" if setting.name == "text" else "categorical" if is_text else "linear"
                    )
                    if (
                        found := Mapping(glyph.name, setting.name, read.name, kind)
                    ) not in self.mappings:
                        self.mappings.append(found)
        own = build.settings(where=build.binary("==", build.name("part"), name)) * self._several
        return build.block("each", *own, *items, subject=key and build.name(key), alias=name)

    def _family(self, family: Family) -> s.Block:
        name = self._named("row")
        written = FamilyWriter(family, self.item, self._named)
        items: list[s.Item] = [*written.place, s.Use(self._glyph(written.body))]
        if rows := written.rows():
            return self._over_rows(name, rows, items, written.key)
        return build.block("repeat", *items, subject=len(family.figures), alias=name)

    def _repeat(self, repeat: Repeat, outer: Paints | None) -> s.Block:
        layout, count = repeat.arrangement, len(repeat.copies)
        name = self._named("ring" if layout.angles else "row")
        table: dict[str, list[Cell]] = {}

        def varying(wish: str, values: Sequence[s.Expr]) -> s.Expr:
            if len(set(values)) == 1:
                return values[0]
            if outer is not None:
                return s.Index(s.ListOf(tuple(values)), build.call("index", build.name(name)))
            cells: list[Cell] = [
                value.value if isinstance(value, s.String) else build.constant(value)
                for value in values
            ]
            column = next((known for known in table if table[known] == cells), None)
            if column is None:
                column = wish if wish not in table else f"{wish}_{len(table) + 1}"
                table[column] = cells
            return build.name(column)

        placing = _place(layout.base.real, layout.base.imag)
        for channel, wish, values in _scales(layout):
            numbers = [build.number(round(value, FACTOR)) for value in values]
            even = _tapers(layout) and progression(values, FACTOR)
            value = _between(values[0], values[-1], FACTOR) if even else varying(wish, numbers)
            placing.append(build.setting(channel, value))
        placing += build.settings(scale_stroke=True) * _scales_its_stroke(repeat)
        paints = {
            (shape.order, channel): varying(
                channel, [_colour(copy[i], channel, outer or {}) for copy in repeat.copies]
            )
            for i, shape in enumerate(repeat.motif)
            for channel in ("fill", "stroke")
        }
        items: list[s.Item] = [*_arrangement(layout)]
        if layout.angles and layout.angle_step is None:
            angles = [build.number(round(angle, 1)) for angle in layout.angles]
            items.append(build.setting("rotate", varying("angle", angles)))
        elif not layout.angles and abs(layout.turn) > 0.002:
            placing.append(build.setting("rotate", round(math.degrees(layout.turn), 1)))
        glyph = self._glyph([self.item(part, paints) for part in structure(repeat.motif)])
        items.append(s.Use(glyph, items=tuple(placing)))
        if not table:
            return build.block("repeat", *items, subject=count, alias=name)
        cells = zip(*table.values(), strict=True)
        return self._over_rows(name, [dict(zip(table, row, strict=True)) for row in cells], items)


def _scales_its_stroke(repeat: Repeat) -> bool:
    return len({shape.paint.stroke_width for shape, *_ in repeat.copies if shape.paint.stroke}) > 1


def _tapers(layout: Arrangement) -> bool:
    narrows = math.dist(layout.scales[0], layout.scales[-1]) > 0.02
    return layout.is_branch and len(layout.scales) > 2 and narrows


def _between(first: float, last: float, digits: int) -> s.Expr:
    """The ends stay as they are, whatever the number of copies."""
    start, change = round(first, digits), round(last - first, digits)
    steps = build.call("max", build.minus(build.call("copies"), 1), 1)
    along = build.times(build.over(abs(change), steps), build.call("index"))
    return (build.plus if change > 0 else build.minus)(start, along if change else 0)


def _colour(shape: Shape, channel: str, paints: Paints) -> s.Expr:
    return paints.get((shape.order, channel)) or build.lift(getattr(shape.paint, channel))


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
            key: (
                _between(start, start + step * (len(layout.order) - 1), 2)
                if _tapers(layout)
                else linear(round(start, 2), round(step, 2), build.call("index"))
            )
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
