"""Targets that drew one chart agree, however dense it is, and a planted fault is named."""

import random
from dataclasses import replace

import pytest
from PIL import Image

from transpile import api
from transpile.evaluate import evaluate
from transpile.golden.agreement import agreement
from transpile.golden.drawing import Drawing
from transpile.golden.marks import marks_of
from transpile.golden.pixels import distance
from transpile.render.png import decode

CHART = """chart "風の強さ" {
  size: [320, 200]
  margin: [40, 10, 30, 40]
  background: "#ffffff"
  clip: true
  data days: "days.csv"
  scale y { domain: [0, 9] }
  image { x: 10; y: 10; width: 60; height: 60; anchor: top_left; src: "pale.png" }
  line { x ~ day; y ~ if(day == 700, 5, wind); stroke: "#4e79a7" }
  symbol { where: day < 60; x ~ day; y ~ wind; shape: diamond; fill: none; stroke: "#e15759" }
  circle { where: day == 0; x: 200; y: 5; r: 2; fill: "#ff0000" }
  circle { where: day == 0; x: 202; y: 5; r: 2; fill: "#0000ff" }
  text { where: day == 0; x: 40; y: 20; text: "晴れのち曇り"; font_size: 16 }
}
"""
RED, BLUE = (line for line in CHART.splitlines(keepends=True) if "circle" in line)
FAULTS = {
    "moved point": ("700, 5,", "700, 5.2,", "changed shape near (166, "),
    "colour": ("#4e79a7", "#4e79ab", "changed stroke from #4e79a7 to #4e79ab"),
    "missing mark": ("day < 60", "day < 60 and day != 30", "1 shape fewer"),
    "other symbol": ("diamond", "cross", "px wider"),
    "label": ("晴れのち曇り", "晴れのち雪り", "晴れのち曇り became 晴れのち雪り"),
    "clip": ("clip: true", "clip: false", "no longer clipped"),
    "order": (RED + BLUE, BLUE + RED, "circle at (240, 45) is now painted over circle at (242"),
    "image": ("pale.png", "paler.png", "changed picture"),
    "blend": ('"#4e79a7"', '"#4e79a7"; blend: multiply', "changed blend from none to multiply"),
    "cap": ('"#4e79a7"', '"#4e79a7"; cap: round', "changed cap"),
    "background": ("#ffffff", "#fafafa", "background #ffffff became #fafafa"),
}


@pytest.fixture(scope="module")
def draw(tmp_path_factory, vizc_renderer):
    folder, noise = tmp_path_factory.mktemp("agreement"), random.Random(1)
    rows = (f"{day},{noise.uniform(1, 7) + 5 * (day == 900):.1f}\n" for day in range(1500))
    (folder / "days.csv").write_text("day,wind\n" + "".join(rows))
    for name, colour in {"pale": "#f4f4f4", "paler": "#f6f6f6"}.items():
        Image.new("RGB", (8, 8), colour).save(folder / f"{name}.png")

    def drawn(target, old="", new=""):
        assert old in CHART
        (spec := folder / "chart.viz").write_text(CHART.replace(old, new), encoding="utf-8")
        result = api.compile(spec, target)
        capture = vizc_renderer.capture(result.code, target)
        marks = marks_of(capture.inks, 320, 200)
        return spec, result.chart, Drawing(target, capture.png, decode(capture.png), marks, (), ())

    return drawn


@pytest.fixture(scope="module")
def right(draw):
    spec, chart, drawing = draw("d3")
    return spec, evaluate(chart), drawing


@pytest.mark.parametrize("target", ["altair", "matplotlib"])
def test_a_dense_chart_with_japanese_labels_agrees(target, draw, right):
    drawing = draw(target)[2]
    assert agreement(*right, drawing, 20).findings == ()
    if target == "matplotlib":
        assert distance(right[2].pixels, drawing.pixels).value > 20


@pytest.mark.parametrize("fault", FAULTS)
def test_a_target_that_draws_something_else_disagrees(fault, draw, right):
    old, new, words = FAULTS[fault]
    outcome = agreement(*right, draw("matplotlib", old, new)[2], 20)
    assert outcome.status == "disagrees" and words in "\n".join(outcome.findings), outcome


@pytest.mark.parametrize(("left", "status"), [(70, "disagrees"), (170, "passed")])
def test_pixels_count_only_within_an_image(left, status, right):
    spec, scene, drawing = right
    bare = replace(drawing, marks=[mark for mark in drawing.marks if mark.kind == "image"])
    blotted = drawing.pixels.copy()
    blotted[60:80, left : left + 20] = 0
    assert agreement(spec, scene, bare, replace(bare, pixels=blotted), 20).status == status
