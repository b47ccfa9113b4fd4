"""Compares the inks that a target drew with those of a Scene."""

import numpy as np
from matplotlib.path import Path

from transpile.render.ink import flatten, gaps, rgba, shape_inks, text_inks

TOLERANCE = 0.25
"""Pixels by which two outlines may differ."""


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
    return gaps(np.concatenate(a.runs), b.runs).max()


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
            visible = visible and "text" not in (ink.kind, inks[j].kind)
            if visible and overlap.min() > 0.75 and not _only_touch(ink, inks[j]):
                yield f"order: {ink} belongs above {inks[j]}"


def _only_touch(a, b):
    """Whether they are fills that share no area, like the slices of a pie."""
    if not a.kind == b.kind == "fill":
        return False
    low, high = np.maximum(a.box[:2], b.box[:2]), np.minimum(a.box[2:], b.box[2:])
    points = np.random.default_rng(0).uniform(low, high, (2000, 2))
    inside = [np.any([Path(run).contains_points(points) for run in ink.runs], 0) for ink in (a, b)]
    return np.sum(inside[0] & inside[1]) * np.prod(high - low) / len(points) < 2
