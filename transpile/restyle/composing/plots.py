"""A frame in the making: what its axes show, its marks, and the room that they need."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.binding import FEW, Binder
from transpile.restyle.composing.parts import Axis, Part
from transpile.restyle.fields import Field
from transpile.restyle.wording import date_format
from transpile.spec import build as b
from transpile.spec import tree as s

MOST_COLOURS = 18
_MOST_STEPS = 60
_LINE = 17
_DAY = 86_400_000


@dataclass
class Dimension:
    """What an axis shows. It has so many `steps` (categories or bins), or none if continuous.

    Each step holds `lanes` marks side by side. `labels` is the width of the longest, in pixels.
    """

    source: Field | None
    value: s.Expr
    title: str | None
    options: dict[str, b.Value] = field(default_factory=dict)
    axis: dict[str, b.Value] = field(default_factory=dict)
    steps: int = 0
    labels: float = 0
    binned: bool = False
    lanes: int = 1
    hidden: bool = False

    @property
    def banded(self) -> bool:
        return bool(self.steps) and not self.binned

    def encode(self, channel: str, value: s.Expr | None = None) -> s.Property:
        """The scale's options are written once, with its first encoding."""
        found = b.encoding(channel, value or self.value, **self.options)
        self.options = {}
        return found

    def guide(self, channel: str) -> list[s.Block]:
        if self.hidden:
            return [b.hidden("axis", channel)]
        named = self.title is not None and self.value == b.name(self.title)
        options = {**({} if named else {"title": self.title}), **self.axis}
        return [w.guide("axis", channel, **options)] if options else []

    def room(self, channel: str, level: float) -> float:
        """The least length. Labels on x lie level if that takes no more than `level`."""
        if not self.banded:
            return 4 * self.steps * self.lanes
        least = self.steps * max(_LINE + (channel == "x") * 3, 7 * self.lanes + 6)
        wide = self.steps * (self.labels + 10)
        return max(least, wide) if channel == "x" and wide <= level else least


@dataclass
class Plot:
    """`draw` gives the marks, once the frame's width and height and its panels are known."""

    dimensions: dict[str, Dimension]
    draw: Callable[["Setting"], list[s.Item]]
    measure: Field | None = None
    colour: Field | None = None
    aspect: float | None = None
    copies: float = 0
    """The length that it needs, if it is a row of panels."""


@dataclass(frozen=True)
class Setting:
    """The size of one frame, and the fields that tell its `copies` apart."""

    width: float
    height: float
    panels: tuple[Field, ...] = ()
    copies: int = 1

    def length(self, axis: str) -> float:
        return self.width if axis == "x" else self.height


def continuous(source: Field | None, value: s.Expr | None = None) -> Dimension:
    value = value or (w.column(source) if source else b.call("count"))
    return Dimension(
        source, value, w.heading(source, value) if not source or source.title else None
    )


def stepped(source: Field, axis: Axis, *, bins: bool = False, gap: bool = True) -> Dimension:
    """Categories, or bins for what has too many values to be such."""
    cells, count = source.column, w.category_count(source)
    found = continuous(source)
    if cells.is_ordered and source.quantitative and (bins or count > _MOST_STEPS):
        return binned(source, axis.count)
    if cells.type == "date":
        found.value = b.call("format", found.value, date_format(cells))
        found.options["sort"] = b.call("min", w.column(source))
    elif cells.type == "number":
        found.options["type"] = b.name("band")
    if gap and abs(axis.gap - 0.2) > 0.01:
        found.options["padding"] = round(min(axis.gap, 0.7), 2)
    return replace(found, steps=count, labels=w.widest(source))


def binned(source: Field, about: int) -> Dimension:
    low, high = source.column.extent
    about = max(8, min(about, 30, round(2.5 * math.sqrt(len(source.column.present)))))
    if source.column.type == "date":
        days = (high - low) / _DAY
        units = (("year", 365), ("month", 30), ("week", 7), ("day", 1), ("hour", 1 / 24))
        unit, length = next((u for u in units if days / u[1] >= 6), units[-1])
        value, steps = b.call("bin", w.column(source), step=b.name(unit)), days / length
    else:
        step = round_step((high - low) / about, whole=source.column.decimals == 0)
        value, steps = b.call("bin", w.column(source), step=step), high // step - low // step
    return Dimension(source, value, source.name, steps=int(steps) + 1, binned=True)


def round_step(rough: float, *, whole: bool) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    rough = max(rough, 1 if whole else 1e-6)
    power = 10.0 ** math.floor(math.log10(rough))
    return min((m * power for m in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / rough)))


def colour_field(binder: Binder, part: Part, *, wanted: bool = False) -> Field | None:
    """A category for its colours, if the design has a use for one or the user has one to spare."""
    if not (wanted or binder.ranked or (part.colour and not part.colour.ramp)):
        return binder.chosen(part, "color")
    if binder.folds_unlike and binder.keys_left == [binder.fold_key]:
        return None
    most = 3 * MOST_COLOURS if wanted and binder.ranked else MOST_COLOURS if binder.ranked else FEW
    return binder.key(part, "color", most=most, about=part.colour.count if part.colour else None)


def paint(part: Part, colour: Field | None, setting: Setting, *steps: Dimension) -> list[s.Item]:
    """Its look. Where the design's colours follow its panels or an axis, so do the chart's."""
    key, legend = part.colour.key if part.colour and not part.colour.ramp else None, []
    if colour is None and key:
        follows = [d.source for d in steps if d.banded and key in _keys_of(part)]
        follows += setting.panels[-1:] if part.template and key in part.template.keys else ()
        colour = next((f for f in follows if f and w.category_count(f) <= MOST_COLOURS), None)
        legend = [b.hidden("legend", w.inked_channel(part))] if colour else []
    elif colour and not colour.title:
        legend = [w.guide("legend", w.inked_channel(part), title=None)]
    return [*w.look(part, colour), *legend]


def _keys_of(part: Part) -> list[str | None]:
    return [axis.key for axis in part.axes.values() if axis.role == "category"]


def mark(kind: str, *items: s.Item) -> list[s.Item]:
    """The mark, after any guides that are among its properties."""
    guides = [item for item in items if isinstance(item, s.Block)]
    return [*guides, b.block(kind, *(item for item in items if isinstance(item, s.Property)))]


def dot_radius(part: Part, count: float, setting: Setting) -> float:
    """The design's, unless so many dots would then cover the frame."""
    sizes = part.varying["r"].outputs if "r" in part.varying else [part.look.get("r", 7)]
    own = w.ZOOM * sum(map(float, sizes)) / len(sizes)
    roomy = math.sqrt(0.15 * setting.width * setting.height / (math.pi * max(count, 1)))
    return round(2 * max(2, min(own, roomy, 8))) / 2
