"""`non_layout_specification` as the properties of a mark."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice

from transpile.core.diagnostics import suggest
from transpile.frontends.documents import JsonPath
from transpile.frontends.revis import mock
from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, Node
from transpile.frontends.revis.snapshot import Stored
from transpile.frontends.revis.tables import Cell, Table
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s

_COLORS = ("fill", "stroke")
_CHANNELS = {
    **{name: name for name in (*_COLORS, "opacity", "fill_opacity", "stroke_opacity")},
    **{name: name for name in ("stroke_width", "font_size", "sides", "text")},
    **{"rx": "corner_radius", "ry": "corner_radius", "radius": "r"},
}
_KEYWORDS = {
    "stroke_linecap": ("cap", {"butt": "butt", "round": "round", "square": "square"}),
    "text_anchor": ("align", {"start": "left", "middle": "center", "end": "right"}),
    "font_weight": ("font_weight", {"normal": "normal", "bold": "bold", "700": "bold"}),
}
_READ_ELSEWHERE = ("line_type", "closed", "url", "stroke_dasharray")
_NEUTRAL: dict[str, Cell] = {
    **{"fill": "gray", "stroke": "none", "corner_radius": 0, "font_size": 16, "text": ""},
    **{"sides": 5, "r": 10},
}
_LONGEST_RANGE = 24
_PLAIN_KEYS = (b.name("group"), b.name("item"))
_FEWEST_COLORS = 8
_TOO_ALIKE = 60
_SPARE_COLORS = (
    *("#4e79a7", "#f28e2c", "#59a14f", "#e15759", "#af7aa1", "#76b7b2", "#edc949", "#9c755f"),
    *("#ff9da7", "#bab0ab", "#2f4b5c", "#7b3294"),
)


@dataclass
class Styler:
    """`instance` is the key of the nearest template's copies. A `series` has one style a group."""

    node: Node
    design: Design
    table: Table
    stored: Stored = ()
    series: bool = False
    instance: s.Expr | None = None
    copies: int = 1
    scales: dict[str, tuple[str, m.StyleScale]] = field(init=False)

    def __post_init__(self) -> None:
        given = (self.node.leaf and self.node.leaf.non_layout_specification) or {}
        self.scales = {
            re.sub(r"-|(?<=[a-z])(?=[A-Z])", "_", key).lower(): (key, scale)
            for key, style in given.items()
            if (scale := _as_scale(style, self.table)) is not None
        }

    def constant(self, name: str) -> m.Scalar | None:
        scale = self.scales[name][1] if name in self.scales else m.StyleScale()
        return scale.fix if scale.fix is not None else next(iter(scale.options or ()), None)

    @property
    def scatters_colors(self) -> bool:
        """Whether colours may have nothing to do with the order of rows."""
        kinds = (self.scales[name][1].scale for name in _COLORS if name in self.scales)
        return bool(self.stored) or "categorical" in kinds

    def properties(self, kind: str, defaults: Mapping[str, Cell]) -> list[s.Property]:
        """A style that this kind of mark has no use for is dropped, as SVG would drop it."""
        found = {name: b.setting(name, value) for name, value in defaults.items()}
        takes = set(catalog.MARKS[kind].properties)
        if "fill" not in defaults:
            takes -= {"fill", "fill_opacity"}
            if "stroke" not in self.scales and self.constant("fill") != "none":
                self.scales |= {"stroke": self.scales["fill"]} if "fill" in self.scales else {}
        if kind != "polygon":
            takes.discard("r")
        if "rx" in self.scales:
            self.scales.pop("ry", None)
        for name, (key, scale) in self.scales.items():
            path = (*self.node.leaf_path, "non_layout_specification", key)
            if (made := self._property(name, scale, path, takes, defaults)) is not None:
                found[made.name] = b.located(made, self.design.places.span(path))
        return _without_idle(found)

    def _property(
        self,
        name: str,
        scale: m.StyleScale,
        path: JsonPath,
        takes: set[str],
        defaults: Mapping[str, Cell],
    ) -> s.Property | None:
        word = str(self.constant(name))
        if _CHANNELS.get(name) in takes:
            channel = _CHANNELS[name]
            fallback = defaults.get(channel, _NEUTRAL.get(channel, 1))
            return _Style(self, channel, scale, path, fallback).property()
        if name in _KEYWORDS and _KEYWORDS[name][0] in takes:
            channel, words = _KEYWORDS[name]
            chosen = words.get(word.removesuffix(".0"))
            return b.setting(channel, b.name(chosen)) if chosen else None
        if name == "stroke_dasharray" and "dash" in takes:
            lengths = re.findall(r"\d{1,4}(?:\.\d+)?", str(scale.options or word))
            return b.setting("dash", list(map(float, lengths))) if lengths else None
        if name not in (known := (*_CHANNELS, *_KEYWORDS, *_READ_ELSEWHERE)):
            message = f"the style `{path[-1]}` is ignored{suggest(name, known)}"
            self.design.places.warn(path, message, "unsupported")
        return None


