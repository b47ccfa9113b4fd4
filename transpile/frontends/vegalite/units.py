"""One mark with its encoding, and the way that it is turned and stacked."""

from collections.abc import Callable, Mapping

from transpile.core.classes import dataclass
from transpile.frontends.vegalite.fields import Field, Repeated
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.windows import OFFSETS

COLORS = ("color", "fill", "stroke")
STYLES = (
    *(*COLORS, "opacity", "fillOpacity", "strokeOpacity", "strokeWidth", "strokeDash"),
    *("size", "shape", "angle"),
)
POSITIONS = ("x", "y", "theta", "radius")
OFFSET_CHANNELS = ("xOffset", "yOffset")
SCALED = (*POSITIONS, *OFFSET_CHANNELS, *STYLES)
ACROSS = {"x": "y", "y": "x", "theta": "radius", "radius": "theta"}
PATHS = ("line", "area", "trail")
_STACKED_UNASKED = ("bar", "area", "arc")


@dataclass(eq=False)
class Home:
    """Units with the same home for a channel share its scale. A `free` one differs by facet;
    others may still be labelled `in_every_cell`.
    """

    free: bool = False
    in_every_cell: bool = False


@dataclass(frozen=True)
class Unit:
    """`prepare` adds steps before the rows are aggregated, given the columns of all channels
    but the `measured` one. `tests` pick the rows to draw, after all else: those for which each
    test gives its first flag; the second says whether it chose a scaled field. In a layer, the
    last `own_filters` steps of `table` are the unit's own.
    `selections` are the params that are made on it.
    """

    part: JsonNode
    mark: JsonNode
    encoding: JsonNode
    table: Table
    repeated: Repeated
    homes: Mapping[str, Home]
    prepare: Callable[[Table, list[str]], Table] | None = None
    measured: str = ""
    own_filters: int = 0
    tests: tuple[tuple[JsonNode, bool, bool], ...] = ()
    selections: tuple[JsonNode, ...] = ()

    @property
    def kind(self) -> str:
        return self.mark.need("type").text()


@dataclass(frozen=True)
class Stack:
    channel: str
    offset: str


def orientation(kind: str, fields: Mapping[str, Field], ends: set[str], props: Chain) -> str:
    """The channel along which a bar, a rule or a line rises, or along which a tick lies."""
    x, y = fields.get("x"), fields.get("y")
    asked = {"vertical": "y", "horizontal": "x"}.get(props["orient"].text(""))
    if kind == "bar":
        for name, one, other in (("y", x, y), ("x", y, x)):
            if one and (one.prebinned or (other and other.aggregate and not one.aggregate)):
                return name
    ranged = [name for name in "yx" if f"{name}2" in ends]
    if kind in ("bar", "rule", "area") and (len(ranged) == 1 or (ranged and kind == "area")):
        own = fields.get(ranged[0])
        turned = ACROSS[ranged[0]] if own and own.prebinned else ranged[0]
        return asked if asked and kind == "bar" else turned
    if kind == "rule" and bool(x) != bool(y):
        return "y" if x else "x"
    if asked:
        return asked
    measures = [bool(found and found.is_measure) for found in (x, y)]
    if measures[0] != measures[1]:
        return "x" if measures[0] != (kind == "tick") else "y"
    dates = [bool(found and found.type == "temporal") for found in (x, y)]
    return "x" if dates == [False, True] else "y"


def stacking(kind: str, fields: Mapping[str, Field], ends: set[str], rising: str) -> Stack | None:
    channel = _stackable(kind, fields, ("x", "y"), rising)
    channel = channel or _stackable(kind, fields, ("theta", "radius"), rising)
    if channel is None or kind in ("rect", "trail", "image"):
        return None
    asked = fields[channel].part["stack"]
    if f"{channel}2" in ends or not (asked if asked.given else kind in _STACKED_UNASKED):
        return None
    return Stack(channel, asked.word(OFFSETS) if asked.is_text else "zero")


def _stackable(
    kind: str, fields: Mapping[str, Field], pair: tuple[str, str], rising: str
) -> str | None:
    found = [fields[name] for name in pair if name in fields]
    measures = [each for each in found if each.is_measure and not each.datum]
    upright = kind in ("bar", "area") and pair[0] == "x"
    if len(measures) == 1:
        return None if upright and measures[0].channel != rising else measures[0].channel
    for chosen in (
        [each for each in measures if each.part["stack"]][:1],
        [each for each in measures if each.aggregate],
    ):
        if len(chosen) == 1:
            return chosen[0].channel
    return rising if measures and upright else None
