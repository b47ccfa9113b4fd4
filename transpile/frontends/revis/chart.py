"""The whole document as a Spec: first what each container needs, then the blocks."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from transpile.frontends.revis.channels import channels_of
from transpile.frontends.revis.design import Design, Node
from transpile.frontends.revis.guides import (
    Guides,
    beside_axes,
    clear_axes,
    has_usual_axes,
    lettering,
    room_before_legends,
    widest_placements,
)
from transpile.frontends.revis.leaves import Copies, Leaf, LeafReader, spans
from transpile.frontends.revis.links import Linker, Pool, Port
from transpile.frontends.revis.placing import with_length
from transpile.frontends.revis.regions import CANVAS, CARTESIAN, POLAR, Box, Region, region_of
from transpile.frontends.revis.sharing import made_up, share_scales
from transpile.frontends.revis.tables import Table
from transpile.frontends.revis.templates import Template, read_template
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.catalog import GUIDED_CHANNELS
from transpile.spec.walk import walk

_MARGIN = 16
_GUIDE_MARGINS = (24, 72, 28, 88)
_LEGEND_MARGIN = 120
_GUIDE_TEXT, _INSTANCE_GUIDE_TEXT = 16, 12
_LEAST_SIDE = 20


@dataclass(eq=False)
class Plan:
    """What a container draws. `alias` is the name by which links find it."""

    node: Node
    template: Template | None = None
    leaf: Leaf | None = None
    children: list["Plan"] = field(default_factory=list)
    alias: str | None = None

    def walk(self) -> Iterator["Plan"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def boxes(self, *, inner: bool = False) -> list[Box]:
        """What it covers of the space that it lies in, or with `inner`, of its own instances."""
        if self.template and not inner:
            return [self.template.region.covered(spans(self.template.placements))]
        own = [self.leaf.region.covered(spans(self.leaf.placements))] if self.leaf else []
        return [*own, *(box for child in self.children for box in child.boxes())]


def chart_spec(design: Design) -> s.Spec:
    return _Builder(design).spec()


def plot_box(design: Design) -> Box:
    """The part of the canvas that the chart's plot rectangle shows."""
    builder = _Builder(design)
    builder.spec()
    return builder.space


