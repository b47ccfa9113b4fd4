"""What axes and legends share: text styles, titles, and the labels of values."""

from collections.abc import Callable
from functools import partial

from transpile.core.text import BOLD, LINE_HEIGHT, text_width
from transpile.ir import tables as t
from transpile.ir.build import call, items, lift, number_of, text_of
from transpile.ir.expr import Column, Expr
from transpile.ir.marks import Paint, Text
from transpile.ir.nodes import Role, TextStyle
from transpile.ir.routines import run
from transpile.ir.walk import substitute
from transpile.lower.layout.binding import bind, copy_value
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.copies import on_copies, varies
from transpile.lower.layout.scope import ScaleGroup, Scope
from transpile.lower.pending import without_group_keys
from transpile.lower.program import Rows
from transpile.lower.text_forms import from_key, is_year, to_text, trimmed_format

Labeller = Callable[[Expr], Expr]
KEY = Column(name="value", type="text")
_NARROWEST = 0.45
"""A text that takes less than this share of its room is sure to fit at any usable size."""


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
    return Text.from_fields(
        {**fields, "font_size": lift(style.size), "paint": Paint(fill=style.fill), **more}
    )


def em(style: TextStyle) -> float:
    """The pixels for each em of `text_width`."""
    return round(style.size * (BOLD if style.bold else 1), 1)


def wrapped(name: str, text: Expr, room: Expr, style: TextStyle, scope: Scope) -> Expr:
    """In lines of at most `room` pixels."""
    known = text_of(text)
    if known is not None and text_width(known) < safe_width(room, style, scope):
        return text
    return wrapping(name, text, room, style, scope)


def safe_width(room: Expr, style: TextStyle, scope: Scope) -> float:
    """The ems below which a text is sure to fit."""
    return _NARROWEST * scope.program.estimate(room, 200) / max(em(style), 0.1)


def wrapping(name: str, text: Expr, room: Expr, style: TextStyle, scope: Scope) -> Expr:
    ems = room / em(style)
    text = run("wrap_to", text, ems if (fixed := number_of(ems)) is None else round(fixed, 2))
    return text if varies(scope, text) else scope.program.value(name, text)


def further_lines(text: Expr, style: TextStyle) -> Expr:
    """The pixels that the lines after the first take."""
    return round(LINE_HEIGHT * style.size) * (call("count_lines", text) - 1)


def over_copies(reducer: str, name: str, value: Expr, scope: Scope) -> Expr:
    """The `min` or `max` of a per-copy number."""
    if not varies(scope, value):
        return value
    rows, value = on_copies(scope, value)
    measure = t.Measure.from_fields({"name": name, "reducer": reducer, "value": value})
    return call("coalesce", scope.program.summary(rows, measure), 1)


def guide_title(group: ScaleGroup, scope: Scope) -> Expr | None:
    title = copy_value(group.guide.title or lift(group.definition.title), scope)
    return None if text_of(title) == "" else title


def own_labeller(group: ScaleGroup) -> Labeller | None:
    """The `label` or `format` that the user gave, if any; or else how durations are written."""
    guide, kind = group.guide, group.value_type
    if guide.label:
        words = without_group_keys(bind(guide.label, group.first.scope))
        return lambda value: substitute(words, {Column(name="value", type=kind): value})
    if guide.format is None:
        return partial(call, "format_duration") if group.definition.durations else None
    pattern = trimmed_format(guide.format) if kind == "number" else guide.format
    return lambda value: call(f"format_{kind}", value, pattern)


def category_value(group: ScaleGroup, key: Expr = KEY) -> Expr:
    kind = group.value_type
    return from_key(key, kind) if kind != "bool" else call("eq", key, "true")


def category_label(group: ScaleGroup, key: Expr = KEY) -> Expr:
    kind, field = group.value_type, group.first.field
    value = category_value(group, key)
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
    schema = {key.name: key.type for key in (() if scale else group.keys)}
    schema.update(value="text" if group.discrete else group.value_type, index="number")
    return group.holder.program.start(
        preferred, t.Ticks(scale=scale or group.name, count=count), schema
    )


def label_list(group: ScaleGroup) -> Expr:
    """The labels of all categories; or, where they have to be worked out, the widest."""
    if (label := category_label(group)) == KEY or varies(
        group.holder, substitute(label, {KEY: lift("")})
    ):
        return group.values()
    rows = ticks_of(group, None, f"{group.channel}_categories", group.ruler)
    rows, label = rows.derive("label", label)
    rows = rows.sort(call("text_width", label), descending=True)
    widest = t.Measure(name=f"widest_{group.channel}_label", reducer="first", value=label)
    return items([call("coalesce", group.holder.program.summary(rows, widest), "")])


def widest(labels: Expr) -> Expr:
    """In ems."""
    return call("text_width", call("join_lines", labels))


def named(group: ScaleGroup, preferred: str, value: Expr) -> Expr:
    """An axis has no table of its own, so what differs from copy to copy is repeated."""
    if varies(group.holder, value):
        return value
    return group.holder.program.value(f"{group.channel}_{preferred}", value)
