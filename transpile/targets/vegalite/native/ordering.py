"""The order of categories, piles and facets. Vega-Lite's own is alphabetical."""

from typing import Any

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import items, lift
from transpile.ir.expr import Call, Column, Expr, Items
from transpile.ir.walk import found, mentions, outermost, swap
from transpile.targets.native import Facets, Marks
from transpile.targets.vegalite.native.context import Context
from transpile.targets.vegalite.native.formulas import datum, escaped
from transpile.targets.vegalite.native.rows import Rows, grouping, operation, stem_of
from transpile.targets.vegalite.native.spec import Formula

ASCENDING = "ascending"


@dataclass(frozen=True)
class Rank:
    """Categories follow this value, which is the same in all rows of each."""

    value: Expr
    descending: bool = False

    def sort(self, field: str) -> dict[str, str]:
        turned = {"order": "descending"} if self.descending else {}
        return {"field": escaped(field), "op": "min", **turned}


def unsigned(value: Expr) -> Rank:
    """A minus turns an order of any type."""
    if isinstance(value, Call) and value.function == "neg":
        return Rank(value.args[0], True)
    return Rank(value)


def first_appearance(rows: Rows, category: Expr) -> Rank:
    """In the whole table, so that no filter changes it."""
    if mentions(category, v.Reduce) or not mentions(category, Column):
        return Rank(category)
    whole = rows.root if _has_columns(rows.root, category) else rows
    name = rows.words.name(f"{stem_of(category)} order", category)
    if not any(op["as"] == name for s in whole.since(None) for op in s.get("joinaggregate", ())):
        keys = grouping([whole.field(category)])
        whole.append(
            "joinaggregate", [{"op": "min", "field": whole.position(), "as": name}], **keys
        )
    rows.complete.add(name)
    return Rank(Column(name=name))


def _has_columns(root: Rows, category: Expr) -> bool:
    return all(column.name in root.fields for column in found(Column, category))


def by_value(
    rows: Rows, category: Expr, order: v.Order, stem: str = "", overall: bool = False
) -> Rank:
    """A bare column stands for its first cell. An `overall` order is that of all facets."""
    if order.by is None:
        return Rank(category, order.descending)
    if outermost([order.by], v.Reduce, v.GroupKey, Column) == [category]:
        return Rank(shortened(order.by, rows), order.descending)

    def first(part: Expr) -> Expr | None:
        if isinstance(part, Column):
            return v.Reduce(reducer="first", value=part, type=part.type)
        return part if isinstance(part, v.Reduce) else None

    stem = stem or f"{stem_of(category)} order"
    if overall and rows.trunk and not rows.transforms:
        rows = rows.trunk
    value = rows.joined(swap(order.by, first), [rows.field(category)], stem)
    return Rank(Column(name=rows.field(value, stem), type=value.type), order.descending)


def rank_in(scale: v.ScaleDef | None, category: Expr, rows: Rows) -> Rank:
    """The place of a category on its scale."""
    if mentions(category, v.Reduce):
        return Rank(category)
    if scale and scale.domain:
        return Rank(_place(rows, category, [part for part in scale.domain if part]))
    if scale and scale.sort:
        return by_value(rows, category, scale.sort, overall=not scale.free)
    return first_appearance(rows, category)


def dense_rank(rows: Rows, category: Expr, rank: Rank) -> str:
    """A field that numbers the categories from 1."""
    place = rows.words.name(f"{stem_of(category)} place", rank)
    first = {k: x for k, x in rank.sort(rows.field(rank.value)).items() if k != "op"}
    by = [first, {"field": escaped(rows.field(category))}]
    rows.append("window", [{"op": "dense_rank", "as": place}], sort=by)
    return place


def listed_order(by: Expr | None, category: Expr) -> list[Expr] | None:
    """The list in `place(category, […])`, which the View holds as choices between halves."""
    listed: dict[Expr, None] = {}
    leaves: list[Expr] = []

    def read(part: Expr) -> None:
        match part:
            case Call(
                function="if", args=(Call(function="in", args=(value, Items() as some)), a, b)
            ):
                if value == category:
                    read(a)
                    listed.update(dict.fromkeys(some.items))
                    read(b)
                    return
        leaves.append(part)

    if by := by.value if isinstance(by, v.Reduce) and by.reducer != "sum" else by:
        read(by)
    return list(listed) if listed and leaves == [*map(lift, range(len(listed) + 1))] else None


def shortened(value: Expr, rows: Rows) -> Expr:
    """`place(…)` as a field of its own, since Vega has a function for it."""
    for column in found(Column, value)[:1]:
        if listed := listed_order(value, column):
            return _place(rows, column, listed)
    return value


def _place(rows: Rows, category: Expr, listed: list[Expr]) -> Column:
    index = f"indexof({rows.formula(items(listed))}, {datum(rows.field(category))})"
    rows.complete.add(name := rows.calculate(f"{stem_of(category)} order", Formula(index)))
    return Column(name=name)


def scale_sort(scale: v.ScaleDef, marks: Marks, rows: Rows, context: Context) -> Any:
    """The `sort` of an encoding, or the Rank that must be among its rows' fields."""
    uses = context.plan.uses(scale)
    own = next(encoding for other, encoding in uses if other is marks)
    order, first = scale.sort, uses[0][0]
    if scale.domain:
        return ASCENDING
    if order and (order.by is None or order.by == own.field):
        return "descending" if order.descending else ASCENDING
    if order is None:
        tables = [context.tables.rows(other.source.table) for other, _ in uses]
        whole = not (first.source.filters or scale.free or _narrows(context))
        whole = whole and not context.follows_selection(first)
        # Vega-Lite drops rows with a missing value before it looks at their order.
        whole = whole and None not in context.cells(first, first.fields)
        if (whole and not any(table.order for table in tables)) or not mentions(own.field, Column):
            return None
        return ASCENDING if mentions(own.field, v.Reduce) else first_appearance(rows, own.field)
    owner, leader = next(use for use in uses if use[1].place == order.of)
    if not order.descending and (listed := listed_order(order.by, leader.field)):
        return [context.setting(item) for item in listed]
    by, turned = order.by, {"order": "descending"} if order.descending else {}
    lone = len(uses) == 1 and not isinstance(context.plan.figure, Facets)
    lone = lone and not context.follows_selection(marks)
    if lone and isinstance(by, v.Reduce) and (op := operation(by.reducer, by.p)):
        for encoding in marks.layer.encodings:
            if encoding.field == by and encoding.channel in ("x", "y") and encoding.scale:
                return f"{'-' * order.descending}{encoding.channel}"
        field = {"field": escaped(rows.field(by.value))} if by.value else {}
        return {**field, "op": op, **turned}
    stem = f"{stem_of(leader.field)} order"
    if marks is owner or (marks.source == owner.source and own.field == leader.field):
        return by_value(rows, own.field, order, stem, not scale.free)
    # These rows lack the field, and `min` passes over them.
    theirs = context.tables.rows(owner.source.table).copy()
    rank = by_value(theirs, leader.field, order, stem)
    return rank.sort(theirs.field(rank.value))


def _narrows(context: Context) -> bool:
    """Whether facets leave rows out before their marks see them."""
    figure = context.plan.figure
    return isinstance(figure, Facets) and bool(figure.source.filters)
