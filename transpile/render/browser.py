"""One offline Chromium page that runs generated modules and takes their pictures."""

import base64
import json
import re
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.libraries import D3, PLOT, source_of
from transpile.render.launch import launch

if TYPE_CHECKING:
    from playwright.sync_api import Page

Options = Mapping[str, Any] | None

# Unhinted text has the same widths on every system, and the same as in matplotlib.
_FLAGS = ["--disable-lcd-text", "--force-color-profile=srgb", "--font-render-hinting=none"]
SHIPPED_FACES = {
    family: [family.replace(" ", "") + end for end in ("", "-Bold", f"-{slant}", f"-Bold{slant}")]
    for family, slant in (
        ("DejaVu Sans", "Oblique"),
        ("DejaVu Serif", "Italic"),
        ("DejaVu Sans Mono", "Oblique"),
    )
}
"""The files of the families that come with matplotlib, in the order of _FACE_STYLES."""
_FACE_STYLES = (("normal", "normal"), ("bold", "normal"), ("normal", "italic"), ("bold", "italic"))
# Despite the flag, Chromium fits the heights of letters to the pixel grid unless asked not to.
_STYLE = """body { margin: 0 }
body > svg, figure > svg { display: block; max-width: none !important }
body > * { text-rendering: geometricPrecision }
body > figure { width: min-content; margin: 0; padding: 12px; font: 12px "DejaVu Sans" }
figure h2, figure h3 { margin: 0 0 6px; font-size: 16px }
figure h3 { font-size: 13px; font-weight: normal }"""
_IMPORTS_PLOT = re.compile(f'^import .* from "{PLOT.package}";$', re.MULTILINE)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

_ADD_FONT = """async ([family, content, weight, style]) => {
  const url = `url(data:font/ttf;base64,${content})`;
  document.fonts.add(await new FontFace(family, url, { weight, style }).load());
}"""
_ADD_IMPORTS = """(plot) => {
  window.moduleUrl = (code) => URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  const exported = (name) => moduleUrl(`export const { ${Object.keys(window[name])} } = ${name};`);
  const imports = { d3: exported("d3"), ...(window.Plot && { [plot]: exported("Plot") }) };
  const map = Object.assign(document.createElement("script"), { type: "importmap" });
  map.textContent = JSON.stringify({ imports });
  document.head.append(map);
}"""
# A call into a busy page cannot time out, so the script runs apart and signals when it is done.
# Values travel as JSON, which is far quicker than Playwright's own encoding.
_DONE = "vizc: done"
_START = """([code, argument, signal]) => {{
  const url = moduleUrl(code);
  window.outcome = new Promise((resolve) => setTimeout(resolve))
    .then(() => import(url))
    .then((module) => ({script})(module, JSON.parse(argument)))
    .then((result) => JSON.stringify([result]));
  outcome.catch(() => null).then(() => (URL.revokeObjectURL(url), console.debug(signal)));
}}"""
_DRAW = """(module, [data, options]) => {
  document.body.replaceChildren(module.default(data ?? undefined, options ?? undefined));
}"""
_SHOW = "(module, markup) => { document.body.innerHTML = markup; }"
# Plot's <figure> is HTML. As SVG, its pictures and the words between them stay where they are.
_MARKUP = """() => {
  const chart = document.querySelector("body > svg, body > figure");
  if (chart.matches("svg")) return new XMLSerializer().serializeToString(chart);
  const { width, height } = chart.getBoundingClientRect();
  const svg = d3.create("svg").attr("width", width).attr("height", height);
  svg.attr("viewBox", [0, 0, width, height]).attr("style", chart.getAttribute("style"));
  for (const part of chart.querySelectorAll("svg:not(svg svg)")) {
    const { x, y } = part.getBoundingClientRect();
    const copy = d3.select(part.cloneNode(true)).style("overflow", "visible");
    svg.append("g").attr("transform", `translate(${x},${y})`).append(() => copy.node());
  }
  const texts = document.createTreeWalker(chart, NodeFilter.SHOW_TEXT);
  for (let node; (node = texts.nextNode()); ) {
    if (node.parentElement.closest("svg, style")) continue;
    const words = Array.from(node.data.matchAll(/\\S+/g), ({ 0: word, index }) => {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      return { word, box: range.getBoundingClientRect() };
    });
    const style = getComputedStyle(node.parentElement);
    for (const [top, line] of d3.group(words, ({ box }) => box.top)) {
      const { left, height } = line[0].box;
      const text = svg.append("text").attr("x", left).attr("y", top + 0.8 * height);
      text.attr("fill", d3.color(style.color).formatHex()).text(line.map((d) => d.word).join(" "));
      for (const name of ["font-family", "font-size", "font-weight"]) text.attr(name, style[name]);
    }
  }
  return new XMLSerializer().serializeToString(svg.node());
}"""
_SETTLE = """async () => {
  await Promise.allSettled(Array.from(document.querySelectorAll("image"), (i) => i.decode()));
  const chart = document.querySelector("body > svg, body > figure");
  const { x, y, width, height } = chart.getBoundingClientRect();
  return { x, y, width, height };
}"""


def _failure(code: str, message: str) -> CompileError:
    return error(code, message, Span("vizc"))


