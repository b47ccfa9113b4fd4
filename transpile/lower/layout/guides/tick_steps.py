"""How close the ticks of a scale may lie: no closer than their labels or the data can tell."""

import re

from transpile.core.patterns import regex
from transpile.ir import tables as t
from transpile.ir.build import call, lift, text_of
from transpile.ir.expr import ONE, ZERO, Call, Column, Expr
from transpile.ir.routines import run
from transpile.ir.view import Reduce
from transpile.ir.walk import descendants
from transpile.lower.layout.scope import ScaleGroup

_PRECISION = regex(r"(?:\.(\d+))?~?([a-z%]?)$")
_DIRECTIVES = {"second": "SsXc", "minute": "M", "hour": "HI", "day": "aAdejuwx", "week": "UVW"}
_DIRECTIVES |= {"month": "bBm", "quarter": "q", "year": "yYgG"}


def label_step(group: ScaleGroup, label: Expr, ends: Expr) -> Expr:
    """The finest that the formats in a label show. It reads the column `value`."""
    value = Column(name="value", type=group.value_type)
    formats = [
        (part.function, pattern)
        for part in descendants(label)
        if isinstance(part, Call) and part.function in ("format_number", "format_date")
        if part.args[0] == value and (pattern := text_of(part.args[1])) is not None
    ]
    steps = [
        _date_step(pattern) if function == "format_date" else _number_step(pattern, ends)
        for function, pattern in formats
    ]
    return call("min", *steps) if steps else ZERO


def least_step(group: ScaleGroup, label: Expr, ends: Expr) -> Expr:
    """In the scale's units, or in seconds."""
    least = label_step(group, label, ends)
    asked = group.axis.tick_count or group.legend.tick_count
    if asked or least == ONE or group.definition.stack == "normalize":
        return least
    own = _data_step(group)
    return own if least == ZERO else call("max", least, own)


def _date_step(pattern: str) -> Expr:
    used = set(re.findall(r"%[-_0]?(.)", pattern))
    unit = next((unit for unit, letters in _DIRECTIVES.items() if used & set(letters)), None)
    return ZERO if unit is None or used & set("LfQ") else run("seconds_in", unit)


def _number_step(pattern: str, ends: Expr) -> Expr:
    parts = _PRECISION.search(pattern)
    digits, kind = parts.groups() if parts else (None, "")
    if kind and kind in "dbox":
        return ONE
    if digits is None or int(digits) > 9:
        return ZERO
    if kind in ("f", "%"):
        return lift(10.0 ** -(int(digits) + 2 * (kind == "%")))
    return run("last_digit", ends, int(digits) + (kind == "e"))


def _data_step(group: ScaleGroup) -> Expr:
    field, program = group.first.field, group.holder.program
    if isinstance(field, Reduce) and field.reducer in ("count", "distinct"):
        return ONE
    if not (parts := list(dict.fromkeys(group.domain.parts))):
        return ZERO
    # The first layer sets the step; later ones tend to be labels, rules and fitted lines.
    routine, table = "date_step" if group.value_type == "date" else "whole_step", parts[0].table
    steps = (run(routine, part.value) for part in parts if part.table == table)
    measure = t.Measure(name=f"{group.channel}_step", reducer="min", value=call("min", *steps))
    return call("coalesce", program.summary(program.tables[table], measure), 0)
