"""The names, tables and module of one native Python chart."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from transpile.core.classes import dataclass
from transpile.core.resources import TEMPLATES
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import text_of
from transpile.ir.expr import Column, Expr
from transpile.ir.locale import ENGLISH
from transpile.ir.schema import added_columns, schemas, source_schema
from transpile.ir.walk import found, outermost, references
from transpile.targets.native import Marks, Plan, Source
from transpile.targets.python.code import Code, listed, names_of
from transpile.targets.python.frames import formats
from transpile.targets.python.frames.expressions import Context, Printer, reduction
from transpile.targets.python.frames.reading import (
    Given,
    reader,
    reading,
    used_part,
    without_unread,
)
from transpile.targets.python.frames.statistics import ViewStepWriter, starts_first
from transpile.targets.python.frames.steps import StepWriter, keywords, measure_name, read_once
from transpile.targets.python.library import Library, global_names
from transpile.targets.python.module import assemble, format_python
from transpile.targets.python.rows import embedded_rows
from transpile.targets.python.syntax import docstring, identifiers, quote

_OWN_NAMES = "chart data types tables read_table cell part yes number_locale date_locale"
_UNUSED_BUILTINS = ("bin", "filter", "format", "id", "input", "type")
_MOST_SPREAD_ROWS = 20
_SHARED_HELPERS = ("dates", "formats", "functions", "locales", "text")


@dataclass(frozen=True)
class Option:
    """A keyword argument of `chart`. `name` and `default` are code."""

    name: str
    default: str
    param: t.Param


@dataclass(frozen=True)
class Tidy:
    """After `lines`, the frame `name` has a row for each shape, or for each vertex of a line.

    `columns` names the column of each key, aggregate and bin, and of each of the `stored` fields.
    """

    lines: tuple[str, ...]
    name: str
    columns: Mapping[Expr, str]
    context: Context

    def printer(self, rows: str | None = None, *, vector: bool = True) -> Printer:
        """For the frame, or for `rows`: a part of it, or one row unless it is a `vector`."""
        rows = rows or self.name
        known = {e: Code(f"{rows}[{quote(name)}]", vector) for e, name in self.columns.items()}
        return Printer(self.context, rows, known, vector)

    def code(self, field: Expr, rows: str | None = None) -> Code:
        """A field of the layer: a Series if the result is a `vector`, and else one value."""
        return self.printer(rows)(field)


class Frames:
    """`taken` are the names that the caller's code uses for itself; `names` hands out more.

    `helpers` are folders of templates/ whose helpers/*.py, like the further `imports`, are copied
    into the module if it uses them. With `whole`, the embedded rows keep their unread columns.
    """

    def __init__(
        self,
        plan: Plan,
        taken: Iterable[str] = (),
        helpers: Sequence[str] = (),
        imports: str = "",
        whole: bool = False,
    ) -> None:
        self.plan, self.locale = plan, plan.view.page.locale or ENGLISH
        self.library = _library(tuple(helpers), imports)
        self.names = identifiers([*taken, *_OWN_NAMES.split(), *self.library.names])
        self._view = without_unread(plan.view)
        self._whole = whole
        self._definitions = {d.name: d for d in self._view.definitions}
        self._schemas = schemas(plan.view.definitions)
        self._variables = {param.name: self._option_name(param) for param in plan.params}
        self._inputs: dict[str, Given] = {}
        for table in plan.inputs:
            assert isinstance(table.source, t.Input)
            source = used_part(table.source, self._view)
            name = self._variables[table.name] = self._fresh(source.label if whole else table.name)
            headers = frozenset(field.header for field in table.source.fields)
            own = name.upper() + "_ROWS" * (name.upper() in self.names.taken)
            constant = own if plan.embed else None
            self._inputs[table.name] = Given(source, name, constant, headers)
        self._wanted: set[str] = set()
        self._lines: list[str] | None = None
        self._kept: dict[str, str] = {}
        self._late: list[str] = []
        self.context = Context(self.locale, self.variable, self._keep)

    # Names and expressions

    def variable(self, definition: str) -> str:
        """Of a table, a value or a param. It is then among the `definitions`."""
        self._wanted.add(definition)
        if definition not in self._variables:
            self._variables[definition] = self._fresh(definition)
        return self._variables[definition]

    def _option_name(self, param: t.Param) -> str:
        """As the spec has it, unless Python or the code around it needs that name."""
        name = param.option
        is_free = name not in self.names.taken or name in _UNUSED_BUILTINS
        if is_free and name.isascii() and name.isidentifier():
            self.names.taken.add(name)
            return name
        other = self.names.fresh(name, f"{name}_option")
        message = f"native Python has no room for the name `{name}`, so the option is `{other}`"
        self.plan.report.warn("target-gap", message, param.span)
        return other

    def _fresh(self, name: str) -> str:
        is_table = isinstance(self._definitions.get(name), t.Table)
        return self.names.fresh(name, f"{name}_{'rows' if is_table else 'value'}")

    @property
    def options(self) -> list[Option]:
        """With `width` and `height`. Inputs have the same `variable` in `reading` too."""
        defaults = Printer(replace(self.context, variable=self._default))
        params = self.plan.params
        return [Option(self._variables[p.name], defaults(p.default).text, p) for p in params]

    def _default(self, name: str) -> str:
        definition = self._definitions[name]
        assert isinstance(definition, t.Param | t.Value)
        value = definition.default if isinstance(definition, t.Param) else definition.value
        return Printer(replace(self.context, variable=self._default))(value).atom

    def code(self, expr: Expr, rows: str = "", known: Mapping[Expr, Code] | None = None) -> Code:
        """A Series of the frame `rows` if the result is a `vector`, and else one value.

        An aggregate covers the whole frame. `known` has code that stands for some expressions.
        """
        return Printer(self.context, rows, known or {})(expr)

    def single(self, expr: Expr, rows: str = "", known: Mapping[Expr, Code] | None = None) -> Code:
        """One value, such as a title, in which a bare column stands for its first cell."""
        print, firsts = Printer(self.context, rows), dict[Expr, Code]()
        for part in outermost([expr], v.Reduce, Column):
            if isinstance(part, Column):
                firsts[part] = Code(reduction("first", print(part).text, part.type))
            elif part not in (known or {}):
                firsts[part] = print(part)
        return Printer(self.context, rows, {**firsts, **(known or {})})(expr)

    def formatter(self, specifier: str, kind: str = "number") -> str:
        """A function that writes one number, or one timestamp, by a d3 format and the locale."""
        return formats.formatter(specifier, kind, self.locale)

    def _keep(self, preferred: str, code: str) -> str:
        """Outside a table or a tidy frame, the statement ends the `definitions`."""
        if code not in self._kept:
            self._kept[code] = self.names.fresh(preferred)
            lines = self._late if self._lines is None else self._lines
            lines.append(f"{self._kept[code]} = {code}")
        return self._kept[code]

    @contextmanager
    def _writing(self, rows: str, name: str, table: str | None) -> Iterator[StepWriter]:
        outer, self._lines = self._lines, []
        yield ViewStepWriter(
            self.context, self._lines, rows, name, self._schemas.get(table or "", {})
        )
        self._lines = outer

    # Statements

    def reading(self) -> list[str]:
        """Reads each Input into the `variable` of its table, without that table's steps.

        Columns have the names that the user gave them (`Field.header`).
        """
        return reading(list(self._inputs.values()))

    def definitions(self) -> list[str]:
        """`reading`, and then each table and value whose `variable` was asked for. Call it last."""
        for definition in reversed(self._definitions.values()):
            if definition.name in self._wanted:
                self._wanted.update(references(definition))
        lines = self.reading()
        for definition in self._definitions.values():
            if definition.name in self._wanted:
                lines += self._defined(definition)
        return lines + self._late

    def _defined(self, definition: t.Definition) -> list[str]:
        name = self.variable(definition.name)
        match definition:
            case t.Value():
                return [f"{name} = {self.code(definition.value)}"]
            case t.Summary(measure=m):
                print = Printer(self.context, self.variable(definition.table))
                values = print.column(m.value).atom if m.value else print.rows
                return [f"{name} = {reduction(m.reducer, values, m.type, m.p)}"]
            case t.Table():
                return self._table(definition, name)
        return []

    def _table(self, table: t.Table, name: str) -> list[str]:
        source = table.source
        with self._writing(name, name, None) as writer:
            writer.schema = source_schema(source, self._schemas, {})
            writer.columns.taken.update(writer.schema)
            if isinstance(source, t.From):
                writer.become(self.variable(source.table), owned=False)
            elif isinstance(source, t.Union):
                parts = (f"{self.variable(n)}[{names_of(source.columns)}]" for n in source.tables)
                writer.become(f"pd.concat({listed(parts)}, ignore_index=True)")
            elif isinstance(source, t.Input):
                writer.owned = True
                fields = (f for f in self._inputs[table.name].source.fields if f.name != f.header)
                if mapped := {f.name: f"{name}[{quote(f.header)}]" for f in fields}:
                    writer.then("assign", keywords(mapped))
            else:
                writer.become("pd.DataFrame(index=[0])")
            others = tuple(d for d in self._definitions.values() if d is not table)
            elsewhere = found(Column, self._view.replace(definitions=others))
            inlined = read_once(table.steps, {column.name for column in elsewhere})
            writer.columns.taken.update(c for step in table.steps for c in added_columns(step))
            for step in starts_first(table.steps):
                self._kept.clear()  # That was worked out from the rows as they were then.
                writer.write([step], inlined)
            writer.finish()
        return writer.lines

    def filtered(self, source: Source, rows: str = "", name: str = "") -> tuple[list[str], str]:
        """Statements, and the variable that then holds the rows which pass the source's filters.

        They start from the frame `rows`, or else from the source's table.
        """
        rows = rows or self._rows_of(source)
        if not source.filters:
            return [], rows
        with self._writing(rows, name or self.names.fresh("shown"), source.table) as writer:
            writer.write([t.Filter(test=test) for test in source.filters])
            return writer.lines, writer.rows

    def _rows_of(self, source: Source) -> str:
        return self.variable(source.table) if source.table else "pd.DataFrame(index=[0])"

    def tidy(
        self,
        marks: Marks,
        rows: str = "",
        *,
        keys: Sequence[Expr] = (),
        also: Sequence[Expr] = (),
        stored: Sequence[Expr] = (),
        name: str = "",
        whole: str = "",
    ) -> Tidy:
        """The layer's shapes, in the order of first appearance.

        `rows` is a frame that has been `filtered` already; without it, that is done here. `keys`
        are further values to group by, such as those of facets. `also` are further fields whose
        aggregates are wanted. Each of the `stored` fields gets a column, however it is computed.
        Bins get their width from the frame `whole`, if `rows` are only those of one facet.
        """
        source, fields = marks.source, (*marks.fields, *also, *stored)
        name = name or self.names.fresh(f"{marks.layer.mark.kind}s", "shapes")
        with self._writing(rows or self._rows_of(source), name, source.table) as writer:
            writer.whole = whole
            if not rows:
                writer.write([t.Filter(test=test) for test in source.filters])
            columns = _tidied(writer, [*keys, *marks.keys], found(v.Reduce, fields))
            tidy = Tidy((), name, columns, self.context)
            for field in stored:
                if field not in columns:
                    preferred = (e.channel for e in marks.layer.encodings if e.field == field)
                    value = tidy.code(field, writer.rows)
                    columns[field] = writer.columns.fresh(next(preferred, "value"))
                    writer.set(columns[field], value)
            name = writer.rows
        return Tidy(tuple(writer.lines), name, columns, self.context)

    # The module

    def module(self, function: str, main: str = "", header: str = "") -> str:
        """A docstring, the imports, `function`, the helpers that it uses, the rows, and `main`.

        `function` is formatted here. `main` is one statement; with no rows it is left out.
        """
        inputs = list(self._inputs.values())
        title = self.plan.view.title and text_of(self.plan.view.title.text)
        routines = [reader(inputs)] if inputs else []
        used = global_names(function)
        tables = {"NUMBER_LOCALE": self.locale.for_numbers, "DATE_LOCALE": self.locale.for_dates}
        constants = [format_python(f"{n} = {tables[n]()!r}").strip() for n in tables if n in used]
        for table, given in zip(self.plan.inputs, inputs, strict=True):
            source = table.source if self._whole else given.source
            if given.constant and isinstance(source, t.Input):
                packed = source.size > _MOST_SPREAD_ROWS
                constants.append(embedded_rows(given.constant, source, packed=packed))
        runs = main and (self.plan.embed or not inputs)
        footer = f'if __name__ == "__main__":\n    {main}' if runs else ""
        header = header or docstring(title or "A chart.")
        return assemble(header, function, self.library, constants, footer, routines)


def _tidied(writer: StepWriter, keys: list[Expr], reductions: list[v.Reduce]) -> dict[Expr, str]:
    """The end of a bin follows from its start, so rows are grouped by that alone."""
    columns: dict[Expr, str] = {}
    ends = [key for key in dict.fromkeys(keys) if isinstance(key, v.BinEnd)]
    for key in (key.value if isinstance(key, v.BinEnd) else key for key in keys):
        if key not in columns:
            columns[key] = writer.stored(key, key.name if isinstance(key, v.GroupKey) else "key")
    widths: dict[Expr, Code] = {}
    for end in ends:
        if isinstance(end.value, v.Bin) and end.value.step is None:
            widths[end] = writer.print.bin_width(end.value)
    if reductions:
        by = tuple(Column(name=name, type=key.type) for key, name in columns.items())
        measures = []
        for part in reductions:
            measure = t.Measure(name="", reducer=part.reducer, value=part.value, p=part.p)
            columns[part] = measure_name(measure, set(columns.values()))
            measures.append(measure.replace(name=columns[part]))
        writer.write([t.Aggregate(keys=by, measures=tuple(measures))])
    for end in ends:
        start = Code(f"{writer.rows}[{quote(columns[end.value])}]", True)
        value = Printer(writer.context, writer.rows, {end.value: start})
        columns[end] = writer.columns.fresh(end.name)
        writer.set(columns[end], f"{start} + {widths[end]}" if end in widths else value(end))
    return columns


@cache
def _library(folders: tuple[str, ...], imports: str) -> Library:
    files = [TEMPLATES / "matplotlib" / "helpers" / f"{name}.py" for name in _SHARED_HELPERS]
    for folder in ("python/frames", *folders):
        files += sorted(TEMPLATES.glob(f"{folder}/helpers/*.py"))
    return Library([imports, *(file.read_text(encoding="utf-8") for file in files)])
