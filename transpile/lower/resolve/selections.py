"""Selections at work: tests of rows, the marks and legends that set them, and zooming."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from transpile.core.diagnostics import CompileError, error, suggest
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, when
from transpile.ir.expr import TRUE, Call, Column, Expr, Var
from transpile.ir.selections import Choice, Pick
from transpile.ir.walk import found, mentions, outermost, swap
from transpile.lower.program import Rows
from transpile.lower.resolve import values
from transpile.lower.resolve.channels import Channel
from transpile.lower.resolve.expressions import translate
from transpile.lower.resolve.scales import ScaleDraft
from transpile.lower.resolve.scope import Properties, Scope, Select
from transpile.lower.resolve.selects import new_selection
from transpile.lower.resolve.tables import with_table
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_select, subject_word


def selected(expr: s.Call, scope: Scope) -> Expr:
    word = next(argument.value for argument in expr.arguments if argument.name is None)
    options = [argument.value for argument in expr.arguments if argument.name == "empty"]
    selects = scope.context.selects
    name = word.name if isinstance(word, s.Name) else ""
    if name not in selects or scope.in_select:
        message = f"there is no `select {name or 'NAME'}` to test{suggest(name, selects)}"
        raise error("unknown-name", message, word.span)
    if (select := selects[name]) is None:
        raise CompileError(())
    if (fields := _fields(select, scope)) is None:
        message = f"these rows lack what `select {name}` (line {select.span.line}) chooses by"
        raise error("unknown-column", message, expr.span)
    test = call("selected", select.selection, *fields, kind="bool")
    if options and values.constant(options[0], "bool", "`empty`", scope) != TRUE:
        return call("and", call("chosen", select.selection, kind="bool"), test)
    return test


def _read(select: Select, scope: Scope) -> tuple[Expr, ...]:
    there = scope.but(params=scope.context.chart_params, in_select=True)
    fields = tuple(translate(expr, there) for expr in select.by)
    if any(field.type == "list" or not found(Column, field) for field in fields):
        raise error("arguments", "`by` takes values that each row has", select.by[0].span)
    return fields


def _fields(select: Select, scope: Scope) -> tuple[Expr, ...] | None:
    try:
        return _read(select, scope)
    except CompileError:
        return None


def with_selects(items: Iterable[s.Item], scope: Scope) -> Scope:
    """The selections that a block declares are made on the marks within it."""
    context, names = scope.context, scope.selects
    declared = (subject_word(i) for i in items if isinstance(i, s.Block) and is_select(i))
    for select in filter(None, map(context.selects.get, declared)):
        there = with_table({"from": select.table} if select.table else {}, scope)
        context.choices[select.name] = _choice(select, there)
        names += (select.name,)
    return scope if names == scope.selects else scope.but(selects=names)


def _choice(select: Select, scope: Scope) -> Choice:
    fields = _read(select, scope.but(in_table=False))
    table = _ungrouped(scope.rows, found(Column, fields)).name
    return Choice(selection=select.selection, fields=fields, channels=select.channels, table=table)


def _ungrouped(rows: Rows, columns: Sequence[Column]) -> Rows:
    """The caller's own rows lie before a `group`, if that leaves the columns as they are."""
    program, best = rows.program, rows
    while isinstance(table := program.definitions[rows.name], t.Table):
        if not isinstance(table.source, t.From):
            break
        rows = program.tables[table.source.table]
        if any(rows.schema.get(column.name) != column.type for column in columns):
            break
        if isinstance(step := table.steps[0], t.Aggregate):
            if not set(columns) <= set(step.keys):
                break
            best = rows
    return best


