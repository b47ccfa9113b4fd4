"""Axes, legends and titles: what the spec gives, and what the rows at hand need to be legible."""

import re
from typing import Any

from transpile.core.dates import names_a_year
from transpile.core.text import text_width
from transpile.ir import view as v
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, text_of
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import mentions, substitute
from transpile.targets.vegalite.native import locales
from transpile.targets.vegalite.native.context import Box, Context, font_family
from transpile.targets.vegalite.native.formulas import Formulas
from transpile.targets.vegalite.native.spec import Formula, Json, given
from transpile.targets.vegalite.syntax import quote

LABEL_SIZE = 10
_LIMITS = {"axis": 180, "legend": 160, "title": 180}
_MOST_SYMBOLS = 30
_DAY = 86_400_000
_MOST_TICKS = 12
_STEPS = (
    ("%-?[HIMSLXcfp]", None, 0),
    ("%-?[deaAjx]", "day", _DAY),
    ("%-?[bBm]", "month", 30 * _DAY),
    ("%[yY]", "year", 365 * _DAY),
)
_SWATCHES = {"line": "stroke", "ring": "circle"}
_UNIT_FORMATS = {"utcmonth": "%b", "utcyear": "%Y"}


def font(prefix: str, own: v.FontDef, context: Context) -> Json:
    """`prefix` is such as `label`; a title's own font has none."""
    weight = None if own.bold is None else "bold" if own.bold else "normal"
    options = given(
        Font=font_family(own.fonts) or context.font,
        FontSize=own.size,
        FontWeight=weight,
        Color=context.color(own.fill) or context.ink("text"),
    )
    return {prefix + (k if prefix else k[0].lower() + k[1:]): x for k, x in options.items()}


def title(scale: v.ScaleDef, definition: Json, context: Context) -> Json:
    """Vega-Lite's own words serve for a column of the user's, or for an aggregate of one."""
    guide, field = scale.axis or scale.legend, definition.get("field")
    if guide is None or guide.hidden:
        return {}
    uses = [
        encoding
        for _, encoding in context.plan.uses(scale)
        if mentions(encoding.field, Column, v.Reduce)
    ]
    alike = len({encoding.field for encoding in uses}) == 1
    derived = not {"aggregate", "bin", "timeUnit"}.isdisjoint(definition)
    words = scale.title if guide.title is None else context.lines(guide.title, scale.span)
    if alike and words == field and not derived:
        return {}
    inner = uses[0].field.value if alike and isinstance(uses[0].field, v.Reduce) else None
    grouped = alike and "aggregate" not in definition and not isinstance(uses[0].field, Column)
    if guide.title is None and grouped and words == field:
        return {}
    own = field is None or (isinstance(inner, Column) and inner.name == field)
    usual = guide.title is None and scale.stack != "normalize"
    if usual and alike and "aggregate" in definition and own:
        return {}
    return {"title": words or None} if words or field or derived else {}


def label_formula(label: Expr, context: Context) -> Formula:
    printer = Formulas(lambda column: "value", localised=context.words.localised)
    return printer.formula(context.words.opened(label))


