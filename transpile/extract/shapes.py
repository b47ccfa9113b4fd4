"""A drawing as a flat list of shapes and texts, in the pixels of the whole picture."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from transpile.evaluate.bounds import Bounds

Point = tuple[float, float]
Segment = tuple[Point, ...]
"""The end of a straight piece, or the two controls and the end of a cubic curve."""

_CURVE_STEPS = 8


@dataclass(frozen=True)
class Run:
    """One connected part of an outline."""

    start: Point
    segments: tuple[Segment, ...]
    closed: bool = False

    @cached_property
    def corners(self) -> list[Point]:
        """The start, and the end of each segment."""
        return [self.start, *(segment[-1] for segment in self.segments)]

    @property
    def curved(self) -> bool:
        return any(len(segment) > 1 for segment in self.segments)

    @cached_property
    def points(self) -> list[Point]:
        """The run as straight pieces."""
        points = [self.start]
        for segment in self.segments:
            points += segment if len(segment) == 1 else list(_along(points[-1], *segment))
        return points


def _along(*controls: Point) -> Iterator[Point]:
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = controls
    for step in range(1, _CURVE_STEPS + 1):
        t = step / _CURVE_STEPS
        a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        yield a * ax + b * bx + c * cx + d * dx, a * ay + b * by + c * cy + d * dy


@dataclass(frozen=True)
class Paint:
    """Colours are `#rrggbb`, or None where nothing is painted. Opacities include the groups'.

    A gradient is in `ramp`, as colours evenly spaced from the left or top; `fill` is its mean.
    """

    fill: str | None = None
    stroke: str | None = None
    fill_opacity: float = 1
    stroke_opacity: float = 1
    stroke_width: float = 1
    dash: tuple[float, ...] = ()
    cap: str = "butt"
    ramp: tuple[str, ...] = ()
    dash_offset: float = 0


@dataclass(frozen=True, eq=False)
class Shape:
    """`order` is its place in painting order, and `datum` what a live page has bound to it."""

    runs: tuple[Run, ...]
    paint: Paint
    order: int = 0
    clip: Bounds | None = None
    datum: Any = field(default=None, repr=False)
    origin: Point = (0, 0)
    """Where its transforms take (0, 0)."""

    @cached_property
    def box(self) -> Bounds:
        return Bounds.around(point for run in self.runs for point in run.points)

    def path(self, origin: Point = (0, 0), digits: int = 2) -> str:
        """The outline in SVG path syntax, about `origin`."""

        def spell(*points: Point) -> str:
            numbers = (round(p[i] - origin[i], digits) + 0.0 for p in points for i in (0, 1))
            return " ".join(f"{number:g}" for number in numbers)

        return "".join(
            f"M{spell(run.start)}"
            + "".join(("L" if len(part) == 1 else "C") + spell(*part) for part in run.segments)
            + "Z" * run.closed
            for run in self.runs
        )


@dataclass(frozen=True, eq=False)
class Text:
    """`at` is the point of the baseline that `align` (left, center or right) refers to.

    `angle` is in degrees clockwise. Raised characters follow a `^`. Letters drawn as outlines
    have no `text`.
    """

    text: str
    at: Point
    box: Bounds
    align: str = "left"
    angle: float = 0
    size: float = 11
    font: str = "sans-serif"
    bold: bool = False
    italic: bool = False
    fill: str = "#000000"
    order: int = 0
    datum: Any = field(default=None, repr=False)
    lines: tuple[str, ...] = ()
    """Its `text`, broken as it is drawn, if there are several. `at` is on the first."""

    @property
    def written(self) -> str:
        return "\n".join(self.lines) or self.text


@dataclass(frozen=True)
class Drawing:
    """What is visible, in painting order. A shape that covers the picture is its `background`.

    `picture` is a PNG of the source, and `notes` says what was left unread.
    """

    width: float
    height: float
    shapes: tuple[Shape, ...]
    texts: tuple[Text, ...] = ()
    background: str | None = None
    file: str = "<drawing>"
    picture: bytes = field(default=b"", repr=False)
    notes: tuple[str, ...] = ()

    @property
    def paper(self) -> str:
        return self.background or "#ffffff"
