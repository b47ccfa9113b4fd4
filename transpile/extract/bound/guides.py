"""Writes a page's scales and axes as `scale`, `axis` and `style` blocks."""

from collections.abc import Sequence
from itertools import permutations
from statistics import median

import numpy as np

from transpile.core import colors
from transpile.core.text import text_width
from transpile.evaluate.bounds import Bounds
from transpile.evaluate.ticks import linear_ticks, nice, time_ticks
from transpile.extract.bound import records as r
from transpile.extract.bound.positions import NEAR, Placing
from transpile.extract.bound.spelling import spelling
from transpile.extract.bound.ticks import PageScale
from transpile.extract.shapes import Drawing, Shape
from transpile.extract.vector.layers import keyword
from transpile.ir.look import LABEL_OFFSET
from transpile.spec import build
from transpile.spec import tree as s

_LONGEST_TICK = 14
_TICK_SPACING = (80, 50)
_BAND_PADDING = 0.2


def _lines(scale: PageScale) -> tuple[list[Shape], list[Shape], list[Shape]]:
    """The axis's own line, its tick marks and its grid."""
    shapes = [part for part in scale.parts if isinstance(part, Shape)]
    ticks = [shape for shape in shapes if "tick" in shape.datum]
    grid = [shape for shape in ticks if shape.box.size(1 - scale.index) > _LONGEST_TICK]
    return [s for s in shapes if s not in ticks], [s for s in ticks if s not in grid], grid


def plot_box(scales: Sequence[PageScale | None], marks: Bounds, drawing: Drawing) -> Bounds:
    """A scale's range is that of its axis's line, or else as far as its ticks and marks reach."""
    spans = []
    for index, (scale, other) in enumerate(zip(scales, scales[::-1], strict=True)):
        whole = (drawing.width, drawing.height)[index]
        low, high = 0.0, whole
        if scale and (line := _lines(scale)[0]):
            spans.append([end - 0.5 for end in line[0].box.span(index)])
            continue
        if scale:
            reach = scale.step / 2 * scale.discrete
            ends = [min(scale.places) - reach, max(scale.places) + reach, *marks.span(index)]
            low, high = max(min(ends), low), min(max(ends), high)
        if other and other.level is not None:
            slack = NEAR + (scale.step / 2 * scale.discrete if scale else 0.2 * high)
            low = other.level if other.level <= low + slack else low
            high = other.level if other.level >= high - slack else high
        if scale and scale.discrete:  # Categories have the same padding at both ends.
            spare = max(min(scale.places) - low, high - max(scale.places))
            low, high = min(scale.places) - spare, min(max(scale.places) + spare, whole)
        spans.append([max(low, 0), high])
    return Bounds(*(round(spans[index][end] + 0.01) for end in (0, 1) for index in (0, 1)))


def scale_options(placing: Placing) -> list[s.Property]:
    scale = placing.scale
    if scale.discrete:
        return _padding(placing) + _order(placing)
    options = [keyword("type", scale.kind)] * (scale.kind in ("log", "sqrt"))
    options += _domain(placing)
    first, last = r.numbers(scale.values([placing.start, placing.end])).tolist()
    return options + [build.setting("reverse", True)] * ((first < last) == bool(scale.index))


def _padding(placing: Placing) -> list[s.Property]:
    step, band = placing.scale.step, placing.band
    spare = (placing.end - placing.start - float(np.ptp(placing.scale.places)) - (band or 0)) / 2
    outer = max(round(spare / step, 2), 0)
    if band is None:
        return [keyword("type", "point"), *build.settings(padding=outer) * (outer != 0.5)]
    inner = min(max(round(1 - band / step, 2), 0), 1)
    kind = [keyword("type", "band")] * (not isinstance(placing.columns[0].cells[0], str))
    if abs(inner - outer) * step < 1.5:
        return kind + [build.setting("padding", inner)] * (inner != _BAND_PADDING)
    return [*kind, build.setting("padding", [inner, outer])]


