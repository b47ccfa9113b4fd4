"""Font families, as matplotlib is to be asked for them."""

from itertools import takewhile

from transpile.targets.matplotlib.code import invoke
from transpile.targets.python import quote

_SHIPPED = {
    "DejaVu Sans": "DejaVu Sans",
    "sans-serif": "DejaVu Sans",
    "serif": "DejaVu Serif",
    "monospace": "DejaVu Sans Mono",
}


def families(fonts: tuple[str, ...]) -> list[str]:
    """Up to the first family that matplotlib ships, as later ones would never be reached."""
    wished = list(takewhile(lambda family: family not in _SHIPPED, fonts))
    shipped = _SHIPPED[(*fonts, "sans-serif")[len(wished)]]
    return [quote(family) for family in (*wished, shipped)]


def family(fonts: tuple[str, ...] | None) -> str | None:
    """The `family` of a text that has fonts of its own."""
    if fonts is None:
        return None
    names = families(fonts)
    return invoke("installed", *names) if names[1:] else names[0]
