import math

import pytest

from tests.support.scenes import boxes, centres, draw, messages, near

ROWS = '{g: "y", k: "b", v: 1}, {g: "x", k: "a", v: 3}, {g: "x", k: "b", v: 2}'
FIVE = ", ".join(f"{{n: {n}}}" for n in range(5))


def test_a_grid_cuts_equal_cells():
    scene = draw("each n { layout: grid(columns: 3, gap: 20)\n rect {} }", FIVE)
    assert boxes(scene)[2:4] == [(280, 0, 400, 140), (0, 160, 120, 300)]


def test_cells_follow_new_rows_and_options():
    scene = draw(
        "each n { layout: row\n rect {} }",
        FIVE,
        data=[{"n": "7"}, {"n": "8"}],
        options={"width": 200},
    )
    assert boxes(scene) == [(0, 0, 100, 300), (100, 0, 200, 300)]


def test_nested_copies_keep_the_order_of_the_whole_table():
    scene = draw(
        "each g { layout: column\n each k { layout: row\n text { x: 50%; y: 50%; text: g + k; font_size: 10 } } }",
        ROWS,
    )
    assert scene.labels == ["yb", "xb", "xa"]
    assert centres(scene) == [(200, 75), (100, 225), (300, 225)]


def test_copies_sort_and_know_their_place():
    body = 'each g as outer { sort: -sum(v)\n each { text { text: g + index(outer) + index() + "/" + copies() } } }'
    assert draw(body, ROWS).labels == ["x00/2", "x01/2", "y10/1"]


def test_where_on_each_can_test_a_copys_aggregate():
    assert draw("each g { where: sum(v) > 1\n text { text: g } }", ROWS).labels == ["x"]


def test_from_is_filtered_by_keys_of_the_same_name_only():
    tables = 'data u: [{g: "x", w: 7}, {g: "z", w: 8}]\ndata e: [{w: 1}, {w: 2}]\n'
    assert draw(tables + "each g { text { from: u; text: g + w } }", ROWS).labels == ["x7"]
    assert draw(tables + "each g { text { from: e; text: g + w } }", ROWS).labels == [
        "y1",
        "y2",
        "x1",
        "x2",
    ]


def test_frames_share_a_domain_unless_freed():
    body = "each g { layout: row\n frame { rect { y ~ sum(v) { nice: false%s } } } }"
    assert boxes(draw(body % "", ROWS)) == [(0, 240, 200, 300), (200, 0, 400, 300)]
    assert boxes(draw(body % "; share: none", ROWS)) == [(0, 0, 200, 300), (200, 0, 400, 300)]


def test_frames_may_differ_in_size_per_copy():
    body = "each g { frame { x: 100 * index(); width: 20 * sum(v)\n circle { x ~ v { domain: [0, 4] } } } }"
    assert centres(draw(body, ROWS)) == [(5, 0), (175, 0), (150, 0)]


def test_a_named_share_joins_the_domains_of_two_frames():
    frame = 'frame {{ where: g == "{0}"; x: {1}; width: 100\n circle {{ x ~ v {{ share: "v"; nice: false }} }} }}\n'
    assert centres(draw(frame.format("y", 0) + frame.format("x", 200), ROWS)) == [
        (0, 0),
        (300, 0),
        (250, 0),
    ]


def test_a_layout_arranges_the_children_of_other_containers():
    assert boxes(draw("layout: row(gap: 40)\nrect {}\nrect {}")) == [
        (0, 0, 180, 300),
        (220, 0, 400, 300),
    ]
    stack = "group { x: 100; y: 100; layout: stack(up, gap: 5)\n circle { r: 10 }\n rect { width: 8; height: 30 } }"
    assert boxes(draw(stack)) == [(90, 90, 110, 110), (96, 55, 104, 85)]


def test_a_stack_of_copies_leaves_the_first_in_place():
    scene = draw("each { x: 300; layout: stack(left, gap: 2)\n circle { r: 10 * v } }", ROWS)
    assert centres(scene) == [(300, 0), (258, 0), (206, 0)]


def test_a_ring_turns_its_copies_unless_they_say_otherwise():
    body = "repeat 4 { x: 100; y: 100; layout: ring(radius: 50, start: 90)%s\n rect { width: 4; height: 20 } }"
    assert boxes(draw(body % ""))[:2] == [(140, 98, 160, 102), (98, 140, 102, 160)]
    assert boxes(draw(body % "; rotate: 0"))[0] == (148, 90, 152, 110)


@pytest.mark.parametrize(
    ("layout", "last"),
    [
        ("stack(right)", (110, 90, 115, 110)),
        ("stack(up, gap: 5)", (90, 80, 110, 85)),
        ("none", (90, 90, 95, 110)),
    ],
)
def test_a_fraction_crops_the_last_copy_along_the_stack(layout, last):
    scene = draw(
        f"group {{ x: 100; y: 100\n repeat 1.25 {{ layout: {layout}\n rect {{ width: 20; height: 20 }} }} }}"
    )
    assert boxes(scene) == [(90, 90, 110, 110), last]


def test_packed_circles_touch_and_do_not_overlap():
    for body in (
        "each { layout: pack(gap: 2)\n circle { r: 10 * v } }",
        "layout: pack(gap: 2)\ncircle { r: 10 }\ncircle { r: 30 }\ncircle { r: 20 }",
    ):
        a, b, c = centres(draw(body, ROWS))
        assert [math.dist(a, b), math.dist(b, c), math.dist(a, c)] == near([42, 52, 32])
        assert math.dist(b, (200, 150)) < 30