class _Builder:
    space: Box

    def __init__(self, design: Design) -> None:
        self.design, self.linker = design, Linker(design)
        self.wanted = self.linker.wanted()
        self.reader = LeafReader(design, {pool.id for pool in self.wanted if pool.of_marks})

    def spec(self) -> s.Spec:
        design, report = self.design, self.design.places.report
        root = self._plan(design.root, CANVAS, Copies())
        report.raise_errors()
        if root is None:
            raise design.places.refusal(
                ("data_specification",), "this document has no marks to draw"
            )
        share_scales(self.reader.leaves)
        for leaf in self.reader.leaves:
            leaf.placements = {axis: with_length(p) for axis, p in leaf.placements.items()}
            if design.source.guides and not any(_shares_rows(leaf, o) for o in self.reader.leaves):
                clear_axes(leaf)
        for plan in root.walk():
            self._offer(plan)
        links, link_tables = self._links()
        space = _roomy(Box.around(root.boxes()))
        content = self._content(root, space, Guides(design, root.boxes()), is_root=True)
        if design.source.guides and _legends([*links, *content]):
            room = room_before_legends(content, max(leaf.reach for leaf in self.reader.leaves))
            space = space._replace(x=(space.x[0], space.x[1] + room))
            content = self._content(root, space, Guides(design, root.boxes()), is_root=True)
        tables = [*self._tables(root), *link_tables]
        report.raise_errors()
        self.space = space
        head = self._head(space, [*links, *content])
        settings = [item for item in content if isinstance(item, s.Property)]
        drawn = [item for item in content if not isinstance(item, s.Property)]
        chart = b.block("chart", *head[:3], *settings, *head[3:], *links, *drawn, *tables)
        chart = b.described(b.located(chart, design.places.span(())), design.document.description)
        return s.Spec((chart,))

    def _plan(self, node: Node, parent: Region, copies: Copies) -> Plan | None:
        if node.leaf and node.is_node_link:
            return None
        plan, region = Plan(node), region_of(node, parent, self.design)
        with self.design.places.report.recover():
            if node.template:
                linked = Pool(node.id, False) in self.wanted
                plan.template = read_template(node, region, copies, self.design, linked=linked)
                if plan.template is None:
                    return None
                region, copies = plan.template.inside, plan.template.copies
            plan.leaf = self.reader.read(node, region, copies) if node.leaf else None
            planned = (self._plan(child, region, copies) for child in node.children)
            plan.children = [child for child in planned if child]
        return plan if plan.leaf or plan.children else None

    def _offer(self, plan: Plan) -> None:
        """Tells the linker of the marks and the containers that links ask for."""
        node, ports, box = plan.node, self.linker.ports, Box.around(plan.boxes())
        if plan.leaf and plan.leaf.alias:
            table = plan.leaf.table
            keys, count = _item_keys(table), sum(table.structure.counts)
            ids = {
                f"id_{node.runtime_id(slot.instance.numbers)}__{row % count}": keys[row]
                for row, slot in enumerate(table.slots)
            }
            ports[Pool(node.id, True)] = Port(
                plan.leaf.alias, keys, ids, box, plan.leaf.form.kind == "rect"
            )
        if plan.template and plan.template.alias:
            keys = _item_keys(plan.template.table)
            ids = {
                f"container_{member.runtime_id(instance.numbers)}": key
                for instance, key in zip(plan.template.copies.instances, keys, strict=True)
                for member in node.walk()
            }
            ports[Pool(node.id, False)] = Port(
                plan.template.alias, keys, ids, box, not plan.template.region.polar
            )
        elif Pool(node.id, False) in self.wanted:
            plan.alias = name = self.design.fresh_name("part")
            ports[Pool(node.id, False)] = Port(
                name, [name], {f"container_{node.id}": name}, box, True
            )

    def _links(self) -> tuple[list[s.Item], list[s.Data]]:
        blocks: list[s.Item] = []
        tables = []
        for node in self.linker.links:
            with self.design.places.report.recover():
                made, table = self.linker.draw(node)
                if table is not None:
                    blocks += [b.described(made[0], node.container.description), *made[1:]]
                    tables.append(table.data(with_items=table.item in table.read))
        return blocks, tables

    def _tables(self, root: Plan) -> list[s.Data]:
        read = dict.fromkeys(leaf.table for leaf in self.reader.leaves if leaf.table.read)
        tables = [
            replace(t.data(with_items=t.needs_items), made_up=made_up(t, self.reader.leaves))
            for t in read
        ]
        templates = {plan.node: plan.template for plan in root.walk()}
        for plan in root.walk():
            if plan.template:
                inside = (part.leaf.table for part in plan.walk() if part.leaf)
                feeder = next((t for t in inside if t.read and t.instance_keys), None)
                outer = templates[plan.node.templates[-1]] if plan.node.templates else None
                tables.append(plan.template.data(feeder, outer))
        return tables

    def _content(
        self, plan: Plan, space: Box, guides: Guides, *, is_root: bool = False
    ) -> list[s.Item]:
        """What a container puts into the block around it. The root's frame may be the chart."""
        frame: list[s.Item] = []
        if plan.template:
            frame, items = self._copies(plan, plan.template, space, guides)
        elif plan.leaf:
            frame, items = self._leaf(plan.leaf, space, guides)
        else:
            items = [
                item for child in plan.children for item in self._content(child, space, guides)
            ]
        if is_root and not _moves(frame) and not plan.alias:
            return [*frame, *items]
        if frame or (plan.template or plan.leaf) and _has_scales(items):
            items = [b.block("frame", *frame, *items)]
        elif plan.children and not (plan.template or is_root or plan.alias):
            items = [b.block("group", *items)]
        if plan.alias:
            items = [b.block("group", b.setting("key", plan.alias), *items, alias=plan.alias)]
        first = b.located(items[0], self.design.places.span(plan.node.path))
        return [
            first if is_root else b.described(first, plan.node.container.description),
            *items[1:],
        ]

    def _leaf(self, leaf: Leaf, space: Box, guides: Guides) -> tuple[list[s.Item], list[s.Item]]:
        kind, table = leaf.form.kind, leaf.table
        own = leaf.region.covered(spans(leaf.placements))
        widest = widest_placements(leaf, self.reader.leaves)
        axes = guides.axes(leaf.node, leaf.region, widest, own, usual=has_usual_axes(leaf))
        inner = beside_axes(leaf, space, own) if axes else space
        channels = channels_of(leaf.placements, leaf.region, inner, kind)
        channels.frame += [p for axis in CARTESIAN for p in space.frame(axis, inner.ends(axis))]
        if kind == "rule" and not any(
            getattr(part, "name", "").endswith("2") for part in channels.mark
        ):
            first = channels.mark[0]
            assert isinstance(first, s.Property)
            channels.mark.append(replace(first, name=f"{first.name}2", options=()))
        source = b.settings(from_=b.name(table.name)) if table.read else ()
        mark = b.block(kind, *source, *channels.mark, *leaf.properties, alias=leaf.alias)
        mark = replace(mark, label=leaf.node.id)
        return [*channels.frame, *axes], [
            b.located(mark, self.design.places.span(leaf.node.leaf_path))
        ]

    def _copies(
        self, plan: Plan, template: Template, space: Box, guides: Guides
    ) -> tuple[list[s.Item], list[s.Item]]:
        inner = space if template.region.polar else template.inside.box
        asked = self.design.source.guides
        within = guides.inside(plan.boxes()[0], plan.boxes(inner=True), enabled=template.roomy)
        content = self._content(
            replace(plan, template=None, alias=None), inner, within, is_root=True
        )
        if template.region.polar and any(isinstance(item, s.Property) for item in content):
            content = [b.block("frame", *content)]
        axes: list[s.Item] = []
        if asked and template.roomy:
            title = b.setting("title", template.copies.key)
            content = [title, *lettering(_INSTANCE_GUIDE_TEXT, "axis"), *content]
        elif not template.region.polar:
            axes = guides.axes(plan.node, template.region, template.placements, plan.boxes()[0])
            content = [*(b.hidden("axis", axis) for axis in CARTESIAN if axes), *content]
        frame, each = template.blocks(space, content)
        return [*frame, *axes], [each if plan.leaf else replace(each, label=plan.node.id)]

    def _head(self, space: Box, drawn: Sequence[s.Item]) -> list[s.Item]:
        """Margins are set, and the size is the design's, so that neither depends on the rows."""
        leaves, guided = self.reader.leaves, self.design.source.guides
        reach = math.ceil(max(leaf.reach for leaf in leaves))
        encoded, legends = _encoded(drawn), _legends(drawn)
        margins = [_MARGIN + reach + (extra if guided else 0) for extra in _GUIDE_MARGINS]
        margins[1] += _LEGEND_MARGIN if guided and legends else 0
        width, height = (round(space.length(axis)) for axis in CARTESIAN)
        size = [width + margins[1] + margins[3], height + margins[0] + margins[2]]
        words = " ".join((self.design.document.description or "A chart").split())
        alt = re.split(r"[.;] ", words)[0].removesuffix(".")
        items: list[s.Item] = [
            *b.settings(size=size, margin=margins if guided else margins[0], alt=alt)
        ]
        shown = [
            item.subject for item in drawn if isinstance(item, s.Block) and item.kind == "axis"
        ]
        bare = [axis for axis in (*CARTESIAN, *POLAR) if b.name(axis) not in shown]
        items += [b.hidden("axis", axis) for axis in bare if axis in encoded]
        items += lettering(_GUIDE_TEXT, "axis", *(["legend"] if legends else [])) if guided else []
        untitled = b.setting("title", None)
        return items + [
            (
                b.block("legend", untitled, subject=b.name(name))
                if guided
                else b.hidden("legend", name)
            )
            for name in legends
        ]


def _shares_rows(leaf: Leaf, other: Leaf) -> bool:
    return other is not leaf and other.table is leaf.table


def _item_keys(table: Table) -> list[str]:
    return [str(table.keys_of(row)[table.item]) for row in range(len(table.slots))]


def _moves(frame: Sequence[s.Item]) -> bool:
    return any(getattr(item, "name", "") in ("x", "y", "width", "height") for item in frame)


def _encoded(items: Sequence[s.Item]) -> set[str]:
    return {p.name for p in walk(tuple(items)) if isinstance(p, s.Property) and p.encoded}


def _legends(items: Sequence[s.Item]) -> list[str]:
    encoded = _encoded(items)
    return [channel for channel in GUIDED_CHANNELS["legend"] if channel in encoded]


def _has_scales(items: Sequence[s.Item]) -> bool:
    return not _encoded(items).isdisjoint(CARTESIAN)


def _roomy(box: Box) -> Box:
    spare = [max(0, _LEAST_SIDE - box.length(axis)) / 2 for axis in CARTESIAN]
    return Box(*((low - more, high + more) for (low, high), more in zip(box, spare, strict=True)))
