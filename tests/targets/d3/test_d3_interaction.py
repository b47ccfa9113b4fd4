"""The D3 module under a real pointer and real keys."""

import re

import pytest

import transpile

ROWS = [
    {"day": "Mon", "bread": "Rye", "n": 4, "id": 0},
    {"day": "Mon", "bread": "Spelt", "n": 4, "id": 1},
    {"day": "Tue", "bread": "Rye", "n": 6, "id": 2},
    {"day": "Tue", "bread": "Spelt", "n": 2, "id": 3},
    {"day": "Wed", "bread": "Rye", "n": 10, "id": 4},
]
# The plot is 300 by 200 at (50, 50): days have their middles at x = 106, 200 and 294.
BARS = "rect {{ x ~ day; y ~ sum(n); fill ~ bread; opacity: if(selected(pick), 1, 0.2); {} }}"
# Here `id` runs from x = 50 to 350, and `n` from y = 250 up to 50.
POINTS = "x ~ id; y ~ n { domain: [0, 10] }"
SHOW = """(module, [rows, options]) => {
  window.rows = rows;
  window.inputs = 0;
  window.svg = module.default(rows, options);
  document.body.oninput = () => inputs++;
  document.body.replaceChildren(svg);
}"""


class Shown:
    def __init__(self, browser, body, steps="", options=None):
        spec = f"""chart {{
          size: [460, 300]; margin: [50, 110, 50, 50]
          data t: [{{day: "", bread: "", n: 1, id: 1}}] {steps}
          {body}
        }}"""
        self.code = transpile.compile(spec, embed=False).unwrap()
        self.page, self.mouse, self.keys = browser.page, browser.page.mouse, browser.page.keyboard
        self.mouse.move(900, 700)
        browser.run(self.code, SHOW, [ROWS, options or {}])

    def chosen(self, name="pick"):
        """As places among the caller's very rows."""
        return self.page.evaluate("name => svg.value[name].map((d) => rows.indexOf(d))", name)

    def attributes(self, selector, name):
        script = "([s, name]) => Array.from(svg.querySelectorAll(s), (e) => e.getAttribute(name))"
        return self.page.evaluate(script, [selector, name])

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def tooltip(self):
        return self.texts('[role="tooltip"]:visible')

    def drag(self, start, end):
        self.mouse.move(*start)
        self.mouse.down()
        self.mouse.move(*end, steps=3)
        self.mouse.up()


@pytest.fixture
def show(browser):
    failures = []
    browser.page.on("pageerror", listener := lambda failure: failures.append(failure))
    yield lambda *given, **more: Shown(browser, *given, **more)
    browser.page.mouse.move(900, 700)
    browser.page.remove_listener("pageerror", listener)
    assert failures == []


def test_a_tooltip_shows_at_once_through_a_label_and_goes_with_the_pointer(show):
    chart = show("""rect { x ~ day; y ~ sum(n); tooltip: [day, sum(n), "<b>"] }
      text { x ~ day; y ~ 5; text: "over" }""")
    chart.mouse.move(200, 150)
    assert chart.tooltip() == ["day: Tue\nsum of n: 8\nvalue: <b>"]
    chart.mouse.move(200, 60)
    assert chart.tooltip() == []


@pytest.mark.parametrize("mark", ["line", "area"])
def test_a_series_shows_its_nearest_row_within_the_plot(show, mark):
    chart = show(
        f"{mark} {{ {POINTS}; series: bread; stack: none; tooltip: id }}".replace(
            "stack: none;", "stack: none;" * (mark == "area")
        )
    )
    for point, row in (((205, 100), 2), ((340, 90), 4), ((270, 215), 3)):
        chart.mouse.move(*point)
        assert chart.tooltip() == [f"id: {row}"]
    chart.mouse.move(200, 10)
    assert chart.tooltip() == []


