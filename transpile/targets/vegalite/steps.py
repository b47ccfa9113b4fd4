"""Table steps as Vega-Lite transforms."""

from collections.abc import Iterable

from transpile.ir import tables as t
from transpile.ir.base import MISSING_TEXT, ValueType
from transpile.ir.build import all_of, call, items, present
from transpile.ir.expr import TRUE, Call, Column, Expr, Rank
from transpile.ir.passes.paths import Gather
from transpile.targets.vegalite.measures import Reduction
from transpile.targets.vegalite.pipeline import Key, Pipeline
from transpile.targets.vegalite.syntax import quote

BLANKS: dict[ValueType, str] = {"text": quote(MISSING_TEXT), "bool": "false", "list": "[]"}

_LAST = 1e308
_ORDERED_REDUCERS = ("first", "last", "previous")


def run_step(rows: Pipeline, step: t.Step) -> None:
    match step:
        case t.Filter():
            if (test := _without_certainties(rows, step.test)) != TRUE:
                rows.filter(rows.code(test))
            rows.complete.update(rows.fields[column.name] for column in _shown_present(step.test))
        case t.Derive():
            rows.bind(step.name, rows.field(step.value, step.name))
        case t.Aggregate():
            _aggregate(rows, step)
        case t.Window():
            _window(rows, step)
        case t.Enumerate():
            field = rows.row_number(_fields(rows, step.keys), step.name)
            rows.bind(step.name, rows.assign(field, f"datum.{field} - 1"))
        case t.Stack():
            _stack(rows, step)
        case t.Impute():
            _impute(rows, step)
        case t.Join():
            _join(rows, step)
        case t.Expand():
            numbers = rows.calculate(step.name, f"sequence({rows.code(step.count)})")
            rows.flatten(rows.bind(step.name, numbers, complete=True))
        case t.Fold():
            _fold(rows, step)
        case t.Sort():
            keys = (*(_sort_key(rows, key) for key in step.by), *rows.order)
            rows.order = tuple(dict.fromkeys(keys))
            rows.numbered = None
        case t.Limit():
            rows.bind(" rank", rows.row_number(stem="rank"))
            rows.filter(rows.code(call("le", Column(name=" rank"), step.count)))
        case Gather():
            _gather(rows, step)
        case _:
            raise TypeError(f"no transform does a {type(step).__name__}")


def _fields(rows: Pipeline, columns: Iterable[Column]) -> list[str]:
    types = {rows.fields[column.name]: column.type for column in columns}
    rows.texts = rows.texts | {field for field, kind in types.items() if kind == "text"}
    return list(types)


def _without_certainties(rows: Pipeline, test: Expr) -> Expr:
    """Asks whether a value is present only of those parts of it that might not be."""
    match test:
        case Call(function="and", args=args):
            parts = (_without_certainties(rows, arg) for arg in args)
            return all_of(term for part in parts for term in _conditions(part))
        case Call(function="not", args=(Call(function="missing", args=(value,)),)):
            return all_of(map(present, rows.causes_of_missing(value)))
    return test


def _conditions(test: Expr) -> list[Expr]:
    if isinstance(test, Call) and test.function == "and":
        return [term for arg in test.args for term in _conditions(arg)]
    return [test]


def _shown_present(test: Expr) -> list[Column]:
    """The columns that cannot be missing where a test holds."""
    match test:
        case Call(function="and", args=(a, b)):
            return _shown_present(a) + _shown_present(b)
        case Call(function="not", args=(Call(function="missing", args=args),)):
            return [arg for arg in args if isinstance(arg, Column)]
        case Call(function="eq" | "lt" | "le" | "gt" | "ge", args=args):
            return [arg for arg in args if isinstance(arg, Column)]
    return []


def _aggregate(rows: Pipeline, step: t.Aggregate) -> None:
    groupby = _fields(rows, step.keys)
    reduction = Reduction(rows, step.measures, windowed=False)
    first = reduction.operation("min", rows.position(), "first_row") if rows.order else None
    operations = reduction.operations
    rows.operate({"aggregate": operations}, operations, groupby, reduction.peeks)
    kept = {key.name for key in step.keys}
    rows.fields = {column: field for column, field in rows.fields.items() if column in kept}
    rows.origins = {origin: column for origin, column in rows.origins.items() if column in kept}
    rows.order, rows.numbered = ((Key(first),) if first else ()), first
    rows.forget()
    reduction.finish()


def _window(rows: Pipeline, step: t.Window) -> None:
    groupby = _fields(rows, step.keys)
    reduction = Reduction(rows, step.measures, windowed=True)
    in_order = any(measure.reducer in _ORDERED_REDUCERS for measure in step.measures)
    if step.before is None and step.after is None and not in_order:
        rows.join_aggregate(reduction.operations, groupby)
    else:
        frame = [None if step.before is None else -step.before, step.after]
        rows.window(reduction.operations, groupby, frame)
    rows.stage.reads |= reduction.peeks
    reduction.finish()


