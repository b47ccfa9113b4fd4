"""Axis nodes as Vega-Lite's own axes."""

import math

from transpile.ir.build import call, number_of
from transpile.ir.expr import ONE, TRUE, ZERO, Call, Column, Const, Expr, Rank
from transpile.ir.nodes import LABEL_PADDING, Axis, TextStyle
from transpile.targets.vegalite.expressions import UNARY, Code
from transpile.targets.vegalite.page import CHANNEL_OF_SIDE, NO_LABEL
from transpile.targets.vegalite.pipeline import Pipeline
from transpile.targets.vegalite.program import Program
from transpile.targets.vegalite.syntax import Json, plain

# So many letters of any width fit into Vega's own limit.
_SURELY_FITTING = 15
_LONGEST_NUMBER = 15


def axis_config(program: Program, axes: list[Axis], has_cells: bool) -> Json:
    """What makes Vega draw axes where the other targets do, and leave thinning to the IR."""
    labelled = (axis for axis in axes if axis.label != NO_LABEL)
    kinds = {(CHANNEL_OF_SIDE[a.side], program.scales.is_discrete(a.scale)) for a in labelled}
    wide = any(longest(a.label) * a.label_style.size > _SURELY_FITTING * 11 for a in axes)
    settings = {
        "translate": (0, True),
        "tickRound": (False, True),
        "labelPadding": (plain(LABEL_PADDING), True),
        "labelAngle": (0, ("x", True) in kinds),
        "labelFlush": (False, ("x", False) in kinds),
        "labelOverlap": (False, not all(discrete for _, discrete in kinds)),
        "labelLimit": (0, wide),
        "titleBaseline": ("alphabetic", any(axis.title for axis in axes)),
        "zindex": (0, has_cells),
    }
    return {name: value for name, (value, needed) in settings.items() if needed}


def longest(text: Expr) -> float:
    """The most characters that a label can have."""
    match text:
        case Const(value=str(words)):
            return len(words)
        case Call(function="if", args=(_, a, b)):
            return max(longest(a), longest(b))
        case Call(function="shorten", args=(_, room)):
            return number_of(room) or math.inf
        case Call(function="format_number"):
            return _LONGEST_NUMBER
    return math.inf


class Entry(Pipeline):
    """The datum of a tick."""

    def column(self, column: Column, exact: bool) -> Code:
        return (
            Code("+datum.value", UNARY) if column.type == "date" and exact else Code("datum.value")
        )

    def may_be_missing(self, expr: Expr) -> bool:
        return not isinstance(expr, Column) and super().may_be_missing(expr)


def text_style(program: Program, prefix: str, style: TextStyle) -> Json:
    """Vega's titles are bold and 11 pixels high, and its labels plain and 10."""
    spec: Json = {f"{prefix}Color": program.setting(style.fill)}
    if style.fonts:
        spec[f"{prefix}Font"] = ", ".join(style.fonts)
    if style.size != (11 if prefix == "title" else 10):
        spec[f"{prefix}FontSize"] = plain(style.size)
    if style.bold != (prefix == "title"):
        spec[f"{prefix}FontWeight"] = "bold" if style.bold else "normal"
    return spec


def axis_spec(program: Program, axis: Axis, beyond: Expr) -> Json:
    spec: Json = {"orient": axis.side} if axis.side in ("top", "right") else {}
    if beyond != ZERO and axis.grid:
        # An offset would leave the grid behind. This moves both ways, so the ticks move back.
        spec |= {"translate": program.setting(beyond), "tickOffset": program.setting(-beyond)}
    elif beyond != ZERO:
        spec["offset"] = program.setting(beyond)
    spec |= _title(program, axis)
    if axis.values is not None:
        spec["values"] = {"expr": program.constants.code(axis.values)}
    elif axis.count is not None:
        spec["tickCount"] = program.setting(axis.count)
    spec |= _labels(program, axis)
    if program.scales.is_discrete(axis.scale):
        spec.setdefault("tickOffset", 0)
    if axis.label != NO_LABEL:
        spec |= text_style(program, "label", axis.label_style)
    spec["grid"] = axis.grid is not None
    for part, pen in (("grid", axis.grid), ("domain", axis.line), ("tick", axis.tick)):
        if pen is not None:
            spec[f"{part}Color"] = program.setting(pen.color)
            spec |= {f"{part}Width": plain(pen.width)} if pen.width != 1 else {}
            spec |= {f"{part}Dash": list(map(plain, pen.dash))} if pen.dash else {}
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
    spec = {
        "title": program.setting(axis.title),
        offset: program.setting(outwards * axis.title_offset),
    }
    return spec | text_style(program, "title", axis.title_style)


def _labels(program: Program, axis: Axis) -> Json:
    entry, scale = Entry(program), program.scales.find(axis.scale)
    shown: Expr = TRUE
    if axis.every != ONE and scale.discrete and axis.values is None:
        rank = Rank(domain=scale.domain, value=Column(name="value", type="text"))
        shown = call("eq", call("rem", rank, axis.every), 0)
    labelled = call("and", axis.labelled, shown)
    label = call("if", labelled, axis.label, "")
    spec: Json = {}
    if axis.label == NO_LABEL:
        spec["labels"] = False
    elif label != Column(name="value", type="text"):
        spec["labelExpr"] = entry.code(label)
    if labelled != TRUE:
        spec["tickOpacity"] = program.setting(call("if", labelled, 1, 0), entry)
    if shown != TRUE and axis.grid:
        spec["gridOpacity"] = program.setting(call("if", shown, 1, 0), entry)
    return spec
