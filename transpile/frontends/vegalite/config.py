"""`config`, over Vega-Lite's own defaults."""

from typing import Any

from transpile.frontends.vegalite.parts import Chain, JsonNode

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
    def __init__(self, part: JsonNode, version: int) -> None:
        self.part = part
        guides = (key for key in part.members if key.startswith(("axis", "header")))
        part.skip(*_SECTIONS, *guides)
        side = 200 if version < 6 else 300
        usual = {"continuousWidth": side, "continuousHeight": side, "step": STEP, "stroke": "#ddd"}
        self.view = Chain([part["view"], part.made(usual)])
        self.view.skip("discreteWidth", "discreteHeight", *usual)
        self.scale = part["scale"]
        # Each of these is a default for one kind of scale, which the chart need not have.
        self.scale.skip(*(key for key in self.scale.members if key != "useUnaggregatedDomain"))

    def __getitem__(self, key: str) -> JsonNode:
        return self.part[key]

    def mark(self, mark: JsonNode, kind: str) -> Chain:
        """A mark's properties. Those for all marks may well be meant for other kinds."""
        styles = self.part["style"]
        styles.skip(*styles.members)
        names = [kind, *(name.text() for name in mark["style"].each())]
        common = self.part["mark"]
        common.skip(*common.members)
        own = [mark, *(styles[name] for name in reversed(names)), self.part[kind]]
        usual = mark.made(_MARK_DEFAULTS.get(kind, {}))
        return Chain([*own, usual, common, mark.made({"color": PRIMARY})])

    def axis(self, channel: str, kinds: tuple[str, ...]) -> list[JsonNode]:
        """`kinds` are such words as "Band" and "Discrete"."""
        side = channel.upper()
        names = [*(side + kind for kind in kinds), side, *kinds, ""]
        return [self.part[f"axis{name}"] for name in names]
