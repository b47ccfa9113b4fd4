"""A GlyphWeaver design with the user's table: read its glyph, bind fields, write a new spec."""

from dataclasses import replace

from transpile.restyle.fields import Field
from transpile.restyle.glyphs.artwork import Artwork
from transpile.restyle.glyphs.binding import Binding, bind, in_a_sentence
from transpile.restyle.glyphs.page import Page
from transpile.restyle.glyphs.reading import SIZES, Design, descend, is_lettering
from transpile.restyle.request import Outcome, Pool, Request
from transpile.spec import catalog
from transpile.spec import tree as s

__all__ = ["compose"]

_MOST_IN_A_TITLE = 3


def compose(request: Request) -> Outcome:
    design, pool = Design(request.spec, request.inputs), Pool(request.table, request.overrides)
    if not (drawn := _marks(design.body)):
        raise request.refusal("this design has only text, so there is no glyph to draw")
    if outside := len(_marks(design.chart)) - len(drawn):
        shapes = "a shape that is" if outside == 1 else f"{outside} shapes that are"
        request.warn("restyle", f"this leaves out {shapes} not part of the design's glyphs")
    binding = bind(design, request, pool)
    for name in {f.name for c, f in binding.shown.items() if c.name in SIZES and _is_signed(f)}:
        request.warn("restyle", f"`{name}` is below zero in places, so sizes start at its lowest")
    art = Artwork(binding)
    chart = Page(art).chart(request.title or request.table.title or _title(binding, pool))
    return pool.outcome(replace(request.spec, items=(*art.definitions, chart), closing=()))


def _is_signed(shown: Field) -> bool:
    return shown.column.extent[0] < 0


def _marks(holder: s.Block) -> list[s.Block]:
    blocks = (block for block, _ in descend(holder))
    return [block for block in blocks if block.kind in catalog.MARKS and not is_lettering(block)]


def _title(binding: Binding, pool: Pool) -> str:
    keys = [f for f in binding.keys(len(binding.parts)) if f is not binding.folded]
    given = [f for f in pool.table.fields if f.name in pool.places and f.quantitative]
    measures = [f for f in given if all(f.name != key.name for key in keys)] or binding.measures
    what = f"{len(measures)} measures" if len(measures) > _MOST_IN_A_TITLE else _listed(measures)
    title = f"{what} by {_listed(keys)}"
    return title[0].upper() + title[1:]


def _listed(fields: list[Field]) -> str:
    *others, last = (in_a_sentence(field.title) for field in fields)
    return f"{', '.join(others)} and {last}" if others else last
