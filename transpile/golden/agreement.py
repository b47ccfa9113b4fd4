"""Whether two targets drew one picture: by their marks, and by pixels where those cannot tell.

Rasterisers fill the overlaps of a dense line differently, and each finds its own fallback font.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from transpile.evaluate.scene import Scene
from transpile.golden import pixels
from transpile.golden.changes import Change, changes, name_of, with_changes
from transpile.golden.drawing import Drawing
from transpile.golden.effects import Effects
from transpile.golden.marks import Mark, close, has_ends, is_clip, reach, within
from transpile.golden.outcome import Outcome
from transpile.golden.outlines import parting
from transpile.golden.painting import clip_changes, order_changes
from transpile.golden.partners import Places, partners
from transpile.render.fonts import font_file
from transpile.render.ink import Colour, Ink

_SLACK = 0.5
_SLACK_OF_LABELS = 1.0
_SLIVER = 0.15
_OWN_WAYS = ("layer", "effect")
"""Properties of a mark that tell how its library goes about it."""


def agreement(
    spec: Path, scene: Scene, first: Drawing, other: Drawing, tolerance: float
) -> Outcome:
    outcome = Outcome(spec, f"{first.target} vs {other.target}", "passed")
    effects = Effects(scene, (*first.marks, *other.marks))
    seen = pixels.background_change(first.pixels, other.pixels)
    seen += pixels.differences(first.pixels, other.pixels, tolerance, effects.region(first.pixels))
    found = [*_differences(_Side(first), _Side(other), effects), *map(Change, seen)]
    if not found:
        return outcome
    outcome = replace(outcome, status="disagrees", expected=first.png, actual=other.png)
    notes = tuple(dict.fromkeys((*first.notices, *other.notices)))
    return with_changes(found, replace(outcome, notes=notes))


class _Side:
    """Libraries group fills and strokes as they please, so single inks are compared."""

    def __init__(self, drawing: Drawing) -> None:
        self.parts = [(mark, part) for mark in drawing.marks for part in range(len(mark.inks))]
        self.marks = [mark for mark, _ in self.parts]
        self.inks = [mark.inks[part] for mark, part in self.parts]
        self.boxes = [ink.box.tolist() for ink in self.inks]

    def alone(self, positions: list[int]) -> list[Mark]:
        """The marks of these inks, with only what another target must share."""
        marks = dict.fromkeys(self.marks[i] for i in positions)
        return [
            replace(m, look={k: v for k, v in m.look.items() if k not in _OWN_WAYS}) for m in marks
        ]


def _differences(a: _Side, b: _Side, effects: Effects) -> Iterator[Change]:
    def alike(i: int, j: int) -> bool:
        clips = is_clip(a.marks[i]) or is_clip(b.marks[j])
        return not clips and _alike(a.inks[i], b.inks[j], effects) and _same_outline(a, i, b, j)

    found = partners(a.boxes, b.boxes, alike, _SLACK_OF_LABELS)
    gone = _unexplained(a, set(found), b, effects)
    come = _unexplained(b, set(found.values()), a, effects)
    if gone or come:
        yield from _in_words(a.alone(gone), b.alone(come))
    plain = [(i, j) for i, j in found.items() if not effects.composes(a.inks[i])]
    clipped = {b.marks[j]: a.marks[i].window for i, j in plain}
    yield from clip_changes([(window, mark) for mark, window in clipped.items()], _SLACK)
    yield from order_changes([(b.marks[j], j, b.parts[j][1]) for _, j in plain])


def _unexplained(side: _Side, paired: set[int], other: _Side, effects: Effects) -> list[int]:
    """A library may leave out what cannot be seen, and repeat a shape as a mask or a clip."""
    rest = [i for i in range(len(side.inks)) if i not in paired and _shows(side.marks[i])]
    places = Places(other.boxes if rest else [], _SLACK_OF_LABELS)

    def is_repeated(i: int) -> bool:
        ink = side.inks[i]
        return effects.composes(ink) and any(
            (is_clip(other.marks[j]) or _alike(ink, other.inks[j], effects))
            and _same_outline(side, i, other, j)
            for j in places.near(side.boxes[i])
        )

    return [i for i in rest if not is_repeated(i)]


def _shows(mark: Mark) -> bool:
    left, top, right, bottom = within(reach(mark), mark.window)
    return not is_clip(mark) and min(right - left, bottom - top) > _SLIVER * ("fill" in mark.look)


def _alike(a: Ink, b: Ink, effects: Effects) -> bool:
    """In all but their outlines."""
    return (
        (a.kind, a.text, a.bold, a.italic, a.dash) == (b.kind, b.text, b.bold, b.italic, b.dash)
        and abs(a.size - b.size) < 0.02
        and _same_colour(a.colour, b.colour)
        and (a.cap == b.cap or not has_ends(a))
        and (a.picture == b.picture or effects.tints(a))
        and (_mixing(a) == _mixing(b) or effects.composes(a))
        and (not a.text or _same_letters(a, b))
    )


def _mixing(ink: Ink) -> tuple[str, bool]:
    return ink.setting.blend, bool(ink.setting.layer)


def _same_colour(a: Colour, b: Colour) -> bool:
    return a == b or all(abs(one - other) < 1.5 / 255 for one, other in zip(a, b, strict=True))


def _same_letters(a: Ink, b: Ink) -> bool:
    """A page names a font that is not installed, where matplotlib names its stand-in."""
    if a.font != b.font and len({font_file(a.font), font_file(b.font)} - {None}) > 1:
        return False
    if a.halo and b.halo:
        return _same_colour(a.halo[0][:3], b.halo[0][:3]) and abs(a.halo[1] - b.halo[1]) < 0.1
    return a.halo == b.halo


def _same_outline(a: _Side, i: int, b: _Side, j: int) -> bool:
    one, other, kind = a.inks[i], b.inks[j], a.marks[i].kind
    if kind == b.marks[j].kind:
        if kind in ("label", "image"):  # These have a way up.
            return bool(np.abs(one.runs[0] - other.runs[0]).max() <= _SLACK_OF_LABELS)
        if kind in ("rect", "circle"):
            return close(a.boxes[i], b.boxes[j], _SLACK)
    return parting(one, other, _SLACK) is None


def _in_words(gone: list[Mark], come: list[Mark]) -> Iterator[Change]:
    """A mark holds too little of a long outline to tell where it differs."""

    def alike(i: int, j: int) -> bool:
        return bool(gone[i].landmarks and come[j].landmarks) and gone[i].look == come[j].look

    found = partners([mark.box for mark in gone], [mark.box for mark in come], alike, _SLACK)
    for i, j in list(found.items()):
        place = parting(gone[i].inks[0], come[j].inks[0], _SLACK)
        if place is None:
            del found[i]
        else:
            x, y = place.tolist()
            yield Change(
                f"{name_of(come[j])} changed shape near ({x:.0f}, {y:.0f})", ((x, y, x, y),)
            )
    taken = set(found.values())
    gone = [mark for i, mark in enumerate(gone) if i not in found]
    come = [mark for j, mark in enumerate(come) if j not in taken]
    yield from changes(gone, come) or (
        Change(f"{name_of(mark)} is drawn differently", (mark.bounds,)) for mark in come or gone
    )
