"""Paints a Scene, for what outlines cannot show: clips, composites, blends and pictures."""

import base64
import colorsys
import io
from itertools import groupby

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image, ImageFilter

from transpile.render.ink import flatten, rgba

# How much of the source and of the backdrop each operator keeps, given the other's alpha.
_KEPT = {
    "over": lambda source, backdrop: (1, 1 - source),
    "in": lambda source, backdrop: (backdrop, 0),
    "out": lambda source, backdrop: (1 - backdrop, 0),
    "atop": lambda source, backdrop: (backdrop, 1 - source),
    "xor": lambda source, backdrop: (1 - backdrop, 1 - source),
}
_BLENDS = {"normal": lambda top, below: top, "multiply": np.multiply}
_TEXT_SLACK = 14
_NOTICEABLE = 24


def needs_pixels(scene):
    return any(
        s.clips or s.layers or s.kind == "image" or s.paint.blend != "normal" for s in scene.shapes
    )


def wrong_pixels(scene, png, assets):
    """How many patches of 3 by 3 pixels have another colour. Edges and text are not compared."""
    painter = _Painter(round(scene.width), round(scene.height), assets)
    page = _combine(painter.solid(rgba(scene.background)), painter.solid(rgba("white")))
    expected = painter.paint(scene.shapes, page, 0)[..., :3] * 255
    drawn = Image.open(io.BytesIO(png)).convert("RGBA")
    drawn = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")
    wrong = np.abs(np.asarray(drawn) - expected).max(axis=2) > _NOTICEABLE
    for shape in scene.shapes:
        if shape.kind == "text":
            box = np.array(shape.box) + _TEXT_SLACK * np.array([-1, -1, 1, 1])
            left, top, right, bottom = box.clip(0).astype(int)
            wrong[top:bottom, left:right] = False
    patches = Image.fromarray(wrong.astype(np.uint8)).filter(ImageFilter.MinFilter(3))
    return int(np.asarray(patches).sum())


def _combine(source, backdrop, operator="over", blend="normal"):
    """Layers are arrays of premultiplied RGBA."""
    above, below = source[..., 3:], backdrop[..., 3:]
    if blend != "normal":
        top, bottom = (layer / np.maximum(layer[..., 3:], 1e-6) for layer in (source, backdrop))
        source = above * ((1 - below) * top + below * _BLENDS[blend](top, bottom))
    of_source, of_backdrop = _KEPT[operator](above, below)
    return source * of_source + backdrop * of_backdrop


class _Painter:
    def __init__(self, width, height, assets):
        self.width, self.height, self.assets = width, height, assets

    def solid(self, colour, cover=None):
        cover = np.ones((self.height, self.width, 1), np.float32) if cover is None else cover
        return cover * np.float32([*colour[:3], 1]) * np.float32(colour[3])

    def paint(self, shapes, page, depth):
        def composite(shape):
            return shape.layers[depth]._replace(side="") if len(shape.layers) > depth else None

        for layer, members in groupby(shapes, composite):
            members = list(members)
            if layer is None:
                for shape in members:
                    page = self._shape(shape, page)
                continue
            source, backdrop = (
                self.paint(
                    [s for s in members if s.layers[depth].side == side], page * 0, depth + 1
                )
                for side in ("source", "backdrop")
            )
            page = _combine(_combine(source, backdrop, layer.operator, layer.blend), page)
        return page

    def _shape(self, shape, page):
        if shape.kind == "text":
            return page
        paint, runs = shape.paint, flatten(shape.outline)
        if shape.kind == "image":
            ink = self._picture(shape) * paint.fill_opacity
        else:
            ink = self.solid(rgba(paint.fill, paint.fill_opacity), self._cover(runs))
        if paint.stroke != "none" and paint.stroke_width:
            cover = self._cover(runs, paint.stroke_width)
            ink = _combine(self.solid(rgba(paint.stroke, paint.stroke_opacity), cover), ink)
        for corners in shape.clips:
            ink = ink * self._cover([np.array(corners)])
        return _combine(ink, page, blend=paint.blend)

    def _cover(self, runs, stroke_width=0):
        renderer = RendererAgg(self.width, self.height, 72)
        pen = renderer.new_gc()
        pen.set_snap(False)
        pen.set_linewidth(stroke_width)
        path = Path.make_compound_path(*map(Path, runs))
        downwards = Affine2D().scale(1, -1).translate(0, self.height)
        renderer.draw_path(pen, path, downwards, None if stroke_width else (0, 0, 0, 1))
        return np.asarray(renderer.buffer_rgba())[..., 3:] / np.float32(255)

    def _picture(self, shape):
        """Upright pictures only."""
        content = base64.b64decode(self.assets[shape.details["asset"]].url.partition(",")[2])
        left, top, right, bottom = map(round, shape.box)
        picture = Image.open(io.BytesIO(content)).convert("RGBA")
        page = Image.new("RGBA", (self.width, self.height))
        page.paste(picture.resize((max(1, right - left), max(1, bottom - top))), (left, top))
        pixels = np.asarray(page) / np.float32(255)
        if tint := shape.details["tint"]:
            pixels[..., :3] = _tinted(pixels[..., :3], rgba(tint)[:3])
        return np.dstack([pixels[..., :3] * pixels[..., 3:], pixels[..., 3]])


def _tinted(pixels, tint):
    hue, least, saturation = colorsys.rgb_to_hls(*tint)
    shades = [colorsys.hls_to_rgb(hue, light, saturation) for light in np.linspace(least, 1, 256)]
    lightness = (pixels.min(axis=2) + pixels.max(axis=2)) / 2
    return np.array(shades)[(lightness * 255).round().astype(int)]
