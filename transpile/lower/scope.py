"""What a block inherits from the blocks around it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from transpile.core.diagnostics import Report
from transpile.ir.expr import ONE, ZERO, Column, Expr
from transpile.ir.nodes import Node
from transpile.ir.schema import Schema
from transpile.lower.program import Keys, Program, Rows
from transpile.spec import tree as s
from transpile.spec.check import is_setting, subject_word
from transpile.spec.walk import walk

if TYPE_CHECKING:
    from transpile.lower.blocks.extents import Ports
    from transpile.lower.scaling.scales import ScaleGroup

Point = tuple[Expr, Expr]
Properties = Mapping[str, s.Property]
Room = Mapping[str, float]


@dataclass(frozen=True)
class Binding:
    """What a name stands for: an expression, read among the params where it was written."""

    expr: s.Expr
    params: Mapping[str, Binding]
    option: Expr | None = None
    encoded: bool = False
    terms: int = field(init=False)
    """How long the expression is with the params in it written out."""
    chain: int = field(init=False)
    """The longest run of params that it is read through."""

    def __post_init__(self) -> None:
        parts = [] if self.option else list(walk([self.expr]))
        names = (part.name for part in parts if isinstance(part, s.Name) and not part.quoted)
        inner = [self.params[name] for name in names if name in self.params]
        object.__setattr__(self, "terms", len(parts) + sum(bound.terms for bound in inner))
        object.__setattr__(self, "chain", 1 + max((bound.chain for bound in inner), default=0))


@dataclass(frozen=True)
class Setting:
    properties: Properties = field(default_factory=dict)
    hidden: bool = False


@dataclass
class Context:
    """The state of one lowering of a chart.

    While `measuring`, what will stand in the margins is left out and noted in `titled_sides`.
    `late_options` are scale options that an earlier try met too late. Whatever reads cells or
    files must clear `reusable`.
    """

    spec: s.Spec
    report: Report
    debug: bool = False
    measuring: bool = False
    late_options: dict[int, dict[str, s.Property]] = field(default_factory=dict)
    must_retry: bool = False
    reusable: bool = True
    terms_read: int = 0
    program: Program = field(default_factory=Program)
    tables: dict[str, Rows | None] = field(default_factory=dict)
    visible: dict[str, Schema] = field(default_factory=dict)
    glyphs: dict[str, s.Glyph] = field(default_factory=dict)
    chart_params: dict[str, Binding] = field(default_factory=dict)
    scales: dict[object, ScaleGroup] = field(default_factory=dict)
    titled_sides: set[str] = field(default_factory=set)
    asked_room: dict[str, float] = field(default_factory=dict)
    random_calls: dict[int, int] = field(default_factory=dict)
    assets: dict[object, Any] = field(default_factory=dict)
    complete: set[str] = field(default_factory=set)
    lighter_scales: dict[tuple[str, float], str] = field(default_factory=dict)
    size: Point = (ZERO, ZERO)
    seed: Expr = ZERO
    background: Expr = ZERO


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
    inside: Scope | None = None


@dataclass(frozen=True)
class Scope:
    """`rows` carry every key. `whole` is their named table; `columns` are those the user can see.

    `box` is the size of the nearest frame or cell, and `room` the pixels around it that guides
    may take. `centre` is a polar frame's, from the current origin. In `row_level`, a copy is one
    of these very rows.
    """

    context: Context
    rows: Rows
    whole: Rows
    columns: Schema
    plot: Plot
    params: Mapping[str, Binding] = field(default_factory=dict)
    filtered: bool = False
    levels: tuple[Level, ...] = ()
    row_level: Level | None = None
    settings: Mapping[tuple[str, str], Setting] = field(default_factory=dict)
    box: Point = (ZERO, ZERO)
    room: Room = field(default_factory=dict)
    cells: Cells | None = None
    centre: Point | None = None
    moved: bool = False
    in_step: bool = False
    opacity: Expr = ONE
    stroke_scale: Expr = ONE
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

    def setting(self, kind: str, subject: str) -> Setting:
        return self.settings.get((kind, subject), Setting())

    def with_settings(self, items: Iterable[s.Item]) -> Scope:
        settings = dict(self.settings)
        for item in items:
            if isinstance(item, s.Block) and is_setting(item):
                key = (item.kind, subject_word(item))
                inherited = settings.get(key, Setting()).properties
                settings[key] = Setting(overlaid(inherited, properties_of(item.items)), item.hidden)
        return self.but(settings=settings)


def properties_of(items: Iterable[s.Item]) -> dict[str, s.Property]:
    return {item.name: item for item in items if isinstance(item, s.Property)}


def overlaid(defaults: Properties, own: Properties) -> dict[str, s.Property]:
    """`range` and `scheme` say the same thing, as do `format` and `label`: the nearer one wins."""
    merged = dict(defaults)
    for rivals in (("range", "scheme"), ("format", "label")):
        if any(name in own for name in rivals):
            merged = {name: value for name, value in merged.items() if name not in rivals}
    return {**merged, **own}
