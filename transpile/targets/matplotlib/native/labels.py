"""What axes and legends call their scales and their values."""

from typing import Any

from transpile.core.dates import names_a_year
from transpile.core.patterns import regex
from transpile.ir import view as v
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, lift, text_of, when
from transpile.ir.expr import Call, Column, Expr
from transpile.ir.walk import found, swap
from transpile.targets.matplotlib.native.program import Program
from transpile.targets.python import quote
from transpile.targets.python.code import Code

_DATE_LABELS = {"year": "%Y", "quarter": "Q%q %Y", "month": "%b %Y"}
_UNTRIMMED = regex(r"([^.~]*)([efgrs%p])")


def guide_of(scale: v.ScaleDef) -> v.Guide:
    return scale.axis or scale.legend or v.Guide()


def title_of(program: Program, scale: v.ScaleDef) -> Expr | None:
    title = guide_of(scale).title or lift(scale.title)
    return None if text_of(title) == "" else title


def is_year(field: Expr) -> bool:
    if isinstance(field, v.Reduce) and field.reducer in ("min", "max", "first", "last"):
        return field.value is not None and is_year(field.value)
    if isinstance(field, Column | v.GroupKey):
        return names_a_year(field.name)
    return isinstance(field, Call) and field.function == "year"


def value_of(scale: v.ScaleDef) -> Column:
    """Stands for the value in a label."""
    return Column(name="value", type=scale.field.type)


def own_label(scale: v.ScaleDef) -> Expr | None:
    """By the guide's `label` or `format`, or as a duration."""
    guide, value = guide_of(scale), value_of(scale)
    if guide.label:
        return _opened(guide.label)
    if guide.format is None or value.type not in ("number", "date"):
        return call("format_duration", value) if scale.durations else None
    loose = value.type == "number" and _UNTRIMMED.fullmatch(guide.format)
    return call(f"format_{value.type}", value, f"{loose[1]}~{loose[2]}" if loose else guide.format)


def label_of(scale: v.ScaleDef) -> Expr:
    return own_label(scale) or as_text(value_of(scale), scale.field)


def as_text(value: Expr, field: Expr) -> Expr:
    if value.type == "date":
        unit = text_of(field.step) if isinstance(field, v.Bin) and field.step else None
        midnight = call("eq", call("floor_date", value, "day"), value)
        pattern = _DATE_LABELS.get(unit or "") or when(midnight, "%Y-%m-%d", "%Y-%m-%d %H:%M")
        return call("format_date", value, pattern)
    if value.type == "number":
        return call("format_number", value, "" if is_year(field) else ",")
    return when(value, "true", "false") if value.type == "bool" else value


def words(program: Program, scale: v.ScaleDef, value: Code) -> str:
    """The label of one value."""
    label = label_of(scale)
    code = program.frames.single(label, "", {value_of(scale): value})
    fields = [encoding.field for _, encoding in program.plan.uses(scale)]
    risky = (swap(label, lambda part, f=f: f if part == value_of(scale) else None) for f in fields)  # type: ignore[misc]
    text = program.escaped(code) if any(map(program.has_dollars, risky)) else code.text
    if scale.discrete and scale.field.type == "number" and None in program.plan.seen(scale):
        text = f"{quote(MISSING_TEXT)} if pd.isna({value}) else {text}"
    letters = program.wrapped.get(scale.name)
    return f"textwrap.fill({text}, {letters})" if letters else text


def patterns(label: Expr | None) -> list[str]:
    """The date formats in a label."""
    calls = (part for part in found(Call, label) if part.function == "format_date")
    return [text_of(part.args[1]) or "%c" for part in calls]


def written(
    program: Program, scale: v.ScaleDef, values: list[Any], label: Expr | None = None
) -> list[str]:
    """The labels of values at hand."""
    label = label or label_of(scale)
    if any(encoding.field.type != scale.field.type for _, encoding in program.plan.uses(scale)):
        return list(map(str, values))
    if found(v.Reduce, label) or any(column.name != "value" for column in found(Column, label)):
        return list(map(str, values))
    return [str(program.plan.evaluator.value(label, {"value": value})) for value in values]


def _opened(label: Expr) -> Expr:
    return swap(label, lambda part: _opened(part.value) if isinstance(part, v.DatePart) else None)
