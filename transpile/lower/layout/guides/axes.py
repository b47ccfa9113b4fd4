"""The axes of a cartesian frame, and the one rule by which labels are thinned and cut."""

import math

from transpile.core.text import text_width
from transpile.ir.build import all_of, call, lift, when
from transpile.ir.expr import ONE, TRUE, ZERO, Column, Expr
from transpile.ir.look import LABEL_OFFSET
from transpile.ir.nodes import Axis, Node, TextStyle, Transform
from transpile.ir.scales import DAY
from transpile.ir.tables import Filter
from transpile.ir.walk import substitute
from transpile.lower.layout.binding import chart_wide
from transpile.lower.layout.copies import once_per_copy, varies
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.ticks import settled, thinned, tick_rows
from transpile.lower.layout.scope import Plot, ScaleGroup, Scope
from transpile.lower.pending import resolve
from transpile.lower.text_forms import to_key

_TICK_SPACING = {"x": 80, "y": 50, "angle": 80, "radius": 40}
_DENSE = 50
"""Pixels a tick, below which the widths of their labels are taken into account."""
_CLOSEST_TICKS = 1.4
"""d3's ticks can lie this many times closer than asked for."""
_END_TITLE_REACH = {"x": 40, "y": 120}
# In characters.
_LABEL_GAP = 0.5
_SHORTEST_CUT = 7
_LONGEST_THINNED = 14
_NUMBER_ROOM = 8
_YEAR_LETTERS = 4
_WEEK = 7 * DAY


def cartesian_axes(plot: Plot) -> tuple[list[Axis], list[Node]]:
    """The axes, and the marks that stand in for rotated labels and for titles at the end."""
    axes: list[Axis] = []
    rotated: list[Node] = []
    for name in ("x", "y"):
        if (group := plot.scales.get(name)) is None or plot.inside is None:
            continue
        length = plot.width if name == "x" else plot.height
        listed = read_ticks(group, length)
        if not group.guide.hidden and len(group.keys) <= len(plot.inside.keys):
            axis = _axis(group, plot.inside, length, listed)
            if angle := group.axis.rotate:
                rotated.append(_rotated_labels(axis, group, plot.inside, angle))
                axis = axis.replace(label=lift(""))
            if (title := _end_title(axis, group, plot.inside)) is not None:
                rotated.append(title)
                axis = axis.replace(title=None)
            axes.append(axis)
    # A grid must not cross the other axis's line.
    return sorted(axes, key=lambda axis: axis.grid is None), rotated


def _end_title(axis: Axis, group: ScaleGroup, scope: Scope) -> Node | None:
    """Level, and flush with the outer edge of the margin."""
    if group.axis.title_at != "end" or axis.title is None:
        return None
    (width, height), offset = scope.box, axis.title_offset
    if group.channel == "y" and group.axis.title_offset is None:
        offset = axis.title_style.size
    align = "left" if axis.side == "left" else "right"
    reach = min(scope.room[align], _END_TITLE_REACH[group.channel]) - 3
    x = lift(-reach) if align == "left" else width + reach
    y = height + offset if axis.side == "bottom" else lift(-offset)
    name, style = f"{axis.name}_title", axis.title_style
    mark = words.guide_text(
        name, "axis", axis.title, (x, y), style, align=align, baseline="alphabetic"
    )
    return once_per_copy(scope, mark)[0]


def _rotated_labels(axis: Axis, group: ScaleGroup, scope: Scope, angle: float) -> Node:
    rows = tick_rows(group, scope, axis.values)
    rows, labelled = resolve(
        rows if axis.every == ONE else thinned(rows, axis.every), axis.labelled
    )
    rows = rows if labelled == TRUE else rows.then(Filter(test=labelled))
    below = axis.side == "bottom"
    x = group.apply(rows.column("value")) + group.half_band()
    y = scope.box[1] + LABEL_OFFSET if below else lift(-LABEL_OFFSET)
    align = "right" if (angle < 0) == below else "left"
    turn = Transform(x=x, y=y, rotate=lift(angle))
    style = axis.label_style
    return settled(
        rows,
        words.guide_text(
            "x_axis_label", "axis", axis.label, (ZERO, ZERO), style, align=align, transform=turn
        ),
    )


def read_ticks(group: ScaleGroup, length: Expr) -> tuple[Expr, ...] | None:
    """Sets the scale's tick count, and gives the tick values if they are listed."""
    scope = group.first.scope
    fitting = call("max", call("round", length / _TICK_SPACING[group.channel]), 2)
    group.tick_count = words.named(group, "ticks", fitting)
    if count := group.axis.tick_count:
        group.tick_count = chart_wide(count, "`ticks`", group.span, scope)
    if (listed := group.axis.tick_values) is None:
        return None
    ticks = map(to_key, listed) if group.discrete else listed
    return tuple(chart_wide(tick, "`ticks`", group.span, scope) for tick in ticks)


