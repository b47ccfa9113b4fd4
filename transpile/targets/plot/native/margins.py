"""Room for labels, which Plot does not make by itself.

The rows at hand decide what is written; where labels are categories, the code measures them.
"""

import math
import re
from collections import defaultdict
from typing import Any

from transpile.core.text import text_width
from transpile.ir import view as v
from transpile.ir.build import call, number_of, text_of, when
from transpile.ir.expr import Call, Column, Expr
from transpile.ir.walk import found, mentions, swap
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import MATH, Js
from transpile.targets.plot.native.code import Code
from transpile.targets.plot.native.domains import Domains, values_of
from transpile.targets.plot.native.guides import Axis, tick_format, tick_text
from transpile.targets.plot.native.paint import FONT_SIZE, varies
from transpile.targets.plot.native.scales import Settings
from transpile.targets.plot.native.shapes import Shape

_USUAL_MARGIN, _TICK, _TITLE, _LINE = 40, 10, 20, 12
_LONGEST_SHARE = 0.4
_LETTER = 6.5
"""As `labelWidth` takes it."""
_UNITS = (("year", 3.2e10, "Yy"), ("month", 2.7e9, "YybBm"), ("day", 864e5, "YybBmdeaAx"))
_UNREADABLE = (v.Reduce, v.Bin, v.RowNumber, v.CopyIndex, v.CopyCount, v.Whole)


def cells_at_hand(code: Code, table: str | None, field: Expr) -> list[Any]:
    """An aggregate or a bin stands for the values within it."""

    def opened(part: Expr) -> Expr | None:
        inner = part.value if isinstance(part, v.GroupKey | v.Reduce) else None
        return swap(inner, opened) if inner else None

    field, evaluator = swap(field, opened), code.plan.evaluator
    if mentions(field, *_UNREADABLE):
        return []
    if not found(Column, field):
        return [evaluator.value(field)]
    return evaluator.cells(field, evaluator.table(table)) if table else []


def _values(domains: Domains, scale: v.ScaleDef) -> list[float]:
    """About those that a continuous scale has to show."""
    code, sizes = domains.code, list[float]()
    if scale.domain and all(stop and not varies(stop) for stop in scale.domain):
        return [code.plan.evaluator.value(stop) or 0.0 for stop in scale.domain if stop]
    if scale.stack == "normalize":
        return [0.0, 1.0]
    for shape, given in domains.uses(scale):
        table, field = shape.marks.source.table, given.field
        cells = cells_at_hand(code, table, field)
        counts = isinstance(field, v.Reduce) and field.reducer in ("count", "distinct")
        adds = counts or isinstance(field, v.Reduce) and field.reducer == "sum"
        across = shape.layer.encoding(v.OTHER_AXIS.get(scale.channel, "x"))
        if table and (adds or shape.stacks and not shape.marks.aggregates):
            size = code.plan.evaluator.table(table).size
            keys = cells_at_hand(code, table, across.field) if across else []
            totals: defaultdict[Any, float] = defaultdict(float)
            for row, cell in enumerate([1] * size if counts else cells):
                totals[keys[row] if len(keys) == size else None] += cell or 0
            cells = list(totals.values())
        sizes += [cell for cell in cells if isinstance(cell, int | float)]
    return sizes


def short_format(domains: Domains, scale: v.ScaleDef) -> Js | None:
    """For a legend of large numbers, whose labels have little room."""
    if scale.discrete or scale.field.type != "number" or scale.type in ("log", "threshold"):
        return None
    is_large = any(abs(value) >= 1e5 for value in _values(domains, scale))
    return domains.code.helper("inShort") if is_large else None


def widest_at_hand(code: Code, table: str | None, text: Expr) -> float:
    return _widest(list(map(str, set(cells_at_hand(code, table, text)))))


def _only_exact(text: Expr, spread: float) -> Expr | None:
    """Where ticks may be finer than their format, it leaves those blank that it would round."""
    if not (isinstance(text, Call) and text.function in ("format_number", "format_date")):
        return None
    value, pattern = text.args[0], text_of(text.args[1]) or ""
    if value.type == "number":
        floor, step = call("floor", value), 1.0 if pattern.endswith(("d", ".0f")) else 0.0
    else:
        letters = set(re.findall(r"%[-_0]?(.)", pattern))
        unit, step = next(((u, s) for u, s, own in _UNITS if letters <= set(own)), ("day", 0.0))
        floor = call("floor_date", value, unit)
    return when(call("eq", floor, value), text, "") if spread < 8 * step else None


