"""Reads the inks of an SVG document."""

import math
import re
from xml.etree import ElementTree

from fontTools.misc.transform import Identity
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path

from tests.support.ink import flatten, rgba, shape_inks, text_inks
from transpile.ir.evaluate.outlines import rectangle, sector

_PICTURES = {"image", "use"}
_UNPAINTED = {"defs", "clipPath", "mask", "title", "desc", "style", "filter", "symbol", *_PICTURES}
_INITIAL = {
    "fill": "black",
    "fill-opacity": "1",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-width": "1",
    "stroke-dasharray": "",
    "color": "black",
    "font-size": "16",
    "font-weight": "normal",
    "text-anchor": "start",
    "visibility": "visible",
}
_COMMANDS = {"moveTo": "M", "lineTo": "L", "curveTo": "C", "closePath": "Z"}
_ALIGNS = {"start": "left", "middle": "center", "end": "right"}
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")


def svg_inks(svg):
    """The size of the picture, and its inks. Clips, masks and pictures are ignored."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        for name, value in element.attrib.items():
            if name not in ("aria-label", "class", "id") and not name.endswith("href"):
                assert not re.search("NaN|undefined|Infinity", value), f"{name}={value!r}"
    left, top, *size = _numbers(root.get("viewBox"))
    return tuple(size), list(_walk(root, Identity.translate(-left, -top), _INITIAL, 1.0))


def _numbers(text):
    return [float(number) for number in _NUMBER.findall(text or "")]


def _walk(element, matrix, inherited, opacity):
    declarations = (
        part.split(":", 1) for part in element.get("style", "").split(";") if part.strip()
    )
    own = {**element.attrib, **{name.strip(): value.strip() for name, value in declarations}}
    if element.tag in _UNPAINTED or own.get("display") == "none":
        return
    style = {name: own.get(name, value) for name, value in inherited.items()}
    matrix = _transformed(matrix, own.get("transform", ""))
    opacity *= float(own.get("opacity", 1))
    if element.tag in ("svg", "g", "a"):
        for child in element:
            yield from _walk(child, matrix, style, opacity)
    elif style["visibility"] == "visible":
        yield from _leaf(element, own, matrix, style, opacity)


def _transformed(matrix, text):
    for name, arguments in re.findall(r"(\w+)\(([^)]*)\)", text):
        numbers = _numbers(arguments)
        if name == "rotate":
            x, y = numbers[1:] or (0, 0)
            matrix = matrix.translate(x, y).rotate(math.radians(numbers[0])).translate(-x, -y)
        else:
            matrix = (
                matrix.transform(numbers) if name == "matrix" else getattr(matrix, name)(*numbers)
            )
    return matrix


def _leaf(element, own, matrix, style, opacity):
    def paint(name):
        colour = style["color"] if style[name] == "currentColor" else style[name]
        return rgba(colour, opacity * min(1, max(0, float(style[f"{name}-opacity"]))))

    zoom = math.sqrt(abs(matrix.xx * matrix.yy - matrix.xy * matrix.yx))
    if element.tag == "text":
        yield from _text(element, matrix, style, paint("fill"), zoom)
        return
    zoom = 1 if own.get("vector-effect") == "non-scaling-stroke" else zoom
    runs = flatten((name, matrix.transformPoints(points)) for name, points in _outline(element))
    fill = rgba(None) if element.tag == "line" else paint("fill")
    dash = [length * zoom for length in _numbers(style["stroke-dasharray"])]
    width = _numbers(style["stroke-width"])[0] * zoom
    yield from shape_inks(runs, fill, paint("stroke"), width, dash)


def _text(element, matrix, style, colour, zoom):
    size = _numbers(style["font-size"])[0]

    def length(name):
        text = element.get(name, "0")
        return _numbers(text)[0] * (size if text.endswith("em") else 1)

    anchor = matrix.transformPoint((length("x") + length("dx"), length("y") + length("dy")))
    turn = math.degrees(math.atan2(matrix.xy, matrix.xx))
    parts = ((child.text or "") * (child.tag == "tspan") + (child.tail or "") for child in element)
    text = (element.text or "") + "".join(parts)
    align, bold = _ALIGNS[style["text-anchor"]], style["font-weight"] in ("bold", "600", "700")
    return text_inks(text, anchor, turn, size * zoom, align, colour, bold)


def _outline(element):
    def read(*names):
        return [float(element.get(name, 0)) for name in names]

    if element.tag == "rect":
        x, y, width, height, radius = read("x", "y", "width", "height", "rx")
        return rectangle(x, y, x + width, y + height, radius) if min(width, height) > 0 else []
    if element.tag == "circle":
        x, y, radius = read("cx", "cy", "r")
        return sector((x, y), (0, 360), (0, radius)) if radius > 0 else []
    if element.tag == "line":
        return [("M", [read("x1", "y1")]), ("L", [read("x2", "y2")])]
    assert element.tag == "path", f"cannot read a <{element.tag}>"
    pen = RecordingPen()
    parse_path(element.get("d", ""), pen)
    return [(_COMMANDS[name], points) for name, points in pen.value if name != "endPath"]
