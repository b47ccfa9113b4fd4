"""The generated module, as its users meet it."""

import io
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

import transpile
from transpile.targets.python import format_python

BARS = """chart "$5-$10" {
  size: [431, 307]
  param ink: "#008080"
  data sales: [{shop: "$a$ </b>", units: 30}, {shop: "B", units: 95}]
  rect { x ~ shop; y ~ units; fill: ink }
}"""
COMBINED = """chart {
  size: [60, 20]
  margin: [0, 0, 0, 0]
  combine %s {
    %s
    rect { x: 0; y: 0; width: 40; height: 20; anchor: top_left; fill: "#ff8000" }
    rect { x: 20; y: 0; width: 40; height: 20; anchor: top_left; fill: "#8080ff" }
  }
}"""
ORANGE, BLUE, WHITE = (255, 128, 0), (128, 128, 255), (255, 255, 255)


def code_of(spec):
    return transpile.compile(spec, "matplotlib").code


def figure_of(spec, *data, **options):
    names = {"__name__": "generated"}
    exec(code_of(spec), names)
    return names["chart"](*data, **options)


def pixels_of(figure, **options):
    file = io.BytesIO()
    figure.savefig(file, format="png", **options)
    return np.asarray(Image.open(file).convert("RGB")).astype(int)


def svg_of(figure):
    file = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(file, format="svg")
    return file.getvalue()


def test_the_script_is_tidy_and_saves_its_size(tmp_path):
    code, script = code_of(BARS), tmp_path / "chart.py"
    script.write_text(code, encoding="utf-8")
    assert format_python(code) == code and "pyplot" not in code
    subprocess.run([sys.executable, "-m", "ruff", "check", "--select", "F", script], check=True)
    subprocess.run([sys.executable, "-W", "error", script, tmp_path / "out.png"], check=True)
    assert Image.open(tmp_path / "out.png").size == (431, 307)


def test_axes_are_in_data_units_and_marks_follow_them():
    figure = figure_of(BARS)
    (ax,), before = figure.axes, pixels_of(figure)
    assert ax.get_ylim() == (0, 100) and ax.get_xlabel() == "shop"
    assert [label.get_text() for label in ax.get_xticklabels()] == ["$a$ </b>", "B"]
    ax.set_ylim(0, 200)
    areas = [(image == (0, 128, 128)).all(axis=2).sum() for image in (before, pixels_of(figure))]
    assert len(ax.collections) == 1 and areas[1] == pytest.approx(areas[0] / 2, rel=0.03)


def test_options_and_any_resolution():
    figure = figure_of(BARS, width=500, height=203, ink="red")
    image, double = pixels_of(figure), pixels_of(figure, dpi=144)
    assert image.shape[:2] == (203, 500) and double.shape[:2] == (406, 1000)
    areas = [(pixels == (255, 0, 0)).all(axis=2).sum() for pixels in (image, double)]
    assert areas[0] > 1000 and areas[1] == pytest.approx(4 * areas[0], rel=0.05)


def test_text_stays_text_and_settings_stay_as_they_were():
    before = mpl.rcParams.copy()
    svg = svg_of(figure_of(BARS))
    assert ">$5-$10</text>" in svg and ">$a$ &lt;/b&gt;</text>" in svg
    assert dict.__eq__(mpl.rcParams, before)


@pytest.mark.parametrize(
    ("operator", "blend", "expected"),
    [
        ("over", "", [ORANGE, ORANGE, BLUE]),
        ("in", "", [WHITE, ORANGE, WHITE]),
        ("out", "", [ORANGE, WHITE, WHITE]),
        ("atop", "", [WHITE, ORANGE, BLUE]),
        ("xor", "", [ORANGE, WHITE, BLUE]),
        ("over", "blend: multiply", [ORANGE, (128, 64, 0), BLUE]),
        ("atop", "blend: difference", [WHITE, (127, 0, 255), BLUE]),
    ],
)
def test_composites(operator, blend, expected):
    image = pixels_of(figure_of(COMBINED % (operator, blend)), dpi=144)
    assert np.abs(image[20, [20, 60, 100]] - expected).max() <= 1


def test_a_mark_blends_with_what_lies_beneath():
    spec = COMBINED.replace("combine %s", "group%s").replace('ff" }', 'ff"; blend: multiply }')
    figure = figure_of(spec % ("", ""))
    assert np.abs(pixels_of(figure)[10, [10, 30, 50]] - [ORANGE, (128, 64, 0), BLUE]).max() <= 1
    assert "<image" in svg_of(figure)


def test_text_in_a_composite_is_still_text():
    spec = 'chart { combine xor { text { x: 50; y: 50; text: "Cut" }; circle { r: 70 } } }'
    assert ">Cut</text>" in svg_of(figure_of(spec))


@pytest.mark.parametrize("mark", ["circle { r: 9", "rect { width: 9; height: 9", "polygon { r: 9"])
def test_a_lone_shape_is_not_moved_off_its_place(mark):
    spec = f'chart {{ size: [40, 40]; margin: 0; {mark}; x: 20; y: 20; fill: "black" }} }}'
    ink = 255 - pixels_of(figure_of(spec))[..., 0]
    centre = [np.average(np.arange(40) + 0.5, weights=ink.sum(axis)) for axis in (0, 1)]
    assert centre == pytest.approx([20, 20], abs=0.1)


DOTS = """chart {
  size: [400, 300]
  data t: [{a: 0, b: 0}, {a: 45, b: 5}, {a: 61, b: 5}, {a: 100, b: 10}]
  %s { x ~ a; y ~ b; r: 10; fill: "#ff0000" }
}"""


@pytest.mark.parametrize("mark", ["circle", "polygon"])
def test_symbols_keep_their_shape_and_stay_in_the_frame_under_new_limits(mark):
    def red_boxes(figure):
        red = (pixels_of(figure, dpi=144) == (255, 0, 0)).all(axis=2)
        columns = np.flatnonzero(red.any(axis=0))
        runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
        return [(run.mean() / 2, len(run), red[:, run].any(axis=1).sum()) for run in runs]

    figure = figure_of(DOTS % mark)
    ax, size = figure.axes[0], red_boxes(figure)[1][1:]
    ax.set_xlim(40, 60)
    ax.set_ylim(4, 6)
    ((middle, *zoomed),) = red_boxes(figure)
    assert zoomed == pytest.approx(size, abs=1)
    assert middle == pytest.approx(ax.bbox.x0 + ax.bbox.width / 4, abs=1)


def test_labels_added_later_may_hold_mathematics():
    figure = figure_of(BARS)
    ax = figure.axes[0]
    ax.set(xlabel="$L_f$", ylabel="$L_g$", title="$L_h$")
    ax.set_yticks([50], ["$L_i$"])
    svg = svg_of(figure)
    assert ">$L_" not in svg and ">$5-$10<" in svg and ">$a$ &lt;/b&gt;<" in svg
