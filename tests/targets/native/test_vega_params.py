"""Native Vega-Lite and Altair under a real pointer, in Chromium."""

import json

import pytest

from transpile import api
from transpile.render.vega import run_vega_lite

DATA = """data t: [
  {day: "Mon", bread: "Rye", n: 4, a: 10, d: "2024-01-05"},
  {day: "Mon", bread: "Spelt", n: 3, a: 30, d: "2024-02-10"},
  {day: "Tue", bread: "Rye", n: 6, a: 50, d: "2024-02-20"},
  {day: "Tue", bread: "Spelt", n: 5, a: 70, d: "2024-03-15"},
  {day: "Wed", bread: "Oat", n: 2, a: 90, d: "2024-04-25"},
]"""
DIM = "opacity: if(selected(s), 1, 0.2)"
BARS = "x ~ day; y ~ sum(n); fill ~ bread"
DOTS = "circle { x ~ a; y ~ n }"
both = pytest.mark.parametrize("target", ["vega-lite", "altair"])

_EMBED = """async (module, spec) => {
  window.problems = [];
  console.error = (...words) => problems.push(words.join(" "));
  const holder = document.createElement("div");
  document.body.replaceChildren(holder);
  const tooltip = (handler, event, item, value) => (window.tip = value);
  window.view = (await vegaEmbed(holder, spec, { renderer: "svg", actions: false, tooltip })).view;
}"""
_SHAPES = """async (selector) => {
  await view.runAsync();
  if (problems.length) throw problems[0];
  return Array.from(document.querySelectorAll(selector), (shape) => {
    const { x, y, width, height } = shape.getBoundingClientRect();
    const { opacity = 1, fill, text, size } = shape.__data__;
    return { x: x + width / 2, y: y + height / 2, width, height, opacity, fill, text, size };
  }).filter((shape) => shape.size !== 0);
}"""


def compiled(body, target):
    result = api.compile(f"chart {{\nsize: [600, 300]\n{DATA}\n{body}\n}}", target, native=True)
    assert result.native, result.diagnostics
    return result


class Chart:
    def __init__(self, browser, body, target):
        result = compiled(body, target)
        assert not result.diagnostics
        spec = result.code
        if target == "altair":
            exec(spec, names := {})
            spec = names["chart"]().to_json()
        run_vega_lite(browser, spec, _EMBED)
        self.page, self.mouse = browser.page, browser.page.mouse

    def shapes(self, kind, role="mark"):
        return self.page.evaluate(_SHAPES, f".mark-{kind}.role-{role}:not([class*=_brush]) > *")

    def lit(self, kind):
        return sum(shape["opacity"] == 1 for shape in self.shapes(kind))

    def texts(self, role="mark"):
        return [shape["text"] for shape in self.shapes("text", role)]

    def click(self, shape):
        self.mouse.click(shape["x"], shape["y"])

    def brush(self, first, last):
        """From just before the one to just past the other."""
        self.mouse.move(first["x"] - 12, first["y"] - 12)
        self.mouse.down()
        self.mouse.move(last["x"] + 12, last["y"] + 12, steps=2)
        self.mouse.up()


@pytest.mark.parametrize(
    ("body", "lit"),
    [
        (f"select s {{ by: day }}; rect {{ {BARS}; {DIM} }}", 2),
        (f"select s {{}}; rect {{ {BARS}; {DIM} }}", 1),
        (f"select s {{ by: month(d) }}; rect {{ x ~ month(d); y ~ sum(n); {DIM} }}", 1),
        (f"select s {{ by: d }}; rect {{ x ~ d; y ~ sum(n); {DIM} }}", 1),
        (f"select s {{ by: a < 60 }}; rect {{ x ~ day; y ~ n; {DIM} }}", 3),
        (
            "select s { by: day }\n"
            f"each bread {{ layout: row; frame {{ rect {{ x ~ day; y ~ sum(n); {DIM} }} }} }}",
            2,
        ),
    ],
)
def test_a_click_chooses(browser, body, lit):
    chart = Chart(browser, body, "altair")
    bars = chart.shapes("rect")
    assert chart.lit("rect") == len(bars)
    chart.click(min(bars, key=lambda bar: bar["x"]))
    assert chart.lit("rect") == lit


@both
def test_hovering_chooses_until_the_pointer_leaves(browser, target):
    chart = Chart(browser, f"select s {{ on: hover; by: day }}; rect {{ {BARS}; {DIM} }}", target)
    bar = max(chart.shapes("rect"), key=lambda bar: bar["x"])
    chart.mouse.move(bar["x"], bar["y"])
    assert chart.lit("rect") == 1
    chart.mouse.move(1, 1)
    assert chart.lit("rect") == 5


@both
def test_a_legend_that_filters_keeps_its_entries_and_colours(browser, target):
    body = f"select s {{ on: legend }}; rect {{ where: selected(s); {BARS} }}"
    chart = Chart(browser, body, target)
    swatch, days = chart.shapes("symbol", "legend-symbol")[1], chart.texts("axis-label")[:3]
    chart.click(swatch)
    assert [bar["fill"] for bar in chart.shapes("rect")] == [swatch["fill"]] * 2
    assert chart.texts("legend-label") == ["Rye", "Spelt", "Oat"]
    assert chart.texts("axis-label")[:3] == days == ["Mon", "Tue", "Wed"]


