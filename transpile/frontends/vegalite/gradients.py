"""A gradient fill: strips of colour, cut to the shape of the mark."""

from transpile.frontends.vegalite.parts import JsonNode
from transpile.spec import build as b
from transpile.spec import tree as s

_STRIPS = 64


def filled_with_gradient(mark: s.Block, gradient: JsonNode) -> s.Block:
    stops = gradient["stops"].items()
    x1, y1, x2, y2 = (gradient[key].number(key == "x2") for key in ("x1", "y1", "x2", "y2"))
    along_one_axis = (x1 == x2) != (y1 == y2)
    if gradient["gradient"].value != "linear" or mark.kind != "area" or not along_one_axis:
        gradient.warn("only level and upright gradients in areas are supported; this is one colour")
        return mark
    if len(stops) < 2:
        return mark
    start, end, place = (y1, y2, "y") if x1 == x2 else (x1, x2, "x")
    offsets = [start + (end - start) * stop.need("offset").number() for stop in stops]
    colors = [stop.need("color").text() for stop in stops]
    share = b.over(b.plus(b.call("index"), 0.5), _STRIPS)
    bounded = b.call("clamp", share, min(offsets), max(offsets))
    order = sorted(range(len(stops)), key=offsets.__getitem__)
    ramp: dict[str, b.Value] = {
        "domain": [offsets[i] for i in order],
        "range": [colors[i] for i in order],
    }
    # Each strip runs on to the far side, under the later ones, so no seams show.
    strip = b.block(
        "rect",
        b.setting(place, b.times(b.percent(100), b.over(b.call("index"), _STRIPS))),
        b.setting(f"{place}2", b.percent(100)),
        b.encoding("fill", bounded, **ramp),
        b.hidden("legend", "fill"),
    )
    return b.block("combine", b.block("repeat", strip, subject=_STRIPS), mark, subject=b.name("in"))
