"""The marks of an overlay that shows a measure against a key.

Each part draws a statistic of the measure, which its role decides: an amount is a total or a mean,
dots are the rows, a line is their mean, and a span is their spread.
"""

from collections.abc import Sequence
from dataclasses import replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.arranging import Overlay
from transpile.restyle.composing.binding import Binder
from transpile.restyle.composing.parts import AMOUNTS, LENGTHS, Part, Varying
from transpile.restyle.composing.plots import (
    MOST_COLOURS,
    Plot,
    Setting,
    binned,
    continuous,
    dot_radius,
    mark,
    paint,
)
from transpile.restyle.composing.values import DOTS, Values, value_axis
from transpile.restyle.fields import Field, NewTable
from transpile.restyle.request import Pool, repeats
from transpile.spec import build as b
from transpile.spec import tree as s


def plot_values(overlay: Overlay, binder: Binder, *, alone: bool) -> Plot:
    """If it is `alone`, no other overlay is waiting for a measure."""
    values = _Marks(overlay, binder, value_axis(overlay))
    values.bind(alone)
    dimensions = {values.along: values.key, values.up: values.value}
    return Plot(dimensions, values.draw, values.measure, colour=values.colour)


class _Marks(Values):
    def draw(self, setting: Setting) -> list[s.Item]:
        keys = [self.key.source, self.colour, self.split, *setting.panels]
        self.crowded = self.key.binned or self.binder.repeats(keys)
        self.setting = setting
        amount = self.binder.amount(self.measure, self.crowded, self.role)
        if self.role != "span" and not any(map(self.shows_rows, self.parts)):
            self.value.value, self.value.title = amount, continuous(self.measure, amount).title
        if self.binder.folds_unlike and self.binder.fold_key in setting.panels:
            self.value.options["share"] = None
        found: list[s.Item] = []
        for part, drawn in zip(self.overlay.parts, self.parts, strict=True):
            items = self._part(part, drawn)
            if items is None:
                w.leave_out(self.binder.request, part)
            found += items or []
        if self.role == "share":
            whole = self.measure.name if self.measure and self.measure.title else "the total"
            self.value.title = f"Share of {whole}"
        return found + (self._median() if self.is_box else [])

    def _part(self, part: Part, drawn: Part) -> list[s.Item] | None:
        role = drawn.axes[self.up].role
        if part in self.tables:
            return self._from_table(drawn, self.tables[part])
        if role == "fixed" and part is not self.lead:
            if drawn.is_decoration and drawn.mark == "rect" and drawn.box.area > self.lead.box.area:
                return mark("rect", *paint(drawn, None, self.setting), b.setting("behind", True))
            return [] if self.is_box and drawn.mark != "circle" else None
        fields = self._measures(part)
        if self.measure and part is not self.lead:
            self.binder.show(fields[0] or self.measure, part, self.up)
        if self.key.source and part is not self.lead:
            self.binder.show(self.key.source, part, self.along)
        if role == "span":
            return self._span(drawn, self.own.get(part))
        return self._marks(drawn, fields[0], leads=part is self.lead)

    def _measures(self, part: Part) -> Sequence[Field | None]:
        return self.own.get(part, [self.measure])

    def _at(self, part: Part, value: s.Expr | None = None) -> list[s.Property]:
        if self.key.source is None and part.mark not in (*DOTS, "rule"):
            return []
        return [self.key.encode(self.along, value)]

    def _marks(self, part: Part, measure: Field | None, *, leads: bool) -> list[s.Item]:
        up, role, binder = self.up, part.axes[self.up].role, self.binder
        rows = self.shows_rows(part)
        own_role = self.role if measure is self.measure and self.role in AMOUNTS else role
        value = binder.amount(measure, self.crowded and not rows, own_role)
        place = None
        source = self.key.source
        if part.axis_with("run") and self.steps.role == "free" and source and _scatters(source):
            place, value = binned(source, 12).value, binder.amount(measure, True, role)
        if leads and self.split:
            value = self._mirrored(value)
        items: list[s.Item] = [*self._at(part, place), self.value.encode(up, value)]
        items.sort(key=lambda item: getattr(item, "name", ""))
        if part.mark == "rule":
            items.append(b.encoding(f"{up}2", 0))
        elif part.mark in ("rect", "area") and role in AMOUNTS:
            items += self._piling(part, value)
        elif part.mark == "rect":
            items.append(b.setting(LENGTHS[up], 2))
        elif part.mark in DOTS:
            items += self._size(part, rows, leads)
        if role in AMOUNTS and part.mark not in ("rect", "area", "rule"):
            items = [_with_zero(item, up) for item in items]
        if part.mark == "line" and up == "x" and source and source.quantitative:
            items.append(b.setting("order", place or self.key.value))
        if part.mark == "rect" and self.key.binned and self.steps.gap > 0.02:
            items.append(b.setting("gap", 1))
        return mark(part.mark, *items, *self._look(part, measure, rows, leads))

    def _look(self, part: Part, measure: Field | None, rows: bool, leads: bool) -> list[s.Item]:
        colour = self.colour
        if leads and self.shade:
            shade = self.binder.amount(self.shade, self.crowded and not rows, "free")
            title = w.heading(self.shade, shade)
            return [
                *w.look(part, value=shade),
                w.guide("legend", w.inked_channel(part), title=title),
            ]
        if leads and self.split and self.overlay.mirror and not colour:
            inks = [w.ink(side) for side in sorted((part, self.overlay.mirror), key=self._rises)]
            sides = replace(part, varying={"fill": Varying(None, tuple(inks))})
            return paint(sides, self.split, self.setting)
        if colour and w.category_count(colour) > MOST_COLOURS and part.mark == "line":
            return [b.setting("series", w.column(colour)), *w.look(replace(part, series=99))]
        if colour is None and measure and any(len(own) == 1 for own in self.own.values()):
            return self._named(part, measure.name)
        if colour and not leads and not part.colour:  # It takes the colours of the lead.
            channel = w.inked_channel(part)
            part = replace(
                part,
                varying={channel: self.lead.colour} if self.lead.colour else {},
                look={**part.look, channel: w.ink(self.lead)},
            )
        return paint(part, colour, self.setting, self.key)

    def _named(self, part: Part, name: str) -> list[s.Item]:
        """Parts that show different measures are told apart by a legend."""
        shown: dict[str, str] = {}
        for other in self.overlay.parts:
            fields = self._measures(other)
            if len(fields) == 1 and fields[0] and other.axes[self.up].role not in ("span", "fixed"):
                shown.setdefault(fields[0].name, w.ink(other))
        self.value.title = ", ".join(shown)
        channel = w.inked_channel(part)
        options = {"range": list(shown.values())} if name == next(iter(shown)) else {}
        others = [item for item in w.look(part) if item.name != channel]
        return [b.encoding(channel, name, **options), *others]

    def _rises(self, part: Part) -> bool:
        return not part.axes[self.up].reverse

    def _mirrored(self, value: s.Expr) -> s.Expr:
        """The first half of the categories goes the other way, on the same scale."""
        assert self.split
        cells = self.split.column
        names = sorted(cells.values) if cells.is_ordered else cells.values
        first = names[: max(1, len(names) // 2)]
        key = w.column(self.split)
        key = b.call("number", key) if cells.type == "date" else key
        test = b.binary("in", key, first) if first[1:] else b.binary("==", key, first[0])
        reducer, size = None, value
        if isinstance(value, s.Call):
            reducer = "sum" if value.function == "count" else value.function
            size = value.arguments[0].value if value.arguments else b.number(1)
        signed = b.call("if", test, b.minus(0, size), size)
        reach = self.measure.column.magnitude if self.measure else 0
        pattern = "~s" if reach >= 100_000 else ","
        self.value.axis["label"] = b.call("format", b.call("abs", b.name("value")), pattern)
        if self.colour:
            words = [", ".join(map(_word, side)) for side in (first, names[len(first) :])]
            self.value.title = f"← {words[0]}  |  {self.value.title or ''}  |  {words[1]} →"
        self.value.value = b.call(reducer, signed) if reducer else signed
        return self.value.value

    def _piling(self, part: Part, value: s.Expr) -> list[s.Property]:
        axis, colour = part.axes[self.up], self.colour
        if axis.role == "share" and (colour or self.split):
            return [b.setting("stack", b.name("normalize"))]
        self.role = "stack" if self.role == "share" else self.role
        if axis.centred and not self.split:
            return [b.setting("stack", b.name("center"))]
        if colour is None or axis.role == "stack":
            return []
        if part.mark == "area":
            return [b.setting("stack", None)]
        adds_up = isinstance(value, s.Call) and value.function in ("sum", "count")
        apart = (
            not self.binder.repeats([self.key.source, *self.setting.panels])
            and colour is not self.binder.fold_key
        )
        if apart or not self.key.banded or self.split or (adds_up and not self.steps.dodge):
            return []
        found = [b.setting("dodge", w.column(colour))]
        return found + [b.setting("dodge_padding", round(self.steps.dodge_gap, 2))] * (
            self.steps.dodge_gap > 0.01
        )

    def _size(self, part: Part, rows: bool, leads: bool) -> list[s.Item]:
        count = self.binder.request.table.size / self.setting.copies
        steps = w.category_count(self.key.source) if self.key.source else 1
        radius = dot_radius(part, count if rows else steps, self.setting)
        if not rows and not self.key.steps:
            radius = min(radius, max(1.5, round(self.setting.length(self.along) / steps / 2.5, 1)))
        if not (leads and self.size):
            return [b.setting("r", radius)]
        size = self.binder.amount(self.size, self.crowded and not rows, "length")
        own = float(part.varying["r"].outputs[-1]) * w.ZOOM if "r" in part.varying else 12
        largest = round(max(8, min(own, 30, self.setting.height / 12)))
        items: list[s.Item] = [b.encoding("r", size, range=[0, largest])]
        if isinstance(size, s.Call):
            return [*items, w.guide("legend", "r", title=w.heading(self.size, size))]
        return [*items, b.setting("z", b.minus(0, size))]

    def _span(self, part: Part, ends: Sequence[Field] | None) -> list[s.Item] | None:
        assert self.measure
        values = w.column(self.measure)
        if ends:
            low, high = (self.binder.amount(end, self.crowded, "span") for end in ends)
            if len(self.parts) == 1:
                self.value.title = " to ".join(end.name for end in ends)
        elif not self.crowded and len(self.parts) > 1 and not self.is_box:
            return None
        elif part.mark == "rule" or not (self.is_box or self.parts[1:]):
            low, high = b.call("min", values), b.call("max", values)
        else:
            low, high = (b.call("quantile", values, share) for share in (0.25, 0.75))
            if part.mark == "area":
                self.value.title = f"{self.measure.name} (mean and quartiles)"
        if self.is_box and part is not next(
            p for p in self.parts if p.mark == part.mark and p.axes[self.up].role == "span"
        ):
            return []
        items = [*self._at(part), self.value.encode(self.up, low), b.encoding(f"{self.up}2", high)]
        look = self._look(part, None, False, part.mark == self.lead.mark)
        if self.is_box and part.mark == "rule":
            look = [*w.look(part)]
        return mark(part.mark, *items, *self._beside(), *look)

    def _beside(self) -> list[s.Property]:
        dodges = self.colour and self.key.banded and self.key.source is not self.colour
        return [b.setting("dodge", w.column(self.colour))] if self.colour and dodges else []

    def _median(self) -> list[s.Item]:
        assert self.measure
        box = next(p for p in self.parts if p.mark == "rect" and p.axes[self.up].role == "span")
        own = [p for p in self.parts if p.axes[self.up].role == "fixed" and p.mark != "circle"]
        ink = w.ink(own[0]) if own else box.look.get("stroke", "black")
        middle = b.encoding(self.up, b.call("median", w.column(self.measure)))
        line = b.settings(**{LENGTHS[self.up]: 2}, fill=ink)
        return mark("rect", *self._at(box), middle, *self._beside(), *line)

    def _from_table(self, part: Part, table: NewTable) -> list[s.Item] | None:
        """Highlights take two columns as their ends; other parts a key and a measure."""
        source, pool = self.key.source, Pool(table)
        if source is None:
            return None
        places = [f for f in table.fields if f.column.type == source.column.type]
        places.sort(
            key=lambda found: (
                found.name != source.name,
                -len({*found.column.values} & {*source.column.values}) * (not source.quantitative),
            )
        )
        highlights = part.axes[self.up].role == "fixed"
        places = places[: 2 if highlights and part.mark == "rect" else 1]
        for place in places:
            pool.put(place, self.along)
        measure = None if highlights else pool.take("quantity", self.up)
        if not places or not (highlights or measure):
            wanted = f"a column like `{source.name}`" + (
                "" if highlights else " and one of numbers"
            )
            raise self.binder.request.refusal(f"the table for `{part.name}` needs {wanted}")
        # Otherwise the axes would be named after the columns of both tables.
        self.key.axis["title"] = self.key.title
        if measure and self.value.title:
            self.value.axis["title"] = ", ".join(dict.fromkeys((self.value.title, measure.name)))
        colour = pool.take("category", "color", optional=True) if part.colour else None
        items = [b.setting("from", b.name(table.data.name))]
        for channel, place in zip((self.along, f"{self.along}2"), places, strict=False):
            items.append(b.encoding(channel, w.column(place)))
            self.binder.pool.put(place, channel, part.name)
        if measure:
            crowded = repeats(filter(None, (*places, colour)))
            items.append(
                b.encoding(self.up, self.binder.amount(measure, crowded, part.axes[self.up].role))
            )
            self.binder.pool.put(measure, self.up, part.name)
        if colour:
            self.binder.pool.put(colour, "color", part.name)
        return mark(part.mark, *items, *w.look(part, colour))


def _scatters(source: Field) -> bool:
    """Whether too few rows share a value for a line through their means."""
    sparse = 3 * w.category_count(source) > len(source.column.cells)
    return source.quantitative and (sparse or not source.is_key)


def _word(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _with_zero(item: s.Item, channel: str) -> s.Item:
    if isinstance(item, s.Property) and item.name == channel:
        return replace(item, options=(*item.options, b.setting("zero", True)))
    return item
