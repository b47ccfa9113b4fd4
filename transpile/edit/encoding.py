"""`encode_data`: an attribute that follows a list of values or an expression."""

from collections.abc import Sequence
from dataclasses import replace

from transpile.core.diagnostics import Span
from transpile.edit import rows
from transpile.edit.addresses import Target, at_route, find, nodes, put
from transpile.edit.operations import EncodeData, Operation, Scalar
from transpile.edit.settings import REPEAT_PARAMETERS, holder_of, set_repeat_parameter
from transpile.edit.values import Site, read_expression, read_value, with_item
from transpile.frontends.gdsl.attributes import snake_case
from transpile.frontends.gdsl.flow import Datum
from transpile.frontends.gdsl.tables import as_cells
from transpile.frontends.terms import Term
from transpile.ir.names import Names, plural
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, nested_items
from transpile.spec.spelling import RESERVED
from transpile.spec.walk import walk

_MOST_ROWS = 10_000


def encode_data(spec: s.Spec, operation: EncodeData, site: Site) -> s.Spec:
    target, word = find(spec, operation.target, site.at("target").span), snake_case(
        operation.attribute
    )
    if target.kind in ("each", "repeat") and word in (*REPEAT_PARAMETERS, "repeat_count", "count"):
        if operation.data is not None or operation.expression is None or operation.scale:
            raise site.at("attribute").refusal(
                f"`{word}` takes an `expression`, and no list or scale"
            )
        value = read_expression(operation.expression, site.at("expression"))
        return set_repeat_parameter(spec, target, word, value, site.at("expression"))
    holder, name = holder_of(spec, target, operation.attribute, site.at("attribute"))
    datum, tables = None, len(rows.tables_of(spec))
    if operation.data is not None:
        # Storing may add a `from`, which changes routes but not the order of blocks.
        place = [known.route for known in nodes(spec)].index(holder.route)
        spec, datum = _stored(spec, holder, name, operation.data, site.at("data"))
        holder = nodes(spec)[place]
    if operation.expression is not None:
        at = site.at("expression")
        value = b.located(read_expression(operation.expression, at, datum), at.span)
    else:
        assert datum is not None
        value = b.located(datum.expr, site.at("data").span)
    setting = _channel(holder, name, value, operation, site)
    setting = b.located(setting, site.at("attribute").span)
    edited = put(spec, holder.route, with_item(holder.node, setting))
    return _last_table_raised(edited) if len(rows.tables_of(edited)) > tables else edited


def with_first_table(spec: s.Spec, label: str, done: Sequence[Operation]) -> s.Spec:
    """An empty table for --data to fill. A `repeat` that now reads columns goes over its rows."""
    params = {item.name for item in nested_items(spec.items) if isinstance(item, s.Param)}
    named = {op.target for op in done if isinstance(op, EncodeData) and op.expression}
    for address in sorted(named):
        target = find(spec, address, Span(spec.file))
        around = next((t for t in target.lineage() if t.kind in ("each", "repeat")), None)
        values = [item.value for item in target.properties.values() if item.span.file != spec.file]
        names = {node.name for node in walk(values) if isinstance(node, s.Name)}
        if (
            around
            and isinstance(around.node, s.Block)
            and around.kind == "repeat"
            and names - params
        ):
            spec = put(spec, around.route, replace(around.node, kind="each", subject=None))
    chart = find(spec, "chart", Span(spec.file))
    items = (*chart.node.items, b.located(b.inline_table(label, []), chart.node.span))
    return _last_table_raised(put(spec, chart.route, replace(chart.node, items=items)))


def _last_table_raised(spec: s.Spec) -> s.Spec:
    """A new table is added at the chart's end, where it shifts no block. It reads better above."""
    chart = find(spec, "chart", Span(spec.file))
    *items, table = chart.node.items
    data = [
        place + 1
        for place, item in enumerate(items)
        if any(isinstance(i, s.Data) for i in nested_items([item]))
    ]
    first_block = next((place for place, item in enumerate(items) if is_drawing(item)), len(items))
    items.insert(max(data, default=first_block), table)
    return put(spec, chart.route, replace(chart.node, items=tuple(items)))


