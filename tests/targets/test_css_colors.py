"""`currentColor` and `var()` follow a page's CSS in D3, and are their fallbacks elsewhere."""

import pytest

from transpile import api
from transpile.targets import NATIVE_TARGETS

SPEC = """chart "Sales" {
  param paper: "var(--paper, #000000)"
  param accent: "var( --accent , rgb(255 0 0) )"
  background: paper
  palette: ["var(--first, #00ff00)", "#0000ff"]
  style grid { stroke: "var(--grid, currentColor)" }
  data t: [{day: "Mon", n: 4}, {day: "Tue", n: 6}]
  rect { x ~ day; y ~ n; fill ~ day }
  circle { x ~ day; y ~ n; fill: accent; stroke: "currentColor" }
}"""
PAINTS = """(css) => {
  const svg = document.querySelector("svg");
  svg.style.cssText += css;
  const styles = Array.from(svg.querySelectorAll("*"), (part) => getComputedStyle(part));
  return [getComputedStyle(svg).backgroundColor, ...styles.flatMap((s) => [s.fill, s.stroke])];
}"""


def test_the_page_sets_them_in_d3(browser):
    browser.draw(api.compile(SPEC).unwrap())
    light_title = "rgb(245, 245, 245)"
    assert {"rgb(255, 0, 0)", "rgb(0, 255, 0)", light_title} <= set(
        browser.page.evaluate(PAINTS, "")
    )
    names = ("--paper", "--accent", "--first", "--grid", "color")
    css = "".join(f"{name}: rgb({i}, 1, 1);" for i, name in enumerate(names))
    assert {f"rgb({i}, 1, 1)" for i in range(5)} <= set(browser.page.evaluate(PAINTS, css))


@pytest.mark.parametrize(
    ("target", "options"),
    [("d3", {"fallbacks": True})]
    + [(target, {"native": native}) for target in NATIVE_TARGETS for native in (False, True)],
)
def test_other_code_is_that_of_the_fallbacks(target, options):
    def code(color):
        body = f'data t: [{{a: 1}}]; circle {{ x ~ a; fill: "{color}"; stroke: "{color}" }}'
        return api.compile(f"chart {{ {body} }}", target, **options).unwrap()

    assert code("var(--x, transparent)") == code("none")
    assert code("var(--x, teal)") == code("teal")
    assert code("currentColor") == code("#333333")


def test_a_ramp_blends_the_fallbacks():
    def code(low):
        mark = f'circle {{ x ~ a; fill ~ a {{ range: ["{low}", "blue"] }} }}'
        return api.compile(f"chart {{ data t: [{{a: 1}}, {{a: 2}}]; {mark} }}").unwrap()

    assert code("var(--low, red)") == code("red")


@pytest.mark.parametrize(
    "color",
    [
        "var(--x)",
        "var(--x, )",
        "var(x, red)",
        "var(--x, url(a))",
        "var(--x, var(--y, red))",
        "var(--x, red); color: rgb(0 0 0)",
        "var(--x;y, red)",
    ],
)
def test_no_other_css_gets_through(color):
    (problem,) = api.compile(f'chart {{\n  circle {{ fill: "{color}" }}\n}}').errors
    assert (problem.code, problem.span.line) == ("color", 2)


def test_a_dark_page_has_a_light_current_color():
    spec = 'chart { background: "black"; circle { fill: "currentColor" } }'
    assert "svg { color: #e8e8e8 }" in api.compile(spec, "html").unwrap()
