"""The plot rectangle, and the lines and titles that belong to its axes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, grouped
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.rulers import relative_ruler

ARROWS = "←↑→↓"
_NEAR = 1.6


@dataclass
class Plot:
    """`panel` is a box behind the marks, and `border` a line on a side that has no axis.

    One of several has a `name`. The axes that it has `borrowed` are labelled beside another.
    """

    box: Bounds
    axes: tuple[Axis, Axis]
    panel: Piece | None = None
    border: list[Piece] = field(default_factory=list)
    name: str = ""
    borrowed: Sequence[Axis] = ()


def take_plot(found: Sequence[Axis | None], left: Leftovers, limits: Bounds) -> Plot | None:
    """An axis that was not found is made up, with a relative ruler."""
    for axis in filter(None, found):
        left.take(axis.short_ticks)
    axes = (found[0] or Axis(0, "bottom"), found[1] or Axis(1, "left"))
    panels = [piece for piece in left.pieces if _is_panel(piece, axes, left)]
    held = {panel: sum(panel.box.covers(other.box, 2) for other in left.pieces) for panel in panels}
    fullest = [panel for panel in panels if held[panel] > 0.75 * max(held.values())]
    panel = min(
        fullest, key=lambda p: (round(p.box.width * p.box.height), -p.shape.order), default=None
    )
    if panel and not any(axis.labels for axis in axes):
        panel = None
    marks = _marks(axes, [piece for piece in left.pieces if piece not in panels])
    if not marks:
        return None
    (x0, x1), (y0, y1) = (
        panel.box.span(i) if panel else _span(axes[i], axes[1 - i], left, marks) for i in (0, 1)
    )
    box = Bounds(x0, y0, x1, y1).within(limits)
    if box is None or min(box.width, box.height) < 8:
        return None
    plot = Plot(box, axes, panel)
    for axis in axes:
        _take_ticks(axis, plot.box, left)
        _take_grid(axis, plot.box, left)
    for axis in axes:
        _take_lines(axis, plot, left)
    _remove_half_pixel(plot)
    for axis in axes:
        if not any(axis.names):
            axis.ruler = relative_ruler(*plot.box.span(axis.index)[:: -1 if axis.index else 1])
    return plot


def _take_ticks(axis: Axis, box: Bounds, left: Leftovers) -> None:
    """Those that stand out from an edge, or are like the labelled ones, with a label or without."""
    across = 1 - axis.index
    labelled = axis.short_ticks
    edges = [*box.span(across), *([axis.base] if labelled else ())]

    def is_tick(piece: Piece) -> bool:
        touches = any(abs(end - edge) < 2.5 for end in piece.box.span(across) for edge in edges)
        is_like = bool(labelled) and piece.colour == labelled[0].colour
        return touches and (is_like or not box.holds(piece.centre))

    found = [piece for piece in left.pieces if axis.is_tick(piece) and is_tick(piece)]
    stubs = [tick for tick in axis.ticks if tick.box.size(across) < box.size(across) / 4]
    left.take([*found, *stubs])
    if not labelled and len(found) > 1 and not axis.ticks:
        axis.ticks, axis.outer = found, True


def _is_panel(piece: Piece, axes: tuple[Axis, Axis], left: Leftovers) -> bool:
    if piece.form != "box" or min(piece.box.width, piece.box.height) < 20:
        return False
    for axis in axes:
        low, high = piece.box.span(axis.index)
        if axis.places and not low - 3 <= axis.places[0] <= axis.places[-1] <= high + 3:
            return False
        if axis.labels and piece.box.holds(axis.box.centre):
            return False
    inside = sum(piece.box.covers(other.box, 2) for other in left.pieces)
    return inside > max(2, len(left.pieces) / 3)


def _marks(axes: tuple[Axis, Axis], pieces: list[Piece]) -> list[Piece]:
    """What lies within a step of the labels, and on their inner side."""

    def is_within(piece: Piece, axis: Axis) -> bool:
        if not axis.labels:
            return True
        low, high = piece.box.span(axis.index)
        past = (piece.box.centre[1 - axis.index] - axis.base) * (1 if axis.far else -1)
        near = high > axis.places[0] - axis.step and low < axis.places[-1] + axis.step
        return near and past <= _NEAR and not piece.box.covers(axis.box, 4)

    within = [piece for piece in pieces if all(is_within(piece, axis) for axis in axes)]
    solid = [p for p in within if p.form != "rule" and not (p.runs_along(0) or p.runs_along(1))]
    solid = [piece for piece in solid if piece.colour != "#ffffff"]
    whole = Bounds.union(piece.box for piece in solid) if solid else None
    frames = [p for p in solid if p.form == "box" and p.box == whole and len(solid) > 1]
    return [piece for piece in solid if piece not in frames] or within


def _span(axis: Axis, other: Axis, left: Leftovers, marks: list[Piece]) -> tuple[float, float]:
    index = axis.index
    reach = [end for p in marks for end in ([p.centre[index]] if p.symbol else p.box.span(index))]
    covered = axis.places or [median(reach)]
    long = [
        piece
        for piece in left.pieces
        if piece.runs_along(index)
        and not other.is_tick(piece)
        and piece.box[index] - 3 <= covered[0] <= covered[-1] <= piece.box[index + 2] + 3
    ]
    # Its own line may be at either end of its ticks; failing that, the other's grid is as long.
    own = [axis.base, *axis.ticks[0].box.span(1 - index)] if axis.ticks else []
    for levels in (own, other.places):
        if lines := [rule.box.span(index) for rule in long if _is_at(rule, 1 - index, levels)]:
            low, high = median(low for low, _ in lines), median(high for _, high in lines)
            if (
                sum(low - 3 <= end <= high + 3 for end in reach) > 0.8 * len(reach)
                or len(lines) > 2
            ):
                return low, high
    low, high = min(reach + axis.places), max(reach + axis.places)
    if other.labels and not (axis.ruler and not other.ticks):
        low, high = (low, max(high, other.base)) if other.far else (min(low, other.base), high)
    if axis.places and axis.ruler is None:
        outer = high - axis.places[-1] if other.far else axis.places[0] - low
        outer = min(outer, axis.step)
        low, high = min(low, axis.places[0] - outer), max(high, axis.places[-1] + outer)
    return low, high


def _spanning(direction: int, box: Bounds, left: Leftovers) -> list[Piece]:
    rules = (p for p in left.pieces if p.runs_along(direction) and box.distance(p.box) < 12)
    return [rule for rule in rules if rule.box.size(direction) > 0.8 * box.size(direction)]


def _is_at(rule: Piece, direction: int, places: Sequence[float], slack: float = _NEAR) -> bool:
    return any(abs(rule.box.centre[direction] - place) < slack for place in places)


def _take_grid(axis: Axis, box: Bounds, left: Leftovers) -> None:
    """Like lines across the plot. Those at the labels are redrawn, and minor ones are not."""
    index = axis.index
    crossing = _spanning(1 - index, box, left)
    families = grouped(crossing, lambda r: (r.paint, round(r.box.size(1 - index) / 6)))
    families = [f for f in families if any(not _is_at(r, index, box.span(index), 3) for r in f)]
    families = [family for family in families if len(family) > 1]
    if not families:
        return
    best = max(families, key=lambda family: sum(_is_at(r, index, axis.places) for r in family))
    on_labels = sum(_is_at(rule, index, axis.places) for rule in best)
    if on_labels >= max(2, 0.5 * len(axis.places)):
        axis.grid, axis.outer = best, False
    elif axis.ruler is None and abs(len(best) - len(axis.places)) <= 1:
        axis.grid, axis.outer = best, True
    else:
        return
    left.take(rule for family in families if len(family) > 2 or family is best for rule in family)


def _take_lines(axis: Axis, plot: Plot, left: Leftovers) -> None:
    """Its own line, and the one opposite."""
    across = 1 - axis.index
    lines = _spanning(axis.index, plot.box, left)
    near, far = plot.box.span(across)[:: -1 if axis.far else 1]
    own = [rule for rule in lines if _is_at(rule, across, [near], 2)]
    opposite = [rule for rule in lines if _is_at(rule, across, [far], 2)]
    axis.line = own[-1] if own else None
    plot.border += opposite[-1:]
    left.take(own if axis.labels else ())


def _remove_half_pixel(plot: Plot) -> None:
    """Guides are often set half a pixel off their marks, so that their lines are crisp."""
    levels = [axis.line.box[1 - axis.index] for axis in plot.axes if axis.line]
    levels += plot.panel.box if plot.panel else ()
    if levels and all(abs(level % 1 - 0.5) < 0.01 for level in levels):
        plot.box = Bounds(*(math.floor(edge + 0.4) for edge in plot.box))
        for axis in plot.axes:
            axis.ruler = axis.ruler and axis.ruler.moved(-0.5)


def centre_categories(plot: Plot) -> None:
    """A scale has equal room at both ends of its categories, so the side with no axis gives."""
    for axis in (axis for axis in plot.axes if axis.ruler is None and axis.places):
        low, high = plot.box.span(axis.index)
        before, after = axis.places[0] - low, high - axis.places[-1]
        if abs(before - after) > 3:
            keeps_high = plot.axes[1 - axis.index].far
            room = max(after if keeps_high else before, (axis.band or 0) / 2)
            edges = list(plot.box)
            edges[axis.index :: 2] = axis.places[0] - room, axis.places[-1] + room
            plot.box = Bounds(*edges)


def take_title(axis: Axis, plot: Bounds, left: Leftovers) -> None:
    labels, size = axis.box, axis.labels[0].size
    index, across = axis.index, 1 - axis.index

    def beyond(text: Text) -> bool:
        middle = text.box.centre[across]
        outside = middle > labels[across + 2] if axis.far else middle < labels[across]
        centred = abs(text.box.centre[index] - plot.centre[index]) < 0.15 * plot.size(index)
        at_end = abs(text.box[2 - index] - plot[2 - index]) < 40 and (
            index or text.size >= size - 1
        )
        gap = max(text.box[across] - labels[across + 2], labels[across] - text.box[across + 2])
        if (
            axis.side == "top"
            and text.size > 1.2 * size
            or text.box.size(index) > plot.size(index) * 1.2
        ):
            return False
        return bool(
            outside and (centred or at_end) and abs(text.angle) == 90 * index and gap < 5 * size
        )

    def heads(text: Text) -> bool:
        """A level title over the end of an upright axis."""
        near = text.at[1] > plot.top - 3 * size or title_words(text) != text.text
        above = near and text.at[1] <= plot.top + 1 and text.size <= size + 1
        over = text.box.left < labels.right - 2 if not axis.far else text.box.right > labels.left
        headed = any(
            o.size > 1.2 * text.size and o.box.distance(text.box) < text.size for o in left.texts
        )
        is_words = not (text.text[:1].isdigit() or text.lines or headed)
        return index == 1 and not text.angle and above and over and is_words and not text.bold

    fitting = [text for text in left.texts if beyond(text) or heads(text)]
    axis.title = min(fitting, key=lambda text: (heads(text), text.box.distance(plot)), default=None)
    left.take([axis.title])


def title_words(title: Text | None) -> str:
    return re.sub(f"^[{ARROWS}] ?| ?[{ARROWS}]$", "", title.text) if title else ""
