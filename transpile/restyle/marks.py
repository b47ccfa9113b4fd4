"""Puts the new fields into a template's tables and marks, and takes out what was about its own."""

import math
import re
from dataclasses import replace
from statistics import fmean

from transpile.core.diagnostics import error
from transpile.ir.view import POSITIONS
from transpile.restyle.design import WORDS
from transpile.restyle.fields import Field, NewTable
from transpile.restyle.plan import Plan
from transpile.restyle.uses import Mention, Use
from transpile.restyle.wording import number_format, reword
from transpile.spec import build, catalog
from transpile.spec import tree as s
from transpile.spec.walk import walk

_DATE_PARTS = ("year", "month", "day", "weekday", "hour", "minute", "second")
_TEXT_FUNCTIONS = ("upper", "lower", "trim", "length", "slice", "replace", "shorten")
_NEED_THEIR_FIRST = ("stack", "density", "regression", "impute", "where", "fold", "join")
_OPTIONAL = ("dodge", "series", "order", "stack_order", "z", "key", "sort", "where")
_UNITS = (("year", 365.25), ("month", 30.4), ("week", 7.0), ("day", 1.0), ("hour", 1 / 24))
_IN_OLD_UNITS = ("also", "extent", "bandwidth")
_FEW_DATES = 40
_DAY = 86_400_000


def rewrite_marks(plan: Plan) -> None:
    names = plan.names = _new_names(plan)
    _drop_foreign(plan)
    for use in plan.design.uses:
        if use.is_drawn and _is_annotation(use):
            plan.edits.drop(use.holders[-1])
        elif use.channel in WORDS and use.is_drawn:
            reword(use, plan)
        elif (lost := list(filter(plan.is_lost, use.mentions))) and all(m.choice for m in lost):
            for choice in (mention.choice for mention in lost if mention.choice):
                plan.edits.put(choice, choice.arguments[-1].value)
        elif lost:
            (_without_field if use.is_drawn else _without_argument)(use, plan)
        elif isinstance(use.item, s.Argument) and use.item.name in names and not use.is_drawn:
            plan.edits.put(use.item, replace(use.item, name=names[use.item.name]))
    sized = {id(m.node) for use in plan.design.uses if _sets_size(use) for m in use.mentions}
    sized -= {id(m.node) for use in plan.design.uses if not _sets_size(use) for m in use.mentions}
    for use in plan.design.uses:
        for mention in use.mentions:
            if not plan.is_lost(mention):
                _substitute(mention, use, names, id(mention.node) in sized, plan)
    _replace_rows(plan)


def _new_names(plan: Plan) -> dict[str, str]:
    """Also of derived columns: `mean_price` becomes `mean_mass`."""
    names = {old: field.name for old, field in plan.fields.items()}
    for lineage in plan.design.reading.lineages.values():
        for use in plan.design.uses:
            name = use.item.name if isinstance(use.item, s.Argument) else None
            if name and name in lineage and name not in names:
                new = "count" if plan.counted.intersection(lineage[name].columns) else name
                for old in set(lineage[name].columns) & plan.fields.keys():
                    word = rf"(?<![^\W_]){re.escape(old)}(?![^\W_])"
                    new = re.sub(word, lambda _, old=old: names[old], new)  # type: ignore[misc]
                while new in names.values():
                    new += "_"
                names[name] = new
    return names


def _drop_foreign(plan: Plan) -> None:
    """Marks that show other tables of the template would show its data in the new chart."""
    design, family = plan.design, {*plan.design.reading.lineages, *plan.further}
    foreign = [(mark, table) for mark, table in design.reading.marks if table not in family]
    gone = set()
    for mark, table in foreign:
        uses = [use for use in design.uses if mark in use.holders]
        if getattr(mark, "kind", "") == "link" or any(map(_reads_rows, uses)):
            plan.edits.drop(mark)
            gone.add(table)
    for use in design.uses:
        if use.table not in family and use.channel in ("each", "repeat") and _reads_rows(use):
            plan.edits.drop(use.holders[-1])
    if gone:
        listed = ", ".join(f"`{table}`" for table in sorted(gone))
        advice = f"--data {min(gone)}=FILE gives it rows"
        plan.warn("tables", f"what the template draws from {listed} is left out; {advice}")