def test_clicks_choose_add_and_clear(show):
    chart = show("select pick { by: day }\n" + BARS.format(""))
    assert chart.chosen() == [] and set(chart.attributes(".rect rect", "fill-opacity")) == {"1"}
    chart.mouse.click(200, 240)
    assert chart.chosen() == [2, 3]
    assert chart.attributes(".rect rect", "fill-opacity") == ["0.2", "1", "0.2", "0.2", "1"]
    chart.keys.down("Shift")
    chart.mouse.click(294, 240)
    chart.keys.up("Shift")
    assert chart.chosen() == [2, 3, 4]
    chart.mouse.click(200, 60)
    chart.mouse.click(200, 60)
    assert chart.chosen() == [] and chart.page.evaluate("inputs") == 3


def test_without_by_a_click_chooses_the_rows_of_one_shape(show):
    chart = show("select pick {}\n" + BARS.format(""))
    chart.mouse.click(200, 240)
    assert chart.chosen() == [2]
    chart.mouse.click(200, 240)
    assert chart.chosen() == []


def test_hovering_repaints_the_shapes_that_are_there(show):
    chart = show("select pick { on: hover; by: bread }\n" + BARS.format(""))
    chart.page.evaluate("window.first = svg.querySelector('.rect rect')")
    chart.mouse.move(200, 240)
    assert chart.chosen() == [0, 2, 4] and chart.page.evaluate("svg.contains(first)")
    chart.mouse.move(900, 700)
    assert chart.chosen() == []


def test_a_legend_that_filters_keeps_its_entries_and_their_colours(show):
    chart = show("select pick { on: legend }\n" + BARS.format("where: selected(pick)"))
    spelt = chart.attributes(".rect rect", "fill")[-1]
    chart.page.get_by_text("Spelt").click()
    assert chart.chosen() == [1, 3] and chart.attributes(".rect rect", "fill") == [spelt] * 2
    assert chart.texts(".x-axis text") == ["Mon", "Tue", "Wed"]
    chart.page.get_by_text("Rye").click()
    assert chart.chosen() == [0, 2, 4]


def test_a_choice_takes_no_colour_from_a_category(show):
    body = """select pick { by: bread }
      rect { x ~ day; y ~ sum(n); fill ~ if(selected(pick), bread, "Other") }"""
    assert show(body, options={"pick": ["Spelt"]}).texts(".legend text")[:4] == [
        "bread",
        "Rye",
        "Spelt",
        "Other",
    ]


def test_a_shape_of_several_rows_is_selected_if_any_is_and_stays_whole(show):
    body = """select pick { by: id }
      rect { x ~ day; y ~ mean(n); opacity: if(selected(pick), 1, 0.2) }
      circle { x ~ day; y ~ n }"""
    chart = show(body, options={"pick": [3]})
    assert chart.attributes(".rect rect", "fill-opacity") == ["0.2", "1", "0.2"]


def test_the_page_gets_the_callers_rows_from_before_they_were_grouped(show):
    steps = "| where(id > 0) | group(day, n: sum(n))"
    chart = show("select pick {}\nrect { x ~ day; y ~ n }\n".replace("{}", "{ by: day }"), steps)
    chart.mouse.click(106, 240)
    assert chart.chosen() == [1]


@pytest.mark.parametrize("use", ["where: selected(span)", "opacity: if(selected(span), 1, 0)"])
def test_a_brush_is_drawn_moved_and_cleared(show, use):
    body = f"""select span {{ on: brush; along: x }}
      circle {{ {POINTS} }}; circle as lit {{ {POINTS}; {use} }}"""
    chart = show(body)
    chart.drag((110, 100), (215, 120))
    assert chart.chosen("span") == [1, 2]
    assert len([o for o in chart.attributes(".lit circle", "fill-opacity") if o != "0"]) == 2
    chart.drag((160, 100), (600, 100))
    assert chart.chosen("span") == [3, 4] and float(chart.attributes(".brush", "width")[0]) == 105
    chart.mouse.click(60, 60)
    assert chart.chosen("span") == []


