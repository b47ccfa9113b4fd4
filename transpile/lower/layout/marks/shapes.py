"""The instances of one mark or container: their table, and their channels' values in it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from transpile.ir import view as v
from transpile.ir.build import items, lift
from transpile.ir.expr import Column, Const, Expr, Items, Rank
from transpile.ir.names import plural
from transpile.ir.nodes import Node
from transpile.ir.passes.rest import resting, tests_selection
from transpile.ir.scales import Part
from transpile.ir.view import GroupKey, Reduce, RowNumber
from transpile.ir.walk import descendants, found, mentions, outermost
from transpile.lower import pending
from transpile.lower.layout.binding import bind, bind_encodings
from transpile.lower.layout.copies import name_value, on_copies, once_per_copy, per_copy, varies
from transpile.lower.layout.scaling.scales import scale_for
from transpile.lower.layout.scope import BoundEncoding, CategorySource, ScaleGroup, Scope
from transpile.lower.pending import Outer
from transpile.lower.program import Rows

N = TypeVar("N", bound=Node)

_NO_LAYER = v.Layer(mark=v.MarkDef(kind="group"))


class Shapes:
    """`rows` is None when there is one instance a copy; values are then per-copy expressions."""

    def __init__(
        self, block: v.Block, name: str, scope: Scope, matched: Mapping[str, Expr] = {}
    ) -> None:
        """A channel that is set or encoded beats one that a constraint has `matched`."""
        self.block, self.span, self.scope, self.name = block, block.span, scope, block.name or name
        self.channels = bind_encodings(block, scope)
        for channel, value in matched.items():
            encoding = v.Encoding(channel=channel, field=value, span=block.span)
            self.channels.setdefault(channel, BoundEncoding(encoding, scope, value, value))
        self.rows: Rows | None = None
        # By channel, the fields of its Position that layout has settled.
        self.laid_out: defaultdict[str, dict[str, object]] = defaultdict(dict)
        self._outputs: dict[tuple[str, Expr], Expr] = {}
        self._groups: dict[str, ScaleGroup] = {}
        # A domain cannot come from rows that are sorted by it.
        self._unranked: dict[str, Rows] = {}
        tips = [bind(tip.field, scope) for tip in self.layer.tooltip]
        series = [bind(part, scope) for part in self.layer.series]
        fields = [channel.field for channel in self.channels.values()]
        picked = [bind(field, scope) for pick in self.layer.picks for field in pick.fields]
        values = iter(self._instantiate([*fields, *tips, *picked, *series]))
        self.channels = {key: replace(c, value=next(values)) for key, c in self.channels.items()}
        self.tips = [(next(values), field) for field in tips]
        self.picks = tuple(
            pick.replace(fields=tuple(next(values) for _ in pick.fields))
            for pick in self.layer.picks
        )
        self.series = list(values)

    @property
    def layer(self) -> v.Layer:
        """A container has none of what a layer may have."""
        return self.block if isinstance(self.block, v.Layer) else _NO_LAYER

    @property
    def mark(self) -> v.MarkDef:
        return self.layer.mark

    @property
    def tags(self) -> tuple[str, ...]:
        return (self.mark.kind, self.block.name) if self.block.name else (self.mark.kind,)

    def _instantiate(self, exprs: list[Expr]) -> list[Expr]:
        scope = self.scope
        parts = outermost(exprs, Reduce, GroupKey, Column)
        reductions = found(Reduce, tuple(exprs))
        mentioned = [
            part
            for part in parts
            if not found(Reduce, part) and any(c not in scope.keys for c in found(Column, part))
        ]
        if not mentioned or scope.row_level or isinstance(self.block, v.Container):
            return per_copy(scope, exprs, plural(self.name))
        rows = scope.rows
        columns: dict[Expr, Expr] = {}
        for part in mentioned:
            if isinstance(part, GroupKey):
                rows, columns[part] = pending.derive(rows, part.name, part)
        if reductions:
            keys = [columns.get(part, part) for part in mentioned]
            grouping = (*scope.keys, *(key for key in keys if isinstance(key, Column)))
            rows, measures = pending.aggregate(rows, tuple(dict.fromkeys(grouping)), reductions)
            columns.update(measures)
        if found(RowNumber, tuple(exprs)):
            rows, columns[RowNumber()] = rows.enumerate(scope.keys, "row")
        self.advance(rows)
        return [pending.replaced(expr, columns) for expr in exprs]

    def advance(self, rows: Rows) -> None:
        self.rows = rows if rows is self.scope.rows else rows.named(plural(self.name))

    def __contains__(self, name: str) -> bool:
        return name in self.channels

    def encoded(self, name: str) -> bool:
        return name in self.channels and self.channels[name].encoded

    def value(self, name: str) -> Expr:
        return self.channels[name].value

    def group(self, name: str) -> ScaleGroup:
        if name not in self._groups:
            self._groups[name] = scale_for(self.channels[name])
        return self._groups[name]

    def get(self, name: str, default: Expr | float | str = 0.0) -> Expr:
        """A channel's output: its value, through its scale if it is encoded."""
        if name not in self.channels:
            return lift(default)
        value = self.value(name)
        if self.encoded(name) and (name, value) not in self._outputs:
            self._outputs[name, value] = self.scaled(name, value)
        return self._outputs.get((name, value), value)

    def scaled(self, name: str, value: Expr) -> Expr:
        group = self.group(name)
        if group.discrete:
            self._add_categories(group, self.channels[name], value)
        else:
            self.cover(group, value)
        return group.apply(value)

    def cover(self, group: ScaleGroup, value: Expr) -> None:
        if not varies(self.scope, value):
            group.domain.include.append(pending.resolve(self.scope.program.single, value)[1])
        else:
            rows, value = self.readable(value)
            group.domain.parts.append(Part(table=rows.name, value=value))

    def _add_categories(self, group: ScaleGroup, channel: BoundEncoding, value: Expr) -> None:
        scope, field = self.scope, channel.field
        columns = found(Column, field)
        computed = mentions(field, Reduce, Outer, RowNumber)
        if columns and not computed and all(c.name in scope.whole.schema for c in columns):
            steady = scope.steady if scope.steady and not group.domain.keys else scope.rows
            narrowed = scope.filtered and steady is not scope.whole
            # Those of the chart at rest come first, so that a choice takes no colour from them.
            for part in (resting(field), field) if tests_selection(field) else (field,):
                shown, whole = (pending.resolve(rows, part) for rows in (steady, scope.whole))
                group.domain.categories.append(CategorySource(channel, shown, whole, narrowed))
        else:
            earlier = self._unranked.get(group.domain.name)
            here = pending.resolve(earlier, value) if earlier else self.readable(value)
            group.domain.categories.append(CategorySource(channel, here, here, False))

    def readable(self, value: Expr) -> tuple[Rows, Expr]:
        """A table with one row an instance, and the value as an expression over it."""
        if self.rows is None:
            return on_copies(self.scope, value)
        rows, value = pending.resolve(self.rows, value)
        self.advance(rows)
        return rows, value

    def column(self, preferred: str, value: Expr) -> Column:
        """Makes a value a column, even if there is one instance a copy."""
        rows, value = self.readable(value)
        rows, column = rows.derive(preferred, value)
        self.advance(rows)
        return column

    def hold(self, preferred: str, value: Expr) -> Expr:
        """Names a value that will be used several times."""
        if self.rows is None or not varies(self.scope, value):
            return name_value(self.scope, preferred, value)
        return self.column(preferred, value)

    def sort(self, *by: Expr) -> None:
        by = tuple(
            key for key in by if not (isinstance(key, Rank) and isinstance(key.value, Const))
        )
        if self.rows is not None and by:
            for rank in found(Rank, by):
                self._unranked.setdefault(rank.domain, self.rows)
            rows, keys = self.readable(items(by))
            assert isinstance(keys, Items)
            self.advance(rows.sort(*keys.items))

    def settle(self, node: N) -> N:
        """Gives a childless node its table."""
        if self.rows is None:
            return once_per_copy(self.scope, node)[0]
        rows, node = pending.resolve(self.rows, node)
        self.advance(rows)
        return node.replace(table=rows.name)

    def settle_whole(self, node: N) -> N:
        """Likewise for a node whose descendants all read its row."""
        needed = list(dict.fromkeys(part for part in descendants(node) if isinstance(part, Outer)))
        rows, columns = self.readable(items(needed))
        assert isinstance(columns, Items)
        node = pending.filled_in(node, dict(zip(needed, columns.items, strict=True)))
        return node.replace(table=rows.name) if needed or self.rows else node
