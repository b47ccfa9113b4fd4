"""Font families, as matplotlib is to be asked for them."""

from itertools import takewhile

from transpile.core.patterns import regex
from transpile.ir.build import text_of
from transpile.ir.expr import Column, Const, Var
from transpile.ir.marks import Text
from transpile.ir.nodes import Axis, Chart
from transpile.ir.walk import all_nodes, descendants
from transpile.targets.python import quote
from transpile.targets.python.code import invoke

_SHIPPED = {
    **{name: name for name in ("DejaVu Sans", "DejaVu Serif", "DejaVu Sans Mono")},
    "sans-serif": "DejaVu Sans",
    "serif": "DejaVu Serif",
    "monospace": "DejaVu Sans Mono",
}
# Latin, Greek and Cyrillic letters and common signs, which all those families have.
_SURELY_SHIPPED = regex("[\\0-\u017f\u0391-\u03c9\u0400-\u045f\u2010-\u2026\u20ac\u2212]*")


def may_lack_letters(chart: Chart) -> bool:
    """Whether a label may hold text from the caller, or rare letters from the spec."""
    labels = tuple(
        (node.label, node.title) if isinstance(node, Axis) else node.text
        for node in all_nodes(chart.children)
        if isinstance(node, Axis | Text)
    )
    for part in descendants((*labels, *chart.definitions)):
        if isinstance(part, Const) and not _SURELY_SHIPPED.fullmatch(text_of(part) or ""):
            return True
    read = (part for part in descendants(labels) if isinstance(part, Column | Var))
    return any(part.type in ("text", "list") for part in read)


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