def test_group_opacity_and_stroke_scaling_reach_the_marks():
    body = 'group { scale: 3; opacity: 0.5%s\n circle { stroke: "red"; stroke_width: 2; opacity: 0.5 } }'
    assert draw(body % "").shapes[0].paint[1:5] == (0.25, "red", 0.25, 2)
    assert draw(body % "; scale_stroke: true").shapes[0].paint.stroke_width == 6


def test_glyph_arguments_are_read_in_the_callers_terms():
    glyph = "glyph dot(v: 1, size: v * 2) { circle { r: size + v } }"
    assert [
        s.geometry["r"]
        for s in draw("dot()\ndot(v: sum(v))\ndot(2, size: 5)", ROWS, before=glyph).shapes
    ] == [3, 18, 7]


def test_a_whole_chart_can_be_a_glyph_placed_by_scales():
    glyph = "glyph mini() { frame { x: -10; y: -10; width: 20; height: 20\n rect { y ~ sum(v) { domain: [0, 5] } } } }"
    scene = draw("each g { mini() { x ~ g { padding: 0 }; y: 50% } }", ROWS, before=glyph)
    assert boxes(scene) == [(90, 156, 110, 160), (290, 140, 310, 160)]


BASE = "rect as base { x: 100; y: 100; width: 40; height: 20 * v }\n"


def test_snap_and_match_follow_the_rows():
    body = (
        "each { "
        + BASE
        + "rect as lid { height: 4 }\nmatch lid.width to base.height\nsnap lid.bottom to base.top { offset: [1, -2] } }"
    )
    assert boxes(draw(body, "{v: 1}", data=[{"v": 3}]))[1] == (71, 64, 131, 68)


def test_a_channel_beats_a_constraint_which_beats_a_layout():
    body = (
        "group { layout: stack(right)\n"
        + BASE
        + "circle as a { y: 7 }\ncircle as b {}\nsnap a.center to base.left\nsnap b.center to base.top { only: y } }"
    )
    assert centres(draw(body, "{v: 1}"), "circle") == [(80, 7), (88, 90)]


def test_match_scales_what_has_no_size_of_its_own_and_copies_rotation():
    body = 'rect as a { width: 60; height: 10 }\nrule as r { x2: 1; rotate: 90 }\npath as p { d: "M0,0 H10 V5 Z" }\nmatch p.width to a.width\nmatch p.rotate to r.rotate'
    assert boxes(draw(body), "path") == [(-60, 0, 0, 120)]


@pytest.mark.parametrize(
    ("which", "point"),
    [
        ("top", (30, -20)),
        ("first", (0, 0)),
        ("last", (10, 5)),
        ("furthest", (30, -20)),
        ("1", (30, -20)),
    ],
)
def test_snap_to_a_vertex(which, point):
    dot = f"circle as dot {{}}\nsnap dot.center to p.vertex({which})"
    outline = 'd: "M0,0 L30,-20 L10,5"'
    assert centres(draw(f"path as p {{ {outline} }}\n{dot}"), "circle") == [point]
    assert centres(
        draw(f"each as p {{ path {{ {outline}; scale: v }} }}\n{dot}", "{v: 1}"), "circle"
    ) == [point]


def test_an_extent_spans_all_copies_and_skips_what_is_empty():
    body = "group as all { each { circle { x: 100 * v; r: 5 } }\n circle { where: v > 9; x: v } }\nrule as end { y2: 1 }\nsnap end.top to all.right"
    assert boxes(draw(body, ROWS), "rule") == [(305, 0, 305, 1)]


def test_cycles_among_constraints_are_refused():
    (message,) = messages(
        "circle as a {}\ncircle as b {}\nsnap a.top to b.top\nsnap b.left to a.left"
    )[:1]
    assert "cycle" in message


NODES = 'data e: [{a: "x", b: "y", w: 1}, {a: "x", b: "y", w: 3}, {a: "x", b: "gone", w: 1}]\n'


def test_links_join_keyed_copies_across_collections():
    body = NODES + "link { from: e; source: left[a]; target: right[b]; source_side: right }\n"
    body += "each g as left { layout: column\n circle { x: 20; y: 50%; r: 10 } }\n"
    body += "group { x: 300\n circle as right { key: g; y: 10 * v } }"
    assert boxes(draw(body, ROWS), "rule") == [(30, 10, 300, 225)] * 2


def test_weighted_bands_share_a_side():
    body = NODES + "rect as node { key: g; x: 100 * sum(v); y: 100; width: 10; height: 40 }\n"
    body += "link { from: e; source: node[b]; target: node[a]; shape: band; weight: w }"
    assert boxes(draw(body, ROWS), "path") == [(105, 80, 495, 90), (105, 90, 495, 120)]


def test_fit_content_fills_the_plot_and_auto_size_takes_the_extent():
    body = "rect { x: -500; width: 20; height: 10 }"
    assert boxes(draw(body, head="size: [400, 300]; margin: 0; fit: content")) == [
        (0, 50, 400, 250)
    ]
    scene = draw(body, head="size: auto; margin: 5")
    assert (scene.width, scene.height, boxes(scene)) == (30, 20, [(5, 5, 25, 15)])
