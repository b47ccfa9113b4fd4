"""Vega-Lite transforms as a tree whose roots are data sets, and whose leaves are layers."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.ir.tables import Input
from transpile.targets.vegalite.syntax import Json, fields_in

_OPERATIONS = ("aggregate", "joinaggregate", "window")


@dataclass(eq=False)
class Stage:
    """One transform, or at a root the data. `table` names the IR table that ends here.

    `needs` tells which fields each new field is made from; `reads` are needed in any case. A stage
    that does not change the set of rows is `optional`: it goes if nothing reads its fields.
    """

    spec: Json
    parent: "Stage | None" = None
    needs: Mapping[str, set[str]] = field(default_factory=dict)
    reads: set[str] = field(default_factory=set)
    optional: bool = False
    table: str | None = None
    source: Input | None = None
    wanted: set[str] = field(default_factory=set)
    _next: dict[str, "Stage"] = field(default_factory=dict)

    def then(
        self, spec: Json, needs: Mapping[str, set[str]], reads: Iterable[str], optional: bool
    ) -> "Stage":
        key = json.dumps([spec, {name: sorted(fields) for name, fields in needs.items()}])
        return self._next.setdefault(key, Stage(spec, self, needs, set(reads), optional))

    def lineage(self) -> Iterator["Stage"]:
        """This stage and those before it, latest first."""
        stage: Stage | None = self
        while stage is not None:
            yield stage
            stage = stage.parent

    def require(self, fields: set[str]) -> None:
        """Notes that a layer reads these fields here."""
        for stage in self.lineage():
            made = fields & stage.needs.keys()
            stage.wanted |= made
            if made or not stage.optional:
                fields = fields.difference(made).union(stage.reads, *(stage.needs[f] for f in made))

    @property
    def live(self) -> bool:
        return bool(self.wanted) or not self.optional

    def trimmed(self) -> Json:
        """The transform without the operations whose results nothing reads."""
        return {
            key: [op for op in value if op["as"] in self.wanted] if key in _OPERATIONS else value
            for key, value in self.spec.items()
        }


@dataclass(eq=False)
class Unit:
    """A unit specification: one layer. It alone runs its `taps`, right after the given stages."""

    stage: Stage
    mark: Json
    encoding: Json
    title: str
    name: str | None = None
    taps: dict[Stage, list[Stage]] = field(default_factory=dict)

    @property
    def fields(self) -> set[str]:
        encodings = [
            {**e, "axis": None} if isinstance(e, dict) else e for e in self.encoding.values()
        ]
        return fields_in([self.mark, encodings])

    def stages(self) -> list[Stage]:
        """The root, and then the transforms that survive."""
        chain = reversed(list(self.stage.lineage()))
        return [s for stage in chain for s in (stage, *self.taps.get(stage, ())) if s.live]


def hidden_layer(stage: Stage, title: str, encoding: Json, name: str | None = None) -> Unit:
    """A layer that draws nothing, and exists for its scale or its transforms."""
    return Unit(stage, {"type": "point", "opacity": 0, "aria": False}, encoding, title, name)
