"""What a block inherits from the blocks around it, and the scales that its marks feed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import field, replace
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span
from transpile.ir import view as v
from transpile.ir.base import ValueType
from transpile.ir.expr import ONE, ZERO, Column, Expr, Rank, Scaled, ScaleInfo, Var
from transpile.ir.look import ON_WHITE, Look
from transpile.ir.marks import Position
from transpile.ir.nodes import Node
from transpile.ir.scales import Part
from transpile.ir.selections import Pick
from transpile.ir.view import COLORS, POSITIONS
from transpile.lower.layout.boxes import Point, Ports
from transpile.lower.layout.margins import Margins, Room
from transpile.lower.program import Keys, Program, Rows
from transpile.lower.text_forms import to_key

ReadFile = Callable[[str, Span], bytes]
"""The content of a path that is written at this place in the spec."""


@dataclass(frozen=True)
class LabelCheck:
    """Whether a `guide` has to `cut` its `labels`, or writes only `every` nth, or `shown`."""

    guide: str
    span: Span
    labels: Expr
    cut: Expr
    every: Expr
    shown: Expr | None

    @property
    def expressions(self) -> tuple[Expr, ...]:
        return self.labels, self.cut, self.every, self.shown or ZERO


@dataclass
class Context:
    """The state of one layout of a chart.

    Whatever reads cells or files must clear `reusable`.
    """

    view: v.View
    report: Report
    read_file: ReadFile
    debug: bool = False
    reusable: bool = True
    safe_widths: dict[str, float] = field(default_factory=dict)
    """By heading, the ems below which the words in its Blank have no need to wrap."""
    program: Program = field(default_factory=Program)
    scales: dict[str, ScaleGroup] = field(default_factory=dict)
    margins: Margins = field(init=False)
    label_checks: list[LabelCheck] = field(default_factory=list)
    assets: dict[object, Any] = field(default_factory=dict)
    lighter_scales: dict[tuple[str, float], str] = field(default_factory=dict)
    size: Point = (ZERO, ZERO)
    background: Expr = ZERO
    look: Look = ON_WHITE


@dataclass(frozen=True, eq=False)
class Level:
    """The copies of an `each` or a `repeat`: one a row of `table`, made from `rows`.

    `fraction` is how much of a copy is left to draw, if that can be less than one.
    """

    name: str | None
    keys: Keys
    table: Rows
    rows: Rows
    index: Expr
    count: Expr
    subject: Expr | None = None
    fraction: Expr | None = None
    measures: Mapping[Expr, Column] = field(default_factory=dict)
    fixed_count: float = 1.0
    all_have_rows: bool = True


@dataclass(frozen=True)
class Cells:
    """Where a copy lies in a cell layout: `edges` tells whether it is outermost on each side.

    Axis titles go into `titles`, to be drawn once around `box`, the whole of the layout.
    """

    edges: Mapping[str, Expr]
    gap: float
    box: Point
    titles: list[Node]
    outermost: bool


@dataclass(eq=False)
class Plot:
    """A frame whose scales are still gathering their marks."""

    width: Expr
    height: Expr
    polar: bool = False
    angles: tuple[Expr, Expr] | None = None
    radii: tuple[Expr, Expr] | None = None
    scales: dict[str, ScaleGroup] = field(default_factory=dict)
    brushes: dict[Var, Pick] = field(default_factory=dict)
    behind: list[Node] = field(default_factory=list)
    inside: Scope | None = None


@dataclass(frozen=True)
class Scope:
    """`rows` carry every key. `whole` is their named table.

    `box` is the size of the nearest frame or cell, and `room` what guides have on each of its
    sides. `centre` is a polar frame's, from the current origin. In `row_level`, a copy is one
    of these very rows. `steady` rows are those before a selection filtered them: categories are
    theirs, so that places and colours hold still.
    """

    context: Context
    rows: Rows
    whole: Rows
    plot: Plot
    filtered: bool = False
    steady: Rows | None = None
    levels: tuple[Level, ...] = ()
    row_level: Level | None = None
    box: Point = (ZERO, ZERO)
    room: Mapping[str, Room] = field(default_factory=dict)
    cells: Cells | None = None
    centre: Point | None = None
    moved: bool = False
    opacity: Expr = ONE
    stroke_scale: Expr = ONE
    positions: tuple[Position, ...] = ()
    find_ports: Callable[[str], Ports | None] | None = None

    @property
    def program(self) -> Program:
        return self.context.program

    @property
    def keys(self) -> Keys:
        return self.levels[-1].keys if self.levels else ()

    @property
    def copies(self) -> Rows:
        return self.levels[-1].table if self.levels else self.program.single

    def but(self, **changes: Any) -> Scope:
        return replace(self, **changes)


@dataclass(frozen=True)
class BoundEncoding:
    """An encoding in its block. `field` has its aggregates still, and `value` has their columns."""

    encoding: v.Encoding
    scope: Scope
    value: Expr
    field: Expr

    @property
    def encoded(self) -> bool:
        return self.encoding.scale is not None


@dataclass(frozen=True)
class CategorySource:
    """Where an encoding's categories occur, and the whole table that gives their order."""

    channel: BoundEncoding
    shown: tuple[Rows, Expr]
    whole: tuple[Rows, Expr]
    filtered: bool


