"""The instances of one mark or container: their table, and their channels' values in it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from transpile.core.diagnostics import CompileError, Span, error
from transpile.ir.build import items, lift
from transpile.ir.expr import Column, Expr, Items
from transpile.ir.names import plural
from transpile.ir.nodes import Node
from transpile.ir.scales import Part
from transpile.ir.walk import descendants
from transpile.lower import pending
from transpile.lower.copies import name_value, on_copies, once_per_copy, per_copy, varies
from transpile.lower.pending import Bucket, Outer, Reduce, RowNumber, found
from transpile.lower.program import Rows
from transpile.lower.reading import values
from transpile.lower.reading.expressions import all_translated, translate, typed
from transpile.lower.reading.steps import sort_value
from transpile.lower.scaling.ranges import hundred_percent
from transpile.lower.scaling.scales import CategorySource, Channel, ScaleGroup, scale_for
from transpile.lower.scope import Properties, Scope
from transpile.spec import catalog
from transpile.spec import tree as s

N = TypeVar("N", bound=Node)

_NOUNS = {
    "rect": "bar",
    "circle": "dot",
    "arc": "slice",
    "text": "label",
    "line": "point",
    "area": "point",
}


def read_channel(item: s.Property, info: catalog.PropertyInfo, scope: Scope) -> Channel:
    expr, user = item.value, f"`{item.name}`"
    binding = scope.params.get(expr.name) if isinstance(expr, s.Name) and not expr.quoted else None
    encoded = item.encoded or bool(binding and binding.encoded and info.scales)
    if encoded:
        value = translate(expr, scope)
    elif info.kind == "color":
        on = values.follow(expr, scope)[0]
        if item.name == "halo" and isinstance(on, s.Boolean):
            value = scope.context.background if on.value else lift("none")
        else:
            value = values.color(expr, user, scope)
    elif item.name in ("order", "stack_order", "z"):
        value, descending = sort_value(expr, scope)
        value = -value if descending else value
    elif item.name == "dash":
        value = values.dash(expr, scope)
    elif item.name in ("tooltip", "series"):
        listed, inner = list_or_one(expr, scope)
        value = items(all_translated(tuple(listed), inner, None))
    elif info.kind == "keyword" and isinstance(expr, s.Name) and expr.name not in scope.columns:
        value = lift(values.word(expr, info.keywords, user, scope))
    elif info.kind in ("length", "number"):
        value = _set_number(item, info, scope)
    else:
        value = translate(expr, scope)
        if value.type == "list":
            typed(expr, "text", user, scope)
    return Channel(item, scope, value, value, encoded)


def _set_number(item: s.Property, info: catalog.PropertyInfo, scope: Scope) -> Expr:
    whole = hundred_percent(item.name, scope)
    value = translate(item.value, scope, whole)
    if value.type == "number":
        return value
    if info.scales and found(Column, value):
        message = f"`{item.name}:` sets a number as it stands; to go through a scale, write"
        raise error("type", f"{message} `{item.name} ~`", item.span)
    return typed(item.value, "number", f"`{item.name}`", scope, whole)


def list_or_one(expr: s.Expr, scope: Scope) -> tuple[list[s.Expr], Scope]:
    expr, scope = values.follow(expr, scope)
    if isinstance(expr, s.Nothing):
        return [], scope
    return list(expr.items) if isinstance(expr, s.ListOf) else [expr], scope


def read_channels(properties: Properties, kind: str, scope: Scope) -> dict[str, Channel]:
    channels, problems = {}, []
    for name, item in properties.items():
        info = catalog.BLOCKS[kind].properties.get(name)
        if info is None or not info.channel:
            continue
        if info.kind not in ("color", "list") and values.is_none(item.value, scope):
            continue
        try:
            channels[name] = read_channel(item, info, scope)
        except CompileError as failure:
            problems.append(failure)
    if problems:
        raise CompileError(d for failure in problems for d in failure.diagnostics)
    return channels


class Shapes:
    """`rows` is None when there is one instance a copy; values are then per-copy expressions."""

    def __init__(
        self,
        kind: str,
        name: str | None,
        span: Span,
        properties: Properties,
        scope: Scope,
        channels: Mapping[str, Channel],
    ) -> None:
        self.kind, self.span, self.properties, self.scope = kind, span, properties, scope
        self.name = name or _NOUNS.get(kind, kind)
        self.channels = dict(channels)
        self.rows: Rows | None = None
        self.dodge_axis: str | None = None
        self._groups: dict[str, ScaleGroup] = {}
        exprs = self._instantiate([channel.like for channel in channels.values()])
        for (key, channel), value in zip(channels.items(), exprs, strict=True):
            self.channels[key] = replace(channel, value=value)

    def _instantiate(self, exprs: list[Expr]) -> list[Expr]:
        scope = self.scope
        parts = pending.outermost(exprs, Reduce, Bucket, Column)
        reductions = found(Reduce, tuple(exprs))
        mentioned = [
            part
            for part in parts
            if not found(Reduce, part) and any(c not in scope.keys for c in found(Column, part))
        ]
        if not mentioned or scope.row_level or self.kind in catalog.CONTAINERS:
            return per_copy(scope, exprs, plural(self.name))
        rows = scope.rows
        columns: dict[Expr, Expr] = {}
        for part in mentioned:
            if isinstance(part, Bucket):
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

    def keyword(self, name: str, default: str | None = None) -> str:
        info = catalog.BLOCKS[self.kind].properties.get(name)
        if info is None:
            return default or ""
        return values.keyword(
            self.properties, name, info.keywords, default or info.default, self.scope
        )

    def group(self, name: str, defaults: Properties | None = None) -> ScaleGroup:
        if name not in self._groups:
            self._groups[name] = scale_for(self.channels[name], defaults)
            self._groups[name].marks.add(self.kind)
        return self._groups[name]

    def get(self, name: str, default: Expr | float | str = 0.0) -> Expr:
        """A channel's output: its value, through its scale if it is encoded."""
        if name not in self.channels:
            return lift(default)
        return self.scaled(name, self.value(name)) if self.encoded(name) else self.value(name)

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

    def _add_categories(self, group: ScaleGroup, channel: Channel, value: Expr) -> None:
        scope, like = self.scope, channel.like
        columns = found(Column, like)
        computed = pending.mentions(like, Reduce, Outer, RowNumber)
        if columns and not computed and all(c.name in scope.whole.schema for c in columns):
            shown, whole = (pending.resolve(rows, like) for rows in (scope.rows, scope.whole))
            source = CategorySource(channel, shown, whole, scope.filtered)
        else:
            here = self.readable(value)
            source = CategorySource(channel, here, here, False)
        group.domain.categories.append(source)

    def readable(self, value: Expr) -> tuple[Rows, Expr]:
        """A table with one row an instance, and the value as an expression over it."""
        if self.rows is None:
            return on_copies(self.scope, value)
        rows, value = pending.resolve(self.rows, value)
        self.advance(rows)
        return rows, value

    def column(self, wish: str, value: Expr) -> Column:
        """Makes a value a column, even if there is one instance a copy."""
        rows, value = self.readable(value)
        rows, column = rows.derive(wish, value)
        self.advance(rows)
        return column

    def hold(self, wish: str, value: Expr) -> Expr:
        """Names a value that will be used several times."""
        if self.rows is None or not varies(self.scope, value):
            return name_value(self.scope, wish, value)
        return self.column(wish, value)

    def sort(self, *by: Expr) -> None:
        if self.rows is not None and by:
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
