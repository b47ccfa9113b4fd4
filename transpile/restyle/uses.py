"""Where a spec reads columns, and which columns of its base table each reading comes from."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from transpile.ir import view as v
from transpile.restyle.columns import tables_of
from transpile.restyle.edits import chart_of
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.functions import AGGREGATES
from transpile.spec.themes import theme_items

_WORD_PROPERTIES = ("from", "theme", "scheme", "label", "type")
_WORD_OPTIONS = ("mode", "method")
_KEYWORDS = {
    (info.name, word)
    for block in (*catalog.BLOCKS.values(), *catalog.STYLES.values())
    for info in block.properties.values()
    for word in info.keywords
}
_OUTPUTS = {
    "stack": {"start": "start", "end": "end"},
    "density": {"value": "value", "density": "density"},
    "fold": {"value": "value", "key": "key"},
}


@dataclass(frozen=True)
class Origin:
    """The base columns that a value is computed from, and the aggregate that it went through."""

    columns: tuple[str, ...] = ()
    reducer: str | None = None
    derived: bool = False
    binned: bool = False
    computed: bool = False
    """Whether arithmetic has made it another quantity."""


Lineage = dict[str, Origin]
_Params = dict[str, tuple[s.Expr, "_Scope | None"]]
"""Each name's expression, and the scope of its other names."""


@dataclass(frozen=True, eq=False)
class Mention:
    """A column in an expression. `within` are the expressions around it, innermost last."""

    node: s.Name
    origin: Origin
    within: tuple[s.Expr, ...]

    @property
    def parent(self) -> s.Expr | None:
        return self.within[-1] if self.within else None

    @property
    def functions(self) -> list[str]:
        return [around.function for around in self.within if isinstance(around, s.Call)]

    @property
    def choice(self) -> s.Call | None:
        """The `if` in which it only decides the sign of another column, as in a pyramid."""
        for around, inner in pairwise((*self.within, self.node)):
            if isinstance(around, s.Call) and is_mirror(around):
                return around if inner is around.arguments[0].value else None
        return None

    @property
    def is_binned(self) -> bool:
        return self.origin.binned or not {"bin", "bin_end"}.isdisjoint(self.functions)

    @property
    def reducer(self) -> str | None:
        calls = (around for around in self.within if is_aggregate(around))
        return next((getattr(call, "function", None) for call in calls), self.origin.reducer)


@dataclass(frozen=True, eq=False)
class Use:
    """One expression: a property, the subject of an `each` or a `repeat`, or a step's argument.

    `holders` are the blocks around it from the chart down, or else the table and the step.
    `settings` are the scale, axis and legend blocks in force, the strongest last.
    `block` is the nearest one of the View, and `scale` names that which it goes through.
    """

    item: s.Node
    channel: str
    value: s.Expr
    block: v.Block
    scale: str | None
    mentions: tuple[Mention, ...]
    holders: tuple[s.Node, ...]
    table: str
    settings: tuple[s.Block, ...] = ()

    @property
    def encoded(self) -> bool:
        return self.scale is not None

    @property
    def kind(self) -> str:
        """Of the block that it is written in."""
        return getattr(self.holders[-1], "kind", "group" if self.is_drawn else "step")

    @property
    def is_drawn(self) -> bool:
        return not isinstance(self.holders[0], s.Data)

    @property
    def scale_channel(self) -> str:
        return self.channel.removesuffix("2")

    @property
    def frame(self) -> s.Block:
        blocks = (h for h in reversed(self.holders) if isinstance(h, s.Block))
        return next(block for block in blocks if block.kind in ("frame", "chart"))

    @property
    def columns(self) -> tuple[str, ...]:
        return _origin(self.value, self.mentions).columns

    @property
    def counts(self) -> bool:
        """Whether it shows a number of rows."""
        return _origin(self.value, self.mentions).reducer == "count"

    def blocks(self, kind: str) -> list[s.Block]:
        wanted = kind, self.scale_channel
        return [block for block in self.settings if (block.kind, subject_word(block)) == wanted]

    def written(self, kind: str) -> list[s.Property]:
        """The options of its scale, axis or legend, the strongest last."""
        found = [i for block in self.blocks(kind) for i in block.items if isinstance(i, s.Property)]
        return [*found, *getattr(self.item, "options", ())] if kind == "scale" else found