def _channel(
    holder: Target, name: str, value: s.Expr, operation: EncodeData, site: Site
) -> s.Property:
    """With no word on `scale`, an expression goes through the channel's present scale, if any."""
    scale, old = operation.scale, holder.properties.get(name)
    if scale is None and operation.data is None and old is not None and old.encoded:
        return s.Property(name, value, True, old.options)
    if not isinstance(scale, dict):
        return s.Property(name, value, bool(scale))
    known, options = catalog.SETTINGS["scale"].properties, []
    for key, given in scale.items():
        at = site.at("scale", key)
        options.append(b.located(b.setting(key, read_value(given, at, known.get(key))), at.span))
    return s.Property(name, value, True, tuple(options))


def _stored(
    spec: s.Spec, holder: Target, name: str, data: list[Scalar], site: Site
) -> tuple[s.Spec, Term]:
    """Fits the list to the innermost repeater: as a column where it can be one."""
    repeater = next((t for t in holder.lineage() if t.kind in ("each", "repeat")), None)
    if repeater is None:
        message = f"a list has one value a copy, but no repeater is around `{holder.address}`"
        raise site.refusal(f"{message}; create one first, or use an `expression`")
    cells, kind = as_cells(Datum((), {(n,): value for n, value in enumerate(data)}))
    values = [b.lift(value) for value in cells.values.values()]
    spec = _over_rows(spec, repeater)
    repeater = at_route(spec, repeater.route)
    if (backing := rows.backing(spec, repeater)) is None:
        index: s.Expr = b.call("index")
        index = b.call("if", b.binary("<", index, len(values)), index, 0)
        return spec, Term(s.Index(b.lift(values), index), kind)
    if (count := max(map(len, backing.families))) != len(values):
        fate = "the rest take the first" if count > len(values) else "the rest are left out"
        site.warn(f"`{repeater.address}` has {count} copies and this {len(values)} values; {fate}")
    column = _column(spec, holder, name, backing)
    is_shared = any(len(copy) > 1 for family in backing.families for copy in family.values())
    read = b.call("first", b.name(column)) if is_shared else b.name(column)
    return backing.with_column(spec, column, values), Term(read, kind)


def _column(spec: s.Spec, holder: Target, name: str, backing: rows.Backing) -> str:
    """The column that the channel reads now, if nothing else does; else a new one."""
    mentions = [node.name for node in walk(spec.items) if isinstance(node, s.Name)]
    channel = [item for item in holder.properties.values() if item.name == name]
    old = [node.name for node in walk(channel) if isinstance(node, s.Name)]
    overridden = {setting.name for setting in backing.table.overrides}
    if len(old) == 1 and old[0] in backing.columns - overridden and mentions.count(old[0]) == 1:
        return old[0]
    params = (item.name for item in nested_items(spec.items) if isinstance(item, s.Param))
    taken = {*RESERVED, *backing.columns, *mentions, *params}
    return Names(taken).fresh(name, f"{holder.name or holder.kind} {name}")


def _over_rows(spec: s.Spec, repeater: Target) -> s.Spec:
    """Turns `repeat N` into an `each` over a new table, unless its content needs the old rows."""
    block, chart = repeater.node, list(repeater.lineage())[-1]
    assert isinstance(block, s.Block)
    count = b.constant(block.subject) if block.kind == "repeat" else None
    tables = rows.tables_of(spec)
    if not count or not count.is_integer() or not 0 < count <= _MOST_ROWS or chart.kind != "chart":
        return spec
    if tables and _may_read_rows(block):
        return spec
    label = Names(table.name for table in tables).fresh(plural(block.name or "copy"))
    table = b.located(b.inline_table(label, [{}] * int(count)), block.span)
    each = replace(block, kind="each", subject=None)
    if tables:
        each = with_item(each, b.located(b.setting("from", b.name(label)), block.span))
    chart = at_route(spec := put(spec, repeater.route, each), chart.route)
    return put(spec, chart.route, replace(chart.node, items=(*chart.node.items, table)))


def _may_read_rows(block: s.Block) -> bool:
    kinds = {
        name: info.kind
        for known in catalog.BLOCKS.values()
        for name, info in known.properties.items()
    }
    for item in (block, *nested_items(block.items)):
        if isinstance(item, s.Use) or (isinstance(item, s.Block) and item.kind == "each"):
            return True
        if isinstance(item, s.Property | s.Param) and kinds.get(item.name) not in (
            "keyword",
            "layout",
        ):
            parts = list(walk([item]))
            if any(isinstance(p, s.Name) or getattr(p, "function", "") == "count" for p in parts):
                return True
    return False
