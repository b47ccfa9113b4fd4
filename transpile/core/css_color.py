"""CSS Color 4, brought into sRGB. What lies outside it is clipped, as browsers do."""

import math
from collections.abc import Sequence
from typing import Any

Rgba = tuple[float, float, float, float]
_Matrix = tuple[tuple[float, float, float], ...]

_FROM_XYZ_D65: _Matrix = (
    (3.2409699, -1.5373832, -0.4986108),
    (-0.9692436, 1.8759675, 0.0415551),
    (0.0556301, -0.2039770, 1.0569715),
)
# To linear sRGB.
_MATRICES: dict[str, _Matrix] = {
    "srgb-linear": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "xyz": _FROM_XYZ_D65,
    "xyz-d65": _FROM_XYZ_D65,
    "xyz-d50": (
        (3.1341359, -1.6173860, -0.4906622),
        (-0.9787955, 1.9162544, 0.0334429),
        (0.0719554, -0.2289768, 1.4053860),
    ),
    "display-p3": (
        (1.2249402, -0.2249402, 0),
        (-0.0420570, 1.0420570, 0),
        (-0.0196376, -0.0786360, 1.0982736),
    ),
}
_BY_WAY_OF = {
    **dict.fromkeys(("hsl", "hwb"), "srgb"),
    **dict.fromkeys(("lab", "lch"), "xyz-d50"),
    **dict.fromkeys(("oklab", "oklch"), "xyz-d65"),
}


def parse(text: str) -> Rgba | None:
    from tinycss2.color4 import parse_color

    try:
        color: Any = parse_color(text)  # The stubs leave out its attributes.
        if color is None or isinstance(color, str):
            return None
        color = color.to(_BY_WAY_OF.get(color.space, color.space))
        parts = _in_srgb(color.space, [part or 0.0 for part in color.coordinates])
    except (ArithmeticError, ValueError, TypeError, LookupError, RecursionError):
        return None  # tinycss2 trips over some malformed functions, and over huge numbers.
    if parts is None or len(parts) != 3 or any(map(math.isnan, parts)):
        return None
    red, green, blue = (min(1.0, max(0.0, part)) for part in parts)
    return red, green, blue, color.alpha


def linear(channel: float) -> float:
    """The light that an sRGB channel stands for."""
    return channel / 12.92 if channel <= 0.04045 else math.pow((channel + 0.055) / 1.055, 2.4)


def _in_srgb(space: str, parts: Sequence[float]) -> Sequence[float] | None:
    if space == "srgb":
        return parts
    if space not in _MATRICES:
        return None
    parts = list(map(linear, parts)) if space == "display-p3" else parts
    light = (sum(k * part for k, part in zip(row, parts, strict=True)) for row in _MATRICES[space])
    return [12.92 * c if c <= 0.0031308 else 1.055 * math.pow(c, 1 / 2.4) - 0.055 for c in light]
