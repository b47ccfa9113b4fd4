"""A scale's options, without those that Vega-Lite would assume."""

from typing import Any

from transpile.core import colors
from transpile.ir import view as v
from transpile.ir.build import lift, number_of, text_of
from transpile.ir.expr import Const, Expr
from transpile.ir.walk import swap
from transpile.targets.vegalite.native.context import Box, Context
from transpile.targets.vegalite.native.shapes import SYMBOLS
from transpile.targets.vegalite.native.spec import Json, Unit, given

# Vega has these under another name, or with the same colours; others are spelled out.
_SAME = """
    accent dark2 paired pastel1 pastel2 set1 set2 set3 category10 observable10 viridis magma inferno
    plasma cividis turbo spectral blues greens greys oranges purples reds
"""
_SCHEMES = {
    **{name: name for name in _SAME.split()},
    "rdbu": "redblue",
    "rdgy": "redgrey",
    "brbg": "brownbluegreen",
    "prgn": "purplegreen",
    "piyg": "pinkyellowgreen",
    "rdylbu": "redyellowblue",
    "rdylgn": "redyellowgreen",
}
_BROAD_BAND = 50
_SIZED = ("r", "width", "height")


def scale_options(scale: v.ScaleDef, channel: str, unit: Unit, context: Context, box: Box) -> Json:
    """`channel` is Vega-Lite's, in the first `unit` that uses the scale."""
    definition = unit.encoding[channel]
    options = given(
        type=_type(scale, definition, unit),
        exponent=2 if (scale.channel, scale.type) == ("r", "linear") else scale.exponent,
        **_domain(scale, context),
        zero=_zero(scale, channel, unit),
        nice=_nice(scale),
        reverse=scale.reverse or None,
        **_padding(scale, context, box),
    )
    if scale.channel in v.COLORS:
        options |= _colors(scale, context)
    elif scale.range and scale.channel != "radius":
        options["range"] = [_output(end, scale.channel, context, box) for end in scale.range]
    if scale.unknown is not None and not (scale.channel in v.COLORS and scale.discrete):
        context.plan.gap("Vega-Lite has no `unknown` for such a scale", scale.span)
    return options


def _type(scale: v.ScaleDef, definition: Json, unit: Unit) -> str | None:
    if scale.type == "time":
        return None if "timeUnit" in definition else "utc"
    if scale.channel == "r":  # Vega-Lite's sizes are areas.
        return {"sqrt": None, "linear": "pow", "ordinal": None}.get(scale.type, scale.type)
    if scale.channel == "radius" and scale.type in ("linear", "sqrt"):
        return scale.type
    if scale.type == "point":
        return "point" if unit.mark in ("bar", "rect", "tick") else None
    if scale.type == "band":
        return "band" if scale.padding and not {"rect", "arc"} & set(scale.marks) else None
    return scale.type if scale.type in ("log", "symlog", "sqrt", "pow", "threshold") else None


def _domain(scale: v.ScaleDef, context: Context) -> Json:
    ends = [context.setting(end, scale.span) for end in scale.domain or ()]
    if scale.discrete and scale.field.type == "date":
        ends = [context.default(end) for end in scale.domain or ()]
    if ends and None not in ends:
        return {"domain": ends}
    middle = ends[1] if len(ends) == 3 else 0 if scale.type == "diverging" else None
    low, high = (ends[0], ends[-1]) if ends else (None, None)
    return {"domainMin": low, "domainMid": middle, "domainMax": high}


def _zero(scale: v.ScaleDef, channel: str, unit: Unit) -> bool | None:
    definition = unit.encoding[channel]
    if scale.discrete or scale.type in ("time", "log", "threshold") or "bin" in definition:
        return None
    if scale.domain and None not in scale.domain:
        return None
    wanted = scale.from_zero or scale.channel in _SIZED if scale.zero is None else scale.zero
    runs = "y" if unit.style.get("orient") == "horizontal" else "x"
    across = unit.encoding.get("y", {}).get("type")
    along = unit.mark in ("line", "area", "bar") and channel == runs and across == "quantitative"
    along = along and "bin" not in unit.encoding["y"]
    usual = channel in ("x", "y", "size", "theta", "radius") and not along
    if channel == "radius":
        return True
    return None if wanted == usual or channel == "theta" else wanted


