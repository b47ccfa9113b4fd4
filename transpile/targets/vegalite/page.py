"""Fits the chart's main frame to Vega-Lite's own plot rectangle, scales and axes."""

from dataclasses import dataclass, field

from transpile.ir import tables as t
from transpile.ir.build import difference, lift, number_of, text_of
from transpile.ir.expr import ZERO, Const, Expr, Scaled, Var
from transpile.ir.marks import Rect, may_break
from transpile.ir.nodes import IDENTITY, Axis, Chart, Frame, Group, Node, Transform
from transpile.ir.passes.axes import draw_axes
from transpile.ir.passes.lines import split_lines
from transpile.ir.scales import Scale
from transpile.ir.walk import descendants, substitute
from transpile.targets.vegalite.positions import span_of
from transpile.targets.vegalite.syntax import MISREAD

CHANNEL_OF_SIDE = {"top": "x", "bottom": "x", "left": "y", "right": "y"}


@dataclass(frozen=True)
class Page:
    """In `chart`, the origin and the Params `width` and `height` are the plot rectangle's.

    `shared` maps scales to the channels that they serve. `axes` are no longer in the chart.
    """

    chart: Chart
    padding: dict[str, float] = field(default_factory=dict)
    shared: dict[str, str] = field(default_factory=dict)
    axes: tuple[Axis, ...] = ()

    def size(self, option: str) -> t.Param:
        params = (d for d in self.chart.definitions if isinstance(d, t.Param))
        return next(param for param in params if param.option == option)

    def margins(self, option: str) -> float:
        sides = ("left", "right") if option == "width" else ("top", "bottom")
        return sum(self.padding.get(side, 0) for side in sides)


def lay_out(chart: Chart) -> Page:
    page = Page(chart)
    frame = next((node for node in chart.children if isinstance(node, Frame)), None)
    if frame is not None and (padding := _padding(page, frame)):
        page = _inside(Page(chart, padding), frame)
    colours = (
        part.scale
        for part in descendants(page.chart.children)
        if isinstance(part, Scaled) and part.type == "text"
    )
    scales = {d.name: d for d in chart.definitions if isinstance(d, Scale)}
    usable = (n for n in colours if not scales[n].copies and scales[n].kind != "threshold")
    shared = {**page.shared, **({colour: "color"} if (colour := next(usable, None)) else {})}
    return Page(split_lines(draw_axes(page.chart)), page.padding, shared, page.axes)


def _padding(page: Page, frame: Frame) -> dict[str, float] | None:
    move = frame.transform
    if frame.table or frame.clip or move != Transform(x=move.x, y=move.y):
        return None
    values: dict[Expr, Expr] = {
        Var(name=d.name): d.value for d in page.chart.definitions if isinstance(d, t.Value)
    }
    width, height = (Var(name=page.size(option).name) for option in ("width", "height"))
    right = difference(width, move.x + values.get(frame.width, frame.width))
    bottom = difference(height, move.y + values.get(frame.height, frame.height))
    sides = {"left": move.x, "top": move.y, "right": right, "bottom": bottom}
    known = {side: n for side, value in sides.items() if (n := number_of(value)) is not None}
    return known if len(known) == len(sides) and min(known.values()) >= 0 else None


def _inside(page: Page, frame: Frame) -> Page:
    scales = {d.name: d for d in page.chart.definitions if isinstance(d, Scale)}
    pairs = ((frame.x_scale, "x"), (frame.y_scale, "y"))
    shared = {name: channel for name, channel in pairs if name and _is_plain(scales[name])}
    axes = tuple(child for child in frame.children if isinstance(child, Axis))
    own = all(shared.get(axis.scale) == CHANNEL_OF_SIDE[axis.side] for axis in axes)
    own = own and len({axis.scale for axis in axes}) == len(axes)
    own = own and all(is_plain_title(axis.title) for axis in axes)
    own = own and not any(may_break(axis.label) or axis.angle != ZERO for axis in axes)
    # Vega's axis lines and grid lines are as long as the ranges.
    sides = {"x": {ZERO, frame.width}, "y": {ZERO, frame.height}}
    own = own and all(set(scales[name].range) == sides[axis] for name, axis in shared.items())
    shared |= _dodges(frame, shared)
    # Vega paints its axes before all marks.
    own = own and frame is page.chart.children[0]
    outside = Transform(x=-frame.transform.x, y=-frame.transform.y)
    children: list[Node] = [
        (
            frame.replace(transform=IDENTITY)
            if node is frame
            else Group(name=f"{node.name}_outside", transform=outside, children=(node,))
        )
        for node in page.chart.children
    ]
    chart = _resized(page, page.chart.replace(children=tuple(children)))
    if not own:
        return Page(chart, page.padding, shared)
    home, *others = chart.children
    assert isinstance(home, Frame)
    axes = tuple(child for child in home.children if isinstance(child, Axis))
    home = home.replace(children=tuple(c for c in home.children if not isinstance(c, Axis)))
    return Page(chart.replace(children=(home, *others)), page.padding, shared, axes)


def _dodges(frame: Frame, shared: dict[str, str]) -> dict[str, str]:
    """The first scale on each axis that sets the frame's bars side by side."""
    found: dict[str, str] = {}
    bars = (child for child in frame.children if isinstance(child, Rect))
    for span in (span_of(bar, axis) for bar in bars for axis in "xy"):
        if span and span.dodge and span.start.scale in shared:
            found.setdefault(f"{span.channel}Offset", span.dodge.scale)
    return {name: channel for channel, name in found.items()}


def is_plain_title(title: Expr | None) -> bool:
    """The title of a Vega-Lite guide cannot be an expression."""
    return title is None or text_of(title) not in (None, *MISREAD)


def _is_plain(scale: Scale) -> bool:
    return (
        len(scale.range) == 2
        and scale.copies is None
        and scale.unknown is None
        and scale.kind not in ("ordinal", "threshold")
    )


def _resized(page: Page, chart: Chart) -> Chart:
    whole: dict[Expr, Expr] = {}
    smaller: dict[str, t.Definition] = {}
    for option in ("width", "height"):
        param, margins = page.size(option), lift(page.margins(option))
        whole[Var(name=param.name)] = Var(name=param.name) + margins
        smaller[param.name] = param.replace(default=param.default - margins)
    chart = substitute(chart, whole)
    chart = chart.replace(definitions=tuple(smaller.get(d.name, d) for d in chart.definitions))
    values = (d for d in chart.definitions if isinstance(d, t.Value))
    aliases: dict[Expr, Expr] = {
        Var(name=d.name): d.value for d in values if isinstance(d.value, Var | Const)
    }
    return substitute(chart, aliases)
