"""Artwork without axes as glyphs: runs of like shapes become rows and rings of one motif.

After the repeat inference in "GlyphWeaver".
"""

from dataclasses import replace

from transpile.extract import literal
from transpile.extract.artwork.families import Family, arrange
from transpile.extract.artwork.repeats import Repeat
from transpile.extract.artwork.writing import Writer
from transpile.extract.result import DATA_FILE, Extraction
from transpile.extract.shapes import Drawing, Shape
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.outlined import take_outlined_text
from transpile.spec import build
from transpile.spec import tree as s

__all__ = ["infer_glyph"]

_MOST_SHAPES = 1000
_MOST_NUMBERS = 3


def infer_glyph(drawing: Drawing) -> Extraction | None:
    """None unless repeats explain at least half of the shapes. Many numbers suggest axes."""
    if len(drawing.shapes) > _MOST_SHAPES:
        return None
    drawing = _with_outlines_read(drawing)
    numbers = sum(any(map(str.isdigit, text.text)) for text in drawing.texts)
    if numbers > _MOST_NUMBERS:
        return None
    parts = arrange(drawing.shapes, drawing.texts)
    repeats = [part for part in parts if not isinstance(part, Shape)]
    explained = len(drawing.shapes) - (len(parts) - len(repeats))
    only_pairs = all(isinstance(part, Repeat) and len(part.copies) == 2 for part in repeats)
    if not repeats or explained < len(drawing.shapes) * (1 if only_pairs else 0.5):
        return None
    labels = {text for part in repeats if isinstance(part, Family) for text in part.labels}
    texts = [literal.mark(text) for text in drawing.texts if text not in labels]
    writer = Writer(several=len(repeats) > 1)
    marks = [writer.item(part) for part in parts]
    rows = writer.rows()
    data = [s.Data("rows", s.String(DATA_FILE))] if rows else []
    items = [*literal.page(drawing), *data, *marks, *texts]
    spec = s.Spec((*writer.glyphs, build.block("chart", *items)))
    warnings = list(drawing.notes)
    if any(shape.paint.ramp for shape in drawing.shapes):
        warnings.append("gradients are drawn in their middle colour")
    return Extraction("glyph", spec, rows, tuple(writer.mappings), tuple(warnings))


def _with_outlines_read(drawing: Drawing) -> Drawing:
    """Letters that cannot all be read stay as they were drawn."""
    left = Leftovers(pieces_of(drawing.shapes), list(drawing.texts))
    notes = take_outlined_text(left)
    if not notes or not all(text.text for text in left.texts):
        return drawing
    shapes = tuple(dict.fromkeys(piece.shape for piece in left.pieces))
    return replace(drawing, shapes=shapes, texts=tuple(left.texts), notes=(*drawing.notes, *notes))
