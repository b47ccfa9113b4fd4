"""A table in the making: its transforms so far, and what is known about its fields."""

import copy
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Protocol

from transpile.core.classes import dataclass
from transpile.ir.expr import (
    Call,
    Column,
    Const,
    Expr,
    Items,
    Member,
    Rank,
    Record,
    Scaled,
    ScaleInfo,
    Var,
)
from transpile.ir.functions import TEXT_HELPERS
from transpile.ir.locale import Locale
from transpile.ir.names import Names
from transpile.ir.routines import inlined, is_routine, member
from transpile.ir.walk import descendants
from transpile.targets.vegalite.categories import Origin
from transpile.targets.vegalite.expressions import Code, Printer
from transpile.targets.vegalite.flow import Stage
from transpile.targets.vegalite.missing import causes
from transpile.targets.vegalite.syntax import MISREAD, Json, fields_in, lone_key

_SHORT = 4


class Key(NamedTuple):
    """A field to sort by. It stands for `value`, or for the first appearance of a column."""

    field: str
    descending: bool = False
    value: Expr | None = None
    appearance: str | None = None


@dataclass
class Shelf:
    """A table held in params: `rows` lists an array for each key, and `keys` the keys."""

    source: "Pipeline"
    rows: str
    keys: str
    cells: list[str]

    def place_of(self, column: Column) -> int:
        code = self.source.printer.text(column)
        if code not in self.cells:
            self.cells.append(code)
        return self.cells.index(code)


class ScaleContext(Protocol):
    def is_discrete(self, name: str) -> bool: ...
    def traced(self, domain: str, value: Expr, rows: "Pipeline") -> Origin | None: ...
    def domain(self, name: str) -> str: ...
    def name(self, scale: str) -> str: ...
    def fact(self, info: ScaleInfo) -> Code: ...


class Context(Protocol):
    """What a pipeline asks of the program around it."""

    computed: dict[Expr, Expr]
    locale: Locale

    @property
    def scales(self) -> ScaleContext: ...
    def claim(self, name: str, meaning: object) -> bool: ...
    def hoist(self, expr: Expr, stem: str) -> Expr: ...
    def value_of(self, name: str) -> Expr: ...
    def variable(self, name: str) -> str: ...
    def may_be_missing(self, expr: Expr) -> bool: ...
    def shelf(self, table: str, keys: tuple[Column, ...]) -> Shelf: ...


