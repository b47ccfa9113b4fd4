"""Reads a chart that Vega or Plot draws in the browser, from their own scales and marks."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from transpile.render.browser import Browser, Options
from transpile.render.ink import rgba
from transpile.render.reading import Panel, Ramp, Reading, Ruler, label, marks_from, sampled
from transpile.render.svg_ink import svg_inks
from transpile.render.vega import run_vega_lite

_READ_PLOT = """async (module, [reader, data, options]) => {
  window.reader ??= await import(moduleUrl(reader));
  return window.reader.readPlot(module.default(data ?? undefined, options ?? undefined));
}"""


@cache
def _reader() -> str:
    return Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def read_vega_lite(browser: Browser, spec: str) -> Reading:
    script = "(module, spec) => module.readVega(spec)"
    return _reading(run_vega_lite(browser, spec, script, _reader()))


def read_plot(browser: Browser, code: str, data: Any = None, options: Options = None) -> Reading:
    return _reading(browser.run(code, _READ_PLOT, [_reader(), data, options]))


def _reading(found: dict[str, Any]) -> Reading:
    keys = [(name, rgba(colour)) for name, colour in found["keys"]]
    ramps = [
        Ramp(np.array(ramp["values"], dtype=float), np.array(list(map(rgba, ramp["colours"]))))
        for ramp in found["ramps"]
    ]
    return Reading(list(map(_panel, found["panels"])), keys, ramps, found["words"])


def _panel(found: dict[str, Any]) -> Panel:
    elements = (svg_inks(f"<svg>{shape}</svg>")[1] for shape in found["shapes"])
    marks = [mark for inks in elements for mark in marks_from(inks)]
    for text in found["labels"]:
        colour = rgba(text["fill"], text["opacity"])
        if colour[3] > 0 and text["text"].strip():
            marks.append(label(text["text"], text["anchor"], colour))
    rulers = {name: list(map(_ruler, each)) for name, each in found["rulers"].items()}
    box, facet = np.array(found["box"], dtype=float), found.get("facet", (None, None))
    return Panel(box, marks, rulers, found.get("centre"), (facet[0], facet[1]))


def _ruler(found: dict[str, Any]) -> Ruler:
    values, pixels = found["values"], found["pixels"]
    categories = tuple(zip(found.get("names", ()), pixels, strict=False))
    return Ruler(*sampled(values, pixels if values else []), categories)
