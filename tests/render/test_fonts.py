"""Fonts that are missing are named, and matplotlib looks for one that has a label's letters."""

import copy

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.text import Text

from tests.support import generated
from tests.support.scenes import spec
from transpile import api
from transpile.render.fonts import font_warnings

RARE = "\U00010a00"
BARS = "rect { x ~ k; y ~ n }"


def warnings_of(head, label="Zürich", target="d3"):
    result = api.compile(spec(BARS, f'{{k: "{label}", n: 1}}', head=head), target)
    return [found.message for found in font_warnings(result.chart, result.unwrap())]


@pytest.mark.parametrize("head", ["", 'font: "serif"', 'font: "DejaVu Serif, No Such"'])
def test_fallbacks_that_are_never_reached_are_not_named(head):
    assert warnings_of(head) == []


@pytest.mark.parametrize("head", ['font: "No Such"', 'style axis { font: "No Such, serif" }'])
def test_a_font_that_is_not_installed_is_named(head):
    [message] = warnings_of(head)
    assert '"No Such" is not installed' in message


@pytest.mark.parametrize("target", ["d3", "vega-lite", "matplotlib"])
def test_a_font_that_lacks_letters_is_named_with_them(target):
    [message] = warnings_of("", "東京", target)
    assert '"DejaVu Sans" lacks the characters 東 京;' in message


def test_matplotlib_finds_a_font_for_rows_that_it_never_saw(tmp_path, monkeypatch):
    font, glyphs = FontBuilder(1000), [".notdef", "rare"]
    font.setupGlyphOrder(glyphs)
    font.setupCharacterMap({ord(RARE): "rare"})
    font.setupGlyf({name: TTGlyphPen(None).glyph() for name in glyphs})
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (500, 0)))
    font.setupHorizontalHeader()
    font.setupNameTable({"familyName": "Rare", "styleName": "Regular"})
    font.setupPost()
    font.save(file := str(tmp_path / "rare.ttf"))
    (broken := tmp_path / "broken.ttf").write_text("no font")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [file, str(broken)])
    monkeypatch.setattr(font_manager, "fontManager", copy.deepcopy(font_manager.fontManager))
    code = api.compile(spec(BARS, '{k: "a", n: 1}', head=""), "matplotlib").unwrap()
    figure = generated.Matplotlib(code).chart([{"k": RARE, "n": 1}])
    [label] = [
        text for text in figure.findobj(Text) if text.get_text() == RARE and text.get_visible()
    ]
    assert label.get_family() == ["DejaVu Sans", "Rare"]


def test_a_chart_of_numbers_carries_no_fallback():
    source = spec("circle { x ~ n; y ~ n }", "{n: 1}", head='title: "Plain"')
    assert "fallback_fonts" not in api.compile(source, "matplotlib").unwrap()
