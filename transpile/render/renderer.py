"""Runs the code of any target, and returns its picture."""

import logging
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Self, TypeVar

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.libraries import PLOT
from transpile.core.version import __version__
from transpile.render import python
from transpile.render.browser import Browser, font_folder
from transpile.render.extra import installed_version, require
from transpile.render.vega import draw_vega_lite, vega_versions

if TYPE_CHECKING:
    from transpile.render.ink import Ink
    from transpile.render.reading import Reading

T = TypeVar("T")

FORMS = ("png", "svg", "pdf")
NEEDS = {
    "d3": ("playwright", "matplotlib"),
    "plot": ("playwright", "matplotlib"),
    "altair": ("playwright", "matplotlib", "vl_convert", "altair"),
    "vega-lite": ("playwright", "matplotlib", "vl_convert"),
    "matplotlib": ("matplotlib", "pandas"),
}
"""The targets that can be drawn, and the modules that each needs."""
SETUP_CODES = ("extra", "browser", "asset")
"""Errors with these codes are the machine's fault, not a chart's."""

_MAX_PIXELS = 256_000_000
_PDF_DATE = re.compile(rb"/(?:CreationDate|ModDate) \(D:[^)]*\)")


@dataclass(frozen=True)
class Capture:
    """A picture, and what the target drew to make it."""

    png: bytes
    inks: "list[Ink]"


class Renderer:
    """Starts Chromium when it is first needed, and draws every chart on one page.

    Close it, or use it in a `with` block. Failures are raised as CompileError. `notices` are the
    library's warnings about the latest chart.
    """

    def __init__(self, *, scale: float = 1, timeout: float = 60) -> None:
        self.scale, self.timeout = scale, timeout
        self.notices: list[str] = []
        self._browser: Browser | None = None
        self._versions: dict[str, dict[str, str]] = {}
        # Playwright needs a thread with no event loop, and the caller's may have one.
        self._thread = ThreadPoolExecutor(1, "vizc-browser")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *rest: object) -> None:
        if kind is not KeyboardInterrupt:
            self.close()
            return
        # Ctrl-C has stopped Playwright's driver too, and its unfinished calls would say so.
        logging.getLogger("asyncio").setLevel(logging.CRITICAL)
        with suppress(Exception):
            self.close()

    def close(self) -> None:
        if self._browser:
            self._thread.submit(self._browser.close).result()
            self._browser = None
        self._thread.shutdown()

    def render(self, code: str, target: str, form: str = "png") -> bytes:
        """The content of a file in one of FORMS."""
        require(*NEEDS[target])
        self.notices = []
        if target == "matplotlib":
            with python.guarded(self.timeout), python.figure_of(code, self.notices) as figure:
                self._check_size(*figure.bbox.size)
                return python.save_figure(figure, form, self.scale)
        self._draw(code, target)
        if form == "svg":
            return self._in_browser(Browser.markup).encode()
        if form == "pdf":  # Blanks of the same length keep the file's offsets right.
            return _PDF_DATE.sub(lambda date: b" " * len(date[0]), self._in_browser(Browser.pdf))
        self._check_size(*self._in_browser(Browser.size))
        return self._in_browser(Browser.screenshot)

    def capture(self, code: str, target: str) -> Capture:
        require(*NEEDS[target])
        self.notices = []
        if target == "matplotlib":
            from transpile.render.figure_ink import figure_inks

            with python.guarded(self.timeout), python.figure_of(code, self.notices) as figure:
                png = python.save_figure(figure, "png", self.scale)
                return Capture(png, figure_inks(figure, indirect=True)[1])
        from transpile.render.svg_ink import svg_inks

        self._draw(code, target)
        inks = svg_inks(self._in_browser(Browser.markup), indirect=True)[1]
        return Capture(self._in_browser(Browser.screenshot), inks)

    def read(self, code: str, target: str) -> "Reading":
        """The panels, scales and marks that the library makes of native code."""
        require(*NEEDS[target])
        if target == "matplotlib":
            from transpile.render.figure_reading import read_figure

            with python.guarded(self.timeout), python.figure_of(code, []) as figure:
                return read_figure(figure)
        from transpile.render.page_reading import read_plot, read_vega_lite

        if target == "altair":
            with python.guarded(self.timeout):
                code = python.vega_lite_of(code)
        read = read_plot if target == "plot" else read_vega_lite
        return self._in_browser(lambda browser: read(browser, code))

    def versions(self, target: str) -> dict[str, str]:
        """Of everything that has a say in the target's pictures."""
        if target not in self._versions:
            libraries = self._libraries(target)
            self._versions[target] = {"vizc": __version__, **libraries, "DejaVu Sans": _font()}
        return self._versions[target]

    def _libraries(self, target: str) -> dict[str, str]:
        if target == "matplotlib":
            from matplotlib import ft2font

            packages = {name: installed_version(name) for name in ("matplotlib", "pandas")}
            return {**packages, "FreeType": ft2font.__freetype_version__}
        found = {"Chromium": self._in_browser(Browser.version)}
        if target in ("d3", "plot"):
            found["D3"] = self._in_browser(lambda b: b.page.evaluate("d3.version"))
            return found | ({"Plot": PLOT.version} if target == "plot" else {})
        found |= vega_versions()
        return found | ({"Altair": installed_version("altair")} if target == "altair" else {})

    def _draw(self, code: str, target: str) -> None:
        if target == "altair":
            with python.guarded(self.timeout):
                code = python.vega_lite_of(code)
        draw = Browser.draw if target in ("d3", "plot") else draw_vega_lite
        self._in_browser(lambda browser: draw(browser, code))

    def _in_browser(self, action: Callable[[Browser], T]) -> T:
        def act() -> T:
            from playwright.sync_api import Error

            self._browser = self._browser or Browser(timeout=self.timeout, scale=self.scale)
            try:
                return action(self._browser)
            except Error as failure:
                cause = failure.message.partition("\n")[0]
                raise error("script", f"Chromium failed: {cause}", Span("vizc")) from None

        return self._thread.submit(act).result()

    def _check_size(self, width: float, height: float) -> None:
        width, height = width * self.scale, height * self.scale
        if width * height > _MAX_PIXELS:
            message = f"a picture of {width:.0f} by {height:.0f} pixels is too large to draw"
            raise error("limit", message, Span("vizc"))


def is_setup_failure(failure: CompileError) -> bool:
    return any(found.code in SETUP_CODES for found in failure.diagnostics)


@cache
def _font() -> str:
    from fontTools.ttLib import TTFont

    with TTFont(font_folder() / "DejaVuSans.ttf", lazy=True) as font:
        return f"{font['head'].fontRevision:.2f}"
