"""The drawing tree: groups, frames, composites and guides. Marks are in `marks`.

Lengths are pixels, y runs downwards, and angles are degrees clockwise from twelve o'clock. Nodes
paint in order, and a group finishes one copy before it starts the next.

A node with a `table` has one instance for each row that belongs to the enclosing copy: each row
whose values in the nearest enclosing group's `keys` equal that copy's. Such a table always has
those columns, and every row belongs to some copy. The node's expressions read its own row. A node
with no table has one instance, and reads the row of the nearest enclosing node that has one.
"""

from typing import Literal

from transpile.core.diagnostics import Span
from transpile.ir.base import Model
from transpile.ir.expr import ONE, TRUE, ZERO, Column, Expr, Items
from transpile.ir.locale import Locale
from transpile.ir.selections import Choice, Pick
from transpile.ir.tables import Definition, Location

Side = Literal["top", "right", "bottom", "left"]
Role = Literal["data", "title", "axis", "grid", "legend", "debug"]

TICK_SLACK = 0.01
TICK_SIZE = 5.0
LABEL_PADDING = 3.0


class Transform(Model):
    """Scales, then rotates, then moves. Stroke widths and dashes are never scaled."""

    x: Expr = ZERO
    y: Expr = ZERO
    rotate: Expr = ZERO
    scale_x: Expr = ONE
    scale_y: Expr = ONE


IDENTITY = Transform()


class Box(Model):
    """Two opposite corners, in either order."""

    x: Expr
    y: Expr
    x2: Expr
    y2: Expr


class CellStep(Model):
    """Along one axis, a facet's copy lies `number` times `step` from the first."""

    axis: str
    number: Expr
    step: Expr


class Node(Model):
    """`name` is an identifier for generated code to use. It is unique among nodes only.

    `tags` are what the spec calls it: its kind, and the name that it is given.
    """

    name: str
    tags: tuple[str, ...] = ()
    role: Role = "data"
    table: str | None = None
    span: Location = Span()


class Group(Node):
    """An instance whose transform is missing is left out. `clip` is in the children's space.

    `keys` identify an instance; they begin with the enclosing group's keys. When `apart`, the
    copies lie in cells of their own, so their order of painting does not matter.
    """

    keys: tuple[Column, ...] = ()
    transform: Transform = IDENTITY
    clip: Box | None = None
    apart: bool = False
    cells: tuple[CellStep, ...] = ()
    children: tuple[Node, ...] = ()


class Frame(Group):
    """A group whose origin is the top left of a plot rectangle. Its Axis children come first.

    The scales, where there are any, run along its sides; a polar frame has none. Dragging in it
    sets the selections of its `brushes`.
    """

    width: Expr
    height: Expr
    x_scale: str | None = None
    y_scale: str | None = None
    brushes: tuple[Pick, ...] = ()


class Composite(Node):
    """Porter-Duff: `source` above `backdrop`, isolated from the page. It never has a table.

    `blend` is a CSS blend mode, which colours the overlap where the source is kept.
    """

    operator: Literal["over", "in", "out", "atop", "xor"]
    blend: str = "normal"
    source: tuple[Node, ...]
    backdrop: tuple[Node, ...]


class TextStyle(Model):
    """`fonts`, where given, stand in for the chart's."""

    size: float
    fill: Expr
    bold: bool = False
    fonts: tuple[str, ...] | None = None


class Pen(Model):
    """How a guide's lines are drawn. No row has a say in a Pen or a TextStyle."""

    color: Expr
    width: float = 1.0
    dash: tuple[float, ...] = ()


class AxisExtras(Model):
    """What no library's axis is asked to do. Layout draws an axis that has any as marks.

    The colours read the column `value`. Labels begin `label_offset` from the frame, and lie
    `label_shift` along it from their ticks. An axis `in_front` is painted over the marks.
    """

    label_color: Expr | None = None
    tick_color: Expr | None = None
    grid_color: Expr | None = None
    label_align: str | None = None
    label_offset: float | None = None
    label_shift: float | None = None
    ticks_at: str | None = None
    in_front: bool | None = None


class Axis(Node):
    """A straight axis on one side of the Frame that is its parent. It never has a table.

    Ticks stand at the list `values`, or else at those of `Ticks(scale, count)`; on a band scale,
    at the centre of every `every`th band. `label` is a text; it reads the column `value`
    and, with a per-copy scale, the frame's row. Ticks and labels are drawn only in copies where
    `labelled` holds; the grid, the line and the title are drawn in all. Those of `values` that
    fall TICK_SLACK or more past an end of the side are left out.

    Lines have butt ends and no half-pixel shift, and None hides one. Only the grid has dashes. It
    is painted first and crosses the frame. The line spans the frame's side. Ticks point outwards
    for TICK_SIZE, and labels begin LABEL_PADDING further out: centred with a `top` baseline below
    the frame and a `bottom` one above it, and with a `middle` baseline beside it (see marks.Text).
    Above or below the frame, labels may turn by `angle`; they then end where they would begin,
    with a `middle` baseline. The title is centred on the side, with its last alphabetic baseline
    `title_offset` from it, turned -90 degrees on the left and 90 on the right.
    """

    role: Role = "axis"
    scale: str
    side: Side
    count: Expr | None = None
    values: Expr | None = None
    every: Expr = ONE
    label: Expr
    angle: Expr = ZERO
    labelled: Expr = TRUE
    label_style: TextStyle
    title: Expr | None = None
    title_style: TextStyle
    title_offset: Expr
    line: Pen | None
    tick: Pen | None
    grid: Pen | None
    extras: AxisExtras | None = None

    @property
    def has_ticks(self) -> bool:
        return self.values != Items(items=())


class Legend(Group):
    """A list of entries, drawn by its children, which has room for `limit` of them.

    The fields of its `picks` read an entry's column `value`.
    """

    role: Role = "legend"
    limit: Expr
    picks: tuple[Pick, ...] = ()


class Asset(Definition):
    """A PNG or JPEG picture as a data URL, with its size in pixels."""

    url: str
    width: int
    height: int


class Chart(Model):
    """`definitions` are in an order in which each needs only earlier ones.

    The picture is as large as the Params `width` and `height`. `title` names it, as plain text;
    `alt` describes it. Visible titles are Text marks among the children. `fonts` are families in
    order of preference. `background` is a colour or "none". `format_number` and `format_date` obey
    the `locale`.
    """

    title: str
    alt: Expr | None = None
    fonts: tuple[str, ...]
    background: Expr
    locale: Locale | None = None
    definitions: tuple[Definition, ...]
    children: tuple[Node, ...]
    choices: tuple[Choice, ...] = ()
    span: Location = Span()
