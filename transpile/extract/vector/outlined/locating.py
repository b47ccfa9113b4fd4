"""Tells lines of writing from marks, by geometry alone."""

from collections.abc import Sequence
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.extract.vector.forms import grouped
from transpile.extract.vector.outlined.blots import Blot
from transpile.extract.vector.outlined.lines import SPACE, Line, lines_along, stems_along
from transpile.extract.vector.outlined.slants import slants

_FEWEST_LETTERS = 4


def locate(blots: Sequence[Blot]) -> list[Line]:
    """Words vouch for themselves. A lone letter needs the company of words or of other letters."""
    words: list[Line] = []
    lone: list[Line] = []
    for inked in grouped(blots, lambda blot: blot.shape.paint.fill):
        if not any(blot.is_intricate for blot in inked):
            continue
        found = _words(inked)
        for word in found:
            (words if _speaks_for_itself(word) else lone).append(word)
        used = {blot for word in found for blot in word.blots}
        lone += lines_along([blot for blot in inked if blot not in used], 0)
    lone = _unrepeated([line for line in lone if _may_be_letters(line)])
    lone = [_turned_like(line, words, lone) for line in lone]
    lines = words + [line for line in lone if _has_company(line, words, lone)]
    if sum(len(line.letters) for line in lines) < _FEWEST_LETTERS:
        return []
    lines += _numerals(blots, lines)
    return sorted(lines, key=lambda line: min(blot.serial for blot in line.blots))


def _words(blots: Sequence[Blot]) -> list[Line]:
    """Reads in every likely direction, and keeps the lines that look most like writing."""
    lines = [*lines_along(blots, 0), *map(_right_way_up, lines_along(blots, -90))]
    lines += [line for angle, some in slants(blots) for line in lines_along(some, angle)]
    kept: list[Line] = []
    used: set[Blot] = set()
    for line in sorted(filter(_is_word, lines), key=_merit, reverse=True):
        if used.isdisjoint(line.blots):
            kept.append(line)
            used.update(line.blots)
    return kept


def _level(line: Line, edge: int) -> list[bool]:
    """For each letter but the first, whether its top or bottom is that of one just before it."""
    edges = [blot.box(line.angle)[edge] for blot in line.letters]
    return [
        any(abs(edges[at] - other) < 0.06 * line.height for other in edges[max(0, at - 3) : at])
        for at in range(1, len(edges))
    ]


def _aligned(line: Line) -> list[bool]:
    return [top or foot for top, foot in zip(_level(line, 1), _level(line, 3), strict=True)]


def _is_word(line: Line) -> bool:
    """Figures of like strokes, side by side on one level."""
    letters = line.letters
    if len(letters) < 2 or not _may_be_letters(line):
        return False
    standing = sum(not line.raises(blot) for blot in line.separate)
    even = sum(0.5 < blot.weight / line.weight < 1.7 for blot in letters)
    level = sum(_aligned(line)) >= max(1, 0.4 * standing)
    return level and even > 0.8 * len(letters) and len(line.separate) >= 0.25 * len(letters)


def _speaks_for_itself(word: Line) -> bool:
    varied = not all(map(word.letters[0].resembles, word.letters))
    return varied and any(blot.is_intricate for blot in word.blots)


def _may_be_letters(line: Line) -> bool:
    written = [blot for blot in line.blots if blot.is_written]
    strokes = 0.025 < line.weight / line.height < 0.3
    many = 4 * len(written) >= len(line.letters)
    return strokes and many and not all(blot.is_regular for blot in written)


def _merit(line: Line) -> float:
    merit = 0.0 if line.angle else 0.8
    for (a, b), aligned in zip(pairwise(line.letters), _aligned(line), strict=True):
        gap = b.box(line.angle).left - a.box(line.angle).right
        merit += (1 if aligned else -0.2) + (0.5 if abs(a.serial - b.serial) < 3 else -0.5)
        merit -= gap > SPACE * line.height
    return merit + 0.3 * len(line.blots)


