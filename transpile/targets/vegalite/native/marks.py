"""A layer as one of Vega-Lite's marks with its encodings."""

from collections.abc import Sequence
from typing import Any

from transpile.core.dates import names_a_year
from transpile.core.text import wrap
from transpile.ir import view as v
from transpile.ir.build import call, lift, number_of, text_of, when
from transpile.ir.expr import Call, Column, Const, Expr, Items
from transpile.ir.walk import mentions, swap
from transpile.targets.native import Marks, NotNative
from transpile.targets.vegalite.native import ordering, shapes
from transpile.targets.vegalite.native.context import Box, Context, font_family
from transpile.targets.vegalite.native.fields import Fields, formatted
from transpile.targets.vegalite.native.formulas import datum, escaped
from transpile.targets.vegalite.native.ordering import Rank
from transpile.targets.vegalite.native.rows import Rows
from transpile.targets.vegalite.native.spec import Formula, Json, Unit, given

_CHANNELS = {
    "opacity": "opacity",
    "fill_opacity": "fillOpacity",
    "stroke_opacity": "strokeOpacity",
    "stroke_width": "strokeWidth",
    "dash": "strokeDash",
    "shape": "shape",
    "r": "size",
    "font_size": "size",
    "rotate": "angle",
}
_CORNERS = ("TopLeft", "TopRight", "BottomRight", "BottomLeft")
_READ_ELSEWHERE = ("order", "stack_order", "z", "series", "key", "halo", "wrap", "sides")
_LETTER_WIDTH = 0.55
_ORDERS = ("order", "stack_order", "z")


