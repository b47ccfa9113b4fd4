"""Marks on categories both ways: text that was meant as an amount, and rows in one cell."""

from collections.abc import Sequence

from transpile.core.patterns import regex
from transpile.ir import marks as m
from transpile.ir import view as v
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import number_of
from transpile.ir.expr import Column, Expr, Scaled
from transpile.ir.walk import found, mentions, outermost
from transpile.lower.layout.audit.context import Audit
from transpile.lower.layout.audit.marks import Placed
from transpile.lower.layout.audit.origins import counted, listed

_AMOUNT = regex(r"[^\w]{0,3}\d[\d.,' ]*\D{0,8}")
_SHOWN = (*v.COLORS, "opacity", "fill_opacity")


def warn_of_cells(audit: Audit) -> None:
    for placed in audit.placed:
        node, layers = placed.node, audit.layers.get(placed.node.span, [])
        kind = "rect" if isinstance(node, m.Rect) else "text" if isinstance(node, m.Text) else ""
        layers = [layer for layer in layers if layer.mark.kind == kind]
        if not (isinstance(node, m.Mark) and placed.table and layers):
            continue
        in_cells = all(_is_cell(layer, audit.view) for layer in layers)
        if in_cells and not (kind == "rect" and _warn_of_text_bars(audit, placed, node, layers[0])):
            _warn_of_hidden_rows(audit, placed, node)


def warn_of_text_sizes(audit: Audit) -> None:
    rects = (one for layers in audit.layers.values() for one in layers if one.mark.kind == "rect")
    for size in (rect.encoding(name) for rect in rects for name in ("width", "height")):
        scale = audit.view.scale(size.scale) if size and size.scale else None
        if size and scale and size.field.type == "text" and scale.range is None:
            _say_text(audit, size, f"a bar's {size.channel}", "give the scale a `range`")


def _is_cell(layer: v.Layer, view: v.View) -> bool:
    places = [encoding for name in "xy" if (encoding := layer.encoding(name))]
    banded = all(
        place.scale and (view.scale(place.scale).discrete or isinstance(place.field, v.Bin))
        for place in places
    )
    free = "x2" in layer or "y2" in layer or layer.polar or layer.mark.avoid is not None
    return bool(places) and banded and not free


def _warn_of_text_bars(audit: Audit, placed: Placed, mark: m.Mark, layer: v.Layer) -> bool:
    """Cells that show nothing but their place are bars gone wrong, if each category has one."""
    places = {name: (layer.encoding(name), mark.position(name)) for name in "yx"}
    fields = {encoding.field for encoding, _ in places.values() if encoding}
    shown = [e.field for e in layer.encodings if e.channel in _SHOWN and e.field not in fields]
    if any(field.type == "number" and mentions(field, Column, v.Reduce) for field in shown):
        return False
    assert placed.table
    rows, texts = audit.evaluator.table(placed.table), {}
    for encoding, position in places.values():
        if not (encoding and position) or "width" in layer or "height" in layer:
            return False
        texts[encoding] = audit.evaluator.cells(position.start.value, rows)
    alone = len(audit.layers) == 1 and not found(Column, tuple(shown))
    for encoding, cells in texts.items():
        scale = audit.view.scale(encoding.scale or "")
        if encoding.field.type != "text" or scale.domain or scale.sort or scale.padding:
            continue
        others = next((other for other in texts.values() if other is not cells), cells)
        distinct = set(cells) - {MISSING_TEXT}
        amounts = sum(bool(_AMOUNT.fullmatch(text)) for text in distinct) * 2 > len(distinct)
        one_each = len(set(others)) == len(others) > 1
        # In a grid of categories, each comes again and again.
        if (amounts and (one_each or len(distinct) * 2 > len(cells))) or (
            alone and one_each and encoding.channel == "y" and len(set(cells)) < len(cells)
        ):
            _say_text(audit, encoding, "a bar's length", "colour the cells with `fill ~ count()`")
            return True
    return False


def _say_text(audit: Audit, encoding: v.Encoding, use: str, remedy: str) -> None:
    message = (
        f"`{encoding.title}` is text, so it makes categories and not {use}; read it as a number "
        f"(`vizc data` shows why it is not one), or {remedy}"
    )
    audit.warn("text-as-length", message, encoding.span)


def _warn_of_hidden_rows(audit: Audit, placed: Placed, mark: m.Mark) -> None:
    """Rows that look alike hide nothing, and translucent ones are meant to add up."""
    looks: Sequence[Expr] = [mark.text] if isinstance(mark, m.Text) else [mark.paint.fill]
    solid = number_of(mark.paint.fill_opacity) == 1 and mark.paint.blend == "normal"
    if not (solid and found(Column, tuple(looks))):
        return
    assert placed.table
    history = audit.origins.history(placed.table)
    rows, cells = history[-1].rows, audit.evaluator.cells

    def read(exprs: Sequence[Expr]) -> list[tuple[object, ...]]:
        parts = (p.value if isinstance(p, Scaled) else p for p in outermost(exprs, Scaled, Column))
        return list(zip(*(cells(part, rows) for part in dict.fromkeys(parts)), strict=True))

    places = read([*placed.keys, *placed.numbers])
    if len(set(places)) == len(places):
        return
    shown = cells(mark.text, rows) if isinstance(mark, m.Text) else read(looks)
    pairs = list(zip(places, shown, strict=True))
    on_top = dict(pairs)
    hidden = [i for i, (at, look) in enumerate(pairs) if on_top[at] != look and None not in at]
    if hidden:
        headers = audit.origins.headers(looks[0], history)
        example = f", as in `mean({headers[0]})`" if headers else ""
        is_number = all(part.type == "number" for part in found(Column, tuple(looks)))
        message = (
            f"{counted(hidden, history)} hidden under another in the same cell, with a different "
            f"{listed(headers) or 'look'}; aggregate them{example if is_number else ''}, or part "
            "them with `dodge` or `each`"
        )
        audit.warn("hidden-rows", message, mark.span)
