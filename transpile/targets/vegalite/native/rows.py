"""Rows on their way through Vega-Lite's transforms."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from copy import copy

from transpile.core.diagnostics import Span
from transpile.core.patterns import regex
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call
from transpile.ir.expr import Call, Column, Expr, Var
from transpile.ir.view.bins import DEFAULT_BINS, round_step, start_of_bin
from transpile.ir.walk import found, swap
from transpile.targets.native import NotNative
from transpile.targets.vegalite.native.bins import own_bin
from transpile.targets.vegalite.native.formulas import (
    Formulas,
    datum,
    escaped,
    shown_present,
)
from transpile.targets.vegalite.native.predicates import conjuncts
from transpile.targets.vegalite.native.spec import Formula, Json
from transpile.targets.vegalite.native.vocabulary import Vocabulary
from transpile.targets.vegalite.syntax import quote

Order = tuple[tuple[str, bool], ...]
"""Fields, and whether each descends."""

_QUARTILES = {0: "min", 0.25: "q1", 0.5: "median", 0.75: "q3", 1: "max"}
_NEVER_NULL = ("count", "distinct", "row_number")
# Vega-Lite builds expressions from field names, and these break them.
_UNSAFE = regex(r"""[\\'"\x00-\x1f\u2028\u2029]|^$""")
# Vega-Lite keeps fields in plain objects, where these names reach the prototype of every object.
_INHERITED = ("__proto__", "constructor", "toString", "valueOf", "hasOwnProperty")


def operation(reducer: str, p: float | None = None) -> str | None:
    """Vega-Lite's name for an aggregate, if it has one."""
    if reducer == "quantile":
        return _QUARTILES.get(p or 0)
    return None if reducer in ("first", "last", "previous") else reducer


def has_own_format(field: t.Field) -> bool:
    """Whether a document holds these dates as the user writes them. Names depend on the locale."""
    pattern = field.date_format or ""
    return bool(pattern) and not re.search("%[aAbBpcxXqQs]|^%Y-%m-%d$", pattern)


class Rows:
    """A table, or a branch of its `trunk`, whose transforms come before its own.

    Vega-Lite cannot sort rows, so their `order` is repeated wherever it matters.
    """

    def __init__(self, source: t.Input | None, words: Vocabulary) -> None:
        self.source, self.words = source, words
        self.trunk: Rows | None = None
        self.transforms: list[Json] = []
        self.order: Order = ()
        self.fields = {field.name: field.header for field in source.fields} if source else {}
        self.complete: set[str] = set()
        self.kept_bins: dict[Expr, Expr] = {}
        self.stages: dict[str, Rows] = {}
        self.span = Span()
        self._made: dict[Hashable, str] = {}
        self._positions: dict[Order, str] = {}
        self._unparsed = {f.header for f in source.fields if f.type == "date"} if source else set()

    def parse(self, field: t.Field) -> None:
        parsed = f"toNumber(utcParse({datum(field.header)}, {quote(field.date_format or '')}))"
        self.transforms.append({"calculate": Formula(parsed), "as": field.header})
        self._unparsed.remove(field.header)

    def copy(self) -> Rows:
        other = copy(self)
        for name, held in vars(self).items():
            setattr(other, name, copy(held) if isinstance(held, list | dict | set) else held)
        return other

    def branch(self) -> Rows:
        other = self.copy()
        other.trunk, other.transforms = self, []
        return other

    @property
    def root(self) -> Rows:
        return self.trunk.root if self.trunk else self

    def since(self, start: Rows | None) -> list[Json]:
        if self is start:
            return []
        return [*(self.trunk.since(start) if self.trunk else []), *self.transforms]

    @property
    def printer(self) -> Formulas:
        def nullable(column: Column) -> bool:
            return self.fields.get(column.name, column.name) not in self.complete

        return Formulas(self.read, nullable, self.words.localised, self.words.stores)

    def formula(self, expr: Expr) -> Formula:
        return self.printer.formula(self.readable(expr))

    def readable(self, expr: Expr) -> Expr:
        """Summaries become columns, and groups' keys mere values."""

        def plain(part: Expr) -> Expr | None:
            if isinstance(part, v.Bin | v.BinEnd):
                return self.kept_bins.get(part) or self._bin(part)
            if isinstance(part, v.GroupKey):
                return self.readable(part.value)
            if isinstance(part, v.RowNumber):
                return Column(name=self.row_number()) - 1
            if isinstance(part, Call) and part.function == "selected":
                return part.replace(args=(part.args[0], *map(self._as_column, part.args[1:])))
            return None

        return swap(self.with_summaries(expr), plain)

    def keep_bins(self, bin: v.Bin) -> None:
        """Cuts them now, so that later filters leave them as they are."""
        for part in (bin, v.BinEnd(name=f"{bin.name}_end", value=bin, type=bin.type)):
            self.kept_bins[part] = self.readable(part)

    def _as_column(self, value: Expr) -> Column:
        field = self.field(value)
        known = (name for name, held in self.fields.items() if held == field)
        return Column(name=next(known, field), type=value.type)

    def _bin(self, part: v.Bin | v.BinEnd) -> Expr:
        bin = part if isinstance(part, v.Bin) else part.value
        assert isinstance(bin, v.Bin)
        if bin.type == "date" and bin.step:
            start = call("floor_date", self.readable(bin.value), bin.step)
            value = start if part is bin else call("next_date", start, bin.step)
            return Column(name=self.field(value, part.name), type="date")
        if own := own_bin(bin):
            name = self.words.name(bin.name, bin)
            field = self.field(bin.value)
            step = {"bin": own, "field": escaped(field), "as": name}
            self.transforms += [step] * (step not in self.since(None))
            return Column(name=name if part is bin else f"{name}_end")

        def keep(stem: str, value: Expr) -> Column:
            self.complete.add(name := self.field(value, stem))
            return Column(name=name)

        def ends() -> tuple[Expr, Expr]:
            low, high = (self.joined(v.Reduce(reducer=r, value=value)) for r in ("min", "max"))
            return keep("low", low), keep("high", high)

        value = self.readable(bin.value)
        width = bin.step or round_step(ends(), bin.count or DEFAULT_BINS, bin.at_most, keep)
        first = Column(
            name=self.field(start_of_bin(value, width, bin.closed, ends, keep), bin.name)
        )
        return first if part is bin else Column(name=self.field(first + width, f"{bin.name}_end"))

    def with_summaries(self, expr: Expr) -> Expr:
        def column(part: Expr) -> Expr | None:
            named = self.words.definitions.get(part.name) if isinstance(part, Var) else None
            if not isinstance(named, t.Summary):
                return None
            if self.words.has_pandas and named.table not in self.root.stages:
                return None
            return Column(name=self._summary(named), type=part.type)

        return swap(self.words.opened(expr), column)

    def _summary(self, summary: t.Summary) -> str:
        """Joined to the rows while they are that table, and carried through what follows."""
        root, name = self.root, self.words.name(summary.name, summary)
        if summary.table not in root.stages:
            raise NotNative("a summary of another table", summary.span)
        if summary not in root._made:
            then = root.stages[summary.table]
            stage = then.branch()
            stage.window([summary.measure.replace(name=name)], [], (None, None))
            earlier = [i for i, step in enumerate(root.transforms) if step in then.transforms]
            at = max(earlier, default=-1) + 1
            later = [
                (
                    {**step, "groupby": [*step.get("groupby", []), name]}
                    if "aggregate" in step
                    else step
                )
                for step in root.transforms[at:]
            ]
            root.transforms[at:] = [*stage.transforms, *later]
            root._made[summary] = name
        return name

    def name_of(self, column: Column) -> str:
        """Of the field as it stands: a date may still be text, which an encoding parses."""
        field = self.fields.get(column.name, column.name)
        if field in _INHERITED:
            raise NotNative(f"a column called `{field}`", self.span)
        if _UNSAFE.search(field):
            return self.calculate(field, Formula(datum(self.read(column))))
        return field

    def read(self, column: Column) -> str:
        field, root = self.fields.get(column.name, column.name), self.root
        if column.type == "date" and field in root._unparsed:
            root._unparsed.remove(field)
            root.transforms.insert(
                0, {"calculate": Formula(f"toDate({datum(field)})"), "as": field}
            )
        return field

    def field(self, expr: Expr, stem: str = "") -> str:
        """The name of a field that holds this value."""
        stem, expr = stem or stem_of(expr), self.readable(expr)
        if isinstance(expr, Column):
            self.read(expr)
            return self.name_of(expr)
        name = self.calculate(stem, self.printer.formula(expr))
        if not self.printer.may_be_missing(expr):
            self.complete.add(name)
        return name

    def keys(self, exprs: Iterable[Expr]) -> list[str]:
        return list(dict.fromkeys(map(self.field, exprs)))

    def calculate(self, stem: str, formula: Formula) -> str:
        if formula not in self._made:
            self._made[formula] = self.words.name(stem, formula)
            self.transforms.append({"calculate": formula, "as": self._made[formula]})
        return self._made[formula]

    def declare(self, name: str) -> str:
        """The field for a column that a step makes."""
        needed = {field for field, _ in self.order}
        needed |= {field for column, field in self.fields.items() if column != name}
        plain = name not in needed and not re.search(r"[.\[\]]", name) and not _UNSAFE.search(name)
        field = name if plain else self.words.name(name, (name, len(self.transforms)))
        if field in self.fields.values():
            self.forget()
        self.complete.discard(field)
        self.fields[name] = field
        return field

    def restart(self, kept: Iterable[Column]) -> None:
        """After a transform that makes new rows."""
        self.fields = {column.name: self.name_of(column) for column in kept}
        self.order, self._positions = (), {}
        self.forget()

    def forget(self) -> None:
        self._made = {key: name for key, name in self._made.items() if isinstance(key, t.Summary)}

    def filter(self, test: Expr) -> None:
        """Aggregates in it cover the rows so far."""
        for part in conjuncts(test):
            self.transforms.append({"filter": self.formula(self.joined(part))})
        self.complete.update(self.fields.get(c.name, c.name) for c in shown_present(test))
        self.forget()

    def joined(self, expr: Expr, keys: Sequence[str] = (), stem: str = "") -> Expr:
        """Its aggregates become columns, in each row of their groups."""
        measures = self.measures(found(v.Reduce, self.words.opened(expr)), keys, stem)
        self.window([m for m in measures.values() if m not in self._made], keys, (None, None))
        self._made |= {measure: measure.name for measure in measures.values()}
        return with_columns(self.words.opened(expr), measures)

    def measures(
        self, reductions: Iterable[v.Reduce], keys: Sequence[str], stem: str = ""
    ) -> dict[Expr, t.Measure]:
        made: dict[Expr, t.Measure] = {}
        for part in reductions:
            name = self.words.name(stem or stem_of(part), (part, tuple(keys)))
            value = part.value and self.joined(part.value, keys)
            made[part] = t.Measure(name=name, reducer=part.reducer, value=value, p=part.p)
        return made

    def position(self) -> str:
        """A field that rises with the rows' order, though perhaps with gaps."""
        return self._positions.get(self.order) or self.row_number()

    def row_number(self, keys: Sequence[str] = ()) -> str:
        meaning = ("row", tuple(keys), self.order)
        if meaning not in self._made:
            self._made[meaning] = name = self.words.name("row", meaning)
            self._window([{"op": "row_number", "as": name}], keys, (None, 0))
            self.complete.add(name)
            self._positions |= {} if keys else {self.order: name}
        return self._made[meaning]

    def window(
        self, measures: Sequence[t.Measure], keys: Sequence[str], frame: tuple[int | None, ...]
    ) -> None:
        """`frame` is Vega-Lite's."""
        if not measures:
            return
        in_order = any(m.reducer in ("first", "last", "previous") for m in measures)
        whole = frame == (None, None)
        operations = [self._operation(measure, keys, whole) for measure in measures]
        if whole and not in_order:
            self.append("joinaggregate", operations, **grouping(keys))
        else:
            self._window(operations, keys, frame)

    def _window(self, ops: list[Json], keys: Sequence[str], frame: Sequence[int | None]) -> None:
        ranks = all(op["op"] in ("row_number", "lag") for op in ops)
        options = {} if ranks or tuple(frame) == (None, 0) else {"frame": list(frame)}
        peers = {"ignorePeers": True} if self.order and not ranks else {}
        self.append("window", ops, **options, **grouping(keys), **self.sorting(), **peers)

    def append(self, kind: str, operations: list[Json], **options: object) -> None:
        """To the transform before, if that does the like and makes none of the fields read."""
        last = self.transforms[-1] if self.transforms else {}
        made = {op["as"] for op in last.get(kind, [])}
        apart = made.isdisjoint(op.get("field") for op in operations)
        if made and apart and last == {kind: last[kind], **options}:
            operations = [*self.transforms.pop()[kind], *operations]
        self.transforms.append({kind: operations, **options})

    def sorting(self) -> Json:
        keys = [
            {"field": escaped(field), **({"order": "descending"} if down else {})}
            for field, down in self.order
        ]
        return {"sort": keys} if keys else {}

    def aggregate(self, keys: Sequence[str], measures: Sequence[t.Measure]) -> None:
        operations = []
        for measure in measures:
            if measure.reducer in ("first", "last"):
                each = measure.replace(name=self.words.name(measure.name, (measure, tuple(keys))))
                self.window([each], keys, (None, None))
                value = Column(name=each.name, type=each.type)
                measure = measure.replace(reducer="min", value=value)
            operations.append(self._operation(measure, keys, True))
        if any(field not in keys for field, _ in self.order):
            first = self.words.name("first_row", (self.order, tuple(keys)))
            operations.append({"op": "min", "field": self.position(), "as": first})
            self.order = ((first, False),)
        operations = operations or [{"op": "count", "as": self.words.name("rows", None)}]
        carried = [name for key, name in self.root._made.items() if isinstance(key, t.Summary)]
        self.transforms.append({"aggregate": operations, **grouping([*keys, *carried])})
        self._positions = {}
        self.forget()

    def _operation(self, measure: t.Measure, keys: Sequence[str], whole: bool) -> Json:
        others = {"first": "first_value", "last": "last_value", "previous": "lag"}
        name, value = operation(measure.reducer, measure.p), measure.value
        name = name or others.get(measure.reducer)
        if name is None and not whole:
            raise NotNative("a moving quantile that is no quartile", self.span)
        if name is None:
            name, value = "sum", self._weighted(measure, keys)
        source = {"field": escaped(self.field(value))} if value else {}
        field = self.declare(measure.name)
        if name in _NEVER_NULL or (name != "lag" and source.get("field") in self.complete):
            self.complete.add(field)
        return {"op": name, **source, "as": field}

    def _weighted(self, measure: t.Measure, keys: Sequence[str]) -> Expr:
        """Each value times its share in a quantile, which lies between two neighbours."""
        assert measure.value is not None
        field = self.field(measure.value)
        rank, count = (self.words.name(stem, (field, tuple(keys))) for stem in ("rank", "valid"))
        valid = {"op": "valid", "field": escaped(field)}
        self.append("joinaggregate", [{**valid, "as": count}], **grouping(keys))
        before, self.order = self.order, ((field, False),)
        self._window([{**valid, "as": rank}], keys, (None, 0))
        self.order = before
        self.complete |= {rank, count}
        away = Column(name=rank) - 1 - (Column(name=count) - 1) * (measure.p or 0)
        return Column(name=field) * call("max", 0, 1 - call("abs", away))


def grouping(keys: Sequence[str]) -> Json:
    return {"groupby": [escaped(key) for key in dict.fromkeys(keys)]} if keys else {}


def with_columns(expr: Expr, measures: dict[Expr, t.Measure]) -> Expr:
    def column(part: Expr) -> Expr | None:
        return Column(name=measures[part].name, type=part.type) if part in measures else None

    return swap(expr, column)


def stem_of(expr: Expr) -> str:
    """What to call a field that holds it."""
    if isinstance(expr, Column | v.GroupKey):
        return expr.name
    if isinstance(expr, v.Reduce):
        word = operation(expr.reducer, expr.p) or expr.reducer
        return f"{word} {stem_of(expr.value)}" if expr.value else word
    return " ".join([*(column.name for column in found(Column, expr)[:2]), "value"])
