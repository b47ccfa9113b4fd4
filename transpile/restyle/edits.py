"""Changes to a Spec, gathered node by node and made in one pass."""

from collections import defaultdict
from dataclasses import fields, replace
from typing import Any

from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.build import Value, setting
from transpile.spec.walk import walk


class Edits:
    """Nodes are told apart by identity. Changes also reach the parts of a replacement."""

    def __init__(self) -> None:
        self._changed: dict[int, s.Node | None] = {}
        self._added: dict[int, list[s.Item]] = defaultdict(list)

    def put(self, node: s.Node, new: s.Node) -> None:
        if not self.is_dropped(node):
            self._changed[id(node)] = new

    def drop(self, node: s.Node) -> None:
        self._changed[id(node)] = None

    def is_dropped(self, *nodes: s.Node) -> bool:
        return any(self._changed.get(id(node), node) is None for node in nodes)

    def add(self, holder: s.Item, item: s.Item) -> None:
        """To an encoding's options, or to a block: a mark last, anything else near the top."""
        if item not in self._added[id(holder)]:
            self._added[id(holder)].append(item)

    def set(self, block: s.Block, name: str, value: Value) -> None:
        if old := own(block, name):
            self.put(old, replace(old, value=setting(name, value).value))
        else:
            self.add(block, setting(name, value))

    def applied(self, spec: s.Spec) -> s.Spec:
        return replace(spec, items=self._visit(spec.items))

    def _visit(self, value: Any) -> Any:
        if isinstance(value, tuple):
            kept = (part for part in value if not (part and self.is_dropped(part)))
            return tuple(map(self._visit, kept))
        if not isinstance(value, s.Node):
            return value
        new: Any = self._changed.get(id(value)) or value
        if new is value:
            parts = {f.name: self._visit(getattr(new, f.name)) for f in fields(new) if f.compare}
            new = replace(new, **parts)
        else:
            new = self._visit(new)
        if not (added := self._added.get(id(value))):
            return new
        if isinstance(new, s.Property):
            return replace(new, options=(*new.options, *added))  # type: ignore[arg-type]
        items = list(new.items)
        for item in map(self._visit, added):
            earlier = (s.Property,) if isinstance(item, s.Property) else (s.Property, s.Data)
            places = [i + 1 for i, old in enumerate(items) if isinstance(old, earlier)]
            is_mark = isinstance(item, s.Block) and item.kind in catalog.MARKS
            items.insert(len(items) if is_mark else max(places, default=0), item)
        return replace(new, items=tuple(items))


def own(block: s.Node, name: str) -> s.Property | None:
    """A property that is written in the block itself."""
    items = reversed(getattr(block, "items", ()))
    return next((i for i in items if isinstance(i, s.Property) and i.name == name), None)


def chart_of(spec: s.Spec) -> s.Block:
    return next(item for item in spec.items if isinstance(item, s.Block) and item.kind == "chart")


def without_leftovers(spec: s.Spec) -> s.Spec:
    """Without the params, glyphs and themes that nothing uses, and empty blocks."""
    while True:
        nodes, edits = list(walk(spec.items)), Edits()
        themes = [n for n in nodes if isinstance(n, s.Block) and n.kind == "theme"]
        titles = {id(theme.subject) for theme in themes}
        names = {n.name for n in nodes if isinstance(n, s.Name) and id(n) not in titles}
        names |= {n.value for n in nodes if isinstance(n, s.String) and id(n) not in titles}
        glyphs = {n.glyph for n in nodes if isinstance(n, s.Use)}
        blocks = {n.name for n in nodes if isinstance(n, s.Block | s.Use)}
        for node in nodes:
            match node:
                case s.Param(name) | s.Block("theme", s.Name(name)) if name not in names:
                    edits.drop(node)
                case s.Glyph(name) if name not in glyphs:
                    edits.drop(node)
                case s.Block("scale" | "axis" | "legend", items=(), hidden=False):
                    edits.drop(node)
                case s.Block("frame" | "group" | "each" | "repeat" | "combine", items=items):
                    if not any(isinstance(item, s.Block | s.Use) for item in items):
                        edits.drop(node)
                case s.Constraint(_, one, _, other) if not {one.name, other.name} <= blocks:
                    edits.drop(node)
        if (smaller := edits.applied(spec)) == spec:
            return spec
        spec = smaller
