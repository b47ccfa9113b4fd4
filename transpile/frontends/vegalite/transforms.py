"""`transform`: each becomes data steps."""

from collections.abc import Callable
from functools import partial

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite import statistics, windows
from transpile.frontends.vegalite.aggregates import OPERATIONS, aggregated, binned
from transpile.frontends.vegalite.expressions import term_of, translate_members
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.predicates import predicate
from transpile.frontends.vegalite.sources import Sources
from transpile.frontends.vegalite.tables import Column, Table, field_name
from transpile.frontends.vegalite.times import read_time_unit
from transpile.spec import build as b
from transpile.spec import tree as s

_MOST_PIVOTED = 500


def transformed(parts: JsonNode, table: Table, sources: Sources) -> Table:
    known = dict(_TRANSFORMS)
    known["lookup"] = partial(_lookup, sources=sources)
    known["param"] = partial(_extent, sources=sources)
    for part in parts.items():
        if not part.is_object:
            raise part.expected("an object")
        if (kind := next((kind for kind in known if kind in part), None)) is None:
            name = next(iter(part.members), "this")
            raise part.refusal(f"the `{name}` transform is not supported")
        table = known[kind](part, table)
    return table


def _filter(part: JsonNode, table: Table) -> Table:
    test = predicate(part["filter"], table)
    return table if test == b.lift(True) else table.where(part["filter"], test)


def _calculate(part: JsonNode, table: Table) -> Table:
    return table.derive(part, translate_members(part["calculate"], table, part.need("as").text()))


def _bin(part: JsonNode, table: Table) -> Table:
    ends = binned(part["bin"], table.term(table.find(part.need("field"), "number")), 10)
    # The end comes first, as the start may take the place of the field.
    named = list(zip(windows.both_names(part), ends, strict=True))
    return table.derive(part, dict(reversed(named)))


def _time_unit(part: JsonNode, table: Table) -> Table:
    if (unit := read_time_unit(part["timeUnit"])) is None:
        raise part["timeUnit"].expected("a time unit")
    date = t.as_date(table.term(table.find(part.need("field"), "date")))
    return table.derive(part, {part.need("as").text(): Term(unit.start(date), "date")})


def _fold(part: JsonNode, table: Table) -> Table:
    names = [table.find(name) for name in part["fold"].items()]
    key, value = statistics.output_names(part, "key", "value")
    terms = [table.term(name) for name in names]
    kind = t.alike(terms)[1]
    differing = (name for name in names if table.column(name).kind != kind)
    table = table.derive(part, {n: Term(t.as_kind(table.term(n), kind), kind) for n in differing})
    options = {k: name for k, name in (("key", key), ("value", value)) if k != name}
    added = {key: Column("text"), value: Column(kind, any(term.gappy for term in terms))}
    return table.then(part, "fold", [list(map(table.ref, names))], options, added)


def _flatten(part: JsonNode, table: Table) -> Table:
    """Inline lists are read as the columns `a.0`, `a.1`, … and `a.length`."""
    names = [field_name(name) for name in part["flatten"].items()]
    if not names or any(f"{name}.length" not in table.columns for name in names):
        raise part["flatten"].refusal("`flatten` is supported for lists in inline values only")
    lengths = (t.as_operand(table.term(f"{name}.length")) for name in names)
    slot = table.fresh("slot")
    table = table.then(
        part, "expand", [], {slot: t.folded("max", lengths)}, {slot: Term(b.lift(0))}
    )
    picks: dict[str, dict[int, Term]] = {}
    for name, new in zip(names, statistics.output_names(part, *names), strict=True):
        for column in table.columns:
            place, dot, inner = column.removeprefix(f"{name}.").partition(".")
            if column.startswith(f"{name}.") and place.isdecimal():
                picks.setdefault(new + dot + inner, {})[int(place)] = table.term(column)
    for new, found in picks.items():
        values, kind = t.alike([found.get(place, t.NULL) for place in range(max(found) + 1)])
        table = table.derive(
            part, {new: Term(s.Index(b.lift(values), table.ref(slot)), kind, True)}
        )
    return table


