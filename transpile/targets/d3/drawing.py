"""The drawing tree as nested selections."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from transpile.ir.marks import Mark
from transpile.ir.nodes import Axis, Composite, Frame, Group, Node
from transpile.ir.walk import all_nodes, children_of
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.axes import AxisWriter
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.marks import draw_mark
from transpile.targets.d3.module import Module
from transpile.targets.d3.selections import (
    Place,
    joined,
    new_group,
    not_flattened,
    parts_of,
    scales,
    transform_attribute,
    with_attributes,
)
from transpile.targets.d3.shapes import is_stroked


def scaled_frames(nodes: Iterable[Node], scaled: bool = False) -> Iterator[str]:
    """The frames in which d3-axis would draw lines of the wrong width."""
    for node in nodes:
        inside = scaled or (isinstance(node, Group) and scales(node.transform))
        if inside and isinstance(node, Frame):
            yield node.name
        yield from scaled_frames(children_of(node), inside)


def draw(module: Module, nodes: Iterable[Node], place: Place, frame: Group | None = None) -> None:
    for node in nodes:
        if isinstance(node, Mark):
            draw_mark(module, node, place)
        elif isinstance(node, Axis):
            assert isinstance(frame, Frame)
            AxisWriter(module, node, frame, place).write()
        elif isinstance(node, Composite):
            _composite(module, node, place)
        elif isinstance(node, Group) and node.children:
            draw(module, node.children, _enter(module, node, place), node)


def _enter(module: Module, group: Group, place: Place) -> Place:
    translate = Translator(module, group.table or place.table)
    box = (group.clip.x, group.clip.y, group.clip.x2, group.clip.y2) if group.clip else ()
    has_axes = any(isinstance(child, Axis) for child in group.children)
    size = (group.width, group.height) if isinstance(group, Frame) and has_axes else ()
    tests = translate.presence((*parts_of(group.transform), *box, *size))
    if any(isinstance(node, Mark) and is_stroked(node) for node in all_nodes(group.children)):
        tests += not_flattened(translate, group.transform)
    test = place.untested(group.table, tests)
    transform = transform_attribute(translate, group.transform)
    keys = group.keys if group.table else group.keys or place.keys
    if group.table:
        elements = joined(place.selection, "g", place.rows(module, group.table, test))
        elements = with_attributes(elements, transform)
    elif transform or box or test or has_axes:
        elements = new_group(place.where(test), group.transform, translate)
    else:
        return replace(place, keys=keys)
    if box:
        corners = js.callback(js.lift([translate.pixels(side) for side in box]))
        elements = elements.call("call", module.helper("clipTo"), corners)
    selection = module.declare(elements, group.name, f"{group.name}_group")
    passed = frozenset(tests) if group.table else place.passed.union(tests)
    return Place(selection, translate.table, keys, place.scaled or scales(group.transform), passed)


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
