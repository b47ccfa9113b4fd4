"""Reads axes, legends and headings, and the styles of their text."""

from typing import Any

from transpile.core.diagnostics import error
from transpile.ir import view as v
from transpile.ir.build import lift, number_of, text_of
from transpile.ir.expr import Const, Expr, Items
from transpile.ir.nodes import AxisExtras
from transpile.ir.walk import found
from transpile.lower.resolve import values
from transpile.lower.resolve.durations import as_words
from transpile.lower.resolve.expressions import as_type, translate, typed
from transpile.lower.resolve.page import read_fonts
from transpile.lower.resolve.scales import ScaleDraft
from transpile.lower.resolve.scope import Properties, Scope
from transpile.lower.text_forms import check_format
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.walk import walk

_SIDES = {"x": ("bottom", "top"), "y": ("left", "right")}
_FONT = {"color": "fill", "size": "font_size", "weight": "font_weight"}
_PEN = {"color": "stroke", "width": "stroke_width", "dash": "dash"}
_TICK_COLORS = ("label_color", "tick_color", "grid_color")


def _font(scope: Scope, *parts: str | Properties) -> v.FontDef:
    """Each part is a style, or a guide's own look. Later parts beat earlier ones."""
    font = v.FontDef()
    for part in parts:
        properties = scope.setting("style", part).properties if isinstance(part, str) else part
        size = values.given_number(properties, "font_size", scope)
        if size is not None and size <= 0:
            item = properties["font_size"]
            raise error("arguments", f"`{item.name}` must be above zero", item.span)
        bold, fill = values.is_bold(properties, scope), _color(part, "fill", scope)
        own = v.FontDef(size=size, fill=fill, bold=bold, fonts=read_fonts(properties, scope))
        font = font.replace(**{name: value for name, value in own if value is not None})
    return font


def frame_title_font(scope: Scope) -> v.FontDef:
    """The chart title's colour and family, but not its size."""
    return _font(scope, "title").replace(size=None, bold=None)


def _own_look(properties: Properties, part: str, names: dict[str, str]) -> Properties:
    """A guide's `label_size` and the like, under the names that a style has for them."""
    given = {name: properties.get(f"{part}_{word}") for word, name in names.items()}
    return {name: item for name, item in given.items() if item and not _by_value(item)}


def _by_value(item: s.Property) -> bool:
    return item.name in _TICK_COLORS and s.Name("value") in walk([item.value])


def _pen(part: str, own: Properties, scope: Scope) -> v.PenDef:
    properties = {**scope.setting("style", part).properties, **own}
    width, dash = values.given_number(properties, "stroke_width", scope), None
    if width is not None and width < 0:
        given = properties["stroke_width"]
        raise error("arguments", f"`{given.name}` cannot be below zero", given.span)
    if (item := properties.get("dash")) and not values.is_none(item.value, scope):
        listed, inner = values.elements(item.value, "`dash`", scope)
        dash = tuple(values.number(length, "`dash`", inner) for length in listed)
        if any(length < 0 for length in dash):
            raise error("arguments", "`dash` needs lengths, as in `[4, 2]`", item.value.span)
        dash = dash if any(dash) else ()
    color = _color(own if "stroke" in own else part, "stroke", scope)
    return v.PenDef(color=color, width=width, dash=dash)


def _color(part: str | Properties, name: str, scope: Scope) -> Expr | None:
    properties = scope.setting("style", part).properties if isinstance(part, str) else part
    if (item := properties.get(name)) is None:
        return None
    color = values.color(item.value, f"`{item.name}`", scope)
    if not isinstance(scope.program.with_defaults(color), Const):
        subject = f"the colour of `{part}`" if isinstance(part, str) else f"`{item.name}`"
        message = f"{subject} must be the same for all rows"
        raise error("not-constant", message, item.value.span)
    return color


