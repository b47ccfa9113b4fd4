"""Inks, pens, fonts, corners and steps, as each target's code draws them."""

import pytest

from tests.support import generated
from tests.support.ink import differences
from tests.support.scenes import spec
from transpile import api
from transpile.evaluate import evaluate

RUNNERS = {"matplotlib": generated.Matplotlib, "altair": generated.Altair}
every_target = pytest.mark.parametrize("target", ["d3", "plot", *RUNNERS])
ROWS = "{a: 0, b: 1}, {a: 2, b: 3}, {a: 4, b: 2}"


def runner(source, target, browser):
    code = api.compile(source, target, strict=True).unwrap()
    return RUNNERS[target](code) if target in RUNNERS else generated.D3(code, browser)


@every_target
def test_inks_follow_a_background_that_is_an_option(target, browser):
    head = """param paper: "white"; background: paper; title: "Title"; caption: "Caption"
    style title { font: "serif" }; style legend { font: "monospace" }
    style grid { dash: [5, 2]; stroke_width: 2 }; style axis { stroke_width: 3 }"""
    body = 'circle { x ~ a; y ~ b; fill ~ text(b) }; text { x ~ a; y ~ b; text: "mark"; dy: -14; font: "serif" }'
    run = runner(spec(body, ROWS, head=head), target, browser)
    for paper, light in (("navy", True), ("#ffffe0", False)):
        inks = run.inks(None, {"paper": paper})[1]
        texts = [ink for ink in inks if ink.kind == "text"]
        assert {min(ink.colour[:3]) > 0.6 for ink in texts} == {light}
    fonts = {ink.text: ink.font.lower().removeprefix("dejavu ") for ink in texts}
    assert (fonts["Title"], fonts["mark"], fonts["Caption"]) == ("serif", "serif", "sans")
    assert any("mono" in ink.font.lower() for ink in texts)
    assert {(i.size, i.dash) for i in inks if i.kind == "stroke"} == {(2, (5, 2)), (3, ())}


@every_target
def test_steps_along_either_axis_and_corners_match_the_scene(target, browser):
    body = """line { x ~ a; y ~ b; curve: step_after }
    area { x ~ a; y ~ b; y2 ~ b / 2; curve: step_before }
    area { y ~ b; x ~ a; x2 ~ a / 2 - 1; curve: step_after; fill: "red" }
    rect { x ~ a; y ~ b; width: 30; height: 20; corner_radius: [0, 4, 50, 8]; fill: "green" }"""
    source = spec(body, ROWS)
    inks = runner(source, target, browser).inks(None, {})[1]
    assert differences(evaluate(api.build(source)), inks) == []
