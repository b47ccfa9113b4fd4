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
    assert sum(bool(line.strip()) for line in function.splitlines()) < 80
