"""Runs a local page offline, and reads a chart on it together with the data bound to its nodes.

The page can load the files in its own folder and below, and nothing else.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote, urlsplit

from transpile.core.diagnostics import Span, error
from transpile.core.files import decode, read_bytes
from transpile.core.libraries import D3, PLOT, source_of
from transpile.extract.chromium import (
    ORIGIN,
    SIZE_LIMIT,
    drawing_of,
    evaluate,
    opened,
    photograph,
    script,
)
from transpile.extract.shapes import Drawing
from transpile.render.browser import Browser
from transpile.spec.paths import real

if TYPE_CHECKING:
    from playwright.sync_api import Route

# No windows, frames, workers or sockets: what is left all goes through `_Folder.serve`.
_POLICY = (
    "sandbox allow-scripts allow-same-origin; connect-src http: https: data: blob:;"
    " worker-src 'none'; frame-src 'none'; object-src 'none'"
)
_LIBRARIES = {
    "d3": (D3, re.compile(r"/d3(@[^/]*)?(/\+esm|/?$)|/d3(\.v\d+)?(\.min)?\.js$")),
    "Plot": (PLOT, re.compile(r"/@observablehq/plot\b|/plot\.umd(\.min)?\.js$")),
}
_OLD_D3 = re.compile(r"d3(?:\.v|@|/)([1-6])\b")
_WAITS = {"quiet": 150, "patience": 2000, "longest": 12_000}
"""In milliseconds: after a chart's last change, for one to appear, and for one still moving."""
_COUNT_REQUESTS = """{
  const send = window.fetch;
  window.vizcRequests = 0;
  window.fetch = (...request) => (vizcRequests++, send(...request).finally(() => vizcRequests--));
}"""


@dataclass
class _Folder:
    page: Path
    text: str
    missing: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def url(self) -> str:
        return f"{ORIGIN}/{quote(self.page.name)}"

    def serve(self, route: "Route") -> None:
        request = route.request
        if request.is_navigation_request():
            if request.url != self.url:
                return route.fulfill(status=204)
            headers = {"content-security-policy": _POLICY}
            kind = "text/html; charset=utf-8"
            return route.fulfill(body=self.text, content_type=kind, headers=headers)
        if file := self._file(request.url):
            return route.fulfill(path=file)
        if request.resource_type == "script" and (code := self._library(request.url)):
            headers = {"access-control-allow-origin": "*"}
            kind = "text/javascript; charset=utf-8"
            return route.fulfill(body=code, content_type=kind, headers=headers)
        if request.resource_type in ("script", "fetch", "xhr", "stylesheet"):
            self.missing.append(unquote(request.url.removeprefix(f"{ORIGIN}/"))[:120])
        return route.abort()

    def _file(self, url: str) -> Path | None:
        name = unquote(urlsplit(url).path).lstrip("/")
        if not url.startswith(f"{ORIGIN}/") or "\0" in name or re.search(r"(^|/)\.", name):
            return None
        folder = real(self.page.parent)
        file = real(folder / name)
        try:
            found = file.is_relative_to(folder) and file.is_file()
            return file if found and file.stat().st_size <= SIZE_LIMIT else None
        except OSError:
            return None

    def _library(self, url: str) -> str | None:
        """Our own copy stands in for one that is on the network, or is not in the folder."""
        path = unquote(urlsplit(url).path)
        for name, (library, pattern) in _LIBRARIES.items():
            if not pattern.search(path):
                continue
            if name == "d3" and (old := _OLD_D3.search(path)):
                self.notes.append(
                    f"the page asks for D3 {old[1]} and was run with {D3.version};"
                    " save that version beside it if this is not what it draws"
                )
            if not (path.endswith("+esm") or re.search(r"//(esm\.|cdn\.skypack)", url)):
                return source_of(library)
            return _as_module(name)
        return None


def _as_module(name: str) -> str:
    bundles = source_of(D3) + ";\n" + (source_of(PLOT) if name == "Plot" else "")
    # A bundle assigns each of its exports to a property of one object.
    own = source_of(_LIBRARIES[name][0])
    holder = re.search(r"\(this,\s*\(?function\((\w+)", own)
    assigned = set(re.findall(rf"\b{holder[1] if holder else 't'}\.([A-Za-z]\w*)=(?!=)", own))
    names = sorted(assigned - {"default", "delete", "class", "in", "new", "return", "throw"})
    exports = ", ".join(f"{word}: _{word}" for word in names)
    listed = ", ".join(f"_{word} as {word}" for word in names)
    return f"{bundles};\nconst {{ {exports} }} = globalThis.{name};\nexport {{ {listed} }};"


def read_page(path: Path, browser: Browser, chart: int | None = None) -> Drawing:
    """`chart` counts from 1, in the order of the page."""
    span = Span(str(path))
    folder = _Folder(path, decode(read_bytes(path, SIZE_LIMIT, span), span))
    failures: list[str] = []
    with opened(browser, "about:blank", folder.serve, str(path)) as page:
        page.on("pageerror", lambda failure: failures.append(failure.message.partition("\n")[0]))
        page.add_init_script(_COUNT_REQUESTS)
        page.goto(folder.url)
        found = evaluate(page, script("charts"), _WAITS)
        troubles = [
            *(f"`{name}` is not in the page's folder" for name in dict.fromkeys(folder.missing)),
            *(f"a script failed: {message[:200]}" for message in failures[:1]),
        ]
        count = found["count"]
        if not count:
            message = "; ".join(["this page draws no SVG chart", *troubles[:3]])
            raise error("not-a-chart", message, span)
        if chart is not None and not 1 <= chart <= count:
            choice = "one chart" if count == 1 else f"charts 1 to {count}"
            raise error("extract", f"--chart {chart}: this page has {choice}", span)
        root = f"(window.scrollTo(0, 0), charts[{(chart or 1) - 1}])"
        frame = evaluate(page, f"() => {root}.getBoundingClientRect()")
        picture = photograph(page, frame, str(path))
        shapes = evaluate(page, f"() => {script('shapes')}({root}, {script('bound')}({root}))")
    notes = [*folder.notes, *troubles[:5]]
    if count > 1 and chart is None:
        notes.append(f"this is the first of the page's {count} charts; --chart picks another")
    if not found["still"]:
        notes.append("the page was still moving when it was read")
    drawing = drawing_of(shapes, str(path), picture)
    return replace(drawing, notes=(*drawing.notes, *notes))