def _nudge(properties: Properties, scope: Scope) -> dict[str, Any]:
    return {name: values.given_number(properties, name, scope) or 0 for name in ("dx", "dy")}


def read_words(name: str, properties: Properties, scope: Scope) -> Expr | None:
    """Empty for `none`."""
    if name not in properties:
        return None
    expr = properties[name].value
    return lift("") if values.is_none(expr, scope) else as_words(translate(expr, scope), scope)


def read_heading(name: str, properties: Properties, scope: Scope) -> v.Heading | None:
    if (text := read_words(name, properties, scope)) is None or text_of(text) == "":
        return None
    own = scope.setting("style", name).properties
    align = values.keyword(own, "align", catalog.ALIGN.keywords, scope)
    return v.Heading(
        text=text,
        font=_font(scope, name),
        align=align,
        gap=max(values.given_number(own, "gap", scope) or 0, 0),
        over_plot=values.keyword(own, "over", ("picture", "plot"), scope) == "plot",
        span=properties[name].span,
        **_nudge(own, scope),
    )


def _guide(draft: ScaleDraft, kind: str, home: Scope, styles: Scope) -> dict[str, Any]:
    """`home` is the scope in which the guide stands, whose rows its title reads."""
    properties, scope = draft.guide.properties, draft.first.scope
    home = home.but(params={**home.params, **scope.params})
    return {
        "customised": bool(properties),
        "title": read_words("title", properties, home),
        **_labels(properties, draft, scope),
        "label_font": _font(styles, kind, _own_look(properties, "label", _FONT)),
        "title_font": _font(styles, kind, f"{kind}_title", _own_look(properties, "title", _FONT)),
        "room": values.given_number(properties, "room", scope),
    }


def _labels(properties: Properties, draft: ScaleDraft, scope: Scope) -> dict[str, Any]:
    field = draft.first.field
    if item := properties.get("label"):
        if values.is_none(item.value, scope):
            return {"label": lift("")}
        timed = frozenset(["value"] * draft.durations)
        scope = scope.but(columns={"value": field.type}, levels=(), durations=timed)
        label = translate(item.value, scope)
        if found(v.Reduce, label) or label.type == "list":
            raise error("type", "a label is an expression of `value` alone", item.value.span)
        return {"label": as_words(label, scope)}
    if (item := properties.get("format")) and not values.is_none(item.value, scope):
        pattern = values.text(item.value, "`format`", scope)
        if field.type not in ("number", "date"):
            message = "`format` is for numbers and dates; for text, use `label`"
            raise error("type", message, item.span)
        check_format(pattern, field.type, item.value.span)
        return {"format": pattern}
    return {}


def read_axis(draft: ScaleDraft) -> v.AxisDef:
    properties, scope = draft.guide.properties, draft.first.scope
    ticks = _ticks(draft, properties["ticks"].value, scope) if "ticks" in properties else {}
    if draft.guide.hidden:
        return v.AxisDef(hidden=True, **ticks)
    assert scope.panel is not None
    angle = values.given_number(properties, "rotate", scope)
    if angle and draft.channel in _SIDES and (abs(angle) > 90 or draft.channel != "x"):
        message = "the labels of an x axis turn by -90 to 90 degrees"
        raise error("arguments", message, properties["rotate"].span)
    sides = _SIDES.get(draft.channel, catalog.SIDES)
    return v.AxisDef.from_fields(
        {
            **_guide(draft, "axis", scope.panel[1], scope),
            **ticks,
            **{n: values.given_flag(properties, n, scope) for n in ("grid", "line", "tick_marks")},
            "side": values.keyword(properties, "position", sides, scope),
            "rotate": angle,
            "title_at": values.keyword(properties, "title_at", ("middle", "end"), scope),
            "title_offset": values.given_number(properties, "title_offset", scope),
            "line_pen": _pen("axis", _own_look(properties, "line", _PEN), scope),
            "grid_pen": _pen("grid", _own_look(properties, "grid", _PEN), scope),
            "tick_color": _color(_own_look(properties, "tick", _PEN), "stroke", scope),
            "in_every_cell": values.given_flag(properties, "in_every_cell", scope),
            "extras": _extras(draft),
        }
    )


