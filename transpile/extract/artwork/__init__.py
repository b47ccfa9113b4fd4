"""Artwork without axes as glyphs: runs of like shapes become rows and rings of one motif.

After the repeat inference in "GlyphWeaver".
"""

from transpile.extract import literal
from transpile.extract.artwork.families import Family, arrange
from transpile.extract.artwork.repeats import Repeat
from transpile.extract.artwork.writing import Writer
from transpile.extract.result import DATA_FILE, Extraction
from transpile.extract.shapes import Drawing, Shape
from transpile.spec import build
from transpile.spec import tree as s

__all__ = ["infer_glyph"]

_MOST_SHAPES = 1000
_MOST_NUMBERS = 3


def infer_glyph(drawing: Drawing) -> Extraction | None:
    """None unless repeats explain at least half of the shapes. Many numbers suggest axes."""
    numbers = sum(any(map(str.isdigit, text.text)) for text in drawing.texts)
    if len(drawing.shapes) > _MOST_SHAPES or numbers > _MOST_NUMBERS:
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
