"""Numbers and dates follow the locale in every target, while keys and cells do not."""

import subprocess
import sys

import pytest

from tests.support.every_target import RUNNERS, written
from transpile import api
from transpile.render.vega import draw_vega_lite

GERMAN = """chart {
  locale: "de-DE"
  data t: [{k: 1, d: "Jan 1 2020", v: 1}] { d: date("%b %d %Y") }
  rect { x ~ k { type: band }; y ~ v }
  text { x ~ k; y ~ v; text: format(v, "$,.2f") + "|" + format(k, ".0%") + "|" + format(v, ".3s") }
  text { x ~ k; y: 40; text: format(d, "%a %A %b %B") + "|" + format(d, "%x") }
}"""
ROWS = [{"k": -1.5, "d": "Mar 3 2024", "v": 1234567.5}, {"k": 2.25, "d": "Dec 24 2024", "v": -8}]


@pytest.mark.parametrize("runner", RUNNERS)
def test_german(runner, request):
    assert set(written(GERMAN, runner, request, ROWS)) >= {
        *("−1,5", "2,25", "1.234.567,50 €|−150 %|1,23M", "−8,00 €|225 %|−8,00"),
        *("So Sonntag Mär März|03.03.2024", "Di Dienstag Dez Dezember|24.12.2024"),
    }


@pytest.mark.parametrize("runner", ["evaluate", "d3", "matplotlib"])
def test_a_theme_may_change_part_of_a_locale(runner, request):
    spec = """theme house { locale: custom("en-IN", currency: ["Rs ", ""]) }
    chart { theme: house; data t: [{v: 123456789}]; text { text: format(v, "$,d") } }"""
    assert written(spec, runner, request) == ["Rs 12,34,56,789"]


def test_the_locale_of_a_vega_lite_document_prints_as_viz(request):
    document = """{"data": {"values": [{"v": 2500.25}]}, "mark": "text", "width": 120,
      "encoding": {"text": {"field": "v", "type": "quantitative", "format": "$,.2f"}},
      "config": {"locale": {"number":
        {"decimal": ",", "thousands": ".", "grouping": [3], "currency": ["", " €"]}}}}"""
    spec = api.compile(document, "viz", strict=True).unwrap()
    assert written(spec, "evaluate", request) == ["2.500,25 €"]


@pytest.mark.parametrize(
    ("locale", "words"),
    [
        ('"xx-YY"', "unknown locale"),
        ('"../de"', "unknown locale"),
        ('custom(decimals: ",")', "did you mean `decimal`"),
        ('custom(months: ["a"])', "a list of 12"),
        ('custom(date: "%x")', "made of itself"),
        ("custom(grouping: [0])", "counts digits"),
    ],
)
def test_a_wrong_locale_is_a_located_error(locale, words):
    (found,) = api.check(f"chart {{\n locale: {locale} }}").errors
    assert words in found.message and found.span.line == 2


def test_babel_is_imported_only_for_a_locale():
    code = "import sys, transpile; transpile.compile('chart {}'); sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


ARABIC = """chart {
  caption: "المصدر."
  data t: [{k: "Cairo (مصر)", n: 1}, {k: "12 مصر.", n: 2}]
  rect { x ~ k; y ~ n }
}"""


@pytest.mark.parametrize("target", ["d3", "plot", "vega-lite"])
def test_lines_that_start_with_arabic_run_from_the_right(target, browser):
    draw = draw_vega_lite if target == "vega-lite" else type(browser).draw
    draw(browser, api.compile(ARABIC, target).unwrap())
    ends = """() => [...document.querySelectorAll("text")].flatMap((text) => {
      const words = text.textContent, last = words.search(/[.)]\\p{Cf}?$/u);
      const x = (i) => text.getExtentOfChar(i).x;
      return last < 0 ? [] : [x(last) < x(words.search(/\\p{L}/u)) ? "left" : "right"];
    })"""
    assert sorted(browser.page.evaluate(ends)) == ["left", "left", "right"]


def test_a_matplotlib_that_cannot_shape_arabic_warns(monkeypatch, request):
    monkeypatch.delattr("matplotlib.ft2font.__libraqm_version__", raising=False)
    with pytest.warns(UserWarning, match="Hebrew and Arabic"):
        written(ARABIC, "matplotlib", request)
