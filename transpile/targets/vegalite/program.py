"""A chart's definitions as pipelines and params, each made when it is first asked for.

A transform sees only its own row and the params. A number leaves a pipeline by an `extent`
transform. A whole table leaves it as the domain of a hidden layer's scale, which, unlike the data
sets themselves, Vega computes before any expression that mentions it.
"""

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.build import items
from transpile.ir.expr import Column, Const, Expr, Items, Scaled, Var
from transpile.ir.locale import ENGLISH
from transpile.ir.names import Names
from transpile.ir.nodes import Chart
from transpile.targets.vegalite import inputs
from transpile.targets.vegalite.flow import Stage, Unit, hidden_layer
from transpile.targets.vegalite.pipeline import Pipeline, Shelf
from transpile.targets.vegalite.scales import Scales
from transpile.targets.vegalite.steps import BLANKS, join_key, run_step
from transpile.targets.vegalite.syntax import KEYWORDS, MISREAD, Json, fields_in, plain, quote
from transpile.targets.vegalite.text import PATTERNS

EXPORT_CHANNEL = "strokeDash"


@dataclass
class Tap:
    """An `extent` transform, and the transforms that lead to it from the end of a table."""

    start: Stage
    end: Stage

    def stages(self) -> list[Stage]:
        lineage = list(self.end.lineage())
        return lineage[: lineage.index(self.start)][::-1]


