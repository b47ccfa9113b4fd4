"""Reads the inks of an SVG document."""

import base64
import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from fontTools.misc.transform import Identity, Transform
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path
from PIL import Image

from transpile.evaluate.outlines import rectangle, sector
from transpile.render.ink import (
    PLAIN,
    Clip,
    Colour,
    Ink,
    Pieces,
    Points,
    Setting,
    closed,
    digest,
    flatten,
    image_inks,
    picture_digest,
    rgba,
    shape_inks,
    text_inks,
)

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
    "stroke-linecap": "butt",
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
_REFERENCE = re.compile(r"""url\(["']?#([^"')]+)""")
_DRAWING = "data:image/svg+xml;charset=utf-8,"
_PAPER = 1e4
"""A mask that starts with a sheet wider than this hides what its shapes cover."""
_NO_BLEND = ("normal", "plus-lighter")
"""Adding only joins the parts of a composite."""


def svg_inks(svg: str, *, indirect: bool = False) -> tuple[tuple[float, ...], list[Ink]]:
    """The size of the picture, and its inks. Images and what masks hold need `indirect`."""
    document = _Document(svg)
    left, top, *size = document.view
    inks = document.walk(document.root, _Context(Identity.translate(-left, -top)))
    return tuple(size), [ink for ink in inks if indirect or not ink.setting.indirect]


def _numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def _number(text: str) -> float:
    return (_numbers(text) or [0.0])[0]


class _Context(NamedTuple):
    """What an element inherits. `trail` holds the references that led to it."""

    matrix: Transform
    style: Style = _INITIAL
    opacity: float = 1.0
    setting: Setting = PLAIN
    trail: tuple[Element, ...] = ()

    def through(self, reference: Element) -> "_Context":
        setting = replace(self.setting, indirect=True)
        return self._replace(setting=setting, trail=(*self.trail, reference))


class _Document:
    def __init__(self, svg: str) -> None:
        self.root = ElementTree.fromstring(_NOT_XML.sub("\ufffd", svg))
        self._by_id: dict[str, Element] = {}
        self._pictures: dict[str, str] = {}
        for element in self.root.iter():
            element.tag = element.tag.rpartition("}")[2]
            if "id" in element.attrib:
                self._by_id.setdefault(element.attrib["id"], element)
        self.view = _view(self.root)

    def walk(self, element: Element, outer: _Context) -> Iterator[Ink]:
        parts = (part.partition(":") for part in element.get("style", "").split(";"))
        own = {**element.attrib, **{name.strip(): value.strip() for name, _, value in parts}}
        is_drawn = element.tag in (*_CONTAINERS, *_LEAVES, "use", "image")
        if not is_drawn or own.get("display") == "none" or element in outer.trail:
            return
        style = {name: own.get(name, value) for name, value in outer.style.items()}
        matrix = _transformed(outer.matrix, own.get("transform", ""))
        opacity = outer.opacity * _number(own.get("opacity", "1"))
        setting = self._setting(own, matrix, outer.setting)
        context = _Context(matrix, style, opacity, setting, outer.trail)
        if (mask := self._referred(own.get("mask"))) is not None:
            inks = list(self._mask(mask, context.through(element)))
            hides = bool(inks) and np.ptp(inks[0].box[::2]) > _PAPER * _zoom(matrix)
            yield from inks[int(hides) :]
            layer = setting.layer or ("outside a mask" if hides else "inside a mask")
            context = context._replace(setting=replace(setting, layer=layer))
        if element.tag in _CONTAINERS:
            for child in element:
                yield from self.walk(child, context)
        elif element.tag == "use":
            yield from self._use(element, context.through(element))
        elif style["visibility"] == "visible":
            is_image = element.tag == "image"
            yield from self._image(element, context) if is_image else _leaf(element, own, context)

    def _referred(self, value: str | None) -> Element | None:
        found = _REFERENCE.match(value) if value else None
        return self._by_id.get(found[1]) if found else None

    def _setting(self, own: Style, matrix: Transform, setting: Setting) -> Setting:
        if (clip := self._referred(own.get("clip-path"))) is not None:
            places = ((part, _transformed(matrix, part.get("transform", ""))) for part in clip)
            runs = closed(run for part, place in places for run in _runs(part, place))
            setting = replace(setting, clips=(*setting.clips, Clip(runs)))
        if own.get("mix-blend-mode", "normal") not in _NO_BLEND:
            setting = replace(setting, blend=own["mix-blend-mode"])
        for name in ("filter", "fill", "stroke"):
            if (effect := self._referred(own.get(name))) is not None:
                facts = [
                    (e.tag, sorted(i for i in e.items() if i[0] != "id")) for e in effect.iter()
                ]
                setting = replace(setting, effect=digest(f"{setting.effect}{facts}".encode()))
        return setting

    def _mask(self, mask: Element, user: _Context) -> Iterator[Ink]:
        setting = Setting(user.setting.clips, "mask", indirect=True)
        for child in mask:
            yield from self.walk(child, user._replace(opacity=1.0, setting=setting))

    def _use(self, element: Element, context: _Context) -> Iterator[Ink]:
        if (used := self._by_id.get(_href(element).removeprefix("#"))) is None:
            return
        if used.tag == "symbol":
            context = context._replace(matrix=_fitted(context.matrix, element, _view(used)))
        else:
            context = context._replace(matrix=context.matrix.translate(*_box(element)[:2]))
        for part in used if used.tag == "symbol" else [used]:
            yield from self.walk(part, context)

    def _image(self, element: Element, context: _Context) -> Iterator[Ink]:
        url = _href(element)
        if url.startswith(_DRAWING):  # Vega is given as an image what its marks cannot draw.
            inner = _Document(unquote(url.removeprefix(_DRAWING)))
            matrix = _fitted(context.matrix, element, inner.view)
            context = context.through(element)._replace(matrix=matrix, style=_INITIAL)
            return inner.walk(inner.root, context)
        if url not in self._pictures:
            self._pictures[url] = _picture(url)
        unit = _fitted(context.matrix, element, (0, 0, 1, 1))
        corners = np.array(unit.transformPoints([(0, 0), (1, 0), (1, 1), (0, 1)]), float)
        return image_inks(corners, self._pictures[url], context.opacity, context.setting)


