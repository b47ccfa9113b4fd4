"""Which field makes the glyphs, which their parts, and which goes on each open channel."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from transpile.core.diagnostics import Report
from transpile.data.load import load_inputs
from transpile.ir.names import Names
from transpile.restyle.columns import read_columns
from transpile.restyle.edits import own
from transpile.restyle.fields import Field
from transpile.restyle.glyphs.reading import (
    COLOURS,
    LOOPS,
    SHADES,
    SIZES,
    Channel,
    Design,
    descend,
    is_ring,
)
from transpile.restyle.request import Pool, Request, repeats
from transpile.restyle.wording import date_format
from transpile.spec import build as b
from transpile.spec import tree as s

_MOST_GLYPHS, _MOST_PARTS, _MOST_GUESSED_PARTS = 300, 60, 16
_UNLIKE_UNITS = 4
_SKEWED = 0.1
_COMBINED = {"sum": "Total", "min": "Lowest", "max": "Highest"}


def column(shown: Field) -> s.Name:
    """In backticks where a glyph's parameter could have the name."""
    return s.Name(shown.name, shown.name in (*SIZES, *COLOURS, *SHADES))


def amount(shown: Field) -> s.Call:
    return b.call(shown.reducer or "mean", column(shown))


def in_a_sentence(title: str) -> str:
    return title[0].lower() + title[1:] if title[1:] == title[1:].lower() else title


@dataclass
class Binding:
    """`parts` has a category for each depth of `loops`. `written` fields go under the names."""

    design: Design
    data: s.Data
    names: Names
    glyphs: Field | None = None
    parts: list[Field] = field(default_factory=list)
    loops: list[list[s.Block]] = field(default_factory=list)
    shown: dict[Channel, Field] = field(default_factory=dict)
    stem: Channel | None = None
    position: list[Field] = field(default_factory=list)
    written: list[Field] = field(default_factory=list)
    measures: list[Field] = field(default_factory=list)
    folded: Field | None = None

    def depth_of(self, loop: s.Block) -> int | None:
        return next((n for n, same in enumerate(self.loops) if any(loop is x for x in same)), None)

    def level(self, channel: Channel) -> int:
        """How many categories of parts it lies within."""
        return sum(self.depth_of(loop) is not None for loop in (*channel.loops, channel.block))

    def keys(self, level: int) -> list[Field]:
        return [*filter(None, [self.glyphs]), *self.parts[:level]]

    def is_measure(self, shown: Field) -> bool:
        return any(shown.name == measure.name for measure in self.measures)

    def is_area(self, channel: Channel) -> bool:
        """A petal is read by its length, unless most would then be too small to see."""
        if channel.name != "scale" or not (channel.loops and is_ring(channel.loops[-1])):
            return channel.name in ("scale", "r")
        cells = self.shown[channel].column
        return bool(0 <= median(cells.present) < _SKEWED * cells.magnitude)

    def title(self, shown: Field, level: int) -> str:
        """It says how rows are combined, if any that differ are."""
        keys = self.keys(level)
        if not shown.quantitative or not repeats(keys):
            return shown.title
        if shown.reducer == "sum" and shown.column.values == [1]:
            return shown.title
        if shown.reducer != "sum" and follows(shown, keys):
            return shown.title
        reducer = shown.reducer or "mean"
        return f"{_COMBINED.get(reducer, reducer.capitalize())} {in_a_sentence(shown.title)}"

    def then(self, step: str, *positional: b.Value, **named: b.Value) -> None:
        steps = (*self.data.steps, b.call(step, *positional, **named))
        self.data = replace(self.data, steps=steps)


def follows(one: Field, keys: Sequence[Field]) -> bool:
    """Whether rows that agree in the keys have one value of it."""
    places = list(zip(*(key.column.cells for key in keys), strict=True))
    return bool(keys) and len(set(zip(places, one.column.cells, strict=True))) == len(set(places))


def bind(design: Design, request: Request, pool: Pool) -> Binding:
    return _Binder(design, request, pool).run()


