"""Reads the inks of a matplotlib figure, by having it draw onto a recorder."""

from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.text import Text

from tests.support.ink import flatten, rgba, shape_inks, text_inks
from transpile.ir.marks import CHARACTER_WIDTH

_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE4: "C", Path.CLOSEPOLY: "Z"}


def figure_inks(figure):
    """The size of the picture, and its inks. Clips and the strokes of texts are ignored."""
    for text in figure.findobj(Text):
        text.set_path_effects([])  # With any, the letters would arrive as paths.
    recorder = _Recorder(figure)
    figure.draw(recorder)
    return recorder.get_canvas_width_height(), recorder.inks


class _Recorder(RendererBase):
    """RendererBase breaks collections and markers down to single paths."""

    def __init__(self, figure):
        super().__init__()
        self.dpi = figure.dpi
        self.width, self.height = figure.bbox.size
        self.inks = []

    def get_canvas_width_height(self):
        return self.width, self.height

    def points_to_pixels(self, points):
        return points * self.dpi / 72

    def get_text_width_height_descent(self, text, font, ismath):
        size = self.points_to_pixels(font.get_size_in_points())
        return CHARACTER_WIDTH * size * len(" ".join(text.split())), size, 0.2 * size

    def draw_text(self, gc, x, y, text, font, angle, ismath=False, mtext=None):
        assert not ismath, f"{text!r} is taken for mathematics"
        size = self.points_to_pixels(font.get_size_in_points())
        bold = font.get_weight() in ("bold", 700)
        self.inks += text_inks(text, (x, y), -angle, size, "left", tuple(gc.get_rgb()), bold)

    def draw_path(self, gc, path, transform, face=None):
        pieces = [
            (_COMMANDS[code], [] if code == Path.CLOSEPOLY else self._points(numbers))
            for numbers, code in path.iter_segments(transform, simplify=False)
        ]
        fill = rgba(None) if face is None else (*face, 1.0)[:4]
        if face is not None and gc.get_forced_alpha():
            fill = (*fill[:3], gc.get_alpha())
        dash = [self.points_to_pixels(length) for length in _dashes(gc)]
        width = self.points_to_pixels(gc.get_linewidth())
        self.inks += shape_inks(flatten(pieces), fill, tuple(gc.get_rgb()), width, dash)

    def draw_image(self, gc, x, y, image, transform=None):
        """Pictures are compared by their pixels."""

    def _points(self, numbers):
        return [(x, self.height - y) for x, y in numbers.reshape(-1, 2)]


def _dashes(gc):
    lengths = gc.get_dashes()[1]
    return () if lengths is None else lengths
