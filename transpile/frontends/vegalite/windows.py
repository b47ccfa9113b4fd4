"""The transforms that work through the rows of a group: aggregates, windows and stacks."""

from collections.abc import Callable, Sequence

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.aggregates import OPERATIONS, aggregated, needs_numbers
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.tables import ALL_ROWS, Column, Table
from transpile.spec import build as b
from transpile.spec import tree as s

Order = list[tuple[s.Expr, bool]]

OFFSETS = ("zero", "normalize", "center")
_RANKS = ("row_number", "rank", "dense_rank", "percent_rank", "cume_dist", "ntile")
_VALUES = ("lag", "lead", "first_value", "last_value")
_FURTHEST_LAG = 100


def group_keys(part: JsonNode, table: Table) -> list[str]:
    return [table.find(name) for name in part["groupby"].items()]


def descends(part: JsonNode) -> bool:
    return part.word(("ascending", "descending"), "ascending") == "descending"


def sort_columns(part: JsonNode, table: Table) -> list[str]:
    return [table.find(by.need("field")) for by in part.items()]


def read_order(part: JsonNode, table: Table) -> Order:
    names = sort_columns(part, table)
    downwards = (descends(by["order"]) for by in part.items())
    return list(zip(map(table.missing_first, names), downwards, strict=True))


def in_order(at: JsonNode, table: Table, order: Order, work: Callable[[Table], Table]) -> Table:
    """Works on sorted rows, and then puts them back as they were."""
    if not order:
        return work(table)
    table, place = table.numbered(at, "row")
    return work(table.sort(at, order)).sort(at, [(table.ref(place), False)])


def measure(part: JsonNode, table: Table, operation: str) -> Term:
    if operation == "count":
        part.skip("field")
        return aggregated(operation, t.NULL)
    name = table.find(part.need("field"), "number" if needs_numbers(operation) else None)
    return aggregated(operation, table.term(name))


def at_extreme(
    at: JsonNode, table: Table, keys: Sequence[str], by: str, largest: bool, wanted: dict[str, str]
) -> Table:
    """Gives every row the `wanted` columns of its group's row where `by` is least or largest."""
    firsts = {
        new: Term(b.call("first", table.ref(old)), table.column(old).kind, table.column(old).gappy)
        for new, old in wanted.items()
    }
    order: Order = [(table.ref(by), largest)]
    return in_order(at, table, order, lambda rows: rows.window(at, keys, firsts, ALL_ROWS))


def _results(
    parts: JsonNode, table: Table, keys: Sequence[str]
) -> tuple[Table, dict[str, Term], dict[str, Term]]:
    """Plain aggregates, and the columns that stand for the rows of `argmin` and `argmax`."""
    plain, picked = {}, {}
    for part in parts.items():
        operation = part.need("op").word((*OPERATIONS, "argmin", "argmax"))
        name = part["as"].text("_".join(filter(None, (operation, part["field"].text("")))))
        if operation in OPERATIONS:
            plain[name] = measure(part, table, operation)
            continue
        text = part.reading.places.text
        wanted = {f"{name}.{column}": column for column in table.columns if column in text}
        by = table.find(part.need("field"))
        table = at_extreme(part, table, keys, by, operation == "argmax", wanted)
        picked.update({new: table.term(new) for new in wanted})
    return table, plain, picked


def first_of(term: Term) -> Term:
    return Term(b.call("first", term.expr), term.kind, term.gappy)


def aggregate(part: JsonNode, table: Table) -> Table:
    keys = group_keys(part, table)
    table, plain, picked = _results(part["aggregate"], table, keys)
    return table.group(part, keys, plain | {name: first_of(term) for name, term in picked.items()})


def join_aggregate(part: JsonNode, table: Table) -> Table:
    keys = group_keys(part, table)
    table, plain, _ = _results(part["joinaggregate"], table, keys)
    return table.window(part, keys, plain, ALL_ROWS) if plain else table


def read_frame(part: JsonNode, default: Sequence[float | None]) -> Sequence[float | None]:
    return [end.number() if end else None for end in part.items(2)] if part else default


def window(part: JsonNode, table: Table) -> Table:
    order = read_order(part["sort"], table)
    return in_order(part, table, order, _Window(part, table).apply)


