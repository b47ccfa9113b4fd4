"""The transforms that make new rows from a model: impute, density, regression, loess, quantile."""

from collections.abc import Sequence

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.sources import sequence_of
from transpile.frontends.vegalite.tables import ALL_ROWS, Column, Table
from transpile.frontends.vegalite.windows import group_keys, read_frame
from transpile.spec import build as b
from transpile.spec import tree as s

_NUMBER = Column("number")
_MOST_KEYS = 10_000
_DENSITY_STEPS = 200


def output_names(part: JsonNode, *usual: str) -> list[str]:
    given = [name.text() for name in part["as"].each()]
    return [*given, *usual[len(given) :]][: len(usual)]


def imputed(options: JsonNode, table: Table, value: str, along: str, keys: Sequence[str]) -> Table:
    """For a transform, and for `impute` in an encoding."""
    named: dict[str, b.Value] = {"along": table.ref(along)}
    if (listed := options["keyvals"]).is_object:
        start, step, count = sequence_of(listed)
        if count > _MOST_KEYS:
            raise listed.refusal(f"this passes the limit of {_MOST_KEYS:,} values")
        named["also"] = [start + step * place for place in range(count)]
    elif listed:
        kind = table.column(along).kind
        named["also"] = [t.as_kind(term_of(item, table), kind) for item in listed.items()]
    x, gaps = table.ref(value), {value: Column("number", gappy=True)}
    table = table.then(options, "impute", [x, *table.keys(keys)], named, gaps)
    method = options["method"].word(("value", "mean", "median", "min", "max"), "value")
    if method != "value":
        filled = {value: Term(b.call("coalesce", x, b.call(method, x)), gappy=True)}
        return table.window(options, keys, filled, read_frame(options["frame"], ALL_ROWS))
    filler = term_of(options["value"], table) if "value" in options else t.literal(0)
    if filler is t.NULL:
        return table
    return table.derive(options, {value: Term(b.call("coalesce", x, t.as_number(filler)))})


def impute(part: JsonNode, table: Table) -> Table:
    value, along = table.find(part["impute"], "number"), table.find(part.need("key"))
    return imputed(part, table, value, along, group_keys(part, table))


def _extent(part: JsonNode) -> dict[str, b.Value]:
    return {"extent": [end.number() for end in part["extent"].items(2)]} if part["extent"] else {}


def density(part: JsonNode, table: Table) -> Table:
    value, keys = table.find(part["density"], "number"), table.keys(group_keys(part, table))
    place, height = output_names(part, "value", "density")
    options = _extent(part) | {"steps": part["steps"].number(part["maxsteps"].number(0))}
    options["steps"] = options["steps"] or _DENSITY_STEPS
    part.skip("minsteps")
    if part["resolve"].value == "independent" and keys and not part["extent"]:
        part["resolve"].warn("every group's curve runs over the extent of all of them")
    if bandwidth := part["bandwidth"].number(0):
        options["bandwidth"] = bandwidth
    if part["counts"].flag():
        options["counts"] = True
    options |= {k: name for k, name in (("value", place), ("density", height)) if k != name}
    added, kept = {place: _NUMBER, height: _NUMBER}, [key.name for key in keys]
    table = table.then(part, "density", [table.ref(value), *keys], options, added, kept)
    if not part["cumulative"].flag():
        return table
    x, y = table.ref(place), table.ref(height)
    width = b.call("coalesce", b.minus(x, b.call("previous", x)), 0)
    table = table.window(part, kept, {height: Term(b.times(y, width))})
    return table.window(part, kept, {height: Term(b.call("sum", y))})


def regression(part: JsonNode, table: Table) -> Table:
    y, x = table.find(part["regression"], "number"), table.find(part.need("on"))
    keys = group_keys(part, table)
    method = part["method"].word(("linear", "log", "exp", "pow", "quad", "poly"), "linear")
    options = {"on": table.ref(x), **_extent(part)}
    options |= {} if method == "linear" else {"method": b.name(method.replace("quad", "poly"))}
    if method in ("quad", "poly"):
        options["order"] = part["order"].number(3) if method == "poly" else 2
    part.skip("order")
    added = {x: Column(table.column(x).kind), y: _NUMBER, "r2": _NUMBER}
    given, kept = [table.ref(y), *table.keys(keys)], [*table.facets, *keys]
    table = table.then(part, "regression", given, options, added, kept)
    if part["params"].flag():
        return table.group(part, keys, {"rSquared": Term(b.call("first", table.ref("r2")))})
    return _renamed(part, table, x, y)


def loess(part: JsonNode, table: Table) -> Table:
    y, x = table.find(part["loess"], "number"), table.find(part.need("on"))
    keys = table.keys(group_keys(part, table))
    options: dict[str, b.Value] = {"on": table.ref(x), "method": b.name("loess")}
    options |= {"bandwidth": part["bandwidth"].number()} if part["bandwidth"] else {}
    added, kept = {x: Column(table.column(x).kind), y: _NUMBER}, [key.name for key in keys]
    table = table.then(part, "regression", [table.ref(y), *keys], options, added, kept)
    return _renamed(part, table, x, y)


def _renamed(part: JsonNode, table: Table, x: str, y: str) -> Table:
    names = zip(output_names(part, x, y), (x, y), strict=True)
    return table.derive(part, {new: table.term(old) for new, old in names if new != old})


def quantile(part: JsonNode, table: Table) -> Table:
    """Each sorted row is paired with every share, and counts by how near its rank is to that."""
    value, keys = table.find(part["quantile"], "number"), group_keys(part, table)
    share, result = output_names(part, "prob", "value")
    x = table.ref(value)
    table = table.complete(part, [value]).sort(part, [(x, False)])
    table, rank = table.numbered(part, "rank", keys)
    count, slot = table.fresh("count"), table.fresh("slot")
    table = table.window(part, keys, {count: Term(b.call("count"))}, ALL_ROWS)
    p: s.Expr
    if part["probs"]:
        probs = t.listed([t.literal(p.number()) for p in part["probs"].items()])
        length, p = len(probs.items), s.Index(probs.expr, table.ref(slot))
    else:
        step = min(max(part["step"].number(0.01), 1e-4), 1)
        length, p = round(1 / step), b.times(b.plus(table.ref(slot), 0.5), step)
    table = table.then(part, "expand", [], {slot: length}, {slot: _NUMBER})
    wanted = b.plus(b.times(p, b.minus(table.ref(count), 1)), 1)
    weight = b.call("max", b.minus(1, b.call("abs", b.minus(table.ref(rank), wanted))), 0)
    table = table.group(part, [*keys, slot], {result: Term(b.call("sum", b.times(weight, x)))})
    return table.derive(part, {share: Term(p)})
