"""A template with the fields that fill it, and the table that it is then to draw."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from transpile.core.diagnostics import Report, error
from transpile.data.load import load_inputs
from transpile.restyle.columns import Column, read_columns
from transpile.restyle.design import Design, Slot
from transpile.restyle.edits import Edits
from transpile.restyle.fields import Field, NewTable
from transpile.restyle.request import reducer_of
from transpile.restyle.uses import Mention, Use
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.walk import walk

_WORDS = {"sum": "Total", "mean": "Mean", "median": "Median", "min": "Least", "max": "Greatest"}


def reduced_title(title: str, reducer: str | None) -> str:
    if reducer in ("count", "density"):
        return reducer.capitalize()
    if reducer not in _WORDS or title.startswith(tuple(_WORDS.values())):
        return title
    return f"{_WORDS[reducer]} {in_sentence(title)}"


def in_sentence(title: str) -> str:
    return title[:1].lower() + title[1:] if title[1:].islower() and title[1].islower() else title


@dataclass
class Plan:
    """`fields` has the field of each template column that has one. `steps` prepare the rows."""

    design: Design
    source: NewTable
    fields: dict[str, Field]
    report: Report
    steps: list[s.Call] = dataclasses.field(default_factory=list)
    edits: Edits = dataclasses.field(default_factory=Edits)
    counted: set[str] = dataclasses.field(default_factory=set)
    """Template columns whose sums become numbers of rows."""
    names: dict[str, str] = dataclasses.field(default_factory=dict)
    """What the template's columns, and those that it derives, are now called."""
    shown: set[int] = dataclasses.field(default_factory=set)
    """The ids of hidden legends that are now needed."""
    unit: float | None = None
    """What one copy of a `repeat` stands for."""
    further: Mapping[str, NewTable] = dataclasses.field(default_factory=dict)
    """New rows for the template's other tables."""

    def warn(self, code: str, message: str) -> None:
        self.report.warn(code, message, self.source.span)

    def is_lost(self, mention: Mention) -> bool:
        kept = self.fields.keys() | self.counted
        return any(name not in kept for name in mention.origin.columns)

    def loses(self, use: Use) -> bool:
        return any(map(self.is_lost, use.mentions))

    def is_kept(self, use: Use) -> bool:
        return not self.edits.is_dropped(use.item, *use.holders)

    def field_of(self, use: Use) -> Field | None:
        """That of the first column which an expression reads."""
        return next((self.fields[name] for name in use.columns if name in self.fields), None)

    def usual(self, name: str) -> float | str | None:
        """The mean of one of the template's columns, or its commonest value."""
        column = self.design.columns[name]
        if column.type == "number" and column.present:
            return float(f"{fmean(column.present):.3g}")
        common = Counter(column.present).most_common(1)
        return common[0][0] if common and column.type == "text" else None

    def fresh(self, name: str) -> str:
        taken = {f.name for f in (*self.source.fields, *self.fields.values())}
        while name in taken:
            name += "_"
        return name

    def reference(self, name: str) -> s.Name:
        """In backticks where a param would hide the column."""
        for node in walk(self.design.spec.items):
            hides = isinstance(node, s.Glyph) and name in dict(node.parameters)
            if hides or (isinstance(node, s.Param) and node.name == name):
                return s.Name(name, True)
        return s.Name(name)


def make_plan(design: Design, source: NewTable, chosen: dict[Slot, Field], report: Report) -> Plan:
    plan = Plan(design, source, {slot.name: field for slot, field in chosen.items()}, report)
    if not chosen:
        wanted = "a quantity" if design.slots[0].linear else "a category"
        message = (
            f"no field suits this template; its `{design.slots[0].shown_as[0]}` needs {wanted}"
        )
        raise error("restyle", message, source.span)
    for slot, field in chosen.items():
        if slot.is_position and not (slot.linear or field.is_key):
            advice = "a scatter plot or a histogram would suit it better"
            plan.warn("fields", f"each value of `{field.name}` is drawn as a category; {advice}")
    empty = [slot for slot in design.slots if slot not in chosen]
    essential = [slot for slot in empty if _is_essential(slot, design)]
    _combine_rows(plan, chosen, [slot for slot in essential if slot.is_amount])
    for slot in essential:
        if slot.name not in plan.fields.keys() | plan.counted:
            _number_rows(plan, slot)
    if plain := [slot.shown_as[0] for slot in empty if slot not in essential]:
        plan.warn("fields", f"no field is left for {listed(plain)}, so {it_is(plain)} not varied")
    _measure_again(plan)
    return plan


def listed(names: list[str]) -> str:
    return " and ".join(f"`{name}`" for name in dict.fromkeys(names))


def it_is(names: list[str]) -> str:
    return "it is" if len(set(names)) == 1 else "they are"


