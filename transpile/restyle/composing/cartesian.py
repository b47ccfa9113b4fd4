"""Designs whose parts lie along x and y: a main plot, plots beside it, and panels of all that."""

import math
from collections.abc import Sequence
from dataclasses import replace

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.arranging import Arrangement, Overlay, Side, arrange
from transpile.restyle.composing.binding import Binder
from transpile.restyle.composing.cells import plot_cells, plot_mosaic, plot_piles
from transpile.restyle.composing.measures import is_matrix, is_parallel, plot_matrix, plot_parallel
from transpile.restyle.composing.panels import Panels, bind_panels
from transpile.restyle.composing.parts import LENGTHS, OTHER, Box, Part
from transpile.restyle.composing.plots import Plot, Setting
from transpile.restyle.composing.sides import plot_side
from transpile.restyle.composing.value_marks import plot_values
from transpile.restyle.composing.values import value_axis
from transpile.restyle.request import Outcome, Request
from transpile.spec import build as b
from transpile.spec import tree as s

_AREA = 480 * 420
_GAP, _GAP_UNDER_AXES = 22, 40
_WIDEST_LEVEL, _BROADEST_STEP = 760, {"x": 150, "y": 64}


def compose_cartesian(request: Request, parts: list[Part]) -> Outcome:
    binder, design = Binder(request, named=len(parts) > 1), arrange(parts)
    for part in design.stray:
        w.leave_out(request, part)
    if is_matrix(design.main.lead, binder):
        for part in parts:
            if part.name != design.main.lead.name and part not in design.stray:
                w.leave_out(request, part)
        items, size = plot_matrix(design.main.lead, binder)
    else:
        items, size = _plots(design, binder)
    if binder.needed:
        names = " or ".join(field.name if field.title else "a value" for field in binder.needed)
        items = [b.setting("caption", f"Rows without {names} are left out"), *items]
    title = w.title_of(binder.amounts, binder.keys)
    return binder.pool.outcome(w.chart(request, title, size, items, binder.data(), of_plot=True))


def _plot(overlay: Overlay, binder: Binder, *, alone: bool) -> Plot:
    lead = overlay.lead
    roles = {axis.role for axis in lead.axes.values()}
    grid = math.prod(axis.count for axis in lead.axes.values())
    if roles <= {"share", "stack"} and lead.mark == "rect":
        plot = plot_mosaic(lead, binder)
    elif roles == {"category"} and lead.count < grid and not _shows_amounts(lead):
        plot = plot_piles(lead, binder)
    elif roles <= {"category", "fixed"}:
        plot = plot_cells(lead, binder)
    elif is_parallel(lead, binder):
        plot = plot_parallel(lead, binder)
    else:
        return plot_values(overlay, binder, alone=alone)
    for part in overlay.parts:
        # Parallel coordinates get axes of their own in place of the design's.
        if part is not lead and not (lead.mark == "line" and part.mark == "rule"):
            w.leave_out(binder.request, part)
    return plot


def _shows_amounts(part: Part) -> bool:
    return any(varying.ramp for varying in part.varying.values())


def _plots(design: Arrangement, binder: Binder) -> tuple[list[s.Item], tuple[float, float]]:
    main, sides = design.main, list(design.sides)
    along = OTHER[value_axis(main)]
    lined_up = all(main.box.overlap(twin.box, along) > 0.6 for twin in design.twins)
    if lined_up and binder.ranked and len(binder.measures_left) > 1:
        twins = design.twins[: len(binder.measures_left) - 1]
        sides += [
            Side(t, along, t.box.ends(OTHER[along]) < main.box.ends(OTHER[along])) for t in twins
        ]
        design = replace(design, twins=[])
    binder.held = int(bool(main.template or design.twins))
    plot = _plot(main, binder, alone=not sides or all(side.overlay.template for side in sides))
    beside: list[tuple[Side, Plot]] = []
    for side in sides:
        found = plot_side(side, plot, binder, repeated=side.overlay.template is not main.template)
        beside += [(side, found)] if found else []
        for part in side.overlay.parts:
            if not found or part is not side.overlay.lead:
                w.leave_out(binder.request, part)
    panels = bind_panels(design, binder)
    size = _size(design, plot, beside, panels)
    setting = Setting(size["x"], size["y"], panels.fields, panels.count)
    if beside:
        items, size = _adjoined(design.main, plot, beside, setting)
    else:
        items = _drawn(plot, setting)
    return panels.around(items, size, plot, binder)


