"""`fit: content` and `size: auto`: the drawing's extent, taken once when compiling."""

from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.evaluate import Bounds, evaluate
from transpile.ir.build import call
from transpile.ir.nodes import Chart, Transform
from transpile.lower.layout.boxes import Point
from transpile.lower.program import Program


@dataclass(frozen=True)
class Fit:
    """The extent that the drawing has when it is laid out in a plot of this size."""

    plot: tuple[float, float]
    bounds: Bounds

    def trimmed(self, size: tuple[float, float]) -> tuple[float, float]:
        """The size of the picture, less the room that the fitted drawing leaves empty."""
        drawn = max(self.bounds.width, 0.01), max(self.bounds.height, 0.01)
        scale = min(self.plot[0] / drawn[0], self.plot[1] / drawn[1])
        width, height = (size[i] - int(self.plot[i] - scale * drawn[i]) for i in (0, 1))
        return max(width, 1), max(height, 1)

    def transform(self, program: Program, corner: Point, room: Point) -> Transform:
        """Scales the drawing evenly, and centres it in the plot rectangle."""
        left, top, right, bottom = (round(side, 2) for side in self.bounds)
        sizes = max(round(right - left, 2), 0.01), max(round(bottom - top, 2), 0.01)
        scale = program.value("fit", call("min", room[0] / sizes[0], room[1] / sizes[1]))
        return Transform(
            x=corner[0] + room[0] / 2 - scale * round((left + right) / 2, 3),
            y=corner[1] + room[1] / 2 - scale * round((top + bottom) / 2, 3),
            scale_x=scale,
            scale_y=scale,
        )


def measured_fit(chart: Chart, outer: Mapping[str, float]) -> Fit | None:
    scene = evaluate(chart.replace(children=chart.children[:1]))
    corners = []
    for shape in scene.shapes:
        if box := shape.clipped_box:
            half = shape.paint.stroke_width / 2 if shape.paint.stroke != "none" else 0
            corners += [(box.left - half, box.top - half), (box.right + half, box.bottom + half)]
    if not corners:
        return None
    plot = (
        scene.width - outer["left"] - outer["right"],
        scene.height - outer["top"] - outer["bottom"],
    )
    return Fit(plot, Bounds.around((x - outer["left"], y - outer["top"]) for x, y in corners))
