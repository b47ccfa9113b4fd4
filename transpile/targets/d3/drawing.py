"""The drawing tree as nested selections."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from transpile.ir.marks import Mark, Series
from transpile.ir.names import plural
from transpile.ir.nodes import Axis, Composite, Frame, Group, Legend, Node
from transpile.ir.walk import all_nodes, children_of
from transpile.targets.d3 import interaction
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.axes import AxisWriter
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.marks import draw_mark
from transpile.targets.d3.module import Module
from transpile.targets.d3.places import (
    Place,
    classes,
    joined,
    new_group,
    not_flattened,
    parts_of,
    scales,
    transform_attribute,
    with_attributes,
)
from transpile.targets.d3.shapes import is_stroked

_PARAGRAPHS = {"axis": "axes", "grid": "axes", "legend": "legend", "title": "titles"}


def scaled_frames(nodes: Iterable[Node], scaled: bool = False) -> Iterator[str]:
    """The frames in which d3-axis would draw lines of the wrong width."""
    for node in nodes:
        inside = scaled or (isinstance(node, Group) and scales(node.transform))
        if inside and isinstance(node, Frame):
            yield node.name
        yield from scaled_frames(children_of(node), inside)


def draw(module: Module, nodes: Iterable[Node], place: Place, frame: Group | None = None) -> None:
    for node in nodes:
        if not isinstance(frame, Group) or frame.role == "data":
            _begin_paragraph(module, node)
        if isinstance(node, Mark):
            draw_mark(module, node, place)
        elif isinstance(node, Axis):
            assert isinstance(frame, Frame)
            AxisWriter(module, node, frame, place).write()
        elif isinstance(node, Composite):
            _composite(module, node, place)
        elif isinstance(node, Group) and node.children:
            _group(module, node, _enter(module, node, place))


def _begin_paragraph(module: Module, node: Node) -> None:
    """A group belongs to the paragraph of the first thing in it."""
    while node.role == "data" and (children := children_of(node)):
        node = children[0]
    if node.role in _PARAGRAPHS:
        module.begin(_PARAGRAPHS[node.role])
    else:
        selector = "".join(f".{name}" for name in classes(node.tags).split())
        module.begin("mark", _title(node).replace("_", " ").capitalize(), selector)


def _title(node: Node) -> str:
    if node.tags[1:]:
        return node.tags[1]
    return plural(
        node.tags[0] if isinstance(node, Series) and node.tags else re.sub(r"_\d+$", "", node.name)
    )


def _group(module: Module, group: Group, place: Place) -> None:
    if not (isinstance(group, Frame) and interaction.has_gestures(module, group)):
        draw(module, group.children, place, group)
    else:
        for is_data, run in groupby(group.children, lambda child: child.role == "data"):
            nodes = list(run)
            _begin_paragraph(module, nodes[0])
            inside = interaction.kept_in_frame(module, group, place) if is_data else place
            draw(module, nodes, inside, group)
        interaction.add_gestures(module, group, place)
    if isinstance(group, Legend):
        interaction.pick_entries(module, group, place)


def _enter(module: Module, group: Group, place: Place) -> Place:
    translate = Translator(module, group.table or place.table)
    box = (group.clip.x, group.clip.y, group.clip.x2, group.clip.y2) if group.clip else ()
    has_axes = any(isinstance(child, Axis) for child in group.children)
    size = (group.width, group.height) if isinstance(group, Frame) else None
    tests = translate.presence((*parts_of(group.transform), *box, *(has_axes and size or ())))
    if any(isinstance(node, Mark) and is_stroked(node) for node in all_nodes(group.children)):
        tests += not_flattened(translate, group.transform)
    test = place.untested(group.table, tests)
    transform = transform_attribute(translate, group.transform)
    keys = group.keys if group.table else group.keys or place.keys
    tags = ("legend",) if group.role == "legend" else group.tags
    size = size or (None if transform else place.size)
    if group.table:
        elements = joined(place.selection, "g", place.rows(module, group.table, test))
        named = {"class": js.lift(classes(tags))} if tags else {}
        elements = with_attributes(elements, named | transform)
    elif transform or box or test or tags:
        elements = new_group(place.where(test), tags, group.transform, translate)
    else:
        return replace(place, keys=keys)
    if box:
        corners = js.callback(js.lift([translate.pixels(side) for side in box]))
        elements = elements.call("call", module.helper("clipTo"), corners)
    selection = module.declare(elements, group.name, f"{group.name}_group")
    passed = frozenset(tests) if group.table else place.passed.union(tests)
    scaled = place.scaled or scales(group.transform)
    return Place(selection, translate.table, keys, scaled, passed, size)


def _composite(module: Module, node: Composite, place: Place) -> None:
    isolated = place.selection.call("append", "g").call("style", "isolation", "isolate")
    layers = module.declare(isolated, node.name, f"{node.name}_layers")
    for side, children in (("backdrop", node.backdrop), ("source", node.source)):
        layer = layers.call("append", "g")
        if side == "source" and node.operator == "over" and node.blend != "normal":
            layer = layer.call("style", "mix-blend-mode", node.blend)
        draw(module, children, replace(place, selection=module.declare(layer, side)))
    if node.operator != "over":
        blend = [node.blend] if node.blend != "normal" and node.operator in ("in", "atop") else []
        operator = module.helper(("blend" if blend else "combine") + node.operator.capitalize())
        module.body.append(layers.call("each", operator(*blend) if blend else operator))
