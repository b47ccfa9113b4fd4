"""Reads a line with the recognition model that comes inside the RapidOCR package.

The model is run directly: RapidOCR's own driver would download whatever it finds missing.
"""

import os
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transpile.extract.vector.outlined.blots import Blot, Contour, turned
from transpile.extract.vector.outlined.lines import Line

if TYPE_CHECKING:
    from PIL.Image import Image

_HEIGHT = 48
_FINER = 4
_WIDEST = 4000


@dataclass(frozen=True)
class Guess:
    """`confidence` is the mean of those of its characters, from 0 to 1."""

    text: str
    confidence: float


@cache
def _model_file() -> Path | None:
    package = find_spec("rapidocr")
    if not (package and package.origin and find_spec("onnxruntime")):
        return None
    return max(Path(package.origin).with_name("models").glob("*_rec_*.onnx"), default=None)


def is_installed() -> bool:
    return _model_file() is not None


@cache
def _model() -> tuple[Any, list[str]]:
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    session = onnxruntime.InferenceSession(_model_file(), options, ["CPUExecutionProvider"])
    listed = session.get_modelmeta().custom_metadata_map["character"]
    return session, ["", *listed.splitlines(), " "]


def picture_of(line: Line) -> "Image":
    """Its own outlines alone: level, black on white, and as tall as the model wants."""
    from PIL import Image, ImageDraw

    top = min(line.box.top - 0.1 * line.height, line.baseline - 1.3 * line.height)
    bottom = max(line.box.bottom + 0.1 * line.height, line.baseline + 0.4 * line.height)
    left, right = line.box.left - 0.4 * line.height, line.box.right + 0.4 * line.height
    zoom = _FINER * min(_HEIGHT / (bottom - top), _WIDEST / (right - left))
    width = max(round((right - left) * zoom / _FINER), _HEIGHT)
    left -= (width * _FINER / zoom - (right - left)) / 2
    picture = Image.new("L", (width * _FINER, _HEIGHT * _FINER), 255)
    pen = ImageDraw.Draw(picture)
    for contour in (contour for blot in line.blots for contour in _legible(blot)):
        points = turned(contour.run.points, -line.angle)
        pen.polygon([((x - left) * zoom, (y - top) * zoom) for x, y in points], 255 * contour.hole)
    return picture.reduce(_FINER)


def _legible(blot: Blot) -> tuple[Contour, ...]:
    """Without the dot that some fonts put inside a zero, which the model does not know."""
    dotted = [contour.hole for contour in blot.contours] == [False, True, False]
    if dotted and blot.contours[1].box.covers(dot := blot.contours[2].box):
        return blot.contours[: 2 if max(dot.width, dot.height) < 0.3 * blot.reach else 3]
    return blot.contours


def recognise(line: Line) -> Guess:
    import numpy as np

    session, characters = _model()
    grey = np.asarray(picture_of(line), np.float32) / 127.5 - 1
    odds = session.run(None, {session.get_inputs()[0].name: np.tile(grey, (1, 3, 1, 1))})[0][0]
    best = odds.argmax(axis=1)
    # A character is repeated for as long as it lasts, and 0 stands between characters.
    starts = np.flatnonzero((best != 0) & (np.diff(best, prepend=0) != 0))
    spelt = "".join(characters[i] for i in best[starts])
    return Guess(spelt.strip(), float(odds.max(axis=1)[starts].mean()) if len(starts) else 0)
