"""Writes what surrounds the marks: size, type, headings, axes, legends and notes."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, mode

from transpile.core import colors
from transpile.core.text import text_width
from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Drawing, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, alike
from transpile.extract.vector.layers import Reading, keyword, pixels
from transpile.extract.vector.legends import Legend
from transpile.extract.vector.mark_labels import MIDDLE, lettering
from transpile.extract.vector.marks import is_backdrop
from transpile.extract.vector.paints import finish
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.scales import tick_count
from transpile.ir.expr import lift
from transpile.ir.look import LABEL_OFFSET, LEGEND_GAP, ON_WHITE
from transpile.ir.nodes import TextStyle
from transpile.spec import build
from transpile.spec import tree as s

_MOST_NOTES = 12


def page_settings(drawing: Drawing, box: Bounds, texts: Sequence[Text]) -> list[s.Property]:
    width, height = round(drawing.width), round(drawing.height)
    margin = (box.top, width - box.right, height - box.bottom, box.left)
    found = [
        *build.settings(size=[width, height], margin=[max(round(m - 0.01), 0) for m in margin])
    ]
    if fonts := [text.font for text in texts if text.text]:
        families = [family.strip(" \"'") for family in mode(fonts).split(",")]
        if len(families) > 3:
            families = [*families[:2], families[-1]]
        if families[0] != "DejaVu Sans":
            found.append(build.setting("font", families if len(families) > 1 else families[0]))
    if drawing.background not in (None, "#ffffff"):
        found.append(build.setting("background", drawing.background))
    return found


def take_headings(reading: Reading, box: Bounds) -> dict[str, Text]:
    level = [text for text in reading.left.texts if text.text and not text.angle]
    above = sorted((t for t in level if t.at[1] < box.top + 2), key=lambda t: (-t.size, t.at[1]))
    found = {"title": above[0]} if above else {}
    if under := [text for text in above[1:] if text.at[1] > above[0].at[1] + 4]:
        found["subtitle"] = under[0]
    if below := [text for text in level if text.box.top > box.bottom]:
        found["caption"] = max(below, key=lambda text: text.at[1])
    reading.left.take(found.values())
    return found


def _style(part: str, items: Sequence[s.Property]) -> list[s.Block]:
    kept = [item for item in items if item.name != "font_style"]
    return [build.block("style", *kept, subject=build.name(part))] if kept else []


def _differences(text: Text, usual: TextStyle) -> list[s.Property]:
    items = [*build.settings(font_size=pixels(text.size)) * (abs(text.size - usual.size) > 0.2)]
    if text.bold != usual.bold:
        items.append(keyword("font_weight", "bold" if text.bold else "normal"))
    return items + [build.setting("fill", text.fill)] * (lift(text.fill) != usual.fill)


def _title_style(
    part: str, titles: Sequence[Text | None], label: Text, bold: bool
) -> list[s.Block]:
    usual = TextStyle(size=label.size, fill=lift(label.fill), bold=bold)
    title = next((text for text in titles if text and text.text), None)
    return _style(part, _differences(title, usual)) if title else []


def heading_styles(headings: dict[str, Text]) -> list[s.Block]:
    blocks = []
    for name, text in headings.items():
        items = _differences(text, ON_WHITE.headings[name])
        if text.align != ("left" if name == "caption" else "center"):
            items.append(keyword("align", text.align))
        blocks += _style(name, items or build.settings(fill=text.fill))
    return blocks


def _seen_as(piece: Piece, drawing: Drawing) -> str:
    """The solid colour that a faint, thin or dashed line looks like."""
    paint = piece.paint
    strength = paint.stroke_opacity * min(paint.stroke_width, 1) if paint.stroke else 1
    if paint.dash:
        strength *= sum(paint.dash[::2]) / sum(paint.dash) if len(paint.dash) > 1 else 0.5
    return colors.blend([drawing.background or "#ffffff", piece.colour], strength)


def axis_styles(plot: Plot, drawing: Drawing) -> list[s.Block]:
    labels = [text for axis in plot.axes for text in axis.labels if text.text]
    items = lettering(labels) if labels else []
    lines = [piece for axis in plot.axes for piece in (axis.line, *_short_ticks(axis)) if piece]
    if lines:
        items.append(build.setting("stroke", _seen_as(lines[0], drawing)))
    blocks = _style("axis", items)
    if labels:
        blocks += _title_style("axis_title", [axis.title for axis in plot.axes], labels[0], False)
    if grid := [rule for axis in plot.axes for rule in axis.grid]:
        blocks += _style("grid", build.settings(stroke=_seen_as(grid[0], drawing)))
    return blocks


def _short_ticks(axis: Axis) -> list[Piece]:
    return list(filter(axis.is_tick, axis.ticks))


def axis_block(axis: Axis, box: Bounds, drawing: Drawing) -> s.Block:
    if not axis.labels:
        return build.hidden("axis", axis.channel)
    ruler = axis.ruler
    items = [build.setting("title", axis.title and axis.title.text or None)]
    items += _title_place(axis, box)
    items += ruler.format if ruler else ()
    if count := tick_count(axis, box):
        items.append(build.setting("ticks", count))
    if bool(axis.grid) != (ruler is not None and ruler.kind != "time"):
        items.append(build.setting("grid", bool(axis.grid)))
    if not axis.line:
        items.append(build.setting("line", False))
    if bool(_short_ticks(axis)) != bool(axis.line):
        items.append(build.setting("tick_marks", not axis.line))
    if axis.side in ("top", "right"):
        items.append(keyword("position", axis.side))
    if axis.index == 0 and 0 < abs(angle := round(axis.labels[0].angle)) <= 90:
        items.append(build.setting("rotate", angle))
    if axis.index or axis.labels[0].angle:
        items += _room(axis, box, drawing)
    return build.block("axis", *items, subject=build.name(axis.channel))


def _title_place(axis: Axis, box: Bounds) -> list[s.Property]:
    if not (axis.title and axis.title.text):
        return []
    title, across = axis.title, 1 - axis.index
    if axis.index and not title.angle:
        return [
            keyword("title_at", "end"),
            build.setting("title_offset", round(box.top - title.at[1])),
        ]
    baseline = title.at[across]
    if axis.index and (title.angle > 0) != axis.far:
        baseline += (0.7 if axis.far else -0.7) * -title.size
    offset = round(abs(baseline - box[across + 2 * axis.far]))
    at_end = not axis.index and title.box.centre[0] > box.left + 0.7 * box.width
    return [keyword("title_at", "end")] * at_end + [build.setting("title_offset", offset)]


def _room(axis: Axis, box: Bounds, drawing: Drawing) -> Sequence[s.Property]:
    """Layout allows for wide letters, and would cut labels that fit in the source's font."""
    size = axis.labels[0].size
    needed = LABEL_OFFSET + size * (max(text_width(text.text) for text in axis.labels) + 0.1)
    edges = (box.left, box.top, drawing.width - box.right, drawing.height - box.bottom)
    across = 1 - axis.index
    room = edges[across + 2 * axis.far]
    if axis.title and (axis.title.angle or not axis.index):
        room = abs(axis.title.at[across] - box[across + 2 * axis.far]) - 1
    return build.settings(room=math.ceil(needed)) if needed > room else ()


