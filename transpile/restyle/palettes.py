"""More colours in the manner of a template's."""

import math

from transpile.core import colors


def _distance(one: str, other: str) -> float:
    """In RGB, weighted roughly as the eye weighs it."""
    a, b = (colors.parse(colour) or (0, 0, 0, 0) for colour in (one, other))
    return math.hypot(*(weight * (a[i] - b[i]) for i, weight in enumerate((1.6, 2.0, 1.3))))


def extended(palette: list[str], count: int) -> list[str]:
    """Continues the scheme that it comes from, or else adds the colours least like its own."""
    schemes = colors.schemes()["categorical"]
    own = {colors.hex_form(colour) for colour in palette}
    family = next((scheme for scheme in schemes.values() if own <= set(scheme)), [])
    longer = [*palette, *(colour for colour in family if colour not in own)][:count]
    while len(longer) < count:
        spare = [*schemes["tableau10"], *(schemes["dark2"] if len(longer) >= 8 else ())]
        longer.append(max(spare, key=lambda new: min(_distance(new, old) for old in longer)))
    return longer


def ramp_to(colour: str) -> list[str]:
    """From a pale tint of it to a dark shade."""
    red, green, blue, _ = colors.parse(colour) or (0, 0, 0, 1)
    pale = (0.8 + 0.2 * red, 0.8 + 0.2 * green, 0.8 + 0.2 * blue, 1.0)
    return [colors.to_hex(pale), colour, colors.to_hex((red / 2, green / 2, blue / 2, 1.0))]
