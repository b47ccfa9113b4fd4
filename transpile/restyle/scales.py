"""Rebuilds a template's scales, axes and legends for the new fields."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from transpile.core import colors
from transpile.evaluate.ticks import linear_ticks
from transpile.ir.view import COLORS, POSITIONS
from transpile.restyle.design import WORDS, ScaleUse
from transpile.restyle.fields import Field
from transpile.restyle.marks import crowding, loses_periods
from transpile.restyle.palettes import extended, ramp_to
from transpile.restyle.plan import Plan
from transpile.restyle.uses import Use
from transpile.restyle.wording import date_format, title_of
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.walk import walk

Changes = dict[str, s.Expr | None]
"""Options by name. None takes one away."""

_MOST_COLOURS = 12
_MOST_TICKS = 7
_HAS_OWN_ORDER = re.compile(
    r"[\d<>≤≥]|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?$|q\d"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(\w*(ary|ber)|ch|il|e|y|ust)?$",
    re.IGNORECASE,
)


def rebuild_scales(plan: Plan) -> None:
    live: set[int] = set()
    for group in plan.design.scales:
        uses = [use for use in group.uses if plan.is_kept(use) and not plan.loses(use)]
        if not uses:
            continue
        live |= {id(b) for use in uses for kind in ("scale", group.guide) for b in use.blocks(kind)}
        lead = next((use for use in uses if use.mentions or use.counts), uses[0])
        if _is_unexplained(plan, group, lead):
            for block in (b for use in uses for b in use.blocks(group.guide) if b.hidden):
                plan.edits.put(block, replace(block, hidden=False))
                plan.shown.add(id(block))
        _mark_zero(plan, group, lead)
        _change(plan, group, uses, "scale", _scale(plan, group, lead))
        _change(plan, group, uses, group.guide, _guide(plan, group, lead, uses))
    for node in walk(plan.design.spec.items):
        if getattr(node, "kind", "") in ("scale", "axis", "legend") and id(node) not in live:
            plan.edits.drop(node)


def _is_unexplained(plan: Plan, group: ScaleUse, lead: Use) -> bool:
    """Whether only a guide can tell what a new field's colours, sizes or bands mean."""
    field, banded = plan.field_of(lead), group.channel in ("x", "y") and group.discrete
    if field is None or not (banded or group.channel in (*COLORS, "r")):
        return False
    slots = (slot for slot in plan.design.slots if plan.fields.get(slot.name) is field)
    uses = (channel.use for slot in slots for channel in slot.channels)
    if banded:
        others = (use for use in uses if plan.is_kept(use))
        return all(u.channel == group.channel and _is_hidden(u.blocks("axis")) for u in others)
    if any(use.channel in (*POSITIONS, *WORDS) and plan.is_kept(use) for use in uses):
        return False
    return field.quantitative or len(field.column.values) <= _MOST_COLOURS


def _is_hidden(blocks: list[s.Block]) -> bool:
    return bool(blocks) and blocks[-1].hidden


def _mark_zero(plan: Plan, group: ScaleUse, lead: Use) -> None:
    """Bars that hang below zero get a line to hang from."""
    field = plan.field_of(lead)
    ruled = any(build.constant(use.value) == 0 for use in group.uses)
    if ruled or field is None or field.column.extent[0] >= 0:
        return
    if lead.kind == "rect" and group.definition.from_zero and lead.holders[-2] is lead.frame:
        rule = build.encoding(group.channel, 0), build.setting("stroke", colors.AXIS_LINE)
        plan.edits.add(lead.frame, build.block("rule", *rule))


def _change(plan: Plan, group: ScaleUse, uses: list[Use], kind: str, changes: Changes) -> None:
    edits, first = plan.edits, uses[0]
    written = [item for use in uses for item in use.written(kind)]
    blocks = first.blocks(kind)
    if _is_hidden(blocks) and id(blocks[-1]) not in plan.shown:
        return
    rivals = [g for g in plan.design.scales if g is not group and g.channel == group.channel]
    crowded = any(rival.uses[0].frame is first.frame for rival in rivals)
    shared = any(block in rival.uses[0].blocks(kind) for rival in rivals for block in blocks)
    new = []
    for name, value in changes.items():
        old = [item for item in written if item.name == name]
        for item in old:
            if value is None or shared:
                edits.drop(item)
            else:
                edits.put(item, replace(item, value=value))
        if value is not None and (shared or not old):
            new.append(s.Property(name, value))
    on_item = isinstance(first.item, s.Property) and first.item.encoded
    holder: s.Item | None = blocks[-1] if blocks and not shared else None
    if kind == "scale" and on_item and (crowded or holder is None):
        assert isinstance(first.item, s.Property)
        holder = first.item
    if holder is not None:
        for item in new:
            edits.add(holder, item)
    elif new and not crowded:
        edits.add(first.frame, build.block(kind, *new, subject=s.Name(group.channel)))


