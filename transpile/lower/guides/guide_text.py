"""What axes and legends share: text styles, titles, and the labels of values."""

from collections.abc import Callable

from transpile.core.diagnostics import error
from transpile.ir import tables as t
from transpile.ir.build import call, items, lift, text_of, when
from transpile.ir.expr import Column, Expr
from transpile.ir.marks import Paint, Text
from transpile.ir.nodes import Role, TextStyle
from transpile.ir.walk import substitute
from transpile.lower.copies import per_copy
from transpile.lower.pending import Bucket, Outer, Reduce, found, without_buckets
from transpile.lower.program import Rows
from transpile.lower.reading import values
from transpile.lower.reading.expressions import translate
from transpile.lower.reading.text_forms import (
    check_format,
    from_key,
    is_year,
    to_text,
    trimmed_format,
)
from transpile.lower.scaling.scales import ScaleGroup
from transpile.lower.scope import Point, Properties, Scope

LETTER = 0.62
"""Of the font size: the room that guides allow a character. A little over the layout's figure."""

Labeller = Callable[[Expr], Expr]


def text_style(part: str, scope: Scope, default: TextStyle) -> TextStyle:
    properties = scope.setting("style", part).properties
    size, fill = default.size, default.fill
    if "font_size" in properties:
        size = values.number(properties["font_size"].value, "`font_size`", scope)
        if size <= 0:
            raise error("arguments", "`font_size` must be above zero", properties["font_size"].span)
    return TextStyle(
        size=size,
        fill=style_color(part, "fill", scope, fill),
        bold=values.is_bold(properties, default.bold, scope),
    )


def style_color(part: str, name: str, scope: Scope, default: str) -> str:
    if (item := scope.setting("style", part).properties.get(name)) is None:
        return default
    color = values.color(item.value, f"`{name}`", scope)
    return (
        text_of(values.fixed(color, f"the colour of `{part}`", item.value.span, scope)) or default
    )


def guide_text(
    name: str, role: Role, words: Expr, place: Point, style: TextStyle, **more: object
) -> Text:
    fields = {
        "name": name,
        "role": role,
        "x": place[0],
        "y": place[1],
        "text": words,
        "bold": style.bold,
    }
    return Text.model_validate(
        {**fields, "font_size": lift(style.size), "paint": Paint(fill=lift(style.fill)), **more}
    )


def nudged(place: Point, properties: Properties, scope: Scope) -> Point:
    """Moved by `dx` and `dy`, where they are given."""
    x, y = (
        at + values.number(properties[key].value, f"`{key}`", scope) if key in properties else at
        for at, key in zip(place, ("dx", "dy"), strict=True)
    )
    return x, y


def shortened(words: Expr, room: Expr | float) -> Expr:
    """`room` is in characters."""
    text = text_of(words)
    if text is not None and isinstance(room, int | float):
        return words if len(text) <= room else lift(text[: max(int(room) - 1, 0)] + "…")
    return call("shorten", words, max(int(room), 1) if isinstance(room, int | float) else room)


def guide_title(group: ScaleGroup, scope: Scope) -> Expr | None:
    if (item := group.guide.properties.get("title")) is None:
        return lift(group.title) if group.title else None
    scope = scope.but(params={**scope.params, **group.first.scope.params})
    if values.is_none(item.value, scope):
        return None
    value = translate(item.value, scope)
    return to_text(per_copy(scope, [value])[0], value)


def own_labeller(group: ScaleGroup) -> Labeller | None:
    """The `label` or `format` that the user gave, if any."""
    properties, scope, kind = group.guide.properties, group.first.scope, group.value_type
    if item := properties.get("label"):
        if values.is_none(item.value, scope):
            return lambda value: lift("")
        label = translate(item.value, scope.but(columns={"value": kind}, levels=()))
        if found(Reduce, label) or label.type == "list":
            raise error("type", "a label is an expression of `value` alone", item.value.span)
        words = without_buckets(to_text(label))
        return lambda value: substitute(words, {Column(name="value", type=kind): value})
    if (item := properties.get("format")) and not values.is_none(item.value, scope):
        pattern = values.text(item.value, "`format`", scope)
        if kind not in ("number", "date"):
            raise error(
                "type", "`format` is for numbers and dates; for text, use `label`", item.span
            )
        check_format(pattern, kind, item.value.span)
        return lambda value: call(
            f"format_{kind}", value, trimmed_format(pattern) if kind == "number" else pattern
        )
    return None


