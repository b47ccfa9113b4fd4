"""Polar plots. Arcs and their labels have `theta` and `radius`; other marks get an x and a y."""

import math
from collections.abc import Sequence
from typing import Any

from transpile.ir import view as v
from transpile.ir.build import call, items, lift, number_of
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import mentions, swap
from transpile.targets.native import Marks, NotNative, Plot
from transpile.targets.vegalite.expressions import ATOM
from transpile.targets.vegalite.native import ordering
from transpile.targets.vegalite.native.context import Box, Context
from transpile.targets.vegalite.native.formulas import datum, escaped
from transpile.targets.vegalite.native.guides import axis_text
from transpile.targets.vegalite.native.marks import MarkWriter
from transpile.targets.vegalite.native.rows import Rows, grouping
from transpile.targets.vegalite.native.spec import Formula, Json, Unit, given

_LABEL_GAP = 10
_RING = "#ddd"


class Dial:
    """The geometry of a polar plot. It is `projected` if it has marks that know no angles."""

    def __init__(self, plot: Plot, context: Context, box: Box) -> None:
        self.context, self.box, self.given = context, box, plot.panel.polar or v.Polar()
        placed = [marks.layer for marks in plot.marks if marks.layer.polar]
        self.projected = any(layer.mark.kind not in ("arc", "rect", "text") for layer in placed)
        if self.projected and any(layer.mark.kind in ("arc", "rect") for layer in placed):
            raise NotNative("arcs together with other polar marks", plot.panel.span)
        if self.projected:
            box.width = box.height = call("min", box.width, box.height)
            box.fixed = True
        self.angles = self.given.angles or (lift(0), lift(360))

    def length(self, expr: Expr) -> Expr:
        return swap(expr, lambda part: self.box.side("radius") if part == v.WHOLE else None)

    @property
    def radii(self) -> list[Expr]:
        return [self.length(end) for end in self.given.radii or (lift(0), v.WHOLE)]

    def radians(self, degrees: Expr) -> Expr:
        return (
            lift(round(math.radians(n), 4))
            if (n := number_of(degrees)) is not None
            else call("radians", degrees)
        )