def _nice(scale: v.ScaleDef) -> Any:
    if scale.nice is None and scale.type == "log" and scale.channel in ("x", "y"):
        # Vega-Lite would widen it to whole powers of ten, which bars need to rise from.
        return None if scale.domain or scale.from_zero else False
    if scale.nice is None or scale.discrete:
        return None
    usual = scale.channel in ("x", "y") and not (
        scale.type == "time" or scale.domain or scale.binned
    )
    count = int(scale.nice) if not isinstance(scale.nice, bool) else scale.nice
    return None if count is usual else count


def _padding(scale: v.ScaleDef, context: Context, box: Box) -> Json:
    shares = [context.setting(share, scale.span) for share in scale.padding or ()]
    if scale.extend and any(scale.extend):
        if scale.extend[0] != scale.extend[1]:
            context.plan.gap("Vega-Lite extends both ends of a scale alike", scale.span)
        share = max(scale.extend) / (1 + 2 * max(scale.extend))
        return {"padding": context.setting(box.side(scale.channel) * round(share, 3))}
    if scale.channel not in ("x", "y"):
        return {}
    if not shares:
        return {"paddingInner": 0.2} if _has_broad_bars(scale, context, box) else {}
    if scale.type == "point" or shares[0] == shares[-1]:
        return {"padding": shares[-1]}
    return {"paddingInner": shares[0], "paddingOuter": shares[-1]}


def _has_broad_bars(scale: v.ScaleDef, context: Context, box: Box) -> bool:
    """Vega-Lite's gaps are made for narrow bands; a few bars on a wide plot would run together."""
    layers = [marks.layer for marks, _ in context.plan.uses(scale)]
    if scale.type != "band" or not box.fixed or any(layer.dodges for layer in layers):
        return False
    bars = any(layer.rises and layer.mark.kind == "rect" for layer in layers)
    length = context.default(box.side(scale.channel))
    return bars and 0 < len(context.plan.seen(scale)) * _BROAD_BAND < length


def _output(end: Expr, channel: str, context: Context, box: Box) -> Any:
    end = swap(end, lambda part: box.side(channel) if part == v.WHOLE else None)
    if channel == "shape":
        return SYMBOLS.get(text_of(end) or "", text_of(end))
    if channel == "angle":
        return context.setting(end * 0.0174533)
    value = context.setting(4 * end * end if channel == "r" else end)
    return value or [1, 0] if channel == "dash" else value


def _colors(scale: v.ScaleDef, context: Context) -> Json:
    page, blended = context.view.page, scale.ramp or not scale.discrete
    blended = blended and scale.type != "threshold"
    ramp = [*map(lift, page.ramp)] if scale.type != "diverging" else []
    usual = () if scale.scheme else page.palette if scale.discrete else ramp
    if listed := scale.range or usual:
        stops = [context.color(color, scale.span) for color in listed]
    elif not scale.scheme:
        return {}
    elif scale.scheme.startswith("vega-"):
        return {"scheme": scale.scheme.removeprefix("vega-")}
    elif (name := _SCHEMES.get(scale.scheme)) and scale.type != "threshold":
        return {"scheme": name}
    else:
        kind, stops = next(
            (k, s[scale.scheme]) for k, s in colors.schemes().items() if scale.scheme in s
        )
        if kind != "categorical" and not blended and scale.domain:
            stops = colors.sample(stops, len(scale.domain) + (scale.type == "threshold"))
    if scale.ramp:
        return {"range": _sampled(stops, scale, context)}
    return {"range": stops, "interpolate": "rgb"} if blended else {"range": stops}


def _sampled(stops: list[str], scale: v.ScaleDef, context: Context) -> list[str]:
    return colors.sample(stops, max(2, len(context.plan.seen(scale))))


def leaves_out_zero(scale: v.ScaleDef) -> bool:
    """Then bars would reach past the axis."""
    ends = [number_of(end) for end in scale.domain or () if isinstance(end, Const)]
    known = [end for end in ends if end is not None]
    above = bool(known) and (min(known) > 0 and scale.domain and scale.domain[0] is not None)
    return bool(above or (len(known) > 1 and max(known) < 0) or scale.zero is False)