def _axis(group: ScaleGroup, scope: Scope, length: Expr, listed: tuple[Expr, ...] | None) -> Axis:
    guide, look = group.axis, scope.context.look
    side = guide.side or ("bottom" if group.channel == "x" else "left")
    style = guide.label_font.over(look.axis_label)
    title_style = guide.title_font.over(look.axis_title)
    title = words.guide_title(group, scope)
    if title is not None:
        scope.context.titled_sides.add(side)
    given = guide.room is not None
    room = scope.room[side] if guide.room is None else guide.room
    if given:
        asked = scope.context.asked_room
        asked[side] = max(asked.get(side, 0), room)
    offset, room = _title_offset(group, room, style, title is not None and not guide.title_at)
    if guide.title_offset is not None:
        offset = guide.title_offset
        if not guide.title_at:
            room = (offset if guide.room is None else guide.room) - LABEL_OFFSET
    free = bool(group.domain.keys)
    if free and not given and scope.cells and scope.cells.edges[side] != TRUE:
        room = min(room, max(scope.cells.gap - LABEL_OFFSET, 24))
    count, every, label = group.tick_count, ONE, lift("")
    if group.discrete:
        count, (every, label) = None, _category_labels(group, scope, length, style, room)
    elif count is not None:
        count, label = _measure_labels(group, scope, length, style, room, count)
    line, has_line = guide.line_pen.over(look.line), guide.line is not False
    has_ticks = has_line if guide.tick_marks is None else guide.tick_marks
    is_read = not (group.discrete or group.definition.binned or group.type == "time")
    has_grid = is_read if guide.grid is None else guide.grid
    axis = Axis.model_validate(
        {
            "name": f"{group.channel}_axis",
            "span": group.span,
            "scale": group.name,
            "side": side,
            "count": None if listed is not None else count,
            "values": listed,
            "every": ONE if listed is not None else every,
            "label": label,
            "labelled": scope.cells.edges[side] if scope.cells and not free else TRUE,
            "label_style": style,
            "title_style": title_style,
            "title_offset": offset,
            "line": line if has_line else None,
            "tick": line if has_ticks else None,
            "grid": guide.grid_pen.over(look.grid) if has_grid else None,
        }
    )
    return axis if title is None or scope.context.measuring else _titled(axis, title, scope, length)


def _title_offset(
    group: ScaleGroup, room: float, style: TextStyle, titled: bool
) -> tuple[float, float]:
    """How far out the title's baseline lies, and the pixels that this leaves for labels."""
    if group.channel == "x" and not group.axis.rotate:
        return LABEL_OFFSET + 2 * style.size + 6, room
    widest = (
        room if group.discrete else LABEL_OFFSET + _NUMBER_ROOM * text_width(1, style.size, "label")
    )
    if words.own_labeller(group) is None and not group.discrete and room > 100:
        widest = 46
    offset = round(min(room - style.size - (4 if room >= 60 else 0), widest + 4))
    return offset, (offset - 2 if titled else room) - LABEL_OFFSET


def _titled(axis: Axis, title: Expr, scope: Scope, length: Expr) -> Axis:
    """Copies in cells have one title between them, around the whole layout."""
    cells, size, side = scope.cells, axis.title_style.size, axis.side
    if side == "top":
        axis = axis.replace(title_offset=axis.title_offset - size)
    if cells is None or not cells.outermost or varies(scope, title) or varies(scope, cells.box):
        room = scope.program.estimate(length, 400) + 2 * min(scope.room.values())
        title = (
            words.shortened(title, room / (text_width(1, size, "label")))
            if not varies(scope, title)
            else title
        )
        return axis.replace(title=when(axis.labelled, title, ""))
    (width, height), offset = cells.box, axis.title_offset
    x, y, turn = {
        "bottom": (width / 2, height + offset, 0),
        "top": (width / 2, lift(-offset), 0),
        "left": (lift(-offset), height / 2, -90),
        "right": (width + offset, height / 2, 90),
    }[side]
    place, transform = (
        ((ZERO, ZERO), Transform(x=x, y=y, rotate=lift(turn))) if turn else ((x, y), Transform())
    )
    mark = words.guide_text(
        f"{axis.name}_title",
        "axis",
        title,
        place,
        axis.title_style,
        baseline="alphabetic",
        transform=transform,
    )
    if all(other.name != mark.name for other in cells.titles):
        cells.titles.append(mark)
    return axis


def _category_labels(
    group: ScaleGroup, scope: Scope, length: Expr, style: TextStyle, room: float
) -> tuple[Expr, Expr]:
    """Labels are cut to their band; where that leaves too little, only every nth is written."""
    key, letter, step = (
        Column(name="value", type="text"),
        round(text_width(1, style.size, "label"), 2),
        group.fact("step"),
    )
    label = words.category_label(group, key)
    if group.type == "ordinal":
        return ONE, label
    if group.channel == "y" or group.axis.rotate:
        slant = abs(math.sin(math.radians(group.axis.rotate or 90)))
        pitch = round((style.size + 2) / max(slant, 0.3), 1)
        every = words.named(group, "every", call("ceil", call("ratio", pitch, step)))
        room /= max(slant, 0.7)
        return every, words.shortened(label, max(room, 20) / letter)
    longest = words.named(group, "longest", words.longest_label(group))
    fit = words.named(group, "letters", step / letter)
    stride = call("ceil", call("ratio", call("min", longest, _LONGEST_THINNED) + 1, fit))
    roomy = call("gt", fit - _LABEL_GAP, call("min", longest, _SHORTEST_CUT))
    every = words.named(group, "every", when(roomy, 1, stride))
    label = words.shortened(label, call("floor", fit * every - _LABEL_GAP))
    centre = group.apply(key) + group.half_band()
    return every, _on_the_picture(label, centre, scope, length, letter, _LONGEST_THINNED)


