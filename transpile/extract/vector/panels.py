"""Chooses the axes, and with them the plots: one, small multiples, or two with a y axis each."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from itertools import pairwise, product

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.axis_labels import complete, propose_axes
from transpile.extract.vector.forms import Piece, alike, grouped
from transpile.extract.vector.layers import Reading
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import colour_distance, is_grey
from transpile.extract.vector.plots import Plot, take_plot, take_title

_MOST_PROPOSALS = 3
_COST_OF_MERIT = 0.05
_EVERYWHERE = Bounds(-math.inf, -math.inf, math.inf, math.inf)

Share = tuple[Plot, list[Piece]]
"""A plot, and the pieces that may be its marks."""


def take_plots(reading: Reading) -> list[Share]:
    left = reading.left
    proposals = [propose_axes(index, left) for index in (0, 1)] if left.pieces else [[], []]
    x = _chosen("x axis", proposals[0], reading)
    fitting = [axis for axis in proposals[1] if x is None or _fit_together(x, axis)]
    y = _chosen("y axis", fitting, reading)
    kin = [_kin(axis, proposals[axis.index]) if axis else [] for axis in (x, y)]
    if max(len(_lanes(axes)) for axes in kin) > 1 and reading.choices.whether("multiples", True):
        return list(_multiples(kin, reading))
    for axis in filter(None, (x, y)):
        complete(axis, left)
    if not (plot := take_plot((x, y), left, _EVERYWHERE)):
        return []
    second = next((a for a in proposals[1] if y and _is_second(a, y, plot.box, left)), None)
    for axis in plot.axes:
        if axis.labels:
            take_title(axis, plot.box, left)
    if second and (own := _of_second_axis(second, plot, reading)):
        other = Plot(plot.box, (plot.axes[0], second), borrowed=plot.axes[:1])
        return [(plot, [piece for piece in left.pieces if piece not in own]), (other, own)]
    return [(plot, left.pieces)]


def _chosen(fork: str, proposals: list[Axis], reading: Reading) -> Axis | None:
    axes = proposals[:_MOST_PROPOSALS]
    merits = [*(axis.merit for axis in axes), 0]
    costs = [_COST_OF_MERIT * (merits[0] - merit) for merit in merits]
    return reading.choices.pick(fork, [*axes, None], costs)


def _fit_together(x: Axis, y: Axis) -> bool:
    """They have different labels, and one lies to a side of the other's."""
    if set(x.labels) & set(y.labels) and min(len(x.labels), len(y.labels)) < 3:
        return False

    def is_beside(axis: Axis, other: Axis) -> bool:
        middle = axis.box.centre[other.index]
        return middle > other.places[-1] - 2 if axis.far else middle < other.places[0] + 2

    return is_beside(x, y) or is_beside(y, x)


def _kin(axis: Axis, proposals: Sequence[Axis]) -> list[Axis]:
    """The axes that are like it, itself among them. The stretches of a line stand in for it."""
    if not axis.ruler and not axis.is_even or len(set(axis.names)) < len(axis.names):
        parts = [other for other in proposals if set(other.labels) < set(axis.labels)]
        axis = parts[0] if parts else axis
    found = [axis]
    for known in found:
        for other in proposals:
            is_new = not any(set(other.labels) & set(one.labels) for one in found)
            found += [other] * (is_new and _are_kin(known, other))
    return found


def _are_kin(axis: Axis, other: Axis) -> bool:
    own, theirs, across = axis.labels[0], other.labels[0], 1 - axis.index
    same_look = (other.side, theirs.size, theirs.angle) == (axis.side, own.size, own.angle)
    same_kind = bool(other.ruler) == bool(axis.ruler) and bool(other.short_ticks) == bool(
        axis.short_ticks
    )
    lengths = [one.places[-1] - one.places[0] + one.step for one in (axis, other)]
    apart = [abs(a - b) for a, b in zip(axis.box.centre, other.box.centre, strict=True)]
    in_line = apart[across] < 15
    abreast = apart[axis.index] < max(axis.step, lengths[0] / 4) and apart[across] > 5 * own.size
    is_placed = in_line or abreast and (other.names == axis.names or bool(axis.short_ticks))
    return same_look and same_kind and is_placed and min(lengths) > 0.55 * max(lengths)


def _lanes(axes: list[Axis]) -> list[list[Axis]]:
    """Those of each column, or of each row."""
    lanes: list[list[Axis]] = []
    for axis in sorted(axes, key=lambda axis: axis.places[0]):
        if lanes and axis.places[0] < lanes[-1][0].places[-1]:
            lanes[-1].append(axis)
        else:
            lanes.append([axis])
    return lanes or [[]]


def _borders(lanes: list[list[Axis]], crossing: list[Axis]) -> list[float]:
    """Between two lanes: at the labels that stand there, or else halfway."""
    borders = []
    for before, after in pairwise(lanes):
        low, high, index = before[0].places[-1], after[0].places[0], before[0].index
        between = [axis for axis in crossing if low < axis.box.centre[index] < high]
        edges = [axis.box[index + 2 * axis.far] for axis in between]
        borders.append(edges[0] if edges else (low + high) / 2)
    return [-math.inf, *borders, math.inf]


