"""The size of a plot, which may follow from its categories, and the bands in it."""

from collections.abc import Sequence

from transpile.frontends import terms as t
from transpile.frontends.vegalite.config import STEP, Config
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.scales import Scale, Scales
from transpile.spec import build as b
from transpile.spec import tree as s

SIDES = {"x": "width", "y": "height"}


def band_space(scale: Scale, count: s.Expr) -> s.Expr:
    """How many steps its categories take."""
    inner, outer = scale.paddings()
    return b.plus(count, 2 * outer - inner)


def given_sizes(parts: Sequence[JsonNode], config: Config) -> list[JsonNode]:
    """Altair writes 300 into every `config`, so that size says nothing."""
    own = [part[side] for part in parts for side in SIDES.values()]
    keys = ("step", "discreteWidth", "discreteHeight", "continuousWidth", "continuousHeight")
    usual = [config["view"][key] for key in keys if config["view"][key].value != 300]
    return [size for size in (*own, *usual) if size and size.value != "container"]


class Canvas:
    """`steps` has the pixels a category along the axes whose length follows from those."""

    def __init__(
        self,
        parts: Sequence[JsonNode],
        layers: Sequence[EncodedUnit],
        scales: Scales,
        config: Config,
    ) -> None:
        self.layers, self.scales, self.config = layers, scales, config
        self.sized = not config.plain or bool(given_sizes(parts, config))
        self.steps: dict[str, s.Expr] = {}
        self.lengths = {
            name: self._length(name, Chain(parts)[side]) for name, side in SIDES.items()
        }

    def scale(self, channel: str) -> Scale | None:
        found = (self.scales.of(layer.fields.get(channel)) for layer in self.layers)
        return next(filter(None, found), None)

    def _length(self, channel: str, given: JsonNode) -> s.Expr:
        side, scale, view = SIDES[channel].capitalize(), self.scale(channel), self.config.view
        if given and not given.is_object and given.value != "container":
            return b.number(given.number())
        polar = any(layer.kind == "arc" or "theta" in layer.fields for layer in self.layers)
        if given.value == "container" or (not scale.discrete if scale else polar):
            return b.number(view[f"continuous{side}"].number())
        given = given or view[f"discrete{side}"]
        if given and not given.is_object:
            return b.number(given.number())
        step: s.Expr = b.number(given["step"].number(view["step"].number(STEP)))
        if scale is None or channel in scale.first.layer.offsets_alone:
            return step
        offsets = self.scale(f"{channel}Offset")
        if offsets and offsets.discrete and given["for"].text("offset") == "offset":
            step = b.over(
                b.times(step, band_space(offsets, offsets.count())), 1 - self._inner(scale)
            )
        self.steps[channel] = step
        return b.times(step, band_space(scale, scale.count()))

    @staticmethod
    def _inner(scale: Scale) -> float:
        return min(scale.paddings()[0], 0.99) if scale.type == "band" else 0

    def step(self, scale: Scale) -> s.Expr:
        whole = b.over(b.percent(100), band_space(scale, scale.count()))
        return self.steps.get(scale.channel, whole) if self.sized else whole

    def bandwidth(self, scale: Scale) -> s.Expr:
        return b.times(self.step(scale), 1 - self._inner(scale))

    def least_step(self) -> s.Expr:
        """What the largest of the sized marks may take."""
        steps = []
        for channel in SIDES:
            scale = self.scale(channel)
            if scale and scale.first.field.bins and not scale.discrete:
                steps.append(b.over(self.lengths[channel], self.bin_count(scale)))
            elif channel in self.steps:
                steps.append(self.steps[channel])
        return t.folded("min", steps or [b.number(self.config.view["step"].number(STEP))])

    @staticmethod
    def bin_count(scale: Scale) -> s.Expr:
        table, found = scale.first.layer.table, scale.first.field
        start, end = table.ref(found.column), table.ref(found.end)
        origin = {"from": scale.tables.name(table, "bins")}
        span = b.minus(b.call("max", end, **origin), b.call("min", start, **origin))
        return b.over(span, b.call("first", b.minus(end, start), **origin))
