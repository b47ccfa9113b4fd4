"""Given colours must be equal. Open ones must be the library's own for that category or value."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from transpile.golden.expected import Wanted
from transpile.golden.gauges import plain
from transpile.ir import view as v
from transpile.ir.expr import Scaled
from transpile.render.ink import Colour, rgba
from transpile.render.reading import Drawn, Reading

_EXACT, _BLENDED = 2.5 / 255, 0.08
_OF_A_SCHEME = 0.35
"""Libraries cut a named ramp off at different shades."""
_FEWEST_COLOURS = 8
"""A library's own colours may repeat after these."""


@dataclass(frozen=True)
class Need:
    """One of `colours`, if there are any. An open colour has its scale and value as `category`."""

    channel: str
    colours: tuple[Colour, ...] = ()
    slack: float = _EXACT
    category: tuple[str, object] | None = None
    opacity: float | None = None


class Paints:
    """It learns the open colours from the shapes that are `settled`."""

    def __init__(self, view: v.View, reading: Reading) -> None:
        self.view, self.reading = view, reading
        self._keys: dict[str, list[Colour]] = defaultdict(list)
        for name, colour in reading.keys:
            self._keys[plain(name)].append(colour)
        self._learnt: dict[tuple[str, object], Colour] = {}

    def needs(self, wanted: Wanted) -> list[Need]:
        paint = wanted.shape.paint
        colours = rgba(paint.fill, paint.fill_opacity), rgba(paint.stroke, paint.stroke_opacity)
        pairs = zip(("fill", "stroke"), colours, strict=True)
        shown = [pair for pair in pairs if pair[1][3] and (pair[0] == "fill" or paint.stroke_width)]
        return [need for pair in shown for need in self._needs(wanted, *pair)]

    def _needs(self, wanted: Wanted, channel: str, colour: Colour) -> Iterator[Need]:
        layer, page = wanted.layer, self.view.page
        fades = [e for e in layer.encodings if e.channel in ("opacity", f"{channel}_opacity")]
        is_set = fades and not any(fade.scale for fade in fades)
        yield Need(channel, opacity=colour[3] if is_set else None)
        encoding, expr = layer.encoding(channel), getattr(wanted.mark.paint, channel)
        if encoding is None or encoding.scale is None:
            if encoding or (page.palette and layer.mark.kind not in ("text", "note", "rule")):
                yield Need(channel, (colour,))
            return
        scale = self.view.scale(encoding.scale)
        blended = not scale.discrete or scale.ramp
        value = wanted.value(expr.value) if isinstance(expr, Scaled) else None
        if scale.scheme and not scale.range:
            yield Need(channel, (colour,), _OF_A_SCHEME if blended else _EXACT)
        elif scale.range or (page.ramp if blended else page.palette):
            yield Need(channel, (colour,), _BLENDED if blended else _EXACT)
        if isinstance(value, str):
            keys = () if scale.range else tuple(self._keys.get(plain(value), ()))
            yield Need(channel, keys, _EXACT, (scale.name, value))
        elif value is not None:
            stepped = scale.type in ("threshold", "quantize", "quantile", "time")
            ramps = () if stepped else tuple(ramp.colour(value) for ramp in self.reading.ramps)
            yield Need(channel, ramps, _BLENDED / 2, (scale.name, value))

    def may_be_blank(self, wanted: Wanted) -> bool:
        """Whether its value is missing, and the spec gives no colour for that."""
        fill, encoding = wanted.mark.paint.fill, wanted.layer.encoding("fill")
        if not (isinstance(fill, Scaled) and encoding and encoding.scale):
            return False
        return wanted.value(fill.value) is None and self.view.scale(encoding.scale).unknown is None

    def faults(self, needs: list[Need], mark: Drawn) -> Iterator[str]:
        for need in needs:
            colour = _colour(need, needs, mark)
            known = [self._learnt[need.category]] if need.category in self._learnt else []
            if colour is None:
                yield from ["has no outline"] * bool(need.colours)
            elif need.colours and not any(_alike(colour, c, need.slack) for c in need.colours):
                yield f"is {_hex(colour)} in place of {_hex(need.colours[0])}"
            elif known and not _alike(colour, known[0], need.slack):
                yield f"is {_hex(colour)} here and {_hex(known[0])} elsewhere"
            elif need.opacity is not None and abs(colour[3] - need.opacity) > 0.02:
                yield f"has the opacity {colour[3]:.2g} in place of {need.opacity:.2g}"

    def settle(self, needs: list[Need], mark: Drawn) -> None:
        for need in needs:
            if need.category and (colour := _colour(need, needs, mark)):
                self._learnt.setdefault(need.category, colour)

    def clashes(self) -> Iterator[str]:
        """Categories that cannot be told apart."""
        scales: dict[str, dict[str, str]] = defaultdict(dict)
        for (scale, value), colour in self._learnt.items():
            given = self.view.scale(scale).range or self.view.page.palette
            if isinstance(value, str) and not given:
                scales[scale][value] = _hex(colour)
        for colours in scales.values():
            if len(set(colours.values())) < min(len(colours), _FEWEST_COLOURS):
                shared = max(colours.values(), key=list(colours.values()).count)
                names = [name for name, colour in colours.items() if colour == shared]
                yield f"{names[0]} and {names[1]} are both {shared}"


def _colour(need: Need, needs: list[Need], mark: Drawn) -> Colour | None:
    """A library may draw a thin bar as a stroke, or a rule as a thin bar."""
    if need.channel == "stroke" and (
        mark.outline or any(other.channel == "fill" for other in needs)
    ):
        return mark.outline or (mark.ink.colour if mark.ink.kind == "stroke" else None)
    return mark.ink.colour


def _alike(one: Colour, other: Colour, slack: float) -> bool:
    return all(abs(a - b) <= slack for a, b in zip(one[:3], other[:3], strict=True))


def _hex(colour: Colour) -> str:
    return "#" + bytes(round(255 * part) for part in colour[:3]).hex()
