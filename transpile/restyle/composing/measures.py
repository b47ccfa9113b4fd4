"""Several measures, each on a scale of its own: parallel coordinates and scatter matrices."""

from dataclasses import replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.binding import FEW, Binder, Nature, are_alike, fold_step
from transpile.restyle.composing.parts import LENGTHS, OTHER, Axis, Part
from transpile.restyle.composing.plots import (
    Dimension,
    Plot,
    Setting,
    colour_field,
    dot_radius,
    mark,
    stepped,
)
from transpile.restyle.fields import Field
from transpile.spec import build as b
from transpile.spec import tree as s

_GAPS = {"x": 56, "y": 36}
"""Between the panels of a matrix, which each have their own labels."""


def _numbers(binder: Binder, most: int) -> list[Field]:
    if binder.ranked:
        return binder.left(Nature.STEP, Nature.MEASURE)
    return binder.measures_left[:most]


def is_parallel(part: Part, binder: Binder) -> bool:
    """Many lines over few places are such by design; others only if no key can be their run."""
    along = part.axis_with("run")
    if part.mark != "line" or along is None or binder.chosen(part, along):
        return False
    numbers = _numbers(binder, FEW)
    if part.series > FEW / 2 and part.axes[along].count <= FEW:
        timed = binder.ranked and binder.left(Nature.TIME)
        return len(numbers) > 1 + bool(timed) or (
            bool(numbers) and len(binder.left(Nature.NAME)) > 1
        )
    unlike = len(numbers) > 2 and not are_alike(numbers)
    return binder.ranked and unlike and not binder.left(Nature.TIME)


def plot_parallel(part: Part, binder: Binder) -> Plot:
    along = part.axis_with("run") or "x"
    up, numbers = OTHER[along], _numbers(binder, max(4, part.axes[along].count))
    if len(numbers) > 1:
        binder.need(*numbers)
        row = b.name(binder.fresh("row"))
        binder.steps.append(b.call("window", **{row.name: b.call("count")}))
        key, value = binder.fold(numbers)
        binder.show(key, part, along)
        binder.show(value, part, up, binder.amounts)
        colour = colour_field(binder, part)
    else:  # The table has a row for each measure of each thing.
        found = binder.key(part, along, about=part.axes[along].count)
        thing, measure = binder.key(part, "series"), binder.measure(part, up, weakest=Nature.STEP)
        assert found and thing and measure
        key, value, row = found, measure, b.name(thing.name)
        colour = colour_field(binder, part) or (thing if w.category_count(thing) <= FEW else None)
        if binder.repeats([key, thing]):
            keys = dict.fromkeys(map(w.column, filter(None, (key, thing, colour))))
            mean = binder.amount(value, True, "free")
            binder.steps.append(b.call("group", *keys, **{value.name: mean}))
    names, amount = w.column(key), w.column(value)
    low, high = binder.fresh("low"), binder.fresh("high")
    ends = {low: b.call("min", amount), high: b.call("max", amount)}
    binder.steps.append(b.call("window", names, **ends, rows=[None, None]))
    share = b.over(b.minus(amount, b.name(low)), b.minus(b.name(high), b.name(low)))
    places = stepped(key, Axis("category"), gap=False)
    places.options["padding"], places.axis["line"], places.lanes = 0.3, False, 9
    heights = Dimension(value, share, None, hidden=True)

    def draw(setting: Setting) -> list[s.Item]:
        lines = replace(part, series=binder.request.table.size)
        line = [places.encode(along), heights.encode(up), b.setting("series", row)]
        extent = b.encoding(up, ends[low], share=None, nice=False), b.encoding(f"{up}2", ends[high])
        frame = b.block(
            "frame",
            b.encoding(along, names),
            b.setting(LENGTHS[along], 1),
            w.guide("axis", up, title=None, grid=False),
            b.block("rule", b.setting(along, 0), *extent),
        )
        return [*mark("line", *line, *w.look(lines, colour)), b.block("each", frame, subject=names)]

    return Plot({along: places, up: heights}, draw, colour=colour)


def is_matrix(part: Part, binder: Binder) -> bool:
    """Two measures and a category are better shown in a panel for each category."""
    scattered = all(axis.role == "free" for axis in part.axes.values())
    if not (scattered and part.template and len(part.template.keys) == 2):
        return False
    numbers = len(_numbers(binder, FEW))
    chosen = any(binder.chosen(part, axis) for axis in "xy")
    return not chosen and (numbers > 2 or (numbers == 2 and not binder.keys_left))


def plot_matrix(part: Part, binder: Binder) -> tuple[list[s.Item], tuple[float, float]]:
    """Its blocks, and the size that they fill."""
    assert part.template
    numbers = _numbers(binder, max(3, part.template.axes["x"].count))
    binder.need(*numbers)
    names = {
        axis: (binder.fresh(f"{axis}_measure"), binder.fresh(f"{axis}_value")) for axis in "xy"
    }
    for axis, (key, value) in names.items():
        binder.steps.append(fold_step(numbers, key, value))
        for number in numbers:
            binder.show(number, part, axis, binder.amounts)
    colour = colour_field(binder, part)
    side = max(130, 520 / len(numbers))
    radius = dot_radius(part, binder.request.table.size, Setting(side, side))
    last = b.minus(b.call("copies", b.name("rows")), 1)
    edges = {
        "x": b.binary("==", b.call("index", b.name("rows")), last),
        "y": b.binary("==", b.call("index", b.name("columns")), 0),
    }
    axes = [
        w.guide("axis", axis, title=b.call("if", edge, b.name(names[axis][0]), ""), ticks=3)
        for axis, edge in edges.items()
    ]
    place = [b.encoding(axis, b.name(value), share=None) for axis, (_, value) in names.items()]
    dots = mark("circle", *place, b.setting("r", radius), *w.look(part, colour))
    block = b.block("frame", *axes, *dots)
    for axis, layout, alias in (("x", "row", "columns"), ("y", "column", "rows")):
        arranged = b.setting("layout", b.call(layout, gap=_GAPS[axis]))
        block = b.block("each", arranged, block, subject=b.name(names[axis][0]), alias=alias)
    width, height = (len(numbers) * (side + gap) - gap for gap in _GAPS.values())
    return [block], (width, height)
