"""No text overlaps, leaves the page or is cut without a warning, in any target."""

import itertools
from functools import cache

import numpy as np
import pytest

from tests.support import generated
from tests.support.ink import differences
from tests.support.random_labels import BODIES, random_case
from tests.support.scenes import spec
from transpile import api
from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate

SAMPLE = '{k: "a", s: "b", v: 1.5, w: 2.5, day: "2020-01-01"}'
RUNNERS = {"matplotlib": generated.Matplotlib, "altair": generated.Altair}


@cache
def font(bold):
    from matplotlib.font_manager import FontProperties, findfont
    from PIL import ImageFont

    face = FontProperties(family="DejaVu Sans", weight="bold" if bold else "normal")
    return ImageFont.truetype(findfont(face), 1000)


def corners(shape):
    """Of its capitals and digits, by the font's own widths and not by the compiler's estimate."""
    size, turn = shape.geometry["font_size"], np.radians(shape.geometry["rotate"])
    width = font(shape.details["bold"]).getlength(shape.text) * size / 1000
    left = -width * {"left": 0, "center": 0.5, "right": 1}[shape.details["align"]]
    box = np.array(
        [(left, 0), (left + width, 0), (left + width, -0.73 * size), (left, -0.73 * size)]
    )
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return box @ rotation + (shape.geometry["x"], shape.geometry["y"])


def touch(a, b):
    normals = np.vstack([np.diff(a[:3], axis=0), np.diff(b[:3], axis=0)])[:, ::-1] * [1, -1]
    return not any(
        (a @ n).max() <= (b @ n).min() or (b @ n).max() <= (a @ n).min() for n in normals
    )


def faults(scene):
    texts = [(shape.text, corners(shape)) for shape in scene.shapes if shape.text]
    page = scene.width, scene.height
    found = [f"cut: {text}" for text, _ in texts if "…" in text or text.endswith(" more")]
    found += [f"outside: {text}" for text, box in texts if (box < 0).any() or (box > page).any()]
    pairs = itertools.combinations(texts, 2)
    return found + [f"overlap: {a[0]}, {b[0]}" for a, b in pairs if touch(a[1], b[1])]


def built(seed):
    body, head, rows = random_case(seed)
    report = Report()
    scene = evaluate(api.build(spec(body, SAMPLE, head=head), report, data=rows))
    return (
        scene,
        [d for d in report.diagnostics if d.code in ("no-room", "overlap", "same-ticks")],
        rows,
    )


@pytest.mark.parametrize("seed", range(72))
def test_text_is_whole_and_apart_or_there_is_a_warning(seed):
    scene, warnings, rows = built(seed)
    assert warnings or not faults(scene)
    body, written = random_case(seed)[0], "".join(scene.labels).replace(" ", "")
    if "~ k" in body and not warnings:
        assert all(row["k"].replace(" ", "") in written for row in rows)
    for axis in ("x_axis_labels", "y_axis_labels"):
        ticks = [
            shape.text for shape in scene.of(axis) if "value" in shape.row or "tick" in shape.row
        ]
        if f"{axis[0]} ~ k" not in body and f"{axis[0]} ~ s" not in body:
            assert warnings or len(set(ticks)) == len(ticks)


@pytest.mark.parametrize(
    ("seed", "target"),
    [
        *((seed, "d3") for seed in range(len(BODIES))),
        *((seed, t) for n, t in enumerate([*RUNNERS, "plot"]) for seed in range(n, len(BODIES), 3)),
    ],
)
def test_code_fits_its_text_to_rows_that_it_was_not_compiled_with(seed, target, browser):
    body, head, rows = random_case(seed)
    code = api.compile(spec(body, SAMPLE, head=head), target).unwrap()
    run = RUNNERS[target](code) if target in RUNNERS else generated.D3(code, browser)
    assert differences(built(seed)[0], run.inks(rows, {})[1], kinds=("text",)) == []
