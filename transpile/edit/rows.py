"""The inline table behind an `each`, and changes to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from math import ceil, floor

from transpile import api
from transpile.edit.addresses import Target, put
from transpile.edit.values import with_item, without
from transpile.ir.names import Names
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.check import nested_items
from transpile.spec.walk import rewrite, walk

_Copies = dict[object, list[int]]
_MOST_INLINED = 500


def tables_of(spec: s.Spec) -> list[s.Data]:
    return [item for item in nested_items(spec.items) if isinstance(item, s.Data)]


def _cell(row: s.Record, column: str) -> s.Expr | None:
    return next((field.value for field in row.fields if field.name == column), None)


def _with_cell(row: s.Record, column: str, value: s.Expr) -> s.Record:
    if _cell(row, column) is None:
        return replace(row, fields=(*row.fields, s.Argument(column, value)))
    fields = (replace(old, value=value) if old.name == column else old for old in row.fields)
    return replace(row, fields=tuple(fields))


@dataclass(frozen=True)
class Backing:
    """`families` has the row numbers of each copy, for each copy of the blocks around it."""

    table: s.Data
    rows: tuple[s.Record, ...]
    key: str | None
    families: tuple[_Copies, ...]

    @property
    def columns(self) -> set[str]:
        return {field.name for row in self.rows for field in row.fields if field.name}

    def with_column(self, spec: s.Spec, column: str, values: Sequence[s.Expr]) -> s.Spec:
        """One value a copy, the same in every family. A short list is padded with its first."""
        rows = list(self.rows)
        for copies in self.families:
            for place, numbers in enumerate(copies.values()):
                for number in numbers:
                    value = values[place if place < len(values) else 0]
                    rows[number] = _with_cell(rows[number], column, value)
        return self._saved(spec, rows)

    def resized(self, spec: s.Spec, count: int) -> s.Spec:
        """Drops the last copies of each family, or adds more that are like its first."""
        rows: list[s.Record] = []
        for copies in self.families:
            kept = list(copies.values())[:count]
            rows += [self.rows[number] for numbers in kept for number in numbers]
            for place in range(len(copies), count):
                rows += [self._another(self.rows[number], place) for number in kept[0]]
        return self._saved(spec, rows)

    def resampled(self, spec: s.Spec, count: int) -> s.Spec:
        """So many rows that lead from the first to the last as these do."""
        rows, last = [], len(self.rows) - 1
        for number in range(count):
            at = number * last / max(count - 1, 1)
            row = s.Record(self.rows[round(at)].fields)
            for column in sorted(self.columns):
                low, high = (b.constant(_cell(self.rows[n], column)) for n in (floor(at), ceil(at)))
                if low is not None and high is not None:
                    row = _with_cell(row, column, b.number(round(low + (high - low) * (at % 1), 4)))
            rows.append(row)
        return self._saved(spec, rows)

    def _another(self, row: s.Record, place: int) -> s.Record:
        row = s.Record(row.fields)
        if self.key is None:
            return row
        cells = [_cell(other, self.key) for other in self.rows]
        if isinstance(_cell(row, self.key), s.String):
            label = str(place + 1)
            while s.String(label) in cells:
                label += "'"
            return _with_cell(row, self.key, s.String(label))
        highest = max((b.constant(cell) or 0) for cell in cells)
        return _with_cell(row, self.key, b.number(highest + place + 1 - len(self.families[0])))

    def _saved(self, spec: s.Spec, rows: Sequence[s.Record]) -> s.Spec:
        assert isinstance(self.table.source, s.ListOf)
        table = replace(self.table, source=replace(self.table.source, items=tuple(rows)))
        return rewrite(spec, lambda node: table if node is self.table else None)


def inlined(spec: s.Spec, each: Target) -> s.Spec | None:
    """With the rows of its file written into the spec, if it is artwork: a figure in pixels.

    Where it takes one part of a table, that part becomes a table of its own.
    """
    chart, tables = each.parent, tables_of(spec)
    if chart is None or chart.kind != "chart" or "from" in each.properties or not tables:
        return None
    table = tables[0]
    scaled = any(isinstance(node, s.Property) and node.encoded for node in walk(spec.items))
    if scaled or table.steps or not isinstance(table.source, s.String):
        return None
    if not (read := api.tables(spec)).inputs:
        return None
    rows = read.rows(table.name)
    if len(rows) > _MOST_INLINED or any(isinstance(c, datetime) for r in rows for c in r.values()):
        return None
    match getattr(each.properties.get("where"), "value", None):
        case None:
            inline = replace(table, source=b.inline_table(table.name, rows).source)
            return rewrite(spec, lambda node: inline if node is table else None)
        case s.Binary("==", s.Name(column), s.String(part)):
            name = Names({other.name for other in tables}).fresh(f"{each.name or 'each'}_rows")
            own = b.inline_table(name, (row for row in rows if row.get(column) == part))
            block = with_item(without(each.node, "where"), b.setting("from", b.name(name)))
            items = (*(block if item is each.node else item for item in chart.node.items), own)
            return put(spec, chart.route, replace(chart.node, items=items))
    return None


def backing(spec: s.Spec, each: Target) -> Backing | None:
    """None unless the copies are plainly the rows, or the values of a column, of inline rows."""
    around = list(each.lineage())
    if each.kind != "each" or around[-1].kind != "chart":
        return None
    if any({"where", "sort"} & target.properties.keys() for target in around):
        return None
    switches = [t.properties["from"].value for t in around if "from" in t.properties]
    wanted = (t for t in tables_of(spec) if not switches or switches[0] == s.Name(t.name))
    table = next(wanted, None)
    if table is None or table.steps or not isinstance(table.source, s.ListOf):
        return None
    rows = tuple(row for row in table.source.items if isinstance(row, s.Record))
    own, *outer = (
        t.node.subject for t in around if isinstance(t.node, s.Block) and t.kind == "each"
    )
    if not rows or not isinstance(own, s.Name | None):
        return None
    families: dict[object, _Copies] = {}
    for number, row in enumerate(rows):
        family = tuple(_cell(row, key.name) for key in outer if isinstance(key, s.Name))
        copy = _cell(row, own.name) if own else number
        families.setdefault(family, {}).setdefault(copy, []).append(number)
    return Backing(table, rows, own.name if own else None, tuple(families.values()))
