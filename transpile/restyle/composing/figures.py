"""One polar figure, such as a pie, a rose or a radar: alone, or once for each panel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.parts import AMOUNTS, Part
from transpile.restyle.composing.sketch import (
    DIAMETER,
    LINE,
    Sketch,
    as_text,
    backdrop,
    dot_radius,
    formatted,
    polar_frame,
    share,
    steps_of,
    widest,
    without,
)
from transpile.restyle.fields import Field
from transpile.restyle.plan import in_sentence
from transpile.restyle.request import Outcome, reducer_of
from transpile.spec import build as b
from transpile.spec import tree as s

_SERIES = ("line", "area")
_MOST_COLOURS = 10
_MOST_SPOKES = 40
_LIKE_UNITS = 4
"""Measures whose greatest values lie further apart than this factor cannot share a scale."""


@dataclass(frozen=True)
class _Binding:
    """The `value` lies along `rises`, if that is a position, at each of the `steps` of the other
    axis. A pie has none. `split` tells colours apart, or the rings of a figure of cells.
    """

    value: Field | None
    rises: str
    steps: Field | None
    split: Field | None
    panels: tuple[Field, ...]

    def amount(self, part: Part) -> s.Expr:
        shares = self.rises == "angle" and not self.steps
        piled = part.mark == "arc" or part.axes["radius"].role == "stack"
        keys = (self.steps, self.split, *self.panels)
        return w.amount(self.value, keys, piled=piled and self.rises != "fill", shares=shares)


def figure(
    sketch: Sketch,
    layers: Sequence[Part],
    hubs: Sequence[Part],
    copies: Sequence[Part],
    thread: Part | None,
) -> Outcome:
    """`layers` lie on one another. `copies` are like figures elsewhere, strung on a `thread`."""
    main = max(layers, key=lambda part: (part.mark in (*_SERIES, "arc"), part.count))
    template, rim = main.template, max(max(part.radii) for part in layers)
    free = main.mark not in _SERIES and all(axis.role == "free" for axis in main.axes.values())
    placed = [field for channel in main.axes if (field := sketch.pool.override(channel))]
    if free and len(sketch.measures()) + sum(not field.is_key for field in placed) > 1:
        return _scatter(sketch, main)
    spots = (
        _spots(sketch) if template and "free" in {a.role for a in template.axes.values()} else []
    )
    bound = _bind(sketch, main, template.count if template else len(copies) + bool(copies))
    is_pie, amount = bound.steps is None, bound.amount(main)
    if bound.value and isinstance(amount, s.Call) and amount.function != "sum":
        # A polar axis has no title, so the chart's names the aggregate.
        first = sketch.amounts[0] or bound.value
        named = replace(first.column, name=in_sentence(first.title))
        sketch.amounts[0] = replace(first, title=w.heading(Field.of(named), amount))
    marks = [backdrop(hub, rim) for hub in hubs if hub.mark == "arc" or not bound.panels]
    marks += [_mark(sketch, part, bound) for part in layers]
    diameter = _guides(sketch, main, bound)
    # A panel's title needs room above the labels of its spokes.
    rim *= 1.12 if bound.panels and not is_pie else 1
    frame = polar_frame(main, rim, from_top=bound.rises == "angle" and not is_pie)
    if bound.panels:
        return _multiples(sketch, bound, [*frame, *marks], spots, thread)
    if is_pie and bound.split:
        marks.append(_slice_labels(sketch, bound.split, bound.value, amount))
        diameter = max(diameter, min(900, 1.1 * LINE * w.category_count(bound.split)))
    if is_pie and main.angles and max(map(abs, main.angles)) < 91:
        # Only the upper half of its frame is drawn in.
        half = b.block("frame", b.setting("height", share(2)), *frame, *marks)
        return sketch.outcome((1.2 * diameter, 0.6 * diameter), [half])
    sketch.head[:0] = frame
    return sketch.outcome((diameter, diameter), marks)


def _rises(part: Part) -> str:
    """The channel that shows the values."""
    if part.axes["angle"].role in (*AMOUNTS, "span"):
        return "angle"
    cells = part.axes["radius"].role in ("category", "fixed") and part.mark in ("arc", "circle")
    return "fill" if cells else "radius"


def _bind(sketch: Sketch, part: Part, copies: int) -> _Binding:
    rises, colour = _rises(part), part.colour
    along = "radius" if rises == "angle" else "angle"
    steps = part.axes[along]
    is_pie = rises == "angle" and steps.role == "fixed"
    value = _folded(sketch, part, rises) or sketch.measure(rises)
    sketch.amounts = sketch.amounts or [value]
    first = None if is_pie else sketch.needed_key(along, about=steps.count)
    if is_pie:
        split: Field | None = sketch.needed_key("fill", about=part.count)
    elif rises == "fill":
        rings = part.axes["radius"]
        split = sketch.key("radius", about=rings.count, wanted=rings.role == "category")
    elif copies and len(sketch.pool.left) == 1 and part.count <= steps.count:
        split = None
    else:
        about = colour.count if colour and not colour.ramp else 4
        split = sketch.key(w.inked_channel(part), about=about, wanted=part.count > steps.count)
    panels = (sketch.key("panel", about=copies, wanted=copies > 1), sketch.key("row", wanted=False))
    if rises == "angle" and value and value.column.extent[0] < 0:
        sketch.request.warn("fields", f"`{value.name}` has values below zero, which arcs hide")
    return _Binding(value, rises, first, split, tuple(filter(None, panels)))


def _folded(sketch: Sketch, part: Part, channel: str) -> Field | None:
    """Several measures as one, whose names become a category: a radar's spokes, if enough."""
    measures, pool = sketch.measures(), sketch.pool
    spokes = part.mark in _SERIES and len(measures) > 2
    if len(measures) < 2 or pool.override(channel) or not (sketch.ranked or spokes):
        return None
    measures = measures if sketch.ranked else measures[:8]
    name = sketch.derived("measure", "text", [field.name for field in measures])
    cells = [cell for field in measures for cell in field.column.cells]
    value = sketch.derived("value", "number", cells, *measures)
    sketch.add_steps(
        b.call("fold", [w.column(field) for field in measures], key=name.name, value=value.name)
    )
    pool.left = [field for field in pool.left if field not in measures]
    pool.left.insert(0 if spokes else 1, replace(name, title=""))
    if not sketch.ranked:
        pool.overrides = {(None, "angle"): pool.left[0], **pool.overrides}
    many = replace(value, title=f"values of {len(measures)} measures")
    sketch.amounts = [many] if len(measures) > 3 else list(measures)
    reducer = measures[0].reducer or reducer_of(value, piled=part.mark == "arc")
    sizes = [field.column.magnitude for field in measures]
    sketch.unlike = spokes and max(sizes) > _LIKE_UNITS * min(sizes)
    return pool.put(replace(value, reducer=reducer), channel)


