"""Finds the marks that another order of painting brings to the top."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from transpile.golden.marks import Box, Mark, reach
from transpile.render.ink import Ink

_FINEST, _MOST_CELLS, _FURTHEST = 4, 6_000_000, 8000
_OVERLAP = 3
"""Cells, each way. Shapes that only touch share fewer."""


def surfaced(inks: Sequence[Ink], places: Sequence[int], page: Box) -> list[tuple[int, int]]:
    """Pairs of positions among `inks`: one that was on top of the other, and is now beneath it.

    `inks` are in the old order, and `places` give the new one. Those that have passed each other
    are painted both ways, which takes no longer in a crowd.
    """
    new = np.array(places, dtype=int)
    passed = (new < np.maximum.accumulate(new)) | (new > np.minimum.accumulate(new[::-1])[::-1])
    moved = np.flatnonzero(passed)
    drawn = [inks[i] for i in moved.tolist()]
    colours = np.array([ink.colour for ink in drawn]).reshape(-1, 4)
    if not len(moved) or not np.ptp(colours, axis=0).any():
        return []
    before = _topmost(drawn, range(len(drawn)), page)
    after = _topmost(drawn, new[moved].argsort().tolist(), page)
    differs = before != after
    differs[differs] = np.abs(colours[before[differs]] - colours[after[differs]]).max(axis=1) > 0.01
    for axis in (0, 1):
        differs = np.logical_and.reduce([np.roll(differs, 1 - i, axis) for i in range(_OVERLAP)])
    pairs = np.unique(before[differs].astype(np.int64) * len(moved) + after[differs])
    return [(int(moved[pair // len(moved)]), int(moved[pair % len(moved)])) for pair in pairs]


def page_of(marks: Sequence[Mark]) -> Box:
    """A box from the page's corner that holds them."""
    right, bottom = np.max([reach(mark)[2:] for mark in marks], axis=0).clip(1, _FURTHEST)
    return 0, 0, right, bottom


def _topmost(inks: Sequence[Ink], order: Sequence[int], page: Box) -> NDArray[np.int32]:
    """For each cell of a fine grid, the position of the last ink painted there."""
    zoom = min(_FINEST, math.sqrt(_MOST_CELLS / (page[2] * page[3])))
    image = Image.new("I", (math.ceil(page[2] * zoom), math.ceil(page[3] * zoom)), -1)
    for position in order:
        trace(image, inks[position], position, zoom)
    return np.asarray(image)


def trace(image: Image.Image, ink: Ink, value: int, zoom: float = 1, spread: float = 0) -> None:
    """Paints roughly what an ink covers, with a stroke or a text wider by `spread` each side."""
    window = ink.window
    if len(ink.runs) == 1 and not (window and _crosses(ink, window)):
        _paint(ImageDraw.Draw(image), ink, value, zoom, spread, np.zeros(2))
        return
    pad = ink.size + spread
    limits = np.array(window or (-np.inf, -np.inf, np.inf, np.inf))
    low = (np.maximum(ink.box[:2] - pad, limits[:2]) * zoom).clip(0, image.size).astype(int)
    high = (np.minimum(ink.box[2:] + pad, limits[2:]) * zoom).clip(0, image.size).astype(int)
    if (high > low).all():
        stencil = Image.new("1", tuple((high - low).tolist()))
        _paint(ImageDraw.Draw(stencil), ink, 1, zoom, spread, low)
        image.paste(value, (*low.tolist(), *high.tolist()), stencil)


def _crosses(ink: Ink, window: Box) -> bool:
    return bool((ink.box[:2] < window[:2]).any() or (ink.box[2:] > window[2:]).any())


def _paint(
    pen: ImageDraw.ImageDraw,
    ink: Ink,
    value: int,
    zoom: float,
    spread: float,
    corner: NDArray[np.generic],
) -> None:
    runs = ink.runs
    if len(runs) > 1:  # The outermost comes first, and the rest are its holes.
        runs = tuple(sorted(runs, key=lambda run: -np.ptp(run[:, 0])))
    for index, run in enumerate(runs):
        width = ink.size
        if ink.text:  # The band of its small letters.
            along = (run[1] - run[0]) / np.hypot(*(run[1] - run[0]))
            run, width = run + 0.3 * ink.size * np.array([along[1], -along[0]]), 0.6 * ink.size
        points = (run.clip(-_FURTHEST, 2 * _FURTHEST) * zoom - corner).ravel().tolist()
        if ink.kind in ("fill", "image"):
            pen.polygon(points, 0 if index else value)
        else:
            pen.line(points, value, max(_OVERLAP, round((width + 2 * spread) * zoom)))