def legend_styles(reading: Reading) -> list[s.Block]:
    shown = [legend for legend in reading.guides.values() if legend]
    if not (labels := [text for legend in shown for text in legend.labels if text.text]):
        return []
    blocks = _style("legend", lettering(labels))
    blocks += _title_style("legend_title", [legend.title for legend in shown], labels[0], True)
    if (sizes := reading.guides.get("r")) and (swatch := sizes.entries[0].swatch).filled:
        paper = reading.drawing.background or "#ffffff"
        fill = colors.blend([paper, swatch.colour], swatch.paint.fill_opacity)
        blocks += _style("swatch", build.settings(fill=fill))
    return blocks


def legend_block(channel: str, legend: Legend | None, box: Bounds, drawing: Drawing) -> s.Block:
    if legend is None:
        return build.hidden("legend", channel)
    items = [build.setting("title", legend.title.text or None if legend.title else None)]
    items += _legend_format(legend)
    if (position := _legend_position(legend, box)) != "right":
        items.append(keyword("position", position))
    if legend.entries:
        items += _entries(legend)
    else:
        items += build.settings(
            length=round(legend.ends[1] - legend.ends[0]), ticks=len(legend.labels)
        )
    if position not in ("top", "bottom"):
        widest = max(text_width(text.text) for text in (*legend.labels, legend.title) if text)
        indent = max(text.box.left for text in legend.labels) - legend.box.left
        needed = max(
            math.ceil(max(indent, 20) + (widest + 0.1) * legend.labels[0].size),
            40,
        )
        usual = drawing.width - box.right - LEGEND_GAP - 12 if position == "right" else 0
        items += build.settings(room=needed) * (needed > usual)
    return build.block("legend", *items, subject=build.name(channel))