def _is_essential(slot: Slot, design: Design) -> bool:
    """Whether it is the first on a position scale: further ones only add layers."""
    for channel in slot.channels:
        if channel.use.encoded and channel.rank == 1:
            shared = {name for use in design.scale_of(channel.use).uses for name in use.columns}
            if next(other for other in design.slots if other.name in shared) is slot:
                return True
    return False


def _is_unique(columns: list[Column]) -> bool:
    keys = list(zip(*(column.cells for column in columns), strict=True))
    return len(set(keys)) == len(keys)


def _combine_rows(plan: Plan, chosen: dict[Slot, Field], to_count: list[Slot]) -> None:
    """Where the template has one row in each place, so must the new table."""
    design = plan.design
    keys = [slot for slot in design.slots if slot.is_key]
    placed = {
        slot: field for slot, field in chosen.items() if slot.is_key or not field.quantitative
    }
    summed = [slot for slot in design.slots if all(c.mention.reducer for c in slot.channels)]
    if to_count and to_count[0] in summed and placed:
        plan.counted.add(to_count[0].name)
        return
    counts = any(use.counts for use in design.uses if use.encoded)
    if counts or (summed and not any(field.reducer for field in chosen.values())):
        return
    if not placed or any(slot.is_position and slot not in chosen for slot in keys):
        return
    amounts = {slot: field for slot, field in chosen.items() if field not in placed.values()}
    repeats = not _is_unique([field.column for field in placed.values()])
    asked = to_count or any(field.reducer for field in amounts.values())
    gridded = all(slot in placed for slot in design.slots if slot.is_position)
    one_each = _is_unique([slot.column for slot in keys]) if keys else gridded
    one_each |= bool(amounts) and all(map(_is_only_traced, amounts))
    if not (asked or (repeats and one_each)):
        return
    measures: dict[str, s.Expr] = {}
    for slot, field in amounts.items():
        reducer = _reducer(slot, field)
        measures[field.name] = build.call(reducer, plan.reference(field.name))
        if reducer == "mean":
            measures[field.name] = build.call("round", measures[field.name], _digits(field))
        title = reduced_title(field.title, reducer) if repeats else field.title
        plan.fields[slot.name] = replace(field, title=title)
        if repeats and not field.reducer and reducer != "first":
            shared = listed([key.name for key in placed.values()])
            lines = any(c.use.kind in ("line", "area") for c in slot.channels)
            cause = ", which would make the line double back" if lines else ""
            other = f"{'sum' if reducer == 'mean' else 'mean'}({field.name})"
            advice = f"so the {reducer} of `{field.name}` is drawn; --fields also takes `{other}`"
            plan.warn("repeated-rows", f"several rows have the same {shared}{cause}, {advice}")
    for slot in to_count[:1]:
        measures[name := plan.fresh("count")] = s.Call("count")
        plan.fields[slot.name] = Field(Column(name, "number", ()), True, "Count")
        plan.warn("fields", f"no field is left for `{slot.shown_as[0]}`, so it counts the rows")
    names = dict.fromkeys(field.name for field in placed.values())
    plan.steps.append(build.call("group", *map(plan.reference, names), **measures))


def _is_only_traced(slot: Slot) -> bool:
    """Whether it is the height of lines or bars, which have room for one value in each place."""
    uses = [c.use for c in slot.channels if c.use.encoded]
    plain = not any(c.mention.origin.derived or c.mention.reducer for c in slot.channels)
    rising = (
        u.kind in ("line", "area", "rect") and f"{u.scale_channel}2" not in u.block for u in uses
    )
    return slot.is_amount and plain and all(rising)


def _digits(field: Field) -> int:
    return field.column.decimals + (field.column.magnitude < 100)


def _reducer(slot: Slot, field: Field) -> str:
    piled = any(
        c.use.kind in ("rect", "area", "arc", "image", "repeat") and c.rank <= 2
        for c in slot.channels
    )
    return reducer_of(field, piled=piled, shares=piled and slot.shown_as[0] == "angle")


def _number_rows(plan: Plan, slot: Slot) -> None:
    if slot.is_amount:
        message = f"the template's `{slot.shown_as[0]}` needs a field of numbers, and none is left"
        raise error("restyle", message, plan.source.span)
    name = plan.fresh("row")
    plan.steps.append(build.call("window", **{name: s.Call("count")}))
    plan.fields[slot.name] = Field(Column(name, "number", ()), True, "Row")
    plan.warn("fields", f"no field is left for `{slot.shown_as[0]}`, so it shows the row's number")


def _measure_again(plan: Plan) -> None:
    if not plan.steps:
        return
    data = plan.source.data
    spec = s.Spec((s.Block("chart", items=(data,)),))
    columns = read_columns(spec, load_inputs(spec, Report()), data.name, plan.steps)
    for name, old in plan.fields.items():
        plan.fields[name] = replace(old, column=columns[old.name])
