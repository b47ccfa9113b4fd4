import base64
import cmath
import io
import json
import math
import random

import pytest
from PIL import Image

import transpile
from tests.support.gdsl import Drawing, box, combine, document, draw, repeat, single, stick
from transpile.api import build
from transpile.evaluate import evaluate

TRIANGLE = "M0 0L10 -30L20 0Z"


def around(points):
    xs, ys = [p.real for p in points], [p.imag for p in points]
    return min(xs), min(ys), max(xs), max(ys)


def turned(degrees):
    return cmath.rect(1, math.radians(degrees))


def random_unit(chance, depth):
    """A unit, and the corners of each rectangle in it, worked out step by step."""
    x, y, rotate, across, down = (chance.choice([0, chance.randint(-40, 40)]) for _ in range(5))
    across, down = across / 20 or 1, down / 20 or 1
    origin = {"x": x, "y": y, "rotate": rotate}
    functions = {"scale_x": f"{across}", "scale_y": f"{down}"}
    if depth == 0:
        a, b, c, d = chance.choice([(1, 0, 0, 1), (0, 2, -2, 0), (1, 0.5, 0, -1), (2, 1, 1, 3)])
        unit = box("", functions, origin, x=3, y=4, transform=f"matrix({a} {b} {c} {d} 5 6)")
        corners = [(3, 4), (13, 4), (13, 14), (3, 14)]
        shapes = [[complex(a * u + c * v + 5, b * u + d * v + 6) for u, v in corners]]
    else:
        parts = [random_unit(chance, depth - 1) for _ in range(chance.randint(1, 2))]
        units, shapes = [part[0] for part in parts], [s for part in parts for s in part[1]]
        kind = chance.choice(["combine", "polar", "cartesian"])
        if kind == "combine":
            unit = combine(*units, data_function=functions)
        elif kind == "polar":
            ring = {"theta": 50, "theta_offset": 7, "relative_base": [20, -8]}
            unit = repeat("", 2, *units, coordinate_system=kind, **ring)
            shapes = [[(p + 20 - 8j) * turned(a) for p in s] for a in (7, 57) for s in shapes]
        else:
            unit = repeat("", 2, *units, interval_x=30, interval_y=-9, x_offset=4)
            shapes = [[p + i * (30 - 9j) + 4 for p in s] for i in (0, 1) for s in shapes]
        unit["origin_point"] = origin
        across, down = (across, down) if kind == "combine" else (1, 1)
    shapes = [[(p - complex(x, y)) * turned(-rotate) for p in s] for s in shapes]
    return unit, [[complex(p.real * across, p.imag * down) for p in s] for s in shapes]


@pytest.mark.parametrize("seed", range(25))
def test_nested_transforms_apply_in_the_documented_order(seed):
    unit, shapes = random_unit(random.Random(seed), seed % 3)
    assert draw(unit).boxes == list(map(around, shapes))


def test_a_path_scales_about_its_pivot_and_keeps_its_stroke():
    path = single(
        "p", "PATH", {"scale_y": "2"}, {"x": 10, "y": 5}, path_d="M0 0v-20h20", stroke="red"
    )
    drawing = draw(path)
    assert (drawing.boxes, drawing.strokes) == ([(-10, -50, 10, -10)], [1])


def test_other_scaling_widens_strokes():
    path = single("p", "PATH", path_d=TRIANGLE, stroke="red", strokeWidth="2")
    outlined = box(functions={"scale": "4"}, stroke="red")
    assert draw(combine(path, data_function={"scale": "3"}), outlined).strokes == [6, 4]


def test_a_path_takes_a_scale_of_zero_for_one():
    assert draw(single("p", "PATH", {"scale": "0"}, path_d=TRIANGLE, fill="red")).widths == [20]


def test_a_short_relative_base_lies_along_x():
    ring = repeat("r", 1, box(), coordinate_system="polar", relative_base={"x": 0, "y": 3})
    assert draw(ring).boxes == [(3, 0, 13, 10)]


