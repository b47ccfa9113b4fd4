"""Axis nodes as Vega-Lite's own axes."""

from transpile.ir.build import call, items
from transpile.ir.expr import ONE, TRUE, Column, Expr, Rank
from transpile.ir.nodes import LABEL_PADDING, Axis, TextStyle
from transpile.targets.vegalite.expressions import UNARY, Code
from transpile.targets.vegalite.pipeline import Pipeline
from transpile.targets.vegalite.program import Program
from transpile.targets.vegalite.syntax import Json, plain

# What makes Vega draw axes where the other targets do, and leave thinning to the IR.
CONFIG = {
    "translate": 0,
    "tickRound": False,
    "labelPadding": plain(LABEL_PADDING),
    "labelAngle": 0,
    "labelFlush": False,
    "labelOverlap": False,
    "labelLimit": 0,
    "titleBaseline": "alphabetic",
    "zindex": 0,
}


class Entry(Pipeline):
    """The datum of a tick or of a legend entry."""

    def column(self, column: Column, exact: bool) -> Code:
        return (
            Code("+datum.value", UNARY) if column.type == "date" and exact else Code("datum.value")
        )

    def may_be_missing(self, expr: Expr) -> bool:
        return not isinstance(expr, Column) and super().may_be_missing(expr)


def text_style(prefix: str, style: TextStyle) -> Json:
    """Vega's titles are bold and 11 pixels high, and its labels plain and 10."""
    spec: Json = {f"{prefix}Color": style.fill}
    if style.size != (11 if prefix == "title" else 10):
        spec[f"{prefix}FontSize"] = plain(style.size)
    if style.bold != (prefix == "title"):
        spec[f"{prefix}FontWeight"] = "bold" if style.bold else "normal"
    return spec


def axis_spec(program: Program, axis: Axis) -> Json:
    spec: Json = {"orient": axis.side} if axis.side in ("top", "right") else {}
    spec |= _title(program, axis)
    if axis.values is not None:
        spec["values"] = {"expr": program.constants.code(items(axis.values))}
    elif axis.count is not None:
        spec["tickCount"] = program.setting(axis.count)
    spec |= _labels(program, axis)
    if program.scales.is_discrete(axis.scale):
        spec["tickOffset"] = 0
    spec |= text_style("label", axis.label_style)
    spec["grid"] = axis.grid is not None
    for part, colour in (("grid", axis.grid), ("domain", axis.line), ("tick", axis.tick)):
        if colour is not None:
            spec[f"{part}Color"] = colour
        elif part == "tick":  # Without ticks, Vega would draw the labels closer.
            spec["tickOpacity"] = 0
        else:
            spec[part] = False
    return spec


def _title(program: Program, axis: Axis) -> Json:
    if axis.title is None:
        return {"title": None}
    outwards = -1 if axis.side in ("top", "left") else 1
    offset = "titleY" if axis.side in ("top", "bottom") else "titleX"
    spec = {"title": program.setting(axis.title), offset: plain(outwards * axis.title_offset)}
    return spec | text_style("title", axis.title_style)


def _labels(program: Program, axis: Axis) -> Json:
    entry, scale = Entry(program), program.scales.find(axis.scale)
    shown: Expr = TRUE
    if axis.every != ONE and scale.discrete and axis.values is None:
        rank = Rank(domain=scale.domain, value=Column(name="value", type="text"))
        shown = call("eq", call("rem", rank, axis.every), 0)
    labelled = call("and", axis.labelled, shown)
    spec: Json = {"labelExpr": entry.code(call("if", labelled, axis.label, ""))}
    if labelled != TRUE:
        spec["tickOpacity"] = program.setting(call("if", labelled, 1, 0), entry)
    if shown != TRUE and axis.grid:
        spec["gridOpacity"] = program.setting(call("if", shown, 1, 0), entry)
    return spec