class Pipeline:
    """Vega-Lite cannot sort rows, so `order` holds the keys that put them in the IR's order.

    `fields` maps columns to fields. Those in `complete` are never missing, and only those in
    `nullable` can be null. `texts` are the fields of text that have served as keys.
    `origins` maps (table, column) to a column here, if that still has all
    of its values, in the same order of first appearance. With no `stage`, there are no rows.
    """

    def __init__(self, program: Context, stage: Stage | None = None) -> None:
        self.program, self.at = program, stage
        self.fields: dict[str, str] = {}
        self.complete: set[str] = set()
        self.nullable: set[str] = set()
        self.texts: set[str] = set()
        self.origins: dict[tuple[str, str], str] = {}
        self.order: tuple[Key, ...] = ()
        self.computed: dict[Expr, Expr] = {}
        self.matches: dict[str, str] = {}
        self.taken: set[str] = set(MISREAD)
        self.numbered: str | None = None
        # Begins the names of fields that will stand among those of another pipeline.
        self.private = ""

    @property
    def stage(self) -> Stage:
        assert self.at is not None
        return self.at

    @property
    def locale(self) -> Locale:
        return self.program.locale

    @property
    def printer(self) -> Printer:
        return Printer(self)

    def fork(self) -> "Pipeline":
        twin = copy.copy(self)
        for name in ("fields", "complete", "nullable", "origins", "computed", "matches", "taken"):
            setattr(twin, name, copy.copy(getattr(self, name)))
        return twin

    def forget(self) -> None:
        """For when the fields that were computed on the way are gone."""
        self.computed.clear()
        self.matches.clear()

    # Fields

    def fresh(self, stem: str) -> str:
        name = Names(self.taken).fresh(self.private + stem.split("__")[0])
        self.taken.add(name)
        return name

    def bind(self, column: str, field: str, complete: bool = False) -> str:
        if column in self.fields:
            self.computed.clear()
            self.origins = {key: name for key, name in self.origins.items() if name != column}
            self.order = tuple(Key(key.field, key.descending) for key in self.order)
        self.fields[column] = field
        if complete:
            self.complete.add(field)
        return field

    def declare(self, column: str, complete: bool = False) -> str:
        return self.bind(column, self.fresh(column), complete)

    def field(self, value: Expr, stem: str = "value") -> str:
        """A field that holds the value."""
        if isinstance(value, Column):
            return self.fields[value.name]
        if not isinstance(column := self.computed.get(value), Column):
            code, complete = self.code(value), not self.may_be_missing(value)
            field = self.calculate(stem, code)
            column = self.computed[value] = Column(name=f" {field}", type=value.type)
            self.bind(column.name, field, complete)
        return self.fields[column.name]

    # Transforms

    def add(
        self,
        spec: Json,
        needs: Mapping[str, set[str]] | None = None,
        reads: Iterable[str] = (),
        optional: bool = True,
    ) -> None:
        self.at = self.stage.then(spec, needs or {}, reads, optional)

    def assign(self, field: str, code: str, also_reads: Iterable[str] = ()) -> str:
        spec = {"calculate": code, "as": field}
        self.add(spec, {field: fields_in(spec) | set(also_reads)})
        return field

    def calculate(self, stem: str, code: str, also_reads: Iterable[str] = ()) -> str:
        return self.assign(self.fresh(stem), code, also_reads)

    def filter(self, code: str) -> None:
        self.add({"filter": code}, reads=fields_in({"filter": code}), optional=False)
        self.origins.clear()

    def flatten(self, *fields: str) -> None:
        self.add({"flatten": list(fields)}, reads=fields, optional=False)
        self.origins.clear()
        self.numbered = None

    def sort_spec(self) -> Json:
        directions = {False: {}, True: {"order": "descending"}}
        keys = [{"field": key.field, **directions[key.descending]} for key in self.order]
        return {"sort": keys} if keys else {}

    def window(
        self, operations: list[Json], groupby: list[str], frame: list[int | None] | None = None
    ) -> None:
        """Runs through the rows in the IR's order."""
        spec = {"window": operations, **self.sort_spec()}
        if frame is not None:
            spec |= {"frame": frame, **({"ignorePeers": True} if self.order else {})}
        self.operate(spec, operations, self.keys(groupby), [key.field for key in self.order])

    def keys(self, groupby: list[str]) -> list[str]:
        """For the transforms that some texts would upset."""
        return lone_key(groupby) if self.texts.intersection(groupby) else groupby

    def join_aggregate(self, operations: list[Json], groupby: list[str]) -> None:
        self.operate({"joinaggregate": operations}, operations, groupby)

    def operate(
        self, spec: Json, operations: list[Json], groupby: list[str], reads: Iterable[str] = ()
    ) -> None:
        spec = {**spec, "groupby": groupby} if groupby else spec
        needs = {operation["as"]: fields_in(operation) for operation in operations}
        self.add(spec, needs, [*groupby, *reads], optional="aggregate" not in spec)

    def row_number(self, groupby: list[str] | None = None, stem: str = "row") -> str:
        """From 1, in the IR's order."""
        field = self.fresh(stem)
        self.window([{"op": "row_number", "as": field}], groupby or [])
        self.complete.add(field)
        return field

    def position(self) -> str:
        """A field that rises from row to row, in the IR's order."""
        self.numbered = self.numbered or self.row_number()
        return self.numbered

    def stored_position(self) -> str:
        """Each row's place as Vega holds them, from 1."""
        order, self.order = self.order, ()
        field = self.row_number()
        self.order = order
        return field

    def members(self, groupby: list[str], fields: list[str]) -> str:
        """A field that lists the rows of each row's group in order, for `fields` to be read."""
        members = self.fresh("members")
        # Vega-Lite ignores the sort of a window that is unbounded both ways.
        self.window([{"op": "values", "field": fields[0], "as": members}], groupby, [None, 10**9])
        self.stage.reads.update(fields)
        return members

    def put_in_order(self, fields: set[str]) -> None:
        """Each row takes over these fields from the one that belongs in its place."""
        place = self.stored_position()
        rows = self.members([], [place])
        moved = {
            field: self.calculate(field, f"datum.{rows}[datum.{place} - 1].{field}", [field])
            for field in sorted(fields)
        }
        for field, sorted_field in moved.items():
            self.assign(field, f"datum.{sorted_field}")
        self.order = ()
        self.origins.clear()

    # Expressions

    def share(self, *exprs: Expr) -> None:
        """Computes once what these expressions hold several times."""
        counts: Counter[Expr] = Counter()
        inner_first: list[Expr] = []

        def count(expr: Expr) -> None:
            counts[expr] += 1
            if counts[expr] == 1 and expr not in self.computed:
                parts = getattr(expr, "args", None) or getattr(expr, "items", ())
                inner = getattr(expr, "value", None)
                for part in [inner] if isinstance(inner, Expr) else parts:
                    count(part)
                inner_first.append(expr)

        for expr in exprs:
            count(expr)
        for expr in inner_first:
            if counts[expr] > 1 and isinstance(expr, Call):
                self.named(expr)

    def code(self, expr: Expr) -> str:
        self.share(expr)
        return self.printer.loose(expr) if expr.type == "text" else self.printer.text(expr)

    def causes_of_missing(self, expr: Expr) -> Iterator[Expr]:
        return causes(expr, self._own_causes)

    def _own_causes(self, expr: Expr) -> Iterator[Expr]:
        if isinstance(expr, Column):
            yield from [expr] * (self.fields.get(expr.name) not in self.complete)
        elif isinstance(expr, Scaled) and not self.program.scales.is_discrete(expr.scale):
            yield from self.causes_of_missing(expr.value)
        elif self.program.may_be_missing(expr):
            yield expr

    # What the printer asks

    def may_be_missing(self, expr: Expr) -> bool:
        return next(self.causes_of_missing(expr), None) is not None

    def column(self, column: Column, exact: bool) -> Code:
        field = self.fields[column.name]
        may_be_null = field in self.nullable and field not in self.complete
        return Code(f"parseFloat(datum.{field})" if exact and may_be_null else f"datum.{field}")

    def known(self, expr: Expr) -> Expr | None:
        if isinstance(expr, Call | Items | Member | Rank | Scaled):
            return self.computed.get(expr) or self.program.computed.get(expr)
        return None

    def named(self, expr: Expr, stem: str = "") -> Expr:
        if known := self.known(expr):
            return known
        if isinstance(expr, Member):
            return self.named(member(self.record(expr.value), expr.name), expr.name)
        parts = list(descendants(expr))
        is_short = len(parts) <= _SHORT and not any(map(_prints_long, parts))
        is_literal = isinstance(expr, Items) and all(isinstance(item, Const) for item in expr.items)
        if is_short or is_literal or expr.type == "record":
            return expr
        if not any(isinstance(part, Column) for part in parts):
            return self.program.hoist(expr, stem or "term")
        if self.at is None:
            return expr
        self.field(expr, stem or _stem(expr))
        return self.computed[expr]

    def record(self, expr: Expr) -> Expr:
        if isinstance(expr, Var):
            return self.record(self.program.value_of(expr.name))
        if isinstance(expr, Call):
            return self.record(inlined(expr, lambda name, value: self.named(value, name)))
        assert isinstance(expr, Record)
        return expr

    def variable(self, name: str) -> str:
        return self.program.variable(name)

    def domain(self, name: str) -> str:
        return self.program.scales.domain(name)

    def scale(self, name: str) -> str:
        return self.program.scales.name(name)

    def fact(self, info: ScaleInfo) -> Code:
        return self.program.scales.fact(info)


def _prints_long(part: object) -> bool:
    return isinstance(part, Call) and (is_routine(part.function) or part.function in TEXT_HELPERS)


def _stem(expr: Expr) -> str:
    function = getattr(expr, "function", "")
    if function in ("sin", "cos", "radians"):
        return function
    column = next(part for part in descendants(expr) if isinstance(part, Column))
    return f"{column.name.split('__')[0]}_{'test' if expr.type == 'bool' else 'term'}"
