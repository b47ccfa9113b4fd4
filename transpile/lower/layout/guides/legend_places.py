"""Puts legends in the margins and corners, and then settles the margins around everything."""

from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir.build import call, lift, when
from transpile.ir.expr import FALSE, TRUE, ZERO, Expr, Var
from transpile.ir.nodes import Node, Transform
from transpile.ir.walk import substitute, swap
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.guides.headings import Headings
from transpile.lower.layout.guides.legends import DrawnLegend, LegendDrawer
from transpile.lower.layout.guides.swatches import Key, legend_keys
from transpile.lower.layout.margins import EDGE, UPRIGHT
from transpile.lower.layout.scope import Scope
from transpile.spec.catalog import SIDES

NARROW = 420
"""Below this width, entries stand above the plot unless the spec gives them a place."""
_SHARE = 0.3
"""Of the picture, for the legends on one side."""
_SHARE_ABOVE = 0.36
_WIDEST = 200
_CORNER = 120
_LEAST_ROOM = 40
_KEPT_FOR_LATER = 110
_USUAL_SIZE = 96
_APART = 12
_BORDER = 8


@dataclass(frozen=True)
class _Placed:
    """Where it `moves` above the plot, it lies `above` pixels down, and otherwise `offset`."""

    key: Key
    drawn: DrawnLegend
    position: str
    offset: Expr
    moves: Expr
    above: Expr


