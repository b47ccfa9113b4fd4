"""How close the ticks of a scale may lie: no closer than their labels or the data can tell."""

import re

from transpile.ir import tables as t
from transpile.ir.build import call, lift, text_of
from transpile.ir.expr import ONE, ZERO, Call, Column, Expr
from transpile.ir.routines import run
from transpile.ir.routines.ticks import DAY, HOUR, MINUTE, MONTH, YEAR
from transpile.ir.view import Reduce
from transpile.ir.walk import descendants
from transpile.lower.layout.scope import ScaleGroup

_PRECISION = re.compile(r"(?:\.(\d+))?~?([a-z%]?)$")
_DIRECTIVES = (
    ("LfQ", 0),
    ("SsXc", 1),
    ("M", MINUTE),
    ("HI", HOUR),
    ("aAdejuwx", DAY),
    ("UVW", 7 * DAY),
    ("bBm", MONTH),
    ("q", 3 * MONTH),
    ("yYgG", YEAR),
)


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
    return lift(next((step for letters, step in _DIRECTIVES if used & set(letters)), 0))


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
    steps: dict[str, list[Expr]] = {}
    for part in dict.fromkeys(group.domain.parts):
        step = run("date_step" if group.value_type == "date" else "whole_step", part.value)
        steps.setdefault(part.table, []).append(step)
    name = f"{group.channel}_step"
    measures = {
        table: t.Measure(name=name, reducer="min", value=call("min", *values))
        for table, values in steps.items()
    }
    found = [program.summary(program.tables[table], m) for table, m in measures.items()]
    return call("coalesce", call("min", *found), 0) if found else ZERO
