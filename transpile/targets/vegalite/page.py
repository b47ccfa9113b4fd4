"""Fits the chart's main frame to Vega-Lite's own plot rectangle, scales and axes."""

from dataclasses import field, replace

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.build import difference, lift, number_of, text_of
from transpile.ir.expr import ZERO, Const, Expr, Items, Scaled, Var
from transpile.ir.marks import Rect, may_break
from transpile.ir.nodes import IDENTITY, Axis, Chart, Frame, Group, Node, Transform
from transpile.ir.passes.axes import draw_axes
from transpile.ir.passes.lines import split_lines
from transpile.ir.scales import Scale
from transpile.ir.walk import descendants, substitute
from transpile.targets.vegalite.nodes import Drift
from transpile.targets.vegalite.positions import span_of
from transpile.targets.vegalite.syntax import MISREAD

CHANNEL_OF_SIDE = {"top": "x", "bottom": "x", "left": "y", "right": "y"}
NO_LABEL = lift("")
_NEAR = ("left", "top")


@dataclass(frozen=True)
class Page:
    """In `chart`, the origin and the Params `width` and `height` are the plot rectangle's.

    `padding` is the margins with the embedded rows. With other rows, the origin follows the frame.
    `shared` maps scales to the channels that they serve. `axes` are no longer in the chart.
    """

    chart: Chart
    padding: dict[str, float] = field(default_factory=dict)
    shared: dict[str, str] = field(default_factory=dict)
    axes: tuple[Axis, ...] = ()
    drift: Drift = field(default_factory=Drift)

    @property
    def guides(self) -> tuple[Node, ...]:
        """What is not among the chart's nodes, but needs its definitions."""
        return (*self.axes, self.drift)

    def size(self, option: str) -> t.Param:
        params = (d for d in self.chart.definitions if isinstance(d, t.Param))
        return next(param for param in params if param.option == option)

    def margins(self, option: str) -> float:
        sides = ("left", "right") if option == "width" else ("top", "bottom")
        return sum(self.padding.get(side, 0) for side in sides)

    @property
    def box(self) -> tuple[Expr, Expr, Expr, Expr]:
        """The whole picture's corner and size."""
        shifts = zip(self.drift.shift, _NEAR, strict=True)
        x, y = (-(shift + self.padding.get(side, 0)) for shift, side in shifts)
        width, height = (Var(name=self.size(o).name) + self.margins(o) for o in ("width", "height"))
        return difference(x, ZERO), difference(y, ZERO), width, height


def lay_out(chart: Chart) -> Page:
    page = Page(chart)
    frame = next((node for node in chart.children if isinstance(node, Frame)), None)
    if frame is not None and (padding := _padding(page, frame)):
        page = _inside(Page(_resized(Page(chart, padding)), padding))
    colours = (
        part.scale
        for part in descendants(page.chart.children)
        if isinstance(part, Scaled) and part.type == "text"
    )
    scales = {d.name: d for d in chart.definitions if isinstance(d, Scale)}
    usable = (n for n in colours if not scales[n].copies and scales[n].kind != "threshold")
    shared = {**page.shared, **({colour: "color"} if (colour := next(usable, None)) else {})}
    chart = draw_axes(page.chart)
    chart = split_lines(chart.replace(children=(*page.guides, *chart.children)))
    chart = chart.replace(children=chart.children[len(page.guides) :])
    return replace(page, chart=chart, shared=shared)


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
    if {width, height} & set(descendants(tuple(sides.values()))):
        return None
    known = {side: n for side, value in sides.items() if (n := number_of(value)) is not None}
    if len(known) < len(sides):
        from transpile.evaluate import Evaluator

        evaluator = Evaluator(page.chart)
        known = {side: evaluator.value(value) for side, value in sides.items()}
    return known if all(room is not None and room >= 0 for room in known.values()) else None


