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


@pytest.mark.parametrize("target", ["d3", "matplotlib", "vega-lite"])
def test_ends_that_are_round_stay_for_a_single_tick(target, request):
    spec = "chart { data sales: [{v: 0}, {v: 5}]; circle { y ~ v { nice: 1 } } }"
    _, inks = runner(target, compile(spec, target).unwrap(), request).inks(None, {})
    assert max(float(ink.text) for ink in inks if (ink.text or " ")[0].isdigit()) == 5