def _measure_labels(
    group: ScaleGroup, scope: Scope, length: Expr, style: TextStyle, room: float, count: Expr
) -> tuple[Expr, Expr]:
    value, letter = Column(name="value", type=group.value_type), round(
        text_width(1, style.size, "label"), 2
    )
    across = group.channel == "x" and not group.axis.rotate
    letters = _NUMBER_ROOM if across else room / letter
    labeller = words.own_labeller(group)
    asked = group.axis.tick_count is not None or group.axis.tick_values is not None
    label = labeller(value) if labeller else words.measure_label(group, value, letters)
    if labeller and across and not asked:
        longest = call(
            "max", *(call("length", labeller(group.fact(end))) for end in ("start", "end"))
        )
        if group.value_type == "date" or not group.definition.domain:
            count = call(
                "max",
                1,
                call(
                    "min", count, call("floor", call("ratio", length, 1.6 * (longest * letter + 6)))
                ),
            )
            count = words.named(group, "labels", count)
    estimate = scope.program.estimate
    dense = asked and estimate(length, 400) < _DENSE * estimate(count, 1)
    if across and dense and group.type != "log":
        count = _count_that_fits(group, label, length, letter, count)
    if labeller and not across:
        label = words.shortened(label, max(letters, 4))
    if across:
        first = substitute(label, {value: group.fact("start")})
        beside, x = _beside_cells(group, scope, first, letter), group.apply(value)
        label = _on_the_picture(label, x, scope, length, letter, 12 if labeller else 7, beside)
    if group.type == "time" and across and not labeller and not asked:
        label = _sparse_weeks(group, value, label, length, 7 * letter)
    if group.type == "log" and not asked:
        label = words.sparse_on_log(group, value, label, length, 45 if across else style.size + 5)
    return count, label


def _count_that_fits(
    group: ScaleGroup, label: Expr, length: Expr, letter: float, count: Expr
) -> Expr:
    """Fewer ticks than were asked for, if their labels would touch."""
    value = Column(name="value", type=group.value_type)
    longest: Expr = lift(0)
    for end in map(group.fact, ("start", "end")):
        if end.type == "number":  # An end need not be as round as a tick is.
            end = when(call("gt", call("abs", end), 10), call("round", end), 9.5)
        longest = call("max", longest, call("length", substitute(label, {value: end})))
    fitting = call("floor", call("ratio", length, _CLOSEST_TICKS * (longest * letter + 2)))
    return words.named(group, "labels", call("max", 1, call("min", count, fitting)))


def _sparse_weeks(group: ScaleGroup, value: Expr, label: Expr, length: Expr, room: float) -> Expr:
    """Weekly ticks can lie twice as close as asked for; every other one is then left bare."""
    span = call("abs", call("millis", group.fact("end")) - call("millis", group.fact("start")))
    crowded = words.named(group, "crowded", call("lt", length * _WEEK, round(room) * span))
    odd = call("ge", call("mod", call("millis", value), 2 * _WEEK), _WEEK)
    return when(all_of([crowded, odd, call("ne", call("day", value), 1)]), "", label)


def _beside_cells(group: ScaleGroup, scope: Scope, first: Expr, letter: float) -> Expr | None:
    """The pixels from a frame to the `first` label of the one on its right, if they are few."""
    cells = scope.cells
    if cells is None or cells.edges["right"] == TRUE or cells.gap >= _NUMBER_ROOM * letter:
        return None
    if group.keys or not cells.outermost:
        return None
    letters = call("length", first) if group.value_type == "number" else lift(_YEAR_LETTERS)
    return words.named(group, "spare", cells.gap - 2 - letters * (letter / 2))


def _on_the_picture(
    label: Expr,
    x: Expr,
    scope: Scope,
    length: Expr,
    letter: float,
    longest: int,
    beside: Expr | None = None,
) -> Expr:
    """Drops a label that would pass the picture's edge, or go further than `beside` the frame."""
    half = call("length", label) * (letter / 2)
    tests = {
        "left": call("lt", x + scope.room["left"], half),
        "right": call("gt", x + half, length + scope.room["right"]),
    }
    outside = lift(False) if beside is None else call("gt", x + half, length + beside)
    for side, test in tests.items():
        if scope.room[side] < longest * letter / 2 and not scope.context.measuring:
            outside = call("or", outside, test)
    return when(outside, "", label)
