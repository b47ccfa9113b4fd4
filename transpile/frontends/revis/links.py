"""Node links: a table of `source` and `target`, and a `link` for each pair of containers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import NamedTuple

from transpile.core.diagnostics import suggest
from transpile.frontends.documents import JsonPath
from transpile.frontends.revis import mock, snapshot
from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, Node, unexpanded
from transpile.frontends.revis.kinds import mark_type
from transpile.frontends.revis.regions import Box, between
from transpile.frontends.revis.styles import Styler
from transpile.frontends.revis.tables import Cell, Instance, Structure, Table
from transpile.spec import build as b
from transpile.spec import tree as s

ENDS = ("source", "target")
_DEFAULT_COUNT = 5
_ID = re.compile(r"container_(?P<container>.*)|id_(?P<mark>.*)__\d+", re.DOTALL)


class Pool(NamedTuple):
    """The marks of a leaf, or the instances of a container."""

    id: str
    of_marks: bool


@dataclass(frozen=True)
class Port:
    """What links can reach: its name in the spec, its keys, and their ids in the document."""

    name: str
    keys: Sequence[str]
    ids: Mapping[str, str]
    box: Box
    has_sides: bool


class End(NamedTuple):
    pool: Pool
    key: str


class Linker:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.nodes = {node.id: node for node in design.root.walk()}
        self.ports: dict[Pool, Port] = {}
        self.links = [node for node in self.nodes.values() if node.leaf and node.is_node_link]

    def wanted(self) -> set[Pool]:
        pools = set()
        for node in self.links:
            pools |= {pool for end in ENDS for pool in self._declared(node, end)}
            pools |= {
                pool for pair in self._given(node) for i in pair if (pool := self._pool_of(i))
            }
        return pools

    def _pool(self, node: Node, of_marks: bool) -> Pool:
        """All that a template holds takes the box of its instance."""
        return Pool(node.levels[-1].id if node.levels and not of_marks else node.id, of_marks)

    def _declared(self, node: Node, end: str) -> dict[Pool, str | None]:
        """The pools of one end, each with its side."""
        given = getattr(node.layout, end) or []
        found: dict[Pool, str | None] = {}
        for place, entry in enumerate(given if isinstance(given, list) else [given]):
            entry = m.LinkEnd(container_id=entry) if isinstance(entry, str) else entry
            if (other := self.nodes.get(entry.container_id)) is None:
                message = f"unknown container `{entry.container_id}`"
                path = (*node.leaf_path, "layout_specification", end, place)
                raise self.design.places.refusal(
                    path, message + suggest(entry.container_id, self.nodes)
                )
            of_marks = entry.linked_object == "mark" if entry.linked_object else not other.template
            holders = (
                [n for n in other.walk() if n.leaf and not n.is_node_link] if of_marks else [other]
            )
            found |= {self._pool(holder, of_marks): entry.side for holder in holders}
        return found

    def _given(self, node: Node) -> list[list[str]]:
        return node.layout.link_values or self._stored(node)

    def _stored(self, node: Node) -> list[list[str]]:
        pairs = [
            [mark.get(end) for end in ENDS] for mark in snapshot.stored_marks(node, self.design, ())
        ]
        known = [
            [str(i) for i in pair] for pair in pairs if all(self._pool_of(str(i)) for i in pair)
        ]
        return known if len(known) == len(pairs) else []

    def _pool_of(self, endpoint: str) -> Pool | None:
        if not (match := _ID.fullmatch(endpoint)):
            return None
        name = match["container"] or match["mark"] or ""
        node = self.nodes.get(name) or self.nodes.get(unexpanded(name))
        return self._pool(node, match["mark"] is not None) if node else None

    def _path(self, node: Node) -> JsonPath:
        return *node.leaf_path, "layout_specification"

    def _end(self, endpoint: str) -> End | None:
        pool = self._pool_of(endpoint)
        key = self.ports[pool].ids.get(endpoint) if pool in self.ports else None
        return End(pool, key) if pool and key else None

    def _listed(self, node: Node) -> Iterator[tuple[End, End]]:
        for place, pair in enumerate(self._given(node)):
            source, target = ends = [self._end(endpoint) for endpoint in pair]
            if source and target:
                yield source, target
            elif node.layout.link_values:
                wrong = ends.index(None)
                known = [name for port in self.ports.values() for name in port.ids]
                message = (
                    f"unknown end `{pair[wrong]}`{suggest(pair[wrong], known[:2000], listed=0)}"
                )
                self.design.places.error((*self._path(node), "link_values", place, wrong), message)

    def _members(self, node: Node, end: str) -> list[End]:
        pools = self._declared(node, end) or self._declared(node, ENDS[end == "source"])
        members = [End(p, key) for p in pools if p in self.ports for key in self.ports[p].keys]
        if not members:
            message = f"`{end}` must name a container that draws something"
            raise self.design.places.refusal((*self._path(node), end), message)
        return members

    def _drawn(self, node: Node) -> list[tuple[End, End]]:
        marks, dice = node.marks, self.design.dice(*node.leaf_path, "pairs")
        sources, targets = (self._members(node, end) for end in ENDS)
        if marks.is_bipartite and sources == targets and len(sources) > 1:
            sources, targets = sources[: len(sources) // 2], sources[len(sources) // 2 :]
        count = _DEFAULT_COUNT if marks.link_number is None else marks.link_number
        if marks.is_fully_connected:
            if len(sources) * len(targets) > m.MAX_MARKS:
                message = f"joining every pair makes more links than the limit of {m.MAX_MARKS:,}"
                raise self.design.places.refusal(node.leaf_path, message, "limit")
            every = combinations(sources, 2) if sources == targets else product(sources, targets)
            return [(source, target) for source, target in every if source != target]
        if marks.node_use_once:
            deck = mock.shuffled(dice, sources)
            others = deck[1::2] if sources == targets else mock.shuffled(dice, targets)
            return list(zip(deck[::2] if sources == targets else deck, others, strict=False))[
                :count
            ]
        pairs = []
        for source in mock.dealt(dice, sources, count):
            place = int(dice.random() * len(targets))
            pairs.append((source, targets[place - (targets[place] == source)]))
        return pairs

    def draw(self, node: Node) -> tuple[list[s.Block], Table | None]:
        design, given = self.design, self._given(node)
        redraws = not node.layout.link_values and design.source.seed is not None
        pairs = list(self._listed(node)) if given else []
        if not given or (redraws and node.layout.source):
            pairs = self._drawn(node)
        if not pairs:
            return [], None
        span = design.places.span(node.leaf_path)
        table = Table(design.fresh_name("links"), Structure((len(pairs),)), [Instance()], span)
        keys = [
            table.add([end.key for end in ends], name)
            for name, ends in zip(ENDS, zip(*pairs, strict=True), strict=True)
        ]
        styler = Styler(node, design, table)
        defaults: dict[str, Cell] = {"stroke": "black", "stroke_width": 1}
        if mark_type(node, design) in ("band", "area"):
            defaults |= {"stroke_width": 15, "opacity": 0.1}
        looks = styler.properties("link", defaults)
        if str(styler.constant("line_type")).lower() in ("curve", "curved"):
            looks.insert(0, b.setting("shape", b.name("curve")))
        blocks: list[s.Block] = []
        for pools in self._combinations(node, pairs):
            ports = [self.ports[pool] for pool in pools]
            ends = [
                b.setting(end, s.Index(b.name(port.name), key))
                for end, port, key in zip(ENDS, ports, keys, strict=True)
            ]
            own = (b.setting("from", b.name(table.name)), *ends, *self._sides(node, pools), *looks)
            blocks.append(b.located(b.block("link", *own), span))
        blocks = [replace(blocks[0], label=node.id), *blocks[1:]]
        return blocks, table

    def _combinations(
        self, node: Node, pairs: Sequence[tuple[End, End]]
    ) -> list[tuple[Pool, Pool]]:
        """All that the document allows: other rows may use those that the mock ones do not."""
        sides = [[pool for pool in self._declared(node, end) if pool in self.ports] for end in ENDS]
        used = [(source.pool, target.pool) for source, target in pairs]
        return list(dict.fromkeys([*product(sides[0], sides[1]), *used]))

    def _sides(self, node: Node, pools: tuple[Pool, Pool]) -> list[s.Property]:
        """Boxes are joined by the sides that face each other, and all else at the centre."""
        first, second = (self.ports[pool].box for pool in pools)
        facing = ("left", "right") if between(first.x, 50) > second.x[1] else ("right", "left")
        in_line = first.x[0] < second.x[1] and second.x[0] < first.x[1]
        if in_line and (first.y[0] >= second.y[1] or first.y[1] <= second.y[0]):
            facing = ("bottom", "top") if first.y[0] >= second.y[1] else ("top", "bottom")
        found = []
        for end, pool, usual in zip(ENDS, pools, facing, strict=True):
            side = self._declared(node, end).get(pool) or (self.ports[pool].has_sides and usual)
            found += [b.setting(f"{end}_side", b.name(side))] if side else []
        return found