def _right_way_up(line: Line) -> Line:
    """Letters share their feet more than their heads, and are mostly painted as they are read."""
    feet = sum(_level(line, 3)) - sum(_level(line, 1))
    onward = 1.5 if line.blots[0].serial <= line.blots[-1].serial else -1.5
    return line if feet + onward > 0 else Line.of(line.blots, -line.angle)


def _unrepeated(lone: list[Line]) -> list[Line]:
    """Without markers: one figure over and over, in a paint that has hardly any other."""
    kept: list[Line] = []
    for lines in grouped(lone, lambda line: line.blots[0].shape.paint):
        kinds: list[list[Line]] = []
        for line in lines:
            kind = next((k for k in kinds if k[0].letters[0].resembles(line.letters[0])), None)
            if kind is None:
                kinds.append(kind := [])
            kind.append(line)
        kept += [line for kind in kinds if len(kind) <= 2 * len(kinds) + 1 for line in kind]
    return kept


def _is_beside(line: Line, other: Line) -> bool:
    """Whether they could be labels of one axis: in one colour and size, in a row or a column."""
    if other.blots == line.blots or other.blots[0].shape.paint != line.blots[0].shape.paint:
        return False
    a, b = (Bounds.union(blot.box() for blot in each.blots) for each in (line, other))
    offsets = [*(p - q for p, q in zip(a, b, strict=True)), a.centre[0] - b.centre[0]]
    # Letters such as m are lower than the rest, but as heavy.
    low = 0.66 < line.height / other.height < 0.82 and 0.8 < line.weight / other.weight < 1.25
    alike = _same_type(line, other) or low and line.letters[0].is_intricate
    return alike and min(map(abs, offsets)) < 0.3 * line.height


def _same_type(line: Line, other: Line) -> bool:
    return 0.88 < line.height / other.height < 1.14 and 0.65 < line.weight / other.weight < 1.5


def _turned_like(line: Line, words: list[Line], lone: list[Line]) -> Line:
    """A lone letter is turned as the labels next to it are."""
    if len(line.letters) > 1 and line.angle:
        return line
    serial = line.blots[0].serial
    for word in sorted(words, key=lambda word: abs(word.blots[0].serial - serial))[:2]:
        if _is_beside(turned := Line.of(line.blots, word.angle), word):
            return turned
    column = [other for other in lone if abs(other.box.right - line.box.right) < 0.1 * line.height]
    lying = len(column) > 2 and all(other.box.width > 1.15 * other.box.height for other in column)
    return Line.of(line.blots, -90) if lying else line


def _has_company(line: Line, words: list[Line], lone: list[Line]) -> bool:
    first = line.letters[0]
    if any(_is_beside(line, word) for word in words):
        return True
    others = [o for o in lone if _is_beside(line, o) and not first.resembles(o.letters[0])]
    if len(others) > 1 and any(b.is_intricate for o in (line, *others) for b in o.blots):
        return True
    alike = (word for word in words if _same_type(line, word))
    return any(word.blots[0].shape.paint == first.shape.paint for word in alike) or any(
        first.resembles(blot) for word in words for blot in word.letters
    )


def _numerals(blots: Sequence[Blot], lines: list[Line]) -> list[Line]:
    """Plain bars are a Roman numeral only among labels just like them, and painted with those."""
    used = {blot for line in lines for blot in line.blots}
    ranks = {blot.rank + step for blot in used for step in range(-12, 13)}
    rest = [blot for blot in blots if blot not in used and blot.rank in ranks]
    found = []
    for angle in sorted({line.angle for line in lines}, key=abs):
        for stems in stems_along([blot for blot in rest if blot not in used], angle):
            even = len(stems.blots) < 4 and all(map(stems.blots[0].resembles, stems.blots))
            like = (o for o in lines if o.angle == angle and 0.93 < stems.height / o.height < 1.03)
            if even and sum(_is_beside(stems, other) for other in like) > 1:
                found.append(stems)
                used.update(stems.blots)
    # Where like bars are left over, all are marks.
    bars = {_pen(blot) for blot in rest if blot not in used}
    return [line for line in found if _pen(line.blots[0]) not in bars]


def _pen(bar: Blot) -> object:
    return bar.shape.paint, round(min(bar.box().width, bar.box().height), 1)
