"""Redraws an extraction and measures how like its source it is."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from transpile import api
from transpile.core.files import write_file
from transpile.evaluate.bounds import Bounds
from transpile.extract.result import DATA_FILE, Extraction
from transpile.extract.shapes import Text
from transpile.ir.nodes import Chart
from transpile.render.browser import Browser
from transpile.render.png import decode
from transpile.spec.tree import Spec

_BLUR = 3
_DOUBTFUL = 0.6
_NOT_QUITE = 0.99
_MANY_LABELS = 0.25
_REACH = 0.06
"""Of the picture's longer side: how far a label may have moved."""
_LABELS = """() => {
  const chart = document.querySelector("body > svg").getBoundingClientRect();
  return Array.from(document.querySelectorAll("text"), (text) => {
    const { left, top, right, bottom } = text.getBoundingClientRect();
    const label = Array.from(text.childNodes, (line) => line.textContent).join(" ");
    return [label, left - chart.x, top - chart.y, right - chart.x, bottom - chart.y];
  });
}"""


@contextmanager
def _beside_rows(found: Extraction) -> Iterator[Spec]:
    with TemporaryDirectory() as folder:
        write_file(Path(folder) / DATA_FILE, found.csv())
        yield replace(found.spec, folder=Path(folder))


def compile_extraction(found: Extraction, target: str = "d3") -> api.Result:
    with _beside_rows(found) as spec:
        return api.compile(spec, target)


def lower_extraction(found: Extraction) -> Chart:
    with _beside_rows(found) as spec:
        return api.build(spec)


def compared(found: Extraction, source: bytes, browser: Browser) -> Extraction:
    """Labels have little ink, so those that are lacking cost up to half of the closeness."""
    result = compile_extraction(found)
    if not result.ok:
        warning = f"the spec needs mending before it can be drawn: {result.errors[0].message}"
        return replace(found, warnings=(*found.warnings, warning))
    score = closeness(source, browser.png(result.code))
    labels = [text for text in found.labels if _words(text.text)]
    doubts = []
    if lacking := _lacking(labels, browser):
        share = len(lacking) / len(labels)
        score = min(round(score * (1 - share / 2), 3), _NOT_QUITE)
        some = ", ".join(f"`{text.text[:30]}`" for text in lacking[:3])
        if share > _MANY_LABELS:
            doubts.append(f"redrawn, {len(lacking)} of the {len(labels)} labels differ, as {some}")
    warning = f"redrawn, the chart is only {score:.0%} like its source; check the rows"
    doubts += [warning] * (score < _DOUBTFUL)
    return replace(found, closeness=score, warnings=(*found.warnings, *doubts))


def _words(label: str) -> list[str]:
    return re.sub("[−–]", "-", unicodedata.normalize("NFKC", label)).replace("^", "").split()


def _lacking(labels: list[Text], browser: Browser) -> list[Text]:
    """Those whose words the chart on the page does not have at about the same place."""
    places = defaultdict(list)
    for label, *box in browser.page.evaluate(_LABELS):
        for word in _words(label):
            places[word].append(Bounds(*box))
    reach = _REACH * max(browser.size())

    def is_kept(word: str, text: Text) -> bool:
        return any(box.distance(text.box) <= reach for box in places[word])

    return [text for text in labels if not all(is_kept(word, text) for word in _words(text.text))]


def closeness(source: bytes, redrawn: bytes) -> float:
    """The share of ink that two PNGs have in common once blurred: 1 if equal, 0 if disjoint."""
    first, second = (Image.fromarray(decode(png)) for png in (source, redrawn))
    a, b = _blurred(first), _blurred(second.resize(first.size))
    paper = np.median(np.concatenate([a[0], a[-1], a[:, 0], a[:, -1]]), axis=0)
    ink = np.abs(a - paper).sum() + np.abs(b - paper).sum()
    return round(float(1 - np.abs(a - b).sum() / ink), 3) if ink else 1.0


def _blurred(image: Image.Image) -> NDArray[np.float64]:
    return np.asarray(image.filter(ImageFilter.GaussianBlur(_BLUR)), dtype=np.float64)