def _mark(sketch: Sketch, part: Part, bound: _Binding) -> s.Block:
    amount, steps, split = bound.amount(part), bound.steps, bound.split
    if steps is None:
        whole = [b.setting("stack", b.name("normalize"))] if bound.panels else []
        look = sketch.look(part, split, legend=bool(bound.panels))
        return b.block("arc", b.encoding("angle", amount), *whole, *look)
    along = "radius" if bound.rises == "angle" else "angle"
    axis, count = part.axes[along], w.category_count(steps)
    kind = part.mark if part.mark in (*_SERIES, "arc", "rule") else "circle"
    items: list[s.Item] = [_steps(part, along, steps)]
    if kind == "circle":
        items.append(b.setting("r", dot_radius(part, DIAMETER / count)))
    if bound.rises == "fill":
        items += [_steps(part, "radius", split)] if split else []
        return b.block(kind, *items, *sketch.look(part, bound.value, amount))
    if sketch.unlike:
        items[0], amount = _against_the_greatest(sketch, bound, amount)
    items.append(b.encoding(bound.rises, amount, **({"zero": True} if kind == "circle" else {})))
    role = part.axes[bound.rises].role
    if kind in _SERIES and not _is_continuous(steps):
        items.append(b.setting("closed", True))
    if (
        split
        and kind in ("arc", "rule")
        and (axis.dodge or kind == "rule" or _is_mean(amount, role))
    ):
        items.append(b.setting("dodge", w.column(split)))
    elif split and kind in ("arc", "area") and role == "share":
        items.append(b.setting("stack", b.name("normalize")))
    elif split and kind == "area" and role != "stack":
        items.append(b.setting("stack", b.name("none")))
    if kind == "arc" and not axis.gap and "stroke" not in part.look and not split:
        items.append(b.setting("stroke", "white"))
    if split and kind == "arc" and part.colour and part.colour.key == axis.key:
        # Shades that suit named bars are too alike to be looked up in a legend.
        part = replace(part, varying={"fill": replace(part.colour, outputs=(w.ink(part),))})
    if split or not part.colour or kind in _SERIES:
        return b.block(kind, *items, *_legible(sketch.look(part, split), part))
    if part.colour.ramp:
        return b.block(kind, *items, *sketch.look(part, bound.value, amount, legend=False))
    most = _MOST_COLOURS if part.colour.count > 4 else part.colour.count
    return b.block(kind, *items, *sketch.look(part, steps if count <= most else None, legend=False))


