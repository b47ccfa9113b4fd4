"""Aggregates: by Plot's group and bin transforms where they can, or else beforehand."""

from collections.abc import Callable

from transpile.core import colors
from transpile.ir import view as v
from transpile.ir.expr import Call, Const, Expr
from transpile.ir.walk import mentions
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import Js
from transpile.targets.plot.native.code import GROUP, Code
from transpile.targets.plot.native.rows import (
    Summary,
    keys_of,
    own_bins,
    summarized,
    unbinned,
    with_zeros,
)
from transpile.targets.plot.native.shapes import Shape, bin_end, bin_middle

_REDUCERS = {name: name for name in ("sum", "mean", "median", "min", "max")}
_REDUCERS |= {"stdev": "deviation"}
_OF_TEXT = ("distinct", "first", "last")
_SUBGROUPS = ("z", "fill", "stroke")
_BEFORE_GROUPING = ("fx", "fy", "sort", "order")


def settle_rows(
    code: Code, shape: Shape, cells: list[Expr], beforehand: bool
) -> Callable[[Expr], Expr]:
    """Gives what the layer's expressions are in the shape's rows. `cells` are facets' keys."""
    fields, source = [*shape.marks.fields, *cells], shape.rows
    fills = shape.kind == "area" and shape.stacks and bool(keys_of(shape.layer.series))
    aggregated = bool(shape.marks.aggregates)
    if aggregated and not (beforehand or fills) and _transform(code, shape, cells):
        return lambda expr: unbinned(code, expr, source)
    summary = Summary(source, {})
    if aggregated:
        summary = summarized(code, source, [unbinned(code, field, source) for field in fields])
    if fills and shape.rises:
        along, value = (shape.channels[axis] for axis in (v.OTHER_AXIS[shape.rises], shape.rises))
        series = [unbinned(code, part, source) for part in shape.layer.series]
        ends = (unbinned(code, part, source) for part in (along, value))
        summary = with_zeros(code, summary, cells, series, *ends)
    shape.rows = summary.rows
    return lambda expr: summary(unbinned(code, expr, source))


def _transform(code: Code, shape: Shape, cells: list[Expr]) -> bool:
    """Whether Plot can group the rows; if so, the shape's channels become inputs and reducers."""
    channels = dict(shape.channels)
    left = [key for key in shape.marks.keys if key not in cells]
    left = [k for k in left if k not in (channels.get("fx"), channels.get("fy"))]
    inputs: dict[str, Js] = {}
    grouped, binned = "", ""
    for axis in "xy":
        value = channels.get(axis)
        if bin := next((key for key in left if _shows_bin(channels, axis, key)), None):
            assert isinstance(bin, v.Bin)
            inputs[axis], binned = _bin_input(code, bin, shape.rows), binned + axis
            channels = {k: e for k, e in channels.items() if k.rstrip("12") != axis}
            left = [key for key in left if key not in (bin, bin_end(bin))]
        elif value is not None and (parts := _told_apart(value)) and set(parts) <= set(left):
            grouped += axis
            inputs[axis] = code.channel(unbinned(code, channels.pop(axis), shape.rows))
            left = [key for key in left if key not in parts]
    passed = {name: channels[name] for name in _BEFORE_GROUPING if name in channels}
    if len(left) > 1 or any(mentions(value, v.Reduce) for value in passed.values()):
        return False
    reducers: dict[str, Js] = {}
    for name, value in channels.items():
        if name in passed:
            continue
        if name in _SUBGROUPS and not mentions(value, v.Reduce):
            continue
        reducers[name], taken = _reducer(code, unbinned(code, value, shape.rows))
        inputs |= {} if taken is None else {name: taken}
    subgroup = next((channels[k] for k in _SUBGROUPS if k in channels and k not in reducers), None)
    if left and subgroup != left[0]:
        if "z" in channels or shape.kind in ("line", "area") or shape.stacks:
            return False
        inputs["z"] = code.channel(unbinned(code, left[0], shape.rows))
    # Of an end that has no input of its own, Plot would reduce the position's.
    if any(name in ("x1", "x2", "y1", "y2") and name[0] in inputs for name in reducers):
        return False
    axes = binned or grouped
    shape.grouping = "bin" if binned else "group", "" if axes == "xy" else axes.upper() or "Z"
    shape.reducers, shape.inputs = reducers, inputs
    shape.channels = {k: e for k, e in channels.items() if k not in reducers}
    return True


def _told_apart(value: Expr) -> list[Expr]:
    """The keys of which each combination gives another value."""
    if isinstance(value, Call) and value.function == "make_date":
        parts = [part for part in value.args if not isinstance(part, Const)]
        if all(isinstance(part, v.DatePart) for part in parts):
            return parts
    return [value]


def _shows_bin(channels: dict[str, Expr], axis: str, key: Expr) -> bool:
    if not isinstance(key, v.Bin):
        return False
    ends = channels.get(f"{axis}1"), channels.get(f"{axis}2")
    return ends == (key, bin_end(key)) or channels.get(axis) == bin_middle(key)


def _bin_input(code: Code, bin: v.Bin, rows: Js) -> Js:
    if bins := own_bins(code, bin, rows):
        return code.read(bins)
    assert bin.step
    return js.record({"value": code.channel(bin.value), "interval": code.read(bin.step)})


def _reducer(code: Code, value: Expr) -> tuple[Js, Js | None]:
    """With its input; one that has none is given the group's rows."""
    if not mentions(value, v.Reduce):
        return js.lift("first"), code.channel(value)
    if isinstance(value, v.Reduce):
        if value.value is None:
            return js.lift("count"), None
        name = _REDUCERS.get(value.reducer)
        if value.reducer in _OF_TEXT and value.value.type == "text":
            name = value.reducer
        if value.p is not None and 0 < value.p < 1 and round(value.p, 2) == value.p:
            name = f"p{round(value.p * 100):02}"
        if name:
            return js.lift(name), code.channel(value.value)
    return js.Arrow("rows", code.read(value, GROUP)), None


def passes_for_color(value: object) -> bool:
    """Plot takes such a text for a colour, where a column's name or a category was meant."""
    return isinstance(value, str) and (
        colors.normal_form(value.strip()) is not None or value.lower().startswith(("url(", "var("))
    )
