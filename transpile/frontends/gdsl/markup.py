"""SVG markup in a document: outlines, the paints in `defs_string`, and raw SVG elements."""

import base64
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from transpile.frontends.gdsl.expressions import number_in

_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
_PROLOGUE = re.compile(r"<\?xml[^>]*>|<!DOCTYPE[^>\[]*>")
_REFERENCE = re.compile(r"""url\(\s*["']?#([^"')\s]+)""")
_PATH_TEXT = re.compile(r"\s*[Mm][MmLlHhVvCcSsQqTtAaZz\d\s,.eE+-]*")
_BITMAP = re.compile(r"data:image/(png|jpeg);base64,")
_PAINTS = ("pattern", "linearGradient", "radialGradient")
Element = ElementTree.Element


class Unreadable(Exception):
    """The markup or the outline is broken."""


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@contextmanager
def _reading() -> Iterator[None]:
    """svgelements has no error of its own."""
    try:
        yield
    except (ValueError, TypeError, AttributeError, LookupError, ArithmeticError) as failure:
        raise Unreadable from failure


@dataclass(frozen=True)
class Outline:
    text: str
    box: Box
    corners: int
    closed: bool


def read_outline(text: str, shift: tuple[float, float] = (0, 0)) -> Outline:
    """The path in absolute commands, moved by `shift`."""
    import svgelements as svg

    if not _PATH_TEXT.fullmatch(text):
        raise Unreadable
    with _reading():
        path = abs(svg.Path(text) * svg.Matrix.translate(*shift))
        left, top, right, bottom = path.bbox()
        path.approximate_arcs_with_cubics(error=0.25)
        digits = 2 if max(right - left, bottom - top) >= 10 else 5
        letters = {svg.Move: "M", svg.Line: "L", svg.QuadraticBezier: "Q", svg.CubicBezier: "C"}
        words = []
        for segment in path:
            letter = letters.get(type(segment), "Z")
            points = {"M": [segment.end], "Z": []}.get(letter, list(segment)[1:])
            spelled = (",".join(_spelled(n, digits) for n in (p.x, p.y)) for p in points)
            words.append(letter + " ".join(spelled))
    box = Box(float(left), float(top), float(right - left), float(bottom - top))
    return Outline(" ".join(words), box, len(words) - words.count("Z"), words[-1] == "Z")


def _spelled(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")


def referenced(paint: str) -> str | None:
    """The id in `url(#id)`."""
    found = _REFERENCE.match(paint.strip())
    return found[1] if found else None


def _parsed(markup: str) -> Element:
    """A fragment under an <svg>. There a DOCTYPE is an error, so no entity can be defined."""
    try:
        root = ElementTree.fromstring(f"<svg {_NAMESPACES}>{_PROLOGUE.sub('', markup)}</svg>")
    except (ElementTree.ParseError, ValueError):
        raise Unreadable from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: text for key, text in element.attrib.items()}
    return root


def _text(element: Element) -> str:
    return ElementTree.tostring(element, encoding="unicode").strip()


def _picture(box: Box, content: str) -> str:
    size = f'width="{box.width:g}" height="{box.height:g}"'
    view = " ".join(f"{side:g}" for side in box)
    markup = f'<svg {_NAMESPACES} {size} viewBox="{view}">{content}</svg>'
    return "data:image/svg+xml;base64," + base64.b64encode(markup.encode(errors="replace")).decode()


