"""Tables and summaries, as pandas statements."""

from transpile.ir import tables as t
from transpile.ir.build import call, number_of
from transpile.ir.expr import ONE, Column, Expr
from transpile.ir.names import Names
from transpile.ir.schema import added_columns, tick_type
from transpile.targets.guides import Entries, entries_of
from transpile.targets.matplotlib.code import DTYPES, Body, Rows
from transpile.targets.matplotlib.expressions import MISSING, Printer
from transpile.targets.matplotlib.scales import ticks_of, with_named_count
from transpile.targets.python import embedded_rows, literal, quote, read_input
from transpile.targets.python.code import invoke, is_keyword_safe, listed, names_of

_METHODS = {"count": "size", "stdev": "std", "distinct": "nunique"}
_ROLLING = ("sum", "mean", "median", "min", "max", "stdev", "quantile")


def reduction(measure: t.Measure, values: str) -> str:
    """A measure of a Series."""
    if measure.reducer == "count":
        return f"len({values})"
    if measure.reducer in ("first", "last"):
        ordered = values if measure.reducer == "first" else f"{values}.iloc[::-1]"
        return f"first_of({ordered}, {MISSING[measure.type]})"
    share = literal(measure.p) if measure.reducer == "quantile" else ""
    return f"{values}.{_METHODS.get(measure.reducer, measure.reducer)}({share})"


def write_summary(body: Body, summary: t.Summary) -> None:
    table, measure = body.variable(summary.table), summary.measure
    if summary.name in body.zeroed and measure.value:
        extreme = "least" if measure.reducer == "min" else "greatest"
        numbers = Printer(body, Rows(table, True)).numbers(measure.value)
        body.add(f"{body.variable(summary.name)} = {extreme}({numbers})")
        return
    values = Printer(body, Rows(table, True)).column(measure.value).atom if measure.value else table
    body.add(f"{body.variable(summary.name)} = {reduction(measure, values)}")