def _scale(plan: Plan, group: ScaleUse, lead: Use) -> Changes:
    if group.is_relative:
        return {}
    field, changes = plan.field_of(lead), Changes(domain=None)
    if field is None:
        return changes | _rounded(group, lead, None)
    kind = subject_word(s.Block("type", group.option("scale", "type")))
    if kind == "threshold":
        return _classes(group, field)
    if not group.discrete and field.quantitative:
        return changes | _continuous(plan, group, lead, field, kind)
    changes |= dict.fromkeys(("zero", "nice", "exponent", "extend"))
    if not group.discrete and "rect" in group.definition.marks:
        changes |= {"type": s.Name("band"), "padding": None}
    elif not group.discrete:
        changes |= {"type": s.Name("point"), "padding": build.number(0.5 * (lead.kind != "area"))}
    elif field.column.is_ordered:
        band = "band" if group.channel in POSITIONS else "ordinal"
        changes |= {} if kind in ("band", "point") else {"type": s.Name(band)}
        changes |= {"sort": s.Name("ascending")}
    elif order := _ranking(plan, group, lead, field):
        changes["sort"] = order
    elif isinstance(group.option("scale", "sort"), s.Name) and _has_own_order(field):
        changes["sort"] = None
    return changes | (_colours(plan, group, field) if group.channel in COLORS else {})


def _has_own_order(field: Field) -> bool:
    return all(_HAS_OWN_ORDER.match(str(value)) for value in field.column.values)


def _ranking(plan: Plan, group: ScaleUse, lead: Use, field: Field) -> s.Expr | None:
    """Categories that the template has in order of size stay so."""
    design = plan.design
    amount = next((s for s in design.slots if s.is_amount and s.name in plan.fields), None)
    if amount is None or group.channel not in POSITIONS or group.scale is None:
        return None
    if _has_own_order(field) or group.option("scale", "sort") or group.scale.keys:
        return None
    if not isinstance(lead.value, s.Name) or any(c.mention.origin.derived for c in amount.channels):
        return None
    totals = dict.fromkeys(design.evaluator.scale(group.scale.name).domain, 0.0)
    for key, value in zip(design.columns[lead.columns[0]].cells, amount.column.cells, strict=True):
        totals[key] = totals.get(key, 0) + (value or 0)
    falling = {a > b for a, b in pairwise(totals.values()) if a != b}
    if len(falling) != 1 or len(totals) < (5 if True in falling else 7):
        return None
    total = build.call("sum", plan.reference(plan.fields[amount.name].name))
    return s.Unary("-", total) if True in falling else total


def _continuous(plan: Plan, group: ScaleUse, lead: Use, field: Field, kind: str) -> Changes:
    column, changes = field.column, _rounded(group, lead, field)
    low, high = column.extent
    if (kind == "time") != (column.type == "date") and kind not in ("sequential", "diverging"):
        changes["type"] = None
    elif kind == "log" and (low <= 0 or high < 10 * low):
        changes["type"] = None
        cause = "has values of zero or less" if low <= 0 else "spans less than a factor of ten"
        plan.warn("scale", f"`{field.name}` {cause}, so its scale is linear and not logarithmic")
    if low < 0 and (group.channel in ("r", "width", "height") or lead.kind == "arc"):
        plan.warn("scale", f"`{field.name}` has negative values, which a size cannot show")
    if group.channel == "r" and group.scale and not group.scale.keys and crowding(plan) < 1:
        ends = plan.design.evaluator.scale(group.scale.name).range
        changes["range"] = build.lift([round(end * crowding(plan), 1) for end in ends])
    if group.channel in COLORS or not group.domain:
        return changes
    rises = lead.kind in ("rect", "area", "arc") and not lead.mentions[0].is_binned
    sized = group.channel not in POSITIONS
    if column.is_time or lead.mentions[0].is_binned:
        changes["zero"] = None
    elif group.domain[0] <= 0 <= group.domain[1]:
        given = group.option("scale", "zero") is not None
        changes |= {"zero": s.Boolean(True)} if given or not (rises or sized) else {}
    elif kind != "log" and (rises or sized) and group.option("scale", "domain") is not None:
        changes["zero"] = s.Boolean(False)
    return changes


def _rounded(group: ScaleUse, lead: Use, field: Field | None) -> Changes:
    """Domains end on ticks, or with the line; dots keep clear of the axes."""
    if group.channel not in ("x", "y") or group.option("scale", "extend") is not None:
        return {"nice": None} if field and field.column.type == "date" else {}
    given = group.option("scale", "domain") is not None
    if field is not None and field.is_key and lead.kind in ("line", "area"):
        return {"nice": None if field.column.type == "date" else s.Boolean(False)}
    changes = Changes(nice=s.Boolean(True) if given and group.definition.type == "log" else None)
    if lead.kind in ("circle", "symbol") and group.option("scale", "padding") is None:
        changes["padding"] = build.number(12)
    return changes


