"""Where a mark lies: its ends, bins and piles, and which way it points."""

from transpile.ir import view as v
from transpile.ir.build import call, lift, number_of
from transpile.ir.expr import Column
from transpile.targets.native import NotNative
from transpile.targets.vegalite.native.formulas import escaped
from transpile.targets.vegalite.native.layers import HALVES, LayerFields

_CENTRED = ("point", "circle", "text")


class PositionWriter(LayerFields):
    def positions(self) -> None:
        for axis in "xy":
            self._field_first(axis)
        for channel in ("x", "x2", "y", "y2"):
            if channel in self.channels and not self._goes_without_saying(channel):
                self.position(channel, channel)
        layer, encoding, style = self.layer, self.unit.encoding, self.unit.style
        if self.unit.mark in _CENTRED and not self.in_dial:
            encoding |= {axis: {"value": 0} for axis in "xy" if axis not in self.channels}
        if layer.rises and layer.rises in encoding:
            self.rise(layer.rises)
        elif layer.mark.kind == "rule" and all(a in encoding for a in "xy"):
            for axis in "xy":
                if f"{axis}2" not in self.channels and not self.channels[axis].scale:
                    encoding.setdefault(f"{axis}2", encoding[axis])
        if layer.runs == "y" and "y" not in self.discrete:
            style["orient"] = "horizontal"
        elif self.unit.mark == "bar" and layer.rises in ("x", "y"):
            across = encoding.get(v.OTHER_AXIS[layer.rises], {})
            ranged = f"{v.OTHER_AXIS[layer.rises]}2" in encoding
            sideways = layer.rises == "x" and across.get("type") == "quantitative"
            if ranged and across.get("type") == "quantitative" and "aggregate" not in across:
                across.setdefault("bin", "binned")
            if (ranged or sideways) and "bin" not in across:
                style["orient"] = "horizontal" if layer.rises == "x" else "vertical"
        if layer.runs and self.unit.mark == "area" and not layer.rises:
            for axis in "xy":
                if axis != layer.runs and f"{axis}2" not in self.channels and axis in encoding:
                    encoding[f"{axis}2"] = {"field": encoding[axis].get("field")}
                    encoding[layer.runs]["stack"] = None

    def _goes_without_saying(self, channel: str) -> bool:
        """A mark with no position is in the middle, and a bar fills its unit of time."""
        own = self.channels[channel]
        if channel.endswith("2"):
            return self._ends_unit(own)
        return own.field in HALVES and self.unit.mark in (*_CENTRED, "tick")

    def _field_first(self, axis: str) -> None:
        """The second end takes its type from the first, so a constant cannot lead."""
        start, end = self.channels.get(axis), self.channels.get(f"{axis}2")
        if not (start and end and end.scale) or self.context.is_setting(end.field):
            return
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
            place = self.box.side(channel) / 2 if own.field in HALVES else own.field
            if self.in_dial:
                place = place + self.box.side(channel) / 2
            value = side if place == v.WHOLE else self.value(place)
            encoding[name] = {"value": value}
            return
        self.encode(name, own)
        if name.endswith("2"):
            encoding[name] = {k: x for k, x in encoding[name].items() if k not in ("type", "sort")}
        elif isinstance(own.field, v.Bin) and channel not in self.discrete:
            self._bin(own.field, name, f"{channel}2" in self.channels)
        elif channel == v.OTHER_AXIS.get(self.layer.rises or "") and self.unit.mark == "bar":
            dated = encoding[name].get("type") == "temporal" and "field" in encoding[name]
            if dated and "timeUnit" not in encoding[name]:
                unit = None if f"{channel}2" in self.channels else self._grain(self.scales[channel])
                encoding[name] |= {"timeUnit": unit, "bandPosition": 0} if unit else {}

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
            low, high = (Column(name=self.fields.name(part)) for part in (bin, end))
            definition["field"] = self.rows.field((low + high) / 2, f"{bin.name} middle")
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


def _floor(channel: str) -> str | int:
    return "height" if channel == "y" else 0
