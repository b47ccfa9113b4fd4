"""Keys: what a size means, and which part is which category."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from transpile.core.text import BOLD, text_width
from transpile.evaluate.scene import Matrix
from transpile.restyle.edits import own
from transpile.restyle.fields import Field
from transpile.restyle.glyphs.artwork import Artwork
from transpile.restyle.glyphs.binding import amount, column
from transpile.restyle.glyphs.measuring import reach_of
from transpile.restyle.glyphs.reading import Channel, is_ring, layout_of
from transpile.spec import build as b
from transpile.spec import tree as s

FONT, LINE, GAP = 11, 14, 8
_SAMPLES = (1, 0.5, 0.2)
_SAMPLE_LABEL = 70
_HEADINGS = {"right": "left to right", "left": "right to left", "up": "upwards"}


@dataclass(frozen=True)
class Key:
    """The items draw it downwards and to the right of their origin."""

    table: s.Data
    items: tuple[s.Item, ...]
    width: float
    height: float


def widest(labels: Sequence[object], size: float = FONT) -> float:
    return size * max((text_width(str(label)) for label in labels), default=0)


def written(value: s.Expr, shown: Field) -> s.Expr:
    """With three digits or so, and in millions and billions as an axis has them."""
    size = shown.column.magnitude * (
        len(shown.column.cells) ** 0.5 if shown.reducer == "sum" else 1
    )
    if shown.column.magnitude >= 1e6:
        return b.call("replace", b.call("format", value, ".3~s"), "G", "B")
    return b.call("format", value, ",.0f" if size >= 1000 else ",.3~r")


def text(words: b.Value, alias: str | None = None, /, **settings: b.Value) -> s.Block:
    return b.block("text", *b.settings(**settings, text=words), alias=alias)


def _heading(title: str) -> s.Block:
    return text(title, y=LINE / 2, align=b.name("left"), font_weight=b.name("bold"))


def size_key(art: Artwork, channel: Channel, zoom: s.Name, usual_zoom: float) -> Key:
    """Three round values up to the largest, drawn by the glyph and the scale that draw the rows."""
    binding = art.binding
    shown, level = binding.shown[channel], binding.level(channel)
    value, step, unit = column(shown), binding.names.fresh("sample"), binding.names.fresh("unit")
    top, ends = b.call("max", value), {}
    if shown.column.extent[0] < 0:
        ends = {unit: b.call("min", value)}
        sample: s.Expr = s.Index(
            b.lift([value, b.over(b.plus(value, b.name(unit)), 2)]), b.name(step)
        )
        steps = [b.call("expand", **{step: 2}), b.call("derive", **{shown.name: sample})]
    else:
        power = b.call("pow", 10, b.call("floor", b.call("log10", value)))
        whole = b.times(b.call("floor", b.over(value, b.name(unit))), b.name(unit))
        sample = b.times(whole, s.Index(b.lift(_SAMPLES), b.name(step)))
        steps = [
            b.call("expand", **{step: len(_SAMPLES)}),
            b.call("derive", **{unit: power, shown.name: sample}),
        ]
    steps[:0] = [
        b.call("group", zoom, *map(column, binding.keys(level)), **{shown.name: amount(shown)}),
        b.call("group", zoom, **ends, **{shown.name: top}),
    ]
    name = binding.names.fresh(f"{shown.name} key")
    table = s.Data(name, s.Name(binding.data.name), steps=tuple(steps))

    frame = art.frame_of(channel.around[-1]) if channel.around else Matrix()
    full = art.use(channel.block, {})
    turn: tuple[s.Property, ...] = ()
    if channel.loops and is_ring(channel.loops[-1]):
        turn = b.settings(rotate=round(90 - reach_of(art.drawn([full])).direction))
    box = reach_of(art.drawn([b.block("group", *turn, full)])).box
    enlarged = float(f"{frame.magnification:.4g}")
    pixels = enlarged * usual_zoom
    size = b.settings(scale=b.times(zoom, enlarged), scale_stroke=True)
    middle = b.times(b.times(zoom, enlarged), round(-box.centre[1], 1))
    height = max(box.height * pixels, LINE)
    label, drawn, offset = b.name("label"), b.name("sample"), b.settings(offset=[GAP - 2, 0])
    samples = b.block(
        "each",
        *b.settings(from_=b.name(name), y=b.plus(middle, round(LINE + GAP + height / 2))),
        *b.settings(layout=b.call("stack", b.name("right"), gap=2 * GAP)),
        b.block("group", *turn, *size, art.use(channel.block, {channel: value}), alias="sample"),
        text(written(value, shown), "label"),
        s.Constraint("snap", label, b.name("left"), drawn, b.name("right"), offset),
    )
    width = len(_SAMPLES) * (box.width * pixels * 0.75 + _SAMPLE_LABEL)
    title = binding.title(shown, level)
    if sum(other.block is channel.block for other in art.keyed) > 1:
        title += " (width)" if channel.name in ("width", "scale_x") else " (height)"
    if binding.is_area(channel):
        title += " (area)"
    return Key(table, (_heading(title), samples), width, LINE + GAP + height)


def ring_labels(
    art: Artwork, loop: s.Block, radius: b.Value, zoom: s.Name | None = None
) -> tuple[s.Data, list[s.Item]]:
    """The name of each part of a ring about the origin, level, beyond its tip.

    With a `zoom`, which the radius may use, these are a glyph's own names, and have spokes.
    """
    binding, fan = art.binding, art.fan(loop)
    key = binding.parts[binding.depth_of(loop) or 0]
    name = binding.names.fresh(f"{key.name} key")
    place, turn = (b.name(binding.names.fresh(word)) for word in ("place", "turn"))
    direction = reach_of(art.drawn(art.items(loop, sized=False))).direction
    start = round(art.frame_of(loop).rotation + direction)
    step = b.over(360, b.call("count"))
    if fan.end is not None:
        step = b.over(fan.end - fan.start, b.call("max", b.minus(b.call("count"), 1), 1))
    angle = b.call("radians", b.plus(b.times(step, b.minus(place, 1)), start))
    steps = (
        b.call("group", *filter(None, [zoom]), column(key)),
        b.call("window", **{place.name: b.call("count")}),
        b.call("derive", **{turn.name: angle}),
    )
    across, down = b.call("sin", turn), b.call("cos", turn)
    labels: list[s.Item] = [
        text(
            column(key),
            from_=b.name(name),
            where=b.binary(test, across, -0.01),
            x=b.times(b.plus(radius, GAP / 2), across),
            y=b.times(b.minus(0, b.plus(radius, GAP)), down),
            align=b.name(side),
            avoid=b.name("y"),
        )
        for test, side in ((">=", "left"), ("<", "right"))
        if any(_is_on(side, start, turned) for turned in _turns(art, loop, len(key.column.values)))
    ]
    if zoom:
        tip = b.settings(x2=b.times(radius, across), y2=b.times(b.minus(0, radius), down))
        look = b.settings(stroke="currentcolor", opacity=0.3, dash=[1, 3])
        labels.insert(0, b.block("rule", *b.settings(from_=b.name(name), x=0, y=0), *tip, *look))
    return s.Data(name, s.Name(binding.data.name), steps=steps), labels


def _turns(art: Artwork, loop: s.Block, count: int) -> list[float]:
    fan = art.fan(loop)
    step = 360 / count if fan.end is None else (fan.end - fan.start) / max(count - 1, 1)
    return [step * n for n in range(count)]


def _is_on(side: str, start: float, turned: float) -> bool:
    return (math.sin(math.radians(start + turned)) >= -0.01) == (side == "left")


def part_key(art: Artwork, loop: s.Block) -> Key:
    """For parts that colours do not tell apart: a ring with its names, or else a list."""
    binding = art.binding
    key = binding.parts[binding.depth_of(loop) or 0]
    count, names = len(key.column.values), widest(key.column.values)
    if not is_ring(loop):
        title = f"{key.title}, {_heading_of(art, loop)}"
        name = binding.names.fresh(f"{key.name} key")
        table = s.Data(name, s.Name(binding.data.name), steps=(b.call("group", column(key)),))
        place = b.settings(from_=b.name(name), y=b.plus(b.times(LINE + 2, b.call("index")), 27))
        entries = b.block("each", *place, text(column(key), align=b.name("left")))
        width = max(names, BOLD * widest([title]))
        return Key(table, (_heading(title), entries), width, 27 + (LINE + 2) * count)
    sweep = abs(_turns(art, loop, count)[-1]) or 360
    radius = round(max(56, LINE * count * 0.3 * min(2, 360 / sweep)))
    table, labels = ring_labels(art, loop, radius)
    reach = reach_of(art.drawn(art.items(loop, sized=False)))
    turn = round(art.frame_of(loop).rotation - art.fan(loop).start, 2)
    size = b.settings(scale=float(f"{radius / reach.radius:.3g}"), scale_stroke=True)
    copies = art.copies(loop, sized=False)
    unmoved = (x for x in copies.items if not (isinstance(x, s.Property) and x.name in ("x", "y")))
    ring = b.block("each", *unmoved, subject=copies.subject)
    drawing = b.block("group", *size, *(b.settings(rotate=turn) if turn % 360 else ()), ring)
    sides = [getattr(own(label, "align"), "value", None) for label in labels]
    left = round(radius + GAP + names) if b.name("right") in sides else radius // 3
    centre = b.settings(x=left, y=radius + 3 * LINE)
    items = (_heading(key.title), b.block("group", *centre, drawing, *labels))
    return Key(table, items, left + radius + GAP + names, 2 * radius + 5 * LINE)


def _heading_of(art: Artwork, loop: s.Block) -> str:
    layout = layout_of(loop)
    if layout.function == "stack":
        return _HEADINGS.get(getattr(layout.arguments[0].value, "name", ""), "downwards")
    if any(map(is_ring, (x for same in art.binding.loops for x in same))):
        return "from the centre"
    moves = [own(loop, axis) for axis in "xy"]
    places = [art.design.values(move.value, loop) if move else [0] for move in moves]
    across, down = (values[-1] - values[0] for values in places)
    way = ("right" if across >= 0 else "left") if abs(across) >= abs(down) else "up" * (down < 0)
    return _HEADINGS.get(way, "downwards")