class _Cycle(m.StyleScale):
    """A style given as a plain list, which starts again at its end."""


def _as_scale(style: m.Style, table: Table) -> m.StyleScale | None:
    if isinstance(style, list):
        count = max(len(style), min(max(table.structure.counts), _LONGEST_RANGE))
        cycled = list(islice(cycle(style), count))
        if not style:
            return None
        grouped = table.structure.grouped
        return _Cycle(scale="ordinal_secondary" if grouped else "ordinal_primary", options=cycled)
    if isinstance(style, m.StyleScale):
        is_empty = style.fix is None and not (style.linear or style.options or style.ref)
        return None if is_empty else style
    return None if style is None else m.StyleScale(scale="fix", fix=style)


def _without_idle(found: Mapping[str, s.Property]) -> list[s.Property]:
    idle = [*b.settings(opacity=1, fill_opacity=1, corner_radius=0)]
    no_stroke = b.setting("stroke", "none")
    if (
        found.get("stroke", no_stroke) == no_stroke
        or b.setting("stroke_width", 0) in found.values()
    ):
        idle += [part for name, part in found.items() if name.startswith("stroke")]
        idle = idle if "fill" in found else []
    return [part for part in found.values() if part not in idle]


@dataclass
class _Style:
    styler: Styler
    channel: str
    scale: m.StyleScale
    path: JsonPath
    fallback: Cell

    @property
    def design(self) -> Design:
        return self.styler.design

    @property
    def table(self) -> Table:
        return self.styler.table

    def _value(self, given: object) -> Cell:
        """What cannot be read takes the default."""
        if given is None:
            return self.fallback
        text = str(given).strip()
        if self.channel == "text":
            return text.removesuffix(".0") if isinstance(given, float) else text
        if self.channel in _COLORS and isinstance(given, str):
            return (
                f"#{text}".lower()
                if re.fullmatch(r"[0-9a-fA-F]{6}", text)
                else text.lower() or "none"
            )
        if self.channel not in _COLORS and re.fullmatch(r"\d{0,4}\.?\d{1,20}(px)?", text):
            number = float(text.removesuffix("px"))
            return min(number, 1) if self.channel.endswith("opacity") else number
        self.design.places.warn(
            self.path, f"`{text[:40]}` is no value for this; the default is used"
        )
        return self.fallback

    def _options(self) -> list[Cell]:
        palettes, name = self.design.document.color_scales or {}, self.scale.ref
        if name is not None and name not in palettes:
            message = f"unknown palette `{name}`{suggest(name, palettes)}"
            raise self.design.places.refusal((*self.path, "ref"), message)
        return list(
            map(self._value, palettes[name] if name is not None else self.scale.options or ())
        )

    def _kind(self, options: Sequence[Cell]) -> str:
        scale = self.scale
        possible = {
            "fix": scale.fix is not None,
            "linear": len(scale.linear or ()) > 1 and self.channel not in ("text", "sides"),
            "ordinal_primary": bool(options),
        }
        if scale.scale and possible.get(scale.scale, bool(options)):
            return scale.scale
        kind = next((kind for kind, can in possible.items() if can), "fix")
        if scale.scale:
            message = f"the values that `{scale.scale}` needs are missing; this is read as `{kind}`"
            self.design.places.warn(self.path, message)
        return kind

    def property(self) -> s.Property:
        options = self._options()
        kind = self._kind(options)
        if kind == "linear":
            return self._linear(list(map(self._value, self.scale.linear or ())))
        if kind == "fix":
            first_stop = next(iter(self.scale.linear or ()), None)
            options = [self._value(first_stop if self.scale.fix is None else self.scale.fix)]
        if kind == "categorical_instance":
            options = mock.shuffled(self.design.dice(self.scale.ref or self.path), options)
        stored = self._stored()
        if kind == "categorical" and len(set(options)) > 1:
            return self._categories(options, stored if self.design.source.seed is None else [])
        key, count, indices = self._index(kind)
        cycles = self.scale.ref or kind.endswith("instance") or isinstance(self.scale, _Cycle)
        if count > len(options) and not cycles:
            picked = [options[i] if i < len(options) else self.fallback for i in indices]
        else:
            picked = [options[i % len(options)] for i in indices]
        if stored and stored != picked and self.channel in _COLORS and not self.styler.series:
            return self._categories([], stored)
        if key is None or len({*picked, *options}) == 1:
            return b.setting(self.channel, options[0])
        if count > len(options) and not cycles:
            return self._first_few(options, kind)
        length = max(len(options), min(count, _LONGEST_RANGE))
        return self._ordinal(key, list(islice(cycle(options), length)), kind.endswith("instance"))

    def _index(self, kind: str) -> tuple[s.Expr | None, int, list[int]]:
        """The column that picks an option, its number of categories, and each row's pick."""
        table, styler, structure = self.table, self.styler, self.table.structure
        if kind.endswith("instance") and styler.instance is not None:
            numbers = [(slot.instance.numbers or (0,))[-1] for slot in table.slots]
            return styler.instance, styler.copies, numbers
        if kind == "ordinal_primary" and structure.grouped:
            return b.name(table.group), len(structure.counts), [slot.group for slot in table.slots]
        by_item = kind == ("ordinal_secondary" if structure.grouped else "ordinal_primary")
        if by_item and not styler.series:
            return b.name(table.item), max(structure.counts), [slot.item for slot in table.slots]
        return None, 1, [0] * len(table.slots)

    def _first_few(self, options: Sequence[Cell], kind: str) -> s.Property:
        """Those past the end of the list take the default, which is how a few are picked out."""
        by_group = kind == "ordinal_primary" and self.table.structure.grouped
        place = self.table.group_place() if by_group else self.table.item_place()
        chosen = s.Index(b.lift(options), b.minus(place, 1))
        beyond = b.binary(">", place, len(options))
        return b.setting(self.channel, b.call("if", beyond, self.fallback, chosen))

    def _stored(self) -> list[Cell]:
        props = [mark.get("props") for mark in self.styler.stored]
        values = [part.get(self.path[-1]) for part in props if isinstance(part, dict)]
        if len(values) < len(props) or not all(isinstance(v, str | int | float) for v in values):
            return []
        return list(map(self._value, values))

    def _per_row(self, values: Sequence[Cell]) -> list[Cell]:
        if not self.styler.series:
            return list(values)
        spare, slots = iter(values), self.table.slots
        groups = {group: next(spare) for group in dict.fromkeys(slot[:2] for slot in slots)}
        return [groups[slot[:2]] for slot in slots]

    def _categories(self, options: Sequence[Cell], stored: Sequence[Cell]) -> s.Property:
        count, dice = len(self.table.slots), self.design.dice(*self.path)
        picks = stored or self._per_row(mock.dealt(dice, options, count))
        met = list(dict.fromkeys(picks))
        labels = {pick: f"Category {number}" for number, pick in enumerate(met, 1)}
        if self.channel == "text":
            return b.setting("text", self.table.add(picks, "label"))
        column = self.table.add(
            [labels[pick] for pick in picks], "category", f"{self.channel}_category"
        )
        return self._ordinal(column, list(dict.fromkeys([*met, *options] if stored else options)))

    def _ordinal(
        self, key: s.Expr, outputs: Sequence[Cell], of_instance: bool = False
    ) -> s.Property:
        table = self.table
        if self.channel == "text" and key == b.name(table.item):
            return b.setting(
                "text", table.add([outputs[slot.item] for slot in table.slots], "label")
            )
        if self.channel in ("text", "sides"):
            return self._cycled(key, outputs)
        if key == b.name(table.item) and not table.items_repeat:
            key = table.item_place()
        elif isinstance(key, s.Name) and not of_instance:
            table.column(key.name)
        numeric = isinstance(key, s.Name) and (key.name in table.numbered or table.is_derived(key))
        options: dict[str, b.Value] = (
            {"type": b.name("ordinal")} if numeric or of_instance and table.numbered else {}
        )
        owner = self.styler.node.levels[-1].id if of_instance else table.name
        if not (of_instance or numeric or table.noun) and key in _PLAIN_KEYS:
            owner = ""  # Leaves with one palette give a category one colour.
        if self.channel in _COLORS:
            outputs = _with_spares(outputs)
        return self._encoded(key, outputs, owner, options)

    def _cycled(self, key: s.Expr, outputs: Sequence[Cell]) -> s.Property:
        """For channels that take no scale, the picks are a column."""
        kind = self.scale.scale or "ordinal_primary"
        picks = [outputs[index % len(outputs)] for index in self._index(kind)[2]]
        return b.setting(
            self.channel, self.table.add(picks, "label" if self.channel == "text" else "sides")
        )

    def _linear(self, stops: Sequence[Cell]) -> s.Property:
        dice, count = self.design.dice(*self.path), len(self.table.slots)
        shares: Sequence[Cell] = self._per_row(mock.spread(dice, count, 0, 100, [0, 100]))
        stored = [_share_of(value, stops[0], stops[-1]) for value in self._stored()]
        known = [share for share in stored if share is not None]
        if len(known) == count and self.design.source.seed is None:
            shares = known
        column = self.table.add(shares, "value", f"{self.channel}_value")
        options = {} if self.channel in _COLORS else {"zero": False}
        return self._encoded(column, stops, self.table.name, options)

    def _encoded(
        self, key: s.Expr, outputs: Sequence[Cell], owner: str, options: Mapping[str, b.Value]
    ) -> s.Property:
        """Colours over columns of one name would share a scale, unless they are told apart."""
        options = {**options, "range": outputs}
        if self.channel in _COLORS:
            rivals = self.design.color_uses.setdefault(key, [])
            use = (owner, *outputs)
            rivals += [] if use in rivals else [use]
            if place := rivals.index(use):
                subject = key.name if isinstance(key, s.Name) else "instance"
                options["share"] = f"{subject}_colors_{place + 1}"
        return b.encoding(self.channel, key, **options)


