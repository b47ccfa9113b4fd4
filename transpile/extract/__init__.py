"""From a chart that someone else drew to a spec and its rows."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from transpile.core.diagnostics import Span, error
from transpile.extract.result import Extraction, Mapping
from transpile.render.browser import Browser

__all__ = ["READERS", "Extraction", "Mapping", "extract"]

Reader = Callable[[Path, Browser, int | None], tuple[Extraction, bytes]]
"""Takes a file, a browser and which of its charts is wanted; also gives a PNG of that chart."""


def _svg(path: Path, browser: Browser, chart: int | None) -> tuple[Extraction, bytes]:
    from transpile.extract.chromium import read_svg
    from transpile.extract.drawings import interpret

    if chart not in (None, 1):
        raise error("extract", "--chart picks among the charts of a page", Span(str(path)))
    drawing = read_svg(path, browser)
    return replace(interpret(drawing), labels=drawing.texts), drawing.picture


def _page(path: Path, browser: Browser, chart: int | None) -> tuple[Extraction, bytes]:
    from transpile.extract.bound import interpret_bound
    from transpile.extract.pages import read_page

    drawing = read_page(path, browser, chart)
    return replace(interpret_bound(drawing), labels=drawing.texts), drawing.picture


READERS: dict[str, Reader] = {".svg": _svg, ".html": _page, ".htm": _page}


def extract(
    path: str | os.PathLike[str],
    *,
    chart: int | None = None,
    compare: bool = True,
    browser: Browser | None = None,
    timeout: float = 60,
) -> Extraction:
    """Raises CompileError for what is no chart. `chart` counts those of a page from 1.

    `compare` redraws the result to find its closeness. Without a `browser`, one is started.
    """
    file = Path(path)
    if (reader := READERS.get(file.suffix.lower())) is None:
        message = (
            f"charts are read from {', '.join(READERS)} files, and by a model from .png or .jpg"
        )
        raise error("extract", message, Span(str(file)))

    def read(running: Browser) -> Extraction:
        found, picture = reader(file, running, chart)
        found = replace(found, spec=replace(found.spec, file=str(file)))
        if not compare:
            return found
        from transpile.extract.closeness import compared

        return compared(found, picture, running)

    def read_in_new_browser() -> Extraction:
        with Browser(timeout=timeout) as running:
            return read(running)

    from transpile.render.driver import outside_event_loop

    return read(browser) if browser else outside_event_loop(read_in_new_browser)