class TableWriter:
    """`rows` is the variable that holds the rows so far. It is changed in place only if `owned`."""

    def __init__(self, body: Body, table: t.Table) -> None:
        self.body, self.table = body, table
        self.name = self.rows = body.variable(table.name)
        self.owned = False
        added = (name for step in table.steps for name in added_columns(step))
        self.columns = Names([*added, *(c for known in body.schemas.values() for c in known)])

    @property
    def print(self) -> Printer:
        return Printer(self.body, Rows(self.rows, True))

    def write(self, *, embed: bool, inputs: list[t.Input]) -> None:
        if entries := entries_of(self.table):
            self._entries(entries)
        else:
            self._source(self.table.source, embed, inputs)
        for step in entries.steps if entries else self.table.steps:
            getattr(self, f"_{type(step).__name__.lower()}")(step)
        if self.rows != self.name:
            self._become(self.rows)

    def _become(self, code: str, *, owned: bool = True) -> None:
        self.body.add(f"{self.name} = {code}")
        self.rows, self.owned = self.name, owned

    def _set(self, name: str, value: object) -> None:
        if not self.owned and is_keyword_safe(name):
            self._become(f"{self.rows}.assign({name}={value})")
        else:
            self._own()
            self.body.add(f"{self.name}[{quote(name)}] = {value}")

    def _own(self) -> None:
        if not self.owned:
            self._become(f"{self.rows}.copy()")

    def _stored(self, value: Expr, preferred: str) -> str:
        """The quoted name of a column that holds `value`."""
        if isinstance(value, Column):
            return quote(value.name)
        name = self.columns.fresh(preferred)
        self._derive(t.Derive(name=name, value=value))
        return quote(name)

    def _grouped(self, keys: tuple[Column, ...], **options: object) -> str:
        by = names_of(keys) if keys else f"np.zeros(len({self.rows}))"
        has_gaps = any(key.type in ("number", "date") for key in keys)
        return invoke(f"{self.rows}.groupby", by, **options, dropna=False if has_gaps else None)

    def _source(self, source: t.Source, embed: bool, inputs: list[t.Input]) -> None:
        match source:
            case t.From():
                self.rows = self.body.variable(source.table)
            case t.Input():
                name = self.body.constant_name(self.name) if embed else None
                if name:
                    self.body.constants.append(embedded_rows(name, source))
                types, rows = read_input(source, name, inputs)
                self.body.add(types)
                self._become(rows)
            case t.Union():
                parts = (
                    f"{self.body.variable(n)}[{names_of(source.columns)}]" for n in source.tables
                )
                self._become(f"pd.concat({listed(parts)}, ignore_index=True)")
            case t.Ticks():
                self._become(self._ticks(source))
            case _:
                self._become("pd.DataFrame(index=[0])")

    def _entries(self, entries: Entries) -> None:
        print = Printer(self.body)
        if entries.scale:
            values = print.domain_of(entries.scale, self.body.variable(entries.scale))
        else:
            values = invoke("range", print(entries.count))
        place = self.body.calling("place_entries", "entry_x", "entry_y")
        self._become(invoke(place, values, print(entries.plan)))

    def _ticks(self, source: t.Ticks) -> str:
        scale, variable = self.body.scale(source.scale), self.body.variable(source.scale)
        dtype = DTYPES[tick_type(scale)]
        if not scale.copies:
            print = Printer(self.body)
            if source.count is not None and not scale.discrete:
                print = with_named_count(print, source.count)
            return invoke("numbered", ticks_of(print, scale, variable, source.count), dtype)
        values = ticks_of(Printer(self.body, Rows("copy")), scale, "scale", source.count)
        copies = self.body.variable(scale.copies)
        return invoke("tick_table", variable, copies, f"lambda scale, copy: {values}", dtype)

    def _filter(self, step: t.Filter) -> None:
        self._become(f"{self.rows}[{self.print.column(step.test)}]", owned=False)

    def _derive(self, step: t.Derive) -> None:
        is_plain = step.value.type in ("number", "text", "bool")
        self._set(step.name, (self.print if is_plain else self.print.column)(step.value))

    def _aggregate(self, step: t.Aggregate) -> None:
        if not step.measures:
            keys = f"{self.rows}[{names_of(step.keys)}]"
            self._become(f"{keys}.drop_duplicates()" if step.keys else f"{keys}[:1]", owned=False)
            return
        pairs = {m.name: self._aggregation(m, step.keys) for m in step.measures}
        aliases = {n: n if is_keyword_safe(n) else self.columns.fresh("measure") for n in pairs}
        grouped = self._grouped(step.keys, sort=False, as_index=False if step.keys else None)
        code = invoke(f"{grouped}.agg", *(f"{aliases[n]}={pair}" for n, pair in pairs.items()))
        if renamed := [f"{quote(a)}: {quote(name)}" for name, a in aliases.items() if a != name]:
            code += f".rename(columns={{{', '.join(renamed)}}})"
        self._become(code)

    def _aggregation(self, measure: t.Measure, keys: tuple[Column, ...]) -> str:
        column = self._stored(measure.value or (keys[0] if keys else ONE), f"{measure.name}_part")
        if measure.reducer == "quantile":
            return f"({column}, lambda values: {reduction(measure, 'values')})"
        return f'({column}, "{_METHODS.get(measure.reducer, measure.reducer)}")'

    def _window(self, step: t.Window) -> None:
        for measure in step.measures:
            value = measure.value or ONE
            if step.keys:
                column = self._stored(value, f"{measure.name}_part")
                values = f"{self._grouped(step.keys)}[{column}]"
            else:
                values = self.print.column(value).atom
            self._set(measure.name, _windowed(measure, step, values))

    def _enumerate(self, step: t.Enumerate) -> None:
        within = f"{self._grouped(step.keys)}.cumcount()"
        self._set(step.name, within if step.keys else f"np.arange(len({self.rows}))")

    def _stack(self, step: t.Stack) -> None:
        signs = self.print(call("lt", step.value, 0))
        by = listed([*(quote(key.name) for key in step.keys), signs])
        gaps = ", dropna=False" * any(key.type in ("number", "date") for key in step.keys)
        self._set(step.end, f"{self.rows}.groupby({by}{gaps})[{quote(step.value.name)}].cumsum()")
        self._set(step.start, self.print(Column(name=step.end) - step.value))

    def _impute(self, step: t.Impute) -> None:
        columns = (names_of(step.keys), names_of(step.series))
        along, value = quote(step.along.name), quote(step.value.name)
        self._become(invoke("fill_gaps", self.rows, *columns, along, value))

    def _join(self, step: t.Join) -> None:
        on = ", ".join(f"{quote(here.name)}: {quote(there.name)}" for here, there in step.on)
        take = ", ".join(f"{quote(name)}: {quote(there.name)}" for name, there in step.take)
        table = self.body.variable(step.table)
        self._become(invoke("look_up", self.rows, table, on=f"{{{on}}}", take=f"{{{take}}}"))

    def _expand(self, step: t.Expand) -> None:
        self._become(invoke("repeat_rows", self.rows, self.print(step.count), quote(step.name)))

    def _fold(self, step: t.Fold) -> None:
        columns = listed(quote(column.name) for column in step.columns)
        self._become(invoke("fold_columns", self.rows, columns, quote(step.key), quote(step.value)))

    def _sort(self, step: t.Sort) -> None:
        keys = [key for key in step.by if self.print(key.value).vector]
        if not keys:
            return
        columns = [self._stored(key.value, "order") for key in keys]
        rising = [not key.descending for key in keys]
        by, ascending = (columns[0], rising[0]) if len(keys) == 1 else (listed(columns), rising)
        options = {"ascending": None if all(rising) else ascending, "kind": '"stable"'}
        self._become(invoke(f"{self.rows}.sort_values", by, **options))

    def _limit(self, step: t.Limit) -> None:
        known = number_of(step.count)
        count = (
            f"int(np.fmax({self.print(step.count)}, 0))" if known is None else max(0, int(known))
        )
        self._become(f"{self.rows}.head({count})", owned=False)

    def _place(self, step: t.Place) -> None:
        self._own()
        moves = invoke("place_labels", self.name, names_of(step.keys), names_of(step.label))
        x, y = (self.print(Column(name=name)) for name in (step.x, step.y))
        self.body.add(f"{x}, {y} = {moves}")

    def _pack(self, step: t.Pack) -> None:
        self._own()
        centres = invoke("pack_circles", self.name, names_of(step.keys), quote(step.radius.name))
        x, y = (self.print(Column(name=name)) for name in (step.x, step.y))
        self.body.add(f"{x}, {y} = {centres}")