@dataclass(frozen=True)
class Definitions:
    by_id: Mapping[str, Element] = field(default_factory=dict)

    @staticmethod
    def read(markup: str) -> "Definitions":
        return Definitions({e.attrib["id"]: e for e in _parsed(markup).iter() if "id" in e.attrib})

    def paints(self) -> list[str]:
        return [name for name, element in self.by_id.items() if element.tag in _PAINTS]

    def needed_by(self, markup: str) -> str:
        """A <defs> of what the markup refers to, directly or not."""
        found: dict[str, str] = {}
        waiting = [markup]
        while waiting:
            text = waiting.pop()
            for name in (*_REFERENCE.findall(text), *re.findall(r'href="#([^"]+)"', text)):
                if name in self.by_id and name not in found:
                    found[name] = _text(self.by_id[name])
                    waiting.append(found[name])
        return f"<defs>{''.join(found.values())}</defs>" if found else ""

    def first_color(self, name: str) -> str:
        stops = (stop.get("stop-color") for stop in self.by_id[name].iter("stop"))
        return next(filter(None, stops), "gray")

    def swatch(self, name: str, box: Box) -> str:
        """The data URL of a picture of the box, filled with this paint."""
        if bitmap := self._stretched_bitmap(self.by_id[name]):
            return bitmap
        sides = " ".join(f'{key}="{side:g}"' for key, side in box._asdict().items())
        rect = f"<rect {sides} fill={quoteattr(f'url(#{name})')}/>"
        return _picture(box, self.needed_by(rect) + rect)

    def _stretched_bitmap(self, pattern: Element) -> str | None:
        """Design tools write an image fill as one tile that the image covers exactly."""
        tile = {key: text for key, text in pattern.attrib.items() if key != "id"}
        whole = {"patternContentUnits": "objectBoundingBox", "width": "1", "height": "1"}
        if tile != whole or len(pattern) != 1:
            return None
        use = pattern[0]
        image = self.by_id.get(use.get("href", "")[1:], use)
        scale = re.fullmatch(r"scale\(([^\s,]+)[\s,]*(\S*)\)", use.get("transform", "scale(1)"))
        if not scale or not _BITMAP.match(url := image.get("href", "")):
            return None
        for side, factor in (("width", scale[1]), ("height", scale[2] or scale[1])):
            if abs((number_in(image.get(side)) or 0) * (number_in(factor) or 0) - 1) > 1e-3:
                return None
        return None if {"x", "y"} & {*image.attrib, *use.attrib} else url

    def drawing(self, code: str, inherited: Mapping[str, str]) -> tuple[str, Box] | None:
        """Raw markup as a data URL and the box that it covers; None if it draws nothing."""
        group = _parsed(code)
        group.tag, group.attrib = "g", dict(inherited)
        for inner in group.iter("svg"):
            view = re.findall(r"[^\s,]+", inner.get("viewBox", ""))
            for side, size in zip(("width", "height"), view[2:], strict=False):
                if number_in(inner.get(side)) is None:
                    inner.set(side, size)
        content = self.needed_by(_text(group)) + _text(group)
        box = _extent(f"<svg {_NAMESPACES}>{content}</svg>")
        return box and (_picture(box, content), box)


def _extent(markup: str) -> Box | None:
    import svgelements as svg

    corners = []
    across: tuple[float, float]
    down: tuple[float, float]
    with _reading():
        for element in svg.SVG.parse(io.StringIO(markup), reify=False).elements():
            if isinstance(element, svg.Shape) and (box := element.bbox(with_stroke=True)):
                corners += [box[:2], box[2:]]
            elif isinstance(element, svg.Text | svg.Image):
                if isinstance(element, svg.Image):
                    across, down = (0, element.width), (0, element.height)
                else:
                    size = float(element.font_size)
                    reach = 0.7 * size * len((element.text or "").strip())
                    before = {"middle": 0.5, "end": 1}.get(element.anchor, 0) * reach
                    across, down = (-before, reach - before), (-size, 0.3 * size)
                points = ((element.x + x, element.y + y) for x in across for y in down)
                corners += [tuple(element.transform.point_in_matrix_space(p)) for p in points]
        xs, ys = ([round(float(corner[axis]), 3) for corner in corners] for axis in (0, 1))
    if not corners or not (0 < max(xs) - min(xs) < 1e9 and 0 < max(ys) - min(ys) < 1e9):
        return None
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