def category_label(group: ScaleGroup, key: Expr) -> Expr:
    kind, like = group.value_type, group.first.like
    value = from_key(key, kind) if kind != "bool" else call("eq", key, "true")
    if labeller := own_labeller(group):
        return labeller(value)
    return (
        key
        if kind in ("text", "bool") or (kind == "number" and is_year(like))
        else to_text(value, like)
    )


def ticks_of(group: ScaleGroup, count: Expr | None, wish: str, scale: str | None = None) -> Rows:
    schema = {key.name: key.type for key in group.keys}
    schema.update(value="text" if group.discrete else group.value_type, index="number")
    return group.holder.program.start(wish, t.Ticks(scale=scale or group.name, count=count), schema)


def longest_label(group: ScaleGroup) -> Expr:
    key = Column(name="value", type="text")
    if (label := category_label(group, key)) == key:
        return group.fact("longest")
    measure = t.Measure(name="longest_label", reducer="max", value=call("length", label))
    return call(
        "coalesce", group.holder.program.summary(ticks_of(group, None, "categories"), measure), 0
    )


def named(group: ScaleGroup, wish: str, value: Expr) -> Expr:
    """An axis has no table of its own, so with a per-copy scale the expression is repeated."""
    return (
        value
        if group.keys or found(Outer, value)
        else group.holder.program.value(f"{group.channel}_{wish}", value)
    )


def measure_label(group: ScaleGroup, value: Expr, room: float) -> Expr:
    """The default label on a continuous scale; compact if it would take over `room` characters."""
    if group.value_type == "date":
        return call("format_tick", value)
    if group.normalized:
        return call("format_number", value, "~%")
    whole = call("eq", value, call("floor", value))
    if all(is_year(use.like) for use in group.uses if found(Column, use.like)) and is_year(
        group.first.like
    ):
        return when(whole, call("format_number", value, "d"), "")
    start, end = group.fact("start"), group.fact("end")
    # A minus sign takes the place of a digit.
    reach = call("max", end, -10 * start)
    if "domain" in group.options:
        reach = call("max", call("abs", start), call("abs", end))
    limit = 10.0 ** (6 if room >= 7 else 5 if room >= 6 else 4 if room >= 5 else 3)
    compact = call("ge", reach, limit)
    if room < 7:
        reach = named(group, "reach", reach)
        compact = call("or", call("ge", reach, limit), call("lt", reach, 0.005))
    label = when(
        named(group, "compact", compact),
        call("format_number", value, ".9~s"),
        call("format_number", value, ","),
    )
    like = group.first.like
    counts = isinstance(like, Reduce) and like.reducer in ("count", "distinct")
    return (
        when(whole, label, "")
        if counts or (isinstance(like, Bucket) and like.step is None)
        else label
    )


def sparse_on_log(
    group: ScaleGroup, value: Expr, label: Expr, length: Expr, spacing: float
) -> Expr:
    """Every tick if there is room, else the 1s, 2s and 5s, else only powers of ten."""
    decades = call("abs", call("log10", call("ratio", group.fact("end"), group.fact("start"))))
    decade = named(group, "decade", call("ratio", length, decades))
    power = call("pow", 10, call("floor", call("log10", value) + 1e-9))
    digit = call("round", call("ratio", value, power))
    some = call("and", call("ge", decade, round(spacing / 0.3)), call("in", digit, items((2, 5))))
    shown = call(
        "or", call("or", call("eq", digit, 1), some), call("ge", decade, round(spacing / 0.046))
    )
    return when(shown, label, "")
