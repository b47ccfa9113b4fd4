"""One category makes a grid of panels, and two make its rows and columns."""

import math
from dataclasses import dataclass, replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.arranging import Arrangement
from transpile.restyle.composing.binding import Binder, unused
from transpile.restyle.composing.plots import Plot
from transpile.restyle.fields import Field
from transpile.restyle.wording import date_format
from transpile.spec import build as b
from transpile.spec import tree as s

_MOST_PANELS, _MOST_IN_A_ROW = 60, 6
_GAP, _GAP_WITH_AXES, _TITLE = 24, 56, 40
_BOLD = 1.25


@dataclass(frozen=True)
class Panels:
    """No fields, one, or those of the rows and the columns."""

    fields: tuple[Field, ...] = ()
    columns: int = 1

    @property
    def count(self) -> int:
        return math.prod(map(w.category_count, self.fields))

    @property
    def title_width(self) -> float:
        return min(240, _BOLD * sum(w.widest(field) + 8 for field in self.fields))

    def around(
        self, items: list[s.Item], size: dict[str, float], plot: Plot, binder: Binder
    ) -> tuple[list[s.Item], tuple[float, float]]:
        """The blocks of the whole chart and its size, from those of one panel."""
        if not self.fields:
            return items, (size["x"], size["y"])
        guides = [item for item in items if getattr(item, "kind", "") in ("axis", "legend")]
        marks = [item for item in items if item not in guides]
        own_scales = binder.folds_unlike and binder.fold_key in self.fields
        across, down = _GAP_WITH_AXES if own_scales else _GAP, _TITLE
        if own_scales or self.fields[1:]:
            down += _under_x_axis(plot, size["x"])
        title = _title(self.fields[0])
        for field in self.fields[1:]:
            title = b.binary("+", b.binary("+", title, ", "), _title(field))
        source = self._all_pairs(binder)
        own = b.settings(from_=b.name(binder.request.table.data.name)) if source else ()
        block = b.block("frame", b.setting("title", title), *(_reading(m, own) for m in marks))
        if self.fields[1:]:
            block = _each(self.fields[1], b.call("row", gap=across), block)
            block = _each(self.fields[0], b.call("column", gap=down), *source, block)
        else:
            across = down = max(across, down)
            block = _each(self.fields[0], b.call("grid", columns=self.columns, gap=down), block)
        rows = math.ceil(self.count / self.columns)
        whole = self.columns * (size["x"] + across) - across, rows * (size["y"] + down) - down
        return [*guides, block], whole

    def _all_pairs(self, binder: Binder) -> tuple[s.Property, ...]:
        """Where some pairs have no rows, a table of all keeps the others in their columns."""
        if len(self.fields) < 2 or binder.fold_key in self.fields:
            return ()
        if len(set(zip(*(field.column.cells for field in self.fields), strict=True))) == self.count:
            return ()
        own, size = binder.request.table.data.name, binder.fresh("rows")
        row, column = map(w.column, self.fields)
        steps = (
            b.call("group", row, column, **{size: b.call("count")}),
            b.call("impute", b.name(size), row, along=column),
        )
        name = unused("panels", [own, *(table.name for table in binder.tables)])
        binder.tables.append(s.Data(name, b.name(own), steps=steps))
        return b.settings(from_=b.name(name))


def bind_panels(design: Arrangement, binder: Binder) -> Panels:
    """Categories that the user named and that have no other channel make panels in any design."""
    template, binder.held = design.main.template, 0
    found = []
    if template or design.twins or binder.ranked:
        about = template.count if template else None
        for channel in ("row", "column") if _has_two(binder) else ("panel",):
            found.append(binder.key(None, channel, most=_MOST_PANELS, about=about))
    fields = tuple(field for field in found if field)
    binder.need(*fields)
    if len(fields) != 1:
        return Panels(fields, w.category_count(fields[1]) if fields else 1)
    count = w.category_count(fields[0])
    boxes = [overlay.box for overlay in (design.main, *design.twins)]
    wide, tall = (
        (
            template.axes[axis].count
            if template and template.axes
            else len({round(sum(box.ends(axis)), -2) for box in boxes})
        )
        for axis in "xy"
    )
    if wide == 1 < tall and count <= 8:
        return Panels(fields, 1)
    if (tall == 1 < wide and count <= _MOST_IN_A_ROW) or count <= 3:
        return Panels(fields, count)
    near = math.ceil(math.sqrt(count))
    return Panels(
        fields, min(_MOST_IN_A_ROW, next((n for n in (near, near + 1) if count % n == 0), near))
    )


def _has_two(binder: Binder) -> bool:
    if binder.chosen(None, "row") or binder.chosen(None, "column"):
        return True
    counts = [w.category_count(field) for field in binder.keys_left[:2]]
    return binder.ranked and len(counts) == 2 and math.prod(counts) <= 2 * _MOST_PANELS


def _under_x_axis(plot: Plot, width: float) -> int:
    across = plot.dimensions.get("x")
    turned = across and across.banded and across.steps * (across.labels + 4) > width
    return round(across.labels + 20) if across and turned else 26


def _title(field: Field) -> s.Expr:
    if field.column.type == "date":
        return b.call("format", w.column(field), date_format(field.column))
    if field.column.type == "number" and not field.column.is_time:
        return b.binary("+", f"{field.name} ", w.column(field))
    return b.call("text", w.column(field)) if field.column.type != "text" else w.column(field)


def _each(field: Field, layout: s.Call, *items: s.Item) -> s.Block:
    order = b.settings(sort=b.name("ascending")) if field.column.is_ordered else ()
    return b.block("each", b.setting("layout", layout), *order, *items, subject=w.column(field))


def _reading(item: s.Item, source: tuple[s.Property, ...]) -> s.Item:
    """The block with this `from`, unless it has one."""
    if not isinstance(item, s.Block) or any(getattr(i, "name", "") == "from" for i in item.items):
        return item
    return replace(item, items=(*source, *item.items))
