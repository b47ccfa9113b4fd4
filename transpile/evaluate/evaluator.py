"""Computes a chart's definitions on demand, each at most once."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from transpile.core.diagnostics import error
from transpile.evaluate import functions, inputs
from transpile.evaluate.reducers import measure_of
from transpile.evaluate.routines import MISSING, run_routine
from transpile.evaluate.rows import Cells, Key, Row, Rows, missing
from transpile.evaluate.scales import BuiltScale, build_scale, extent
from transpile.evaluate.statistics import run_any_step
from transpile.evaluate.steps import TooManyRows, check_size, measured_cells
from transpile.ir import tables as t
from transpile.ir.expr import (
    Call,
    Column,
    Const,
    Expr,
    Items,
    Local,
    Member,
    Rank,
    Record,
    Scaled,
    ScaleInfo,
    Values,
    Var,
)
from transpile.ir.locale import ENGLISH
from transpile.ir.nodes import Chart, Node
from transpile.ir.routines import is_routine, routine
from transpile.ir.scales import Categories, Domain, Extent, Fixed, Part, Scale
from transpile.ir.walk import children_of

D = TypeVar("D", bound=t.Definition)

_ONE_ROW = Rows(1)


class Evaluator:
    """`data` and `options` are as generated code takes them.

    Numbers are floats, dates are milliseconds since 1970, lists are tuples, and None is missing.
    """

    def __init__(
        self,
        chart: Chart | Iterable[t.Definition],
        data: Any = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self._nodes = chart.children if isinstance(chart, Chart) else ()
        self._locale = (chart.locale if isinstance(chart, Chart) else None) or ENGLISH
        self._definitions: dict[str, t.Definition] = {}
        self._data = data
        self._options = options or {}
        self._tables: dict[str, list[Rows]] = {}
        self._variables: dict[str, Any] = {}
        self._domain_cells: dict[str, dict[Key, Cells]] = {}
        self._orders: dict[str, dict[str, int]] = {}
        self._copies: dict[str, dict[Key, list[int]]] = {}
        self._scales: dict[tuple[str, Key], BuiltScale] = {}
        self.define(*(chart.definitions if isinstance(chart, Chart) else chart))

    def define(self, *definitions: t.Definition) -> None:
        """Adds definitions. Whatever was computed already stays as it is."""
        self._definitions.update((definition.name, definition) for definition in definitions)

    def _find(self, name: str, kind: type[D]) -> D:
        definition = self._definitions[name]
        if not isinstance(definition, kind):
            raise TypeError(f"`{name}` is not a {kind.__name__}")
        return definition

    # Tables

    def rows(self, table_name: str) -> list[dict[str, Any]]:
        table = self.table(table_name)
        return [table.row(position) for position in range(table.size)]

    def table(self, name: str) -> Rows:
        """The rows by column, which is cheaper than `rows`."""
        return self.stages(name)[-1]

    def stages(self, name: str) -> list[Rows]:
        """The rows of a table's source, and then those after each of its steps."""
        if name not in self._tables:
            table = self._find(name, t.Table)
            try:
                stages = [self._source(table)]
                for step in table.steps:
                    stages.append(run_any_step(step, stages[-1], self))
            except TooManyRows as excess:
                raise error("limit", str(excess), table.span) from None
            self._tables[name] = stages
        return self._tables[name]

    def _source(self, table: t.Table) -> Rows:
        match source := table.source:
            case t.Input():
                given = inputs.tables_by_label(self._data, self._first_label()).get(source.label)
                if given is None:
                    return inputs.embedded_rows(source)
                return inputs.given_rows(source, given, table.span)
            case t.From():
                return self.table(source.table)
            case t.Ticks():
                return self._ticks(source)
            case t.Union():
                return _union([self.table(name) for name in source.tables], source.columns)
        return Rows(1)

    def _first_label(self) -> str | None:
        sources = (d.source for d in self._definitions.values() if isinstance(d, t.Table))
        return next((source.label for source in sources if isinstance(source, t.Input)), None)

    def _ticks(self, source: t.Ticks) -> Rows:
        scale = self._find(source.scale, Scale)
        copies = self._copy_rows(scale)
        owners: list[int] = []
        values: Cells = []
        indices: Cells = []
        for position, ticks in enumerate(self._ticks_by_copy(scale, source.count)):
            owners += [position] * len(ticks)
            values += ticks
            indices += map(float, range(len(ticks)))
        rows = copies.take(owners, [key.name for key in scale.keys])
        return rows.adding("value", lambda: values).adding("index", lambda: indices)

    def _ticks_by_copy(self, scale: Scale, count: Expr | None) -> list[Cells]:
        copies = self._copy_rows(scale)
        built = self._scales_of(scale, copies)
        if count is None or scale.discrete:
            return [copy.ticks() for copy in built]
        counts = [wanted or 0.0 for wanted in self.cells(count, copies)]
        check_size(sum(counts))
        return [copy.ticks(wanted) for copy, wanted in zip(built, counts, strict=True)]

    # Expressions

    def value(self, expr: Expr, row: Row | None = None) -> Any:
        return self._compute(expr, Rows.of(row) if row else _ONE_ROW, {})[0]

    def cells(self, expr: Expr, rows: Rows) -> Cells:
        """The expression's value in each row."""
        if not rows.size:
            return []
        return _stretched(self._compute(expr, rows, {}), rows.size)

    def _compute(self, expr: Expr, rows: Rows, known: dict[int, Cells]) -> Cells:
        """A cell for each row, or just one if the expression is the same in all."""
        if type(expr) is Const:
            return [expr.value]
        if type(expr) is Var:
            return [self._variable(expr.name)]
        if type(expr) is Column or type(expr) is Local:
            return rows[expr.name]
        if id(expr) not in known:  # Layout shares subtrees, many times over.
            known[id(expr)] = self._combine(expr, rows, known)
        return known[id(expr)]

    def _combine(self, expr: Expr, rows: Rows, known: dict[int, Cells]) -> Cells:
        match expr:
            case Call(function="selected"):
                return [True]
            case Call(function="chosen"):
                return [False]
            case Call(function="zoomed"):
                return self._compute(expr.args[1], rows, known)
            case Call():
                arguments = _aligned([self._compute(arg, rows, known) for arg in expr.args])
                if is_routine(expr.function):
                    return self._run(expr.function, arguments)
                return functions.apply(expr.function, expr.type, arguments, self._locale)
            case Const():  # Of a kind of its own, such as a duration.
                return [expr.value]
            case Record():
                parts = _aligned([self._compute(value, rows, known) for _, value in expr.fields])
                names = [name for name, _ in expr.fields]
                return [dict(zip(names, cells, strict=True)) for cells in zip(*parts, strict=True)]
            case Member():
                return [record[expr.name] for record in self._compute(expr.value, rows, known)]
            case Values():
                return [tuple(self.domain(expr.domain))]
            case Items():
                parts = _aligned([self._compute(item, rows, known) for item in expr.items])
                return list(zip(*parts, strict=True)) if parts else [()]
            case Scaled():
                scales = self._scales_of(self._find(expr.scale, Scale), rows)
                pairs = zip(
                    *_aligned([scales, self._compute(expr.value, rows, known)]), strict=True
                )
                results, blank = [scale(value) for scale, value in pairs], missing(expr.type)
                return results if blank is None else [blank if r is None else r for r in results]
            case ScaleInfo():
                return self._facts(expr, rows)
            case Rank():
                order = self._order(expr.domain)
                return [float(order.get(v, -1)) for v in self._compute(expr.value, rows, known)]
        raise TypeError(f"cannot evaluate a {type(expr).__name__}")

    def _run(self, name: str, arguments: list[Cells]) -> Cells:
        with suppress(*MISSING):
            return run_routine(name, arguments, self._locale)
        # As expressions, its steps pass a missing value on.
        called, rows = routine(name), Rows(len(arguments[0]))
        for local, cells in zip(called.parameters, arguments, strict=True):
            rows = rows.adding(local.name, cells.copy)
        for local, value in called.steps:
            rows = rows.adding(local.name, partial(self.cells, value, rows))
        return self.cells(called.result, rows)

    def _facts(self, expr: ScaleInfo, rows: Rows) -> Cells:
        scales = self._scales_of(self._find(expr.scale, Scale), rows)
        facts = {scale: scale.fact(expr.fact) for scale in set(scales)}
        return [facts[scale] for scale in scales]

    def _variable(self, name: str) -> Any:
        if name not in self._variables:
            self._variables[name] = self._compute_variable(self._definitions[name])
        return self._variables[name]

    def _compute_variable(self, definition: t.Definition) -> Any:
        match definition:
            case t.Param() if self._options.get(definition.option) is not None:
                given, kind = self._options[definition.option], definition.default.type
                return given if kind == "text" and given == "" else inputs.convert(given, kind)
            case t.Param():
                return self.value(definition.default)
            case t.Value():
                return self.value(definition.value)
            case t.Summary():
                cells = measured_cells(definition.measure, self.table(definition.table), self)
                return measure_of(definition.measure, cells)
        raise TypeError(f"`{definition.name}` is not a variable")

    # Domains

    def domain(self, name: str, row: Row | None = None) -> Cells:
        """A Domain's values, before any nicing. `row` holds its keys, if it has any."""
        domain = self._find(name, Domain)
        if isinstance(domain, Fixed):
            return [self.value(value, row) for value in domain.values]
        key = tuple((row or {})[column.name] for column in domain.keys)
        if isinstance(domain, Extent):
            included = [self.value(value, row) for value in domain.include]
            return extent(domain.kind, self._cells_by_key(domain).get(key, []) + included)
        order = self._order(name)
        if not self._find(name, Categories).only:
            return list(order)
        present = order.keys() & self._cells_by_key(domain).get(key, [])
        return sorted(present, key=order.__getitem__)

    def domains(self, name: str) -> dict[Key, Cells]:
        """A Domain's values for each combination of its keys that has rows; `()` with no keys."""
        domain = self._find(name, Domain)
        names = [column.name for column in domain.keys]
        keys: Iterable[Key] = self._cells_by_key(domain) if names else [()]
        return {key: self.domain(name, dict(zip(names, key, strict=True))) for key in keys}

    def _cells_by_key(self, domain: Domain) -> dict[Key, Cells]:
        if domain.name not in self._domain_cells:
            parts = domain.only if isinstance(domain, Categories) else getattr(domain, "parts", ())
            self._domain_cells[domain.name] = self._gather(parts, domain.keys)
        return self._domain_cells[domain.name]

    def _gather(self, parts: Iterable[Part], keys: Sequence[Column] = ()) -> dict[Key, Cells]:
        gathered: dict[Key, Cells] = {}
        for part in parts:
            rows = self.table(part.table)
            cells = self.cells(part.value, rows)
            for key, group in rows.groups(keys).items():
                gathered.setdefault(key, []).extend(map(cells.__getitem__, group))
        return gathered

    def _order(self, name: str) -> dict[str, int]:
        """The position of each text in a discrete domain, whatever its keys."""
        if name not in self._orders:
            domain = self._find(name, Domain)
            if not isinstance(domain, Categories):
                texts = self.domain(name)
            else:
                texts = self._gather(domain.parts).get((), [])
                if domain.only and not domain.keys:
                    allowed = set(self._cells_by_key(domain).get((), []))
                    texts = [text for text in texts if text in allowed]
            self._orders[name] = {text: i for i, text in enumerate(dict.fromkeys(texts))}
        return self._orders[name]

    # Scales

    def scale(self, name: str, row: Row | None = None) -> BuiltScale:
        """`row` holds the scale's keys, if it has any."""
        return self._scales_of(self._find(name, Scale), Rows.of(row))[0]

    def _copy_rows(self, scale: Scale) -> Rows:
        return self.table(scale.copies) if scale.copies else Rows(1)

    def _scales_of(self, scale: Scale, rows: Rows) -> list[BuiltScale]:
        """The scale of each row, or just one if all share it."""
        keys = rows.keys(scale.keys) if scale.keys else [()] * min(1, rows.size)
        for key in dict.fromkeys(keys):
            if (scale.name, key) not in self._scales:
                self._scales[scale.name, key] = self._build_scale(scale, key)
        return [self._scales[scale.name, key] for key in keys]

    def _build_scale(self, scale: Scale, key: Key) -> BuiltScale:
        copies = self._copy_rows(scale)
        if scale.name not in self._copies:
            self._copies[scale.name] = copies.groups(scale.keys)
        if key not in self._copies[scale.name]:
            return BuiltScale(scale, [], [], None)
        row = copies.row(self._copies[scale.name][key][0])
        outputs = [self.value(stop, row) for stop in scale.range]
        unknown = self.value(scale.unknown, row) if scale.unknown else None
        nice = self.value(scale.nice, row) if scale.nice else None
        return build_scale(scale, self.domain(scale.domain, row), outputs, unknown, nice)

    # Nodes

    def instances(self, node: Node) -> int:
        """How many there are over all copies. A line or an area counts each of its rows."""
        table = node.table or next(_inherited_table(self._nodes, node.name, None), None)
        return self.table(table).size if table else 1


def _inherited_table(nodes: Iterable[Node], name: str, table: str | None) -> Iterator[str | None]:
    for node in nodes:
        if node.name == name:
            yield table
        yield from _inherited_table(children_of(node), name, node.table or table)


def _union(tables: list[Rows], columns: Iterable[Column]) -> Rows:
    def joined(name: str) -> Cells:
        return [cell for table in tables for cell in table[name]]

    rows = Rows(sum(table.size for table in tables))
    for column in columns:
        rows = rows.adding(column.name, partial(joined, column.name))
    return rows


def _stretched(cells: Cells, size: int) -> Cells:
    return cells if len(cells) == size else cells * size


def _aligned(columns: list[Cells]) -> list[Cells]:
    size = max(map(len, columns), default=1)
    return columns if size == 1 else [_stretched(cells, size) for cells in columns]