def is_aggregate(expr: s.Node) -> bool:
    if not isinstance(expr, s.Call) or expr.function not in (*AGGREGATES, "min", "max"):
        return False
    return expr.function in AGGREGATES or len(expr.arguments) == 1


def is_mirror(expr: s.Node) -> bool:
    match expr:
        case s.Call("if", (_, s.Argument(_, one), s.Argument(_, other))):
            return one == s.Unary("-", other) or other == s.Unary("-", one)
    return False


def _origin(value: s.Expr, mentions: Sequence[Mention]) -> Origin:
    mentions = [found for found in mentions if not found.choice]
    columns = tuple(dict.fromkeys(name for found in mentions for name in found.origin.columns))
    reducers = (found.reducer for found in mentions if found.reducer)
    reducer = next(reducers, "count" if value == s.Call("count") else None)
    binned = any(found.is_binned for found in mentions)
    computed = isinstance(value, s.Binary) or any(found.origin.computed for found in mentions)
    return Origin(columns, reducer, True, binned, computed and not binned)


@dataclass(frozen=True)
class _Scope:
    table: str
    block: v.Block
    params: _Params = field(default_factory=dict)
    holders: tuple[s.Node, ...] = ()
    settings: tuple[s.Block, ...] = ()


class Reading:
    """`base` is a table whose first `cut` steps give `columns`. `view` is that of the `spec`.

    `lineages` covers it and the tables made from it. Other tables have uses without mentions.
    `skipped` holds the ids of arguments of steps whose results count among the `columns`.
    """

    def __init__(
        self,
        spec: s.Spec,
        view: v.View,
        base: str,
        cut: int,
        columns: Iterable[str],
        skipped: Container[int] = (),
    ) -> None:
        self._skipped = skipped
        self.uses: list[Use] = []
        self.marks: list[tuple[s.Item, str]] = []
        self._labels = {t.table: t.label for t in reversed(view.tables)}
        self.lineages: dict[str, Lineage] = {}
        self._glyphs = {item.name: item for item in spec.items if isinstance(item, s.Glyph)}
        chart = chart_of(spec)
        items = (*theme_items(chart, spec, ()), *chart.items)
        scope = self._entered(_Scope("", view.root), chart, view.root, items)
        for data in tables_of(spec).values():
            if data.name == base:
                self._table(data, data.steps[cut:], {n: Origin((n,)) for n in columns}, scope)
            elif isinstance(data.source, s.Name) and data.source.name in self.lineages:
                self._table(data, data.steps, dict(self.lineages[data.source.name]), scope)
        if chart.subject:
            self._use(chart.subject, "title", chart.subject, scope)
        self._items(items, scope)

    def _table(
        self, data: s.Data, steps: Sequence[s.Call], lineage: Lineage, outer: _Scope
    ) -> None:
        self.lineages[data.name] = lineage
        for step in steps:
            scope = _Scope(data.name, outer.block, outer.params, (data, step))
            outputs, uses = _OUTPUTS.get(step.function, {}), []
            for argument in step.arguments:
                is_word = (
                    step.function in ("stack", "regression") and argument.name in _WORD_OPTIONS
                )
                if is_word or id(argument) in self._skipped:
                    continue
                uses.append(use := self._use(argument, step.function, argument.value, scope))
                if argument.name and step.function in ("derive", "group", "window", "expand"):
                    lineage[argument.name] = _origin(use.value, use.mentions)
            named = {a.name: a.value.value for a in step.arguments if isinstance(a.value, s.String)}
            for option, name in outputs.items():
                origin = _origin(uses[0].value, uses[0].mentions)
                origin = replace(origin, binned=True) if step.function == "density" else origin
                amount = Origin((), "density", True) if option == "density" else origin
                lineage[named.get(option, name)] = amount
            if step.function == "join":
                other = self.lineages.get(getattr(step.arguments[0].value, "name", ""), {})
                lineage.update({**other, **lineage})

    def _entered(
        self, scope: _Scope, holder: s.Item, block: v.Block, items: Sequence[s.Item]
    ) -> _Scope:
        params = scope.params | {i.name: (i.default, None) for i in items if isinstance(i, s.Param)}
        settings = (i for i in items if isinstance(i, s.Block) and i.kind in catalog.SETTINGS)
        table, holders = self._labels.get(block.table or "", ""), (*scope.holders, holder)
        return _Scope(table, block, params, holders, (*scope.settings, *settings))

    def _items(self, items: Sequence[s.Item], scope: _Scope) -> None:
        children = {child.span: child for child in v.inner_blocks(scope.block)}
        for item in items:
            if isinstance(item, s.Property):
                self._property(item, scope)
            elif isinstance(item, s.Block | s.Use):
                block = children.get(item.span, scope.block)
                inner = self._entered(scope, item, block, item.items)
                if isinstance(block, v.Layer) and block.span == item.span:
                    self.marks.append((item, inner.table))
                elif isinstance(item, s.Block) and item.kind in ("each", "repeat") and item.subject:
                    self._use(item.subject, item.kind, item.subject, inner)
                self._items(item.items, inner)
                if isinstance(item, s.Use) and isinstance(block, v.GlyphUse):
                    glyph = self._glyphs[block.glyph]
                    inner = replace(inner, params=inner.params | _arguments(item, glyph, inner))
                    self._items(glyph.items, self._entered(inner, glyph, block.body, glyph.items))

    def _property(self, item: s.Property, scope: _Scope) -> None:
        word = item.value.name if isinstance(item.value, s.Name) and not item.encoded else ""
        if item.name not in _WORD_PROPERTIES and (item.name, word) not in _KEYWORDS:
            # What a `style` encodes is found in the layers below.
            encodings = (e for block in v.all_blocks(scope.block) for e in block.encodings)
            scale = next((e.scale for e in encodings if e.span == item.span), None)
            self._use(item, item.name, item.value, scope, scale)
        for option in item.options:
            self._property(option, replace(scope, holders=(*scope.holders, s.Block("scale"))))

    def _use(
        self, item: s.Node, channel: str, value: s.Expr, scope: _Scope, scale: str | None = None
    ) -> Use:
        found = tuple(_mentions(value, self.lineages, scope, ()))
        around = scope.holders, scope.table, scope.settings
        self.uses.append(use := Use(item, channel, value, scope.block, scale, found, *around))
        return use


