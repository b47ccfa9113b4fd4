"""The field that divides facets: its order, and the header that titles each cell."""

from transpile.ir import view as v
from transpile.ir.build import call, lift
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import found, mentions, swap
from transpile.targets.native import NotNative, Plot, Split
from transpile.targets.vegalite.native import guides, ordering
from transpile.targets.vegalite.native.context import Context
from transpile.targets.vegalite.native.formulas import datum, escaped
from transpile.targets.vegalite.native.rows import Rows, stem_of
from transpile.targets.vegalite.native.spec import Formula, Json

_DIGITS = 4


def facet_definition(
    split: Split,
    channel: str,
    rows: Rows,
    title: Expr | None,
    plot: Plot,
    lone: bool,
    context: Context,
) -> Json:
    """`title` is that of each cell. A split that is not `lone` crosses another."""
    by, shown = split.by, split.by
    header = guides.font("label", plot.panel.title_font, context)
    label = call("format_date", by, "%Y-%m-%d") if by.type == "date" else by
    if title is None or not mentions(title, Column, v.Reduce):
        header = {"labels": False}
    elif not mentions(_with(title, by, lift(0)), Column, v.Reduce):
        label = label if title == by else title
    elif lone and by in found(type(by), title):
        shown = label = ordering.by_value(rows, by, v.Order(by=title), "heading").value
    elif lone:
        raise NotNative("facets whose titles do not name them", plot.panel.span)
    labelled = "labels" not in header
    if labelled and label != shown:
        value = Column(name="value", type=by.type)
        header["labelExpr"] = guides.label_formula(_with(label, by, value), context)
    if labelled and channel == "row":
        header |= {"labelOrient": "top"} if lone else {"labelAngle": 0, "labelAlign": "left"}
    kind = "nominal" if shown.type in ("text", "bool") else "ordinal"
    definition: Json = {"field": escaped(rows.field(shown)), "type": kind}
    if split.sort and split.sort.by is None and shown is by:
        definition |= {"sort": "descending"} if split.sort.descending else {}
        return {**definition, "title": None, "header": header}
    if split.sort:
        rank = ordering.by_value(rows, by, split.sort)
    else:
        rank = ordering.first_appearance(rows, by)
    if lone:
        definition["sort"] = rank.sort(rows.field(rank.value))
    else:
        definition = {"field": _numbered(rows, by, label, rank), "type": "nominal"}
        header |= {"labelExpr": Formula(f"slice(datum.value, {_DIGITS})")} if labelled else {}
    return {**definition, "title": None, "header": header}


def _with(expr: Expr, old: Expr, new: Expr) -> Expr:
    return swap(expr, lambda part: new if part == old else None)


def _numbered(rows: Rows, by: Expr, label: Expr, rank: ordering.Rank) -> str:
    """Labels that sort by themselves: Vega misplaces a sorted grid's cells if one is empty."""
    place = datum(ordering.dense_rank(rows, by, rank))
    text = f"format({place}, '0{_DIGITS}d') + {datum(rows.field(label))}"
    return rows.calculate(f"{stem_of(by)} key", Formula(text))
