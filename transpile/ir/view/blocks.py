"""The tree of layers, and of the frames, facets and other containers around them."""

from typing import Literal

from transpile.core.diagnostics import Span
from transpile.ir.base import Model
from transpile.ir.expr import Expr
from transpile.ir.selections import Pick
from transpile.ir.tables import Location
from transpile.ir.view.guides import FontDef
from transpile.ir.view.scales import Order

OTHER_AXIS = {"x": "y", "y": "x", "angle": "radius", "radius": "angle"}


class Encoding(Model):
    """A channel's value: data that goes through `scale`, or else the output itself.

    `place` is its number among the encodings of that scale. `title` is what to call it. One that
    is `styled` comes from a `style` block.
    """

    channel: str
    field: Expr
    scale: str | None = None
    place: int = 0
    title: str = ""
    styled: bool = False
    span: Location = Span()
    value_span: Location = Span()


class Block(Model):
    """A block reads the rows of `table` that belong to its copy and pass every `where` from here
    up to the block that has chosen that table with `from`.
    """

    name: str | None = None
    table: str | None = None
    chooses_table: bool = False
    where: Expr | None = None
    encodings: tuple[Encoding, ...] = ()
    scale_stroke: bool = False
    span: Location = Span()

    def encoding(self, channel: str) -> Encoding | None:
        return next((found for found in self.encodings if found.channel == channel), None)

    def __contains__(self, channel: object) -> bool:
        return any(found.channel == channel for found in self.encodings)

    def part_names(self) -> list[str]:
        """Of the blocks within that are drawn once for each time that this one is."""
        return []


class MarkDef(Model):
    """The kind of mark, and those of its properties that no row has a say in, if given."""

    kind: str
    anchor: str | None = None
    stack: str | None = None
    curve: str | None = None
    closed: bool | None = None
    cap: str | None = None
    blend: str | None = None
    align: str | None = None
    baseline: str | None = None
    behind: bool = False
    bold: bool = False
    italic: bool = False
    fonts: tuple[str, ...] | None = None
    avoid: str | None = None
    stretch: tuple[float, float] | None = None
    dodge_padding: float = 0.0


class Layer(Block):
    """One mark. Its table is the one before aggregating and stacking.

    It `rises` from zero along one position channel, if any, where shapes pile up by the mode
    `stack`. A line or an area `runs` along one, and is one shape for each value of its `series`.
    The categories of the `dodge` encoding divide the bands of the channel `dodges`. Its `picks`
    are the selections that are made on it.
    """

    mark: MarkDef
    rises: str | None = None
    stack: Literal["zero", "normalize", "center"] | None = None
    runs: str | None = None
    series: tuple[Expr, ...] = ()
    dodges: str | None = None
    tooltip: tuple[Encoding, ...] = ()
    picks: tuple[Pick, ...] = ()

    @property
    def polar(self) -> bool:
        return any(name in self for name in ("angle", "radius", "angle2", "radius2"))


class LinkEnd(Model):
    """The named block in which the link looks its key up."""

    block: str
    side: str
    span: Location = Span()


class Link(Layer):
    """Its keys are the encodings `source` and `target`."""

    shape: str
    source: LinkEnd
    target: LinkEnd


class Arrangement(Model):
    """A `layout:`. Only a stack has a `direction`."""

    kind: str
    direction: str = "right"
    options: tuple[tuple[str, Expr], ...] = ()

    @property
    def has_cells(self) -> bool:
        return self.kind in ("row", "column", "grid")


class Handle(Model):
    """A point or a measure of a named sibling or part: an anchor, `origin`, a vertex, a side."""

    block: str
    what: str
    vertex: str | int | None = None
    span: Location = Span()
    what_span: Location = Span()


class Constraint(Model):
    """A snap has an `offset` along x and y, and a match has one number."""

    kind: Literal["snap", "match"]
    subject: Handle
    target: Handle
    offset: tuple[Expr, ...] = ()
    axes: str = "xy"
    span: Location = Span()


class Container(Block):
    """A `group`, and the base of all that hold blocks."""

    arrangement: Arrangement | None = None
    children: tuple[Block, ...] = ()
    constraints: tuple[Constraint, ...] = ()

    def part_names(self) -> list[str]:
        if isinstance(self, Each | Repeat):
            return []
        inner = (self.body, *self.children) if isinstance(self, GlyphUse) else self.children
        return [name for part in inner for name in (part.name, *part.part_names()) if name]


class Polar(Model):
    """Degrees swept, and inner and outer radius."""

    angles: tuple[Expr, ...] | None = None
    radii: tuple[Expr, ...] | None = None


class Panel(Container):
    """A `frame`, or the chart itself: it has position scales of its own, named in `scales`."""

    polar: Polar | None = None
    clip: bool = False
    scales: tuple[str, ...] = ()
    title_font: FontDef = FontDef()


class Each(Container):
    """One copy for each value of `by`, or for each row. The arrangement is of the copies.

    Its `where` is tested within each copy, and its encodings are read there.
    """

    by: Expr | None = None
    sort: Order | None = None


class Facet(Each):
    """Copies by a value, in the cells of a row, a column or a grid."""


class Repeat(Container):
    """`count` copies of the same rows; unless that is surely `whole`, a fraction crops the last."""

    count: Expr
    whole: bool


class Combine(Container):
    """Composes its first child with the rest."""

    operator: str
    blend: str | None = None


class GlyphUse(Container):
    """`body` is the glyph with its arguments filled in; the arrangement replaces its own."""

    glyph: str
    body: Container
