"""Colours, themes, corners and steps, against values worked out elsewhere."""

import pytest

from tests.support.scenes import draw, messages
from transpile.core import colors
from transpile.spec.themes import SHIPPED

ROWS = '{k: "a", n: 1}, {k: "b", n: 3}'
BARS = "rect { x ~ k; y ~ n }"
CSS = [
    *("rgb(255 0 0)", "rgb(10% 20% 30%)", "hsl(120deg 50% 40%)", "hwb(200 20% 30%)"),
    *("lab(55 30 -40)", "lch(60% 40 30)", "oklab(0.6 0.1 -0.05)", "oklch(70% 0.12 150)"),
    *("color(display-p3 0.3 0.6 0.4)", "color(xyz 0.2 0.3 0.4)", "color(srgb-linear 0.2 0.4 1)"),
    *("oklch(0.5 none none)", "rebeccapurple"),
]
PAINT = """(module, colors) => colors.map((fillStyle) => {
  const pen = Object.assign(new OffscreenCanvas(1, 1).getContext("2d"), { fillStyle });
  pen.fillRect(0, 0, 1, 1);
  return [...pen.getImageData(0, 0, 1, 1).data];
})"""


def fills(scene):
    return [shape.paint.fill for shape in scene.shapes if shape.role == "data"]


def test_css_colours_are_those_that_a_browser_paints(browser):
    for text, painted in zip(CSS, browser.run("", PAINT, CSS), strict=True):
        assert [255 * part for part in colors.parse(text)] == pytest.approx(painted, abs=1), text


@pytest.mark.parametrize("text", ["rgb(1 2)", "color()", "lab(1e999 1e999 0)", "oklch(1 1 1e999)"])
def test_a_malformed_colour_is_refused(text):
    assert "is not a colour" in messages(f'circle {{ fill: "{text}" }}')[0]


def test_defaults_of_params_are_spelled_for_every_target():
    body = """param one: "rgb(255 0 0 / 50%)"; param two: ["hwb(120 0% 0%)", "#00f8"]
    circle { fill: one }; rect { x ~ k; y ~ n; fill ~ k { range: two } }"""
    assert fills(draw(body, ROWS)) == ["#ff000080", "#00ff00", "#0000ff88"]


@pytest.mark.parametrize("paper", ["white", "black"])
def test_currentcolor_is_the_ink_of_text(paper):
    body = f'background: "{paper}"; circle {{ fill: "currentColor" }}; text {{ text: "a" }}'
    dot, text = fills(draw(body))
    assert dot == text and colors.is_dark(dot) == (paper == "white")


def test_palette_and_ramp_yield_to_a_scales_own():
    head = 'palette: ["red", "blue"]; ramp: ["black", "white"]'
    bars = ("", "fill ~ k", "fill ~ n", 'fill ~ k { range: ["tan"] }')
    drawn = [fills(draw(f"rect {{ x ~ k; y ~ n; {b} }}", ROWS, head=head)) for b in bars]
    assert drawn == [["red"] * 2, ["red", "blue"], ["#000000", "#ffffff"], ["tan"] * 2]


@pytest.mark.parametrize("theme", SHIPPED)
@pytest.mark.parametrize(
    "body", [BARS, "arc { angle ~ n; fill ~ k }", "circle { x ~ n; fill ~ n }"]
)
def test_a_shipped_theme_needs_no_import(theme, body):
    assert messages(body, ROWS, head=f"theme: {theme}") == []


def test_own_themes_build_on_shipped_ones_or_replace_them():
    built = draw(
        BARS, ROWS, head="theme: own", before='theme own { theme: dark; palette: ["red"] }'
    )
    assert (built.background, fills(built)) == ("#16181d", ["red", "red"])
    own = draw(BARS, ROWS, head="theme: dark", before='theme dark { palette: ["red"] }')
    assert own.background == "white"
    assert "newsroom" in messages(BARS, ROWS, head="theme: newsrom")[0]


@pytest.mark.parametrize(("curve", "corner"), [("step_before", (0, 30)), ("step_after", (20, 10))])
def test_a_step_rises_before_or_after_its_tread(curve, corner):
    [line] = draw(f"line {{ x: a; y: b; curve: {curve} }}", "{a: 0, b: 10}, {a: 20, b: 30}").shapes
    points = dict.fromkeys(point for piece in line.outline for point in piece.points)
    assert list(points) == [(0, 10), corner, (20, 30)]


def test_radii_run_clockwise_from_the_top_left():
    [rect] = draw("rect { x: 0; x2: 40; y: 20; y2: 0; corner_radius: [1, 2, 0, 50] }").shapes
    ends = {tuple(round(n, 6) for n in p.points[-1]) for p in rect.outline if p.points}
    assert ends >= {(0, 1), (1, 0), (38, 0), (40, 2), (40, 20), (10, 20), (0, 10)}
    assert "4 values" in messages("rect { width: 9; height: 9; corner_radius: [1, 2] }")[0]
