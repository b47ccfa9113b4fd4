"""Reads the inks of an SVG document."""

import math
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fontTools.misc.transform import Identity, Transform
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path

from transpile.evaluate.outlines import rectangle, sector
from transpile.render.ink import Colour, Ink, Pieces, flatten, rgba, shape_inks, text_inks

Style = dict[str, str]

_CONTAINERS = ("svg", "g", "a")
_LEAVES = ("rect", "circle", "line", "path", "text")
_INITIAL = {
    "fill": "black",
    "fill-opacity": "1",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-width": "1",
    "stroke-dasharray": "",
    "color": "black",
    "font-family": "",
    "font-size": "16",
    "font-style": "normal",
    "font-weight": "normal",
    "text-anchor": "start",
    "visibility": "visible",
}
_COMMANDS = {"moveTo": "M", "lineTo": "L", "curveTo": "C", "closePath": "Z"}
_ALIGNS = {"start": "left", "middle": "center", "end": "right"}
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def svg_inks(svg: str) -> tuple[tuple[float, ...], list[Ink]]:
    """The size of the picture, and its inks. Clips, masks and images are ignored."""
    root = ElementTree.fromstring(_NOT_XML.sub("\ufffd", svg))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    sides = [_number(root.get(side, "")) for side in ("width", "height")]
    left, top, *size = _numbers(root.get("viewBox", "")) or (0, 0, *sides)
    return tuple(size), list(_walk(root, Identity.translate(-left, -top), _INITIAL, 1.0))


def _numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def _number(text: str) -> float:
    return (_numbers(text) or [0.0])[0]


def _walk(element: Element, matrix: Transform, inherited: Style, opacity: float) -> Iterator[Ink]:
    parts = (part.partition(":") for part in element.get("style", "").split(";"))
    own = {**element.attrib, **{name.strip(): value.strip() for name, _, value in parts}}
    if own.get("display") == "none":
        return
    style = {name: own.get(name, value) for name, value in inherited.items()}
    matrix = _transformed(matrix, own.get("transform", ""))
    opacity *= _number(own.get("opacity", "1"))
    if element.tag in _CONTAINERS:
        for child in element:
            yield from _walk(child, matrix, style, opacity)
    elif element.tag in _LEAVES and style["visibility"] == "visible":
        yield from _leaf(element, own, matrix, style, opacity)


def _transformed(matrix: Transform, text: str) -> Transform:
    for name, arguments in re.findall(r"(\w+)\(([^)]*)\)", text):
        numbers = _numbers(arguments)
        if name == "rotate" and numbers:
            x, y = numbers[1:] or (0, 0)
            matrix = matrix.translate(x, y).rotate(math.radians(numbers[0])).translate(-x, -y)
        elif name == "matrix" and len(numbers) == 6:
            matrix = matrix.transform(numbers)
        elif name in ("translate", "scale"):
            matrix = getattr(matrix, name)(*numbers)
    return matrix


def _leaf(
    element: Element, own: Style, matrix: Transform, style: Style, opacity: float
) -> Iterator[Ink]:
    def paint(name: str) -> Colour:
        colour = style["color"] if style[name] == "currentColor" else style[name]
        return rgba(colour, opacity * min(1, max(0, _number(style[f"{name}-opacity"]))))

    zoom = math.sqrt(abs(matrix.xx * matrix.yy - matrix.xy * matrix.yx))
    if element.tag == "text":
        return _text(element, matrix, style, paint("fill"), zoom)
    zoom = 1 if own.get("vector-effect") == "non-scaling-stroke" else zoom
    runs = flatten((name, matrix.transformPoints(points)) for name, points in _outline(element))
    fill = rgba(None) if element.tag == "line" else paint("fill")
    dash = [length * zoom for length in _numbers(style["stroke-dasharray"])]
    return shape_inks(runs, fill, paint("stroke"), _number(style["stroke-width"]) * zoom, dash)


def _text(
    element: Element, matrix: Transform, style: Style, colour: Colour, zoom: float
) -> Iterator[Ink]:
    size = _number(style["font-size"])

    def length(name: str) -> float:
        text = element.get(name, "0")
        return _number(text) * (size if text.endswith("em") else 1)

    anchor = matrix.transformPoint((length("x") + length("dx"), length("y") + length("dy")))
    turn = math.degrees(math.atan2(matrix.xy, matrix.xx))
    parts = ((child.text or "") * (child.tag == "tspan") + (child.tail or "") for child in element)
    text = (element.text or "") + "".join(parts)
    align, bold = _ALIGNS[style["text-anchor"]], style["font-weight"] in ("bold", "600", "700")
    italic, font = style["font-style"] != "normal", style["font-family"].split(",")[0].strip("\"' ")
    return text_inks(text, anchor, turn, size * zoom, align, colour, bold, italic=italic, font=font)


def _outline(element: Element) -> Pieces:
    def read(*names: str) -> list[float]:
        return [_number(element.get(name, "")) for name in names]

    if element.tag == "rect":
        x, y, width, height, radius = read("x", "y", "width", "height", "rx")
        return rectangle(x, y, x + width, y + height, radius) if min(width, height) > 0 else []
    if element.tag == "circle":
        x, y, radius = read("cx", "cy", "r")
        return sector((x, y), (0, 360), (0, radius)) if radius > 0 else []
    if element.tag == "line":
        return [("M", [read("x1", "y1")]), ("L", [read("x2", "y2")])]
    pen = RecordingPen()
    try:
        parse_path(element.get("d", ""), pen)
    except (ValueError, IndexError):  # The rest of a malformed path is left to the pixels.
        pen.endPath()
    return [(_COMMANDS.get(name, "L"), points) for name, points in pen.value if name != "endPath"]
