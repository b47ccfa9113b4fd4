"""Lets the picture grow or shrink with the number of categories, and its margins with labels."""

import math
from collections.abc import Mapping

from transpile.core.text import text_width
from transpile.ir.build import number_of
from transpile.ir.nodes import Axis, Frame
from transpile.ir.tables import Input
from transpile.ir.view import DEFAULT_SIZE, Facet
from transpile.ir.walk import all_nodes
from transpile.restyle.design import Design, ScaleUse
from transpile.restyle.edits import Edits, chart_of, own
from transpile.spec import build
from transpile.spec import tree as s

_LONGEST_SIDE = 2400
_SLANT, _LEAST_SLANT = 45.0, 18.0
_LABEL_SHARE, _TICKS_AND_TITLE = 0.4, 40
_AROUND_CELLS = 80
_SIDES = {"x": 0, "y": 1}


def resized(spec: s.Spec, inputs: Mapping[str, Input], template: Design, shown: Design) -> s.Spec:
    """`shown` is the template with the rows that its filters leave."""
    if size_of(spec) is None:
        return spec
    if own(chart_of(spec), "fit"):
        return _with_room(Design(spec, inputs), template, shown, fitted=True)
    given = own(chart_of(spec), "margin")
    free = Edits()
    if given:
        free.drop(given)
    design = Design(free.applied(spec), inputs)
    if (roomier := _with_room(design, template, shown)) != design.spec:
        design = Design(roomier, inputs)
    return _with_margins(design, template, given) if given else design.spec


def size_of(spec: s.Spec) -> tuple[str, list[float]] | None:
    """The property that gives it, and its two numbers if they are plain ones."""
    item = own(chart_of(spec), "size") or own(chart_of(spec), "plot_size")
    if item is None:
        return "size", list(DEFAULT_SIZE)
    sides = list(map(build.constant, item.value.items)) if isinstance(item.value, s.ListOf) else []
    return (item.name, [side or 0 for side in sides]) if sides and all(sides) else None


def _margins(design: Design) -> list[float] | None:
    """Top, right, bottom and left."""
    frame = next((node for node in design.chart.children if isinstance(node, Frame)), None)
    if frame is None or (size := size_of(design.spec)) is None or size[0] != "size":
        return None
    parts = frame.transform.x, frame.transform.y, frame.width, frame.height
    x, y, width, height = map(design.evaluator.value, parts)
    return [y, size[1][0] - x - width, size[1][1] - y - height, x]


def _with_margins(design: Design, template: Design, given: s.Property) -> s.Spec:
    """The template's margins, except where the new guides need more, or a legend has gone."""
    edits, chart = Edits(), chart_of(design.spec)
    old, needed = _margins(template), _margins(design)
    if old is None or needed is None:
        edits.add(chart, given)
        return edits.applied(design.spec)
    sides = [round(max(pair)) for pair in zip(old, needed, strict=True)]
    if _legends(template) > _legends(design) == 0:
        sides[1] = round(max(needed[1], min(old[1], 30)))
        for style in (i for i in chart.items if getattr(i, "subject", None) == s.Name("title")):
            if (nudge := own(style, "dx")) and not own(style, "align"):
                edits.drop(nudge)
    edits.set(chart, "margin", sides)
    size = size_of(design.spec)
    more = sides[1] + sides[3] - old[1] - old[3], sides[0] + sides[2] - old[0] - old[2]
    if size and max(more) > 12:
        edits.set(
            chart,
            "size",
            [side + round(max(by, 0)) for side, by in zip(size[1], more, strict=True)],
        )
    return edits.applied(design.spec)


def _legends(design: Design) -> int:
    return sum(getattr(node, "role", "") == "legend" for node in all_nodes(design.chart.children))


def _bands(design: Design, channel: str) -> ScaleUse | None:
    outer = (g for g in design.scales if g.definition.name in design.view.root.scales)
    bands = (g for g in outer if g.channel == channel and g.discrete)
    return next((g for g in bands if g.scale and not g.scale.keys), None)