def _stack(rows: Pipeline, step: t.Stack) -> None:
    risky, groupby = rows.may_be_missing(step.value), _fields(rows, step.keys)
    given = rows.field(step.value)
    value = rows.field(call("coalesce", step.value, 0), "amount") if risky else given
    ends = [rows.declare(name, complete=not risky) for name in (step.start, step.end)]
    spec = {"stack": value, "groupby": rows.keys(groupby), **rows.sort_spec(), "as": ends}
    rows.add(spec, {end: {value} for end in ends}, [*groupby, *(key.field for key in rows.order)])
    for end in ends if risky else ():
        rows.assign(end, f"isValid(datum.{given}) ? datum.{end} : NaN")


def _impute(rows: Pipeline, step: t.Impute) -> None:
    """Vega fills each series up with the values of all groups, so those of others go again."""
    keys, along = _fields(rows, step.keys), rows.field(step.along)
    series = _fields(rows, (*step.keys, *step.series))
    origins = {origin: name for origin, name in rows.origins.items() if rows.fields[name] in series}
    # It would also take a null for a row of its own making.
    complete = not rows.may_be_missing(step.value)
    value = rows.bind(step.value.name, rows.calculate("amount", rows.code(step.value)), complete)
    place = rows.position() if keys or rows.order else ""
    # A space keeps a text from being taken for a member of an object: see `lone_key`.
    key = rows.calculate("key", f"datum.{along} + ' '") if step.along.type == "text" else along
    spec = {"impute": value, "key": key, "groupby": rows.keys(series), "value": 0}
    rows.add(spec, reads=[value, key, *series], optional=False)
    if key != along:
        rows.assign(along, f"slice(datum.{key}, 0, -1)")
    if keys:
        present = rows.fresh("present")
        rows.join_aggregate([{"op": "valid", "field": place, "as": present}], [*keys, along])
        rows.filter(f"datum.{present}")
    if rows.order:
        rows.order = (Key(rows.assign(place, f"datum.{place} || MAX_VALUE")),)
    rows.origins, rows.numbered = origins, None
    rows.forget()


def join_key(rows: Pipeline, columns: Iterable[Column]) -> str:
    """Text that is equal where the columns are."""
    listed = list(columns)
    codes = [rows.printer.text(column) for column in listed]
    if len(listed) == 1 and listed[0].type == "text":
        return codes[0]
    numeric = ("number", "date")
    risky = [c.type in numeric and rows.may_be_missing(c) for c in listed]
    codes = [f"+{code}" if gaps else code for code, gaps in zip(codes, risky, strict=True)]
    return f"join([{', '.join(codes)}], '\\t')" if codes else "''"


def _join(rows: Pipeline, step: t.Join) -> None:
    shelf = rows.program.shelf(step.table, tuple(there for _, there in step.on))
    key = join_key(rows, (here for here, _ in step.on))
    found = f"{shelf.rows}[indexof({shelf.keys}, {key})]" if step.on else f"{shelf.rows}[0]"
    if found not in rows.matches:
        rows.matches[found] = rows.calculate("match", f"{found} || []")
    match = rows.matches[found]
    for name, column in step.take:
        code = f"datum.{match}[{shelf.place_of(column)}]"
        if column.type in BLANKS:
            code = f"length(datum.{match}) ? {code} : {BLANKS[column.type]}"
        rows.bind(name, rows.calculate(name, code))


def _fold(rows: Pipeline, step: t.Fold) -> None:
    names = [column.name for column in step.columns]
    complete = not any(map(rows.may_be_missing, step.columns))
    if all(rows.fields[name] == name for name in names):
        key, value = rows.fresh(step.key), rows.fresh(step.value)
        rows.add({"fold": names, "as": [key, value]}, {key: set(), value: set()}, names, False)
        rows.numbered = None
    else:
        key = rows.calculate(step.key, rows.code(items(names)))
        value = rows.calculate(step.value, rows.code(items(step.columns)))
        rows.flatten(key, value)
    rows.bind(step.key, key)
    rows.bind(step.value, value, complete)
    if step.columns[0].type in ("number", "date"):
        rows.nullable.add(value)


def _sort_key(rows: Pipeline, key: t.SortKey) -> Key:
    value = key.value
    if isinstance(value, Rank) and (
        origin := rows.program.scales.traced(value.domain, value.value, rows)
    ):
        assert isinstance(value.value, Column)
        category = rows.field(value.value)
        if origin.sort:
            return Key(category, key.descending != (origin.sort == "descending"))
        place = rows.stored_position() if rows.order else rows.position()
        first = rows.fresh(f"{category}_order")
        rows.join_aggregate([{"op": "min", "field": place, "as": first}], [category])
        return Key(first, key.descending, appearance=None if key.descending else value.value.name)
    sortable = value
    if rows.may_be_missing(value):
        sortable = call("coalesce", value, -_LAST if key.descending else _LAST)
    return Key(rows.field(sortable, "sort_key"), key.descending, value)


def _gather(rows: Pipeline, step: Gather) -> None:
    groupby = _fields(rows, step.keys)
    results = [(step.name, step.text, "{}")]
    results += [(*step.backwards, "reverse({})")] if step.backwards else []
    pieces = [rows.field(column) for _, column, _ in results]
    members = rows.members(groupby, pieces)
    rows.filter(f"datum.{rows.row_number(groupby)} === 1")
    for (name, _, form), piece in zip(results, pieces, strict=True):
        listed = form.format(f"pluck(datum.{members}, '{piece}')")
        rows.bind(name, rows.calculate(name, f"join({listed}, '')"))