def _labels(scale: v.ScaleDef, guide: v.Guide, definition: Json, context: Context) -> Json:
    kind, pattern, locale = scale.field.type, guide.format, context.view.page.locale
    value, unit = Column(name="value", type=kind), definition.get("timeUnit", "")
    if guide.label is not None:
        if text_of(guide.label) == "":
            return {"labels": False}
        return {"labelExpr": label_formula(guide.label, context)}
    if unit == "utcyearweek":  # Vega-Lite would number the weeks.
        pattern = pattern or "%-d %b %Y"
    if scale.durations and not pattern:
        return {"labelExpr": label_formula(call("format_duration", value), context)}
    localised = context.words.localised and locale
    if kind == "date" and (localised or (scale.discrete and not unit)):
        pattern = pattern or _date_format(context.plan.seen(scale), scale.discrete)
        return {"labelExpr": label_formula(call("format_date", value, pattern), context)}
    if kind == "date":
        return given(format=None if pattern == _UNIT_FORMATS.get(unit) else pattern)
    if kind != "number":
        return {}
    shares = "%" * (scale.stack == "normalize")
    if scale.discrete and None in context.plan.seen(scale):
        label = f"isValid(datum.value) ? datum.label : {quote(MISSING_TEXT)}"
        return given(format=pattern or None, labelExpr=Formula(label))
    if pattern is None and not scale.discrete and names_a_year(scale.title) and not scale.from_zero:
        pattern = "d"
    if localised and locale and (code := locales.number("datum.label", pattern or shares, locale)):
        return given(format=pattern, labelExpr=Formula(code) if code != "datum.label" else None)
    return given(format=pattern or None)


def _date_format(seen: list[Any], discrete: bool) -> str:
    dates = [date for date in seen if date is not None] or [0]
    days = (max(dates) - min(dates)) / _DAY
    if discrete:
        return "%Y-%m-%d" if all(date % _DAY == 0 for date in dates) else "%Y-%m-%d %H:%M"
    return (
        "%Y"
        if days > 3650
        else "%b %Y" if days > 300 else "%-d %b" if days > 10 else "%-d %b %H:%M"
    )


def widest(labels: list[Any], size: float | None) -> float:
    texts = (label for label in labels if isinstance(label, str))
    return max(map(text_width, texts), default=0) * (size or LABEL_SIZE)


def axis(scale: v.ScaleDef, definition: Json, context: Context, box: Box) -> Json | None:
    own = scale.axis
    if own is None or own.hidden:
        return None
    line, grid, setting = own.line_pen, own.grid_pen, context.setting
    ticks = own.line if own.tick_marks is None else own.tick_marks
    options = given(
        orient=own.side if own.side in ("top", "right") else None,
        **_labels(scale, own, definition, context),
        tickCount=setting(own.tick_count, scale.span),
        values=(
            None if own.tick_values is None else [setting(x, scale.span) for x in own.tick_values]
        ),
        labelAngle=own.rotate,
        grid=own.grid,
        domain=False if own.line is False else None,
        ticks=False if ticks is False else None,
        domainColor=context.color(line.color),
        tickColor=context.color(line.color),
        domainWidth=line.width,
        tickWidth=line.width,
    )
    if own.grid or (own.grid is None and not scale.discrete):
        color = context.color(grid.color) or context.ink("grid")
        dash = list(grid.dash) if grid.dash else None
        options |= given(gridColor=color, gridWidth=grid.width, gridDash=dash)
    options |= font("label", own.label_font, context)
    if own.title is None or text_of(own.title) != "":
        options |= font("title", own.title_font, context)
        if own.title_at == "end":
            level = {"titleAngle": 0, "titleAlign": "left", "titleX": 0, "titleY": -8}
            options |= level if scale.channel == "y" else {"titleAnchor": "end"}
    return (
        _coarse_ticks(scale, own, definition, context) | options | _room(scale, own, context, box)
    )


def _coarse_ticks(scale: v.ScaleDef, own: v.AxisDef, definition: Json, context: Context) -> Json:
    """Over a short span, ticks finer than their format would repeat their labels."""
    if scale.discrete or own.tick_values is not None or "timeUnit" in definition:
        return {}
    seen = [value for value in context.plan.seen(scale) if value is not None]
    span, pattern = max(seen) - min(seen) if seen else 0, own.format or ""
    if scale.field.type == "date":
        steps = ((unit, size) for letters, unit, size in _STEPS if re.search(letters, pattern))
        unit, size = next(steps, (None, 0))
        return {"tickCount": unit} if 0 < span < _MOST_TICKS * size else {}
    if digits := re.search(r"\.(\d)([f%])$|.d$", pattern):
        step = 10 ** -(int(digits[1] or 0) + 2 * (digits[2] == "%"))
        return {"tickMinStep": step} if span < _MOST_TICKS * step and not scale.stack else {}
    return {}


