"""Redraws an extraction and measures how like its source it is."""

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
from transpile.extract.result import DATA_FILE, Extraction
from transpile.ir.nodes import Chart
from transpile.render.browser import Browser
from transpile.render.png import decode
from transpile.spec.tree import Spec

_BLUR = 3
_DOUBTFUL = 0.6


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
    result = compile_extraction(found)
    if not result.ok:
        warning = f"the spec needs mending before it can be drawn: {result.errors[0].message}"
        return replace(found, warnings=(*found.warnings, warning))
    score = closeness(source, browser.png(result.code))
    warning = f"redrawn, the chart is only {score:.0%} like its source; check the rows"
    doubts = (warning,) if score < _DOUBTFUL else ()
    return replace(found, closeness=score, warnings=found.warnings + doubts)


def closeness(source: bytes, redrawn: bytes) -> float:
    """The share of ink that two PNGs have in common once blurred: 1 if equal, 0 if disjoint."""
    first, second = (Image.fromarray(decode(png)) for png in (source, redrawn))
    a, b = _blurred(first), _blurred(second.resize(first.size))
    paper = np.median(np.concatenate([a[0], a[-1], a[:, 0], a[:, -1]]), axis=0)
    ink = np.abs(a - paper).sum() + np.abs(b - paper).sum()
    return round(float(1 - np.abs(a - b).sum() / ink), 3) if ink else 1.0


def _blurred(image: Image.Image) -> NDArray[np.float64]:
    return np.asarray(image.filter(ImageFilter.GaussianBlur(_BLUR)), dtype=np.float64)
