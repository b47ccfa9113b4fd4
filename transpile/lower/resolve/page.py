"""Reads the size, margins, colours, fonts and locale of the picture."""

from collections.abc import Mapping

from transpile.core import colors
from transpile.core.diagnostics import Span, error
from transpile.ir import view as v
from transpile.ir.build import lift, text_of
from transpile.ir.expr import Expr
from transpile.lower.resolve import values
from transpile.lower.resolve.locales import read_locale
from transpile.lower.resolve.scope import Properties, Scope
from transpile.spec import tree as s
from transpile.spec.build import as_expression


def read_page(
    properties: Properties, options: Mapping[str, object], scope: Scope, span: Span
) -> v.PageDef:
    """All but `plot_size`, which reads the tables."""
    item = properties.get("size")
    if item and "plot_size" in properties:
        raise error("conflict", "give `size` or `plot_size`, not both", item.span)
    automatic = item is not None and values.is_word(item.value, "auto")
    exprs: dict[int, s.Expr] = {}
    reader, size = scope, list(v.DEFAULT_SIZE)
    if item and not automatic:
        listed, reader = values.elements(item.value, "`size`", scope, 2)
        exprs = dict(enumerate(listed))
    for axis, name in enumerate(v.SIZE_OPTIONS):
        if name in options:
            exprs[axis] = as_expression(options[name], False, span)
    for axis, expr in exprs.items():
        size[axis] = round(values.number(expr, "`size`", reader))
        if not 1 <= size[axis] <= v.MAX_SIDE:
            message = f"a side is from 1 to the limit of {v.MAX_SIDE:,} pixels"
            raise error("limit", message, expr.span)
    fit = values.keyword(properties, "fit", ("content", "tight", "none"), scope)
    page = v.PageDef(
        size=(size[0], size[1]),
        sized=bool(exprs),
        auto_size=automatic and not exprs,
        fit=None if fit == "none" else fit,
        size_span=(item or properties.get("plot_size") or s.Node(span=span)).span,
    )
    if "background" in properties:
        color = values.color(properties["background"].value, "`background`", scope)
        page = page.replace(background=color)
    if "locale" in properties:
        page = page.replace(locale=read_locale(properties["locale"].value, scope))
    scope.context.background = page.background or lift("white")
    ramp = (
        _stop(color, properties["ramp"].span, scope)
        for color in _colors(properties, "ramp", 2, scope)
    )
    page = page.replace(fonts=read_fonts(properties, scope), ramp=tuple(ramp))
    page = page.replace(palette=_colors(properties, "palette", 1, scope))
    if "margin" in properties:
        page = page.replace(margins=_margins(properties["margin"].value, page.size, scope))
    return page


def _colors(properties: Properties, name: str, least: int, scope: Scope) -> tuple[Expr, ...]:
    if name not in properties or values.is_none(expr := properties[name].value, scope):
        return ()
    listed, scope = values.elements(expr, f"`{name}`", scope)
    if len(listed) < least:
        raise error("arguments", f"`{name}` needs more colours", expr.span)
    return tuple(values.color(color, f"`{name}`", scope) for color in listed)


def _stop(color: Expr, span: Span, scope: Scope) -> str:
    return colors.hex_form(text_of(values.fixed(color, "a colour ramp", span, scope)) or "")


def _margins(expr: s.Expr, size: tuple[float, float], scope: Scope) -> tuple[float | None, ...]:
    """As in CSS, one value is for all sides and two are vertical and horizontal."""
    expr, scope = values.follow(expr, scope, options=True)
    listed = list(expr.items) if isinstance(expr, s.ListOf) else [expr]
    if len(listed) not in (1, 2, 4):
        raise error("arguments", "`margin` is [top, right, bottom, left], or one number", expr.span)
    margins = tuple(
        None if values.is_word(part, "auto") else values.number(part, "`margin`", scope)
        for part in (listed * 4)[:4]
    )
    for sides, whole, word in zip((margins[1::2], margins[::2]), size, v.SIZE_OPTIONS, strict=True):
        if sum(side or 0 for side in sides) >= whole:
            message = f"these margins take the whole {word} of the picture"
            raise error("arguments", message, expr.span)
    return margins


def read_fonts(properties: Properties, scope: Scope) -> tuple[str, ...] | None:
    if "font" not in properties or values.is_none(expr := properties["font"].value, scope):
        return None
    listed, scope = values.list_or_one(expr, scope)
    families = (part for name in listed for part in values.text(name, "`font`", scope).split(","))
    names = [name for family in families if (name := family.strip(" '\""))]
    # Renderers paste a font's name into CSS and markup as it stands.
    if any(not name.isprintable() or set(name) & set("<>&\"'\\;{}") for name in names):
        message = '`font` takes the names of font families, such as "Georgia, serif"'
        raise error("font", message, expr.span)
    generic = names and names[-1] in ("serif", "sans-serif", "monospace")
    return tuple(dict.fromkeys(names if generic else (*names, *v.DEFAULT_FONTS)))
