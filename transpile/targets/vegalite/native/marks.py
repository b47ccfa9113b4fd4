"""A layer as one of Vega-Lite's marks with its encodings."""

from transpile.core import colors
from transpile.core.text import wrap
from transpile.ir import view as v
from transpile.ir.build import call, items, lift, number_of, text_of
from transpile.ir.expr import Call, Column, Expr, Items
from transpile.ir.walk import map_outcomes, mentions
from transpile.targets.native import NotNative
from transpile.targets.vegalite.native import shapes
from transpile.targets.vegalite.native.context import font_family
from transpile.targets.vegalite.native.fields import Fields
from transpile.targets.vegalite.native.formulas import datum
from transpile.targets.vegalite.native.ordering import Rank
from transpile.targets.vegalite.native.positions import PositionWriter
from transpile.targets.vegalite.native.spec import Formula, Unit, given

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
_USUAL_BLUE = "#4c78a8"
_LETTER_WIDTH = 0.55


def _area(radius: Expr) -> Expr:
    """Of each radius that it chooses among, so that a choice stays a condition."""
    return map_outcomes(radius, lambda r: 4 * r * r) or radius


class MarkWriter(PositionWriter):
    def write(self) -> Unit:
        if mentions(tuple(e.field for e in self.channels.values()), v.CopyIndex, v.CopyCount):
            raise NotNative("a mark that reads `index()` or `copies()`", self.layer.span)
        self._check_rows()
        self._leave_out_of_logs()
        self._find_sorts()
        self.order = self._order()
        self._keep_chosen_rows()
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
            field = _area(field) if channel == "r" else field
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
            self._unknown(name, self.scales[encoding.channel], encoding.field)
        elif text_of(encoding.field) != ("none" if name != "color" else hollow and _USUAL_BLUE):
            self._set(name, encoding.field)

    def _unknown(self, name: str, scale: v.ScaleDef, field: Expr) -> None:
        """Vega would give no colour at all to a category that a given domain lacks."""
        if not (scale.discrete and scale.domain) or "field" not in self.unit.encoding[name]:
            return
        listed = items(part for part in scale.domain if part)
        lacking = set(self.context.plan.seen(scale)) - set(self.context.default(listed))
        if (lacking or scale.unknown) and not mentions(field, v.Reduce, v.GroupKey):
            test = self.fields.formula(call("not", call("in", field, listed)))
            color = self.context.color(scale.unknown) or colors.UNKNOWN
            self.unit.encoding[name]["condition"] = [{"test": test, "value": color}]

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
