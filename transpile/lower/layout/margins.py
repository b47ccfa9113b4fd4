"""Margins as values of the generated code: what asks for room, and how much each side gets.

A scale needs the plot's size, which needs the margins, which need the scale's labels. So labels
are measured on a *rough* plot, whose margins are assumed. The sides are settled first, and the top
and the bottom may depend on them.
"""

from collections.abc import Iterable, Mapping

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.build import call, difference, lift, number_of
from transpile.ir.expr import Expr, Scaled, ScaleInfo, Var
from transpile.ir.scales import Scale
from transpile.ir.walk import descendants, references, rename, substitute
from transpile.lower.program import Program
from transpile.spec.catalog import SIDES

EDGE = 16
"""The least margin, in pixels."""
UPRIGHT = ("left", "right")


@dataclass(frozen=True)
class Room:
    """The guides on one side of a frame may take `limit` pixels.

    What they need beyond `spare` widens the chart's margin, unless that is None.
    """

    limit: Expr
    spare: float | None = 0.0


@dataclass(frozen=True)
class _Need:
    """`usual` stands in if the `pixels` turn out to depend on the margin itself."""

    pixels: Expr
    usual: float


class Margins:
    """`outer` runs from the picture's edge to the plot, and can be used before it is settled."""

    def __init__(
        self, program: Program, given: Mapping[str, float], assumed: Mapping[str, float]
    ) -> None:
        self.program, self.given = program, given
        self.outer = {side: Var(name=program.reserve(f"margin_{side}")) for side in SIDES}
        self._open: dict[str, Var] = {}
        self._named: dict[str, Expr] = {}
        self._needs: dict[str, list[_Need]] = {side: [] for side in SIDES}
        for side, margin in self.outer.items():
            if side in given:
                program.define(t.Margin(name=margin.name, value=lift(given[side]), side=side))
            else:
                self._open[side], program.assumed[margin] = margin, lift(assumed[side])

    def ask(self, side: str, pixels: Expr | float, room: Room, usual: float = 0.0) -> None:
        if room.spare is not None:
            beyond = difference(lift(pixels), lift(room.spare))
            self._needs[side].append(_Need(beyond, usual - room.spare))

    def is_asked(self, side: str) -> bool:
        """Whether an axis or some such stands there."""
        return any(need.usual > EDGE for need in self._needs[side])

    def inner(self, side: str) -> Expr:
        """The part of a margin that axes and labels take: a constant, if the margin is given."""
        if side in self.given:
            pixels = (self.program.estimate(n.pixels, n.usual) for n in self._needs[side])
            return lift(max([EDGE, *pixels]))
        needs = (self.usable(side, need.pixels, need.usual) for need in self._needs[side])
        wanted = [need for need in needs if (number_of(need) or EDGE + 1) > EDGE]
        if (named := self._named.get(side)) is not None and not wanted:
            return named
        return call("ceil", call("max", named or EDGE, *wanted))

    def so_far(self, side: str) -> Expr:
        """As `inner`, under a name that later needs will build on."""
        if side in self.given:
            return self.inner(side)
        pixels = self.program.value(f"{side}_guides", self.inner(side))
        self._named[side], self._needs[side] = pixels, []
        return pixels

    def usable(self, side: str, pixels: Expr, usual: float) -> Expr:
        """The `pixels`, if this margin can depend on them."""
        barred = SIDES if side in UPRIGHT else ("top", "bottom")
        return lift(usual) if side not in self.given and self.moves(pixels, barred) else pixels

    def settle(self, side: str, pixels: Expr) -> None:
        if side in self._open:
            self.program.define(t.Margin(name=self._open[side].name, value=pixels, side=side))

    def moves(self, value: object, sides: Iterable[str] = SIDES) -> bool:
        """Whether it depends on one of these margins, or on a scale that is not yet defined."""
        margins = {var.name: side in sides for side, var in self._open.items()}
        pending, seen = references(value) if margins else [], set()
        while pending:
            if (name := pending.pop()) in margins or name not in self.program.definitions:
                if margins.get(name, True):
                    return True
            elif name not in seen:
                seen.add(name)
                pending += references(self.program.definitions[name])
        return False

    def rough(self, value: Expr, **instead: Expr) -> Expr | None:
        """The value with assumed margins, or with these. None if a table is in the way."""
        assumed: dict[Expr, Expr] = {
            var: instead.get(side, self.program.assumed[var]) for side, var in self._open.items()
        }
        twin = self._twin(value, assumed, named=bool(instead))
        return None if self.moves(twin) else twin

    def _twin(self, value: Expr, known: dict[Expr, Expr], named: bool = True) -> Expr:
        scales: dict[str, str] = {}
        for part in descendants(value):
            if isinstance(part, Var) and part not in known and self.moves(part):
                definition = self.program.definitions.get(part.name)
                if isinstance(definition, t.Value):
                    twin = self._twin(definition.value, known, named)
                    name = f"rough_{self.program.preferences[part.name][0]}"
                    known[part] = self.program.value(name, twin) if named else twin
            elif isinstance(part, Scaled | ScaleInfo) and part.scale not in scales:
                scales[part.scale] = self._twin_scale(part.scale, known)
        return substitute(rename(value, scales), known)

    def _twin_scale(self, name: str, known: dict[Expr, Expr]) -> str:
        program = self.program
        scale = program.definitions.get(name)
        if not isinstance(scale, Scale) or scale.keys or not self.moves(scale):
            return name
        ends = tuple(self._twin(end, known) for end in scale.range)
        twin = scale.replace(range=ends, zoom=None)  # Marks that are out of view need no room.
        for other in program.definitions.values():
            if isinstance(other, Scale) and other == twin.replace(name=other.name):
                return other.name
        twin = twin.replace(name=program.reserve(f"rough_{program.preferences[name][0]}"))
        program.define(twin)
        return twin.name