def test_stacked_instances_follow_each_other():
    bars = repeat(
        "r",
        3,
        box(functions={"height": "value"}),
        data=[5, 20, 8],
        arrangement="stacked",
        direction="down",
        gap=2,
    )
    assert draw(bars).boxes == [(0, 0, 10, 5), (0, 7, 10, 27), (0, 29, 10, 37)]


def test_flexible_instances_stand_where_their_data_says():
    rows = [{"x": 5, "at": 1}, {"x": 40, "at": 3}]
    free = repeat(
        "r", 2, box(), data=rows, functions={"y": "value.at * 10"}, arrangement="flexible"
    )
    assert draw(free).boxes == [(5, 10, 15, 20), (40, 30, 50, 40)]
    rows = [{"theta": 90, "r_base": 20}]
    polar = repeat("r", 1, box(), data=rows, arrangement="flexible", coordinate_system="polar")
    assert draw(polar).boxes == [(-10, 20, 0, 30)]


@pytest.mark.parametrize(
    "point, x, y",
    [
        ("top", 10, -30),
        ("left", 0, 0),
        ("right", 20, 0),
        (1, 10, -30),
        ("last", 0, 0),
        (-1, 0, 0),
        ("furthest", 10, -30),
        ("center", 10, -15),
    ],
)
def test_a_relation_moves_the_pivot_to_an_anchor(point, x, y):
    target, dot = single("t", "PATH", path_d=TRIANGLE, fill="red"), box(
        "s", origin={"x": 5, "y": 5}
    )
    boxes = draw(dot, target, relation=[stick("s", "t", point, 1, 2)]).boxes
    assert boxes[0] == (x - 4, y - 3, x + 6, y + 7)


def test_a_relation_follows_data_in_each_instance_and_moves_a_whole_repeat():
    stem = box("stem", {"height": "value"})
    beads = repeat("beads", 2, box(), interval_x=10, x_offset=1)
    row = repeat(
        "r", 2, stem, beads, data=[20, 50], interval_x=100, relation=[stick("beads", "stem", 3)]
    )
    boxes = draw(row).boxes
    assert [boxes[1], boxes[5]] == [(1, 20, 11, 30), (111, 50, 121, 60)]


def test_a_transform_can_be_computed():
    bar = box(
        functions={
            "transform": "'translate(' + value * 2 + ', 1) rotate(' + (index + 1) * 90 + ')'"
        }
    )
    assert draw(repeat("r", 2, bar, data=[10, 30])).boxes == [(10, 1, 20, 11), (50, -9, 60, 1)]


def test_raw_svg_keeps_its_coordinates_and_colours():
    code = '<g transform="translate(5 5)"><rect width="20" height="10" fill="#00f"/><circle cx="40" r="5"/></g>'
    drawing = draw(single("art", "SVG", {"scale": "2"}, code=code, fill="#ff0000"))
    assert drawing.boxes == [(10, 10, 50, 30), (80, 0, 100, 20)]
    assert drawing.fills == ["#0000ff", "#ff0000"]


def test_an_image_pattern_is_cut_to_its_shape():
    png = io.BytesIO()
    Image.new("RGB", (4, 2), "teal").save(png, "PNG")
    url = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    defs = (
        '<pattern id="p" patternContentUnits="objectBoundingBox" width="1" height="1">'
        '<use xlink:href="#i" transform="scale(0.25 0.5)"/></pattern>'
        f'<image id="i" width="4" height="2" xlink:href="{url}"/>'
    )
    text = document(single("disc", "CIRCLE", cx=30, r=10, fill="url(#p)"), defs=defs)
    drawing = Drawing(text)
    (image,) = (n for n, shape in enumerate(drawing.shapes) if shape.kind == "image")
    assert drawing.boxes[image] == (20, -10, 40, 10)
    assert [(layer.operator, layer.side) for layer in drawing.shapes[image].layers] == [
        ("in", "source")
    ]
    assert url in transpile.compile(text, "viz").unwrap()


def test_the_picture_takes_the_shape_of_the_drawing():
    text = json.dumps(box(width=4000, height=1000, stroke="black", strokeWidth=0))
    scene = evaluate(build(text))
    assert (scene.width, scene.height) == (800, 64 + 736 / 4)