def _drawn(plot: Plot, setting: Setting) -> list[s.Item]:
    marks = plot.draw(setting)
    axes = [guide for axis, found in sorted(plot.dimensions.items()) for guide in found.guide(axis)]
    guides = [item for item in marks if isinstance(item, s.Block) and item.kind == "legend"]
    return [*axes, *dict.fromkeys(guides), *(item for item in marks if item not in guides)]


def _size(
    design: Arrangement, plot: Plot, beside: Sequence[tuple[Side, Plot]], panels: Panels
) -> dict[str, float]:
    """Of the main plot: the design's proportions, stretched until the labels have room."""
    box = design.main.box if panels.fields or not design.main.template else Box((0, 4), (0, 3))
    aspect = plot.aspect or box.length("x") / max(box.length("y"), 1)
    aspect = min(max(aspect, 0.6 if plot.aspect else 0.8), 2.4)
    area = max(
        _AREA * (0.75 if beside else 1) * 1.3 ** (panels.count > 1) / panels.count, 170 * 130
    )
    size = {"x": math.sqrt(area * aspect), "y": math.sqrt(area / aspect)}
    for axis in "xy":
        found = plot.dimensions.get(axis)
        if found is None:
            size[axis] = min(size[axis], 60)
            continue
        if found.banded:
            size[axis] = min(
                size[axis], found.steps * _BROADEST_STEP[axis] * max(1, found.lanes / 3)
            )
        size[axis] = max(size[axis], found.room(axis, _WIDEST_LEVEL / panels.columns))
    for side, other in beside:
        size[side.along] = max(size[side.along], other.copies)
    size["x"] = max(size["x"], panels.title_width)
    return size


def _adjoined(
    main: Overlay, plot: Plot, beside: Sequence[tuple[Side, Plot]], setting: Setting
) -> tuple[list[s.Item], dict[str, float]]:
    """A frame for each plot, and the size of them all. The outermost labels a shared axis."""
    spans: dict[str, dict[int, tuple[float, float]]] = {}
    whole = {}
    for axis in "xy":
        row = [(side.overlay, other) for side, other in beside if side.along != axis]
        row = sorted([*row, (main, plot)], key=lambda entry: _extent(entry[0], main).ends(axis))
        spans[axis], reached = {}, 0.0
        for overlay, other in row:
            share = _extent(overlay, main).length(axis) / max(main.box.length(axis), 1)
            least = 70 if axis in other.dimensions or other.copies else 14
            length = (
                setting.length(axis)
                if other is plot
                else max(least, min(share, 1) * setting.length(axis))
            )
            spans[axis][id(other)] = reached, length
            whole[axis] = reached + length
            reached += length + (_GAP_UNDER_AXES if other.copies else _GAP)
        shared = [
            other.dimensions[OTHER[axis]] for _, other in row if OTHER[axis] in other.dimensions
        ]
        for dimension in shared[1:] if axis == "x" else shared[:-1]:
            dimension.hidden = True
    frames: list[s.Item] = []
    for other in (plot, *(other for _, other in beside)):
        box = {axis: spans[axis].get(id(other), spans[axis][id(plot)]) for axis in "xy"}
        place: list[s.Item] = []
        for axis, (start, length) in box.items():
            place += [b.setting(axis, _percent(start, whole[axis]))] * (start > 0)
            place += [b.setting(LENGTHS[axis], _percent(length, whole[axis]))] * (
                start + length < whole[axis] - 1
            )
        own = replace(setting, width=box["x"][1], height=box["y"][1])
        frames.append(b.block("frame", *place, *_drawn(other, own)))
    return frames, whole


def _extent(overlay: Overlay, main: Overlay) -> Box:
    return overlay.box if overlay.template is main.template else overlay.extent


def _percent(length: float, whole: float) -> s.Expr:
    return b.percent(round(100 * length / whole, 1))
