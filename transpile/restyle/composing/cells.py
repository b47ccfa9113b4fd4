"""Parts with a key on both axes: heat maps, grids of bubbles, piles of dots and mosaics."""

from collections import Counter
from dataclasses import replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.binding import Binder, Nature, are_alike, unused
from transpile.restyle.composing.parts import OTHER, Part
from transpile.restyle.composing.plots import (
    Dimension,
    Plot,
    Setting,
    colour_field,
    continuous,
    mark,
    paint,
    stepped,
)
from transpile.restyle.fields import Field
from transpile.spec import build as b
from transpile.spec import tree as s


def _dimension(binder: Binder, part: Part, axis: str) -> Dimension | None:
    """The next key, or else the next measure in bins."""
    steps = part.axes[axis]
    source = binder.key(part, axis, about=steps.count) or binder.measure(part, axis)
    if source is None:
        return None
    binder.need(source)
    bins = binder.natures[source.name] == Nature.MEASURE
    return stepped(source, steps, bins=bins, gap=part.mark == "rect")


def plot_cells(part: Part, binder: Binder) -> Plot:
    """The amount in each cell is its colour, or the size of a dot."""
    binder.expect(2)
    measures = binder.measures_left
    if binder.ranked and len(binder.keys_left) == 1 and measures[1:] and are_alike(measures):
        binder.fold(measures)
    axes = [axis for axis in "xy" if part.axes[axis].role != "fixed"] or ["x"]
    if not binder.ranked and len(binder.keys_left) < 2 and len(measures) > 1:
        binder.pool.left = measures[:2]
    found = {axis: _dimension(binder, part, axis) for axis in axes}
    dimensions = {axis: dimension for axis, dimension in found.items() if dimension}
    if not dimensions:
        raise binder.request.refusal("this design needs a column for its cells")
    round_ = part.mark != "rect"
    sized = round_ and not (part.colour and part.colour.ramp and "r" not in part.varying)
    measure = binder.measure(part, "size" if sized else "color")
    colour = colour_field(binder, part) if sized else None
    binder.need(measure)

    def draw(setting: Setting) -> list[s.Item]:
        keys = [*(d.source for d in dimensions.values()), colour, *setting.panels]
        crowded = any(d.binned for d in dimensions.values()) or binder.repeats(keys)
        value = binder.amount(measure, crowded, "length")
        items: list[s.Item] = [d.encode(axis) for axis, d in dimensions.items()]
        items += [
            b.setting(axis, b.percent(50)) for axis in "xy" if round_ and axis not in dimensions
        ]
        radius = round(
            min(30, *(setting.length(a) / d.steps / 2.2 for a, d in dimensions.items())), 1
        )
        if sized:
            items += [b.encoding("r", value, range=[0, radius]), *paint(part, colour, setting)]
        else:
            items += [*[b.setting("r", radius)] * round_, *w.look(part, value=value)]
        if isinstance(value, s.Call):
            channel = "r" if sized else w.inked_channel(part)
            items.append(w.guide("legend", channel, title=w.heading(measure, value)))
        return mark("circle" if round_ else "rect", *items)

    aspect = dimensions["x"].steps / dimensions["y"].steps if len(dimensions) == 2 else None
    return Plot(dimensions, draw, measure, colour, aspect)


