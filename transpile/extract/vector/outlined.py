"""Text that was turned into outlines: read where the font is DejaVu, else only located."""

import cmath
import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Shape, Text
from transpile.extract.vector.forms import Piece, area_of, grouped
from transpile.extract.vector.leftovers import Leftovers

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

_TALLEST = 40
_ANGLES = (0, -90, -45, -30, -60, 90, 45, 30, 60, -15, -20)
_FONTS = {"DejaVuSans.ttf": False, "DejaVuSans-Bold.ttf": True}
_CHARACTERS = [*map(chr, (*range(33, 127), *range(161, 256))), *"−–—’€←↑→↓"]
_ALIKE = 0.012


@dataclass(frozen=True)
class Letter:
    """`reach` and `advance` are in ems for a letter of a font, and in pixels for one found."""

    character: str
    bold: bool
    reach: float
    advance: float


@dataclass(frozen=True)
class Found:
    shape: Shape
    letter: Letter
    size: float
    angle: float

    def offset(self, point: Point) -> complex:
        """From where the next letter would start, along the baseline and down from it."""
        moved = complex(*point) - complex(*self.shape.origin)
        return moved * cmath.rect(1, -math.radians(self.angle)) - self.letter.advance * self.size


def _signature(contours: list[list[Point]]) -> tuple[list[float], float]:
    """Measures of an outline about its origin, in units of its reach from there; and that reach."""
    box = Bounds.around(point for contour in contours for point in contour)
    reach = max(map(abs, box)) or 1
    sides = [
        (a, b) for points in contours for a, b in zip(points, points[1:] + points[:1], strict=True)
    ]
    length = sum(math.dist(a, b) for a, b in sides) or 1
    middle = (sum(math.dist(a, b) * (a[i] + b[i]) for a, b in sides) / 2 / length for i in (0, 1))
    area = sum(map(area_of, contours)) / reach
    return [measure / reach for measure in (*box, *middle, area, length / 10)], reach


@cache
def _alphabet() -> tuple[list[Letter], "NDArray[float64]"]:
    import numpy as np
    from fontTools.misc.transform import Transform
    from fontTools.ttLib import TTFont

    from transpile.extract.chromium import RunPen
    from transpile.render.browser import font_folder

    letters, signatures = [], []
    for file, bold in _FONTS.items():
        with TTFont(font_folder() / file, lazy=True) as font:
            glyphs, names, em = font.getGlyphSet(), font.getBestCmap(), font["head"].unitsPerEm
            for character in _CHARACTERS:
                pen, glyph = (
                    RunPen(Transform().scale(1 / em, -1 / em)),
                    glyphs[names[ord(character)]],
                )
                pen.glyphSet = glyphs
                glyph.draw(pen)
                if pen.runs:
                    signature, reach = _signature([run.points for run in pen.runs])
                    letters.append(Letter(character, bold, reach, glyph.width / em))
                    signatures.append(signature)
    return letters, np.array(signatures)


def _recognised(shape: Shape) -> Found | None:
    if shape.box.distance(Bounds.around([shape.origin])) > _TALLEST / 2:
        return None
    letters, signatures = _alphabet()
    contours = [[complex(*p) - complex(*shape.origin) for p in run.points] for run in shape.runs]
    for angle in _ANGLES:
        turn = cmath.rect(1, -math.radians(angle))
        upright = [[((p * turn).real, (p * turn).imag) for p in points] for points in contours]
        signature, reach = _signature(upright)
        gaps = abs(signatures - signature).max(axis=1)
        if gaps.min() < _ALIKE:
            letter = letters[int(gaps.argmin())]
            return Found(shape, letter, reach / letter.reach, angle)
    return None


def _line_of(letters: list[Found]) -> Text:
    first, last, words = letters[0], letters[-1], letters[0].letter.character
    for before, found in zip(letters, letters[1:], strict=False):
        offset = before.offset(found.shape.origin)
        raised = found.size < 0.9 * before.size and offset.imag < -0.15 * before.size
        words += (
            "^" if raised else " " * (offset.real > 0.17 * first.size)
        ) + found.letter.character
    turn, start = cmath.rect(1, math.radians(first.angle)), complex(*first.shape.origin)
    length = ((complex(*last.shape.origin) - start) / turn).real + last.letter.advance * last.size
    corners = [
        start + complex(x, y * first.size) * turn for x in (0, length) for y in (-0.93, 0.24)
    ]
    slanted = first.angle % 90 != 0
    at = start + turn * (length if slanted and first.angle < 0 else 0 if slanted else length / 2)
    return Text(
        words,
        (at.real, at.imag),
        Bounds.around((corner.real, corner.imag) for corner in corners),
        ("right" if first.angle < 0 else "left") if slanted else "center",
        first.angle,
        round(first.size, 1),
        "DejaVu Sans",
        first.letter.bold,
        fill=first.shape.paint.fill or "#000000",
        order=first.shape.order,
    )


def _follows(before: Found, found: Found) -> bool:
    offset = before.offset(found.shape.origin)
    near = -0.25 * before.size < offset.real < 0.5 * before.size
    return found.angle == before.angle and near and abs(offset.imag) < 0.6 * before.size


def _may_be_ink(piece: Piece) -> bool:
    return (
        piece.filled
        and not piece.paint.stroke
        and min(piece.box.width, piece.box.height) < _TALLEST
    )


def take_outlined_text(left: Leftovers) -> None:
    """Replaces outlines of letters with texts. Those that cannot be read have no words."""
    shapes = grouped(filter(_may_be_ink, left.pieces), lambda piece: piece.shape)
    if len(left.texts) > 3 or sum(parts[0].form == "region" for parts in shapes) < 4:
        return
    lines: list[list[Found]] = []
    for parts in shapes:
        if parts[0].symbol == "circle" or not (found := _recognised(parts[0].shape)):
            continue
        if lines and _follows(lines[-1][-1], found):
            lines[-1].append(found)
        else:
            lines.append([found])
    read = {found.shape for line in lines for found in line}
    letters = [parts[0].shape for parts in shapes if parts[0].form == "region"]
    if len(read.intersection(letters)) < len(letters) / 2:
        lines, read = [], set()
    left.texts += map(_line_of, lines)
    left.take(piece for piece in left.pieces if piece.shape in read)
    _take_unread([parts for parts in shapes if parts[0].shape not in read], left)


def _take_unread(shapes: list[list[Piece]], left: Leftovers) -> None:
    """Neighbours in one colour, painted one after the other, are a word."""
    words: list[list[Piece]] = []
    for parts in shapes:
        shape = parts[0].shape
        if len(shape.runs) == 1 and max(shape.box.width, shape.box.height) > _TALLEST:
            continue
        before = words[-1][-1].shape if words else None
        room = 0.8 * max(
            max(p.box.width, p.box.height) for p in (*parts, *(words[-1][-3:] if words else ()))
        )
        if before and before.paint == shape.paint and before.box.distance(shape.box) < min(room, 9):
            words[-1] += parts
        else:
            words.append(list(parts))
    found = [word for word in words if any(piece.form == "region" for piece in word)]
    for word in found:
        box, fill = Bounds.union(piece.box for piece in word), word[0].colour
        upright = box.height > 2 * box.width and len(word) > 2
        size = 1.35 * min(box.width if upright else box.height, _TALLEST)
        at = (box.centre[0], box.bottom)
        left.texts.append(Text("", at, box, "center", -90 * upright, size, fill=fill))
    left.take(piece for word in found for piece in word)
