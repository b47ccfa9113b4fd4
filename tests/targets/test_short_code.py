"""The `chart` function says what is particular to a chart, and leaves the usual to helpers."""

import re
from pathlib import Path

import pytest

from transpile.api import compile

SPEC = Path(__file__).parents[2] / "golden/charts/stacked_bars.viz"
FUNCTIONS = {
    "d3": r"^export default function chart.*?^}",
    "matplotlib": r"^def chart.*?^    return fig",
}


@pytest.mark.parametrize("target", FUNCTIONS)
@pytest.mark.parametrize(
    ("mark", "channel", "swatch"),
    [("rect", "fill", "squares"), ("circle", "fill", "dots"), ("line", "stroke", "strokes")],
)
def test_usual_guides_are_calls_without_styles(target, mark, channel, swatch):
    spec = SPEC.read_text().replace("rect", mark).replace("fill", channel)
    code = compile(spec, target, folder=SPEC.parent).code
    function = re.search(FUNCTIONS[target], code, re.S | re.M)[0]
    assert not re.search("#222222|#555555|#666666|#999999|#e6e6e6", function)
    assert not re.search("entry_?[xy]|legend_?rest", function, re.I)
    helpers = re.findall(r"(?:def|function) draw_?(squares|dots|strokes)", code, re.I)
    assert [name.lower() for name in helpers] == [swatch]
    assert len(re.findall(r"^ *(?!//)\S", function, re.M)) < 80


def test_d3s_function_has_its_parts_in_order_within_70_lines():
    spec = SPEC.read_text().replace("caption:", "margin: [40, 110, 44, 56] //")
    code = compile(spec, folder=SPEC.parent).code
    function = re.search(FUNCTIONS["d3"], code, re.S | re.M)[0]
    parts = ["Options and rows", "Margins", "Scales", "Axes", "Bars", "Legend", "Titles"]
    assert re.findall(r"^  // (.*)", function, re.M) == parts
    assert "const margin = { top: 40, right: 110, bottom: 44, left: 56 };" in function
    assert len(function.splitlines()) <= 70
