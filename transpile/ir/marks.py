"""Marks: the leaves of the drawing tree.

Geometry lies in the mark's own space, under its `transform`. An instance is left out if any of its
geometry or its transform is missing. A mark with no area (a rect or an arc of no size, a circle of
no radius) paints nothing, not even its stroke.
"""

from typing import Literal

from transpile.ir.base import Model
from transpile.ir.build import call, difference, items, lift
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Call, Column, Const, Expr, Items, Scaled
from transpile.ir.nodes import IDENTITY, Node, Pen, Transform
from transpile.ir.selections import Pick
from transpile.ir.tables import Stack

Curve = Literal["linear", "monotone", "cardinal", "step", "step_before", "step_after", "bump"]
Baseline = Literal["top", "middle", "bottom", "alphabetic"]


STEP_SHARES = {"step": 0.5, "step_before": 0.0, "step_after": 1.0}
"""How far from one point to the next a step rises."""
RISES = {"top": 0.0, "middle": 0.5, "bottom": 1.0, "alphabetic": 1.0}
_ONE_LINE = (
    "line_at",
    "tick_label",
    "brief_label",
    "log_label",
    "date_label",
    "legend_rest",
    "format_duration",
)
_BASELINE_SHIFTS = {"top": 0.79, "middle": 0.3, "bottom": -0.21, "alphabetic": 0.0}


class Paint(Model):
    """Colours are CSS names, #rgb, #rrggbb, #rrggbbaa or "none"; the fill rule is nonzero.

    The stroke is painted over the fill, each with its own opacity. It has mitred corners on a Rect
    and round ones elsewhere. `dash` is a list of lengths in pixels, solid when empty. A missing
    opacity or width counts as 0. `blend` is a CSS blend mode, with whatever lies beneath.
    """

    fill: Expr = NO_PAINT
    fill_opacity: Expr = ONE
    stroke: Expr = NO_PAINT
    stroke_opacity: Expr = ONE
    stroke_width: Expr = ONE
    dash: Expr | None = None
    cap: Literal["butt", "round", "square"] = "butt"
    blend: str = "normal"


def drawn_with(pen: Pen) -> Paint:
    dash = items(pen.dash) if pen.dash else None
    return Paint(stroke=pen.color, stroke_width=lift(pen.width), dash=dash)


class Pile(Model):
    """The step that stacks a mark's rows. `totals` are sums or counts, which are never missing."""

    mode: str
    step: Stack
    totals: bool


class Position(Model):
    """The encodings that place a mark on one channel, such as its `x` and `x2`. It draws nothing.

    On a discrete scale, the mark `fills` a `band` of that width or stands in its middle; with a
    `dodge`, that is a part of the category's band. Both ends move inwards by `inset`.
    """

    channel: str
    start: Scaled
    end: Scaled
    band: Expr | None = None
    fills: bool = False
    dodge: Scaled | None = None
    inset: Expr = ZERO
    stack: Pile | None = None

    def offsets(self, *pixels: Expr) -> list[Expr]:
        """What sizes, shifts and transforms have added, to one point or to both ends."""
        band, slot = self.band or ZERO, self.dodge or ZERO
        ends = [self.start + slot + band / 2, self.end + slot + band / 2]
        if self.fills and len(pixels) == 2:
            ends = [self.start + slot, self.end + slot + band]
            if self.inset != ZERO:
                ends = [call("min", *ends) + self.inset, call("max", *ends) - self.inset]
        return list(map(difference, pixels, ends))


class Mark(Node):
    """`tooltip` pairs a caption with a text. Its own `positions` precede its containers'."""

    transform: Transform = IDENTITY
    paint: Paint
    tooltip: tuple[tuple[str, Expr], ...] = ()
    picks: tuple[Pick, ...] = ()
    positions: tuple[Position, ...] = ()

    def position(self, channel: str) -> Position | None:
        return next((found for found in self.positions if found.channel == channel), None)


