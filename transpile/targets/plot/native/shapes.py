"""Which of Plot's marks a layer is, and the channels that place it."""

from __future__ import annotations

from dataclasses import field

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import call, difference, lift, number_of
from transpile.ir.expr import ZERO, Call, Expr
from transpile.ir.walk import mentions, swap
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import Js
from transpile.targets.native import Marks, NotNative
from transpile.targets.plot.native.code import OF_ROWS, Code

SIDES = {"x": ("left", "right"), "y": ("top", "bottom")}
SIZES = {"x": "width", "y": "height"}
_BAR_SHARE = 0.8
_DAY = 864e5


@dataclass
class Shape:
    """A mark in the making. `channels` are read from its `rows`; `fixed` options are not.

    The rows start as the `source`. `scaled` has the scales of channels that are no positions.
    `shares` are the axes on which it lies at a share of the frame.
    """

    marks: Marks
    source: Js
    rows: Js
    kind: str = ""
    axis: str = ""
    channels: dict[str, Expr] = field(default_factory=dict)
    fixed: dict[str, js.Like] = field(default_factory=dict)
    scaled: dict[str, v.ScaleDef] = field(default_factory=dict)
    offsets: dict[str, Expr] = field(default_factory=dict)
    shares: str = ""
    only_first: bool = False
    rises: str | None = None
    stacks: bool = False
    grouping: tuple[str, str] | None = None
    reducers: dict[str, Js] = field(default_factory=dict)
    inputs: dict[str, Js] = field(default_factory=dict)
    values: dict[str, Expr] = field(default_factory=dict)
    """What each of the layer's encodings is in `rows`, once those are settled."""

    @property
    def layer(self) -> v.Layer:
        return self.marks.layer


def bin_end(bin: v.Bin) -> Expr:
    return v.BinEnd(name=bin.name, value=bin, type=bin.type)


def bin_middle(bin: v.Bin) -> Expr:
    if bin.type != "date":
        return (bin + bin_end(bin)) / 2
    return call("from_millis", (call("millis", bin) + call("millis", bin_end(bin))) / 2)