def _with_room(design: Design, template: Design, shown: Design, *, fitted: bool = False) -> s.Spec:
    """Content that is `fitted` to the size needs room only for more copies."""
    edits, chart, size = Edits(), chart_of(design.spec), size_of(design.spec)
    assert size is not None
    sides = list(size[1])
    for channel, side in _SIDES.items():
        if not fitted and (bands := _bands(design, channel)) is not None:
            sides[side] += _growth(bands, design, template, edits)
            if channel == "x" and size[0] == "size":
                sides[1] = max(sides[1], _height_for_labels(bands, design, size[1][1]))
    old, new = _copies(shown), _copies(design)
    if old and new and not (fitted and new[1] <= old[1]):
        ratio = new[1] / max(old[1], 1)
        sides[new[0]] += (sides[new[0]] - _AROUND_CELLS) * (
            max(min(1, 1.5 * ratio), ratio, 0.5) - 1
        )
    if sides != size[1]:
        edits.set(chart, size[0], [min(round(side), _LONGEST_SIDE) for side in sides])
    return edits.applied(design.spec)


def _copies(design: Design) -> tuple[int, int] | None:
    """The side along which the outermost facet lays out its cells, and how many lie along it."""
    for slot in design.slots:
        for use in (channel.use for channel in slot.channels):
            facet, count = use.block, len(slot.column.values)
            outermost = use.channel == "each" and facet in design.view.root.children
            if not (outermost and isinstance(facet, Facet) and (cells := facet.arrangement)):
                continue
            if cells.kind != "grid":
                return int(cells.kind == "column"), count
            given = (number_of(value) for name, value in cells.options if name == "columns")
            return 1, math.ceil(count / (next(given, None) or math.ceil(math.sqrt(count))))
    return None


def _label_size(bands: ScaleUse, design: Design) -> float:
    """Zero if they have no axis."""
    axes = (node for node in all_nodes(design.chart.children) if isinstance(node, Axis))
    own = (axis for axis in axes if bands.scale and axis.scale == bands.scale.name)
    return next((axis.label_style.size for axis in own), 0)


def _is_named(bands: ScaleUse, design: Design) -> bool:
    columns = bands.uses[0].columns
    return bool(columns) and design.columns[columns[0]].type == "text"


def _height_for_labels(bands: ScaleUse, design: Design, height: float) -> float:
    """Layout gives turned labels a share of the height, and cuts what is longer."""
    if bands.scale is None or not _is_named(bands, design):
        return 0
    scale = design.evaluator.scale(bands.scale.name)
    longest = _label_size(bands, design) * max(map(text_width, scale.domain), default=0)
    needed = (longest + _TICKS_AND_TITLE) / _LABEL_SHARE
    return min(needed, 2 * height) if longest > scale.step else 0


def _growth(bands: ScaleUse, design: Design, template: Design, edits: Edits) -> float:
    """Bands keep near the template's step, and are wide enough for their labels."""
    assert bands.scale is not None
    scale = design.evaluator.scale(bands.scale.name)
    count, step = len(scale.domain), scale.step
    if not step:
        return 0
    font, named = _label_size(bands, design), _is_named(bands, design)
    dodged = [slot for slot in design.slots if "dodge" in slot.shown_as]
    least = 7.0 * len(dodged[0].column.values) if dodged else 4.0
    if bands.channel == "y":
        least = max(least, font + 6 if named else 0)
    elif named and font:
        upright = font * (max(map(text_width, scale.domain)) + 0.5) + 1
        crowded = upright > 1.3 * step
        # Layout wraps or turns labels; the template's angle stays only where one is called for.
        slant = _SLANT
        for item in (i for i in bands.uses[0].written("axis") if i.name == "rotate"):
            if crowded and (angle := build.constant(item.value)):
                slant = max(abs(angle), _LEAST_SLANT)
            else:
                edits.drop(item)
        least = max(least, (font + 3) / math.sin(math.radians(slant)) if crowded else upright)
    most = math.inf
    if (old := _bands(template, bands.channel)) and old.scale:
        stretch = 1.6 if bands.channel == "y" else 2.0
        most = max(stretch * template.evaluator.scale(old.scale.name).step, 0.55 * step)
    return (max(least, min(step, most)) - step) * (count + 0.2)