def _windowed(measure: t.Measure, step: t.Window, values: str) -> str:
    """`values` is a Series, grouped if the step has keys."""
    if measure.reducer == "previous":
        fill = None if measure.type in ("number", "date") else MISSING[measure.type]
        return invoke(f"{values}.shift", fill_value=fill)
    is_whole = step.before is None and step.after is None
    if is_whole and step.keys and measure.reducer != "quantile":
        return f'{values}.transform("{_METHODS.get(measure.reducer, measure.reducer)}")'
    series = "values" if step.keys else values
    code = reduction(measure, series) if is_whole else _sliding(measure, step, series)
    if not step.keys:
        return code
    counts_others = measure.value is not None and measure.value.type != measure.type
    return f"{values}.transform(lambda values: {code})" + ".astype(float)" * counts_others


def _sliding(measure: t.Measure, step: t.Window, values: str) -> str:
    reach = step.before if step.after == 0 else step.after
    one_sided = 0 in (step.before, step.after) and (reach or 0) >= 0
    if not (one_sided and measure.reducer in _ROLLING and measure.type == "number"):
        reduce = f"lambda window: {reduction(measure, 'window')}"
        dtype = [] if measure.type == "number" else [DTYPES[measure.type]]
        return invoke("slide", values, step.before, step.after, reduce, *dtype)
    least = int(measure.reducer != "sum")
    window = f"expanding({least})" if reach is None else f"rolling({reach + 1}, {least})"
    turn = "" if step.after == 0 else ".iloc[::-1]"
    return reduction(measure, f"{values}{turn}.{window}") + turn
