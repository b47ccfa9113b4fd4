"""Marks and links as layers."""

from collections.abc import Mapping
from typing import Any

from transpile.core.diagnostics import error, suggest
from transpile.ir import view as v
from transpile.ir.expr import Items
from transpile.lower.resolve import values
from transpile.lower.resolve.channels import Channel, read_channels
from transpile.lower.resolve.expressions import translate
from transpile.lower.resolve.orientation import value_axis
from transpile.lower.resolve.page import read_fonts
from transpile.lower.resolve.scales import ScaleDrafts
from transpile.lower.resolve.scope import Properties, Scope, overlaid, properties_of
from transpile.lower.resolve.selections import LayerSelections
from transpile.lower.resolve.tables import chosen_rows, with_table
from transpile.lower.resolve.titles import title_of
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import nested_items

_KEYWORDS = ("anchor", "stack", "curve", "cap", "blend", "align", "baseline")
_OF_PICTURES = ("src", "tint", "stretch")
_NOT_OF_PICTURES = tuple(info.name for info in catalog.PAINT if info is not catalog.BLEND)
_NEEDED = {
    "text": ("text", "a `text` mark needs `text:`, what to write"),
    "note": ("text", 'a `note` needs its text, as in `note "Peak" { … }`'),
    "path": ("d", "a `path` needs `d:`, its outline"),
    "image": ("src", "an `image` needs `src:`, its file"),
}


def read_layer(block: s.Block, scope: Scope, scales: ScaleDrafts) -> v.Layer:
    """Its orientation is provisional until the types of the scales are known."""
    scope, own = scope.with_settings(block.items), _own_properties(block)
    properties = overlaid(scope.setting("style", block.kind).properties, own)
    scope = with_table(properties, scope)
    fields = chosen_rows(properties, scope)
    channels = read_channels(properties, block.kind, scope, own)
    if block.kind in _NEEDED and _NEEDED[block.kind][0] not in channels:
        raise error("arguments", _NEEDED[block.kind][1], block.span)
    if scope.context.selects:
        selections = LayerSelections(channels, scope)
        channels, fields["picks"] = selections.tested(), selections.picks()
    mark, tooltip = _mark(block.kind, properties, scope), channels.pop("tooltip", None)
    if block.kind == "link":
        fields |= _link(block, properties, scope, channels)
    rises, defaults = value_axis(mark, channels)
    return (v.Link if block.kind == "link" else v.Layer)(
        **fields,
        name=block.name,
        span=block.span,
        mark=mark,
        rises=rises,
        encodings=scales.encodings(block.kind, channels, defaults),
        tooltip=_tooltip(tooltip) if tooltip else (),
        scale_stroke=values.flag(properties, "scale_stroke", False, scope),
    )


def _own_properties(block: s.Block) -> Properties:
    """What stands before a note's braces is its `text`."""
    own = properties_of(block.items)
    if block.kind != "note" or block.subject is None:
        return own
    if "text" in own:
        raise error("duplicate", "this note's text is given twice", own["text"].span)
    return {**own, "text": s.Property("text", block.subject, span=block.subject.span)}


def _avoid(properties: Properties, scope: Scope) -> str | None:
    if "avoid" in properties:
        given = values.follow(properties["avoid"].value, scope)[0]
        if isinstance(given, s.Boolean):
            return "true" if values.flag(properties, "avoid", False, scope) else None
    word = values.keyword(properties, "avoid", catalog.AVOIDS, scope)
    return None if word == "none" else word


def _keyword(kind: str, name: str, properties: Properties, scope: Scope) -> str | None:
    info = catalog.MARKS[kind].properties.get(name)
    return values.keyword(properties, name, info.keywords, scope) if info else None


