"""A skeleton is a chart without what its layout and its code merely carry.

That is its rows, the words of its headings, and the places of its parts in the spec. Whatever is
worked out from a skeleton holds for every filling of it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import field
from typing import TypeVar, cast

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span
from transpile.ir.cells import Inputs, holding, inputs_in, without_rows
from transpile.ir.expr import Blank, Call, lift
from transpile.ir.marks import Text
from transpile.ir.nodes import Chart, Composite, Group, Node
from transpile.ir.tables import Definition, Value

Placed = TypeVar("Placed", bound=Chart | Definition | Node)


@dataclass(frozen=True)
class Filling:
    """`words` are by the name of their Blank, and `moved` has the spans that differ."""

    inputs: Inputs
    words: Mapping[str, str] = field(default_factory=dict)
    moved: Mapping[Span, Span] = field(default_factory=dict)

    def chart(self, skeleton: Chart) -> Chart:
        chart = self._placed(skeleton).replace(
            title=self.words.get("title", skeleton.title),
            definitions=self.definitions(skeleton.definitions),
            children=self.nodes(skeleton.children),
        )
        chart.memo["skeleton"] = skeleton, self
        return chart

    def definitions(self, definitions: Iterable[Definition]) -> tuple[Definition, ...]:
        return holding(map(self._definition, definitions), self.inputs)

    def nodes(self, nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple(map(self._node, nodes))

    def span(self, span: Span) -> Span:
        return self.moved.get(span, span) if self.moved else span

    def _placed(self, part: Placed) -> Placed:
        span = self.span(part.span)
        return part if span is part.span else cast(Placed, part.replace(span=span))

    def _definition(self, definition: Definition) -> Definition:
        match definition:
            case Value(value=Call(function="wrap_to", args=(Blank() as blank, room)) as wrapped):
                args = lift(self.words[str(blank.value)]), room
                definition = definition.replace(value=wrapped.replace(args=args))
        return self._placed(definition)

    def _node(self, node: Node) -> Node:
        if isinstance(node, Text) and isinstance(node.text, Blank):
            node = node.replace(text=lift(self.words[str(node.text.value)]))
        elif self.moved and isinstance(node, Group):
            node = node.replace(children=self.nodes(node.children))
        elif self.moved and isinstance(node, Composite):
            node = node.replace(source=self.nodes(node.source), backdrop=self.nodes(node.backdrop))
        return self._placed(node)


def taken_apart(chart: Chart) -> tuple[Chart, Filling]:
    """Only the rows come out of a chart that was not made by filling a skeleton."""
    known: tuple[Chart, Filling] | None = chart.memo.get("skeleton")
    return known or (without_rows(chart), Filling(inputs_in(chart.definitions)))
