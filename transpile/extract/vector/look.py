"""Writes what surrounds the marks: size, type, headings, axes, legends and notes."""

from collections.abc import Sequence
from statistics import mode

from transpile.extract.shapes import Box, Drawing, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import LONGEST_TICK, Axis
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.layers import Reading, keyword, pixels
from transpile.extract.vector.legends import Legend
from transpile.extract.vector.mark_labels import MIDDLE, lettering
from transpile.extract.vector.marks import is_backdrop
from transpile.extract.vector.paints import finish
from transpile.extract.vector.plots import Plot, title_words
from transpile.extract.vector.scales import tick_count
from transpile.lower.guides.headings import EDGE, STYLES
from transpile.lower.reading import colors
from transpile.spec import build
from transpile.spec import tree as s

_MOST_NOTES = 12


def page_settings(drawing: Drawing, box: Box, texts: Sequence[Text]) -> list[s.Property]:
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


def take_headings(reading: Reading, box: Box) -> dict[str, Text]:
    level = [text for text in reading.left.texts if text.text and not text.angle]
    above = sorted((t for t in level if t.at[1] < box.top + 2), key=lambda t: (-t.size, t.at[1]))
    found = {"title": above[0]} if above else {}
    if under := [text for text in above[1:] if text.at[1] > above[0].at[1] + 4]:
        found["subtitle"] = under[0]
    if below := [text for text in level if text.box.top > box.bottom]:
        found["caption"] = max(below, key=lambda text: text.at[1])
    reading.left.take(found.values())
    return found


def heading_styles(headings: dict[str, Text], drawing: Drawing) -> tuple[list[s.Block], float]:
    """Also gives the pixels that the headings take at the top, by the rule that lays them out."""
    blocks, above = [], 0.0
    for name, text in headings.items():
        usual, size = STYLES[name], pixels(text.size)
        baseline = drawing.height - 8
        if name != "caption":
            baseline = (above or 7) + 3 + size
            above = baseline + 4
        x = {"left": EDGE, "center": drawing.width / 2, "right": drawing.width - EDGE}[text.align]
        items = [*build.settings(font_size=size) * (size != usual.size)]
        if text.bold != usual.bold:
            items.append(keyword("font_weight", "bold" if text.bold else "normal"))
        items.append(build.setting("fill", text.fill))
        if text.align != ("left" if name == "caption" else "center"):
            items.append(keyword("align", text.align))
        items += _moves(text.at[0] - x, text.at[1] - baseline)
        blocks.append(build.block("style", *items, subject=build.name(name)))
    return blocks, above


def _moves(dx: float, dy: float) -> list[s.Property]:
    return [build.setting(key, round(by)) for key, by in (("dx", dx), ("dy", dy)) if abs(by) >= 1.5]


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
    items = [item for item in items if item.name != "font_style"]
    blocks = [build.block("style", *items, subject=build.name("axis"))] if items else []
    if grid := [rule for axis in plot.axes for rule in axis.grid]:
        stroke = build.setting("stroke", _seen_as(grid[0], drawing))
        blocks.append(build.block("style", stroke, subject=build.name("grid")))
    return blocks


def _short_ticks(axis: Axis) -> list[Piece]:
    return [tick for tick in axis.ticks if tick.box.size(1 - axis.index) <= LONGEST_TICK]


def axis_block(axis: Axis, box: Box) -> s.Block:
    if not axis.labels:
        return build.hidden("axis", axis.channel)
    ruler = axis.ruler
    items = [build.setting("title", title_words(axis.title) or None)]
    items += ruler.format if ruler else ()
    if count := tick_count(axis, box):
        items.append(build.setting("ticks", count))
    if bool(axis.grid) != (ruler is not None and ruler.kind != "time"):
        items.append(build.setting("grid", bool(axis.grid)))
    if not (axis.line or _short_ticks(axis)):
        items.append(build.setting("line", False))
    if axis.side in ("top", "right"):
        items.append(keyword("position", axis.side))
    if axis.index == 0 and 0 < abs(angle := round(axis.labels[0].angle)) <= 90:
        items.append(build.setting("rotate", angle))
    return build.block("axis", *items, subject=build.name(axis.channel))


def legend_blocks(reading: Reading, box: Box, above: float) -> list[s.Block]:
    blocks = []
    shown = [legend for legend in reading.guides.values() if legend]
    if labels := [text for legend in shown for text in legend.labels if text.text]:
        items = (item for item in lettering(labels) if item.name != "font_style")
        blocks.append(build.block("style", *items, subject=build.name("legend")))
    for channel, legend in reading.guides.items():
        if legend is None:
            blocks.append(build.hidden("legend", channel))
            continue
        items_ = [build.setting("title", legend.title.text or None if legend.title else None)]
        items_ += _legend_format(legend)
        if (position := _legend_position(legend, box)) != "right":
            items_.append(keyword("position", position))
        blocks.append(build.block("legend", *items_, subject=build.name(channel)))
    return blocks


def _legend_format(legend: Legend) -> Sequence[s.Property]:
    labels = [text.text for text in legend.labels]
    found = numbers.readings(labels) if legend.kind != "colour" else []
    return numbers.label_format(labels, found[0]) if found else ()


def _legend_position(legend: Legend, box: Box) -> str:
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
