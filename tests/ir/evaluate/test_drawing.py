import math

import pytest

from tests.support.hand_built import chart, node, table
from transpile.evaluate import Evaluator, evaluate
from transpile.ir import marks as m
from transpile.ir.build import column, lift
from transpile.ir.nodes import Box, Composite, Group, Transform

KEY, X, Y = column("key", "text"), column("x"), column("y")


def boxes(*children, definitions=()):
    return [pytest.approx(shape.box, abs=1e-3) for shape in scene(definitions, *children).shapes]


def scene(definitions, *children):
    return evaluate(chart(definitions, *children))


def test_transforms_scale_then_rotate_then_move():
    transform = Transform(x=lift(100), y=lift(50), rotate=lift(90), scale_x=lift(2))
    rect = node(m.Rect, "rect", x=10, y=4, x2=0, y2=0)
    assert boxes(Group(name="g", transform=transform, children=(rect,))) == [(96, 50, 100, 70)]


def test_a_group_finishes_one_copy_before_the_next():
    definitions = [
        table("copies", key=["b", "a"], y=[10, 20]),
        table("dots", key=list("aba"), x=[1, 2, 3]),
    ]
    children = (
        node(m.Circle, "dot", table="dots", x=X, y=0, r=1),
        node(m.Text, "label", x=0, y=0, text=KEY, font_size=10),
    )
    group = Group(
        name="g", table="copies", keys=(KEY,), transform=Transform(y=Y), children=children
    )
    drawn = scene(definitions, group)
    assert [shape.node for shape in drawn.shapes] == ["dot", "label", "dot", "dot", "label"]
    assert [(s.geometry["x"], s.geometry["y"]) for s in drawn.of("dot")] == [
        (2, 10),
        (1, 20),
        (3, 20),
    ]
    assert drawn.labels == ["b", "a"]
    assert list(map(Evaluator(chart(definitions, group)).instances, children)) == [3, 2]


def test_what_is_missing_or_has_no_area_is_left_out():
    rect = node(m.Rect, "rect", table="rows", x=0, y=0, x2=X, y2=5)
    assert boxes(rect, definitions=[table("rows", x=[None, 0, -2])]) == [(-2, 0, 0, 5)]


def test_arcs_run_clockwise_from_twelve():
    arc = node(m.Arc, "arc", x=0, y=0, angle=135, angle2=0, radius=10, radius2=5)
    assert boxes(arc) == [(0, -10, 10, 10 / math.sqrt(2))]


def test_each_line_has_its_width_and_a_whole_pixel_baseline():
    style = {"font_size": 10, "align": "right", "baseline": "top"}
    first, second = scene([], node(m.Text, "t", x=50, y=20, text=lift(" a  b \nm"), **style)).shapes
    assert (first.text, first.geometry["y"], second.text, second.geometry["y"]) == (
        "a b",
        28,
        "m",
        40,
    )
    assert first.box == pytest.approx((50 - 15 * 1.06, 20, 50, 30))


def outline(model, xs, ys, **fields):
    mark = node(model, "series", table="rows", x=X, y=Y, **fields)
    (shape,) = scene([table("rows", x=xs, y=ys)], mark).shapes
    pieces = (name + " ".join(f"{x:g},{y:g}" for x, y in points) for name, points in shape.outline)
    return " ".join(pieces)


def test_a_line_breaks_at_missing_values_and_drops_lone_points():
    assert outline(m.Line, [0, 1, 2, 3, 4], [5, None, 6, 7, None]) == "M2,6 L3,7"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"curve": "step"}, "M0,0 L3,0 L3,6 L6,6 L9,6 L9,0 L12,0"),
        ({"curve": "step", "along": "y"}, "M0,0 L0,3 L6,3 L6,6 L6,3 L12,3 L12,0"),
        ({"curve": "bump"}, "M0,0 C3,0 3,6 6,6 C9,6 9,0 12,0"),
        ({"curve": "monotone"}, "M0,0 C2,3 4,6 6,6 C8,6 10,3 12,0"),
        ({"curve": "cardinal"}, "M0,0 C0,0 4,6 6,6 C8,6 12,0 12,0"),
        ({"closed": True}, "M0,0 L6,6 L12,0 Z"),
    ],
)
def test_curves(fields, expected):
    assert outline(m.Line, [0, 6, 12], [0, 6, 0], **fields) == expected


def test_an_area_returns_along_its_base():
    assert outline(m.Area, [0, 4], [1, 2], x2=X, y2=9) == "M0,1 L4,2 L4,9 L0,9 Z"


def test_a_path_is_chosen_by_number_and_bounded_by_its_curve():
    start = m.Segment(command="M", numbers=(lift(0), lift(0)))
    bulge = m.Segment(command="C", numbers=tuple(map(lift, (0, 8, 4, 8, 4, 0))))
    path = node(m.Path, "p", table="rows", outlines=(m.Outline(segments=(start, bulge)),), choice=X)
    assert boxes(path, definitions=[table("rows", x=[0, 1, None])]) == [(0, 0, 4, 6)]


def test_clips_and_composites_are_recorded():
    dot = node(m.Circle, "dot", x=0, y=0, r=10)
    key = node(m.Rect, "key", role="legend", x=50, y=0, x2=60, y2=5)
    clip = Box(x=lift(0), y=lift(-99), x2=lift(99), y2=lift(99))
    clipped = Group(name="g", clip=clip, children=(dot,))
    drawn = scene([], Composite(name="c", operator="out", source=(clipped,), backdrop=(key,)))
    assert [shape.layers[0].side for shape in drawn.shapes] == ["backdrop", "source"]
    assert drawn.bounds(["data"]) == pytest.approx((0, -10, 10, 10), abs=1e-3)
    assert drawn.bounds().right == 60
    assert drawn.bounds(["title"]) is None
