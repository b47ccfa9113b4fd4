"""Vega-Lite in the browser, from the bundle that vl-convert carries."""

import json
from contextlib import suppress
from typing import Any

from transpile.core.cache import cache_folder
from transpile.core.diagnostics import CompileError
from transpile.core.files import write_file
from transpile.render.browser import Browser
from transpile.render.extra import installed_version

# Vega logs a failed expression and draws on, so its errors are collected and thrown.
_DRAW = """async (module, spec) => {
  const [errors, log] = [[], console.error];
  console.error = (...words) => errors.push(words.at(-1));
  try {
    const options = { mode: "vega-lite", renderer: "none", actions: false, tooltip: false };
    const { view, finalize } = await vegaEmbed(document.createElement("div"), spec, options);
    document.body.innerHTML = await view.toSVG().finally(finalize);
  } finally {
    console.error = log;
  }
  if (errors.length) throw errors[0];
}"""


def draw_vega_lite(browser: Browser, spec: str) -> None:
    """Puts the chart on the page, in place of the last one."""
    run_vega_lite(browser, spec, _DRAW)


def run_vega_lite(browser: Browser, spec: str, script: str, code: str = "") -> Any:
    """What the JavaScript `script(module, spec)` returns, given the module `code` and Vega."""
    if not browser.page.evaluate("'vegaEmbed' in window"):
        # In a scope of its own, as one of its short names is `d3`.
        browser.page.add_script_tag(content=f"(() => {{{vega_bundle()}\n}})()")
    document = json.loads(spec, parse_constant=lambda name: None)
    return browser.run(code, script, document | {"usermeta": {}})  # It could override the options.


def vega_versions() -> dict[str, str]:
    import vl_convert

    newest = vl_convert.get_vegalite_versions()[-1]
    return {"Vega": vl_convert.get_vega_version(), "Vega-Lite": newest}


def vega_bundle() -> str:
    """Kept in the cache, as vl-convert takes seconds to put it together."""
    kept = cache_folder() / f"vl-convert@{installed_version('vl-convert-python')}.js"
    with suppress(OSError, UnicodeDecodeError):
        return kept.read_text(encoding="utf-8")
    import vl_convert

    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    with suppress(CompileError):
        write_file(kept, bundle)
    return bundle
