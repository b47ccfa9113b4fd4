"""Reads image files: an SVG of plain shapes as outlines, anything else as pixels."""

import base64
import binascii
import io
import math
import re
import struct
from typing import Any
from xml.etree import ElementTree

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span, error
from transpile.core.patterns import regex
from transpile.lower.layout.marks import outlines
from transpile.lower.layout.marks.outlines import XY, Contour
from transpile.lower.layout.scope import ReadFile

MAX_PARTS = 60
_RASTER_SIDE = 1024
_SHAPE_TAGS = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
_PLAIN_TAGS = _SHAPE_TAGS | {"svg", "g", "defs", "title", "desc", "metadata", "style", "script"}
_NOT_PLAIN = regex(r"url\(|stroke-dasharray\s*[:=]\s*[\"']?\s*\d|mix-blend-mode")
_DATA_URL = regex(r"data:image/[a-z+]+;base64,(.*)", re.DOTALL)
_SVG = "{http://www.w3.org/2000/svg}"


@dataclass(frozen=True)
class PicturePath:
    contour: Contour
    fill: str
    fill_opacity: float
    stroke: str
    stroke_opacity: float
    stroke_width: float
    cap: str


@dataclass(frozen=True)
class Picture:
    """Its natural size, and either `parts` or a data `url` with a size in `pixels`."""

    width: float
    height: float
    parts: tuple[PicturePath, ...] = ()
    url: str = ""
    pixels: tuple[int, int] = (0, 0)


def read_picture(source: str, span: Span, read_file: ReadFile) -> Picture:
    content = _content(source, span, read_file)
    label = "this image" if source.startswith("data:") else f"`{source}`"
    try:
        if content.startswith((b"\x89PNG", b"\xff\xd8")):
            return _raster(content)
        return _svg(content, label, span)
    except (
        ElementTree.ParseError,
        struct.error,
        ValueError,
        LookupError,
        ArithmeticError,
        TypeError,
        AttributeError,
    ):
        raise error("image", f"{label} is not a readable SVG, PNG or JPEG image", span) from None
    except RecursionError:
        raise error("limit", f"{label} nests past the limit", span) from None


def _content(source: str, span: Span, read_file: ReadFile) -> bytes:
    if not (inline := _DATA_URL.fullmatch(source)):
        return read_file(source, span)
    try:
        return base64.b64decode(inline[1])
    except binascii.Error:
        raise error("image", "this data URL is not valid base64", span) from None


def _raster(content: bytes, size: XY | None = None) -> Picture:
    kind = "png" if content.startswith(b"\x89PNG") else "jpeg"
    pixels = struct.unpack(">II", content[16:24]) if kind == "png" else _jpeg_size(content)
    if not all(pixels):
        raise ValueError
    width, height = size or pixels
    url = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    return Picture(width, height, url=url, pixels=(pixels[0], pixels[1]))


def _jpeg_size(content: bytes) -> tuple[int, int]:
    place = 2
    while True:
        marker, length = struct.unpack(">xBH", content[place : place + 4])
        if 0xC0 <= marker <= 0xCF and marker not in (0xC4, 0xC8, 0xCC):
            height, width = struct.unpack(">HH", content[place + 5 : place + 9])
            return width, height
        place += 1 if marker == 0xFF else 2 + length


def _svg(content: bytes, label: str, span: Span) -> Picture:
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise error("image", f"{label} defines XML entities; save it again as plain SVG", span)
    root = ElementTree.fromstring(content)
    if root.tag.removeprefix(_SVG) != "svg":
        raise ValueError
    size = _natural_size(root)
    if not all(1e-6 < side < 1e9 for side in size):
        raise ValueError
    root.set("width", str(size[0]))
    root.set("height", str(size[1]))
    tags = {tag for e in root.iter() if (tag := e.tag.removeprefix(_SVG)).isalpha()}
    markup = ElementTree.tostring(root, encoding="unicode")
    if tags <= _PLAIN_TAGS and not _NOT_PLAIN.search(markup):
        parts = _parts(markup)
        if len(parts) <= MAX_PARTS and sum(len(p.contour) for p in parts) <= outlines.MAX_SEGMENTS:
            return Picture(*size, parts=parts)
    return _raster(_rasterised(root, size, label, span), size)


def _natural_size(root: ElementTree.Element) -> XY:
    import svgelements

    box = [
        float(number) for number in re.split(r"[\s,]+", root.get("viewBox", "").strip()) if number
    ]
    given = [root.get(name, "100%") for name in ("width", "height")]
    sides = [
        None if "%" in side else float(svgelements.Length(side).value(ppi=96, font_size=16))
        for side in given
    ]
    width, height = box[2:4] if len(box) == 4 else (300, 150)
    if sides[0] and sides[1]:
        return sides[0], sides[1]
    factor = sides[0] / width if sides[0] else sides[1] / height if sides[1] else 1
    if min(width, height) <= 0:
        raise ValueError
    return width * factor, height * factor


def _parts(markup: str) -> tuple[PicturePath, ...]:
    import svgelements as svg

    parts: list[PicturePath] = []
    for element in svg.SVG.parse(io.StringIO(markup), reify=False).elements():
        if not isinstance(element, svg.Shape) or element.values.get("visibility") == "hidden":
            continue
        if not (contour := outlines.from_segments(_placed_segments(element))):
            continue
        if element.values.get("fill-rule") == "evenodd":
            contour = outlines.with_alternating_holes(contour)
        opacity = float(element.values.get("opacity", 1))
        cap = element.values.get("stroke-linecap")
        part = PicturePath(
            contour,
            *_paint(element.fill, opacity),
            *_paint(element.stroke, opacity),
            round(float(element.implicit_stroke_width or 0), 4),
            cap if cap in ("round", "square") else "butt",
        )
        numbers = [part.fill_opacity, part.stroke_opacity, part.stroke_width]
        if not (outlines.is_in_range(contour) and all(map(math.isfinite, numbers))):
            raise ValueError
        parts += [part] if (part.fill, part.stroke) != ("none", "none") else []
    return tuple(parts)


def _placed_segments(element: Any) -> Any:
    """Arcs become curves first: a skew or an uneven scale would spoil them."""
    import svgelements as svg

    path = svg.Path(element)
    path.approximate_arcs_with_cubics(error=0.125)
    return abs(path)


def _paint(color: Any, opacity: float) -> tuple[str, float]:
    if color is None or color.value is None:
        return "none", 1.0
    return str(color.hexrgb), round(opacity * float(color.opacity), 3)


def _rasterised(root: ElementTree.Element, size: XY, label: str, span: Span) -> bytes:
    for element in root.iter():
        for name, value in element.attrib.items():
            if (
                name.endswith("href")
                and element.tag != f"{_SVG}a"
                and not value.startswith(("#", "data:image/png", "data:image/jpeg"))
            ):
                raise error(
                    "image",
                    f"{label} refers to `{value[:60]}`; embed that in it as PNG or JPEG",
                    span,
                )
    try:
        import vl_convert
    except ImportError:
        message = f"{label} has more than plain shapes, so it must be rasterised"
        raise error("missing-extra", f"{message}; run: pip install 'vizc[render]'", span) from None
    ElementTree.register_namespace("", _SVG.strip("{}"))
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    if not root.tag.startswith(_SVG):
        root.set("xmlns", _SVG.strip("{}"))
    markup = ElementTree.tostring(root, encoding="unicode")
    return vl_convert.svg_to_png(markup, scale=min(8, _RASTER_SIDE / max(size)))
