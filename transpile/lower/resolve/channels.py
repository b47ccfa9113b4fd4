"""Reads the properties that rows have a say in."""

from transpile.core.classes import dataclass
from transpile.core.diagnostics import CompileError, error
from transpile.ir import view as v
from transpile.ir.build import call, items, lift
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import found
from transpile.lower.resolve import values
from transpile.lower.resolve.durations import spelled
from transpile.lower.resolve.expressions import all_translated, backtick_hint, translate, typed
from transpile.lower.resolve.scope import Properties, Scope
from transpile.lower.resolve.steps import sort_value
from transpile.lower.resolve.titles import names_in, title_of
from transpile.spec import catalog
from transpile.spec import tree as s


@dataclass(frozen=True)
class Channel:
    """A property and its value, before it has a scale."""

    item: s.Property
    scope: Scope
    field: Expr
    encoded: bool
    styled: bool

    @property
    def written(self) -> s.Expr:
        return values.follow(self.item.value, self.scope)[0]

    def encoding(self) -> v.Encoding:
        # A path starts from the file in which it is written.
        value = self.written if self.item.name == "src" else self.item.value
        return v.Encoding(
            channel=self.item.name,
            field=self.field,
            title=title_of(self.written),
            styled=self.styled,
            span=self.item.span,
            value_span=value.span,
        )


def read_channels(
    properties: Properties, kind: str, scope: Scope, own: Properties | None = None
) -> dict[str, Channel]:
    """Properties that are not among the block's `own` come from a style."""
    channels, problems = {}, []
    for name, item in properties.items():
        info = catalog.BLOCKS[kind].properties.get(name)
        if info is None or not info.channel:
            continue
        if info.kind not in ("color", "list") and values.is_none(item.value, scope):
            continue
        word = item.value.name if isinstance(item.value, s.Name) and not item.value.quoted else ""
        passed = word in scope.params and scope.params[word].encoded and info.scales
        encoded = item.encoded or passed
        if item.encoded:
            _warn_of_a_quoted_column(item, properties, scope)
        try:
            field = translate(item.value, scope) if encoded else _set_value(item, info, scope)
        except CompileError as failure:
            problems.append(failure)
        else:
            channels[name] = Channel(
                item, scope, field, encoded, own is not None and name not in own
            )
    if problems:
        raise CompileError(d for failure in problems for d in failure.diagnostics)
    return channels


def _warn_of_a_quoted_column(item: s.Property, properties: Properties, scope: Scope) -> None:
    """A mark may well be named, or placed, by the name of a measure that it shows."""
    if isinstance(text := item.value, s.String) and (hint := backtick_hint(text, scope)):
        shown = any(text.value in names_in(other.value) for other in properties.values())
        names_it = shown or item.name not in v.POSITIONS
        if not (names_it and scope.columns[text.value] == "number"):
            message = f"every row gets this one text{hint}"
            scope.context.report.warn("quoted-column", message, text.span)


def _set_value(item: s.Property, info: catalog.PropertyInfo, scope: Scope) -> Expr:
    expr, user = item.value, f"`{item.name}`"
    if info.kind == "color":
        on = values.follow(expr, scope)[0]
        if item.name == "halo" and isinstance(on, s.Boolean):
            return scope.context.background if on.value else lift("none")
        return values.color(expr, user, scope)
    if item.name in ("order", "stack_order", "z"):
        value, descending = sort_value(expr, scope)
        return -value if descending else value
    if item.name == "dash":
        return values.dash(expr, scope)
    if item.name in ("tooltip", "series"):
        listed, inner = values.list_or_one(expr, scope)
        parts = all_translated(tuple(listed), inner, None)
        return items(spelled(part, inner) if item.name == "tooltip" else part for part in parts)
    if info.kind == "keyword" and isinstance(expr, s.Name) and expr.name not in scope.columns:
        return lift(values.word(expr, info.keywords, user, scope))
    if item.name == "corner_radius" and translate(expr, scope, v.WHOLE).type == "list":
        radii = [call("coalesce", r, 0) for r in values.lengths(expr, user, scope, 4)]
        return radii[0] if len(set(radii)) == 1 else items(radii)
    if info.kind in ("length", "number"):
        return _set_number(item, info, scope)
    value = translate(expr, scope)
    if info.kind == "text":
        value = spelled(value, scope)
    return typed(expr, "text", user, scope) if value.type == "list" else value


def _set_number(item: s.Property, info: catalog.PropertyInfo, scope: Scope) -> Expr:
    whole = values.hundred_percent(item.name)
    value = translate(item.value, scope, whole)
    if value.type == "number":
        return value
    if info.scales and found(Column, value):
        message = f"`{item.name}:` sets a number as it stands; to go through a scale, write"
        raise error("type", f"{message} `{item.name} ~`", item.span)
    return typed(item.value, "number", f"`{item.name}`", scope, whole)
