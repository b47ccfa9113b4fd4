"""The marks that show data, each with all that places it."""

from collections.abc import Iterable, Iterator

from transpile.core.classes import dataclass
from transpile.ir.expr import Column, Expr
from transpile.ir.marks import Mark
from transpile.ir.nodes import Frame, Group, Node
from transpile.ir.passes.paths import geometry
from transpile.ir.walk import children_of


@dataclass(frozen=True)
class Placed:
    """A mark or a group, the rows that it reads, and the keys of the copies that it is in."""

    node: Mark | Group
    table: str | None
    keys: tuple[Column, ...]
    clipped: bool

    @property
    def numbers(self) -> list[Expr]:
        """An instance is left out if one of these is missing."""
        own = geometry(self.node) if isinstance(self.node, Mark) else []
        return [*own, *vars(self.node.transform).values()]


def placed_nodes(
    nodes: Iterable[Node],
    table: str | None = None,
    keys: tuple[Column, ...] = (),
    clipped: bool = False,
) -> Iterator[Placed]:
    for node in nodes:
        if node.role != "data":
            continue
        rows, inner_keys, inner_clipped = node.table or table, keys, clipped
        if isinstance(node, Mark | Group):
            yield Placed(node, rows, keys, clipped)
        if isinstance(node, Group):
            inner_keys = node.keys or keys
            inner_clipped = bool(node.clip) or (clipped and not isinstance(node, Frame))
        yield from placed_nodes(children_of(node), rows, inner_keys, inner_clipped)
