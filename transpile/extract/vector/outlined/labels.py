"""A line of outlines as the text that it would have been."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Run, Shape, Text
from transpile.extract.vector.forms import grouped
from transpile.extract.vector.outlined.blots import turned
from transpile.extract.vector.outlined.lines import Line

# In ems, for a usual font.
_CAPITAL, _SMALL, _SMALL_T, _BEARING = 0.72, 0.53, 0.67, 0.05


@dataclass(frozen=True)
class Label:
    """`ends` and `baseline` are in its own frame, where it runs to the right."""

    text: str
    ink: tuple[tuple[Shape, Run], ...]
    ends: tuple[float, float]
    baseline: float
    angle: float
    size: float
    bold: bool
    font: str = "sans-serif"

    @property
    def first(self) -> Shape:
        return self.ink[0][0]

    def as_text(self) -> Text:
        (start, end), size, paint = self.ends, self.size, self.first.paint
        corners = [(x, self.baseline + y * size) for x in self.ends for y in (-0.93, 0.24)]
        align = "center" if self.angle % 90 == 0 else "right" if self.angle < 0 else "left"
        x = {"left": start, "center": (start + end) / 2, "right": end}[align]
        faded = f"{round(255 * paint.fill_opacity):02x}" if paint.fill_opacity <= 0.99 else ""
        return Text(
            self.text,
            turned([(x, self.baseline)], self.angle)[0],
            Bounds.around(turned(corners, self.angle)),
            align,
            self.angle,
            round(size, 1),
            self.font,
            self.bold,
            fill=f"{paint.fill}{faded}",
            order=self.first.order,
        )


def label_of(line: Line, text: str) -> Label:
    low = re.fullmatch(r"[acegmnopqrstuvwxyzi .,-]+", text)
    size = line.height / (_CAPITAL if not low else _SMALL_T if "t" in text else _SMALL)
    return Label(
        text,
        tuple((blot.shape, contour.run) for blot in line.blots for contour in blot.contours),
        (line.box.left - _BEARING * size, line.box.right + _BEARING * size),
        line.baseline,
        line.angle,
        size,
        line.weight > 0.108 * size,
    )


def evened(labels: Sequence[Label]) -> Iterator[Label]:
    """Measured sizes and weights vary with the letters, so near ones are made the same."""
    for rest in grouped(labels, lambda label: label.first.paint):
        while rest:
            sizes = [label.size for label in rest]
            usual = max(sizes, key=lambda size: sum(abs(s / size - 1) < 0.04 for s in sizes))
            alike = [label for label in rest if abs(label.size / usual - 1) < 0.1]
            rest = [label for label in rest if abs(label.size / usual - 1) >= 0.1]
            size = median(label.size for label in alike)
            bold = 2 * sum(label.bold for label in alike) > len(alike)
            for label in alike:
                yield replace(label, size=size, bold=label.bold if len(label.text) > 6 else bold)
