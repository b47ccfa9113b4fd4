"""Marks and labels keep clear of their neighbours, and guides resemble what they explain."""

from itertools import combinations

import pytest

from transpile.api import build
from transpile.evaluate import evaluate

DATA = """data t: [{a: "p", b: "u", n: 0}, {a: "p", b: "v", n: 2000}, {a: "q", b: "u", n: 1000}]"""


def scene_of(body, title='"A title that is as wide as most of the picture is"'):
    return evaluate(build(f"chart {title} {{ size: [520, 300]; {DATA}; {body} }}"))


@pytest.mark.parametrize(
    "settings", ["", "margin: [40, 140, 20, 20]; axis x: none; axis y: none"], ids=["auto", "given"]
)
def test_circles_at_the_ends_of_scales_clear_the_title_and_the_legend(settings):
    scene = scene_of(f"{settings}\ncircle {{ x ~ n; y ~ n; r: 24; fill ~ a }}")
    circles = scene.bounds(["data"])
    assert circles.top > scene.bounds(["title"]).bottom
    assert circles.right < scene.bounds(["legend"]).left


@pytest.mark.parametrize("mark", ["circle { ", "symbol { shape ~ a; "])
def test_hollow_marks_have_hollow_swatches(mark):
    swatches = scene_of(mark + "x ~ n; y ~ n; fill: none; stroke ~ a }").of("legend_swatch")
    paints = [(swatch.paint.fill, swatch.paint.stroke) for swatch in swatches]
    assert paints == [("none", "#4e79a7"), ("none", "#f28e2c")]


@pytest.mark.parametrize(("inner", "frames", "labelled"), [("b", 3, 3), ("a", 2, 1)])
def test_cells_that_do_not_line_up_label_their_own_axes(inner, frames, labelled):
    scene = scene_of(f"""each a {{ layout: column(gap: 40); each {inner} {{ layout: row(gap: 40)
        frame {{ circle {{ x ~ n }} }} }} }}""")
    assert (len(scene.of("x_axis_line")), scene.labels.count("0")) == (frames, labelled)


@pytest.mark.parametrize("gap", [0, 10, 20, 40])
def test_labels_of_neighbouring_frames_do_not_collide(gap):
    scene = scene_of(f"each a {{ layout: row(gap: {gap}); frame {{ circle {{ x ~ n }} }} }}")
    labels = scene.of("x_axis_labels")
    assert len(labels) >= 4
    assert not any(a.box.within(b.box) for a, b in combinations(labels, 2))
