"""A table's steps, as pandas statements."""

from collections.abc import Container, Iterable, Mapping, Sequence

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import number_of
from transpile.ir.expr import ONE, Call, Column, Expr, Var
from transpile.ir.names import Names, identifier
from transpile.ir.schema import Schema, added_columns, schema_after
from transpile.ir.walk import descendants, found
from transpile.targets.python.code import Binding, Code, invoke, is_keyword_safe, listed, names_of
from transpile.targets.python.frames.expressions import (
    METHODS,
    MISSING,
    Context,
    Printer,
    reduction,
)
from transpile.targets.python.syntax import LINE_LENGTH, literal, quote

_ROLLING = ("sum", "mean", "median", "min", "max", "stdev", "quantile", "count")


class StepWriter:
    """Appends statements to `lines` that take the frame `rows` to the variable `name`.

    Methods that need not name the frame are chained. It is changed in place only if `owned`.
    """

    def __init__(
        self, context: Context, lines: list[str], rows: str, name: str, schema: Schema
    ) -> None:
        self.context, self.lines, self.name, self.schema = context, lines, name, schema
        self.owned, self.whole = False, ""
        self.known: dict[Expr, Code] = {}
        self.columns = Names(schema)
        self.previous: t.Step | None = None
        self._chain = rows

    @property
    def rows(self) -> str:
        """The variable that holds the rows so far."""
        if not self._chain.isidentifier():
            self.finish()
        return self._chain

    @property
    def print(self) -> Printer:
        return Printer(self.context, self.rows, self.known, whole=self.whole)

    def write(self, steps: Sequence[t.Step], inlined: Container[str] = ()) -> None:
        """The `inlined` columns of windows are not stored, but written where they are read."""
        self.columns.taken.update(name for step in steps for name in added_columns(step))
        for step in steps:
            if isinstance(step, t.Window) and step.measures[0].name in inlined:
                (measure,) = step.measures
                column = Column(name=measure.name, type=measure.type)
                self.known[column] = self._windowed(step, measure)
                continue
            getattr(self, f"_{type(step).__name__.lower()}")(step)
            for column in found(Column, step):
                self.known.pop(column, None)
            self.schema, self.previous = schema_after(self.schema, step), step

    def finish(self) -> None:
        if self._chain != self.name:
            self.lines.append(f"{self.name} = {self._chain}")
        self._chain = self.name

    def become(self, code: str, *, owned: bool = True) -> None:
        self._chain, self.owned = code, owned

    def then(self, method: str, *args: object, owned: bool = True, **options: object) -> None:
        self.become(invoke(f"{self._chain}.{method}", *args, **options), owned=owned)

    def set(self, name: str, value: object) -> None:
        if not self.owned and is_keyword_safe(name):
            self.become(f"{self._chain}.assign({name}={value})")
            return
        if not self.owned:
            self.then("copy")
        self.lines.append(f"{self.rows}[{quote(name)}] = {value}")

    def stored(self, value: Expr, preferred: str) -> str:
        """The name of a column that holds `value`."""
        if isinstance(value, Column) and value not in self.known:
            return value.name
        name = self.columns.fresh(preferred)
        self.set(name, self.print(value))
        return name

    def _grouping(
        self, keys: Sequence[Column], *more: str, frame: str = "", **options: object
    ) -> str:
        """The keys are read in `frame`, if what is grouped lacks them."""
        own = dict.fromkeys(quote(key.name) for key in keys)
        names = [*(f"{frame}[{name}]" if frame else name for name in own), *more]
        gaps = any(key.type in ("number", "date") for key in keys)
        by = names[0] if len(names) == 1 else listed(names)
        return invoke("groupby", by, **options, dropna=False if gaps else None)

    def _filter(self, step: t.Filter) -> None:
        match step.test:
            case Call(function="not", args=(Call(function="missing", args=(Column() as column,)),)):
                self.then("dropna", subset=quote(column.name), owned=False)
            case test:
                self.become(f"{self.rows}[{self.print.column(test)}]", owned=False)

    def _derive(self, step: t.Derive) -> None:
        self.set(step.name, self.print(step.value))

    def _aggregate(self, step: t.Aggregate) -> None:
        keys, measures = step.keys, step.measures
        if not keys:
            cells = {m.name: self._reduced(m) for m in measures}
            self.become(f"pd.DataFrame({mapping(cells)}, index=[0]).head(len({self.rows}))")
            return
        if not measures:
            self.become(f"{self._chain}[{names_of(keys)}].drop_duplicates()", owned=False)
            return
        sources = [quote(self.stored(m.value or keys[0], f"{m.name}_part")) for m in measures]
        grouped = f"{self._chain}.{self._grouping(keys, sort=False, as_index=False)}"
        names, how = [quote(m.name) for m in measures], {(m.reducer, m.p) for m in measures}
        if sources == names and len(how) == 1 and measures[0].value:
            chosen, (reducer, p) = names[0] if len(names) == 1 else listed(names), how.pop()
            share = [] if p is None else [literal(p)]
            short = invoke(f"{grouped}[{chosen}].{METHODS.get(reducer, reducer)}", *share)
            # Black would break a longer line inside the brackets.
            if len(f"    {self.name} = {short}") <= LINE_LENGTH:
                self.become(short)
                return
        pairs = {m.name: f"({s}, {_method(m)})" for m, s in zip(measures, sources, strict=True)}
        self.become(f"{grouped}.agg({keywords(pairs)})")

    def _reduced(self, measure: t.Measure) -> str:
        values = self.print.column(measure.value).atom if measure.value else self.rows
        return reduction(measure.reducer, values, measure.type, measure.p)

    def _window(self, step: t.Window) -> None:
        for measure in step.measures:
            self.set(measure.name, self._windowed(step, measure))

    def _windowed(self, step: t.Window, measure: t.Measure) -> Code:
        reducer, value = measure.reducer, measure.value or (step.keys[0] if step.keys else ONE)
        whole = step.before is None and step.after is None
        if whole and not step.keys and reducer != "previous":
            return Code(self._reduced(measure))
        if reducer == "count" and (step.before, step.after) == (None, 0):
            within = f"{self.rows}.{self._grouping(step.keys)}.cumcount()"
            return Code(
                f"{within if step.keys else self.print(v.RowNumber())} + 1", True, Binding.SUM
            )
        if reducer == "count" and not whole:
            return self._windowed(step, measure.replace(reducer="sum", value=ONE))
        if step.keys and isinstance(value, Column):
            values = f"{self.rows}.{self._grouping(step.keys)}[{quote(value.name)}]"
        elif step.keys:
            grouping = self._grouping(step.keys, frame=self.rows)
            values = f"{self.print.column(value).atom}.{grouping}"
        else:
            values = self.print.column(value).atom
        if reducer == "previous":
            fill = None if measure.type in ("number", "date") else MISSING[measure.type]
            return Code(invoke(f"{values}.shift", fill_value=fill), True)
        if whole:
            return Code(f"{values}.transform({_method(measure)})", True)
        if not step.keys:
            return Code(_sliding(measure, step, values), True)
        return Code(f"{values}.transform(lambda s: {_sliding(measure, step, 's')})", True)

    def _enumerate(self, step: t.Enumerate) -> None:
        within = f"{self.rows}.{self._grouping(step.keys)}.cumcount()"
        self.set(step.name, within if step.keys else f"range(len({self.rows}))")

    def _stack(self, step: t.Stack) -> None:
        value = self.print(step.value)
        grouped = f"{self.rows}.{self._grouping(step.keys, f'{value} < 0')}"
        self.set(step.end, f"{grouped}[{quote(step.value.name)}].cumsum()")
        self.set(step.start, self.print(Column(name=step.end) - step.value))

    def _join(self, step: t.Join) -> None:
        if not step.take:
            return
        names = {there.name: here.name for here, there in step.on}
        names |= {there.name: name for name, there in step.take}
        other, on = self.context.variable(step.table), [here for here, _ in step.on]
        if len(names) < len(step.on) + len(step.take):
            pairs = [*((here.name, there) for here, there in step.on), *step.take]
            cells = {name: f"{other}[{quote(there.name)}]" for name, there in pairs}
            other = f"pd.DataFrame({mapping(cells)})"
        else:
            other += f"[{listed(map(quote, names))}]"
            if renamed := {old: quote(new) for old, new in names.items() if old != new}:
                other += f".rename(columns={mapping(renamed)})"
        keys = quote(on[0].name) if len(on) == 1 else names_of(on)
        other = self.context.keep("lookup", f"{other}.drop_duplicates({keys})")
        # The caller's rows may have columns of these names too.
        self.then("merge", other, on=keys, how='"left"', suffixes='("_own", "")')
        self.fill_gaps(step.take)

    def fill_gaps(self, columns: Sequence[tuple[str, Column]]) -> None:
        """After a merge. Text and truth values are never null."""
        if gaps := {name: MISSING["text"] for name, column in columns if column.type == "text"}:
            self.then("fillna", mapping(gaps))
        for name in (name for name, column in columns if column.type == "bool"):
            self.set(name, f"{self.rows}[{quote(name)}].eq(True)")

    def _expand(self, step: t.Expand) -> None:
        count = self.print(step.count)
        if (known := number_of(step.count)) is not None:
            times = str(max(0, -int(-known // 1)))
        else:
            times = f"np.ceil(np.fmax({count}, 0)).astype(int)"
        self.become(f"{self.rows}.loc[{self.rows}.index.repeat({times})]", owned=False)
        self.set(step.name, f"{self.rows}.groupby(level=0).cumcount()")
        self.then("reset_index", drop=True)

    def _fold(self, step: t.Fold) -> None:
        spare = {"var_name": "variable", "value_name": "value"}
        names = {"var_name": step.key, "value_name": step.value}
        # `melt` refuses the name of a column that it is given.
        clashes = any(column.name in names.values() for column in step.columns)
        melted = (
            {option: self.columns.fresh(spare[option]) for option in spare} if clashes else names
        )
        options = {o: quote(name) for o, name in melted.items() if name != spare[o]}
        long = invoke(f"{self.rows}[{names_of(step.columns)}].melt", **options, ignore_index=False)
        both = listed(map(quote, names.values()))
        long = self.context.keep("folded", f"{long}.set_axis({both}, axis=1)" if clashes else long)
        self.then("drop", columns=both, errors='"ignore"')
        self.then("join", long)
        self.then("reset_index", drop=True)

    def _sort(self, step: t.Sort) -> None:
        keys = [k for k in step.by if isinstance(k.value, Column) or self.print(k.value).vector]
        if not keys:
            return
        columns = [quote(self.stored(key.value, "order")) for key in keys]
        rising = [not key.descending for key in keys]
        by, ascending = (columns[0], rising[0]) if len(keys) == 1 else (listed(columns), rising)
        stable = '"stable"' if len(keys) == 1 else None
        options = {"ascending": None if all(rising) else ascending, "kind": stable}
        self.then("sort_values", by, owned=True, **options, ignore_index=True)

    def _limit(self, step: t.Limit) -> None:
        known = number_of(step.count)
        count = str(max(0, int(known or 0)))
        if known is None:
            # The language has rounded it down, and up to 0.
            count = f"int(np.nan_to_num({self.print(step.count)}))"
        match step.count:
            case Call(function="max", args=(Call(function="floor", args=(Var() as n,)), _)):
                count = f"int(np.fmax({self.print(n)}, 0))"
        self.then("head", count, owned=False)


def read_once(steps: Sequence[t.Step], kept: Container[str]) -> set[str]:
    """The columns of windows, other than the `kept`, that one step reads before any row changes."""
    names = set()
    for place, step in enumerate(steps):
        if not isinstance(step, t.Window) or len(step.measures) > 1:
            continue
        name, needs = step.measures[0].name, {column.name for column in found(Column, step)}
        reads = [
            (later, reader)
            for later, reader in enumerate(steps[place + 1 :], place + 1)
            for part in descendants(reader)
            if isinstance(part, Column) and part.name == name
        ]
        if name in kept or len(reads) != 1 or not isinstance(reads[0][1], t.Derive | t.Filter):
            continue
        if all(
            isinstance(other, t.Window | t.Derive) and needs.isdisjoint(added_columns(other))
            for other in steps[place + 1 : reads[0][0]]
        ):
            names.add(name)
    return names


def measure_name(part: t.Measure, taken: Iterable[str]) -> str:
    """That of its column, if it is free."""
    if isinstance(part.value, Column):
        own = part.value.name
        return own if own not in taken else Names(taken).fresh(f"{part.reducer}_{identifier(own)}")
    return Names(taken).fresh(part.reducer)


def _method(measure: t.Measure) -> str:
    if measure.reducer == "quantile":
        return f"lambda s: s.quantile({literal(measure.p)})"
    return quote(METHODS.get(measure.reducer, measure.reducer))


def mapping(items: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{quote(key)}: {value}" for key, value in items.items()) + "}"


def keywords(items: Mapping[str, str]) -> str:
    if all(map(is_keyword_safe, items)):
        return ", ".join(f"{name}={value}" for name, value in items.items())
    return f"**{mapping(items)}"


def _sliding(measure: t.Measure, step: t.Window, values: str) -> str:
    before, after, reducer = step.before, step.after, measure.reducer
    if reducer == "sum" and (before, after) == (None, 0):
        return f"{values}.fillna(0).cumsum()"
    least, turn = int(reducer != "sum"), ".iloc[::-1]" * (after != 0 and before == 0)
    reach = after if turn else before
    if reducer not in _ROLLING or measure.type != "number" or not (turn or after in (0, before)):
        reduce = f"lambda window: {reduction(reducer, 'window', measure.type, measure.p)}"
        return invoke("sliding", values, before, after, reduce)
    if reach is None:
        window = "expanding()" if least else "expanding(0)"
    elif before and after:
        window = f"rolling({2 * reach + 1}, min_periods={least}, center=True)"
    else:
        window = f"rolling({reach + 1}, min_periods={least})"
    return reduction(reducer, f"{values}{turn}.{window}", p=measure.p) + turn