def _reads_rows(use: Use) -> bool:
    return use.encoded or use.channel in ("each", "text") or isinstance(use.value, s.Name)


def _is_annotation(use: Use) -> bool:
    """Whether it fixes a mark at a value, other than zero, of the template's own data."""
    if not use.encoded or use.channel not in POSITIONS or use.mentions or use.counts:
        return False
    fixed = not isinstance(use.value, s.Call) or use.value.function == "date"
    return fixed and build.constant(use.value) != 0 and use.kind in ("rule", "text", "rect")


def _without_argument(use: Use, plan: Plan) -> None:
    step = use.holders[-1]
    assert isinstance(step, s.Call)
    plan.edits.drop(use.item)
    needed = step.function in _NEED_THEIR_FIRST and use.item is step.arguments[0]
    made = [a for a in step.arguments if a.name != "rows" and not plan.edits.is_dropped(a)]
    if needed or not any(a.name or step.function in ("group", "sort") for a in made):
        plan.edits.drop(step)


def _without_field(use: Use, plan: Plan) -> None:
    """Unmapped channels take the template's mean, or its commonest value."""
    edits, item = plan.edits, use.item
    if use.channel == "each":
        for name in use.columns:
            plan.steps.append(build.call("derive", **{plan.fresh(name): ""}))
            edits.put(item, s.Name(plan.fresh(name)))
    elif use.channel == "tooltip" and isinstance(use.value, s.ListOf):
        for mention in filter(plan.is_lost, use.mentions):
            edits.drop([*mention.within, mention.node][1])
        if all(map(edits.is_dropped, use.value.items)):
            edits.drop(item)
    elif use.channel in (*_OPTIONAL, "tooltip") or use.kind in (*catalog.SETTINGS, "chart"):
        edits.drop(item)
    elif use.encoded and use.scale_channel in POSITIONS:
        edits.drop(use.holders[-1] if use.channel in POSITIONS else item)
    elif use.encoded and isinstance(item, s.Property):
        if (usual := _usual_output(use, plan)) is None:
            edits.drop(item)
        else:
            edits.put(item, build.setting(item.name, usual))
    else:
        for mention in filter(plan.is_lost, use.mentions):
            edits.put(mention.node, build.lift(plan.usual(mention.origin.columns[0])))


def _usual_output(use: Use, plan: Plan) -> build.Value:
    group = plan.design.scale_of(use)
    listed = group.option("scale", "range")
    if use.channel in ("shape", "src", "d", "dash"):
        return listed.items[0] if isinstance(listed, s.ListOf) else None
    if group.scale is None or group.scale.keys:
        return None
    scale = plan.design.evaluator.scale(group.scale.name)
    if group.discrete:
        usual = plan.usual(use.columns[0])
        output: float | str = scale(usual if usual in scale.domain else scale.domain[0])
        return output
    low, high = group.domain or (0, 0)
    values = plan.design.columns[use.columns[0]].present if isinstance(use.value, s.Name) else []
    outputs = [out for value in values or [(low + high) / 2] if (out := scale(value)) is not None]
    if outputs and not isinstance(outputs[0], str):
        return round(fmean(outputs) * (crowding(plan) if use.channel == "r" else 1), 1)
    return str(scale(high - (high - low) / 4))


def crowding(plan: Plan) -> float:
    """How much smaller dots must be to cover as much of the plot as the template's do."""
    old = len(next(iter(plan.design.columns.values())).cells)
    new = len(next(iter(plan.fields.values())).column.cells)
    return max(0.5, min(1.0, math.sqrt(max(old, 30) / new)))


