"""Tables and their steps as Vega-Lite's transforms."""

from collections.abc import Iterator, Sequence
from typing import Any

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, number_of, present
from transpile.ir.expr import Call, Column, Const, Expr
from transpile.ir.schema import added_columns, schemas
from transpile.ir.walk import columns_in
from transpile.targets.native import NotNative, Plan
from transpile.targets.vegalite.native.formulas import datum, escaped
from transpile.targets.vegalite.native.rows import Rows, grouping, has_own_format
from transpile.targets.vegalite.native.spec import Computed, Formula, given
from transpile.targets.vegalite.native.vocabulary import Vocabulary
from transpile.targets.vegalite.syntax import plain


class Tables:
    """Each table has one Rows, from which its marks branch.

    Where there is pandas, it computes the tables that no transforms can.
    """

    def __init__(self, plan: Plan, has_pandas: bool) -> None:
        self.plan = plan
        self.tables = {d.name: d for d in plan.view.definitions if isinstance(d, t.Table)}
        self.words = Vocabulary(plan.view.definitions, self._column_names())
        self.words.has_pandas = has_pandas
        self._rows: dict[str | None, Rows] = {}

    def _column_names(self) -> Iterator[str]:
        for table in self.tables.values():
            yield from (field.header for field in getattr(table.source, "fields", ()))
            yield from (name for step in table.steps for name in added_columns(step))

    def lineage(self, name: str | None) -> list[t.Table]:
        """From the table that has the rows down to this one."""
        if name is None:
            return []
        table = self.tables[name]
        return [*self.lineage(getattr(table.source, "table", None)), table]

    def rows(self, name: str | None) -> Rows:
        if name not in self._rows:
            self._rows[name] = self._built(name)
        return self._rows[name]

    def _built(self, name: str | None) -> Rows:
        if name is None:
            return Rows(None, self.words)
        table = self.tables[name]
        try:
            if isinstance(table.source, t.Input):
                rows = Rows(table.source, self.words)
                for field in filter(has_own_format, table.source.fields):
                    if not self.words.has_pandas:
                        rows.parse(field)
            elif isinstance(table.source, t.From):
                rows = self._built(table.source.table)
            else:
                raise NotNative("a table that is put together from others", table.span)
            self.run(rows, table)
        except NotNative:
            if not self.words.has_pandas:
                raise
            self.words.stores.refuse(table, "a table that pandas works out", table.span)
            columns = schemas(self.plan.view.definitions)[name].items()
            fields = tuple(t.Field(name=n, header=n, type=kind) for n, kind in columns)
            size = self.plan.evaluator.table(name).size
            rows = Rows(Computed(label=name, fields=fields, size=size, cells=()), self.words)
        rows.stages[name] = rows.copy()
        rows.stages[name].trunk = rows
        return rows

    def run(self, rows: Rows, table: t.Table) -> None:
        rows.span = table.span
        for step in self._with_final_names(table):
            self._step(rows, step)

    def _with_final_names(self, table: t.Table) -> list[t.Step]:
        """A window makes its column at once, if a later step only gives that its name."""
        steps = list(table.steps)
        shown = {c.name for named in self.plan.view.tables for c in named.columns}
        for step in table.steps:
            if isinstance(step, t.Derive) and isinstance(step.value, Column):
                hidden, at = step.value.name, steps.index(step)
                reading = [other for other in steps if step.value in columns_in(other)]
                for place, window in enumerate(steps[:at]):
                    read = [column.name for column in columns_in(tuple(steps[place + 1 : at]))]
                    made = isinstance(window, t.Window) and list(added_columns(window)) == [hidden]
                    free = reading == [step] and hidden not in shown and step.name not in read
                    if isinstance(window, t.Window) and made and free:
                        measure = window.measures[0].replace(name=step.name)
                        steps[place] = window.replace(measures=(measure,))
                        del steps[at]
                        break
        return steps

    def _step(self, rows: Rows, step: t.Step) -> None:
        match step:
            case t.Filter():
                rows.filter(step.test)
            case t.Derive():
                value = rows.readable(step.value)
                formula, sure = rows.formula(value), not rows.printer.may_be_missing(value)
                rows.transforms.append({"calculate": formula, "as": rows.declare(step.name)})
                rows.complete.update([rows.fields[step.name]] * sure)
            case t.Aggregate():
                rows.aggregate(rows.keys(step.keys), step.measures)
            case t.Window():
                frame = (None if step.before is None else -step.before, step.after)
                rows.window(step.measures, rows.keys(step.keys), frame)
            case t.Enumerate():
                number = Column(name=rows.row_number(rows.keys(step.keys)))
                self._step(rows, t.Derive(name=step.name, value=number - 1))
            case t.Sort():
                own = [(rows.field(key.value), key.descending) for key in step.by]
                later = [key for key in rows.order if key[0] not in dict(own)]
                rows.order = (*self._missing_last(rows, step.by), *own, *later)
            case t.Limit():
                rows.filter(call("le", Column(name=rows.row_number()), _unrounded(step.count)))
            case t.Stack() | v.Piles():
                options = {**grouping(rows.keys(step.keys)), **rows.sorting()}
                options |= {"offset": step.mode} if isinstance(step, v.Piles) else {}
                field = escaped(rows.field(step.value))
                ends = [rows.declare(step.start), rows.declare(step.end)]
                rows.transforms.append({"stack": field, "groupby": [], **options, "as": ends})
                rows.complete.update(ends)
            case v.Bins():
                self._step(rows, t.Derive(name=step.name, value=step.value))
            case v.Density():
                self._density(rows, step)
            case v.Regression():
                self._regression(rows, step)
            case v.Complete():
                also = given(keyvals=self._constants(rows, step.also))
                field, key = (escaped(rows.field(part)) for part in (step.value, step.along))
                keys = grouping(rows.keys(step.keys))
                rows.transforms.append({"impute": field, "key": key, **keys, **also, "value": None})
                rows.order = ((rows.field(step.along), False),)
                rows.complete.clear()
                rows.forget()
            case t.Fold():
                folded = [escaped(rows.read(column)) for column in step.columns]
                names = [rows.declare(step.key), rows.declare(step.value)]
                renamed = {} if names == ["key", "value"] else {"as": names}
                rows.transforms.append({"fold": folded, **renamed})
                rows.forget()
            case t.Expand():
                numbers = Formula(f"sequence({rows.formula(step.count)})")
                name = rows.declare(step.name)
                rows.transforms += [{"calculate": numbers, "as": name}, {"flatten": [name]}]
                rows.complete.add(name)
                rows.forget()
            case t.Join():
                self._join(rows, step)
            case _:
                raise NotNative(f"the step `{type(step).__name__.lower()}`", rows.span)

    def _constants(self, rows: Rows, exprs: Sequence[Expr | None] | None) -> list[Any] | None:
        """For the options of a transform, which take no expressions."""
        values = [self.words.opened(expr) for expr in exprs or () if expr]
        if not all(isinstance(value, Const) for value in values):
            raise NotNative("a step whose options are computed", rows.span)
        return [plain(self.plan.evaluator.value(value)) for value in values] or None

    def _density(self, rows: Rows, step: v.Density) -> None:
        bandwidth, steps = (self._constants(rows, [x]) for x in (step.bandwidth, step.steps))
        options = given(
            bandwidth=bandwidth and bandwidth[0],
            extent=self._constants(rows, step.extent),
            steps=steps[0] if steps else v.CURVE_STEPS,
            counts=step.counts or None,
        )
        self._without_missing(rows, step.value)
        field, keys = escaped(rows.field(step.value)), grouping(rows.keys(step.keys))
        rows.restart(step.keys)
        names = [rows.declare(step.place), rows.declare(step.density)]
        options |= {} if names == ["value", "density"] else {"as": names}
        rows.transforms.append({"density": field, **keys, **options})
        rows.complete.update(names)

    def _without_missing(self, rows: Rows, column: Column) -> None:
        if rows.printer.may_be_missing(column):
            rows.filter(present(column))

    def _regression(self, rows: Rows, step: v.Regression) -> None:
        if Column(name="r2") in columns_in(self.plan.view.replace(tables=())):
            raise NotNative("the `r2` of a regression", rows.span)
        x, y = (escaped(rows.field(column)) for column in (step.x, step.y))
        method = None if step.method == "linear" else step.method
        options = given(method=method, extent=self._constants(rows, step.extent))
        options |= {"order": step.order} if method == "poly" else {}
        kind = "loess" if method == "loess" else "regression"
        options = {"bandwidth": step.bandwidth} if method == "loess" else options
        rows.transforms.append({kind: y, "on": x, **grouping(rows.keys(step.keys)), **options})
        rows.restart((*step.keys, step.x, step.y))

    def _missing_last(self, rows: Rows, by: Sequence[t.SortKey]) -> list[tuple[str, bool]]:
        """Vega has null before all else."""
        first = by[0]
        if first.descending or not rows.printer.may_be_missing(rows.readable(first.value)):
            return []
        return [(rows.field(call("missing", first.value), "is_missing"), False)]

    def _join(self, rows: Rows, step: t.Join) -> None:
        """A `lookup` reads rows as they are given, by one key."""
        lineage = self.lineage(step.table)
        if any(table.steps for table in lineage) or len(step.on) != 1:
            raise NotNative("a `join` with a computed table, or on several columns", rows.span)
        ((here, there),), source = step.on, lineage[0].source
        assert isinstance(source, t.Input)
        keys = self.plan.evaluator.table(step.table)[there.name]
        if len(set(keys)) < len(keys) or there.type == "date":
            raise NotNative("a `join` on dates, or on keys that repeat", rows.span)
        headers = {field.name: field.header for field in source.fields}
        key, taken = escaped(rows.field(here)), [headers[column.name] for _, column in step.take]
        names = [rows.declare(name) for name, _ in step.take]
        texts = all(column.type == "text" for _, column in step.take)
        table = {"data": source, "key": escaped(headers[there.name])}
        rows.transforms.append(
            {
                "lookup": key,
                "from": {**table, "fields": [escaped(header) for header in taken]},
                **({} if names == taken else {"as": names}),
                **({"default": MISSING_TEXT} if texts else {}),
            }
        )
        for name, (_, column) in zip(names, step.take, strict=True):
            if column.type == "date":
                rows.transforms.append({"calculate": Formula(f"toDate({datum(name)})"), "as": name})


def _unrounded(count: Expr) -> Expr:
    """A whole row number compares with a count as it does with its floor."""
    match count:
        case Call(function="max", args=(Call(function="floor", args=(value,)), least)):
            return value if number_of(least) == 0 else count
    return count