def _with_spares(palette: Sequence[Cell]) -> list[Cell]:
    """Colours unlike the design's follow its own, for rows that have more categories than it.

    A palette that repeats itself is a pattern, and is left to go on repeating.
    """
    if len(set(palette)) < len(palette):
        return list(palette)
    known = [parts for parts in map(_parts, palette) if len(parts) == 3]
    spares = [
        spare
        for spare in _SPARE_COLORS
        if all(math.dist(_parts(spare), parts) > _TOO_ALIKE for parts in known)
    ]
    return [*palette, *spares[: max(0, _FEWEST_COLORS - len(palette))]]


def _parts(value: Cell) -> list[float]:
    if not isinstance(value, str):
        return [value]
    if re.fullmatch(r"#[0-9a-f]{6}", value):
        return list(bytes.fromhex(value[1:]))
    return [float(part) for part in re.findall(r"\d{1,3}", value)[:3]] if "rgb" in value else []


def _share_of(value: Cell, start: Cell, end: Cell) -> float | None:
    """How far, from 0 to 100, a number or a colour lies along a ramp."""
    here, first, last = map(_parts, (value, start, end))
    if not here or not len(here) == len(first) == len(last) or first == last:
        return None
    return round(100 * math.dist(here, first) / math.dist(last, first), 1)
