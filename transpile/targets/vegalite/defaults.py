"""Leaves out of a finished specification what Vega-Lite would assume anyway."""

from transpile.core.patterns import regex
from transpile.targets.vegalite.flow import Unit
from transpile.targets.vegalite.syntax import Json, rename_params

_WIDTH, _HEIGHT = {"expr": "width"}, {"expr": "height"}
# fmt: off
_PALETTE = [
    "#4c78a8", "#f58518", "#e45756", "#72b7b2", "#54a24b",
    "#eeca3b", "#b279a2", "#ff9da6", "#9d755d", "#bab0ac",
]
# fmt: on
_ALONG = {"x": "vertical", "y": "horizontal"}
_ALIAS = regex(r"domain\('[a-zA-Z]+'\)")


def trim_encodings(layers: list[Unit]) -> None:
    for channel in ("x", "y", "xOffset", "yOffset", "theta", "color"):
        users = [layer for layer in layers if "type" in layer.encoding.get(channel, {})]
        for layer in users:
            encoding = layer.encoding[channel]
            discrete = encoding["type"] == "nominal"
            if scale := encoding.get("scale"):
                if not discrete and any(_pads(user.mark, channel) for user in users):
                    scale["padding"] = 0
                usual = _usual_scale(channel, scale, discrete, users)
                encoding["scale"] = {k: v for k, v in scale.items() if (k, v) not in usual}
                if not encoding["scale"]:
                    del encoding["scale"]
            if (axis := encoding.get("axis")) and axis["grid"] != discrete and len(users) == 1:
                del axis["grid"]


def _pads(mark: Json, channel: str) -> bool:
    """Whether Vega-Lite would make room for the width of a bar."""
    return mark["type"] == "bar" and mark.get("orient") == _ALONG.get(channel, "")


def _usual_scale(
    channel: str, scale: Json, discrete: bool, users: list[Unit]
) -> list[tuple[str, object]]:
    usual: list[tuple[str, object]] = [("type", "linear"), ("type", "ordinal")]
    ranges = {
        "x": [0, _WIDTH],
        "y": [0, _HEIGHT] if discrete else [_HEIGHT, 0],
        "color": _PALETTE if discrete else None,
        "theta": [0, {"expr": "2 * PI"}],
    }
    if channel.endswith("Offset") and channel[0] in users[0].encoding:
        ranges[channel] = [0, {"expr": f"bandwidth('{channel[0]}')"}]
        usual.append(("padding", 0))
    usual.append(("range", ranges.get(channel)))
    if all(layer.mark["type"] in ("bar", "rect") for layer in users):
        usual.append(("type", "band"))
    # Each further layer would bring defaults of its own.
    if len(users) == 1:
        usual.append(("zero", "domain" not in scale))
        if scale["type"] == "utc" or channel not in "xy" or isinstance(scale.get("domain"), list):
            usual.append(("nice", False))
    return usual


def without_aliases(params: list[Json], layers: list[Unit], properties: object) -> list[Json]:
    """A param that only names a scale's domain is spelled out."""
    aliases = {p["name"]: p["expr"] for p in params if _ALIAS.fullmatch(p.get("expr", ""))}
    kept = [param for param in params if param["name"] not in aliases]
    parts = [[layer.mark, layer.encoding, *(s.spec for s in layer.stages())] for layer in layers]
    rename_params([kept, parts, properties], aliases)
    return kept
