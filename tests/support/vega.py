"""Runs the Vega-Lite and Altair targets' output, and paints what the IR says it should be."""

import html
import io
import json
import re

import numpy as np
import vl_convert
from PIL import Image

from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate
from transpile.targets import altair, vegalite


def vega_lite(chart, data=None, report=None):
    spec = json.loads(vegalite.emit(chart, report or Report()))
    return {**spec, "datasets": {**spec["datasets"], **data}} if data else spec


def altair_function(chart, **settings):
    module = {"__name__": "generated"}
    exec(altair.emit(chart, Report(), **settings), module)
    return module["chart"]


def svg_of(spec):
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])


def labels(spec):
    """In the order of painting."""
    texts = re.findall(r"<text[^>]*>([^<]+)</text>", svg_of(spec))
    return [html.unescape(text) for text in texts]


def pixels(svg):
    """The shapes alone: text is compared as labels."""
    shapes = re.sub(r"<text[^>]*(/>|>[^<]*</text>)", "", svg)
    image = Image.open(io.BytesIO(vl_convert.svg_to_png(shapes))).convert("RGB")
    return np.asarray(image, float)


def scene_svg(scene):
    """For scenes with no clips, composites or images."""
    size = f'width="{scene.width}" height="{scene.height}"'
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" {size}><rect {size} fill="white"/>']
    for shape in (shape for shape in scene.shapes if shape.kind != "text"):
        paint = shape.paint
        data = "".join(c + " ".join(f"{x} {y}" for x, y in points) for c, points in shape.outline)
        parts.append(
            f'<path d="{data}" fill="{paint.fill}" fill-opacity="{paint.fill_opacity}"'
            f' stroke="{paint.stroke}" stroke-opacity="{paint.stroke_opacity}"'
            f' stroke-width="{paint.stroke_width}" stroke-linecap="{paint.cap}"'
            f' stroke-dasharray="{" ".join(map(str, paint.dash)) or "none"}"'
            f' stroke-linejoin="{"miter" if shape.kind == "rect" else "round"}"/>'
        )
    return "".join(parts) + "</svg>"


def difference(a, b):
    """The largest mean difference in any 5 x 5 window, out of 255."""
    assert a.shape == b.shape
    sums = np.pad(a - b, ((1, 0), (1, 0), (0, 0))).cumsum(0).cumsum(1)
    return np.abs(sums[5:, 5:] - sums[:-5, 5:] - sums[5:, :-5] + sums[:-5, :-5]).max() / 25


def assert_draws_the_scene(spec, chart, data=None, options=None):
    scene, svg = evaluate(chart, data, options), svg_of(spec)
    drawn = [html.unescape(text) for text in re.findall(r"<text[^>]*>([^<]+)</text>", svg)]
    assert sorted(map(str.split, drawn)) == sorted(map(str.split, scene.labels))
    assert difference(pixels(svg), pixels(scene_svg(scene))) < 20
