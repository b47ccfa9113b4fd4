"""The chart round the glyphs: their grid or their axes, their names, and room for the keys."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from transpile.core.colors import is_dark
from transpile.core.text import BOLD, count_lines, wrap
from transpile.evaluate import Bounds
from transpile.restyle.edits import own
from transpile.restyle.fields import Field
from transpile.restyle.glyphs import keys
from transpile.restyle.glyphs.artwork import NICE, Artwork, heights
from transpile.restyle.glyphs.binding import amount, column
from transpile.restyle.glyphs.keys import FONT, GAP, LINE, Key, text, widest, written
from transpile.restyle.glyphs.measuring import reach_of, shapes_of
from transpile.restyle.glyphs.reading import (
    COLOURS,
    SHADES,
    SIZES,
    Channel,
    descend,
    is_lettering,
    is_ring,
)
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import rewrite

_NAME_FONT = 12
_TITLE, _EDGE, _AXIS = 48, 16, 64
_NARROWEST, _WIDEST = 440, 960
_INK = 420_000
"""The square pixels that all glyphs together should take."""
_LONGEST_SIDE, _LARGEST_AREA, _SMALLEST_AREA = 400, 220**2, 76**2
_AIR, _SQUEEZE = 1.1, 0.8
_SCATTER = (620, 440)
_MOST_COLOURS = 12
_LEGENDS = (*COLOURS, *SHADES)
_Plot = tuple[tuple[float, float], dict[str, s.Expr], list[s.Item]]
"""Its size, the columns that fit the glyphs into it, and what it draws."""


@dataclass(frozen=True)
class _Grid:
    """For the rows at hand. `zoom` is pixels for each unit of the design."""

    columns: int
    rows: int
    zoom: float
    cell: float


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


class Page:
    def __init__(self, art: Artwork) -> None:
        self.art, self.binding, self.design = art, art.binding, art.design
        self.box = reach_of(art.probe(self._shortest_stem())).box
        self.zoom = b.name(self.binding.names.fresh("zoom"))
        self.lettering = [block for block, _ in descend(self.design.body) if is_lettering(block)]
        self.lines = list(self._lines())

    def chart(self, title: str) -> s.Block:
        binding = self.binding
        counts = {
            name: b.call("distinct", column(binding.parts[depth]))
            for depth, name in self.art.counts.items()
        }
        side = self._part_keys()
        right = round(max([self._legend_width(), *(key.width for key in side)]) + 2 * _EDGE)
        grid = self._grid()
        below = [keys.size_key(self.art, c, self.zoom, grid.zoom) for c in self.art.keyed]
        bottom = round(sum(key.height + _EDGE for key in below) + _EDGE)
        left = _AXIS if binding.stem or binding.position else _EDGE
        room = (left + right, _TITLE + bottom)
        tables = [key.table for key in (*side, *below)]
        marks: Sequence[s.Item]
        if (glyphs := binding.glyphs) is None:
            plot, fitted, marks = self._alone(grid, room, tables)
        elif binding.position:
            plot, fitted = _SCATTER, {self.zoom.name: b.lift(grid.zoom)}
            marks = self._scatter(glyphs, grid)
            bottom += _TITLE
        else:
            plot, fitted, marks = self._cells(glyphs, grid, room)
        wanted = [key.width - right for key in below]
        wanted.append(min(BOLD * widest([title], 16), _WIDEST) - room[0] + 2 * _EDGE)
        width = max(plot[0], *wanted, _NARROWEST - right) + room[0]
        height = max(plot[1], self._legend_height() + sum(key.height + _EDGE for key in side))
        binding.then("derive", **counts, **fitted)
        size = [math.ceil(width), math.ceil(height + _TITLE + bottom)]
        auto = b.name("auto")
        look = (own(self.design.chart, name) for name in ("background", "font"))
        return b.block(
            "chart",
            *b.settings(size=size, margin=[auto, right, bottom, auto]),
            *(b.setting(item.name, item.value) for item in look if item),
            *(b.settings(palette=self.art.palette) if self.art.palette else ()),
            binding.data,
            *tables,
            *self._legends(),
            *marks,
            *self._placed(side, below),
            subject=title,
        )

    def _placed(self, side: list[Key], below: list[Key]) -> Iterator[s.Block]:
        top = self._legend_height()
        for key in side:
            place = b.settings(x=b.plus(b.percent(100), _EDGE), y=round(top))
            yield b.block("group", *place, *key.items, alias=key.table.name)
            top += key.height + _EDGE
        top = _EDGE + _TITLE * bool(self.binding.position)
        for key in below:
            place = b.settings(y=b.plus(b.percent(100), round(top)))
            yield b.block("group", *place, *key.items, alias=key.table.name)
            top += key.height + _EDGE

    def _shortest_stem(self) -> float:
        """As a share of the longest. What sits on it may hang below the ground."""
        if (stem := self.binding.stem) is None or self.binding.glyphs is None:
            return 1
        if stem.name == "y":
            return 0.001
        cells: dict[object, list[float]] = {}
        shown = self.binding.shown[stem]
        for name, cell in zip(self.binding.glyphs.column.cells, shown.column.cells, strict=True):
            cells.setdefault(name, []).extend(() if cell is None else (cell,))
        sizes = [sum(x) / (1 if shown.reducer == "sum" else len(x)) for x in cells.values() if x]
        # The axis may end above the largest value.
        return max(0.8 * min(sizes) / max(sizes), 0.001) if sizes and max(sizes) > 0 else 0.001

    def _coloured(self) -> list[Field]:
        """The fields that need a legend."""
        binding = self.binding
        fields = dict.fromkeys(f for c, f in binding.shown.items() if c.name in _LEGENDS)
        return [f for f in fields if f is not binding.glyphs and not self._is_labelled(f)]

    def _is_labelled(self, part: Field) -> bool:
        """Whether names stand round a ring, as they do if it is alone or has too many colours."""
        binding = self.binding
        if not (binding.parts and part is binding.parts[0] and is_ring(binding.loops[0][0])):
            return False
        return binding.glyphs is None or len(part.column.values) > _MOST_COLOURS

    def _legends(self) -> Iterator[s.Block]:
        shown = {c.name: c for c in self.binding.shown if c.name in _LEGENDS}
        if any(channel.name == "r" for channel in self.binding.shown):
            yield b.hidden("legend", "r")
        for name, channel in shown.items():
            if (field := self.binding.shown[channel]) in self._coloured():
                is_measure = name not in COLOURS or field in self.binding.measures
                level = self.binding.level(channel)
                title = self.binding.title(field, level) if is_measure else field.title
                yield b.block("legend", *b.settings(title=title), subject=b.name(name))
            else:
                yield b.hidden("legend", name)

    def _legend_width(self) -> float:
        entries = (widest(f.column.values[:50]) + _EDGE for f in self._coloured())
        return max([0, *entries, *(BOLD * widest([f.title]) for f in self._coloured())])

    def _legend_height(self) -> float:
        measures = self.binding.measures
        return sum(
            18 * (9 if f in measures else len(f.column.values) + 2) for f in self._coloured()
        )

    def _part_keys(self) -> list[Key]:
        binding = self.binding
        pairs = zip(binding.parts, binding.loops, strict=True)
        return [
            keys.part_key(self.art, loops[0])
            for part, loops in pairs
            if part not in self._coloured() and (binding.glyphs or not self._is_labelled(part))
        ]

    def _lines(self) -> Iterator[tuple[s.Expr, float]]:
        """What is written under a glyph's name, and about how wide that is."""
        binding = self.binding
        stem = binding.stem
        sizes = [c for c in binding.shown if c.name in SIZES and c is not stem]
        is_clear = len(binding.measures) == 1 and not binding.parts
        wanted = (
            c for c in sizes if not binding.level(c) and (is_clear or c not in self.art.keyed)
        )
        fields = [*dict.fromkeys(binding.shown[c] for c in wanted), *binding.written]
        if len(self.lettering) > 1 and not fields and (first := binding.measures[0]):
            keys_of_parts = binding.keys(len(binding.parts))
            if binding.parts and binding.title(first, len(keys_of_parts)) == first.title:
                low, high = (written(b.call(end, column(first)), first) for end in ("min", "max"))
                yield b.plus(b.plus(low, "–"), high), widest(["000,000–000,000"]) * 0.7
            else:
                fields = [first]
        for shown in fields:
            if shown not in binding.measures:
                yield b.call("text", b.call("first", column(shown))), widest(shown.column.values)
                continue
            lead = "" if is_clear else f"{binding.title(shown, 0)}: "
            value = written(amount(shown), shown)
            yield b.plus(lead, value) if lead else value, widest(
                [lead + ("0.000000" if shown.column.magnitude < 1 else "000,000")]
            )

    def _names(self) -> list[str]:
        glyphs = self.binding.glyphs
        if glyphs is None or glyphs.column.type == "date":
            return ["2000-00-00"]
        whole = (f"{v:.12g}" if isinstance(v, float) else str(v) for v in glyphs.column.values)
        return list(whole)

    def _grid(self) -> _Grid:
        box, glyphs = self.box, self.binding.glyphs
        count = len(set(glyphs.column.cells)) if glyphs else 1
        area = min(max(_INK / count, _SMALLEST_AREA), _LARGEST_AREA if glyphs else math.inf)
        if self.binding.position:
            area = min(max(_INK / 16 / count, 20**2), 64**2)
        zoom = math.sqrt(area / ((box.width * box.height) or 1))
        zoom = _rounded(min(zoom, _LONGEST_SIDE / max(box.width, box.height)))
        names = self._names()
        words = [word for name in names for word in name.split()]
        lettering = max(widest(words, _NAME_FONT), min(widest(names, _NAME_FONT), 96))
        lettering = max([lettering, *(width for _, width in self.lines)])
        cell = max(box.width * zoom * _AIR, lettering + GAP)
        # Glyphs shrink a little sooner than start another row.
        least = max(box.width * zoom * _AIR * _SQUEEZE, lettering + GAP)
        rows = math.ceil(count / max(1, math.floor(_WIDEST / least)))
        columns = math.ceil(count / rows)
        cell = min(cell, max(least, _WIDEST / columns))
        zoom = _rounded(min(zoom, cell / (box.width * _AIR or 1)))
        return _Grid(columns, math.ceil(count / columns), zoom, math.ceil(cell))

    def _drawing(self, *placing: s.Property) -> s.Block:
        size = b.settings(scale=self.zoom, scale_stroke=True)
        return b.block("group", *placing, *size, s.Use(self.art.name))

    def _ink(self) -> dict[str, b.Value]:
        fills = (own(block, "fill") for block in self.lettering)
        page = getattr(own(self.design.chart, "background"), "value", None)
        on_dark = isinstance(page, s.String) and is_dark(page.value)
        inks = [x.value.value for x in fills if x and isinstance(x.value, s.String)]
        return {"fill": inks[0]} if inks and is_dark(inks[0]) != on_dark else {}

    def _shifted(self, start: b.Value, units: float) -> s.Expr:
        """By a length of the design's."""
        length = b.times(abs(round(units, 1)), b.call("first", self.zoom))
        return b.plus(start, length) if units >= 0 else b.minus(start, length)

    def _cells(self, glyphs: Field, grid: _Grid, room: tuple[int, int]) -> _Plot:
        """Other rows, or another size, change the columns and shrink the glyphs to fit."""
        box, letters = self.box, int((grid.cell - GAP) / (0.6 * _NAME_FONT))
        name_lines = max(count_lines(wrap(name, letters)) for name in self._names())
        foot = round(GAP + LINE * (name_lines + len(self.lines)) + GAP)
        count, columns = b.call("distinct", column(glyphs)), self.binding.names.fresh("columns")
        squareness = _rounded((grid.columns - 0.4) ** 2 / len(set(glyphs.column.cells)))
        across = b.over(b.minus(b.call("chart_width"), room[0]), b.name(columns))
        rows = b.call("ceil", b.over(count, b.name(columns)))
        down = b.minus(b.over(b.minus(b.call("chart_height"), room[1]), rows), foot + GAP)
        fits = b.call(
            "min", b.over(across, _rounded(box.width * 1.05)), b.over(down, _rounded(box.height))
        )
        fitted: dict[str, s.Expr] = {
            columns: b.call(
                "min", b.call("ceil", b.call("sqrt", b.times(squareness, count))), count
            ),
            self.zoom.name: b.call("clamp", fits, _rounded(grid.zoom / 20), grid.zoom),
        }
        x, middle = (self._across(units, grid) for units in (0, self._foot()))
        ground = b.minus(b.percent(100), foot)
        y = self._shifted(ground, -box.bottom)
        top, ink = b.name("top"), self._ink()
        name = text(
            column(glyphs),
            x=middle,
            y=b.minus(b.percent(100), foot - GAP),
            baseline=top,
            font_size=_NAME_FONT,
            wrap=grid.cell - GAP,
            **ink,
        )
        items: list[s.Item] = [self._drawing(*b.settings(x=x, y=y)), name]
        for number, (words, _) in enumerate(self.lines):
            height = b.minus(b.percent(100), GAP + LINE * (len(self.lines) - number) - 1)
            items.append(text(words, x=middle, y=height, baseline=top, opacity=0.75, **ink))
        if self.binding.stem:
            items = [b.block("frame", *self._axis(self.binding.stem, ground, grid), *items)]
        layout = b.call("grid", columns=b.call("first", b.name(columns)), gap=0)
        cells = b.block("each", *b.settings(layout=layout), *items, subject=column(glyphs))
        height_of_row = math.ceil(box.height * grid.zoom) + foot + GAP + 2
        return (grid.columns * grid.cell, grid.rows * height_of_row), fitted, [cells]

    def _across(self, units: float, grid: _Grid) -> s.Expr:
        """Where a place in the glyph lies in its cell."""
        shift = units - self.box.centre[0]
        return self._shifted(b.percent(50), shift if abs(shift) * grid.zoom > 2 else 0)

    def _foot(self) -> float:
        """Across a glyph, the place above its name: the foot of its stem, or its ring's centre."""
        stem, loops = self.binding.stem, self.binding.loops
        if stem and stem.block.kind == "path":
            return min(max(0, self.box.left), self.box.right)
        if not stem and loops and is_ring(loops[0][0]):
            return self.art.frame_of(loops[0][0]).e
        return self.box.centre[0]

    def _ends(self, stem: Channel) -> Sequence[float]:
        """The heights in the glyph at which it starts, and at which the longest ends."""
        if stem.name == "y":
            return heights(stem)
        name = self.design.names[id(stem.block)]
        (block,) = (x for x in self.art.whole.items if isinstance(x, s.Block) and x.name == name)

        def extent(share: float) -> Bounds:
            def sized(node: s.Node) -> s.Node | None:
                if not (isinstance(node, s.Property) and node.encoded):
                    return None
                size = stem.largest * share if node.name == stem.name else 1
                return b.setting(node.name, "black" if node.name in COLOURS else size)

            shapes = shapes_of([rewrite(block, sized)])
            return Bounds.union([shape.box for shape in shapes] or [Bounds(0, 0, 0, 0)])

        zero, full = extent(1e-4).centre[1], extent(1)
        return zero, max(full.span(1), key=lambda side: abs(side - zero))

    def _axis(self, stem: Channel, ground: s.Expr, grid: _Grid) -> list[s.Item]:
        """The stems' scale and that of y have one domain, and the same length."""
        zero, tip = self._ends(stem)
        ends = [self._shifted(ground, end - self.box.bottom) for end in (zero, tip)]
        shown = self.binding.shown[stem]
        ticks = max(2, round(abs(tip - zero) * grid.zoom / 50))
        guide = b.settings(title=self.binding.title(shown, 0), grid=True, line=False, ticks=ticks)
        y = b.encoding("y", 0, range=ends, nice=NICE, share=self.art.share(stem))
        return [
            b.block("axis", *guide, subject=b.name("y")),
            b.block("rule", y, *b.settings(stroke="currentcolor", opacity=0.3)),
        ]

    def _scatter(self, glyphs: Field, grid: _Grid) -> list[s.Item]:
        reach = math.ceil(grid.zoom * max(map(abs, self.box)))
        pairs = list(zip("xy", self.binding.position, strict=True))
        places = [b.encoding(axis, amount(shown)) for axis, shown in pairs]
        items: list[s.Item] = []
        for axis, shown in pairs:
            title, subject = b.settings(title=self.binding.title(shown, 0)), b.name(axis)
            items.append(b.block("scale", *b.settings(padding=reach + LINE), subject=subject))
            items.append(b.block("axis", *title, subject=subject))
        words: s.Expr = column(glyphs)
        for line, _ in self.lines if self.binding.written else ():
            words = b.plus(b.plus(words, "\n"), line)
        name = text(words, dy=reach + FONT // 2, r=reach, avoid=True, **self._ink())
        items.append(b.block("each", *places, self._drawing(), subject=column(glyphs)))
        return [*items, replace(name, items=(*places, *name.items))]

    def _alone(self, grid: _Grid, room: tuple[int, int], tables: list[s.Data]) -> _Plot:
        """One glyph, with the names of its parts round it."""
        box, loop, part = self.box, self.binding.loops[0][0], self.binding.parts[0]
        frame = self.art.frame_of(loop)
        centre = frame.apply(0, 0) if is_ring(loop) else box.centre
        reach = reach_of(self.art.drawn(self.art.items(loop, sized=False))).radius
        radius = _rounded(reach * frame.magnification)
        place = b.settings(x=self._shifted(0, -centre[0]), y=self._shifted(0, -centre[1]))
        items: list[s.Item] = [self._drawing(*(x for x in place if b.constant(x.value) != 0))]
        if self._is_labelled(part):
            table, labels = keys.ring_labels(self.art, loop, b.times(radius, self.zoom), self.zoom)
            tables.append(table)
            items = [*labels, *items]
        middle = b.settings(x=b.percent(50), y=b.percent(50))
        span = _rounded(2 * max(radius, *(abs(box[n] - centre[n % 2]) for n in range(4))))
        names = round(2 * (widest(part.column.values) + GAP)), 4 * LINE
        across, down = (
            b.minus(b.call(f"chart_{side}"), room[n] + names[n])
            for n, side in enumerate(("width", "height"))
        )
        fits = b.over(b.call("min", across, down), span)
        zoom = b.call("clamp", fits, _rounded(grid.zoom / 20), grid.zoom)
        plot = span * grid.zoom + names[0], span * grid.zoom + names[1]
        return plot, {self.zoom.name: zoom}, [b.block("group", *middle, *items)]
