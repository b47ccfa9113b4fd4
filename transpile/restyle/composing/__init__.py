"""A new chart from the parts of a ReVis design and the fields of one table."""

from transpile.restyle.composing.cartesian import compose_cartesian
from transpile.restyle.composing.parts import Part
from transpile.restyle.composing.reading import read_parts
from transpile.restyle.composing.rings import compose_rings
from transpile.restyle.request import Outcome, Request

__all__ = ["compose"]


def compose(request: Request) -> Outcome:
    parts = read_parts(request.view, request.spec)
    if _is_round_or_linked(parts):
        return compose_rings(request, parts)
    return compose_cartesian(request, parts)


def _is_round_or_linked(parts: list[Part]) -> bool:
    """Whether it has links, or more of its rows are in polar parts than in others."""
    polar, others = (
        sum(part.count for part in parts if part.polar == side and not part.is_decoration)
        for side in (True, False)
    )
    return polar > others or any(part.mark == "link" for part in parts)
