"""The plot rectangle, and the lines and titles that belong to its axes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.rulers import relative_ruler

ARROWS = "←↑→↓"
_NEAR = 1.6


@dataclass
class Plot:
    """`panel` is a box behind the marks, and `border` a line on a side that has no axis."""

    box: Bounds
    axes: tuple[Axis, Axis]
    panel: Piece | None = None
    border: list[Piece] = field(default_factory=list)


def take_plot(found: list[Axis | None], left: Leftovers) -> Plot | None:
    """An axis that was not found is made up, with a relative ruler."""
    for axis in filter(None, found):
        _take_ticks(axis, [axis.base], left)
    axes = (found[0] or Axis(0, "bottom"), found[1] or Axis(1, "left"))
    panels = [piece for piece in left.pieces if _is_panel(piece, axes, left)]
    left.take(panels)
    panel = min(
        panels, key=lambda p: (round(p.box.width * p.box.height), -p.shape.order), default=None
    )
    if panel and any(a.labels and panel.box.covers(a.box) for a in axes):
        panel = None
    if not left.pieces:
        return None
    (x0, x1), (y0, y1) = (
        panel.box.span(i) if panel else _span(axes[i], axes[1 - i], left) for i in (0, 1)
    )
    if min(x1 - x0, y1 - y0) < 8:
        return None
    plot = Plot(Bounds(x0, y0, x1, y1), axes, panel)
    for axis in axes:
        if axis.ticks:
            _take_ticks(axis, plot.box.span(1 - axis.index), left)
        _take_grid(axis, plot.box, left)
    for axis in axes:
        _take_lines(axis, plot, left)
    _remove_half_pixel(plot)
    for axis in axes:
        if not any(axis.names):
            axis.ruler = relative_ruler(*plot.box.span(axis.index)[:: -1 if axis.index else 1])
        if axis.labels:
            axis.title = _title(axis, plot.box, left)
            left.take([axis.title])
    return plot


def _take_ticks(axis: Axis, edges: Sequence[float], left: Leftovers) -> None:
    """Those that touch one of the edges, with a label or without."""
    ticks = list(filter(axis.is_tick, axis.ticks))
    left.take(ticks)
    left.take(
        piece
        for piece in filter(axis.is_tick, left.pieces)
        if (piece.colour == ticks[0].colour if ticks else piece.form == "rule")
        and any(abs(end - edge) < _NEAR for end in piece.box.span(1 - axis.index) for edge in edges)
    )


def _is_panel(piece: Piece, axes: tuple[Axis, Axis], left: Leftovers) -> bool:
    if piece.form != "box" or min(piece.box.width, piece.box.height) < 20:
        return False
    spans = (
        piece.box[a.index] - _NEAR <= a.places[0] and a.places[-1] <= piece.box[a.index + 2] + _NEAR
        for a in axes
        if a.places
    )
    if not all(spans):
        return False
    inside = sum(piece.box.covers(other.box, 2) for other in left.pieces)
    return inside > max(1, len(left.pieces) / 3)


def _span(axis: Axis, other: Axis, left: Leftovers) -> tuple[float, float]:
    index = axis.index
    long = [
        piece
        for piece in left.pieces
        if piece.form == "rule"
        and piece.runs_along(index)
        and not other.is_tick(piece)
        and all(
            piece.box[index] - _NEAR <= at <= piece.box[index + 2] + _NEAR for at in axis.places
        )
    ]
    # Its own line may be at either end of its ticks; failing that, the other's grid is as long.
    own = [axis.base, *axis.ticks[0].box.span(1 - index)] if axis.ticks else []
    for levels in (own, other.places):
        if lines := [rule.box.span(index) for rule in long if _is_at(rule, 1 - index, levels)]:
            return median(low for low, _ in lines), median(high for _, high in lines)
    marks = [piece for piece in left.pieces if _may_be_a_mark(piece, axis, other)]
    reach = [
        end
        for piece in marks
        for end in ([piece.centre[index]] if piece.symbol else piece.box.span(index))
    ]
    reach = reach + axis.places or [0.0]
    low, high = min(reach), max(reach)
    if other.labels:
        low, high = (low, max(high, other.base)) if other.far else (min(low, other.base), high)
    if axis.places and axis.ruler is None:
        outer = high - axis.places[-1] if other.far else axis.places[0] - low
        low, high = min(low, axis.places[0] - outer), max(high, axis.places[-1] + outer)
    return low, high


def _may_be_a_mark(piece: Piece, *axes: Axis) -> bool:
    for axis in axes:
        if axis.labels:
            past = (piece.box.centre[1 - axis.index] - axis.base) * (1 if axis.far else -1)
            if past > _NEAR:
                return False
    return True


def _spanning(direction: int, box: Bounds, left: Leftovers) -> list[Piece]:
    rules = (piece for piece in left.pieces if piece.runs_along(direction))
    return [rule for rule in rules if rule.box.size(direction) > 0.9 * box.size(direction)]


def _is_at(rule: Piece, direction: int, places: Sequence[float]) -> bool:
    return any(abs(rule.box.centre[direction] - place) < _NEAR for place in places)


def _take_grid(axis: Axis, box: Bounds, left: Leftovers) -> None:
    index = axis.index
    crossing = _spanning(1 - index, box, left)
    on_ticks = [rule for rule in crossing if _is_at(rule, index, axis.places)]
    inner = [rule.paint for rule in on_ticks if not _is_at(rule, index, box.span(index))]
    if len(on_ticks) >= max(2, 0.6 * len(axis.places)) and inner:
        usual = max(inner, key=inner.count)
        axis.grid = [rule for rule in crossing if rule.paint == usual]
        # A minor grid is thinner or fainter.
        hue = [rule for rule in crossing if rule.colour == axis.grid[0].colour]
        left.take(hue if len(hue) > len(axis.grid) + 2 else axis.grid)


def _take_lines(axis: Axis, plot: Plot, left: Leftovers) -> None:
    """Its own line, and the one opposite."""
    across = 1 - axis.index
    lines = [rule for rule in _spanning(axis.index, plot.box, left) if rule.form == "rule"]
    near, far = plot.box.span(across)[:: -1 if axis.far else 1]
    own = [rule for rule in lines if _is_at(rule, across, [near])]
    opposite = [rule for rule in lines if _is_at(rule, across, [far])]
    axis.line = own[-1] if own else None
    plot.border += opposite[-1:]
    left.take([*own, *opposite])


def _remove_half_pixel(plot: Plot) -> None:
    """Guides are often set half a pixel off their marks, so that their lines are crisp."""
    levels = [axis.line.box[1 - axis.index] for axis in plot.axes if axis.line]
    levels += plot.panel.box if plot.panel else ()
    if levels and all(abs(level % 1 - 0.5) < 0.01 for level in levels):
        plot.box = Bounds(*(math.floor(edge + 0.4) for edge in plot.box))
        for axis in plot.axes:
            axis.ruler = axis.ruler and axis.ruler.moved(-0.5)


def _title(axis: Axis, plot: Bounds, left: Leftovers) -> Text | None:
    labels, size = axis.box, axis.labels[0].size
    across = 1 - axis.index

    def beyond(text: Text) -> bool:
        middle = text.box.centre[across]
        outside = middle > labels[across + 2] if axis.far else middle < labels[across]
        along = plot[axis.index] < text.box.centre[axis.index] < plot[axis.index + 2] + 30
        turned = abs(text.angle) == 90
        gap = max(text.box[across] - labels[across + 2], labels[across] - text.box[across + 2])
        if axis.side == "top" and text.size > 1.2 * size or not turned and text.align == "left":
            return False
        return outside and along and turned == bool(axis.index) and gap < 5 * size

    def heads(text: Text) -> bool:
        """A level title over the end of an upright axis."""
        near = text.at[1] > plot.top - 3 * size or title_words(text) != text.text
        above = near and text.at[1] <= plot.top + 1 and text.size <= size + 1
        over = text.box.left < labels.right - 2 if not axis.far else text.box.right > labels.left
        return axis.index == 1 and not text.angle and above and over and not text.bold

    fitting = [text for text in left.texts if beyond(text) or heads(text)]
    return min(fitting, key=lambda text: (heads(text), text.box.distance(plot)), default=None)


def title_words(title: Text | None) -> str:
    return re.sub(f"^[{ARROWS}] ?| ?[{ARROWS}]$", "", title.text) if title else ""
