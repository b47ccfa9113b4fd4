"""The comparison itself notices each way in which a picture can be wrong."""

import pytest
import vl_convert

from tests.support.hand_built import chart, node
from tests.support.ink import differences
from tests.support.scene_pixels import wrong_pixels
from transpile.evaluate import evaluate
from transpile.ir import marks as m
from transpile.ir.build import lift
from transpile.render.svg_ink import svg_inks

RED = m.Paint(fill=lift("red"), stroke=lift("blue"))
SCENE = evaluate(
    chart(
        [],
        node(m.Rect, "bar", x=10, y=10, x2=50, y2=50),
        node(m.Circle, "dot", x=50, y=50, r=10, paint=RED),
        node(m.Text, "label", x=200, y=100, text=lift("Hi"), font_size=10),
    )
)
BAR = '<path d="M10,10h40v40h-40z"/>'
DOT = '<circle transform="translate(50 50)" r="10" fill="rgb(255, 0, 0)" stroke="#00f"/>'
LABEL = '<text x="200" y="100" dy="0.3em" font-size="10px" text-anchor="middle">Hi</text>'
SVG = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300">{BAR}{DOT}{LABEL}</svg>'


def test_the_same_picture_has_no_differences():
    assert differences(SCENE, svg_inks(SVG)[1]) == []
    assert wrong_pixels(SCENE, vl_convert.svg_to_png(SVG), {}) == 0


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("M10,10", "M10.5,10"),
        ("h-40z", "z"),
        ("255, 0, 0", "250, 0, 0"),
        ("stroke=", 'stroke-width="2" stroke='),
        ("stroke=", 'stroke-dasharray="2" stroke='),
        ("stroke=", 'opacity="0.9" stroke='),
        ("Hi", "Ho"),
        ("middle", "start"),
        (BAR, ""),
        (BAR, BAR + BAR),
        (BAR + DOT, DOT + BAR),
    ],
)
def test_a_change_is_noticed(right, wrong):
    assert differences(SCENE, svg_inks(SVG.replace(right, wrong))[1])


def test_pixels_notice_a_cropped_shape():
    assert wrong_pixels(SCENE, vl_convert.svg_to_png(SVG.replace("h40v40h-40", "h36v40h-36")), {})