def _sets_size(use: Use) -> bool:
    plain = use.is_drawn and not use.encoded and use.kind not in catalog.SETTINGS
    return plain and use.channel not in (
        *WORDS,
        "each",
        "tooltip",
        "sort",
        "key",
        "dodge",
        "series",
        "stack_order",
    )


def _substitute(mention: Mention, use: Use, names: dict[str, str], sized: bool, plan: Plan) -> None:
    edits, parent, columns = plan.edits, mention.parent, mention.origin.columns
    if columns and columns[0] in plan.counted:
        if isinstance(parent, s.Call) and not mention.origin.derived:
            edits.put(parent, s.Call("count"))
        elif mention.origin.derived:
            edits.put(mention.node, s.Name(names.get(mention.node.name, mention.node.name)))
        return
    new: s.Expr = plan.reference(names.get(mention.node.name, mention.node.name))
    if len(columns) == 1:
        field, old = plan.fields[columns[0]], plan.design.columns[columns[0]]
        is_test = use.channel == "where" or "if" in mention.functions[-1:]
        is_number = old.type == field.column.type == "number" and mention.reducer != "distinct"
        if loses_periods(mention, use, plan):
            _without_periods(mention, use, new, plan)
        elif sized and is_number and not (is_test and mention.origin.derived):
            new = _stretched(new, mention, use, field, plan)
        elif isinstance(parent, s.Call) and not (mention.origin.derived and _is_percent(parent)):
            new = _suit_call(parent, new, field, old.type, plan)
    edits.put(mention.node, new)


def _is_percent(call: s.Call) -> bool:
    """A share that the spec works out is still one with other rows."""
    pattern = call.arguments[-1].value
    return call.function == "format" and isinstance(pattern, s.String) and "%" in pattern.value


def loses_periods(mention: Mention, use: Use, plan: Plan) -> bool:
    """A date that is formatted to make categories is one too: `%b` would merge the years."""
    name = mention.origin.columns[0]
    if use.encoded and mention.functions == ["format"] and plan.design.columns[name].type == "date":
        return True
    return _needs_no_periods(name, plan) and _has_periods(mention, use)


def _needs_no_periods(name: str, plan: Plan) -> bool:
    """Whether months, weeks or bins of a template's column have no use for the new field."""
    new = plan.fields[name].column
    if plan.design.columns[name].type != "date":
        return not new.is_ordered
    slots = (slot for slot in plan.design.slots if slot.name == name)
    places = {c.use.scale_channel for slot in slots for c in slot.channels if c.rank == 1}
    return new.type != "date" or (len(new.values) <= _FEW_DATES and len(places) < 2)


def _has_periods(mention: Mention, use: Use) -> bool:
    spans = use.encoded and use.scale_channel in POSITIONS and mention.origin.derived
    cuts = not {*_DATE_PARTS, "bin", "bin_end"}.isdisjoint(mention.functions)
    return len(use.columns) == 1 and (spans or cuts)


def _without_periods(mention: Mention, use: Use, new: s.Expr, plan: Plan) -> None:
    if use.channel in ("x2", "y2"):
        plan.edits.drop(use.item)
    elif mention is use.mentions[0]:
        plan.edits.put(use.value, new)


def _stretched(new: s.Expr, mention: Mention, use: Use, field: Field, plan: Plan) -> s.Expr:
    """Sizes that are set from a column span the pixels that they did in the template."""
    old = plan.design.columns[mention.origin.columns[0]]
    if not (old.magnitude and field.column.magnitude):
        return new
    ratio = field.column.magnitude / old.magnitude
    parent = mention.parent
    if use.channel == "repeat":
        is_share = isinstance(parent, s.Binary) and parent.operator == "/"
        divisor = parent.right if isinstance(parent, s.Binary) and is_share else build.number(1)
        unit = _round_up((build.constant(divisor) or 1) * ratio)
        plan.unit = unit
        if is_share and build.constant(divisor):
            plan.edits.put(divisor, s.Number(unit))
            return new
        return build.over(new, unit)
    if ratio > 1:
        return build.over(new, float(f"{ratio:.3g}"))
    return build.times(new, float(f"{1 / ratio:.3g}"))


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(m for m in (1, 2, 2.5, 5, 10) if m * power >= value * 0.97) * power:.3g}")


