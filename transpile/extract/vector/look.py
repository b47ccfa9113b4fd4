"""Writes what surrounds the marks: size, type, headings, axes and legends."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, mode

from transpile.core import colors
from transpile.core.text import BOLD, text_width
from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Drawing, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, alike
from transpile.extract.vector.layers import Reading, keyword, pixels
from transpile.extract.vector.legends import Legend
from transpile.extract.vector.mark_labels import lettering
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.scales import tick_option
from transpile.ir.expr import lift
from transpile.ir.look import LABEL_OFFSET, LEGEND_GAP, ON_WHITE
from transpile.ir.nodes import TextStyle
from transpile.spec import build
from transpile.spec import tree as s

_PAGE_PADDING = 28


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
    level = [t for t in reading.left.texts if t.text and not t.angle and not numbers.read(t.text)]
    outside = [text for text in level if text.at[1] < box.top + 2 or text.box.top > box.bottom]
    paragraphs = _paragraphs(outside)
    # Texts in a row name what is below them.
    alone = [
        t
        for t in paragraphs
        if sum(abs(o.at[1] - t.at[1]) < 2 and o.size == t.size for o in paragraphs) < 3
    ]
    above = sorted((t for t in alone if t.at[1] < box.top + 2), key=lambda t: (-t.size, t.at[1]))
    found = {"title": above[0]} if above else {}
    if under := [
        t
        for t in above[1:]
        if t.box.bottom - above[0].box.bottom > 0 and t.box.distance(above[0].box) < 2 * t.size
    ]:
        found["subtitle"] = under[0]
    if below := [text for text in alone if text.box.top > box.bottom]:
        found["caption"] = max(below, key=lambda text: len(text.text))
    reading.left.take(line for text in found.values() for line in paragraphs[text])
    return {name: _fitted(text, reading.drawing.width) for name, text in found.items()}


def _fitted(text: Text, width: float) -> Text:
    """A heading that was set in a narrower font gets smaller, where it would else wrap anew."""
    widest = max(1, *map(text_width, text.lines or [text.text]))
    size = (width - _PAGE_PADDING) / (widest * (BOLD if text.bold else 1))
    return (
        replace(text, size=math.floor(size * 2) / 2) if 0.7 * text.size < size < text.size else text
    )


def _paragraphs(texts: list[Text]) -> dict[Text, list[Text]]:
    """Lines in one style that follow each other as one text, with the lines."""
    groups: list[list[Text]] = []
    for text in sorted(texts, key=lambda text: text.at[1]):

        def goes_on(last: Text, text: Text = text) -> bool:
            same = (last.size, last.bold, last.fill) == (text.size, text.bold, text.fill)
            under = last.at[1] + 0.8 * text.size < text.at[1] < last.box.bottom + 1.3 * text.size
            edges = (
                abs(a - b)
                for a, b in (
                    (last.box.left, text.box.left),
                    (last.box.centre[0], text.box.centre[0]),
                )
            )
            return same and under and min(edges) < 3

        group = next((group for group in groups if goes_on(group[-1])), [])
        groups += [group] * (not group)
        group.append(text)
    found = {}
    for first, *rest in groups:
        lines = tuple(line for text in (first, *rest) for line in text.lines or [text.text])
        box = Bounds.union(text.box for text in (first, *rest))
        whole = replace(first, text=" ".join(lines), lines=lines, box=box) if rest else first
        found[whole] = [first, *rest]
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


def _pen(piece: Piece) -> list[s.Property]:
    """A line that is thinner than a pixel is as good as a fainter one."""
    paint = piece.paint
    width = min(piece.box.width, piece.box.height) if piece.form == "box" else paint.stroke_width
    strength = piece.opacity * min(width, 1)
    colour = piece.colour + f"{round(255 * strength):02x}" * (strength < 0.99)
    return [
        build.setting("stroke", colour),
        *build.settings(stroke_width=pixels(width)) * (width > 1.25),
    ]


def axis_styles(plot: Plot) -> list[s.Block]:
    labels = [text for axis in plot.axes for text in axis.labels if text.text]
    items = lettering(labels) if labels else []
    lines = [piece for axis in plot.axes for piece in (axis.line, *axis.short_ticks) if piece]
    if lines:
        items += _pen(lines[0])
    blocks = _style("axis", items)
    if labels:
        blocks += _title_style("axis_title", [axis.title for axis in plot.axes], labels[0], False)
    if grid := [rule for axis in plot.axes for rule in axis.grid]:
        dash = [pixels(length) for length in grid[0].paint.dash]
        blocks += _style("grid", [*_pen(grid[0]), *build.settings(dash=dash) * bool(dash)])
    return blocks


def axis_block(axis: Axis, plot: Plot, drawing: Drawing) -> s.Block:
    is_borrowed = any(axis is other for other in plot.borrowed)
    if not axis.labels or is_borrowed and (not axis.grid or plot.axes[1].second):
        return build.hidden("axis", axis.channel)
    ruler, box = axis.ruler, plot.box
    if is_borrowed:
        bare = build.settings(title=None, label="", line=False, grid=True)
        return build.block("axis", *bare, *tick_option(axis, box), subject=build.name(axis.channel))
    items = [build.setting("title", axis.title and axis.title.written or None)]
    items += _title_place(axis, box)
    items += ruler.format if ruler else ()
    items += tick_option(axis, box)
    items += [keyword("ticks_at", "edges")] * (axis.outer and ruler is None)
    if (own := axis.labels[0]).text and (first := next(a for a in plot.axes if a.labels)).labels[
        0
    ].text:
        items += build.settings(label_size=pixels(own.size)) * (
            abs(own.size - first.labels[0].size) > 0.5
        )
    if bool(axis.grid) != (ruler is not None and ruler.kind != "time"):
        items.append(build.setting("grid", bool(axis.grid)))
    if not axis.line:
        items.append(build.setting("line", False))
    if bool(axis.short_ticks) != bool(axis.line):
        items.append(build.setting("tick_marks", not axis.line))
    if axis.side in ("top", "right"):
        items.append(keyword("position", axis.side))
    lefts, rights = ([text.box[side] for text in axis.labels] for side in (0, 2))
    if axis.side == "left" and alike(lefts, 1.5) and not alike(rights, 8):
        items.append(keyword("label_align", "left"))
    angle = round(axis.labels[0].angle)
    if axis.index == 0 and (0 < abs(angle) <= 90 or _are_crowded(axis)):
        items.append(build.setting("rotate", angle))
    if axis.index or axis.labels[0].angle:
        items += _room(axis, box, drawing)
    return build.block("axis", *items, subject=build.name(axis.channel))


def _are_crowded(axis: Axis) -> bool:
    """Whether layout might turn labels that the source left level."""
    widest = max(
        text_width(word) * text.size for text in axis.labels for word in text.text.split() or [""]
    )
    return axis.ruler is None and not axis.labels[0].angle and widest + 8 > 0.9 * axis.step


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
        paper = reading.paper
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
    if legend.in_row != (position in ("top", "bottom")):
        items.append(keyword("direction", "row" if legend.in_row else "column"))
    if legend.entries:
        items += _entries(legend)
    else:
        items += build.settings(
            length=round(legend.ends[1] - legend.ends[0]), ticks=len(legend.labels)
        )
    if not legend.in_row:
        widest = max(text_width(text.text) for text in (*legend.labels, legend.title) if text)
        indent = max(text.box.left for text in legend.labels) - legend.box.left
        needed = max(
            math.ceil(
                max(indent, 24, *(e.swatch.box.width + 8 for e in legend.entries))
                + (widest + 0.3) * legend.labels[0].size
            ),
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
    if steps and min(steps) > 0 and (alike(steps, 2.5) or legend.kind == "size" and axis):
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