def _part_loops(design: Design) -> list[list[s.Block]]:
    """By depth: the repeats in a glyph that hold an open channel, or else the first."""
    found: list[list[s.Block]] = []
    holders = [design.body]
    while loops := [
        block
        for holder in holders
        for block, around in descend(holder)
        if block.kind in LOOPS and not any(outer.kind in LOOPS for outer in around)
    ]:
        used = [x for x in loops if any(x is y for c in design.channels for y in c.loops)]
        found.append(holders := used or loops[:1])
    return found


class _Binder:
    def __init__(self, design: Design, request: Request, pool: Pool) -> None:
        self.request, self.pool, self.ranked = request, pool, request.table.ranked
        data = request.table.data
        spec = s.Spec((b.block("chart", data),))
        self.spec, self.inputs = spec, load_inputs(spec, Report())
        taken = [column.name for column in self.inputs[data.name].fields]
        self.found = Binding(design, data, Names([*taken, data.name]))
        self.folded: dict[str, list[Field]] = {}

    def run(self) -> Binding:
        found = self.found
        depths = len(_part_loops(found.design))
        spare = self._categories(depths)
        measures = self._measures(spare)
        room = sum(channel.name in SIZES for channel in found.design.channels)
        is_free = depths and not found.parts and not self._is_scattered()
        if is_free and len(measures) > max(1, room) and not self.pool.overrides:
            measures = [self._fold(measures, spare)]
        self._name_categories()
        found.measures = list(measures)
        if self._is_scattered() and len(measures) >= 2 + bool(found.parts):
            found.position = [self._next(measures, axis, None) for axis in ("x", "y")]
        self._open_channels(measures)
        self._sizes(measures)
        self._paints(spare, measures)
        for left in (*spare, *measures):
            found.written.append(self._put(left, "text", "name"))
        return found

    def _categories(self, depths: int) -> list[Field]:
        """Gives out the glyphs and their parts. Returns those that only describe a glyph."""
        found, pool, design = self.found, self.pool, self.found.design
        glyphs, part = pool.override("glyph"), pool.override("part") if depths else None
        about = design.count(design.outer) if design.outer else None
        left = pool.candidates("key", about=about)
        named = [f for f in left if not f.quantitative or f.column.is_time]
        left = named or left[: not (glyphs or part)]
        if not self.ranked:
            few = [f for f in named[1:] if 1 < len(f.column.values) <= _MOST_GUESSED_PARTS]
            left = [*left[:1], *[f for f in few if not follows(f, left[:1])][: min(1, depths)]]
        if glyphs is None and left and not (part and design.outer is None and not self.ranked):
            # One that sorts the others into kinds, as continents do countries, describes them.
            finer = (f for f in left[1:] if follows(left[0], [f]) and not follows(f, left[:1]))
            glyphs = next(finer, left[0])
        found.parts = [part] if part else []
        if glyphs is None and part is None:
            raise self.request.refusal("glyphs need a column of names; give one, as NAME:category")
        spare = [f for f in [pool.override("text", "name")] if f and not f.quantitative]
        for other in (f for f in left if f is not glyphs):
            if glyphs and (follows(other, [glyphs]) or len(found.parts) == depths):
                spare.append(other)
            else:
                found.parts.append(other)
        found.glyphs = glyphs
        return spare

    def _measures(self, spare: list[Field]) -> list[Field]:
        found = self.found
        keys = [*found.keys(len(found.parts)), *spare]
        chosen = [f for f in self.pool.overrides.values() if f.quantitative]
        measures = [f for f in (*self.pool.candidates("quantity"), *chosen) if f not in keys]
        measures = list(dict.fromkeys(measures if self.ranked else measures[: self._guesses()]))
        is_alone = found.design.outer is None and not found.parts and not spare
        is_alone = is_alone and len(measures) < 2 and bool(_part_loops(found.design))
        if is_alone and found.glyphs and len(found.glyphs.column.values) <= _MOST_PARTS:
            found.parts, found.glyphs = [found.glyphs], None
        if found.glyphs:
            self._put(found.glyphs, "glyph")
        for part in found.parts:
            self._put(part, "part")
        for other in list(spare):
            if found.glyphs and not follows(other, [found.glyphs]):
                spare.remove(other)
                found.glyphs = self._join(found.glyphs, self._put(other, "glyph"))
        if not measures:
            found.then("derive", **{(name := found.names.fresh("count")): 1})
            self.folded[name] = []
            return [replace(self._reread(name), title="Number of rows", reducer="sum")]
        if len(measures) == 1 and None in measures[0].column.cells:
            found.then("where", s.Unary("not", b.call("missing", column(measures[0]))))
            found.glyphs = found.glyphs and self._refreshed(found.glyphs)
            found.parts = [self._refreshed(part) for part in found.parts]
            spare[:] = map(self._refreshed, spare)
            return [self._refreshed(measures[0])]
        return measures

    def _guesses(self) -> int:
        return 3 if self._is_scattered() else 1

    def _is_scattered(self) -> bool:
        design = self.found.design
        places = [own(design.outer, axis) for axis in "xy"] if design.outer else [None]
        return all(place and design.is_data(place.value) for place in places)

    def _join(self, glyphs: Field, other: Field) -> Field:
        """A category for which the design has no repeat makes more glyphs."""
        name = self.found.names.fresh(f"{glyphs.name} and {other.name}")
        self.found.then("derive", **{name: b.plus(b.plus(_words(glyphs), ", "), _words(other))})
        title = f"{glyphs.title} and {in_a_sentence(other.title)}"
        return replace(self._reread(name), title=title)

    def _fold(self, measures: list[Field], spare: list[Field]) -> Field:
        """Each measure becomes a part. Those in unlike units are shares of their largest."""
        found = self.found
        keys = [*found.keys(0), *spare]
        found.then("group", *map(column, keys), **{f.name: amount(f) for f in measures})
        sizes = [f.column.magnitude for f in measures]
        if unlike := max(sizes) > _UNLIKE_UNITS * min(sizes):
            largest = {f.name: b.over(column(f), b.call("max", column(f))) for f in measures}
            found.then("derive", **{name: b.times(100, part) for name, part in largest.items()})
        key, value = found.names.fresh("measure"), found.names.fresh("value")
        found.then("fold", [column(f) for f in measures], key=key, value=value)
        if any(None in f.column.cells for f in measures):
            found.then("where", s.Unary("not", b.call("missing", s.Name(value))))
        found.glyphs = found.glyphs and self._refreshed(found.glyphs)
        found.folded, self.folded[value] = self._reread(key), measures
        found.parts, self.folded[key] = [found.folded], []
        spare[:] = map(self._refreshed, spare)
        return replace(self._reread(value), title="% of the largest" if unlike else "Value")

    def _name_categories(self) -> None:
        """Numbers and dates that are categories are put in order, and written out."""
        found = self.found
        limits = [_MOST_GLYPHS] * bool(found.glyphs) + [_MOST_PARTS] * len(found.parts)
        keys = found.keys(len(found.parts))
        for key, most in zip(keys, limits, strict=True):
            if (count := len(key.column.values)) > most:
                kind = "glyphs" if key is found.glyphs else "parts of a glyph"
                message = (
                    f"`{key.name}` has {count:,} values, and over {most} {kind} cannot be read"
                )
                raise self.request.refusal(message)
        if ordered := [key for key in reversed(keys) if key.column.is_ordered]:
            found.then("sort", *map(column, ordered))
            found.then("derive", **{key.name: _words(key) for key in ordered})

    def _open_channels(self, measures: list[Field]) -> None:
        """A glyph's height moves into it, and the innermost parts get a size if they have none."""
        found = self.found

        def use(design: Design) -> None:
            found.design, found.loops = design, _part_loops(design)[: len(found.parts)]

        use(found.design)
        height = found.design.outer and own(found.design.outer, "y")
        if height and found.design.is_data(height.value) and not self._is_scattered():
            use(found.design.opened(found.design.body, replace(height)))
        if measures and not any(found.level(c) == len(found.parts) for c in self._sizable()):
            holder = found.loops[-1][0] if found.loops else found.design.body
            use(found.design.opened(holder, b.setting("scale", b.call("random"))))

    def _sizable(self) -> list[Channel]:
        """Within a part, a repeat that stands for nothing is ornament."""
        found = self.found
        sizes = [c for c in found.design.channels if c.name in SIZES and c.largest]
        sizes = [c for c in sizes if not found.parts or len(c.loops) <= found.level(c)]
        # A size round other sizes would multiply them, and no key could tell what either means.
        sizes = [c for c in sizes if not any(c.holds(inner) for inner in sizes)]
        if any(map(self._is_stem, sizes)):
            return sizes
        heights = (c for c in found.design.channels if c.name == "y" and self._is_stem(c))
        return [*sizes, *[c for c in heights if min(c.values) < max(c.values)][:1]]

    def _sizes(self, measures: list[Field]) -> None:
        found = self.found
        sizes = self._sizable()
        found.stem = next(filter(self._is_stem, sizes), None)
        sizes.sort(key=lambda c: (-found.level(c), -1 if c is found.stem else SIZES.index(c.name)))
        for channel in sizes:
            part = found.design.names[id(channel.block)]
            if found.level(channel):
                measures.sort(key=lambda f: follows(f, found.keys(0)))
            if self._free(measures, channel.name, part):
                found.shown[channel] = self._next(measures, channel.name, part)
        if (stem := found.stem) and stem not in found.shown:
            first = next(iter(found.shown.values()), found.measures[0])
            found.shown[stem] = self._put(first, stem.name, found.design.names[id(stem.block)])

    def _is_stem(self, channel: Channel) -> bool:
        """An upright length that starts at the same height in every glyph can have an axis."""
        block, body = channel.block, self.found.design.body
        moved = [item.subject.name for item in body.items if isinstance(item, s.Constraint)]
        is_fixed = not channel.around and block.name not in moved and not own(block, "rotate")
        has_cell = bool(self.found.glyphs) and not self.found.position
        return channel.name in ("scale_y", "height", "y") and is_fixed and has_cell

    def _paints(self, spare: list[Field], measures: list[Field]) -> None:
        found = self.found
        for channel in found.design.channels:
            level, part = found.level(channel), found.design.names[id(channel.block)]
            if channel.name in SHADES and self._free(measures, channel.name, part):
                found.shown[channel] = self._next(measures, channel.name, part)
            if channel.name not in COLOURS:
                continue
            is_ornament = len(channel.loops) > level
            chosen = self.pool.override(channel.name, part)
            if chosen is None and level and not is_ornament:
                chosen = found.parts[level - 1]
            if chosen is None and spare:
                chosen = spare[0]
            if chosen is None and found.glyphs and not is_ornament:
                fits = len(found.glyphs.column.values) <= len(channel.palette)
                chosen = found.glyphs if fits else None
            rivals = (c for c, f in found.shown.items() if c.name in COLOURS and f is chosen)
            if chosen and all(rival.palette == channel.palette for rival in rivals):
                found.shown[channel] = self._put(chosen, channel.name, part)
                spare[:] = [f for f in spare if f.name != chosen.name]
                measures[:] = [f for f in measures if f.name != chosen.name]

    def _free(self, measures: list[Field], channel: str, part: str | None) -> list[Field]:
        """Those that this place may have."""
        if chosen := self.pool.override(channel, part):
            if chosen.column.type != "number":
                raise self.request.refusal(f"`{channel}` needs numbers, unlike `{chosen.name}`")
            return [next((f for f in self.found.measures if f.name == chosen.name), chosen)]
        reserved = [f.name for f in self.pool.overrides.values()]
        return [f for f in measures if f.name not in reserved]

    def _next(self, measures: list[Field], channel: str, part: str | None) -> Field:
        chosen = (self._free(measures, channel, part) or self.found.measures)[0]
        measures[:] = [f for f in measures if f.name != chosen.name]
        return self._put(chosen, channel, part)

    def _put(self, shown: Field, channel: str, part: str | None = None) -> Field:
        for given in self.folded.get(shown.name, [shown]):
            self.pool.put(given, channel, part)
        return shown

    def _reread(self, name: str) -> Field:
        data = self.found.data
        return Field.of(read_columns(self.spec, self.inputs, data.name, data.steps)[name])

    def _refreshed(self, old: Field) -> Field:
        return replace(old, column=self._reread(old.name).column)


def _words(key: Field) -> s.Expr:
    if key.column.type == "date":
        return b.call("format", column(key), date_format(key.column))
    return column(key) if key.column.type == "text" else b.call("text", column(key))
