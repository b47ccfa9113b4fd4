"""Reads `select` blocks, before any table: a step may test a selection."""

from collections.abc import Iterator, Sequence
from typing import cast

from transpile.core.diagnostics import error
from transpile.ir.expr import Var
from transpile.ir.selections import Gesture, Selection
from transpile.ir.view import COLORS, SIZE_OPTIONS
from transpile.lower.resolve import values
from transpile.lower.resolve.scope import Properties, Scope, Select, properties_of
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, is_select, nested_items, subject_word
from transpile.spec.functions import AGGREGATES
from transpile.spec.walk import walk

_POSITIONS = ("x", "y", "x2", "y2", "angle", "radius", "angle2", "radius2")


def declare_selects(chart: s.Block, scope: Scope) -> None:
    for holder in nested_items([chart]):
        if not isinstance(holder, s.Block | s.Use):
            continue
        for block in filter(is_select, holder.items):
            with scope.context.report.recover():
                _declare(cast(s.Block, block), holder, scope)


def new_selection(option: str, on: Gesture, block: s.Node, scope: Scope) -> Var:
    name = scope.program.reserve(option, f"{option}_selection")
    scope.program.define(Selection(name=name, option=option, on=on, span=block.span))
    return Var(name=name, type="record")


def _declare(block: s.Block, holder: s.Block | s.Use, scope: Scope) -> None:
    context, name, given = scope.context, subject_word(block), properties_of(block.items)
    if name in (*context.selects, *context.chart_params, *SIZE_OPTIONS):
        raise error("duplicate", f"there is already a selection or an option `{name}`", block.span)
    context.selects[name] = None
    on = cast(Gesture, values.keyword(given, "on", catalog.GESTURES, scope) or "click")
    along = values.keyword(given, "along", catalog.DIRECTIONS, scope)
    if along and on != "brush":
        raise error("misplaced", "`along` needs `on: brush`", given["along"].span)
    by = values.list_or_one(given["by"].value, scope)[0] if "by" in given else []
    if by and not all(map(_is_of_a_row, by)):
        raise error("arguments", "`by` takes values that each row has", given["by"].value.span)
    channels = {"x": ("x",), "y": ("y",), "both": ("x", "y")}.get(along or "", ())
    table = given.get("from")
    for kind, properties, source in _drawings(holder.items, None):
        if on == "brush":
            axes = channels or tuple(axis for axis in "xy" if _encodes(properties, axis))
            if axes and all(_encodes(properties, axis) for axis in axes):
                by, channels = by or [_unbinned(properties[axis].value) for axis in axes], axes
                table = table or source
                break
        elif by := by or _telling_apart(kind, properties, on):
            table = table or source
            break
    if not by or (on == "brush" and len(by) != len(channels)):
        raise error("arguments", _lack(on, channels, bool(by)), block.span)
    if on == "legend" and len(by) > 1:
        raise error("arguments", "a legend chooses `by` one value", given["by"].value.span)
    selection = new_selection(name, on, block, scope)
    context.selects[name] = Select(name, selection, on, tuple(by), channels, table, block.span)


def _lack(on: Gesture, channels: tuple[str, ...], has_fields: bool) -> str:
    if on != "brush":
        return "no mark here encodes a column to choose by; give `by:`"
    if has_fields and channels:
        return "a brush takes one `by` for each way that it runs"
    wanted = " and ".join(f"`{axis} ~`" for axis in channels) or "`x ~` or `y ~`"
    return f"this brush needs a mark with {wanted} of a column, and not of an aggregate"


def _drawings(
    items: Sequence[s.Item], table: s.Property | None
) -> Iterator[tuple[str, Properties, s.Property | None]]:
    """Their kinds and properties, and the `from` that holds for each."""
    for item in items:
        if isinstance(item, s.Block | s.Use) and is_drawing(item):
            properties = properties_of(item.items)
            source = properties.get("from", table)
            yield getattr(item, "kind", "group"), properties, source
            yield from _drawings(item.items, source)


def _telling_apart(kind: str, properties: Properties, on: Gesture) -> list[s.Expr]:
    """What tells a mark's shapes apart, or its legend's entries."""
    encoded = [name for name in properties if _encodes(properties, name)]
    if on == "legend":
        return [properties[name].value for name in encoded if name in (*COLORS, "shape")][:1]
    if kind in ("line", "area"):
        if series := properties.get("series"):
            return list(getattr(series.value, "items", [series.value]))
        encoded = [name for name in encoded if name not in _POSITIONS] or encoded
    return list(dict.fromkeys(properties[name].value for name in encoded))


def _encodes(properties: Properties, name: str) -> bool:
    item = properties.get(name)
    if item is None or not item.encoded or not _is_of_a_row(item.value):
        return False
    return any(isinstance(part, s.Name) for part in walk([item.value]))


def _is_of_a_row(expr: s.Expr) -> bool:
    calls = (part for part in walk([expr]) if isinstance(part, s.Call))
    return not any(
        call.function in (*AGGREGATES, "selected", "index", "copies", "random")
        or (call.function in ("min", "max") and len(call.arguments) == 1)
        for call in calls
    )


def _unbinned(expr: s.Expr) -> s.Expr:
    """A brush over a histogram runs along the values themselves."""
    binned = isinstance(expr, s.Call) and expr.function == "bin" and expr.arguments
    return expr.arguments[0].value if isinstance(expr, s.Call) and binned else expr
