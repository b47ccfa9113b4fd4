"""Where a mark lies: its position channels, in the language's terms."""

import math

from transpile.frontends import terms as t
from transpile.frontends.vegalite.canvas import SIDES, Canvas, band_space
from transpile.frontends.vegalite.config import STEP
from transpile.frontends.vegalite.fields import Field
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.ranges import number_range, number_settings
from transpile.frontends.vegalite.scales import Scale
from transpile.frontends.vegalite.sorting import ASCENDING
from transpile.frontends.vegalite.styles import Styles
from transpile.frontends.vegalite.units import ACROSS
from transpile.spec import build as b
from transpile.spec import tree as s

NAMES = {"theta": "angle", "theta2": "angle2"}
_BIN_UNITS = {"date": "day", "dayofyear": "day"}
_BOXES = ("bar", "rect", "tick")
_OFFSET_MARGIN = 0.1
_THIN, _THINNEST = 5, 0.25


def set_reaches(layer: EncodedUnit) -> None:
    """The whole of a bin or a time unit lies in the domain, also where a mark takes less."""
    for channel in ("theta",) if layer.config.plain else (*SIDES, "theta"):
        found = layer.fields.get(channel)
        if found and found.prebinned and (end := layer.fields.get(f"{channel}2")):
            found.end = end.column
        if found and found.end and not found.discrete:
            start, end_of = layer.ref(found), layer.table.ref(found.end)
            low, high = _span_shares(layer, found)
            if (
                layer.kind not in ("bar", "rect", "arc")
                or high - low < 1
                or _has_size(layer, channel)
            ):
                shift = (low + high - 1) / 2 if layer.kind in _BOXES else 0
                found.reach = [t.between(start, end_of, share + shift) for share in (0, 1)]


def _has_size(layer: EncodedUnit, channel: str) -> bool:
    sizes = (layer.encoding["size"], layer.props["size"], layer.props[SIDES.get(channel, "width")])
    sized = any(size and "band" not in size for size in sizes)
    return layer.kind in ("bar", "tick") and (sized or bool(layer.props["minBandSize"]))


def _span_shares(layer: EncodedUnit, found: Field) -> tuple[float, float]:
    """The part of its bin or time unit that a bar takes."""
    if f"{found.channel}Offset" in layer.fields:
        return (0, 1) if layer.config.plain else (_OFFSET_MARGIN, 1 - _OFFSET_MARGIN)
    props, size = layer.props, layer.props[SIDES.get(found.channel, "width")]
    share = props["timeUnitBandSize"].number(1) if found.unit else 1
    share = size["band"].number() if "band" in size else share
    usual = props["timeUnitBandPosition"].number(0.5) if found.unit else 0.5
    middle = found.part["bandPosition"].number(usual)
    return middle - share / 2, middle + share / 2