def test_a_brush_runs_both_ways_over_categories_and_in_any_facet(show):
    chart = show("select span { on: brush }\ncircle { x ~ day; y ~ n { domain: [0, 10] } }")
    chart.drag((170, 150), (340, 40))
    assert chart.chosen("span") == [2, 4]
    panels = f"each bread {{ layout: column; frame {{ circle {{ {POINTS} }} }} }}"
    chart = show("select span { on: brush; along: x }\n" + panels)
    chart.drag((110, 200), (215, 220))
    assert chart.chosen("span") == [1, 2] and len(set(chart.attributes(".brush", "x"))) == 1


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(show):
    chart = show(f"zoom: x\ncircle {{ {POINTS} }}")

    def places():
        return pytest.approx([float(x) for x in chart.attributes(".circle circle", "cx")], abs=0.1)

    assert places() == [0, 75, 150, 225, 300] and not chart.attributes("clipPath", "id")
    chart.mouse.move(200, 100)
    chart.mouse.wheel(0, -500)
    chart.page.wait_for_function("svg.state.zoom_x.length")
    assert places() == [-150, 0, 150, 300, 450] and chart.attributes("clipPath", "id")
    chart.drag((200, 100), (230, 100))
    assert places() == [-120, 30, 180, 330, 480]
    assert chart.texts(".x-axis text") == ["1", "2"]
    chart.mouse.dblclick(200, 100)
    assert places() == [0, 75, 150, 225, 300]


def test_keys_go_from_row_to_row_and_choose(show):
    chart = show("select pick { by: day }\n" + BARS.format("tooltip: [day, bread]"))
    chart.keys.press("Tab")
    assert chart.tooltip() == ["day: Mon\nbread: Rye"]
    chart.keys.press("ArrowRight")
    chart.keys.press("Enter")
    assert chart.tooltip() == ["day: Tue\nbread: Rye"] and chart.chosen() == [2, 3]
    chart.keys.press("Escape")
    assert chart.tooltip() == [] and chart.chosen() == []


def test_keys_stretch_a_brush(show):
    chart = show(f"select span {{ on: brush; along: x }}\nline {{ {POINTS} }}")
    for key in ("Tab", "ArrowRight", "Enter", "End", "Shift+Enter"):
        chart.keys.press(key)
    assert chart.chosen("span") == [1, 2, 3, 4]


def test_the_state_draws_the_chart_as_it_was(show):
    body = f"select span {{ on: brush }}\ncircle {{ {POINTS} }}"
    (chart := show(body)).drag((110, 100), (290, 190))
    state = chart.page.evaluate("svg.state")
    assert chart.chosen("span") == show(body, options=state).chosen("span") == [1, 2]


def test_one_edit_changes_an_axiss_labels_and_the_room_that_they_get(browser):
    code = transpile.compile("chart { data t: [{n: 900}]; circle { x ~ n; y ~ n } }").unwrap()
    edited = re.sub(r"const formatY = .*", 'const formatY = d3.format("$,.3f");', code)
    script = """(module) => {
      document.body.replaceChildren(module.default());
      const labels = (axis) => [...document.querySelectorAll(`.${axis}-axis text`)];
      const left = d3.min(labels("y"), (label) => label.getBoundingClientRect().left);
      return [labels("x")[0].textContent, labels("y")[0].textContent, left];
    }"""
    x, y, left = browser.run(edited, script)
    assert (x, y) == ("899", "$899.000") and left > 15


def test_a_template_of_ones_own_adds_to_each_mark(browser, tmp_path):
    (tmp_path / "d3").mkdir()
    (tmp_path / "d3" / "parts.jinja").write_text(
        "{% macro mark(part) %}{{ usual.parts.mark(part) }}"
        'svg.selectAll("{{ part.selector }}").attr("data-part", "{{ part.title }}");\n{% endmacro %}'
    )
    spec = "chart { data t: [{n: 1}]; circle as stars { x ~ n }; rule { x ~ n } }"
    svg = browser.svg(transpile.compile(spec, templates=tmp_path).unwrap())
    assert re.findall('class="([^"]*)"[^>]* data-part="(.*?)"', svg) == [
        ("circle stars", "Stars"),
        ("rule", "Rules"),
    ]


def test_a_chart_has_only_the_helpers_that_it_uses(show):
    plain = show("rect { x ~ day; y ~ n }").code
    assert not any(word in plain for word in ("Selection", "ooltip", "addEventListener", ".on("))
    assert "Selection" not in show("rect { x ~ day; y ~ n; tooltip: n }").code
