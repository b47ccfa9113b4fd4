"""Whether two targets drew one picture."""

from dataclasses import replace
from pathlib import Path

from transpile.evaluate.scene import Scene
from transpile.golden import pixels
from transpile.golden.changes import Change, changes, with_changes
from transpile.golden.drawing import Drawing
from transpile.golden.marks import Mark
from transpile.golden.outcome import Outcome

_SLACK_BETWEEN_TARGETS = 1.0


def agreement(
    spec: Path, scene: Scene, first: Drawing, other: Drawing, tolerance: float
) -> Outcome:
    """Libraries cut shapes up differently, so marks only explain what the pixels show."""
    outcome = Outcome(spec, f"{first.target} vs {other.target}", "passed")
    seen = pixels.differences(first.pixels, other.pixels, tolerance)
    if seen:
        found = changes(first.marks, other.marks, _SLACK_BETWEEN_TARGETS)
    else:
        labels = (_plain_labels(drawing, scene) for drawing in (first, other))
        found = changes(next(labels), next(labels), _SLACK_BETWEEN_TARGETS)
    if not (found or seen):
        return outcome
    outcome = replace(outcome, status="disagrees", expected=first.png, actual=other.png)
    notes = tuple(dict.fromkeys((*first.notices, *other.notices)))
    return with_changes([*map(Change, seen), *found], replace(outcome, notes=notes))


def _plain_labels(drawing: Drawing, scene: Scene) -> list[Mark]:
    """A target may drop a clipped text, or turn a composited or blended one into pixels."""
    texts = (shape for shape in scene.shapes if shape.text)
    special = (s.text for s in texts if s.clips or s.layers or s.paint.blend != "normal")
    exempt = {" ".join(str(text).split()) for text in special}
    return [mark for mark in drawing.marks if mark.text and mark.text not in exempt]