class PolarWriter(MarkWriter):
    in_dial = True

    def __init__(
        self, marks: Marks, rows: Rows, dial: Dial, keys: Sequence[Expr], guided: set[str]
    ) -> None:
        super().__init__(marks, rows, dial.context, dial.box, keys)
        self.dial, self.guided = dial, guided
        self.guides: list[Unit] = []
        self.guide_rows: list[Rows] = []
        if dial.projected and self.unit.mark == "area":
            if self.layer.stack and self.layer.series or "radius2" in self.channels:
                raise NotNative("a stacked or ranged polar `area`", self.layer.span)
            self.unit.mark = "line"

    def computed(self) -> list[Expr]:
        own = [e.field for c, e in self.channels.items() if c in ("angle", "radius") and e.scale]
        has_rings = self.dial.projected or "angle" in self.discrete
        return [*super().computed(), *own * has_rings]

    def is_closed(self) -> bool:
        closed = self.layer.mark.closed
        return bool(self.layer.runs and (closed or closed is None and "angle" in self.discrete))

    def _paint(self, encoding: v.Encoding) -> None:
        if self.layer.mark.kind != "area":
            return super()._paint(encoding)
        if encoding.scale:
            return self.encode("color" if encoding.channel == "fill" else "stroke", encoding)
        return self._set("color" if encoding.channel == "fill" else "stroke", encoding.field)

    def positions(self) -> None:
        if self.layer.mark.kind == "area":
            self.unit.style["filled"] = True
        if not self.layer.polar:
            super().positions()
        elif self.dial.projected:
            self._project()
        else:
            self._bend()

    def _bend(self) -> None:
        dial, unit, arc = self.dial, self.unit, self.unit.mark == "arc"
        for channel in ("angle", "angle2", "radius", "radius2"):
            name = channel.replace("angle", "theta")
            if (own := self.channels.get(channel)) and own.scale:
                self.position(channel, name)
            elif own:
                unit.style[name] = self.value(
                    dial.radians(own.field) if "theta" in name else own.field
                )
        if (rises := self.layer.rises) in self.scales:
            self.rise(rises, rises.replace("angle", "theta"))
        theta = unit.encoding.get("theta", {})
        if "angle" in self.discrete:
            theta |= {"stack": None} if arc else {"bandPosition": 0.5}
            theta["scale"] = {"type": "band"}
        elif theta and not self.layer.stack:
            theta["stack"] = None
        elif theta and any(
            layer.mark.kind == "text" and layer.stack for layer in self.context.view.layers
        ):
            theta["stack"] = True if self.layer.stack == "zero" else self.layer.stack
        if theta and dial.given.angles:
            ends = [self.context.setting(dial.radians(end)) for end in dial.angles]
            theta["scale"] = {**theta.get("scale", {}), "range": ends}
        self._radii(arc)
        if "angle" in self.discrete and arc:
            self._rose_guides()

    def _radii(self, arc: bool) -> None:
        unit, dial, setting = self.unit, self.dial, self.context.setting
        if "radius2" in unit.encoding and "radius" not in unit.encoding:
            unit.encoding["radius"] = {**unit.encoding.pop("radius2"), "type": "quantitative"}
            unit.scales["radius"] = unit.scales.pop("radius2")
            unit.style |= given(innerRadius=unit.style.pop("radius", None))
        if "radius" in unit.encoding:
            scale = self.context.view.scale(unit.scales["radius"])
            ends = [dial.length(end) for end in scale.range] if scale.range else dial.radii
            unit.encoding["radius"]["scale"] = {"range": [setting(end) for end in ends]}
            if self.layer.stack and self.layer.rises == "angle":
                unit.encoding["theta"].setdefault("stack", True)
            elif not self.layer.stack:
                unit.encoding["radius"] |= {"stack": None} if arc else {}
        elif arc and "radius2" in unit.style:
            inner, outer = unit.style.pop("radius", None), unit.style.pop("radius2")
            whole = self.layer.encoding("radius2")
            fills = whole is not None and whole.field == v.WHOLE
            unit.style |= given(innerRadius=inner or None, outerRadius=None if fills else outer)
        elif arc and dial.given.radii:
            inner, outer = map(setting, dial.radii)
            unit.style |= {"innerRadius": inner} if inner else {}
            if dial.given.radii[1] != v.WHOLE:
                unit.style.setdefault("radius", outer)
        elif not arc and "radius" not in unit.style:
            unit.style["radius"] = 0

    # Marks that know no angles

    def _project(self) -> None:
        """Onto a square from -1 to 1."""
        if self.layer.mark.kind in ("rule", "note") or {"angle2", "radius2"} & self.channels.keys():
            raise NotNative(f"a polar `{self.layer.mark.kind}`", self.layer.span)
        rows, top = self.rows, self._top()
        turn = Column(name=rows.field(self._turn(), "turn"))
        reach = self._reach(top)
        rows.complete.add(turn.name)
        for axis, function in (("x", "sin"), ("y", "cos")):
            field = rows.field(reach * call(function, turn), axis)
            self.unit.encoding[axis] = _square(field)
        if self.layer.runs and self.order is None:
            self.unit.encoding["order"] = {"field": turn.name, "type": "quantitative"}
        if top and self._claims("radius"):
            self._rings(top, {"range": [0, self.context.setting(self.dial.radii[1])]})
        if "angle" in self.discrete and self._claims("angle"):
            self._spokes(turn)

    def _turn(self) -> Expr:
        own, (start, end) = self.channels.get("angle"), map(self.dial.radians, self.dial.angles)
        sweep = end - start if self.dial.given.angles else lift(round(2 * math.pi, 6))
        if own is None or not own.scale:
            return self.dial.radians(self.fields.value(own.field) if own else lift(0))
        scale, rows, value = self.scales["angle"], self.rows, self.fields.value(own.field)
        if not scale.discrete:
            low, high = scale.domain or (None, None)
            low = low or v.Reduce(reducer="min", value=value, type=value.type)
            high = high or v.Reduce(reducer="max", value=value, type=value.type)
            return start + sweep * rows.joined((value - low) / (high - low))
        if scale.domain:
            return start + sweep * ordering.rank_in(scale, value, rows).value / len(scale.domain)
        sort = self.sorts["angle"]
        if isinstance(sort, ordering.Rank):
            rank = ordering.Rank(self.fields.value(sort.value), sort.descending)
        else:
            rank = ordering.Rank(value, sort == "descending")
        place = ordering.dense_rank(rows, value, rank)
        count = rows.joined(v.Reduce(reducer="max", value=Column(name=place)), stem="spokes")
        rows.complete |= {place, rows.field(count)}
        return start + sweep * (Column(name=place) - 1) / count

    def _find_sorts(self) -> None:
        super()._find_sorts()
        if self.dial.projected and "angle" in self.discrete and not self.scales["angle"].domain:
            field = self.channels["angle"].field
            self.sorts["angle"] = ordering.rank_in(self.scales["angle"], field, self.rows)

    def _top(self) -> Expr | None:
        """The value at the rim."""
        if (scale := self.scales.get("radius")) is None:
            return None
        low, high = scale.domain or (None, None)
        if scale.type != "linear" or (low and number_of(low) != 0) or self.dial.given.radii:
            raise NotNative("a radar whose radius does not grow evenly from zero", scale.span)
        if high:
            return high
        uses = self.context.plan.uses(scale)
        if len({(marks.source, e.field) for marks, e in uses}) > 1 or (
            self.keys and not scale.free
        ):
            raise NotNative(
                "a radar of several values or facets with no given `domain`", scale.span
            )
        value = self.fields.value(self.channels["radius"].field)
        return self._rounded(self.rows, self.rows.joined(v.Reduce(reducer="max", value=value)))

    def _rounded(self, rows: Rows, most: Expr) -> Column:
        name = datum(rows.field(most))
        step = f"pow(10, floor(log({name}) / LN10))"
        rows.complete.add(top := rows.calculate("rim", Formula(f"ceil({name} / {step}) * {step}")))
        return Column(name=top)

    def _reach(self, top: Expr | None) -> Expr:
        own = self.channels.get("radius")
        if own is None:
            return lift(1)
        whole = top or self.box.side("radius")
        whole = self.context.sized(whole) if self.context.standalone else whole
        return call("ratio", self.fields.value(own.field), whole)

    # Guides, which Vega-Lite lacks for angles and radii

    def _claims(self, channel: str) -> bool:
        """The first mark on a scale draws its guide."""
        scale = self.scales.get(channel)
        if scale is None or scale.name in self.guided or not scale.axis or scale.axis.hidden:
            return False
        self.guided.add(scale.name)
        return True

    def _guide(self, rows: Rows, mark: str, style: Json, encoding: Json) -> None:
        self.guides.append(Unit(mark=mark, style=style, encoding=encoding))
        self.guide_rows.append(rows)

    def _labels(self, channel: str, rows: Rows, value: Expr) -> tuple[Json, Json]:
        scale = self.scales[channel]
        style, text = axis_text(scale, value, self.context)
        kind = "quantitative" if text.type == "number" else "nominal"
        return style, {"field": escaped(rows.field(text, "label")), "type": kind}

    def _rings(self, top: Expr, scale: Json) -> None:
        rows, ring = self.rows.copy(), self.rows.words.name("ring", None)
        rows.aggregate([rows.field(top)] if mentions(top, Column) else [], [])
        rim = rows.printer.code(top).within(ATOM)
        parts = f"{rim} / pow(10, floor(log({rim}) / LN10)) % 2 ? 5 : 4"
        axis = self.scales["radius"].axis
        if axis and axis.tick_values is not None:
            values = "[" + ", ".join(map(rows.formula, axis.tick_values)) + "]"
        elif known := number_of(top):
            count = 5 if known / 10 ** math.floor(math.log10(known)) % 2 else 4
            values = rows.formula(items(round(known * (n + 1) / count, 9) for n in range(count)))
        else:
            values = f"sequence({rim}, {rim} / 10, -{rim} / ({parts}))"
        rows.transforms += [{"calculate": Formula(values), "as": ring}, {"flatten": [ring]}]
        rows.complete.add(ring)
        radius: Json = {"field": ring, "type": "quantitative", "stack": None}
        if self.dial.projected:
            radius["scale"] = {"type": "linear", **scale}
        if not axis or axis.grid is not False:
            color = (axis and self.context.color(axis.grid_pen.color)) or self.context.ink("grid")
            style = {"filled": False, "color": color or _RING, "strokeWidth": 1}
            self._guide(rows, "arc", style, {"radius": radius, "radius2": {"field": ring}})
        rows = rows.copy()
        style, text = self._labels("radius", rows, Column(name=ring))
        style |= {"theta": 0, "align": "left", "baseline": "top", "dx": 3, "dy": 2}
        self._guide(rows, "text", style, {"radius": dict(radius), "text": text})

    def _spokes(self, turn: Column) -> None:
        rows, value = self.rows.copy(), self.fields.value(self.channels["angle"].field)
        rows.aggregate([rows.field(value), turn.name], [])
        x, y = (rows.field(call(f, turn), a) for f, a in (("sin", "x"), ("cos", "y")))
        rim = {"x": _square(x), "y": _square(y)}
        color = self.context.ink("grid") or _RING
        self._guide(rows, "rule", {"color": color}, {**rim, "x2": {"datum": 0}, "y2": {"datum": 0}})
        rows = rows.copy()
        style, text = self._labels("angle", rows, value)
        style |= _outwards(datum(x))
        style |= {
            "dx": _expr(f"{_LABEL_GAP} * {datum(x)}"),
            "dy": _expr(f"-{_LABEL_GAP} * {datum(y)}"),
        }
        self._guide(rows, "text", style, {"x": _square(x), "y": _square(y), "text": text})

    def _rose_guides(self) -> None:
        encoding = self.unit.encoding
        category = self.fields.value(self.channels["angle"].field)
        scale = self.scales.get("radius")
        if scale and "field" in encoding.get("radius", {}) and self._claims("radius"):
            before, self.rows = self.rows, self.rows.copy()
            value = self.fields.value(self.channels["radius"].field)
            if self.layer.stack:
                total = v.Reduce(reducer="sum", value=value)
                value = self.rows.joined(total, [self.rows.field(category)])
            most = self.rows.joined(v.Reduce(reducer="max", value=value))
            top = (
                scale.domain and scale.domain[-1] or lift(1) if scale.stack == "normalize" else None
            )
            self._rings(
                scale.domain and scale.domain[-1] or top or self._rounded(self.rows, most), {}
            )
            self.rows = before
        if self._claims("angle"):
            rows, theta = self.rows.copy(), encoding["theta"]
            sort = theta.get("sort")
            ranks = [sort["field"]] if isinstance(sort, dict) and "field" in sort else []
            rows.transforms.append({"aggregate": [], **grouping([rows.field(category), *ranks])})
            style, text = self._labels("angle", rows, category)
            style["radius"] = self.context.setting(self.dial.radii[1] + 2 * _LABEL_GAP)
            place = {k: x for k, x in theta.items() if k != "stack"} | {"bandPosition": 0.5}
            self._guide(rows, "text", style, {"theta": place, "text": text})


def _square(field: str) -> Json:
    return {"field": field, "type": "quantitative", "scale": {"domain": [-1, 1]}, "axis": None}


def _expr(code: str) -> dict[str, Any]:
    return {"expr": Formula(code)}


def _outwards(x: str) -> Json:
    return {"align": _expr(f"{x} > 0.1 ? 'left' : {x} < -0.1 ? 'right' : 'center'")}
