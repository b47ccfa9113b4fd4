"""Nodes that exist only on the way to Vega-Lite."""

from transpile.ir.expr import ZERO, Expr
from transpile.ir.marks import Image, Mark, Position
from transpile.ir.nodes import Node
from transpile.ir.scales import Extent


class Picture(Image):
    """An image whose address is an expression. Its `asset` is empty."""

    asset: str = ""
    url: Expr


class Clipped(Node):
    """A mark that shows only inside `path`, which is the same for all rows."""

    mark: Mark
    path: Expr


class Stacked(Position):
    """The mark's ends are left to Vega-Lite, which piles up the amounts in `start`."""


class StackedExtent(Extent):
    """From zero to the ends of the piles, which Vega-Lite finds. Its part holds their amounts."""


class Drift(Node):
    """How the main frame differs from the plot rectangle, along x and y, when margins are live.

    Its corner is moved by `shift`, and it is larger by `surplus`.
    """

    name: str = "drift"
    shift: tuple[Expr, Expr] = (ZERO, ZERO)
    surplus: tuple[Expr, Expr] = (ZERO, ZERO)

    def beyond(self, side: str) -> Expr:
        """How far a side of the frame lies outside that of the plot rectangle."""
        return {"right": self.surplus[0], "bottom": self.surplus[1]}.get(side, ZERO)