def _href(element: Element) -> str:
    return element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")


def _picture(url: str) -> str:
    try:
        return picture_digest(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))))
    except (OSError, ValueError, Image.DecompressionBombError):
        return digest(url.encode())


def _box(element: Element) -> list[float]:
    return [_number(element.get(name, "")) for name in ("x", "y", "width", "height")]


def _view(element: Element) -> tuple[float, ...]:
    return tuple(_numbers(element.get("viewBox", "")) or (0, 0, *_box(element)[2:]))


def _fitted(matrix: Transform, element: Element, view: tuple[float, ...]) -> Transform:
    """Stretches a view over the element's box."""
    x, y, width, height = _box(element)
    stretched = matrix.translate(x, y).scale(width / (view[2] or 1), height / (view[3] or 1))
    return stretched.translate(-view[0], -view[1])


def _zoom(matrix: Transform) -> float:
    return math.sqrt(abs(matrix.xx * matrix.yy - matrix.xy * matrix.yx))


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


def _paint(context: _Context, name: str) -> Colour:
    style = context.style
    colour = style["color"] if style[name] == "currentColor" else style[name]
    return rgba(colour, context.opacity * min(1, max(0, _number(style[f"{name}-opacity"]))))


def _leaf(element: Element, own: Style, context: _Context) -> Iterator[Ink]:
    style, stroke = context.style, _paint(context, "stroke")
    zoom = 1 if own.get("vector-effect") == "non-scaling-stroke" else _zoom(context.matrix)
    width = _number(style["stroke-width"]) * zoom
    if element.tag == "text":
        return _text(element, context, (stroke, width) if stroke[3] and width else None)
    fill = rgba(None) if element.tag == "line" else _paint(context, "fill")
    dash = [length * zoom for length in _numbers(style["stroke-dasharray"])]
    runs, cap = _runs(element, context.matrix), style["stroke-linecap"]
    return shape_inks(runs, fill, stroke, width, dash, cap=cap, setting=context.setting)


def _runs(element: Element, matrix: Transform) -> list[Points]:
    return flatten((name, matrix.transformPoints(points)) for name, points in _outline(element))


def _text(element: Element, context: _Context, halo: tuple[Colour, float] | None) -> Iterator[Ink]:
    matrix, style = context.matrix, context.style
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
    return text_inks(
        text,
        anchor,
        turn,
        size * _zoom(matrix),
        align,
        _paint(context, "fill"),
        bold,
        italic=italic,
        font=font,
        halo=halo,
        setting=context.setting,
    )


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
