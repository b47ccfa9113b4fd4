import itertools

import pytest

from tests.support.scenes import centres, draw, labels, messages

ROWS = '{k: "m", v: 5}, {k: "z", v: 9}, {k: "a", v: 1}'
PAGE = "size: [640, 400]; margin: [40, 110, 44, 56]"


def fills(scene):
    return [shape.paint.fill for shape in scene.shapes if shape.role == "data"]


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ("", "mza"),
        ("sort: ascending", "amz"),
        ("sort: descending", "zma"),
        ("sort: -sum(v)", "zma"),
        ("sort: v", "amz"),
        ('domain: ["a", "z"]', "az"),
    ],
)
def test_category_order(options, order):
    scene = draw(f"circle {{ x ~ k {{ {options} }} }}", ROWS, head=PAGE)
    assert "".join(labels(scene, "x_axis_label")) == order


def test_a_filter_keeps_the_order_of_the_whole_table():
    rows = '{k: "b", v: 0}, {k: "gone", v: 0}, {k: "a", v: 1}, {k: "b", v: 1}'
    assert labels(draw("circle { where: v > 0; x ~ k }", rows, head=PAGE), "x_axis_label") == [
        "b",
        "a",
    ]


def test_constants_widen_a_domain_and_options_reach_earlier_marks():
    scene = draw("circle { x ~ v }\ncircle { x ~ 100 { type: log } }", "{v: 1}, {v: 10}")
    assert centres(scene) == [(0, 0), (200, 0), (400, 0)]


def test_one_end_of_a_domain_may_be_automatic():
    assert centres(draw("circle { x ~ v { domain: [0, auto] } }", "{v: 5}, {v: 9.5}")) == [
        (200, 0),
        (380, 0),
    ]


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        (
            'k { domain: ["z", "m"]; range: ["red", "blue"]; unknown: "tan" }',
            ["blue", "red", "tan"],
        ),
        ('v { range: ["black", "white"] }', ["#808080", "#ffffff", "#000000"]),
        (
            'v - 5 { type: diverging; range: ["red", "white", "blue"] }',
            ["#ffffff", "#0000ff", "#ff0000"],
        ),
        (
            'v { domain: [1, 5, 21]; range: ["red", "white", "blue"] }',
            ["#ffffff", "#bfbfff", "#ff0000"],
        ),
        (
            'v { type: threshold; domain: [5, 6]; range: ["red", "tan", "blue"] }',
            ["tan", "blue", "red"],
        ),
        (
            'k { type: sequential; range: ["#000000", "#060606"] }',
            ["#010101", "#030303", "#050505"],
        ),
    ],
)
def test_colour_scales(encoding, expected):
    assert fills(draw(f"circle {{ fill ~ {encoding} }}", ROWS, head=PAGE)) == expected


def test_fill_and_stroke_over_one_column_share_scale_and_legend():
    scene = draw('circle { where: k != "m"; fill ~ k }\nrule { x: 1; stroke ~ k }', ROWS, head=PAGE)
    assert labels(scene, "legend_label") == ["m", "z", "a"]
    assert fills(scene)[0] == [s.paint.stroke for s in scene.shapes if s.kind == "rule"][1]


def test_shared_copies_label_the_first_column_and_under_each_column():
    rows = ", ".join(f'{{g: {g}, k: "K", v: 1}}' for g in range(3))
    body = "each g { layout: grid(columns: 2, gap: 40)\n frame { circle { x ~ k; y ~ k } } }"
    scene = draw(body, rows, head=PAGE)
    assert (len(labels(scene, "x_axis_label")), len(labels(scene, "y_axis_label"))) == (2, 2)
    assert scene.labels.count("k") == 2


@pytest.mark.parametrize(
    ("axis", "value", "expected"),
    [
        ("ticks: 2", "v", ["0", "5", "10"]),
        ("ticks: 2", "v * 1e6", ["0", "5M", "10M"]),
        ('ticks: 2; format: "%"', "v / 10", ["0%", "50%", "100%"]),
        ('ticks: [2, 4]; label: value + "°"', "v", ["2°", "4°"]),
    ],
)
def test_tick_labels(axis, value, expected):
    scene = draw(f"axis y {{ {axis} }}\ncircle {{ y ~ {value} }}", ROWS, head=PAGE)
    assert labels(scene, "y_axis_label") == expected


def test_a_long_legend_says_how_many_it_leaves_out():
    scene = draw("circle { fill ~ k }", ROWS, data=[{"k": str(n)} for n in range(50)], head=PAGE)
    (rest,) = labels(scene, "legend_rest")
    assert rest == f"+{50 - len(labels(scene, 'legend_label'))} more"


def test_automatic_margins_make_room_for_labels_and_legends():
    name = "A rather long category"
    scene = draw("rect { y ~ k; x ~ v; fill ~ k }", f'{{k: "{name}", v: 1}}', head='title: "Title"')
    assert scene.labels.count(name) == 2
    assert scene.bounds().left >= 0 and scene.bounds().right <= scene.width


def test_themes_are_defaults_under_the_charts_own():
    themes = 'theme base { param c: "red"\n style circle { r: 9; fill: c } }\ntheme house { theme: base\n param c: "blue" }'
    first, second = draw("theme: house\ncircle {}\ncircle { r: 2 }", before=themes).shapes
    assert (first.geometry["r"], second.geometry["r"], first.paint.fill) == (9, 2, "blue")


def test_params_stay_options_and_a_frozen_one_warns():
    body = 'param least: 2\nparam inks: ["red", "blue"]\ncircle { where: v > least; fill ~ k { range: inks } }'
    assert fills(draw(body, ROWS, options={"least": 6, "inks": ["tan", "teal"]})) == ["tan"]
    assert (
        "fixed when compiling" in messages('param how: "left"\ntext { text: "a"; align: how }')[0]
    )


@pytest.mark.parametrize("days", [1, 9, 30, 55, 70, 85, 200, 700, 4000])
def test_time_labels_keep_apart_over_any_span(days):
    body = f'circle {{ x ~ date("2023-10-09") + v * {days} * 86400000 }}'
    scene = draw(body, "{v: 0}, {v: 1}", head=PAGE)
    spots = [s.box for s in scene.shapes if s.node.startswith("x_axis_label")]
    assert len(spots) > 1
    assert all(a.right + 3 < b.left for a, b in itertools.pairwise(spots))


def test_rows_with_no_place_do_not_stretch_a_stack():
    rows = '{x: 0, v: 1, s: "a"}, {x: 1, v: 1, s: "a"}, {x: none, v: 50, s: "b"}'
    scene = draw("area { x ~ x; y ~ v; fill ~ s }", rows, head=PAGE)
    assert labels(scene, "y_axis_label")[-1] == "1"


def test_nested_cells_have_one_title_an_axis():
    body = "each k { layout: column\n each v { layout: row\n frame { circle { y ~ v } } } }"
    assert draw(body, ROWS, head=PAGE).labels.count("v") == 1


def test_a_plot_size_may_come_from_the_rows_and_turned_labels_get_room():
    rows = '{k: "A long name", v: 1}, {k: "Another long name", v: 2}'
    body = "axis x { rotate: -90 }\nrect { x ~ k { padding: 0 }; y ~ v; gap: 2 }"
    scene = draw(body, rows, head="plot_size: [20 * distinct(k), 100]")
    assert labels(scene, "x_axis_label") == ["A long name", "Another long name"]
    assert [round(s.box.width) for s in scene.shapes if s.role == "data"] == [18, 18]
    assert scene.bounds().bottom <= scene.height
