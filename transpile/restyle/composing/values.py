"""Which fields an overlay shows, where it has a measure on one axis against a key on the other."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.arranging import Overlay
from transpile.restyle.composing.binding import FEW, Binder, Nature, are_alike
from transpile.restyle.composing.parts import AMOUNTS, OTHER, Axis, Part
from transpile.restyle.composing.plots import (
    MOST_COLOURS,
    Dimension,
    binned,
    colour_field,
    continuous,
    stepped,
)
from transpile.restyle.fields import Field, NewTable
from transpile.spec import build as b

DOTS = ("circle", "polygon")
_ROWS_FOR_A_HISTOGRAM = 10


def value_axis(overlay: Overlay) -> str:
    lead = overlay.lead
    runs = next((axis for part in overlay.parts if (axis := part.axis_with("run"))), None)
    if all(axis.role == "free" for axis in lead.axes.values()):
        return OTHER[runs or "x"]
    own = lead.axis_with(*AMOUNTS) or lead.axis_with("span") or lead.axis_with("free")
    return own or OTHER[lead.axis_with("run", "category") or "x"]


@dataclass
class Values:
    overlay: Overlay
    binder: Binder
    up: str
    measure: Field | None = None
    colour: Field | None = None
    split: Field | None = None
    size: Field | None = None
    shade: Field | None = None
    own: dict[Part, Sequence[Field]] = field(default_factory=dict)
    tables: dict[Part, NewTable] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.along, self.lead = OTHER[self.up], self.overlay.lead
        self.role, self.steps = self.lead.axes[self.up].role, self.lead.axes[self.along]
        self.parts = [_drawable(part, self.up) for part in self.overlay.parts]
        spans = [p for p in self.parts if p.axes[self.up].role == "span" and p.mark != "area"]
        self.is_box = len({part.mark for part in spans}) > 1
        self.role = "span" if self.is_box else self.role

    def bind(self, alone: bool) -> None:
        binder, lead = self.binder, self.lead
        series = self.role in ("stack", "share") or bool(self.steps.dodge) or lead.series > 1
        series = series or self.overlay.mirror is not None
        if lead.template and not series and len(lead.template.keys) > 1:
            binder.held = 2
        binder.expect(1 + (series and self.role in AMOUNTS and not binder.held))
        self.tables = {
            p: t for p in self.overlay.parts if p is not lead and (t := binder.own_table(p))
        }
        scatter = self.steps.role == "free"
        measures = binder.measures_left
        spare = alone and binder.ranked and not scatter and len(measures) > self._takes()
        if spare and (binder.keys_left or (self.steps.role != "run" and are_alike(measures))):
            binder.fold(measures)
        elif self.overlay.mirror and len(binder.keys_left) < 2 <= len(measures):
            binder.fold(measures[:2])
        self.key = self._key()
        weakest = Nature.CODE if self.role not in AMOUNTS else Nature.MEASURE
        self.measure = binder.measure(
            lead, self.up, weakest=Nature.STEP if scatter else Nature.MEASURE
        )
        if self.measure is None and self.role not in AMOUNTS:
            self.measure = binder.measure(lead, self.up, weakest=weakest)
        if self.measure is None and (self.role == "span" or self.shows_rows(lead)):
            raise binder.request.refusal(f"this design needs a column of numbers for `{self.up}`")
        self.value = continuous(self.measure)
        binder.need(self.key.source, None if lead.mark == "line" else self.measure)
        if self.overlay.mirror:
            self.split = binder.key(None, "side", most=FEW, about=2)
            series = self.role in ("stack", "share") and not self.split
            if not self.split:
                w.leave_out(binder.request, self.overlay.mirror)
        self._bind_others(alone)
        self.colour = colour_field(binder, lead, wanted=series)
        if (
            self.colour
            and self.colour.quantitative
            and w.category_count(self.colour) > MOST_COLOURS
        ):
            self.colour, self.shade = (
                (None, self.colour) if not lead.axis_with("run") else (self.colour, None)
            )
        if self.colour:
            binder.show(self.colour, lead, "color", binder.keys)
        ramps = binder.ranked or (lead.colour and lead.colour.ramp)
        if ramps and alone and not (self.colour or self.shade or lead.axis_with("run")):
            self.shade = binder.measure(lead, "color")
        binder.need(self.size, self.shade)

    def _takes(self) -> int:
        """How many measures the parts can show as they are."""
        roles = [p.axes[self.up].role for p in self.overlay.parts if p not in self.tables]
        spans = 0 if self.is_box else roles.count("span")
        sized = sum("r" in p.varying or bool(p.colour and p.colour.ramp) for p in self.parts)
        return max(1, sum(role not in ("span", "fixed") for role in roles) + 2 * spans + sized)

    def _key(self) -> Dimension:
        binder, lead, along, role = self.binder, self.lead, self.along, self.steps.role
        if role == "fixed" and not (binder.ranked and len(binder.keys_left) > binder.held):
            return Dimension(None, b.lift(""), None, steps=1, hidden=True)
        numbers = binder.left(Nature.STEP, Nature.MEASURE)
        taken = binder.chosen(lead, self.up) is not None
        source = binder.chosen(lead, along)
        if source is None and role == "free" and len(numbers) + taken > 1:
            return continuous(binder.measure(lead, along, weakest=Nature.STEP))
        runs = role in ("run", "free") or (lead.mark in DOTS and self._has("run"))
        if source or not self._spreads_in_panels():
            source = binder.key(lead, along, ordered=runs, about=self.steps.count)
        measured = source is None or binder.natures[source.name] == Nature.MEASURE
        if source is None:
            source = self._measure_as_key()
        if runs and source.quantitative:
            few = w.category_count(source) * 3 <= len(source.column.cells) or source.column.spacing
            smooth = measured and role == "run" and not few and len(binder.measures_left) < 1
            return binned(source, 20) if smooth else continuous(source)
        bins = measured and source.quantitative and not (source.is_key and binder.measures_left)
        many_dates = source.column.type == "date" and FEW < w.category_count(source) <= 200
        if many_dates and self.role in AMOUNTS and not self.steps.dodge:
            return continuous(source)
        found = stepped(source, self.steps, bins=bins, gap=lead.mark == "rect" and not self.is_box)
        if runs:
            found.options["padding"] = 0.1
        return found

    def _has(self, role: str) -> bool:
        return any(part.axis_with(role) for part in self.parts)

    def _spreads_in_panels(self) -> bool:
        """With one key for both, the panels get it, if each then has rows enough for bins."""
        binder = self.binder
        if not (binder.held and len(binder.keys_left) == 1 and binder.measures_left):
            return False
        key = binder.keys_left[0]
        many = len(key.column.cells) >= _ROWS_FOR_A_HISTOGRAM * w.category_count(key)
        return many and self.role == "length" and not binder.measures_left[0].reducer

    def _measure_as_key(self) -> Field:
        measures = self.binder.measures_left
        if not measures:
            raise self.binder.request.refusal(f"this design needs a column for `{self.along}`")
        source = next((found for found in measures if found.is_key), measures[-1])
        return self.binder.show(source, self.lead, self.along, self.binder.keys)

    def _bind_others(self, alone: bool) -> None:
        """Spans take two further measures as their ends, bubbles one, and other parts one each."""
        binder, lead = self.binder, self.lead
        if lead.mark in DOTS and ("r" in lead.varying or (binder.ranked and alone)):
            ramp = lead.colour and lead.colour.ramp and len(binder.measures_left) < 2
            if "r" in lead.varying or not (ramp or self._has("run")):
                weakest = Nature.STEP if self.steps.role == "free" else Nature.MEASURE
                self.size = binder.measure(lead, "size", weakest=weakest)
        if not binder.ranked:
            return
        for part, drawn in zip(self.overlay.parts, self.parts, strict=True):
            role, left = drawn.axes[self.up].role, binder.measures_left
            if role == "span" and not self.is_box and self.measure and left:
                ends = left[:2] if left[1:] and len(self.parts) > 1 else [self.measure, left[0]]
                ends.sort(key=lambda end: sum(end.column.present) / len(end.column.present))
                for end, channel in zip(ends, (self.up, f"{self.up}2"), strict=True):
                    binder.show(end, part, channel, binder.amounts)
                self.own[part] = ends
        for part in self.overlay.parts:
            free = part.axes[self.up].role not in ("span", "fixed") and part not in self.tables
            if free and part is not lead and alone and not self.is_box:
                twin = next(
                    (p for p in self.own if p.count == part.count and self._on(part, p)), None
                )
                found = self.own[twin][0] if twin else binder.measure(part, self.up)
                self.own |= {part: [found]} if found else {}

    def _on(self, dots: Part, line: Part) -> bool:
        return dots.mark in DOTS and line.mark == "line"

    def shows_rows(self, part: Part) -> bool:
        """Whether it has a mark for each row, and not one for each key."""
        if part.axes[self.up].role != "free" or part.axis_with("run"):
            return False
        if any(line.count == part.count and self._on(part, line) for line in self.parts):
            return False
        if self.measure and self.measure.reducer:
            return False
        steps = part.axes[self.along]
        return steps.role != "category" or part.count > steps.count * (
            part.colour.count
            if part.colour and part.colour.count < FEW and part.count < 5 * steps.count
            else 1
        )


def _drawable(part: Part, up: str) -> Part:
    """With a mark that can stand at a value, or between two."""
    role, mark = part.axes[up].role, part.mark
    if mark in ("text", "image"):
        return replace(part, mark="circle", look={"fill": w.ink(part)})
    if mark == "line" and part.axes[OTHER[up]].role != "run":
        return replace(part, mark="rule", curve=None, axes={**part.axes, up: Axis("span")})
    if mark == "rule" and role == "free":
        varying = {"fill": part.colour} if part.colour else {}
        return replace(part, mark="rect", look={"fill": w.ink(part)}, varying=varying)
    if mark in ("rect", "rule") and role == "length" and part.axes[up].centred:
        return replace(part, axes={**part.axes, up: Axis("span")})
    if mark == "area" and role not in (*AMOUNTS, "span"):
        return replace(part, axes={**part.axes, up: Axis("length")})
    return part
