"""The scales of colours, sizes, shapes and dashes."""

from dataclasses import replace
from itertools import pairwise

from transpile.core import colors
from transpile.ir import view as v
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import Expr, Items
from transpile.targets.matplotlib.native.contexts import Scale
from transpile.targets.matplotlib.native.domains import Domains, noun
from transpile.targets.matplotlib.native.program import POINTS, in_points, number
from transpile.targets.native import NotNative
from transpile.targets.python import literal, quote
from transpile.targets.python.code import Code, listed

MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "cross": "P",
    "star": "*",
    "triangle_down": "v",
    "times": "X",
}
OPACITIES = ("opacity", "fill_opacity", "stroke_opacity")
_DASHES = '["-", "--", ":", "-.", (0, (8, 3)), (0, (1, 3))]'
_RANGES = {"r": (0, 16), "stroke_width": (0.5, 6), "font_size": (8, 28), "rotate": (0, 360)}
_RANGES |= dict.fromkeys(OPACITIES, (0.2, 1)) | dict.fromkeys(("width", "height"), (0, 1))
_FROM_ZERO = ("r", "width", "height", "stroke_width", "font_size")
_NOUNS = {"r": "radius", "shape": "marker", "dash": "linestyle", "stroke_width": "linewidth"}
_OWN_SCHEMES = """viridis magma inferno plasma cividis turbo
    Accent Dark2 Paired Pastel1 Pastel2 Set1 Set2 Set3"""
_COLORMAPS = {name.lower(): name for name in _OWN_SCHEMES.split()} | {"category10": "tab10"}
_COLORMAPS |= {f"vega-category20{end}": f"tab20{end}" for end in ("", "b", "c")}
_IN_A_LINE = 5


def dash_style(code: Code, dash: Expr, width: float) -> str:
    """matplotlib measures dashes in widths of the line."""
    if not isinstance(dash, Items):
        return f'(0, {code}) if {code.atom} else "-"' if dash.type == "list" else code.text
    lengths = [number((number_of(item) or 0) / (width or 1), 1) for item in dash.items]
    return f"(0, ({', '.join(lengths * (1 + len(lengths) % 2))}))" if lengths else '"-"'


