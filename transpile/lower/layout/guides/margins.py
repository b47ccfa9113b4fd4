"""The margins: what stands in them, and how wide they must be when the spec does not say."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field

from transpile.evaluate import Evaluator, evaluate
from transpile.ir.build import call, lift
from transpile.ir.expr import Expr
from transpile.ir.look import LEGEND_GAP
from transpile.ir.marks import Mark, Text
from transpile.ir.nodes import Chart, Composite, Group, Node, Transform
from transpile.ir.passes.tidy import in_order
from transpile.ir.tables import Definition
from transpile.ir.walk import references
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.guides.headings import EDGE, Headings
from transpile.lower.layout.guides.legends import LegendDrawer, position_of, shown_legends
from transpile.lower.layout.scaling.overhang import overhang
from transpile.lower.layout.scope import ScaleGroup, Scope
from transpile.spec.catalog import SIDES

ROW_LEGEND = 26
_AXIS_TITLE = 24
_CLEARANCE = 10
_CORNER_LEGEND = 120
_MOST_LABELS_MEASURED = 2000
_FARTHEST = 1e6


@dataclass(frozen=True)
class Margins:
    """`inner` is the part of each margin that axes and labels take, where it has been measured."""

    outer: Mapping[str, float]
    inner: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class MarginNeeds:
    """What will stand in the margins, by side, as far as it is known without the rows.

    Headings and rows of legends have `taken` their room. `legend_widths` use the `definitions`.
    """

    overhangs: Mapping[str, float]
    titled_sides: Set[str]
    asked_room: Mapping[str, float]
    taken: Mapping[str, float]
    legend_widths: Mapping[str, Sequence[Expr]]
    definitions: tuple[Definition, ...]


def guide_room(margins: Margins, headings: Headings) -> dict[str, float]:
    taken = {"top": headings.above, "bottom": headings.below}
    return {
        side: margins.inner.get(side, margins.outer[side] - taken.get(side, 0)) for side in SIDES
    }


def placed_legends(scope: Scope, margins: Margins, headings: Headings, plot: Point) -> list[Node]:
    """Legends in one place follow one another, and share its length."""
    outer = margins.outer
    nodes: list[Node] = []
    groups = shown_legends(scope)
    for position in dict.fromkeys(map(position_of, groups)):
        here = [group for group in groups if position_of(group) == position]
        in_row = position in ("top", "bottom")
        beside = _beside_plot(scope, margins)
        breadth = {
            "right": outer["right"] - beside - 2,
            "left": outer["left"] - margins.inner.get("left", 56) - 8,
        }.get(position, _CORNER_LEGEND)
        room = plot[0] + outer["right"] if in_row else plot[1] + (8 if position in SIDES else -8)
        used: Expr = lift(0)
        placed = []
        for number, group in enumerate(here):
            with scope.context.report.recover():
                if breadth < 40 and group.guide.room is None:
                    message = f"the {position} margin has no room for a legend; widen it, or write"
                    scope.context.report.warn(
                        "no-room", f"{message} `legend {group.channel}: none`", group.span
                    )
                    continue
                later = 110 * (len(here) - 1 - number)
                drawn = LegendDrawer(group, scope, breadth, room - used - later, in_row).draw()
                placed.append((drawn.node, used, group))
                used = scope.program.value("legend_offset", used + drawn.length + 12)
        corner = _legend_corner(position, scope, margins, headings, plot, used)
        for node, offset, group in placed:
            x, y = (corner[0] + offset, corner[1]) if in_row else (corner[0], corner[1] + offset)
            x, y = x + group.legend.dx, y + group.legend.dy
            nodes.append(node.replace(transform=Transform(x=x, y=y)))
    return nodes


def _beside_plot(scope: Scope, margins: Margins) -> float:
    """From the plot to a legend on its right: past an axis, or the labels round a polar frame."""
    if "right" in margins.inner:
        return max(LEGEND_GAP, margins.inner["right"])
    wide = "right" in scope.context.titled_sides or any(
        group.channel == "angle"
        and group.holder.plot.polar
        and not (group.definition.stack or group.guide.hidden)
        for group in scope.context.scales.values()
    )
    wanted = 56 if wide else overhang(scope, "x") + _CLEARANCE
    return max(LEGEND_GAP, min(wanted, margins.outer["right"] - 94))


def _legend_corner(
    position: str, scope: Scope, margins: Margins, headings: Headings, plot: Point, length: Expr
) -> Point:
    left, top = lift(margins.outer["left"]), lift(margins.outer["top"])
    if position == "right":
        return left + plot[0] + _beside_plot(scope, margins), top - 4
    if position == "left":
        return lift(8), top - 4
    if position == "top":
        return left, lift(headings.above + 6)
    if position == "bottom":
        return left, scope.context.size[1] - (headings.below + ROW_LEGEND + 4)
    x = left + 10 if "left" in position else left + plot[0] - _CORNER_LEGEND
    return x, top + 4 if "top" in position else top + plot[1] - length


def margin_needs(scope: Scope, given: Mapping[str, float], headings: Headings) -> MarginNeeds:
    taken = {"top": headings.above, "bottom": headings.below}
    overhangs = {"top": overhang(scope, "y"), "right": overhang(scope, "x")}
    labels: dict[str, list[Expr]] = {}
    for side in SIDES:
        groups = [group for group in shown_legends(scope) if position_of(group) == side]
        if not groups or side in given:
            continue
        if side in taken:
            taken[side] += ROW_LEGEND + 6 * any(not group.discrete for group in groups)
        else:
            labels[side] = [_label_width(group, scope) for group in groups]
    widths = tuple(width for side in labels.values() for width in side)
    definitions = in_order(scope.program.definitions, references(widths))
    context = scope.context
    return MarginNeeds(
        overhangs, context.titled_sides, context.asked_room, taken, labels, definitions
    )


def _label_width(group: ScaleGroup, scope: Scope) -> Expr:
    drawer = LegendDrawer(group, scope, 200, lift(1000), False)
    letters = drawer.draw().letters
    if drawer.title is not None:
        letters = call("max", letters, 1.1 * call("length", drawer.title))
    return letters * drawer.letter


def measured_margins(
    draft: Chart,
    evaluator: Evaluator,
    needs: MarginNeeds,
    trial: Margins,
    given: Mapping[str, float],
) -> Margins:
    """`draft` was lowered with the `trial` margins, and without what stands in them."""
    scene = evaluate(draft.replace(children=_labels_only(draft.children, evaluator)))
    box = scene.bounds()
    reach = dict.fromkeys(SIDES, 0.0)
    if box is not None:
        right, bottom = scene.width - trial.outer["right"], scene.height - trial.outer["bottom"]
        past = (
            trial.outer["top"] - box.top,
            box.right - right,
            box.bottom - bottom,
            trial.outer["left"] - box.left,
        )
        reach = {
            side: min(max(0.0, distance), _FARTHEST)
            for side, distance in zip(SIDES, past, strict=True)
        }
    for side, least in needs.overhangs.items():
        reach[side] = max(reach[side], least)
    inner: dict[str, float] = {}
    outer = dict(given)
    for side in SIDES:
        if side in given:
            continue
        upright = side in ("left", "right")
        labels = reach[side] * (1.08 if upright else 1)
        titled = side in needs.titled_sides
        if titled and upright:
            labels = max(labels, 36)
        inner[side] = max(
            EDGE,
            8 * math.ceil((labels + (_AXIS_TITLE - 2 * (not upright) if titled else 8) - 0.5) / 8),
        )
        inner[side] = max(inner[side], needs.asked_room.get(side, 0))
        outer[side] = inner[side] + _legend_room(side, needs) + needs.taken.get(side, 0)
        most = 0.42 * (scene.width if upright else scene.height)
        if outer[side] > most:
            inner[side], outer[side] = max(
                inner[side] - (outer[side] - most), min(inner[side], most / 2)
            ), round(most)
    return Margins(outer, inner)


def _legend_room(side: str, needs: MarginNeeds) -> float:
    if side not in needs.legend_widths:
        return 0
    evaluator = Evaluator(needs.definitions)
    widest: float = max(evaluator.value(width) or 0 for width in needs.legend_widths[side])
    return min(200, max(96, 16 * math.ceil((widest + 6) / 16)))


def _labels_only(nodes: tuple[Node, ...], evaluator: Evaluator) -> tuple[Node, ...]:
    """Guides and text: other marks are expected to keep to their frames."""
    kept: list[Node] = []
    for node in nodes:
        if isinstance(node, Group):
            children = _labels_only(node.children, evaluator)
            kept += [node.replace(children=children)] if children else []
        elif isinstance(node, Composite) or node.role in ("title", "debug"):
            continue
        elif not isinstance(node, Mark) or (
            isinstance(node, Text) and evaluator.instances(node) <= _MOST_LABELS_MEASURED
        ):
            kept.append(node)
    return tuple(kept)
