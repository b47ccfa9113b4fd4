"""Vega-Lite in the browser, from the bundle that vl-convert carries."""

import json
from contextlib import suppress

from transpile.diagnostics import CompileError
from transpile.files import write_file
from transpile.render.assets import cache_folder
from transpile.render.browser import Browser
from transpile.render.extra import installed_version

# Vega logs a failed expression and draws on, so its errors are collected and thrown.
_DRAW = """async (module, spec) => {
  const errors = [];
  const logger = vega.logger(vega.Error);
  logger.error = (error) => (errors.push(error), logger);
  vega.resetSVGDefIds?.();
  const flow = vega.parse(vegaLite.compile(spec, { logger }).spec);
  const view = new vega.View(flow, { renderer: "none", logger });
  try {
    const markup = await view.toSVG();
    if (errors.length) throw errors[0];
    document.body.innerHTML = markup;
  } finally {
    view.finalize();
  }
}"""


def draw_vega_lite(browser: Browser, spec: str) -> None:
    """Puts the chart on the page, in place of the last one."""
    _load(browser)
    browser.run("", _DRAW, json.loads(spec, parse_constant=lambda name: None))


def vega_versions(browser: Browser) -> dict[str, str]:
    _load(browser)
    return dict(browser.page.evaluate("({ Vega: vega.version, 'Vega-Lite': vegaLite.version })"))


def _load(browser: Browser) -> None:
    if not browser.page.evaluate("'vegaLite' in window"):
        browser.page.add_script_tag(content=_bundle())


def _bundle() -> str:
    """Kept in the cache, as vl-convert takes seconds to put it together."""
    kept = cache_folder() / f"vl-convert@{installed_version('vl-convert-python')}.js"
    with suppress(OSError, UnicodeDecodeError):
        return kept.read_text(encoding="utf-8")
    import vl_convert

    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    with suppress(CompileError):
        write_file(kept, bundle)
    return bundle
