"""A round chart or a network while it is being written: its fields, tables and guides."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle, islice

from transpile.core.text import text_width
from transpile.restyle.columns import Column
from transpile.restyle.composing import writing as w
from transpile.restyle.composing.parts import Part
from transpile.restyle.fields import Field
from transpile.restyle.request import Outcome, Pool, Request
from transpile.restyle.wording import date_format
from transpile.spec import build as b
from transpile.spec import tree as s

DIAMETER = 420
LINE = 14
"""The pixels that a line of labels takes."""
_FONT_SIZE = 11
_WIDEST = 1200
_MOST_LEVEL = 12


class Sketch:
    """`tables[0]` is the user's. `amounts` and `keys` make the title, if it has none."""

    def __init__(self, request: Request) -> None:
        self.request, self.pool = request, Pool(request.table, request.overrides)
        self.tables = [request.table.data]
        self.head: list[s.Item] = []
        self.amounts: list[Field | None] = []
        self.keys: list[Field] = []
        self.title: str | None = None
        self.margin = 0.0
        """The pixels that labels take on each side of the plot."""
        self.unlike = False
        """Whether the measures that were folded into one have different units."""
        self._legends: dict[str, float] = {}
        self._turned = False
        self._painted: set[str] = set()
        self._used_colours: set[str] = set()
        self._origins: dict[str, Sequence[Field]] = {}

    @property
    def ranked(self) -> bool:
        return self.request.table.ranked

    def measures(self) -> list[Field]:
        """The fields left that say how much, rather than which."""
        found = [f for f in self.pool.candidates("quantity", optional=True) if not f.column.is_time]
        leads = self.ranked and len(self.pool.table.fields) > 1 and self.pool.table.fields[0]
        sure = [
            field
            for field in found
            if field.reducer or not field.is_key or (self.ranked and not _repeats_much(field))
        ]
        return sure or [field for field in found if field is leads]

    def measure(self, channel: str, part: str | None = None) -> Field | None:
        if self.pool.override(channel, part):
            return self.pool.take("quantity", channel, part)
        field = next(iter(self.measures()), None)
        return field and self.pool.put(field, channel, part)

    def key(
        self, channel: str, part: str | None = None, *, about: int = 6, wanted: bool = True
    ) -> Field | None:
        """One that the design has not `wanted` is taken only if the user has named it."""
        measures = self.measures()
        guesses = self.pool.candidates("key", about=about)
        usable = [
            field
            for field in guesses
            if field not in measures and (self.ranked or (wanted and self._suits(field, about)))
        ]
        if self.ranked:
            usable.sort(key=self.pool.left.index)
        if field := self.pool.override(channel, part) or next(iter(usable), None):
            self.keys.append(self.pool.put(field, channel, part))
        return field

    def _suits(self, field: Field, about: int) -> bool:
        return not self.keys or 1 < w.category_count(field) <= max(8, about)

    def needed_key(self, channel: str, part: str | None = None, *, about: int = 6) -> Field:
        if (field := self.key(channel, part, about=about)) is None:
            message = "this design needs a column of categories; `NAME:category` makes one"
            raise self.request.refusal(message)
        return field

    def derived(self, wish: str, kind: str, cells: Sequence[object], *origins: Field) -> Field:
        """A column that a step makes. Wherever it is shown, its `origins` are."""
        taken = {field.name for field in self.request.table.fields} | self._origins.keys()
        name = next(n for n in (wish + "_" * i for i in range(len(taken) + 1)) if n not in taken)
        self._origins[name] = origins
        return Field(Column(name, kind, cells), kind == "number", wish)

    def add_steps(self, *steps: s.Call) -> None:
        self.tables[0] = replace(self.tables[0], steps=(*self.tables[0].steps, *steps))

    def look(
        self,
        part: Part,
        colour: Field | None = None,
        value: s.Expr | None = None,
        *,
        legend: bool = True,
    ) -> list[s.Item]:
        """Parts that show one field share its colours, and other fields get other colours."""
        found: list[s.Item] = []
        fresh: list[str] = []
        channel, name = w.inked_channel(part), repr(value) if value else colour and colour.name
        if colour and not value and name not in self._painted:
            count = w.category_count(colour)
            palette = dict.fromkeys(w.palette(part, count + len(self._used_colours)))
            unused = [colour for colour in palette if colour not in self._used_colours]
            fresh = list(islice(cycle(unused or palette), count))
            self._used_colours.update(fresh)
        for item in w.look(part, colour, value):
            options = [
                replace(o, value=b.lift(fresh)) if fresh and o.name == "range" else o
                for o in item.options
            ]
            found.append(replace(item, options=() if name in self._painted else tuple(options)))
        if name and name not in self._painted:
            self._painted.add(name)
            if not legend:
                found.append(b.hidden("legend", channel))
            elif value:
                found += self.legend(channel, colour, value)
            elif colour:
                self._legends[name] = max(widest(colour) + 20, _FONT_SIZE * text_width(name) * 1.2)
        return found

    def legend(self, channel: str, field: Field | None, value: s.Expr) -> list[s.Item]:
        """Of a quantity."""
        title = w.heading(field, value)
        self._legends[title] = max(60, 1.2 * _FONT_SIZE * text_width(title))
        return [w.guide("legend", channel, title=title)] if isinstance(value, s.Call) else []

    def names_around(self, key: Field, **options: b.Value) -> float:
        """Labels the angle axis, along its spokes where they are many. Gives a diameter."""
        count, width = w.category_count(key), widest(key)
        diameter = min(_WIDEST, max(DIAMETER, count * LINE / math.pi))
        if count > _MOST_LEVEL and count * (width + 12) > 0.8 * math.pi * diameter:
            options["rotate"], self._turned = 90, True
        if options := {**options, **formatted(key)}:
            self.head.append(w.guide("axis", "angle", **options))
        self.margin = min(width, 200) + 12
        return diameter

    def outcome(self, plot: tuple[float, float], items: Iterable[s.Item]) -> Outcome:
        """`plot` is the size that the marks need."""
        legend = min(220, max(self._legends.values()) + 24) if self._legends else 0
        width = plot[0] + 2 * max(16, self.margin) + legend
        height = plot[1] + 2 * (self.margin if self._turned else 26) + 44
        title = self.title or w.title_of(self.amounts, self.keys)
        head = sorted(self.head, key=lambda item: isinstance(item, s.Block))
        spec = w.chart(self.request, title, (width, height), [*head, *items], self.tables)
        for name, origins in self._origins.items():
            for place in self.pool.places.pop(name, ()):
                for origin in origins:
                    self.pool.places.setdefault(origin.name, []).append(place)
        return self.pool.outcome(spec)