def _entries(legend: Legend) -> list[s.Property]:
    first, last = legend.entries[0], legend.entries[-1]
    swatch, count = first.swatch, len(legend.entries)
    gap = round(min(entry.label.box.left - entry.swatch.box.right for entry in legend.entries))
    items = [*build.settings(label_gap=gap) * (gap > 0 and abs(gap - 5) > 1)]
    if legend.kind == "size":
        items += [keyword("swatch", "circle")] * swatch.filled + [build.setting("ticks", count)]
    else:
        form = (
            "line"
            if swatch.form in ("rule", "line")
            else "square" if swatch.form == "box" else "circle"
        )
        hollow = form == "circle" and swatch.colour != swatch.paint.fill
        stroke = swatch.paint.stroke_width if swatch.paint.stroke and form == "circle" else 0
        width, height = round(swatch.box.width + stroke), round(swatch.box.height + stroke)
        size = width if form != "square" or abs(width - height) < 2 else [width, height]
        items = [
            keyword("swatch", "ring" if hollow else form),
            build.setting("swatch_size", size),
            *items,
        ]
    axis = 0 if legend.in_row else 1
    steps = [b.swatch.centre[axis] - a.swatch.centre[axis] for a, b in pairwise(legend.entries)]
    if steps and min(steps) > 0 and (alike(steps, 1.5) or legend.kind == "size" and axis):
        longest = last.label.size * max(text_width(text.text) for text in legend.labels)
        if axis or min(steps) > longest + swatch.box.width + gap:
            items.append(
                build.setting("step", pixels(min(steps) if legend.kind == "size" else fmean(steps)))
            )
    return items


def _legend_format(legend: Legend) -> Sequence[s.Property]:
    labels = [text.text for text in legend.labels]
    found = numbers.readings(labels) if legend.kind != "colour" else []
    return numbers.label_format(labels, found[0]) if found else ()


def _legend_position(legend: Legend, box: Bounds) -> str:
    x, y = legend.box.centre
    level, side = "top" if y < box.centre[1] else "bottom", "left" if x < box.centre[0] else "right"
    if box.holds((x, y)):
        return f"{level}_{side}"
    return side if box.top <= y <= box.bottom or not box.left <= x <= box.right else level


def backdrops(plot: Plot, reading: Reading) -> list[s.Block]:
    """The panel and its frame, and lines or shaded stretches at fixed values."""
    blocks, drawing, panel = [], reading.drawing, plot.panel
    fill = (
        panel.paint.fill
        if panel and panel.paint.fill != (drawing.background or "#ffffff")
        else None
    )
    edge = (
        panel if panel and panel.paint.stroke else plot.border[0] if len(plot.border) == 2 else None
    )
    if fill or edge:
        stroke = build.settings(stroke=_seen_as(edge, drawing)) if edge else ()
        blocks.append(build.block("rect", build.setting("fill", fill), *stroke))
    for piece in [piece for piece in reading.left.pieces if is_backdrop(piece, plot.box)]:
        axis = plot.axes[int(piece.box.width / plot.box.width > piece.box.height / plot.box.height)]
        if axis.ruler is None or plot.box.distance(piece.box) > 0:
            continue
        ends = dict.fromkeys(axis.cells(piece.box.span(axis.index)))
        values = [e if isinstance(e, float) else build.call("date", str(e)[:10]) for e in ends]
        place = [build.encoding(axis.channel + "2" * n, value) for n, value in enumerate(values)]
        colour = build.setting("fill" if piece.filled else "stroke", piece.colour)
        mark = "rect" if piece.filled else "rule"
        blocks.append(build.block(mark, *place, colour, *finish([piece], colour)))
        reading.left.take([piece])
    return blocks


def notes(reading: Reading, origin: tuple[float, float]) -> list[s.Block]:
    """Other text stays where it was. Much of it would be labels that were not understood."""
    texts = [text for text in reading.left.texts if text.text]
    if len(texts) > _MOST_NOTES:
        reading.warn(f"{len(texts)} texts were not understood, and are left out")
        return []
    blocks = []
    for text in texts:
        x, y = text.at[0] - origin[0], text.at[1] - origin[1] - MIDDLE * text.size * (
            not text.angle
        )
        items = [*build.settings(x=round(x), y=round(y), text=text.text)]
        items += [keyword("align", text.align)] * (text.align != "center")
        if text.angle:
            items += [build.setting("rotate", text.angle), keyword("baseline", "alphabetic")]
        blocks.append(build.block("text", *items, *lettering([text])))
    return blocks