def _room(scale: v.ScaleDef, own: v.AxisDef, context: Context, box: Box) -> Json:
    if not scale.discrete:
        return {}
    seen, size = context.plan.seen(scale), own.label_font.size or LABEL_SIZE
    options: Json = {}
    if (width := widest(seen, size)) > _LIMITS["axis"]:
        options |= {"labelLimit": 0, "maxExtent": round(2 * width, -2)}
    side = context.default(box.height if scale.channel == "y" else box.width)
    level = scale.channel == "x" and own.rotate == 0
    if box.fixed and len(seen) * (width if level else size + 1) > side:
        options["labelOverlap"] = True
    return options


def legend(scale: v.ScaleDef, definition: Json, context: Context) -> Json | None:
    own = scale.legend
    if own is None or own.hidden:
        return None
    size = own.swatch_size
    options = given(
        orient=(
            own.position.replace("_", "-")
            if own.position not in (None, "right") and own.position
            else None
        ),
        **_labels(scale, own, definition, context),
        symbolType=_SWATCHES.get(own.swatch or "", own.swatch),
        symbolSize=size and size[0] * size[1],
        symbolFillColor="transparent" if own.swatch == "ring" else context.color(own.swatch_color),
        labelOffset=own.label_gap,
        gradientLength=own.length,
        tickCount=own.tick_count,
        **font("label", own.label_font, context),
    )
    if own.title is None or text_of(own.title) != "":
        options |= font("title", own.title_font, context)
        words = scale.title if own.title is None else text_of(own.title)
        options |= {"titleLimit": 0} if widest([words], 13) > _LIMITS["title"] else {}
    seen = context.plan.seen(scale) if scale.discrete else []
    if widest(seen, own.label_font.size) > _LIMITS["legend"]:
        options["labelLimit"] = 0
    if len(seen) > _MOST_SYMBOLS and len(seen) <= 3 * _MOST_SYMBOLS:
        options |= {"symbolLimit": 0, "columns": -(-len(seen) // _MOST_SYMBOLS)}
    elif own.position in ("top", "bottom") and len(seen) * (widest(seen, None) + 30) > 700:
        options["columns"] = max(1, int(700 // (widest(seen, None) + 30)))
    return options


def axis_text(scale: v.ScaleDef, value: Expr, context: Context) -> tuple[Json, Expr]:
    """The style and the text of labels that a mark draws in an axis's place."""
    own = scale.axis or v.AxisDef()
    style = {"fontSize": LABEL_SIZE, **font("", own.label_font, context)}
    if own.label is not None:
        return style, substitute(own.label, {Column(name="value", type=value.type): value})
    if value.type == "date":
        return style, call("format_date", value, own.format or "%Y-%m-%d")
    return style, call("format_number", value, own.format) if own.format else value


def heading(view: v.View, context: Context) -> Json:
    """Vega-Lite has no caption, so that follows the subtitle."""
    if not (headings := [h for h in (view.title, view.subtitle, view.caption) if h]):
        return {}
    first, *others = headings
    options = {"text": context.lines(first.text, first.span), **font("", first.font, context)}
    if first is view.caption:
        options = {"fontWeight": "normal", "fontSize": LABEL_SIZE, **options, "orient": "bottom"}
    anchor = {"left": "start", "right": "end"}.get(first.align or "")
    options |= given(anchor=anchor, dx=first.dx or None, dy=first.dy or None)
    if others:
        texts = (context.lines(other.text, other.span) for other in others)
        lines = [line for text in texts for line in (text if isinstance(text, list) else [text])]
        options |= {"subtitle": lines[0] if len(lines) == 1 else lines}
        options |= font("subtitle", others[0].font, context)
    return {"text": options.pop("text"), **options}