def _is_mean(amount: s.Expr, role: str) -> bool:
    """Means do not add up, so only a design that piles them does so."""
    return (
        isinstance(amount, s.Call) and amount.function not in ("sum", "count") and role == "length"
    )


def _is_continuous(steps: Field) -> bool:
    return steps.column.is_ordered and w.category_count(steps) > _MOST_SPOKES


def _steps(part: Part, channel: str, key: Field) -> s.Property:
    if part.mark == "arc":
        return steps_of(channel, key, padding=round(part.axes[channel].gap, 2))
    if _is_continuous(key):
        return b.encoding(channel, w.column(key), nice=False)
    return steps_of(channel, key, "point")


def _legible(look: list[s.Item], part: Part) -> list[s.Item]:
    """A radar is read by its outline, so only its inside is faded."""
    if part.mark != "line" or "fill_opacity" not in part.look:
        return look
    faded = float(part.look["fill_opacity"]) * float(part.look.get("opacity", 1))
    return [*without(look, "opacity", "fill_opacity"), b.setting("fill_opacity", round(faded, 2))]


def _against_the_greatest(
    sketch: Sketch, bound: _Binding, amount: s.Expr
) -> tuple[s.Property, s.Expr]:
    """Each spoke has a unit of its own, and its label says where it ends."""
    assert bound.steps and bound.value
    spoke, value = w.column(bound.steps), w.column(bound.value)
    most = b.name("greatest")
    if not any(step.function == "window" for step in sketch.tables[0].steps):
        keys = [w.column(key) for key in (bound.steps, bound.split, *bound.panels) if key]
        sketch.add_steps(
            b.call("group", *keys, **{bound.value.name: amount}),
            b.call("window", spoke, greatest=b.call("max", value), rows=[None, None]),
        )
        sketch.head.append(w.guide("axis", "radius", format=".0%"))
    label = b.binary("+", b.binary("+", spoke, "\n100% = "), b.call("format", most, ",.3~r"))
    return b.encoding("angle", spoke if bound.panels else label), b.binary("/", value, most)


def _guides(sketch: Sketch, part: Part, bound: _Binding) -> float:
    """Gives the diameter that the labels need."""
    if bound.steps is None:
        return DIAMETER - 40
    rings = (
        bound.steps if bound.rises == "angle" else bound.split if bound.rises == "fill" else None
    )
    diameter = float(DIAMETER)
    if bound.rises == "angle":
        sketch.head.append(w.guide("axis", "angle", grid=True, ticks=6))
        sketch.margin = max(70, widest(bound.steps) + 20 - diameter / 2)
    elif _is_continuous(bound.steps) and part.mark != "arc":
        sketch.margin = 60
    else:
        diameter = sketch.names_around(bound.steps)
    if bound.rises == "radius" and part.axes["radius"].role == "share" and bound.split:
        sketch.head.append(w.guide("axis", "radius", format=".0%"))
    if rings:
        sketch.head += [w.guide("axis", "radius", **dated)] if (dated := formatted(rings)) else []
        depth = 1 - min(part.radii) / (max(part.radii) or 1)
        diameter = max(diameter, min(1200, 2 * LINE * w.category_count(rings) / max(depth, 0.2)))
    return diameter


def _slice_labels(sketch: Sketch, key: Field, value: Field | None, amount: s.Expr) -> s.Block:
    """Each slice's name and value, beside it."""
    few = w.category_count(key) <= 8
    number = b.call("format", amount, f",.{value.column.decimals if value else 0}~f")
    name = _name_of(key)
    sketch.margin = max(widest(key), 80) + (30 if few else 100)
    order = [b.setting("order", w.column(key))] if key.column.is_ordered else []
    return b.block(
        "text",
        b.encoding("angle", amount),
        *b.settings(stack=b.name("zero"), radius=share(1.1)),
        *order,
        b.setting("text", b.binary("+", b.binary("+", name, "\n" if few else ": "), number)),
        b.setting("avoid", True),
    )


