"""Rings about one centre, which share their angles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.parts import AMOUNTS, Part
from transpile.restyle.composing.sketch import (
    DIAMETER,
    Sketch,
    as_text,
    backdrop,
    dot_radius,
    polar_frame,
    share,
    without,
)
from transpile.restyle.fields import Field
from transpile.restyle.request import Outcome, repeats
from transpile.spec import build as b
from transpile.spec import tree as s

_THINNEST = 0.04
_FEW = 12


@dataclass(frozen=True)
class Nodes:
    """The part that `links` join, the field that names its marks, and the one that keys them."""

    part: Part
    name: Field
    key: Field
    links: Sequence[s.Block]


def rings_of(parts: Sequence[Part]) -> list[list[Part]]:
    """From the outside in. Parts that rise through the same radii are layers of one ring."""
    rings: list[list[Part]] = []
    for part in parts:
        shared = (r for r in rings if _rises(part) and _rises(r[0]) and _overlap(part, r[0]))
        if ring := next(shared, None):
            ring.append(part)
        else:
            rings.append([part])
    return sorted(rings, key=lambda ring: -max(ring[0].radii))


def _rises(part: Part) -> bool:
    return part.axes["radius"].role != "fixed"


def _overlap(one: Part, other: Part) -> bool:
    (a, b_), (c, d) = sorted(one.radii), sorted(other.radii)
    return min(b_, d) - max(a, c) > 0.5 * min(b_ - a, d - c)


def _is_divided(part: Part) -> bool:
    return part.mark == "arc" and part.axes["angle"].role in (*AMOUNTS, "span", "free")


def is_valued(part: Part) -> bool:
    """Whether it shows an amount for each step round the circle."""
    return not _is_divided(part) and (part.mark == "arc" or _rises(part))


def concentric(
    sketch: Sketch,
    rings: Sequence[Sequence[Part]],
    hubs: Sequence[Part] = (),
    nodes: Nodes | None = None,
) -> Outcome:
    parts = [part for ring in rings for part in ring]
    sketch.head.append(b.setting("coord", b.name("polar")))
    if all(map(_is_divided, parts)):
        return _sunburst(sketch, parts, hubs)
    writer = _Rings(sketch, parts, nodes)
    marks = [block for ring in rings for block in writer.ring(ring)]
    diameter = writer.finish()
    behind = [backdrop(hub, writer.rim) for hub in hubs if not nodes]
    items = [*behind, *(nodes.links if nodes else ()), *marks]
    return sketch.outcome((diameter, diameter + 20), items)


def _band(part: Part, rim: float) -> tuple[s.Property, ...]:
    inner, outer = (radius / rim for radius in sorted(part.radii))
    return b.settings(radius=share(min(inner, outer - _THINNEST)), radius2=share(outer))


def _explain(sketch: Sketch, names: Sequence[str]) -> None:
    if len(names := list(dict.fromkeys(names))) > 1:
        sketch.head.insert(0, b.setting("subtitle", "From the outside in: " + ", ".join(names)))


def _path(keys: Sequence[Field]) -> s.Expr:
    """Text that sorts by one key after the other, as a tab comes before every letter."""
    return reduce(lambda a, z: b.binary("+", b.binary("+", a, "\t"), z), map(as_text, keys))


def _sunburst(sketch: Sketch, parts: Sequence[Part], hubs: Sequence[Part]) -> Outcome:
    """Each ring divides the one within it by a further key, or else shows a further measure."""
    value, keys = sketch.measure("angle"), list[Field]()
    marks, names = list[s.Block](), list[str]()
    sketch.amounts.append(value)
    for part in reversed(parts):
        take = sketch.key if keys else sketch.needed_key
        if key := take("fill", part.name, about=part.count):
            keys.append(key)
        elif sketch.ranked and (further := sketch.measure("angle", part.name)):
            sketch.amounts.append(value := further)
        else:
            w.leave_out(sketch.request, part)
            continue
        amount = w.amount(value, keys, shares=True)
        stack = b.settings(stack=b.name("normalize"), order=_path(keys[: len(parts) - 1]))
        band = _band(part, max(parts[0].radii))
        look = sketch.look(part, keys[-1])
        marks.append(b.block("arc", b.encoding("angle", amount), *stack, *band, *look))
        names.insert(0, f"{w.heading(value)} by {keys[-1].name}")
    _explain(sketch, names)
    behind = [backdrop(hub, max(parts[0].radii)) for hub in hubs]
    return sketch.outcome((DIAMETER, DIAMETER + 20), [*behind, *marks])


class _Rings:
    """Every `item` has an equal angle, and lies with the others of its `groups`.

    An item that comes up in several groups has a place in each, within the angle of the first.
    """

    def __init__(self, sketch: Sketch, parts: Sequence[Part], nodes: Nodes | None) -> None:
        self.sketch, self.nodes = sketch, nodes
        self.rim = max(max(part.radii) for part in parts) or 1
        self.inside, self.names = 1.0, list[str]()
        self.value: Field | None = None
        self.wanting = sum(is_valued(part) for part in parts if not nodes or part is not nodes.part)
        about = max(part.axes["angle"].count for part in parts if not _is_divided(part))
        self.item = nodes.name if nodes else sketch.needed_key("angle", about=about)
        self.groups: list[Field] = []
        divided = [part for part in parts if _is_divided(part)]
        for part in divided or [part for part in parts if part.colour and not part.colour.ramp][:1]:
            self.groups += filter(None, [sketch.key("fill", part.name, wanted=not self.groups)])
        if not self.groups:
            self.groups += filter(None, [sketch.key("fill", wanted=False)])
        if self.groups and not nodes and not sketch.pool.overrides:
            self._put_finest_last()
        self.crossed = bool(self.groups) and not nodes and not _decides(self.item, self.groups[0])
        while self.groups[1:] and not all(_decides(self.item, key) for key in self.groups[1:]):
            # One angle has room for two keys that cross, and no more.
            del sketch.pool.places[(key := self.groups.pop()).name]
            sketch.keys.remove(key)
        self.waiting = list(self.groups) if divided else []
        self.unshown = self.item if self.crossed else None if divided else self.group

    @property
    def group(self) -> Field | None:
        return self.groups[0] if self.groups else None

    def _put_finest_last(self) -> None:
        """Unless the keys cross, and it has more values than colours can tell apart."""
        old = [*self.groups, self.item]
        new = sorted(old, key=w.category_count)
        if not _decides(new[-1], new[0]) and w.category_count(new[-1]) > _FEW:
            new.reverse()
        places = self.sketch.pool.places
        places.update({n.name: places[o.name] for o, n in zip(old, new, strict=True)})
        *self.groups, self.item = new

    def _angle(self, *, whole_group: bool = False) -> list[s.Item]:
        if not self.crossed:
            return [b.encoding("angle", w.column(self.item))]
        dodge = [] if whole_group else [b.setting("dodge", w.column(self.item))]
        return [b.encoding("angle", w.column(self.groups[0])), *dodge]

    def _amount(self, *, piled: bool) -> s.Expr:
        return w.amount(self.value, [self.item, *self.groups], piled=piled)

    def _colour(self, part: Part) -> Field | None:
        """What the marks of the items are coloured by."""
        colour, self.unshown = self.unshown, None
        if colour is None and part.colour and not part.colour.ramp:
            return self.item if self.crossed else self.group
        return colour

    def ring(self, layers: Sequence[Part]) -> list[s.Block]:
        part = layers[0]
        if self.nodes and self.nodes.part in layers:
            found = [self._dots(self.nodes.part)]
        elif _is_divided(part):
            found = self._divided(part)
        elif is_valued(part):
            self.wanting -= len(layers)
            found = self._valued(layers)
        else:
            found = [self._dots(part)]
        for left in () if found else layers:
            w.leave_out(self.sketch.request, left)
        self.inside = min(self.inside, min(part.radii) / self.rim) if found else self.inside
        return found

    def _divided(self, part: Part) -> list[s.Block]:
        own = not self.names and not self.groups and w.category_count(self.item) <= _FEW
        key = self.waiting.pop(0) if self.waiting else self.item if own else self.unshown
        if key is None:
            return []
        self.unshown = None if key is self.unshown else self.unshown
        self.names.append(key.name)
        labelled = key is (self.group if self.crossed else self.item)
        plain = labelled and (not part.colour or w.category_count(key) > _FEW)
        look = self.sketch.look(part, None if plain else key, legend=not labelled)
        if not self.crossed and not labelled:
            # An outline would cut a group into its items.
            look = without(look, "stroke", "stroke_width")
        angle = self._angle(whole_group=key is self.group)
        return [b.block("arc", *angle, *_band(part, self.rim), *look, *self._once())]

    def _once(self) -> list[s.Item]:
        """An aggregate makes one mark of all the rows of an item."""
        many = repeats([self.item, *self.groups])
        return [b.setting("tooltip", [b.call("count")])] if many else []

    def _dots(self, part: Part) -> s.Block:
        sketch, linked = self.sketch, self.nodes and self.nodes.part is part
        reach = min(self.inside - 0.06, 1 if linked else sum(part.radii) / 2 / self.rim)
        reach = reach if self.names else 0.97
        count = len(set(zip(*(f.column.cells for f in (self.item, *self.groups)), strict=True)))
        room = reach * max(math.pi * DIAMETER / count, 14 if linked else 0) / 2
        size: list[s.Item] = [b.setting("r", dot_radius(part, room - 0.5)), *self._once()]
        spare = sketch.ranked and len(sketch.measures()) > self.wanting
        if (spare or sketch.pool.override("r", part.name)) and (
            value := sketch.measure("r", part.name)
        ):
            sketch.amounts.append(value)
            amount = w.amount(value, [self.item, *self.groups])
            size = [b.encoding("r", amount, range=[0, round(min(14, max(6, 1.3 * room)))])]
            size += sketch.legend("r", value, amount)
        self.names.append(self.item.name)
        look = sketch.look(part, self._colour(part))
        key = [b.setting("key", w.column(self.nodes.key))] if self.nodes and linked else []
        items = [*self._angle(), b.setting("radius", share(reach)), *key, *size, *look]
        return b.block("circle", *items, alias="node" if linked else None)

    def _valued(self, layers: Sequence[Part]) -> list[s.Block]:
        sketch, part = self.sketch, layers[0]
        channel = "radius" if _rises(part) else "fill"
        if value := sketch.measure(channel, part.name):
            self.value = value
        elif self.value:
            sketch.pool.put(self.value, channel, part.name)
        elif not repeats([self.item, *self.groups]):
            return []
        amount = self._amount(piled=channel == "radius")
        sketch.amounts.append(self.value)
        self.names.append(w.heading(self.value, amount))
        if channel == "fill":
            look = sketch.look(part, self.value, amount)
            return [b.block("arc", *self._angle(), *_band(part, self.rim), *look)]
        marks = []
        for layer in layers:
            kind = layer.mark if layer.mark in ("arc", "rule", "line", "area") else "circle"
            kind = "rule" if self.crossed and kind in ("line", "area") else kind
            items = [*self._angle(), b.encoding("radius", amount, zero=True)]
            if kind in ("line", "area"):
                items += [b.setting("closed", True), *w.look(layer)]
            else:
                items += [b.setting("r", dot_radius(layer, 5))] if kind == "circle" else []
                items += sketch.look(layer, self._colour(layer))
            if kind == "arc" and "stroke" not in layer.look and layer.axes["angle"].gap:
                items += b.settings(stroke="white", stroke_width=2)
            marks.append(b.block(kind, *items))
        guides = [b.hidden("axis", "angle"), w.guide("axis", "radius", ticks=3)]
        frame = [p for p in polar_frame(part, self.rim) if p.name != "angle_range"]
        return [b.block("frame", *frame, *guides, *marks)]

    def finish(self) -> float:
        """Writes the scale and the axis that all rings share, and gives their diameter."""
        named = self.groups[0] if self.crossed else self.item
        options: dict[str, b.Value] = {"type": b.name("band"), "padding": 0, "share": "around"}
        if self.groups and not self.crossed:
            options["sort"] = _path(self.groups) if self.groups[1:] else w.column(self.groups[0])
        elif named.column.is_ordered:
            options["sort"] = b.name("ascending")
        self.sketch.head.append(w.guide("scale", "angle", **options))
        _explain(self.sketch, self.names)
        return self.sketch.names_around(named, grid=False)


def _decides(one: Field, other: Field) -> bool:
    """Whether each value of the one comes with a single value of the other."""
    return len(set(zip(one.column.cells, other.column.cells, strict=True))) == w.category_count(one)