def _order(placing: Placing) -> list[s.Property]:
    """What puts the categories in their order, if the rows do not."""
    seen = list(dict.fromkeys(cell for column in placing.columns for cell in column.cells))
    seen = [cell for cell in seen if cell is not None]
    if not isinstance(seen[0], str) and len(seen) == len(placing.scale.ticks):
        places = placing.scale.place(seen)[np.argsort(r.numbers(seen))]
        if (np.diff(places) > 0).all():
            return [keyword("sort", "ascending")]
    known = {r.spelt(cell): cell for cell in seen}
    ticks = [placing.scale.ticks[place] for place in np.argsort(placing.scale.places)]
    shown = [known.get(r.spelt(tick), tick) for tick in ticks]
    if shown == seen and isinstance(seen[0], str):
        return []
    if shown == sorted(seen, key=r.spelt) and isinstance(seen[0], str):
        return [keyword("sort", "ascending")]
    return [build.setting("domain", list(map(r.literal, shown)))]


def _ends(scale: PageScale, pixels: Sequence[float]) -> list[float]:
    return sorted(r.numbers(scale.values([min(pixels), max(pixels)])).tolist())


def _domain(placing: Placing) -> list[s.Property]:
    """It follows the rows wherever it can."""
    scale, box = placing.scale, (placing.start, placing.end)
    ends, linear = _ends(scale, box), scale.kind == "linear"

    def fits(*domain: float) -> bool:
        return bool(np.abs(scale.place(domain) - scale.place(ends)).max() <= NEAR)

    low, high = _ends(scale, placing.pixels or box)
    zero = [build.setting("zero", True)] * (
        linear and not placing.from_zero and low > 0 and fits(0, ends[1])
    )
    low = 0 if zero else low
    if low < high and fits(low, high):
        return zero + [build.setting("nice", False)] * linear
    if linear and low < high and fits(*nice(low, high, 10)):
        return [*zero, build.setting("nice", 10)]
    if scale.kind != "time":
        ends = [_rounded(scale, end) for end in ends]
    return [build.setting("domain", [r.literal(scale.cell(end)) for end in ends])]


def _rounded(scale: PageScale, value: float) -> float:
    shorter = [0.0, *(float(f"{value:.{digits}g}") for digits in range(1, 12))]
    return shorter[int(np.argmax(np.abs(scale.place(shorter) - scale.place([value])) < 0.6))]


def label_options(scale: PageScale) -> list[s.Property] | None:
    """The `format` or the `label` that writes the ticks as the page does; None if none does."""
    cells, labels = [cell for cell, _ in scale.labels], [text.text for _, text in scale.labels]
    if not labels or not (spell := spelling(cells, labels)):
        return None
    match written := spell(build.name("value")):
        case s.Name():
            return []
        case s.Call("format", (s.Argument(_, s.Name()), s.Argument(_, pattern))):
            usual = pattern == s.String(",") and np.abs(r.numbers(cells)).max() < 1e3
            return [] if usual else [build.setting("format", pattern)]
    return [build.setting("label", written)]


def _ticks(placing: Placing) -> list[s.Property]:
    scale = placing.scale
    shown = [r.literal(cell) for cell in dict.fromkeys(cell for cell, _ in scale.labels)]
    if scale.discrete:
        return [build.setting("ticks", shown)] * (len(shown) < len(scale.ticks))
    unit = 1000 if scale.kind == "time" else 1
    wanted = sorted(r.numbers(scale.ticks) * unit)
    low, high = (end * unit for end in _ends(scale, (placing.start - 0.5, placing.end + 0.5)))
    usual = max(round((placing.end - placing.start) / _TICK_SPACING[scale.index]), 2)
    ticks = time_ticks if scale.kind == "time" else linear_ticks
    for count in (usual, *sorted(range(2, 31), key=lambda n: abs(n - len(wanted)))):
        made = ticks(low, high, count) if scale.kind != "log" else []
        if len(made) == len(wanted) and np.allclose(made, wanted, rtol=1e-9):
            return [build.setting("ticks", count)] * (count != usual)
    return [build.setting("ticks", shown)]