class _Window:
    def __init__(self, part: JsonNode, table: Table) -> None:
        self.part, self.keys = part, group_keys(part, table)
        self.frame = read_frame(part["frame"], (None, 0))
        self.peers = [*self.keys, *sort_columns(part["sort"], table)] if part["sort"] else None
        self.with_peers = not part["ignorePeers"].flag()

    def apply(self, table: Table) -> Table:
        for part in self.part["window"].items():
            operation = part.need("op").word((*OPERATIONS, *_RANKS, *_VALUES))
            name = part["as"].text(operation)
            if operation in _RANKS:
                part.skip("field")
                table = self._rank(part, table, operation, name)
            elif operation in ("lag", "lead"):
                table = self._neighbour(part, table, operation, name)
            else:
                table = self._over_frame(part, table, operation, name)
        return table

    def _over_frame(self, part: JsonNode, table: Table, operation: str, name: str) -> Table:
        if operation in OPERATIONS:
            result = measure(part, table, operation)
        else:
            value = table.term(table.find(part.need("field")))
            result = Term(b.call(operation.removesuffix("_value"), value.expr), value.kind)
        table = table.window(part, self.keys, {name: result}, self.frame)
        if self.peers and self.with_peers and self.frame[1] == 0:
            last = Term(b.call("last", table.ref(name)), result.kind, result.gappy)
            table = table.window(part, self.peers, {name: last}, ALL_ROWS)
        return table

    def _neighbour(self, part: JsonNode, table: Table, operation: str, name: str) -> Table:
        value = table.term(table.find(part.need("field")))
        if not 1 <= (distance := part["param"].number(1)) <= _FURTHEST_LAG:
            raise part["param"].expected(f"from 1 to {_FURTHEST_LAG}")
        for _ in range(int(distance)):
            near = b.call("previous" if operation == "lag" else "next", value.expr)
            table = table.window(part, self.keys, {name: Term(near, value.kind, gappy=True)})
            value = table.term(name)
        return table

    def _rank(self, part: JsonNode, table: Table, operation: str, name: str) -> Table:
        table = table.window(part, self.keys, {name: Term(b.call("count"))})
        rank, count = table.ref(name), b.call("count")
        if self.peers and operation != "row_number":
            end = "max" if operation in ("cume_dist", "ntile") else "min"
            table = table.window(part, self.peers, {name: Term(b.call(end, rank))}, ALL_ROWS)
        if operation in ("row_number", "rank"):
            return table
        if operation == "dense_rank":
            return table.window(part, self.keys, {name: Term(b.call("distinct", rank))})
        share = b.over(rank, count)
        if operation == "percent_rank":
            share = b.over(b.minus(rank, 1), b.minus(count, 1))
        elif operation == "ntile":
            share = b.call("ceil", b.times(part.need("param").number(), share))
        return table.window(part, self.keys, {name: Term(share)}, ALL_ROWS)


def stacked(
    at: JsonNode, table: Table, value: str, keys: Sequence[str], offset: str, ends: Sequence[str]
) -> Table:
    """Vega centres each pile on the tallest one, not on zero."""
    options: dict[str, b.Value] = {"mode": b.name(offset)} if offset != "zero" else {}
    options |= {"start": ends[0], "end": ends[1]}
    added = dict.fromkeys(ends, Column("number"))
    table = table.then(at, "stack", [table.ref(value), *table.keys(keys)], options, added)
    if offset != "center":
        return table
    lift = table.fresh("lift")
    shifted = {name: Term(b.plus(table.ref(name), table.ref(lift))) for name in ends}
    highest = {lift: Term(b.call("max", table.ref(ends[1])))}
    return table.window(at, (), highest, ALL_ROWS).derive(at, shifted)


def both_names(part: JsonNode) -> list[str]:
    """`as` names a start and an end, or only the start."""
    names = [name.text() for name in part.need("as").each()] or [part["as"].text()]
    return [*names, f"{names[0]}_end"][:2]


def stack(part: JsonNode, table: Table) -> Table:
    value, keys = table.find(part["stack"], "number"), group_keys(part, table)
    offset, ends = part["offset"].word(OFFSETS, "zero"), both_names(part)
    order = read_order(part["sort"], table)
    return in_order(part, table, order, lambda rows: stacked(part, rows, value, keys, offset, ends))
