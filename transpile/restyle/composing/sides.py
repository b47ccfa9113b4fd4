"""Parts that adjoin the main plot along an axis: marginal totals, histograms and line-ups."""

from dataclasses import replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.arranging import Side
from transpile.restyle.composing.binding import Binder
from transpile.restyle.composing.parts import LENGTHS, OTHER
from transpile.restyle.composing.plots import (
    Plot,
    Setting,
    binned,
    continuous,
    mark,
    paint,
)
from transpile.spec import build as b
from transpile.spec import tree as s

_PANEL_WIDTH = 80


def plot_side(side: Side, main: Plot, binder: Binder, *, repeated: bool) -> Plot | None:
    """None if no field can feed it. It is `repeated` by a template that the main plot is not in."""
    if repeated:
        return _histograms(side, main, binder)
    part, along, up = side.overlay.lead, side.along, OTHER[side.along]
    shared = main.dimensions.get(along)
    if shared is None or shared.source is None:
        return None
    source, role = shared.source, part.axes[up].role
    spread = not shared.steps and not source.column.is_time
    if isinstance(shared.value, s.Call) and not shared.steps:
        return None
    rug = role == "fixed" and not shared.steps
    key = binned(source, part.axes[along].count) if spread and not rug else replace(shared)
    key.options = {**(key.options if spread else shared.options), "share": along}
    key.axis, shared.options["share"] = dict(shared.axis), along
    if role == "fixed" and not rug and not part.varying:
        return None
    channel = up if role != "fixed" else "size" if "r" in part.varying else "color"
    own = None if rug or not binder.ranked else binder.measure(part, channel)
    measure = own or (None if spread else main.measure)
    binder.show(source, part, along)
    if measure:
        binder.show(measure, part, channel)
    colour = main.colour if role in ("stack", "share") or part.series > 1 else None
    amounts = continuous(measure)
    amounts.axis["ticks"] = 2

    def draw(setting: Setting) -> list[s.Item]:
        crowded = key.binned or binder.repeats([source, colour, *setting.panels])
        value = binder.amount(measure, crowded, role if role in ("stack", "free") else "length")
        amounts.value, amounts.title = value, continuous(measure, value).title
        items: list[s.Item] = [key.encode(along)]
        if rug:
            tick = b.settings(**{LENGTHS[along]: 1}, fill=w.ink(part), opacity=0.5)
            return mark("rect", *items, *tick)
        if role == "fixed":
            title = w.guide("legend", "r" if channel == "size" else "fill", title=amounts.title)
            if channel == "color":
                return mark("rect", *items, *w.look(replace(part, mark="rect"), value=value), title)
            size = b.encoding("r", value, range=[0, 8]), b.setting(up, b.percent(50))
            return mark("circle", *items, *size, *w.look(part), title)
        if part.axes[up].reverse:
            amounts.options["reverse"] = True
        items.append(amounts.encode(up))
        kind = part.mark if part.mark in ("rect", "area", "line", "circle") else "rect"
        items += [b.setting("gap", 1)] * (kind == "rect" and key.binned)
        items += [b.setting("order", key.value)] * (kind == "line" and up == "x" and not key.banded)
        return mark(kind, *items, *paint(part, colour, setting, key))

    return Plot({along: key} if role == "fixed" else {along: key, up: amounts}, draw)


def _histograms(side: Side, main: Plot, binder: Binder) -> Plot | None:
    """Copies beside a stack show how each of its layers is spread, as in a line-up."""
    part, measure, colour = side.overlay.lead, main.measure, main.colour
    if measure is None or colour is None:
        return None
    binder.show(measure, part, "x")
    binder.show(colour, part, "panel")
    bins, counts = binned(measure, part.axes["x"].count), continuous(None)
    bins.axis["ticks"] = counts.axis["ticks"] = 2
    bins.title = None

    def draw(setting: Setting) -> list[s.Item]:
        place = bins.encode("x"), counts.encode("y"), b.setting("gap", 1)
        bars = mark("rect", *place, b.encoding("fill", w.column(colour)))
        title = b.setting("title", w.column(colour))
        frame = b.block("frame", title, *bins.guide("x"), *counts.guide("y"), *bars)
        layout = b.setting(
            "layout", b.call("row" if side.along == "x" else "column", gap=_gap(side))
        )
        return [b.block("each", layout, frame, subject=w.column(colour))]

    each = max(_PANEL_WIDTH, 1.25 * w.widest(colour)) + _gap(side)
    return Plot({}, draw, copies=each * w.category_count(colour))


def _gap(side: Side) -> int:
    return 20 if side.along == "x" else 48