def _classes(group: ScaleUse, field: Field) -> Changes:
    """Round cuts, no more than the template has outputs for."""
    old, listed = group.option("scale", "domain"), group.option("scale", "range")
    count = len(old.items) if isinstance(old, s.ListOf) else 4
    low, high = field.column.extent
    tries = (
        [c for c in linear_ticks(low, high, n) if low < c < high] for n in range(count + 2, 0, -1)
    )
    cuts = next((found for found in tries if 0 < len(found) <= count), [low])
    changes: Changes = {"domain": s.ListOf(tuple(map(s.Number, cuts)))}
    if isinstance(listed, s.ListOf):
        last = len(listed.items) - 1
        picks = (math.floor(i * last / len(cuts) + 0.5) for i in range(len(cuts) + 1))
        changes["range"] = s.ListOf(tuple(listed.items[i] for i in picks))
    return changes


def _colours(plan: Plan, group: ScaleUse, field: Field) -> Changes:
    listed, count = group.option("scale", "range"), len(field.column.values)
    if group.scale is None or group.scale.keys or not group.scale.discrete:
        return {}
    colours = list(dict.fromkeys(plan.design.evaluator.scale(group.scale.name).range))
    if not all(isinstance(colour, str) for colour in colours):
        return {}  # The categories are spread over a ramp.
    series = not {"line", "area"}.isdisjoint(group.definition.marks)
    if field.quantitative and count > _MOST_COLOURS and not series:
        ramp = build.lift(ramp_to(colours[0]))
        return {"type": None, "sort": None, "scheme": None, "range": ramp}
    if count <= (len(listed.items) if isinstance(listed, s.ListOf) else len(colours)):
        return {}
    longer = extended(colours, min(count, _MOST_COLOURS))
    if len(longer) > len(colours):
        message = f"`{field.name}` has {count} categories and the template {len(colours)} colours"
        plan.warn("colours", f"{message}, so colours are added to them")
    return {"range": build.lift(longer), "scheme": None}


def _guide(plan: Plan, group: ScaleUse, lead: Use, uses: list[Use]) -> Changes:
    kind, field = group.guide, plan.field_of(lead)
    if group.channel not in (*POSITIONS, *COLORS, "r", "shape"):
        return {}
    # Distances that suited the template's labels.
    changes: Changes = dict.fromkeys(("room",) if kind == "axis" else ("room", "step", "dx"))
    if kind == "axis" and group.option(kind, "title_at") != s.Name("end"):
        changes["title_offset"] = None
    if group.option(kind, "title") != s.Nothing() and not (lead.kind == "arc" and kind == "axis"):
        titles = dict.fromkeys(title_of(use, plan) for use in uses if use.mentions or use.counts)
        several = len({name for use in uses for name in use.columns}) > 1
        plain = field.title if field and len(titles) > 1 else next(iter(titles), None)
        title = ", ".join(filter(None, titles)) if several else plain
        changes["title"] = s.String(title) if title and not group.is_relative else None
    if group.is_relative:
        return changes
    if group.option(kind, "label") != s.Nothing():
        changes["label"] = None
    ticks = group.option(kind, "ticks")
    discrete = group.discrete or (field is not None and not field.quantitative)
    if isinstance(ticks, s.ListOf) and ticks.items:
        changes["ticks"] = None if discrete else build.number(max(len(ticks.items) - 1, 3))
    listed = changes.get("ticks", ticks)
    many = listed is not None and (build.constant(listed) or 0) > _MOST_TICKS
    if many or (field and field.column.is_time and not discrete and ticks is not None):
        changes["ticks"] = None
    changes["format"] = _format(plan, group, lead, discrete)
    return changes


def _format(plan: Plan, group: ScaleUse, lead: Use, discrete: bool) -> s.Expr | None:
    """Percent and SI labels are kept where they suit the values; other formats are worked out."""
    field, old = plan.field_of(lead), group.option(group.guide, "format")
    pattern = old.value if isinstance(old, s.String) else ""
    if field is None or field.column.type not in ("number", "date"):
        return None
    column = field.column
    if column.type == "date":
        first = lead.mentions[0]
        plain = isinstance(lead.value, s.Name) and not first.origin.derived
        plain = plain or loses_periods(first, lead, plan)
        return s.String(date_format(column)) if discrete and plain else None
    if pattern.endswith("%") and column.magnitude <= 1:
        return s.String("~%")
    if pattern.endswith("s") and column.magnitude >= 10_000:
        return s.String("~s")
    return None
