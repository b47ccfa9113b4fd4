"""The widths at which a chart in a page is drawn."""

from transpile.ir.build import number_of
from transpile.ir.nodes import Chart, Frame, Node
from transpile.ir.tables import Param
from transpile.ir.walk import all_nodes, references

_NARROWEST = 320


def own_size(chart: Chart) -> tuple[Param, Param]:
    params = {d.option: d for d in chart.definitions if isinstance(d, Param)}
    return params["width"], params["height"]


def pixels(side: Param) -> int:
    return round(number_of(side.default) or 0)


def least_width(chart: Chart) -> int | None:
    """Below it, a chart shrinks as a picture. None for one that has a width of its own."""
    width = own_size(chart)[0]
    following = {width.name}
    for definition in chart.definitions:
        if not following.isdisjoint(references(definition)):
            following.add(definition.name)
    nodes = list(all_nodes(tuple(node for node in chart.children if node.role == "data")))
    # A fitted drawing would be stretched, and one in pixels would be cut or leave a gap.
    factors = tuple(node.transform.scale_x for node in nodes if hasattr(node, "transform"))
    parts = (p for node in nodes if not isinstance(node, Frame) for p in node.inner_models())
    own = tuple(part for part in parts if not isinstance(part, Node))
    if following.isdisjoint(references(own)) or not following.isdisjoint(references(factors)):
        return None
    # The gap between frames that stand side by side holds labels, which do not shrink with it.
    frames = [node for node in nodes if isinstance(node, Frame) and node.x_scale]
    if frames[1:] and not following.isdisjoint(
        references(tuple(f.transform.x for f in frames[1:]))
    ):
        return pixels(width)
    return min(pixels(width), max(_NARROWEST, pixels(width) // 2))
