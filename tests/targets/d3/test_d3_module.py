"""The generated module as its caller meets it."""

import csv
import re

import pytest

import transpile
from tests.support.hand_built import chart, node, table
from transpile.api import build
from transpile.core.diagnostics import CompileError, Report
from transpile.ir.build import column
from transpile.ir.marks import Text
from transpile.targets import d3, html

BARS = """
chart "Stock" {
  size: [400, 300]
  param least: 0
  data stock: [{item: "nails", n: 5}, {item: "bolts", n: 2}, {item: "nuts", n: 9}]
  rect { where: n >= least; x ~ item; y ~ n; fill ~ item; tooltip: [item, n] }
}
"""
HOSTILE = [
    "</script><script>window.broken = 1</script>",
    "<!--<script>",
    "a\u2028b\u2029c",
    "`${window.broken = 1}`",
    "*/ window.broken = 1 /*",
    "\\\"'\\",
    "__proto__",
    "constructor",
    "{{ 1 + 1 }}",
]
TEXTS = """(module, [selector, data, options]) => {
  const svg = module.default(data ?? undefined, options ?? undefined);
  return Array.from(svg.querySelectorAll(selector), (element) => element.textContent);
}"""


@pytest.fixture(scope="module")
def bars():
    return transpile.compile(BARS).code


def tooltips(browser, code, data=None, options=None):
    return browser.run(code, TEXTS, ["rect > title", data, options])


def test_rows_are_embedded_or_given_alone_or_by_name(browser, bars):
    rows = [{"item": "pins", "n": "1200"}]
    assert tooltips(browser, bars)[0] == "item: nails\nn: 5"
    assert tooltips(browser, bars, {}) == tooltips(browser, bars)
    assert tooltips(browser, bars, rows) == ["item: pins\nn: 1,200"]
    assert tooltips(browser, bars, {"stock": rows}) == ["item: pins\nn: 1,200"]


def test_options_set_params_and_size_even_as_strings(browser, bars):
    assert len(tooltips(browser, bars, options={"least": "5"})) == 2
    assert 'viewBox="0,0,500,300"' in browser.svg(bars, options={"width": "500"})


def test_the_svg_is_detached_and_named(browser, bars):
    script = "(module) => [module.default()].flatMap((svg) => [svg.isConnected, svg.ariaLabel])"
    assert browser.run(bars, script) == [False, "Stock"]


def test_a_lacking_column_is_named(browser, bars):
    with pytest.raises(CompileError, match='rows of "stock" have no column "n"'):
        browser.draw(bars, [{"item": "pins", "count": 1}])


def test_without_its_rows_the_module_asks_for_them(browser):
    code = d3.emit(build(BARS), Report(), embed=False)
    assert "nails" not in code
    assert len(tooltips(browser, code, [{"item": "pins", "n": 1}])) == 1
    with pytest.raises(CompileError, match='needs an array of rows for "stock"'):
        browser.draw(code)


def test_the_callers_rows_are_left_alone(browser, bars):
    script = "(module, rows) => (module.default(Object.freeze(rows.map(Object.freeze))), rows)"
    rows = [{"item": "b", "n": "2"}, {"item": "a", "n": ""}]
    assert browser.run(bars, script, rows) == rows


def test_only_the_helpers_in_use_are_copied(bars):
    declared = re.findall(r"^(?:const|function) (\w+)", bars, re.MULTILINE)
    assert "toDate" not in declared
    assert [name for name in declared if len(re.findall(rf"\b{name}\b", bars)) < 2] == []


@pytest.mark.parametrize("name", ["data", "d", "class", "svg", "to_number", "rows", "d3", "chart"])
def test_names_from_the_spec_clash_with_nothing(browser, name):
    label = node(Text, name, table=name, x=0, y=0, font_size=9, text=column(name, "text"))
    code = d3.emit(chart([table(name, **{name: ["kept"]})], label), Report())
    assert browser.run(code, TEXTS, ["text", None, None]) == ["kept"]


@pytest.mark.parametrize("text", HOSTILE)
def test_text_stays_text_in_a_page_with_no_network(browser, tmp_path, text):
    cell = column(text, "text")
    label = node(Text, "a", table="rows", x=0, y=9, font_size=9, text=cell, tooltip=((text, cell),))
    rows = table("rows", **{text: [text]})
    rows = rows.replace(source=rows.source.replace(label=text))
    drawn = chart([rows], label).replace(title=text)
    expected = [f"{text}{text}: {text}"]
    assert browser.run(d3.emit(drawn, Report()), TEXTS, ["text", [{text: text}], None]) == expected
    (tmp_path / "page.html").write_text(html.emit(drawn, Report()), encoding="utf-8")
    with browser.context.new_page() as page:
        page.goto((tmp_path / "page.html").as_uri())
        assert page.locator("svg text").all_text_contents() == expected
        assert page.evaluate("[document.title, window.broken]") == [text, None]


def test_a_page_without_rows_draws_the_file_that_its_reader_picks(browser, tmp_path):
    (tmp_path / "page.html").write_text(html.emit(build(BARS), Report(), embed=False), "utf-8")
    with (tmp_path / "stock.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("item", "n"), ("pins", 3)])
    with browser.context.new_page() as page:
        page.goto((tmp_path / "page.html").as_uri())
        page.set_input_files("input", tmp_path / "stock.csv")
        assert page.text_content("rect > title") == "item: pins\nn: 3"


EVERY_MARK = """
chart {
  data points: [{k: "a", u: 1, v: 2}, {k: "b", u: 3, v: 4}]
  rect { x ~ u; y ~ v; width: v; height: u / v; corner_radius: u }
  circle { x ~ u; y ~ v; r: u; opacity: v; stroke: "red"; stroke_width: u }
  line { x ~ u; y ~ v; stroke ~ k }
  area { x ~ u; y ~ v; fill ~ k }
  rule { x ~ u; y ~ v; y2 ~ log(u) }
  text { x ~ u; y ~ v; text: k; font_size: v; rotate: u }
  frame { coord: polar; arc { angle ~ v; radius: u; fill ~ k } }
  each k { x: mean(u); scale: max(v); circle { r: 2 } }
}
"""


def test_no_attribute_is_ever_nan(browser):
    code, cells = transpile.compile(EVERY_MARK).code, [None, 0, -1, 2]
    rows = [{"k": f"{u}", "u": u, "v": v} for u in cells for v in cells]
    for given in [rows, [], *([row] for row in rows)]:
        assert not re.findall(r'="[^"]*(?:NaN|undefined|Infinity)', browser.svg(code, given))