class Program:
    """With `typed`, the rows come converted and under the columns' own names."""

    def __init__(self, chart: Chart, frame_scales: dict[str, str], typed: bool) -> None:
        self.definitions = {definition.name: definition for definition in chart.definitions}
        self.typed, self.locale = typed, chart.locale or ENGLISH
        self.names = Names([*KEYWORDS, *PATTERNS, *self.definitions])
        self.params: dict[str, Json] = {n: {"name": n, "expr": e} for n, e in PATTERNS.items()}
        self.options: dict[str, t.Param] = {}
        self.input_fields: dict[t.Input, list[str]] = {}
        self.taps: dict[str, Tap] = {}
        self.providers: dict[str, Unit] = {}
        self.computed: dict[Expr, Expr] = {}
        self.single = Stage({"values": [{}]})
        self.constants = Pipeline(self)
        self.scales = Scales(self, frame_scales)
        self._tables: dict[str, Pipeline] = {}
        self._variables: dict[str, str] = {}
        self._shelves: dict[object, Shelf] = {}
        self._extents: dict[tuple[str, Expr], str] = {}
        self._claims: dict[str, object] = {}
        self._gaps: dict[str, bool] = {}
        self._zone = ""

    def claim(self, name: str, meaning: object) -> bool:
        return self._claims.setdefault(name, meaning) == meaning

    # Params

    def param(self, stem: str, code: str) -> str:
        name = self.names.fresh(stem)
        self.params[name] = {"name": name, "expr": code}
        return name

    def own_name(self, name: str) -> str:
        return self.names.fresh(f"{name}_value") if name in KEYWORDS or name in PATTERNS else name

    def value_of(self, name: str) -> Expr:
        definition = self.definitions[name]
        assert isinstance(definition, t.Value)
        return definition.value

    def hoist(self, expr: Expr, stem: str) -> Expr:
        name = self.names.fresh(stem)
        self.definitions[name] = t.Value(name=name, value=expr)
        self.variable(name)
        self.computed[expr] = Var(name=name, type=expr.type)
        return self.computed[expr]

    def variable(self, name: str) -> str:
        if name not in self._variables:
            self._variables[name] = self._define(self.definitions[name])
        return self._variables[name]

    def _define(self, definition: t.Definition) -> str:
        if isinstance(definition, t.Param) and definition.option in ("width", "height"):
            return definition.option
        name = self.own_name(definition.name)
        content: Json
        match definition:
            case t.Summary():
                content = {"expr": self._summary(definition)}
            case t.Param(default=value) | t.Value(value=value):
                setting = self.setting(value)
                content = setting if isinstance(setting, dict) else {"value": setting}
        if isinstance(definition, t.Param):
            self.options[name] = definition
        self.params[name] = {"name": name, **content}
        return name

    def setting(self, value: Expr, rows: Pipeline | None = None) -> object:
        """A constant as it stands, and anything else as `{"expr": ...}`."""
        if isinstance(value, Const) and value.value is not None and value.value not in MISREAD:
            return plain(value.value)
        if isinstance(value, Items) and _is_constant(value):
            return [self.setting(item) for item in value.items]
        return {"expr": (rows or self.constants).code(value)}

    def may_be_missing(self, expr: Expr) -> bool:
        if isinstance(expr, Scaled):
            return not self.scales.has_every_value(expr.scale)
        assert isinstance(expr, Var)
        if expr.name not in self._gaps:
            match self.definitions[expr.name]:
                case t.Summary(measure=measure):
                    self._gaps[expr.name] = measure.reducer not in ("count", "sum", "distinct")
                case t.Param(default=value) | t.Value(value=value):
                    self._gaps[expr.name] = self.constants.may_be_missing(value)
        return self._gaps[expr.name]

    def _summary(self, summary: t.Summary) -> str:
        measure = summary.measure
        if measure.reducer in ("min", "max") and measure.value is not None:
            ends = self.extent(summary.table, measure.value, f"{summary.name}_extent")
            return f"{ends}[{int(measure.reducer == 'max')}]"
        if measure.reducer == "count":
            rows = self.table(summary.table)
            start, rows.order, rows.private = rows.stage, (), f"{summary.name}_"
            numbers = rows.row_number()
            return self._tap(rows, start, numbers, f"{summary.name}_extent") + "[1] || 0"
        rows = self.table(summary.table)
        run_step(rows, t.Aggregate(keys=(), measures=(measure,)))
        cell = rows.code(items([Column(name=measure.name, type=measure.type)]))
        listed = self.export(rows, rows.calculate("entry", cell), f"{summary.name}_row")
        counts = measure.reducer in ("count", "sum", "distinct")
        return f"({listed}[0] || [{'0' if counts else BLANKS.get(measure.type, 'NaN')}])[0]"

    # Ways out of a pipeline

    def extent(self, table: str, value: Expr, stem: str) -> str:
        """The name of the least and the greatest value, which are undefined if there are none."""
        if (table, value) not in self._extents:
            rows = self.table(table)
            start, rows.private = rows.stage, f"{self.names.fresh('tap')}_"
            field = rows.field(value, stem.removesuffix("_extent"))
            self._extents[table, value] = self._tap(rows, start, field, stem)
        return self._extents[table, value]

    def _tap(self, rows: Pipeline, start: Stage, values: str, stem: str) -> str:
        name = self.names.fresh(stem)
        rows.add({"extent": values, "param": name}, reads=[values], optional=False)
        self.taps[name] = Tap(start, rows.stage)
        return name

    def export(self, rows: Pipeline, field: str, stem: str) -> str:
        """An expression for the list of a field's values, which must differ as texts."""
        name = self.names.fresh(stem)
        self._provide(rows, field, name)
        return _exported(name)

    def _provide(self, rows: Pipeline, field: str, name: str) -> None:
        sort = {"field": rows.position(), "op": "min"} if rows.order else None
        channel = {"field": field, "type": "nominal", "sort": sort, "legend": None}
        layer = hidden_layer(rows.stage, name, {EXPORT_CHANNEL: channel}, name)
        self.providers[f"scale {name}_{EXPORT_CHANNEL}"] = layer

    def shelf(self, table: str, keys: tuple[Column, ...]) -> Shelf:
        """Only the first row for a key is ever found."""
        if (table, keys) not in self._shelves:
            rows = self.table(table)
            listed = self.names.fresh(f"{table}_list")
            self.params[listed] = {"name": listed, "expr": _exported(listed)}
            names = self.param(f"{table}_keys", f"pluck({listed}, '0')")
            self._shelves[table, keys] = Shelf(rows, listed, names, [join_key(rows, keys)])
        return self._shelves[table, keys]

    def stock_shelves(self) -> None:
        """To be called once all joins have asked for their columns."""
        for shelf in self._shelves.values():
            entry = shelf.source.calculate("entry", f"[{', '.join(shelf.cells)}]")
            self._provide(shelf.source, entry, shelf.rows)

    # Tables

    def table(self, name: str | None) -> Pipeline:
        """A pipeline that the caller may extend."""
        if name is None:
            return Pipeline(self, self.single)
        if name not in self._tables:
            table = self.definitions[name]
            assert isinstance(table, t.Table)
            rows = self._source(table)
            for step in table.steps:
                run_step(rows, step)
            if rows.stage is not self.single:
                rows.stage.table = rows.stage.table or name
            if not rows.order:
                rows.origins.update({(name, column): column for column in rows.fields})
            self._tables[name] = rows
        return self._tables[name].fork()

    def _source(self, table: t.Table) -> Pipeline:
        match source := table.source:
            case t.Input():
                return self._input(source)
            case t.From():
                return self.table(source.table)
            case t.Union():
                return self._union(source)
            case t.Ticks():
                rows = self.table(None)
                values = rows.calculate("value", self.scales.domain_of(source.scale))
                numbers = rows.calculate("index", f"sequence(length(datum.{values}))")
                rows.flatten(rows.bind("value", values), rows.bind("index", numbers, True))
                return rows
        return self.table(None)

    def _input(self, source: t.Input) -> Pipeline:
        rows = Pipeline(self, Stage({"name": inputs.dataset_name(source)}, source=source))
        if not self.typed:
            rows.taken.update(f.header for f in source.fields if f.header != f.name)
        fields = [rows.declare(column.name) for column in source.fields]
        for column, field in zip(source.fields, fields, strict=True):
            if not self.typed:
                spec = {"calculate": self._conversion(column, rows), "as": field}
                rows.add(spec, {field: fields_in(spec)})
            elif column.type in ("number", "date"):
                rows.nullable.add(field)
        self.input_fields[source] = list(rows.fields.values())
        return rows

    def _conversion(self, column: t.Field, rows: Pipeline) -> str:
        code = inputs.conversion(column, self.locale)
        if not (zone := column.timezone):
            return code
        instant, year = f"datum.{rows.calculate(f'{column.name}_utc', code)}", ""
        if len(table := inputs.zone_table(zone)) > 1 or len(table[0]) > 1:
            self._zone = self._zone or self.param("zone_offsets", str(table))
            year = f"datum.{rows.calculate('offsets', inputs.zone_year(instant, self._zone, zone))}"
        return inputs.clock_time(column, instant, year)

    def _union(self, source: t.Union) -> Pipeline:
        lists = []
        for table in source.tables:
            part = self.table(table)
            cells = [*map(part.printer.text, source.columns), f"datum.{part.position()}"]
            entry = part.calculate("entry", f"[{', '.join(cells)}]")
            lists.append(self.export(part, entry, f"{table}_list"))
        rows = self.table(None)
        entry = rows.calculate("entry", f"[{', '.join(lists)}]")
        rows.flatten(entry)
        rows.flatten(entry)
        for place, column in enumerate(source.columns):
            rows.bind(column.name, rows.calculate(column.name, f"datum.{entry}[{place}]"))
        return rows


def _exported(name: str) -> str:
    return f"domain({quote(f'{name}_{EXPORT_CHANNEL}')})"


def _is_constant(value: Expr) -> bool:
    if isinstance(value, Items):
        return all(map(_is_constant, value.items))
    return isinstance(value, Const) and value.value is not None
