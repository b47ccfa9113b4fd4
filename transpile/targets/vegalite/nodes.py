"""Nodes that exist only on the way to Vega-Lite."""

from transpile.ir.expr import Expr
from transpile.ir.marks import Image, Mark
from transpile.ir.nodes import Node


class Picture(Image):
    """An image whose address is an expression. Its `asset` is empty."""

    asset: str = ""
    url: Expr


class Clipped(Node):
    """A mark that shows only inside `path`, which is the same for all rows."""

    mark: Mark
    path: Expr
