"""What Vega-Lite cannot draw exactly, and the warnings that say so."""

from functools import cached_property
from itertools import product

from transpile.core.diagnostics import Report, Span
from transpile.evaluate import evaluate
from transpile.evaluate.bounds import Bounds
from transpile.evaluate.scene import Shape
from transpile.ir.nodes import Chart, Group
from transpile.ir.tables import Pack, Place
from transpile.targets.freeze import tables_with

GAPS = {
    "pack": "the circles keep the places that they have with the embedded rows",
    "scattered labels": "they move as the embedded rows need; `avoid: y` follows any rows",
    "tinted bitmap": "the tint is approximate, and shows in browsers but not in exported PNG files",
    "turned, mirrored or combined bitmap": "it shows in browsers but not in exported PNG files",
    "overlapping copies with text, grids or bitmaps": "these lie above or below all of the copies",
    "stretched, cropped or combined text": "it is part of an image, where web fonts do not reach",
}

_LARGEST_CHECK = 2000


def warn(report: Report, feature: str, span: Span) -> None:
    report.warn("target-gap", f"Vega-Lite falls short here ({feature}): {GAPS[feature]}", span)


def warn_of_packs(chart: Chart, report: Report) -> None:
    for table in tables_with(chart, Pack):
        warn(report, "pack", table.span)
    for table in tables_with(chart, Place):
        warn(report, "scattered labels", table.span)


class Trial:
    """What the embedded rows show. Other rows may overlap where these do not."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        return evaluate(self.chart).shapes

    def warn_of_overlaps(self, group: Group, layers: dict[str, int], report: Report) -> None:
        """`layers` holds the layer of each mark in the group."""
        shapes = [s for s in self.shapes if s.node in layers and s.role in ("data", "grid")]
        boxes = [(layers[s.node], _inked(s)) for s in shapes[:_LARGEST_CHECK]]
        for place, (layer, box) in enumerate(boxes):
            if any(_overlap(box, other) for above, other in boxes[:place] if above > layer):
                warn(report, "overlapping copies with text, grids or bitmaps", group.span)
                return

    def spills(self, composite: str) -> bool:
        """Whether a source reaches the backdrop of another copy, so that one clip will not do."""
        sides: dict[str, list[tuple[int, Bounds]]] = {"source": [], "backdrop": []}
        for shape in self.shapes[:_LARGEST_CHECK]:
            for layer in shape.layers:
                if layer.composite == composite:
                    sides[layer.side].append((layer.copy, shape.box))
        return any(i != j and _overlap(a, b) for (i, a), (j, b) in product(*sides.values()))


def _inked(shape: Shape) -> Bounds:
    """A grid line has no area of its own."""
    left, top, right, bottom = shape.box
    return Bounds(left - 1, top - 1, right + 1, bottom + 1) if shape.role == "grid" else shape.box


def _overlap(a: Bounds, b: Bounds) -> bool:
    part = a.within(b)
    return part is not None and min(part.width, part.height) > 1
