"""What axes and legends share: text styles, titles, and the labels of values."""

from collections.abc import Callable

from transpile.ir import tables as t
from transpile.ir.build import call, items, lift, text_of, when
from transpile.ir.expr import Column, Expr
from transpile.ir.marks import Paint, Text
from transpile.ir.nodes import Role, TextStyle
from transpile.ir.view import Bin, GroupKey, Reduce
from transpile.ir.walk import substitute
from transpile.lower.layout.binding import bind, copy_value
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.scope import ScaleGroup, Scope
from transpile.lower.pending import Outer, found, without_group_keys
from transpile.lower.program import Rows
from transpile.lower.text_forms import (
    from_key,
    is_year,
    to_text,
    trimmed_format,
)

Labeller = Callable[[Expr], Expr]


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
        "fonts": style.fonts,
    }
    return Text.model_validate(
        {**fields, "font_size": lift(style.size), "paint": Paint(fill=style.fill), **more}
    )


def shortened(words: Expr, room: Expr | float) -> Expr:
    """`room` is in characters."""
    text = text_of(words)
    if text is not None and isinstance(room, int | float):
        return words if len(text) <= room else lift(text[: max(int(room) - 1, 0)] + "…")
    return call("shorten", words, max(int(room), 1) if isinstance(room, int | float) else room)


def guide_title(group: ScaleGroup, scope: Scope) -> Expr | None:
    title = copy_value(group.guide.title or lift(group.definition.title), scope)
    return None if text_of(title) == "" else title


def own_labeller(group: ScaleGroup) -> Labeller | None:
    """The `label` or `format` that the user gave, if any."""
    guide, kind = group.guide, group.value_type
    if guide.label:
        words = without_group_keys(bind(guide.label, group.first.scope))
        return lambda value: substitute(words, {Column(name="value", type=kind): value})
    if guide.format is None:
        return None
    pattern = trimmed_format(guide.format) if kind == "number" else guide.format
    return lambda value: call(f"format_{kind}", value, pattern)


def category_label(group: ScaleGroup, key: Expr) -> Expr:
    kind, field = group.value_type, group.first.field
    value = from_key(key, kind) if kind != "bool" else call("eq", key, "true")
    if labeller := own_labeller(group):
        return labeller(value)
    return (
        key
        if kind in ("text", "bool") or (kind == "number" and is_year(field))
        else to_text(value, field)
    )


def ticks_of(
    group: ScaleGroup, count: Expr | None, preferred: str, scale: str | None = None
) -> Rows:
    schema = {key.name: key.type for key in group.keys}
    schema.update(value="text" if group.discrete else group.value_type, index="number")
    return group.holder.program.start(
        preferred, t.Ticks(scale=scale or group.name, count=count), schema
    )


def longest_label(group: ScaleGroup) -> Expr:
    key = Column(name="value", type="text")
    if (label := category_label(group, key)) == key:
        return group.fact("longest")
    measure = t.Measure(name="longest_label", reducer="max", value=call("length", label))
    return call(
        "coalesce", group.holder.program.summary(ticks_of(group, None, "categories"), measure), 0
    )


def named(group: ScaleGroup, preferred: str, value: Expr) -> Expr:
    """An axis has no table of its own, so with a per-copy scale the expression is repeated."""
    return (
        value
        if group.keys or found(Outer, value)
        else group.holder.program.value(f"{group.channel}_{preferred}", value)
    )


def measure_label(group: ScaleGroup, value: Expr, room: float) -> Expr:
    """The default label on a continuous scale; compact if it would take over `room` characters."""
    if group.value_type == "date":
        return call("format_tick", value)
    if group.definition.stack == "normalize":
        return call("format_number", value, "~%")
    whole = call("eq", value, call("floor", value))
    if all(is_year(use.field) for use in group.uses if found(Column, use.field)) and is_year(
        group.first.field
    ):
        return when(whole, call("format_number", value, "d"), "")
    start, end = group.fact("start"), group.fact("end")
    # A minus sign takes the place of a digit.
    reach = call("max", end, -10 * start)
    if group.definition.domain:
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
    field = group.first.field
    counts = isinstance(field, Reduce) and field.reducer in ("count", "distinct")
    return (
        when(whole, label, "")
        if counts or (isinstance(field, GroupKey) and not isinstance(field, Bin))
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