def _mark(kind: str, properties: Properties, scope: Scope) -> v.MarkDef:
    padding = values.given_number(properties, "dodge_padding", scope) or 0
    if not 0 <= padding <= 1:
        span = properties["dodge_padding"].value.span
        raise error("arguments", "`dodge_padding` is a share from 0 to 1", span)
    return v.MarkDef(
        kind=kind,
        **{name: _keyword(kind, name, properties, scope) for name in _KEYWORDS},
        avoid=_avoid(properties, scope),
        closed=values.given_flag(properties, "closed", scope),
        behind=values.flag(properties, "behind", False, scope),
        bold=bool(values.is_bold(properties, scope)),
        italic=_keyword(kind, "font_style", properties, scope) == "italic",
        fonts=read_fonts(properties, scope),
        stretch=_stretch(properties["stretch"].value, scope) if "stretch" in properties else None,
        dodge_padding=padding,
    )


def _stretch(expr: s.Expr, scope: Scope) -> tuple[float, float] | None:
    if values.is_none(expr, scope):
        return None
    listed, scope = values.elements(expr, "`stretch`", scope, 2)
    start, end = (values.number(share, "`stretch`", scope) for share in listed)
    if not 0 <= start < end <= 1:
        raise error("arguments", "`stretch` is two rising shares, as in [20%, 80%]", expr.span)
    return start, end


def _tooltip(channel: Channel) -> tuple[v.Encoding, ...]:
    assert isinstance(channel.field, Items)
    exprs = values.list_or_one(channel.item.value, channel.scope)[0]
    return tuple(
        channel.encoding().replace(field=field, title=title_of(expr) or "value")
        for expr, field in zip(exprs, channel.field.items, strict=True)
        if field.type != "list"
    )


def _link_shape(block: s.Block, properties: Properties, scope: Scope) -> str:
    pictured = "src" in properties
    shape = _keyword("link", "shape", properties, scope) or ("picture" if pictured else "line")
    if shape == "picture" and not pictured:
        raise error("arguments", "a link that is a picture needs `src:`, its file", block.span)
    own = properties_of(block.items)
    unfit = (*_NOT_OF_PICTURES, "curve", "weight") if shape == "picture" else _OF_PICTURES
    for name in filter(own.__contains__, unfit):
        hint = "; recolour it with `tint`" if name in ("fill", "stroke") else ""
        message = f"a link that is a {shape} has no `{name}`{hint}"
        raise error("misplaced", message, own[name].span)
    return shape


def _link(
    block: s.Block, properties: Properties, scope: Scope, channels: dict[str, Channel]
) -> Mapping[str, Any]:
    """Also adds the keys to the channels."""
    shape = _link_shape(block, properties, scope)
    fields: dict[str, Any] = {"shape": shape}
    for name, of_band in (("source", "right"), ("target", "left")):
        expr = properties[name].value if name in properties else None
        if not (isinstance(expr, s.Index) and isinstance(expr.target, s.Name)):
            message = f"a link needs `{name}: NAME[key]`, where NAME is given with `as`"
            raise error("arguments", message, (expr or block).span)
        items = nested_items(scope.context.spec.items)
        names = [item.name for item in items if isinstance(item, s.Block | s.Use) and item.name]
        if (wanted := expr.target.name) not in names:
            message = f"nothing is named `{wanted}`{suggest(wanted, names)}"
            raise error("unknown-name", message, expr.target.span)
        if (key := translate(expr.index, scope)).type == "list":
            raise error("type", "a key is one value, not a list", expr.index.span)
        channels[name] = Channel(properties[name], scope, key, False, False)
        side = _keyword("link", f"{name}_side", properties, scope) or "center"
        side = of_band if (shape, side) == ("band", "center") else side
        if (shape, side) == ("band", "origin") and "width" not in channels:
            message = "an origin is a point, so a band that meets one needs a `width`"
            raise error("arguments", message, properties[f"{name}_side"].span)
        fields[name] = v.LinkEnd(block=wanted, side=side, span=expr.target.span)
    return fields
