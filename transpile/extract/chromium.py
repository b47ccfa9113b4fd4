"""Has Chromium resolve a drawing into shapes. No request ever leaves the browser."""

import json
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fontTools.misc.transform import Transform
from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path

from transpile.core.colors import blend
from transpile.core.diagnostics import Span, error
from transpile.core.files import MEGABYTE, decode, read_bytes
from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Drawing, Paint, Point, Run, Segment, Shape, Text
from transpile.render.browser import Browser, font_folder

if TYPE_CHECKING:
    from playwright.sync_api import Page, Route

ORIGIN = "http://chart.invalid"
SIZE_LIMIT = 50 * MEGABYTE
_LONGEST_SIDE = 8000
_FONTS = {"DejaVuSans.ttf": "normal", "DejaVuSans-Bold.ttf": "bold"}
# Playwright's own calls need `eval`; the document gets no way to start a script.
_NO_SCRIPTS = (
    "default-src 'none'; script-src 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:;"
    " font-src 'self' data:"
)
_BLANK = "<!doctype html><style>body{margin:0}body>svg{display:block;max-width:none!important}" + (
    "".join(
        f'@font-face{{font-family:"DejaVu Sans";font-weight:{weight};src:url({file})}}'
        for file, weight in _FONTS.items()
    )
    + "</style><body>"
)
_ALIGNS = {"start": "left", "middle": "center", "end": "right"}


def script(name: str) -> str:
    """A function in `scripts/`, as an expression."""
    file = Path(__file__).with_name("scripts") / f"{name}.js"
    return f"({file.read_text(encoding='utf-8')})"


@contextmanager
def opened(
    browser: Browser, url: str, serve: "Callable[[Route], None]", file: str
) -> "Iterator[Page]":
    """A page whose every request goes to `serve`. Its failures are located in `file`."""
    from playwright.sync_api import Error, TimeoutError

    page = browser.context.new_page()
    page.set_default_timeout(browser.timeout * 1000)
    try:
        page.route("**/*", serve)
        page.add_init_script(
            "delete window.RTCPeerConnection, delete window.webkitRTCPeerConnection"
        )
        page.goto(url)
        yield page
    except TimeoutError:
        message = f"it was still being drawn after {browser.timeout:g} seconds"
        raise error("timeout", message, Span(file)) from None
    except Error as failure:
        cause = failure.message.partition("\n")[0].rpartition("Error: ")[2]
        raise error("extract", f"cannot read this: {cause}", Span(file)) from None
    finally:
        with suppress(Error):
            page.close()


def evaluate(page: "Page", function: str, argument: Any = None) -> Any:
    """Unlike `page.evaluate`, this gives up on a page that stays busy."""
    call = f"async (argument) => JSON.stringify([await ({function})(argument)])"
    return json.loads(page.wait_for_function(call, arg=argument).json_value())[0]


def photograph(page: "Page", frame: dict[str, float], file: str) -> bytes:
    if not (1 <= frame["width"] <= _LONGEST_SIDE and 1 <= frame["height"] <= _LONGEST_SIDE):
        message = f"the picture's sides must be from 1 to the limit of {_LONGEST_SIDE:,} pixels"
        raise error("limit", message, Span(file))
    x, y, width, height = (round(frame[key]) for key in ("x", "y", "width", "height"))
    return page.screenshot(clip={"x": x, "y": y, "width": width, "height": height}, full_page=True)


def read_svg(path: Path, browser: Browser) -> Drawing:
    span = Span(str(path))
    return resolve(decode(read_bytes(path, SIZE_LIMIT, span), span), browser, str(path))


def resolve(markup: str, browser: Browser, file: str = "<drawing>") -> Drawing:
    """The shapes of SVG markup, with its scripts off."""
    with opened(browser, f"{ORIGIN}/", _serve_blank, file) as page:
        root = f"window.root = await {script('show')}(markup)"
        show = f"async (markup) => ({root}).getBoundingClientRect()"
        picture = photograph(page, evaluate(page, show, markup), file)
        return drawing_of(evaluate(page, f"() => {script('shapes')}(root)"), file, picture)


def _serve_blank(route: "Route") -> None:
    name = route.request.url.removeprefix(f"{ORIGIN}/")
    if name in _FONTS:
        route.fulfill(path=font_folder() / name)
    elif name:
        route.abort()
    else:
        headers = {"content-security-policy": _NO_SCRIPTS}
        route.fulfill(body=_BLANK, content_type="text/html", headers=headers)


