"""A picture as a list of fills, strokes and texts in page pixels, however it was drawn.

Libraries split and join shapes as they please, so a stroke is one unbroken run, and a fill is one
region with its holes.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib.colors import to_rgba

from transpile.ir.marks import CHARACTER_WIDTH

TOLERANCE = 0.25
"""Pixels by which two outlines may differ."""

_CURVE_STEPS = np.linspace(0, 1, 17)[1:, None]
_ALIGN_SHARES = {"left": 0, "center": 0.5, "right": 1}


@dataclass(frozen=True, eq=False)
class Ink:
    """`size` is a stroke's width or a text's font size. A text's run is its baseline."""

    kind: str
    runs: tuple[np.ndarray, ...]
    colour: tuple[float, ...]
    size: float = 0.0
    dash: tuple[float, ...] = ()
    text: str = ""
    bold: bool = False
    origin: str = ""

    @cached_property
    def box(self):
        points = np.concatenate(self.runs)
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    @property
    def faint(self):
        """Too small to matter, so that a library may drop it."""
        sides = self.box[2:] - self.box[:2]
        if self.kind == "fill":
            return sides.min() < 0.05 or all(_is_flat(run) for run in self.runs)
        return self.kind == "stroke" and (sides.max() < 0.05 or self.size < 0.01)

    def __str__(self):
        colour = "#" + bytes(round(255 * channel) for channel in self.colour).hex()
        facts = [self.origin, self.kind, self.text and repr(self.text), "bold" * self.bold, colour]
        facts += [self.size and f"size {self.size:.4g}", self.dash and f"dash {self.dash}"]
        return " ".join([*filter(None, facts), "at", str(self.box.round(2).tolist())])


def _is_flat(run):
    """Whether a closed run only goes out and comes back the same way."""
    x, y = (run - run[0]).T
    return abs(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1])) < 0.01


def rgba(colour, opacity=1.0):
    if colour in (None, "none", "transparent"):
        return (0.0, 0.0, 0.0, 0.0)
    if colour.startswith("rgb"):
        red, green, blue, *alpha = map(float, re.findall(r"[\d.]+", colour))
        channels = (red / 255, green / 255, blue / 255, *(alpha or [1]))
    else:
        channels = to_rgba(colour.lower())
    return (*channels[:3], channels[3] * opacity)