def _suit_call(call: s.Call, new: s.Expr, field: Field, old_type: str, plan: Plan) -> s.Expr:
    """A function that was written for one type of column meets another."""
    kind, edits = field.column.type, plan.edits
    first, *options = call.arguments
    if call.function in ("bin", "bin_end") and field.column.is_ordered:
        kept = [o for o in options if kind == old_type == "number" and o.name != "step"]
        edits.put(call, replace(call, arguments=(first, *_bin_options(field, kept))))
    elif call.function == "format" and kind == old_type == "number" and options:
        pattern = getattr(options[0].value, "value", "")
        edits.put(options[0].value, s.String(number_format(field.column, str(pattern))))
    elif call.function in (*_DATE_PARTS, "format", "bin") and kind != old_type:
        edits.put(call, first.value)
    elif call.function in _TEXT_FUNCTIONS and kind != "text":
        return build.call("text", new)
    return new


def _bin_options(field: Field, kept: list[s.Argument]) -> list[s.Argument]:
    column = field.column
    low, high = column.extent
    if column.type == "date":
        unit = next((word for word, days in _UNITS if (high - low) / _DAY / days >= 8), "hour")
        return [s.Argument("step", s.Name(unit))]
    if column.spacing and len(column.values) <= 40:
        return [s.Argument("step", s.Number(column.spacing))]
    return kept or [s.Argument("count", build.number(12))]


def _replace_rows(plan: Plan) -> None:
    design, edits, new = plan.design, plan.edits, plan.source.data
    base = design.tables[design.base]
    for argument in design.combined.values():
        edits.drop(argument)
    for step in base.steps:
        if all(map(edits.is_dropped, step.arguments)):
            edits.drop(step)
    label = base.name if new.name in design.tables else new.name
    steps = (*plan.steps, *base.steps[design.cut :])
    edits.put(base, s.Data(label, new.source, new.overrides, steps))
    references: list[s.Expr] = []
    for node in walk(design.spec.items):
        match node:
            case s.Data(_, source) | s.Call("join", (s.Argument(_, source), *_)):
                references.append(source)
            case s.Argument("from", source):
                references.append(source)
            case s.Property("from", source):
                references.append(source)
                if getattr(source, "name", "") not in (*design.reading.lineages, *plan.further):
                    edits.drop(node)
            case s.Argument("value", s.String(name) as output) if name in plan.fields:
                edits.put(output, s.String(plan.fields[name].name))
            case s.Call("density" | "regression" | "impute", arguments):
                for argument in (a for a in arguments if a.name in _IN_OLD_UNITS):
                    edits.drop(argument)
    for reference in references:
        if reference == s.Name(base.name):
            edits.put(reference, s.Name(label))
    for name, data in design.tables.items():
        if name in plan.further:
            _replace_further(data, plan.further[name], plan)
        elif name not in design.reading.lineages:
            edits.drop(data)


def _replace_further(data: s.Data, table: NewTable, plan: Plan) -> None:
    """Columns are paired by name, and then in order among those of one type."""
    uses = [use for use in plan.design.uses if use.table == data.name]
    read = [node for node in walk([use.value for use in uses]) if isinstance(node, s.Name)]
    needed = [f for f in plan.design.inputs[data.name].fields if s.Name(f.name) in read]
    free = {field.name: field.column.type for field in table.fields}
    for old in [old for old in needed if not free.pop(old.name, None)]:
        new = next((name for name, kind in free.items() if kind == old.type), None)
        if new is None:
            message = f"`{data.name}` needs a {old.type} column in place of `{old.name}`"
            raise error("restyle", message, table.span)
        del free[new]
        for node in (node for node in read if node.name == old.name):
            plan.edits.put(node, plan.reference(new))
    plan.edits.put(data, replace(data, source=table.data.source, overrides=table.data.overrides))