def _labels(code: Code, scale: v.ScaleDef, values: list[Any]) -> list[str]:
    if text := tick_text(code, scale, scale.axis or v.AxisDef()):
        return [str(code.plan.evaluator.value(text, {"value": value})) for value in values]
    if scale.field.type == "date":
        return ["0000"] * len(values)
    return [f"{value:,g}" if isinstance(value, float) else str(value) for value in values]


def _widest(labels: list[str], size: float = FONT_SIZE) -> float:
    return size * max(map(text_width, labels), default=0)


class Margins:
    """Of one plot, which is about `size` large and whose width is the code `width`."""

    def __init__(self, domains: Domains, width: Js, height: Js, size: tuple[float, float]) -> None:
        self.domains, self.code, self.size = domains, domains.code, size
        self.lengths = {"x": width, "y": height}
        self.options: Settings = {}

    def make_room(self, axis: Axis, scale: v.ScaleDef, cells: int) -> None:
        """`cells` are the facets along the axis."""
        if axis.hidden:
            return
        guide, channel = scale.axis or v.AxisDef(), axis.key[-1]
        size, margin = guide.label_font.size or FONT_SIZE, f"margin{axis.side.title()}"
        room = (self.size["xy".index(channel)] - 1.5 * _USUAL_MARGIN) / max(cells, 1)
        if scale.discrete:
            self._categories(axis, scale, size, room, cells)
        elif channel == "y":
            width = self._numbers(axis, scale, size, least=9e3)
            width += _TITLE if axis.ticks.get("labelAnchor") == "center" else 0
            if width + _TICK > _USUAL_MARGIN + 1:
                self.options[margin] = 10 * math.ceil(width / 10 + 1.5)
        else:
            if (width := self._numbers(axis, scale, size, least=1e6)) > _USUAL_MARGIN + 8:
                self.options["marginRight"] = 5 * math.ceil(width / 10)
                axis.ticks |= {"tickSpacing": round(width + 30)} if width > 60 else {}
            two_lines = scale.type == "time" and "tickFormat" not in axis.ticks
            if guide.rotate or axis.label and (two_lines or size > FONT_SIZE or axis.side == "top"):
                self.options[margin] = round((6 if guide.rotate else 2 + two_lines) * size + 16)
        if channel == "y" and axis.label and size > _LINE:
            self.options["marginTop"] = round(2 * size + 4)

    def _numbers(self, axis: Axis, scale: v.ScaleDef, size: float, least: float) -> float:
        """The width of a label. Numbers from `least` upwards are written in short."""
        values = _values(self.domains, scale)
        largest = max(values, key=abs, default=0.0)
        spread = max(values, default=0.0) - min(values, default=0.0)
        spread = (abs(largest) if scale.from_zero else spread) or abs(largest) or 1.0
        if text := tick_text(self.code, scale, scale.axis or v.AxisDef()):
            if "ticks" not in axis.ticks and (exact := _only_exact(text, spread)):
                axis.ticks["tickFormat"] = tick_format(self.code, exact)
            whole = float(f"{largest * 1.2:.2g}") if scale.field.type == "number" else largest
            return _widest(_labels(self.code, scale, [whole]), size)
        if scale.field.type != "number" or scale.type == "log":
            return 3 * size
        if abs(largest) >= least and spread > abs(largest) / 10:
            axis.ticks["tickFormat"] = self.code.helper("inShort")
            return 3 * size
        decimals = max(0, math.ceil(1 - math.log10(spread)))
        return _widest([f"{largest:,.{min(decimals, 20)}f}"], size)

    def _categories(
        self, axis: Axis, scale: v.ScaleDef, size: float, room: float, cells: int
    ) -> None:
        code, channel = self.code, axis.key[-1]
        given = [code.plan.evaluator.value(c) for c in scale.domain or () if c and not varies(c)]
        labels = _labels(code, scale, given or [c for c in code.plan.seen(scale) if c is not None])
        widest, step = _widest(labels, size), room / max(len(labels), 1)
        margin, title = f"margin{axis.side.title()}", _TITLE if axis.label else 0
        turn = (scale.axis or v.AxisDef()).rotate
        length = self.lengths[channel] if cells < 2 else self.lengths[channel].op("/", cells)
        if channel == "y":
            if widest + _TICK + title > _USUAL_MARGIN:
                width = self._measured(scale, size)
                if widest > _LONGEST_SHARE * self.size[0]:
                    width = self.lengths["x"].op("*", _LONGEST_SHARE)
                    self._cut(axis, width, size, wraps=step > 2 * size)
                self.options[margin] = width.op("+", _TICK + title + 2)
        elif turn is None and widest + 4 > step and scale.field.type != "text":
            self._thin(axis, scale, length, widest + 2 * _TICK)
            return
        elif turn is None and widest + 4 > step and self._wraps(labels, size, step):
            count = self.domains.categories(scale).dot("length")
            axis.style["lineWidth"] = length.op("/", count).op("/", round(1.35 * size, 1))
            self.options[margin] = round(3 * size + _TICK + title)
            return
        elif turn or turn is None and widest + 4 > step:
            turn = axis.ticks["tickRotate"] = turn or (-45 if step > 1.6 * size else -90)
            width, slope = self._measured(scale, size), abs(math.sin(math.radians(turn)))
            if widest * slope > _LONGEST_SHARE * self.size[1]:
                width = self.lengths["y"].op("*", _LONGEST_SHARE)
                self._cut(axis, width, size, wraps=False)
            depth = width if slope > 0.99 else width.op("*", round(slope + 0.04, 2))
            self.options[margin] = depth.op("+", _TICK + title + 5)
            outer = labels[:3] if turn < 0 else labels[-3:]
            reach = min(_widest(outer, size), _LONGEST_SHARE * self.size[1])
            reach *= math.cos(math.radians(turn))
            if reach > _USUAL_MARGIN + step / 2:
                self.options["marginLeft" if turn < 0 else "marginRight"] = depth
        else:
            if title:
                self.options[margin] = round(2 * size + _TITLE + 5 * (scale.field.type == "date"))
            return
        if step < size:
            self._thin(axis, scale, length, size + 4)

    def _wraps(self, labels: list[str], size: float, step: float) -> bool:
        words = [word for label in labels for word in label.split()]
        return _widest(words, size) + 6 < step and _widest(labels, size) < 1.8 * step

    def _cut(self, axis: Axis, width: Js, size: float, *, wraps: bool) -> None:
        axis.style["lineWidth"] = width.op("/", round(1.2 * size, 1))
        axis.style |= {} if wraps else {"textOverflow": "ellipsis-middle"}

    def _thin(self, axis: Axis, scale: v.ScaleDef, length: Js, step: float) -> None:
        if "ticks" not in axis.ticks:
            most = length.op("/", round(step * 1.15))
            axis.ticks["ticks"] = self.code.helper("thinned")(self.domains.categories(scale), most)

    def _measured(self, scale: v.ScaleDef, size: float) -> Js:
        labels: Js = self.domains.categories(scale)
        if text := tick_text(self.code, scale, scale.axis or v.AxisDef()):
            labels = labels.call("map", tick_format(self.code, text, as_function=True))
        elif scale.field.type == "date":
            return js.lift(3 * size)
        width = self.code.helper("labelWidth")(labels)
        seen = _labels(self.code, scale, [c for c in self.code.plan.seen(scale) if c is not None])
        letter = _widest(seen) / max((1, *map(len, seen)))
        factor = size / FONT_SIZE * (letter / _LETTER if letter > 1.1 * _LETTER else 1)
        return width if factor == 1 else width.op("*", round(factor, 1))

    def take_in(self, shape: Shape) -> None:
        """Text that may hang over the edge of the frame."""
        layer, text = shape.layer, shape.layer.encoding("text")
        if layer.mark.kind != "text" or not text or shape.stacks:
            return
        rise = -(number_of(shape.offsets.get("y", text.field)) or 0)
        if rise > _LINE and "frameAnchor" not in shape.fixed:
            self.options.setdefault("marginTop", round(rise + _TITLE))
        given = layer.encoding("x")
        if not (given and given.scale and shape.fixed.get("textAnchor") == "start"):
            return
        words = text.field
        if mentions(words, *_UNREADABLE):
            scale = self.code.view.scale(given.scale)
            digits = (
                f"{max(_values(self.domains, scale), default=0):,.0f}"
                if scale.field.type == "number"
                else ""
            )
            plain = isinstance(words, Call) and words.function != "concat"
            self.options["marginRight"] = 10 * math.ceil(
                _widest([digits]) / 10 + (6 if words.type == "text" and not plain else 2)
            )
        elif varies(words):
            width = self.code.helper("labelWidth")(values_of(self.code, shape.source, words))
            width = width.op("+", _LINE + (number_of(shape.offsets.get("x", words)) or 0))
            widest = widest_at_hand(self.code, shape.marks.source.table, words)
            if widest > _LONGEST_SHARE * self.size[0]:
                width = MATH.call("min", width, self.lengths["x"].op("*", _LONGEST_SHARE))
            self.options["marginRight"] = width
