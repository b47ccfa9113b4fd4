"""Nodes and the links between them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from transpile.core.diagnostics import Report
from transpile.data.load import load_inputs
from transpile.restyle.columns import Column
from transpile.restyle.composing import writing as w
from transpile.restyle.composing.concentric import Nodes, concentric, is_valued, rings_of
from transpile.restyle.composing.edges import Edges
from transpile.restyle.composing.parts import Axis, Part
from transpile.restyle.composing.sketch import LINE, Sketch, dot_radius, share, steps_of, widest
from transpile.restyle.edits import chart_of
from transpile.restyle.fields import Field
from transpile.restyle.request import Outcome, Request
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, walk

_MOST_NAMED = 80
_RING = {"angle": Axis("category"), "radius": Axis("fixed")}


def network(
    sketch: Sketch, link: Part, ends: Sequence[Part], parts: Sequence[Part], edges: Edges
) -> Outcome:
    """`ends` are the parts that the link leaves and meets."""
    node = max(ends, key=lambda part: part.count)
    rings = [p for p in parts if p.polar and node.polar and not p.template and not p.is_decoration]
    columns = edges.own and ends[0] is not ends[1] and not node.polar
    for part in parts:
        if not part.is_decoration and part not in (*rings, *(ends if columns else [node])):
            w.leave_out(sketch.request, part)
    if edges.own:
        sketch.title = w.title_of([edges.weight], [edges.source, edges.target, edges.colour])
    if columns:
        return _two_sides(sketch, link, ends, edges)
    name, key = _nodes_of_edges(sketch, edges) if edges.own else _nodes(sketch, edges)
    met = Counter([*edges.source.column.cells, *edges.target.column.cells])
    degree = sketch.derived("links", "number", [float(met[cell]) for cell in key.column.cells])
    sketch.amounts.append(degree)
    shaded = (p for p in rings if is_valued(p) and p.axes["radius"].role == "fixed")
    if (ring := next(shaded, None)) and not (sketch.measures() or sketch.pool.overrides):
        _count_links(sketch, edges, key, degree, ring)
    links = [edges.link(sketch, link, ("node", "node"))]
    spots = sketch.measures() if sketch.ranked else _coordinates(sketch)
    placed = 0 if rings[1:] else sum(bool(sketch.pool.override(axis)) for axis in "xy")
    if not rings[1:] and placed + len(spots) > 1 and (placed or not node.axis_with("category")):
        return _scattered(sketch, node, Nodes(node, name, key, links), spots)
    if not node.polar:
        node = replace(node, angles=(0, 360), radii=(1, 1), axes=_RING)
    nodes = Nodes(node, name, key, links)
    return concentric(sketch, rings_of(rings or [node]), (), nodes)


def _nodes(sketch: Sketch, edges: Edges) -> tuple[Field, Field]:
    """The column that names the rows of the user's table, and the one that links know them by."""
    pool, table = sketch.pool, sketch.request.table
    key = max(table.fields, key=edges.share_in)
    if edges.share_in(key) < 1:
        whole = load_inputs(s.Spec((b.block("chart", table.data),)), Report())[table.data.name]
        pairs = zip(whole.fields, whole.cells, strict=True)
        others = (Field.of(Column(f.name, f.type, cells)) for f, cells in pairs if f.type != "list")
        key = max([key, *others], key=edges.share_in)
    if not edges.share_in(key):
        ends = f"`{edges.source.name}` and `{edges.target.name}`"
        raise sketch.request.refusal(f"no column of this table has the names in the links' {ends}")
    count = w.category_count(key)
    texts = (f for f in table.fields if not f.quantitative and w.category_count(f) == count)
    name = key if key in table.fields and not key.quantitative else next(texts, key)
    name = pool.override("text", "node") or name
    sketch.keys.append(pool.put(name, "text", "node"))
    if key is not name and key in table.fields:
        pool.put(key, "key", "node")
    sketch.tables.append(edges.data)
    return name, key


def _ends_table(sketch: Sketch, edges: Edges, name: Field, **totals: s.Expr) -> s.Data:
    """A row for each name at either end of a link."""
    ends, side = [w.column(edges.source), w.column(edges.target)], sketch.derived("end", "text", [])
    steps = (
        b.call("fold", ends, key=side.name, value=name.name),
        b.call("group", w.column(name), **totals),
    )
    label = "ends" if any(table.name == "nodes" for table in sketch.tables) else "nodes"
    return s.Data(label, b.name(edges.data.name), steps=steps)


def _nodes_of_edges(sketch: Sketch, edges: Edges) -> tuple[Field, Field]:
    names = dict.fromkeys([*edges.source.column.values, *edges.target.column.values])
    name = sketch.derived("node", edges.source.column.type, list(names))
    sketch.pool.left = []
    sketch.tables.append(_ends_table(sketch, edges, name))
    sketch.head.append(b.setting("from", b.name(sketch.tables[-1].name)))
    return name, name


def _count_links(sketch: Sketch, edges: Edges, key: Field, degree: Field, ring: Part) -> None:
    """Makes the number of each node's links a field, for a ring that nothing else can feed."""
    name = key if edges.own else sketch.derived("node", key.column.type, [])
    counted = _ends_table(sketch, edges, name, **{degree.name: b.call("count")})
    sketch.pool.overrides = {**sketch.pool.overrides, (ring.name, "fill"): degree}
    if edges.own:
        sketch.tables[-1] = replace(counted, name=sketch.tables[-1].name)
        return
    same = b.binary("==", w.column(key), w.column(name))
    filled = {degree.name: b.call("coalesce", w.column(degree), 0)}
    sketch.add_steps(b.call("join", b.name(counted.name), on=same), b.call("derive", **filled))
    sketch.head.append(b.setting("from", b.name(sketch.tables[0].name)))
    sketch.tables = [edges.data, counted, sketch.tables[0]]


