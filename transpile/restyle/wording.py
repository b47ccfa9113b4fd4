"""Titles and labels. What a template says about its own data does not hold for other rows."""

import re
from functools import reduce

from transpile.restyle.columns import Column, label
from transpile.restyle.edits import chart_of, own
from transpile.restyle.plan import Plan, in_sentence, reduced_title
from transpile.restyle.uses import Mention, Use
from transpile.spec import build, catalog
from transpile.spec import tree as s
from transpile.spec.walk import walk

_STATISTIC = re.compile(r"\s*(mean|average|median|total|sum|max|min|n)\b", re.IGNORECASE)
_DAY = 86_400_000


def number_format(column: Column, old: str) -> str:
    """Keeps the template's sign, and its percent or SI style where that suits the values."""
    sign = "+" * old.startswith("+")
    if old.endswith("%") and column.magnitude <= 1:
        return old
    if old.endswith("s") and column.magnitude >= 10_000:
        return f"{sign}.3~s"
    return "d" if column.is_time else f"{sign},.{column.decimals}f"


def date_format(column: Column) -> str:
    """For dates as categories: as short as tells them apart."""
    from transpile.data.dates import write_iso

    moments = [write_iso(value, with_time=True) for value in column.values]
    one_year = len({moment[:4] for moment in moments}) == 1
    if any(value % _DAY for value in column.values):
        return "%H:%M" if len({moment[:10] for moment in moments}) == 1 else "%b %d %H:%M"
    if all(moment[5:10] == "01-01" for moment in moments):
        return "%Y"
    pattern = "%b" if all(moment[8:10] == "01" for moment in moments) else "%b %d"
    return pattern if one_year else f"{pattern} %Y"


def reword(use: Use, plan: Plan) -> None:
    """Labels print the value, without the template's units."""
    if use.kind in (*catalog.SETTINGS, "chart"):
        return
    whole = use.holders[-1] if use.kind == "text" else use.item
    terms = _terms(use.value)
    lost = {id(e) for m in filter(plan.is_lost, use.mentions) for e in (m.node, *m.within)}
    terms = [term for term in terms if id(term) not in lost]
    values = [i for i, term in enumerate(terms) if not isinstance(term, s.String)]
    if not values:
        plan.edits.drop(whole)
        return
    lead = terms[0]
    start = 0 if isinstance(lead, s.String) and _STATISTIC.match(lead.value) else values[0]
    kept = [_without_currency(term) for term in terms[start : values[-1] + 1]]
    if len(kept) < len(_terms(use.value)):
        plan.edits.put(use.value, reduce(lambda a, b: s.Binary("+", a, b), kept))
    for mention in use.mentions:
        field = plan.fields.get(mention.origin.columns[0]) if mention.origin.columns else None
        if field and field.column.type == "date" and mention.node is use.value:
            pattern = date_format(field.column)
            dated = build.call("format", plan.reference(field.name), pattern)
            if isinstance(use.item, s.Property) and not mention.origin.derived:
                plan.edits.put(use.item, s.Property(use.item.name, dated))
        elif field and _is_long(field.column) and _is_bare(mention, use):
            rounded = build.call("format", use.value, number_format(field.column, ""))
            plan.edits.put(use.item, s.Property(use.channel, rounded))


def _is_bare(mention: Mention, use: Use) -> bool:
    is_whole = isinstance(use.item, s.Property) and len(_terms(use.value)) == 1
    return is_whole and not use.encoded and "format" not in mention.functions


def _is_long(column: Column) -> bool:
    """Whether its numbers have more digits than a label has room for."""
    return column.type == "number" and any(round(v, 2) != v for v in column.values)


def _without_currency(term: s.Expr) -> s.Expr:
    return s.String(term.value.rstrip("$€£¥")) if isinstance(term, s.String) else term


def _terms(expr: s.Expr) -> list[s.Expr]:
    is_text = any(isinstance(node, s.String) for node in walk([expr]))
    if isinstance(expr, s.Binary) and expr.operator == "+" and is_text:
        return [*_terms(expr.left), expr.right]
    return [expr]


def title_of(use: Use, plan: Plan) -> str | None:
    """For the axis or the legend of an encoding."""
    if use.counts or plan.counted.intersection(use.columns):
        return "Count"
    if computed := next((found for found in use.mentions if found.origin.computed), None):
        return label(plan.names.get(computed.node.name, computed.node.name))
    reducer = next((found.reducer for found in use.mentions if found.reducer), None)
    field = plan.field_of(use)
    if field is None:
        return reducer and reduced_title("", reducer)
    return reduced_title(field.title, reducer)


def retitle(plan: Plan, given: str | None) -> None:
    """The title names the fields, unless one is given."""
    design, edits = plan.design, plan.edits
    chart = chart_of(design.spec)
    headings = [
        u
        for u in design.uses
        if u.kind == "chart" and u.channel in ("title", "subtitle", "caption", "alt")
    ]
    for use in headings:
        if use.item is not chart.subject:
            edits.drop(use.item)
    title = plan.source.title or _summary(plan)
    title = title if given is None else given
    renamed = s.Block("chart", s.String(title) if title else None, items=chart.items)
    edits.put(chart, renamed)
    if plan.unit is not None:
        note = s.String(f"Each one stands for {plan.unit:,.10g}")
        if (old := own(chart, "subtitle")) is not None:
            edits.drop(old)
        edits.add(chart, s.Property("subtitle", note))


def _summary(plan: Plan) -> str:
    slots = [slot for slot in plan.design.slots if slot.name in plan.fields and slot.rank <= 4]
    binned = [slot for slot in slots if slot.is_binned and slot.column.type == "number"]
    spread = len(binned) == 1 and not any(slot.is_amount for slot in slots if slot not in binned)
    amounts: dict[str, None] = {}
    keys: dict[str, None] = {}
    for slot in slots:
        field = plan.fields[slot.name]
        is_key = (
            slot.is_key and not (slot in binned and (spread or binned[1:]))
        ) or not field.quantitative
        if field.title != "Row" and (slot.rank < 4 or not is_key):
            (keys if is_key else amounts)[in_sentence(field.title)] = None
    words = " by ".join(" and ".join(list(some)[:2]) for some in (amounts, keys) if some)
    return f"Distribution of {words}" if spread else words[:1].upper() + words[1:]
