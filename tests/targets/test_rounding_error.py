import pytest

from tests.parity.test_parity import runner
from transpile.api import compile


@pytest.mark.parametrize("target", ["d3", "plot", "matplotlib", "vega-lite"])
@pytest.mark.parametrize(
    "mark", ["rect { x ~ k; y ~ v; fill ~ c }", "circle { x ~ k; y ~ sum(v) { zero: true } }"]
)
def test_rounding_error_adds_no_tick(mark, target, request):
    code = compile(f'chart {{ data sales: [{{k: "a", c: "p", v: 1}}]; {mark} }}', target).unwrap()
    rows = [{"k": "a", "c": "p", "v": 0.1}, {"k": "a", "c": "q", "v": 0.2}]
    _, inks = runner(target, code, request).inks(rows, {})
    assert max(float(ink.text) for ink in inks if (ink.text or " ")[0].isdigit()) == 0.3
