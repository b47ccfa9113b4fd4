"""A picture as a list of fills, strokes, texts and images in page pixels, however it was drawn.

Libraries split and join shapes as they please, so a stroke is one unbroken run, and a fill is one
region with its holes.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

Points = NDArray[np.float64]
Colour = tuple[float, ...]
"""Red, green, blue and alpha, each from 0 to 1."""
Pieces = Iterable[tuple[str, Sequence[Sequence[float]]]]
"""The absolute path commands M, L, C and Z, each with its points."""

_T = np.linspace(0, 1, 17)[1:, None]
_CURVE_WEIGHTS = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
_ALIGN_SHARES = {"left": 0, "center": 0.5, "right": 1}


@dataclass(frozen=True, eq=False)
class Clip:
    """The closed runs outside which nothing shows."""

    runs: tuple[Points, ...]

    @cached_property
    def box(self) -> tuple[float, ...]:
        points = np.concatenate(self.runs or [np.zeros((1, 2))])
        return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @cached_property
    def _boxes(self) -> Points:
        return np.array([[*run.min(axis=0), *run.max(axis=0)] for run in self.runs])

    def opening(self, box: Points) -> tuple[float, ...]:
        """The box of the runs that another box meets. One clip may serve many glyphs."""
        if len(self.runs) < 2:
            return self.box
        met = self._boxes[((self._boxes[:, :2] < box[2:]) & (self._boxes[:, 2:] > box[:2])).all(1)]
        if not len(met):
            return (0.0, 0.0, 0.0, 0.0)
        return (*met[:, :2].min(axis=0).tolist(), *met[:, 2:].max(axis=0).tolist())

    @cached_property
    def is_box(self) -> bool:
        left, top, right, bottom = self.box
        return len(self.runs) == 1 and area(self.runs[0]) > (right - left) * (bottom - top) - 0.01


@dataclass(frozen=True)
class Setting:
    """What lies between an ink and the page.

    `layer` is its part in a mask or a composite, and `effect` a digest of its filters, gradients
    and patterns. An `indirect` ink is an image, or is drawn offscreen or by reference.
    """

    clips: tuple[Clip, ...] = ()
    layer: str = ""
    blend: str = ""
    effect: str = ""
    indirect: bool = False


PLAIN = Setting()


@dataclass(frozen=True, eq=False)
class Ink:
    """`size` is a stroke's width or a text's font size. A text's run is its baseline.

    An image's run starts along its top edge, and `picture` is a digest of its pixels. `halo` is
    the colour and the width of the stroke around a text.
    """

    kind: str
    runs: tuple[Points, ...]
    colour: Colour
    size: float = 0.0
    dash: tuple[float, ...] = ()
    text: str = ""
    bold: bool = False
    origin: str = ""
    italic: bool = False
    font: str = ""
    cap: str = "butt"
    halo: tuple[Colour, float] | None = None
    picture: str = ""
    setting: Setting = PLAIN

    @cached_property
    def box(self) -> Points:
        points = np.concatenate(self.runs)
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def window(self) -> tuple[float, ...] | None:
        """The box that its clips leave open."""
        if not self.setting.clips:
            return None
        openings = (clip.opening(self.box) for clip in self.setting.clips)
        lefts, tops, rights, bottoms = zip(*openings, strict=True)
        return max(lefts), max(tops), min(rights), min(bottoms)

    @property
    def faint(self) -> bool:
        """Too small to matter, so that a library may drop it."""
        sides = self.box[2:] - self.box[:2]
        if self.kind in ("fill", "image"):
            return bool(sides.min() < 0.05) or all(_is_flat(run) for run in self.runs)
        return self.kind == "stroke" and bool(sides.max() < 0.05 or self.size < 0.01)

    @property
    def hex(self) -> str:
        return hex_of(self.colour)

    def __str__(self) -> str:
        facts = [self.origin, self.kind, self.text and repr(self.text), "bold" * self.bold]
        facts += [self.hex, f"size {self.size:.4g}" if self.size else ""]
        facts += [f"dash {self.dash}" if self.dash else ""]
        return " ".join([*filter(None, facts), "at", str(self.box.round(2).tolist())])


def hex_of(colour: Colour) -> str:
    return "#" + bytes(round(255 * channel) for channel in colour).hex()


def area(run: Points) -> float:
    """What a closed run encloses."""
    x, y = (run - run[0]).T
    return float(abs(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]))) / 2


def _is_flat(run: Points) -> bool:
    """Whether a closed run only goes out and comes back the same way."""
    return area(run) < 0.005


def gaps(points: Points, runs: Sequence[Points]) -> Points:
    """How far each point is from an outline."""
    starts = np.concatenate([run[:-1] for run in runs])
    steps = np.concatenate([np.diff(run, axis=0) for run in runs])
    offsets = points[:, None] - starts
    shares = (offsets * steps).sum(axis=2) / np.maximum((steps * steps).sum(axis=1), 1e-12)
    rest = offsets - shares.clip(0, 1)[..., None] * steps
    found: Points = np.sqrt((rest * rest).sum(axis=2).min(axis=1))
    return found


def rgba(colour: str | None, opacity: float = 1.0) -> Colour:
    *channels, alpha = _channels(colour or "none")
    return (*channels, alpha * opacity)


@cache
def _channels(colour: str) -> Colour:
    if colour in ("none", "transparent"):
        return (0.0, 0.0, 0.0, 0.0)
    if colour.startswith("rgb"):
        red, green, blue, *alpha = map(float, re.findall(r"[\d.]+", colour))
        return (red / 255, green / 255, blue / 255, *(alpha or [1.0]))
    try:
        return tuple(channel / 255 for channel in (*ImageColor.getrgb(colour), 255)[:4])
    except ValueError:  # A gradient or a pattern: only pixels can tell its colours.
        return (0.0, 0.0, 0.0, 1.0)


def flatten(pieces: Pieces) -> list[Points]:
    """The runs of an outline, each an array of points. A closed run ends where it began."""
    runs: list[list[Sequence[float]]] = []
    for command, points in pieces:
        if command == "M" or not runs:
            runs.append(list(points))
        elif command == "C":
            runs[-1].extend((_CURVE_WEIGHTS @ np.array([runs[-1][-1], *points])).tolist())
        else:
            runs[-1].append(points[-1] if points else runs[-1][0])
    return [np.array(run, dtype=float) for run in runs if len(run) > 1]


def shape_inks(
    runs: list[Points],
    fill: Colour,
    stroke: Colour,
    width: float,
    dash: Sequence[float] = (),
    origin: str = "",
    *,
    cap: str = "butt",
    setting: Setting = PLAIN,
) -> Iterator[Ink]:
    if fill[3] > 0:
        for region in _regions(closed(runs)):
            yield Ink("fill", tuple(region), fill, origin=origin, setting=setting)
    if stroke[3] > 0 and width > 0:
        dash = tuple(round(float(length), 2) for length in dash) if any(dash) else ()
        dash *= 1 + len(dash) % 2
        for run in runs:
            yield Ink(
                "stroke", (run,), stroke, width, dash, "", False, origin, cap=cap, setting=setting
            )


def closed(runs: Iterable[Points]) -> tuple[Points, ...]:
    return tuple(np.vstack([run, run[:1]]) for run in runs)


def image_inks(corners: Points, picture: str, opacity: float, setting: Setting) -> Iterator[Ink]:
    if opacity > 0:
        setting = replace(setting, indirect=True)
        yield Ink("image", closed([corners]), (0, 0, 0, opacity), picture=picture, setting=setting)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:8]


def picture_digest(image: Image.Image) -> str:
    """Of the pixels, so that it does not matter how the file is compressed."""
    return digest(repr(image.size).encode() + image.convert("RGBA").tobytes())


def _regions(runs: Iterable[Points]) -> list[list[Points]]:
    """A run that lies within the one before it, or around it, is part of the same region."""
    regions: list[list[Points]] = []
    for run in runs:
        if regions and (_surrounds(regions[-1][0], run) or _surrounds(run, regions[-1][0])):
            regions[-1].append(run)
        else:
            regions.append([run])
    return regions


def _surrounds(outer: Points, inner: Points) -> bool:
    return bool((outer.min(0) < inner.min(0)).all() and (outer.max(0) > inner.max(0)).all())


def nominal_width(text: str, size: float) -> float:
    """Golden records store baselines of this length, so it must not follow layout's estimate."""
    return 0.6 * size * len(text)


def text_inks(
    text: str,
    anchor: Sequence[float],
    degrees: float,
    size: float,
    align: str,
    colour: Colour,
    bold: bool,
    origin: str = "",
    *,
    italic: bool = False,
    font: str = "",
    halo: tuple[Colour, float] | None = None,
    setting: Setting = PLAIN,
) -> Iterator[Ink]:
    text = re.sub(r"[ \t\r\n]+", " ", re.sub("[\u202b\u202c]", "", text)).strip(" ")
    if text and colour[3] > 0 and size > 0:
        direction = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        length = direction * nominal_width(text, size)
        start = np.array(anchor) - length * _ALIGN_SHARES[align]
        baseline = np.array([start, start + length])
        style = (text, bold, origin, italic, font)
        yield Ink("text", (baseline,), colour, size, (), *style, halo=halo, setting=setting)
