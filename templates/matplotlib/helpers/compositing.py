"""Porter-Duff operators and blend modes, as in "Compositing and Blending Level 1"."""

from copy import copy as shallow_copy

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PathCollection
from matplotlib.text import Text

from .canvas import Canvas


class Layer:
    """Artists that are painted offscreen."""

    def __init__(self, canvas):
        self.outer, self.artists = canvas.host, []

    @property
    def figure(self):
        return self.outer.figure

    def add_artist(self, artist):
        if isinstance(artist, Text):  # An unseen twin keeps it text in SVG and PDF.
            twin = shallow_copy(artist)
            twin.set(alpha=0, path_effects=[], zorder=1)
            self.outer.add_artist(twin)
        artist.set_figure(self.figure)
        self.artists.append(artist)
        return artist


def offscreen(figure, artists):
    """RGBA bytes, top row first."""
    renderer = RendererAgg(*(figure.bbox.size + 1e-8).astype(int), figure.dpi)
    for artist in artists:
        artist.draw(renderer)
    return np.asarray(renderer.buffer_rgba())


def painted_window(alpha):
    rows, columns = (np.flatnonzero(alpha.any(axis=axis)) for axis in (1, 0))
    if not len(rows):
        return slice(0, 0), slice(0, 0)
    return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)


def paste(artist, renderer, pixels, left, bottom):
    """Draws RGBA bytes, bottom row first, within the artist's clip."""
    if pixels.size:
        context = renderer.new_gc()
        context.set_clip_path(artist.get_clip_path() if artist.get_clip_on() else None)
        renderer.draw_image(context, left, bottom, np.ascontiguousarray(pixels))
        context.restore()


def porter_duff(operator, source, backdrop):
    """Colours are RGBA from 0 to 1, not premultiplied."""
    above, below = source[..., 3:], backdrop[..., 3:]
    kept = {"over": 1, "in": below, "atop": below}.get(operator, 1 - below) * above
    showing = 0 * below if operator in ("in", "out") else (1 - above) * below
    color = kept * source[..., :3] + showing * backdrop[..., :3]
    return np.dstack([color / np.maximum(kept + showing, 1e-12), kept + showing])


def tinged(source, backdrop, blend):
    """The source, blended with the backdrop as far as there is one."""
    color, below = source[..., :3], backdrop[..., 3:]
    color = color + below * (blend(backdrop[..., :3], color) - color)
    return np.dstack([color, source[..., 3:]])


def to_bytes(pixels):
    return np.rint(255 * pixels.clip(0, 1)).astype(np.uint8)


class Composite(Artist):
    """Two layers, combined pixel by pixel at whatever resolution they are saved."""

    def __init__(self, operator, source, backdrop, blend):
        super().__init__()
        self.operator, self.layers, self.blend = operator, (source, backdrop), blend
        self.set_rasterized(True)

    @allow_rasterization
    def draw(self, renderer):
        source, backdrop = (offscreen(self.figure, one.artists) for one in self.layers)
        rows, columns = window = painted_window(source[..., 3] | backdrop[..., 3])
        bottom = len(source) - rows.stop
        source, backdrop = source[window] / 255, backdrop[window] / 255
        if self.blend:
            source = tinged(source, backdrop, self.blend)
        pixels = to_bytes(porter_duff(self.operator, source, backdrop))
        paste(self, renderer, pixels[::-1], columns.start, bottom)


def combine(canvas, operator, blend=None):
    """The canvases of the source and of the backdrop."""
    source, backdrop = Layer(canvas), Layer(canvas)
    canvas.add(Composite(operator, source, backdrop, blend))
    return Canvas(source, canvas.transform), Canvas(backdrop, canvas.transform)


class Blended(Artist):
    """Shapes that each blend with whatever lies beneath them."""

    def __init__(self, layer, blend):
        super().__init__()
        self.layer, self.blend, self.pixels = layer, blend, np.zeros((0, 0, 4), "uint8")
        self.set_rasterized(True)

    @allow_rasterization
    def draw(self, renderer):
        if isinstance(renderer, RendererAgg):
            self.pixels = self.blend_onto(np.asarray(renderer.buffer_rgba()) / 255)
        else:  # A vector file has no pixels to read, so they are made here.
            offscreen(self.figure, [self.figure])
        rows, columns = window = painted_window(self.pixels[..., 3])
        bottom = len(self.pixels) - rows.stop
        paste(self, renderer, self.pixels[window][::-1], columns.start, bottom)

    def blend_onto(self, backdrop):
        painted = np.zeros_like(backdrop)
        for shape in one_by_one(self.layer.artists):
            source = offscreen(self.figure, [shape])
            window = painted_window(source[..., 3])
            source = tinged(source[window] / 255, backdrop[window], self.blend)
            for pixels in (backdrop, painted):
                pixels[window] = porter_duff("over", source, pixels[window])
        return to_bytes(painted)


def one_by_one(artists):
    """The artists, with each collection split into its shapes."""
    for artist in artists:
        if not isinstance(artist, PathCollection):
            yield artist
            continue
        names = ["facecolor", "edgecolor", "linewidth", "linestyle"]
        styles = {name: getattr(artist, f"get_{name}")() for name in names}
        for row, path in enumerate(artist.get_paths()):
            shape = shallow_copy(artist)
            shape.set_paths([path])
            own = {name: [v[row % len(v)]] for name, v in styles.items() if len(v)}
            with rc_context({"lines.scale_dashes": False}):
                shape.set(**own)
            yield shape


def blended(canvas, blend):
    layer = Layer(canvas)
    canvas.add(Blended(layer, blend))
    return Canvas(layer, canvas.transform)


def blend_multiply(below, above):
    return below * above


def blend_screen(below, above):
    return below + above - below * above


def blend_darken(below, above):
    return np.minimum(below, above)


def blend_lighten(below, above):
    return np.maximum(below, above)


def blend_difference(below, above):
    return abs(below - above)


def blend_exclusion(below, above):
    return below + above - 2 * below * above


def blend_hard_light(below, above):
    return np.where(above <= 0.5, 2 * below * above, blend_screen(below, 2 * above - 1))


def blend_overlay(below, above):
    return blend_hard_light(above, below)


def blend_color_dodge(below, above):
    return np.minimum(1, below / np.maximum(1 - above, 1e-12))


def blend_color_burn(below, above):
    return 1 - blend_color_dodge(1 - below, 1 - above)


def blend_soft_light(below, above):
    lifted = np.where(
        below <= 0.25, ((16 * below - 12) * below + 4) * below, below**0.5
    )
    change = np.where(above <= 0.5, below * (1 - below), lifted - below)
    return below + (2 * above - 1) * change


def blend_color(below, above):
    weights = np.array([[0.3], [0.59], [0.11]])
    light, chroma = below @ weights, above - above @ weights
    darkest, brightest = chroma.min(-1, keepdims=True), chroma.max(-1, keepdims=True)
    room = np.minimum(
        light / np.fmax(-darkest, 1e-12), (1 - light) / np.fmax(brightest, 1e-12)
    )
    return light + chroma * np.minimum(1, room)


def blend_luminosity(below, above):
    return blend_color(above, below)


def saturated_like(color, model):
    spread, wanted = (np.ptp(c, axis=-1, keepdims=True) for c in (color, model))
    return (color - color.min(-1, keepdims=True)) * wanted / np.maximum(spread, 1e-12)


def blend_hue(below, above):
    return blend_color(below, saturated_like(above, below))


def blend_saturation(below, above):
    return blend_color(below, saturated_like(below, above))