def _repeats_much(field: Field) -> bool:
    return 3 * len(field.column.values) <= len(field.column.present)


def widest(field: Field) -> float:
    """The pixels of its longest label."""
    if field.column.type == "date":
        return 76
    texts = (
        f"{c:,g}" if isinstance(c, float) else str(c or "(missing)") for c in field.column.cells
    )
    return _FONT_SIZE * max(map(text_width, set(texts)))


def formatted(key: Field) -> dict[str, b.Value]:
    """The options of an axis whose categories may be dates."""
    return {"format": date_format(key.column)} if key.column.type == "date" else {}


def as_text(key: Field) -> s.Expr:
    if key.column.type == "date":
        return b.call("format", w.column(key), date_format(key.column))
    return w.column(key) if key.column.type == "text" else b.call("text", w.column(key))


def without(look: Iterable[s.Item], *names: str) -> list[s.Item]:
    return [item for item in look if not (isinstance(item, s.Property) and item.name in names)]


def steps_of(channel: str, key: Field, kind: str = "band", **options: b.Value) -> s.Property:
    """A position for each value, also of a number or a date."""
    if key.column.is_ordered:
        options = {"type": b.name(kind), "sort": b.name("ascending"), **options}
    return b.encoding(channel, w.column(key), **options)


def share(value: float) -> s.Expr:
    return b.percent(round(100 * value)) if value else b.number(0)


def polar_frame(part: Part, rim: float, *, from_top: bool = False) -> list[s.Property]:
    """Its sweep, and radii as shares of the `rim`. `from_top` leaves room for names."""
    start, end = part.angles or (0, 360)
    found = [b.setting("coord", b.name("polar"))]
    if from_top:
        found.append(b.setting("angle_range", [0, round(min(270, max(180, abs(end - start))))]))
    elif abs(end - start) < 330:
        found.append(b.setting("angle_range", [round(start), round(end)]))
    inner, outer = (radius / (rim or 1) for radius in sorted(part.radii))
    if inner > 0.05 or outer < 0.99:
        found.append(b.setting("radius_range", [share(inner * (inner > 0.05)), share(outer)]))
    return found


def backdrop(part: Part, rim: float) -> s.Block:
    """A hub, a disc or a plain ring."""
    inner, outer = (share(min(1, radius / (rim or 1))) for radius in part.radii)
    if part.mark == "arc":
        return b.block("arc", *b.settings(radius=inner, radius2=outer), *w.look(part))
    size = max(2, round(w.ZOOM * float(part.look.get("r", 4))))
    return b.block("circle", *b.settings(radius=0, r=size), *w.look(part))


def dot_radius(part: Part, most: float) -> float:
    """The design's, but no more than there is room for."""
    return round(max(2, min(most, max(3, w.ZOOM * float(part.look.get("r", 8))))), 1)
