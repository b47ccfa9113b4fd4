"""Sorts bound nodes into marks, and ties each node to its rows by its data, never by its place."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from transpile.extract.bound import records as r
from transpile.extract.bound.table import Column, Field, Table
from transpile.extract.result import Cell
from transpile.extract.shapes import Drawing, Paint, Run, Shape, Text
from transpile.extract.vector.forms import pieces_of

Node = Shape | Text
SERIES = ("line", "area")


@dataclass(eq=False)
class Batch:
    """Like nodes, each with a record. A line or an area is listed once for each of its points."""

    form: str
    nodes: list[Node]
    records: list[r.Record]

    @cached_property
    def shapes(self) -> list[Shape]:
        return [node for node in self.nodes if isinstance(node, Shape)]

    @cached_property
    def texts(self) -> list[Text]:
        return [node for node in self.nodes if isinstance(node, Text)]


@dataclass(frozen=True)
class Tie:
    """Each node stands for one of the `rows`, or else for all that share a value of the `key`."""

    fields: list[Field]
    rows: Sequence[int] = ()
    key: Column | None = None


def batches_of(drawing: Drawing) -> list[Batch]:
    """In painting order. Where each datum has several like nodes, they are of several batches."""
    groups: dict[object, list[tuple[Node, list[r.Record]]]] = defaultdict(list)
    forms: dict[object, str] = {}
    nodes: list[Node] = [*drawing.shapes, *drawing.texts]
    for node in filter(r.is_bound, nodes):
        form = _form(node)
        points = r.points_of(node.datum) if form in SERIES else []
        form = "path" if form in SERIES and len(points) < 2 else form
        records = points if form in SERIES else [r.record_of(node.datum)]
        family = "dot" if form in ("circle", "symbol") else form
        key = family, frozenset(path[:1] for path in records[0] if not _is_place(path))
        forms[key] = form if forms.get(key, form) == form else "symbol"
        groups[key].append((node, records))
    found = []
    for kind, group in groups.items():
        counts = Counter(node.datum["id"] for node, _ in group)
        plain = not isinstance(group[0][0].datum["own"], dict)
        rounds = [
            Batch(forms[kind], [], []) for _ in range(1 if plain else math.gcd(*counts.values()))
        ]
        seen = Counter[int]()
        for node, records in group:
            batch = rounds[seen[node.datum["id"]] % len(rounds)]
            seen[node.datum["id"]] += 1
            batch.nodes += [node] * len(records)
            batch.records += records
        found += rounds
    return sorted(found, key=lambda batch: batch.nodes[0].order)


def _is_place(path: r.FieldPath) -> bool:
    """Lists of different lengths are alike."""
    return bool(path) and (isinstance(path[0], int) or path[0] == r.SPAN)


def _form(node: Node) -> str:
    if isinstance(node, Text):
        return "text"
    if node.datum["element"] in ("rect", "circle", "line"):
        return {"line": "rule"}.get(element := node.datum["element"], element)
    first, *others = pieces_of([node])
    if not others and first.form == "symbol" and len(r.points_of(node.datum)) < 2:
        return "circle" if first.symbol == "circle" else "symbol"
    if not others and first.form in ("box", "rule") and len(r.points_of(node.datum)) < 2:
        return "rect" if node.paint.fill else "rule"
    return "area" if node.paint.fill else "line"


def readings(batch: Batch) -> Iterator[Batch]:
    """Short rules across their places, as medians are, can also be drawn as thin boxes."""
    yield batch
    if batch.form == "rule" and all(min(s.box.width, s.box.height) < 0.1 for s in batch.shapes):
        yield Batch("rect", list(map(_as_box, batch.shapes)), batch.records)


def _as_box(rule: Shape) -> Node:
    across, down = (rule.paint.stroke_width / 2 * (rule.box.size(i) < 0.1) for i in (0, 1))
    left, top = rule.box.left - across, rule.box.top - down
    right, bottom = rule.box.right + across, rule.box.bottom + down
    outline = Run((left, top), (((right, top),), ((right, bottom),), ((left, bottom),)), True)
    paint = Paint(rule.paint.stroke, fill_opacity=rule.paint.stroke_opacity)
    return replace(rule, runs=(outline,), paint=paint)


def tied(batch: Batch, table: Table) -> Iterator[Tie]:
    """The ways in which the nodes may stand for the table's rows, the likeliest first."""
    if batch.records is table.records:
        yield Tie(table.of_rows(range(table.size)), range(table.size))
        return
    if rows := _same_rows(batch.records, table.records):
        yield Tie(table.of_rows(rows), rows)
    if batch.form in SERIES:
        return
    for path in batch.records[0]:
        keys = [record.get(path) for record in batch.records]
        for column in table.columns if len(set(keys)) == len(keys) > 1 else ():
            if set(column.cells) == set(keys):
                groups: dict[Cell, list[int]] = {key: [] for key in keys}
                for place, cell in enumerate(column.cells):
                    groups[cell].append(place)
                yield Tie(table.of_groups(list(groups.values())), key=column)
                return


def _same_rows(records: list[r.Record], rows: list[r.Record]) -> list[int]:
    """By all the fields that both have."""
    shared = [path for path in records[0] if path in rows[0] and r.OUTER not in path]
    waiting: dict[tuple[Cell, ...], deque[int]] = defaultdict(deque)
    for place, row in enumerate(rows if shared else ()):
        waiting[tuple(map(row.get, shared))].append(place)
    try:
        return [waiting[tuple(map(record.get, shared))].popleft() for record in records]
    except IndexError:
        return []