class Outputs:
    """Each is defined when it is first used. Lengths come out in pixels."""

    def __init__(self, domains: Domains) -> None:
        self.domains, self.program = domains, domains.program
        self.defined: dict[str, Scale] = {}

    def of(self, scale: v.ScaleDef) -> Scale:
        if scale.name not in self.defined:
            if scale.free:
                raise NotNative(f"a `{scale.channel}` scale for each copy", scale.span)
            twins = (s for s in self.domains.sharing(scale) if s.name in self.defined)
            same = [
                s
                for s in twins
                if (s.range, s.scheme, s.channel) == (scale.range, scale.scheme, scale.channel)
            ]
            made = self.defined[same[0].name] if same else self._define(scale)
            if scale.discrete and scale.field.type in ("number", "date"):
                made = replace(made, options={**made.options, "missing": "True"})
            self.defined[scale.name] = made
        return self.defined[scale.name]

    @property
    def definitions(self) -> list[Scale]:
        return list({scale.name: scale for scale in self.defined.values()}.values())

    def apply(self, scale: v.ScaleDef, value: Code) -> Code:
        made = self.of(scale)
        if scale.discrete:
            key, unknown = self.program.local.key if value.vector else value, self._unknown(scale)
            one = f"{made.name}.get({key}, {unknown})" if unknown else f"{made.name}[{key}]"
            if value.vector and scale.channel not in (*v.COLORS, *v.LISTED_CHANNELS):
                return Code(f"{value.atom}.map({made.name})", True)
            return Code(f"[{one} for {key} in {value}]" if value.vector else one, value.vector)
        mapped = f"{made.name}({self.numbers(scale, value)})"
        if scale.unknown and "cmap" not in made.options:
            mapped = f"np.nan_to_num({mapped}, nan={self._item(scale, scale.unknown)})"
        return Code(
            f"{made.options['cmap']}({mapped})" if "cmap" in made.options else mapped, value.vector
        )

    def has_missing(self, scale: v.ScaleDef) -> bool:
        return scale.unknown is not None or None in self.program.plan.seen(scale)

    def extent(self, scale: v.ScaleDef) -> str:
        """The ends of a continuous scale."""
        made = self.of(scale)
        if ends := made.options.get("ends"):
            return ends if len(scale.domain or ()) < 3 else f"{ends}[0], {ends}[-1]"
        return f"{made.name}.vmin, {made.name}.vmax"

    def numbers(self, scale: v.ScaleDef, value: Code) -> str:
        return f"mdates.date2num({value})" if scale.field.type == "date" else value.text

    def _unknown(self, scale: v.ScaleDef) -> str | None:
        if scale.unknown:
            return self._item(scale, scale.unknown)
        if not self.domains.given(scale):
            return None
        usual = {"shape": '""', "dash": '"-"'}.get(scale.channel, "0")
        return quote(colors.UNKNOWN) if scale.channel in v.COLORS else usual

    def _item(self, scale: v.ScaleDef, item: Expr) -> str:
        code = self.program.option(item, scale)
        if scale.channel == "shape":
            return quote(MARKERS.get(text_of(item) or "", "o"))
        return dash_style(code, item, 2) if scale.channel == "dash" else code.text

    def _name(self, scale: v.ScaleDef, word: str) -> str:
        return self.program.frames.names.fresh(word, f"{noun(scale.field)}_{word}")

    def _define(self, scale: v.ScaleDef) -> Scale:
        if scale.channel in v.COLORS:
            return self._categorical(scale) if scale.discrete else self._colormap(scale)
        word = _NOUNS.get(scale.channel, scale.channel)
        items = [self._item(scale, item) for item in scale.range or ()]
        if scale.channel in v.LISTED_CHANNELS:
            usual = _DASHES if scale.channel == "dash" else quote("".join(MARKERS.values()))
            outputs = (listed(items) if items else usual) + "[::-1]" * scale.reverse
            if not scale.discrete:
                raise NotNative(f"a `{scale.channel}` scale with thresholds", scale.span)
            return self._ordinal(scale, self._name(scale, f"{word}s"), outputs)
        low, high = _RANGES.get(scale.channel, (0, 20))
        items = items or [
            literal(float(high / 4 if scale.discrete and not low else low)),
            literal(float(high)),
        ]
        items = items[::-1] if scale.reverse else items
        name = self._name(scale, f"{word}_of")
        if scale.discrete and len(items) == 2:
            return Scale(
                "spread", name=name, domain=self.domains.categories(scale), range=", ".join(items)
            )
        if scale.discrete:
            return self._ordinal(scale, name, listed(items))
        if scale.type == "threshold":
            cuts = self._stops(scale)
            outputs = (
                listed(items)
                if len(items) > len(cuts)
                else f"np.linspace({', '.join(items)}, {len(cuts) + 1})"
            )
            return Scale("threshold", name=name, domain=listed(cuts), range=outputs)
        ends, stops = self._name(scale, f"{word}_domain"), self._stops(scale)
        warp = _warp(scale)
        spread = ends if len(stops) == len(items) else f"np.linspace(*{ends}, {len(items)})"
        options = {"ends": ends, "value": warp.format("value"), "stops": warp.format(spread)}
        return Scale(
            "continuous", name=name, domain=listed(stops), range=listed(items), options=options
        )

    def _ordinal(self, scale: v.ScaleDef, name: str, outputs: str) -> Scale:
        domain = self.domains.categories(scale)
        apart = self.program.local.palette if len(name + domain + outputs) > 60 else None
        return Scale("ordinal", name=name, domain=domain, range=outputs, options={"listed": apart})

    def _stops(self, scale: v.ScaleDef) -> list[str]:
        values = self.domains.values(scale)
        zero = scale.channel in _FROM_ZERO if scale.zero is None else scale.zero
        zero = zero and scale.type not in ("log", "time")
        if scale.type == "log":
            values = f"{values}.where(lambda value: value > 0)"
        ends = [f"min(0, {values}.min())" if zero else f"{values}.min()", f"{values}.max()"]
        domain = self.domains.given(scale) or (None, None)
        stops = (
            self.program.option(stop, scale) if stop else Code(ends[i > 0])
            for i, stop in enumerate(domain)
        )
        return [self.numbers(scale, stop) for stop in stops]

    # Colours

    def _palette(self, scale: v.ScaleDef) -> tuple[str, list[str]]:
        """The kind of scheme, and its colours; none if that is left to matplotlib."""
        page = self.program.view.page
        if own := scale.range or (scale.discrete and not scale.scheme and page.palette):
            return "given", [self.program.option(color, scale).text for color in own]
        if name := scale.scheme:
            kind, table = next(pair for pair in colors.schemes().items() if name in pair[1])
            return kind, list(map(quote, table[name]))
        ramp = () if scale.discrete or scale.type == "diverging" else page.ramp
        return "sequential", list(map(quote, ramp))

    def _categorical(self, scale: v.ScaleDef) -> Scale:
        name, (kind, stops) = self._name(scale, "colors"), self._palette(scale)
        domain = self.domains.categories(scale)
        if scale.ramp:
            options = {"cmap": self._name(scale, "cmap")}
            return Scale(
                "color_spread", name=name, domain=domain, range=self._ramp(scale), options=options
            )
        if not stops:
            return Scale("color_cycle", name=name, domain=domain + "[::-1]" * scale.reverse)
        if kind == "categorical" and scale.scheme in _COLORMAPS and not scale.reverse:
            return self._ordinal(
                scale, name, f"plt.get_cmap({quote(_COLORMAPS[scale.scheme])}).colors"
            )
        return self._ordinal(scale, name, _color_list(stops[::-1] if scale.reverse else stops))

    def _ramp(self, scale: v.ScaleDef) -> str:
        kind, stops = self._palette(scale)
        own = _COLORMAPS.get(scale.scheme or "") if kind not in ("given", "categorical") else None
        own = own or ("RdBu" if scale.type == "diverging" and not stops else None)
        if not (own or stops) and any(s.layer.mark.kind == "text" for s in self.domains.layers):
            own = "Blues"  # The colours of labels are chosen for a ramp from light to dark.
        if own:
            return f"plt.get_cmap({quote(own + '_r' * scale.reverse)})"
        if not stops:
            return "plt.get_cmap()" + ".reversed()" * scale.reverse
        shades = _color_list(stops[::-1] if scale.reverse else stops)
        return f"LinearSegmentedColormap.from_list({quote(scale.scheme or 'ramp')}, {shades})"

    def _colormap(self, scale: v.ScaleDef) -> Scale:
        cmap, stops = self._name(scale, "cmap"), self._stops(scale)
        ramp, norm, arguments = self._ramp(scale), "Normalize", ", ".join(stops)
        if scale.type == "threshold":
            kind, shades = self._palette(scale)
            count = len(stops) + 1
            if shades and kind in ("sequential", "diverging"):
                shades = list(
                    map(quote, colors.sample([shade.strip('"') for shade in shades], count))
                )
            if shades:
                shades = (shades * count)[:count]
                ramp = f"ListedColormap({_color_list(shades[::-1] if scale.reverse else shades)})"
            cuts = stops if len(stops) > 1 else stops * 2
            norm, arguments = "BoundaryNorm", f'{listed(cuts)}, {cmap}.N, extend="both"'
            if len(stops) == 1:
                norm, arguments = "CenteredNorm", f"{stops[0]}, 1"
        elif len(stops) > 2:
            shares = f"np.linspace(0, 1, {len(stops)})"
            there, back = (
                f"lambda x: np.interp(x, {a}, {b})"
                for a, b in ((listed(stops), shares), (shares, listed(stops)))
            )
            norm, arguments = "FuncNorm", f"({there}, {back}), {stops[0]}, {stops[-1]}"
            known = [
                self.program.estimate(stop) for stop in self.domains.given(scale) or () if stop
            ]
            fixed = all(stop and number_of(stop) is not None for stop in scale.domain or ())
            if fixed and len({round(b - a, 9) for a, b in pairwise(known)}) == 1:
                norm, arguments = "Normalize", f"{stops[0]}, {stops[-1]}"
        elif scale.type == "diverging" and not self.domains.given(scale):
            norm, arguments = "CenteredNorm", f"0, {self.domains.values(scale)}.abs().max()"
        elif scale.type in ("sqrt", "pow"):
            norm, arguments = "PowerNorm", f"{literal(exponent(scale))}, {arguments}"
        elif scale.type in ("log", "symlog"):
            log = scale.type == "log"
            norm, arguments = (
                ("LogNorm", arguments) if log else ("SymLogNorm", f"1, 1, {arguments}")
            )
        if self.has_missing(scale):
            unknown = self._item(scale, scale.unknown) if scale.unknown else quote(colors.UNKNOWN)
            ramp += f".with_extremes(bad={unknown})"
        name = self._name(scale, "norm")
        return Scale(
            "colormap",
            name=name,
            domain=arguments,
            range=ramp,
            options={"cmap": cmap, "norm": norm},
        )


