"""The design's drawing as `glyph` definitions, with the user's fields on its open channels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from transpile.evaluate import Shape
from transpile.evaluate.scene import Matrix
from transpile.ir.names import Names
from transpile.restyle.edits import own
from transpile.restyle.glyphs.binding import Binding, amount, column
from transpile.restyle.glyphs.measuring import reach_of, shapes_of
from transpile.restyle.glyphs.reading import (
    COLOURS,
    LOOPS,
    SIZES,
    Channel,
    calls,
    content,
    descend,
    is_lettering,
    is_ring,
    layout_of,
)
from transpile.restyle.palettes import extended, ramp_to
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.walk import rewrite

NICE = 5
"""Stems and their axis round their one domain out alike, to about so many ticks."""
_MARKER = "#010203"
_CROWDED = 1.2
_SIDES = {"height": ("y", "top", "bottom"), "width": ("x", "left", "right")}


@dataclass(frozen=True)
class Fan:
    """The angles of a ring's parts. Without an `end`, they share the full turn."""

    start: float
    end: float | None


class Artwork:
    """A block whose size shows a field is a glyph of its own, so that a key can draw it too."""

    def __init__(self, binding: Binding) -> None:
        self.binding, self.design = binding, binding.design
        self._names = Names((*catalog.BLOCKS, *self.design.names.values()))
        self._channels = {(id(c.block), c.name): c for c in self.design.channels}
        self.keyed = [c for c in binding.shown if c.name in SIZES and c is not binding.stem]
        stem = binding.stem
        self.keyed = [c for c in self.keyed if stem is None or c.block is not stem.block]
        self.counts = {
            depth: binding.names.fresh(f"{binding.parts[depth].name} count")
            for depth, loops in enumerate(binding.loops)
            if any(self._is_closed(x) or layout_of(x).function == "stack" for x in loops)
        }
        self._narrowed: dict[int, float] = {}
        shares = Names()
        self._shares = {c: shares.fresh(self.design.names[id(c.block)]) for c in binding.shown}
        self._marked: s.Block | None = None
        self._pieces: dict[int, s.Glyph] = {}
        self.name = self._names.fresh(f"{binding.glyphs.name} glyph" if binding.glyphs else "whole")
        self.whole = s.Glyph(self.name, items=self.items(self.design.body))
        for part, loops in zip(binding.parts, binding.loops, strict=True):
            self._find_crowding(loops, len(part.column.values))
        self.whole = s.Glyph(self.name, items=self.items(self.design.body))

    @property
    def definitions(self) -> tuple[s.Glyph, ...]:
        return (*self._pieces.values(), self.whole)

    @cached_property
    def palette(self) -> list[str] | None:
        """The chart's, if its categories need only one."""
        shown = self.binding.shown
        colours = (c for c in shown if c.name in COLOURS and not self.binding.is_measure(shown[c]))
        first, *others = [*map(self._palette, colours)] or [[]]
        return first if first and all(other == first for other in others) else None

    def _palette(self, channel: Channel) -> list[str]:
        count = len(self.binding.shown[channel].column.values)
        return extended(channel.palette, max(count, len(channel.palette)))

    def _is_closed(self, loop: s.Block) -> bool:
        return is_ring(loop) and self.fan(loop).end is None

    def _find_crowding(self, loops: list[s.Block], count: int) -> None:
        """Notes the direction of each petal that is too wide for so many to be told apart."""
        for loop in loops:
            if self._is_closed(loop) and count > self.design.count(loop):
                shapes = self.drawn(self.items(loop, sized=False))
                reach = reach_of(shapes)
                is_plain = all(shape.kind in ("path", "rect") for shape in shapes)
                if is_plain and reach.spread > _CROWDED * 360 / count:
                    self._narrowed[id(loop)] = round(reach.direction)

    def share(self, channel: Channel) -> str:
        return self._shares[channel]

    def fan(self, loop: s.Block) -> Fan:
        given = {
            option.name: self.design.values(option.value, loop)[0]
            for option in layout_of(loop).arguments
        }
        start, step, count = given.get("start", 0), given.get("step"), self.design.count(loop)
        is_closed = not step or count < 2 or abs(step) * (count + 0.5) >= 360
        return Fan(start, None if is_closed or not step else start + step * (count - 1))

    def use(self, block: s.Block, sizes: dict[Channel, s.Expr]) -> s.Use:
        """Of a block that has a key. Sizes that are not given are the design's largest."""
        name = self._pieces[id(block)].name
        arguments = [s.Argument(c.name, value, True) for c, value in sizes.items()]
        scales = [b.block("scale", *self._options(c), subject=b.name(c.name)) for c in sizes]
        return s.Use(name, tuple(arguments), items=tuple(x for x in scales if x.items))

    def items(self, holder: s.Block, *, sized: bool = True) -> tuple[s.Item, ...]:
        """What a block draws. Unless `sized`, every part has its full size."""
        return self._items(holder, sized, None)

    def copies(self, loop: s.Block, *, sized: bool = True) -> s.Block:
        """A repeat that stands for a category. Each value has the same place in every glyph."""
        depth = self.binding.depth_of(loop) or 0
        key, placing = column(self.binding.parts[depth]), []
        count = b.call("first", s.Name(self.counts.get(depth, "")))
        thinner = b.call("min", 1, b.over(self.design.count(loop), count))
        items = self.items(loop, sized=sized)
        if is_ring(loop):
            fan = self.fan(loop)
            end = b.minus(fan.start + 360, b.over(360, count)) if fan.end is None else fan.end
            placing.append(b.encoding("rotate", key, range=[fan.start, end]))
        if (direction := self._narrowed.get(id(loop))) is not None:
            upright = b.block("group", *b.settings(rotate=-direction), *items)
            items = (b.block("group", *b.settings(rotate=direction, scale_x=thinner), upright),)
        if (layout := layout_of(loop)).function == "stack":
            is_level = layout.arguments[0].value in (b.name("right"), b.name("left"))
            placing.append(b.setting("scale_x" if is_level else "scale_y", thinner))
        for item in loop.items:
            if not isinstance(item, s.Property) or item.name == "from":
                continue
            if is_ring(loop) and item.name in ("layout", "rotate"):
                continue
            if item.name in ("x", "y") and self._varies(item):
                places = self.design.values(item.value, loop)
                ends = [round(places[0], 2), round(places[-1], 2)]
                placing.append(b.encoding(f"d{item.name}", key, range=ends))
            else:
                placing.append(self.design.settled(item))
        return b.block("each", *placing, *items, subject=key)

    def probe(self, lowest: float = 1) -> list[Shape]:
        """The largest glyph that there can be, and one whose stem is this share of the longest."""
        return self._drawn(self.whole.items, lowest)

    def frame_of(self, block: s.Block) -> Matrix:
        """Where the first copy of a block's content lies in the glyph."""
        self._marked = block
        narrowed, self._narrowed = self._narrowed, {}
        shapes = self._drawn(self.items(self.design.body), 1)
        self._marked, self._narrowed = None, narrowed
        return next((x.matrix for x in shapes if x.paint.fill == _MARKER), Matrix())

    def drawn(self, items: Sequence[s.Item]) -> list[Shape]:
        """As they are in the first part of the largest glyph."""
        table = self._table(1, [1] * len(self.binding.parts))
        return shapes_of([table, b.block("repeat", *items, subject=1)], self.definitions)

    def _drawn(self, items: Sequence[s.Item], lowest: float) -> list[Shape]:
        table = self._table(lowest, [len(part.column.values) for part in self.binding.parts])
        return shapes_of([table, b.block("each", *items, subject=b.name("_"))], self.definitions)

    def _table(self, lowest: float, counts: list[int]) -> s.Data:
        binding = self.binding
        full: dict[str, b.Value] = {f.name: "a" for f in binding.keys(0)}
        full |= {f.name: 1 if f.quantitative else "a" for f in binding.shown.values()}
        full |= {name: counts[depth] for depth, name in self.counts.items()}
        rows: list[dict[str, b.Value]] = [{**full, "_": 1}]
        if binding.stem and lowest < 1:
            rows.append({**full, "_": 2, binding.shown[binding.stem].name: lowest})
        for part, count in zip(binding.parts, counts, strict=True):
            rows = [row | {part.name: f"part {n}"} for row in rows for n in range(count)]
        return b.inline_table("probe", rows)

    def _varies(self, item: s.Property) -> bool:
        return self.design.is_data(item.value) or calls(item.value, "index", "copies")

    def _items(self, holder: s.Block, sized: bool, piece: s.Block | None) -> tuple[s.Item, ...]:
        """`piece` is the block with a key that these lie in."""
        blocks, renamed = [], {}
        for item in content(holder):
            if isinstance(item, s.Block) and (block := self._block(item, sized, piece)):
                blocks.append(block)
                renamed[item.name] = self.design.names[id(item)]
        snaps = [
            replace(
                item,
                subject=s.Name(renamed[item.subject.name]),
                target=s.Name(renamed[item.target.name]),
                options=tuple(map(self.design.settled, item.options)),
            )
            for item in holder.items
            if isinstance(item, s.Constraint)
            and {item.subject.name, item.target.name} <= renamed.keys()
        ]
        related = {name.name for snap in snaps for name in (snap.subject, snap.target)}
        named = [x if x.name in related or isinstance(x, s.Block) else _unnamed(x) for x in blocks]
        marker = b.block("rect", *b.settings(width=1, height=1, fill=_MARKER))
        return (*[marker] * (self._marked is holder), *named, *snaps)

    def _block(self, block: s.Block, sized: bool, piece: s.Block | None) -> s.Block | s.Use | None:
        name = self.design.names[id(block)]
        if is_lettering(block):
            return None
        if self.binding.depth_of(block) is not None:
            return replace(self.copies(block, sized=sized), name=block.name and name)
        if piece is None and any(channel.block is block for channel in self.keyed):
            return self._piece(block, sized)
        inner = self._items(block, sized, piece)
        if block.kind not in catalog.MARKS and not inner:
            return None
        items = (*self._settings(block, piece), *inner)
        if block.kind in LOOPS:
            count = b.number(self.design.count(block))
            return s.Block("repeat", count, block.name and name, items)
        return s.Block(block.kind, block.subject, block.name and name, items)

    def _piece(self, block: s.Block, sized: bool) -> s.Use:
        name, shown = self.design.names[id(block)], self.binding.shown
        within = [block, *(inner for inner, _ in descend(block))]
        channels = {c.name: c for c in shown if any(c.block is inner for inner in within)}
        if id(block) not in self._pieces:
            defaults = tuple((key, b.lift(self._usual(c))) for key, c in channels.items())
            drawing = self._block(block, sized, block)
            items = (_unnamed(drawing),) if drawing else ()
            self._pieces[id(block)] = s.Glyph(name, defaults, items)
        given = {c: self._value(c) for c in channels.values() if sized or c.name not in SIZES}
        return replace(self.use(block, given), name=name)

    def _usual(self, channel: Channel) -> b.Value:
        return channel.palette[0] if channel.name in COLOURS else channel.largest

    def _value(self, channel: Channel) -> s.Expr:
        shown = self.binding.shown[channel]
        return amount(shown) if self.binding.is_measure(shown) else column(shown)

    def _options(self, channel: Channel) -> tuple[s.Property, ...]:
        shown = self.binding.shown[channel]
        if channel.name in COLOURS and self.binding.is_measure(shown):
            return b.settings(range=ramp_to(channel.palette[0]))
        if channel.name in COLOURS:
            return () if self.palette else b.settings(range=self._palette(channel))
        if channel is self.binding.stem:
            ends = [0, channel.largest] if channel.name in SIZES else heights(channel)
            return b.settings(range=ends, zero=True, nice=NICE, share=self.share(channel))
        if channel.name not in SIZES:
            return b.settings(range=[min(channel.values), max(channel.values)])
        kind = b.settings(type=b.name("sqrt")) if self.binding.is_area(channel) else ()
        return (*kind, *b.settings(range=[0, channel.largest], share=self.share(channel)))

    def _settings(self, block: s.Block, piece: s.Block | None) -> Iterator[s.Item]:
        anchored = self._anchored.get(id(block), {})
        for item in block.items:
            if not isinstance(item, s.Property) or item.name == "from":
                continue
            channel = self._channels.get((id(block), item.name))
            if item.name in anchored:
                yield b.setting(item.name, anchored[item.name])
            elif channel is None:
                yield _bare(self.design.settled(item))
            elif channel not in self.binding.shown:
                yield self._constant(channel, item)
            elif piece is not None:
                yield b.setting(item.name, b.name(item.name))
            else:
                name = "dy" if item.name == "y" else item.name
                yield s.Property(name, self._value(channel), True, self._options(channel))

    def _constant(self, channel: Channel, item: s.Property) -> s.Property:
        """Ornament that goes by a copy's place stays, in a repeat that stands for nothing."""
        loops = channel.loops
        is_ornament = bool(loops) and self.binding.depth_of(loops[-1]) is None
        if is_ornament and not self.design.is_data(item.value):
            return _bare(item)
        if channel.name in COLOURS and is_ornament:
            place = b.call("mod", b.call("index"), len(channel.palette))
            return b.setting(item.name, s.Index(b.lift(channel.palette), place))
        if channel.name in COLOURS:
            return b.setting(item.name, channel.palette[0])
        holds_data = any(channel.holds(other) for other in self.binding.shown)
        is_full = channel.name in SIZES and holds_data
        return b.setting(item.name, channel.largest if is_full else channel.middle)

    @cached_property
    def _anchored(self) -> dict[int, dict[str, b.Value]]:
        """A box that moves as it grows, to keep one side or its middle still, is anchored there."""
        found: dict[int, dict[str, b.Value]] = {}
        for (key, name), size in self._channels.items():
            axis, near, far = _SIDES.get(name, ("", "", ""))
            place, anchor = self._channels.get((key, axis)), own(size.block, "anchor")
            if not (place and anchor and isinstance(anchor.value, s.Name)):
                continue
            for share, side in ((1, far), (0.5, "")):
                ends = [x + share * y for x, y in zip(place.values, size.values, strict=False)]
                if all(math.isclose(end, ends[0], abs_tol=1e-3) for end in ends):
                    settings = found.setdefault(key, {})
                    old = getattr(settings.get("anchor"), "name", anchor.value.name)
                    new = old.replace(near, side).strip("_") or "center"
                    settings |= {axis: ends[0], "anchor": b.name(new)}
                    break
        return found


def heights(channel: Channel) -> list[float]:
    """The lowest and the highest place of an open `y`."""
    return [round(max(channel.values), 2), round(min(channel.values), 2)]


def _unnamed(block: s.Block | s.Use) -> s.Block | s.Use:
    return replace(block, name=None)


def _bare(item: s.Property) -> s.Property:
    return rewrite(replace(item, comments=(), remark=""), lambda _: None)