def _coordinates(sketch: Sketch) -> list[Field]:
    """Unless the user says which, only measures that are named as positions place the nodes."""
    by_name = {field.name.lower(): field for field in sketch.pool.candidates("quantity")}
    pairs = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"))
    return next(([by_name[n] for n in pair] for pair in pairs if by_name.keys() >= set(pair)), [])


def _scattered(sketch: Sketch, part: Part, nodes: Nodes, spots: Sequence[Field]) -> Outcome:
    pool, where, placing, spots = sketch.pool, [], [], list(spots)
    for axis in "xy":
        field = pool.take("quantity", axis) if pool.override(axis) else None
        placing.append(field or pool.put(spots.pop(0), axis))
        where.append(b.encoding(axis, w.amount(placing[-1], [nodes.key], piled=False)))
    count, colour = w.category_count(nodes.name), sketch.key("fill", wanted=bool(part.colour))
    radius = dot_radius(part, 60 / count**0.5)
    size: list[s.Item] = [b.setting("r", radius)]
    if sketch.ranked and (value := sketch.measure("r")):
        amount = w.amount(value, [nodes.key])
        size = [b.encoding("r", amount), *sketch.legend("r", value, amount)]
    key = b.setting("key", w.column(nodes.key))
    look = sketch.look(part, colour)
    look += b.settings(tooltip=[w.column(nodes.name)]) if count > _MOST_NAMED else ()
    items = [*nodes.links, b.block("circle", *where, key, *size, *look, alias="node")]
    if count <= _MOST_NAMED:
        words = b.settings(dy=-round(radius + 7), text=w.column(nodes.name), halo=True)
        apart = b.settings(avoid=True) if _crowded(placing, widest(nodes.name)) else ()
        items.append(b.block("text", *where, *words, *apart))
    sketch.margin = 36
    return sketch.outcome((640, 520), items)


def _crowded(spots: Sequence[Field], width: float) -> bool:
    """Whether two names would touch, in a plot of about 500 px each way."""
    across, down = (500 / (high - low or 1) for low, high in (f.column.extent for f in spots))
    points = {
        p for p in zip(*(field.column.cells for field in spots), strict=True) if None not in p
    }
    return any(
        abs(one[0] - other[0]) * across < width and abs(one[1] - other[1]) * down < 2 * LINE
        for one, other in combinations(points, 2)
    )


def _two_sides(sketch: Sketch, link: Part, ends: Sequence[Part], edges: Edges) -> Outcome:
    """Sources stand in one line and targets in another, each with their names."""
    along = ends[0].axis_with("category") or "y"
    across = "x" if along == "y" else "y"
    forwards = sum(ends[0].box.ends(across)) <= sum(ends[1].box.ends(across))
    sides = ("left", "right") if along == "y" else ("top", "bottom")
    sides = sides if forwards else sides[::-1]
    fields, names = (edges.source, edges.target), ("sources", "targets")
    items = [edges.link(sketch, link, names, *sides[::-1])]
    for part, field, name, side in zip(ends, fields, names, sides, strict=True):
        far = side in ("right", "bottom")
        mark: list[s.Item] = [steps_of(along, field), b.setting("key", w.column(field))]
        total = w.amount(edges.weight, [], shares=True)
        if part.mark == "rect":
            edge = (0.96, 1) if far else (0, 0.04)
            mark += [b.setting(across, share(edge[0])), b.setting(f"{across}2", share(edge[1]))]
        else:
            mark.append(b.setting(across, share(0.98 if far else 0.02)))
        if part.mark != "rect" and "r" in part.varying:
            mark += [
                b.encoding("r", total, range=[0, 11]),
                *sketch.legend("r", edges.weight, total),
            ]
        else:
            mark += [] if part.mark == "rect" else [b.setting("r", dot_radius(part, 8))]
            mark.append(b.setting("tooltip", [total]))
        kind = "rect" if part.mark == "rect" else "circle"
        axis = w.guide("axis", along, position=b.name(side), line=False, grid=False)
        items.append(b.block("frame", axis, b.block(kind, *mark, *w.look(part), alias=name)))
    length = max(300, min(1600, (LINE + 10) * max(map(w.category_count, fields))))
    sketch.margin = sum(map(widest, fields)) / 2 + 36 if along == "y" else 40
    return sketch.outcome((440, length) if along == "y" else (max(600, length), 400), items)


def with_linked_panels(request: Request, outcome: Outcome, link: Part, edges: Edges) -> Outcome:
    """The chart with links between its panels, which the edges name."""
    named = {field.name for field in request.table.fields if edges.share_in(field) > 0.5}
    chart = chart_of(outcome.spec)
    blocks = (
        node for node in walk(chart.items) if isinstance(node, s.Block) and node.kind == "each"
    )
    each = next(
        (e for e in blocks if isinstance(e.subject, s.Name) and e.subject.name in named), None
    )
    if each is None or each.subject is None:
        ends = f"`{edges.source.name}` and `{edges.target.name}`"
        raise request.refusal(f"this design links its panels, and none is named in {ends}")
    keyed = replace(each, name="panel", items=(b.setting("key", each.subject), *each.items))
    chart = rewrite(chart, lambda node: keyed if node is each else None)
    first = next(i for i, item in enumerate(chart.items) if isinstance(item, s.Block))
    links = edges.link(Sketch(request), link, ("panel", "panel"), "right", "left")
    items = (*chart.items[:first], edges.data, links, *chart.items[first:])
    return replace(outcome, spec=replace(outcome.spec, items=(replace(chart, items=items),)))