def flatten(pieces):
    """The runs of an outline, each an array of points. A closed run ends where it began."""
    runs = []
    for command, points in pieces:
        if command == "M":
            runs.append(list(points))
        elif command == "C":
            a, b, c, d, t = *np.array([runs[-1][-1], *points]), _CURVE_STEPS
            runs[-1].extend((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d)
        else:
            runs[-1].append(points[0] if points else runs[-1][0])
    return [np.array(run, dtype=float) for run in runs if len(run) > 1]


def shape_inks(runs, fill, stroke, width, dash=(), origin=""):
    if fill[3] > 0:
        for region in _regions([np.vstack([run, run[:1]]) for run in runs]):
            yield Ink("fill", tuple(region), fill, origin=origin)
    if stroke[3] > 0 and width > 0:
        dash = tuple(round(length, 2) for length in dash) if any(dash) else ()
        for run in runs:
            yield Ink("stroke", (run,), stroke, width, dash * (1 + len(dash) % 2), origin=origin)


def _regions(runs):
    """A run that lies within the one before it, or around it, is part of the same region."""
    regions = []
    for run in runs:
        if regions and (_surrounds(regions[-1][0], run) or _surrounds(run, regions[-1][0])):
            regions[-1].append(run)
        else:
            regions.append([run])
    return regions


def _surrounds(outer, inner):
    return (outer.min(0) < inner.min(0)).all() and (outer.max(0) > inner.max(0)).all()


def text_inks(text, anchor, degrees, size, align, colour, bold, origin=""):
    text = re.sub(r"[ \t\r\n]+", " ", text).strip(" ")
    if text and colour[3] > 0 and size > 0:
        direction = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        length = direction * CHARACTER_WIDTH * size * len(text)
        start = np.array(anchor) - length * _ALIGN_SHARES[align]
        baseline = np.array([start, start + length])
        yield Ink("text", (baseline,), colour, size, text=text, bold=bold, origin=origin)


def scene_inks(scene):
    for shape in scene.shapes:
        paint, origin = shape.paint, f"{shape.role} `{shape.node}`"
        fill = rgba(paint.fill, paint.fill_opacity)
        if shape.kind == "text":
            x, y, size, turn = map(shape.geometry.get, ("x", "y", "font_size", "rotate"))
            align, bold = shape.details["align"], shape.details["bold"]
            yield from text_inks(shape.text, (x, y), turn, size, align, fill, bold, origin)
        elif shape.kind != "image":
            stroke = rgba(paint.stroke, paint.stroke_opacity)
            runs = flatten(shape.outline)
            yield from shape_inks(runs, fill, stroke, paint.stroke_width, paint.dash, origin)


def differences(scene, drawn, kinds=("fill", "stroke", "text")):
    """How the inks that a target drew differ from the scene's, in words."""
    page = np.array([0, 0, scene.width, scene.height])

    def compared(inks):
        return [ink for ink in inks if ink.kind in kinds and not np.allclose(ink.box, page, atol=1)]

    expected, drawn = compared(scene_inks(scene)), compared(drawn)
    matches = _match(expected, drawn)
    absent = [ink for ink in expected if ink not in matches and not ink.faint]
    used = set(matches.values())
    extra = [ink for i, ink in enumerate(drawn) if i not in used and not ink.faint]
    found = [f"absent: {ink}" for ink in absent] + [f"extra: {ink}" for ink in extra]
    return found or list(_misordered(matches))


def _match(expected, drawn):
    """The position among `drawn` of each expected ink that is there."""
    boxes = np.array([ink.box for ink in drawn]).reshape(-1, 4)
    free, matches = np.ones(len(drawn), dtype=bool), {}
    for ink in expected:
        near = np.flatnonzero(free & (np.abs(boxes - ink.box).max(axis=1) <= TOLERANCE))
        found = next((i for i in near if _alike(ink, drawn[i])), None)
        if found is not None:
            free[found], matches[ink] = False, found
    return matches


def _alike(a, b):
    return (
        (a.kind, a.text, a.bold, a.dash) == (b.kind, b.text, b.bold, b.dash)
        and abs(a.size - b.size) < 0.02
        and np.abs(np.subtract(a.colour, b.colour)).max() < 1.5 / 255
        and max(_furthest(a, b), _furthest(b, a)) <= 2 * TOLERANCE
    )


def _furthest(a, b):
    """How far a point of one outline can be from the other."""
    starts = np.concatenate([run[:-1] for run in b.runs])
    steps = np.concatenate([np.diff(run, axis=0) for run in b.runs])
    offsets = np.concatenate(a.runs)[:, None] - starts
    shares = (offsets * steps).sum(axis=2) / np.maximum((steps * steps).sum(axis=1), 1e-12)
    gaps = offsets - shares.clip(0, 1)[..., None] * steps
    return np.sqrt((gaps * gaps).sum(axis=2).min(axis=1).max())


def _misordered(matches):
    """Pairs that overlap, and are painted in the wrong order. Guides may cross in any order."""
    inks = [ink for ink in matches if not ink.faint]
    places = np.array([matches[ink] for ink in inks])
    boxes = np.array([ink.box + np.array([-1, -1, 1, 1]) * ink.size / 2 for ink in inks])
    for i, ink in enumerate(inks):
        for j in np.flatnonzero(places[:i] > places[i]):
            overlap = np.minimum(boxes[i, 2:], boxes[j, 2:]) - np.maximum(
                boxes[i, :2], boxes[j, :2]
            )
            visible = ink.colour != inks[j].colour and ink.origin.startswith("data")
            if visible and overlap.min() > 0.75 and "text" not in (ink.kind, inks[j].kind):
                yield f"order: {ink} belongs above {inks[j]}"
