"""Tables as a source and steps, with what is known of their columns."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field, replace
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.diagnostics import suggest
from transpile.frontends import terms as t
from transpile.frontends.terms import Kind, Term
from transpile.frontends.vegalite.parts import JsonNode
from transpile.ir.names import Names
from transpile.spec import build as b
from transpile.spec import tree as s

ALL_ROWS = (None, None)
_BELOW_ALL = -1e18
_PATH_STEP = re.compile(r"""\[(?:'([^']*)'|"([^"]*)"|([^\]]*))\]|((?:\\.|[^.\[\\])+)""")


@dataclass(frozen=True)
class Column:
    """`cells` are those of the source, while the column still holds its values."""

    kind: Kind
    gappy: bool = False
    cells: Sequence[Any] = field(default=(), compare=False, repr=False)


@dataclass(eq=False)
class Dataset:
    """A file or inline rows. An `open` one could not be read, so it may have any column."""

    data: s.Data
    columns: dict[str, Column]
    params: Mapping[str, Term]
    open: bool = False

    def declare(self, name: str, kind: Kind) -> None:
        if all(override.name != name for override in self.data.overrides):
            override = b.located(b.setting(name, b.name(kind)), self.data.span)
            self.data = replace(self.data, overrides=(*self.data.overrides, override))
            self.columns[name] = replace(self.columns.get(name, Column(kind)), kind=kind)


def field_name(part: JsonNode) -> str:
    """`a.b` and `a['b']` are the column `a.b`, as nested objects are read."""
    steps = _PATH_STEP.findall(part.text())
    return ".".join(re.sub(r"\\(.)", r"\1", "".join(step)) for step in steps)


@dataclass(frozen=True)
class Table:
    """A column that is None is the source's. Every grouping keeps the `facets` apart."""

    source: Dataset
    columns: Mapping[str, Column | None]
    steps: tuple[s.Call, ...] = ()
    facets: tuple[str, ...] = ()

    def __contains__(self, name: str) -> bool:
        return name in self.columns or self.source.open

    def column(self, name: str) -> Column:
        return self.columns.get(name) or self.source.columns.get(name, Column("unknown"))

    def ref(self, name: str) -> s.Name:
        return s.Name(name, quoted=name in self.source.params)

    def term(self, name: str) -> Term:
        column = self.column(name)
        return Term(self.ref(name), column.kind, column.gappy)

    def find(self, part: JsonNode, kind: Kind | None = None) -> str:
        """The column that a part names. As in Vega-Lite, a source's text is read as `kind`."""
        if (name := field_name(part)) not in self:
            raise part.refusal(f"there is no field `{name}`{suggest(name, self.columns)}")
        unread = self.column(name).kind in ("text", "unknown")
        if kind and unread and self.columns.get(name) is None:
            self.source.declare(name, kind)
        return name

    def fresh(self, wish: str, taken: Iterable[str] = ()) -> str:
        used = {*self.columns, *taken, "rows"}
        names = (wish if n == 1 else f"{wish}_{n}" for n in range(1, len(used) + 2))
        return next(name for name in names if name not in used)

    def then(
        self,
        at: JsonNode,
        function: str,
        given: Iterable[b.Value],
        named: Mapping[str, b.Value] | None = None,
        adds: Mapping[str, Column | Term] | None = None,
        keeps: Iterable[str] | None = None,
    ) -> "Table":
        kept = self.columns if keeps is None else {name: self.columns.get(name) for name in keeps}
        added = {name: Column(new.kind, new.gappy) for name, new in (adds or {}).items()}
        step = at.locate(b.call(function, *given, **(named or {})))
        return replace(self, columns={**kept, **added}, steps=(*self.steps, step))

    def keys(self, names: Iterable[str]) -> list[s.Name]:
        return [self.ref(name) for name in dict.fromkeys((*self.facets, *names))]

    def where(self, at: JsonNode, test: s.Expr) -> "Table":
        return self.then(at, "where", [test])

    def complete(self, at: JsonNode, names: Sequence[str]) -> "Table":
        """Without the rows that lack any of these."""
        if not (gappy := [name for name in dict.fromkeys(names) if self.column(name).gappy]):
            return self
        tests = (t.negation(b.call("missing", self.ref(name))) for name in gappy)
        whole = {name: replace(self.column(name), gappy=False) for name in gappy}
        table = self.where(at, t.joined("and", tests))
        return replace(table, columns={**table.columns, **whole})

    def derive(self, at: JsonNode, values: Mapping[str, Term]) -> "Table":
        named = {name: term.expr for name, term in values.items()}
        return self.then(at, "derive", [], named, values) if values else self

    def group(self, at: JsonNode, keys: Iterable[str], results: Mapping[str, Term]) -> "Table":
        named, refs = {name: term.expr for name, term in results.items()}, self.keys(keys)
        return self.then(at, "group", refs, named, results, [ref.name for ref in refs])

    def window(
        self,
        at: JsonNode,
        keys: Iterable[str],
        results: Mapping[str, Term],
        rows: Sequence[float | None] | None = None,
    ) -> "Table":
        named: dict[str, b.Value] = {name: term.expr for name, term in results.items()}
        reach = {} if rows is None else {"rows": list(rows)}
        return self.then(at, "window", self.keys(keys), {**named, **reach}, results)

    def sort(self, at: JsonNode, by: Sequence[tuple[s.Expr, bool]]) -> "Table":
        """`by` has values, and whether each runs downwards."""
        keys = [s.Unary("-", value) if down else value for value, down in by]
        return self.then(at, "sort", keys) if by else self

    def missing_first(self, name: str) -> s.Expr:
        """Something to sort by, as Vega puts null before every number."""
        value = self.term(name)
        if not value.gappy or value.kind not in ("number", "date"):
            return value.expr
        return b.call("coalesce", t.as_number(value), _BELOW_ALL)

    def numbered(self, at: JsonNode, wish: str, keys: Iterable[str] = ()) -> tuple["Table", str]:
        """With a column that counts each group's rows from 1."""
        name = self.fresh(wish)
        return self.window(at, keys, {name: Term(b.call("count"))}), name


class Tables:
    """The `data` lines of the chart. A table starts from the longest named one that it extends."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.sources: list[Dataset] = []
        self._named: dict[tuple[Dataset, tuple[s.Call, ...]], s.Data] = {}

    def name(self, table: Table, *wishes: str) -> s.Name:
        source, steps = table.source, table.steps
        if not steps:
            return b.name(source.data.name)
        if (source, steps) not in self._named:
            done = max(n for n in range(len(steps)) if not n or (source, steps[:n]) in self._named)
            start = self._named[source, steps[:done]].name if done else source.data.name
            label, span = self.names.fresh(*wishes), steps[-1].span
            data = s.Data(label, b.name(start), steps=_fused(steps[done:]))
            self._named[source, steps] = b.located(data, span)
        return b.name(self._named[source, steps].name)

    def items(self) -> list[s.Data]:
        return [*(source.data for source in self.sources), *self._named.values()]


def _fused(steps: tuple[s.Call, ...]) -> tuple[s.Call, ...]:
    fused: list[s.Call] = []
    for step in steps:
        if fused and step.function == fused[-1].function == "derive":
            earlier = fused[-1].arguments
            if not {a.name for a in earlier} & {a.name for a in step.arguments}:
                fused[-1] = replace(fused[-1], arguments=(*earlier, *step.arguments))
                continue
        fused.append(step)
    return tuple(fused)
