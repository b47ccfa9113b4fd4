"""What a GlyphWeaver design is made of: one glyph, its repeated parts, and its open channels."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from transpile.core.diagnostics import Report
from transpile.data.load import load_inputs
from transpile.ir.names import Names
from transpile.ir.tables import Input
from transpile.restyle.columns import read_columns, tables_of
from transpile.restyle.edits import chart_of, own
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, walk

LOOPS = ("each", "repeat")
SIZES = ("scale", "height", "scale_y", "r", "width", "scale_x")
"""In the order in which they get fields."""
COLOURS = ("fill", "stroke", "tint")
SHADES = ("opacity", "fill_opacity", "stroke_opacity", "stroke_width")
_KEYWORDS = ("anchor", "align", "baseline", "cap", "blend", "font_weight", "font_style", "from")
_PLACING = ("x", "y", "rotate", "layout", "from")
_MADE_UP = re.compile(r"(vector|path|shape|rect|image|svg|group|figure|item|unit)s?(_\d+)?(_\w+)?")
_MOST_COPIES = 60


@dataclass(frozen=True, eq=False)
class Channel:
    """A property that varies in the design. `around` are the blocks that hold its block."""

    block: s.Block
    name: str
    around: tuple[s.Block, ...]
    values: Sequence[Any]

    @property
    def loops(self) -> list[s.Block]:
        return [block for block in self.around if block.kind in LOOPS]

    @property
    def largest(self) -> float:
        return float(f"{max(self.values, key=abs):.4g}")

    @property
    def middle(self) -> float:
        return float(f"{sum(self.values) / len(self.values):.4g}")

    @property
    def palette(self) -> list[str]:
        return list(dict.fromkeys(self.values))

    def holds(self, other: "Channel") -> bool:
        return any(block is self.block for block in other.around)


def blocks_in(block: s.Block) -> list[s.Block]:
    return [item for item in block.items if isinstance(item, s.Block)]


def descend(
    block: s.Block, around: tuple[s.Block, ...] = ()
) -> Iterator[tuple[s.Block, tuple[s.Block, ...]]]:
    """All blocks below one, each with those between the two."""
    for child in blocks_in(block):
        yield child, around
        yield from descend(child, (*around, child))


def content(loop: s.Block) -> tuple[s.Item, ...]:
    return tuple(item for item in loop.items if not isinstance(item, s.Property))


def calls(node: s.Node, *functions: str) -> bool:
    return any(isinstance(part, s.Call) and part.function in functions for part in walk([node]))


def layout_of(loop: s.Block) -> s.Call:
    match getattr(own(loop, "layout"), "value", None):
        case s.Call() as given:
            return given
        case s.Name(kind):
            return s.Call(kind)
    return s.Call("none")


def is_ring(loop: s.Block) -> bool:
    turn = own(loop, "rotate")
    return layout_of(loop).function == "ring" or bool(turn and b.constant(turn.value) is None)


def is_lettering(block: s.Block) -> bool:
    """As opposed to artwork, which a text is if it is one symbol."""
    words = getattr(own(block, "text"), "value", None)
    is_symbol = isinstance(words, s.String) and not any(map(str.isalnum, words.value))
    return block.kind == "text" and not is_symbol


class Design:
    """`outer` is the repeat that makes the glyphs, if there is one, and `body` is one of them."""

    def __init__(self, spec: s.Spec, inputs: Mapping[str, Input]) -> None:
        self.spec, self.inputs, self.chart = spec, inputs, chart_of(spec)
        self._tables = {
            name: read_columns(spec, inputs, name, data.steps)
            for name, data in tables_of(spec).items()
        }
        self._around = {id(block): around for block, around in descend(self.chart)}
        self.outer = self._outer()
        body = self.outer or self.chart
        while len(inner := blocks_in(body)) == 1 and self._only_moves(inner[0]):
            body = inner[0]
        self.body = body
        self.channels = list(self._channels(body))

    def count(self, loop: s.Block) -> int:
        if loop.kind == "repeat":
            return max(1, round(b.constant(loop.subject) or 1))
        outer = [block for block in self._around[id(loop)] if block.kind == "each"]
        keys = [block.subject.name for block in (*outer, loop) if isinstance(block.subject, s.Name)]
        columns = self._tables[self._table_of(loop)]
        rows = list(zip(*(columns[key].cells for key in keys if key in columns), strict=True))
        if loop.subject is not None:
            return len({row[-1] for row in rows}) or 1
        return max(1, len(next(iter(columns.values())).cells) // (len(set(rows)) or 1))

    @cached_property
    def names(self) -> dict[int, str]:
        """By a block's identity: its own name, or its role where an editor made the name up."""
        taken, names = Names((*catalog.BLOCKS, *catalog.MARKS)), {}
        for block, around in descend(self.body):
            name = re.sub(r"_\d+$", "", block.name or "")
            if not name or _MADE_UP.fullmatch(name) and name != "figure":
                loops = [loop for loop in (*around, block) if loop.kind in LOOPS]
                role = "petal" if loops and is_ring(loops[-1]) else "part"
                name = "stem" if not loops and own(block, "scale_y") else role
                name += "s" * (block.kind in LOOPS)
            names[id(block)] = taken.fresh(name, f"{name} shape") if block.name else name
        return names

    def is_data(self, node: s.Node) -> bool:
        """Whether it is random, or reads the design's rows or a list of them."""
        return calls(node, "random") or any(
            isinstance(part, s.Index) or self._column(part) for part in walk([node])
        )

    def settled(self, node: s.Item) -> Any:
        """With one of the design's values wherever there was data."""
        if isinstance(node, s.Property) and node.name in _KEYWORDS:
            return node

        def first(part: s.Node) -> s.Node | None:
            match part:
                case s.Call("random"):
                    return b.number(0.5)
                case s.Call("first", (s.Argument(value=value),)):
                    return first(value)
                case s.Index(s.ListOf((item, *_))):
                    return item
                case s.Name(name) if table := self._column(part):
                    return b.lift(next(iter(self._tables[table][name].present), 0))
            return None

        return rewrite(node, first)

    def values(self, expression: s.Expr, block: s.Block) -> list[Any]:
        """All that it comes to in a block's copies, with chance at its least and at its most."""
        loops = [loop for loop in (*self._around[id(block)], block) if loop.kind in LOOPS]
        count = min(self.count(loops[-1]), _MOST_COPIES) if loops else 1

        def open_out(part: s.Node) -> s.Node | None:
            match part:
                case s.Call("random" | "index" as name):
                    return s.Name(f"the {name}", True)
                case s.Call("copies"):
                    return b.number(count)
                case s.Call("first", (s.Argument(value=value),)):
                    return rewrite(value, open_out)
            return None

        read = {part.name for part in walk([expression]) if isinstance(part, s.Name)}
        near = [self._table_of(block), *self._tables] if self._tables else []
        table = next((name for name in near if read and read <= self._tables[name].keys()), None)
        steps = [
            b.call("expand", **{"the index": count if calls(expression, "index") else 1}),
            b.call("expand", **{"the random": 2}),
            b.call("derive", **{"the value": rewrite(expression, open_out)}),
        ]
        if table is not None:
            return read_columns(self.spec, self.inputs, table, steps)["the value"].present
        spec, inputs = _one_row()
        return read_columns(spec, inputs, "one", steps)["the value"].present

    def opened(self, holder: s.Block, setting: s.Property) -> "Design":
        """With a group that has this open channel round all that a repeat, or the body, draws."""
        kept = [item for item in holder.items if isinstance(item, s.Property | s.Data)]
        drawn = [item for item in holder.items if not isinstance(item, s.Property | s.Data)]
        name = "figure" if holder is self.body else "petal" if is_ring(holder) else "part"
        changed = replace(holder, items=(*kept, b.block("group", setting, *drawn, alias=name)))
        return Design(rewrite(self.spec, lambda n: changed if n is holder else None), self.inputs)

    def _column(self, node: s.Node) -> str | None:
        """The table that has it, if this names a column."""
        name = node.name if isinstance(node, s.Name) else None
        return next((table for table, columns in self._tables.items() if name in columns), None)

    def _table_of(self, block: s.Block) -> str:
        for holder in reversed((*self._around[id(block)], block)):
            if isinstance(table := getattr(own(holder, "from"), "value", None), s.Name):
                return table.name
        return next(iter(self._tables))

    def _only_moves(self, block: s.Block) -> bool:
        settings = [item for item in block.items if isinstance(item, s.Property)]
        return block.kind == "group" and all(item.name in ("x", "y") for item in settings)

    def _outer(self) -> s.Block | None:
        def weight(loop: s.Block) -> tuple[int, int]:
            settings = (n for n in walk(loop.items) if isinstance(n, s.Property))
            return sum(map(self.is_data, settings)), len(list(descend(loop)))

        loops = [block for block, _ in descend(self.chart) if block.kind in LOOPS]
        if (outer := max(loops, key=weight, default=None)) is None or is_ring(outer):
            return None
        # Rows of columns of glyphs are one repeat, as a grid takes their place.
        while len(inner := blocks_in(outer)) == 1 and inner[0].kind in LOOPS:
            holds_glyphs = any(block.kind in (*LOOPS, "text") for block, _ in descend(inner[0]))
            if is_ring(inner[0]) or not holds_glyphs:
                break
            outer = inner[0]
        return outer

    def _channels(self, body: s.Block) -> Iterator[Channel]:
        for block, around in descend(body):
            for item in () if is_lettering(block) else block.items:
                if not isinstance(item, s.Property) or item.name in (*_KEYWORDS, "layout"):
                    continue
                if block.kind in LOOPS and item.name in _PLACING:
                    continue
                if self.is_data(item.value) or calls(item.value, "index", "copies"):
                    values = self.values(item.value, block)
                    kind = str if item.name in COLOURS else int | float
                    if values and all(isinstance(value, kind) for value in values):
                        yield Channel(block, item.name, around, values)


def _one_row() -> tuple[s.Spec, Mapping[str, Input]]:
    spec = s.Spec((b.block("chart", b.inline_table("one", [{"one": 1}])),))
    return spec, load_inputs(spec, Report())
