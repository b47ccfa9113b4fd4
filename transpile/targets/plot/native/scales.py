"""The options of Plot's scales, and the scales that Plot does not have."""

from transpile.core import colors
from transpile.ir import view as v
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import ZERO
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import D3, Js
from transpile.targets.plot.native.code import PLOT
from transpile.targets.plot.native.domains import Domains
from transpile.targets.plot.native.paint import SYMBOLS

Settings = dict[str, js.Like]

_TYPES = {"time": "utc", "sequential": "linear"}
_MAKERS = {"log": "scaleLog", "sqrt": "scaleSqrt", "symlog": "scaleSymlog", "pow": "scalePow"}
RADII = (0, 16)
_SIZES = {"r": RADII, "stroke_width": (0.5, 6), "font_size": (8, 28), "rotate": (0, 360)}
_PARTS_OF_SCHEMES = {("sequential", 8): (0.125, 1), ("diverging", 9): (0.1, 0.9)}
"""By their number of stops: vizc's ColorBrewer ramps lack an end or both."""
_FAINT, _OTHER_SIZES = (0.2, 1), (0, 20)
_DASHES = ((), (6, 3), (2, 2), (8, 3, 2, 3), (12, 4), (1, 4))


def key_of(scale: v.ScaleDef) -> str | None:
    """Plot's name for such a scale. It has one of each in a plot."""
    if scale.channel in v.COLORS:
        return "color"
    if scale.channel == "shape":
        return "symbol"
    if scale.channel.endswith("opacity") and not scale.discrete:
        return "opacity"
    return "r" if scale.channel == "r" and not scale.discrete else None


def is_alike(one: v.ScaleDef | None, other: v.ScaleDef) -> bool:
    """Layers that size or fade their shapes by one column have a scale each, and need only one."""
    names = ("field", "type", "domain", "range", "scheme", "reverse")
    return one is not None and all(vars(one)[name] == vars(other)[name] for name in names)


def is_open_ended(scale: v.ScaleDef) -> bool:
    """Whether its domain needs the extent of its values."""
    return None in (scale.domain or ()) and scale.domain != (ZERO, None)


def continuous(domains: Domains, scale: v.ScaleDef) -> Settings:
    options: Settings = {}
    kind = _TYPES.get(scale.type, scale.type)
    if kind != "linear" or len(scale.domain or scale.range or ()) > 2:
        options["type"] = kind
    if scale.exponent is not None and kind == "pow":
        options["exponent"] = scale.exponent
    if scale.domain and scale.domain != (ZERO, None):
        options["domain"] = domains.stops(scale)
    elif scale.domain or scale.zero and kind not in ("log", "utc"):
        options["zero"] = True
    if scale.nice:
        options["nice"] = scale.nice
    return options | ({"reverse": True} if scale.reverse else {})


def position(domains: Domains, scale: v.ScaleDef, length: Js, clipped: bool) -> Settings:
    """All but the domain of categories. `length` is about that of the axis."""
    if scale.range:
        domains.code.plan.gap("native Plot lays a position's `range` out itself", scale.span)
    padding = [domains.given(scale, part) for part in scale.padding or ()]
    if not scale.discrete:
        options = continuous(domains, scale)
        ends = [number_of(end) for end in scale.domain or () if end]
        has_zero = 0 in ends or len({end > 0 for end in ends if end is not None}) > 1
        if scale.from_zero and (scale.type == "log" or ends and not has_zero and not clipped):
            options["clamp"] = True
        sides = ("insetLeft", "insetRight") if scale.channel == "x" else ("insetBottom", "insetTop")
        for side, share in zip(sides, scale.extend or (), strict=False):
            whole = 1 + sum(scale.extend or ())
            options |= {side: length.op("*", round(share / whole, 3))} if share else {}
        return options | ({"inset": padding[0]} if padding else {})
    options = {"reverse": True} if scale.reverse else {}
    if len(set(padding)) > 1 and scale.type == "band":
        return options | {"paddingInner": padding[0], "paddingOuter": padding[-1]}
    return options | ({"padding": padding[-1]} if padding else {})