class Placing:
    """The categories of a `split` axis are facets, within which `dodge` is the position."""

    def __init__(
        self, code: Code, shape: Shape, split: str | None, scaled: str, banded: str
    ) -> None:
        """`scaled` are the axes that have a scale in the plot; on those `banded`, it has bands."""
        self.scaled, self.banded = scaled, banded
        self.code, self.shape, self.split, self.layer = code, shape, split, shape.layer
        self.given = {e.channel: e for e in self.layer.encodings}
        self.anchors: dict[str, str] = {}
        if split and (category := self.given.pop(split, None)):
            shape.channels[f"f{split}"] = category.field
        if split and self.layer.dodges == split:
            shape.channels[split] = self.given["dodge"].field

    def place(self) -> None:
        kind = self.layer.mark.kind
        {"rect": self._rect, "rule": self._rule, "line": self._line, "area": self._area}.get(
            kind, self._point
        )()
        if anchor := "-".join(filter(None, (self.anchors.get("y"), self.anchors.get("x")))):
            self.shape.fixed["frameAnchor"] = anchor
        elif self.shape.kind in ("text", "dot") and not {"x", "y"} & self.shape.channels.keys():
            self.shape.fixed["frameAnchor"] = "middle"  # Or Plot takes each row for a point.

    def _refuse(self, what: str) -> NotNative:
        return NotNative(what, self.layer.span)

    def _scale(self, name: str) -> v.ScaleDef | None:
        given = self.given.get(name)
        return self.code.view.scale(given.scale) if given and given.scale else None

    def _value(self, name: str) -> Expr:
        """One position: the middle of a bin, but for a line through dates."""
        if not (scale := self._scale(name)):
            raise self._refuse(f"a `{self.layer.mark.kind}` whose `{name}` is set in pixels")
        value = self.given[name].field
        starts = scale.discrete or value.type == "date" and self.layer.runs
        return bin_middle(value) if isinstance(value, v.Bin) and not starts else value

    def _in_frame(self, axis: str) -> tuple[float | None, Expr]:
        """A position that is set, as a share of the frame and pixels from there."""
        value = self.given[axis].field if axis in self.given else ZERO
        start, end = (
            swap(value, lambda part, whole=whole: whole if part == v.WHOLE else None)  # type: ignore[misc]
            for whole in (ZERO, lift(1))
        )
        share = number_of(difference(_simplified(end), _simplified(start)))
        return None if mentions(value, *OF_ROWS) else share, _simplified(start)

    def _spans(self, axis: str) -> bool:
        """Whether its ends are left to the frame."""
        return (
            not self._scale(axis)
            and not self._scale(f"{axis}2")
            and all(self._in_frame(name)[0] is not None for name in (axis, f"{axis}2"))
        )

    def _anchor(self, axis: str) -> None:
        if self._scale(axis):
            self.shape.channels[axis] = self._value(axis)
        elif axis != self.split:
            share, offset = self._in_frame(axis)
            if share not in (0, 0.5, 1):
                raise self._refuse(f"a mark whose `{axis}` is set to this length")
            self.anchors[axis] = "" if share == 0.5 else SIDES[axis][int(share or 0)]
            self.shape.offsets[axis] = offset

    def _point(self) -> None:
        self.shape.kind = "text" if self.layer.mark.kind in ("text", "note") else "dot"
        for axis in "xy":
            self._anchor(axis)
        if self.layer.stack and self.layer.rises:
            self.shape.rises, self.shape.stacks = self.layer.rises, True

    def _rise(self, axis: str) -> None:
        self.shape.rises, self.shape.stacks = axis, bool(self.layer.stack)
        self.shape.channels[axis if self.layer.stack else f"{axis}2"] = self._value(axis)

    def _ends(self, axis: str, first: Expr, second: Expr) -> None:
        self.shape.channels |= {f"{axis}1": first, f"{axis}2": second}

    def _rect(self) -> None:
        x, y = (self._side(axis) for axis in "xy")
        shape, rising = self.shape, (self.shape.rises or "").upper()
        if x != "length" != y:
            shape.kind = "cell" if "band" in (x, y) else "rect"
        elif "length" in (x, y) and {x, y} & {"band", "frame"} and (rising or "band" in (x, y)):
            shape.kind, shape.axis = "bar", "X" if x == "length" else "Y"
        else:
            shape.kind, shape.axis = "rect", rising

    def _side(self, axis: str) -> str:
        """A rect takes a `band`, a `length` between two values, or the whole `frame`."""
        shape, scale, size = self.shape, self._scale(axis), self.given.get(SIZES[axis])
        if axis == self.split:
            if size:
                self.code.plan.gap(
                    f"native Plot lets this `{size.channel}` fill its band", size.span
                )
            return "band" if axis in shape.channels else "frame"
        if self._spans(axis) and (not size or size.field == v.WHOLE):
            return "frame"
        if size and scale and axis in self.banded and size.field != v.WHOLE:
            self.code.plan.gap(f"native Plot lets this `{size.channel}` fill its band", size.span)
        elif size and not (scale and scale.discrete and size.field == v.WHOLE):
            if size.scale or mentions(size.field, *OF_ROWS):
                raise self._refuse(f"a `rect` whose `{size.channel}` varies")
            share, offset = self._in_frame(axis)
            if not scale and share is not None and axis not in self.scaled:
                shape.shares += axis
                shape.offsets[axis] = offset
            place = lift(share or 0) if axis in shape.shares else self._value(axis)
            self._ends(axis, place, place)
            anchor = self.layer.mark.anchor or ""
            for side, other in (SIDES[axis], SIDES[axis][::-1]):
                if part := 0 if side in anchor else 1 if other in anchor else 0.5:
                    shape.fixed[f"inset{side.title()}"] = self.code.read(size.field * -part)
            return "length"
        value = self._value(axis) and self.given[axis].field
        assert scale
        if f"{axis}2" in self.given:
            end = self._value(f"{axis}2") and self.given[f"{axis}2"].field
            whole_bin = isinstance(end, v.Bin) and not scale.discrete
            self._ends(axis, value, bin_end(end) if whole_bin and isinstance(end, v.Bin) else end)
        elif axis == self.layer.rises:
            self._rise(axis)
        elif scale.discrete:
            shape.channels[axis] = value
            return "band"
        elif isinstance(value, v.Bin):
            self._ends(axis, value, bin_end(value))
        else:
            self._between_neighbours(axis, value)
        return "length"

    def _between_neighbours(self, axis: str, value: Expr) -> None:
        if mentions(value, v.Reduce, v.Bin):
            raise self._refuse("bars that stand at an aggregate")
        code, is_date = self.code, value.type == "date"
        gap = code.helper("leastGap")(self.shape.rows.call("map", code.accessor(value)))
        half = code.variable(
            gap.op("??", _DAY if is_date else 1).op("*", _BAR_SHARE / 2), "half bar"
        )
        place = call("millis", value) if is_date else value
        ends = (
            call("from_millis", end) if is_date else end for end in (place - half, place + half)
        )
        self._ends(axis, *ends)

    def _rule(self) -> None:
        shape = self.shape
        placed = [a for a in "xy" if not self._spans(a) or a in shape.channels]
        ended = [axis for axis in placed if f"{axis}2" in self.given]
        if not placed:
            raise self._refuse("a `rule` that is set in pixels")
        along = ended[0] if ended else v.OTHER_AXIS[placed[0]]
        along = self.layer.rises or "y" if len(placed) == 2 and not ended else along
        across = v.OTHER_AXIS[along]
        shape.kind, shape.axis = ("link", "") if len(ended) == 2 else ("rule", across.upper())
        for axis in placed:
            if axis in ended:
                self._ends(axis, self._value(axis), self._value(f"{axis}2"))
            elif axis != self.split:
                shape.channels[axis] = self._value(axis)
        if across not in shape.channels and not ended[1:]:
            centred = self._in_frame(across) == (0.5, ZERO) and f"{across}2" not in self.given
            if not (centred or across == self.split):
                raise self._refuse(f"a `rule` whose `{across}` is set in pixels")
            shape.fixed[across] = None

    def _line(self) -> None:
        self.shape.kind, self.shape.axis = "line", v.OTHER_AXIS[self.layer.runs or "x"].upper()
        self.shape.channels |= {axis: self._value(axis) for axis in "xy"}

    def _area(self) -> None:
        along = self.layer.runs or "x"
        across = v.OTHER_AXIS[along]
        self.shape.kind, self.shape.axis = "area", across.upper()
        self.shape.channels[along] = self._value(along)
        if spread := self.given.get(SIZES[across]):
            if self.split != across or not spread.scale:
                raise self._refuse(f"an `area` with this `{spread.channel}`")
            self._ends(across, -spread.field, spread.field)
        elif f"{along}2" in self.given:
            raise self._refuse("an `area` with both `x2` and `y2`")
        elif self.layer.rises:
            self._rise(across)
        else:
            self._ends(across, self._value(across), self._value(f"{across}2"))


def _simplified(expr: Expr) -> Expr:
    """Simplifies what a swap has left."""
    if not isinstance(expr, Call):
        return expr
    return call(expr.function, *map(_simplified, expr.args), kind=expr.type)