def plot_piles(part: Part, binder: Binder) -> Plot:
    """One dot for each row, on top of the others in its bin or category."""
    along = "y" if part.axes["y"].key == "group" else "x"
    up = OTHER[along]
    if binder.measures_left and not binder.chosen(part, along):
        source = binder.measure(part, along)
        assert source
        binder.need(source)
        key: Dimension | None = stepped(source, part.axes[along], bins=True, gap=False)
    else:
        key = _dimension(binder, part, along)
    if key is None or key.source is None:
        raise binder.request.refusal(f"this design needs a column for `{along}`")
    colour, place = colour_field(binder, part), binder.fresh("count")
    pile, cells = w.column(key.source), key.source.column.cells
    if key.binned:
        pile = b.name(name := binder.fresh("bin"))
        binder.steps.append(b.call("derive", **{name: key.value}))
        low, high = key.source.column.extent
        step = b.constant(key.value.arguments[1].value) if isinstance(key.value, s.Call) else None
        cells = [cell // (step or (high - low) / key.steps) for cell in cells if cell is not None]
    tallest = max(Counter(cells).values())
    count = Dimension(None, b.name(place), "Count", {"zero": True, "nice": False})

    def draw(setting: Setting) -> list[s.Item]:
        binder.steps += [b.call("sort", w.column(colour))] if colour else []
        panels = map(w.column, setting.panels)
        binder.steps.append(b.call("window", *panels, pile, **{place: b.call("count")}))
        room = min(setting.length(along) / key.steps, setting.length(up) / (tallest + 0.5))
        radius = b.setting("r", max(1.5, round(0.46 * min(room, 30), 1)))
        items = [key.encode(along), count.encode(up), radius, *paint(part, colour, setting, key)]
        return mark("circle", *items)

    aspect = key.steps / (tallest + 0.5)
    return Plot(
        {along: key, up: count}, draw, colour=colour, aspect=aspect if up == "y" else 1 / aspect
    )


def plot_mosaic(part: Part, binder: Binder) -> Plot:
    """Columns as broad as their totals, each divided into shares."""
    along = "y" if "group" in (part.axes["y"].key or "") else "x"
    up = OTHER[along]
    binder.expect(2)
    outer = binder.key(part, along, about=part.axes[along].count)
    if outer is None:
        raise binder.request.refusal(f"this design needs a column of categories for `{along}`")
    inner, measure = colour_field(binder, part, wanted=True), binder.measure(part, up)
    binder.need(measure)
    total = binder.amount(measure and replace(measure, reducer=None), True, "share")
    start, end = (b.name(binder.fresh(word)) for word in ("start", "end"))
    what = measure.name if measure else "the total"
    across = Dimension(outer, start, f"Share of {what}, by {outer.name}", axis={"format": ".0%"})
    shares = replace(continuous(measure, total), title=f"Share within each {outer.name}")
    if along == "y":
        across.axis["position"] = b.name("right")

    def draw(setting: Setting) -> list[s.Item]:
        bands, cells = _bands(binder, outer, total, (start, end), setting)
        place = [b.encoding(along, start), b.encoding(f"{along}2", end), b.encoding(up, total)]
        stack = b.setting("stack", b.name("normalize"))
        middle = b.encoding(along, b.over(b.plus(start, end), 2))
        beside = b.settings(y=-9) if up == "y" else b.settings(x=-6, align=b.name("right"))
        name = b.settings(text=w.column(outer), avoid=b.name(along))
        return [
            *mark("rect", b.setting("from", cells), *place, stack, *w.look(part, inner or outer)),
            *mark("text", b.setting("from", bands), middle, *beside, *name),
        ]

    return Plot({along: across, up: shares}, draw, measure, colour=inner)


def _bands(
    binder: Binder, key: Field, total: s.Expr, ends: tuple[s.Name, s.Name], setting: Setting
) -> tuple[s.Name, s.Name]:
    """A table of where each category starts and ends, and one of the rows joined with it."""
    own, size = binder.request.table.data.name, binder.fresh("total")
    bands, cells = (unused(name, [own]) for name in ("bands", "cells"))
    panels = [w.column(panel) for panel in setting.panels]
    names = {
        word: end.name for word, end in zip(("start", "end"), ends, strict=True) if end.name != word
    }
    steps = (
        b.call("group", *panels, w.column(key), **{size: total}),
        b.call("stack", b.name(size), *panels, mode=b.name("normalize"), **names),
    )
    on = w.column(key)
    for panel in panels:
        on = b.binary("and", on, panel)
    binder.tables += [
        s.Data(bands, b.name(own), steps=steps),
        s.Data(cells, b.name(own), steps=(b.call("join", b.name(bands), on=on),)),
    ]
    return b.name(bands), b.name(cells)