@dataclass(eq=False)
class DomainDraft:
    name: str
    keys: Keys
    members: list[ScaleGroup] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    include: list[Expr] = field(default_factory=list)
    categories: list[CategorySource] = field(default_factory=list)


@dataclass(eq=False)
class ScaleGroup:
    """One scale, and what its encodings have asked of it so far.

    `holder` is the scope of its frame, or of its first encoding. `ramp` names a second scale that
    spreads categories over a run of colours. `radii` are those of the circles that it places, and
    `inset` the pixels that its range keeps free for them at the top. `ruler` names a scale without
    a size, which has the categories of all copies, or each copy's own ends.
    """

    name: str
    definition: v.ScaleDef
    first: BoundEncoding
    holder: Scope
    domain: DomainDraft
    keys: Keys = ()
    uses: list[BoundEncoding] = field(default_factory=list)
    radii: list[Expr] = field(default_factory=list)
    natural: Expr | None = None
    ramp: str | None = None
    centring: Var | None = None
    tick_count: Expr | None = None
    format_step: float | None = None
    inset: float = 0.0
    fills_band: bool = False
    ruler: str = ""
    values_name: str = ""

    @property
    def channel(self) -> str:
        return self.definition.channel

    @property
    def type(self) -> str:
        return self.definition.type

    @property
    def discrete(self) -> bool:
        return self.definition.discrete

    @property
    def value_type(self) -> ValueType:
        return self.definition.field.type

    @property
    def span(self) -> Span:
        return self.definition.span

    @property
    def axis(self) -> v.AxisDef:
        return self.definition.axis or v.AxisDef(hidden=True)

    @property
    def legend(self) -> v.LegendDef:
        return self.definition.legend or v.LegendDef(hidden=True)

    @property
    def guide(self) -> v.Guide:
        return self.definition.axis or self.legend

    @property
    def avoids_scheme_ends(self) -> bool:
        """Vega's schemes give classes the colours that Vega gives them."""
        return (self.definition.scheme or "").startswith("vega-")

    def fact(self, fact: str) -> Expr:
        is_date = fact in ("start", "end") and self.first.value.type == "date"
        kind = "date" if is_date else "list" if fact == "domain" else "number"
        return ScaleInfo.from_fields({"scale": self.name, "fact": fact, "type": kind})

    def values(self) -> Expr:
        """The domain as a list that margins can depend on: the ruler's."""
        if self.domain.keys and not self.discrete:
            return self.fact("domain").replace(scale=self.ruler)
        return Var(name=self.values_name, type="list")

    def apply(self, value: Expr) -> Expr:
        if self.discrete:
            value = to_key(value)
        if self.ramp:
            rank, count = Rank(domain=self.domain.name, value=value), self.fact("count")
            place = (rank + 1) / (count + 1) if self.avoids_scheme_ends else (rank + 0.5) / count
            return Scaled(scale=self.ramp, value=place, type="text")
        if self.channel in COLORS:
            return Scaled(scale=self.name, value=value, type="text")
        return Scaled(
            scale=self.name, value=value, type="list" if self.channel == "dash" else "number"
        )

    def rank(self, value: Expr) -> Expr:
        """Something to sort by, to have categories in the order of the domain."""
        if self.domain.keys:
            return self.apply(value) if self.channel in POSITIONS else value
        return Rank(domain=self.domain.name, value=to_key(value))

    def half_band(self) -> Expr:
        if self.type != "band":
            return ZERO
        if self.channel != "angle":
            return self.fact("bandwidth") / 2
        # Spokes start at twelve o'clock, unless some later mark turns out to fill the bands.
        self.centring = self.centring or Var(name=self.holder.program.reserve("angle_centring"))
        return self.fact("bandwidth") * self.centring