def _multiples(kin: list[list[Axis]], reading: Reading) -> Iterator[Share]:
    left = reading.left
    for axis in (*kin[0], *kin[1]):
        complete(axis, left)
    columns, rows = map(_lanes, kin)
    xs, ys = _borders(columns, kin[1]), _borders(rows, kin[0])
    shares = []
    for (row, y_lane), (column, x_lane) in product(enumerate(rows), enumerate(columns)):
        cell = Bounds(xs[column], ys[row], xs[column + 1], ys[row + 1])
        nearest = (
            min(lane, key=lambda a: _apart(a, cell), default=None) for lane in (x_lane, y_lane)
        )
        axes = [axis and copy(axis) for axis in nearest]
        within = [piece for piece in left.pieces if cell.holds(piece.box.centre)]
        own = Leftovers(list(within), left.texts)
        if plot := take_plot(axes, own, cell):
            plot.borrowed = [axis for axis in plot.axes if axis.labels and _apart(axis, cell)]
            left.take(set(within) - set(own.pieces))
            shares.append((plot, own.pieces))
    if len(shares) < 2:
        return
    whole = Bounds.union(plot.box for plot, _ in shares)
    for index in (0, 1):
        labelled = [plot.axes[index] for plot, _ in shares if plot.axes[index].labels]
        for axis in labelled:
            probe = Leftovers([], list(left.texts))
            take_title(axis, whole, probe)
            # One title for them all stays where it is, and names the column.
            axis.named, axis.title = axis.title, None
    figures = [text.box for text in left.texts if numbers.read(text.text)]
    for plot, _ in shares:
        beside = sum(0 < box.distance(plot.box) < 2 * box.height for box in figures)
        if plot.borrowed and beside > 1:
            reading.remark(
                "a panel was read by its neighbour's axis, though it has numbers beside it"
            )
    _name(reading, [plot for plot, _ in shares])
    yield from shares


def _apart(axis: Axis, cell: Bounds) -> float:
    return cell.distance(Bounds.around([axis.box.centre]))


def _name(reading: Reading, plots: list[Plot]) -> None:
    """By texts in one style that stand alike to them all. They are redrawn as notes."""
    names = [f"panel {number}" for number in range(1, len(plots) + 1)]
    styles = grouped((t for t in reading.left.texts if t.text), lambda t: (t.size, t.angle, t.bold))
    best = math.inf
    for texts in styles:
        found = [min(texts, key=partial(_offside, plot.box)) for plot in plots]
        ways = [
            [t.box.centre[i] - p.box.centre[i] for t, p in zip(found, plots, strict=True)]
            for i in (0, 1)
        ]
        is_regular = all(alike(way, 0.2 * plots[0].box.size(i)) for i, way in enumerate(ways))
        distance = _offside(plots[0].box, found[0])
        if len({text.text for text in found}) == len(plots) and is_regular and distance < best:
            names, best = [text.text for text in found], distance
    for plot, name in zip(plots, names, strict=True):
        plot.name = name


def _offside(plot: Bounds, text: Text) -> float:
    """A title is more often above its plot than below."""
    return text.box.distance(plot) + 15 * (text.box.top > plot.bottom)


def _is_second(axis: Axis, first: Axis, box: Bounds, left: Leftovers) -> bool:
    if not (axis.ruler and first.ruler) or axis.side == first.side or len(axis.labels) < 3:
        return False
    outside = not box.left < axis.box.centre[0] < box.right
    long = axis.places[-1] - axis.places[0] > 0.5 * box.height
    same = all(
        abs(axis.ruler.pixel(t) - first.ruler.pixel(t)) < 3 for t in first.ruler.ticks if t > 0
    )
    swatches = [p.box for p in left.pieces if p.symbol and not box.holds(p.centre, 2)]
    listed = any(text.box.distance(b) < 2 * text.size for text in axis.labels for b in swatches)
    return outside and long and not same and not listed and set(axis.labels) <= set(left.texts)


def _of_second_axis(axis: Axis, plot: Plot, reading: Reading) -> list[Piece]:
    """Nothing in a drawing ties marks to an axis, so colour decides, then form, then order."""
    left = reading.left
    inside = [p for p in left.pieces if p.form != "rule" and plot.box.covers(p.box, 8)]
    inside = [
        p for p in inside if p.colour != reading.paper and p.box != plot.box and p is not plot.panel
    ]
    colours = list(dict.fromkeys(piece.colour for piece in inside))
    if len(colours) < 2:
        return []
    complete(axis, left)
    left.take(axis.short_ticks)
    take_title(axis, plot.box, left)
    axis.second = True
    inks = [t.fill[:7] for t in (*axis.labels, axis.title) if t] + [t.colour for t in axis.ticks]
    own = [c for c in colours if any(colour_distance(c, i) < 12 for i in inks if not is_grey(i))]
    if not own:
        lines = {piece.colour for piece in inside if piece.form == "line"}
        own = [colour for colour in colours if colour in lines]
        own = own if 0 < len(own) < len(colours) else colours[-1:]
        reading.remark(
            f"nothing says which marks the second y axis measures; those in {', '.join(own)}"
            " were read by it"
        )
    pieces = [piece for piece in inside if piece.colour in own]
    axis.grid = [rule for rule in axis.ticks if rule in left.pieces]
    left.take(axis.grid)
    return pieces
