"""Where a unit stands in its document, and what its expressions can see from there."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from transpile.core.diagnostics import Span
from transpile.frontends.documents import JsonPath, Places
from transpile.frontends.gdsl import expressions
from transpile.frontends.gdsl.expressions import Key, NoDatum
from transpile.frontends.gdsl.flow import Datum, Level
from transpile.frontends.gdsl.markup import Definitions
from transpile.frontends.gdsl.tables import Chain, Tables, as_cells
from transpile.frontends.terms import Term, literal
from transpile.ir.names import Names
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.spelling import RESERVED


@dataclass
class Conversion:
    """One pass over a document. `fonts` and `outlines` gather what its elements use."""

    places: Places
    tables: Tables = field(default_factory=Tables)
    definitions: Definitions = field(default_factory=Definitions)
    chance: random.Random = field(default_factory=lambda: random.Random(0))
    names: Names = field(default_factory=lambda: Names(RESERVED))
    nouns: Names = field(default_factory=lambda: Names(RESERVED))
    fonts: list[str] = field(default_factory=list)
    outlines: list[s.Expr] = field(default_factory=list)


@dataclass(frozen=True)
class Place:
    """`repeat` is the one whose `parameters` and index expressions see.

    It is the last of `chain`, except in the parameters of a repeat, which are worked out `once`.
    """

    conversion: Conversion
    path: JsonPath
    name: str = ""
    datum: Datum = field(default_factory=Datum)
    chain: Chain = ()
    repeat: Level | None = None
    parameters: Mapping[str, Term] = field(default_factory=dict)
    once: bool = False

    def at(self, *keys: str | int) -> "Place":
        return replace(self, path=(*self.path, *keys))

    @property
    def span(self) -> Span:
        return self.conversion.places.span(self.path)

    def warn(self, message: str) -> None:
        self.conversion.places.warn(self.path, message)

    def computed(self, given: str | float, fallback: Term | None) -> Term | None:
        """The value of the expression here. An instance without a datum takes the fallback."""
        if not isinstance(given, str):
            return literal(given)
        reader = _Reader(self)
        try:
            value = expressions.translate(given, reader, self.span) if given.strip() else None
        except NoDatum:
            self.warn("no data reaches this expression, so it is left out")
            return None
        if value and fallback and reader.has_gaps and value.kind == fallback.kind != "bool":
            return Term(b.call("coalesce", value.expr, fallback.expr), value.kind)
        return value


@dataclass
class _Reader:
    place: Place
    has_gaps: bool = False

    def variables(self) -> dict[str, Term]:
        place = self.place
        if place.repeat is None:
            return dict(place.parameters)
        which = [] if place.repeat == place.chain[-1] else [b.name(place.repeat.name)]
        position = {"index": b.call("index", *which), "total_count": b.call("copies", *which)}
        return {**{name: Term(expr) for name, expr in position.items()}, **place.parameters}

    def read(self, keys: tuple[Key, ...]) -> Term:
        place, datum = self.place, self.place.datum
        for key in keys:
            datum = datum.member(key, place.repeat)
        cells, kind = as_cells(datum)
        values = list(cells.values.values())
        if all(value is None for value in values):
            raise NoDatum
        if not keys and kind == "number" and 0 in values:
            place.warn("a datum of 0 is drawn as 0; GlyphWeaver takes it for missing")
        self.has_gaps |= None in values
        word = next((key for key in reversed(keys) if isinstance(key, str)), "value")
        column = place.conversion.tables.read(place.chain, cells, word, f"{place.name} {word}")
        return Term(column, kind)

    def random(self) -> s.Expr:
        if self.place.once:
            return b.number(round(self.place.conversion.chance.random(), 3))
        return b.call("random")