class LegendPlaces:
    def __init__(self, scope: Scope, headings: Headings, plot: Point) -> None:
        self.scope, self.taken, self.plot = scope, headings.taken, plot
        self.margins, self.program = scope.context.margins, scope.program
        self.width, self.height = scope.context.size
        self.used: dict[str, Expr] = {}
        self.widths: dict[str, Expr] = {}
        self.placed: list[_Placed] = []
        keys = sorted(legend_keys(scope), key=lambda key: _position(key) not in ("top", "bottom"))
        for number, key in enumerate(keys):
            later = sum(_position(other) == _position(key) for other in keys[number + 1 :])
            with scope.context.report.recover():
                self._add(key, later)

    def beside(self, side: str) -> Expr:
        """The pixels that legends add to a margin."""
        if side not in UPRIGHT:
            return self.used.get(side, ZERO)
        return self.widths.get(side, ZERO)

    def settle_margins(self) -> None:
        for side in SIDES:
            inner = self.margins.inner(side)
            self.margins.settle(side, inner + self.beside(side) + self.taken.get(side, 0))

    def nodes(self) -> list[Node]:
        return [one.drawn.node.replace(transform=self._transform(one)) for one in self.placed]

    def _add(self, key: Key, later: int) -> None:
        position, moves = _position(key), self._moves(key)
        offset, above = self.used.get(position, ZERO), self.used.get("top", ZERO)
        width, height = self._room(position)
        if self.program.estimate(width, _WIDEST) < _LEAST_ROOM and key.lead.guide.room is None:
            message = f"the {position} margin has no room for a legend; widen it, or write"
            self.scope.context.report.warn(
                "no-room", f"{message} `legend {key.lead.channel}: none`", key.lead.span
            )
            return
        across = TRUE if position in ("top", "bottom") else moves
        if direction := key.lead.legend.direction:
            across = lift(direction == "row")
        height = height - offset - (_KEPT_FOR_LATER * later if across != TRUE else 0)
        moved = self._room("top")
        room = when(moves, moved[0], width), when(moves, moved[1], height)
        drawn = LegendDrawer(key, self.scope, room, across).draw()
        if not key.has_entries:
            named = self.program.value("legend_width", call("ceil", drawn.width))
            drawn = replace(
                drawn, width=named, height=self.program.value("legend_height", drawn.height)
            )
        if position in SIDES:
            drawn = replace(
                drawn,
                width=self.margins.usable(position, drawn.width, _USUAL_SIZE),
                height=self.margins.usable(
                    position, drawn.height, _USUAL_SIZE / (1 + (across == TRUE))
                ),
            )
        self.placed.append(_Placed(key, drawn, position, offset, moves, above))
        self.used["top"] = above + when(moves, drawn.height + 4, 0)
        self.used[position] = offset + when(
            moves, 0, drawn.height + (4 if across == TRUE else _APART)
        )
        wide = when(moves, 0, drawn.width + _BORDER)
        known = self.widths.get(position)
        self.widths[position] = (
            wide if known is None else self.program.value("legends_width", call("max", known, wide))
        )

    def _moves(self, key: Key) -> Expr:
        page = self.scope.context.view.page
        fixed = page.plot_size or page.auto_size or {"top", "right"} & set(self.margins.given)
        if fixed or key.lead.legend.position or key.lead.legend.direction or not key.has_entries:
            return FALSE
        return self.program.value("narrow", call("lt", self.width, NARROW))

    def _room(self, position: str) -> Point:
        """What the legends in one place have between them."""
        given, page = self.margins.given.get(position), self.scope.context.view.page
        if position in ("top", "bottom"):
            height = _SHARE_ABOVE * self.height if given is None else given - self.taken[position]
            return self.width - 2 * _BORDER, height
        if position not in UPRIGHT:
            return call("min", self.plot[0] - 20, _WIDEST), self.plot[1] - _BORDER
        width = lift(_WIDEST) if page.plot_size or page.auto_size else _SHARE * self.width
        if given is not None:
            width = given - self._gap(position) - 2
        return width, self.height - self._top() - self.taken["bottom"] - 4

    def _gap(self, side: str) -> Expr:
        """From the plot to the legends on one side."""
        inner, given = self.margins.inner(side), self.margins.given.get(side)
        return inner if given is None else call("max", EDGE, call("min", inner, given - 94))

    def _top(self) -> Expr:
        """Where the legends on the sides begin."""
        if "top" in self.margins.given:
            return self.margins.outer["top"] - 4
        return self.taken["top"] + (EDGE - 4)

    def _transform(self, one: _Placed) -> Transform:
        x, y = self._corner(one.position, one.drawn, one.offset)
        moved = self._corner("top", one.drawn, one.above)
        nudge = one.key.lead.legend
        x, y = (_either(one.moves, *places) for places in zip(moved, (x, y), strict=True))
        if one.moves != FALSE:
            flush = self.width - _BORDER - one.drawn.width
            named = self.program.value("legend_left", flush)
            twins = {flush: named, self.width - (one.drawn.width + _BORDER): named}
            x = self.program.value("legend_x", swap(x, twins.get))
        return Transform(x=x + nudge.dx, y=y + nudge.dy)

    def _corner(self, position: str, drawn: DrawnLegend, offset: Expr) -> Point:
        outer, used = self.margins.outer, self.used.get(position, ZERO)
        left, top = outer["left"], outer["top"]
        if position in ("top", "bottom"):
            x = call("min", left, self.width - _BORDER - drawn.width)
            start = (
                self.taken["top"] + 6
                if position == "top"
                else self.height - self.taken["bottom"] - used - 2
            )
            return x, start + offset
        if position in UPRIGHT:
            x = lift(_BORDER)
            if position == "right":
                given = "right" in self.margins.given
                x = self.width - (
                    outer["right"] - self._gap("right") if given else self.beside("right")
                )
            stays = any(
                other.position == "top" or other.moves != FALSE
                for other in self.placed
                if other.drawn is not drawn
            )
            below = self.used["top"] if stays and "top" not in self.margins.given else ZERO
            return x, self._top() + below + offset
        x = (
            left + 10
            if "left" in position
            else left + self.plot[0] - call("max", self.widths[position], _CORNER)
        )
        return x, offset + (top + 4 if "top" in position else top + self.plot[1] - used)


def _either(test: Expr, then: Expr, otherwise: Expr) -> Expr:
    if isinstance(test, Var):
        then, otherwise = substitute(then, {test: TRUE}), substitute(otherwise, {test: FALSE})
    return when(test, then, otherwise)


def _position(key: Key) -> str:
    return key.lead.legend.position or "right"