def channel_scale(domains: Domains, scale: v.ScaleDef) -> Settings:
    """Of colours, symbols, radii or opacities."""
    key = key_of(scale)
    options: Settings = {}
    if not scale.discrete:
        options = continuous(domains, scale)
        options |= {"type": "linear"} if key == "r" and scale.type == "linear" else {}
        if key == "r" and scale.type == "sqrt":
            del options["type"]
    else:
        if key == "color" and scale.field.type != "text":
            options["type"] = "ordinal" if scale.scheme else "categorical"
        options["domain"] = domains.categories(scale)
        options |= {"reverse": True} if scale.reverse else {}
    if key == "color":
        return _colored(domains, scale, options)
    if key == "symbol" and scale.range:
        names = [text_of(shape) or "" for shape in scale.range]
        if lacking := [name for name in names if name in SYMBOLS]:
            domains.code.plan.gap(f"native Plot has no filled `{lacking[0]}`", scale.span)
        options["range"] = [SYMBOLS.get(name, name) for name in names]
    elif scale.range:
        options["range"] = [domains.given(scale, end) for end in scale.range]
    elif key == "opacity":
        options["range"] = _FAINT
    return options


def _color_range(domains: Domains, scale: v.ScaleDef) -> Settings:
    code, name = domains.code, scale.scheme or ""
    kind = next((kind for kind, table in colors.schemes().items() if name in table), None)
    stops: list[js.Like] = [domains.given(scale, color) for color in scale.range or ()]
    classes, is_vegas = scale.type == "threshold", name.startswith("vega-")
    if not stops and kind:
        stops = list(colors.schemes()[kind][name])
        if not is_vegas and not classes and scale.discrete == (kind == "categorical"):
            part = _PARTS_OF_SCHEMES.get((kind, len(stops)))
            return {"scheme": name, "range": part} if part else {"scheme": name}
    elif not stops and scale.type != "diverging":
        page = code.view.page
        stops = list(map(code.read, page.palette)) if scale.discrete else list(page.ramp)
    if stops and scale.discrete and scale.ramp:
        count = domains.categories(scale).dot("length")
        return {"range": code.helper("shades")(stops, count, *[1] * is_vegas)}
    if stops and (classes or scale.discrete and kind) and not scale.range and kind != "categorical":
        size = len(scale.domain or ()) + classes
        if size and all(isinstance(stop, str) for stop in stops):
            sampled = colors.sample(list(map(str, stops)), size + 2 * is_vegas)
            stops = list(sampled[is_vegas : is_vegas + size])
    return {"range": stops} if stops else {}


def _colored(domains: Domains, scale: v.ScaleDef, options: Settings) -> Settings:
    outputs, classes = _color_range(domains, scale), scale.type == "threshold"
    if "range" in outputs and not scale.discrete:
        options = {"type": "linear"} | options
    options |= outputs
    if scale.type == "diverging" and scale.domain:
        options |= {"type": "linear"} | ({} if outputs else {"scheme": "rdbu"})
    if scale.domain and not scale.discrete and not classes:
        options["clamp"] = True
    if scale.unknown:
        options["unknown"] = domains.given(scale, scale.unknown)
    elif scale.domain if scale.discrete else None in domains.code.plan.seen(scale):
        options["unknown"] = colors.UNKNOWN
    return options


def own_scale(domains: Domains, scale: v.ScaleDef) -> Js:
    """A function, for a channel that Plot does not scale or a second scale of one kind."""
    module = domains.code.module
    if key := key_of(scale):
        options = channel_scale(domains, scale)
        options.setdefault("domain", domains.extent(scale)) if not scale.discrete else None
        options |= {"range": _SIZES["r"]} if key == "r" and not scale.range else {}
        made = PLOT.call("scale", js.record({key: js.record(options)}))
        return module.local(made, f"{scale.channel} scale").dot("apply")
    usual = _FAINT if scale.channel.endswith("opacity") else _SIZES.get(scale.channel, _OTHER_SIZES)
    usual = (usual[0] or usual[1] / 4, usual[1]) if scale.discrete else usual
    outputs: list[js.Like] = [domains.given(scale, end) for end in scale.range or ()]
    outputs = outputs or list(_DASHES if scale.channel == "dash" else usual)
    outputs = outputs[::-1] if scale.reverse else outputs
    if scale.discrete:
        spread = len(outputs) == 2 and scale.channel != "dash"
        made = D3.call(
            "scalePoint" if spread else "scaleOrdinal", domains.categories(scale), outputs
        )
    else:
        from_zero = scale.channel in _SIZES and scale.zero is not False and scale.type != "log"
        extent = js.lift([0, domains.extent(scale).at(1)]) if from_zero else domains.extent(scale)
        maker = "scaleThreshold" if scale.type == "threshold" else _MAKERS.get(scale.type)
        made = D3.call(
            maker or "scaleLinear", domains.stops(scale) if scale.domain else extent, outputs
        )
        made = (
            made.call("exponent", scale.exponent)
            if scale.type == "pow" and scale.exponent
            else made
        )
    return module.local(made, f"{scale.channel} scale")