class MarkWriter:
    """`rows` are a branch of its own. `keys` are those of the facets around it."""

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
        if field == v.WHOLE and encoding.channel in ("x", "x2", "y", "y2") and not self.layer.polar:
            return encoding
        side = encoding.channel
        whole = swap(field, lambda part: self.box.side(side) if part == v.WHOLE else None)
        return encoding.replace(field=whole)

    def write(self) -> Unit:
        if mentions(tuple(e.field for e in self.channels.values()), v.CopyIndex, v.CopyCount):
            raise NotNative("a mark that reads `index()` or `copies()`", self.layer.span)
        self._leave_out_of_logs()
        self._find_sorts()
        self.order = self._order()
        self.fields = Fields(
            self.rows, self.encoded(), self.computed(), self.keys, self.sorted_by()
        )
        self.positions()
        for channel, encoding in self.channels.items():
            if channel not in _READ_ELSEWHERE and channel.removesuffix("2") not in v.POSITIONS:
                self._channel(encoding)
        self._series_and_order()
        self._tooltip()
        self._fixed_style()
        return self.unit

    # What the rows must hold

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
            same, scale = next(like, None), self._color_scale(dodge.field)
            if scale and scale.domain:
                self.sorts["dodge"] = [self.context.setting(part) for part in scale.domain]
            elif same:
                self.sorts["dodge"] = self.sorts[same]
            elif (scale and scale.sort) or self.marks.source.filters or self.rows.order:
                self.sorts["dodge"] = ordering.rank_in(scale, dodge.field, self.rows)
            else:
                self.sorts["dodge"] = None

    def _color_scale(self, field: Expr) -> v.ScaleDef | None:
        colors = (s for s in self.context.view.scales if s.channel in v.COLORS and s.discrete)
        return next((scale for scale in colors if scale.field == field), None)

    def _order(self) -> Rank | None:
        """Within a pile, along a line, or else of painting."""
        layer, given_order = self.layer, self.channels.get("order")
        if not layer.stack:
            own = given_order if layer.runs else self.channels.get("z")
            return own and self._rank(own.field)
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
        if layer.mark.kind == "text":
            for scale in self.context.view.scales:
                field = scale.field
                if self._color_scale(field) is scale and isinstance(field, Column):
                    if field.name in self.rows.fields and (
                        not self.marks.aggregates or field in self.marks.keys
                    ):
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
        values = [e.field if e.scale else self._words(e)[0] for e in shown]
        return [*values, *self.layer.series, *([self.order.value] if self.order else [])]

    def sorted_by(self) -> list[Expr]:
        return [sort.value for sort in self.sorts.values() if isinstance(sort, Rank)]

    def computed(self) -> list[Expr]:
        own = (e for c, e in self.channels.items() if c not in (*_ORDERS, "series", "key"))
        values = [e.field for e in own if not self._is_encoded(e) and e.field != v.WHOLE]
        return [value for value in values if not self.context.is_setting(value)]

    # Positions

    def positions(self) -> None:
        for axis in "xy":
            self._field_first(axis)
        for channel in ("x", "x2", "y", "y2"):
            if channel in self.channels:
                self.position(channel, channel)
        layer, encoding = self.layer, self.unit.encoding
        if layer.rises in encoding:
            self.rise(layer.rises)
        elif layer.mark.kind == "rule" and all(a in encoding for a in "xy"):
            for axis in "xy":
                if f"{axis}2" not in self.channels and not self.channels[axis].scale:
                    encoding.setdefault(f"{axis}2", encoding[axis])
        if layer.runs == "y" and "y" not in self.discrete or self._is_sideways():
            self.unit.style["orient"] = "horizontal"
        if layer.runs and self.unit.mark == "area" and not layer.rises:
            for axis in "xy":
                if axis != layer.runs and f"{axis}2" not in self.channels and axis in encoding:
                    encoding[f"{axis}2"] = {"field": encoding[axis].get("field")}
                    encoding[layer.runs]["stack"] = None

    def _field_first(self, axis: str) -> None:
        """The second end takes its type from the first, so a constant cannot lead."""
        start, end = self.channels.get(axis), self.channels.get(f"{axis}2")
        if start and end and end.scale and not self.context.is_setting(end.field):
            if self.context.is_setting(start.field) or not start.scale:
                self.channels[axis] = end.replace(channel=axis)
                self.channels[end.channel] = start.replace(channel=end.channel)
                self.scales[axis] = self.scales[end.channel]

    def _is_sideways(self) -> bool:
        across = self.unit.encoding.get("y", {})
        plain = across.get("type") == "quantitative" and "bin" not in across
        return self.unit.mark == "bar" and self.layer.rises == "x" and plain

    def position(self, channel: str, name: str) -> None:
        """`name` is Vega-Lite's."""
        own, encoding = self.channels[channel], self.unit.encoding
        if not own.scale:
            side = "width" if channel[0] == "x" else "height"
            value = side if own.field == v.WHOLE else self.value(own.field)
            encoding[name] = {"value": value}
            return
        self.encode(name, own)
        if name.endswith("2"):
            encoding[name] = {k: x for k, x in encoding[name].items() if k not in ("type", "sort")}
        elif isinstance(own.field, v.Bin) and channel not in self.discrete:
            self._bin(own.field, name, f"{channel}2" in self.channels)
        elif channel == v.OTHER_AXIS.get(self.layer.rises or "") and self.unit.mark == "bar":
            if encoding[name].get("type") == "temporal" and "timeUnit" not in encoding[name]:
                encoding[name] |= given(timeUnit=self._grain(self.scales[channel]))

    def _bin(self, bin: v.Bin, name: str, has_end: bool) -> None:
        definition, spans = self.unit.encoding[name], self.unit.mark in ("bar", "rect", "arc")
        if "bin" in definition or has_end:
            return
        if "timeUnit" in definition:
            definition |= {} if spans else {"bandPosition": 0.5}
            return
        end = v.BinEnd(name=f"{bin.name}_end", value=bin, type=bin.type)
        if not spans or bin.type == "date" and not self.layer.rises:
            if spans:
                self.unit.encoding[f"{name}2"] = {"field": escaped(self.fields.name(end))}
                return
            ends = [datum(self.fields.name(part)) for part in (bin, end)]
            middle = self.rows.calculate(f"{bin.name} middle", Formula(f"({' + '.join(ends)}) / 2"))
            definition["field"] = middle
            return
        step = self.context.setting(bin.step) if bin.step and number_of(bin.step) else None
        definition["bin"] = {"binned": True, "step": step} if step else "binned"
        self.unit.encoding[f"{name}2"] = {"field": escaped(self.fields.name(end))}

    def _grain(self, scale: v.ScaleDef) -> str | None:
        """Bars over dates that name whole years, months or days are as wide as those."""
        dates = [lift(d) for d in self.context.plan.seen(scale) if d is not None]
        for unit, name in (("year", "year"), ("month", "yearmonth"), ("day", "yearmonthdate")):
            floors = (call("floor_date", d.replace(type="date"), unit) for d in dates)
            pairs = zip(floors, dates, strict=True)
            if len(dates) > 1 and all(self.context.default(a) == number_of(b) for a, b in pairs):
                return f"utc{name}"
        return None

    def rise(self, channel: str, name: str = "") -> None:
        layer, name = self.layer, name or channel
        definition, log = self.unit.encoding[name], self.scales[channel].type == "log"
        if layer.mark.kind == "rule":
            self.unit.encoding[f"{name}2"] = {"datum": 0} if not log else {"value": _floor(name)}
            return
        if "datum" in definition or f"{name}2" in self.unit.encoding:
            return
        stacks_itself = self.unit.mark in ("bar", "area", "arc") and name != "radius"
        alone = layer.runs and not layer.series and layer.stack == "zero"
        if log and layer.stack and self.order:
            raise NotNative("a stack on a `log` scale", layer.span)
        if layer.stack is None or alone or log:
            lone = self.fields.grouped and not any(map(self.piles, self.marks.keys))
            definition |= {"stack": None} if (stacks_itself and not lone) or log else {}
        elif layer.stack != "zero" or not stacks_itself or self.scales[channel].type != "linear":
            definition["stack"] = layer.stack
        if layer.mark.kind == "text" and name != "theta":
            definition["bandPosition"] = 0.5

    # Other channels

    def encode(self, name: str, encoding: v.Encoding) -> None:
        field, channel = encoding.field, encoding.channel
        if self.context.is_setting(field):
            kind = {"number": "quantitative", "date": "temporal"}.get(field.type, "nominal")
            value = self.context.setting(field)
            obvious = isinstance(field, Const) and channel not in self.discrete or kind == "nominal"
            kind = "ordinal" if channel in self.discrete else kind
            definition = {"datum": value, **({} if obvious else {"type": kind})}
        else:
            discrete = channel in (*self.discrete, "dodge")
            definition = self.fields.definition(field, encoding.title, discrete)
            scale = self.scales.get(channel)
            if scale and scale.discrete and channel not in v.POSITIONS:
                definition["type"] = "ordinal" if scale.ramp else "nominal"
            definition |= self._sort(channel)
        self.unit.encoding[name] = definition
        if encoding.scale:
            self.unit.scales[name] = encoding.scale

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

    def _channel(self, encoding: v.Encoding) -> None:
        channel, field, mark, style = (
            encoding.channel,
            encoding.field,
            self.unit.mark,
            self.unit.style,
        )
        if channel in ("fill", "stroke"):
            self._paint(encoding)
        elif channel == "text":
            self._text(encoding)
        elif channel == "dodge":
            self._dodge(encoding)
        elif channel in ("width", "height"):
            self._size(encoding)
        elif channel == "r" and mark == "text":
            return
        elif channel == "rotate" and mark not in ("text", "point", "circle"):
            raise NotNative(f"a turned `{self.layer.mark.kind}`", encoding.span)
        elif channel in _CHANNELS and encoding.scale:
            self.encode(_CHANNELS[channel], encoding)
        elif channel in _CHANNELS:
            name = "fontSize" if channel == "font_size" else _CHANNELS[channel]
            field = 4 * field * field if channel == "r" else field
            field = call("mod", field, 360) if channel == "rotate" else field
            field = lift(shapes.SYMBOLS.get(text_of(field) or "", field))
            self._set(name, field)
        elif channel in ("dx", "dy") and not encoding.scale:
            name = channel if mark == "text" else f"{channel[1]}Offset"
            style[name] = self.value(field)
            if mark != "text" and f"{channel[1]}2" in self.unit.encoding:
                style[f"{channel[1]}2Offset"] = style[name]
        elif channel == "corner_radius" and not encoding.scale:
            radii = (
                zip(_CORNERS, field.items, strict=True)
                if isinstance(field, Items)
                else [("", field)]
            )
            style |= {f"cornerRadius{c}": self.value(r) for c, r in radii if number_of(r) != 0}
        elif channel == "gap":
            style["binSpacing"] = self.value(field)
        else:
            raise NotNative(f"`{channel}` {'~' if encoding.scale else 'on a mark'}", encoding.span)

    def _set(self, name: str, field: Expr, channel: str = "") -> None:
        """A choice among constants is a condition."""
        channel, choices, rest = channel or name, [], field
        while (
            isinstance(rest, Call) and rest.function == "if" and not self.context.is_setting(rest)
        ):
            choices.append(rest.args[:2])
            rest = rest.args[2]
        outcomes = [*(value for _, value in choices), rest]
        if choices and all(map(self.context.is_setting, outcomes)) and name != "fontSize":
            tests = [self.fields.formula(test) for test, _ in choices]
            values = [self.context.color(value) for value in outcomes]
            cases = [{"test": a, "value": b} for a, b in zip(tests, values, strict=False)]
            self.unit.encoding[channel] = {"condition": cases, "value": values[-1]}
        else:
            self.unit.style[name] = "transparent" if text_of(field) == "none" else self.value(field)

    def _paint(self, encoding: v.Encoding) -> None:
        hollow = self.unit.mark == "point" and shapes.is_hollow(self.layer)
        main = "stroke" if self.unit.mark in shapes.STROKED or hollow else "fill"
        name = "color" if encoding.channel == main else encoding.channel
        if self.layer.mark.kind == "note" and name == "stroke":
            return
        if encoding.scale:
            self.encode(name, encoding)
        elif text_of(encoding.field) == "none" and name != "color":
            return
        elif name == "color" and hollow and text_of(encoding.field) == "#4c78a8":
            return
        else:
            self._set(name, encoding.field)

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

    def _text(self, encoding: v.Encoding) -> None:
        (field, pattern), style = self._words(encoding), self.unit.style
        size = self.channels.get("font_size")
        letters = 0
        if width := self.channels.get("wrap"):
            em = (size and not size.scale and number_of(size.field)) or 11
            letters = max(1, int(self.context.default(width.field) / em / _LETTER_WIDTH))
        if self.context.is_setting(field):
            words = text_of(field)
            field = lift(wrap(words, letters)) if words and letters else field
            style["text"] = self.context.lines(field)
            return
        definition = self.fields.definition(field, "label") | given(format=pattern or None)
        if letters and field.type == "text":
            text = datum(self.fields.name(field, "label"))
            lines = rf"trim(replace({text}, /(\S.{{0,{letters - 1}}}|\S+)(\s+|$)/g, '$1\n'))"
            definition["field"] = self.rows.calculate("lines", Formula(lines))
        breaks = any("\n" in (text_of(part) or "") for part in (field, *getattr(field, "args", ())))
        style |= {"lineBreak": "\n"} if letters or breaks else {}
        self.unit.encoding["text"] = definition

    def _dodge(self, encoding: v.Encoding) -> None:
        axis = self.layer.dodges or ""
        banded = axis in self.discrete or "timeUnit" in self.unit.encoding.get(axis, {})
        if axis not in ("x", "y") or not banded:
            raise NotNative("a `dodge` within bins or angles", encoding.span)
        self.encode(f"{axis}Offset", encoding)
        if padding := self.layer.mark.dodge_padding:
            self.unit.encoding[f"{axis}Offset"]["scale"] = {"paddingInner": padding}

    def _size(self, encoding: v.Encoding) -> None:
        channel, mark, style = encoding.channel, self.unit.mark, self.unit.style
        axis = "x" if channel == "width" else "y"
        if mark == "area":
            half = self._spread(encoding, axis)
            style |= {f"{axis}Offset": self.value(-half), f"{axis}2Offset": self.value(half)}
        elif encoding.scale and (mark != "bar" or self.layer.rises == axis):
            raise NotNative(f"`{channel} ~` on a box", encoding.span)
        elif encoding.scale:
            self.encode("size", encoding)
        elif mark == "tick":
            thin = shapes.tick_side(self.layer, self.discrete) == channel
            if not (thin and number_of(encoding.field) == 1):
                style["thickness" if thin else "size"] = self.value(encoding.field)
            if thin and v.OTHER_AXIS[axis] not in self.discrete:
                style["orient"] = "vertical" if axis == "x" else "horizontal"
        else:
            style[channel] = self.value(encoding.field)

    def _spread(self, encoding: v.Encoding, axis: str) -> Expr:
        """Half a violin's width in pixels. The widest nearly fills its band."""
        if not encoding.scale:
            return encoding.field / 2
        if self.fields.grouped or self.scales[encoding.channel].range:
            raise NotNative("an `area` with such a width", encoding.span)
        room = self.box.side(axis) * 0.4
        if axis in self.discrete:
            room /= v.Reduce(reducer="distinct", value=self.channels[axis].field)
        half = room * encoding.field / v.Reduce(reducer="max", value=encoding.field)
        half = self.context.sized(half) if self.context.standalone else half
        self.rows.complete.add(name := self.rows.field(self.rows.joined(half), "half_width"))
        return Column(name=name)

    def _series_and_order(self) -> None:
        encoding, layer = self.unit.encoding, self.layer
        parting = ("fill", "stroke", "dash", "opacity", "stroke_width")
        shown = [self.channels[c].field for c in parting if c in self.scales]
        details = [self.fields.definition(s, discrete=True) for s in layer.series if s not in shown]
        if details:
            encoding["detail"] = details[0] if len(details) == 1 else details
        if self.order is None:
            return
        rank = self.order
        usual = Rank(shown[0], layer.rises == "y") if len(shown) == 1 and layer.stack else None
        if rank != usual or details:
            turned = {"sort": "descending"} if rank.descending else {}
            encoding["order"] = self.fields.definition(rank.value, "order") | turned

    def _tooltip(self) -> None:
        tips = []
        for tip in self.layer.tooltip:
            field, pattern = self._words(tip)
            definition = self.fields.definition(field, tip.title) | given(format=pattern or None)
            named = definition.get("field") == tip.title and "aggregate" not in definition
            tips.append(definition | ({} if named else {"title": tip.title}))
        self.unit.encoding |= {"tooltip": tips} if tips else {}

    def _fixed_style(self) -> None:
        mark, unit, context = self.layer.mark, self.unit, self.context
        curve = shapes.CURVES.get(mark.curve or "", mark.curve)
        if mark.curve == "bump":
            context.plan.gap("Vega-Lite draws `curve: bump` as `monotone`", self.layer.span)
        if mark.avoid:
            context.plan.gap("Vega-Lite cannot keep labels apart", self.layer.span)
        if self.is_closed():
            curve = "cardinal-closed" if curve in ("cardinal", "monotone") else "linear-closed"
        sides = (mark.anchor or "").split("_")
        unit.style |= given(
            interpolate=None if curve == "linear" else curve,
            strokeCap=mark.cap,
            blend=mark.blend and mark.blend != "normal" and mark.blend.replace("_", "-") or None,
            align=next((s for s in (mark.align, *sides) if s in ("left", "right")), None),
            baseline=next(
                (s for s in (mark.baseline, *sides) if s in ("top", "bottom", "alphabetic")), None
            ),
            fontWeight="bold" if mark.bold else None,
            fontStyle="italic" if mark.italic else None,
            font=font_family(mark.fonts) or (context.font if unit.mark == "text" else None),
            filled=True if unit.mark == "point" and not shapes.is_hollow(self.layer) else None,
        )
        if mark.kind == "polygon":
            corners = self.channels.get("sides")
            unit.style["shape"] = shapes.outline(
                int(context.default(corners.field) if corners else 6)
            )
        if "color" not in {*unit.style, *unit.encoding}:
            first = next(iter(context.view.page.palette), None)
            inked = unit.mark in ("text", "rule")
            unit.style |= given(color=context.ink("text") if inked else context.color(first))

    def is_closed(self) -> bool:
        return bool(self.layer.mark.closed)


def _floor(channel: str) -> str | int:
    return "height" if channel == "y" else 0
