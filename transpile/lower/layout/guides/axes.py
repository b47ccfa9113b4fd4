"""The axes of a cartesian frame, and the room that they ask for."""

import math
from dataclasses import replace

from transpile.core.text import text_width
from transpile.ir.build import call, difference, items, lift, number_of, text_of, when
from transpile.ir.expr import ONE, TRUE, ZERO, Column, Expr
from transpile.ir.look import LABEL_OFFSET
from transpile.ir.nodes import Axis, AxisExtras, Node, Side, TextStyle, Transform
from transpile.ir.routines import run
from transpile.ir.walk import substitute
from transpile.lower.layout.binding import bind, chart_wide
from transpile.lower.layout.copies import once_per_copy, varies
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.category_labels import AxisLabels, category_labels, plain_labels
from transpile.lower.layout.guides.tick_labels import TickChooser
from transpile.lower.layout.guides.tick_steps import label_step
from transpile.lower.layout.margins import EDGE, UPRIGHT
from transpile.lower.layout.scope import Plot, ScaleGroup, Scope
from transpile.lower.pending import without_group_keys
from transpile.lower.text_forms import to_key

_TICK_SPACING = {"x": 80, "y": 50, "angle": 80, "radius": 40}
_END_TITLE_REACH = {"x": 40, "y": 120}
_USUAL_DEPTH = {"x": 14, "y": 36}
_PADDING = 6
"""Pixels between an axis's labels, its title and the picture's edge."""
_HALF_A_LABEL = 40


def cartesian_axes(plot: Plot) -> tuple[list[Axis], list[Node]]:
    """The axes, and the marks that stand in for titles at their ends."""
    axes: list[Axis] = []
    titles: list[Node] = []
    for name in ("x", "y"):
        if (group := plot.scales.get(name)) is None or plot.inside is None:
            continue
        length = plot.width if name == "x" else plot.height
        listed = read_ticks(group, length)
        if not group.guide.hidden and len(group.keys) <= len(plot.inside.keys):
            axes.append(_AxisLayout(group, plot.inside, length, titles).axis(listed))
    # A grid must not cross the other axis's line.
    return sorted(axes, key=lambda axis: axis.grid is None), titles


def read_ticks(group: ScaleGroup, length: Expr) -> tuple[Expr, ...] | None:
    """Sets the tick count to which the scale rounds, and gives the ticks if they are listed."""
    scope = group.first.scope
    rough = scope.context.margins.rough(length) or length
    fewest = 3 if group.channel == "x" else 2
    fitting = call("max", call("round", rough / _TICK_SPACING[group.channel]), fewest)
    group.tick_count = words.named(group, "ticks", fitting)
    if count := group.axis.tick_count:
        group.tick_count = chart_wide(count, "`ticks`", group.span, scope)
    if (listed := group.axis.tick_values) is None:
        return None
    ticks = map(to_key, listed) if group.discrete else listed
    return tuple(chart_wide(tick, "`ticks`", group.span, scope) for tick in ticks)


