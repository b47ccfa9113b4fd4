"""The names of a chart's definitions, and of the fields that it adds."""

from collections.abc import Hashable, Iterable, Sequence

from transpile.ir import tables as t
from transpile.ir.expr import Expr, Var
from transpile.ir.names import identifier
from transpile.ir.walk import found, swap
from transpile.targets.vegalite.native.formulas import (
    Localiser,
)
from transpile.targets.vegalite.native.predicates import Stores


class Vocabulary:
    """What all rows of a chart share. A new field has the same name wherever it means the same."""

    def __init__(self, definitions: Sequence[t.Definition], taken: Iterable[str]) -> None:
        self.definitions = {definition.name: definition for definition in definitions}
        self.localised: Localiser | None = None
        self.has_pandas = False
        self.stores = Stores(definitions)
        self._taken, self._names = set(taken), dict[Hashable, str]()

    def name(self, stem: str, meaning: Hashable) -> str:
        stem = identifier(stem)
        if (stem, meaning) not in self._names:
            names = (f"{stem}_{n}" if n > 1 else stem for n in range(1, len(self._taken) + 3))
            self._names[stem, meaning] = next(name for name in names if name not in self._taken)
            self._taken.add(self._names[stem, meaning])
        return self._names[stem, meaning]

    def opened(self, expr: Expr) -> Expr:
        """With named values written out."""

        def value(part: Expr) -> Expr | None:
            named = self.definitions.get(part.name) if isinstance(part, Var) else None
            return self.opened(named.value) if isinstance(named, t.Value) else None

        return swap(expr, value)

    def summaries(self, expr: Expr) -> list[t.Summary]:
        named = (self.definitions.get(var.name) for var in found(Var, self.opened(expr)))
        return [definition for definition in named if isinstance(definition, t.Summary)]