class Rect(Mark):
    """Two opposite corners, in either order. A radius is at most half the shorter side.

    `corner_radius` is a number, or Items: four that are never missing, clockwise from the top left.
    """

    x: Expr
    y: Expr
    x2: Expr
    y2: Expr
    corner_radius: Expr = ZERO

    @property
    def corners(self) -> tuple[Expr, ...]:
        """The four radii, where they differ."""
        return self.corner_radius.items if isinstance(self.corner_radius, Items) else ()


class Circle(Mark):
    x: Expr
    y: Expr
    r: Expr


class Arc(Mark):
    """A sector of a ring about (x, y), as d3.arc draws it. Either pair may be in either order."""

    x: Expr
    y: Expr
    angle: Expr
    angle2: Expr
    radius: Expr
    radius2: Expr


class Rule(Mark):
    x: Expr
    y: Expr
    x2: Expr
    y2: Expr


class Text(Mark):
    """Lines LINE_HEIGHT apart, in which white space collapses.

    A lone line has its alphabetic baseline at y + `shift`. More lines lift the first by the share
    `rise` of the height that they add.

    To turn a text about its anchor, the anchor goes into the transform and x and y are offsets.
    """

    x: Expr
    y: Expr
    text: Expr
    font_size: Expr
    bold: bool = False
    italic: bool = False
    fonts: tuple[str, ...] | None = None
    align: Literal["left", "center", "right"] = "center"
    baseline: Baseline = "middle"

    @property
    def rise(self) -> float:
        return RISES[self.baseline]

    @property
    def shift(self) -> Expr:
        return baseline_shift(self.baseline, self.font_size)


def may_break(text: Expr) -> bool:
    """Whether it can have several lines."""
    if isinstance(text, Const):
        return "\n" in str(text.value)
    if not isinstance(text, Call):
        return True
    if text.function in ("if", "concat", "format_number", "format_date", "label_within"):
        return any(may_break(part) for part in text.args if part.type == "text")
    return text.function not in _ONE_LINE


def baseline_shift(baseline: Baseline, font_size: Expr) -> Expr:
    """Whole pixels, as Vega has them: each renderer's own baselines would differ."""
    share = _BASELINE_SHIFTS[baseline]
    return call("round", share * font_size) if share else ZERO


class Series(Mark):
    """One shape for each group of the copy's rows by `series`, in order of first appearance.

    It runs through its rows in table order and breaks where geometry is missing. Its paint,
    tooltip and transform are its first row's. Curves are d3's: curveLinear, curveMonotoneX,
    curveCardinal, the three curveSteps and curveBumpX, with x and y swapped when `along` is y.
    When `closed`, each run returns to its start, by curveCardinalClosed for `cardinal` and
    curveLinearClosed for the rest. A run of one point paints nothing, but for the round or square
    cap of a Line.
    """

    series: tuple[Column, ...] = ()
    x: Expr
    y: Expr
    curve: Curve = "linear"
    along: Literal["x", "y"] = "x"
    closed: bool = False


class Line(Series):
    """Only a closed line has a fill."""

    @property
    def shows_lone_points(self) -> bool:
        return self.paint.cap != "butt"


class Area(Series):
    """The region between the curves through (x, y) and (x2, y2), as d3.area draws it."""

    x2: Expr
    y2: Expr


class Segment(Model):
    """An absolute SVG path command: M and L have 2 numbers, C has 6, and Z none."""

    command: Literal["M", "L", "C", "Z"]
    numbers: tuple[Expr, ...] = ()


class Outline(Model):
    segments: tuple[Segment, ...]


class Path(Mark):
    """Outline number `choice`; nothing if there is no such one. Numbers are often all constant."""

    outlines: tuple[Outline, ...]
    choice: Expr = ZERO


class Image(Mark):
    """An Asset stretched over a box, whose corners are in order. Only `fill_opacity` paints it.

    With `tint`, a pixel takes that colour's hue and saturation, and the lightness
    Lt + (1 - Lt) * Ls: black becomes the tint and white stays white.
    """

    asset: str
    x: Expr
    y: Expr
    x2: Expr
    y2: Expr
    tint: Expr | None = None
