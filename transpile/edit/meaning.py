"""What the compiler makes of one mark, for operations that cannot tell from its text."""

from dataclasses import dataclass, replace

from transpile import api
from transpile.core.diagnostics import CompileError, Span
from transpile.edit.addresses import at_route, put
from transpile.evaluate import evaluate
from transpile.ir.view import Layer
from transpile.spec import tree as s

_MARKED = Span("<edited mark>")


@dataclass(frozen=True)
class Meaning:
    """`scales` has the type of the scale of each encoded channel."""

    layer: Layer
    scales: dict[str, str]

    @property
    def numbered_bands(self) -> list[str]:
        """The positions that take numbers as categories."""
        numbers = (one.channel for one in self.layer.encodings if one.field.type == "number")
        return [name for name in numbers if self.scales.get(name) == "band"]


def meaning_of(spec: s.Spec, route: tuple[int, ...], options: api.Options) -> Meaning | None:
    """None if the spec does not compile, as it need not between two operations."""
    marked = put(spec, route, replace(at_route(spec, route).node, span=_MARKED))
    view = api.compile(marked, "view", embed=False, **_lenient(options)).view
    layer = next((one for one in view.layers if one.span == _MARKED), None) if view else None
    if view is None or layer is None:
        return None
    return Meaning(layer, {e.channel: view.scale(e.scale).type for e in layer.encodings if e.scale})


def count_shapes(spec: s.Spec, options: api.Options) -> int | None:
    try:
        shapes = evaluate(api.build(spec, **_lenient(options))).shapes
    except CompileError:
        return None
    return sum(shape.role == "data" for shape in shapes)


def _lenient(options: api.Options) -> api.Options:
    return {**options, "strict": False}
