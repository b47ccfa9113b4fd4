"""Reads the inks of a matplotlib figure, by having it draw onto a recorder."""

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text

from transpile.render.ink import Ink, flatten, nominal_width, rgba, shape_inks, text_inks

_COMMANDS = {Path.MOVETO: "M", Path.CURVE4: "C", Path.CLOSEPOLY: "Z"}


def figure_inks(figure: Figure) -> tuple[tuple[float, ...], list[Ink]]:
    """The size of the picture, and its inks. Clips and images are ignored; halos are taken off."""
    for text in figure.findobj(Text):
        text.set_path_effects([])  # With any, the letters would arrive as paths.
    recorder = Recorder(figure)
    figure.draw(recorder)
    return recorder.get_canvas_width_height(), recorder.inks


class Recorder(RendererBase):
    """RendererBase breaks collections and markers down to single paths."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.dpi = figure.dpi
        self.width, self.height = figure.bbox.size
        self.inks: list[Ink] = []

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72

    def get_text_width_height_descent(
        self, s: str, prop: Any, ismath: Any
    ) -> tuple[float, float, float]:
        size = self.points_to_pixels(prop.get_size_in_points())
        return nominal_width(" ".join(s.split()), size), size, 0.2 * size

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        text = f"{s} (as mathematics)" if ismath else s
        size, colour = self.points_to_pixels(prop.get_size_in_points()), tuple(gc.get_rgb())
        bold, italic = prop.get_weight() in ("bold", 700), prop.get_style() != "normal"
        self.inks += text_inks(
            text,
            (x, y),
            -angle,
            size,
            "left",
            colour,
            bold,
            italic=italic,
            font=prop.get_family()[0],
        )

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        pieces = [
            (_COMMANDS.get(code, "L"), [] if code == Path.CLOSEPOLY else self._points(numbers))
            for numbers, code in path.iter_segments(transform, simplify=False)
        ]
        fill = rgba(None) if rgbFace is None else (*rgbFace, 1.0)[:4]
        if rgbFace is not None and gc.get_forced_alpha():
            fill = (*fill[:3], gc.get_alpha())
        lengths = gc.get_dashes()[1]
        dash = [] if lengths is None else [self.points_to_pixels(length) for length in lengths]
        width = self.points_to_pixels(gc.get_linewidth())
        self.inks += shape_inks(flatten(pieces), fill, tuple(gc.get_rgb()), width, dash)

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        """Pictures are compared by their pixels."""

    def _points(self, numbers: Any) -> list[tuple[float, float]]:
        return [(x, self.height - y) for x, y in numbers.reshape(-1, 2).tolist()]
