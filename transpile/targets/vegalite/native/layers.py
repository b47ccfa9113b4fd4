"""What a layer needs of its rows: the values that it shows, and their order."""

from collections.abc import Sequence
from typing import Any

from transpile.core.dates import names_a_year
from transpile.ir import view as v
from transpile.ir.build import call, when
from transpile.ir.expr import Call, Column, Const, Expr
from transpile.ir.walk import found, mentions, swap
from transpile.targets.native import Marks, NotNative
from transpile.targets.vegalite.native import ordering, shapes
from transpile.targets.vegalite.native.bins import ends_unit
from transpile.targets.vegalite.native.context import Box, Context
from transpile.targets.vegalite.native.fields import Fields, formatted
from transpile.targets.vegalite.native.ordering import Rank
from transpile.targets.vegalite.native.predicates import tests_in
from transpile.targets.vegalite.native.rows import Rows
from transpile.targets.vegalite.native.spec import Json, Unit
from transpile.targets.vegalite.syntax import MISREAD

HALVES = (v.WHOLE * 0.5, 0.5 * v.WHOLE, v.WHOLE / 2)
_MEMBERS = MISREAD - {"if"}
_ORDERS = ("order", "stack_order", "z")


class LayerFields:
    """`rows` are a branch of its own. `keys` are those of the facets around it."""

    in_dial = False
    late_filters: Sequence[Expr] = ()
    fields: Fields
    order: Rank | None

    def __init__(
        self, marks: Marks, rows: Rows, context: Context, box: Box, keys: Sequence[Expr]
    ) -> None:
        self.marks, self.layer, self.rows = marks, marks.layer, rows
        self.context, self.box, self.keys = context, box, keys
        self.channels = {e.channel: self._opened(e) for e in self.layer.encodings}
        self.scales = {c: context.view.scale(e.scale) for c, e in self.channels.items() if e.scale}
        self.discrete = {channel for channel, scale in self.scales.items() if scale.discrete}
        self.unit = Unit(mark=shapes.mark_type(self.layer, self.discrete))
        self.sorts: dict[str, Any] = {}

    def _opened(self, encoding: v.Encoding) -> v.Encoding:
        """With `100%` as the plot's size; but Vega-Lite has a word for the far side."""
        field = self.context.words.opened(encoding.field)
        placed = encoding.channel in ("x", "x2", "y", "y2") and not self.layer.polar
        if placed and (field == v.WHOLE or field in HALVES):
            return encoding
        side = encoding.channel
        if isinstance(field, v.Bin) and side in ("x2", "y2") and self.layer.mark.kind == "rect":
            field = v.BinEnd(name=f"{field.name}_end", value=field, type=field.type)
        whole = swap(field, lambda part: self.box.side(side) if part == v.WHOLE else None)
        return encoding.replace(field=whole)

    def _check_rows(self) -> None:
        """For what Vega would draw wrongly, or not at all."""
        layer, cells = self.layer, self.context.cells
        if layer.stack in ("normalize", "center") and layer.rises:
            amounts = cells(self.marks, (self.channels[layer.rises].field,))
            if any(isinstance(cell, float) and cell < 0 for cell in amounts):
                raise NotNative(f"`stack: {layer.stack}` with values below zero", layer.span)
        if word := next((c for c in cells(self.marks, self.marks.fields) if c in _MEMBERS), None):
            raise NotNative(f'a category called "{word}"', layer.span)

    def _leave_out_of_logs(self) -> None:
        for channel, scale in self.scales.items():
            field = self.channels[channel].field
            if scale.type == "log" and mentions(field, Column) and not mentions(field, v.Reduce):
                self.rows.filter(call("gt", field, 0))

    def _find_sorts(self) -> None:
        for channel in sorted(self.discrete):
            scale = self.scales[channel]
            self.sorts[channel] = ordering.scale_sort(scale, self.marks, self.rows, self.context)
        if dodge := self.channels.get("dodge"):
            like = (c for c in sorted(self.discrete) if self.channels[c].field == dodge.field)
            same, hues = next(like, None), self._color_scale(dodge.field)
            if hues and hues.domain:
                self.sorts["dodge"] = [self.context.setting(part) for part in hues.domain]
            elif same:
                self.sorts["dodge"] = self.sorts[same]
            elif (hues and hues.sort) or self.marks.source.filters or self.rows.order:
                self.sorts["dodge"] = ordering.rank_in(hues, dodge.field, self.rows)
            else:
                self.sorts["dodge"] = None

    def _keep_chosen_rows(self) -> None:
        """After categories are ranked and bins are cut, so that a selection moves neither."""
        for bin in found(v.Bin, tuple(e.field for e in self.channels.values())):
            if self.late_filters and not bin.step:
                self.rows.keep_bins(bin)
        for test in self.late_filters:
            self.rows.filter(test)

    def _color_scale(self, field: Expr) -> v.ScaleDef | None:
        colors = (s for s in self.context.view.scales if s.channel in v.COLORS and s.discrete)
        return next((scale for scale in colors if scale.field == field), None)

    def _order(self) -> Rank | None:
        """Within a pile, along a line, or else of painting."""
        layer, given_order = self.layer, self.channels.get("order")
        if not layer.stack:
            own = given_order if layer.runs else self.channels.get("z")
            return self._rank(own.field) if own else None
        if own := self.channels.get("stack_order"):
            return self._rank(own.field)
        if given_order and not layer.runs:
            scale = self._color_scale(given_order.field)
            if scale is None:
                return self._rank(given_order.field)
            return ordering.rank_in(scale, given_order.field, self.rows)
        for channel in ("fill", "stroke"):
            if channel in self.discrete and self.piles(self.channels[channel].field):
                return ordering.rank_in(
                    self.scales[channel], self.channels[channel].field, self.rows
                )
        for scale in self.context.view.scales if layer.mark.kind == "text" else ():
            field = scale.field
            kept = not self.marks.aggregates or field in self.marks.keys
            known = isinstance(field, Column) and field.name in self.rows.fields
            if self._color_scale(field) is scale and known and kept:
                return ordering.rank_in(scale, field, self.rows)
        if layer.runs and layer.series:
            return ordering.first_appearance(self.rows, layer.series[0])
        if self.rows.order and not self.marks.aggregates:
            return Rank(Column(name=self.rows.row_number()))
        return None

    def _rank(self, value: Expr) -> Rank:
        rank = ordering.unsigned(value)
        return Rank(ordering.shortened(rank.value, self.rows), rank.descending)

    def piles(self, category: Expr) -> bool:
        """Whether one pile can hold several of these."""
        across = (v.OTHER_AXIS[self.layer.rises or "y"], "dodge")
        apart = [self.channels[c].field for c in across if c in self.channels]
        return mentions(category, Column) and category not in (*apart, *self.keys)

    def _is_encoded(self, encoding: v.Encoding) -> bool:
        return bool(encoding.scale) or encoding.channel in ("text", "dodge")

    def encoded(self) -> list[Expr]:
        shown = [*filter(self._is_encoded, self.channels.values()), *self.layer.tooltip]
        shown = [e for e in shown if not self._ends_unit(e)]
        values = [e.field if e.scale else self._words(e)[0] for e in shown]
        return [*values, *self.layer.series, *([self.order.value] if self.order else [])]

    def _ends_unit(self, encoding: v.Encoding) -> bool:
        start = self.channels.get(encoding.channel[:1]) if encoding.channel[1:] == "2" else None
        spans = self.unit.mark in ("bar", "rect")
        return bool(start and spans and ends_unit(start.field, encoding.field))

    def sorted_by(self) -> list[Expr]:
        return [sort.value for sort in self.sorts.values() if isinstance(sort, Rank)]

    def computed(self) -> list[Expr]:
        own = (e for c, e in self.channels.items() if c not in (*_ORDERS, "series", "key"))
        own = (e for e in own if not self._is_encoded(e) and not mentions(e.field, v.Whole))
        values = [e.field for e in own if not self._is_plain_condition(e.field)]
        zoomed = (c for c, scale in self.scales.items() if scale.zoom)  # Not of an `aggregate`.
        values += found(v.Reduce, tuple(self.channels[channel].field for channel in zoomed))
        picked = [field for pick in self.layer.picks if not pick.channels for field in pick.fields]
        values += [field for field in picked if not self._is_shown(field)]
        return [value for value in values if not self.context.is_setting(value)]

    def _is_shown(self, field: Expr) -> bool:
        """Then it outlives Vega-Lite's own aggregation. A date may be given a `timeUnit`."""
        return isinstance(field, Column) and field.type != "date" and field in self.encoded()

    def _is_plain_condition(self, value: Expr) -> bool:
        """A choice between settings by a selection, which needs no field of its own."""
        if not (isinstance(value, Call) and value.function == "if" and tests_in(value)):
            return False
        test, *outcomes = value.args
        plain = not mentions(test, v.Reduce, v.GroupKey, v.RowNumber)
        fields = [*found(Column, test), *(a for call in tests_in(test) for a in call.args[1:])]
        return (
            plain
            and all(map(self.context.is_setting, outcomes))
            and all(map(self._is_shown, fields))
        )

    def encode(self, name: str, encoding: v.Encoding) -> None:
        field, channel = encoding.field, encoding.channel
        if self.context.is_setting(field) and not self._is_styled(channel):
            kind = {"number": "quantitative", "date": "temporal"}.get(field.type, "nominal")
            value = self.context.setting(field)
            obvious = isinstance(field, Const) and channel not in self.discrete or kind == "nominal"
            kind = "ordinal" if channel in self.discrete else kind
            definition = {"datum": value, **({} if obvious else {"type": kind})}
        else:
            discrete = channel in (*self.discrete, "dodge")
            definition = self.fields.definition(field, encoding.title or "series", discrete)
            scale = self.scales.get(channel)
            if scale and scale.discrete and channel not in v.POSITIONS:
                definition["type"] = "ordinal" if scale.ramp else "nominal"
            definition |= self._sort(channel)
        self.unit.encoding[name] = definition
        if encoding.scale:
            self.unit.scales[name] = encoding.scale

    def _is_styled(self, channel: str) -> bool:
        """Only a position's `datum` can have a scale or a guide; others need a field for that."""
        scale, context = self.scales.get(channel), self.context
        if scale is None or scale.legend is None:
            return False
        own = scale.range or scale.scheme or scale.domain or scale.legend != v.LegendDef()
        return bool(own or context.view.page.palette or context.font or context.ink("text"))

    def _sort(self, channel: str) -> Json:
        sort = self.sorts.get(channel, ordering.ASCENDING)
        if isinstance(sort, Rank):
            sort = sort.sort(self.fields.name(sort.value))
        return {} if sort == ordering.ASCENDING else {"sort": sort}

    def value(self, expr: Expr) -> Any:
        """Of a mark's property, which may read its row."""
        if self.context.is_setting(expr):
            return self.context.setting(expr)
        return {
            "expr": self.fields.formula(
                self.context.sized(expr) if self.context.standalone else expr
            )
        }

    def _words(self, encoding: v.Encoding) -> tuple[Expr, str | None]:
        """A text, or else a number and its format."""
        field, pattern = formatted(encoding.field)
        if encoding.channel == "dodge":
            return encoding.field, None
        if field.type == "date":
            midnight = call("eq", call("floor_date", field, "day"), field)
            return call("format_date", field, when(midnight, "%Y-%m-%d", "%Y-%m-%d %H:%M")), None
        if field.type == "number" and pattern is None:
            pattern = "" if names_a_year(encoding.title) else ","
        if pattern is not None and (self.context.words.localised or self.context.is_setting(field)):
            return call("format_number", field, pattern), None
        return field, pattern
