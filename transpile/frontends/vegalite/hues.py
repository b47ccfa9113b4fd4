"""Vega-Lite blends listed colours by hue, chroma and luminance; the language blends in RGB."""

import cmath
import math
from collections.abc import Sequence

from transpile.core import css_color
from transpile.spec import tree as s

Triple = Sequence[float]

_PIECES = 4
_GREY = 1e-3
# Between linear sRGB and XYZ, with the D50 white point as 1, 1, 1.
_TO_XYZ = (
    (0.452246, 0.399354, 0.148400),
    (0.222505, 0.716879, 0.060617),
    (0.016882, 0.117672, 0.865445),
)
_TO_RGB = (
    (3.021726, -1.616867, -0.404867),
    (-0.943748, 1.916142, 0.027607),
    (0.069371, -0.228991, 1.159619),
)
_KNEE = 6 / 29


def through_hcl(colors: list[s.Expr]) -> list[s.Expr]:
    """With stops in between, if all are opaque colours that are written out."""
    parsed = [css_color.parse(c.value) if isinstance(c, s.String) else None for c in colors]
    opaque = [color[:3] for color in parsed if isinstance(color, tuple) and color[3] == 1]
    if len(opaque) < max(len(colors), 2) or len(colors) > 2 * _PIECES:
        return colors
    stops: list[s.Expr] = []
    for given, start, end in zip(colors, opaque, opaque[1:], strict=False):
        stops += [given, *(_between(start, end, n / _PIECES) for n in range(1, _PIECES))]
    return [*stops, colors[-1]]


def _between(start: Triple, end: Triple, share: float) -> s.String:
    (light, first), (other_light, second) = _lab(start), _lab(end)
    hues = [cmath.phase(tone) for tone in (first, second) if abs(tone) > _GREY] or [0.0]
    turn = math.remainder(hues[-1] - hues[0], math.tau)
    tone = cmath.rect(abs(first) + (abs(second) - abs(first)) * share, hues[0] + turn * share)
    parts = _rgb(light + (other_light - light) * share, tone)
    return s.String("#" + "".join(f"{round(255 * min(max(part, 0), 1)):02x}" for part in parts))


def _product(matrix: Sequence[Triple], vector: Triple) -> list[float]:
    return [sum(a * x for a, x in zip(row, vector, strict=True)) for row in matrix]


def _lab(rgb: Triple) -> tuple[float, complex]:
    """Lightness, and a and b as one number."""
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in rgb]
    xyz = _product(_TO_XYZ, linear)
    x, y, z = (v ** (1 / 3) if v > _KNEE**3 else v / (3 * _KNEE**2) + 4 / 29 for v in xyz)
    return y, complex(500 * (x - y), 200 * (y - z))


def _rgb(light: float, tone: complex) -> list[float]:
    bent = (light + tone.real / 500, light, light - tone.imag / 200)
    xyz = [v**3 if v > _KNEE else 3 * _KNEE**2 * (v - 4 / 29) for v in bent]
    linear = _product(_TO_RGB, xyz)
    return [12.92 * c if c <= 0.0031308 else 1.055 * c ** (1 / 2.4) - 0.055 for c in linear]