def _name_of(key: Field) -> s.Expr:
    """A bare number would be taken for an amount."""
    bare = key.column.type == "number" and not key.column.is_time
    return b.binary("+", f"{key.name} ", w.column(key)) if bare else as_text(key)


def _spots(sketch: Sketch) -> list[Field]:
    """Two measures that place the copies, if a third is left or the figures can count rows."""
    spots = sketch.measures()[-2:] if sketch.ranked else []
    return (
        [sketch.pool.put(f, axis) for f, axis in zip(spots, "xy", strict=True)] if spots[1:] else []
    )


def _multiples(
    sketch: Sketch,
    bound: _Binding,
    inside: list[s.Item],
    spots: Sequence[Field],
    thread: Part | None,
) -> Outcome:
    """One key makes a grid or marks the `spots`, and two make columns and rows."""
    across, down = bound.panels[0], bound.panels[-1]
    count, is_pie = w.category_count(across), bound.steps is None
    line = w.look(thread) if thread else []
    if spots:
        means = [w.amount(spot, bound.panels, piled=False) for spot in spots]
        where = [b.encoding(axis, mean, padding=30) for axis, mean in zip("xy", means, strict=True)]
        frame = b.block("frame", *where, *b.settings(width=40, height=40), *inside)
        name = b.block("text", *where, *b.settings(dy=-28, text=_name_of(across)))
        for axis, spot, mean in zip("xy", spots, means, strict=True):
            sketch.head.append(w.guide("axis", axis, title=w.heading(spot, mean)))
        return sketch.outcome((640, 460), [b.block("each", frame, name, subject=w.column(across))])
    # Neighbours keep their distance by the room that labels round the rim take.
    gap = 30 if is_pie else max(60, round(2 * sketch.margin))
    cell = max(120, 1.2 * widest(across)) if is_pie else 220
    if across is not down:
        cell, rows = 70 if is_pie else 150, w.category_count(down)
        cell = max(cell, min(110, widest(across) + 8))
        cell += 0 if is_pie else gap
        padding = 0.15 if is_pie else round(gap / cell, 2)
        where = [steps_of(axis, key, padding=padding) for axis, key in (("x", across), ("y", down))]
        frames = b.block("each", b.block("frame", *where, *inside), subject=w.column(across))
        items = [b.block("rule", b.encoding("y", w.column(down)), *line)] if thread else []
        for axis, key in (("x", across), ("y", down)):
            sketch.head.append(w.guide("axis", axis, line=False, **formatted(key)))
        sketch.margin = (widest(down) + 50) / 2
        items.append(b.block("each", frames, subject=w.column(down)))
        return sketch.outcome((count * cell, rows * cell), items)
    columns = count if count < 5 else math.ceil(math.sqrt(1.4 * count))
    rows = math.ceil(count / columns)
    columns = math.ceil(count / rows)
    items = [b.block("frame", b.setting("title", _name_of(across)), *inside)]
    if thread:
        ends = b.settings(x=-gap / 2, x2=b.binary("+", share(1), gap / 2), y=share(0.5))
        items.insert(0, b.block("rule", *ends, *line))
    layout = b.setting("layout", b.call("grid", columns=columns, gap=gap))
    order = [b.setting("sort", b.name("ascending"))] if across.column.is_ordered else []
    each = b.block("each", layout, *order, *items, subject=w.column(across))
    return sketch.outcome((columns * (cell + gap) - gap, rows * (cell + gap) - gap + 20), [each])


def _scatter(sketch: Sketch, part: Part) -> Outcome:
    """A dot for each row."""
    spots = {channel: sketch.measure(channel) for channel in part.axes}
    colour = sketch.key(w.inked_channel(part), wanted=part.colour is not None)
    items: list[s.Item] = [b.encoding(c, w.column(field)) for c, field in spots.items() if field]
    items += [b.setting("r", dot_radius(part, 4)), *sketch.look(part, colour)]
    sketch.amounts, sketch.margin = list(spots.values()), 50
    around, outwards = (field.name if field else "" for field in spots.values())
    sketch.head += b.settings(subtitle=f"Around: {around}. Outwards: {outwards}.")
    sketch.head.append(b.setting("coord", b.name("polar")))
    return sketch.outcome((DIAMETER, DIAMETER + 20), [b.block("circle", *items)])
