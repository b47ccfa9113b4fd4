"""`config`, over Vega-Lite's own defaults."""

from typing import Any

from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.plain import OPEN
from transpile.spec import build as b
from transpile.spec import tree as s

PRIMARY = "#4c78a8"
STEP = 20

_MARK_DEFAULTS: dict[str, dict[str, Any]] = {
    "bar": {"binSpacing": 1, "continuousBandSize": 5},
    "rect": {"continuousBandSize": 5},
    "tick": {"thickness": 1},
    "rule": {"color": "black"},
    "text": {"color": "black"},
    "boxplot": {"size": 14, "extent": 1.5, "median": {"color": "white"}, "box": {}, "rule": {}},
    "errorbar": {"rule": {}},
    "errorband": {"band": {"opacity": 0.3}},
}
# Sections that matter only to the charts that look at them.
_SECTIONS = (
    *("arc", "area", "bar", "circle", "image", "line", "point", "rect", "rule", "square", "text"),
    *("tick", "trail", "boxplot", "errorbar", "errorband", "geoshape", "mark", "style", "range"),
    *("scale", "legend", "title", "facet", "concat", "selection", "projection", "tooltipFormat"),
    *("numberFormat", "timeFormat", "normalizedNumberFormat", "countTitle", "customFormatTypes"),
)


class Config:
    def __init__(self, part: JsonNode, version: int, plain: bool) -> None:
        self.part, self.plain = part, plain
        guides = (key for key in part.members if key.startswith(("axis", "header")))
        part.skip(*_SECTIONS, *guides)
        side = 200 if version < 6 else 300
        usual: dict[str, Any] = {"continuousWidth": side, "continuousHeight": side, "step": STEP}
        usual |= {"stroke": None if plain else "#ddd"}
        self.view = Chain([part["view"], part.made(usual)])
        self.view.skip("discreteWidth", "discreteHeight", *usual)
        self.scale = part["scale"]
        # Each of these is a default for one kind of scale, which the chart need not have.
        self.scale.skip(*(key for key in self.scale.members if key != "useUnaggregatedDomain"))

    def __getitem__(self, key: str) -> JsonNode:
        return self.part[key]

    def look(self, value: b.Value, *sources: JsonNode) -> s.Expr:
        """A matter of looks. A plain spec leaves it open, unless one of its `sources` is given."""
        return OPEN if self.plain and not any(part.given for part in sources) else b.lift(value)

    def styled(self, part: JsonNode, usual: float | str) -> s.Expr:
        return self.look(part.text(usual) if isinstance(usual, str) else part.number(usual), part)

    def mark(self, mark: JsonNode, kind: str) -> Chain:
        """A mark's properties. Those for all marks may well be meant for other kinds."""
        styles = self.part["style"]
        styles.skip(*styles.members)
        names = [kind, *(name.text() for name in mark["style"].each())]
        common = self.part["mark"]
        common.skip(*common.members)
        own = [mark, *(styles[name] for name in reversed(names)), self.part[kind]]
        usual = mark.made(_MARK_DEFAULTS.get(kind, {}))
        if self.plain:
            # Rules and text have an ink of their own, whatever colour all marks are given.
            common = common.without("color") if "color" in usual else common
            last = {"color": PRIMARY} if kind == "boxplot" else {}
            return Chain([*own, usual.without("color", "binSpacing"), common, mark.made(last)])
        return Chain([*own, usual, common, mark.made({"color": PRIMARY})])

    def axis(self, channel: str, kinds: tuple[str, ...]) -> list[JsonNode]:
        """`kinds` are such words as "Band" and "Discrete"."""
        side = channel.upper()
        names = [*(side + kind for kind in kinds), side, *kinds, ""]
        return [self.part[f"axis{name}"] for name in names]