class LayerSelections:
    """What the shapes of one layer, or the copies that are its shapes, have one value of."""

    def __init__(self, channels: Mapping[str, Channel], scope: Scope) -> None:
        self.channels, self.scope = channels, scope
        fields = (swap(c.field, lambda p: TRUE if _is_test(p) else None) for c in channels.values())
        parts = outermost(fields, v.Reduce, v.GroupKey, Column)
        copies = {level.by for level in scope.levels}
        own = {part for part in parts if not mentions(part, v.Reduce)} - copies
        self.keys = own | copies
        self.single_rows = any(level.of_rows for level in scope.levels) or (
            bool(own) and not mentions(tuple(parts), v.Reduce)
        )

    def _has_one(self, fields: Iterable[Expr]) -> bool:
        return self.single_rows or all(
            field in self.keys or self.keys.issuperset(outermost([field], v.GroupKey, Column))
            for field in fields
        )

    def tested(self) -> dict[str, Channel]:
        """A shape of several rows is selected if any of them is, and is not split by the test."""

        def of_shape(part: Expr) -> Expr | None:
            if isinstance(part, Call) and _is_test(part) and not self._has_one(part.args[1:]):
                return call("ne", v.Reduce(reducer="max", value=when(part, 1, 0)), 0)
            return part if isinstance(part, v.Reduce) else None

        return {n: replace(c, field=swap(c.field, of_shape)) for n, c in self.channels.items()}

    def picks(self) -> tuple[Pick, ...]:
        selects = (self.scope.context.selects[name] for name in self.scope.selects)
        return tuple(filter(None, map(self._pick, filter(None, selects))))

    def _pick(self, select: Select) -> Pick | None:
        if select.on == "legend" or (fields := _fields(select, self.scope)) is None:
            return None
        own = fields if self._has_one(fields) else ()
        pick = Pick(selection=select.selection, fields=own, channels=select.channels)
        if select.on != "brush":
            return pick if own else None
        for axis, field in zip(select.channels, fields, strict=True):
            channel = self.channels.get(axis)
            if not (channel and channel.encoded and set(found(Column, field)) <= _columns(channel)):
                return None
        return pick


def _columns(channel: Channel) -> set[Column]:
    return set() if mentions(channel.field, v.Reduce) else set(found(Column, channel.field))


def _is_test(part: Expr) -> bool:
    return isinstance(part, Call) and part.function == "selected"


def with_zoom(properties: Properties, scope: Scope) -> Scope:
    """A frame without a `zoom` of its own has that of the frame around it."""
    return scope.but(zoom=properties["zoom"]) if "zoom" in properties else scope


def _zoomed_axes(item: s.Property, scope: Scope) -> tuple[str, ...]:
    given = values.follow(item.value, scope)[0]
    if isinstance(given, s.Boolean | s.Nothing):
        return ("x", "y") if getattr(given, "value", False) else ()
    word = values.word(item.value, catalog.DIRECTIONS, "`zoom`", scope)
    return ("x", "y") if word == "both" else (word,)


def interactive_scales(
    scales: Sequence[v.ScaleDef], drafts: Mapping[str, ScaleDraft], scope: Scope
) -> tuple[v.ScaleDef, ...]:
    """With the selections that zoom them, and those that their legends set."""
    context, zooms = scope.context, dict[str, Var]()
    unmet: dict[int, s.Property | None] = {}
    legends = [context.choices[x.name] for x in context.selects.values() if x and x.on == "legend"]

    def interactive(scale: v.ScaleDef) -> v.ScaleDef:
        if scale.legend and not scale.legend.hidden and scale.discrete:
            chosen = (choice for choice in legends if choice.fields == (scale.field,))
            picks = tuple(Pick(selection=c.selection, fields=c.fields) for c in chosen)
            return scale.replace(legend=scale.legend.replace(picks=picks))
        item = drafts[scale.name].first.scope.zoom
        if item is None or not (axes := _zoomed_axes(item, scope)):
            return scale
        if scale.channel not in axes or scale.discrete or scale.free:
            unmet.setdefault(id(item), item)
            return scale
        unmet[id(item)], name = None, scale.share or scale.name
        zooms[name] = zooms.get(name) or new_selection(f"zoom_{name}", "zoom", item, scope)
        return scale.replace(zoom=zooms[name])

    done = tuple(map(interactive, scales))
    for item in filter(None, unmet.values()):
        message = "`zoom` needs an axis of numbers or dates, which all copies share"
        context.report.error("arguments", message, item.span)
    return done


def check_selects(view: v.View, scope: Scope) -> None:
    """Each must have something to be made on."""
    made = {pick.selection for layer in view.layers for pick in layer.picks}
    made |= {pick.selection for x in view.scales if x.legend for pick in x.legend.picks}
    for select in filter(None, scope.context.selects.values()):
        if select.selection not in made:
            lack = {
                "legend": "no legend lists the categories that it chooses by",
                "brush": "no mark here has its columns as positions",
            }.get(select.on, "no mark here has one value of its `by` in each shape")
            message = f"nothing sets `select {select.name}`: {lack}"
            scope.context.report.error("arguments", message, select.span)