class Browser:
    """Close it, or use it in a `with` block. Failures are raised as CompileError.

    `timeout` is in seconds, for each script. `scale` is the number of PNG pixels in a CSS pixel.
    """

    def __init__(self, *, timeout: float = 60, scale: float = 1, timezone: str = "UTC") -> None:
        if not (find_spec("playwright") and find_spec("matplotlib")):
            raise _failure("browser", "drawing needs an extra: pip install 'vizc[render]'")
        from playwright.sync_api import Error

        from transpile.render.driver import shared_playwright

        self.timeout = timeout
        self._d3 = source_of(D3)
        self._plot = ""
        self._families: set[str] = set()
        self._page: Page | None = None
        self._driver = ExitStack()
        playwright = self._driver.enter_context(shared_playwright())
        try:
            self.context = launch(playwright, _FLAGS).new_context(
                device_scale_factor=scale, timezone_id=timezone, offline=True
            )
        except BaseException as failure:
            self._driver.close()
            if isinstance(failure, Error):
                raise _failure("browser", f"Chromium did not start: {_cause(failure)}") from None
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        from playwright.sync_api import Error

        with suppress(Error):
            if self.context.browser:
                self.context.browser.close()
        self._driver.close()

    @property
    def page(self) -> "Page":
        """It has D3, both as a global and as the module "d3", and DejaVu Sans."""
        if self._page is None:
            page = self.context.new_page()
            page.route("**/*", lambda route: route.abort())
            page.set_content("<!doctype html>")
            page.add_style_tag(content=_STYLE)
            page.add_script_tag(content=self._d3)
            if self._plot:
                page.add_script_tag(content=self._plot)
            page.evaluate(_ADD_IMPORTS, PLOT.package)
            self._families.clear()
            self._add_family(page, "DejaVu Sans")
            self._page = page
        return self._page

    def _add_family(self, page: "Page", family: str) -> None:
        for file, face in zip(SHIPPED_FACES[family], _FACE_STYLES, strict=True):
            content = base64.b64encode((font_folder() / f"{file}.ttf").read_bytes()).decode()
            page.evaluate(_ADD_FONT, [family, content, *face])
        self._families.add(family)

    def run(self, code: str, script: str, argument: Any = None) -> Any:
        """Imports `code`, and returns what the JavaScript `script(module, argument)` returns."""
        from playwright.sync_api import Error, TimeoutError

        if not self._plot and _IMPORTS_PLOT.search(code):
            self._plot = source_of(PLOT)
            if self._page:  # A page's imports are settled once it has loaded a module.
                self._discard(self._page)
        page, job = self.page, [code, json.dumps(argument, default=str, allow_nan=False), _DONE]
        try:
            for family in SHIPPED_FACES.keys() - self._families:
                if any(family in text for text in job):
                    self._add_family(page, family)
            with page.expect_console_message(
                lambda message: message.text == _DONE, timeout=self.timeout * 1000
            ):
                page.evaluate(_START.format(script=script), job)
            return json.loads(page.evaluate("outcome"))[0]
        except TimeoutError:
            self._discard(page)
            message = f"the chart was still running after {self.timeout:g} seconds"
            raise _failure("timeout", message) from None
        except Error as failure:
            if "crashed" in failure.message or page.is_closed():
                self._discard(page)
            raise _failure("script", f"the chart failed: {_cause(failure)}") from None

    def _discard(self, page: "Page") -> None:
        self._page = None
        page.close()

    def draw(self, code: str, data: Any = None, options: Options = None) -> None:
        """Puts the chart of a generated module on the page, in place of the last one."""
        self.run(code, _DRAW, [_without_nan(data), options])

    def show(self, markup: str) -> None:
        """Puts SVG markup on the page, in place of the last chart."""
        self.run("", _SHOW, markup)

    def svg(self, code: str, data: Any = None, options: Options = None) -> str:
        self.draw(code, data, options)
        return self.markup()

    def markup(self) -> str:
        """The SVG of the chart that is on the page. XML cannot hold most control characters."""
        return _NOT_XML.sub("\ufffd", self.page.evaluate(_MARKUP))

    def size(self) -> tuple[float, float]:
        """Of the chart that is on the page, in CSS pixels."""
        box = self.page.evaluate(_SETTLE)
        return box["width"], box["height"]

    def version(self) -> str:
        assert self.context.browser
        return self.context.browser.version

    def png(self, code: str, data: Any = None, options: Options = None) -> bytes:
        self.draw(code, data, options)
        return self.screenshot()

    def screenshot(self) -> bytes:
        """A PNG of the chart that is on the page, over white."""
        return self.page.screenshot(clip=self.page.evaluate(_SETTLE), full_page=True)

    def pdf(self) -> bytes:
        """The chart that is on the page, on one sheet of its own size."""
        width, height = (f"{side}px" for side in self.size())
        return self.page.pdf(width=width, height=height, print_background=True, page_ranges="1")


def font_folder() -> Path:
    package = find_spec("matplotlib")  # Importing it would take longer than drawing a chart.
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"


def _cause(failure: Exception) -> str:
    """The first line, without the name of the Playwright method."""
    return str(failure).partition("\n")[0].split(": ", 1)[-1]


def _without_nan(data: Any) -> Any:
    """JSON has no NaN or infinity; as cells, they mean the same as null."""
    return json.loads(json.dumps(data, default=str), parse_constant=lambda name: None)
