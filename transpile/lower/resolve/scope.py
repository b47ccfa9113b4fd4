"""What a block inherits from the blocks around it: names, settings and a table."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import field, replace
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span
from transpile.ir.base import Model
from transpile.ir.expr import NO_PAINT, ZERO, Expr, Var
from transpile.ir.schema import Schema
from transpile.ir.selections import Choice, Gesture
from transpile.lower.program import Program, Rows
from transpile.spec import tree as s
from transpile.spec.check import is_setting, subject_word
from transpile.spec.walk import walk

Properties = Mapping[str, s.Property]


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


@dataclass(frozen=True)
class DataTable:
    """`columns` are those that the user can see."""

    rows: Rows
    columns: Schema


@dataclass(frozen=True)
class Select:
    """A `select` block. `by` is read anew in the rows of whatever tests it."""

    name: str
    selection: Var
    on: Gesture
    by: tuple[s.Expr, ...]
    channels: tuple[str, ...]
    table: s.Property | None
    span: Span


@dataclass
class Context:
    """The state of resolving one spec. A table or a `select` that has failed is None."""

    spec: s.Spec
    report: Report
    translate_call: Callable[[s.Call, Scope, Expr | None], Expr]
    terms_read: int = 0
    program: Program = field(default_factory=Program)
    tables: dict[str, DataTable | None] = field(default_factory=dict)
    chart_params: dict[str, Binding] = field(default_factory=dict)
    selects: dict[str, Select | None] = field(default_factory=dict)
    choices: dict[str, Choice] = field(default_factory=dict)
    random_calls: dict[int, int] = field(default_factory=dict)
    size: tuple[Expr, Expr] = (ZERO, ZERO)
    seed: Expr = ZERO
    background: Expr = NO_PAINT
    timezone: str | None = None
    durations: dict[tuple[Model, str], bool] = field(default_factory=dict)


@dataclass(frozen=True)
class Level:
    """An `each` or a `repeat`. `key` is its column, or else something that no other level has.

    `count` is the number of copies, if no row has a say in it. An `each` makes a copy for each
    value of `by`, or else is `of_rows`.
    """

    name: str | None
    key: Hashable
    count: Expr | None = None
    by: Expr | None = None
    of_rows: bool = False


@dataclass(frozen=True)
class Scope:
    """`rows` are a whole named table. They are the very rows meant only `in_table`, as in a step.

    `site` is the path to the block in the spec, which is the same in every use of a glyph, and
    `panel` is the number of the nearest frame, and the scope just inside it.
    """

    context: Context
    rows: Rows
    columns: Schema
    params: Mapping[str, Binding] = field(default_factory=dict)
    settings: Mapping[tuple[str, str], Setting] = field(default_factory=dict)
    levels: tuple[Level, ...] = ()
    site: tuple[str | int, ...] = ()
    panel: tuple[int, Scope] | None = None
    in_table: bool = False
    keeps_bins: bool = False
    """The call being read is a whole column of a step, so its bins stay unexpanded."""
    in_step: bool = False
    durations: frozenset[str] | None = None
    """The columns that hold durations, where `columns` are not those of the `rows`."""
    selects: tuple[str, ...] = ()
    """Those that the blocks around it declare."""
    in_select: bool = False
    zoom: s.Property | None = None

    @property
    def program(self) -> Program:
        return self.context.program

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return tuple(dict.fromkeys(level.key for level in self.levels))

    def but(self, **changes: Any) -> Scope:
        return replace(self, **changes)

    def reading(self, table: DataTable) -> Scope:
        return self.but(rows=table.rows, columns=table.columns)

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