@both
@pytest.mark.parametrize("order", ["", "{ sort: -sum(n) }"])
def test_a_brush_filters_another_frame_whose_bars_stay_put(browser, target, order):
    body = f"""layout: row
    frame {{ select s {{ on: brush; along: x }}; {DOTS} }}
    frame {{ rect {{ where: selected(s); x ~ day {order}; y ~ sum(n); fill ~ bread }} }}"""
    chart = Chart(browser, body, target)
    before, dots = chart.shapes("rect"), chart.shapes("symbol")
    chart.brush(dots[1], dots[1])
    (bar,) = chart.shapes("rect")
    assert (round(bar["x"]), bar["fill"]) == (
        pytest.approx(before[1]["x"], abs=8),
        before[1]["fill"],
    )


@pytest.mark.parametrize(
    ("brushed", "kind"),
    [
        (DOTS, "symbol"),
        ("circle { x ~ d; y ~ n }", "symbol"),
        ("rect { x ~ bin(a, step: 20); y ~ count() }", "rect"),
        ("rect { x ~ bin(a, most: 5, closed: true); y ~ count() }", "rect"),
    ],
)
def test_a_brush_reaches_aggregates_and_other_expressions(browser, brushed, kind):
    body = f"""layout: row
    frame {{ text {{ x ~ day; y ~ sum(n); text: sum(if(selected(s), n, 0)) }} }}
    frame {{ select s {{ on: brush; along: x }}; {brushed} }}"""
    chart = Chart(browser, body, "vega-lite")
    assert chart.texts() == ["7", "11", "2"]
    marks = sorted(chart.shapes(kind), key=lambda shape: shape["x"])
    chart.brush(marks[1], marks[2] | {"y": marks[1]["y"]})
    assert chart.texts() == ["3", "6", "0"]


@both
def test_selections_combine_and_a_drag_brushes_where_the_wheel_zooms(browser, target):
    body = """select s { on: brush; along: x }; select key { on: legend }; zoom: both
    circle { x ~ a; y ~ n; fill ~ bread; opacity: if(selected(s) and not selected(key), 1, 0.2) }"""
    chart = Chart(browser, body, target)
    dots = chart.shapes("symbol")
    chart.click(chart.shapes("symbol", "legend-symbol")[1])
    assert chart.lit("symbol") == 3
    chart.brush(dots[1], dots[3])
    assert [dot["x"] for dot in chart.shapes("symbol")] == [dot["x"] for dot in dots]
    chart.click(chart.shapes("symbol", "legend-symbol")[1])
    chart.mouse.move(dots[2]["x"], dots[2]["y"] + 40)
    chart.mouse.wheel(0, -300)
    chart.page.wait_for_function("view.scale('x').domain()[0] > 10")


@both
@pytest.mark.parametrize("mark", ["line", "area"])
def test_a_line_shows_the_nearest_row(browser, target, mark):
    chart = Chart(browser, f"{mark} {{ x ~ a; y ~ n; tooltip: [a, n] }}", target)
    point = chart.shapes("symbol")[3]
    chart.mouse.move(point["x"] + 25, point["y"] + 25)
    assert chart.page.evaluate("tip") == {"a": "70", "n": "5"}


def test_the_code_uses_the_librarys_own_words():
    body = f"select s {{ by: day }}; rect {{ {BARS}; {DIM} }}"
    spec = json.loads(compiled(body, "vega-lite").code)
    assert spec["params"] == [{"name": "s", "select": {"type": "point", "fields": ["day"]}}]
    assert spec["encoding"]["opacity"] == {"condition": {"param": "s", "value": 1}, "value": 0.2}
    assert "alt.when(s).then(" in compiled(body, "altair").code


@both
def test_what_it_cannot_follow_is_a_warning_and_the_rest_stays(target):
    body = f"""select s {{ on: brush; along: x; by: a }}; select key {{ on: legend }}
    circle {{ x ~ a * 2; y ~ n; fill ~ bread; {DIM} }}"""
    result = compiled(body, target)
    assert [(found.code, found.span.line) for found in result.warnings] == [("not-interactive", 10)]
    assert "selection_interval" not in result.code and '"interval"' not in result.code
    assert '"legend"' in result.code


@pytest.mark.parametrize(("target", "count"), [("plot", 2), ("matplotlib", 0)])
def test_other_libraries_draw_it_at_rest(target, count):
    result = compiled(f"select s {{ by: day }}; zoom: x; circle {{ x ~ a; y ~ n; {DIM} }}", target)
    assert [found.code for found in result.warnings] == ["not-interactive"] * count
    assert result.code == compiled("circle { x ~ a; y ~ n; opacity: 1 }", target).code


@pytest.mark.parametrize(
    ("target", "bins"), [("altair", "bin(a)"), ("vega-lite", "bin(a, most: 10, closed: true)")]
)
def test_chosen_rows_keep_the_bins_of_all_rows(browser, target, bins):
    bars = f"x ~ {bins}; y ~ count()"
    body = f"select s {{ on: brush }}; rect {{ {bars} }}; rect {{ where: selected(s); {bars} }}"
    chart = Chart(browser, body, target)
    middle = chart.shapes("rect")[2]
    chart.brush(middle | {"x": middle["x"] - middle["width"]}, middle)
    (chosen,) = chart.shapes("rect")[5:]
    assert (chosen["x"], chosen["width"]) == (middle["x"], middle["width"])
    assert chart.texts("axis-title")[0] == "a"


@both
def test_a_test_may_fail_while_nothing_is_chosen(browser, target):
    labels = "text { where: selected(s, empty: false); x ~ day; y ~ sum(n); text: day }"
    chart = Chart(browser, f"select s {{ by: day }}; rect {{ {BARS} }}; {labels}", target)
    assert chart.texts() == []
    chart.click(max(chart.shapes("rect"), key=lambda bar: bar["x"]))
    assert chart.texts() == ["Wed"]