def drawing_of(found: dict[str, Any], file: str, picture: bytes) -> Drawing:
    """From what `shapes.js` returns."""
    whole = Bounds(0, 0, found["width"], found["height"])
    items = list(enumerate(found["items"]))
    texts = [_text(item, order) for order, item in items if item.get("text")]
    shapes = [shape for order, item in items if "d" in item and (shape := _shape(item, order))]
    shapes = [
        shape
        for shape in shapes
        if whole.distance(shape.box) == 0 and (not shape.clip or shape.clip.distance(shape.box) < 1)
    ]
    background = found.get("background")
    while shapes and _floods(shapes[0], whole):
        paint = shapes.pop(0).paint
        background = blend([background or "#ffffff", paint.fill or ""], paint.fill_opacity)
    notes = tuple(f"{what} cannot be read" for what in dict.fromkeys(found["skipped"]))
    visible = tuple(text for text in texts if whole.distance(text.box) == 0)
    return Drawing(
        whole.width, whole.height, tuple(shapes), visible, background, file, picture, notes
    )


def _floods(shape: Shape, whole: Bounds) -> bool:
    plain = len(shape.runs) == 1 and not shape.runs[0].curved and len(shape.runs[0].segments) <= 4
    return plain and bool(shape.paint.fill) and shape.box.covers(whole, 1)


class RunPen(BasePen):  # type: ignore[misc]
    """Collects runs in the pixels of the picture, without pieces that have no length."""

    def __init__(self, matrix: Transform) -> None:
        super().__init__()
        self.place = matrix.transformPoint
        self.runs: list[Run] = []
        self.start = self.last = (0.0, 0.0)
        self.segments: list[Segment] = []

    def _moveTo(self, point: Point) -> None:
        self.start = self.last = self.place(point)

    def _lineTo(self, *points: Point) -> None:
        segment = tuple(map(self.place, points))
        if not all(math.isfinite(x + y) for x, y in segment):
            raise ValueError
        if any(math.dist(point, self.last) > 1e-4 for point in segment):
            self.segments.append(segment)
            self.last = segment[-1]

    _curveToOne = _lineTo

    def _endPath(self) -> None:
        if self.segments:
            self.runs.append(Run(self.start, tuple(self.segments)))
        self.segments = []

    def _closePath(self) -> None:
        if self.segments:
            self.runs.append(Run(self.start, tuple(self.segments), closed=True))
        self.segments = []


def _traced(item: dict[str, Any]) -> RunPen:
    pen = RunPen(Transform(*item["matrix"]))
    # Browsers draw a path up to its first mistake.
    with suppress(ValueError, IndexError, TypeError, ArithmeticError):
        parse_path(" ".join((item["d"] or "").split()), pen)
    pen.endPath()
    return pen


def _shape(item: dict[str, Any], order: int) -> Shape | None:
    pen = _traced(item)
    if not pen.runs and item["cap"] == "round" and re.search("[LlHhVvZz]", item["d"]):
        pen.runs.append(Run(pen.last, (((pen.last[0] + 1e-3, pen.last[1]),),)))
    if not pen.runs:
        return None
    paint = Paint()
    if item["fill"]:
        colour, opacity, ramp = item["fill"]
        paint = Paint(colour, fill_opacity=round(opacity, 3), ramp=tuple(ramp or ()))
    if item["stroke"]:
        paint = replace(
            paint,
            stroke=item["stroke"][0],
            stroke_opacity=round(item["stroke"][1], 3),
            stroke_width=round(item["width"], 2),
            dash=tuple(round(length, 2) for length in item["dash"]) if any(item["dash"]) else (),
            cap=item["cap"],
            dash_offset=round(item.get("dashOffset", 0), 2),
        )
    clip = item["clip"] and Bounds(*item["clip"]["box"])
    shape = Shape(tuple(pen.runs), paint, order, clip, item["datum"], pen.place((0, 0)))
    # Paint that floods a stencil shows the stencil's outline.
    if clip and _floods(shape, clip) and (stencil := _traced(item["clip"]).runs):
        cut = replace(shape, runs=tuple(stencil))
        return cut if shape.box.covers(cut.box, 1) else shape
    return shape


def _text(item: dict[str, Any], order: int) -> Text:
    matrix = Transform(*item["matrix"])
    left, top, right, bottom = item["box"]
    corners = matrix.transformPoints([(x, y) for x in (left, right) for y in (top, bottom)])
    align = _ALIGNS.get(item["anchor"], "left")
    start, end = item["ends"]
    x = {"left": start, "center": (left + right) / 2, "right": end}[align]
    return Text(
        item["text"],
        matrix.transformPoint((x, item["baseline"])),
        Bounds.around(corners),
        align,
        round(math.degrees(math.atan2(matrix.xy, matrix.xx)), 1) + 0.0,
        round(item["size"] * math.hypot(matrix.yx, matrix.yy), 2),
        item["font"],
        item["bold"],
        item["italic"],
        _faded(*item["fill"][:2]),
        order,
        item["datum"],
        tuple(item["lines"]) if len(item["lines"]) > 1 else (),
    )


def _faded(colour: str, opacity: float) -> str:
    return colour if opacity > 0.99 else f"{colour}{round(255 * opacity):02x}"
