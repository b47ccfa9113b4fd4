"""Composites, tints and clips, against colours worked out from their definitions."""

import base64
import colorsys
import io

import pytest
from PIL import Image

from tests.support.hand_built import chart, node, table
from transpile.core.diagnostics import Report
from transpile.ir import marks
from transpile.ir.build import column, lift
from transpile.ir.nodes import Asset, Box, Composite, Group, Transform
from transpile.targets.d3 import emit

SOURCE, BACKDROP = ((1.0, 0.4, 0.0), 0.6), ((0.2, 0.6, 1.0), 0.8)
# Whether an operator keeps the source alone, the backdrop alone, and the overlap.
KEPT = {"over": (1, 1, 1), "in": (0, 0, 1), "out": (1, 0, 0), "atop": (0, 1, 1), "xor": (1, 1, 0)}


def picture(browser, drawn):
    return Image.open(io.BytesIO(browser.png(emit(drawn, Report())))).convert("RGB")


def bar(name, x, x2, colour=(0, 0, 0), opacity=1):
    fill = "#" + bytes(round(255 * channel) for channel in colour).hex()
    paint = marks.Paint(fill=lift(fill), fill_opacity=lift(opacity))
    return node(marks.Rect, name, x=x, x2=x2, y=0, y2=20, paint=paint)


def over_white(operator, blend, above, below):
    overlap = [
        s * b if blend == "multiply" else s for s, b in zip(SOURCE[0], BACKDROP[0], strict=True)
    ]
    areas = (above * (1 - below), below * (1 - above), above * below)
    shares = [area * kept for area, kept in zip(areas, KEPT[operator], strict=True)]
    return [
        255 * (1 - sum(shares) + sum(c * share for c, share in zip(cs, shares, strict=True)))
        for cs in zip(SOURCE[0], BACKDROP[0], overlap, strict=True)
    ]


@pytest.mark.parametrize("blend", ["normal", "multiply"])
@pytest.mark.parametrize("operator", KEPT)
def test_porter_duff_of_translucent_layers_in_each_copy(browser, operator, blend):
    layers = {"source": (bar("s", 0, 40, *SOURCE),), "backdrop": (bar("b", 20, 60, *BACKDROP),)}
    composite = Composite(name="both", operator=operator, blend=blend, **layers)
    moved = Transform(x=column("x"), y=column("x"))
    copies = Group(name="copy", table="rows", transform=moved, children=(composite,))
    image = picture(browser, chart([table("rows", x=[0.0, 100.0])], copies))
    for x, above, below in ((10, SOURCE[1], 0), (30, SOURCE[1], BACKDROP[1]), (50, 0, BACKDROP[1])):
        expected = pytest.approx(over_white(operator, blend, above, below), abs=3)
        assert list(image.getpixel((x, 10))) == expected
        assert list(image.getpixel((x + 100, 110))) == expected


def tinted_strip(pixels, tint):
    strip, file = Image.new("RGBA", (len(pixels), 1)), io.BytesIO()
    strip.putdata(pixels)
    strip.resize((20 * len(pixels), 20), Image.Resampling.NEAREST).save(file, "png")
    url = "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
    asset = Asset(name="strip", url=url, width=20 * len(pixels), height=20)
    box = {"x": 0, "x2": 40 * len(pixels), "y": column("y"), "y2": column("y") + 10}
    image = node(marks.Image, "strips", table="rows", asset="strip", tint=lift(tint), **box)
    return chart([asset, table("rows", y=[0.0, 50.0])], image)


def test_a_tint_keeps_lightness_and_alpha_and_the_image_is_embedded_once(browser):
    pixels = [(0, 0, 0, 255), (255, 255, 255, 255), (200, 40, 90, 255), (0, 0, 0, 0)]
    drawn = tinted_strip(pixels, "#1060a0")
    image = picture(browser, drawn)
    hue, floor, saturation = colorsys.rgb_to_hls(0x10 / 255, 0x60 / 255, 0xA0 / 255)
    for place, lightness in enumerate([0, 1, 120 / 255, 1]):
        colour = colorsys.hls_to_rgb(hue, floor + (1 - floor) * lightness, saturation)
        expected = [255 * channel for channel in colour]
        assert list(image.getpixel((40 * place + 20, 55))) == pytest.approx(expected, abs=3)
    assert browser.svg(emit(drawn, Report())).count("data:image") == 1


def clipped():
    box = Box(x=lift(30), y=lift(0), x2=lift(10), y2=lift(20))
    moved = Transform(x=lift(100))
    return chart([], Group(name="crop", transform=moved, clip=box, children=(bar("b", 0, 40),)))


def test_a_clip_lies_in_the_space_of_its_children(browser):
    image = picture(browser, clipped())
    assert [image.getpixel((x, 10))[0] for x in (105, 120, 135)] == [255, 0, 255]


def test_ids_differ_between_calls_and_between_modules(browser):
    code = emit(clipped(), Report())
    script = "(module) => [0, 1].map(() => module.default().querySelector('[id]').id)"
    assert len({*browser.run(code, script), *browser.run(code, script)}) == 4


def test_scaling_leaves_stroke_widths_alone(browser):
    paint = marks.Paint(stroke=lift("black"), stroke_width=lift(2))
    rule = node(marks.Rule, "rule", x=0, y=2, x2=5, y2=2, paint=paint)
    larger = Transform(scale_x=lift(10), scale_y=lift(10))
    image = picture(browser, chart([], Group(name="g", transform=larger, children=(rule,))))
    assert [y for y in range(40) if image.getpixel((25, y))[0] < 128] == [19, 20]


@pytest.mark.parametrize("in_group", [False, True])
def test_a_scale_of_zero_leaves_no_stroke(browser, in_group):
    flat = {"table": "rows", "transform": Transform(scale_y=column("k"))}
    rule = node(marks.Rule, "rule", x=0, y=2, x2=5, y2=2, paint=marks.Paint(stroke=lift("black")))
    drawn = Group(name="g", children=(rule,), **flat) if in_group else rule.replace(**flat)
    code = emit(chart([table("rows", k=[0.0, 2.0])], drawn), Report())
    assert browser.svg(code).count("<line") == 1
