"""The geometry of one instance of each kind of mark."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from functools import lru_cache, partial
from itertools import groupby
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.patterns import regex
from transpile.core.text import BOLD, text_width
from transpile.evaluate import outlines
from transpile.evaluate.outlines import Outline, Piece
from transpile.evaluate.scene import Matrix
from transpile.ir import marks as m
from transpile.ir.build import lift, number_of
from transpile.ir.expr import Expr

Read = Callable[[Expr], Any]
"""An expression's value in one row."""

_WHITE_SPACE = regex(r"[ \t\r\n]+")
_ALIGN_SHARES = {"left": 0.0, "center": 0.5, "right": 1.0}
_ASCENT = 0.8


@dataclass(frozen=True)
class Figure:
    """`numbers` and `trace` are in the mark's own space."""

    numbers: Mapping[str, float]
    trace: Callable[[], Outline]
    text: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)

    def on_page(self, matrix: Matrix) -> dict[str, float]:
        page = {name: number * matrix.magnification for name, number in self.numbers.items()}
        for x, y in (("x", "y"), ("x2", "y2")):
            if x in page:
                page[x], page[y] = matrix.apply(self.numbers[x], self.numbers[y])
        for name in page.keys() & {"angle", "angle2", "rotate"}:
            page[name] = self.numbers[name] + matrix.rotation
        return page


def figure(mark: m.Mark, rows: Sequence[Read]) -> Figure | None:
    """None if nothing is painted. Only a Series has more than one row."""
    if isinstance(mark, m.Series):
        return _series(mark, rows)
    if isinstance(mark, m.Path):
        return _path(mark, rows[0])
    names, build = _BUILDERS[type(mark)]
    numbers = {name: rows[0](getattr(mark, name)) for name in names}
    return None if None in numbers.values() else build(mark, numbers, rows[0])


def _rect(mark: m.Rect, numbers: dict[str, float], read: Read) -> Figure | None:
    x, y, x2, y2, given = numbers.values()
    radii = [read(corner) for corner in mark.corners] or [given] * 4
    radius = max(0, min(max(radii), abs(x2 - x) / 2, abs(y2 - y) / 2))
    trace = partial(outlines.rectangle, x, y, x2, y2, radii)
    return Figure({**numbers, "corner_radius": radius}, trace) if x != x2 and y != y2 else None


def _circle(mark: m.Circle, numbers: dict[str, float], read: Read) -> Figure | None:
    x, y, r = numbers.values()
    return Figure(numbers, partial(outlines.sector, (x, y), (0, 360), (0, r))) if r > 0 else None


def _arc(mark: m.Arc, numbers: dict[str, float], read: Read) -> Figure | None:
    x, y, angle, angle2, radius, radius2 = numbers.values()
    radii = (max(0, radius), max(0, radius2))
    if angle == angle2 or radii[0] == radii[1]:
        return None
    return Figure(numbers, partial(outlines.sector, (x, y), (angle, angle2), radii))


def _rule(mark: m.Rule, numbers: dict[str, float], read: Read) -> Figure:
    x, y, x2, y2 = numbers.values()
    return Figure(numbers, partial(outlines.polyline, [(x, y), (x2, y2)]))


def _text(mark: m.Text, numbers: dict[str, float], read: Read) -> Figure | None:
    x, y, size = numbers.values()
    text = _WHITE_SPACE.sub(" ", read(mark.text)).strip(" ")
    if not text or size <= 0:
        return None
    y += _shift(mark.baseline, size)
    width = size * text_width(text) * (BOLD if mark.bold else 1)
    left, top = x - width * _ALIGN_SHARES[mark.align], y - _ASCENT * size
    trace = partial(outlines.rectangle, left, top, left + width, top + size)
    details: dict[str, object] = {"align": mark.align, "bold": mark.bold, "italic": mark.italic}
    details |= {"font": ", ".join(mark.fonts)} if mark.fonts else {}
    return Figure({**numbers, "y": y, "rotate": 0.0}, trace, text, details)


@lru_cache(maxsize=256)
def _shift(baseline: m.Baseline, size: float) -> float:
    return number_of(m.baseline_shift(baseline, lift(size))) or 0.0


def _image(mark: m.Image, numbers: dict[str, float], read: Read) -> Figure | None:
    x, y, x2, y2 = numbers.values()
    details = {"asset": mark.asset, "tint": read(mark.tint) if mark.tint else None}
    trace = partial(outlines.rectangle, x, y, x2, y2)
    return Figure(numbers, trace, details=details) if x < x2 and y < y2 else None


_BUILDERS: dict[type[m.Mark], tuple[tuple[str, ...], Callable[..., Figure | None]]] = {
    m.Rect: (("x", "y", "x2", "y2", "corner_radius"), _rect),
    m.Circle: (("x", "y", "r"), _circle),
    m.Arc: (("x", "y", "angle", "angle2", "radius", "radius2"), _arc),
    m.Rule: (("x", "y", "x2", "y2"), _rule),
    m.Text: (("x", "y", "font_size"), _text),
    m.Image: (("x", "y", "x2", "y2"), _image),
}


def _path(mark: m.Path, read: Read) -> Figure | None:
    choice = read(mark.choice)
    if choice is None or not 0 <= choice < len(mark.outlines):
        return None
    pieces = []
    for segment in mark.outlines[int(choice)].segments:
        numbers = list(map(read, segment.numbers))
        if None in numbers:
            return None
        pieces.append(Piece(segment.command, tuple(zip(numbers[::2], numbers[1::2], strict=True))))
    return Figure({}, lambda: pieces) if pieces else None


def _series(mark: m.Series, rows: Sequence[Read]) -> Figure | None:
    channels = (mark.x, mark.y, *((mark.x2, mark.y2) if isinstance(mark, m.Area) else ()))
    points = [tuple(map(read, channels)) for read in rows]
    stretches = (list(run) for broken, run in groupby(points, lambda p: None in p) if not broken)
    dotted = isinstance(mark, m.Line) and mark.shows_lone_points
    runs = [run for run in stretches if len(run) > 1 or dotted]

    def trace() -> Outline:
        style = (mark.curve, mark.along, mark.closed)
        pieces = []
        for run in runs:
            edge = [(point[0], point[1]) for point in run]
            if isinstance(mark, m.Area):
                pieces += outlines.area(edge, [(point[2], point[3]) for point in run], *style)
            elif len(edge) == 1:
                pieces += outlines.polyline(edge, closed=True)
            else:
                pieces += outlines.line(edge, *style)
        return pieces

    return Figure({}, trace, details={"closed": mark.closed}) if runs else None