def _extras(draft: ScaleDraft) -> AxisExtras | None:
    properties, scope = draft.guide.properties, draft.first.scope
    given: dict[str, Any] = {
        "label_align": values.keyword(properties, "label_align", catalog.ALIGN.keywords, scope),
        "ticks_at": values.keyword(properties, "ticks_at", catalog.TICK_PLACES, scope),
        "in_front": values.given_flag(properties, "in_front", scope) or None,
        **{n: values.given_number(properties, n, scope) for n in ("label_offset", "label_shift")},
    }
    of_tick = scope.but(columns={"value": draft.first.field.type}, levels=())
    for item in filter(_by_value, properties.values()):
        given[item.name] = values.color(item.value, f"`{item.name}`", of_tick)
        if found(v.Reduce, given[item.name]):
            raise error("type", "this is an expression of `value` alone", item.value.span)
    named = [name for name, value in given.items() if value is not None]
    if named and draft.channel not in _SIDES:
        message = f"this `{named[0]}` is for the axes of `x` and `y`"
        raise error("misplaced", message, properties[named[0]].span)
    return AxisExtras.from_fields(given) if named else None


def _ticks(draft: ScaleDraft, expr: s.Expr, scope: Scope) -> dict[str, Any]:
    if values.is_none(expr, scope):
        return {"tick_values": ()}
    if not isinstance(scope.program.with_defaults(translate(expr, scope)), Items):
        count = typed(expr, "number", "`ticks`", scope)
        if not 0 <= scope.program.estimate(count) <= 1000:
            raise error("limit", "`ticks` is a count from 0 to the limit of 1,000", expr.span)
        return {"tick_values": ()} if number_of(count) == 0 else {"tick_count": count}
    kind, (listed, scope) = draft.first.field.type, values.elements(expr, "`ticks`", scope)
    if draft.discrete:
        return {
            "tick_values": tuple(as_type(translate(e, scope), kind, e.span, scope) for e in listed)
        }
    return {"tick_values": tuple(typed(tick, kind, "a tick", scope) for tick in listed)}


def read_legend(draft: ScaleDraft, chart: Scope) -> v.LegendDef:
    if draft.guide.hidden:
        return v.LegendDef(hidden=True)
    properties, scope = draft.guide.properties, draft.first.scope

    if (item := properties.get("label_color")) and _by_value(item):
        raise error("not-constant", "the labels of a legend have one colour", item.value.span)

    def measure(name: str, expr: s.Expr) -> float:
        if not 0 <= (number := values.number(expr, f"`{name}`", scope)) <= 10_000:
            raise error("arguments", f"`{name}` is from 0 to the limit of 10,000", expr.span)
        return number

    given: dict[str, Any] = {
        name: measure(name, properties[name].value)
        for name in ("label_gap", "step", "room", "length", "ticks")
        if name in properties
    }
    given["tick_count"] = round(given.pop("ticks", 0)) or None
    if item := properties.get("swatch_size"):
        both = isinstance(item.value, s.ListOf)
        listed = values.elements(item.value, "`swatch_size`", scope, 2)[0] if both else [item.value]
        given["swatch_size"] = tuple(measure("swatch_size", listed[end]) for end in (0, -1))
    return v.LegendDef(
        **_guide(draft, "legend", chart, chart) | given | _nudge(properties, scope),
        position=values.keyword(properties, "position", catalog.LEGEND_POSITIONS, scope),
        direction=values.keyword(properties, "direction", ("row", "column"), scope),
        swatch=values.keyword(properties, "swatch", catalog.SWATCHES, scope),
        swatch_color=_color("swatch", "fill", chart),
    )