def _inside(page: Page) -> Page:
    frame = next(node for node in page.chart.children if isinstance(node, Frame))
    scales = {d.name: d for d in page.chart.definitions if isinstance(d, Scale)}
    pairs = ((frame.x_scale, "x"), (frame.y_scale, "y"))
    shared = {name: channel for name, channel in pairs if name and _is_plain(scales[name])}
    axes = tuple(child for child in frame.children if isinstance(child, Axis))
    own = all(shared.get(axis.scale) == CHANNEL_OF_SIDE[axis.side] for axis in axes)
    own = own and len({axis.scale for axis in axes}) == len(axes)
    # Vega's axis lines and grid lines are as long as the ranges.
    sides = {"x": {ZERO, frame.width}, "y": {ZERO, frame.height}}
    own = own and all(set(scales[name].range) == sides[axis] for name, axis in shared.items())
    # Vega paints its axes before all marks.
    own = own and frame is page.chart.children[0]
    corner = frame.transform.x, frame.transform.y
    outside = Transform(x=-corner[0], y=-corner[1])
    children: list[Node] = [
        (
            frame.replace(transform=IDENTITY)
            if node is frame
            else Group(name=f"{node.name}_outside", transform=outside, children=(node,))
        )
        for node in page.chart.children
    ]
    chart = page.chart.replace(children=tuple(children))
    dx, dy = (difference(c, lift(page.padding[s])) for c, s in zip(corner, _NEAR, strict=True))
    width, height = (Var(name=page.size(option).name) for option in ("width", "height"))
    surplus = difference(frame.width, width), difference(frame.height, height)
    # With no scale across it, a grid is as long as the plot rectangle.
    if len(shared) < 2 and surplus != (ZERO, ZERO) and any(axis.grid for axis in axes):
        own = False
    drift = Drift(shift=(dx, dy), surplus=surplus)
    page = Page(chart, page.padding, shared | _dodges(frame, shared), drift=drift)
    if not own:
        return page
    parts = [_divided(axis, drift) for axis in axes]
    marks = (child for child in frame.children if not isinstance(child, Axis))
    home = frame.replace(transform=IDENTITY, children=(*(texts for _, texts in parts), *marks))
    chart = chart.replace(children=(home, *chart.children[1:]))
    return replace(page, chart=chart, axes=tuple(axis for axis, _ in parts))


def _divided(axis: Axis, drift: Drift) -> tuple[Axis, Axis]:
    """What Vega draws of an axis, and the parts that have to be marks."""
    own, texts = axis, axis.replace(line=None, tick=None, grid=None)
    if may_break(axis.label) or axis.angle != ZERO:
        own = own.replace(label=NO_LABEL, angle=ZERO)
    else:
        texts = texts.replace(values=Items(items=()))
    if axis.grid and drift.beyond(axis.side) != ZERO:  # See `axis_spec`.
        return own.replace(line=None, title=None), texts.replace(line=axis.line)
    # The title of a Vega-Lite guide cannot be an expression.
    if axis.title and (text_of(axis.title) in (None, *MISREAD) or may_break(axis.title)):
        return own.replace(title=None), texts
    return own, texts.replace(title=None)


def _dodges(frame: Frame, shared: dict[str, str]) -> dict[str, str]:
    """The first scale on each axis that sets the frame's bars side by side."""
    found: dict[str, str] = {}
    bars = (child for child in frame.children if isinstance(child, Rect))
    for span in (span_of(bar, axis) for bar in bars for axis in "xy"):
        if span and span.dodge and span.start.scale in shared:
            found.setdefault(f"{span.channel}Offset", span.dodge.scale)
    return {name: channel for channel, name in found.items()}


def _is_plain(scale: Scale) -> bool:
    return (
        len(scale.range) == 2
        and scale.copies is None
        and scale.unknown is None
        and scale.kind not in ("ordinal", "threshold")
    )


def _resized(page: Page) -> Chart:
    whole: dict[Expr, Expr] = {}
    smaller: dict[str, t.Definition] = {}
    for option in ("width", "height"):
        param, margins = page.size(option), lift(page.margins(option))
        whole[Var(name=param.name)] = Var(name=param.name) + margins
        smaller[param.name] = param.replace(default=param.default - margins)
    chart = substitute(page.chart, whole)
    chart = chart.replace(definitions=tuple(smaller.get(d.name, d) for d in chart.definitions))
    values = (d for d in chart.definitions if isinstance(d, t.Value))
    aliases: dict[Expr, Expr] = {
        Var(name=d.name): d.value for d in values if isinstance(d.value, Var | Const)
    }
    return substitute(chart, aliases)