def _arguments(use: s.Use, glyph: s.Glyph, scope: _Scope) -> _Params:
    given: _Params = {name: (default, scope) for name, default in glyph.parameters if default}
    for (name, _), argument in zip(glyph.parameters, use.arguments, strict=False):
        given[argument.name or name] = argument.value, scope
    return given


def _mentions(
    expr: s.Expr, lineages: Mapping[str, Lineage], scope: _Scope, within: tuple[s.Expr, ...]
) -> Iterator[Mention]:
    parts: Sequence[s.Expr] = ()
    match expr:
        case s.Name(name, False) if name in scope.params:
            value, outer = scope.params[name]
            others = {key: param for key, param in scope.params.items() if key != name}
            params = outer.params if outer else others
            yield from _mentions(value, lineages, replace(scope, params=params), within)
        case s.Name(name) if name in lineages.get(scope.table, ()):
            yield Mention(expr, lineages[scope.table][name], within)
        case s.Call("index" | "copies"):
            pass
        case s.Call(function, arguments):
            words = {"bin": "step", "bin_end": "step", "stack": None}.get(function, "")
            parts = [a.value for a in arguments if a.name not in (words, "from")]
            for other in (a.value for a in arguments if a.name == "from"):
                scope = replace(scope, table=getattr(other, "name", ""))
        case s.Binary(_, left, right) | s.Index(left, right):
            parts = left, right
        case s.Unary(_, operand):
            parts = (operand,)
        case s.ListOf(items):
            parts = items
    for part in parts:
        yield from _mentions(part, lineages, scope, (*within, expr))