class _AxisLayout:
    def __init__(self, group: ScaleGroup, scope: Scope, length: Expr, marks: list[Node]) -> None:
        self.group, self.scope, self.length, self.marks = group, scope, length, marks
        self.guide, self.look, self.margins = group.axis, scope.context.look, scope.context.margins
        self.side: Side = self.guide.side or ("bottom" if group.channel == "x" else "left")
        self.style = self.guide.label_font.over(self.look.axis_label)
        self.title_style = self.guide.title_font.over(self.look.axis_title)
        self.title = words.guide_title(group, scope)
        self.room = scope.room[self.side]
        if self.guide.room is not None:
            self.room = replace(self.room, limit=lift(self.guide.room))
            self.margins.ask(self.side, self.guide.room, self.room)

    def axis(self, listed: tuple[Expr, ...] | None) -> Axis:
        group, guide = self.group, self.guide
        labels, count, values = self._labels(listed)
        labels = self._moved(labels, guide.extras) if guide.extras else labels
        self._ask_for(labels)
        line, has_line = guide.line_pen.over(self.look.line), guide.line is not False
        has_ticks = has_line if guide.tick_marks is None else guide.tick_marks
        is_read = not (group.discrete or group.definition.binned or group.type == "time")
        has_grid = is_read if guide.grid is None else guide.grid
        axis = Axis(
            name=f"{group.channel}_axis",
            span=group.span,
            scale=group.name,
            side=self.side,
            count=count,
            values=values,
            every=ONE if listed is not None else labels.every,
            label=labels.text,
            angle=labels.angle,
            labelled=self._labelled(),
            label_style=self.style,
            title_style=self.title_style,
            title_offset=LABEL_OFFSET + labels.depth,
            line=line if has_line else None,
            tick=line.replace(color=guide.tick_color or line.color) if has_ticks else None,
            grid=guide.grid_pen.over(self.look.grid) if has_grid else None,
            extras=guide.extras and self._bound(guide.extras),
        )
        return axis if self.title is None else self._titled(axis, self.title)

    def _labelled(self) -> Expr:
        cells, levels, asked = self.scope.cells, self.scope.levels, self.guide.in_every_cell
        if self.group.domain.keys or asked:
            return TRUE
        if cells or asked is None or not levels:
            return cells.edges[self.side] if cells else TRUE
        outermost = ZERO if self.side in ("left", "top") else levels[-1].count - 1
        return call("eq", levels[-1].index, outermost)

    def _moved(self, labels: AxisLabels, extras: AxisExtras) -> AxisLabels:
        """What they take, from their own offset and by their own alignment."""
        offset = LABEL_OFFSET if extras.label_offset is None else extras.label_offset
        depth = ZERO if extras.label_align == self.side else labels.depth
        labels = replace(labels, depth=call("max", depth + offset, 0) - LABEL_OFFSET)
        if extras.label_color:  # It says which labels are seen.
            labels = replace(labels, every=ONE)
        if extras.label_align in UPRIGHT and labels.angle == ZERO:
            whole = labels.before + labels.after
            before, after = (ZERO, whole) if extras.label_align == "left" else (whole, ZERO)
            labels = replace(labels, before=before, after=after)
        return labels

    def _bound(self, extras: AxisExtras) -> AxisExtras:
        group = self.group
        value = Column(name="value", type=group.value_type)
        tick = words.category_value(group) if group.discrete else value
        colors = {
            name: substitute(without_group_keys(bind(given, group.first.scope)), {value: tick})
            for name, given in extras
            if isinstance(given, Expr)
        }
        return extras.replace(**colors)

    def _label_room(self) -> Expr:
        guide, cells, room = self.guide, self.scope.cells, self.room.limit
        if self.title is not None and not guide.title_at:
            if guide.title_offset is None:
                room -= self.title_style.size + _PADDING
            elif guide.room is None:
                room = lift(guide.title_offset)
        between_cells = self.group.domain.keys and cells and cells.edges[self.side] != TRUE
        if cells and between_cells and guide.room is None:
            room = lift(min(self.scope.program.estimate(room, cells.gap), max(cells.gap, 32)))
        return room - LABEL_OFFSET

    def _labels(
        self, listed: tuple[Expr, ...] | None
    ) -> tuple[AxisLabels, Expr | None, Expr | None]:
        group, room = self.group, self._label_room()
        if group.discrete:
            labels = category_labels(group, self.scope, self.style, room)
            return labels, None, None if listed is None else items(listed)
        assert group.tick_count is not None
        in_line = group.channel == "x" and not self.guide.rotate
        breadth = None if in_line else number_of(room)
        chooser = TickChooser(group, self.style, group.tick_count, self.length, in_line, breadth)
        ticks = chooser.choose(listed)
        if listed is None and group.value_type == "number":
            group.format_step = number_of(label_step(group, ticks.label, group.values()))
        label = self._kept_within(ticks.label, ticks.width) if in_line else ticks.label
        return plain_labels(group, label, ticks.width, self.style), ticks.count, ticks.values

    def _kept_within(self, label: Expr, width: Expr) -> Expr:
        """Leaves out a label that would pass a given margin, or reach the next frame's first."""
        before, after = (number_of(self.scope.room[side].limit) for side in UPRIGHT)
        ends: list[Expr | None] = [
            None if room is None or room >= _HALF_A_LABEL else lift(room)
            for room in (before, after)
        ]
        cells = self.scope.cells
        if (
            cells
            and cells.outermost
            and cells.edges["right"] != TRUE
            and cells.gap < 2 * _HALF_A_LABEL
        ):
            ends[1] = cells.gap - 2 - width / 2
        if ends == [None, None]:
            return label
        start, end = (lift(_HALF_A_LABEL * 10) if room is None else room for room in ends)
        x = self.group.apply(Column(name="value", type=self.group.value_type))
        return run("label_within", label, x, -start, self.length + end, words.em(self.style))

    def _ask_for(self, labels: AxisLabels) -> None:
        usual = LABEL_OFFSET + _USUAL_DEPTH[self.group.channel] + _PADDING
        if self.title is None or self.guide.title_at:
            self.margins.ask(self.side, labels.depth + (LABEL_OFFSET + _PADDING), self.room, usual)
        for side, reach in zip(UPRIGHT, (labels.before, labels.after), strict=True):
            self.margins.ask(side, reach + 4, self.scope.room[side])

    def _titled(self, axis: Axis, title: Expr) -> Axis:
        scope, cells, style = self.scope, self.scope.cells, self.title_style
        if self.guide.title_at == "end":
            self.marks.append(self._end_title(axis, title))
            return axis
        shared = cells and cells.outermost and not varies(scope, (title, cells.box))
        length = cells.box[self.side in UPRIGHT] if cells and shared else self.length
        if self.side in UPRIGHT:
            length = self.margins.rough(length) or length
            self._ask_for_long_word(title, length)
        title = words.wrapped(f"{self.group.channel}_title", title, length + 24, style, scope)
        further = words.further_lines(title, style)
        further = words.over_copies("max", "title_depth", further, scope)
        axis = axis.replace(title_offset=self._title_offset(axis.title_offset, further))
        outside = lift(4) if self.side == "bottom" else further + style.size
        usual = _USUAL_DEPTH[self.group.channel] + 2 * style.size + _PADDING
        self.margins.ask(self.side, axis.title_offset + outside + _PADDING, self.room, usual)
        if not (cells and shared):
            return axis.replace(title=when(axis.labelled, title, ""))
        mark = _shared_title(axis, title, style, cells.box)
        if all(other.name != mark.name for other in cells.titles):
            cells.titles.append(mark)
        return axis

    def _ask_for_long_word(self, title: Expr, length: Expr) -> None:
        """A picture that grows around its plot also holds a word that is longer than the axis."""
        if self.scope.context.view.page.plot_size and (known := (text_of(title) or "").split()):
            word = words.em(self.title_style) * max(map(text_width, known))
            beyond = math.ceil((word - self.scope.program.estimate(length, word)) / 2) + 2
            for side in ("top", "bottom") if beyond > EDGE else ():
                self.margins.ask(side, beyond, self.scope.room[side])

    def _title_offset(self, past_labels: Expr, further: Expr) -> Expr:
        """To the baseline of its last line."""
        size = self.title_style.size
        if self.guide.title_offset is not None:
            return lift(self.guide.title_offset - size * (self.side == "top"))
        gap = further + size + 3 if self.side == "bottom" else lift(_PADDING + 2)
        offset = difference(past_labels, -gap)
        offset = offset if number_of(offset) is None else call("ceil", offset)
        if self.side in UPRIGHT and (limit := number_of(self.room.limit)) is not None:
            offset = call("min", offset, limit - size - 2)
        return offset

    def _end_title(self, axis: Axis, title: Expr) -> Node:
        """Level, and flush with the outer edge of the margin."""
        (width, height), style, channel = self.scope.box, self.title_style, self.group.channel
        offset = self._title_offset(axis.title_offset, ZERO)
        if channel == "y" and self.guide.title_offset is None:
            offset = lift(style.size)
        align = "left" if self.side == "left" else "right"
        room = self.scope.room[align]
        beside = room.limit if number_of(room.limit) is not None else axis.title_offset + _PADDING
        reach = call("min", beside, _END_TITLE_REACH[channel]) - 3
        if channel == "x" and number_of(room.limit) is None:
            reach = lift(12)
        place = -reach if align == "left" else width + reach
        level: Side = "bottom" if self.side == "bottom" else "top"
        y = height + offset if level == "bottom" else -offset
        outside = 4 if level == "bottom" else style.size
        self.margins.ask(level, offset + outside + 2, self.scope.room[level], 40)
        mark = words.guide_text(
            f"{axis.name}_title",
            "axis",
            title,
            (place, y),
            style,
            align=align,
            baseline="alphabetic",
        )
        return once_per_copy(self.scope, mark)[0]


def _shared_title(axis: Axis, title: Expr, style: TextStyle, box: tuple[Expr, Expr]) -> Node:
    """Copies in cells have one title between them, around the whole layout."""
    (width, height), offset = box, axis.title_offset
    x, y, turn = {
        "bottom": (width / 2, height + offset, 0),
        "top": (width / 2, -offset, 0),
        "left": (-offset, height / 2, -90),
        "right": (width + offset, height / 2, 90),
    }[axis.side]
    place, transform = (
        ((ZERO, ZERO), Transform(x=x, y=y, rotate=lift(turn))) if turn else ((x, y), Transform())
    )
    return words.guide_text(
        f"{axis.name}_title",
        "axis",
        title,
        place,
        style,
        baseline="alphabetic",
        transform=transform,
    )