def axis_block(placing: Placing, box: Bounds) -> s.Block:
    scale, across = placing.scale, 1 - placing.scale.index
    if not scale.labels:
        return build.hidden("axis", scale.channel)
    line, ticks, grid = _lines(scale)
    line = [] if _is_inside(scale, *box.span(across)) else line
    labels = [text for _, text in scale.labels]
    far = median(text.box.centre[across] for text in labels) > (scale.level or 0)
    items = [*_title(scale, box, far), *(label_options(scale) or ()), *_ticks(placing)]
    if bool(grid) != (scale.kind not in ("time", "categorical")):
        items.append(build.setting("grid", bool(grid)))
    items += build.settings(line=False) * (not line)
    items += build.settings(tick_marks=bool(ticks)) * (bool(ticks) != bool(line))
    if far == bool(scale.index):
        items.append(keyword("position", "right" if far else "top"))
    if not scale.index and 0 < abs(angle := round(labels[0].angle)) <= 90:
        items.append(build.setting("rotate", angle))
    # Layout allows for wide letters, and would cut labels that fit in the page's font.
    needed = LABEL_OFFSET + labels[0].size * (max(text_width(t.text) for t in labels) + 0.1)
    if labels[0].angle or scale.index and not far and needed > box.left:
        items.append(build.setting("room", round(needed + 1)))
    return build.block("axis", *items, subject=build.name(scale.channel))


def _is_inside(scale: PageScale, start: float, end: float) -> bool:
    return scale.level is not None and start + 2 < scale.level < end - 2


def inner_lines(placings: Sequence[Placing]) -> list[s.Block]:
    """An axis that crosses the plot, as at zero, has its labels at the edge. Its line stays."""
    rules = []
    for own, other in permutations(placings, 2):
        line, scale = _lines(own.scale)[0], other.scale
        if line and scale.kind == "linear" and _is_inside(own.scale, other.start, other.end):
            value = _rounded(scale, r.numbers(scale.values([own.scale.level or 0]))[0])
            colour = build.setting("stroke", line[0].paint.stroke)
            rules.append(build.block("rule", build.encoding(scale.channel, value), colour))
    return rules


def _title(scale: PageScale, box: Bounds, far: bool) -> list[s.Property]:
    if not (title := scale.title):
        return [build.setting("title", None)]
    across, level = 1 - scale.index, bool(scale.index) and not title.angle
    edge = box.top if level else box[across + 2 * far]
    offset = round((title.at[1 if level else across] - edge) * (1 if far and not level else -1))
    offset += round(title.size) * (not scale.index and not far)  # Layout counts from its top there.
    at_end = level or not scale.index and title.box.centre[0] > box.left + 0.7 * box.width
    return [
        *build.settings(title=title.text, title_offset=offset),
        *[keyword("title_at", "end")] * at_end,
    ]


def axis_styles(scales: Sequence[PageScale], drawing: Drawing) -> list[s.Block]:
    def seen_as(shape: Shape) -> str:
        strength = shape.paint.stroke_opacity * min(shape.paint.stroke_width, 1)
        paper = drawing.paper
        return colors.blend([paper, shape.paint.stroke or paper], strength)

    styles: dict[str, dict[str, build.Value]] = {"axis": {}, "axis_title": {}, "grid": {}}
    for scale in scales[::-1]:
        line, ticks, grid = _lines(scale)
        for _, text in scale.labels[:1]:
            styles["axis"] |= {"font_size": text.size, "fill": text.fill}
            if (title := scale.title) and (title.size, title.fill, title.bold) != (
                text.size,
                text.fill,
                False,
            ):
                styles["axis_title"] = {"font_size": title.size, "fill": title.fill}
                styles["axis_title"] |= {"font_weight": build.name("bold")} if title.bold else {}
        for part, shapes in (("axis", line + ticks), ("grid", grid)):
            styles[part] |= {"stroke": seen_as(shapes[0])} if shapes else {}
    return [
        build.block("style", *build.settings(**items), subject=build.name(part))
        for part, items in styles.items()
        if items
    ]
