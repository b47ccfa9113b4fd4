"""Reads letters of DejaVu Sans, matplotlib's font, exactly: by their shapes about their origins."""

import cmath
import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, groupby, pairwise
from typing import TYPE_CHECKING

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Shape
from transpile.extract.vector.forms import area_of
from transpile.extract.vector.outlined.blots import sides, turned
from transpile.extract.vector.outlined.labels import Label

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

_ANGLES = (0, -90, -45, -30, -60, 90, 45, 30, 60, -15, -20)
_FONTS = {"DejaVuSans.ttf": False, "DejaVuSans-Bold.ttf": True}
_LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
_BLOCKS = ((0x21, 0x7E), (0xA1, 0x17E), (0x218, 0x21B), (0x386, 0x3CE), (0x401, 0x45F))
_CHARACTERS = [
    *(chr(code) for first, last in _BLOCKS for code in range(first, last + 1)),
    *"−–—‘’“”…•‰€₹←↑→↓≤≥≈₂",
    *_LIGATURES,
]
_ALIKE = 0.012


@dataclass(frozen=True)
class Letter:
    """`reach` and `advance` are in ems."""

    character: str
    bold: bool
    reach: float
    advance: float


@dataclass(frozen=True)
class Found:
    """Several `letters` have the same shape, as Latin, Greek and Cyrillic A do."""

    shape: Shape
    letters: tuple[Letter, ...]
    size: float
    angle: float

    def offset(self, point: Point) -> complex:
        """From where the next letter would start, along the baseline and down from it."""
        moved = complex(*point) - complex(*self.shape.origin)
        advance = self.letters[0].advance * self.size
        return moved * cmath.rect(1, -math.radians(self.angle)) - advance


def _signature(contours: list[list[Point]]) -> tuple[list[float], float]:
    """Measures of an outline about its origin, in units of its reach from there; and that reach."""
    box = Bounds.around(point for contour in contours for point in contour)
    reach = max(map(abs, box)) or 1
    edges = [edge for points in contours for edge in sides(points)]
    length = sum(math.dist(a, b) for a, b in edges) or 1
    middle = (sum(math.dist(a, b) * (a[i] + b[i]) for a, b in edges) / 2 / length for i in (0, 1))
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
            for character in (c for c in _CHARACTERS if ord(c) in names):
                pen = RunPen(Transform().scale(1 / em, -1 / em))
                pen.glyphSet, glyph = glyphs, glyphs[names[ord(character)]]
                glyph.draw(pen)
                if pen.runs:
                    signature, reach = _signature([run.points for run in pen.runs])
                    letters.append(Letter(character, bold, reach, glyph.width / em))
                    signatures.append(signature)
    return letters, np.array(signatures)


def _recognised(shape: Shape, angles: Iterable[float]) -> Found | None:
    letters, signatures = _alphabet()
    x, y = shape.origin
    contours = [[(p[0] - x, p[1] - y) for p in run.points] for run in shape.runs]
    for angle in angles:
        signature, reach = _signature([list(turned(points, -angle)) for points in contours])
        gaps = abs(signatures - signature).max(axis=1)
        if gaps.min() < _ALIKE:
            same = tuple(letters[i] for i in (gaps < gaps.min() + 1e-6).nonzero()[0])
            return Found(shape, same, reach / same[0].reach, angle)
    return None


def read_dejavu(shapes: Sequence[Shape], angles: Iterable[float]) -> list[Label]:
    """Each shape must be one letter. `angles` are tried besides the usual ones."""
    tried = list(dict.fromkeys((*_ANGLES, *angles)))
    strangers: set[tuple[float, ...]] = set()
    lines: list[list[Found]] = []
    for at, shape in enumerate(shapes):
        box, origin = shape.box, shape.origin
        if shape.paint.stroke or box.distance(Bounds.around([origin])) > 7 * max(
            box.width, box.height
        ):
            continue
        outline = (
            len(shape.runs[0].segments),
            *(round(box[i] - origin[i % 2], 3) for i in range(4)),
        )
        if outline in strangers:
            continue
        if not (found := _recognised(shape, [line[-1].angle for line in lines[-1:]] + tried)):
            strangers.add(outline)
        elif lines and lines[-1][-1].shape is shapes[at - 1] and _follows(lines[-1][-1], found):
            lines[-1].append(found)
        else:
            lines.append([found])
    return list(map(_label, lines))


def _follows(before: Found, found: Found) -> bool:
    offset = before.offset(found.shape.origin)
    near = -0.25 * before.size < offset.real < 0.5 * before.size
    return found.angle == before.angle and near and abs(offset.imag) < 0.6 * before.size


def _script(letter: Letter) -> str:
    return unicodedata.name(letter.character).split()[0] if letter.character.isalpha() else ""


def _characters(line: Sequence[Found], starts: Sequence[int]) -> list[str]:
    """Of letters that look the same, those in the script of the rest of their word."""
    chosen = []
    for _, group in groupby(zip(starts, line, strict=True), lambda pair: pair[0]):
        word = [found.letters for _, found in group]
        script = max(
            ("LATIN", "CYRILLIC", "GREEK"),
            key=lambda name: sum(name in map(_script, letters) for letters in word),
        )
        chosen += [min(same, key=lambda one: _script(one) != script).character for same in word]
    return [_LIGATURES.get(character, character) for character in chosen]


def _label(line: list[Found]) -> Label:
    first, last, joints = line[0], line[-1], [""]
    for before, found in pairwise(line):
        offset = before.offset(found.shape.origin)
        raised = found.size < 0.9 * before.size and offset.imag < -0.15 * before.size
        joints.append("^" if raised else " " * (offset.real > 0.17 * first.size))
    words = list(accumulate(joint == " " for joint in joints))
    text = "".join(a + b for a, b in zip(joints, _characters(line, words), strict=True))
    (start, baseline), (end, _) = turned([first.shape.origin, last.shape.origin], -first.angle)
    return Label(
        text,
        tuple((found.shape, run) for found in line for run in found.shape.runs),
        (start, end + last.letters[0].advance * last.size),
        baseline,
        first.angle,
        first.size,
        first.letters[0].bold,
        "DejaVu Sans",
    )