def exponent(scale: v.ScaleDef) -> float:
    return scale.exponent or (0.5 if scale.type == "sqrt" else 1.0)


def marker_area(radius: Code) -> Code:
    """In square points, as `scatter` takes it."""
    try:
        return Code(number((2 * POINTS * float(radius.text)) ** 2, 0))
    except ValueError:
        return Code(f"({in_points(radius, 2 * POINTS)}) ** 2", radius.vector)


def _warp(scale: v.ScaleDef) -> str:
    if scale.type in ("sqrt", "pow") and exponent(scale) != 1:
        return (
            "np.sqrt({})"
            if exponent(scale) == 0.5
            else f"np.power({{}}, {literal(exponent(scale))})"
        )
    return {"log": "np.log({})", "symlog": "np.arcsinh({})"}.get(scale.type, "{}")


def _color_list(items: list[str]) -> str:
    """Many codes go into one text, of which Ruff does not make a line each."""
    if len(items) <= _IN_A_LINE or not all(item.startswith('"#') for item in items):
        return listed(items)
    codes = [item.strip('"') for item in items]
    lines = (" ".join(codes[start : start + 9]) for start in range(0, len(codes), 9))
    return (
        "(" + ' " "'.join(lines).join('""') + ").split()"
        if len(codes) > 9
        else f"{quote(' '.join(codes))}.split()"
    )