def _pivot(part: JsonNode, table: Table) -> Table:
    """The columns are those that the rows seen when compiling call for."""
    key, value = table.term(name := table.find(part["pivot"])), table.find(part.need("value"))
    cells = sorted({cell for cell in table.column(name).cells if cell is not None})
    if not cells or key.kind not in ("text", "number") or len(cells) > _MOST_PIVOTED:
        message = f"`pivot` needs a field of the source, with at most {_MOST_PIVOTED} values"
        raise part["pivot"].refusal(message)
    operation, results = part["op"].word(OPERATIONS, "sum"), {}
    for cell in cells[: int(part["limit"].number(0)) or None]:
        own = t.choice(b.binary("==", key.expr, t.literal(cell).expr), table.term(value), t.NULL)
        total = aggregated("valid" if operation == "count" else operation, own)
        if operation == "sum":
            total = t.choice(b.binary(">", b.call("count", own.expr), 0), total, t.NULL)
        results[cell if key.kind == "text" else f"{cell:.15g}"] = total
    return table.group(part, windows.group_keys(part, table), results)


def _sample(part: JsonNode, table: Table) -> Table:
    part["sample"].warn("the rows of a sample are not those that Vega would pick")
    shuffled = table.sort(part, [(b.call("random"), False)])
    return shuffled.then(part, "top", [part["sample"].number()])


def _lookup(part: JsonNode, table: Table, sources: Sources) -> Table:
    origin = part.need("from")
    if "param" in origin:
        raise origin.refusal("selections are not supported")
    other = sources.table(origin.need("data"))
    ours, theirs = table.find(part["lookup"]), other.find(origin.need("key"))
    if origin["fields"]:
        names = [other.find(name) for name in origin["fields"].items()]
        wanted = dict(zip(statistics.output_names(part, *names), names, strict=True))
    else:
        wanted = {f"{part.need('as').text()}.{name}": name for name in other.columns}
    # A join keeps this table's column where both have one, so the others' come under new names.
    spare = {new: table.fresh(new, [ours]) for new in wanted}
    key = Term(t.as_kind(other.term(theirs), table.column(ours).kind), table.column(ours).kind)
    firsts = {spare[new]: windows.first_of(other.term(old)) for new, old in wanted.items()}
    slot = other.fresh(table.fresh("lookup_key"))
    other = other.derive(part, {slot: key}).group(part, [slot], firsts)
    on = b.binary("==", table.ref(ours), other.ref(slot))
    added = {name: Column(other.column(name).kind, gappy=True) for name in other.columns}
    table = table.then(part, "join", [sources.tables.name(other, "lookup")], {"on": on}, added)
    found = {new: table.term(name) for new, name in spare.items() if new != name or part["default"]}
    if part["default"]:
        unmatched, default = b.call("missing", table.ref(slot)), term_of(part["default"], table)
        found = {new: t.choice(unmatched, default, term) for new, term in found.items()}
    return table.derive(part, found)


def _extent(part: JsonNode, table: Table, sources: Sources) -> Table:
    value = table.term(table.find(part.need("extent"), "number"))
    origin = {"from": sources.tables.name(table, "rows")}
    ends = [Term(b.call(end, value.expr, **origin), value.kind) for end in ("min", "max")]
    sources.params[part.need("param").text()] = t.listed(ends)
    return table


_TRANSFORMS: dict[str, Callable[[JsonNode, Table], Table]] = {
    "filter": _filter,
    "calculate": _calculate,
    "aggregate": windows.aggregate,
    "joinaggregate": windows.join_aggregate,
    "window": windows.window,
    "stack": windows.stack,
    "bin": _bin,
    "timeUnit": _time_unit,
    "fold": _fold,
    "flatten": _flatten,
    "pivot": _pivot,
    "sample": _sample,
    "impute": statistics.impute,
    "density": statistics.density,
    "regression": statistics.regression,
    "loess": statistics.loess,
    "quantile": statistics.quantile,
}