class Positions:
    def __init__(self, layer: EncodedUnit, canvas: Canvas, styles: Styles) -> None:
        self.layer, self.canvas, self.styles = layer, canvas, styles
        self.items: list[s.Property] = []
        self.shifts: dict[str, s.Expr] = dict.fromkeys(SIDES, b.number(0))

    def finish(self) -> list[s.Property]:
        shifts = [
            b.setting(f"d{name}", by) for name, by in self.shifts.items() if b.constant(by) != 0
        ]
        taken = {item.name for item in self.items}
        return [*self.items, *(shift for shift in shifts if shift.name not in taken)]

    def set(self, name: str, value: b.Value) -> None:
        self.items.append(b.setting(name, value))

    def shift(self, channel: str, by: b.Value) -> None:
        self.shifts[channel] = b.plus(self.shifts[channel], by)

    def has(self, channel: str) -> bool:
        return bool(self.layer.encoding[channel] or self.layer.props[channel]) or (
            channel in self.layer.fields
        )

    def scale(self, channel: str) -> Scale | None:
        return self.canvas.scales.of(self.layer.fields.get(channel))

    def put(self, channel: str, value: s.Expr | None = None, like: str | None = None) -> None:
        """The channel's field or value. `like` is a channel whose field `value` comes from."""
        name, found = NAMES.get(channel, channel), self.layer.fields.get(like or channel)
        if found is None:
            given = self.styles.value(like or channel)
            whole = isinstance(given, s.String) and given.value in SIDES.values()
            if given is not None and channel.startswith("theta"):
                known = b.constant(given)
                given = b.call("degrees", given) if known is None else b.number(math.degrees(known))
            self.set(name, b.percent(100) if whole else given)
        elif (scale := self.canvas.scales.of(found)) is None:
            self.set(name, value or self.layer.ref(found))
        else:
            owner, order = scale.order()
            own = scale.discrete and owner.field is found and not scale.listed()
            sort = {"sort": order} if own and order != ASCENDING else {}
            item = b.encoding(name, scale.clamped(value or self.layer.ref(found)), **sort)
            self.items.append(found.part.locate(item))

    def point(self, channel: str, centred: bool = True) -> None:
        layer, found, scale = self.layer, self.layer.fields.get(channel), self.scale(channel)
        if channel in SIDES:
            self.offset(channel)
            if not (layer.kind == "rule" and self.has(f"{channel}2")):
                layer.props.skip(f"{channel}2Offset")
        if found is None or scale is None:
            if self.has(channel):
                self.put(channel)
            elif centred:
                self.set(channel, b.percent(50))
            return
        share, value = found.part["bandPosition"], None
        if layer.stack_ends and layer.stack and layer.stack.channel == channel:
            start, end = map(layer.table.ref, layer.stack_ends)
            value = t.between(start, end, share.number(0.5 if channel == "theta" else 1))
        elif found.unit and not scale.discrete and f"{channel}Offset" in layer.fields:
            unit = _BIN_UNITS.get(found.unit.parts[-1], found.unit.parts[-1].removesuffix("s"))
            value = b.call("bin", layer.ref(found), step=b.name(unit))
        elif found.end and not scale.discrete:
            usual = 0.5 if layer.kind in _BOXES or not found.unit else 0
            usual = layer.props["timeUnitBandPosition"].number(usual) if found.unit else usual
            value = t.between(layer.ref(found), layer.table.ref(found.end), share.number(usual))
        elif scale.type == "band" and channel in SIDES and share.number(0.5) != 0.5:
            self.shift(channel, b.times(self.canvas.bandwidth(scale), share.number() - 0.5))
        self.put(channel, value)

    def offset(self, channel: str) -> None:
        layer, name = self.layer, f"{channel}Offset"
        found, scale, main = layer.fields.get(name), self.scale(name), self.scale(channel)
        if found is None or scale is None:
            self.shift(channel, layer.ref(found) if found else self.styles.value(name) or 0)
        elif main is None or not (main.discrete or layer.fields[channel].unit):
            found.part.warn(f"`{name}` needs categories or a time unit on `{channel}`")
        elif not scale.discrete and (layer.kind == "area" or not main.discrete):
            found.part.warn(f"`{name}` by a quantity needs categories on `{channel}`, and no area")
        elif not scale.discrete:
            half = b.over(self.canvas.bandwidth(main), 2)
            settings = number_settings(scale, 0, b.times(half, 2))
            ends = [b.minus(end, half) for end in number_range(scale, 0, b.times(half, 2))]
            if layer.kind in _BOXES and self._starts_at_offset(channel):
                ends = [b.plus(end, self._unbanded_size() / 2) for end in ends]
            value = scale.clamped(layer.ref(found))
            self.items.append(b.encoding(f"d{channel}", value, **settings | {"range": ends}))
        elif (listed := scale.listed()) and main.discrete:
            place: s.Expr = b.call("place", layer.ref(found), listed)
            if found.datum and found.datum.expr in listed:
                place = b.number(listed.index(found.datum.expr))
            slot = b.over(self.canvas.bandwidth(main), band_space(scale, scale.count()))
            self.shift(channel, b.times(b.minus(place, (len(listed) - 1) / 2), slot))
        elif layer.kind in ("area", "trail") or any(item.name == "dodge" for item in self.items):
            found.part.warn(f"`{name}` is not supported on this mark")
        else:
            self.items.append(found.part.locate(b.setting("dodge", layer.ref(found))))
            if (
                scale.type == "band"
                and layer.kind in ("bar", "rect", "tick")
                and scale.paddings()[0]
            ):
                self.set("dodge_padding", scale.paddings()[0])
            if scale.paddings()[1] != (0 if scale.type == "band" else 0.5):
                found.part.warn(f"padding at the ends of `{name}` needs a `domain`")

    def _starts_at_offset(self, channel: str) -> bool:
        """A box of the usual size starts at its offset; one of a given size is centred on it."""
        props = self.layer.props
        sizes = (self.layer.encoding["size"], props["size"], props[SIDES[channel]])
        return not any(size and "band" not in size for size in sizes)

    def _unbanded_size(self) -> float:
        return self.layer.config.view["step"].number(STEP) - 2

    def box(self, channel: str) -> None:
        """One axis of a bar, a rect or a tick."""
        layer, found, scale = self.layer, self.layer.fields.get(channel), self.scale(channel)
        across = layer.kind in ("bar", "tick") and (channel == layer.rising) == (
            layer.kind == "tick"
        )
        other = layer.fields.get(ACROSS[channel])
        if layer.kind == "bar" and found is None and other and other.discrete:
            across = False
        if layer.kind == "tick" and not across:
            self.point(channel)
            self.set(SIDES[channel], layer.props["thickness"].number())
        elif found and found.end and self._spans(channel):
            self._bin_span(channel, found)
        elif not self.has(f"{channel}2") and (across or (scale and scale.discrete)):
            self._band(channel, scale, across)
        else:
            self.stretch(channel)

    def _spans(self, channel: str) -> bool:
        scale = self.scale(channel)
        continuous = scale is not None and not scale.discrete
        return continuous and not _has_size(self.layer, channel)

    def _bin_span(self, channel: str, found: Field) -> None:
        layer = self.layer
        start, end = layer.ref(found), layer.table.ref(found.end)
        for name, share in zip((channel, f"{channel}2"), _span_shares(layer, found), strict=True):
            self.put(name, t.between(start, end, share), like=channel)
        if f"{channel}Offset" in layer.fields:
            self.offset(channel)
            return
        # Vega-Lite gives the bin's end to x, and its start to x2.
        near, far = (layer.props[f"{name}Offset"].number(0) for name in (f"{channel}2", channel))
        self._narrow(channel, near, far, layer.props["binSpacing"].number(0))

    def _narrow(self, channel: str, start: float, end: float, gap: float = 0) -> None:
        """`start` and `end` are moves of a bar's two ends."""
        self.shift(channel, (start + end) / 2)
        if gap + start - end and self.layer.kind in _BOXES:
            self.set("gap", gap + start - end)

    def _band(self, channel: str, scale: Scale | None, across: bool) -> None:
        layer, side = self.layer, SIDES[channel]
        self.point(channel)
        given, offsets = layer.props[side], self.scale(f"{channel}Offset")
        least, look = layer.props["minBandSize"], layer.config.look
        if across and (size := self.styles.size(side, self.canvas)):
            self.items.append(size)
        elif given and "band" not in given:
            self.set(side, self.styles.value(side))
        elif offsets and not offsets.discrete and scale and scale.discrete:
            self.set(side, self._unbanded_size())
        elif scale and scale.type == "band":
            share = given["band"].number(1)
            if offsets and offsets.listed():
                steps = b.constant(band_space(offsets, offsets.count())) or 1
                share *= (
                    (1 - offsets.paddings()[0]) / steps if offsets.type == "band" else 1 / steps
                )
            fixed = layer.props["bandSize" if layer.kind == "tick" else "discreteBandSize"]
            if fixed and not fixed.is_object:
                self.set(side, fixed.number())
            elif share != 1:
                self.set(side, b.times(self.canvas.bandwidth(scale), share))
            elif least or (not layer.config.plain and self._may_vanish(scale, offsets)):
                slot = b.over(self.canvas.bandwidth(scale), offsets.count() if offsets else 1)
                self.set(side, b.call("max", slot, least.number(_THINNEST)))
        elif scale and least and scale.first.field.end:
            whole = b.over(b.percent(100), self.canvas.bin_count(scale))
            spaced = b.minus(whole, layer.props["binSpacing"].number(0))
            self.set(side, b.call("max", spaced, least.number()))
        elif scale is None and not self.has(channel):
            self.set(side, look(b.percent(75 if layer.kind == "tick" else 90)))
        elif layer.kind == "tick" and layer.props["bandSize"]:
            self.set(side, layer.props["bandSize"].number())
        elif (shared := scale or self.canvas.scale(channel)) and not shared.discrete:
            self.set(side, layer.props["continuousBandSize"].number(_THIN))
        else:
            step = self.canvas.steps.get(channel)
            self.set(side, self._unbanded_size() if step is None else b.minus(step, 2))
        layer.props.skip("continuousBandSize", "discreteBandSize", "bandSize")

    def _may_vanish(self, scale: Scale, offsets: Scale | None) -> bool:
        """Whether the source has so many categories that a band could be too thin to see."""
        slots = 1
        for use in (each.first for each in (scale, offsets) if each):
            slots *= len(set(use.layer.table.column(use.field.column).cells))
        pixels = b.constant(self.canvas.lengths[scale.channel])
        return pixels is not None and pixels < slots * _THINNEST

    def stretch(self, channel: str) -> None:
        """From one value to another, from zero, or across the whole plot."""
        layer, end, stack = self.layer, f"{channel}2", self.layer.stack
        if stack and stack.channel == channel and layer.stack_ends:
            self.put(channel, layer.table.ref(layer.stack_ends[1]))
            self.put(end, layer.table.ref(layer.stack_ends[0]), like=channel)
        elif stack and stack.channel == channel:
            self.put(channel)
            if stack.offset != "zero":
                self.set("stack", b.name(stack.offset))
            if layer.pile_order is not None:
                order = layer.pile_order
                self.set("stack_order", layer.config.look(order) if self._colors_pile() else order)
        elif self.has(end):
            self._start(channel)
            self.put(end)
            scale = self.scale(channel)
            if layer.kind in _BOXES and scale and scale.type == "band" and end in layer.fields:
                message = "this covers both bands whole; Vega-Lite's goes from middle to middle"
                layer.fields[end].part.warn(message)
        elif self.has(channel):
            self.put(channel)
            self._base(channel)
        if channel in SIDES and layer.kind != "rule":
            self._end_offsets(channel)

    def _colors_pile(self) -> bool:
        """Whether the stack has the order of its colours, as it would in the language."""
        layer = self.layer
        scale = self.scale("fill") or self.scale("color")
        if scale is None or not scale.discrete or len(scale.uses) > 1:
            return False
        value, listed = layer.ref(scale.first.field), scale.listed()
        order = b.call("place", value, listed) if listed else scale.order()[1]
        return layer.pile_order == (value if order == ASCENDING else order)

    def _start(self, channel: str) -> None:
        if self.has(channel) and self.layer.kind == "rule":
            self.point(channel)
        elif self.has(channel):
            self.put(channel)
        else:
            self.set(NAMES.get(channel, channel), b.percent(100) if channel == "x" else 0)

    def _base(self, channel: str) -> None:
        layer, scale, end = self.layer, self.scale(channel), f"{channel}2"
        if scale and scale.rises and not (layer.kind == "area" and channel == "x"):
            self.set("stack", b.name("none"))
        elif scale and scale.type != "log" and not scale.discrete and scale.includes_zero():
            self.put(end, b.number(0), like=channel)
        else:
            self.set(NAMES.get(end, end), b.percent(100) if channel == "y" else 0)

    def _end_offsets(self, channel: str) -> None:
        first, second = (self.layer.props[f"{name}Offset"] for name in (channel, f"{channel}2"))
        if self.layer.fields.get(f"{channel}Offset"):
            self.offset(channel)
        elif first or second:
            self._narrow(channel, first.number(0), second.number(0))

    def rule(self) -> None:
        ranged = [channel for channel in SIDES if self.has(f"{channel}2")]
        for channel in SIDES:
            stem = channel == self.layer.rising and not ranged and self.has(ACROSS[channel])
            if channel in ranged or (stem and self.has(channel)):
                self.stretch(channel)
            else:
                self.point(channel, centred=bool(ranged) or not self.has(ACROSS[channel]))

    def area(self) -> None:
        self.point(ACROSS[self.layer.rising])
        self.stretch(self.layer.rising)

    def arc(self) -> None:
        layer, scale, props = self.layer, self.scale("theta"), self.layer.props
        found = layer.fields.get("theta")
        self._warn_if_placed()
        if scale and scale.discrete:
            self.put("theta")
        elif found and found.end:
            self.put("theta")
            self.put("theta2", layer.table.ref(found.end), like="theta")
        else:
            self.stretch("theta")
        if layer.stack and layer.stack.channel == "radius":
            self.stretch("radius")
            return
        if (rings := self.scale("radius")) and rings.discrete and not self.has("radius2"):
            self.put("radius")
            return
        inner, outer = (
            self._radius(*names) for names in (("radius2", "inner"), ("radius", "outer"))
        )
        if "radius2" in layer.fields:
            self.put("radius", like="radius2")
        elif inner is not None or outer is not None or "radius" in layer.fields:
            self.set("radius", inner or 0)
        if "radius" in layer.fields:
            self.put("radius2", like="radius")
        elif inner is not None or outer is not None:
            self.set("radius2", outer or b.percent(100))
        props.skip("radius", "radius2")

    def _warn_if_placed(self) -> None:
        for found in (self.layer.fields[name] for name in SIDES if name in self.layer.fields):
            found.part.warn(f"a polar mark lies around the centre; `{found.channel}` is not used")

    def _radius(self, channel: str, word: str) -> s.Expr | None:
        return self.styles.value(f"{word}Radius") or self.styles.value(channel)

    def around_centre(self) -> None:
        """Text and points that are placed by angle and radius."""
        layer, extra = self.layer, self.layer.props["radiusOffset"]
        self._warn_if_placed()
        self.point("theta", centred=False)
        if "radius" in layer.fields:
            self.point("radius")
            self._move_outwards(extra)
        else:
            self.set("radius", b.plus(self.styles.value("radius") or 0, extra.number(0)))

    def _move_outwards(self, extra: JsonNode) -> None:
        layer, scale = self.layer, self.scale("theta")
        if not extra or scale is None:
            return
        if layer.stack_ends and layer.stack and layer.stack.channel == "theta":
            start, end = map(layer.table.ref, layer.stack_ends)
            origin = {"from": scale.tables.name(layer.table, "labels")}
            share = b.over(t.between(start, end, 0.5), b.call("max", end, **origin))
        elif (found := layer.fields["theta"]).reach:
            low, high = scale.extent()
            middle = t.between(found.reach[0], found.reach[1], 0.5)
            share = b.over(b.minus(middle, low), b.minus(high, low))
        else:
            extra.warn("`radiusOffset` is supported where `theta` is stacked or binned")
            return
        turn = b.call("radians", b.times(360, share))
        self.shift("x", b.times(extra.number(), b.call("sin", turn)))
        self.shift("y", b.times(-extra.number(), b.call("cos", turn)))
